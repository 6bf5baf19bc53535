#include "engine/explicit/machine.h"

#include "engine/explicit/word.h"

enum { OPS_PER_STEP = 8 };

static void enter_evaluator(Machine *machine) {
    const Flow *flow = machine->flow;
    if (!machine->evaluator) {
        machine->cells = NEW_ARRAY(flow->arena, int64_t, flow->terms->cells.count);
        machine->values = NEW_ARRAY(flow->arena, int64_t, flow_slot_count(flow));
        machine->evaluator = evaluator_new(flow->arena, flow->terms);
    }
    budget_spend(machine->budget, 1 + flow_slot_count(flow) / OPS_PER_STEP);
    for (SlotId slot = 0; slot < flow_slot_count(flow); slot++)
        machine->cells[flow->support.cells.items[slot]] = machine_get(machine, slot);
    evaluator_enter(machine->evaluator, machine->cells);
}

bool machine_holds(Machine *machine, Expr test) {
    enter_evaluator(machine);
    return evaluator_holds(machine->evaluator, test);
}

static bool run_exactly(Machine *machine, Place place) {
    const Flow *flow = machine->flow;
    const TermNode *term = flow_node(flow, place)->term;
    if (term->op != TERM_ASSIGN)
        return machine_holds(machine, term->test);
    enter_evaluator(machine);
    for (uint32_t i = 0; i < term->count; i++) {
        const CellInfo *cell = &flow->terms->cells.items[term->cells[i]];
        Int value = evaluator_value(machine->evaluator, term->values[i]);
        if (!int_is_small(value) || value.small < cell->low || value.small > cell->high)
            return false;
        machine->values[i] = value.small;
    }
    for (uint32_t i = 0; i < term->count; i++)
        machine_set(machine, flow_slot(flow, term->cells[i]), machine->values[i]);
    return true;
}

static inline int64_t sum_rotations(const Rotation *rotation, uint32_t count, const int64_t *r) {
    uint64_t sum = 0;
    for (; count--; rotation++) {
        uint64_t word = (uint64_t)r[rotation->from];
        sum ^= (word << (rotation->by & 63) | word >> (-rotation->by & 63)) & rotation->mask;
    }
    return (int64_t)sum;
}

/* Where a cruise goes from a station; NULL if it halts there. `*body` is set while a tail is tried.
 */
static inline const Op *pass(Machine *machine, const Op *station, Cruise *cruise, const Op **body) {
    if (!cruise->heads || station->a == PASS_NEVER ||
        (station->a == PASS_STAR && !cruise->rounds) ||
        machine_is_at(machine, station->place, cruise->landmark))
        return NULL;
    cruise->heads--;
    if (station->a == PASS_GUARDED_STAR)
        return station + 1;
    if (cruise->tries_tails) {
        *body = machine->ops.items + station->to;
        return machine->ops.items + station->b;
    }
    cruise->rounds--;
    machine->steps += station->c;
    return machine->ops.items + station->to;
}

const Op *machine_run(Machine *machine, const Op *op) {
    return machine_cruise(machine, op, &(Cruise){0});
}

