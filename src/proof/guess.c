/* Guesses at invariants. The ways to weaken a postcondition are those of Gries, The Science of
 * Programming, chapter 16: delete a conjunct, replace a constant by a variable. */
#include "proof/infer.h"

#include "formula/substitute.h"
#include "formula/vocabulary.h"

enum {
    MOST_GUESSES = 600,
    LONGEST_GUESS = 80, /* in tokens */
    MOST_GOALS = 48,    /* that are carried backwards past a statement */
    MOST_COMPARED = 12, /* variables, and constants */
};

typedef struct Guesser {
    Task *task;
    Arena *arena;
    AstList facts;   /* what is tested, assumed or assigned somewhere */
    AstList numbers; /* the scalar variables that are numbers */
} Guesser;

void guess_add(Task *task, Cut *cut, const Ast *guess) {
    if (cut->open && !formula_is(guess, true) && sketch_can_read(task->arena, cut->sketch, guess))
        sketch_add_once(task->arena, &cut->guesses, guess);
}

static void offer(Guesser *guesser, Cut *cut, AstList guesses) {
    for (size_t i = 0; i < guesses.count && cut->guesses.count < MOST_GUESSES; i++)
        guess_add(guesser->task, cut, guesses.items[i]);
}

/* Adds the conjuncts of a formula that are not too long. */
static void note(Guesser *guesser, AstList *list, const Ast *ast) {
    AstList conjuncts = {0};
    formula_conjuncts(guesser->arena, ast, &conjuncts);
    for (size_t i = 0; i < conjuncts.count && list->count < MOST_GUESSES; i++)
        if (formula_length(guesser->arena, conjuncts.items[i]) <= LONGEST_GUESS)
            sketch_add_once(guesser->arena, list, conjuncts.items[i]);
}

static const Ast *plus(Arena *arena, const Ast *ast, int64_t amount) {
    if (ast->kind == AST_NUMBER)
        return formula_int(arena, int_add(arena, ast->value, int_of(amount)));
    return formula_binary(arena, amount < 0 ? AST_SUB : AST_ADD, ast,
                          formula_number(arena, amount < 0 ? -amount : amount));
}

static bool is_numeric_comparison(const Ast *ast) {
    return formula_is_comparison(ast) && ast->operands[0]->sort == TYPE_INT;
}

/* What is left of a guard when a counter has just stepped past it. */
static void note_weakened(Guesser *guesser, AstList *list, const Ast *test) {
    Arena *arena = guesser->arena;
    for (size_t i = 0; test->kind != AST_NOT && !formula_is_quantifier(test) &&
                       !formula_is_comparison(test) && i < test->count;
         i++)
        note_weakened(guesser, list, test->operands[i]);
    if (!is_numeric_comparison(test))
        return;
    const Ast *left = test->operands[0], *right = test->operands[1];
    if (test->kind != AST_GT && test->kind != AST_GE)
        note(guesser, list,
             formula_binary(arena, AST_LE, left,
                            test->kind == AST_LE ? plus(arena, right, 1) : right));
    if (test->kind != AST_LT && test->kind != AST_LE)
        note(guesser, list,
             formula_binary(arena, AST_GE, left,
                            test->kind == AST_GE ? plus(arena, right, -1) : right));
}

static void gather_facts(Guesser *guesser, Block block) {
    Arena *arena = guesser->arena;
    for (size_t i = 0; i < block.count; i++) {
        const Stmt *stmt = block.items[i];
        AstList written = sketch_of(stmt)->written;
        note(guesser, &guesser->facts, formula_join(arena, AST_AND, written.items, written.count));
        note(guesser, &guesser->facts, stmt->condition);
        for (size_t k = 0; k < stmt->values.count; k++)
            note(guesser, &guesser->facts,
                 formula_binary(arena, AST_EQ, stmt->targets.items[k], stmt->values.items[k]));
        for (size_t k = 0; k < stmt->branches.count; k++) {
            const Ast *guard = stmt->branches.items[k].guard;
            if (guard) {
                note_weakened(guesser, &guesser->facts, guard);
                note(guesser, &guesser->facts, guard);
                note(guesser, &guesser->facts, formula_not(arena, guard));
            }
            gather_facts(guesser, stmt->branches.items[k].body);
        }
        gather_facts(guesser, stmt->otherwise);
    }
}

/* ---- From the postcondition backwards ---- */

static bool writes(Block block, const Symbol *variable) {
    for (size_t i = 0; i < block.count; i++) {
        const Stmt *stmt = block.items[i];
        bool found = writes(stmt->otherwise, variable);
        for (size_t k = 0; k < stmt->targets.count; k++)
            found |= stmt->targets.items[k]->symbol == variable;
        for (size_t k = 0; k < stmt->branches.count; k++)
            found |= writes(stmt->branches.items[k].body, variable);
        if (found)
            return true;
    }
    return false;
}

