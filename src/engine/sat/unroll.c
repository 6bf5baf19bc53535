#include "engine/sat/unroll.h"

#include "engine/sat/satisfy.h"

enum {
    MOST_NODES = 1 << 20,
    MOST_STEPS = 1 << 16,
    FIRST_ALLOWANCE = 1 << 16, /* in steps of the budget, for a question that may be left open */
    INDUCTION_SHARE = 2,       /* it gets this fraction of the effort that the search has had */
    GROWTH = 4,
    SIMULATION_SHARE = 16, /* it may take so many times the steps that the solver has wasted */
};

typedef struct Unrolling {
    Arena *arena;
    const Machine *machine;
    BitList cone;
    Aig *aig;
    Cnf *cnf;
    Bit *table;     /* by node of the machine, for the last step */
    BitList inputs; /* step after step */
    BitList states; /* the latches before each step, and after the last */
    size_t steps;
    Bit simulated; /* the last question that simulation did not settle */
} Unrolling;

static Unrolling unrolling_new(Arena *arena, const Machine *machine, bool from_reset) {
    Unrolling unrolling = {.arena = arena, .machine = machine, .aig = aig_new(arena)};
    unrolling.cnf = cnf_new(arena, unrolling.aig, SOLVER_FEW_CALLS);
    unrolling.table = NEW_ARRAY(arena, Bit, machine->aig->nodes.count);
    unrolling.cone = aig_nodes(arena, machine->aig);
    vec_reserve(arena, &unrolling.states, machine->latches.count);
    for (size_t i = 0; i < machine->latches.count; i++) {
        Bit reset = machine->latches.items[i].reset;
        vec_push(arena, &unrolling.states,
                 from_reset && bit_is_const(reset) ? reset : aig_input(unrolling.aig));
    }
    return unrolling;
}

static const Bit *state_before(const Unrolling *unrolling, size_t step) {
    return unrolling->states.items + step * unrolling->machine->latches.count;
}

static Bit in_last_step(const Unrolling *unrolling, Bit bit) {
    return aig_mapped(unrolling->table, bit);
}

static void add_step(Unrolling *unrolling) {
    const Machine *machine = unrolling->machine;
    for (size_t i = 0; i < machine->inputs; i++) {
        vec_push(unrolling->arena, &unrolling->inputs, aig_input(unrolling->aig));
        unrolling->table[aig_number(machine_input(i))] = vec_last(&unrolling->inputs);
    }
    for (size_t i = 0; i < machine->latches.count; i++)
        unrolling->table[aig_number(machine->latches.items[i].now)] =
            state_before(unrolling, unrolling->steps)[i];
    aig_copy(unrolling->aig, machine->aig, unrolling->cone, unrolling->table);
    for (size_t i = 0; i < machine->latches.count; i++)
        vec_push(unrolling->arena, &unrolling->states,
                 in_last_step(unrolling, machine->latches.items[i].next));
    unrolling->steps++;
}

static bool has_room(const Unrolling *unrolling) {
    return unrolling->steps < MOST_STEPS &&
           unrolling->aig->nodes.count + unrolling->states.count < MOST_NODES;
}

/* Simulation knows nothing of the steps before, so the solver has to confirm what it finds. */
static Finding simulate(Unrolling *unrolling, Arena *scratch, Bit bit, uint64_t allowance) {
    const Aig *aig = unrolling->aig;
    Cnf *cnf = unrolling->cnf;
    BitList cone = aig_cone(scratch, aig, &bit, 1);
    const Exhaustion *plan = exhaust_plan(scratch, aig, cone);
    if (exhaust_steps(plan) / SIMULATION_SHARE > allowance)
        return FINDING_OPEN;
    unrolling->simulated = bit;
    bool *truth = NEW_ARRAY(scratch, bool, aig->nodes.count);
    if (!exhaust_search(plan, bit, truth))
        return FINDING_NONE;
    solver_assume(cnf->solver, cnf_literal(cnf, bit));
    for (size_t i = 0; i < cone.count; i++)
        if (!aig_is_gate(aig, cone.items[i]))
            solver_assume(cnf->solver,
                          cnf_literal(cnf, cone.items[i] ^ !aig_truth(truth, cone.items[i])));
    return solver_try(cnf->solver, allowance) == FINDING_MODEL ? FINDING_MODEL : FINDING_OPEN;
}

