#include "engine/sat/exhaust.h"

enum {
    WORD_INPUTS = 6, /* the first inputs vary within a word, */
    LANE_INPUTS = 9, /* the next among the lanes, and the others from one round to the next */
    LANES = 1 << (LANE_INPUTS - WORD_INPUTS),
    MOST_INPUTS = 48,
    LEVELS = MOST_INPUTS - LANE_INPUTS + 1,
    UNORDERED_ROUND_BITS = 3, /* so few rounds are over before an order has been found */
    GATES_PER_STEP = 6,
};

typedef uint64_t HalfLanes __attribute__((vector_size(LANES / 2 * sizeof(uint64_t)), aligned(16)));

typedef union Lanes {
    HalfLanes halves[2];
    uint64_t words[LANES];
} Lanes;

typedef struct Instruction {
    uint32_t target, left, right;
    int8_t left_sign, right_sign; /* -1 to negate */
} Instruction;

/* Round r changes the inputs of the levels up to the count of trailing zeros in r, and so only the
 * gates of those levels. A gate has the lowest level of its operands. */
struct Exhaustion {
    Arena *arena;
    const Aig *aig;
    BitList cone;
    Bit inputs[MOST_INPUTS]; /* input i is in register i, and has level i - LANE_INPUTS */
    size_t input_count;
    uint8_t *levels;                /* by node */
    size_t gates_up_to[LEVELS + 1]; /* how many have a level below the index */
    uint64_t steps;
};

typedef struct Program {
    Instruction *code; /* the highest level first */
    uint32_t registers, result;
} Program;

static size_t round_bits(const Exhaustion *plan) {
    return plan->input_count > LANE_INPUTS ? plan->input_count - LANE_INPUTS : 0;
}

static size_t node_count(const Exhaustion *plan) {
    return aig_number(vec_last(&plan->cone)) + 1;
}

/* The inputs that fewest gates depend on are to change most often, and those that most do, never.
 */
static void order_inputs(Exhaustion *plan) {
    uint64_t *supports = NEW_ARRAY(plan->arena, uint64_t, node_count(plan));
    struct {
        size_t dependants;
        Bit bit;
    } ranked[MOST_INPUTS] = {0}, moved;
    budget_spend(plan->aig->budget, plan->cone.count * (1 + plan->input_count / 16));
    for (size_t i = 0; i < plan->input_count; i++) {
        supports[aig_number(plan->inputs[i])] = (uint64_t)1 << i;
        ranked[i].bit = plan->inputs[i];
    }
    for (size_t i = 0; i < plan->cone.count; i++) {
        AigNode node = aig_node(plan->aig, plan->cone.items[i]);
        uint64_t support = supports[aig_number(node.left)] | supports[aig_number(node.right)];
        supports[aig_number(plan->cone.items[i])] |= support;
        for (; support; support &= support - 1)
            ranked[__builtin_ctzll(support)].dependants++;
    }
    for (size_t i = 1, k; i < plan->input_count; i++) {
        moved = ranked[i];
        for (k = i; k > 0 && ranked[k - 1].dependants > moved.dependants; k--)
            ranked[k] = ranked[k - 1];
        ranked[k] = moved;
    }
    for (size_t i = 0; i < plan->input_count; i++)
        plan->inputs[(i + LANE_INPUTS) % plan->input_count] = ranked[i].bit;
    arena_release(plan->arena, supports, node_count(plan) * sizeof *supports);
}

static void find_levels(Exhaustion *plan) {
    plan->levels = NEW_ARRAY(plan->arena, uint8_t, node_count(plan));
    for (size_t i = 0; i < plan->input_count; i++)
        plan->levels[aig_number(plan->inputs[i])] = i < LANE_INPUTS ? LEVELS - 1 : i - LANE_INPUTS;
    for (size_t i = 0; i < plan->cone.count; i++) {
        AigNode node = aig_node(plan->aig, plan->cone.items[i]);
        if (node.left == BIT_FALSE)
            continue;
        uint8_t a = plan->levels[aig_number(node.left)], b = plan->levels[aig_number(node.right)];
        plan->levels[aig_number(plan->cone.items[i])] = a < b ? a : b;
        plan->gates_up_to[(a < b ? a : b) + 1]++;
    }
    for (size_t level = 0; level < LEVELS; level++)
        plan->gates_up_to[level + 1] += plan->gates_up_to[level];
}

const Exhaustion *exhaust_plan(Arena *arena, const Aig *aig, BitList cone) {
    Exhaustion *plan = NEW(arena, Exhaustion);
    *plan = (Exhaustion){.arena = arena, .aig = aig, .cone = cone, .steps = UINT64_MAX};
    for (size_t i = 0; i < cone.count; i++) {
        if (aig_is_gate(aig, cone.items[i]))
            continue;
        if (plan->input_count == MOST_INPUTS)
            return plan;
        plan->inputs[plan->input_count++] = cone.items[i];
    }
    if (round_bits(plan) > UNORDERED_ROUND_BITS)
        order_inputs(plan);
    find_levels(plan);
    plan->steps = cone.count;
    for (size_t level = 0; level < round_bits(plan); level++)
        plan->steps += (1 + plan->gates_up_to[level + 1] / GATES_PER_STEP)
                       << (round_bits(plan) - 1 - level);
    return plan;
}

uint64_t exhaust_steps(const Exhaustion *plan) {
    return plan->steps;
}

