/* Answers to queries as records. A stored witness names cells by their place in the key's support,
 * so that it serves every query that has the key. */
#include "engine/replay.h"
#include "store/store.h"

#include <string.h>

static const char HOLDS[] = "holds", FAILS[] = "fails";

static bool restore_witness(Arena *arena, const Text *evidence, const Support *support,
                            Witness *witness) {
    Unpacker from = unpacker_of(evidence);
    if (!witness_unpack(arena, &from, witness) || from.left)
        return false;
    for (size_t i = 0; i < witness->start.count; i++) {
        Cell *cell = &witness->start.items[i].cell;
        if (*cell >= support->cells.count)
            return false;
        *cell = support->cells.items[*cell];
    }
    return true;
}

bool store_recall_answer(Store *store, Arena *arena, const Query *query, const QueryKey *key,
                         Answer *answer) {
    Record record;
    if (!store_lookup(store, arena, &key->key, &record))
        return false;
    Answer stored = {.status = STATUS_HOLDS, .strategy = record.engine, .seconds = record.seconds};
    if (strcmp(record.result, HOLDS) != 0) {
        stored.status = STATUS_FAILS;
        if (strcmp(record.result, FAILS) != 0 ||
            !restore_witness(arena, &record.evidence, &key->support, &stored.witness) ||
            !replay_confirms(arena, query, &stored.witness))
            return false;
    }
    *answer = stored;
    return true;
}

static void pack_canonical(Text *evidence, const Witness *witness, const Support *support) {
    Witness canonical = {.choices = witness->choices, .cycle = witness->cycle};
    for (size_t i = 0; i < witness->start.count; i++) {
        CellValue start = witness->start.items[i];
        const uint64_t *position = map_find(&support->position, start.cell);
        if (position)
            vec_push(evidence->arena, &canonical.start, (CellValue){*position, start.value});
    }
    witness_pack(evidence, &canonical);
}

void store_keep_answer(Store *store, Arena *arena, const QueryKey *key, const char *text,
                       const Answer *answer) {
    if (!store || answer->status == STATUS_UNKNOWN)
        return;
    Record record = {.kind = "obligation",
                     .text = text,
                     .result = answer->status == STATUS_HOLDS ? HOLDS : FAILS,
                     .engine = answer->strategy,
                     .seconds = answer->seconds,
                     .evidence = {.arena = arena}};
    if (answer->status == STATUS_FAILS)
        pack_canonical(&record.evidence, &answer->witness, &key->support);
    store_keep(store, &key->key, &record);
}
