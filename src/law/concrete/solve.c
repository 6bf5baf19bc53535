/* Chooses a method for each formula of a concrete law. */
#include "base/worker.h"
#include "engine/replay.h"
#include "hoare/solver.h"
#include "law/attempt.h"
#include "law/concrete/parts.h"

#include <string.h>

enum {
    FEW_STATES = 256, /* listing them is quicker than starting a worker */
    MOST_STATES_LISTED = 1 << 20,
    LISTING_STEPS = 20 * STEPS_PER_MILLISECOND,
};

static const double FAULT_SHARE = 0.1;

typedef struct Check {
    Concrete *concrete;
    const LawFormula *formula;
    Status status;
    StateBreach breach;
    const char *method;
} Check;

static void check_by_listing(Arena *scratch, void *data) {
    Check *check = data;
    bool holds =
        concrete_holds_by_listing(check->concrete, scratch, check->formula, &check->breach);
    check->status = holds ? STATUS_HOLDS : STATUS_FAILS;
    check->method = "explicit";
}

static void sets_task(void *data, Text *reply) {
    Check *check = data;
    bool holds = concrete_holds_by_sets(check->concrete, check->formula, &check->breach);
    pack_unsigned(reply, holds);
    concrete_pack_breach(reply, check->concrete, &check->breach);
}

static Stop check_by_sets(Check *check, Limits limits) {
    Text reply;
    Stop stop = worker_call(check->concrete->context->arena, limits, sets_task, check, &reply);
    if (stop != STOP_NONE)
        return stop;
    Unpacker from = unpacker_of(&reply);
    bool holds = unpack_unsigned(&from);
    if (!concrete_unpack_breach(check->concrete, &from, &check->breach))
        return STOP_INTERNAL;
    check->status = holds ? STATUS_HOLDS : STATUS_FAILS;
    check->method = "bdd";
    return STOP_NONE;
}

/* Which state of a run that breaks the query shows the breach. */
typedef enum Shown { SHOWN_BOTH, SHOWN_START, SHOWN_END } Shown;

/* Reads the formula as p:a <= q, where it has such a shape. */
static bool as_image(Concrete *concrete, const LawFormula *formula, Query *query, Shown *shown) {
    static const LawTerm zero = {.kind = LAW_ZERO, .is_test = true};
    static const LawTerm one = {.kind = LAW_ONE, .is_test = true};
    const LawTerm *const *x = formula->terms;
    const LawTerm *pre = x[0], *program = x[1], *post = x[2];
    *shown = SHOWN_BOTH;
    if (formula->kind <= FORMULA_EQUAL && x[1]->kind == LAW_ZERO) {
        pre = &one, program = x[0], post = &zero;
    } else if (formula->kind == FORMULA_BELOW && x[0]->kind == LAW_IMAGE) {
        pre = x[0]->operands[0], program = x[0]->operands[1], post = x[1];
        *shown = SHOWN_END;
    } else if (formula->kind == FORMULA_BELOW && x[1]->kind == LAW_WLP) {
        program = x[1]->operands[0], post = x[1]->operands[1];
        *shown = SHOWN_START;
    } else if (formula->kind == FORMULA_BELOW) {
        program = &one, post = x[1];
    } else if (formula->kind != FORMULA_TRIPLE) {
        return false;
    }
    *query = (Query){concrete->terms, QUERY_IMAGE, concrete_test(concrete, pre),
                     concrete_term(concrete, program), concrete_test(concrete, post)};
    return query->pre != NOT_PLAIN && query->program != NOT_PLAIN && query->post != NOT_PLAIN;
}

static Limits share_of(const Concrete *concrete, double share) {
    return solver_share(&(Solver){.context = concrete->context}, share);
}

static Stop check_image(Check *check, const Query *query, Shown shown) {
    const Context *context = check->concrete->context;
    Answer answer = engine_solve(context->arena, query, &context->engine, (Limits){0});
    check->status = answer.status;
    check->method = answer.strategy;
    if (answer.status != STATUS_FAILS)
        return answer.status == STATUS_HOLDS ? STOP_NONE : answer.stop;
    Run run = replay_run(context->arena, query, &answer.witness, 1);
    check->breach.kind = check->formula->kind == FORMULA_TRIPLE ? BREACH_TRIPLE : BREACH_ONLY_LEFT;
    vec_push(context->arena, &check->breach.states, shown == SHOWN_END ? run.end : run.start);
    vec_push(context->arena, &check->breach.states, shown == SHOWN_START ? run.start : run.end);
    return STOP_NONE;
}

