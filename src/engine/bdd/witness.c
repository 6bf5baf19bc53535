#include "engine/bdd/witness.h"

#include "engine/bdd/atom.h"
#include "engine/bdd/star.h"

enum { MOST_PLAIN_TERM_SIZE = 64, MOST_DOUBLINGS = 63 };

typedef struct Tracer {
    Space *space;
    Arena *arena;
    VEC(Choice) choices; /* the latest first */
    size_t cycle;        /* how many of them repeat for ever */
    bool is_chained;     /* the run takes the parts of a sum in turn, */
    Map latest_parts;    /* so the way back looks just before the part that it has last found */
} Tracer;

typedef enum Gait {
    BY_ROUNDS,   /* `rings` has the states before each round, as far as they are kept */
    BY_POWERS,   /* those before each power of two in `rounds` */
    BY_BRANCHES, /* all that were known before each of `branches` found more */
} Gait;

/* How a loop first gets from some states into a goal. */
typedef struct Approach {
    Tracer *tracer;
    const TermNode *loop;
    Term round;
    Dd from, goal;
    Dd heads; /* holds every state on some way */
    Gait gait;
    uint64_t rounds;
    DdList rings;
    TermList branches;
    Dd arrived;
} Approach;

static Dd trace_to(Tracer *tracer, Dd from, Term term, Dd to);
static Dd trace_trouble(Tracer *tracer, Dd from, Term term, Trouble trouble);

static void choose(Tracer *tracer, int64_t value, uint64_t times) {
    if (tracer->choices.count > tracer->cycle && vec_last(&tracer->choices).value == value)
        vec_last(&tracer->choices).times += times;
    else if (times)
        vec_push(tracer->arena, &tracer->choices, (Choice){value, times});
}

static void choose_at_head(Tracer *tracer, const TermNode *loop, bool goes_round, uint64_t times) {
    if (loop->op == TERM_STAR)
        choose(tracer, goes_round, times);
}

static bool has_choice(const Tracer *tracer, Term term) {
    return term_node(tracer->space->terms, term)->has & TERM_HAS_CHOICE;
}

/* An empty set here would be a defect, and must not become a wrong witness or an endless search. */
static Dd manageable(Tracer *tracer, Dd set) {
    if (set == DD_FALSE)
        budget_stop(tracer->space->budget, STOP_INTERNAL);
    if (dd_size(set) <= tracer->space->thresholds->goal_nodes)
        return set;
    return space_smallest_state(tracer->space, set, NULL);
}

/* Breadth first. Without a choice in a round, their count is all that the way back needs. */
static void approach_by_rounds(void *data) {
    Approach *approach = data;
    Tracer *tracer = approach->tracer;
    Space *space = tracer->space;
    bool needs_rings = has_choice(tracer, approach->round);
    DdSlot seen = dd_slot(approach->from), ring = dd_slot(approach->from);
    while (!dd_meets(ring.value, approach->goal)) {
        if (ring.value == DD_FALSE)
            budget_stop(space->budget, STOP_INTERNAL);
        if (needs_rings || approach->rounds < space->thresholds->needless_rings)
            vec_push(tracer->arena, &approach->rings, dd_keep(ring.value));
        size_t mark = dd_mark();
        Dd image = image_of(space, ring.value, approach->round, TROUBLE_NONE);
        dd_store(&ring, dd_minus(image, seen.value));
        dd_store(&seen, dd_or(seen.value, ring.value));
        dd_release(mark);
        approach->rounds++;
    }
    approach->arrived = dd_and(ring.value, approach->goal);
}

