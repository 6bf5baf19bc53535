#include "law/algebra/algebra.h"

#include "law/algebra/table.h"

#include <string.h>

enum { ELEMENT_BITS = 30 };

/* The least test p with p x = x, or with x p = x: the meet of all such tests. */
static Element least_preserver(Algebra *algebra, Element x, bool left) {
    Element least = algebra->one;
    for (size_t i = 0; i < algebra->tests.count; i++) {
        Element test = algebra->tests.items[i];
        if (algebra_product(algebra, left ? test : x, left ? x : test) == x)
            least = algebra_product(algebra, least, test);
    }
    return least;
}

static Element complement(Algebra *algebra, Element x) {
    for (size_t i = 0; i < algebra->tests.count; i++) {
        Element test = algebra->tests.items[i];
        if (algebra_sum(algebra, x, test) == algebra->one &&
            algebra_product(algebra, x, test) == algebra->zero &&
            algebra_product(algebra, test, x) == algebra->zero)
            return test;
    }
    return NO_ELEMENT;
}

static Element compute(Algebra *algebra, Operator op, Element x, Element y) {
    budget_spend(arena_budget(algebra->arena), 2);
    uint64_t key = ((uint64_t)op << ELEMENT_BITS | x) << ELEMENT_BITS | y;
    const uint64_t *known = map_find(&algebra->results, key);
    if (known)
        return *known;
    Element result = algebra->kind->compute(algebra, op, x, y);
    if (result == NO_ELEMENT)
        result = op == OPERATOR_COMPLEMENT ? complement(algebra, x)
                                           : least_preserver(algebra, x, op == OPERATOR_DOMAIN);
    map_put(algebra->arena, &algebra->results, key, result);
    return result;
}

Element algebra_binary(Algebra *algebra, Operator op, Element x, Element y) {
    const Table *table = algebra->table;
    if (table)
        return (op == OPERATOR_SUM ? table->sum : table->product)[x * table->size + y];
    return compute(algebra, op, x, y);
}

Element algebra_unary(Algebra *algebra, Operator op, Element x) {
    return compute(algebra, op, x, 0);
}

bool algebra_is_test(const Algebra *algebra, Element element) {
    for (size_t i = 0; i < algebra->tests.count; i++)
        if (algebra->tests.items[i] == element)
            return true;
    return false;
}

bool algebra_is_local(Algebra *algebra) {
    ElementList all = algebra->samples;
    for (size_t i = 0; i < all.count; i++) {
        Element end = algebra_unary(algebra, OPERATOR_CODOMAIN, all.items[i]);
        for (size_t j = 0; j < all.count; j++) {
            Element start = algebra_unary(algebra, OPERATOR_DOMAIN, all.items[j]);
            if (algebra_product(algebra, all.items[i], all.items[j]) == algebra->zero &&
                algebra_product(algebra, end, start) != algebra->zero)
                return false;
        }
    }
    return true;
}

const char *algebra_text(Algebra *algebra, Element element) {
    Text text = {.arena = algebra->arena};
    algebra->kind->print(&text, algebra, element);
    return text_string(&text);
}

Element algebra_read(Algebra *algebra, const char *text) {
    Element element = algebra->kind->read(algebra, &text);
    algebra_skip(&text, "");
    return *text ? NO_ELEMENT : element;
}

Element algebra_intern(Algebra *algebra, const void *bytes, size_t length) {
    budget_spend(arena_budget(algebra->arena), 10 + length / 8);
    if (algebra->elements.keys.count >= 1u << ELEMENT_BITS)
        budget_stop(arena_budget(algebra->arena), STOP_MEMORY);
    return interner_add(algebra->arena, &algebra->elements, bytes, length);
}

bool algebra_skip(const char **text, const char *word) {
    *text += strspn(*text, " \t");
    bool found = strncmp(*text, word, strlen(word)) == 0;
    *text += found ? strlen(word) : 0;
    return found;
}
