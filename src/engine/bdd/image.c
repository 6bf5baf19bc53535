#include "engine/bdd/image.h"

#include "engine/bdd/atom.h"
#include "engine/bdd/star.h"

enum { SMALL_RELATION_NODES = 50000 };

bool image_may_meet(const Terms *terms, Term term, Trouble trouble) {
    unsigned needed = trouble == TROUBLE_FAULT ? TERM_HAS_CHECK : TERM_HAS_STAR;
    return trouble != TROUBLE_NONE && term_node(terms, term)->has & needed;
}

typedef struct RelationRequest {
    Space *space;
    Term term;
    Trouble trouble;
} RelationRequest;

static void work_on_relation(void *data) {
    const RelationRequest *request = data;
    relation_of(request->space, request->term);
    if (request->trouble == TROUBLE_FAULT)
        relation_faulting(request->space, request->term);
}

static bool is_ready(const TermFacts *facts, Trouble trouble) {
    return facts->relation && (trouble == TROUBLE_NONE || facts->has_faulting);
}

/* Whether to use the term's own relation, which is built here when it is due. */
static bool has_relation(Space *space, Term term, TermFacts *facts, Trouble trouble) {
    if (trouble == TROUBLE_DIVERGENCE ||
        (facts->relation && facts->relation->size > SMALL_RELATION_NODES))
        return false;
    uint64_t steps = facts->effort.spent / 4;
    if (!is_ready(facts, trouble) && steps >= space->thresholds->least_relation_steps)
        effort_try(space, &facts->effort, steps, work_on_relation,
                   &(RelationRequest){space, term, trouble});
    const Relation *relation = facts->relation;
    return relation && relation->size <= SMALL_RELATION_NODES && is_ready(facts, trouble);
}

size_t image_last_loop(const Terms *terms, const TermNode *product) {
    for (size_t i = product->count; i--;) {
        const TermNode *part = term_node(terms, product->parts[i]);
        if (part->has & TERM_HAS_STAR)
            return term_is_loop(part) ? i : product->count;
    }
    return product->count;
}

Dd image_loop_heads(Space *space, Dd from, const TermNode *loop, Term rest, Trouble trouble) {
    Terms *terms = space->terms;
    Search search = {.round = loop_round(terms, loop), .within = space->all};
    if (trouble == TROUBLE_FAULT) {
        search.watched[0] = search.round;
        search.watched[1] = term_then(terms, loop_exit(terms, loop), rest);
    }
    return star_reach(space, from, search);
}

/* The term without the final factors that cannot meet the trouble. */
static Term up_to_trouble(Terms *terms, Term term, Trouble trouble) {
    const TermNode *node = term_node(terms, term);
    budget_spend(terms->budget, 1);
    if (node->op != TERM_PRODUCT)
        return term;
    size_t last = node->count - 1;
    while (!image_may_meet(terms, node->parts[last], trouble))
        last--;
    return term_then(terms, term_product(terms, node->parts, last),
                     up_to_trouble(terms, node->parts[last], trouble));
}

static Dd loop_image(Space *space, Dd from, const TermNode *loop, Term rest, Trouble trouble) {
    Term round = loop_round(space->terms, loop);
    Dd heads = image_loop_heads(space, from, loop, rest, trouble);
    if (image_may_meet(space->terms, round, trouble)) {
        const TermFacts *facts = facts_of_term(space, round);
        if (trouble == TROUBLE_FAULT && facts->has_faulting
                ? dd_meets(heads, facts->faulting)
                : image_of(space, heads, up_to_trouble(space->terms, round, trouble), trouble) ==
                      IMAGE_TROUBLE)
            return IMAGE_TROUBLE;
    }
    if (trouble == TROUBLE_DIVERGENCE && star_endless(space, heads, round, FORWARD) != DD_FALSE)
        return IMAGE_TROUBLE;
    Dd ends = image_of(space, heads, loop_exit(space->terms, loop), TROUBLE_NONE);
    return image_of(space, ends, rest, trouble);
}

