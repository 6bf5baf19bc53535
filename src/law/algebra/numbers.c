/* (min, +) and (max, +) on the natural numbers, with an infinite element as the zero. */
#include "law/algebra/models.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>

enum { LARGEST_SAMPLE = 30 };

static bool is_tropical(const Algebra *algebra) {
    return algebra->has_star;
}

static Element number(Algebra *algebra, long long value) {
    return algebra_intern(algebra, &value, sizeof value);
}

static long long value_of(const Algebra *algebra, Element element) {
    return *(const long long *)algebra_bytes(algebra, element);
}

static Element compute(Algebra *algebra, Operator op, Element x, Element y) {
    if (op == OPERATOR_STAR)
        return algebra->one; /* (10) */
    if (op != OPERATOR_SUM && op != OPERATOR_PRODUCT)
        return NO_ELEMENT;
    if (x == algebra->zero || y == algebra->zero)
        return op == OPERATOR_PRODUCT ? algebra->zero : x == algebra->zero ? y : x;
    long long left = value_of(algebra, x), right = value_of(algebra, y), total;
    if (op == OPERATOR_SUM)
        return (left < right) == is_tropical(algebra) ? x : y;
    if (__builtin_add_overflow(left, right, &total))
        budget_stop(arena_budget(algebra->arena), STOP_INTEGER);
    return number(algebra, total);
}

static const char *infinity(const Algebra *algebra) {
    return is_tropical(algebra) ? "inf" : "-inf";
}

static void print(Text *out, Algebra *algebra, Element element) {
    if (element == algebra->zero)
        text_add(out, infinity(algebra));
    else
        text_printf(out, "%lld", value_of(algebra, element));
}

static Element read_number(Algebra *algebra, const char **text) {
    if (algebra_skip(text, infinity(algebra)) ||
        algebra_skip(text, is_tropical(algebra) ? "∞" : "-∞"))
        return algebra->zero;
    if (!isdigit((unsigned char)**text))
        return NO_ELEMENT;
    char *end;
    errno = 0;
    long long value = strtoll(*text, &end, 10);
    *text = end;
    return errno || value > UINT32_MAX ? NO_ELEMENT : number(algebra, value);
}

Algebra *models_numbers(Arena *arena, LawModels models) {
    static const AlgebraKind kind = {compute, print, read_number};
    Algebra *algebra = NEW(arena, Algebra);
    *algebra = (Algebra){.arena = arena, .kind = &kind, .example = "7"};
    algebra->integral = algebra->local = true;
    algebra->has_star = models == MODELS_TROPICAL;
    algebra->all_tests = models == MODELS_MAXPLUS;
    algebra->zero = algebra_intern(algebra, "", 0);
    algebra->one = number(algebra, 0);
    vec_push(arena, &algebra->tests, algebra->zero);
    vec_push(arena, &algebra->tests, algebra->one);
    vec_push(arena, &algebra->samples, algebra->zero);
    for (int value = 0; value <= LARGEST_SAMPLE; value++)
        vec_push(arena, &algebra->samples, number(algebra, value));
    return algebra;
}
