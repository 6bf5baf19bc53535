#include "formula/algebra/facts.h"

static Form *form_of(const Logic *logic, const PropNode *literal) {
    return logic->forms.items[literal->form];
}

bool facts_assume(Facts *facts, Prop prop) {
    Logic *logic = facts->logic;
    const PropNode *node = logic_node(logic, prop);
    budget_spend(arena_budget(logic->arena), 2);
    if (node->kind == PROP_AND) {
        bool consistent = true;
        for (size_t i = 0; i < node->parts.count; i++)
            consistent = facts_assume(facts, node->parts.items[i]) && consistent;
        return consistent;
    }
    if (node->kind != PROP_LITERAL) {
        if (prop != PROP_TRUE)
            vec_push(logic->arena, &facts->stack, (Fact){.prop = prop});
        return prop != PROP_FALSE;
    }
    Form *form = form_of(logic, node);
    vec_push(logic->arena, &facts->stack, (Fact){prop, form->known});
    form->known = ranges_meet(logic->arena, form->known, node->values);
    return form->known.count > 0;
}

void facts_undo(Facts *facts, size_t height) {
    while (facts->stack.count > height) {
        const Fact *fact = &facts->stack.items[--facts->stack.count];
        const PropNode *node = logic_node(facts->logic, fact->prop);
        if (node->kind == PROP_LITERAL)
            form_of(facts->logic, node)->known = fact->before;
    }
}

/* Tries each way to meet the disjunctions that stand on the stack from `next` on. */
static bool refute_cases(Facts *facts, size_t next) {
    const Logic *logic = facts->logic;
    if (facts_infeasible(facts))
        return true;
    for (; next < facts->stack.count; next++) {
        Prop prop = facts->stack.items[next].prop;
        const PropNode *node = logic_node(logic, prop);
        budget_spend(arena_budget(logic->arena), 1);
        if (prop == PROP_FALSE)
            return true;
        if (node->kind != PROP_OR)
            continue;
        size_t height = facts->stack.count;
        for (size_t i = 0; i < node->parts.count; i++) {
            bool refuted =
                !facts_assume(facts, node->parts.items[i]) || refute_cases(facts, next + 1);
            facts_undo(facts, height);
            if (!refuted)
                return false;
        }
        return true;
    }
    return false;
}

/* Elimination sees only the hull of a literal's values, so each interval is tried alone. */
static bool refute_literal(Facts *facts, const PropNode *node) {
    Logic *logic = facts->logic;
    size_t height = facts->stack.count;
    bool refuted = true;
    for (size_t i = 0; i < node->values.count && refuted; i++) {
        Bounds piece = node->values.items[i];
        Prop part = logic_literal(logic, form_of(logic, node)->polynomial,
                                  ranges_of(logic->arena, piece.low, piece.high));
        refuted = !facts_assume(facts, part) || refute_cases(facts, 0);
        facts_undo(facts, height);
    }
    return refuted;
}

bool facts_refute(Facts *facts, Prop prop) {
    const PropNode *node = logic_node(facts->logic, prop);
    if (node->kind == PROP_LITERAL)
        return refute_literal(facts, node);
    size_t height = facts->stack.count;
    bool refuted = !facts_assume(facts, prop) || refute_cases(facts, 0);
    facts_undo(facts, height);
    return refuted;
}

/* The polynomial with each unknown that the assumptions fix replaced by its value. */
static bool put_in_values(Logic *logic, Polynomial *polynomial) {
    Ring *ring = &logic->ring;
    Polynomial sum = {0};
    bool changed = false;
    for (size_t i = 0; i < polynomial->summands.count; i++) {
        Summand summand = polynomial->summands.items[i];
        Monomial monomial = ring_monomial(ring, summand.monomial);
        Polynomial product = {.constant = summand.coefficient};
        for (size_t j = 0; j < monomial.degree; j++) {
            Polynomial factor = polynomial_of_unknown(ring, monomial.unknowns[j]);
            uint32_t form = logic_form(logic, factor);
            Ranges known = logic->forms.items[form]->known;
            if (ranges_is_point(known)) {
                factor = (Polynomial){.constant = known.items[0].low};
                changed = true;
            }
            product = polynomial_multiply(ring, product, factor);
        }
        sum = polynomial_add(ring, sum, 1, product);
    }
    *polynomial = sum;
    return changed;
}

static Prop reduce_literal(Facts *facts, Prop literal) {
    Logic *logic = facts->logic;
    Arena *arena = logic->arena;
    const PropNode *node = logic_node(logic, literal);
    const Form *form = form_of(logic, node);
    Ranges possible = ranges_meet(arena, node->values, form->known);
    Ranges excluded = ranges_meet(arena, ranges_complement(arena, node->values), form->known);
    if (!possible.count || !excluded.count)
        return possible.count > 0;
    Polynomial polynomial = form->polynomial;
    if (put_in_values(logic, &polynomial))
        return facts_reduce(facts, logic_literal(logic, polynomial, node->values));
    if (facts->thorough && facts_refute(facts, literal))
        return PROP_FALSE;
    if (facts->thorough && facts_refute(facts, logic_not(logic, literal)))
        return PROP_TRUE;
    if (ranges_is_point(node->values) || ranges_is_point(ranges_complement(arena, node->values)))
        return literal;
    return logic_literal(logic, polynomial, ranges_loosen(arena, node->values, form->known));
}

