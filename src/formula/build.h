/* Building expression trees that no source text stands for, and measuring them.
 *
 * New nodes live in the arena given and may share any others. Trees with shared parts are walked
 * once for each distinct node. */
#ifndef KAD_FORMULA_BUILD_H
#define KAD_FORMULA_BUILD_H

#include "syntax/layout.h"

const Ast *formula_int(Arena *arena, Int value);
const Ast *formula_number(Arena *arena, int64_t value);
const Ast *formula_truth(Arena *arena, bool value);

/* A number, a truth value or an enum's value. */
const Ast *formula_value(Arena *arena, const Type *type, int64_t value);

/* A variable, a constant, an enum's value or a bound name. */
const Ast *formula_name(Arena *arena, const Symbol *symbol);

const Ast *formula_element(Arena *arena, const Symbol *array, const Ast *index);
const Ast *formula_call(Arena *arena, const Symbol *def, const Ast *const *arguments, size_t count);

/* `x` or `a[2]`. */
const Ast *formula_cell(Arena *arena, const Layout *layout, uint32_t cell);

/* An operation, exactly as given. Its sort follows from the kind and the operands. */
const Ast *formula_make(Arena *arena, AstKind kind, const Ast *const *operands, size_t count);
const Ast *formula_unary(Arena *arena, AstKind kind, const Ast *operand);
const Ast *formula_binary(Arena *arena, AstKind kind, const Ast *left, const Ast *right);
const Ast *formula_if(Arena *arena, const Ast *condition, const Ast *then, const Ast *otherwise);

/* A node like `ast` with other operands; `ast` itself if they are the same. */
const Ast *formula_rebuild(Arena *arena, const Ast *ast, const Ast *const *operands);

/* A new integer name for formula_quantify, which renames it if the body has another such name. */
Symbol *formula_bound_name(Arena *arena, const char *name);
const Ast *formula_quantify(Arena *arena, AstKind kind, Symbol *name, const Ast *low,
                            const Ast *high, const Ast *body);

/* Two comparisons, the second of which starts with the very node that the first ends with. */
const Ast *formula_chain(Arena *arena, const Ast *first, const Ast *second);

/* low <= value <= high, as a chain. */
const Ast *formula_between(Arena *arena, const Ast *low, const Ast *value, const Ast *high);

/* Connectives that flatten and drop truth values. They keep the value and the places where there
 * is none. NULL is true. formula_not moves inwards: the negation of `x < y` is `x >= y`. */
const Ast *formula_not(Arena *arena, const Ast *ast);
const Ast *formula_and(Arena *arena, const Ast *left, const Ast *right);
const Ast *formula_or(Arena *arena, const Ast *left, const Ast *right);
const Ast *formula_implies(Arena *arena, const Ast *left, const Ast *right);

/* The same for a list; `kind` is AST_AND or AST_OR. */
const Ast *formula_join(Arena *arena, AstKind kind, const Ast *const *operands, size_t count);

/* Appends the conjuncts of an assertion, those of chains too. `true` and NULL have none. */
void formula_conjuncts(Arena *arena, const Ast *ast, AstList *conjuncts);

static inline bool formula_is(const Ast *ast, bool truth) {
    return ast ? ast->kind == AST_BOOLEAN && int_is(ast->value, truth) : truth;
}

static inline bool formula_is_comparison(const Ast *ast) {
    return ast->kind >= AST_EQ && ast->kind <= AST_GE;
}

static inline bool formula_is_quantifier(const Ast *ast) {
    return ast->kind == AST_FORALL || ast->kind == AST_EXISTS;
}

/* A table from nodes to trees, for walks that meet a shared node again. NULL if there is none. */
static inline const Ast *formula_recall(const Map *table, const void *node) {
    const uint64_t *found = map_find(table, (uintptr_t)node);
    return found ? (const Ast *)(uintptr_t)*found : NULL; // NOLINT(performance-no-int-to-ptr)
}

static inline const Ast *formula_note(Arena *arena, Map *table, const void *node, const Ast *ast) {
    map_put(arena, table, (uintptr_t)node, (uintptr_t)ast);
    return ast;
}

/* The tokens of the printed text, round brackets aside; at most FORMULA_ENDLESS. */
enum { FORMULA_ENDLESS = 1 << 30 };
size_t formula_length(Arena *arena, const Ast *ast);

/* Whether `test` is true of some node; with `into_defs`, also in the definitions that it calls. */
typedef bool NodeTest(const Ast *node, const void *data);
bool formula_any(Arena *arena, const Ast *ast, bool into_defs, NodeTest *test, const void *data);

/* Whether it names a symbol, itself or through definitions. */
bool formula_mentions(Arena *arena, const Ast *ast, const Symbol *symbol);

/* Numbers trees, so that two get one number exactly when they are the same but for the names that
 * their quantifiers bind. Start as `Shapes shapes = {.arena = arena}`. */
typedef struct Shapes {
    Arena *arena;
    Interner known;
    Map of_node;
} Shapes;

uint32_t formula_shape(Shapes *shapes, const Ast *ast);
bool formula_same(Arena *arena, const Ast *left, const Ast *right);

#endif
