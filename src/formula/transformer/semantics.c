#include "formula/transformer/task.h"

#include "formula/substitute.h"

enum { LEAST_COUNTER_VALUES = 32 };

static bool is_forward(const Semantics *semantics) {
    return semantics->task->question->transformer == TRANSFORMER_SP;
}

/* Whether the answer may speak of the start state as well as of the current one. */
static bool keeps_old(const Semantics *semantics) {
    return semantics->task->question->at && !is_forward(semantics);
}

/* A test that makes the counters of each loop meet. The answer relates them even where no
 * expression of the program does, so the order of the bits must interleave them. */
static Term counters_meeting(Arena *arena, const Lowering *lowering) {
    Terms *terms = lowering->terms;
    Expr tests = EXPR_TRUE;
    for (size_t i = 0; i < lowering->loops.count; i++) {
        Support written = {.arena = arena};
        support_add_written(&written, terms, lowering->loops.items[i].body);
        Expr sum = EXPR_FALSE;
        for (size_t j = 0; j < written.cells.count; j++) {
            const CellInfo *info = &terms->cells.items[written.cells.items[j]];
            if (!info->array && (Wide)info->high - info->low >= LEAST_COUNTER_VALUES)
                sum = expr_binary(terms, EXPR_SUB, expr_cell(terms, written.cells.items[j]), sum);
        }
        tests = expr_and(terms, tests,
                         expr_binary(terms, EXPR_EQ,
                                     expr_binary(terms, EXPR_MOD, sum, expr_number(terms, 2)),
                                     EXPR_FALSE));
    }
    return term_test(terms, tests, SITE_NONE);
}

Semantics semantics_open(const Task *task, Arena *arena, const Ast *extra) {
    Lowering *lowering = lower_new(arena, task->layout, false);
    Semantics semantics = {task, arena, .lowering = lowering};
    Terms *terms = lowering->terms;
    bool forward = is_forward(&semantics);
    Term given = term_test(
        terms, lower_assertion(lowering, task->given, NULL, forward ? OLD_IS_CURRENT : OLD_IS_KEPT),
        SITE_NONE);
    Term program =
        lower_select(lowering, lower_block(lowering, task->program, NULL), SELECT_FAULTS);
    if (keeps_old(&semantics))
        lower_assertion(lowering, extra, NULL, OLD_IS_KEPT);
    Term parts[] = {forward ? given : lower_remember(lowering), program, forward ? TERM_ONE : given,
                    counters_meeting(arena, lowering)};
    semantics.space = space_open(arena, terms, term_product(terms, parts, COUNT_OF(parts)));
    semantics.all = set_all(semantics.space);
    return semantics;
}

static Extent extent_of(const Semantics *semantics, Set inside) {
    return (Extent){inside, set_minus(semantics->space, semantics->all, inside)};
}

static Extent where(Semantics *semantics, const Ast *assertion, bool old_is_kept) {
    Expr test = lower_assertion(semantics->lowering, assertion, NULL,
                                old_is_kept ? OLD_IS_KEPT : OLD_IS_CURRENT);
    return extent_of(semantics, set_where(semantics->space, semantics->all, test));
}

Extent semantics_assertion(Semantics *semantics, const Ast *assertion) {
    return where(semantics, assertion, keeps_old(semantics));
}

Extent semantics_given(Semantics *semantics) {
    return where(semantics, semantics->task->given, !is_forward(semantics));
}

Set semantics_open_states(const Semantics *semantics, Extent extent) {
    return set_minus(semantics->space, semantics->all,
                     set_or(semantics->space, extent.inside, extent.outside));
}

/* wlp(a, q)' = a:q' + dom f(a), and for wp also the states with an infinite run. */
static Extent before(Semantics *semantics, Term marked, Extent after) {
    Space *space = semantics->space;
    Term term = lower_select(semantics->lowering, marked, SELECT_FAULTS);
    Set outside =
        set_or(space, set_preimage(space, term, after.outside), set_faulting(space, term));
    if (semantics->task->question->transformer == TRANSFORMER_WP)
        outside = set_or(space, outside, set_diverging(space, term));
    Set inside = set_minus(space, semantics->all, outside);
    if (semantics->task->layout->has_int) {
        Set open = set_preimage(space, term, semantics_open_states(semantics, after));
        Set leaving = set_faulting(space, lower_select(semantics->lowering, marked, SELECT_WINDOW));
        inside = set_minus(space, inside, set_or(space, open, leaving));
    }
    return (Extent){inside, outside};
}

Extent semantics_across(Semantics *semantics, Block program, Extent from) {
    Term marked = lower_block(semantics->lowering, program, NULL);
    if (!is_forward(semantics))
        return before(semantics, marked, from);
    return extent_of(semantics, set_image(semantics->space, from.inside,
                                          lower_select(semantics->lowering, marked, 0)));
}

Extent semantics_answer(Semantics *semantics, const Ast *calculated) {
    if (calculated)
        return semantics_assertion(semantics, calculated);
    const Task *task = semantics->task;
    Lowering *lowering = semantics->lowering;
    if (is_forward(semantics) || keeps_old(semantics) ||
        !formula_has_old(semantics->arena, task->given))
        return semantics_across(semantics, task->program, semantics_given(semantics));
    /* A postcondition that relates two states is built only on the pairs that runs connect. */
    Space *space = semantics->space;
    Term marked = term_then(lowering->terms, lower_remember(lowering),
                            lower_block(lowering, task->program, NULL));
    Set ends = set_image(space, semantics->all, lower_select(lowering, marked, 0));
    Set met = set_where(space, ends, lower_assertion(lowering, task->given, NULL, OLD_IS_KEPT));
    Set missed = set_minus(space, ends, met);
    return before(semantics, marked, (Extent){set_minus(space, semantics->all, missed), missed});
}

Search semantics_search(Semantics *semantics) {
    const Task *task = semantics->task;
    if (!semantics->vocabulary)
        semantics->vocabulary =
            vocabulary_new(semantics->arena, task->context->module, task->layout, task->item);
    return (Search){semantics->arena, semantics->space, semantics->lowering,
                    .vocabulary = semantics->vocabulary};
}

const Ast *semantics_formula(Semantics *semantics, Extent extent, const Ast *hint, uint64_t effort,
                             size_t longest) {
    Search search = semantics_search(semantics);
    search.effort = effort;
    search.longest = longest;
    vocabulary_add(semantics->vocabulary, hint);
    return formula_separate(&search, extent.inside, extent.outside);
}

const char *semantics_count(const Semantics *semantics, Set set) {
    Arena *arena = semantics->arena;
    const Lowering *lowering = semantics->lowering;
    CellList cells = {0};
    for (Cell cell = 0; cell < lowering->layout->cell_count; cell++)
        vec_push(arena, &cells, cell);
    return int_string(arena, set_count(semantics->space, arena, set, cells.items, cells.count));
}
