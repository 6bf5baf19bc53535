#include "syntax/check/checker.h"

#include <string.h>

static const char *quote(const Checker *checker, const Ast *ast) {
    return reader_quote(checker->reader, ast->span);
}

void check_expr_as(Checker *checker, const Ast *ast, Sort wanted) {
    Sort found = check_expr(checker, ast);
    if (sort_unify(checker, found, wanted))
        return;
    const char *text = quote(checker, ast), *hint = "";
    Arena *scratch = checker->reader->scratch;
    if (found.kind == SORT_BOOL && wanted.kind == SORT_INT)
        hint = arena_printf(scratch, "; write '(if %s then 1 else 0)' to count it", text);
    else if (found.kind == SORT_INT && wanted.kind == SORT_BOOL)
        hint = arena_printf(scratch, "; compare it, as in '%s != 0'", text);
    reader_error(checker->reader, ast->span, "'%s' is %s, but %s is needed here%s", text,
                 sort_phrase(checker, found), sort_phrase(checker, wanted), hint);
}

void check_constant(Checker *checker, const Ast *ast, const char *what) {
    checker->constant = what;
    check_expr_as(checker, ast, INT_SORT);
    checker->constant = NULL;
}

void check_annotation(Checker *checker, const Ast *ast, Sort wanted) {
    checker->allows_old = true;
    check_expr_as(checker, ast, wanted);
    checker->allows_old = false;
}

static void check_operands(Checker *checker, const Ast *ast, Sort wanted) {
    for (size_t i = 0; i < ast->count; i++)
        check_expr_as(checker, ast->operands[i], wanted);
}

/* After an error in a node, its operands may have errors of their own. */
static Sort give_up(Checker *checker, const Ast *ast) {
    check_operands(checker, ast, ANY_SORT);
    return ANY_SORT;
}

static void note_state(Checker *checker, const Ast *ast) {
    if (checker->def)
        checker->def->reads_state = true;
    if (checker->constant)
        reader_error(checker->reader, ast->span,
                     "%s must be constant, but '%s' depends on the state", checker->constant,
                     quote(checker, ast));
}

static void check_old(const Checker *checker, const Ast *ast) {
    if (!checker->allows_old)
        reader_error(checker->reader, ast->span,
                     "'old' stands only in a triple's assertions and in 'decreases'; %s",
                     checker->def ? "give the definition a parameter for the old value"
                                  : "copy the value to a variable");
}

static Sort check_call_of(Checker *checker, Ast *ast, Symbol *def) {
    size_t wanted = def->members.count;
    ast->kind = AST_CALL;
    ast->symbol = def;
    if (ast->count != wanted) {
        reader_error(checker->reader, ast->span, "'%s' takes %zu argument%s, but has %u here",
                     def->name, wanted, wanted == 1 ? "" : "s", ast->count);
        return give_up(checker, ast);
    }
    for (size_t i = 0; i < wanted; i++)
        check_expr_as(checker, ast->operands[i], sort_of_symbol(checker, def->members.items[i]));
    const Facts *facts = facts_of(checker, def);
    if (def == checker->def)
        def->recursive = true;
    else if (facts && facts->depth > checker->depth)
        checker->depth = facts->depth;
    if (def->reads_state)
        note_state(checker, ast);
    return sort_of_symbol(checker, def);
}

static Sort check_built_in(Checker *checker, Ast *ast, Name *name) {
    static const struct {
        const char *name;
        AstKind kind;
        uint32_t count;
    } functions[] = {
        {"abs", AST_ABS, 1}, {"min", AST_MIN, 2}, {"max", AST_MAX, 2}, {"gcd", AST_GCD, 2}};
    for (size_t i = 0; i < COUNT_OF(functions) && !name->later; i++) {
        if (strcmp(functions[i].name, name->unresolved.name) != 0)
            continue;
        if (ast->count != functions[i].count)
            reader_error(checker->reader, ast->span, "'%s' takes %s", functions[i].name,
                         functions[i].count == 1 ? "one argument" : "two arguments");
        if (checker->reader->source == checker->scope->module->source)
            name->built_in = ast;
        ast->kind = functions[i].kind;
        ast->symbol = NULL;
        check_operands(checker, ast, INT_SORT);
        return INT_SORT;
    }
    names_unknown(checker, name, ast->span, "function");
    return give_up(checker, ast);
}

static Sort check_call(Checker *checker, Ast *ast) {
    Name *name = name_of(ast->symbol);
    if (!name->meaning)
        return check_built_in(checker, ast, name);
    if (name->meaning->kind == SYMBOL_DEF)
        return check_call_of(checker, ast, name->meaning);
    reader_error(checker->reader, ast->span, "'%s' is %s in this file, not a function%s",
                 name->meaning->name, symbol_kind_phrase(name->meaning),
                 name->meaning->type.length ? "; write an element as 'a[i]'" : "");
    return give_up(checker, ast);
}

