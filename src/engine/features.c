/* The walk behind Features. It visits a shared node once, so liveness is an estimate. */
#include "engine/strategy.h"

#include <math.h>
#include <string.h>

typedef struct CellUse {
    Bounds start; /* what the precondition allows */
    bool written; /* on every way to the place that the walk has reached */
    bool live;
} CellUse;

typedef struct Survey {
    Arena *arena;
    const Terms *terms;
    Features features;
    VEC(CellUse) uses; /* by place in the support */
    CellList written;  /* places in the support, in the order in which they were written */
    bool reading;      /* false in the precondition */
    Map choice_bits;   /* of compound terms, as the bits of a double */
} Survey;

static double bits_of(Bounds range) {
    return range.high <= range.low       ? 0
           : range.high == range.low + 1 ? 1
                                         : log2((double)(range.high - range.low + 1));
}

static Bounds range_of(const Survey *survey, Cell cell) {
    return (Bounds){survey->terms->cells.items[cell].low, survey->terms->cells.items[cell].high};
}

static CellUse *use_of(Survey *survey, Cell cell) {
    Support *support = &survey->features.support;
    const uint64_t *place = map_find(&support->position, cell);
    if (place)
        return &survey->uses.items[*place];
    support_add_cell(support, cell);
    vec_push(survey->arena, &survey->uses, (CellUse){.start = range_of(survey, cell)});
    return &vec_last(&survey->uses);
}

static bool is_nonlinear(const Terms *terms, const ExprNode *node) {
    if (node->op == EXPR_MUL || node->op == EXPR_DIV || node->op == EXPR_MOD)
        return !expr_is_const(terms, node->operands[1]);
    return node->op == EXPR_POW || node->op == EXPR_GCD || node->op == EXPR_FACTORIAL;
}

static void survey_expr(Survey *survey, Expr expr) {
    const ExprNode *node = expr_node(survey->terms, expr);
    Features *features = &survey->features;
    if (node->op == EXPR_CELL) {
        CellUse *use = use_of(survey, node->index);
        use->live |= survey->reading && !use->written;
    }
    if (!node->count || map_find(&features->support.seen, expr))
        return;
    budget_spend(survey->terms->budget, 2);
    map_put(survey->arena, &features->support.seen, expr, 0);
    features->exprs++;
    features->nonlinear |= is_nonlinear(survey->terms, node);
    features->has_call |= node->op == EXPR_CALL || node->op == EXPR_CALL_DEFINED;
    for (size_t i = 0; i < node->count; i++)
        survey_expr(survey, node->operands[i]);
}

static double survey_action(Survey *survey, const TermNode *node) {
    double bits = 0;
    for (size_t i = 0; i < node->count; i++) {
        if (node->values)
            survey_expr(survey, node->values[i]);
        else
            bits += bits_of(range_of(survey, node->cells[i]));
        use_of(survey, node->cells[i]);
    }
    for (size_t i = 0; i < node->count; i++) {
        CellUse *use = use_of(survey, node->cells[i]);
        if (!use->written)
            vec_push(survey->arena, &survey->written, (Cell)(use - survey->uses.items));
        use->written = true;
    }
    return bits;
}

static double survey_term(Survey *survey, Term term);

static void unwrite(Survey *survey, size_t from) {
    for (size_t i = from; i < survey->written.count; i++)
        survey->uses.items[survey->written.items[i]].written = false;
}

/* After a sum, the cells that all its parts write are written; after a star, none. */
static double survey_branches(Survey *survey, const TermNode *node) {
    CellList *written = &survey->written;
    size_t base = written->count, common = base;
    double most = 0;
    for (size_t i = 0; i < node->count; i++) {
        most = fmax(most, survey_term(survey, node->parts[i]));
        size_t kept = i ? base : written->count;
        for (size_t k = base; i && k < common; k++)
            if (survey->uses.items[written->items[k]].written)
                written->items[kept++] = written->items[k];
        unwrite(survey, base);
        written->count = common = kept;
    }
    if (node->op == TERM_STAR || node->op == TERM_GUARDED_STAR)
        written->count = base;
    for (size_t i = base; i < written->count; i++)
        survey->uses.items[written->items[i]].written = true;
    return most + (node->op == TERM_STAR ? 1 : node->op == TERM_SUM ? log2(node->count) : 0);
}

/* Returns the term's choice bits. */
static double survey_term(Survey *survey, Term term) {
    const TermNode *node = term_node(survey->terms, term);
    budget_spend(survey->terms->budget, 1);
    survey_expr(survey, node->test);
    if (!node->parts)
        return survey_action(survey, node);
    double bits = 0;
    const uint64_t *known = map_find(&survey->choice_bits, term);
    if (known) {
        memcpy(&bits, known, sizeof bits);
        return bits;
    }
    if (node->op != TERM_PRODUCT)
        bits = survey_branches(survey, node);
    for (size_t i = 0; node->op == TERM_PRODUCT && i < node->count; i++)
        bits += survey_term(survey, node->parts[i]);
    uint64_t word;
    memcpy(&word, &bits, sizeof word);
    map_put(survey->arena, &survey->choice_bits, term, word);
    return bits;
}

static void restrict_start(Survey *survey, Expr expr, Wide low, Wide high) {
    const ExprNode *node = expr_node(survey->terms, expr);
    if (node->op != EXPR_CELL)
        return;
    Bounds *start = &use_of(survey, node->index)->start;
    *start = (Bounds){low > start->low ? low : start->low, high < start->high ? high : start->high};
}

/* Reads bounds off the conjuncts of the precondition, of which `fuel` may be looked at. */
static void survey_start(Survey *survey, Expr test, bool value, size_t *fuel) {
    const ExprNode *node = expr_node(survey->terms, test);
    if (!*fuel)
        return;
    --*fuel;
    budget_spend(survey->terms->budget, 1);
    restrict_start(survey, test, value, value);
    if (node->op == EXPR_NOT || node->op == (value ? EXPR_AND : EXPR_OR))
        for (size_t i = 0; i < node->count; i++)
            survey_start(survey, node->operands[i], value != (node->op == EXPR_NOT), fuel);
    if (node->op != EXPR_LT && !(node->op == EXPR_EQ && value))
        return;
    Expr below = node->operands[!value], above = node->operands[value];
    Bounds a = expr_node(survey->terms, below)->bounds, b = expr_node(survey->terms, above)->bounds;
    bool equal = node->op == EXPR_EQ, strict = !equal && value;
    restrict_start(survey, below, equal ? b.low : a.low, b.high - strict);
    restrict_start(survey, above, a.low + strict, equal ? a.high : b.high);
}

Features features_of(Arena *arena, const Query *query) {
    Survey survey = {.arena = arena, .terms = query->terms, .features.support.arena = arena};
    Features *features = &survey.features;
    survey_expr(&survey, query->pre);
    size_t fuel = 4 * (features->exprs + survey.uses.count);
    survey_start(&survey, query->pre, true, &fuel);
    features->support.seen = (Map){0}; /* the program may read what the precondition did */
    survey.reading = true;
    features->choice_bits = survey_term(&survey, query->program);
    survey_expr(&survey, query->post);
    for (size_t i = 0; i < survey.uses.count; i++) {
        double bits = bits_of(range_of(&survey, features->support.cells.items[i]));
        features->state_bits += bits;
        features->start_bits += survey.uses.items[i].live ? bits_of(survey.uses.items[i].start) : 0;
        features->widest_cell = (unsigned)fmax(features->widest_cell, ceil(bits));
    }
    return *features;
}
