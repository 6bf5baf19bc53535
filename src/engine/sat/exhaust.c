#include "engine/sat/exhaust.h"

enum {
    WORD_INPUTS = 6, /* the first inputs vary within a word, */
    LANE_INPUTS = 9, /* the next among the lanes, and the others from one round to the next */
    LANES = 1 << (LANE_INPUTS - WORD_INPUTS),
    MOST_INPUTS = 40,
    GATES_PER_STEP = 4,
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

/* Registers are used again once their value is dead, which keeps them in the fastest cache. */
typedef struct Program {
    BitList inputs; /* input i is in register i */
    VEC(Instruction) code;
    uint32_t registers, result;
} Program;

static size_t count_inputs(const Aig *aig, BitList cone) {
    size_t inputs = 0;
    for (size_t i = 0; i < cone.count; i++)
        inputs += !aig_is_gate(aig, cone.items[i]);
    return inputs;
}

static uint64_t rounds_for(size_t inputs) {
    return (uint64_t)1 << (inputs > LANE_INPUTS ? inputs - LANE_INPUTS : 0);
}

uint64_t exhaust_steps(const Aig *aig, BitList cone) {
    size_t inputs = count_inputs(aig, cone);
    return inputs > MOST_INPUTS ? UINT64_MAX : rounds_for(inputs) * cone.count / GATES_PER_STEP;
}

static Program compile(Arena *arena, const Aig *aig, BitList cone) {
    size_t end = aig_number(vec_last(&cone)) + 1;
    uint32_t *home = NEW_ARRAY(arena, uint32_t, 2 * end), *last_reader = home + end;
    Program program = {0};
    vec_reserve(arena, &program.inputs, MOST_INPUTS);
    vec_reserve(arena, &program.code, cone.count);
    for (size_t i = 0; i < cone.count; i++) {
        AigNode node = aig_node(aig, cone.items[i]);
        last_reader[aig_number(node.left)] = last_reader[aig_number(node.right)] = cone.items[i];
        if (node.left == BIT_FALSE) {
            home[aig_number(cone.items[i])] = program.registers++;
            vec_push(arena, &program.inputs, cone.items[i]);
        }
    }
    uint32_t *spare = NEW_ARRAY(arena, uint32_t, cone.count), spares = 0;
    for (size_t i = 0; i < cone.count; i++) {
        AigNode node = aig_node(aig, cone.items[i]);
        if (node.left == BIT_FALSE)
            continue;
        uint32_t operands[] = {aig_number(node.left), aig_number(node.right)};
        for (size_t k = 0; k < COUNT_OF(operands); k++)
            if (last_reader[operands[k]] == cone.items[i] &&
                home[operands[k]] >= program.inputs.count)
                spare[spares++] = home[operands[k]];
        program.result = spares ? spare[--spares] : program.registers++;
        home[aig_number(cone.items[i])] = program.result;
        program.code.items[program.code.count++] =
            (Instruction){program.result, home[operands[0]], home[operands[1]],
                          (int8_t)-aig_is_negated(node.left), (int8_t)-aig_is_negated(node.right)};
    }
    return program;
}

__attribute__((always_inline)) static inline void run(const Program *program, Lanes *registers) {
    const Instruction *end = program->code.items + program->code.count;
    for (const Instruction *next = program->code.items; next != end; next++) {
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
__attribute__((target("avx2"))) static void run_avx2(const Program *program, Lanes *registers) {
    run(program, registers);
}
#endif

static void run_fastest(const Program *program, Lanes *registers) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) {
        run_avx2(program, registers);
        return;
    }
#endif
    run(program, registers);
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

bool exhaust_search(Arena *arena, const Aig *aig, BitList cone, Bit root, bool *truth) {
    Program program = compile(arena, aig, cone);
    /* One more, to start at a line of the cache. */
    char *memory = arena_grow(arena, NULL, 0, (program.registers + 1) * sizeof(Lanes));
    Lanes *registers = (Lanes *)(memory + -(uintptr_t)memory % sizeof(Lanes));
    for (uint64_t round = 0; round < rounds_for(program.inputs.count); round++) {
        budget_spend(aig->budget, 1 + cone.count / GATES_PER_STEP);
        size_t end =
            round ? LANE_INPUTS + 1 + (size_t)__builtin_ctzll(round) : program.inputs.count;
        for (size_t input = round ? LANE_INPUTS : 0; input < end; input++)
            load_input(registers, input, round);
        run_fastest(&program, registers);
        int64_t hit = first_hit(&registers[program.result], root, round);
        if (hit < 0)
            continue;
        for (size_t i = 0; i < program.inputs.count; i++)
            truth[aig_number(program.inputs.items[i])] = hit >> i & 1;
        return true;
    }
    return false;
}
