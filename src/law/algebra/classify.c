/* Most axioms are laws, which are parsed and tried with all values. */
#include "law/algebra/classify.h"

#include "law/search/assign.h"
#include "syntax/parse.h"

#include <string.h>

typedef struct Classifier {
    Arena *arena;
    Table *table;
    Algebra *algebra;
    Membership *membership;
} Classifier;

static void violate(const Classifier *classifier, const char *axiom, const char *names,
                    const Element *values) {
    Violation violation = {.axiom = axiom};
    for (size_t i = 0; names[i]; i++)
        vec_push(classifier->arena, &violation.witness,
                 (NamedValue){arena_string(classifier->arena, names + i, 1),
                              classifier->table->names[values[i]]});
    vec_push(classifier->arena, &classifier->membership->violations, violation);
}

static void check_law(const Classifier *classifier, const char *axiom) {
    Arena *arena = classifier->arena;
    const char *text = arena_printf(arena, "action a, b, c test p, q law axiom: %s", axiom);
    const Module *module = parse_module(arena, source_new(arena, "", text, strlen(text)),
                                        &(Diagnostics){.arena = arena});
    const Item *law = module->items.items[0];
    const Atoms *atoms = atoms_of_law(arena, law);
    Interpretation meaning = interpretation_new(arena, classifier->algebra, atoms);
    if (!assign_in_turn(arena, &meaning, law, SIZE_MAX))
        return;
    char *names = NEW_ARRAY(arena, char, atoms->first.count + 1);
    for (size_t atom = 0; atom < atoms->first.count; atom++)
        names[atom] = atoms->first.items[atom]->symbol->name[0];
    violate(classifier, axiom, names, meaning.values);
}

typedef bool Property(Algebra *algebra, Element x, Element y);

/* `names` has a letter for each variable that the property reads. */
static void check_property(const Classifier *classifier, const char *axiom, const char *names,
                           ElementList range, Property *holds) {
    for (size_t i = 0; i < range.count; i++) {
        for (size_t j = 0; j < (names[1] ? range.count : 1); j++) {
            if (!holds(classifier->algebra, range.items[i], range.items[j])) {
                violate(classifier, axiom, names, (Element[]){range.items[i], range.items[j]});
                return;
            }
        }
    }
}

static bool sum_is_test(Algebra *algebra, Element x, Element y) {
    return algebra_is_test(algebra, algebra_sum(algebra, x, y));
}

static bool product_is_test(Algebra *algebra, Element x, Element y) {
    return algebra_is_test(algebra, algebra_product(algebra, x, y));
}

static bool has_complement(Algebra *algebra, Element x, Element y) {
    (void)y;
    return algebra_unary(algebra, OPERATOR_COMPLEMENT, x) != NO_ELEMENT;
}

static bool domain_is_test(Algebra *algebra, Element x, Element y) {
    (void)y;
    return algebra_is_test(algebra, algebra_unary(algebra, OPERATOR_DOMAIN, x));
}

static bool codomain_is_test(Algebra *algebra, Element x, Element y) {
    (void)y;
    return algebra_is_test(algebra, algebra_unary(algebra, OPERATOR_CODOMAIN, x));
}

static bool are_no_zero_divisors(Algebra *algebra, Element x, Element y) {
    return algebra_product(algebra, x, y) != algebra->zero || x == algebra->zero ||
           y == algebra->zero;
}

/* Whether (c2), (c3) and (c5) hold as far as the converse is chosen. */
static bool may_be_converse(Algebra *algebra, const Element *converse, Element x) {
    if (!algebra_below(algebra, x,
                       algebra_product(algebra, algebra_product(algebra, x, converse[x]), x)))
        return false;
    for (Element a = 0; a < algebra->table->size; a++) {
        budget_spend(arena_budget(algebra->arena), algebra->table->size);
        for (Element b = 0; converse[a] != NO_ELEMENT && b < algebra->table->size; b++) {
            if (converse[b] == NO_ELEMENT)
                continue;
            Element sum = converse[algebra_sum(algebra, a, b)];
            Element product = converse[algebra_product(algebra, a, b)];
            if ((sum != NO_ELEMENT && sum != algebra_sum(algebra, converse[a], converse[b])) ||
                (product != NO_ELEMENT &&
                 product != algebra_product(algebra, converse[b], converse[a])))
                return false;
        }
    }
    return true;
}

/* Pairs off the elements from `x` on, which gives (c1). */
static bool choose_converse(Algebra *algebra, Element *converse, Element x) {
    while (x < algebra->table->size && converse[x] != NO_ELEMENT)
        x++;
    for (Element y = x; y < algebra->table->size; y++) {
        if (converse[y] != NO_ELEMENT)
            continue;
        converse[x] = y;
        converse[y] = x;
        if (may_be_converse(algebra, converse, x) && choose_converse(algebra, converse, x + 1))
            return true;
        converse[x] = converse[y] = NO_ELEMENT;
    }
    return x == algebra->table->size;
}

