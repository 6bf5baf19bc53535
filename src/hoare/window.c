/* How much of a `bounded` triple the window hides. */
#include "hoare/warnings.h"

#include "base/worker.h"
#include "engine/sets.h"

static const double COUNTING_SECONDS = 0.25 * LEISURE;

typedef struct Count {
    const Triple *triple;
    Query stays;
} Count;

static void count_states(void *data, Text *reply) {
    const Count *count = data;
    size_t cell_count = count->triple->layout->cell_count;
    Cell *cells = NEW_ARRAY(reply->arena, Cell, cell_count);
    for (Cell cell = 0; cell < cell_count; cell++)
        cells[cell] = cell;
    Space *space = space_open(reply->arena, count->stays.terms, count->stays.program);
    Set starts = set_where(space, set_all(space), count->stays.pre);
    Set sets[] = {starts, set_and(space, starts, set_faulting(space, count->stays.program))};
    for (size_t i = 0; i < COUNT_OF(sets); i++)
        pack_string(reply, int_string(reply->arena,
                                      set_count(space, reply->arena, sets[i], cells, cell_count)));
}

/* The counts are also over the variables that only annotations or the postcondition mention. */
static Key key_of_count(Arena *arena, const Count *count) {
    QueryKey query = key_of_query(arena, &count->stays);
    Text bytes = {.arena = arena};
    text_append(&bytes, query.key.bytes, sizeof query.key.bytes);
    for (Cell cell = 0; cell < count->triple->layout->cell_count; cell++) {
        if (map_find(&query.support.position, cell))
            continue;
        pack_signed(&bytes, count->stays.terms->cells.items[cell].low);
        pack_signed(&bytes, count->stays.terms->cells.items[cell].high);
    }
    return key_of_bytes("window", bytes.bytes, bytes.length);
}

void count_window(Solver *solver, ItemResult *result) {
    const Context *context = solver->context;
    if (result->verdict != KAD_VERDICT_BOUNDED)
        return;
    Count count = {result->triple, triple_stays_in_window(result->triple)};
    Key key = key_of_count(context->arena, &count);
    Record record = {"window", "how many start states have a run that leaves the window", "counted",
                     "bdd", .evidence = {.arena = context->arena}};
    if (context->options->recheck || !store_lookup(context->store, context->arena, &key, &record)) {
        double began = budget_now();
        if (worker_call(context->arena, (Limits){.seconds = COUNTING_SECONDS}, count_states, &count,
                        &record.evidence) != STOP_NONE)
            return;
        record.seconds = budget_now() - began;
        store_keep(context->store, &key, &record);
    }
    Unpacker counts = unpacker_of(&record.evidence);
    const char *starts = unpack_string(context->arena, &counts);
    const char *leave = unpack_string(context->arena, &counts);
    if (!counts.damaged && starts && leave) {
        result->starts = starts;
        result->leave = leave;
    }
}
