#include "support/sample.h"

#include "engine/replay.h"
#include "support/check.h"
#include "syntax/parse.h"
#include "term/eval.h"

#include <stdlib.h>
#include <string.h>

Sample sample_of(Arena *arena, const char *text, int int_bits) {
    Diagnostics diagnostics = {.arena = arena};
    const Source *source = source_new(arena, "sample.kad", text, strlen(text));
    Sample sample = {.text = text, .module = parse_module(arena, source, &diagnostics)};
    const Layout *layout = NULL;
    if (sample.module && sample.module->items.count) {
        sample.item = vec_last(&sample.module->items);
        layout =
            layout_new(arena, sample.module, sample.item, (AstList){0}, int_bits, &diagnostics);
    }
    if (!layout) {
        for (size_t i = 0; i < diagnostics.all.count; i++)
            print_error("line %u: %s\n", source_line(source, diagnostics.all.items[i].span.begin),
                        diagnostics.all.items[i].message);
        fail_msg("no triple in\n%s", text);
        return sample;
    }
    Lowering *lowering = sample.lowering = lower_new(arena, layout, false);
    Expr pre = lower_assertion(lowering, sample.item->pre, NULL, OLD_IS_CURRENT);
    Term body = lower_block(lowering, sample.item->body, NULL);
    Expr post = lower_assertion(lowering, sample.item->post, NULL, OLD_IS_KEPT);
    body = lower_select(lowering, body, SELECT_FAULTS);
    Term program = term_then(lowering->terms, lower_remember(lowering), body);
    sample.image = (Query){lowering->terms, QUERY_IMAGE, pre, program, post};
    sample.noetherian = (Query){lowering->terms, QUERY_NOETHERIAN, pre, body, EXPR_TRUE};
    return sample;
}

Sample sample_random(Arena *arena, uint64_t seed, Shape shape) {
    return sample_of(arena, generate_program(arena, seed, shape), GENERATED_INT_BITS);
}

uint64_t sample_rounds(uint64_t usual) {
    const char *effort = getenv("KAD_TEST_EFFORT");
    return effort ? usual * strtoull(effort, NULL, 10) : usual;
}

/* Counts through the states of the layout, from the one with every cell at its lowest. */
typedef struct Starts {
    const Terms *terms;
    uint32_t cells;
    int64_t *state;
    Evaluator *evaluator;
} Starts;

static Starts first_start(Arena *arena, const Sample *sample) {
    const Terms *terms = sample->lowering->terms;
    Starts starts = {terms, sample->lowering->layout->cell_count, terms_default_state(arena, terms),
                     evaluator_new(arena, terms)};
    for (Cell cell = 0; cell < starts.cells; cell++)
        starts.state[cell] = terms->cells.items[cell].low;
    return starts;
}

static bool next_start(Starts *starts) {
    for (Cell cell = 0; cell < starts->cells; cell++) {
        const CellInfo *info = &starts->terms->cells.items[cell];
        if (starts->state[cell] < info->high) {
            starts->state[cell]++;
            return true;
        }
        starts->state[cell] = info->low;
    }
    return false;
}

static bool holds_in(Evaluator *evaluator, const int64_t *state, Expr test) {
    evaluator_enter(evaluator, state);
    return evaluator_holds(evaluator, test);
}

static bool is_bad(Arena *arena, const Starts *starts, const Query *query) {
    if (!holds_in(starts->evaluator, starts->state, query->pre))
        return false;
    Arena *scratch = arena_child(arena);
    Outcomes outcomes = replay_all(scratch, query->terms, query->program, starts->state);
    bool bad = query->kind == QUERY_IMAGE ? outcomes.faults : outcomes.diverges;
    for (size_t i = 0; i < outcomes.ends.count && !bad; i++)
        bad = !holds_in(starts->evaluator, outcomes.ends.items[i], query->post);
    arena_free(scratch);
    return bad;
}

Status sample_status(Arena *arena, const Sample *sample, const Query *query) {
    Starts starts = first_start(arena, sample);
    do
        if (is_bad(arena, &starts, query))
            return STATUS_FAILS;
    while (next_start(&starts));
    return STATUS_HOLDS;
}

static Expr differs_from(Terms *terms, const Starts *starts) {
    Expr same = EXPR_TRUE;
    for (Cell cell = 0; cell < starts->cells; cell++)
        same = expr_and(terms, same,
                        expr_binary(terms, EXPR_EQ, expr_cell(terms, cell),
                                    expr_number(terms, starts->state[cell])));
    return expr_not(terms, same);
}

Query sample_tightened(Arena *arena, const Sample *sample, const Query *query, size_t bad_starts,
                       uint64_t seed) {
    ExprList conjuncts = {0};
    Starts starts = first_start(arena, sample);
    do
        if (is_bad(arena, &starts, query))
            vec_push(arena, &conjuncts, differs_from(query->terms, &starts));
    while (next_start(&starts));
    for (; bad_starts && conjuncts.count; bad_starts--, conjuncts.count--)
        conjuncts.items[random_next(&seed) % conjuncts.count] = vec_last(&conjuncts);
    vec_push(arena, &conjuncts, query->pre);
    vec_push(arena, &conjuncts, EXPR_TRUE);
    Query tight = *query;
    tight.pre = expr_make(query->terms, EXPR_AND, 0, conjuncts.items, conjuncts.count);
    return tight;
}