static const Ast *exchange(Arena *arena, const Ast *ast, const Ast *from, const Ast *to) {
    if (ast->kind == from->kind && formula_same(arena, ast, from))
        return to;
    if (ast->kind == AST_OLD)
        return ast;
    const Ast **operands = NEW_ARRAY(arena, const Ast *, ast->count);
    for (size_t i = 0; i < ast->count; i++)
        operands[i] = exchange(arena, ast->operands[i], from, to);
    return formula_rebuild(arena, ast, operands);
}

/* The parts of a goal that a loop's counter may run up to. */
static void find_limits(Arena *arena, const Ast *ast, const Stmt *loop, AstList *limits) {
    bool fixed_name = ast->kind == AST_NAME && ast->symbol->kind != SYMBOL_BOUND &&
                      !writes((Block){&loop, 1, 1}, ast->symbol);
    if (ast->sort == TYPE_INT && (fixed_name || ast->kind == AST_OLD))
        sketch_add_once(arena, limits, ast);
    for (size_t i = 0; i < ast->count && ast->kind != AST_OLD; i++) {
        if (ast->kind == AST_CALL && ast->operands[i]->kind == AST_NUMBER)
            sketch_add_once(arena, limits, ast->operands[i]);
        find_limits(arena, ast->operands[i], loop, limits);
    }
}

/* A quantifier over the part of its range that a counter has passed. */
static void note_subranges(Guesser *guesser, AstList *list, const Ast *goal, const Ast *counter) {
    Arena *arena = guesser->arena;
    for (int64_t step = 1; step >= 0; step--) {
        const Ast *const *parts = goal->operands;
        note(guesser, list,
             formula_rebuild(
                 arena, goal,
                 (const Ast *[]){parts[0], step ? plus(arena, counter, -1) : counter, parts[2]}));
        note(guesser, list,
             formula_rebuild(
                 arena, goal,
                 (const Ast *[]){step ? plus(arena, counter, 1) : counter, parts[1], parts[2]}));
    }
}

/* For the goal `result = wanted`: what is done, with what is still to do, makes what is wanted. */
static void note_remainders(Guesser *guesser, AstList *list, const Ast *goal, const Ast *to_do) {
    Arena *arena = guesser->arena;
    const Ast *result = goal->operands[0], *wanted = goal->operands[1];
    if (to_do == wanted || to_do->sort != TYPE_INT)
        return;
    note(guesser, list, formula_binary(arena, AST_EQ, to_do, wanted));
    static const AstKind joins[] = {AST_ADD, AST_MUL};
    for (size_t i = 0; i < COUNT_OF(joins); i++)
        note(guesser, list,
             formula_binary(arena, AST_EQ, formula_binary(arena, joins[i], result, to_do), wanted));
}

static void generalise(Guesser *guesser, AstList *list, const Stmt *loop, const Ast *goal) {
    Arena *arena = guesser->arena;
    AstList limits = {0};
    find_limits(arena, goal, loop, &limits);
    if (goal->kind == AST_EQ)
        note_remainders(guesser, list, goal, formula_without_old(arena, goal->operands[1]));
    for (size_t i = 0; i < guesser->numbers.count; i++) {
        const Ast *counter = guesser->numbers.items[i];
        if (!writes((Block){&loop, 1, 1}, counter->symbol))
            continue;
        if (formula_is_quantifier(goal))
            note_subranges(guesser, list, goal, counter);
        for (size_t k = 0; k < limits.count; k++) {
            note(guesser, list, exchange(arena, goal, limits.items[k], counter));
            note(guesser, list, exchange(arena, goal, limits.items[k], plus(arena, counter, -1)));
            if (goal->kind == AST_EQ)
                note_remainders(guesser, list, goal,
                                exchange(arena, goal->operands[1], limits.items[k], counter));
        }
    }
}

static AstList backwards(Guesser *guesser, Block block, AstList goals);

static AstList before_loop(Guesser *guesser, const Stmt *loop, AstList goals) {
    Task *task = guesser->task;
    Cut *cut = &task->cuts.items[*map_find(&task->cut_of_sketch, (uintptr_t)loop)];
    AstList guesses = {0};
    for (size_t i = 0; i < goals.count; i++)
        vec_push(guesser->arena, &guesses, goals.items[i]);
    for (size_t i = 0; i < goals.count; i++)
        generalise(guesser, &guesses, loop, goals.items[i]);
    AstList carried = cut->open ? guesses : cut->conjuncts;
    offer(guesser, cut, guesses);
    for (size_t i = 0; i < loop->branches.count; i++)
        backwards(guesser, loop->branches.items[i].body, carried);
    return carried;
}

