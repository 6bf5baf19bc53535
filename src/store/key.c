/* Canonical keys.
 *
 * Each node is described by its operation and the numbers of its operands, and equal descriptions
 * get the same number. So a key depends on the query as a tree, and not on handles, on sites or on
 * which of its parts happen to be shared. The digest is taken over the descriptions in order. */
#include "store/store.h"

#include <nettle/sha2.h>
#include <string.h>

/* Raise this whenever an answer that an earlier version stored may be wrong for the same key: when
 * the meaning of a node, the layout of evidence or an engine's answers change. */
enum { SEMANTICS_VERSION = 1 };

typedef enum Sort { SORT_EXPR, SORT_TERM, SORT_FUNCTION, SORT_QUERY } Sort;

typedef struct Describer {
    Arena *scratch;
    const Terms *terms;
    Support *support;
    Map numbers;             /* from a sort and a handle to the canonical number */
    VEC(uint32_t) functions; /* in the order in which they are called */
    Text open;               /* a stack of the descriptions that are not yet complete */
    Interner descriptions;
} Describer;

/* The length comes first, so that no two sequences of fields give the same bytes. */
static void digest_field(struct sha256_ctx *digest, const void *bytes, size_t length) {
    uint8_t prefix[10];
    size_t used = 0;
    for (uint64_t left = length; !used || left; left >>= 7)
        prefix[used++] = (left & 0x7F) | (left > 0x7F ? 0x80 : 0);
    sha256_update(digest, used, prefix);
    if (length)
        sha256_update(digest, length, bytes);
}

static void digest_start(struct sha256_ctx *digest, const char *kind) {
    const uint8_t version = SEMANTICS_VERSION;
    sha256_init(digest);
    digest_field(digest, &version, sizeof version);
    digest_field(digest, kind, strlen(kind));
}

static Key digest_finish(struct sha256_ctx *digest) {
    Key key;
    sha256_digest(digest, sizeof key.bytes, key.bytes);
    return key;
}

Key key_of_bytes(const char *kind, const void *bytes, size_t length) {
    struct sha256_ctx digest;
    digest_start(&digest, kind);
    digest_field(&digest, bytes, length);
    return digest_finish(&digest);
}

static uint64_t identity(Sort sort, uint32_t handle) {
    return (uint64_t)sort << 32 | handle;
}

static void put(Describer *describer, uint64_t number) {
    pack_unsigned(&describer->open, number);
}

static size_t open_description(Describer *describer, Sort sort) {
    budget_spend(describer->terms->budget, 8);
    size_t start = describer->open.length;
    put(describer, sort);
    return start;
}

static uint32_t close_description(Describer *describer, size_t start) {
    Text *open = &describer->open;
    uint32_t number = interner_add(describer->scratch, &describer->descriptions,
                                   open->bytes + start, open->length - start);
    text_truncate(open, start);
    return number;
}

static void put_cell(Describer *describer, Cell cell) {
    const CellInfo *info = &describer->terms->cells.items[cell];
    support_add_cell(describer->support, cell);
    put(describer, *map_find(&describer->support->position, cell));
    put(describer, info->unbounded);
    pack_signed(&describer->open, info->low);
    pack_signed(&describer->open, info->high);
}

static void put_constant(Describer *describer, Int value) {
    put(describer, int_is_small(value));
    if (int_is_small(value))
        pack_signed(&describer->open, value.small);
    else
        pack_string(&describer->open, int_string(describer->scratch, value));
}

static void put_bounds(Describer *describer, Bounds bounds) {
    put_constant(describer, int_of_wide(describer->scratch, bounds.low));
    put_constant(describer, int_of_wide(describer->scratch, bounds.high));
}

/* Only the number: bodies are described last, since they may call themselves. */
static void put_function(Describer *describer, uint32_t function) {
    uint64_t name = identity(SORT_FUNCTION, function);
    if (!map_find(&describer->numbers, name)) {
        map_put(describer->scratch, &describer->numbers, name, describer->functions.count);
        vec_push(describer->scratch, &describer->functions, function);
    }
    put(describer, *map_find(&describer->numbers, name));
}

