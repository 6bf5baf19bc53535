#include "hoare/repair/edits.h"

#include <stdlib.h>

enum { PENALTY_FOR_TRUE = 20 };

static const char *plain(Arena *arena, const Ast *ast) {
    return ast ? ast_string(arena, ast, NOTATION_ASCII) : "true";
}

/* Whether ` and P` after its text would not be a conjunct of the whole. */
static bool needs_brackets(const Source *source, const Ast *ast) {
    while (ast->kind == AST_NOT || (ast->kind == AST_AND && !ast->chained)) {
        ast = ast->operands[ast->count - 1];
        if (source->text[ast->span.begin] == '(' && ast->kind != AST_AND && ast->kind != AST_NOT)
            return false;
    }
    return ast->kind == AST_IF || formula_is_quantifier(ast) ||
           (ast->kind >= AST_IFF && ast->kind <= AST_XOR);
}

static void conjoin(const Draft *draft, Repair *repair, const Ast *author, const Ast *added) {
    const Source *source = draft->context.module->source;
    bool loose = added->kind >= AST_IFF && added->kind <= AST_XOR;
    const char *tail =
        arena_printf(draft->arena, loose ? " and (%s)" : " and %s", repair->assertion);
    if (formula_is(author, true)) {
        repair->edit = repair->assertion;
    } else if (needs_brackets(source, author)) {
        repair->edit =
            arena_printf(draft->arena, "(%.*s)%s", (int)(author->span.end - author->span.begin),
                         source->text + author->span.begin, tail);
    } else {
        repair->edit_span.begin = author->span.end;
        repair->edit = tail;
    }
}

static bool is_left_alone(Draft *draft, const Point *point, const Ast *added) {
    const Lowering *lowering = draft->triple->lowering;
    Support written = {.arena = draft->arena}, read = {.arena = draft->arena};
    for (size_t i = 0; i < lowering->loops.count; i++)
        if (lowering->loops.items[i].stmt == point->stmt)
            support_add_written(&written, lowering->terms, lowering->loops.items[i].body);
    support_add_expr(&read, lowering->terms, draft_test(draft, point->sites.items[0], added));
    for (size_t i = 0; i < read.cells.count; i++)
        if (map_find(&written.position, read.cells.items[i]))
            return false;
    return true;
}

static Repair addition(Draft *draft, const Point *point, const Ast *author, const Ast *added) {
    const Stmt *stmt = point->stmt;
    bool loop = stmt->kind != STMT_ASSERTION;
    Repair repair = {REPAIR_ADD, loop ? "invariant" : "assertion", author->span,
                     plain(draft->arena, added), .edit_span = author->span};
    if (loop && added && is_left_alone(draft, point, added))
        repair.remark = "the loop does not change it, but the rule forgets it";
    if (!point->is_new) {
        conjoin(draft, &repair, author, added);
        return repair;
    }
    repair.change = REPAIR_NEW_INVARIANT;
    repair.span = stmt->branches.items[0].span;
    uint32_t at = stmt->kind == STMT_WHILE ? repair.span.end : stmt->span.begin;
    repair.edit_span = (Span){at, at};
    repair.edit = stmt->kind == STMT_WHILE
                      ? arena_printf(draft->arena, " invariant %s", repair.assertion)
                      : arena_printf(draft->arena, "{inv: %s} ", repair.assertion);
    return repair;
}

static Repair replacement(Arena *arena, const char *what, const Ast *author, const Ast *other) {
    const char *text = plain(arena, other);
    return (Repair){REPAIR_REPLACE, what, author->span, text, .edit_span = author->span,
                    .edit = text};
}

/* The conjuncts of one of the author's assertions (or, for NULL, the candidates) that are on. */
static const Ast *kept_of(const Draft *draft, const Point *point, const Ast *author, bool *all) {
    const Ast *kept = NULL;
    *all = true;
    for (size_t i = 0; i < point->conjuncts.count; i++) {
        const Conjunct *conjunct = &point->conjuncts.items[i];
        if (conjunct->author != author)
            continue;
        *all &= conjunct->on;
        if (conjunct->on)
            kept = kept ? formula_and(draft->arena, kept, conjunct->ast) : conjunct->ast;
    }
    return kept;
}

