#include "export/aiger.h"

#include "engine/sat/machine.h"

#include <inttypes.h>

typedef struct Output {
    Bit bit;
    const char *name;
} Output;

struct AigerCircuit {
    Arena *arena;
    Aig *aig;
    BitList inputs;
    VEC(Latch) latches;
    VEC(Output) outputs;
};

AigerCircuit *aiger_new(Arena *arena) {
    AigerCircuit *circuit = NEW(arena, AigerCircuit);
    *circuit = (AigerCircuit){.arena = arena, .aig = aig_new(arena)};
    return circuit;
}

static Bit add_input(AigerCircuit *circuit) {
    vec_push(circuit->arena, &circuit->inputs, aig_input(circuit->aig));
    return vec_last(&circuit->inputs);
}

static void add_latch(AigerCircuit *circuit, Bit now, Bit next) {
    vec_push(circuit->arena, &circuit->latches, (Latch){now, next, BIT_FALSE});
}

/* Liveness as safety, after Biere, Artho and Schuppan: an input says when to save the state, and
 * the result is true when that state has come back. */
static Bit comes_back(AigerCircuit *circuit, const Machine *machine, const Bit *table) {
    Aig *aig = circuit->aig;
    Bit saved = aig_input(aig), same = saved;
    add_latch(circuit, saved, aig_or(aig, saved, add_input(circuit)));
    for (size_t i = 0; i < machine->latches.count; i++) {
        Bit now = aig_mapped(table, machine->latches.items[i].now), kept = aig_input(aig);
        add_latch(circuit, kept, aig_ite(aig, saved, kept, now));
        same = aig_and(aig, same, aig_not(aig_xor(aig, kept, now)));
    }
    return same;
}

void aiger_add(AigerCircuit *circuit, const Query *query, const char *name) {
    Arena *scratch = arena_child(circuit->arena);
    Aig *aig = circuit->aig;
    const Machine *machine = sat_machine_new(scratch, query, true);
    Bit *table = NEW_ARRAY(scratch, Bit, machine->aig->nodes.count);
    for (size_t i = 0; i < machine->inputs; i++)
        table[aig_number(machine_input(i))] = add_input(circuit);
    /* A latch that starts true is kept negated. */
    for (size_t i = 0; i < machine->latches.count; i++) {
        Latch latch = machine->latches.items[i];
        table[aig_number(latch.now)] = aig_input(aig) ^ latch.reset;
    }
    aig_copy(aig, machine->aig, aig_nodes(scratch, machine->aig), table);
    for (size_t i = 0; i < machine->latches.count; i++) {
        Latch latch = machine->latches.items[i];
        add_latch(circuit, aig_mapped(table, latch.now) ^ latch.reset,
                  aig_mapped(table, latch.next) ^ latch.reset);
    }
    Bit over = aig_input(aig);
    add_latch(circuit, over, aig_or(aig, over, aig_not(aig_mapped(table, machine->moves))));
    Bit fails = query->kind == QUERY_IMAGE ? aig_mapped(table, machine->bad)
                                           : comes_back(circuit, machine, table);
    vec_push(circuit->arena, &circuit->outputs, (Output){aig_and(aig, aig_not(over), fails), name});
    arena_free(scratch);
}

/* The format numbers the inputs first, then the latches, then the gates. */
static const Bit *renumber(const AigerCircuit *circuit, BitList *gates) {
    Arena *arena = circuit->arena;
    Bit *table = NEW_ARRAY(arena, Bit, circuit->aig->nodes.count), last = BIT_FALSE;
    BitList roots = {0};
    for (size_t i = 0; i < circuit->inputs.count; i++)
        table[aig_number(circuit->inputs.items[i])] = last += 2;
    for (size_t i = 0; i < circuit->latches.count; i++) {
        table[aig_number(circuit->latches.items[i].now)] = last += 2;
        vec_push(arena, &roots, circuit->latches.items[i].next);
    }
    for (size_t i = 0; i < circuit->outputs.count; i++)
        vec_push(arena, &roots, circuit->outputs.items[i].bit);
    BitList cone = aig_cone(arena, circuit->aig, roots.items, roots.count);
    for (size_t i = 0; i < cone.count; i++) {
        if (!aig_is_gate(circuit->aig, cone.items[i]))
            continue;
        table[aig_number(cone.items[i])] = last += 2;
        vec_push(arena, gates, cone.items[i]);
    }
    return table;
}

static void write_gate(Text *out, Bit gate, Bit left, Bit right, bool binary) {
    Bit larger = left > right ? left : right, smaller = left ^ right ^ larger;
    if (binary) {
        pack_unsigned(out, gate - larger);
        pack_unsigned(out, larger - smaller);
    } else {
        text_printf(out, "%" PRIu32 " %" PRIu32 " %" PRIu32 "\n", gate, larger, smaller);
    }
}

void aiger_write(Text *out, const AigerCircuit *circuit, bool binary) {
    BitList gates = {0};
    const Bit *table = renumber(circuit, &gates);
    size_t inputs = circuit->inputs.count, latches = circuit->latches.count;
    text_printf(out, "%s %zu %zu %zu %zu %zu\n", binary ? "aig" : "aag",
                inputs + latches + gates.count, inputs, latches, circuit->outputs.count,
                gates.count);
    for (size_t i = 0; i < inputs && !binary; i++)
        text_printf(out, "%" PRIu32 "\n", aig_mapped(table, circuit->inputs.items[i]));
    for (size_t i = 0; i < latches; i++) {
        if (!binary)
            text_printf(out, "%" PRIu32 " ", aig_mapped(table, circuit->latches.items[i].now));
        text_printf(out, "%" PRIu32 "\n", aig_mapped(table, circuit->latches.items[i].next));
    }
    for (size_t i = 0; i < circuit->outputs.count; i++)
        text_printf(out, "%" PRIu32 "\n", aig_mapped(table, circuit->outputs.items[i].bit));
    for (size_t i = 0; i < gates.count; i++) {
        AigNode node = aig_node(circuit->aig, gates.items[i]);
        budget_spend(circuit->aig->budget, 4);
        write_gate(out, aig_mapped(table, gates.items[i]), aig_mapped(table, node.left),
                   aig_mapped(table, node.right), binary);
    }
    for (size_t i = 0; i < circuit->outputs.count; i++)
        text_printf(out, "o%zu %s\n", i, circuit->outputs.items[i].name);
}