/* A binary search, with the states that are fewer than 2^k rounds from the goal as near[k]. */
static void approach_by_powers(Approach *approach) {
    Space *space = approach->tracer->space;
    Dd from = approach->from;
    Dd near[MOST_DOUBLINGS + 1] = {dd_and(approach->goal, approach->heads)};
    size_t k = 0;
    for (; !dd_meets(from, near[k]); k++) {
        if (k == MOST_DOUBLINGS)
            budget_stop(space->budget, STOP_EFFORT);
        Dd earlier = relation_apply(relation_power(space, approach->round, k), near[k], BACKWARD);
        near[k + 1] = dd_or(near[k], dd_and(earlier, approach->heads));
    }
    while (k--) {
        if (dd_meets(from, near[k]))
            continue;
        vec_push(approach->tracer->arena, &approach->rings, from);
        from = relation_apply(relation_power(space, approach->round, k), from, FORWARD);
        approach->rounds |= (uint64_t)1 << k;
    }
    approach->gait = BY_POWERS;
    approach->arrived = dd_and(from, near[0]);
}

/* Chaining: its sets are far smaller than those at one distance, but its runs may be longer. */
static void approach_by_branches(Approach *approach, TermList branches) {
    Space *space = approach->tracer->space;
    DdSlot seen = dd_slot(approach->from);
    approach->gait = BY_BRANCHES;
    approach->rings.count = 0;
    for (size_t i = 0, idle = 0; !dd_meets(seen.value, approach->goal);) {
        size_t mark = dd_mark();
        Dd more = dd_or(seen.value, image_of(space, seen.value, branches.items[i], TROUBLE_NONE));
        more = dd_leave(mark, more);
        if (more != seen.value) {
            vec_push(approach->tracer->arena, &approach->rings, dd_keep(seen.value));
            vec_push(approach->tracer->arena, &approach->branches, branches.items[i]);
            dd_store(&seen, more);
            idle = 0;
        } else if (++idle > branches.count) {
            budget_stop(space->budget, STOP_INTERNAL);
        } else {
            i = (i + 1) % branches.count;
        }
    }
    approach->arrived = dd_and(seen.value, approach->goal);
}

static Approach approach_goal(Tracer *tracer, Dd from, const TermNode *loop, Dd heads, Dd goal) {
    Space *space = tracer->space;
    Approach approach = {tracer, loop, loop_round(space->terms, loop), from, goal, .heads = heads};
    if (!has_choice(tracer, approach.round) && facts_of_term(space, approach.round)->squares_well) {
        approach_by_powers(&approach);
        return approach;
    }
    TermList branches = star_branches(tracer->arena, space, approach.round, heads);
    if (branches.count < 2)
        approach_by_rounds(&approach);
    else if (!space_attempt(space, space->thresholds->shortest_run_steps, approach_by_rounds,
                            &approach))
        approach_by_branches(&approach, branches);
    return approach;
}

static Dd retrace_branches(Tracer *tracer, const Approach *approach, Dd to) {
    DdSlot set = dd_slot(to), bits = dd_slot(DD_TRUE);
    for (uint32_t bit = tracer->space->bit_count; bit--;)
        dd_store(&bits, dd_and(dd_variable(dd_variable_of(bit, COPY_NOW)), bits.value));
    tracer->is_chained = true;
    for (size_t i = approach->rings.count, mark = dd_mark(); i--; dd_release(mark)) {
        Dd ring = approach->rings.items[i], earlier = dd_and(set.value, ring);
        if (earlier == DD_FALSE) {
            to = dd_pick(set.value, bits.value);
            earlier =
                image_before(tracer->space, ring, approach->branches.items[i], to, TROUBLE_NONE);
            earlier = trace_to(tracer, earlier, approach->round, to);
            choose_at_head(tracer, approach->loop, true, 1);
        }
        dd_store(&set, earlier);
    }
    return set.value;
}

static Dd retrace_powers(Tracer *tracer, const Approach *approach, Dd to) {
    size_t ring = approach->rings.count;
    for (size_t k = 0; ring; k++) {
        if (!(approach->rounds >> k & 1))
            continue;
        Relation *power = relation_power(tracer->space, approach->round, k);
        to = dd_and(relation_apply(power, to, BACKWARD), approach->rings.items[--ring]);
    }
    choose_at_head(tracer, approach->loop, true, approach->rounds);
    return to;
}

