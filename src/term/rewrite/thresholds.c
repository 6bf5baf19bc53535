#include "term/rewrite/thresholds.h"

enum {
    NO_RUN = -1,
    AROUND_ONE_VALUE = 2, /* a threshold below it and one above settle every comparison with it */
};

typedef struct ExprNeed {
    bool known;
    int32_t to_stay[2]; /* false, and true; for a number, both are to keep its value */
    bool compares;      /* there is a comparison in it that needs a threshold */
    Expr anchors[2];    /* the operands that all of those share, or EXPR_FALSE */
} ExprNeed;

typedef struct TermNeed {
    bool known;
    int32_t to_pass, to_fail;
} TermNeed;

typedef struct Counter {
    const Terms *terms;
    Concern concern;
    const uint8_t *kin;
    ExprNeed *exprs;
    TermNeed *parts;
} Counter;

static int32_t plus(int32_t a, int32_t b) {
    if (a == NO_RUN || b == NO_RUN)
        return NO_RUN;
    return a + b < THRESHOLDS_UNBOUNDED ? a + b : THRESHOLDS_UNBOUNDED;
}

static int32_t greater(int32_t a, int32_t b) {
    return a > b ? a : b;
}

static int32_t either_way(const ExprNeed *need) {
    return greater(need->to_stay[false], need->to_stay[true]);
}

static void share_anchors(ExprNeed *need, const Expr *anchors) {
    for (size_t i = 0; i < 2; i++)
        if (!need->compares)
            need->anchors[i] = anchors[i];
        else if (need->anchors[i] != anchors[0] && need->anchors[i] != anchors[1])
            need->anchors[i] = EXPR_FALSE;
    need->compares = true;
}

static const ExprNeed *need_of_expr(const Counter *counter, Expr expr) {
    ExprNeed *need = &counter->exprs[expr];
    if (need->known)
        return need;
    const ExprNode *node = expr_node(counter->terms, expr);
    budget_spend(counter->terms->budget, 1 + node->count);
    for (size_t i = 0; i < node->count; i++) {
        const ExprNeed *operand = need_of_expr(counter, node->operands[i]);
        if (operand->compares)
            share_anchors(need, operand->anchors);
        for (int value = 0; value < 2; value++) {
            int32_t *total = &need->to_stay[value];
            if (node->op == EXPR_NOT)
                *total = operand->to_stay[!value];
            else if (node->op == (value ? EXPR_OR : EXPR_AND)) /* one operand settles it */
                *total = greater(*total, operand->to_stay[value]);
            else if (node->op == EXPR_AND || node->op == EXPR_OR)
                *total = plus(*total, operand->to_stay[value]);
            else
                *total = plus(*total, either_way(operand));
        }
    }
    if ((node->op == EXPR_LT || node->op == EXPR_EQ) &&
        counter->kin[node->operands[0]] == KIN_MEMBER &&
        counter->kin[node->operands[1]] == KIN_MEMBER) {
        bool strict = node->op == EXPR_LT;
        need->to_stay[strict] = plus(need->to_stay[strict], 1);
        share_anchors(need, node->operands);
    }
    for (int value = 0; value < 2 && (need->anchors[0] || need->anchors[1]); value++)
        if (need->to_stay[value] > AROUND_ONE_VALUE)
            need->to_stay[value] = AROUND_ONE_VALUE;
    need->known = true;
    return need;
}

static TermNeed need_of_term(const Counter *counter, Term term);

static TermNeed need_of_branches(const Counter *counter, const TermNode *node) {
    const ExprNeed *guard = need_of_expr(counter, node->test);
    TermNeed need = {.to_fail = NO_RUN};
    for (size_t i = 0; i < node->count; i++) {
        TermNeed part = need_of_term(counter, node->parts[i]);
        need.to_pass = greater(need.to_pass, plus(guard->to_stay[i == 0], part.to_pass));
        need.to_fail = greater(need.to_fail, plus(guard->to_stay[i == 0], part.to_fail));
    }
    if (node->op == TERM_SUM || node->op == TERM_GUARDED_SUM)
        return need;
    int32_t rounds = need.to_pass ? THRESHOLDS_UNBOUNDED : 0;
    return (TermNeed){.to_pass = plus(rounds, guard->to_stay[false]),
                      .to_fail = plus(rounds, need.to_fail)};
}

static TermNeed need_of_node(const Counter *counter, const TermNode *node) {
    TermNeed need = {.to_fail = NO_RUN};
    if (node->op == TERM_CHECK && counter->concern == CONCERN_SAFETY) {
        /* It need not be passed: a run that fails sooner does as well. */
        need.to_fail = need_of_expr(counter, node->test)->to_stay[false];
    } else if (node->op == TERM_CHECK || node->op == TERM_TEST) {
        need.to_pass = need_of_expr(counter, node->test)->to_stay[true];
    } else if (node->op == TERM_PRODUCT) {
        for (size_t i = 0; i < node->count; i++) {
            TermNeed part = need_of_term(counter, node->parts[i]);
            need.to_fail = greater(need.to_fail, plus(need.to_pass, part.to_fail));
            need.to_pass = plus(need.to_pass, part.to_pass);
        }
    } else if (node->parts) {
        need = need_of_branches(counter, node);
    }
    for (size_t i = 0; node->values && i < node->count; i++)
        need.to_pass = plus(need.to_pass, either_way(need_of_expr(counter, node->values[i])));
    return need;
}

static TermNeed need_of_term(const Counter *counter, Term term) {
    if (!counter->parts[term].known) {
        budget_spend(counter->terms->budget, 2);
        counter->parts[term] = need_of_node(counter, term_node(counter->terms, term));
        counter->parts[term].known = true;
    }
    return counter->parts[term];
}

int32_t thresholds_needed(Arena *arena, const TermTriple *triple, Concern concern,
                          const uint8_t *kin) {
    const Terms *terms = triple->terms;
    Arena *scratch = arena_child(arena);
    Counter counter = {terms, concern, kin, NEW_ARRAY(scratch, ExprNeed, terms->exprs.count),
                       NEW_ARRAY(scratch, TermNeed, terms->terms.count)};
    TermNeed program = need_of_term(&counter, triple->program);
    int32_t at_end = plus(program.to_pass, need_of_expr(&counter, triple->post)->to_stay[false]);
    int32_t needed =
        plus(need_of_expr(&counter, triple->pre)->to_stay[true], greater(program.to_fail, at_end));
    arena_free(scratch);
    return needed;
}
