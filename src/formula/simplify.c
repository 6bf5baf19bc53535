#include "formula/simplify.h"

#include "formula/algebra/facts.h"
#include "formula/algebra/recast.h"

enum {
    QUICK_STEPS = 1000000,
    THOROUGH_STEPS = 1000000,
    MOST_LITERALS_THOROUGH = 48,
    MOST_ROUNDS = 6,
    MOST_LITERALS_REGROUPED = 8,
    LONGEST_RECAST = 400,
};

typedef struct Attempt {
    Domain *domain;
    const Ast *best;
    size_t length; /* of `best` */
    bool by_cases;
    Facts facts;
    Prop prop;
} Attempt;

static void reduce_and_spell(Attempt *attempt) {
    Logic *logic = attempt->facts.logic;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        Prop before = attempt->prop;
        attempt->prop = facts_reduce(&attempt->facts, before);
        if (attempt->prop == before)
            break;
    }
    const Ast *spelt = logic_spell(logic, attempt->prop);
    size_t length = spelt ? formula_length(logic->arena, spelt) : SIZE_MAX;
    if (length < attempt->length) {
        attempt->best = spelt;
        attempt->length = length;
    }
}

static void try_quickly(void *data) {
    Attempt *attempt = data;
    attempt->facts = (Facts){.logic = logic_new(attempt->domain, attempt->by_cases)};
    attempt->prop = logic_read(attempt->facts.logic, attempt->best, true);
    reduce_and_spell(attempt);
}

static void try_thoroughly(void *data) {
    Attempt *attempt = data;
    attempt->facts.thorough = true;
    reduce_and_spell(attempt);
}

/* Whether the work ended. Limits other than that on steps are the caller's, and are passed on. */
static bool within_steps(Arena *arena, uint64_t steps, Work *work, void *data) {
    Budget *budget = arena_budget(arena);
    Stop stop = budget_try(budget, (Limits){.steps = steps}, work, data);
    if (stop != STOP_NONE && stop != STOP_EFFORT && stop != STOP_INTEGER)
        budget_stop(budget, stop);
    budget_check(budget);
    return stop == STOP_NONE;
}

static bool has_cases(const Ast *node, const void *data) {
    (void)data;
    return node->kind == AST_IF || node->kind == AST_IFF || node->kind == AST_XOR ||
           (formula_is_comparison(node) && node->operands[0]->sort == TYPE_BOOL);
}

const Ast *logic_simplify(Domain *domain, const Ast *assertion) {
    Arena *arena = domain->arena;
    Attempt attempt = {domain, assertion, .length = formula_length(arena, assertion)};
    attempt.length += assertion->kind == AST_NAME; /* a constant gives way to its value */
    for (int pass = 0; pass < 2; pass++) {
        attempt.by_cases = pass == 0;
        if (pass && !formula_any(arena, attempt.best, false, has_cases, NULL))
            break;
        if (!within_steps(arena, QUICK_STEPS, try_quickly, &attempt))
            continue;
        uint32_t literals = logic_node(attempt.facts.logic, attempt.prop)->literals;
        if (literals > 1 && literals <= MOST_LITERALS_THOROUGH)
            within_steps(arena, THOROUGH_STEPS, try_thoroughly, &attempt);
    }
    return attempt.best;
}

/* Moves what the simplifier made out of its scratch arena; the input's nodes stay shared. */
typedef struct Move {
    Arena *to, *scratch;
    Map moved;
} Move;

static bool keep_in_place(const Ast *node, const void *data) {
    Move *move = *(Move *const *)data;
    formula_note(move->scratch, &move->moved, node, node);
    return false;
}

static const Ast *move_out(Move *move, const Ast *ast) {
    budget_spend(arena_budget(move->to), 4);
    const Ast *known = formula_recall(&move->moved, ast);
    if (known)
        return known;
    Ast *copy = arena_copy(move->to, ast, 1, sizeof *ast);
    const Ast **operands = NEW_ARRAY(move->to, const Ast *, ast->count);
    for (size_t i = 0; i < ast->count; i++)
        operands[i] = move_out(move, ast->operands[i]);
    copy->operands = operands;
    copy->value = int_copy(move->to, ast->value);
    return formula_note(move->scratch, &move->moved, ast, copy);
}