static Dd product_image(Space *space, Dd from, const TermNode *node, Trouble trouble) {
    size_t loop = image_last_loop(space->terms, node);
    DdSlot set = dd_slot(from);
    for (size_t i = 0, mark = dd_mark(); i < loop && set.value > DD_FALSE; i++) {
        dd_store(&set, image_of(space, set.value, node->parts[i], trouble));
        dd_release(mark);
    }
    if (loop == node->count || set.value <= DD_FALSE)
        return set.value;
    Term rest = term_product(space->terms, node->parts + loop + 1, node->count - loop - 1);
    return loop_image(space, set.value, term_node(space->terms, node->parts[loop]), rest, trouble);
}

static Dd sum_image(Space *space, Dd from, const Term *parts, size_t count, Trouble trouble) {
    if (count == 1)
        return image_of(space, from, parts[0], trouble);
    size_t mark = dd_mark(), half = count / 2;
    Dd left = sum_image(space, from, parts, half, trouble);
    Dd right =
        left == IMAGE_TROUBLE ? left : sum_image(space, from, parts + half, count - half, trouble);
    return dd_leave(mark, right == IMAGE_TROUBLE ? right : dd_or(left, right));
}

static Dd guarded_image(Space *space, Dd from, const TermNode *node, Trouble trouble) {
    Dd taken = atom_where(space, from, node->test);
    Dd left = image_of(space, taken, node->parts[0], trouble);
    if (left == IMAGE_TROUBLE)
        return left;
    Dd right = image_of(space, dd_xor(from, taken), node->parts[1], trouble);
    return right == IMAGE_TROUBLE ? right : dd_or(left, right);
}

static Dd compound_image(Space *space, Dd from, Term term, Trouble trouble) {
    const TermNode *node = term_node(space->terms, term);
    switch (node->op) {
    case TERM_PRODUCT:
        return atom_assigns(space->terms, term) ? atom_image(space, from, term)
                                                : product_image(space, from, node, trouble);
    case TERM_SUM:
        return sum_image(space, from, node->parts, node->count, trouble);
    case TERM_GUARDED_SUM:
        return guarded_image(space, from, node, trouble);
    default:
        return loop_image(space, from, node, TERM_ONE, trouble);
    }
}

static Dd atomic_image(Space *space, Dd from, Term term, Trouble trouble) {
    const TermNode *node = term_node(space->terms, term);
    if (term_forgets(node))
        return space_forget(space, from, node->cells, node->count);
    if (node->op == TERM_ASSIGN)
        return atom_image(space, from, term);
    Dd passed = atom_where(space, from, node->test);
    return trouble == TROUBLE_FAULT && passed != from ? IMAGE_TROUBLE : passed;
}

Dd image_of(Space *space, Dd from, Term term, Trouble trouble) {
    budget_spend(space->budget, 4);
    if (from == DD_FALSE)
        return DD_FALSE;
    if (!image_may_meet(space->terms, term, trouble))
        trouble = TROUBLE_NONE;
    size_t mark = dd_mark();
    if (!term_node(space->terms, term)->parts)
        return dd_leave(mark, atomic_image(space, from, term, trouble));
    TermFacts *facts = facts_of_term(space, term);
    if (has_relation(space, term, facts, trouble)) {
        if (trouble == TROUBLE_FAULT && dd_meets(from, facts->faulting))
            return IMAGE_TROUBLE;
        return relation_apply(facts->relation, from, FORWARD);
    }
    uint64_t before = space->budget->steps;
    Dd image = compound_image(space, from, term, trouble);
    facts->effort.spent += space->budget->steps - before;
    return dd_leave(mark, image);
}

static Dd narrow(const Space *space, Dd set, Dd within) {
    return within == space->all ? dd_keep(set) : dd_and(set, within);
}

/* Where a later part is costly, the states that get to it are found first, to build it on. */
static Dd product_before(Space *space, Dd within, const TermNode *node, Dd to, Trouble trouble) {
    size_t guided = node->count;
    while (guided && !facts_of_term(space, node->parts[guided - 1])->costly)
        guided--;
    Arena *scratch = arena_child(space->scratch);
    Dd *arriving = NEW_ARRAY(scratch, Dd, guided);
    for (size_t i = 0; i < guided; i++)
        arriving[i] =
            i ? image_of(space, arriving[i - 1], node->parts[i - 1], TROUBLE_NONE) : within;
    DdSlot set = dd_slot(to);
    for (size_t i = node->count, mark = dd_mark(); i--;) {
        Dd here = i < guided ? arriving[i] : i ? space->all : within;
        dd_store(&set, image_before(space, here, node->parts[i], set.value, trouble));
        dd_release(mark);
    }
    arena_free(scratch);
    return set.value;
}