static const Bit *schedule(const Exhaustion *plan) {
    size_t count = plan->gates_up_to[LEVELS], next[LEVELS];
    Bit *gates = NEW_ARRAY(plan->arena, Bit, count);
    for (size_t level = 0; level < LEVELS; level++)
        next[level] = count - plan->gates_up_to[level + 1];
    for (size_t i = 0; i < plan->cone.count; i++)
        if (aig_is_gate(plan->aig, plan->cone.items[i]))
            gates[next[plan->levels[aig_number(plan->cone.items[i])]]++] = plan->cone.items[i];
    return gates;
}

/* A register is used again once its value is dead, which keeps them all in the fastest cache. A
 * value that a lower level reads has to last. */
static Program compile(const Exhaustion *plan) {
    size_t count = plan->gates_up_to[LEVELS];
    const Bit *gates = schedule(plan);
    uint32_t *home = NEW_ARRAY(plan->arena, uint32_t, 2 * node_count(plan) + count);
    uint32_t *last_reader = home + node_count(plan), *spare = last_reader + node_count(plan),
             spares = 0;
    Program program = {NEW_ARRAY(plan->arena, Instruction, count), 0, 0};
    for (size_t i = 0; i < plan->input_count; i++)
        home[aig_number(plan->inputs[i])] = program.registers++;
    for (size_t i = 0; i < count; i++) {
        AigNode node = aig_node(plan->aig, gates[i]);
        last_reader[aig_number(node.left)] = last_reader[aig_number(node.right)] = gates[i];
    }
    for (size_t i = 0; i < count; i++) {
        AigNode node = aig_node(plan->aig, gates[i]);
        uint32_t operands[] = {aig_number(node.left), aig_number(node.right)};
        for (size_t k = 0; k < COUNT_OF(operands); k++)
            if (last_reader[operands[k]] == gates[i] && home[operands[k]] >= plan->input_count &&
                plan->levels[operands[k]] == plan->levels[aig_number(gates[i])])
                spare[spares++] = home[operands[k]];
        program.result = spares ? spare[--spares] : program.registers++;
        home[aig_number(gates[i])] = program.result;
        program.code[i] =
            (Instruction){program.result, home[operands[0]], home[operands[1]],
                          (int8_t)-aig_is_negated(node.left), (int8_t)-aig_is_negated(node.right)};
    }
    return program;
}

__attribute__((always_inline)) static inline void run(const Instruction *next,
                                                      const Instruction *end, Lanes *registers) {
    for (; next != end; next++) {
        const HalfLanes *left = registers[next->left].halves,
                        *right = registers[next->right].halves;
        uint64_t left_sign = (uint64_t)next->left_sign, right_sign = (uint64_t)next->right_sign;
        HalfLanes low = (left[0] ^ left_sign) & (right[0] ^ right_sign);
        HalfLanes high = (left[1] ^ left_sign) & (right[1] ^ right_sign);
        Lanes *target = &registers[next->target];
        target->halves[0] = low;
        target->halves[1] = high;
    }
}

#ifdef __x86_64__
__attribute__((target("avx2"))) static void run_avx2(const Instruction *next,
                                                     const Instruction *end, Lanes *registers) {
    run(next, end, registers);
}
#endif

static void run_fastest(const Instruction *next, const Instruction *end, Lanes *registers) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) {
        run_avx2(next, end, registers);
        return;
    }
#endif
    run(next, end, registers);
}

/* Assignments are numbered, and input i is bit i of the number. */
static void load_input(Lanes *registers, size_t input, uint64_t round) {
    static const uint64_t patterns[WORD_INPUTS] = {0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC,
                                                   0xF0F0F0F0F0F0F0F0, 0xFF00FF00FF00FF00,
                                                   0xFFFF0000FFFF0000, 0xFFFFFFFF00000000};
    for (size_t lane = 0; lane < LANES; lane++)
        registers[input].words[lane] = input < WORD_INPUTS
                                           ? patterns[input]
                                           : -((round * LANES + lane) >> (input - WORD_INPUTS) & 1);
}

/* The number of the first assignment of a round that makes the root true, or -1. */
static int64_t first_hit(const Lanes *result, Bit root, uint64_t round) {
    for (size_t lane = 0; lane < LANES; lane++) {
        uint64_t hits = result->words[lane] ^ -(uint64_t)aig_is_negated(root);
        if (hits)
            return (int64_t)((round * LANES + lane) << WORD_INPUTS) + __builtin_ctzll(hits);
    }
    return -1;
}

bool exhaust_search(const Exhaustion *plan, Bit root, bool *truth) {
    Program program = compile(plan);
    /* One more, to start at a line of the cache. */
    char *memory = arena_grow(plan->arena, NULL, 0, (program.registers + 1) * sizeof(Lanes));
    Lanes *registers = (Lanes *)(memory + -(uintptr_t)memory % sizeof(Lanes));
    const Instruction *end = program.code + plan->gates_up_to[LEVELS];
    for (uint64_t round = 0; round >> round_bits(plan) == 0; round++) {
        size_t levels = round ? 1 + (size_t)__builtin_ctzll(round) : LEVELS;
        budget_spend(plan->aig->budget, 1 + plan->gates_up_to[levels] / GATES_PER_STEP);
        for (size_t input = round ? LANE_INPUTS : 0;
             input < LANE_INPUTS + levels && input < plan->input_count; input++)
            load_input(registers, input, round);
        run_fastest(end - plan->gates_up_to[levels], end, registers);
        int64_t hit = first_hit(&registers[program.result], root, round);
        if (hit < 0)
            continue;
        for (size_t i = 0; i < plan->input_count; i++)
            truth[aig_number(plan->inputs[i])] = hit >> i & 1;
        return true;
    }
    return false;
}
