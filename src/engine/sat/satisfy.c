#include "engine/sat/satisfy.h"

#include "engine/sat/simulate.h"

/* What it costs to start a solver and to give it one gate. */
enum { SOLVER_STEPS = 8000, SOLVER_STEPS_PER_GATE = 100 };

/* Before a long simulation the solver gets this fraction of its time. */
enum { SOLVER_SHARE = 4 };

static const uint64_t MOST_SIMULATION_STEPS = (uint64_t)1 << 32;

Search search_new(Arena *arena, const Aig *aig, Bit root) {
    return (Search){.arena = arena,
                    .aig = aig,
                    .root = root,
                    .cone = aig_cone(arena, aig, &root, 1),
                    .truth = NEW_ARRAY(arena, bool, aig->nodes.count)};
}

static Finding ask_solver(Search *search, uint64_t steps) {
    if (!search->cnf) {
        search->cnf = cnf_new(search->arena, search->aig, SOLVER_FEW_CALLS);
        cnf_assert(search->cnf, search->root);
    }
    uint64_t before = search->aig->budget->steps;
    Finding finding = solver_try(search->cnf->solver, steps);
    search->solver_steps += search->aig->budget->steps - before;
    for (size_t i = 0; finding == FINDING_MODEL && i < search->cone.count; i++)
        if (!aig_is_gate(search->aig, search->cone.items[i]))
            search->truth[aig_number(search->cone.items[i])] =
                cnf_value(search->cnf, search->cone.items[i]);
    return finding;
}

static Finding find(Search *search, uint64_t steps) {
    if (bit_is_const(search->root))
        return search->root ? FINDING_MODEL : FINDING_NONE;
    if (!search->plan)
        search->plan = exhaust_plan(search->arena, search->aig, search->cone);
    uint64_t simulation = exhaust_steps(search->plan);
    if (simulation > SOLVER_STEPS + SOLVER_STEPS_PER_GATE * search->cone.count) {
        if (simulation > MOST_SIMULATION_STEPS || simulation > steps)
            return ask_solver(search, steps);
        if (search->solver_steps < simulation / SOLVER_SHARE) {
            Finding finding = ask_solver(search, simulation / SOLVER_SHARE - search->solver_steps);
            if (finding != FINDING_OPEN)
                return finding;
        }
    }
    return exhaust_search(search->plan, search->root, search->truth) ? FINDING_MODEL : FINDING_NONE;
}

Finding search_run(Search *search, uint64_t steps) {
    Finding finding = find(search, steps);
    if (finding == FINDING_MODEL)
        aig_evaluate(search->aig, search->truth);
    return finding;
}