static Dd sum_before(Space *space, Dd within, const Term *parts, size_t count, Dd to,
                     Trouble trouble) {
    if (count == 1)
        return image_before(space, within, parts[0], to, trouble);
    size_t mark = dd_mark(), half = count / 2;
    Dd left = sum_before(space, within, parts, half, to, trouble);
    Dd right = sum_before(space, within, parts + half, count - half, to, trouble);
    return dd_leave(mark, dd_or(left, right));
}

static Dd guarded_before(Space *space, Dd within, const TermNode *node, Dd to, Trouble trouble) {
    Dd taken = atom_where(space, within, node->test);
    Dd left = image_before(space, taken, node->parts[0], to, trouble);
    return dd_or(left, image_before(space, dd_xor(within, taken), node->parts[1], to, trouble));
}

static Dd loop_before(Space *space, Dd within, Term term, Dd to, Trouble trouble) {
    const TermNode *loop = term_node(space->terms, term);
    Term round = loop_round(space->terms, loop);
    Dd heads = space->all;
    if (facts_of_term(space, term)->costly && within != space->all)
        heads = image_loop_heads(space, within, loop, TERM_ONE, TROUBLE_NONE);
    Dd goal = image_before(space, heads, loop_exit(space->terms, loop), to, TROUBLE_NONE);
    goal = dd_or(goal, image_before(space, heads, round, DD_FALSE, trouble));
    if (trouble == TROUBLE_DIVERGENCE)
        goal = dd_or(goal, star_endless(space, heads, round, BACKWARD));
    Search search = {.round = round, .direction = BACKWARD, .within = heads};
    return narrow(space, star_reach(space, goal, search), within);
}

static Dd compound_before(Space *space, Dd within, Term term, Dd to, Trouble trouble) {
    const TermNode *node = term_node(space->terms, term);
    switch (node->op) {
    case TERM_PRODUCT:
        return atom_assigns(space->terms, term) ? atom_preimage(space, within, term, to)
                                                : product_before(space, within, node, to, trouble);
    case TERM_SUM:
        return sum_before(space, within, node->parts, node->count, to, trouble);
    case TERM_GUARDED_SUM:
        return guarded_before(space, within, node, to, trouble);
    default:
        return loop_before(space, within, term, to, trouble);
    }
}

static Dd atomic_before(Space *space, Dd within, Term term, Dd to, Trouble trouble) {
    const TermNode *node = term_node(space->terms, term);
    if (term_forgets(node))
        return narrow(space, space_forget(space, to, node->cells, node->count), within);
    if (node->op == TERM_ASSIGN)
        return atom_preimage(space, within, term, to);
    Dd ending = narrow(space, to, within);
    if (trouble != TROUBLE_FAULT)
        return atom_where(space, ending, node->test);
    Dd others = dd_xor(within, ending);
    return dd_xor(within, atom_where(space, others, node->test));
}

Dd image_before(Space *space, Dd within, Term term, Dd to, Trouble trouble) {
    budget_spend(space->budget, 4);
    if (!image_may_meet(space->terms, term, trouble))
        trouble = TROUBLE_NONE;
    if (within == DD_FALSE || (to == DD_FALSE && trouble == TROUBLE_NONE))
        return DD_FALSE;
    size_t mark = dd_mark();
    if (!term_node(space->terms, term)->parts)
        return dd_leave(mark, atomic_before(space, within, term, to, trouble));
    TermFacts *facts = facts_of_term(space, term);
    if (has_relation(space, term, facts, trouble)) {
        Dd ending = narrow(space, relation_apply(facts->relation, to, BACKWARD), within);
        Dd faulting = trouble == TROUBLE_FAULT ? dd_and(within, facts->faulting) : DD_FALSE;
        return dd_leave(mark, dd_or(ending, faulting));
    }
    uint64_t before = space->budget->steps;
    Dd preimage = compound_before(space, within, term, to, trouble);
    facts->effort.spent += space->budget->steps - before;
    return dd_leave(mark, preimage);
}
