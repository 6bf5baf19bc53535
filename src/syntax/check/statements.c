#include "syntax/check/checker.h"

#include <string.h>

/* `whole` allows an array without an index. */
static Sort check_target(Checker *checker, const Ast *target, bool whole) {
    if (target->kind == AST_ELEMENT)
        return check_expr(checker, target);
    Symbol *symbol = name_of(target->symbol)->meaning;
    if (symbol && symbol->kind != SYMBOL_VAR) {
        reader_error(checker->reader, target->span, "'%s' is %s; only a variable can be changed",
                     symbol->name, symbol_kind_phrase(symbol));
        return ANY_SORT;
    }
    if (!symbol || !whole || !symbol->type.length)
        return check_expr(checker, target);
    ((Ast *)target)->symbol = symbol;
    return sort_note(checker, (Ast *)target, sort_of_symbol(checker, symbol));
}

static void check_assignment(Checker *checker, const Stmt *stmt) {
    size_t targets = stmt->targets.count, values = stmt->values.count;
    if (stmt->kind == STMT_ASSIGN && targets != values)
        reader_error(checker->reader, stmt->span,
                     "this assignment has %zu target%s but %zu value%s", targets,
                     targets == 1 ? "" : "s", values, values == 1 ? "" : "s");
    for (size_t i = 0; i < targets; i++) {
        Sort sort = check_target(checker, stmt->targets.items[i], stmt->kind == STMT_HAVOC);
        if (targets == values)
            check_expr_as(checker, stmt->values.items[i], sort);
    }
}

static uint32_t check_run(Checker *checker, Stmt *stmt) {
    Name *name = name_of(stmt->symbol);
    const Symbol *program = name->meaning;
    if (program && program->kind == SYMBOL_PROGRAM) {
        stmt->symbol = program;
        return facts_of(checker, program)->depth + 1;
    }
    const Symbol *later = name->later;
    if (program)
        reader_error(checker->reader, stmt->span,
                     "'%s' is %s, not a program, so it is no statement on its own", program->name,
                     symbol_kind_phrase(program));
    else if (later && later->whole.begin < stmt->span.begin && stmt->span.end <= later->whole.end)
        reader_error(checker->reader, stmt->span,
                     "the program '%s' cannot run itself; write a 'while' loop", later->name);
    else
        names_unknown(checker, name, stmt->span, "program");
    return 0;
}

static uint32_t check_choose(Checker *checker, const Stmt *stmt) {
    checker->reads_chosen = false;
    check_constant(checker, stmt->low, "a bound of 'choose'");
    check_constant(checker, stmt->high, "a bound of 'choose'");
    if (!checker->reads_chosen)
        vec_push(checker->reader->scratch, &checker->choices, stmt);
    ((Symbol *)stmt->symbol)->kind = SYMBOL_CHOSEN;
    Symbol *hidden = names_bind(checker, stmt->symbol);
    uint32_t depth = check_block(checker, stmt->branches.items[0].body);
    names_unbind(checker, stmt->symbol, hidden);
    return depth + 1;
}

static uint32_t check_branches(Checker *checker, const Stmt *stmt) {
    uint32_t deepest = 0;
    for (size_t i = 0; i < stmt->branches.count; i++) {
        const Branch *branch = &stmt->branches.items[i];
        if (branch->guard)
            check_expr_as(checker, branch->guard, BOOL_SORT);
        for (size_t k = 0; !i && k < stmt->invariants.count; k++)
            check_annotation(checker, stmt->invariants.items[k], BOOL_SORT);
        if (!i && stmt->decreases)
            check_annotation(checker, stmt->decreases, INT_SORT);
        uint32_t depth = check_block(checker, branch->body);
        deepest = depth > deepest ? depth : deepest;
    }
    uint32_t depth = check_block(checker, stmt->otherwise);
    return (depth > deepest ? depth : deepest) + 1;
}

static uint32_t check_stmt(Checker *checker, const Stmt *stmt) {
    switch (stmt->kind) {
    case STMT_SKIP:
    case STMT_ABORT:
        return 0;
    case STMT_ASSIGN:
    case STMT_HAVOC:
        check_assignment(checker, stmt);
        return 0;
    case STMT_ASSUME:
    case STMT_ASSERT:
        check_expr_as(checker, stmt->condition, BOOL_SORT);
        return 0;
    case STMT_ASSERTION:
        check_annotation(checker, stmt->condition, BOOL_SORT);
        return 0;
    case STMT_CALL:
        return check_run(checker, (Stmt *)stmt);
    case STMT_CHOOSE:
        return check_choose(checker, stmt);
    default:
        return check_branches(checker, stmt);
    }
}

uint32_t check_block(Checker *checker, Block block) {
    uint32_t deepest = 0;
    for (size_t i = 0; i < block.count; i++) {
        budget_spend(arena_budget(checker->reader->scratch), 2);
        uint32_t depth = check_stmt(checker, block.items[i]);
        if (depth == MAX_NESTING + 1)
            reader_too_deep(checker->reader, block.items[i]->span);
        deepest = depth > deepest ? depth : deepest;
    }
    return deepest;
}
