#include "export/smt_writer.h"

#include <inttypes.h>
#include <string.h>

typedef enum Sort { SORT_INT, SORT_BOOL } Sort;

static const char *const sort_names[] = {"Int", "Bool"};

typedef struct Operator {
    const char *name;
    const char *definition; /* NULL if the standard has it */
} Operator;

/* The standard leaves a division by zero open, where an expression has 0. */
static const Operator operators[] = {
    [EXPR_NOT] = {"not", NULL},
    [EXPR_AND] = {"and", NULL},
    [EXPR_OR] = {"or", NULL},
    [EXPR_XOR] = {"xor", NULL},
    [EXPR_EQ] = {"=", NULL},
    [EXPR_LT] = {"<", NULL},
    [EXPR_ITE] = {"ite", NULL},
    [EXPR_ADD] = {"+", NULL},
    [EXPR_SUB] = {"-", NULL},
    [EXPR_MUL] = {"*", NULL},
    [EXPR_DIV] = {"kad.div",
                  "(define-fun kad.div ((a Int) (b Int)) Int (ite (= b 0) 0 (div a b)))"},
    [EXPR_MOD] = {"kad.mod",
                  "(define-fun kad.mod ((a Int) (b Int)) Int (ite (= b 0) 0 (mod a b)))"},
    [EXPR_POW] = {"kad.pow", "(define-fun-rec kad.pow ((a Int) (n Int)) Int\n"
                             "  (ite (< n 0) 0 (ite (= n 0) 1 (* a (kad.pow a (- n 1))))))"},
    [EXPR_FACTORIAL] = {"kad.factorial",
                        "(define-fun-rec kad.factorial ((n Int)) Int\n"
                        "  (ite (< n 0) 0 (ite (= n 0) 1 (* n (kad.factorial (- n 1))))))"},
    [EXPR_GCD] = {"kad.gcd", "(define-fun-rec kad.gcd ((a Int) (b Int)) Int\n"
                             "  (ite (= b 0) (abs a) (kad.gcd b (mod a b))))"},
    [EXPR_MIN] = {"kad.min", "(define-fun kad.min ((a Int) (b Int)) Int (ite (< a b) a b))"},
    [EXPR_MAX] = {"kad.max", "(define-fun kad.max ((a Int) (b Int)) Int (ite (< a b) b a))"},
    [EXPR_CALL] = {"value", NULL},
    [EXPR_CALL_DEFINED] = {"defined", NULL},
};

static const Terms *terms_of(const SmtWriter *writer) {
    return writer->lowering->terms;
}

static bool is_call(const ExprNode *node) {
    return node->op == EXPR_CALL || node->op == EXPR_CALL_DEFINED;
}

static Sort cell_sort(const SmtWriter *writer, Cell cell) {
    const CellInfo *info = &terms_of(writer)->cells.items[cell];
    return !info->unbounded && info->low == 0 && info->high == 1 ? SORT_BOOL : SORT_INT;
}

/* Functions take and give integers, whatever their types. */
static Sort sort_of(const SmtWriter *writer, Expr expr) {
    const ExprNode *node = expr_node(terms_of(writer), expr);
    if (node->op == EXPR_CELL)
        return cell_sort(writer, node->index);
    if (node->op == EXPR_ITE || node->op == EXPR_SELECT)
        return expr_is_test(terms_of(writer), expr) ? SORT_BOOL : SORT_INT;
    bool logical = node->op >= EXPR_NOT && node->op <= EXPR_LT;
    return logical || node->op == EXPR_CALL_DEFINED ? SORT_BOOL : SORT_INT;
}

