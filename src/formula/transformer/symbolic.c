#include "formula/transformer/symbolic.h"

#include "formula/simplify.h"
#include "formula/substitute.h"
#include "formula/transformer/portion.h"

#include <string.h>

enum {
    MOST_SLOTS = 32,
    MOST_ROUNDS = 16,
    MOST_PARTIAL_ROUNDS = 3,
    MOST_RESULTS = 32,
    LONGEST_VALUE = 200, /* tokens */
    MOST_STEPS = 3000000,
};

static size_t slot_count(const Symbolic *job) {
    return job->layout->slots.count;
}

static Values copy_of(const Symbolic *job, Values values) {
    return arena_copy(job->arena, (const void *)values, slot_count(job), sizeof *values);
}

static size_t place_of(const Symbolic *job, const Symbol *variable) {
    return (size_t)(layout_slot(job->layout, variable) - job->layout->slots.items);
}

static bool is_division_by_number(const Ast *ast) {
    return ast->kind == AST_DIV && ast->count == 2 && ast->operands[1]->kind == AST_NUMBER;
}

static const Ast *tidy(Symbolic *job, const Ast *ast) {
    Arena *arena = job->arena;
    if (!ast || formula_length(arena, ast) > LONGEST_VALUE)
        return NULL;
    if (ast->sort == TYPE_BOOL)
        return formula_simplify(arena, ast);
    if (is_division_by_number(ast) && is_division_by_number(ast->operands[0])) {
        const Ast *const *inner = ast->operands[0]->operands; /* x / 10 / 10 = x / 100 */
        ast = formula_binary(arena, AST_DIV, inner[0],
                             formula_binary(arena, AST_MUL, inner[1], ast->operands[1]));
    }
    return polynomial_tidy(&job->ring, ast);
}

const Ast *symbolic_read(Symbolic *job, Values values, const Ast *ast) {
    AstList targets = {0}, replacements = {0};
    for (size_t i = 0; ast && i < slot_count(job); i++) {
        if (values[i] == job->start[i] || !formula_mentions(job->arena, ast, job->start[i]->symbol))
            continue;
        if (!values[i])
            return NULL;
        vec_push(job->arena, &targets, job->start[i]);
        vec_push(job->arena, &replacements, values[i]);
    }
    ast = ast ? formula_substitute(job->arena, ast, targets, replacements) : NULL;
    return tidy(job, formula_without_old(job->arena, ast));
}

/* `if test then yes else no`, as a maximum, a minimum or a sum where it is one. */
static const Ast *either(Symbolic *job, const Ast *test, const Ast *yes, const Ast *no) {
    Arena *arena = job->arena;
    if (yes == no || (test && test->kind == AST_BOOLEAN))
        return formula_is(test, true) ? yes : no;
    if (!test || !yes || !no)
        return NULL;
    if (yes->sort != TYPE_INT)
        return tidy(job, formula_if(arena, test, yes, no));
    for (int side = 0; side < 2 && test->kind >= AST_LT && test->kind <= AST_GE; side++) {
        bool larger = (test->kind >= AST_GT) != side;
        if (formula_same(arena, test->operands[side], yes) &&
            formula_same(arena, test->operands[!side], no))
            return formula_binary(arena, larger ? AST_MAX : AST_MIN, no, yes);
    }
    const Ast *gain = tidy(job, formula_binary(arena, AST_SUB, yes, no));
    if (!gain || formula_length(arena, gain) > formula_length(arena, yes))
        return tidy(job, formula_if(arena, test, yes, no));
    return tidy(job, formula_binary(arena, AST_ADD, no,
                                    formula_if(arena, test, gain, formula_number(arena, 0))));
}

static void execute(Symbolic *job, Values values, Block block);

static Values after(Symbolic *job, Values values, Block block) {
    Values result = copy_of(job, values);
    execute(job, result, block);
    return result;
}

