#include "support/generate.h"

#include "base/map.h"
#include "base/text.h"

#include <math.h>

typedef enum Sort { SORT_BOOL, SORT_RANGE, SORT_INT, SORT_ENUM } Sort;

typedef struct Variable {
    const char *name;
    Sort sort;
    int64_t low, high;
    int length; /* of an array; 0 otherwise */
} Variable;

typedef struct Generator {
    Arena *arena;
    uint64_t seed;
    Shape shape;
    VEC(Variable) variables;
    int bound_names; /* k0, k1, … are in scope */
    int statements_left;
    bool in_assertion, has_defs, has_program;
} Generator;

static const char *const colours[] = {"red", "green", "blue"};

/* Arguments are evaluated in no fixed order, so no call has two that draw numbers. */
#define FORMAT(...) arena_printf(g->arena, __VA_ARGS__)
#define ONE_OF(array) ((array)[below(g, COUNT_OF(array))])

static int64_t below(Generator *g, int64_t count) {
    return (int64_t)(random_next(&g->seed) % (uint64_t)count);
}

static bool one_in(Generator *g, int count) {
    return below(g, count) == 0;
}

static const char *number(Generator *g, int64_t value) {
    return FORMAT(value < 0 ? "(%lld)" : "%lld", (long long)value);
}

/* A variable of that sort, SORT_RANGE standing for SORT_INT too; NULL if there is none. */
static const Variable *variable_of(Generator *g, Sort sort) {
    size_t count = g->variables.count, first = below(g, count);
    for (size_t i = 0; i < count; i++) {
        const Variable *variable = &g->variables.items[(first + i) % count];
        if (variable->sort == sort || (sort == SORT_RANGE && variable->sort == SORT_INT))
            return variable;
    }
    return NULL;
}

static const char *integer(Generator *g, int depth);
static const char *test(Generator *g, int depth);

static const char *subscript(Generator *g, const Variable *variable, int depth) {
    if (!variable->length)
        return "";
    if (depth <= 0 || one_in(g, 3))
        return FORMAT("[%d]", (int)below(g, variable->length));
    const char *index = integer(g, depth - 1);
    return one_in(g, 6) ? FORMAT("[%s]", index) : FORMAT("[%s %% %d]", index, variable->length);
}

static const char *place(Generator *g, const Variable *variable, int depth) {
    return FORMAT("%s%s", variable->name, subscript(g, variable, depth));
}

static const char *reading(Generator *g, const Variable *variable, int depth) {
    if (!g->in_assertion || g->shape.no_old || !one_in(g, 6))
        return place(g, variable, depth);
    return FORMAT("old(%s)%s", variable->name, subscript(g, variable, depth));
}

static const char *integer_atom(Generator *g, int depth) {
    const Variable *variable = variable_of(g, SORT_RANGE);
    if (g->bound_names && one_in(g, 3))
        return FORMAT("k%d", (int)below(g, g->bound_names));
    if (one_in(g, 4))
        return number(g, below(g, 5) - 1);
    if (one_in(g, 10))
        return number(g, variable->low + below(g, variable->high - variable->low + 1));
    return reading(g, variable, depth);
}

static const char *rare_integer(Generator *g, int depth, const char *a, const char *b) {
    static const char *const built_in[] = {"min", "max", "gcd"};
    switch (below(g, g->has_defs ? 11 : 9)) {
    case 0:
        return FORMAT("(- %s)", a);
    case 1:
        return FORMAT("abs(%s)", a);
    case 2:
        return FORMAT("(%s ^ (%s %% 4 - %d))", a, b, one_in(g, 5));
    case 3:
        return FORMAT("((%s %% 4 - %d)!)", a, one_in(g, 5));
    case 4:
        return FORMAT("(%s %s %s)", a, one_in(g, 2) ? "/" : "%", b);
    case 5:
    case 6:
        return FORMAT("(if %s then %s else %s)", test(g, depth - 1), a, b);
    case 7:
    case 8:
        return FORMAT("%s(%s, %s)", ONE_OF(built_in), a, b);
    case 9:
        return FORMAT("mix(%s)", a);
    default:
        return FORMAT("steps(%s %% 4)", a);
    }
}

