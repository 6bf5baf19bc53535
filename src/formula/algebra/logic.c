#include "formula/algebra/logic.h"

#include "base/text.h"

static Prop intern(Logic *logic, const Text *key, PropNode node) {
    Prop prop = interner_add(logic->arena, &logic->prop_keys, key->bytes, key->length);
    if (prop == logic->props.count)
        vec_push(logic->arena, &logic->props, arena_copy(logic->arena, &node, 1, sizeof node));
    budget_spend(arena_budget(logic->arena), 8 + key->length / 4);
    return prop;
}

Logic *logic_new(Domain *domain, bool by_cases) {
    Arena *arena = domain->arena;
    Logic *logic = NEW(arena, Logic);
    logic->arena = arena;
    logic->ring = (Ring){.arena = arena, .domain = domain, .shapes.arena = arena};
    logic->by_cases = by_cases;
    for (Prop truth = PROP_FALSE; truth <= PROP_TRUE; truth++) {
        Text key = {.arena = arena};
        pack_unsigned(&key, PROP_CONSTANT);
        pack_unsigned(&key, truth);
        intern(logic, &key, (PropNode){.kind = PROP_CONSTANT});
    }
    return logic;
}

static Bounds polynomial_bounds(const Ring *ring, Polynomial polynomial) {
    Bounds sum = {0, 0};
    for (size_t i = 0; i < polynomial.summands.count; i++) {
        Summand summand = polynomial.summands.items[i];
        Monomial monomial = ring_monomial(ring, summand.monomial);
        Bounds product = {summand.coefficient, summand.coefficient};
        for (size_t j = 0; j < monomial.degree; j++) {
            Bounds factor = ring->unknowns.items[monomial.unknowns[j]].bounds;
            bool square =
                j + 1 < monomial.degree && monomial.unknowns[j + 1] == monomial.unknowns[j];
            if (square) {
                factor = bounds_of(EXPR_MUL, (Bounds[]){factor, factor}, 2);
                factor.low = factor.low < 0 ? 0 : factor.low;
                j++;
            }
            product = bounds_of(EXPR_MUL, (Bounds[]){product, factor}, 2);
        }
        sum = bounds_of(EXPR_ADD, (Bounds[]){sum, product}, 2);
    }
    return sum;
}

uint32_t logic_form(Logic *logic, Polynomial polynomial) {
    Text key = {.arena = logic->arena};
    for (size_t i = 0; i < polynomial.summands.count; i++) {
        text_append(&key, &polynomial.summands.items[i].coefficient, sizeof(Wide));
        pack_unsigned(&key, polynomial.summands.items[i].monomial);
    }
    uint32_t number = interner_add(logic->arena, &logic->form_keys, key.bytes, key.length);
    if (number == logic->forms.count) {
        Form *form = NEW(logic->arena, Form);
        form->polynomial = polynomial;
        form->bounds = polynomial_bounds(&logic->ring, polynomial);
        form->known = ranges_of(logic->arena, form->bounds.low, form->bounds.high);
        vec_push(logic->arena, &logic->forms, form);
    }
    return number;
}

/* An end that the form cannot pass is left open, which makes the set canonical. */
static Prop literal_of_form(Logic *logic, uint32_t form, Ranges values) {
    Bounds bounds = logic->forms.items[form]->bounds;
    values = ranges_loosen(logic->arena, values, ranges_of(logic->arena, bounds.low, bounds.high));
    if (!values.count)
        return PROP_FALSE;
    if (!bound_is_finite(values.items[0].low) && !bound_is_finite(values.items[0].high))
        return PROP_TRUE;
    Text key = {.arena = logic->arena};
    pack_unsigned(&key, PROP_LITERAL);
    pack_unsigned(&key, form);
    text_append(&key, values.items, values.count * sizeof *values.items);
    return intern(logic, &key,
                  (PropNode){.kind = PROP_LITERAL, .form = form, .values = values, .literals = 1});
}

