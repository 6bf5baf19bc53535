#include "proof/sketch.h"

#include "formula/domain.h"
#include "formula/substitute.h"
#include "syntax/parse.h"

#include <string.h>

typedef struct Renaming {
    const Symbol *from, *to;
    const struct Renaming *outer;
} Renaming;

typedef struct Copier {
    Arena *arena;
    const Module *module; /* NULL if the statements are a sketch's */
    const Sketch *choice;
    const Renaming *renaming;
} Copier;

static bool is_chosen(const Sketch *choice, const char *name) {
    for (; choice; choice = choice->choice)
        if (strcmp(choice->stmt.symbol->name, name) == 0)
            return true;
    return false;
}

const char *sketch_fresh_name(Arena *arena, const Module *module, const Sketch *choice,
                              const char *stem) {
    const char *name = stem;
    for (unsigned n = 1; strstr(module->source->text, name) || is_chosen(choice, name); n++)
        name = arena_printf(arena, "%s_%u", stem, n);
    return name;
}

static const Ast *renamed(const Copier *copier, const Ast *ast) {
    for (const Renaming *next = copier->renaming; ast && next; next = next->outer)
        if (formula_mentions(copier->arena, ast, next->from))
            ast = formula_replace(copier->arena, ast, next->from,
                                  formula_name(copier->arena, next->to));
    return ast;
}

static AstList all_renamed(const Copier *copier, AstList list) {
    AstList copy = {0};
    for (size_t i = 0; i < list.count; i++)
        vec_push(copier->arena, &copy, renamed(copier, list.items[i]));
    return copy;
}

static Block copy_block(const Copier *copier, Block block);

/* The name of a `choose`, with its range as its type, so that formulas need not repeat that. */
static const Symbol *chosen_name(const Copier *copier, const Stmt *stmt) {
    Symbol *symbol = arena_copy(copier->arena, stmt->symbol, 1, sizeof *symbol);
    if (module_find(copier->module, symbol->name) || is_chosen(copier->choice, symbol->name))
        symbol->name =
            sketch_fresh_name(copier->arena, copier->module, copier->choice, symbol->name);
    Domain domain = {.arena = copier->arena};
    Wide low = domain_bounds(&domain, stmt->low).low,
         high = domain_bounds(&domain, stmt->high).high;
    if (INT64_MIN <= low && low <= high && high <= INT64_MAX)
        symbol->type = (Type){TYPE_RANGE, (int64_t)low, .high = (int64_t)high};
    return symbol;
}

static void copy_parts(const Copier *copier, Sketch *sketch, const Stmt *from) {
    Stmt *stmt = &sketch->stmt;
    Copier inside = *copier;
    Renaming renaming = {stmt->symbol, NULL, copier->renaming};
    if (stmt->kind == STMT_CHOOSE)
        inside.choice = sketch;
    if (stmt->kind == STMT_CHOOSE && copier->module) {
        stmt->symbol = renaming.to = chosen_name(copier, stmt);
        inside.renaming = &renaming;
    }
    stmt->branches.items =
        arena_copy(copier->arena, from->branches.items, from->branches.count, sizeof(Branch));
    for (size_t i = 0; i < stmt->branches.count; i++) {
        Branch *branch = &stmt->branches.items[i];
        branch->guard = renamed(copier, branch->guard);
        branch->body = copy_block(&inside, branch->body);
    }
    stmt->otherwise = copy_block(copier, from->otherwise);
}

static const Stmt *copy_stmt(const Copier *copier, const Stmt *from) {
    Arena *arena = copier->arena;
    budget_spend(arena_budget(arena), 10);
    Sketch *sketch = NEW(arena, Sketch);
    *sketch =
        (Sketch){*from, copier->module ? from : sketch_of(from)->origin, .choice = copier->choice};
    Stmt *stmt = &sketch->stmt;
    if (from->kind == STMT_CALL) {
        *stmt = (Stmt){STMT_IF, from->span, .otherwise = copy_block(copier, from->symbol->block)};
        return stmt;
    }
    stmt->targets = all_renamed(copier, from->targets);
    stmt->values = all_renamed(copier, from->values);
    stmt->invariants = all_renamed(copier, from->invariants);
    stmt->condition = renamed(copier, from->condition);
    stmt->low = renamed(copier, from->low);
    stmt->high = renamed(copier, from->high);
    sketch->written_measure = renamed(copier, from->decreases);
    stmt->decreases = NULL;
    copy_parts(copier, sketch, from);
    for (size_t i = 0; i < stmt->invariants.count; i++)
        formula_conjuncts(arena, stmt->invariants.items[i], &sketch->written);
    if (stmt->kind == STMT_ASSERTION)
        formula_conjuncts(arena, stmt->condition, &sketch->written);
    return stmt;
}

static Block copy_block(const Copier *copier, Block block) {
    Block copy = {0};
    for (size_t i = 0; i < block.count; i++)
        if (copier->module || block.items[i]->kind != STMT_ASSERTION)
            vec_push(copier->arena, &copy, copy_stmt(copier, block.items[i]));
    return copy;
}

Block sketch_block(Arena *arena, const Module *module, Block block) {
    return copy_block(&(Copier){.arena = arena, .module = module}, block);
}

Block sketch_again(Arena *arena, Block block) {
    const Sketch *choice = block.count ? sketch_of(block.items[0])->choice : NULL;
    return copy_block(&(Copier){.arena = arena, .choice = choice}, block);
}

const Stmt *sketch_new(Arena *arena, Stmt stmt, const Sketch *choice) {
    Sketch *sketch = NEW(arena, Sketch);
    *sketch = (Sketch){stmt, &sketch->stmt, .choice = choice};
    return &sketch->stmt;
}

void sketch_cuts(Arena *arena, Block block, SketchList *cuts) {
    budget_spend(arena_budget(arena), block.count);
    for (size_t i = 0; i < block.count; i++) {
        const Stmt *stmt = block.items[i];
        if (stmt_is_loop(stmt) || sketch_of(stmt)->origin->kind == STMT_ASSERTION)
            vec_push(arena, cuts, sketch_of(stmt));
        for (size_t k = 0; k < stmt->branches.count; k++)
            sketch_cuts(arena, stmt->branches.items[k].body, cuts);
        sketch_cuts(arena, stmt->otherwise, cuts);
    }
}

static bool is_unbound(const Ast *node, const void *data) {
    if (node->kind != AST_NAME || node->symbol->kind != SYMBOL_CHOSEN)
        return false;
    const Sketch *choice = ((const Sketch *)data)->choice;
    while (choice && choice->stmt.symbol != node->symbol)
        choice = choice->choice;
    return !choice;
}

bool sketch_can_read(Arena *arena, const Sketch *sketch, const Ast *ast) {
    return !formula_any(arena, ast, false, is_unbound, sketch);
}

const Ast *sketch_for_all_choices(Arena *arena, const Stmt *choose, const Ast *assertion) {
    Symbol *name = formula_bound_name(arena, choose->symbol->name);
    return formula_quantify(
        arena, AST_FORALL, name, choose->low, choose->high,
        formula_replace(arena, assertion, choose->symbol, formula_name(arena, name)));
}

void sketch_add_once(Arena *arena, AstList *list, const Ast *ast) {
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i]->kind == ast->kind && formula_same(arena, list->items[i], ast))
            return;
    vec_push(arena, list, ast);
}