static Finding can_be(Unrolling *unrolling, Bit bit, uint64_t allowance) {
    if (bit == BIT_FALSE)
        return FINDING_NONE;
    solver_assume(unrolling->cnf->solver, cnf_literal(unrolling->cnf, bit));
    Finding finding = solver_try(unrolling->cnf->solver, allowance);
    if (finding != FINDING_OPEN || bit == BIT_TRUE || bit == unrolling->simulated)
        return finding;
    Arena *scratch = arena_child(unrolling->arena);
    finding = simulate(unrolling, scratch, bit, allowance);
    arena_free(scratch);
    return finding;
}

/* From now on only runs count that get through the last step unharmed. */
static void pass_step(Unrolling *unrolling) {
    cnf_assert(unrolling->cnf, aig_not(in_last_step(unrolling, unrolling->machine->bad)));
    cnf_assert(unrolling->cnf, in_last_step(unrolling, unrolling->machine->moves));
}

/* Asks now and then whether any run is as long as the unrolling. */
static bool all_runs_are_over(Unrolling *unrolling, uint64_t allowance) {
    if (in_last_step(unrolling, unrolling->machine->moves) == BIT_FALSE)
        return true;
    size_t spacing = 1;
    while (spacing * GROWTH * 2 <= unrolling->steps)
        spacing *= 2;
    return unrolling->steps % spacing == 0 &&
           can_be(unrolling, BIT_TRUE, allowance) == FINDING_NONE;
}

static bool *values_of(const Unrolling *unrolling, const Bit *bits, size_t first, size_t count) {
    bool *values = NEW_ARRAY(unrolling->arena, bool, count);
    for (size_t i = 0; i < count; i++)
        values[i] = cnf_value(unrolling->cnf, bits[first + i]);
    return values;
}

static Status found(const Unrolling *unrolling, Trace *trace) {
    const Machine *machine = unrolling->machine;
    trace->initial = values_of(unrolling, unrolling->states.items, 0, machine->latches.count);
    for (size_t step = 0; step < unrolling->steps; step++)
        vec_push(
            unrolling->arena, &trace->inputs,
            values_of(unrolling, unrolling->inputs.items, step * machine->inputs, machine->inputs));
    return STATUS_FAILS;
}

/* Proofs that need no initial state. They take turns with the search, and may leave it open. */
typedef struct Induction {
    Search anywhere; /* for a bad step from any state at all */
    Finding finding;
    Unrolling unrolling;
    bool needs_step;
    uint64_t spent, allowance;
} Induction;

static bool induction_turn(Induction *induction) {
    Unrolling *unrolling = &induction->unrolling;
    if (induction->finding == FINDING_OPEN) {
        induction->finding = search_run(&induction->anywhere, induction->allowance);
        induction->allowance *= induction->finding == FINDING_OPEN ? 2 : 1;
        return induction->finding == FINDING_NONE;
    }
    if (induction->needs_step) {
        if (unrolling->steps)
            pass_step(unrolling);
        add_step(unrolling);
        cnf_assert(unrolling->cnf, in_last_step(unrolling, unrolling->machine->in_range));
    }
    Finding finding =
        can_be(unrolling, in_last_step(unrolling, unrolling->machine->bad), induction->allowance);
    induction->needs_step = finding == FINDING_MODEL;
    induction->allowance *= finding == FINDING_OPEN ? 2 : 1;
    return finding == FINDING_NONE;
}

static bool induction_can_go_on(const Induction *induction, size_t checked) {
    return induction->finding == FINDING_OPEN || !induction->needs_step ||
           (induction->unrolling.steps <= checked && has_room(&induction->unrolling));
}