Prop logic_literal(Logic *logic, Polynomial polynomial, Ranges values) {
    Wide offset = polynomial.constant;
    if (!polynomial.summands.count)
        return ranges_meet(logic->arena, values, ranges_of(logic->arena, offset, offset)).count > 0;
    Wide content = polynomial_content(polynomial);
    Wide sign = polynomial.summands.items[0].coefficient < 0 ? -1 : 1;
    polynomial.constant = 0;
    polynomial = polynomial_add(&logic->ring, (Polynomial){0}, sign, polynomial);
    uint32_t form = logic_form(logic, polynomial_divide(&logic->ring, polynomial, content));
    return literal_of_form(logic, form, ranges_solve(logic->arena, values, sign * content, offset));
}

Prop logic_not(Logic *logic, Prop prop) {
    PropNode *node = logic_node(logic, prop);
    budget_spend(arena_budget(logic->arena), 1);
    if (node->kind == PROP_CONSTANT)
        return !prop;
    if (node->negation)
        return node->negation;
    if (node->kind == PROP_LITERAL) {
        node->negation =
            literal_of_form(logic, node->form, ranges_complement(logic->arena, node->values));
        return node->negation;
    }
    Prop *parts = NEW_ARRAY(logic->arena, Prop, node->parts.count);
    for (size_t i = 0; i < node->parts.count; i++)
        parts[i] = logic_not(logic, node->parts.items[i]);
    node->negation = logic_join(logic, logic_dual(node->kind), parts, node->parts.count);
    return node->negation;
}

typedef struct Junction {
    PropKind kind;
    PropList parts;
    Map place; /* of the literal of form f under the key 2 f, and of any other part p at 2 p + 1 */
    bool settled;
} Junction;

static void junction_add(Logic *logic, Junction *junction, Prop part) {
    const PropNode *node = logic_node(logic, part);
    Prop neutral = junction->kind == PROP_AND;
    budget_spend(arena_budget(logic->arena), 2);
    if (node->kind == junction->kind) {
        for (size_t i = 0; i < node->parts.count; i++)
            junction_add(logic, junction, node->parts.items[i]);
        return;
    }
    if (node->kind == PROP_CONSTANT || junction->settled) {
        junction->settled = junction->settled || part != neutral;
        return;
    }
    uint64_t key = node->kind == PROP_LITERAL ? 2 * (uint64_t)node->form : 2 * (uint64_t)part + 1;
    const uint64_t *place = map_find(&junction->place, key);
    if (!place || !junction->parts.items) {
        map_put(logic->arena, &junction->place, key, junction->parts.count);
        vec_push(logic->arena, &junction->parts, part);
    } else if (node->kind == PROP_LITERAL) {
        Prop *earlier = &junction->parts.items[*place];
        Ranges values = logic_node(logic, *earlier)->values;
        *earlier = literal_of_form(
            logic, node->form,
            (neutral ? ranges_meet : ranges_join)(logic->arena, values, node->values));
        junction->settled = *earlier == !neutral;
    }
}

Prop logic_join(Logic *logic, PropKind kind, const Prop *parts, size_t count) {
    Junction junction = {.kind = kind};
    for (size_t i = 0; i < count; i++)
        junction_add(logic, &junction, parts[i]);
    if (junction.settled)
        return kind == PROP_OR;
    if (junction.parts.count <= 1)
        return junction.parts.count ? junction.parts.items[0] : kind == PROP_AND;
    Text key = {.arena = logic->arena};
    uint64_t literals = 0;
    pack_unsigned(&key, kind);
    for (size_t i = 0; i < junction.parts.count; i++) {
        pack_unsigned(&key, junction.parts.items[i]);
        literals += logic_node(logic, junction.parts.items[i])->literals;
    }
    return intern(logic, &key,
                  (PropNode){.kind = kind,
                             .parts = junction.parts,
                             .literals = literals < FORMULA_ENDLESS ? literals : FORMULA_ENDLESS});
}

Prop logic_pair(Logic *logic, PropKind kind, Prop left, Prop right) {
    return logic_join(logic, kind, (Prop[]){left, right}, 2);
}
