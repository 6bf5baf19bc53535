#include "engine/sat/state.h"

static uint32_t slot_of(SymbolicState *state, Cell cell) {
    const uint64_t *known = map_find(&state->slots, cell);
    if (known)
        return (uint32_t)*known;
    vec_push(state->arena, &state->cells,
             (CellState){.cell = cell, .start = VALUE_NONE, .now = VALUE_NONE});
    map_put(state->arena, &state->slots, cell, state->cells.count - 1);
    return (uint32_t)state->cells.count - 1;
}

static Value read_slot(SymbolicState *state, uint32_t slot) {
    CellState *cell = &state->cells.items[slot];
    if (cell->now != VALUE_NONE)
        return cell->now;
    if (cell->start == VALUE_NONE)
        cell->start =
            state->make_start
                ? state->make_start(state->data, cell->cell)
                : state->domain->unknown(state->domain, &state->terms->cells.items[cell->cell]);
    return cell->start;
}

static void write_slot(SymbolicState *state, uint32_t slot, Value value) {
    vec_push(state->arena, &state->trail, (Change){slot, state->cells.items[slot].now, VALUE_TRUE});
    state->cells.items[slot].now = value;
    state->version++;
}

Value state_read(SymbolicState *state, Cell cell) {
    return read_slot(state, slot_of(state, cell));
}

void state_write(SymbolicState *state, Cell cell, Value value) {
    write_slot(state, slot_of(state, cell), value);
}

bool state_is_untouched(const SymbolicState *state, Cell cell) {
    return !map_find(&state->slots, cell);
}

void state_start_with(SymbolicState *state, Cell cell, Value value) {
    uint32_t slot = slot_of(state, cell);
    state->cells.items[slot].start = value;
}

/* Operands that a constant makes needless are not evaluated. */
static Value compute(SymbolicState *state, const ExprNode *node) {
    size_t base = state->operands.count;
    for (size_t i = 0; i < node->count; i++) {
        Value operand = state_evaluate(state, node->operands[i]);
        if (operand <= VALUE_TRUE) {
            if (node->op == EXPR_ITE && i == 0)
                return state_evaluate(state, node->operands[operand ? 1 : 2]);
            if (node->op == (operand ? EXPR_OR : EXPR_AND)) {
                state->operands.count = base;
                return operand;
            }
        }
        vec_push(state->arena, &state->operands, operand);
    }
    state->operands.count = base;
    return state->domain->apply(state->domain, &(Operation){node->bounds, node->op, node->index},
                                state->operands.items + base, node->count);
}

/* A node that is quicker to compute again than to remember, since none below it is. */
static bool is_shallow(const SymbolicState *state, const ExprNode *node) {
    if (node->op < EXPR_AND || node->op > EXPR_XOR || node->count > 3)
        return false;
    for (size_t i = 0; i < node->count; i++) {
        const ExprNode *operand = expr_node(state->terms, node->operands[i]);
        if (operand->op == EXPR_NOT)
            operand = expr_node(state->terms, operand->operands[0]);
        if (operand->op != EXPR_CELL)
            return false;
    }
    return true;
}

Value state_evaluate(SymbolicState *state, Expr expr) {
    if (expr <= EXPR_TRUE)
        return expr;
    const ExprNode *node = expr_node(state->terms, expr);
    if (node->op == EXPR_CELL)
        return state_read(state, node->index);
    if (node->op == EXPR_NOT)
        return value_not(state->domain, state_evaluate(state, node->operands[0]));
    budget_spend(state->terms->budget, 2 + node->count);
    if (is_shallow(state, node))
        return compute(state, node);
    const uint64_t *known = map_find(&state->memo, expr);
    if (known && (*known >> 32 == state->version || node->op == EXPR_CONST))
        return (Value)*known;
    Value value = node->op == EXPR_CONST ? state->domain->constant(state->domain, node->value)
                                         : compute(state, node);
    map_put(state->arena, &state->memo, expr, (uint64_t)state->version << 32 | value);
    return value;
}

/* Whether this is the first time that the current operation meets the slot. */
static bool first_visit(SymbolicState *state, uint32_t slot) {
    budget_spend(state->terms->budget, 1);
    bool first = state->cells.items[slot].stamp != state->stamp;
    state->cells.items[slot].stamp = state->stamp;
    return first;
}

void state_list_changes(SymbolicState *state, size_t mark, Value when, ChangeList *changes) {
    state->stamp++;
    for (size_t i = mark; i < state->trail.count; i++) {
        uint32_t slot = state->trail.items[i].slot;
        if (first_visit(state, slot))
            vec_push(state->arena, changes, (Change){slot, read_slot(state, slot), when});
    }
}

void state_undo(SymbolicState *state, size_t mark) {
    while (state->trail.count > mark) {
        Change change = state->trail.items[--state->trail.count];
        state->cells.items[change.slot].now = change.value;
        state->version++;
    }
}

void state_restart(SymbolicState *state, size_t mark) {
    budget_spend(state->terms->budget, state->trail.count - mark);
    for (size_t i = mark, end = state->trail.count; i < end; i++)
        if (state->cells.items[state->trail.items[i].slot].now != VALUE_NONE)
            write_slot(state, state->trail.items[i].slot, VALUE_NONE);
}

void state_join(SymbolicState *state, const Change *changes, size_t count, size_t arms) {
    Domain *domain = state->domain;
    state->stamp++;
    for (size_t i = 0; i < count; i++) {
        CellState *cell = &state->cells.items[changes[i].slot];
        if (first_visit(state, changes[i].slot)) {
            cell->arms = 1;
            cell->joined = changes[i].value;
            cell->changed_when = changes[i].when;
            continue;
        }
        cell->joined = value_ite(domain, changes[i].when, changes[i].value, cell->joined);
        if (++cell->arms < arms)
            cell->changed_when = value_or(domain, cell->changed_when, changes[i].when);
    }
    state->stamp++;
    for (size_t i = 0; i < count; i++) {
        uint32_t slot = changes[i].slot;
        if (!first_visit(state, slot))
            continue;
        CellState cell = state->cells.items[slot];
        if (cell.arms < arms)
            cell.joined = value_ite(domain, cell.changed_when, cell.joined, read_slot(state, slot));
        write_slot(state, slot, cell.joined);
    }
}
