#include "syntax/visit.h"

void visit_ast(const Visitor *visitor, const Ast *ast) {
    if (!ast)
        return;
    budget_spend(visitor->budget, 1);
    if (ast->symbol)
        visitor->symbol(visitor->data, ast->symbol, ast->span);
    for (size_t i = 0; i < ast->count; i++) {
        const Ast *operand = ast->operands[i];
        bool shares =
            ast->chained && i && operand->operands[0] == ast->operands[i - 1]->operands[1];
        visit_ast(visitor, shares ? operand->operands[1] : operand);
    }
}

static void visit_list(const Visitor *visitor, AstList list) {
    for (size_t i = 0; i < list.count; i++)
        visit_ast(visitor, list.items[i]);
}

static void visit_stmt(const Visitor *visitor, const Stmt *stmt) {
    budget_spend(visitor->budget, 1);
    if (stmt->kind == STMT_ASSERTION && !visitor->annotations)
        return;
    if (visitor->stmt)
        visitor->stmt(visitor->data, stmt);
    if (stmt->symbol)
        visitor->symbol(visitor->data, stmt->symbol, stmt->span);
    visit_list(visitor, stmt->targets);
    visit_list(visitor, stmt->values);
    visit_ast(visitor, stmt->condition);
    visit_ast(visitor, stmt->low);
    visit_ast(visitor, stmt->high);
    if (visitor->annotations) {
        visit_list(visitor, stmt->invariants);
        visit_ast(visitor, stmt->decreases);
    }
    for (size_t i = 0; i < stmt->branches.count; i++) {
        visit_ast(visitor, stmt->branches.items[i].guard);
        visit_block(visitor, stmt->branches.items[i].body);
    }
    visit_block(visitor, stmt->otherwise);
}

void visit_block(const Visitor *visitor, Block block) {
    for (size_t i = 0; i < block.count; i++)
        visit_stmt(visitor, block.items[i]);
}

static void visit_term(const Visitor *visitor, const LawTerm *term) {
    budget_spend(visitor->budget, 1);
    if (term->symbol)
        visitor->symbol(visitor->data, term->symbol, term->span);
    visit_ast(visitor, term->assertion);
    for (size_t i = 0; i < term->count; i++)
        visit_term(visitor, term->operands[i]);
}

static void visit_formula(const Visitor *visitor, const LawFormula *formula) {
    for (size_t i = 0; i < COUNT_OF(formula->terms) && formula->terms[i]; i++)
        visit_term(visitor, formula->terms[i]);
}

void visit_item(const Visitor *visitor, const Item *item) {
    visit_ast(visitor, item->pre);
    visit_block(visitor, item->body);
    visit_ast(visitor, item->post);
    for (size_t i = 0; i < item->hypotheses.count; i++)
        visit_formula(visitor, &item->hypotheses.items[i]);
    visit_formula(visitor, &item->conclusion);
}

void visit_declaration(const Visitor *visitor, const Symbol *symbol) {
    if (symbol->kind == SYMBOL_DEF)
        visit_ast(visitor, symbol->body);
    else if (symbol->kind == SYMBOL_PROGRAM)
        visit_block(visitor, symbol->block);
}
