#include "api/call.h"

#include "api/result.h"
#include "report/diagnostics.h"
#include "report/json.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_MEMORY_MB = 4096, LARGEST_MEMORY_MB = 1 << 30 };
static const double DEFAULT_TIMEOUT = 60;
static const double PROGRESS_AFTER_SECONDS = 1, PROGRESS_PERIOD = 0.25;

enum { MOST_STAT_LINES = 64 };

typedef struct StatLine {
    char what[48];
    size_t times, decided;
    double seconds;
} StatLine;

/* Observers may be called anywhere, so this needs no allocation. */
typedef struct CallStats {
    StatLine lines[MOST_STAT_LINES];
    size_t count;
    double began;
    const char *working_on;
    double working_since, shown_at;
    char racing[160];
    bool progress_shown;
} CallStats;

typedef struct Running {
    Call call;
    Budget budget;
    Diagnostics diagnostics;
    CallStats stats;
    const char *formats;
    Operation *operation;
    const void *arguments;
} Running;

KadOptions kad_default_options(void) {
    return (KadOptions){.timeout = DEFAULT_TIMEOUT, .memory_mb = DEFAULT_MEMORY_MB};
}

const char *kad_engine_name(size_t index) {
    return engine_name(index);
}

bool call_format_is(const Call *call, const char *format) {
    return strcmp(call->format, format) == 0;
}

Notation call_notation(const Call *call) {
    return call_format_is(call, "latex") ? NOTATION_LATEX : context_notation(&call->context);
}

void call_raise(Call *call, KadStatus status) {
    static const int rank[] = {
        [KAD_OK] = 0, [KAD_UNKNOWN] = 1, [KAD_FAILED] = 2, [KAD_BAD_INPUT] = 3};
    if (rank[status] > rank[call->status])
        call->status = status;
}

void call_error(Call *call, const char *format, ...) {
    Text message = {.arena = call->context.diagnostics->arena};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&message, format, arguments);
    va_end(arguments);
    diagnostic_error(call->context.diagnostics, NULL, (Span){0}, "%s", text_string(&message));
}

void call_within_limits(Call *call, Work *work, void *data) {
    Budget *budget = arena_budget(call->context.arena);
    Stop stop = budget_try(budget, context_limits(&call->context), work, data);
    if (stop != STOP_NONE)
        budget_stop(budget, stop);
}

void call_report(Call *call, const Diagnostics *diagnostics) {
    for (size_t i = 0; i < diagnostics->all.count; i++)
        report_diagnostic(&call->messages, &diagnostics->all.items[i],
                          call->context.options->colour_messages);
    if (diagnostics->errors)
        call_raise(call, KAD_BAD_INPUT);
}

static void clear_progress(Call *call) {
    if (call->stats->progress_shown)
        call->context.options->progress(call->context.options->data, NULL);
    call->stats->progress_shown = false;
}

void call_flush(Call *call) {
    const KadOptions *options = call->context.options;
    if (!options->stream || arena_budget(call->context.arena)->starved)
        return;
    clear_progress(call);
    options->stream(options->data, text_string(&call->output), text_string(&call->messages));
    text_truncate(&call->output, 0);
    text_truncate(&call->messages, 0);
}

void call_add_item(Call *call, const char *name, KadVerdict verdict) {
    if (!result_add_item(call->result, name, verdict))
        budget_stop(arena_budget(call->context.arena), STOP_MEMORY);
}

static StatLine *stat_line(CallStats *stats, const char *what) {
    size_t i = 0;
    while (i < stats->count &&
           strncmp(stats->lines[i].what, what, sizeof stats->lines->what - 1) != 0)
        i++;
    if (i == MOST_STAT_LINES)
        return &stats->lines[i - 1];
    if (i == stats->count)
        snprintf(stats->lines[stats->count++].what, sizeof stats->lines->what, "%s", what);
    return &stats->lines[i];
}

static void note_attempt(void *data, const char *strategy, Status status, double seconds) {
    StatLine *line = stat_line(((Call *)data)->stats, strategy);
    line->times++;
    line->decided += status != STATUS_UNKNOWN;
    line->seconds += seconds;
}

void call_note_time(Call *call, const char *what, double seconds) {
    if (call->context.options->stats)
        note_attempt(call, what, STATUS_UNKNOWN, seconds);
}

static void report_stats(Call *call) {
    const CallStats *stats = call->stats;
    text_printf(&call->messages, "%-28s %8s %8s %10s\n", "where the time went", "times", "decided",
                "seconds");
    for (const StatLine *line = stats->lines; line < stats->lines + stats->count; line++)
        text_printf(&call->messages, "%-28s %8zu %8zu %10.4f\n", line->what, line->times,
                    line->decided, line->seconds);
    text_printf(&call->messages, "%-46s %10.4f\n", "in all", budget_now() - stats->began);
}

static void note_race(void *data, const char *strategies) {
    CallStats *stats = ((Call *)data)->stats;
    snprintf(stats->racing, sizeof stats->racing, "%s%s", *strategies ? ", " : "", strategies);
}

static void show_progress(void *data) {
    Call *call = data;
    double now = budget_now(), seconds = now - call->stats->working_since;
    if (seconds < PROGRESS_AFTER_SECONDS || now < call->stats->shown_at + PROGRESS_PERIOD)
        return;
    char line[256];
    snprintf(line, sizeof line, "%.60s: %.0f s%s",
             call->stats->working_on ? call->stats->working_on : "working", seconds,
             call->stats->racing);
    call->stats->shown_at = now;
    call->stats->progress_shown = true;
    call->context.options->progress(call->context.options->data, line);
}

