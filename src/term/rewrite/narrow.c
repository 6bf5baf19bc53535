/* Finds the families of cells whose values matter only by their order, and gives them small ranges.
 *
 * The monotone map of thresholds.h leaves the family's constants and all between them as they are,
 * and moves the other values toward them. So it stays within every cell's range. */
#include "term/rewrite/knowledge.h"
#include "term/rewrite/thresholds.h"

enum { MOST_FAMILIES = 8 };

/* Expressions between which values flow or are compared. */
typedef struct Family {
    Expr parent;   /* one more than another member, or 0 in the one that stands for all */
    bool met;      /* the triple has this expression */
    bool computed; /* a member takes part in arithmetic or logic */
    bool chosen;   /* a member is the target of a havoc */
    bool written;  /* this very cell is assigned to */
    uint32_t cells;
    Bounds range;     /* the hull of the cells' ranges */
    Bounds constants; /* their hull, if `has_constants` */
    bool has_constants;
} Family;

typedef struct Narrower {
    Arena *arena;
    const TermTriple *triple;
    Terms *terms;
    Concern concern;
    Family *families; /* by expression */
    bool *walked;     /* by term */
} Narrower;

static Family *family_of(const Narrower *narrower, Expr expr) {
    Family *families = narrower->families;
    Expr root = expr;
    while (families[root].parent)
        root = families[root].parent - 1;
    for (Expr next; expr != root; expr = next) {
        next = families[expr].parent - 1;
        families[expr].parent = root + 1;
    }
    return &families[root];
}

static void add_constants(Family *family, Bounds values) {
    family->constants = family->has_constants ? bounds_hull(family->constants, values) : values;
    family->has_constants = true;
}

static void add_constant(Family *family, Wide value) {
    add_constants(family, (Bounds){value, value});
}

static void unite(const Narrower *narrower, Expr member, Expr other) {
    if (expr_is_const(narrower->terms, member)) {
        if (!expr_is_const(narrower->terms, other))
            unite(narrower, other, member);
        return;
    }
    Family *family = family_of(narrower, member), *joining = family_of(narrower, other);
    if (expr_is_const(narrower->terms, other)) {
        add_constants(family, expr_node(narrower->terms, other)->bounds);
    } else if (family != joining) {
        joining->parent = (Expr)(family - narrower->families) + 1;
        family->computed |= joining->computed;
        family->chosen |= joining->chosen;
        if (joining->has_constants)
            add_constants(family, joining->constants);
    }
}

static void meet_expr(const Narrower *narrower, Expr expr, bool computed) {
    family_of(narrower, expr)->computed |= computed;
    if (narrower->families[expr].met)
        return;
    narrower->families[expr].met = true;
    const ExprNode *node = expr_node(narrower->terms, expr);
    budget_spend(narrower->terms->budget, 1 + node->count);
    bool compares = node->op == EXPR_LT || node->op == EXPR_EQ;
    bool selects = node->op == EXPR_ITE || node->op == EXPR_SELECT;
    bool passes_on = selects || node->op == EXPR_MIN || node->op == EXPR_MAX;
    for (size_t i = 0; i < node->count; i++) {
        bool flows = passes_on && (i > 0 || !selects);
        meet_expr(narrower, node->operands[i], !flows && !compares);
        if (flows)
            unite(narrower, expr, node->operands[i]);
    }
    if (compares)
        unite(narrower, node->operands[0], node->operands[1]);
    family_of(narrower, expr)->computed |= node->count && !passes_on;
}

static void meet_term(const Narrower *narrower, Term term) {
    if (narrower->walked[term])
        return;
    narrower->walked[term] = true;
    const TermNode *node = term_node(narrower->terms, term);
    budget_spend(narrower->terms->budget, 1 + node->count);
    meet_expr(narrower, node->test, true);
    for (size_t i = 0; node->parts && i < node->count; i++)
        meet_term(narrower, node->parts[i]);
    for (size_t i = 0; node->cells && i < node->count; i++) {
        Expr cell = expr_cell(narrower->terms, node->cells[i]);
        meet_expr(narrower, cell, false);
        narrower->families[cell].written = true;
        family_of(narrower, cell)->chosen |= !node->values;
        if (!node->values)
            continue;
        /* A cell with one value is a constant here, and blocks the run at any other. */
        meet_expr(narrower, node->values[i], false);
        unite(narrower, cell, node->values[i]);
    }
}

/* NULL for a cell that the triple does not mention, or that has only one value. */
static Family *family_of_cell(const Narrower *narrower, Cell cell) {
    Expr expr = expr_cell(narrower->terms, cell);
    bool counts = narrower->families[expr].met && !expr_is_const(narrower->terms, expr);
    return counts ? family_of(narrower, expr) : NULL;
}

/* Where ranges differ, an assignment compares with their ends. A witness leaves out the values of a
 * havoc that are the default, so that has to stay as well. */