/* If t* has no infinite run, t is Noetherian. The converse fails where t has loops of its own. */
static void check_termination(Check *check) {
    Concrete *concrete = check->concrete;
    bool reversed;
    Term step = concrete_term(concrete, concrete_step(check->formula->terms[0], &reversed));
    if (step == NOT_PLAIN)
        return;
    Query query = {concrete->terms, QUERY_NOETHERIAN, EXPR_TRUE,
                   term_star(concrete->terms, step, SITE_NONE), EXPR_TRUE};
    Answer answer = engine_solve(concrete->context->arena, &query, &concrete->context->engine,
                                 share_of(concrete, 0.5));
    check->status = answer.status == STATUS_HOLDS ? STATUS_HOLDS : STATUS_UNKNOWN;
    check->method = answer.strategy;
}

static bool engine_is(const Concrete *concrete, const char *name) {
    const char *chosen = concrete->context->engine.engine;
    return chosen && strncmp(chosen, name, strlen(name)) == 0;
}

static Stop check_at_scale(Check *check, bool can_list) {
    Query query;
    Shown shown;
    if (as_image(check->concrete, check->formula, &query, &shown))
        return check_image(check, &query, shown);
    if (check->formula->kind == FORMULA_NOETHERIAN || check->formula->kind == FORMULA_WELLFOUNDED)
        check_termination(check);
    if (check->status != STATUS_UNKNOWN)
        return STOP_NONE;
    return check_by_sets(check, share_of(check->concrete, can_list ? 0.3 : 1));
}

static Check check_formula(Concrete *concrete, const LawFormula *formula) {
    Arena *arena = concrete->context->arena;
    Check check = {.concrete = concrete, .formula = formula};
    size_t states = concrete_count(concrete, MOST_STATES_LISTED);
    bool can_list = states != SIZE_MAX && !engine_is(concrete, "bdd");
    if (can_list && states <= FEW_STATES)
        law_attempt(arena, LISTING_STEPS, check_by_listing, &check);
    Stop stop = STOP_NONE;
    if (check.status == STATUS_UNKNOWN && !(can_list && engine_is(concrete, "explicit")))
        stop = check_at_scale(&check, can_list);
    if (check.status == STATUS_UNKNOWN && can_list)
        law_attempt(arena, STEPS_UNLIMITED, check_by_listing, &check);
    if (check.status == STATUS_UNKNOWN)
        budget_stop(arena_budget(arena), stop == STOP_NONE ? STOP_EFFORT : stop);
    return check;
}

void concrete_solve(Concrete *concrete, Finding *finding) {
    const Item *law = concrete->law;
    Check conclusion = check_formula(concrete, &law->conclusion);
    finding->method = conclusion.method;
    finding->verdict = KAD_VERDICT_PROVED;
    if (conclusion.status == STATUS_HOLDS)
        return;
    for (size_t i = 0; i < law->hypotheses.count; i++) {
        if (check_formula(concrete, &law->hypotheses.items[i]).status == STATUS_FAILS) {
            finding->method = "a false hypothesis";
            return;
        }
    }
    finding->verdict = KAD_VERDICT_REFUTED;
    concrete_pack_breach(&finding->evidence, concrete, &conclusion.breach);
}

bool concrete_warn_of_faults(Concrete *concrete) {
    const Context *context = concrete->context;
    Solver solver = {context, concrete->law->name_span, false};
    for (size_t atom = 0; atom < concrete->atoms->first.count; atom++) {
        const LawTerm *name = concrete->atoms->first.items[atom];
        Term program = concrete->meanings[atom];
        if (name->is_test || !(term_node(concrete->terms, program)->has & TERM_HAS_CHECK))
            continue;
        Query query = {concrete->terms, QUERY_IMAGE, EXPR_TRUE, program, EXPR_TRUE};
        const char *text = arena_printf(context->arena, "%s never faults", name->symbol->name);
        if (solver_ask(&solver, query, text, solver_share(&solver, FAULT_SHARE)).status ==
            STATUS_FAILS)
            diagnostic_warning(
                context->diagnostics, context->module->source, name->span, "faults-dropped",
                "'%s' can fault; in a law it stands for its other runs only", name->symbol->name);
    }
    return solver.solved;
}
