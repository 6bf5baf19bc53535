#include "engine/bdd/relation.h"

#include "engine/bdd/atom.h"

static const Relation IDENTITY = {.graph = DD_TRUE, .written = DD_TRUE};

static Relation test_relation(Dd holds) {
    return (Relation){.graph = holds, .written = DD_TRUE};
}

static Relation leave_relation(size_t mark, Relation relation) {
    dd_release(mark);
    return (Relation){.graph = dd_keep(relation.graph), .written = dd_keep(relation.written)};
}

static Relation *pin_relation(Space *space, Relation relation) {
    size_t size = dd_size(relation.graph);
    Relation *pinned = NEW(space->arena, Relation);
    *pinned = (Relation){
        .graph = dd_pin(relation.graph), .written = dd_pin(relation.written), .size = size};
    return pinned;
}

static Relation compose(Relation first, Relation second) {
    size_t mark = dd_mark();
    Dd only_first = dd_exists(first.written, second.written);
    Dd both = dd_exists(first.written, only_first);
    Dd before = dd_rename(first.graph, both, COPY_NEXT, COPY_BETWEEN);
    Dd after = dd_rename(dd_rename(second.graph, both, COPY_NOW, COPY_BETWEEN), only_first,
                         COPY_NOW, COPY_NEXT);
    Dd graph = dd_and_exists(before, after, dd_rename(both, both, COPY_NOW, COPY_BETWEEN));
    Dd written = dd_and(first.written, second.written);
    return leave_relation(mark, (Relation){.graph = graph, .written = written});
}

static Dd unchanged(Budget *budget, Dd cube) {
    if (cube == DD_TRUE)
        return DD_TRUE;
    budget_spend(budget, 1);
    uint32_t bit = dd_top(cube) / COPY_COUNT;
    Dd rest = unchanged(budget, dd_high(cube));
    return dd_and(rest, dd_same(dd_variable(dd_variable_of(bit, COPY_NOW)),
                                dd_variable(dd_variable_of(bit, COPY_NEXT))));
}

/* The graph as one that writes more bits. */
static Dd widen(Space *space, Relation relation, Dd written) {
    return dd_and(relation.graph, unchanged(space->budget, dd_exists(written, relation.written)));
}

static Relation unite(Space *space, Relation left, Relation right) {
    size_t mark = dd_mark();
    Dd written = dd_and(left.written, right.written);
    Dd graph = dd_or(widen(space, left, written), widen(space, right, written));
    return leave_relation(mark, (Relation){.graph = graph, .written = written});
}

/* By halves, which keeps most of the operands small. */
static Relation combine_parts(Space *space, TermOp op, const Term *parts, size_t count) {
    if (count == 1)
        return *relation_of(space, parts[0]);
    size_t mark = dd_mark(), half = count / 2;
    Relation left = combine_parts(space, op, parts, half);
    Relation right = combine_parts(space, op, parts + half, count - half);
    return leave_relation(mark, op == TERM_SUM ? unite(space, left, right) : compose(left, right));
}

/* a* = (1 + a)(1 + a^2)(1 + a^4)…, up to the first factor that adds nothing. */
static Relation closure(Space *space, Term round) {
    size_t mark = dd_mark();
    Dd written = relation_of(space, round)->written;
    Relation all = {.graph = widen(space, IDENTITY, written), .written = written};
    for (size_t doublings = 0;; doublings++) {
        Dd more = dd_or(all.graph, compose(all, *relation_power(space, round, doublings)).graph);
        if (more == all.graph)
            return leave_relation(mark, all);
        all.graph = dd_leave(mark, more);
    }
}

static Relation havoc_relation(Space *space, const TermNode *node) {
    Dd written = space_cube(space, node->cells, node->count);
    Dd range = space_range(space, node->cells, node->count);
    Dd graph = dd_and(range, dd_rename(range, written, COPY_NOW, COPY_NEXT));
    return (Relation){.graph = graph, .written = written};
}

static Relation guarded_relation(Space *space, const TermNode *node) {
    Dd guard = atom_test(space, node->test);
    Relation then = *relation_of(space, node->parts[0]);
    Relation otherwise = *relation_of(space, node->parts[1]);
    then.graph = dd_and(then.graph, guard);
    otherwise.graph = dd_minus(otherwise.graph, guard);
    return unite(space, then, otherwise);
}