/* The dot keeps a variable apart from the standard's own names. */
void smt_write_cell(const SmtWriter *writer, Cell cell) {
    const Layout *layout = writer->lowering->layout;
    Cell original = terms_of(writer)->cells.items[cell].original;
    while (original != terms_of(writer)->cells.items[original].original)
        original = terms_of(writer)->cells.items[original].original;
    if (original >= layout->cell_count) {
        text_printf(writer->out, "aux.%" PRIu32, cell);
        return;
    }
    const Slot *slot = layout_slot_of_cell(layout, original);
    bool plain = !slot->variable->type.length;
    for (const char *next = slot->variable->name; *next; next++)
        plain &= !(*next & 0x80);
    text_printf(writer->out, "%s%s", plain ? "" : "|", slot->variable->name);
    if (slot->variable->type.length)
        text_printf(writer->out, "[%" PRIu32 "]", original - slot->first);
    if (original == cell)
        text_add(writer->out, ".now");
    else
        text_printf(writer->out, ".old%" PRIu32, cell);
    text_add(writer->out, plain ? "" : "|");
}

static void write_number(const SmtWriter *writer, Int value) {
    const char *digits = int_string(writer->arena, value);
    if (*digits == '-')
        text_printf(writer->out, "(- %s)", digits + 1);
    else
        text_add(writer->out, digits);
}

static bool is_shared(const SmtWriter *writer, Expr expr) {
    return expr_node(terms_of(writer), expr)->count && *map_find(&writer->readers, expr) > 1;
}

static void write_node(SmtWriter *writer, Expr expr);

static void write_as(SmtWriter *writer, Expr expr, Sort wanted) {
    Sort sort = sort_of(writer, expr);
    if (wanted == SORT_BOOL && expr <= EXPR_TRUE) {
        text_add(writer->out, expr ? "true" : "false");
        return;
    }
    if (sort != wanted)
        text_add(writer->out, wanted == SORT_BOOL ? "(< 0 " : "(ite ");
    if (is_shared(writer, expr))
        text_printf(writer->out, "t.%" PRIu32, expr);
    else
        write_node(writer, expr);
    if (sort != wanted)
        text_add(writer->out, wanted == SORT_BOOL ? ")" : " 1 0)");
}

static void write_selection(SmtWriter *writer, const ExprNode *node, Sort sort) {
    for (size_t i = 1; i + 1 < node->count; i++) {
        text_add(writer->out, "(ite (= ");
        write_as(writer, node->operands[0], SORT_INT);
        text_printf(writer->out, " %zu) ", i - 1);
        write_as(writer, node->operands[i], sort);
        text_add(writer->out, " ");
    }
    write_as(writer, node->operands[node->count - 1], sort);
    text_repeat(writer->out, ")", node->count - 2);
}

static Sort operand_sort(const SmtWriter *writer, Expr expr, size_t position) {
    const ExprNode *node = expr_node(terms_of(writer), expr);
    if (node->op == EXPR_ITE)
        return position ? sort_of(writer, expr) : SORT_BOOL;
    if (node->op == EXPR_EQ)
        return sort_of(writer, node->operands[0]) == SORT_BOOL &&
                       expr_is_test(terms_of(writer), node->operands[1])
                   ? SORT_BOOL
                   : SORT_INT;
    return node->op <= EXPR_XOR ? SORT_BOOL : SORT_INT;
}

static bool divides_safely(const SmtWriter *writer, const ExprNode *node) {
    if (node->op != EXPR_DIV && node->op != EXPR_MOD)
        return false;
    Bounds divisor = expr_node(terms_of(writer), node->operands[1])->bounds;
    return divisor.low > 0 || divisor.high < 0;
}

static void write_operation(SmtWriter *writer, Expr expr) {
    const ExprNode *node = expr_node(terms_of(writer), expr);
    const char *name = operators[node->op].name;
    text_printf(writer->out, "(%s", divides_safely(writer, node) ? strchr(name, '.') + 1 : name);
    if (is_call(node) && writer->function == node->index + 1)
        text_printf(writer->out, ".%" PRIu32 " (- depth 1)", node->index);
    else if (is_call(node))
        text_printf(writer->out, ".%" PRIu32 " %d", node->index, MAX_CALL_DEPTH);
    for (size_t i = 0; i < node->count; i++) {
        text_add(writer->out, " ");
        write_as(writer, node->operands[i], operand_sort(writer, expr, i));
    }
    text_add(writer->out, ")");
}