/* Goes back from `to`, a part of what has arrived. */
static Dd retrace(Tracer *tracer, const Approach *approach, Dd to) {
    if (approach->gait != BY_ROUNDS)
        return (approach->gait == BY_POWERS ? retrace_powers : retrace_branches)(tracer, approach,
                                                                                 to);
    DdSlot set = dd_slot(to);
    size_t mark = dd_mark();
    for (uint64_t round = approach->rounds; round--;) {
        /* Without its ring, a state cannot be picked: it might not be that far from the start. */
        if (round >= approach->rings.count)
            dd_store(&set, image_before(tracer->space, approach->heads, approach->round, set.value,
                                        TROUBLE_NONE));
        else if (round + 1 == approach->rings.count && approach->rounds > round + 1)
            dd_store(&set, image_before(tracer->space, approach->rings.items[round],
                                        approach->round, set.value, TROUBLE_NONE));
        else
            dd_store(&set,
                     trace_to(tracer, approach->rings.items[round], approach->round, set.value));
        choose_at_head(tracer, approach->loop, true, 1);
        dd_release(mark);
    }
    return set.value;
}

static Dd trace_rounds(Tracer *tracer, Dd from, const TermNode *loop, Dd heads, Dd goal) {
    Approach approach = approach_goal(tracer, from, loop, heads, goal);
    return retrace(tracer, &approach, approach.arrived);
}

static Dd trace_loop(Tracer *tracer, Dd from, const TermNode *loop, Dd to) {
    Space *space = tracer->space;
    Search search = {.round = loop_round(space->terms, loop), .within = space->all, .alarm = to};
    Dd heads = star_reach(space, from, search);
    choose_at_head(tracer, loop, false, 1);
    return trace_rounds(tracer, from, loop, heads, to);
}

static Dd trace_havoc(Tracer *tracer, Dd from, const TermNode *node, Dd to) {
    int64_t *values = NEW_ARRAY(tracer->arena, int64_t, node->count);
    to = space_smallest(tracer->space, to, node->cells, node->count, values);
    for (size_t i = node->count; i--;)
        choose(tracer, values[i], 1);
    arena_release(tracer->arena, values, node->count * sizeof *values);
    return dd_and(from, space_forget(tracer->space, to, node->cells, node->count));
}

/* Goes back through the first `count` parts of a product, given the states before each. */
static Dd retrace_parts(Tracer *tracer, const Dd *arriving, const Term *parts, size_t count,
                        Dd to) {
    DdSlot set = dd_slot(to);
    for (size_t mark = dd_mark(); count--;) {
        dd_store(&set, trace_to(tracer, arriving[count], parts[count], set.value));
        dd_release(mark);
    }
    return set.value;
}

static Dd trace_product(Tracer *tracer, Dd from, const TermNode *node, Dd to) {
    Arena *scratch = arena_child(tracer->arena);
    Dd *arriving = NEW_ARRAY(scratch, Dd, node->count);
    arriving[0] = from;
    for (size_t i = 1; i < node->count; i++)
        arriving[i] = image_of(tracer->space, arriving[i - 1], node->parts[i - 1], TROUBLE_NONE);
    Dd start = retrace_parts(tracer, arriving, node->parts, node->count, to);
    arena_free(scratch);
    return start;
}

/* The states of `from` that can enter part `i` of a sum of either kind. */
static Dd entering(Space *space, Dd from, const TermNode *node, size_t i) {
    if (node->op == TERM_SUM)
        return from;
    return atom_where(space, from, i ? expr_not(space->terms, node->test) : node->test);
}

/* Takes the first part that ends in `to`, or else meets the trouble. Parts without a star are tried
 * before the others, as their runs are short. */