static void assign(Symbolic *job, Values values, const Stmt *stmt) {
    Values before = copy_of(job, values);
    for (size_t i = 0; i < stmt->targets.count; i++) {
        const Ast *target = stmt->targets.items[i];
        bool known = stmt->kind == STMT_ASSIGN && target->kind == AST_NAME;
        values[place_of(job, target->symbol)] =
            known ? symbolic_read(job, before, stmt->values.items[i]) : NULL;
    }
}

static void branch(Symbolic *job, Values values, const Stmt *stmt) {
    Values rest = after(job, values, stmt->otherwise);
    for (size_t b = stmt->branches.count; b-- > 0;) {
        const Ast *test = symbolic_read(job, values, stmt->branches.items[b].guard);
        Values taken = after(job, values, portion_branch(stmt, b));
        for (size_t i = 0; i < slot_count(job); i++)
            rest[i] = either(job, test, taken[i], rest[i]);
    }
    memcpy((void *)values, (const void *)rest, slot_count(job) * sizeof *values);
}

static void forget_written(Symbolic *job, Values values, Values round) {
    for (size_t i = 0; i < slot_count(job); i++)
        values[i] = round[i] == job->start[i] ? values[i] : NULL;
}

static Values one_round(Symbolic *job, Block body) {
    AstList *guards = job->guards;
    job->guards = NULL;
    Values round = after(job, job->start, body);
    job->guards = guards;
    return round;
}

/* Whether a round divides some variable of the guard, as a loop over digits does. */
static bool divides(const Symbolic *job, const Ast *guard, Values round) {
    for (size_t i = 0; i < slot_count(job); i++) {
        if (round[i] && is_division_by_number(round[i]) &&
            formula_mentions(job->arena, guard, job->start[i]->symbol))
            return true;
    }
    return false;
}

static void note_guard(Symbolic *job, const Ast *test) {
    if (job->guards && test)
        vec_push(job->arena, job->guards, test);
}

/* Goes round until the guard is false: while it is true, or with `hoping` while it may be. */
static bool unroll(Symbolic *job, Values values, const Branch *loop, bool hoping) {
    Values state = copy_of(job, values);
    for (size_t done = 0;; done++) {
        const Ast *test = symbolic_read(job, state, loop->guard);
        if (!test || done > MOST_ROUNDS || (!hoping && test->kind != AST_BOOLEAN))
            return false;
        if (formula_is(test, false))
            break;
        if (hoping && done == job->rounds) {
            note_guard(job, test);
            job->cut_short = true;
            break;
        }
        execute(job, state, loop->body);
    }
    memcpy((void *)values, (const void *)state, slot_count(job) * sizeof *values);
    return true;
}

static void repeat(Symbolic *job, Values values, const Stmt *stmt) {
    const Branch *loop = stmt->branches.items;
    if (stmt->branches.count == 1 && loop->guard && unroll(job, values, loop, false))
        return;
    if (!job->rounds) {
        note_guard(job, symbolic_read(job, values, loop->guard));
        job->cut_short = true;
        return;
    }
    for (size_t b = 0; b < stmt->branches.count; b++) {
        Values round = one_round(job, portion_branch(stmt, b));
        bool solved = stmt->branches.count == 1 && loop->guard &&
                      (symbolic_accelerate(job, values, loop->guard, round) ||
                       (divides(job, loop->guard, round) && unroll(job, values, loop, true)));
        if (!solved)
            forget_written(job, values, round);
    }
}

static bool is_chosen(const Ast *node, const void *data) {
    (void)data;
    return node->symbol && node->symbol->kind == SYMBOL_CHOSEN;
}

static void execute(Symbolic *job, Values values, Block block) {
    for (size_t i = 0; i < block.count; i++) {
        const Stmt *stmt = block.items[i];
        budget_spend(arena_budget(job->arena), 10 * slot_count(job));
        if (stmt->kind == STMT_ASSIGN || stmt->kind == STMT_HAVOC)
            assign(job, values, stmt);
        else if (stmt->kind == STMT_IF || stmt->kind == STMT_GUARDED_IF)
            branch(job, values, stmt);
        else if (portion_is_loop(stmt))
            repeat(job, values, stmt);
        else if (stmt->kind == STMT_CALL)
            execute(job, values, stmt->symbol->block);
        else if (stmt->kind == STMT_CHOOSE)
            forget_written(job, values, one_round(job, portion_branch(stmt, 0)));
    }
}

