/* Statements that no run reaches. */
#include "hoare/warnings.h"

enum {
    LARGEST_PROGRAM = 500, /* in nodes of its term; the cost grows with its square */
    STEPS_IN_ALL = 2000000,
    STEPS_FOR_ONE = 1000000,
    STEPS_AT_RANDOM = 20000,
};

typedef struct Probing {
    Solver *solver;
    const ItemResult *result;
    Triple triple; /* with a probe before each statement */
    const Stmt *wanted;
    uint64_t last_step;
} Probing;

static Term keep_probe(Terms *terms, Term check, void *data) {
    const Probing *probing = data;
    const TermNode *node = term_node(terms, check);
    const SiteInfo *site = lower_site(probing->triple.lowering, node->site);
    if (role_is_fault(site->role))
        return term_test(terms, node->test, SITE_NONE);
    bool wanted = site->role == ROLE_PROBE && site->stmt == probing->wanted;
    return wanted ? term_check(terms, EXPR_FALSE, node->site) : TERM_ONE;
}

static bool is_unreached(Probing *probing, const Stmt *stmt) {
    const Context *context = probing->solver->context;
    Triple *triple = &probing->triple;
    if (arena_budget(context->arena)->steps >= probing->last_step)
        return false;
    if (!triple->lowering) {
        *triple = *triple_lower(context->arena, &(Item){.pre = probing->result->item->pre},
                                probing->result->triple->layout, false);
        triple->lowering->probing = true;
        triple->body = lower_block(triple->lowering, probing->result->item->body, NULL);
    }
    probing->wanted = stmt;
    Term program = term_replace_checks(triple->terms, triple->body, keep_probe, probing);
    Query query = triple_from_start(triple, program, EXPR_TRUE);
    /* Among many choices, a random run gets there long before a search does. */
    if (term_node(query.terms, program)->has & TERM_HAS_CHOICE &&
        engine_solve(context->arena, &query, &(EngineOptions){.engine = "explicit/walk"},
                     (Limits){.steps = STEPS_AT_RANDOM})
                .status == STATUS_FAILS)
        return false;
    return solver_glance(probing->solver, query, "no run reaches a statement", STEPS_FOR_ONE)
               .status == STATUS_HOLDS;
}

/* These stand where their author expects no run, or do nothing. */
static bool is_harmless(const Stmt *stmt) {
    bool denies = stmt->condition && stmt->condition->kind == AST_BOOLEAN;
    return stmt->kind == STMT_SKIP || stmt->kind == STMT_ABORT || stmt->kind == STMT_ASSERTION ||
           denies;
}

/* Whether every run that gets to a statement of a right program also gets past it. */
static bool lets_through(const Probing *probing, const Stmt *stmt) {
    return stmt->kind == STMT_SKIP || stmt->kind == STMT_ASSERTION || stmt->kind == STMT_ASSERT ||
           stmt->kind == STMT_HAVOC ||
           (stmt->kind == STMT_ASSIGN && !probing->result->triple->layout->has_int);
}

/* `doubtful` says that it is not known whether a run gets to the block's start. */
static void probe_block(Probing *probing, Block block, bool doubtful) {
    const Context *context = probing->solver->context;
    for (size_t i = 0; i < block.count; i++) {
        const Stmt *stmt = block.items[i];
        if (doubtful && !is_harmless(stmt) && is_unreached(probing, stmt)) {
            diagnostic_warning(context->diagnostics, context->module->source,
                               stmt->branches.count ? stmt->branches.items[0].span : stmt->span,
                               "unreachable", "no run from the precondition gets here%s",
                               probing->triple.layout->has_int ? " inside the window of `int`"
                                                               : "");
            return;
        }
        for (size_t k = 0; k < stmt->branches.count; k++)
            probe_block(probing, stmt->branches.items[k].body, stmt->branches.items[k].guard);
        probe_block(probing, stmt->otherwise, true);
        doubtful = (doubtful && is_harmless(stmt)) || !lets_through(probing, stmt);
    }
}

void warn_unreachable(Solver *solver, ItemResult *result) {
    const Triple *triple = result->triple;
    if (result->truth != STATUS_HOLDS || result->vacuous ||
        term_node(triple->terms, triple->body)->size > LARGEST_PROGRAM)
        return;
    Probing probing = {solver, result,
                       .last_step = arena_budget(solver->context->arena)->steps + STEPS_IN_ALL};
    probe_block(&probing, result->item->body, false);
}