static Dd trace_sum(Tracer *tracer, Dd from, const TermNode *node, Dd to, Trouble trouble) {
    Space *space = tracer->space;
    const uint64_t *found = map_find(&tracer->latest_parts, (uintptr_t)node);
    size_t count = node->count, latest = found ? *found : count;
    for (size_t turn = 0, mark = dd_mark(); count && turn < 2 * count; turn++) {
        size_t i = (latest < count ? latest + 2 * count - turn : turn) % count;
        Term part = node->parts[i];
        bool has_star = term_node(space->terms, part)->has & TERM_HAS_STAR;
        if (has_star != (turn >= count))
            continue;
        dd_release(mark);
        Dd entered = entering(space, from, node, i);
        Dd image = image_of(space, entered, part, trouble);
        if (image != IMAGE_TROUBLE && !dd_meets(image, to))
            continue;
        Dd start = image == IMAGE_TROUBLE ? trace_trouble(tracer, entered, part, trouble)
                                          : trace_to(tracer, entered, part, dd_and(image, to));
        if (tracer->is_chained)
            map_put(tracer->arena, &tracer->latest_parts, (uintptr_t)node, i);
        if (node->op == TERM_SUM)
            choose(tracer, (int64_t)i, 1);
        return start;
    }
    budget_stop(space->budget, STOP_INTERNAL);
}

/* Whether a preimage does all that is needed, and keeps the most states to choose from. */
static bool is_plain(const TermNode *node) {
    return !(node->has & (TERM_HAS_CHOICE | TERM_HAS_STAR)) && node->size <= MOST_PLAIN_TERM_SIZE;
}

/* `to` is a part of the image of `from`. */
static Dd trace_to(Tracer *tracer, Dd from, Term term, Dd to) {
    const TermNode *node = term_node(tracer->space->terms, term);
    size_t mark = dd_mark();
    budget_spend(tracer->space->budget, 4);
    to = manageable(tracer, to);
    if (is_plain(node))
        return dd_leave(mark, image_before(tracer->space, from, term, to, TROUBLE_NONE));
    switch (node->op) {
    case TERM_HAVOC:
        return dd_leave(mark, trace_havoc(tracer, from, node, to));
    case TERM_PRODUCT:
        return dd_leave(mark, trace_product(tracer, from, node, to));
    case TERM_SUM:
    case TERM_GUARDED_SUM:
        return dd_leave(mark, trace_sum(tracer, from, node, to, TROUBLE_NONE));
    default:
        return dd_leave(mark, trace_loop(tracer, from, node, to));
    }
}

/* A state on a cycle, among states that all lie both after and before one. */
static Dd state_on_cycle(Space *space, Dd first_choice, Dd candidates, Term round) {
    Search search = {.round = round, .within = space->all};
    for (Dd pool = first_choice != DD_FALSE ? first_choice : candidates;; pool = candidates) {
        search.alarm = space_smallest_state(space, pool, NULL);
        Dd later = star_reach(space, image_of(space, search.alarm, round, TROUBLE_NONE), search);
        if (dd_meets(later, search.alarm))
            return search.alarm;
        candidates = dd_and(candidates, star_endless(space, later, round, FORWARD));
    }
}

static Dd trace_lasso(Tracer *tracer, Dd from, const TermNode *loop, Dd heads) {
    Space *space = tracer->space;
    Term round = loop_round(space->terms, loop);
    Dd endless = star_endless(space, heads, round, BACKWARD);
    Dd candidates = dd_and(endless, star_endless(space, heads, round, FORWARD));
    Dd at_once = dd_and(from, candidates);
    if (!has_choice(tracer, round)) {
        choose_at_head(tracer, loop, true, 1);
        tracer->cycle = tracer->choices.count;
        return at_once != DD_FALSE ? at_once : dd_and(from, endless);
    }
    Dd knot = state_on_cycle(space, at_once, candidates, round);
    Dd next = image_of(space, knot, round, TROUBLE_NONE);
    trace_to(tracer, knot, round, trace_rounds(tracer, next, loop, heads, knot));
    choose_at_head(tracer, loop, true, 1);
    tracer->cycle = tracer->choices.count;
    return trace_rounds(tracer, from, loop, heads, knot);
}

