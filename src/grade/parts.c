#include "grade/parts.h"

#include "syntax/visit.h"

#include <string.h>

typedef struct Collector {
    Arena *arena;
    Visitor visitor;
    Uses uses;
} Collector;

const Symbol *symbol_set_find(const SymbolSet *set, const char *name) {
    int64_t number = interner_find(&set->names, name, strlen(name));
    return number < 0 ? NULL : set->list.items[number];
}

static bool add_new(Arena *arena, SymbolSet *set, const Symbol *symbol) {
    if (interner_add(arena, &set->names, symbol->name, strlen(symbol->name)) < set->list.count)
        return false;
    vec_push(arena, &set->list, symbol);
    return true;
}

static void note_symbol(void *data, const Symbol *symbol, Span span) {
    Collector *collector = data;
    if (symbol->kind == SYMBOL_BOUND || symbol->kind == SYMBOL_CHOSEN ||
        !add_new(collector->arena, &collector->uses.declared, symbol))
        return;
    if (symbol->type.enumeration)
        note_symbol(data, symbol->type.enumeration, span);
    visit_declaration(&collector->visitor, symbol);
}

static void note_stmt(void *data, const Stmt *stmt) {
    Collector *collector = data;
    Uses *uses = &collector->uses;
    for (size_t i = 0; i < stmt->targets.count; i++)
        add_new(collector->arena, &uses->assigned, stmt->targets.items[i]->symbol);
    if (stmt->kind == STMT_WHILE || stmt->kind == STMT_GUARDED_DO)
        vec_push(collector->arena, &uses->loops, stmt);
    if (stmt->kind == STMT_ASSUME && !uses->assume)
        uses->assume = stmt;
    uses->annotated |= stmt->kind == STMT_ASSERTION || stmt->invariants.count || stmt->decreases;
}

Uses uses_of(Arena *arena, const Item *triple, bool annotations) {
    Collector collector = {.arena = arena};
    collector.visitor =
        (Visitor){arena_budget(arena), note_symbol, note_stmt, &collector, annotations};
    visit_item(&collector.visitor, triple);
    return collector.uses;
}

static Block without_annotations(Arena *arena, Block block) {
    Block bare = {0};
    for (size_t i = 0; i < block.count; i++) {
        budget_spend(arena_budget(arena), 1);
        const Stmt *stmt = block.items[i];
        if (stmt->kind == STMT_ASSERTION)
            continue;
        Stmt *copy = arena_copy(arena, stmt, 1, sizeof *stmt);
        copy->invariants = (AstList){0};
        copy->decreases = NULL;
        copy->otherwise = without_annotations(arena, stmt->otherwise);
        memset(&copy->branches, 0, sizeof copy->branches);
        for (size_t k = 0; k < stmt->branches.count; k++) {
            Branch branch = stmt->branches.items[k];
            branch.body = without_annotations(arena, branch.body);
            vec_push(arena, &copy->branches, branch);
        }
        vec_push(arena, &bare, copy);
    }
    return bare;
}

Item given_part(Arena *arena, const Item *triple, ExerciseKind kind) {
    Item given = *triple;
    given.body = kind == EXERCISE_PROGRAM ? (Block){0} : without_annotations(arena, triple->body);
    if (kind == EXERCISE_PRECONDITION)
        given.pre = NULL;
    return given;
}

const char *declaration_text(Arena *arena, const Symbol *symbol, Notation notation) {
    Symbol bare = symbol->kind == SYMBOL_ENUM_VALUE ? *symbol->type.enumeration : *symbol;
    bare.block = without_annotations(arena, bare.block);
    Text text = {.arena = arena};
    print_declaration(&(Printer){&text, notation, NULL}, &bare);
    text_truncate(&text, text.length - 1);
    return text_string(&text);
}

const char *symbol_names(Arena *arena, const SymbolSet *set) {
    Text text = {.arena = arena};
    for (size_t i = 0; i < set->list.count; i++)
        text_printf(&text, "%s%s", i ? ", " : "", set->list.items[i]->name);
    return text.length ? text_string(&text) : "none";
}
