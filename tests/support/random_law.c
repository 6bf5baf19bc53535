#include "support/random_law.h"

#include "base/map.h"
#include "support/check.h"
#include "syntax/parse.h"

#include <string.h>

/* A term is a function of its seed. With `noise`, some subterms get another seed or a wrapping. */
typedef struct Writer {
    Text out;
    unsigned features;
    uint64_t *noise;
} Writer;

/* In a pattern T is a term, P a test, and S and Q the same term and test at each place. */
typedef struct Pattern {
    const char *text;
    unsigned needs;
} Pattern;

static const Pattern TERMS[] = {
    {"T T", 0},
    {"T T", 0},
    {"P T", 0},
    {"T P", 0},
    {"if P then T else T end", 0},
    {"while P do T end", LAW_WITH_LOOP},
    {"T + T", LAW_WITH_CHOICE},
    {"T + T", LAW_WITH_CHOICE},
    {"T*", LAW_WITH_STAR},
    {"T*", LAW_WITH_STAR},
    {"T^+", LAW_WITH_STAR},
    {"T^o", LAW_WITH_CONVERSE},
    {"T^o", LAW_WITH_CONVERSE},
};

static const Pattern TESTS[] = {
    {"P'", 0},
    {"P'", 0},
    {"P P", 0},
    {"P + P", 0},
    {"P -> P", 0},
    {"P <-> P", 0},
    {"dom(T)", LAW_WITH_DOMAIN},
    {"cod(T)", LAW_WITH_DOMAIN},
    {"T : P", LAW_WITH_DOMAIN},
    {"T : P", LAW_WITH_DOMAIN},
    {"P : T", LAW_WITH_DOMAIN},
    {"wlp(T, P)", LAW_WITH_DOMAIN},
    {"wlp(T, P)", LAW_WITH_DOMAIN},
    {"T* : P", LAW_WITH_DOMAIN | LAW_WITH_STAR},
    {"wlp(T*, P)", LAW_WITH_DOMAIN | LAW_WITH_STAR},
};

static const Pattern WRAPPINGS[] = {
    {"if Q then Q S else S Q' + S Q end", LAW_WITH_CHOICE},
    {"if Q then S else S end", 0},
    {"S while 0 do T end", LAW_WITH_LOOP},
    {"S + T", LAW_WITH_CHOICE},
    {"S*", LAW_WITH_STAR},
    {"dom(S) S", LAW_WITH_DOMAIN},
    {"S S^o S", LAW_WITH_CONVERSE},
};

static const Pattern DECIDED[] = {
    {"{P} T {P}", 0}, {"{Q} T {Q}", 0}, {"P <= P", 0},     {"P <= P", 0},
    {"T T = 0", 0},   {"P S = S P", 0}, {"P S <= S P", 0}, {"P = P", 0},
};

static const Pattern UNDECIDED[] = {
    {"noetherian T", 0}, {"wellfounded T", 0}, {"loebian T", 0}, {"T <= T", 0},
    {"T <= a", 0},       {"T <= b", 0},        {"a = T", 0},     {"a <= P", 0},
    {"T b <= b", 0},     {"a T <= a", 0},      {"a a <= a", 0},  {"T = T", 0},
};

static void write_term(Writer *writer, uint64_t seed, int depth, bool test);

static void write_pattern(Writer *writer, const Pattern *patterns, size_t count, uint64_t seed,
                          int depth, uint64_t same) {
    const Pattern *pattern;
    do
        pattern = &patterns[random_next(&seed) % count];
    while (pattern->needs & ~writer->features);
    for (const char *c = pattern->text; *c; c++) {
        if (strchr("TPSQ", *c))
            write_term(writer, *c == 'S' || *c == 'Q' ? same : random_next(&seed), depth,
                       *c == 'P' || *c == 'Q');
        else
            text_append(&writer->out, c, 1);
    }
}

