/* The search for a repair as a whole: which candidates are tried in turn, how a draft becomes edits
 * of the text, and the check of those edits. */
#include "hoare/repair/repair.h"

#include "base/worker.h"
#include "hoare/repair/edits.h"
#include "hoare/verify.h"
#include "syntax/parse.h"

#include <string.h>

enum {
    SHORT_ENOUGH = 7, /* tokens added in all: two comparisons */
    MOST_POINTS = 64, /* to which candidates are offered all at once */
};

/* Of the time that is left, so that some stays for choosing among what it finds. */
static const double SURVEY_SHARE = 0.4;

typedef struct Search {
    Context context;
    const ItemResult *result;
    Draft *draft;
    bool may_weaken;
    RepairList best;
    size_t best_length;
} Search;

static bool is_sound(const Search *search, RepairList repairs) {
    Context context = search->context;
    KadOptions options = *context.options;
    options.int_bits = search->result->triple->layout->int_bits;
    options.smt = NULL;
    context.options = &options;
    context.diagnostics = &(Diagnostics){.arena = context.arena};
    const Source *source = edits_apply(context.arena, context.module->source, repairs);
    context.module = parse_module(context.arena, source, context.diagnostics);
    for (size_t i = 0; context.module && i < context.module->items.count; i++) {
        Item item = *context.module->items.items[i];
        if (strcmp(item.name, search->result->item->name) != 0)
            continue;
        item.kind = ITEM_TRIPLE; /* no annotation bears on whether every run ends */
        return verify_item(&context, &item, DETAIL_VERDICT)->verdict >= KAD_VERDICT_BOUNDED;
    }
    return false;
}

static void try_candidates(void *data) {
    Search *search = data;
    if (!draft_select(search->draft, search->may_weaken))
        return;
    size_t length;
    RepairList repairs = edits_of(search->draft, &length);
    if (repairs.count && (!search->best.count || length <= search->best_length) &&
        is_sound(search, repairs)) {
        search->best = repairs;
        search->best_length = length;
    }
}

static Limits share_of_time(const Search *search, double share) {
    return solver_share(&(Solver){.context = &search->context}, share);
}

static void attempt(Search *search, double share) {
    Budget *budget = arena_budget(search->context.arena);
    budget_try(budget, share_of_time(search, share), try_candidates, search);
    budget_check(budget);
}

/* What replaces a false assertion had better be what the runs really do. */
static bool is_settled(const Search *search) {
    for (size_t i = 0; i < search->best.count; i++)
        if (search->best.items[i].change == REPAIR_REPLACE)
            return false;
    return search->best.count && search->best_length <= SHORT_ENOUGH;
}

static void search_repairs(void *data) {
    Search *search = data;
    Draft *draft = search->draft = draft_new(&search->context, search->result);
    size_t suspects = 0;
    for (size_t i = 0; i < draft->points.count; i++)
        suspects += draft->points.items[i].suspect;
    bool widens = suspects < draft->points.count && draft->points.count <= MOST_POINTS;
    offer_from_text(draft, false);
    attempt(search, 0.4);
    if (!search->best.count && widens) {
        offer_from_text(draft, true);
        attempt(search, 0.4);
    }
    if (is_settled(search))
        return;
    offer_from_runs(draft, widens, share_of_time(search, SURVEY_SHARE));
    attempt(search, 0.8);
    search->may_weaken = true;
    if (!search->best.count)
        attempt(search, 1);
}

static void run_search(void *data, Text *reply) {
    Search *search = data;
    search->context.arena = reply->arena;
    search->context.store = NULL;
    search->context.engine = (EngineOptions){.jobs = search->context.engine.jobs};
    budget_try(arena_budget(reply->arena), (Limits){0}, search_repairs, search);
    edits_pack(reply, search->best);
}

void repair_proof(Solver *solver, ItemResult *result) {
    const Context *context = solver->context;
    if (result->verdict != KAD_VERDICT_UNPROVED || context->options->no_hints)
        return;
    Text reply;
    if (worker_call(context->arena, solver_share(solver, 0.95), run_search,
                    &(Search){*context, .result = result}, &reply) == STOP_NONE)
        result->repairs = edits_unpack(context->arena, &reply);
}
