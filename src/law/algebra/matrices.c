/* Square matrices over an algebra. An element's bytes are its entries, row by row. */
#include "law/algebra/models.h"

enum { MOST_ELEMENTS = 4096, SOME_ELEMENTS = 512 };

typedef struct Matrices {
    Algebra *entries;
    size_t order;
} Matrices;

/* A block of a matrix. Only new ones are written to. */
typedef struct Part {
    Element *cells;
    size_t rows, columns, stride;
} Part;

static Element *at(Part part, size_t row, size_t column) {
    return &part.cells[row * part.stride + column];
}

static Part zeros(Arena *arena, const Algebra *entries, size_t rows, size_t columns) {
    Part part = {NEW_ARRAY(arena, Element, rows * columns), rows, columns, columns};
    for (size_t i = 0; i < rows * columns; i++)
        part.cells[i] = entries->zero;
    return part;
}

static Part block(Part whole, size_t row, size_t column, size_t rows, size_t columns) {
    return (Part){at(whole, row, column), rows, columns, whole.stride};
}

static Part add_to(Algebra *entries, Part target, Part other) {
    for (size_t i = 0; i < target.rows; i++)
        for (size_t j = 0; j < target.columns; j++)
            *at(target, i, j) = algebra_sum(entries, *at(target, i, j), *at(other, i, j));
    return target;
}

static Part times(Arena *arena, Algebra *entries, Part left, Part right) {
    budget_spend(arena_budget(arena), left.rows * left.columns * right.columns);
    Part result = zeros(arena, entries, left.rows, right.columns);
    for (size_t i = 0; i < left.rows; i++)
        for (size_t j = 0; j < right.columns; j++)
            for (size_t k = 0; k < left.columns; k++)
                *at(result, i, j) =
                    algebra_sum(entries, *at(result, i, j),
                                algebra_product(entries, *at(left, i, k), *at(right, k, j)));
    return result;
}

/* With f = a + b d* c, the star of [a b; c d] is [f*, f* b d*; d* c f*, d* + d* c f* b d*]. */
static Part star(Arena *arena, Algebra *entries, Part matrix) {
    size_t order = matrix.rows, upper = order / 2, lower = order - upper;
    Part result = zeros(arena, entries, order, order);
    if (order == 1) {
        *result.cells = algebra_unary(entries, OPERATOR_STAR, *matrix.cells);
        return result;
    }
    Part a = block(matrix, 0, 0, upper, upper), b = block(matrix, 0, upper, upper, lower);
    Part c = block(matrix, upper, 0, lower, upper);
    Part d_star = star(arena, entries, block(matrix, upper, upper, lower, lower));
    Part into = times(arena, entries, b, d_star);
    Part f_star = star(arena, entries, add_to(entries, times(arena, entries, into, c), a));
    Part back = times(arena, entries, times(arena, entries, d_star, c), f_star);
    add_to(entries, block(result, 0, 0, upper, upper), f_star);
    add_to(entries, block(result, 0, upper, upper, lower), times(arena, entries, f_star, into));
    add_to(entries, block(result, upper, 0, lower, upper), back);
    add_to(entries, block(result, upper, upper, lower, lower),
           add_to(entries, times(arena, entries, back, into), d_star));
    return result;
}

static Part part_of(const Algebra *algebra, Element element) {
    size_t order = ((const Matrices *)algebra->data)->order;
    return (Part){(Element *)algebra_bytes(algebra, element), order, order, order};
}

static Element element_of(Algebra *algebra, Part matrix) {
    return algebra_intern(algebra, matrix.cells, matrix.rows * matrix.columns * sizeof(Element));
}

/* Entry by entry: the converse transposes, and a domain gathers its row on the diagonal. */
static Part pointwise(Arena *arena, Algebra *entries, Operator op, Part matrix) {
    Part result = zeros(arena, entries, matrix.rows, matrix.rows);
    for (size_t i = 0; i < matrix.rows; i++) {
        for (size_t j = 0; j < matrix.rows; j++) {
            if (op == OPERATOR_COMPLEMENT && i != j)
                continue;
            Element *target =
                at(result, op == OPERATOR_DOMAIN ? i : j, op == OPERATOR_CODOMAIN ? j : i);
            *target = algebra_sum(entries, *target, algebra_unary(entries, op, *at(matrix, i, j)));
        }
    }
    return result;
}