static bool find_converse(const Classifier *classifier) {
    Table *table = classifier->table;
    Element *converse = NEW_ARRAY(classifier->arena, Element, table->size);
    for (Element x = 0; x < table->size; x++)
        converse[x] = x == table->zero || x == table->one ? x : NO_ELEMENT; /* (39), (40) */
    if (!choose_converse(classifier->algebra, converse, 0))
        return false;
    uint8_t *row = NEW_ARRAY(classifier->arena, uint8_t, table->size);
    for (Element x = 0; x < table->size; x++)
        row[x] = converse[x];
    table->unary[OPERATOR_CONVERSE] = row;
    return true;
}

/* What is not a law. False if the class's laws cannot be evaluated. */
static bool check_properties(const Classifier *classifier, AlgebraClass kind) {
    ElementList all = classifier->algebra->samples, tests = classifier->table->tests;
    if (kind == CLASS_TESTS) {
        check_property(classifier, "p + q is a test", "pq", tests, sum_is_test);
        check_property(classifier, "p q is a test", "pq", tests, product_is_test);
        check_property(classifier, "some test q has p + q = 1 and p q = q p = 0", "p", tests,
                       has_complement);
    } else if (kind == CLASS_PREDOMAIN) {
        check_property(classifier, "dom(a) is a test", "a", all, domain_is_test);
    } else if (kind == CLASS_PRECODOMAIN) {
        check_property(classifier, "cod(a) is a test", "a", all, codomain_is_test);
    } else if (kind == CLASS_INTEGRAL) {
        check_property(classifier, "a b = 0 only if a = 0 or b = 0", "ab", all,
                       are_no_zero_divisors);
    } else if (kind == CLASS_CONVERSE && !classifier->table->unary[OPERATOR_CONVERSE] &&
               !find_converse(classifier)) {
        violate(classifier, "some map of the elements is a converse", "", NULL);
        return false;
    }
    return true;
}

typedef struct Definition {
    const char *name;
    AlgebraClass needs; /* itself if it rests on none */
    const char *laws[12];
} Definition;

static const Definition DEFINITIONS[CLASS_COUNT] = {
    {"idempotent semiring",
     CLASS_SEMIRING,
     {"(a + b) + c = a + (b + c)", "a + b = b + a", "a + 0 = a", "a + a = a", "(a b) c = a (b c)",
      "1 a = a", "a 1 = a", "0 a = 0", "a 0 = 0", "a (b + c) = a b + a c",
      "(a + b) c = a c + b c"}},
    {"Kleene algebra",
     CLASS_SEMIRING,
     {"1 + a a* <= a*", "1 + a* a <= a*", "b + a c <= c ==> a* b <= c",
      "b + c a <= c ==> b a* <= c"}},
    {"tests", CLASS_SEMIRING, {"p <= 1"}},
    {"predomain", CLASS_TESTS, {"a <= dom(a) a", "dom(p a) <= p"}},
    {"domain", CLASS_PREDOMAIN, {"dom(a dom(b)) <= dom(a b)"}},
    {"precodomain", CLASS_TESTS, {"a <= a cod(a)", "cod(a p) <= p"}},
    {"codomain", CLASS_PRECODOMAIN, {"cod(cod(a) b) <= cod(a b)"}},
    {"converse",
     CLASS_SEMIRING,
     {"(a^o)^o = a", "(a + b)^o = a^o + b^o", "(a b)^o = b^o a^o", "a <= 1 ==> a^o <= a",
      "a <= a a^o a"}},
    {"integral", CLASS_SEMIRING, {NULL}},
};

Classification classify_table(Arena *arena, const Table *table) {
    Table *copy = arena_copy(arena, table, 1, sizeof *table);
    Classification result = {0};
    Classifier classifier = {arena, copy, table_algebra(arena, "", copy), NULL};
    for (AlgebraClass kind = 0; kind < CLASS_COUNT; kind++) {
        const Definition *definition = &DEFINITIONS[kind];
        Membership *membership = classifier.membership = &result.classes[kind];
        membership->name = definition->name;
        const Membership *base = &result.classes[definition->needs];
        if (definition->needs != kind && !base->member) {
            membership->needs = base->needs ? base->needs : base->name;
            continue;
        }
        bool defined = check_properties(&classifier, kind);
        for (const char *const *law = definition->laws; defined && *law; law++)
            check_law(&classifier, *law);
        membership->member = !membership->violations.count;
    }
    return result;
}
