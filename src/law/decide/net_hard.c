/* Hands the clauses of a net to CaDiCaL. */
#include "engine/sat/solver.h"
#include "law/decide/net_search.h"

static Literal literal_of(const Literal *variables, Wire wire) {
    return wire_negated(wire) ? -variables[wire / 2] : variables[wire / 2];
}

static void copy_clauses(Arena *arena, const NetSearch *search, Solver *solver,
                         const Literal *variables) {
    for (size_t i = 0; i < search->trail.count; i++)
        SOLVER_CLAUSE(solver, literal_of(variables, search->trail.items[i]));
    VEC(Literal) literals = {0};
    for (size_t clause = 1; clause < search->pool.count;) {
        const uint32_t *words = search->pool.items + clause;
        literals.count = 0;
        for (size_t i = 0; i < words[CLAUSE_LENGTH]; i++)
            vec_push(arena, &literals, literal_of(variables, words[CLAUSE_WIRES + i]));
        solver_clause(solver, literals.items, literals.count);
        clause += CLAUSE_WIRES + literals.count;
    }
}

bool net_search_delegate(NetSearch *search, const Wire *goals, size_t count) {
    Arena *arena = arena_child(search->arena);
    Solver *solver = solver_new(arena, SOLVER_FEW_CALLS);
    Literal *variables = NEW_ARRAY(arena, Literal, search->capacity);
    for (size_t i = 0; i < search->loaded.count; i++)
        variables[search->loaded.items[i]] = solver_variable(solver);
    copy_clauses(arena, search, solver, variables);
    for (size_t i = 0; i < count; i++)
        solver_assume(solver, literal_of(variables, goals[i]));
    bool satisfiable = solver_satisfiable(solver);
    for (size_t i = 0; satisfiable && i < search->loaded.count; i++) {
        uint32_t gate = search->loaded.items[i];
        search->variables[gate].hint = solver_value(solver, variables[gate]);
    }
    search->stamp++;
    for (size_t i = 0; !satisfiable && i < count; i++)
        if (solver_needed(solver, literal_of(variables, goals[i])))
            search->marks[goals[i]] = search->stamp;
    arena_free(arena);
    return satisfiable;
}