static bool add_literals(Domain *domain, const Ast *ast, AstList *literals) {
    if (ast->kind != AST_AND && ast->kind != AST_OR) {
        vec_push(domain->arena, literals, ast);
        return literals->count <= MOST_LITERALS_REGROUPED &&
               formula_is(domain_defined(domain, ast), true);
    }
    for (size_t i = 0; i < ast->count; i++) {
        if (!add_literals(domain, ast->operands[i], literals))
            return false;
    }
    return true;
}

/* Whether `part` may stand in a junction that is equivalent to `whole`. */
static bool may_join(Arena *arena, AstKind kind, const Ast *whole, const Ast *part) {
    return kind == AST_AND ? formula_entails(arena, whole, part)
                           : formula_entails(arena, part, whole);
}

/* Cases are often one junction of some of their literals: (x > m and x <= 9) or (x <= m and m <= 9)
 * is x <= 9 and m <= 9. */
static const Ast *regrouped(Domain *domain, const Ast *ast) {
    Arena *arena = domain->arena;
    AstList literals = {0};
    if (!add_literals(domain, ast, &literals) || literals.count <= ast->count || literals.count < 3)
        return ast;
    for (int all = 1; all >= 0; all--) {
        AstKind kind = all ? AST_AND : AST_OR;
        AstList parts = {0};
        for (size_t i = 0; i < literals.count; i++) {
            if (may_join(arena, kind, ast, literals.items[i]))
                vec_push(arena, &parts, literals.items[i]);
        }
        const Ast *junction = formula_join(arena, kind, parts.items, parts.count);
        if (may_join(arena, kind, junction, ast))
            return logic_simplify(domain, junction);
    }
    return ast;
}

typedef struct Variants {
    Domain *domain;
    const Ast *best;
} Variants;

static void consider_variant(Variants *job, const Ast *variant) {
    Arena *arena = job->domain->arena;
    if (variant == job->best)
        return;
    variant = logic_simplify(job->domain, variant);
    if (formula_length(arena, variant) < formula_length(arena, job->best))
        job->best = variant;
}

static void try_variants(void *data) {
    Variants *job = data;
    Arena *arena = job->domain->arena;
    consider_variant(job, recast_solved(arena, job->best));
    consider_variant(job, recast_by_cases(arena, job->best));
    consider_variant(job, regrouped(job->domain, job->best));
}

const Ast *formula_simplify(Arena *arena, const Ast *assertion) {
    if (!assertion)
        return formula_truth(arena, true);
    Domain domain = {.arena = arena_child(arena), .opaque = true};
    Variants variants = {&domain, logic_simplify(&domain, assertion)};
    if (formula_length(domain.arena, variants.best) <= LONGEST_RECAST)
        within_steps(arena, 2 * THOROUGH_STEPS, try_variants, &variants);
    const Ast *result = variants.best;
    if (result != assertion) {
        Move move = {.to = arena, .scratch = domain.arena}, *handle = &move;
        formula_any(domain.arena, assertion, false, keep_in_place, &handle);
        result = move_out(&move, result);
    }
    arena_free(domain.arena);
    return result;
}

typedef struct Entailment {
    Domain domain;
    const Ast *premise, *conclusion;
    bool proved;
} Entailment;

static Prop read_by_cases(Logic *logic, const Ast *ast) {
    return logic_read(logic, recast_by_cases(logic->arena, ast), true);
}

static void prove(void *data) {
    Entailment *entailment = data;
    Logic *logic = logic_new(&entailment->domain, true);
    Facts facts = {.logic = logic};
    Prop given = entailment->premise ? read_by_cases(logic, entailment->premise) : PROP_TRUE;
    Prop missed = logic_not(logic, read_by_cases(logic, entailment->conclusion));
    Prop both = facts_reduce(&facts, logic_pair(logic, PROP_AND, given, missed));
    entailment->proved = facts_refute(&facts, both);
}

bool formula_entails(Arena *arena, const Ast *premise, const Ast *conclusion) {
    if (!conclusion)
        return true;
    Entailment entailment = {
        {.arena = arena_child(arena), .opaque = true}, premise, conclusion, false};
    within_steps(arena, THOROUGH_STEPS, prove, &entailment);
    arena_free(entailment.domain.arena);
    return entailment.proved;
}
