#include "engine/bdd/star.h"

#include "engine/bdd/cases.h"
#include "engine/bdd/image.h"
#include "engine/bdd/saturation.h"

enum {
    SATURATION_SHARE = 16, /* its effort over that of stepping */
    SQUARING_ODDS = 8,
    TAME_GROWTH = 4,
    TAME_POWERS = 2,
    MOST_BRANCHES = 1 << 16,
};

typedef struct Fixpoint {
    Space *space;
    Search search;
    bool greatest;
    DdSlot set, frontier, alarm;
    bool watching[2]; /* the watched term's faults are part of `alarm` */
    uint64_t rounds;
    bool done, alarmed;
    TermList branches;
    Saturation *saturation;
} Fixpoint;

static bool is_choice(const Terms *terms, Term term) {
    const TermNode *node = term_node(terms, term);
    budget_spend(terms->budget, 1);
    if (node->op != TERM_PRODUCT && node->op != TERM_GUARDED_SUM)
        return node->op == TERM_SUM;
    for (size_t i = 0; node->has & TERM_HAS_CHOICE && i < node->count; i++)
        if (is_choice(terms, node->parts[i]))
            return true;
    return false;
}

/* Adds the summands of `before term after`, by distributing over the first choice of a product. */
static void add_branches(Space *space, TermList *branches, Term before, Term term, Term after) {
    Terms *terms = space->terms;
    const TermNode *node = term_node(terms, term);
    if (branches->count >= MOST_BRANCHES || !is_choice(terms, term)) {
        Term branch = term_product(terms, (Term[]){before, term, after}, 3);
        vec_push(space->arena, branches, branch);
    } else if (node->op == TERM_PRODUCT) {
        size_t i = 0;
        while (!is_choice(terms, node->parts[i]))
            i++;
        Term rest = term_product(terms, node->parts + i + 1, node->count - i - 1);
        add_branches(space, branches, term_then(terms, before, term_product(terms, node->parts, i)),
                     node->parts[i], term_then(terms, rest, after));
    } else {
        for (size_t i = 0; i < node->count; i++) {
            Expr guard = node->op == TERM_SUM ? EXPR_TRUE
                         : i                  ? expr_not(terms, node->test)
                                              : node->test;
            add_branches(space, branches,
                         term_then(terms, before, term_test(terms, guard, SITE_NONE)),
                         node->parts[i], after);
        }
    }
}

static TermList branches_of(Space *space, Term round) {
    TermFacts *facts = facts_of_term(space, round);
    if (!facts->has_branches) {
        facts->branches.count = 0;
        add_branches(space, &facts->branches, TERM_ONE, round, TERM_ONE);
        facts->has_branches = true;
    }
    return facts->branches;
}

static Dd step(const Fixpoint *fixpoint, Dd set, Term term) {
    if (fixpoint->search.direction == FORWARD)
        return image_of(fixpoint->space, set, term, TROUBLE_NONE);
    return image_before(fixpoint->space, fixpoint->search.within, term, set, TROUBLE_NONE);
}

/* Only new states are expanded: p:a* = p + ((p:a) p'):a*, (63) and (64). Over a choice, each branch
 * also takes up what those before it have found, which (8) allows. */
static void grow(Fixpoint *fixpoint) {
    DdSlot found = dd_slot(DD_FALSE), source = dd_slot(fixpoint->frontier.value);
    for (size_t i = 0, mark = dd_mark(); i < fixpoint->branches.count; i++) {
        Dd image = step(fixpoint, source.value, fixpoint->branches.items[i]);
        Dd fresh = dd_minus(image, fixpoint->set.value);
        dd_store(&fixpoint->set, dd_or(fixpoint->set.value, fresh));
        dd_store(&found, dd_or(found.value, fresh));
        if (i + 1 < fixpoint->branches.count)
            dd_store(&source, dd_or(source.value, fresh));
        dd_release(mark);
    }
    dd_store(&fixpoint->frontier, found.value);
    fixpoint->done = found.value == DD_FALSE || dd_meets(found.value, fixpoint->alarm.value);
}

static void shrink(Fixpoint *fixpoint) {
    Dd set = fixpoint->set.value;
    Dd kept = dd_and(set, step(fixpoint, set, fixpoint->search.round));
    fixpoint->done = kept == set || kept == DD_FALSE;
    dd_store(&fixpoint->set, kept);
}

/* Takes whole rounds for about `steps`, and returns what they took. */
static uint64_t take_rounds(Fixpoint *fixpoint, uint64_t steps) {
    const Budget *budget = fixpoint->space->budget;
    uint64_t start = budget->steps;
    for (size_t mark = dd_mark(); !fixpoint->done && budget->steps - start < steps;) {
        (fixpoint->greatest ? shrink : grow)(fixpoint);
        fixpoint->rounds++;
        dd_release(mark);
    }
    return budget->steps - start;
}

/* After k turns the set holds all that fewer than 2^k rounds reach, by (4) and (5). If the next 2^k
 * rounds add nothing, no later ones do. */
static void work_on_squaring(void *data) {
    Fixpoint *fixpoint = data;
    const Search *search = &fixpoint->search;
    DdSlot set = dd_slot(fixpoint->set.value);
    for (size_t doublings = 0, mark = dd_mark();; doublings++) {
        Relation *power = relation_power(fixpoint->space, search->round, doublings);
        Dd image = relation_apply(power, set.value, search->direction);
        Dd next = fixpoint->greatest ? dd_and(set.value, image)
                                     : dd_or(set.value, dd_and(image, search->within));
        bool stable = next == set.value;
        dd_store(&set, next);
        dd_release(mark);
        if (stable || dd_meets(set.value, fixpoint->alarm.value))
            break;
    }
    facts_of_term(fixpoint->space, search->round)->squares_well = true;
    dd_store(&fixpoint->set, set.value);
    fixpoint->done = true;
}

