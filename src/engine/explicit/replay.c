/* A run is first followed without recording anything, to learn its length and where it repeats.
 * The steps to be shown are then recorded by following parts of it again. */
#include "engine/replay.h"

#include "engine/explicit/cycle.h"

enum {
    STEPS_BETWEEN_BOOKMARKS = 1 << 12,
    ROUNDS_FOR_DEAD_CELLS = 1 << 20, /* how long to wait for cells that nothing reads to repeat */
};

/* All that decides how a run goes on, but for the state. */
typedef struct Position {
    const Op *op;   /* where the machine has halted */
    const Op *next; /* where it goes on, if a choice has been made and has paused the run */
    int64_t taken;
    size_t choice;   /* the entry of the witness that comes next */
    uint64_t used;   /* how often that entry has been taken */
    uint64_t rounds; /* arrivals at the head of a loop */
    bool rejected;
} Position;

typedef struct Bookmark {
    Position at;
    uint64_t steps;
    int64_t *words;
} Bookmark;

typedef struct Player {
    Arena *arena;
    Flow *flow;
    Machine *machine;
    const Witness *witness;
    Op before; /* stands for the last halt until there is one */
    Position at;
    Bookmark start, older, newer;
    uint64_t bookmark_gap; /* in steps; 0 to leave no bookmarks */
} Player;

static void save(Player *player, Bookmark *bookmark) {
    const Machine *machine = player->machine;
    if (!bookmark->words)
        bookmark->words = NEW_ARRAY(player->arena, int64_t, machine->words);
    memcpy(bookmark->words, machine->registers.items, machine->words * sizeof(int64_t));
    bookmark->at = player->at;
    bookmark->steps = machine->steps;
}

static void restore(Player *player, const Bookmark *bookmark) {
    Machine *machine = player->machine;
    memcpy(machine->registers.items, bookmark->words, machine->words * sizeof(int64_t));
    player->at = bookmark->at;
    machine->steps = bookmark->steps;
}

static inline bool next_choice(Player *player, int64_t *value) {
    const Witness *witness = player->witness;
    Position *at = &player->at;
    if (at->choice == witness->choices.count)
        return false;
    const Choice *choice = &witness->choices.items[at->choice];
    *value = choice->value;
    if (++at->used >= choice->times) {
        at->used = 0;
        if (++at->choice == witness->choices.count)
            at->choice -= witness->cycle;
    }
    return true;
}

static int64_t first_open_part(Player *player, const TermNode *sum) {
    for (uint32_t i = 0; i < sum->count; i++) {
        const TermNode *first = term_node(player->flow->terms, sum->parts[i]);
        while (first->op == TERM_PRODUCT)
            first = term_node(player->flow->terms, first->parts[0]);
        if (first->op != TERM_TEST || machine_holds(player->machine, first->test))
            return i;
    }
    return 0;
}

static bool choose_values(Player *player, const TermNode *havoc) {
    const Terms *terms = player->flow->terms;
    budget_spend(player->machine->budget, havoc->count);
    for (uint32_t i = 0; i < havoc->count; i++) {
        Cell cell = havoc->cells[i];
        int64_t value = cell_default(terms, cell);
        next_choice(player, &value);
        if (value < terms->cells.items[cell].low || value > terms->cells.items[cell].high)
            return false;
        machine_set(player->machine, flow_slot(player->flow, cell), value);
    }
    return true;
}

/* Where the run goes from the choice at which it stands; NULL if the witness is wrong. */
static inline const Op *choose(Player *player, const FlowNode *node) {
    int64_t way = 0;
    if (node->term->op == TERM_HAVOC) {
        if (!choose_values(player, node->term))
            return NULL;
    } else if (!next_choice(player, &way) && node->term->op == TERM_SUM) {
        way = first_open_part(player, node->term);
    }
    player->at.taken = way;
    return (uint64_t)way < node->next_count ? machine_at(player->machine, node->next[way]) : NULL;
}

static inline bool is_over(const Position *at) {
    return at->rejected || at->op->code == OP_BLOCKED || at->op->code == OP_FAULT ||
           at->op->place == PLACE_END;
}

/* How often the witness goes round a star from here on without coming to its next entry. */
static uint64_t rounds_ahead(const Player *player) {
    const Position *at = &player->at;
    if (at->choice == player->witness->choices.count)
        return 0;
    Choice choice = player->witness->choices.items[at->choice];
    return choice.value == 1 && choice.times > at->used ? choice.times - at->used - 1 : 0;
}