static void write_term(Writer *writer, uint64_t seed, int depth, bool test) {
    static const char *const atoms[2][8] = {{"a", "a", "a", "a", "b", "b", "b", "1"},
                                            {"p", "p", "p", "q", "q", "q", "1", "0"}};
    uint64_t *noise = writer->noise, change = noise ? random_next(noise) % 16 : 15;
    text_add(&writer->out, "(");
    if (change < 3 && !test) {
        writer->noise = NULL;
        write_pattern(writer, WRAPPINGS, COUNT_OF(WRAPPINGS), random_next(noise), depth, seed);
        writer->noise = noise;
    } else {
        seed += change == 3;
        if (depth == 0 || random_next(&seed) % 4 == 0)
            text_add(&writer->out, atoms[test][random_next(&seed) % 8]);
        else
            write_pattern(writer, test ? TESTS : TERMS, test ? COUNT_OF(TESTS) : COUNT_OF(TERMS),
                          seed, depth - 1, 0);
    }
    text_add(&writer->out, ")");
}

static void write_formula(Writer *writer, uint64_t *seed, int depth) {
    bool any = writer->features & LAW_WITH_ANY_FORMULA && random_next(seed) % 3;
    uint64_t same = random_next(seed);
    write_pattern(writer, any ? UNDECIDED : DECIDED, any ? COUNT_OF(UNDECIDED) : COUNT_OF(DECIDED),
                  random_next(seed), depth, same);
}

static void write_literal(Text *out, uint64_t *seed, int depth) {
    static const char *const steps[] = {
        "a",      "a",      "a^o",      "b",       "a*",       "a^+",          "(a^o)*",
        "(p a)*", "(a a)*", "(a + b)*", "(a b)^+", "(a a^o)*", "(a q + a^o)*", "(p a* q' b)*"};
    uint64_t draw = random_next(seed);
    if (depth == 0 || draw % 5 == 0) {
        text_add(out, draw / 5 % 2 ? "p" : "q");
    } else {
        const char *step = steps[random_next(seed) % COUNT_OF(steps)];
        text_printf(out, "(%s : ", step);
        write_literal(out, seed, depth - 1);
        if (random_next(seed) % 2)
            write_literal(out, seed, depth - 1);
        text_add(out, ")");
    }
    text_add(out, random_next(seed) % 2 ? "' " : " ");
}

static const char *random_clauses(Arena *arena, uint64_t *seed) {
    Text out = {.arena = arena};
    for (uint64_t left = 2 + random_next(seed) % 4; left-- > 0;) {
        write_literal(&out, seed, 2);
        write_literal(&out, seed, 2);
        text_add(&out, left > 1 ? "= 0, " : left ? "= 0 ==> " : "= 0");
    }
    return text_string(&out);
}

const char *random_law(Arena *arena, uint64_t *seed, unsigned features) {
    if (features & LAW_AS_CLAUSES)
        return random_clauses(arena, seed);
    Writer writer = {{.arena = arena}, features, NULL};
    for (uint64_t left = random_next(seed) % 4; left > 0; left--) {
        write_formula(&writer, seed, (int)(random_next(seed) % 3));
        text_add(&writer.out, left > 1 ? ", " : " ==> ");
    }
    int depth = 1 + (int)(random_next(seed) % 4);
    if (random_next(seed) % 2) {
        write_formula(&writer, seed, depth - 1);
        return text_string(&writer.out);
    }
    uint64_t shape = random_next(seed);
    write_term(&writer, shape, depth, shape % 4 == 0);
    text_add(&writer.out, random_next(seed) % 2 ? " = " : " <= ");
    writer.noise = seed;
    write_term(&writer, shape, depth, shape % 4 == 0);
    return text_string(&writer.out);
}

const Module *parse_or_fail(Arena *arena, const char *text) {
    Diagnostics diagnostics = {.arena = arena};
    const Module *module =
        parse_module(arena, source_new(arena, "law.kad", text, strlen(text)), &diagnostics);
    if (!module)
        fail_msg("%s: %s", text, diagnostics.all.items[0].message);
    return module;
}

const Item *abstract_law(Arena *arena, const char *models, const char *body) {
    const char *text =
        arena_printf(arena, "action a, b, c test p, q law it in %s: %s", models, body);
    return parse_or_fail(arena, text)->items.items[0];
}
