/* An element of a table has a wire for each value, of which exactly one is true. */
#include "law/algebra/table.h"
#include "law/search/encoding.h"

static Algebra *algebra_of(const Encoding *encoding) {
    return ((const Interpretation *)encoding->model)->algebra;
}

/* A row in which no value is possible yet. It has room for the leaves of an unknown behind it. */
static Wire *nothing(Encoding *encoding) {
    size_t size = algebra_of(encoding)->table->size;
    Wire *row = NEW_ARRAY(encoding->net->arena, Wire, 2 * size);
    for (size_t i = 0; i < 2 * size; i++)
        row[i] = WIRE_FALSE;
    return row;
}

/* It is the first element whose leaf is true, or 0 if none is. */
static Row unknown(Encoding *encoding, bool is_test) {
    const Algebra *algebra = algebra_of(encoding);
    Wire *row = nothing(encoding), *leaves = row + algebra->table->size, none = WIRE_TRUE;
    for (Element x = 0; x < algebra->table->size; x++) {
        if (x == algebra->zero || (is_test && !algebra_is_test(algebra, x)))
            continue;
        leaves[x] = net_leaf(encoding->net, 0, 1, 0);
        row[x] = net_and(encoding->net, none, leaves[x]);
        none = net_and(encoding->net, none, wire_not(leaves[x]));
    }
    row[algebra->zero] = none;
    return row;
}

static Row test(Encoding *encoding, size_t index) {
    Wire *row = nothing(encoding);
    row[algebra_of(encoding)->tests.items[index]] = WIRE_TRUE;
    return row;
}

static Row apply(Encoding *encoding, Operator op, Row x, Row y) {
    Algebra *algebra = algebra_of(encoding);
    Net *net = encoding->net;
    bool binary = op == OPERATOR_SUM || op == OPERATOR_PRODUCT;
    Wire *row = nothing(encoding);
    for (Element i = 0; i < algebra->table->size; i++) {
        for (Element j = 0; x[i] != WIRE_FALSE && j < (binary ? algebra->table->size : 1); j++) {
            Wire *result =
                &row[binary ? algebra_binary(algebra, op, i, j) : algebra_unary(algebra, op, i)];
            *result = net_or(net, *result, binary ? net_and(net, x[i], y[j]) : x[i]);
        }
    }
    return row;
}

static Wire below(Encoding *encoding, Row x, Row y) {
    Algebra *algebra = algebra_of(encoding);
    Wire fails = WIRE_FALSE;
    for (Element i = 0; i < algebra->table->size; i++)
        for (Element j = 0; j < algebra->table->size; j++)
            if (!algebra_below(algebra, i, j))
                fails = net_or(encoding->net, fails, net_and(encoding->net, x[i], y[j]));
    return wire_not(fails);
}

bool encoding_refute_in_table(Arena *arena, const Interpretation *meaning, const Claim *claim) {
    const Algebra *algebra = meaning->algebra;
    Arena *scratch = arena_child(arena);
    Encoding encoding = {
        net_new(scratch), meaning, algebra->tests.count, unknown, test, apply, below};
    const Row *rows = encoding_solve(&encoding, claim);
    for (size_t atom = 0; rows && atom < meaning->atoms->first.count; atom++) {
        meaning->values[atom] = algebra->zero;
        for (Element x = algebra->table->size; rows[atom] && x-- > 0;) {
            Wire leaf = rows[atom][algebra->table->size + x];
            if (leaf != WIRE_FALSE && net_needs(encoding.net, leaf))
                meaning->values[atom] = x;
        }
    }
    arena_free(scratch);
    return rows;
}
