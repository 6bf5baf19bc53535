#include "engine/sat/words/eager.h"

#include "engine/circuit/word.h"

enum { MOST_TRIANGLES = 200000, MOST_VALUES = 1 << 10 };

typedef struct Vertex {
    VEC(Variable) neighbours; /* also those that are gone */
    size_t degree;
    bool gone;
} Vertex;

typedef struct Comparisons {
    Arena *arena;
    Solver *solver;
    Vertex *vertices; /* by variable */
    Map literals;     /* from x and y to the literal of x >= y */
} Comparisons;

static uint64_t pair_key(Variable x, Variable y) {
    return (uint64_t)x << 32 | y;
}

static void link_to(Comparisons *graph, Variable x, Variable y, Literal literal) {
    map_put(graph->arena, &graph->literals, pair_key(x, y), (uint64_t)literal);
    vec_push(graph->arena, &graph->vertices[x].neighbours, y);
    graph->vertices[x].degree++;
}

static Literal at_least(Comparisons *graph, Variable x, Variable y) {
    const uint64_t *known = map_find(&graph->literals, pair_key(x, y));
    if (known)
        return (Literal)*known;
    Literal forth = solver_variable(graph->solver), back = solver_variable(graph->solver);
    SOLVER_CLAUSE(graph->solver, forth, back);
    link_to(graph, x, y, forth);
    link_to(graph, y, x, back);
    return forth;
}

static Variable variable_of(const Skeleton *skeleton, Summand summand) {
    return monomial_factors(&skeleton->ring, summand.monomial).variables[0];
}

/* x - y >= 0 is x >= y, and x - y >= 1 is the negation of y >= x. */
static void add_comparison(Comparisons *graph, const Skeleton *skeleton, const Atom *atom,
                           Cnf *cnf) {
    const Summand *summands = atom->form.summands;
    bool strict = int_is(atom->bound, 1);
    if (atom->form.count != 2 || poly_degree(&skeleton->ring, atom->form) != 1 ||
        !int_is(summands[0].coefficient, 1) || !int_is(summands[1].coefficient, -1) ||
        !(strict || int_is(atom->bound, 0)))
        return;
    Literal ours = at_least(graph, variable_of(skeleton, summands[strict]),
                            variable_of(skeleton, summands[!strict]));
    Literal theirs = cnf_literal(cnf, atom->bit ^ strict);
    SOLVER_CLAUSE(graph->solver, ours, -theirs);
    SOLVER_CLAUSE(graph->solver, -ours, theirs);
}

static void close_triangle(Comparisons *graph, const Variable corners[3]) {
    for (size_t first = 0; first < 3; first++)
        for (size_t turn = 1; turn <= 2; turn++) {
            Variable x = corners[first], y = corners[(first + turn) % 3],
                     z = corners[(first + 2 * turn) % 3];
            Literal clause[3];
            clause[0] = -at_least(graph, x, y);
            clause[1] = -at_least(graph, y, z);
            clause[2] = at_least(graph, x, z);
            solver_clause(graph->solver, clause, 3);
        }
}

/* Joins the neighbours of a variable to one another, and takes it out. */
static void eliminate(Comparisons *graph, Variable x) {
    Vertex *vertex = &graph->vertices[x];
    Variable *neighbours = vertex->neighbours.items;
    size_t count = 0;
    for (size_t i = 0; i < vertex->neighbours.count; i++)
        if (!graph->vertices[neighbours[i]].gone)
            neighbours[count++] = neighbours[i];
    for (size_t i = 0; i < count; i++) {
        graph->vertices[neighbours[i]].degree--;
        for (size_t k = 0; k < i; k++)
            close_triangle(graph, (Variable[]){x, neighbours[i], neighbours[k]});
    }
    vertex->gone = true;
}

