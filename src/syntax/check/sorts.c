/* Types are inferred by unification: an open sort points to the sort that it has been made. */
#include "syntax/check/checker.h"

Facts *facts_new(Checker *checker, Symbol *symbol) {
    Arena *arena = checker->reader->scratch;
    Facts *facts = NEW(arena, Facts);
    *facts = (Facts){.symbol = symbol, .sort = {SORT_OPEN, symbol}};
    map_put(arena, &checker->facts_of_symbol, (uintptr_t)symbol, checker->facts.count);
    vec_push(arena, &checker->facts, facts);
    return facts;
}

Facts *facts_of(const Checker *checker, const Symbol *symbol) {
    const uint64_t *number = map_find(&checker->facts_of_symbol, (uintptr_t)symbol);
    return number ? checker->facts.items[*number] : NULL;
}

/* Follows open sorts to their end, halving the path. */
static Sort resolved(const Checker *checker, Sort sort) {
    while (sort.kind == SORT_OPEN) {
        Facts *facts = facts_of(checker, sort.symbol);
        if (facts->sort.symbol == sort.symbol)
            break;
        if (facts->sort.kind == SORT_OPEN)
            facts->sort = facts_of(checker, facts->sort.symbol)->sort;
        sort = facts->sort;
    }
    return sort;
}

Sort sort_of_symbol(Checker *checker, const Symbol *symbol) {
    bool declared = symbol->kind == SYMBOL_VAR && !symbol->implicit;
    if (!declared && facts_of(checker, symbol))
        return resolved(checker, (Sort){SORT_OPEN, symbol});
    if (symbol->type.kind == TYPE_ENUM)
        return symbol->type.enumeration ? (Sort){SORT_ENUM, symbol->type.enumeration} : ANY_SORT;
    return symbol->type.kind == TYPE_BOOL ? BOOL_SORT : INT_SORT;
}

bool sort_unify(Checker *checker, Sort a, Sort b) {
    a = resolved(checker, a);
    b = resolved(checker, b);
    if (a.kind == SORT_OPEN)
        facts_of(checker, a.symbol)->sort = b;
    else if (b.kind == SORT_OPEN)
        facts_of(checker, b.symbol)->sort = a;
    else if (a.kind != SORT_ANY && b.kind != SORT_ANY)
        return a.kind == b.kind && a.symbol == b.symbol;
    return true;
}

const char *sort_phrase(Checker *checker, Sort sort) {
    sort = resolved(checker, sort);
    if (sort.kind == SORT_ENUM)
        return arena_printf(checker->reader->scratch, "a value of '%s'", sort.symbol->name);
    return sort.kind == SORT_BOOL ? "a truth value (bool)" : "an integer";
}

static Type type_of(Sort sort) {
    if (sort.kind == SORT_ENUM)
        return sort.symbol->type;
    return sort.kind == SORT_BOOL ? (Type){.kind = TYPE_BOOL, .high = 1} : (Type){.kind = TYPE_INT};
}

static void write_sort(Ast *ast, Sort sort) {
    Type type = type_of(sort);
    ast->sort = type.kind;
    ast->enumeration = type.enumeration;
}

Sort sort_note(Checker *checker, Ast *ast, Sort sort) {
    sort = resolved(checker, sort);
    if (sort.kind == SORT_OPEN)
        vec_push(checker->reader->scratch, &checker->open_nodes, (OpenNode){ast, sort});
    else
        write_sort(ast, sort);
    return sort;
}

void sorts_settle(Checker *checker) {
    for (size_t i = 0; i < checker->open_nodes.count; i++) {
        const OpenNode *node = &checker->open_nodes.items[i];
        write_sort(node->ast, resolved(checker, node->sort));
    }
    for (size_t i = 0; i < checker->facts.count; i++) {
        Symbol *symbol = checker->facts.items[i]->symbol;
        symbol->type = type_of(sort_of_symbol(checker, symbol));
        if (symbol->type.kind != TYPE_ENUM)
            continue;
        if (symbol->implicit)
            reader_error(checker->reader, symbol->span,
                         "an undeclared variable is a bool or an int; declare 'var %s : %s', and "
                         "the file's other variables with it",
                         symbol->name, symbol->type.enumeration->name);
        else if (symbol->kind == SYMBOL_CONST)
            reader_error(
                checker->reader, symbol->span,
                "a constant is an integer or a truth value; use 'def' for an enum's value");
    }
}