static const char *integer(Generator *g, int depth) {
    static const char *const operators[] = {"+", "+", "-", "-", "*"};
    static const char *const scalings[] = {"/ 2", "% 2", "/ 3", "% 3", "* 2", "/ (-2)"};
    if (depth <= 0 || one_in(g, 3))
        return integer_atom(g, depth);
    const char *a = integer(g, depth - 1);
    const char *b = integer(g, depth - 1);
    if (one_in(g, 4))
        return rare_integer(g, depth, a, b);
    if (one_in(g, 4))
        return FORMAT("(%s %s)", a, ONE_OF(scalings));
    return FORMAT("(%s %s %s)", a, ONE_OF(operators), b);
}

static const char *colour(Generator *g, int depth) {
    const Variable *variable = variable_of(g, SORT_ENUM);
    return one_in(g, 3) ? reading(g, variable, depth) : ONE_OF(colours);
}

static const char *test_atom(Generator *g, int depth) {
    static const char *const comparisons[] = {"=", "!=", "!=", "<", "<=", ">", ">="};
    const Variable *flag = variable_of(g, SORT_BOOL), *hue = variable_of(g, SORT_ENUM);
    if (flag && one_in(g, 3))
        return reading(g, flag, depth);
    if (hue && one_in(g, 4)) {
        const char *left = reading(g, hue, depth), *right = colour(g, depth);
        return FORMAT("(%s %s %s)", left, one_in(g, 2) ? "=" : "!=", right);
    }
    if (one_in(g, 25))
        return one_in(g, 2) ? "true" : "false";
    if (g->has_defs && one_in(g, 12))
        return "ready";
    const char *a = integer(g, depth), *b = integer(g, depth - 1);
    if (one_in(g, 12))
        return FORMAT("(%s <= %s < %s)", b, a, integer(g, 0));
    return FORMAT("(%s %s %s)", a, ONE_OF(comparisons), b);
}

static const char *quantified(Generator *g, int depth) {
    const char *high = one_in(g, 2) ? "1" : FORMAT("(%s %% 3)", integer(g, 0));
    int name = g->bound_names++;
    const char *body = test(g, depth - 1);
    g->bound_names--;
    return FORMAT("(%s k%d in 0..%s : %s)", one_in(g, 2) ? "forall" : "exists", name, high, body);
}

static const char *test(Generator *g, int depth) {
    static const char *const operators[] = {"and", "and", "or", "or", "xor", "->", "<->", "="};
    if (depth <= 0 || one_in(g, 2))
        return test_atom(g, depth);
    if (one_in(g, 10))
        return quantified(g, depth);
    const char *a = test(g, depth - 1), *b = test(g, depth - 1);
    if (one_in(g, 6))
        return FORMAT("(not %s)", a);
    if (one_in(g, 12))
        return FORMAT("(if %s then %s else %s)", test(g, 0), a, b);
    return FORMAT("(%s %s %s)", a, ONE_OF(operators), b);
}

static const char *likely_test(Generator *g) {
    const char *text = test(g, 1);
    for (int64_t more = below(g, 4); more > 0; more--)
        text = FORMAT("%s or %s", text, test(g, 1));
    return text;
}

static const char *assertion(Generator *g) {
    g->in_assertion = true;
    const char *text = likely_test(g);
    g->in_assertion = false;
    return text;
}

static const char *value_for(Generator *g, const Variable *variable) {
    if (variable->sort == SORT_BOOL)
        return test(g, 1);
    if (variable->sort == SORT_ENUM)
        return colour(g, 1);
    int64_t size = variable->high - variable->low + 1;
    if (one_in(g, 6))
        return number(g, variable->low + below(g, size));
    const char *value = integer(g, 2);
    if (variable->sort == SORT_INT || one_in(g, 8))
        return value;
    return FORMAT("%s %% %lld + %s", value, (long long)size, number(g, variable->low));
}

static const Variable *any_variable(Generator *g) {
    return &g->variables.items[below(g, g->variables.count)];
}

static const char *assignment(Generator *g) {
    const Variable *first = any_variable(g), *second = any_variable(g);
    const char *target = place(g, first, 1), *value = value_for(g, first);
    if (!one_in(g, 4) || (first == second && !first->length))
        return FORMAT("%s := %s", target, value);
    const char *other = place(g, second, 1);
    return FORMAT("%s, %s := %s, %s", target, other, value, value_for(g, second));
}

static const char *block(Generator *g, int depth);

static const char *annotations(Generator *g, const char *measure) {
    if (!g->shape.annotated)
        return "";
    const char *invariant = one_in(g, 4) ? "" : FORMAT(" invariant %s", assertion(g));
    if (one_in(g, 2))
        return invariant;
    return FORMAT("%s decreases %s", invariant, measure ? measure : integer(g, 1));
}

