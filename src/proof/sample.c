/* Sample runs, made by the engine that guesses invariants for its own use. */
#include "proof/infer.h"

#include "engine/infer/infer.h"
#include "formula/build.h"

enum { HIGHEST_DEGREE = 3, MOST_CELLS_IN_EQUATIONS = 10, SAMPLING_EFFORT = 20000000 };

typedef struct Sampling {
    Task *task;
    Inference inference;
    AstList *equations;
} Sampling;

/* An expression of sums, products and equations as a formula; NULL if it has anything else. */
static const Ast *formula_of(const Task *task, Expr expr) {
    Arena *arena = task->arena;
    const Terms *terms = task->triple->terms;
    const ExprNode *node = expr_node(terms, expr);
    if (node->op == EXPR_CONST)
        return formula_int(arena, node->value);
    if (node->op == EXPR_CELL)
        return task_cell_formula(task, node->index);
    static const AstKind kinds[] = {
        [EXPR_EQ] = AST_EQ, [EXPR_ADD] = AST_ADD, [EXPR_SUB] = AST_SUB, [EXPR_MUL] = AST_MUL};
    if (node->op >= COUNT_OF(kinds) || !kinds[node->op])
        return NULL;
    const Ast *left = formula_of(task, node->operands[0]),
              *right = formula_of(task, node->operands[1]);
    if (!left || !right)
        return NULL;
    bool by_number = right->kind == AST_NUMBER;
    if (node->op == EXPR_ADD && by_number && int_sign(right->value) < 0)
        return formula_binary(arena, AST_SUB, left,
                              formula_int(arena, int_neg(arena, right->value)));
    bool swap = node->op == EXPR_MUL && by_number;
    return formula_binary(arena, kinds[node->op], swap ? right : left, swap ? left : right);
}

static void note_loops(Inference *inference, Term term) {
    const TermNode *node = term_node(inference->query.terms, term);
    budget_spend(inference->query.terms->budget, 1);
    if ((node->op == TERM_STAR || node->op == TERM_GUARDED_STAR) &&
        !map_find(&inference->loop_of_term, term)) {
        map_put(inference->arena, &inference->loop_of_term, term, inference->loops.count);
        vec_push(inference->arena, &inference->loops, (Loop){.term = term});
    }
    for (size_t i = 0; node->parts && i < node->count; i++)
        note_loops(inference, node->parts[i]);
}

/* The numbers of the state, with those that the loop writes last. */
static CellList cells_for(const Sampling *job, Term loop) {
    const Task *task = job->task;
    const Terms *terms = task->triple->terms;
    Support written = {.arena = task->arena};
    support_add_written(&written, terms, loop);
    CellList cells = {0};
    for (int changing = 0; changing < 2; changing++)
        for (Cell cell = 0; cell < terms->cells.count; cell++) {
            const Slot *slot = layout_slot_of_cell(task->layout, terms->cells.items[cell].original);
            if (infer_is_counter(terms, cell) && slot->variable->type.kind != TYPE_ENUM &&
                (map_find(&written.position, cell) != NULL) == changing)
                vec_push(task->arena, &cells, cell);
        }
    return cells;
}

static void learn(Sampling *job, const Loop *loop, Site site, size_t index) {
    Task *task = job->task;
    Cut *cut = &task->cuts.items[index];
    for (size_t s = 0; s < loop->heads.count; s++) {
        evaluator_enter(job->inference.evaluator, loop->heads.items[s]);
        AstList kept = {0};
        for (size_t i = 0; i < cut->guesses.count; i++)
            if (evaluator_holds(job->inference.evaluator,
                                task_test(task, cut->guesses.items[i], site)))
                vec_push(task->arena, &kept, cut->guesses.items[i]);
        cut->guesses = kept;
    }
    CellList cells = cells_for(job, loop->term);
    if (!loop->heads.count || cells.count > MOST_CELLS_IN_EQUATIONS || cut->sketch->choice)
        return;
    ExprList equations = {0};
    infer_equations(task->arena, task->triple->terms, cells, loop->heads, HIGHEST_DEGREE,
                    &equations);
    for (size_t i = 0; i < equations.count; i++) {
        const Ast *equation = formula_of(task, equations.items[i]);
        if (equation && equation->kind == AST_EQ)
            vec_push(task->arena, &job->equations[index], equation);
    }
}

static void sample(void *data) {
    Sampling *job = data;
    Task *task = job->task;
    Lowering *lowering = task->triple->lowering;
    Inference *inference = &job->inference;
    /* Lowering a guess may make cells for `old`, and the states must have them. */
    for (Site site = 1; site < lowering->sites.count; site++)
        if (task_cut_at(task, site))
            task_tests(task, task_cut_at(task, site)->guesses, site);
    Term program = term_then(lowering->terms, lower_remember(lowering),
                             lower_select(lowering, task->triple->body, 0));
    *inference = (Inference){task->arena,
                             {lowering->terms, QUERY_IMAGE, task->triple->pre, program, EXPR_TRUE},
                             .own_cells = lowering->terms->cells.count,
                             .evaluator = evaluator_new(task->arena, lowering->terms)};
    note_loops(inference, program);
    infer_sample(inference, &(Witness){0});
    for (size_t i = 0; i < inference->loops.count; i++) {
        const Loop *loop = &inference->loops.items[i];
        Site site = term_node(lowering->terms, loop->term)->site;
        const uint64_t *index =
            map_find(&task->cut_of_sketch, (uintptr_t)lower_site(lowering, site)->stmt);
        if (index && task->cuts.items[*index].open)
            learn(job, loop, site, *index);
    }
}

AstList *guess_by_sampling(Task *task) {
    Sampling job = {task, .equations = NEW_ARRAY(task->arena, AstList, task->cuts.count)};
    Budget *budget = arena_budget(task->arena);
    budget_try(budget, (Limits){.steps = SAMPLING_EFFORT}, sample, &job);
    budget_check(budget);
    return job.equations;
}