/* The trouble is in a round, in the rounds' never ending, or in `rest`, which has no star. */
static Dd trace_loop_trouble(Tracer *tracer, Dd from, const TermNode *loop, Term rest,
                             Trouble trouble) {
    Space *space = tracer->space;
    Term round = loop_round(space->terms, loop);
    Term leaving = term_then(space->terms, loop_exit(space->terms, loop), rest);
    Dd heads = image_loop_heads(space, from, loop, rest, trouble);
    Dd outside = image_before(space, heads, leaving, DD_FALSE, trouble);
    Dd goal = dd_or(outside, image_before(space, heads, round, DD_FALSE, trouble));
    if (goal == DD_FALSE)
        return trace_lasso(tracer, from, loop, heads);
    Approach approach = approach_goal(tracer, from, loop, heads, goal);
    bool leaves = dd_meets(approach.arrived, outside);
    Dd last = trace_trouble(tracer, approach.arrived, leaves ? leaving : round, trouble);
    choose_at_head(tracer, loop, !leaves, 1);
    return retrace(tracer, &approach, last);
}

static Dd trace_product_trouble(Tracer *tracer, Dd from, const TermNode *node, Trouble trouble) {
    Space *space = tracer->space;
    size_t loop = image_last_loop(space->terms, node), i = 0;
    Dd *arriving = NEW_ARRAY(tracer->arena, Dd, node->count + 1);
    for (arriving[0] = from; i < loop; i++) {
        arriving[i + 1] = image_of(space, arriving[i], node->parts[i], trouble);
        if (arriving[i + 1] == IMAGE_TROUBLE)
            break;
    }
    if (i == node->count)
        budget_stop(space->budget, STOP_INTERNAL);
    Dd start;
    if (i < loop) {
        start = trace_trouble(tracer, arriving[i], node->parts[i], trouble);
    } else {
        Term rest = term_product(space->terms, node->parts + i + 1, node->count - i - 1);
        start = trace_loop_trouble(tracer, arriving[i], term_node(space->terms, node->parts[i]),
                                   rest, trouble);
    }
    return retrace_parts(tracer, arriving, node->parts, i, start);
}

static Dd trace_trouble(Tracer *tracer, Dd from, Term term, Trouble trouble) {
    const TermNode *node = term_node(tracer->space->terms, term);
    size_t mark = dd_mark();
    budget_spend(tracer->space->budget, 4);
    if (is_plain(node) || !node->parts)
        return image_before(tracer->space, from, term, DD_FALSE, trouble);
    if (node->op == TERM_PRODUCT)
        return dd_leave(mark, trace_product_trouble(tracer, from, node, trouble));
    if (term_is_loop(node))
        return dd_leave(mark, trace_loop_trouble(tracer, from, node, TERM_ONE, trouble));
    return dd_leave(mark, trace_sum(tracer, from, node, DD_FALSE, trouble));
}

Witness witness_find(Arena *arena, Space *space, Dd from, Term term, Trouble trouble) {
    Tracer tracer = {.space = space, .arena = arena_child(space->scratch)};
    Dd start = manageable(&tracer, trace_trouble(&tracer, from, term, trouble));
    int64_t *values = NEW_ARRAY(tracer.arena, int64_t, space->cell_count);
    space_smallest_state(space, start, values);
    Witness witness = {.cycle = tracer.cycle};
    for (size_t i = 0; i < space->cell_count; i++)
        if (values[i] != cell_default(space->terms, space->codes[i].cell))
            vec_push(arena, &witness.start, (CellValue){space->codes[i].cell, values[i]});
    for (size_t i = tracer.choices.count; i--;)
        vec_push(arena, &witness.choices, tracer.choices.items[i]);
    arena_free(tracer.arena);
    return witness;
}