static Relation build(Space *space, Term term) {
    const TermNode *node = term_node(space->terms, term);
    if (term_forgets(node))
        return havoc_relation(space, node);
    if (term_is_loop(node)) {
        Relation rounds = closure(space, loop_round(space->terms, node));
        return compose(rounds, *relation_of(space, loop_exit(space->terms, node)));
    }
    switch (node->op) {
    case TERM_TEST:
    case TERM_CHECK:
        return test_relation(atom_test(space, node->test));
    case TERM_ASSIGN:
        return (Relation){.graph = atom_graph(space, term),
                          .written = space_cube(space, node->cells, node->count)};
    case TERM_GUARDED_SUM:
        return guarded_relation(space, node);
    default:
        return combine_parts(space, node->op, node->parts, node->count);
    }
}

Relation *relation_of(Space *space, Term term) {
    TermFacts *facts = facts_of_term(space, term);
    budget_spend(space->budget, 2);
    if (!facts->relation) {
        size_t mark = dd_mark();
        Relation relation = build(space, term);
        facts->relation = pin_relation(space, relation);
        dd_release(mark);
    }
    return facts->relation;
}

Relation *relation_power(Space *space, Term term, size_t doublings) {
    TermFacts *facts = facts_of_term(space, term);
    if (!facts->powers.count)
        vec_push(space->arena, &facts->powers, relation_of(space, term));
    while (facts->powers.count <= doublings) {
        size_t mark = dd_mark();
        Relation square = compose(*vec_last(&facts->powers), *vec_last(&facts->powers));
        vec_push(space->arena, &facts->powers, pin_relation(space, square));
        dd_release(mark);
    }
    return facts->powers.items[doublings];
}

static Dd before(Relation relation, Dd set) {
    return set == DD_FALSE
               ? DD_FALSE
               : dd_and_exists(relation.graph,
                               dd_rename(set, relation.written, COPY_NOW, COPY_NEXT),
                               dd_rename(relation.written, relation.written, COPY_NOW, COPY_NEXT));
}

/* f(s t) = f(s) + s f(t) and f(s + t) = f(s) + f(t). */
static Dd parts_faulting(Space *space, const TermNode *node) {
    DdSlot faulting = dd_slot(DD_FALSE);
    for (size_t i = node->count, mark = dd_mark(); i--;) {
        Dd later = faulting.value;
        if (node->op == TERM_PRODUCT && later != DD_FALSE)
            later = before(*relation_of(space, node->parts[i]), later);
        dd_store(&faulting, dd_or(later, relation_faulting(space, node->parts[i])));
        dd_release(mark);
    }
    return faulting.value;
}

static Dd build_faulting(Space *space, const TermNode *node) {
    if (node->op == TERM_CHECK)
        return dd_not(atom_test(space, node->test));
    if (node->op == TERM_GUARDED_SUM)
        return dd_ite(atom_test(space, node->test), relation_faulting(space, node->parts[0]),
                      relation_faulting(space, node->parts[1]));
    if (!term_is_loop(node))
        return parts_faulting(space, node);
    Term round = loop_round(space->terms, node);
    Dd faulting = relation_faulting(space, round);
    return faulting == DD_FALSE ? DD_FALSE : before(closure(space, round), faulting);
}

Dd relation_faulting(Space *space, Term term) {
    const TermNode *node = term_node(space->terms, term);
    if (!(node->has & TERM_HAS_CHECK))
        return DD_FALSE;
    TermFacts *facts = facts_of_term(space, term);
    budget_spend(space->budget, 2);
    if (!facts->has_faulting) {
        size_t mark = dd_mark();
        facts->faulting = dd_pin(build_faulting(space, node));
        facts->has_faulting = true;
        dd_release(mark);
    }
    return facts->faulting;
}

/* A preimage is an image under the converse. */
Dd relation_apply(Relation *relation, Dd set, Direction direction) {
    size_t mark = dd_mark();
    if (direction == BACKWARD && !relation->has_converse) {
        relation->converse = dd_pin(dd_exchange(relation->graph, relation->written));
        relation->has_converse = true;
    }
    Dd graph = direction == FORWARD ? relation->graph : relation->converse;
    return dd_leave(mark, dd_image(set, graph, relation->written));
}