static void write_node(SmtWriter *writer, Expr expr) {
    const ExprNode *node = expr_node(terms_of(writer), expr);
    budget_spend(terms_of(writer)->budget, 8 + node->count);
    if (node->op == EXPR_CONST)
        write_number(writer, node->value);
    else if (node->op == EXPR_CELL)
        smt_write_cell(writer, node->index);
    else if (node->op == EXPR_PARAM)
        text_printf(writer->out, "p.%" PRIu32, node->index);
    else if (node->op == EXPR_SELECT)
        write_selection(writer, node, sort_of(writer, expr));
    else
        write_operation(writer, expr);
}

static void define_function(SmtWriter *writer, uint32_t number);

static void define_operation(SmtWriter *writer, const ExprNode *node) {
    uint64_t key = is_call(node) ? COUNT_OF(operators) + node->index : node->op;
    if (map_find(&writer->defined, key) || divides_safely(writer, node))
        return;
    map_put(writer->arena, &writer->defined, key, true);
    if (is_call(node))
        define_function(writer, node->index);
    else if (operators[node->op].definition)
        text_printf(writer->out, "%s\n", operators[node->op].definition);
}

/* Counts readers, and writes the definitions that the expression needs. */
static void survey(SmtWriter *writer, Expr expr) {
    budget_spend(terms_of(writer)->budget, 4);
    uint64_t *readers = map_find(&writer->readers, expr);
    if (readers) {
        ++*readers;
        return;
    }
    map_put(writer->arena, &writer->readers, expr, 1);
    const ExprNode *node = expr_node(terms_of(writer), expr);
    if (node->op == EXPR_CELL)
        vec_push(writer->arena, &writer->cells, node->index);
    for (size_t i = 0; i < node->count; i++)
        survey(writer, node->operands[i]);
    if (node->op == EXPR_SELECT)
        survey(writer, node->operands[0]); /* it is written once for each option */
    if (node->count || is_call(node)) {
        vec_push(writer->arena, &writer->compound, expr);
        define_operation(writer, node);
    }
}

static void begin_formula(SmtWriter *writer) {
    writer->readers = (Map){0};
    writer->cells.count = writer->compound.count = 0;
}

/* Returns how many brackets it leaves open. */
static size_t bind_shared(SmtWriter *writer) {
    size_t bound = 0;
    for (size_t i = 0; i < writer->compound.count; i++) {
        Expr expr = writer->compound.items[i];
        if (!is_shared(writer, expr))
            continue;
        text_printf(writer->out, "\n  (let ((t.%" PRIu32 " ", expr);
        write_node(writer, expr);
        text_add(writer->out, "))");
        bound++;
    }
    text_add(writer->out, "\n  ");
    return bound;
}

static void write_formula(SmtWriter *writer, Expr expr, Sort sort) {
    begin_formula(writer);
    survey(writer, expr);
    size_t open = bind_shared(writer);
    write_as(writer, expr, sort);
    text_repeat(writer->out, ")", open);
}

static void write_parameters(const SmtWriter *writer, uint32_t arity, bool with_sorts) {
    text_add(writer->out, with_sorts ? "(depth Int)" : "depth");
    for (uint32_t i = 0; i < arity; i++)
        text_printf(writer->out, with_sorts ? " (p.%" PRIu32 " Int)" : " p.%" PRIu32, i);
}

/* `depth` is how many more calls may nest. Without it, a definition that never ends could be a
 * contradiction, from which a solver would prove anything. */
static void define_function(SmtWriter *writer, uint32_t number) {
    Function function = terms_of(writer)->functions.items[number];
    SmtWriter inner = {writer->arena, writer->lowering, writer->out, .defined = writer->defined,
                       .function = number + 1};
    survey(&inner, function.defined);
    survey(&inner, function.value);
    text_printf(inner.out, "(define-funs-rec ((defined.%" PRIu32 " (", number);
    write_parameters(&inner, function.arity, true);
    text_printf(inner.out, ") Bool) (value.%" PRIu32 " (", number);
    write_parameters(&inner, function.arity, true);
    text_add(inner.out, ") Int))\n ((ite (< 0 depth)");
    write_formula(&inner, function.defined, SORT_BOOL);
    text_printf(inner.out, " false)\n  (ite (defined.%" PRIu32 " ", number);
    write_parameters(&inner, function.arity, false);
    text_add(inner.out, ")");
    write_formula(&inner, function.value, SORT_INT);
    text_add(inner.out, " 0)))\n");
    writer->defined = inner.defined;
}

