#include "engine/query.h"

void witness_choose(Arena *arena, Witness *witness, int64_t value, bool in_cycle) {
    bool starts_cycle = in_cycle && !witness->cycle;
    if (witness->choices.count && !starts_cycle && vec_last(&witness->choices).value == value) {
        vec_last(&witness->choices).times++;
        return;
    }
    vec_push(arena, &witness->choices, (Choice){value, 1});
    witness->cycle += in_cycle;
}

void witness_pack(Text *out, const Witness *witness) {
    pack_unsigned(out, witness->start.count);
    for (size_t i = 0; i < witness->start.count; i++) {
        pack_unsigned(out, witness->start.items[i].cell);
        pack_signed(out, witness->start.items[i].value);
    }
    pack_unsigned(out, witness->choices.count);
    for (size_t i = 0; i < witness->choices.count; i++) {
        pack_signed(out, witness->choices.items[i].value);
        pack_unsigned(out, witness->choices.items[i].times);
    }
    pack_unsigned(out, witness->cycle);
}

bool witness_unpack(Arena *arena, Unpacker *from, Witness *witness) {
    *witness = (Witness){0};
    for (size_t left = unpack_count(from); left; left--) {
        Cell cell = (Cell)unpack_unsigned(from);
        vec_push(arena, &witness->start, (CellValue){cell, unpack_signed(from)});
    }
    for (size_t left = unpack_count(from); left; left--) {
        int64_t value = unpack_signed(from);
        vec_push(arena, &witness->choices, (Choice){value, unpack_unsigned(from)});
        if (!vec_last(&witness->choices).times)
            return false;
    }
    witness->cycle = unpack_unsigned(from);
    return !from->damaged && witness->cycle <= witness->choices.count;
}

Support query_support(Arena *arena, const Query *query) {
    Support support = {.arena = arena};
    support_add_expr(&support, query->terms, query->pre);
    support_add_term(&support, query->terms, query->program);
    support_add_expr(&support, query->terms, query->post);
    return support;
}