static Element compute(Algebra *algebra, Operator op, Element x, Element y) {
    Algebra *entries = ((const Matrices *)algebra->data)->entries;
    Arena *scratch = arena_child(algebra->arena);
    Part left = part_of(algebra, x), right = part_of(algebra, y), result;
    if (op == OPERATOR_SUM)
        result = add_to(
            entries, add_to(entries, zeros(scratch, entries, left.rows, left.rows), left), right);
    else if (op == OPERATOR_PRODUCT)
        result = times(scratch, entries, left, right);
    else if (op == OPERATOR_STAR)
        result = star(scratch, entries, left);
    else
        result = pointwise(scratch, entries, op, left);
    Element element = element_of(algebra, result);
    arena_free(scratch);
    return element;
}

static void print(Text *out, Algebra *algebra, Element element) {
    Algebra *entries = ((const Matrices *)algebra->data)->entries;
    Part matrix = part_of(algebra, element);
    for (size_t i = 0; i < matrix.rows * matrix.rows; i++) {
        text_add(out, i == 0 ? "[[" : i % matrix.rows ? "," : "],[");
        entries->kind->print(out, entries, matrix.cells[i]);
    }
    text_add(out, "]]");
}

static Element read_matrix(Algebra *algebra, const char **text) {
    const Matrices *matrices = algebra->data;
    Algebra *entries = matrices->entries;
    size_t order = matrices->order;
    Part matrix = zeros(algebra->arena, entries, order, order);
    for (size_t i = 0; i < order * order; i++) {
        if (!algebra_skip(text, i ? "," : "[") || (i % order == 0 && !algebra_skip(text, "[")))
            return NO_ELEMENT;
        matrix.cells[i] = entries->kind->read(entries, text);
        if (matrix.cells[i] == NO_ELEMENT || ((i + 1) % order == 0 && !algebra_skip(text, "]")))
            return NO_ELEMENT;
    }
    return algebra_skip(text, "]") ? element_of(algebra, matrix) : NO_ELEMENT;
}

/* base ^ exponent, or 0 if that is above `most`. */
static size_t small_power(size_t base, size_t exponent, size_t most) {
    size_t power = 1;
    while (exponent-- && power <= most)
        power *= base;
    return power <= most ? power : 0;
}

/* Lists the `count` matrices with one of the values in every `step`th cell. */
static ElementList list_all(Algebra *algebra, Part matrix, size_t step, ElementList values,
                            size_t count) {
    ElementList all = {0};
    for (size_t number = 0; number < count; number++) {
        for (size_t i = 0, digits = number; i < matrix.rows * matrix.rows; i += step) {
            matrix.cells[i] = values.items[digits % values.count];
            digits /= values.count;
        }
        vec_push(algebra->arena, &all, element_of(algebra, matrix));
    }
    return all;
}

/* Half of the entries are 0, and later matrices draw on more of the values. */
static ElementList list_some(Algebra *algebra, Part matrix, const Algebra *entries) {
    ElementList some = {0};
    vec_push(algebra->arena, &some, algebra->zero);
    vec_push(algebra->arena, &some, algebra->one);
    for (uint64_t seed = 0; some.count < SOME_ELEMENTS;) {
        for (size_t i = 0; i < matrix.rows * matrix.rows; i++) {
            size_t index = random_next(&seed) % (some.count + 2) % entries->samples.count;
            matrix.cells[i] =
                random_next(&seed) % 2 ? entries->samples.items[index] : entries->zero;
        }
        vec_push(algebra->arena, &some, element_of(algebra, matrix));
    }
    return some;
}

Algebra *models_matrices(Algebra *entries, size_t order) {
    static const AlgebraKind kind = {compute, print, read_matrix};
    size_t tests = small_power(entries->tests.count, order, MATRICES_MOST_TESTS);
    size_t elements = small_power(entries->samples.count, order * order, MOST_ELEMENTS);
    if (!tests)
        return NULL;
    Arena *arena = entries->arena;
    Algebra *algebra = NEW(arena, Algebra);
    *algebra =
        (Algebra){.arena = arena,
                  .kind = &kind,
                  .data = arena_copy(arena, &(Matrices){entries, order}, 1, sizeof(Matrices)),
                  .name = arena_printf(arena, "MAT(%zu, %s)", order, entries->name),
                  .exhaustive = entries->exhaustive && elements,
                  .local = entries->exhaustive ? algebra_is_local(entries) : entries->local,
                  .has_star = entries->has_star,
                  .has_converse = entries->has_converse};
    Part matrix = zeros(arena, entries, order, order);
    algebra->tests = list_all(algebra, matrix, order + 1, entries->tests, tests);
    algebra->zero = algebra->tests.items[0];
    algebra->one = vec_last(&algebra->tests);
    algebra->example = algebra_text(algebra, algebra->one);
    algebra->samples = algebra->exhaustive
                           ? list_all(algebra, matrix, 1, entries->samples, elements)
                           : list_some(algebra, matrix, entries);
    return algebra;
}
