#include "formula/transformer/portion.h"

#include "formula/predicate.h"

static void append(Arena *arena, Block *to, Block block, size_t first, size_t end) {
    for (size_t i = first; i < end; i++)
        vec_push(arena, to, block.items[i]);
}

Block portion_of(Arena *arena, const Stmt *stmt) {
    Block block = {0};
    vec_push(arena, &block, stmt);
    return block;
}

static Block made(Arena *arena, Stmt stmt) {
    return portion_of(arena, arena_copy(arena, &stmt, 1, sizeof stmt));
}

Block portion_entry(Arena *arena, const Stmt *stmt, size_t index) {
    bool dijkstra = stmt->kind == STMT_GUARDED_IF || stmt->kind == STMT_GUARDED_DO;
    AstList conditions = {0};
    for (size_t i = 0; i < stmt->branches.count; i++) {
        const Ast *guard = stmt->branches.items[i].guard;
        if (!guard)
            continue;
        if (i == index)
            vec_push(arena, &conditions, guard);
        else if (dijkstra && index < stmt->branches.count) /* it is evaluated all the same */
            vec_push(arena, &conditions, formula_binary(arena, AST_IFF, guard, guard));
        else if (i < index)
            vec_push(arena, &conditions, formula_not(arena, guard));
    }
    return made(arena, (Stmt){STMT_ASSUME, stmt->span,
                              .condition = formula_join(arena, AST_AND, conditions.items,
                                                        conditions.count)});
}

Block portion_round(Arena *arena, const Stmt *loop) {
    if (loop->kind == STMT_WHILE) {
        Block round = portion_entry(arena, loop, 0), body = loop->branches.items[0].body;
        append(arena, &round, body, 0, body.count);
        return round;
    }
    const Ast *stops = portion_entry(arena, loop, loop->branches.count).items[0]->condition;
    Block round =
        made(arena, (Stmt){STMT_ASSUME, loop->span, .condition = formula_not(arena, stops)});
    append(arena, &round,
           made(arena, (Stmt){STMT_GUARDED_IF, loop->span, .branches = loop->branches}), 0, 1);
    return round;
}

Block portion_rounds(Arena *arena, const Stmt *loop) {
    Stmt star = {STMT_WHILE, .span = loop->span};
    vec_push(arena, &star.branches, (Branch){.body = portion_round(arena, loop)});
    return made(arena, star);
}

/* A statement that holds the one sought, and by which branch. */
typedef struct Turn {
    Block block;
    size_t place, branch;
} Turn;

/* From the innermost turn to the outermost. */
typedef VEC(Turn) Path;

static bool find_path(Arena *arena, Block block, const Stmt *sought, Path *path) {
    for (size_t i = 0; i < block.count; i++) {
        const Stmt *stmt = block.items[i];
        budget_spend(arena_budget(arena), 1);
        for (size_t j = 0; j <= stmt->branches.count; j++) {
            if (stmt == sought || find_path(arena, portion_branch(stmt, j), sought, path)) {
                vec_push(arena, path, (Turn){block, i, j});
                return true;
            }
        }
    }
    return false;
}

Block portion_from(Arena *arena, Block block, const Stmt *stmt) {
    Path path = {0};
    Block rest = {0};
    find_path(arena, block, stmt, &path);
    for (size_t i = 0; i < path.count; i++) {
        const Turn *turn = &path.items[i];
        bool again = !i || portion_is_loop(turn->block.items[turn->place]);
        append(arena, &rest, turn->block, turn->place + !again, turn->block.count);
    }
    return rest;
}

Block portion_until(Arena *arena, Block block, const Stmt *stmt) {
    Path path = {0};
    Block start = {0};
    find_path(arena, block, stmt, &path);
    for (size_t i = path.count; i-- > 0;) {
        const Turn *turn = &path.items[i];
        const Stmt *outer = turn->block.items[turn->place];
        append(arena, &start, turn->block, 0, turn->place);
        if (i && portion_is_loop(outer))
            append(arena, &start, portion_rounds(arena, outer), 0, 1);
        if (i)
            append(arena, &start, portion_entry(arena, outer, turn->branch), 0, 1);
    }
    return start;
}

/* Where the text that belongs to a branch's head ends: its guard, and a loop's annotations. */
static uint32_t head_end(const Stmt *stmt, size_t index) {
    if (index == stmt->branches.count) {
        Block last = portion_branch(stmt, index - 1);
        return last.count ? vec_last(&last)->span.end : vec_last(&stmt->branches).span.end;
    }
    uint32_t end = stmt->branches.items[index].span.end;
    if (stmt->invariants.count && vec_last(&stmt->invariants)->span.end > end)
        end = vec_last(&stmt->invariants)->span.end;
    return stmt->decreases && stmt->decreases->span.end > end ? stmt->decreases->span.end : end;
}

const Stmt *predicate_statement(const Item *triple, uint32_t offset) {
    const Stmt *found = NULL;
    Block block = triple->body;
    for (size_t i = 0; i < block.count;) {
        const Stmt *stmt = block.items[i++];
        if (offset >= stmt->span.end)
            continue;
        found = stmt;
        block = (Block){0};
        i = 0;
        for (size_t j = 0; stmt->branches.count && j <= stmt->branches.count; j++) {
            if (stmt->kind != STMT_CHOOSE && offset >= head_end(stmt, j))
                block = portion_branch(stmt, j);
        }
    }
    return found;
}