static Sort check_name(Checker *checker, Ast *ast) {
    Symbol *symbol = names_resolve(checker, ast->symbol, ast->span);
    if (!symbol)
        return ANY_SORT;
    ast->symbol = symbol;
    switch (symbol->kind) {
    case SYMBOL_DEF:
        return check_call_of(checker, ast, symbol);
    case SYMBOL_VAR:
        note_state(checker, ast);
        if (!symbol->type.length)
            return sort_of_symbol(checker, symbol);
        reader_error(checker->reader, ast->span,
                     "'%s' is an array, which is used only element by element, as in '%s[i]'",
                     symbol->name, symbol->name);
        return ANY_SORT;
    case SYMBOL_CHOSEN:
        checker->reads_chosen = true;
        return INT_SORT;
    case SYMBOL_CONST:
    case SYMBOL_ENUM_VALUE:
    case SYMBOL_BOUND:
        return sort_of_symbol(checker, symbol);
    default:
        reader_error(checker->reader, ast->span, "'%s' is %s, which has no value in an expression",
                     symbol->name, symbol_kind_phrase(symbol));
        return ANY_SORT;
    }
}

static Sort check_element(Checker *checker, Ast *ast) {
    Name *name = name_of(ast->symbol);
    const Symbol *array = name->meaning;
    if (ast->old_array)
        check_old(checker, ast);
    if (array && array->type.length) {
        ast->symbol = array;
        note_state(checker, ast);
        check_operands(checker, ast, INT_SORT);
        return sort_of_symbol(checker, array);
    }
    if (array && !array->implicit) {
        reader_error(checker->reader, ast->span, "'%s' is %s, not an array", array->name,
                     symbol_kind_phrase(array));
    } else if (!checker->scope->implicit) {
        names_unknown(checker, name, ast->span, "array");
    } else if (!name->reported || checker->reader->answer) {
        name->reported = true;
        reader_error(checker->reader, ast->span,
                     "an array needs a declaration, such as 'var %s : array[4] of 0..7'; the "
                     "file's other variables then need theirs",
                     name->unresolved.name);
    }
    return give_up(checker, ast);
}

static Sort check_quantifier(Checker *checker, const Ast *ast) {
    check_expr_as(checker, ast->operands[0], INT_SORT);
    check_expr_as(checker, ast->operands[1], INT_SORT);
    Symbol *hidden = names_bind(checker, ast->symbol);
    check_expr_as(checker, ast->operands[2], BOOL_SORT);
    names_unbind(checker, ast->symbol, hidden);
    return BOOL_SORT;
}

/* A comparison whose left side has been checked. Returns the sort of its right side. */
static Sort check_link(Checker *checker, const Ast *link, Sort left) {
    Sort right = check_expr(checker, link->operands[1]);
    sort_note(checker, (Ast *)link, BOOL_SORT);
    if (link->kind == AST_EQ || link->kind == AST_NE) {
        if (!sort_unify(checker, left, right))
            reader_error(checker->reader, link->span, "'%s' is %s, but is compared with %s",
                         quote(checker, link->operands[0]), sort_phrase(checker, left),
                         sort_phrase(checker, right));
        return right;
    }
    for (size_t i = 0; i < 2; i++)
        if (!sort_unify(checker, i ? right : left, INT_SORT)) {
            reader_error(checker->reader, link->operands[i]->span,
                         "'%s' is %s, which is compared only with '=' and '!='",
                         quote(checker, link->operands[i]), sort_phrase(checker, i ? right : left));
            return ANY_SORT;
        }
    return right;
}

static Sort check_comparisons(Checker *checker, const Ast *const *links, size_t count) {
    Sort left = check_expr(checker, links[0]->operands[0]);
    for (size_t i = 0; i < count; i++)
        left = check_link(checker, links[i], left);
    return BOOL_SORT;
}

static Sort infer(Checker *checker, Ast *ast) {
    if (ast->chained)
        return check_comparisons(checker, ast->operands, ast->count);
    switch (ast->kind) {
    case AST_NUMBER:
        return INT_SORT;
    case AST_BOOLEAN:
        return BOOL_SORT;
    case AST_NAME:
        return check_name(checker, ast);
    case AST_ELEMENT:
        return check_element(checker, ast);
    case AST_CALL:
        return check_call(checker, ast);
    case AST_OLD:
        check_old(checker, ast);
        return check_expr(checker, ast->operands[0]);
    case AST_IF: {
        check_expr_as(checker, ast->operands[0], BOOL_SORT);
        Sort sort = check_expr(checker, ast->operands[1]);
        check_expr_as(checker, ast->operands[2], sort);
        return sort;
    }
    case AST_FORALL:
    case AST_EXISTS:
        return check_quantifier(checker, ast);
    default:
        break;
    }
    if (ast->kind >= AST_EQ && ast->kind <= AST_GE)
        return check_comparisons(checker, (const Ast *[]){ast}, 1);
    bool logical = ast->kind == AST_NOT || (ast->kind >= AST_IFF && ast->kind <= AST_AND);
    Sort sort = logical ? BOOL_SORT : INT_SORT;
    check_operands(checker, ast, sort);
    return sort;
}

Sort check_expr(Checker *checker, const Ast *ast) {
    budget_spend(arena_budget(checker->reader->scratch), 2);
    return sort_note(checker, (Ast *)ast, infer(checker, (Ast *)ast));
}
