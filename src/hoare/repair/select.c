/* Chooses among the conjuncts: first all that can be proved, then as few as will do. */
#include "hoare/diagnose.h"
#include "hoare/repair/draft.h"

enum { MOST_EXCHANGES = 24 }; /* single candidates tried in place of several, at one point */

static bool is_proof(Draft *draft) {
    size_t next = 0;
    return !draft_breach(draft, &next, &(Breach){0});
}

static bool is_false(Draft *draft, const Point *point, const Conjunct *conjunct) {
    const Ast *ast = conjunct->ast;
    Query query = diagnose_truth_query(draft->triple, point->stmt, (AstList){&ast, 1, 1});
    return draft_ask(draft, &query).status == STATUS_FAILS;
}

/* Drops the conjuncts that a run has broken. False if one is the author's and has to stay. */
static bool drop_broken(Draft *draft, const Breach *breach, bool may_weaken) {
    Point *point = draft_point(draft, breach->to);
    for (size_t i = 0; i < point->conjuncts.count; i++) {
        Conjunct *conjunct = &point->conjuncts.items[i];
        if (!conjunct->on || draft_holds(draft, breach->to, conjunct->ast, breach->end))
            continue;
        if (conjunct->author && !may_weaken && !is_false(draft, point, conjunct))
            return false;
        conjunct->alive = conjunct->on = false;
    }
    return true;
}

/* Tries other measures until the loop's obligations, from number `next` on, hold. */
static bool exchange_measure(Draft *draft, Measure *measure, size_t next) {
    AstList candidates = measure_candidates(draft, measure->loop);
    for (size_t i = 0; i < candidates.count; i++) {
        Breach breach;
        size_t at = draft->stretches.count;
        measure->ast = candidates.items[i];
        if (!draft_breach(draft, &at, &breach) || (at > next && breach.measure != measure))
            return true;
    }
    return false;
}

/* Leaves alive the greatest set of conjuncts that the obligations keep. Whether that is a proof. */
static bool find_strongest(Draft *draft, bool may_weaken) {
    for (size_t i = 0; i < draft->points.count; i++)
        for (size_t k = 0; k < draft->points.items[i].conjuncts.count; k++)
            draft->points.items[i].conjuncts.items[k].alive = true;
    for (size_t i = 0; i < draft->measures.count; i++)
        draft->measures.items[i].ast = draft->measures.items[i].loop->decreases;
    draft_switch_on(draft, true);
    Breach breach;
    for (bool dropped = true; dropped;) {
        dropped = false;
        size_t next = 0;
        while (draft_breach(draft, &next, &breach) && !breach.measure) {
            if (!breach.to || !drop_broken(draft, &breach, may_weaken))
                return false;
            dropped = true;
        }
    }
    for (size_t next = draft->stretches.count; draft_breach(draft, &next, &breach);)
        if (!exchange_measure(draft, breach.measure, next))
            return false;
    return true;
}

/* The strongest proof has no breach, so one of its conjuncts rules out the start of this one. */
static void rule_out(Draft *draft, const Breach *breach) {
    Point *point = breach->from ? draft_point(draft, breach->from) : NULL;
    for (size_t i = 0; point && i < point->conjuncts.count; i++) {
        Conjunct *conjunct = &point->conjuncts.items[i];
        if (conjunct->alive && !conjunct->on &&
            !draft_holds(draft, breach->from, conjunct->ast, breach->start)) {
            conjunct->on = true;
            return;
        }
    }
    budget_stop(arena_budget(draft->arena), STOP_INTERNAL);
}

static void switch_on_needed(Draft *draft) {
    draft_switch_on(draft, false);
    for (bool added = true; added;) {
        Breach breach;
        added = false;
        for (size_t next = 0; draft_breach(draft, &next, &breach); added = true)
            rule_out(draft, &breach);
    }
}

/* Switches off the candidates that the proof can spare, the longest first. */
static bool prune(Draft *draft, Point *point) {
    bool pruned = false;
    for (size_t i = point->conjuncts.count; i--;) {
        Conjunct *conjunct = &point->conjuncts.items[i];
        if (conjunct->author || !conjunct->on)
            continue;
        conjunct->on = false;
        conjunct->on = !is_proof(draft);
        pruned |= !conjunct->on;
    }
    return pruned;
}

/* Puts one candidate in the place of several, where that is shorter. */
static void exchange_conjuncts(Draft *draft, Point *point) {
    VEC(Conjunct *) chosen = {0};
    size_t length = 0, tried = 0;
    for (size_t i = 0; i < point->conjuncts.count; i++)
        if (point->conjuncts.items[i].on && !point->conjuncts.items[i].author) {
            vec_push(draft->arena, &chosen, &point->conjuncts.items[i]);
            length += vec_last(&chosen)->length + 1;
        }
    if (chosen.count < 2)
        return;
    for (size_t i = 0; i < chosen.count; i++)
        chosen.items[i]->on = false;
    for (size_t i = 0; i < point->conjuncts.count && tried < MOST_EXCHANGES; i++) {
        Conjunct *other = &point->conjuncts.items[i];
        if (other->author || !other->alive || other->length + 1 >= length)
            continue;
        tried++;
        other->on = true;
        if (is_proof(draft))
            return;
        other->on = false;
    }
    for (size_t i = 0; i < chosen.count; i++)
        chosen.items[i]->on = true;
}

typedef struct Subject {
    Arena *arena;
    const Ast *ast;
} Subject;

static bool is_variable_of(const Ast *node, const void *data) {
    const Subject *other = data;
    return node->symbol && node->symbol->kind == SYMBOL_VAR &&
           formula_mentions(other->arena, other->ast, node->symbol);
}

/* A false assertion that the proof does not need still said something: offer a truth about the same
 * variables in its place, an equation before all, rather than `true`. */
static void keep_the_subject(Draft *draft, Point *point) {
    for (size_t i = 0; i < point->conjuncts.count; i++)
        if (point->conjuncts.items[i].on)
            return;
    if (!point->conjuncts.count || !point->conjuncts.items[0].author)
        return;
    Subject subject = {draft->arena, point->conjuncts.items[0].ast};
    for (int equations = 1; equations >= 0; equations--)
        for (size_t i = 0; i < point->conjuncts.count; i++) {
            Conjunct *other = &point->conjuncts.items[i];
            other->on = other->alive && (other->ast->kind == AST_EQ) == equations &&
                        formula_any(draft->arena, other->ast, true, is_variable_of, &subject);
            if (other->on && is_proof(draft))
                return;
            other->on = false;
        }
}

bool draft_select(Draft *draft, bool may_weaken) {
    if (!find_strongest(draft, may_weaken))
        return false;
    switch_on_needed(draft);
    for (bool pruned = true; pruned;) {
        pruned = false;
        for (size_t i = 0; i < draft->points.count; i++)
            pruned |= prune(draft, &draft->points.items[i]);
    }
    for (size_t i = 0; i < draft->points.count; i++) {
        exchange_conjuncts(draft, &draft->points.items[i]);
        keep_the_subject(draft, &draft->points.items[i]);
    }
    return true;
}