/* A loop that moves a scalar toward a bound, as most loops do. */
static const char *counting_loop(Generator *g, int depth) {
    const Variable *counter = &g->variables.items[0], *other = variable_of(g, SORT_RANGE);
    bool up = one_in(g, 2);
    const char *name = counter->name, *rest = "skip";
    const char *bound = one_in(g, 2) ? number(g, up ? counter->high : counter->low) : integer(g, 0);
    const char *relation = one_in(g, 5) ? "!=" : up ? "<" : ">";
    const char *also = one_in(g, 5) ? FORMAT(" and %s", test(g, 0)) : "";
    const char *step = one_in(g, 4) ? integer(g, 0) : "1";
    const char *start =
        one_in(g, 2) ? "skip"
                     : FORMAT("%s := %s", name, number(g, up ? counter->low : counter->high));
    if (other != counter && !other->length && one_in(g, 2))
        rest = FORMAT("%s := %s + %s", other->name, other->name, integer(g, 0));
    else if (!one_in(g, 4))
        rest = block(g, depth - 1);
    const char *measure = FORMAT("%s - %s", up ? bound : name, up ? name : bound);
    return FORMAT("%s; while %s %s %s%s%s do\n%s; %s := %s %s %s\nend", start, name, relation,
                  bound, also, annotations(g, measure), rest, name, name, up ? "+" : "-", step);
}

static const char *guard(Generator *g) {
    return !g->shape.deterministic && one_in(g, 3) ? "*" : test(g, 1);
}

static const char *guarded_commands(Generator *g, int depth, const char *first,
                                    const char *second) {
    const char *then = block(g, depth - 1);
    return FORMAT("%s -> %s\n[] %s -> %s", first, then, second, block(g, depth - 1));
}

static const char *loop(Generator *g, int depth) {
    if (one_in(g, 2))
        return counting_loop(g, depth);
    if (one_in(g, 4)) {
        const char *inv = g->shape.annotated ? FORMAT("{inv: %s} ", assertion(g)) : "";
        const char *first = test(g, 1), *second = test(g, 0);
        if (g->shape.deterministic)
            second = FORMAT("(%s and not %s)", second, first);
        return FORMAT("%sdo %s od", inv, guarded_commands(g, depth, first, second));
    }
    const char *condition = guard(g), *notes = annotations(g, NULL);
    return FORMAT("while %s%s do\n%s\nend", condition, notes, block(g, depth - 1));
}

static const char *branching(Generator *g, int depth) {
    if (!g->shape.deterministic && one_in(g, 6)) {
        int name = g->bound_names++, high = (int)below(g, 3);
        const char *body = block(g, depth - 1);
        g->bound_names--;
        return FORMAT("choose k%d in 0..%d do\n%s\nend", name, high, body);
    }
    if (!g->shape.loop_free && one_in(g, 6)) { /* with no true guard it is `abort`, a star */
        const char *first = test(g, 1), *second = FORMAT("(not %s)", first);
        if (!g->shape.deterministic && one_in(g, 2))
            second = FORMAT("(%s xor %s)", second, test(g, 0));
        return FORMAT("if %s fi", guarded_commands(g, depth, first, second));
    }
    const char *condition = guard(g);
    const char *text = FORMAT("if %s then\n%s\n", condition, block(g, depth - 1));
    if (*condition != '*' && one_in(g, 4)) {
        condition = test(g, 1);
        text = FORMAT("%selif %s then\n%s\n", text, condition, block(g, depth - 1));
    }
    return one_in(g, 3) ? FORMAT("%send", text)
                        : FORMAT("%selse\n%s\nend", text, block(g, depth - 1));
}

static const char *havoc(Generator *g) {
    const Variable *variable = any_variable(g);
    if (one_in(g, 4))
        return FORMAT("havoc %s", variable->name);
    const char *target = place(g, variable, 1);
    return one_in(g, 2) ? FORMAT("havoc %s", target) : FORMAT("%s := *", target);
}