/* Goes on to the next halt of the machine, or to a pause after a choice. */
static inline void advance(Player *player, Cruise *cruise) {
    Position *at = &player->at;
    Machine *machine = player->machine;
    const FlowNode *node = flow_node(player->flow, at->op->place);
    const Op *next = at->next ? at->next : at->op + 1;
    if (!at->next && term_op_is_choice(node->term->op)) {
        next = choose(player, node);
        at->rejected = !next;
        if (!next || (node->term->site != SITE_NONE && ++machine->steps >= machine->pause_at)) {
            at->next = next;
            return;
        }
    }
    at->next = NULL;
    uint64_t heads = cruise->heads, rounds = cruise->rounds = heads ? rounds_ahead(player) : 0;
    at->op = machine_cruise(machine, next, cruise);
    at->rounds += heads - cruise->heads;
    at->used += rounds - cruise->rounds;
}

/* Goes on to the head of a loop that the cruise does not pass. False if the run is over first. */
static inline bool advance_rounds(Player *player, Cruise *cruise) {
    Position *at = &player->at;
    while (!is_over(at)) {
        advance(player, cruise);
        if (!at->rejected && term_op_is_loop(flow_node(player->flow, at->op->place)->term->op)) {
            at->rounds++;
            return true;
        }
    }
    return false;
}

static void advance_round(Player *player) {
    advance_rounds(player, &(Cruise){0});
}

/* The place in the witness's choices, as one number. */
static inline uint64_t choice_tag(const Player *player) {
    return player->at.used * (player->witness->choices.count + 1) + player->at.choice;
}

/* Follows the run to its end, to a repetition or for `limit` rounds. Returns the rounds of the
 * cycle, or 0. */
static uint64_t play(Player *player, CycleWatch *watch, uint64_t limit) {
    const Witness *witness = player->witness;
    size_t stem = witness->choices.count - witness->cycle;
    uint64_t last_tag = UINT64_MAX;
    while (player->at.rounds < limit) {
        Cruise cruise = cycle_watch_cruise(watch);
        if (player->at.choice < stem)
            cruise.heads = LONGEST_CRUISE;
        uint64_t rounds = player->at.rounds;
        if (!advance_rounds(player, &cruise))
            break;
        watch->distance += player->at.rounds - rounds - 1;
        uint64_t tag = choice_tag(player);
        if (player->at.choice < stem && tag != last_tag) /* nothing before this can recur */
            cycle_watch_reset(watch);
        else if (cycle_watch_repeats(watch, player->machine, player->at.op->place, tag))
            return watch->distance;
        last_tag = tag;
        if (player->bookmark_gap &&
            player->machine->steps - player->newer.steps >= player->bookmark_gap) {
            Bookmark spare = player->older;
            player->older = player->newer;
            player->newer = spare;
            save(player, &player->newer);
        }
    }
    return 0;
}

/* Sets the start state. False if the witness or the precondition does not allow it. */
static bool begin(Player *player, Arena *arena, const Query *query, const Witness *witness,
                  bool traced) {
    Flow *flow = flow_new(arena, query);
    *player = (Player){arena, flow, machine_new(arena, flow, traced), witness, .bookmark_gap = 0};
    if (witness->cycle > witness->choices.count)
        return false;
    for (size_t i = 0; i < witness->start.count; i++) {
        CellValue given = witness->start.items[i];
        if (given.cell >= query->terms->cells.count)
            return false;
        const CellInfo *cell = &query->terms->cells.items[given.cell];
        if (given.value < cell->low || given.value > cell->high)
            return false;
        if (map_find(&flow->support.position, given.cell))
            machine_set(player->machine, flow_slot(flow, given.cell), given.value);
    }
    player->before = (Op){.code = OP_STEP, .place = flow->entry};
    player->at =
        (Position){.op = &player->before, .next = machine_at(player->machine, flow->entry)};
    if (query->kind == QUERY_NOETHERIAN)
        flow_find_live(flow);
    return true;
}

bool replay_confirms(Arena *arena, const Query *query, const Witness *witness) {
    Arena *scratch = arena_child(arena);
    Player player;
    bool confirmed = begin(&player, scratch, query, witness, false);
    if (confirmed) {
        bool noetherian = query->kind == QUERY_NOETHERIAN;
        CycleWatch watch = cycle_watch_new(scratch, player.machine, noetherian);
        bool diverges = play(&player, &watch, UINT64_MAX) != 0;
        confirmed = noetherian ? diverges : player.at.op->code == OP_FAULT;
    }
    arena_free(scratch);
    return confirmed;
}

/* Follows the whole run, and returns the rounds of its cycle or 0. Of an infinite run, it prefers
 * a cycle in which dead cells repeat too. */