static void edit_point(Draft *draft, const Point *point, RepairList *repairs, size_t *length) {
    Arena *arena = draft->arena;
    AstList assertions = cut_assertions(draft->triple, point->sites.items[0]);
    bool all;
    const Ast *added = kept_of(draft, point, NULL, &all);
    *length += added ? formula_length(arena, added) : 0;
    for (size_t i = 0; i < assertions.count; i++) {
        const Ast *kept = kept_of(draft, point, assertions.items[i], &all);
        if (all)
            continue;
        kept = kept && added ? formula_and(arena, kept, added) : kept ? kept : added;
        *length += kept ? 0 : PENALTY_FOR_TRUE;
        added = NULL;
        vec_push(arena, repairs,
                 replacement(arena, point->stmt->kind == STMT_ASSERTION ? "assertion" : "invariant",
                             assertions.items[i], kept));
    }
    if (added || (point->is_new && draft->context.options->require_invariants))
        vec_push(arena, repairs, addition(draft, point, vec_last(&assertions), added));
}

static int by_position(const void *left, const void *right) {
    uint32_t a = ((const Repair *)left)->edit_span.begin;
    uint32_t b = ((const Repair *)right)->edit_span.begin;
    return (a > b) - (a < b);
}

RepairList edits_of(Draft *draft, size_t *length) {
    RepairList repairs = {0};
    *length = 0;
    for (size_t i = 0; i < draft->points.count; i++)
        edit_point(draft, &draft->points.items[i], &repairs, length);
    for (size_t i = 0; i < draft->measures.count; i++) {
        const Measure *measure = &draft->measures.items[i];
        if (measure->ast == measure->loop->decreases)
            continue;
        *length += formula_length(draft->arena, measure->ast);
        vec_push(draft->arena, &repairs,
                 replacement(draft->arena, "measure", measure->loop->decreases, measure->ast));
    }
    if (repairs.count)
        qsort(repairs.items, repairs.count, sizeof(Repair), by_position);
    return repairs;
}

const Source *edits_apply(Arena *arena, const Source *source, RepairList repairs) {
    Text text = {.arena = arena};
    uint32_t done = 0;
    for (size_t i = 0; i < repairs.count; i++) {
        text_append(&text, source->text + done, repairs.items[i].edit_span.begin - done);
        text_add(&text, repairs.items[i].edit);
        done = repairs.items[i].edit_span.end;
    }
    text_append(&text, source->text + done, source->length - done);
    return source_new(arena, source->path, text.bytes, text.length);
}

void edits_pack(Text *out, RepairList repairs) {
    for (const Repair *repair = repairs.items; repairs.count--; repair++) {
        uint32_t numbers[] = {repair->change, repair->span.begin, repair->span.end,
                              repair->edit_span.begin, repair->edit_span.end};
        const char *strings[] = {repair->what, repair->assertion, repair->remark, repair->edit};
        for (size_t i = 0; i < COUNT_OF(numbers); i++)
            pack_unsigned(out, numbers[i]);
        for (size_t i = 0; i < COUNT_OF(strings); i++)
            pack_string(out, strings[i]);
    }
}

RepairList edits_unpack(Arena *arena, const Text *packed) {
    RepairList repairs = {0};
    Unpacker from = unpacker_of(packed);
    while (from.left && !from.damaged) {
        Repair repair = {.change = (RepairChange)unpack_unsigned(&from)};
        uint32_t *numbers[] = {&repair.span.begin, &repair.span.end, &repair.edit_span.begin,
                               &repair.edit_span.end};
        const char **strings[] = {&repair.what, &repair.assertion, &repair.remark, &repair.edit};
        for (size_t i = 0; i < COUNT_OF(numbers); i++)
            *numbers[i] = (uint32_t)unpack_unsigned(&from);
        for (size_t i = 0; i < COUNT_OF(strings); i++)
            *strings[i] = unpack_string(arena, &from);
        vec_push(arena, &repairs, repair);
    }
    return from.damaged ? (RepairList){0} : repairs;
}