/* The variables with the fewest neighbours go first, which keeps the triangles few. */
void eager_transitivity(Arena *arena, const Skeleton *skeleton, Cnf *cnf) {
    size_t count = skeleton->unknowns.count, left = count, triangles = 0;
    Comparisons graph = {arena, cnf->solver, NEW_ARRAY(arena, Vertex, count), {0}};
    for (size_t i = 0; i < skeleton->atoms.count; i++)
        add_comparison(&graph, skeleton, &skeleton->atoms.items[i], cnf);
    for (size_t degree = 0; left && triangles < MOST_TRIANGLES;) {
        size_t before = left;
        budget_spend(skeleton->ring.budget, 1 + count / 4);
        for (Variable x = 0; x < count && triangles < MOST_TRIANGLES; x++) {
            if (graph.vertices[x].gone || graph.vertices[x].degree > degree)
                continue;
            triangles += graph.vertices[x].degree * graph.vertices[x].degree / 2;
            if (triangles < MOST_TRIANGLES)
                eliminate(&graph, x);
            left--;
        }
        degree += left == before;
    }
}

static Bounds bounds_of_summand(const Skeleton *skeleton, Summand summand) {
    return skeleton->unknowns.items[variable_of(skeleton, summand)].bounds;
}

static bool is_small(const Skeleton *skeleton, const Atom *atom) {
    if (poly_degree(&skeleton->ring, atom->form) != 1)
        return false;
    for (size_t i = 0; i < atom->form.count; i++) {
        Bounds range = bounds_of_summand(skeleton, atom->form.summands[i]);
        if (range.low < -MOST_VALUES || range.high > MOST_VALUES ||
            int_bits(atom->form.summands[i].coefficient) > 32)
            return false;
    }
    return int_is_small(atom->bound);
}

static Word new_number(Aig *aig, Cnf *cnf, Bounds range) {
    size_t width = word_width_for(range);
    Bit *bits = word_room(&aig->gates, width);
    for (size_t i = 0; i + (range.low >= 0) < width; i++)
        bits[i] = aig_input(aig);
    Word word = word_signed(bits, width);
    cnf_assert(cnf, word_within(&aig->gates, word, (int64_t)range.low, (int64_t)range.high));
    return word;
}

/* Positive and negative summands are added up apart, and the two sums compared. */
static Bit circuit_of(const Skeleton *skeleton, const Atom *atom, Cnf *cnf, Word *numbers) {
    Gates *gates = &skeleton->aig->gates;
    Word sides[] = {word_of_bit(gates, BIT_FALSE), word_of_bit(gates, BIT_FALSE)};
    for (size_t i = 0; i < atom->form.count; i++) {
        Summand summand = atom->form.summands[i];
        Word *number = &numbers[variable_of(skeleton, summand)];
        if (!number->bits)
            *number = new_number(skeleton->aig, cnf, bounds_of_summand(skeleton, summand));
        int sign = int_sign(summand.coefficient);
        Word factor = word_const(gates, int_of(sign * summand.coefficient.small));
        sides[sign < 0] = word_add(gates, sides[sign < 0],
                                   word_mul(gates, *number, factor, BOUNDS_ANY), BOUNDS_ANY);
    }
    return aig_not(word_less(
        gates, sides[0], word_add(gates, sides[1], word_const(gates, atom->bound), BOUNDS_ANY)));
}

void eager_small_numbers(Arena *arena, const Skeleton *skeleton, Cnf *cnf) {
    Word *numbers = NEW_ARRAY(arena, Word, skeleton->unknowns.count);
    for (size_t i = 0; i < skeleton->atoms.count; i++) {
        const Atom *atom = &skeleton->atoms.items[i];
        if (!is_small(skeleton, atom))
            continue;
        Literal circuit = cnf_literal(cnf, circuit_of(skeleton, atom, cnf, numbers));
        Literal literal = cnf_literal(cnf, atom->bit);
        SOLVER_CLAUSE(cnf->solver, circuit, -literal);
        SOLVER_CLAUSE(cnf->solver, -circuit, literal);
    }
}