static bool has_range(const SmtWriter *writer, Cell cell) {
    return cell_sort(writer, cell) == SORT_INT && !terms_of(writer)->cells.items[cell].unbounded;
}

static void write_range(const SmtWriter *writer, Cell cell) {
    const CellInfo *info = &terms_of(writer)->cells.items[cell];
    text_add(writer->out, "(<= ");
    write_number(writer, int_of(info->low));
    text_add(writer->out, " ");
    smt_write_cell(writer, cell);
    text_add(writer->out, " ");
    write_number(writer, int_of(info->high));
    text_add(writer->out, ")");
}

static void write_declaration(const SmtWriter *writer, const char *opening, Cell cell) {
    text_add(writer->out, opening);
    smt_write_cell(writer, cell);
    text_printf(writer->out, " %s)", sort_names[cell_sort(writer, cell)]);
}

void smt_assert(SmtWriter *writer, Expr test) {
    begin_formula(writer);
    survey(writer, test);
    for (size_t i = 0; i < writer->cells.count; i++) {
        Cell cell = writer->cells.items[i];
        write_declaration(writer, "(declare-const ", cell);
        if (has_range(writer, cell)) {
            text_add(writer->out, " (assert ");
            write_range(writer, cell);
            text_add(writer->out, ")");
        }
        text_add(writer->out, "\n");
    }
    text_add(writer->out, "(assert");
    write_formula(writer, test, SORT_BOOL);
    text_add(writer->out, ")\n");
}

void smt_declare_relation(SmtWriter *writer, const char *relation, CellList columns) {
    text_printf(writer->out, "(declare-fun %s (", relation);
    for (size_t i = 0; i < columns.count; i++)
        text_printf(writer->out, "%s%s", i ? " " : "",
                    sort_names[cell_sort(writer, columns.items[i])]);
    text_add(writer->out, ") Bool)\n");
}

static void write_atom(SmtWriter *writer, const SmtAtom *atom, const char *if_none) {
    if (!atom) {
        text_add(writer->out, if_none);
        return;
    }
    text_printf(writer->out, "(%s", atom->relation);
    for (size_t i = 0; i < atom->columns.count; i++) {
        text_add(writer->out, " ");
        write_as(writer, atom->values[i], cell_sort(writer, atom->columns.items[i]));
    }
    text_add(writer->out, ")");
}

void smt_clause(SmtWriter *writer, const SmtAtom *premise, Expr test, const SmtAtom *head) {
    if (test == EXPR_FALSE)
        return;
    begin_formula(writer);
    for (size_t i = 0; premise && i < premise->columns.count; i++)
        survey(writer, premise->values[i]);
    survey(writer, test);
    for (size_t i = 0; head && i < head->columns.count; i++)
        survey(writer, head->values[i]);
    bool quantified = writer->cells.count > 0;
    text_add(writer->out, "(assert");
    for (size_t i = 0; i < writer->cells.count; i++)
        write_declaration(writer, i ? " (" : " (forall ((", writer->cells.items[i]);
    text_repeat(writer->out, ")", quantified);
    size_t open = bind_shared(writer);
    text_add(writer->out, "(=> (and ");
    write_atom(writer, premise, "true");
    for (size_t i = 0; i < writer->cells.count; i++) {
        if (!has_range(writer, writer->cells.items[i]))
            continue;
        text_add(writer->out, " ");
        write_range(writer, writer->cells.items[i]);
    }
    text_add(writer->out, "\n           ");
    write_as(writer, test, SORT_BOOL);
    text_add(writer->out, ")\n      ");
    write_atom(writer, head, "false");
    text_repeat(writer->out, ")", open + quantified + 2);
    text_add(writer->out, "\n");
}