/* Whether no run is bad, given that none is in its first `checked` steps. */
static bool induction_proves(Induction *induction, size_t checked, uint64_t begun) {
    const Budget *budget = arena_budget(induction->unrolling.arena);
    while (induction_can_go_on(induction, checked) &&
           induction->spent * (INDUCTION_SHARE + 1) <= budget->steps - begun + FIRST_ALLOWANCE) {
        uint64_t before = budget->steps;
        if (induction_turn(induction))
            return true;
        induction->spent += budget->steps - before;
    }
    return false;
}

static bool reads_latch(const Machine *machine, BitList cone) {
    for (size_t i = 0; i < cone.count; i++)
        if (machine_is_latch(machine, cone.items[i]))
            return true;
    return false;
}

/* If the state has no say in whether a step is bad, the first step is as good as any. */
static Status decide_first_step(const Machine *machine, Search *anywhere, Trace *trace) {
    if (search_run(anywhere, UINT64_MAX) == FINDING_NONE)
        return STATUS_HOLDS;
    bool *initial = NEW_ARRAY(anywhere->arena, bool, machine->latches.count);
    for (size_t i = 0; i < machine->latches.count; i++)
        initial[i] = machine->latches.items[i].reset == BIT_TRUE;
    trace->initial = initial;
    vec_push(anywhere->arena, &trace->inputs, anywhere->truth + aig_number(machine_input(0)));
    return STATUS_FAILS;
}

Status unroll_safety(Arena *arena, const Machine *machine, Trace *trace) {
    const Budget *budget = arena_budget(arena);
    uint64_t begun = budget->steps;
    Search anywhere = search_new(arena, machine->aig, machine->bad);
    if (!reads_latch(machine, anywhere.cone))
        return decide_first_step(machine, &anywhere, trace);
    Unrolling search = unrolling_new(arena, machine, true);
    Induction induction = {.anywhere = anywhere,
                           .unrolling = unrolling_new(arena, machine, false),
                           .needs_step = true,
                           .allowance = FIRST_ALLOWANCE};
    while (has_room(&search)) {
        add_step(&search);
        for (Finding finding = FINDING_OPEN; finding == FINDING_OPEN;) {
            if (induction_proves(&induction, search.steps - 1, begun))
                return STATUS_HOLDS;
            finding = can_be(&search, in_last_step(&search, machine->bad),
                             FIRST_ALLOWANCE + (budget->steps - begun) / GROWTH);
            if (finding == FINDING_MODEL)
                return found(&search, trace);
        }
        pass_step(&search);
        if (all_runs_are_over(&search, FIRST_ALLOWANCE + (budget->steps - begun) / GROWTH))
            return STATUS_HOLDS;
    }
    return STATUS_UNKNOWN;
}

static Bit same_state(Unrolling *unrolling, size_t step, size_t other) {
    Bit same = BIT_TRUE;
    for (size_t i = 0; i < unrolling->machine->latches.count && same != BIT_FALSE; i++)
        same = aig_and(unrolling->aig, same,
                       aig_not(aig_xor(unrolling->aig, state_before(unrolling, step)[i],
                                       state_before(unrolling, other)[i])));
    return same;
}

/* As in Brent's method, each state is compared with one earlier state, which moves on at powers of
 * two. That finds every cycle, at a depth of at most three times the least. */
Status unroll_termination(Arena *arena, const Machine *machine, Trace *trace) {
    Unrolling search = unrolling_new(arena, machine, true);
    for (size_t anchor = 0; has_room(&search);) {
        add_step(&search);
        pass_step(&search);
        if (all_runs_are_over(&search, UINT64_MAX))
            return STATUS_HOLDS;
        if (can_be(&search, same_state(&search, anchor, search.steps), UINT64_MAX) ==
            FINDING_MODEL) {
            trace->cycle = search.steps - anchor;
            return found(&search, trace);
        }
        if (search.steps > 2 * anchor)
            anchor = search.steps;
    }
    return STATUS_UNKNOWN;
}