/* A part of a conjunction matters only where the others hold; of a disjunction, where they fail. */
static bool assume_sibling(Facts *facts, PropKind kind, Prop part) {
    return facts_assume(facts, kind == PROP_AND ? part : logic_not(facts->logic, part));
}

static bool is_literal(const Logic *logic, Prop prop) {
    return logic_node(logic, prop)->kind == PROP_LITERAL;
}

/* Reduces each part under all the others as they stand then. */
static void reduce_each(Facts *facts, PropKind kind, Prop *parts, size_t count) {
    size_t height = facts->stack.count;
    for (size_t i = count; i-- > 0;) {
        for (size_t j = 0; j < count; j++) {
            if (j != i && (facts->thorough || is_literal(facts->logic, parts[j])))
                assume_sibling(facts, kind, parts[j]);
        }
        parts[i] = facts_reduce(facts, parts[i]);
        facts_undo(facts, height);
    }
}

/* In linear time: each literal under those before it, then the other parts under the literals. */
static void reduce_in_turn(Facts *facts, PropKind kind, Prop *parts, size_t count) {
    size_t height = facts->stack.count;
    bool *done = NEW_ARRAY(facts->logic->arena, bool, count);
    for (size_t i = 0; i < count; i++) {
        if (is_literal(facts->logic, parts[i])) {
            parts[i] = facts_reduce(facts, parts[i]);
            assume_sibling(facts, kind, parts[i]);
            done[i] = true;
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (!done[i])
            parts[i] = facts_reduce(facts, parts[i]);
    }
    facts_undo(facts, height);
}

static bool has_part(const PropNode *node, Prop part) {
    for (size_t i = 0; i < node->parts.count; i++) {
        if (node->parts.items[i] == part)
            return true;
    }
    return false;
}

/* (c and a) or (c and b) or d is (c and (a or b)) or d, and dually. */
static Prop factor_out(Logic *logic, const PropNode *node, Prop common) {
    Arena *arena = logic->arena;
    PropKind inner = logic_dual(node->kind);
    PropList rests = {0}, others = {0};
    size_t place = 0;
    for (size_t i = 0; i < node->parts.count; i++) {
        const PropNode *part = logic_node(logic, node->parts.items[i]);
        if (!has_part(part, common)) {
            vec_push(arena, &others, node->parts.items[i]);
            continue;
        }
        PropList rest = {0};
        for (size_t j = 0; j < part->parts.count; j++) {
            if (part->parts.items[j] != common)
                vec_push(arena, &rest, part->parts.items[j]);
        }
        if (!rests.count) {
            place = others.count;
            vec_push(arena, &others, common);
        }
        vec_push(arena, &rests, logic_join(logic, inner, rest.items, rest.count));
    }
    others.items[place] =
        logic_pair(logic, inner, common, logic_join(logic, node->kind, rests.items, rests.count));
    return logic_join(logic, node->kind, others.items, others.count);
}

static Prop factor_best(Logic *logic, Prop prop) {
    const PropNode *node = logic_node(logic, prop);
    Map saved = {0};
    Prop best = PROP_FALSE;
    uint64_t most = 0;
    for (size_t i = 0; i < node->parts.count; i++) {
        const PropNode *part = logic_node(logic, node->parts.items[i]);
        budget_spend(arena_budget(logic->arena), 1 + part->parts.count);
        for (size_t j = 0; j < part->parts.count; j++) {
            Prop shared = part->parts.items[j];
            const uint64_t *before = map_find(&saved, shared);
            uint64_t saving = before ? *before + logic_node(logic, shared)->literals : 0;
            map_put(logic->arena, &saved, shared, saving);
            if (saving > most) {
                most = saving;
                best = shared;
            }
        }
    }
    return most ? factor_out(logic, node, best) : prop;
}

Prop facts_reduce(Facts *facts, Prop prop) {
    enum { MOST_PARTS_COMPARED = 16 };
    Logic *logic = facts->logic;
    const PropNode *node = logic_node(logic, prop);
    budget_spend(arena_budget(logic->arena), 4);
    if (node->kind == PROP_CONSTANT)
        return prop;
    if (node->kind == PROP_LITERAL)
        return reduce_literal(facts, prop);
    size_t count = node->parts.count;
    Prop *parts = arena_copy(logic->arena, node->parts.items, count, sizeof *parts);
    (count <= MOST_PARTS_COMPARED ? reduce_each : reduce_in_turn)(facts, node->kind, parts, count);
    return factor_best(logic, logic_join(logic, node->kind, parts, count));
}