typedef struct Summary {
    Symbolic job;
    Block program;
    const Ast *post;
    AstList results;
} Summary;

static void add_result(Summary *summary, const Ast *ast) {
    Arena *arena = summary->job.arena;
    if (!ast || !ast->count || ast->sort == TYPE_ENUM || summary->results.count == MOST_RESULTS ||
        formula_any(arena, ast, false, is_chosen, NULL))
        return;
    for (size_t i = 0; i < summary->results.count; i++) {
        if (formula_same(arena, ast, summary->results.items[i]))
            return;
    }
    vec_push(arena, &summary->results, ast);
}

/* The postcondition and its parts in a state. */
static void add_parts(Summary *summary, Values values, const Ast *post) {
    add_result(summary, symbolic_read(&summary->job, values, post));
    bool connective = post->kind == AST_NOT || (post->kind >= AST_IFF && post->kind <= AST_AND);
    for (size_t i = 0; connective && i < post->count; i++)
        add_parts(summary, values, post->operands[i]);
}

/* Whether more rounds would have given another state. */
static bool add_run(Summary *summary, size_t rounds) {
    Symbolic *job = &summary->job;
    AstList guards = {0};
    job->guards = &guards;
    job->rounds = rounds;
    job->cut_short = false;
    Values values = after(job, job->start, summary->program);
    add_parts(summary, values, summary->post);
    for (size_t i = 0; i < guards.count; i++)
        add_result(summary, guards.items[i]);
    for (size_t i = 0; rounds == MOST_ROUNDS && i < slot_count(job); i++)
        add_result(summary, values[i]); /* for the bounds of its type */
    return job->cut_short;
}

/* If the postcondition says `i = p`, the guards are false at p. */
static void add_exits(Summary *summary, const Ast *conjunct) {
    Symbolic *job = &summary->job;
    for (int side = 0; side < 2 && conjunct->kind == AST_EQ; side++) {
        const Ast *name = conjunct->operands[side];
        if (name->kind != AST_NAME || name->symbol->kind != SYMBOL_VAR)
            continue;
        Values values = copy_of(job, job->start);
        values[place_of(job, name->symbol)] = conjunct->operands[!side];
        for (size_t i = 0; i < summary->program.count; i++) {
            const Stmt *stmt = summary->program.items[i];
            if (portion_is_loop(stmt))
                add_result(summary, symbolic_read(job, values, stmt->branches.items[0].guard));
        }
    }
}

static void summarise(void *data) {
    Summary *summary = data;
    add_run(summary, MOST_ROUNDS);
    for (size_t rounds = 0; rounds <= MOST_PARTIAL_ROUNDS && add_run(summary, rounds);)
        rounds++;
    AstList conjuncts = {0};
    formula_conjuncts(summary->job.arena, summary->post, &conjuncts);
    for (size_t i = 0; i < conjuncts.count; i++)
        add_exits(summary, conjuncts.items[i]);
}

AstList symbolic_results(Arena *arena, const Layout *layout, Block program, const Ast *post) {
    if (layout->slots.count > MOST_SLOTS)
        return (AstList){0};
    Domain domain = {.arena = arena};
    Summary summary = {.job = {.arena = arena,
                               .layout = layout,
                               .ring = {.arena = arena, .domain = &domain, .shapes.arena = arena},
                               .start = NEW_ARRAY(arena, const Ast *, layout->slots.count)},
                       .program = program,
                       .post = post};
    for (size_t i = 0; i < layout->slots.count; i++)
        summary.job.start[i] = formula_name(arena, layout->slots.items[i].variable);
    Budget *budget = arena_budget(arena);
    Stop stop = budget_try(budget, (Limits){.steps = MOST_STEPS}, summarise, &summary);
    if (stop != STOP_NONE && stop != STOP_EFFORT && stop != STOP_INTEGER)
        budget_stop(budget, stop);
    budget_check(budget);
    return summary.results;
}
