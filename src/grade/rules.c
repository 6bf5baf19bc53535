/* What a submission may not do. Two parts are the same when they print the same and their names
 * have the same declarations, so spelling, spacing and comments are free. */
#include "grade/mark.h"
#include "grade/parts.h"
#include "syntax/eval.h"
#include "syntax/parse.h"

#include <string.h>

static const char *text_of(Arena *arena, const Ast *condition) {
    return condition ? ast_string(arena, condition, NOTATION_ASCII) : "true";
}

static bool keeps_condition(Attempt *attempt, const char *which, const Ast *given, const Ast *own) {
    const char *expected = text_of(attempt->context.arena, given);
    if (strcmp(expected, text_of(attempt->context.arena, own)) == 0)
        return true;
    text_printf(&attempt->feedback, "You changed the %s. It must stay { %s }.\n", which, expected);
    return false;
}

static const char *block_text(Arena *arena, Block block) {
    Text text = {.arena = arena};
    print_block(&(Printer){&text, NOTATION_ASCII, NULL}, block, 0);
    return text_string(&text);
}

static bool keeps_program(Attempt *attempt, Block given, Block own) {
    const char *expected = block_text(attempt->context.arena, given);
    const char *found = block_text(attempt->context.arena, own);
    size_t at = 0, line = 0;
    for (; expected[at] && expected[at] == found[at]; at++)
        if (expected[at] == '\n')
            line = at + 1;
    if (expected[at] == found[at])
        return true;
    /* A line that gains or loses only its `;` is not the one that was changed. */
    if (strspn(expected + at, ";\n") && strspn(found + at, ";\n")) {
        expected += at + strspn(expected + at, ";\n");
        found += at + strspn(found + at, ";\n");
    } else {
        expected += line;
        found += line;
    }
    text_add(&attempt->feedback, "You changed the program:");
    const char *const sides[] = {found + strspn(found, " "), expected + strspn(expected, " ")};
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        text_add(&attempt->feedback, i ? " where the exercise has " : " you have ");
        if (*sides[i])
            text_printf(&attempt->feedback, "`%.*s`", (int)strcspn(sides[i], ";\n"), sides[i]);
        else
            text_add(&attempt->feedback, "nothing more");
    }
    text_add(&attempt->feedback, ".\n");
    return false;
}

static bool keeps_declaration(Attempt *attempt, const Symbol *given, const Symbol *own) {
    Arena *arena = attempt->context.arena;
    const char *expected = declaration_text(arena, given, NOTATION_ASCII);
    if (own && strcmp(expected, declaration_text(arena, own, NOTATION_ASCII)) == 0)
        return true;
    if (given->kind == SYMBOL_PROGRAM)
        text_printf(&attempt->feedback, "You changed the program '%s'.\n", given->name);
    else
        text_printf(&attempt->feedback, "You changed the %s of '%s'. It must stay `%s`.\n",
                    given->kind == SYMBOL_VAR ? "type" : "definition", given->name, expected);
    return false;
}

/* The given parts print alike here, but a declaration may still have replaced a built-in. */
static bool keeps_meaning(Attempt *attempt, const Item *given, const Item *own) {
    SymbolSet expected = uses_of(attempt->context.arena, given, false).declared;
    SymbolSet found = uses_of(attempt->context.arena, own, false).declared;
    for (size_t i = 0; i < expected.list.count; i++) {
        const Symbol *symbol = expected.list.items[i];
        if (!keeps_declaration(attempt, symbol, symbol_set_find(&found, symbol->name)))
            return false;
    }
    for (size_t i = 0; i < found.list.count; i++) {
        const char *name = found.list.items[i]->name;
        if (!symbol_set_find(&expected, name)) {
            text_printf(&attempt->feedback, "You changed the meaning of '%s' by declaring it.\n",
                        name);
            return false;
        }
    }
    return true;
}

static bool keeps_declarations(Attempt *attempt) {
    SymbolList used = uses_of(attempt->context.arena, attempt->triple, true).declared.list;
    for (size_t i = 0; i < used.count; i++) {
        const Symbol *given = module_find(attempt->sheet->module, used.items[i]->name);
        if (given && !keeps_declaration(attempt, given, used.items[i]))
            return false;
    }
    return true;
}

bool attempt_keeps_given(Attempt *attempt) {
    Arena *arena = attempt->context.arena;
    Item given = given_part(arena, attempt->exercise->triple, attempt->exercise->kind);
    Item own = given_part(arena, attempt->triple, attempt->exercise->kind);
    if (given.kind == ITEM_TOTAL && own.kind != ITEM_TOTAL && !attempt->context.options->total) {
        text_add(&attempt->feedback, "You changed the triple: it must stay total.\n");
        return false;
    }
    bool kept = keeps_condition(attempt, "precondition", given.pre, own.pre);
    kept &= keeps_program(attempt, given.body, own.body);
    kept &= keeps_condition(attempt, "postcondition", given.post, own.post);
    return kept && keeps_meaning(attempt, &given, &own) && keeps_declarations(attempt);
}

/* A `choose` without a value has no run, just as `assume false`. */
static const Stmt *find_empty_choice(Arena *arena, Block block, const Binding *bound);

static const Stmt *search_choices(Arena *arena, const Stmt *stmt, const Binding *bound) {
    Valuation valuation = {.bound = bound};
    Evaluated low = ast_eval(arena, stmt->low, &valuation);
    Evaluated high = ast_eval(arena, stmt->high, &valuation);
    if (low.undefined || high.undefined || int_compare(low.value, high.value) > 0)
        return stmt;
    const Stmt *found = NULL;
    for (Int value = low.value; !found && int_compare(value, high.value) <= 0;
         value = int_add(arena, value, int_of(1)))
        found = find_empty_choice(arena, stmt->branches.items[0].body,
                                  &(Binding){stmt->symbol, value, bound});
    return found;
}

static const Stmt *find_empty_choice(Arena *arena, Block block, const Binding *bound) {
    budget_spend(arena_budget(arena), 1 + block.count);
    const Stmt *found = NULL;
    for (size_t i = 0; !found && i < block.count; i++) {
        const Stmt *stmt = block.items[i];
        if (stmt->kind == STMT_CHOOSE) {
            found = search_choices(arena, stmt, bound);
            continue;
        }
        found = find_empty_choice(
            arena, stmt->kind == STMT_CALL ? stmt->symbol->block : stmt->otherwise, bound);
        for (size_t k = 0; !found && k < stmt->branches.count; k++)
            found = find_empty_choice(arena, stmt->branches.items[k].body, bound);
    }
    return found;
}

bool attempt_keeps_rules(Attempt *attempt) {
    Arena *arena = attempt->context.arena;
    Uses own = uses_of(arena, attempt->triple, false);
    SymbolSet allowed = uses_of(arena, attempt->exercise->triple, false).assigned;
    for (size_t i = 0; i < own.assigned.list.count; i++) {
        const char *name = own.assigned.list.items[i]->name;
        if (symbol_set_find(&allowed, name))
            continue;
        text_printf(&attempt->feedback,
                    "Your program changes '%s'. Variables that you may change: %s.\n", name,
                    symbol_names(arena, &allowed));
        return false;
    }
    const Stmt *blocking =
        own.assume ? own.assume : find_empty_choice(arena, attempt->triple->body, NULL);
    if (blocking)
        text_printf(&attempt->feedback, "The %s on line %u is not allowed: it drops runs.\n",
                    own.assume ? "`assume`" : "`choose` with an empty range",
                    attempt_line(attempt, blocking->span));
    return !blocking;
}