static const char *statement(Generator *g, int depth) {
    g->statements_left--;
    if (depth > 0 && g->statements_left > 0 && one_in(g, 2))
        return g->shape.loop_free || one_in(g, 2) ? branching(g, depth) : loop(g, depth);
    if (!g->shape.deterministic && one_in(g, 8))
        return havoc(g);
    if (g->has_program && one_in(g, 6))
        return "part";
    if (one_in(g, 7)) {
        const char *keyword = one_in(g, 2) ? "assume" : "assert";
        return FORMAT("%s %s", keyword, likely_test(g));
    }
    if (one_in(g, 25))
        return g->shape.loop_free || one_in(g, 2) ? "skip" : "abort";
    return assignment(g);
}

static const char *followed(Generator *g, const char *text, int depth) {
    if (g->shape.annotated && one_in(g, 3))
        text = FORMAT("%s;\n{ %s }", text, assertion(g));
    return FORMAT("%s;\n%s", text, statement(g, depth));
}

static const char *block(Generator *g, int depth) {
    const char *text = statement(g, depth);
    while (g->statements_left > 0 && one_in(g, 3))
        text = followed(g, text, depth);
    return text;
}

/* The first variable is a scalar number, and the second a number. */
static Variable draw_variable(Generator *g) {
    size_t index = g->variables.count;
    Variable variable = {FORMAT("v%zu", index), SORT_RANGE, 0, 1, 0};
    if (index > 1 && one_in(g, 2)) {
        variable.sort = one_in(g, 3) ? SORT_ENUM : SORT_BOOL;
        variable.high += variable.sort == SORT_ENUM;
    } else if (g->shape.ints && one_in(g, 2)) {
        variable.sort = SORT_INT;
        variable.low = -(1 << (GENERATED_INT_BITS - 1));
        variable.high = -variable.low - 1;
    } else {
        variable.low = one_in(g, 3) ? below(g, 6) - 3 : 0;
        variable.high = variable.low + 1 + below(g, ((int64_t)1 << g->shape.value_bits) - 1);
    }
    if (index > 0 && one_in(g, 4))
        variable.length = 2 + (int)below(g, 2);
    return variable;
}

static const char *type_of(Generator *g, const Variable *variable) {
    static const char *const names[] = {
        [SORT_BOOL] = "bool", [SORT_INT] = "int", [SORT_ENUM] = "Colour"};
    const char *type = variable->sort != SORT_RANGE ? names[variable->sort]
                                                    : FORMAT("%lld..%lld", (long long)variable->low,
                                                             (long long)variable->high);
    return variable->length ? FORMAT("array[%d] of %s", variable->length, type) : type;
}

static void declare(Generator *g, Text *text) {
    text_add(text, "enum Colour { red, green, blue }\n");
    double bits_left = g->shape.state_bits;
    for (int tries = 0; tries < 4 + g->shape.state_bits || !g->variables.count; tries++) {
        Variable variable = draw_variable(g);
        double bits = log2((double)(variable.high - variable.low + 1)) * fmax(variable.length, 1);
        if (bits > bits_left && g->variables.count)
            continue;
        bits_left -= bits;
        vec_push(g->arena, &g->variables, variable);
        text_printf(text, "var %s : %s\n", variable.name, type_of(g, &variable));
    }
    if (one_in(g, 3)) {
        text_printf(text, "def ready = %s\n", test(g, 1));
        g->bound_names = 1;
        text_printf(text, "def mix(k0) = k0 + %s\n", integer(g, 1));
        g->bound_names = 0;
        text_add(text, "def steps(n) = if n <= 0 then 0 else n + steps(n - 1)\n");
        g->has_defs = true;
    }
    if (one_in(g, 5)) {
        text_printf(text, "program part:\n%s\nend\n", block(g, 1));
        g->has_program = true;
    }
}

const char *generate_program(Arena *arena, uint64_t seed, Shape shape) {
    shape.statements = shape.statements ? shape.statements : 6;
    shape.state_bits = shape.state_bits ? shape.state_bits : 8;
    shape.value_bits = shape.value_bits ? shape.value_bits : 3;
    Generator *g = &(Generator){arena, seed, shape, .statements_left = shape.statements};
    Text text = {.arena = arena};
    declare(g, &text);
    const char *pre = one_in(g, 4) ? "true" : test(g, 1);
    if (one_in(g, 2))
        pre = FORMAT("%s and %s", pre, test(g, 0));
    const char *body = statement(g, 3);
    while (g->statements_left > 0)
        body = followed(g, body, 3);
    text_printf(&text, "%striple random:\n{ %s }\n%s\n{ %s }\n", shape.total ? "total " : "", pre,
                body, assertion(g));
    return text_string(&text);
}
