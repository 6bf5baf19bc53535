/* The walks of formula/build.h that only read a tree. */
#include "formula/build.h"

#include "base/text.h"

/* The tokens that a node adds to those of its operands. */
static size_t own_tokens(const Ast *ast) {
    switch (ast->kind) {
    case AST_NUMBER:
    case AST_BOOLEAN:
    case AST_NAME:
        return 1;
    case AST_ELEMENT:
        return 3 + ast->old_array;
    case AST_CALL:
        return ast->count ? ast->count : 1;
    case AST_MIN:
    case AST_MAX:
    case AST_GCD:
        return 2;
    case AST_IF:
        return 3;
    case AST_FORALL:
    case AST_EXISTS:
        return 5;
    default:
        return ast->count > 1 ? ast->count - 1 : 1;
    }
}

static size_t length_of(Arena *arena, Map *done, const Ast *ast) {
    budget_spend(arena_budget(arena), 1);
    if (!ast->count)
        return 1;
    const uint64_t *known = map_find(done, (uintptr_t)ast);
    if (known)
        return *known;
    size_t length = ast->chained ? 0 : own_tokens(ast);
    for (size_t i = 0; i < ast->count; i++) {
        const Ast *operand = ast->operands[i];
        length += ast->chained && i ? 1 + length_of(arena, done, operand->operands[1])
                                    : length_of(arena, done, operand);
    }
    if (length > FORMULA_ENDLESS)
        length = FORMULA_ENDLESS;
    map_put(arena, done, (uintptr_t)ast, length);
    return length;
}

static void table_free(Arena *arena, const Map *table) {
    if (table->slots)
        arena_release(arena, table->slots, table->capacity * sizeof *table->slots);
}

size_t formula_length(Arena *arena, const Ast *ast) {
    Map done = {0};
    size_t length = ast ? length_of(arena, &done, ast) : 1;
    table_free(arena, &done);
    return length;
}

typedef struct Hunt {
    Arena *arena;
    Map seen;
    bool into_defs;
    NodeTest *test;
    const void *data;
} Hunt;

static bool hunt_in(Hunt *hunt, const Ast *ast) {
    budget_spend(arena_budget(hunt->arena), 1);
    if (ast->count || ast->kind == AST_CALL) {
        if (map_find(&hunt->seen, (uintptr_t)ast))
            return false;
        map_put(hunt->arena, &hunt->seen, (uintptr_t)ast, 1);
    }
    if (hunt->test(ast, hunt->data))
        return true;
    for (size_t i = 0; i < ast->count; i++) {
        if (hunt_in(hunt, ast->operands[i]))
            return true;
    }
    return hunt->into_defs && ast->kind == AST_CALL && hunt_in(hunt, ast->symbol->body);
}

bool formula_any(Arena *arena, const Ast *ast, bool into_defs, NodeTest *test, const void *data) {
    Hunt hunt = {.arena = arena, .into_defs = into_defs, .test = test, .data = data};
    bool found = ast && hunt_in(&hunt, ast);
    table_free(arena, &hunt.seen);
    return found;
}

static bool names_symbol(const Ast *node, const void *symbol) {
    return node->symbol == symbol;
}

bool formula_mentions(Arena *arena, const Ast *ast, const Symbol *symbol) {
    return formula_any(arena, ast, true, names_symbol, symbol);
}

/* A quantified name stands for its distance from the outermost quantifier. */
typedef struct Binder {
    const Symbol *symbol;
    uint64_t depth;
    const struct Binder *outer;
} Binder;

static uint64_t symbol_key(const Symbol *symbol, const Binder *binder) {
    for (; binder; binder = binder->outer) {
        if (binder->symbol == symbol)
            return 2 * binder->depth + 1;
    }
    return (uintptr_t)symbol;
}

static uint32_t shape_of(Shapes *shapes, Map *done, const Ast *ast, const Binder *binder) {
    budget_spend(arena_budget(shapes->arena), 8);
    const uint64_t *known = map_find(done, (uintptr_t)ast);
    if (known)
        return *known;
    Text key = {.arena = shapes->arena};
    pack_unsigned(&key, 2 * ast->kind + ast->old_array);
    if (ast->kind == AST_NUMBER || ast->kind == AST_BOOLEAN)
        text_add(&key, int_string(shapes->arena, ast->value));
    else if (!formula_is_quantifier(ast))
        pack_unsigned(&key, symbol_key(ast->symbol, binder));
    for (size_t i = 0; i < ast->count; i++) {
        if (formula_is_quantifier(ast) && i == 2) {
            Map inside = {0};
            Binder inner = {ast->symbol, binder ? binder->depth + 1 : 0, binder};
            pack_unsigned(&key, shape_of(shapes, &inside, ast->operands[i], &inner));
        } else {
            pack_unsigned(&key, shape_of(shapes, done, ast->operands[i], binder));
        }
    }
    uint32_t shape = interner_add(shapes->arena, &shapes->known, key.bytes, key.length);
    map_put(shapes->arena, done, (uintptr_t)ast, shape);
    return shape;
}

uint32_t formula_shape(Shapes *shapes, const Ast *ast) {
    return shape_of(shapes, &shapes->of_node, ast, NULL);
}

bool formula_same(Arena *arena, const Ast *left, const Ast *right) {
    if (left == right || !left || !right)
        return left == right || (formula_is(left, true) && formula_is(right, true));
    Shapes shapes = {.arena = arena_child(arena)};
    bool same = formula_shape(&shapes, left) == formula_shape(&shapes, right);
    arena_free(shapes.arena);
    return same;
}
