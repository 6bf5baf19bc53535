#include "law/algebra/table.h"

/* 1 + x + x x + … stops growing within as many rounds as there are elements. */
static Element sum_of_powers(Algebra *algebra, Element x) {
    Element sum = algebra->one;
    for (size_t round = 0; round < algebra->table->size; round++)
        sum = algebra_sum(algebra, algebra->one, algebra_product(algebra, x, sum));
    return sum;
}

static Element compute(Algebra *algebra, Operator op, Element x, Element y) {
    (void)y;
    if (op <= OPERATOR_CONVERSE && algebra->table->unary[op])
        return algebra->table->unary[op][x];
    return op == OPERATOR_STAR ? sum_of_powers(algebra, x) : NO_ELEMENT;
}

static void print(Text *out, Algebra *algebra, Element element) {
    text_add(out, algebra->table->names[element]);
}

/* Names may hold brackets and commas, so the longest one that fits is meant. */
static Element read_name(Algebra *algebra, const char **text) {
    Element longest = NO_ELEMENT;
    const char *start = *text;
    for (Element element = 0; element < algebra->table->size; element++) {
        const char *end = start;
        if (algebra_skip(&end, algebra->table->names[element]) && end > *text) {
            longest = element;
            *text = end;
        }
    }
    return longest;
}

Algebra *table_algebra(Arena *arena, const char *name, const Table *table) {
    static const AlgebraKind kind = {compute, print, read_name};
    Algebra *algebra = NEW(arena, Algebra);
    *algebra = (Algebra){.arena = arena,
                         .kind = &kind,
                         .name = name,
                         .example = table->names[table->size - 1],
                         .table = table,
                         .zero = table->zero,
                         .one = table->one,
                         .tests = table->tests,
                         .exhaustive = true,
                         .has_star = true,
                         .has_converse = table->unary[OPERATOR_CONVERSE]};
    for (Element element = 0; element < table->size; element++)
        vec_push(arena, &algebra->samples, element);
    return algebra;
}

const Table *table_of_algebra(Algebra *algebra) {
    Arena *arena = algebra->arena;
    size_t size = algebra->samples.count;
    const Element *all = algebra->samples.items;
    Map place = {0};
    const char **names = NEW_ARRAY(arena, const char *, size);
    for (size_t x = 0; x < size; x++) {
        map_put(arena, &place, all[x], x);
        names[x] = algebra_text(algebra, all[x]);
    }
    uint8_t *sum = NEW_ARRAY(arena, uint8_t, size * size);
    uint8_t *product = NEW_ARRAY(arena, uint8_t, size * size);
    for (size_t i = 0; i < size * size; i++) {
        sum[i] = *map_find(&place, algebra_sum(algebra, all[i / size], all[i % size]));
        product[i] = *map_find(&place, algebra_product(algebra, all[i / size], all[i % size]));
    }
    Table *table = NEW(arena, Table);
    *table = (Table){size,
                     names,
                     *map_find(&place, algebra->zero),
                     *map_find(&place, algebra->one),
                     .sum = sum,
                     .product = product};
    for (size_t i = 0; i < algebra->tests.count; i++)
        vec_push(arena, &table->tests, *map_find(&place, algebra->tests.items[i]));
    for (Operator op = 0; op <= (algebra->has_converse ? OPERATOR_CONVERSE : OPERATOR_CODOMAIN);
         op++) {
        uint8_t *row = NEW_ARRAY(arena, uint8_t, size);
        for (size_t x = 0; x < size; x++)
            row[x] = *map_find(&place, algebra_unary(algebra, op, all[x]));
        table->unary[op] = row;
    }
    return table;
}

const char *table_row_name(Operator op) {
    static const char *const names[] = {[OPERATOR_STAR] = "star",
                                        [OPERATOR_DOMAIN] = "dom",
                                        [OPERATOR_CODOMAIN] = "cod",
                                        [OPERATOR_CONVERSE] = "converse"};
    return names[op];
}