static AstList before(Guesser *guesser, const Stmt *stmt, AstList goals) {
    Arena *arena = guesser->arena;
    goals.count = goals.count < MOST_GOALS ? goals.count : MOST_GOALS;
    if (stmt_is_loop(stmt))
        return before_loop(guesser, stmt, goals);
    AstList earlier = {0};
    if (stmt->kind != STMT_ASSUME)
        note(guesser, &earlier, stmt->condition);
    for (size_t i = 0; i <= stmt->branches.count; i++) {
        if (i == stmt->branches.count && i && stmt->kind != STMT_IF)
            break;
        AstList part = backwards(
            guesser, i < stmt->branches.count ? stmt->branches.items[i].body : stmt->otherwise,
            goals);
        for (size_t k = 0; k < part.count; k++)
            note(guesser, &earlier,
                 stmt->kind == STMT_ASSIGN
                     ? formula_substitute(arena, part.items[k], stmt->targets, stmt->values)
                     : part.items[k]);
    }
    return earlier;
}

static AstList backwards(Guesser *guesser, Block block, AstList goals) {
    for (size_t i = block.count; i--;)
        goals = before(guesser, block.items[i], goals);
    return goals;
}

/* ---- Comparisons ---- */

static void note_comparisons(Guesser *guesser, AstList *list, const Ast *left, const Ast *right) {
    static const AstKind kinds[] = {AST_LE, AST_GE, AST_LT, AST_GT, AST_EQ};
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        vec_push(guesser->arena, list, formula_binary(guesser->arena, kinds[i], left, right));
}

static AstList comparisons(Guesser *guesser) {
    Task *task = guesser->task;
    Arena *arena = guesser->arena;
    const Vocabulary *vocabulary = vocabulary_new(arena, task->module, task->layout, &task->item);
    AstList list = {0}, numbers = guesser->numbers;
    for (size_t i = 0; i < numbers.count; i++)
        note_comparisons(guesser, &list, numbers.items[i], formula_number(arena, 0));
    for (size_t i = 0; i < numbers.count; i++)
        for (size_t k = i + 1; k < numbers.count; k++)
            note_comparisons(guesser, &list, numbers.items[i], numbers.items[k]);
    for (size_t k = 0; k < vocabulary->constants.count && k < MOST_COMPARED; k++)
        for (size_t i = 0; i < numbers.count; i++)
            note_comparisons(guesser, &list, numbers.items[i], vocabulary->constants.items[k]);
    for (size_t i = 0; i < vocabulary->atoms.count; i++) {
        note(guesser, &list, vocabulary->atoms.items[i]);
        note(guesser, &list, formula_not(arena, vocabulary->atoms.items[i]));
    }
    return list;
}

/* For each variable that `old` reads, how it stands to its start value. */
static AstList frames(Guesser *guesser) {
    Task *task = guesser->task;
    Arena *arena = guesser->arena;
    const Lowering *lowering = task->triple->lowering;
    AstList list = {0};
    for (size_t i = 0; i < lowering->old_cells.count && i < MOST_GOALS; i++) {
        Cell cell = lowering->terms->cells.items[lowering->old_cells.items[i]].original;
        const Ast *now = formula_cell(arena, task->layout, cell);
        const Ast *old = formula_unary(arena, AST_OLD, now);
        vec_push(arena, &list, formula_binary(arena, AST_EQ, now, old));
        if (now->sort == TYPE_INT)
            note_comparisons(guesser, &list, now, old);
    }
    return list;
}

void guess_invariants(Task *task) {
    Guesser guesser = {.task = task, .arena = task->arena};
    for (size_t i = 0; i < task->layout->slots.count && guesser.numbers.count < MOST_COMPARED;
         i++) {
        const Symbol *variable = task->layout->slots.items[i].variable;
        if (!variable->type.length &&
            (variable->type.kind == TYPE_INT || variable->type.kind == TYPE_RANGE))
            vec_push(task->arena, &guesser.numbers, formula_name(task->arena, variable));
    }
    for (size_t i = 0; i < task->cuts.count; i++) {
        offer(&guesser, &task->cuts.items[i], task->hints);
        offer(&guesser, &task->cuts.items[i], task->cuts.items[i].sketch->written);
    }
    AstList goals = {0};
    note(&guesser, &goals, task->item.post);
    backwards(&guesser, task->item.body, goals);
    note(&guesser, &guesser.facts, task->item.pre);
    gather_facts(&guesser, task->item.body);
    AstList unchanged = frames(&guesser), compared = comparisons(&guesser);
    for (size_t i = 0; i < task->cuts.count; i++) {
        offer(&guesser, &task->cuts.items[i], guesser.facts);
        offer(&guesser, &task->cuts.items[i], unchanged);
    }
    AstList *equations = guess_by_sampling(task);
    for (size_t i = 0; i < task->cuts.count; i++) {
        offer(&guesser, &task->cuts.items[i], equations[i]);
        offer(&guesser, &task->cuts.items[i], compared);
        guess_add(task, &task->cuts.items[i], formula_truth(task->arena, false));
    }
}