/* What tells apart nodes of the same operation and operands. Bounds follow from those, except
 * where they are given from outside. */
static void put_attributes(Describer *describer, const ExprNode *node) {
    if (node->op == EXPR_CONST) {
        put_constant(describer, node->value);
    } else if (node->op == EXPR_CELL) {
        put_cell(describer, node->index);
    } else if (node->op == EXPR_PARAM) {
        put(describer, node->index);
        put_bounds(describer, node->bounds);
    } else if (node->op == EXPR_CALL || node->op == EXPR_CALL_DEFINED) {
        put_function(describer, node->index);
    }
}

static uint32_t number_expr(Describer *describer, Expr expr) {
    const uint64_t *known = map_find(&describer->numbers, identity(SORT_EXPR, expr));
    if (known)
        return *known;
    const ExprNode *node = expr_node(describer->terms, expr);
    size_t start = open_description(describer, SORT_EXPR);
    put(describer, node->op);
    put_attributes(describer, node);
    for (uint32_t i = 0; i < node->count; i++)
        put(describer, number_expr(describer, node->operands[i]));
    uint32_t number = close_description(describer, start);
    map_put(describer->scratch, &describer->numbers, identity(SORT_EXPR, expr), number);
    return number;
}

static bool has_test(TermOp op) {
    return op == TERM_TEST || op == TERM_CHECK || op == TERM_GUARDED_SUM || op == TERM_GUARDED_STAR;
}

static uint32_t number_term(Describer *describer, Term term) {
    const uint64_t *known = map_find(&describer->numbers, identity(SORT_TERM, term));
    if (known)
        return *known;
    const TermNode *node = term_node(describer->terms, term);
    size_t start = open_description(describer, SORT_TERM);
    put(describer, node->op);
    if (has_test(node->op))
        put(describer, number_expr(describer, node->test));
    for (uint32_t i = 0; i < node->count; i++) {
        if (node->op == TERM_ASSIGN)
            put(describer, number_expr(describer, node->values[i]));
        if (node->op == TERM_ASSIGN || node->op == TERM_HAVOC)
            put_cell(describer, node->cells[i]);
        else
            put(describer, number_term(describer, node->parts[i]));
    }
    uint32_t number = close_description(describer, start);
    map_put(describer->scratch, &describer->numbers, identity(SORT_TERM, term), number);
    return number;
}

static void describe_query(Describer *describer, const Query *query) {
    size_t start = open_description(describer, SORT_QUERY);
    put(describer, query->kind);
    put(describer, number_expr(describer, query->pre));
    put(describer, number_term(describer, query->program));
    put(describer, number_expr(describer, query->post));
    for (size_t i = 0; i < describer->functions.count; i++) {
        const Function *function = &query->terms->functions.items[describer->functions.items[i]];
        put(describer, function->arity);
        put(describer, function->gives_test);
        put(describer, number_expr(describer, function->defined));
        put(describer, number_expr(describer, function->value));
    }
    close_description(describer, start);
}

QueryKey key_of_query(Arena *arena, const Query *query) {
    QueryKey result = {.support = {.arena = arena}};
    Arena *scratch = arena_child(arena);
    Describer describer = {.scratch = scratch,
                           .terms = query->terms,
                           .support = &result.support,
                           .open = {.arena = scratch}};
    describe_query(&describer, query);

    struct sha256_ctx digest;
    digest_start(&digest, "query");
    for (size_t i = 0; i < describer.descriptions.keys.count; i++) {
        const InternedKey *description = &describer.descriptions.keys.items[i];
        digest_field(&digest, description->bytes, description->length);
    }
    result.key = digest_finish(&digest);
    arena_free(scratch);
    return result;
}