static void add_cell(const Narrower *narrower, Family *family, Cell cell) {
    const CellInfo *info = &narrower->terms->cells.items[cell];
    if (family->cells && info->low != family->range.low) {
        add_constant(family, info->low);
        add_constant(family, family->range.low);
    }
    if (family->cells && info->high != family->range.high) {
        add_constant(family, info->high);
        add_constant(family, family->range.high);
    }
    if (family->chosen)
        add_constant(family, cell_default(narrower->terms, cell));
    Bounds range = {info->low, info->high};
    family->range = family->cells++ ? bounds_hull(family->range, range) : range;
}

/* The least of three bounds: by the strict facts; by those, with each scalar that is only read as a
 * pivot; and by the number of values that there can be. */
static int32_t count_thresholds(const Narrower *narrower, const Family *family) {
    Terms *terms = narrower->terms;
    uint8_t *kin = NEW_ARRAY(narrower->arena, uint8_t, terms->exprs.count);
    budget_spend(terms->budget, terms->exprs.count / 2);
    for (Expr expr = 0; expr < terms->exprs.count; expr++)
        kin[expr] = family_of(narrower, expr) == family ? KIN_MEMBER : KIN_NONE;
    int32_t least = thresholds_needed(narrower->arena, narrower->triple, narrower->concern, kin);
    if (!family->chosen && (int32_t)family->cells - 1 < least)
        least = (int32_t)family->cells - 1;
    int32_t around_pivots = 0;
    for (Cell cell = 0; cell < terms->cells.count; cell++) {
        Expr expr = expr_cell(terms, cell);
        if (kin[expr] && !terms->cells.items[cell].array && !narrower->families[expr].written) {
            kin[expr] = KIN_PIVOT;
            around_pivots += 2;
        }
    }
    if (!around_pivots || around_pivots >= least)
        return least;
    around_pivots += thresholds_needed(narrower->arena, narrower->triple, narrower->concern, kin);
    return around_pivots < least ? around_pivots : least;
}

static Bounds values_needed(const Narrower *narrower, const Family *family) {
    Bounds range = family->range, fixed = family->constants;
    if (family->has_constants && (fixed.low < range.low || fixed.high > range.high))
        return range;
    Wide thresholds = count_thresholds(narrower, family);
    if (thresholds >= THRESHOLDS_UNBOUNDED)
        return range;
    if (family->has_constants)
        return (Bounds){fixed.low - 1 - thresholds, fixed.high + 1 + thresholds};
    Wide low = range.low > 0 ? range.low : 0;
    low = low + thresholds > range.high ? range.high - thresholds : low;
    return (Bounds){low, low + thresholds};
}

static bool can_narrow(const Family *family) {
    Bounds open = family->range;
    if (family->has_constants)
        open.high -= family->constants.high - family->constants.low + 1;
    return family->cells > 1 && !family->computed && open.high - open.low > 1;
}

static bool narrow_cells(const Narrower *narrower, CellInfo *cells) {
    Terms *terms = narrower->terms;
    for (Cell cell = 0; cell < terms->cells.count; cell++)
        if (family_of_cell(narrower, cell))
            add_cell(narrower, family_of_cell(narrower, cell), cell);
    bool narrowed = false;
    size_t tried = 0;
    for (Cell first = 0; first < terms->cells.count && tried < MOST_FAMILIES; first++) {
        Family *family = family_of_cell(narrower, first);
        if (!family || !can_narrow(family))
            continue;
        tried++;
        Bounds values = values_needed(narrower, family);
        for (Cell cell = first; cell < terms->cells.count; cell++) {
            if (family_of_cell(narrower, cell) != family)
                continue;
            Bounds range = bounds_meet(values, (Bounds){cells[cell].low, cells[cell].high});
            narrowed |= range.low != cells[cell].low || range.high != cells[cell].high;
            cells[cell].low = (int64_t)range.low;
            cells[cell].high = (int64_t)range.high;
        }
        family->cells = 0;
    }
    return narrowed;
}

void rewrite_narrow(Rewriting *rewriting, Concern concern) {
    TermTriple *triple = &rewriting->triple;
    Terms *terms = triple->terms;
    for (Cell cell = 0; cell < terms->cells.count; cell++)
        expr_cell(terms, cell); /* so that the table has its full size */
    Arena *arena = arena_child(terms->arena);
    Narrower narrower = {arena,
                         triple,
                         terms,
                         concern,
                         NEW_ARRAY(arena, Family, terms->exprs.count),
                         NEW_ARRAY(arena, bool, terms->terms.count)};
    meet_expr(&narrower, triple->pre, true);
    meet_term(&narrower, triple->program);
    meet_expr(&narrower, triple->post, true);
    CellInfo *cells = arena_copy(arena, terms->cells.items, terms->cells.count, sizeof *cells);
    rewriting->narrowed = narrow_cells(&narrower, cells);
    if (rewriting->narrowed)
        *triple = rewrite_with_cells(triple, cells);
    arena_free(arena);
}