static uint64_t find_period(Player *player, CycleWatch *watch) {
    *watch = cycle_watch_new(player->arena, player->machine, player->flow->live != NULL);
    uint64_t period = play(player, watch, UINT64_MAX);
    if (!period || !watch->masks)
        return period;
    CycleWatch strict = cycle_watch_new(player->arena, player->machine, false);
    strict.patience = period;
    uint64_t longer = play(player, &strict, player->at.rounds + 4 * period + ROUNDS_FOR_DEAD_CELLS);
    if (longer)
        *watch = strict;
    return longer ? longer : period;
}

/* Sends two runs a period apart until they meet, and leaves the player at the later one. */
static uint64_t find_cycle_start(Player *player, CycleWatch *watch, uint64_t period) {
    Bookmark behind = {0}, ahead = {0};
    restore(player, &player->start);
    advance_round(player);
    save(player, &behind);
    for (uint64_t i = 0; i < period; i++)
        advance_round(player);
    for (;;) {
        save(player, &ahead);
        cycle_watch_keep(watch, player->machine, player->at.op->place, choice_tag(player));
        restore(player, &behind);
        if (cycle_watch_matches(watch, player->machine, player->at.op->place, choice_tag(player)))
            break;
        advance_round(player);
        save(player, &behind);
        restore(player, &ahead);
        advance_round(player);
    }
    restore(player, &ahead);
    return behind.steps;
}

static const int64_t *whole_state(Arena *arena, const Player *player, const int64_t *start) {
    const Flow *flow = player->flow;
    budget_spend(arena_budget(arena), 1 + flow->terms->cells.count / 8);
    int64_t *state = arena_copy(arena, start, flow->terms->cells.count, sizeof *start);
    for (SlotId slot = 0; slot < flow_slot_count(flow); slot++)
        state[flow->support.cells.items[slot]] = machine_get(player->machine, slot);
    return state;
}

/* Records the steps from `first` up to but not including `end` that the player has not passed. */
static void record(Arena *arena, Player *player, Run *run, uint64_t first, uint64_t end) {
    Machine *machine = player->machine;
    if (first >= end)
        return;
    if (player->older.words && player->older.steps <= first && player->older.steps > machine->steps)
        restore(player, &player->older);
    machine->pause_at = first + 1;
    while (machine->steps < end && !is_over(&player->at)) {
        advance(player, &(Cruise){0});
        const Position *at = &player->at;
        if (!at->next && at->op->code != OP_STEP)
            continue;
        Site site = flow_node(player->flow, at->op->place)->term->site;
        int64_t taken = at->next ? at->taken : at->op->a;
        vec_push(
            arena, &run->steps,
            (RunStep){machine->steps - 1, site, taken, whole_state(arena, player, run->start)});
    }
}

static void record_windows(Arena *arena, Player *player, Run *run, uint64_t keep) {
    uint64_t length = run->length, middle = run->cycle_start;
    keep = keep < length ? keep : length;
    restore(player, &player->start);
    record(arena, player, run, 0, keep);
    if (run->outcome == RUN_DIVERGES)
        record(arena, player, run, middle > keep ? middle - keep : 0,
               length - middle > keep ? middle + keep : length);
    record(arena, player, run, length - keep, length);
}

static RunOutcome outcome_of(const Player *player) {
    const Op *op = player->at.op;
    if (player->at.rejected || op->place == player->flow->entry)
        return RUN_REJECTED;
    if (op->place == PLACE_END || op->place == player->flow->finish)
        return RUN_ENDS;
    return op->code == OP_FAULT ? RUN_FAULTS : RUN_BLOCKED;
}

static const int64_t *start_state(Arena *arena, const Terms *terms, const Witness *witness) {
    int64_t *start = terms_default_state(arena, terms);
    for (size_t i = 0; i < witness->start.count; i++)
        if (witness->start.items[i].cell < terms->cells.count)
            start[witness->start.items[i].cell] = witness->start.items[i].value;
    return start;
}

Run replay_run(Arena *arena, const Query *query, const Witness *witness, size_t keep) {
    Run run = {.outcome = RUN_REJECTED, .start = start_state(arena, query->terms, witness)};
    run.end = run.start;
    Arena *scratch = arena_child(arena);
    Player player;
    if (begin(&player, scratch, query, witness, true)) {
        save(&player, &player.start);
        player.bookmark_gap = keep > STEPS_BETWEEN_BOOKMARKS ? keep : STEPS_BETWEEN_BOOKMARKS;
        CycleWatch watch;
        uint64_t period = find_period(&player, &watch);
        run.outcome = period ? RUN_DIVERGES : outcome_of(&player);
        if (period)
            run.cycle_start = find_cycle_start(&player, &watch, period);
        run.site = flow_node(player.flow, player.at.op->place)->term->site;
        run.length = player.machine->steps;
        run.end = whole_state(arena, &player, run.start);
        record_windows(arena, &player, &run, keep);
    }
    arena_free(scratch);
    return run;
}
