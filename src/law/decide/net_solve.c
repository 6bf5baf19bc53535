/* Conflict-driven search whose decisions justify the goals: a true and-gate needs all its inputs,
 * and a false one needs one false input. */
#include "law/decide/net_search.h"

enum { NO_WIRE = UINT32_MAX };

static void need(NetSearch *search, Wire wire) {
    if (search->marks[wire] == search->stamp || wire == WIRE_TRUE)
        return;
    search->marks[wire] = search->stamp;
    vec_push(search->arena, &search->needed, wire);
}

static void restart_justification(NetSearch *search, const Wire *goals, size_t count) {
    search->stamp++;
    search->needed.count = search->choices.count = search->leaves.count = 0;
    search->next_needed = search->next_choice = 0;
    for (size_t i = 0; i < count; i++)
        need(search, goals[i]);
}

static void follow_needs(NetSearch *search) {
    while (search->next_needed < search->needed.count) {
        Wire wire = search->needed.items[search->next_needed++];
        const Gate *gate = net_gate(search->net, wire);
        budget_spend(arena_budget(search->arena), 1 + gate->count / 2);
        if (!gate->count)
            vec_push(search->arena, &search->leaves, wire);
        else if (wire_negated(wire))
            vec_push(search->arena, &search->choices, wire);
        else
            for (size_t i = 0; i < gate->count; i++)
                need(search, gate->inputs[i]);
    }
}

/* A way to make a gate false: one that is needed anyway, else true already, else the cheapest. */
static Wire choose(const NetSearch *search, const Gate *gate, bool hinted) {
    Wire best = NO_WIRE;
    uint32_t best_cost = UINT32_MAX;
    for (size_t i = 0; i < gate->count; i++) {
        Wire way = wire_not(gate->inputs[i]);
        if (search->marks[way] == search->stamp)
            return way;
        if (search->is_true[wire_not(way)] ||
            (hinted && search->variables[way / 2].hint == wire_negated(way)))
            continue;
        uint32_t cost = net_gate(search->net, way)->cost[wire_negated(way)];
        cost += search->is_true[way] ? 0 : UINT16_MAX + 1;
        if (cost < best_cost) {
            best = way;
            best_cost = cost;
        }
    }
    if (best == NO_WIRE)
        budget_stop(arena_budget(search->arena), STOP_INTERNAL);
    return best;
}

/* NO_WIRE once the goals are justified. */
static Wire next_decision(NetSearch *search, bool hinted) {
    for (;; search->next_choice++) {
        follow_needs(search);
        if (search->next_choice == search->choices.count)
            return NO_WIRE;
        Wire choice = search->choices.items[search->next_choice];
        Wire way = choose(search, net_gate(search->net, choice), hinted);
        if (!search->is_true[way])
            return way;
        need(search, way);
    }
}

/* Marks the variables of a clause that are above level 0, but for `except`. Those of the current
 * level are counted, and the wires of the others go to NetSearch.clause. */
static size_t resolve(NetSearch *search, Clause clause, Wire except) {
    const uint32_t *words = search->pool.items + clause;
    size_t current = 0;
    budget_spend(arena_budget(search->arena), 1 + words[CLAUSE_LENGTH] / 2);
    for (size_t i = 0; i < words[CLAUSE_LENGTH]; i++) {
        Wire wire = words[CLAUSE_WIRES + i];
        Variable *variable = &search->variables[wire / 2];
        if (wire == except || variable->seen || variable->level == 0)
            continue;
        variable->seen = true;
        if (variable->level == search->level_starts.count)
            current++;
        else
            vec_push(search->arena, &search->clause, wire);
    }
    return current;
}

/* The latest marked wire of the trail before `*position`, which loses its mark. */
static Wire take_marked(NetSearch *search, size_t *position) {
    Wire wire;
    do
        wire = search->trail.items[--*position];
    while (!search->variables[wire / 2].seen);
    search->variables[wire / 2].seen = false;
    return wire;
}