static void work_on_saturation(void *data) {
    Fixpoint *fixpoint = data;
    Dd closed = saturation_close(fixpoint->saturation);
    dd_store(&fixpoint->set, dd_and(closed, fixpoint->search.within));
    fixpoint->done = true;
}

typedef struct Watch {
    Fixpoint *fixpoint;
    Term term;
} Watch;

static void work_on_alarm(void *data) {
    const Watch *watch = data;
    DdSlot *alarm = &watch->fixpoint->alarm;
    dd_store(alarm, dd_or(alarm->value, relation_faulting(watch->fixpoint->space, watch->term)));
}

static void attempt(Fixpoint *fixpoint, uint64_t steps, Work *work) {
    if (!fixpoint->done)
        space_attempt(fixpoint->space, steps, work, fixpoint);
}

static void watch(Fixpoint *fixpoint, uint64_t steps) {
    for (size_t i = 0; i < COUNT_OF(fixpoint->watching) && !fixpoint->done; i++) {
        Watch request = {fixpoint, fixpoint->search.watched[i]};
        if (fixpoint->watching[i] ||
            !space_attempt(fixpoint->space, steps, work_on_alarm, &request))
            continue;
        fixpoint->watching[i] = true;
        fixpoint->done = dd_meets(fixpoint->set.value, fixpoint->alarm.value);
    }
}

/* The squares of a counting loop stay near the size of its round; most others soon explode. */
static uint64_t squaring_share(const TermFacts *round, uint64_t stepping) {
    if (!round->powers.count)
        return round->relation ? stepping : stepping / SQUARING_ODDS;
    if (vec_last(&round->powers)->size > TAME_GROWTH * round->relation->size)
        return stepping / SQUARING_ODDS;
    return round->powers.count > TAME_POWERS ? stepping * SQUARING_ODDS : stepping;
}

static Dd solve(Fixpoint *fixpoint, Dd start) {
    Space *space = fixpoint->space;
    size_t mark = dd_mark();
    fixpoint->set = dd_slot(start);
    fixpoint->frontier = dd_slot(start);
    fixpoint->alarm = dd_slot(fixpoint->search.alarm);
    fixpoint->done = start == DD_FALSE || dd_meets(start, fixpoint->alarm.value);
    const TermFacts *facts = facts_of_term(space, fixpoint->search.round);
    /* A single round over a long choice costs more than saturation often needs in all. */
    uint64_t steps = space->thresholds->first_turn_steps * (1 + fixpoint->branches.count / 4);
    for (size_t turn = dd_mark(); !fixpoint->done; steps *= 2) {
        if (fixpoint->saturation)
            attempt(fixpoint, SATURATION_SHARE * steps, work_on_saturation);
        uint64_t taken = take_rounds(fixpoint, steps);
        watch(fixpoint, taken / 2);
        if (fixpoint->rounds >= space->thresholds->rounds_before_squaring || facts->squares_well)
            attempt(fixpoint, squaring_share(facts, taken), work_on_squaring);
        if (taken > 2 * steps)
            steps = taken / 2;
        dd_release(turn);
    }
    fixpoint->alarmed = dd_meets(fixpoint->set.value, fixpoint->alarm.value);
    return dd_leave(mark, fixpoint->set.value);
}

static Dd reach(Fixpoint *fixpoint, Dd from) {
    if (fixpoint->branches.count < 2)
        return solve(fixpoint, from);
    Arena *scratch = arena_child(fixpoint->space->scratch);
    fixpoint->saturation = saturation_new(scratch, fixpoint->space, from, fixpoint->branches,
                                          fixpoint->search.direction);
    Dd reached = solve(fixpoint, from);
    arena_free(scratch);
    return reached;
}

/* Closes the set under the cases that it has needed so far, until it needs no more. */
static Dd reach_by_cases(Space *space, Dd from, Search search, Cases *cases) {
    DdSlot set = dd_slot(from);
    for (size_t mark = dd_mark(); cases_extend(cases, set.value); dd_release(mark)) {
        Fixpoint fixpoint = {space, search, .branches = cases_branches(cases)};
        dd_store(&set, reach(&fixpoint, set.value));
        if (fixpoint.alarmed)
            break;
    }
    return set.value;
}

Dd star_reach(Space *space, Dd from, Search search) {
    size_t mark = dd_mark();
    Arena *scratch = arena_child(space->scratch);
    Fixpoint fixpoint = {space, search, .branches = branches_of(space, search.round)};
    Cases *cases = search.direction == FORWARD && fixpoint.branches.count == 1
                       ? cases_new(scratch, space, search.round)
                       : NULL;
    Dd reached = cases ? reach_by_cases(space, from, search, cases) : reach(&fixpoint, from);
    arena_free(scratch);
    return dd_leave(mark, reached);
}

TermList star_branches(Arena *arena, Space *space, Term round, Dd states) {
    TermList branches = branches_of(space, round);
    Cases *cases = branches.count == 1 ? cases_new(arena, space, round) : NULL;
    return cases && cases_extend(cases, states) ? cases_branches(cases) : branches;
}

Dd star_endless(Space *space, Dd closed, Term round, Direction direction) {
    Search search = {.round = round, .direction = direction, .within = closed};
    return solve(&(Fixpoint){space, search, .greatest = true}, closed);
}