void call_working_on(Call *call, const char *what) {
    clear_progress(call);
    call->stats->working_on = what;
    call->stats->working_since = budget_now();
}

static bool lists(const char *words, const char *word) {
    size_t length = strlen(word);
    for (const char *at = words; length && (at = strstr(at, word)); at++)
        if ((at == words || at[-1] == ' ') && (at[length] == ' ' || !at[length]))
            return !strchr(word, ' ');
    return false;
}

static void check_engine(Call *call, const char *engine) {
    Text known = {.arena = call->context.arena};
    for (size_t i = 0; engine_name(i); i++)
        text_printf(&known, "%s%s", i ? " " : "", engine_name(i));
    if (!lists(text_string(&known), engine))
        call_error(call, "there is no engine '%s'; the choices are: %s", engine,
                   text_string(&known));
}

static void check_options(Call *call, const char *formats) {
    const KadOptions *options = call->context.options;
    if (options->format && lists(formats, options->format))
        call->format = options->format;
    else if (options->format)
        call_error(call, "there is no format '%s' here; the choices are: %s", options->format,
                   formats);
    if (options->int_bits && (options->int_bits < 2 || options->int_bits > 64))
        call_error(call, "the window of `int` takes 2 to 64 bits, not %d", options->int_bits);
    if (!(options->timeout > 0) || !options->memory_mb || options->memory_mb > LARGEST_MEMORY_MB ||
        options->jobs < 0)
        call_error(call, "the limits on time, memory and cores must be positive");
    if ((options->shard || options->shards) &&
        (options->shard < 1 || options->shard > options->shards))
        call_error(call, "there is no shard %d of %d; they count from 1", options->shard,
                   options->shards);
    if (options->smt && strcmp(options->smt, "z3") != 0)
        call_error(call, "kad knows no solver '%s'; the one choice is z3", options->smt);
    if (options->engine)
        check_engine(call, options->engine);
}

static int available_cores(void) {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

static void start(void *data) {
    Running *running = data;
    Call *call = &running->call;
    const KadOptions *options = call->context.options;
    Arena *arena = arena_new(&running->budget);
    call->context.arena = call->output.arena = call->messages.arena = arena;
    running->diagnostics.arena = arena;
    call->format = arena_string(arena, running->formats, strcspn(running->formats, " "));
    check_options(call, running->formats);
    call->context.engine =
        (EngineOptions){.engine = options->engine,
                        .jobs = options->jobs ? options->jobs : available_cores(),
                        .small_witness = true,
                        .attempted = options->stats ? note_attempt : NULL,
                        .progress = options->progress ? note_race : NULL,
                        .data = call};
    if (running->diagnostics.errors)
        return;
    if (!options->no_cache)
        call->context.store = store_open(arena, options->cache);
    running->operation(call, running->arguments);
}

static void finish(Running *running, Stop stop) {
    Call *call = &running->call;
    running->budget.pulse = NULL;
    clear_progress(call);
    call_report(call, &running->diagnostics);
    if (stop != STOP_NONE) {
        text_truncate(&call->output, 0);
        text_printf(&call->messages, "kad: no answer: %s\n", stop_reason(stop));
        call_raise(call, KAD_UNKNOWN);
    }
    if (call_format_is(call, "json") && !call->output.length && call->status != KAD_OK) {
        Arena *arena = call->context.arena;
        json_t *document = json_document(arena);
        json_put_diagnostics(arena, document, "errors", &running->diagnostics, true);
        if (stop != STOP_NONE)
            json_put(arena, document, "reason", json_text(stop_reason(stop)));
        json_write(&call->output, document);
    }
    store_flush(call->context.store);
    if (store_warning(call->context.store))
        text_printf(&call->messages, "kad: warning: %s\n", store_warning(call->context.store));
    if (call->context.options->stats)
        report_stats(call);
}

static void run(void *data) {
    Running *running = data;
    Stop stop = budget_try(&running->budget, (Limits){0}, start, running);
    if (running->budget.starved)
        return;
    running->budget.interrupt = NULL; /* what has been finished is still reported */
    finish(running, stop);
}

KadResult *call_run(const KadOptions *options, const char *formats, Operation *operation,
                    const void *arguments) {
    KadOptions defaults = kad_default_options();
    Running running = {.budget = budget_unlimited(),
                       .formats = formats,
                       .operation = operation,
                       .arguments = arguments};
    Call *call = &running.call;
    call->result = calloc(1, sizeof *call->result);
    if (!call->result)
        return NULL;
    call->context.options = options = options ? options : &defaults;
    call->context.diagnostics = &running.diagnostics;
    call->stats = &running.stats;
    running.stats.began = running.stats.working_since = budget_now();
    running.budget.interrupt = options->interrupt;
    running.budget.pulse = options->progress ? show_progress : NULL;
    running.budget.pulse_data = call;
    running.budget.may_allocate = options->may_allocate;
    running.budget.may_allocate_data = options->data;
    Stop stop = budget_try_deep(&running.budget, (Limits){0}, run, &running);
    call->result->status = call->status;
    bool whole = stop == STOP_NONE && !running.budget.starved &&
                 result_set_texts(call->result, &call->output, &call->messages);
    arena_free(call->context.arena);
    if (whole && !running.budget.starved)
        return call->result;
    kad_result_free(call->result);
    return NULL;
}