/* Learns the clause of the first unique implication point, and jumps back to where it is unit. */
static void learn(NetSearch *search, Clause conflict) {
    WireList *clause = &search->clause;
    clause->count = 0;
    vec_push(search->arena, clause, NO_WIRE);
    size_t position = search->trail.count, open = resolve(search, conflict, NO_WIRE);
    Wire pivot = take_marked(search, &position);
    while (--open) {
        open += resolve(search, search->variables[pivot / 2].reason, pivot);
        pivot = take_marked(search, &position);
    }
    clause->items[0] = wire_not(pivot);
    uint32_t level = 0;
    for (size_t i = 1; i < clause->count; i++) {
        Wire wire = clause->items[i];
        search->variables[wire / 2].seen = false;
        if (search->variables[wire / 2].level > level) {
            level = search->variables[wire / 2].level;
            clause->items[i] = clause->items[1];
            clause->items[1] = wire;
        }
    }
    net_search_backtrack(search, level);
    net_search_assign(search, wire_not(pivot), level ? net_search_store(search, true) : 0);
}

/* Follows a conflict at level 1 back to the goals. */
static void blame(NetSearch *search, Clause conflict) {
    search->stamp++;
    size_t position = search->trail.count;
    for (size_t open = resolve(search, conflict, NO_WIRE); open > 0; open--) {
        Wire wire = take_marked(search, &position);
        Clause reason = search->variables[wire / 2].reason;
        if (reason)
            open += resolve(search, reason, wire);
        else
            search->marks[wire] = search->stamp;
    }
}

static bool assume_goals(NetSearch *search, const Wire *goals, size_t count) {
    net_search_open_level(search);
    for (size_t i = 0; i < count; i++) {
        if (search->is_true[wire_not(goals[i])]) {
            search->marks[goals[i]] = ++search->stamp;
            if (search->variables[goals[i] / 2].level > 0)
                search->marks[wire_not(goals[i])] = search->stamp;
            return false;
        }
        if (!search->is_true[goals[i]])
            net_search_assign(search, goals[i], 0);
    }
    restart_justification(search, goals, count);
    return true;
}

typedef enum Outcome { OUTCOME_NO, OUTCOME_YES, OUTCOME_HARD } Outcome;

static Outcome run(NetSearch *search, const Wire *goals, size_t count, bool hinted) {
    for (size_t conflicts = 0; !search->contradictory;) {
        Clause conflict = net_search_propagate(search);
        size_t level = search->level_starts.count;
        if (conflict && level == 0) {
            search->contradictory = true;
        } else if (conflict && level == 1) {
            blame(search, conflict);
            return OUTCOME_NO;
        } else if (conflict) {
            learn(search, conflict);
            restart_justification(search, goals, count);
            conflicts++;
        } else if (level == 0) {
            if (!assume_goals(search, goals, count))
                return OUTCOME_NO;
        } else if (conflicts >= search->net->patience) {
            return OUTCOME_HARD;
        } else {
            Wire decision = next_decision(search, hinted);
            if (decision == NO_WIRE)
                return OUTCOME_YES;
            net_search_open_level(search);
            net_search_assign(search, decision, 0);
        }
    }
    search->stamp++;
    return OUTCOME_NO;
}

static bool solve_hard(NetSearch *search, const Wire *goals, size_t count) {
    net_search_backtrack(search, 1);
    restart_justification(search, goals, count);
    follow_needs(search);
    if (net_search_outnumbered(search))
        return false; /* all that is needed is marked, so every goal is blamed */
    net_search_backtrack(search, 0);
    if (!net_search_delegate(search, goals, count))
        return false;
    if (run(search, goals, count, true) != OUTCOME_YES)
        budget_stop(arena_budget(search->arena), STOP_INTERNAL);
    return true;
}

bool net_solve(Net *net, const Wire *goals, size_t count) {
    NetSearch *search = net_search_prepare(net, goals, count);
    Outcome outcome = run(search, goals, count, false);
    return outcome == OUTCOME_HARD ? solve_hard(search, goals, count) : outcome == OUTCOME_YES;
}

WireList net_needed_leaves(const Net *net) {
    return net->search->leaves;
}

bool net_needs(const Net *net, Wire leaf) {
    const NetSearch *search = net->search;
    return leaf / 2 < search->capacity && search->marks[leaf] == search->stamp;
}

bool net_blames(const Net *net, Wire goal) {
    return net_needs(net, goal);
}