/* The operations that never halt: each with its kind and its condition, value or function. */
#define PLAIN_OPS(X)                                                                               \
    X(OP_JUMP, JUMP_IF, true)                                                                      \
    X(OP_IF_EQ, JUMP_IF, r[op->a] == r[op->b])                                                     \
    X(OP_IF_NE, JUMP_IF, r[op->a] != r[op->b])                                                     \
    X(OP_IF_LT, JUMP_IF, r[op->a] < r[op->b])                                                      \
    X(OP_IF_GE, JUMP_IF, r[op->a] >= r[op->b])                                                     \
    X(OP_IF_CUBE, JUMP_IF, (r[op->a] & r[op->b]) == r[op->c])                                      \
    X(OP_IF_NOT_CUBE, JUMP_IF, (r[op->a] & r[op->b]) != r[op->c])                                  \
    X(OP_IF_OUTSIDE, JUMP_IF, r[op->a]<r[op->b] || r[op->a]> r[op->c])                             \
    X(OP_MOVE, SET, r[op->a])                                                                      \
    X(OP_BIT, SET, r[op->a] >> op->b & 1)                                                          \
    X(OP_BITS, SET, r[op->c] ^ sum_rotations(machine->rotations.items + op->a, op->b, r))          \
    X(OP_AND, SET, r[op->a] & r[op->b])                                                            \
    X(OP_OR, SET, r[op->a] | r[op->b])                                                             \
    X(OP_XOR, SET, r[op->a] ^ r[op->b])                                                            \
    X(OP_EQ, SET, r[op->a] == r[op->b])                                                            \
    X(OP_LT, SET, r[op->a] < r[op->b])                                                             \
    X(OP_ITE, SET, r[r[op->a] ? op->b : op->c])                                                    \
    X(OP_SELECT, SET,                                                                              \
      r[machine->lists.items[op->b + ((uint64_t)r[op->a] < op->c ? r[op->a] : op->c - 1)]])        \
    X(OP_ADD, SET, r[op->a] + r[op->b])                                                            \
    X(OP_SUB, SET, r[op->a] - r[op->b])                                                            \
    X(OP_MUL, SET, r[op->a] * r[op->b])                                                            \
    X(OP_SHIFT, SET, r[op->a] >> op->b)                                                            \
    X(OP_MIN, SET, r[op->a] < r[op->b] ? r[op->a] : r[op->b])                                      \
    X(OP_MAX, SET, r[op->a] < r[op->b] ? r[op->b] : r[op->a])                                      \
    X(OP_CHECKED_ADD, CHECKED, !__builtin_add_overflow)                                            \
    X(OP_CHECKED_SUB, CHECKED, !__builtin_sub_overflow)                                            \
    X(OP_CHECKED_MUL, CHECKED, !__builtin_mul_overflow)                                            \
    X(OP_CHECKED_DIV, CHECKED, word_div)                                                           \
    X(OP_CHECKED_MOD, CHECKED, word_mod)                                                           \
    X(OP_CHECKED_POW, CHECKED, word_pow)                                                           \
    X(OP_CHECKED_GCD, CHECKED, word_gcd)

#define JUMP_IF(condition) op = (condition) ? ops + op->to : op + 1
#define SET(value) r[op->to] = (value), op++
#define CHECKED(succeeds) op = succeeds(r[op->a], r[op->b], &r[op->to]) ? op + 1 : ops + op->c

/* Each operation has a jump of its own to the next, which processors foresee better than one. */
// NOLINTBEGIN(bugprone-macro-parentheses): these are labels
#define DISPATCH() goto *handlers[work++, op->code]
#define ADDRESS(code, kind, argument) [code] = &&code,
#define HANDLER(code, kind, argument)                                                              \
    code:                                                                                          \
    kind(argument);                                                                                \
    DISPATCH();
// NOLINTEND(bugprone-macro-parentheses)

const Op *machine_cruise(Machine *machine, const Op *op, Cruise *cruise) {
    static const void *const handlers[] = {
        [OP_STATION] = &&station, [OP_BLOCKED] = &&blocked, [OP_FAULT] = &&halt,
        [OP_STEP] = &&step,       [OP_EXACT] = &&exact,     PLAIN_OPS(ADDRESS)};
    const Op *ops = machine->ops.items, *body = NULL, *next;
    int64_t *r = machine->registers.items;
    uint64_t work = OPS_PER_STEP;
    DISPATCH();
    PLAIN_OPS(HANDLER)
exact:
    op = ops + (run_exactly(machine, op->place) ? op->b : op->a);
    DISPATCH();
step:
    if (++machine->steps >= machine->pause_at)
        goto halt;
    op++;
    DISPATCH();
station:
    if (!body && (next = pass(machine, op, cruise, &body))) {
        op = next;
        DISPATCH();
    }
blocked:
    if (body) {
        op = body;
        body = NULL;
        cruise->rounds--;
        DISPATCH();
    }
halt:
    budget_spend(machine->budget, work / OPS_PER_STEP);
    return op;
}

uint64_t *machine_live_mask(Arena *arena, const Machine *machine, Place place) {
    uint64_t *mask = NEW_ARRAY(arena, uint64_t, machine->words);
    budget_spend(machine->budget, 1 + flow_slot_count(machine->flow) / OPS_PER_STEP);
    for (SlotId slot = 0; slot < flow_slot_count(machine->flow); slot++) {
        Home home = machine->homes[slot];
        if (flow_is_live(machine->flow, place, slot))
            mask[home.word] |= home.bit < 0 ? UINT64_MAX : (uint64_t)1 << home.bit;
    }
    return mask;
}

void machine_set_point(Machine *machine, const Sieve *sieve) {
    budget_spend(machine->budget, sieve->count / 4);
    for (size_t i = 0; i < sieve->count; i++)
        machine_set(machine, sieve->slots[i], sieve_value(sieve, i));
}

void machine_tell_sieve(const Machine *machine, Sieve *sieve) {
    for (size_t i = sieve->count; i < sieve->known; i++) {
        int64_t value = machine_get(machine, sieve->slots[i]);
        sieve->whole[i] = (Range){value, value};
    }
}
