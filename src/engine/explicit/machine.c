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

#define JUMP_IF(code, condition)                                                                   \
    case code:                                                                                     \
        op = (condition) ? ops + op->to : op + 1;                                                  \
        continue

#define SET(code, value)                                                                           \
    case code:                                                                                     \
        r[op->to] = (value);                                                                       \
        op++;                                                                                      \
        continue

#define CHECKED(code, succeeds)                                                                    \
    case code:                                                                                     \
        op = succeeds(r[op->a], r[op->b], &r[op->to]) ? op + 1 : ops + op->c;                      \
        continue

/* Where a cruise goes from a station; NULL if it halts there. `*body` is set while a tail is tried. */
static inline const Op *pass(Machine *machine, const Op *station, Cruise *cruise, const Op **body) {
    if (!cruise->heads || station->a == PASS_NEVER || (station->a == PASS_STAR && !cruise->rounds) ||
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

const Op *machine_cruise(Machine *machine, const Op *op, Cruise *cruise) {
    const Op *ops = machine->ops.items, *body = NULL, *next;
    int64_t *r = machine->registers.items;
    for (uint64_t work = OPS_PER_STEP;; work++) {
        switch (op->code) {
            JUMP_IF(OP_JUMP, true);
            JUMP_IF(OP_IF_EQ, r[op->a] == r[op->b]);
            JUMP_IF(OP_IF_NE, r[op->a] != r[op->b]);
            JUMP_IF(OP_IF_LT, r[op->a] < r[op->b]);
            JUMP_IF(OP_IF_GE, r[op->a] >= r[op->b]);
            JUMP_IF(OP_IF_CUBE, (r[op->a] & r[op->b]) == r[op->c]);
            JUMP_IF(OP_IF_NOT_CUBE, (r[op->a] & r[op->b]) != r[op->c]);
            JUMP_IF(OP_IF_OUTSIDE, r[op->a] < r[op->b] || r[op->a] > r[op->c]);
            SET(OP_MOVE, r[op->a]);
            SET(OP_BIT, r[op->a] >> op->b & 1);
            SET(OP_BITS, r[op->c] ^ sum_rotations(machine->rotations.items + op->a, op->b, r));
            SET(OP_AND, r[op->a] & r[op->b]);
            SET(OP_OR, r[op->a] | r[op->b]);
            SET(OP_XOR, r[op->a] ^ r[op->b]);
            SET(OP_EQ, r[op->a] == r[op->b]);
            SET(OP_LT, r[op->a] < r[op->b]);
            SET(OP_ITE, r[r[op->a] ? op->b : op->c]);
            SET(OP_SELECT,
                r[machine->lists
                      .items[op->b + ((uint64_t)r[op->a] < op->c ? r[op->a] : op->c - 1)]]);
            SET(OP_ADD, r[op->a] + r[op->b]);
            SET(OP_SUB, r[op->a] - r[op->b]);
            SET(OP_MUL, r[op->a] * r[op->b]);
            SET(OP_SHIFT, r[op->a] >> op->b);
            SET(OP_MIN, r[op->a] < r[op->b] ? r[op->a] : r[op->b]);
            SET(OP_MAX, r[op->a] < r[op->b] ? r[op->b] : r[op->a]);
            CHECKED(OP_CHECKED_ADD, !__builtin_add_overflow);
            CHECKED(OP_CHECKED_SUB, !__builtin_sub_overflow);
            CHECKED(OP_CHECKED_MUL, !__builtin_mul_overflow);
            CHECKED(OP_CHECKED_DIV, word_div);
            CHECKED(OP_CHECKED_MOD, word_mod);
            CHECKED(OP_CHECKED_POW, word_pow);
            CHECKED(OP_CHECKED_GCD, word_gcd);
        case OP_EXACT:
            op = ops + (run_exactly(machine, op->place) ? op->b : op->a);
            continue;
        case OP_STEP:
            if (++machine->steps >= machine->pause_at)
                break;
            op++;
            continue;
        case OP_STATION:
        case OP_BLOCKED:
            if (body) {
                op = body;
                body = NULL;
                cruise->rounds--;
                continue;
            }
            next = op->code == OP_STATION ? pass(machine, op, cruise, &body) : NULL;
            if (!next)
                break;
            op = next;
            continue;
        case OP_FAULT:
            break;
        default:
            __builtin_unreachable();
        }
        budget_spend(machine->budget, work / OPS_PER_STEP);
        return op;
    }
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
