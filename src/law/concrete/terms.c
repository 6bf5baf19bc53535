/* From a law's terms to those of the engines. */
#include "law/concrete/parts.h"

static uint32_t atom_meaning(Concrete *concrete, const LawTerm *atom) {
    if (!atom->is_test)
        return lower_select(concrete->lowering,
                            lower_block(concrete->lowering, atom->symbol->block, NULL),
                            SELECT_FAULTS);
    if (atom->kind == LAW_ASSERTION)
        return lower_assertion(concrete->lowering, atom->assertion, NULL, OLD_IS_CURRENT);
    return expr_cell(concrete->terms, layout_slot(concrete->layout, atom->symbol)->first);
}

static void lower_atoms(void *data) {
    Concrete *concrete = data;
    for (size_t atom = 0; atom < concrete->atoms->first.count; atom++)
        concrete->meanings[atom] = atom_meaning(concrete, concrete->atoms->first.items[atom]);
}

static bool refuse_int(const Context *context, const Item *law, const Layout *layout) {
    for (size_t i = 0; i < layout->slots.count; i++) {
        const Symbol *variable = layout->slots.items[i].variable;
        if (variable->type.kind != TYPE_INT)
            continue;
        diagnostic_error(context->diagnostics, context->module->source, law->name_span,
                         "a law is about finitely many states, but '%s' is an `int`; give it a "
                         "range such as 0..255",
                         variable->name);
        return true;
    }
    return false;
}

Concrete *concrete_new(const Context *context, const Item *law, const Atoms *atoms) {
    Arena *arena = context->arena;
    const Layout *layout =
        layout_new(arena, context->module, law, (AstList){0}, 0, context->diagnostics);
    if (!layout || refuse_int(context, law, layout))
        return NULL;
    Concrete *concrete = NEW(arena, Concrete);
    *concrete =
        (Concrete){context, law, atoms, layout, .lowering = lower_new(arena, layout, false)};
    concrete->terms = concrete->lowering->terms;
    concrete->meanings = NEW_ARRAY(arena, uint32_t, atoms->first.count);
    Stop stop = budget_try(arena_budget(arena), (Limits){0}, lower_atoms, concrete);
    if (stop == STOP_UNFOLDING)
        diagnostic_error(context->diagnostics, context->module->source, law->name_span,
                         "the programs of '%s' unfold to more than the limit of 10 million nodes",
                         law->name);
    else if (stop != STOP_NONE)
        budget_stop(arena_budget(arena), stop);
    return stop == STOP_NONE ? concrete : NULL;
}

static Expr build_test(Concrete *concrete, const LawTerm *test, const Expr *x) {
    Terms *terms = concrete->terms;
    switch (test->kind) {
    case LAW_ZERO:
        return EXPR_FALSE;
    case LAW_ONE:
        return EXPR_TRUE;
    case LAW_SUM:
        return expr_make(terms, EXPR_OR, 0, x, test->count);
    case LAW_PRODUCT:
        return expr_make(terms, EXPR_AND, 0, x, test->count);
    case LAW_COMPLEMENT:
        return expr_not(terms, x[0]);
    case LAW_IMPLIES:
        return expr_or(terms, expr_not(terms, x[0]), x[1]);
    case LAW_IFF:
        return expr_binary(terms, EXPR_EQ, x[0], x[1]);
    default:
        return concrete->meanings[atoms_number(concrete->atoms, test)];
    }
}

static Term build_term(Concrete *concrete, const LawTerm *term, const uint32_t *x) {
    Terms *terms = concrete->terms;
    switch (term->kind) {
    case LAW_SUM:
        return term_sum(terms, x, term->count, SITE_NONE);
    case LAW_PRODUCT:
        return term_product(terms, x, term->count);
    case LAW_STAR:
        return term_star(terms, x[0], SITE_NONE);
    case LAW_PLUS:
        return term_then(terms, x[0], term_star(terms, x[0], SITE_NONE));
    case LAW_IF:
        return term_guarded_sum(terms, x[0], x[1], x[2], SITE_NONE);
    case LAW_WHILE:
        return term_guarded_star(terms, x[0], x[1], SITE_NONE);
    default:
        return term_without_faults(terms, concrete->meanings[atoms_number(concrete->atoms, term)]);
    }
}

/* The Expr of a test, or the Term of anything else. */
static uint32_t translate(Concrete *concrete, const LawTerm *term) {
    Arena *arena = concrete->context->arena;
    budget_spend(arena_budget(arena), 2);
    const uint64_t *known = map_find(&concrete->plain, (uintptr_t)term);
    if (known)
        return *known;
    bool plain = term->kind != LAW_CONVERSE && (term->kind < LAW_DOMAIN || term->kind > LAW_WLP);
    uint32_t *operands = NEW_ARRAY(arena, uint32_t, term->count);
    for (size_t i = 0; plain && i < term->count; i++) {
        bool guard = i == 0 && (term->kind == LAW_IF || term->kind == LAW_WHILE);
        operands[i] = term->is_test || guard ? concrete_test(concrete, term->operands[i])
                                             : concrete_term(concrete, term->operands[i]);
        plain = operands[i] != NOT_PLAIN;
    }
    uint32_t result = !plain          ? NOT_PLAIN
                      : term->is_test ? build_test(concrete, term, operands)
                                      : build_term(concrete, term, operands);
    map_put(arena, &concrete->plain, (uintptr_t)term, result);
    return result;
}

Expr concrete_test(Concrete *concrete, const LawTerm *test) {
    return test->is_test ? translate(concrete, test) : NOT_PLAIN;
}

Term concrete_term(Concrete *concrete, const LawTerm *term) {
    uint32_t result = translate(concrete, term);
    return term->is_test && result != NOT_PLAIN ? term_test(concrete->terms, result, SITE_NONE)
                                                : result;
}

const LawTerm *concrete_step(const LawTerm *term, bool *reversed) {
    for (*reversed = false; term->kind == LAW_PLUS || term->kind == LAW_CONVERSE;
         term = term->operands[0])
        *reversed ^= term->kind == LAW_CONVERSE;
    return term;
}

void concrete_pack(Text *out, Concrete *concrete) {
    Terms *terms = concrete->terms;
    pack_unsigned(out, concrete->layout->cell_count);
    for (Cell cell = 0; cell < concrete->layout->cell_count; cell++) {
        pack_signed(out, terms->cells.items[cell].low);
        pack_signed(out, terms->cells.items[cell].high);
    }
    for (size_t atom = 0; atom < concrete->atoms->first.count; atom++) {
        Term term = concrete_term(concrete, concrete->atoms->first.items[atom]);
        Arena *scratch = arena_child(out->arena);
        QueryKey key =
            key_of_query(scratch, &(Query){terms, QUERY_IMAGE, EXPR_TRUE, term, EXPR_TRUE});
        text_append(out, key.key.bytes, sizeof key.key.bytes);
        pack_unsigned(out, key.support.cells.count);
        for (size_t i = 0; i < key.support.cells.count; i++)
            pack_unsigned(out, key.support.cells.items[i]);
        arena_free(scratch);
    }
}
