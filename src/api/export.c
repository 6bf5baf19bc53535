/* kad_export. */
#include "kad/export.h"

#include "api/call.h"
#include "export/aiger.h"
#include "export/smt.h"
#include "hoare/obligation.h"

typedef struct Claim {
    const char *name;
    Span span;
    Query query;
    bool implied; /* by the other obligations */
} Claim;

typedef struct Export {
    const KadSource *source;
    KadExport request;
    Call *call;
    const Triple *triple;
    bool unbounded;
    VEC(Claim) claims;
    const Claim *at; /* the one being written */
} Export;

static bool has_star(const Query *query) {
    return term_node(query->terms, query->program)->has & TERM_HAS_STAR;
}

static bool measures_show_termination(const Triple *triple, StretchList stretches) {
    for (size_t i = 0; i < stretches.count; i++) {
        Query query = stretch_avoids_abort(triple, &stretches.items[i]);
        if (term_node(query.terms, query.program)->has & TERM_HAS_CHECK)
            return false;
    }
    return triple_has_measures(triple);
}

static void add_claim(Export *job, const char *kind, Span span, Query query) {
    const Context *context = &job->call->context;
    const char *name = arena_printf(context->arena, "%zu: %s, line %u", job->claims.count + 1, kind,
                                    source_line(context->module->source, span.begin));
    vec_push(context->arena, &job->claims, (Claim){name, span, query, false});
}

static void list_claims(Export *job) {
    const Triple *triple = job->triple;
    Span name = triple->item->name_span;
    if (job->request.truth) {
        add_claim(job, "partial correctness", name, triple_truth(triple));
        if (triple->item->kind == ITEM_TOTAL)
            add_claim(job, "termination", name, triple_termination(triple));
        return;
    }
    Obligations obligations = obligations_of(job->call->context.arena, triple);
    for (size_t i = 0; i < obligations.all.count; i++) {
        const Obligation *obligation = &obligations.all.items[i];
        add_claim(job, obligation_kind_name(obligation->kind), obligation->span, obligation->query);
        vec_last(&job->claims).implied = obligation->kind == OBLIGATION_TERMINATION &&
                                         !job->request.obligation &&
                                         measures_show_termination(triple, obligations.stretches);
    }
}

static void cannot_export(const Export *job, const char *why) {
    const Context *context = &job->call->context;
    diagnostic_warning(context->diagnostics, context->module->source, job->at->span, "not-exported",
                       "%s", why);
    call_raise(job->call, KAD_UNKNOWN);
}

static void write_script(const Export *job, Arena *scratch) {
    Text *out = &job->call->output;
    Query query = job->at->query;
    if (job->at->implied) {
        text_printf(out, "; %s: holds if the others do\n", job->at->name);
        return;
    }
    if (query.kind == QUERY_NOETHERIAN && job->unbounded && has_star(&query)) {
        text_printf(out, "; %s: left out\n", job->at->name);
        cannot_export(job, "Horn clauses cannot say that a loop over all integers ends; "
                           "--int-bits exports the runs inside a window");
        return;
    }
    text_printf(out, "; %s: holds if %s\n", job->at->name, has_star(&query) ? "sat" : "unsat");
    if (has_star(&query))
        smt_write_clauses(scratch, out, job->triple->lowering, &query);
    else
        smt_write_formula(scratch, out, job->triple->lowering, &query);
    if (job->at != &vec_last(&job->claims))
        text_add(out, "(reset)\n\n");
}

static void write_scripts(Export *job) {
    for (job->at = job->claims.items; job->at <= &vec_last(&job->claims); job->at++) {
        Arena *scratch = arena_child(job->call->context.arena);
        write_script(job, scratch);
        arena_free(scratch);
    }
}

static void write_circuit(void *data) {
    Export *job = data;
    AigerCircuit *circuit = aiger_new(job->call->context.arena);
    for (job->at = job->claims.items; job->at <= &vec_last(&job->claims); job->at++)
        if (!job->at->implied)
            aiger_add(circuit, &job->at->query, job->at->name);
    aiger_write(&job->call->output, circuit, call_format_is(job->call, "aiger"));
}

static void write_claims(Export *job) {
    if (call_format_is(job->call, "smt2")) {
        write_scripts(job);
        return;
    }
    Budget *budget = arena_budget(job->call->context.arena);
    Stop stop = budget_try(budget, (Limits){0}, write_circuit, job);
    if (stop == STOP_EFFORT)
        cannot_export(job, "this has a recursion or a number that is too large for a circuit; "
                           "narrow the ranges, or use --format smt2");
    else if (stop != STOP_NONE)
        budget_stop(budget, stop);
}

static void export_triple(void *data) {
    Export *job = data;
    Call *call = job->call;
    const Item *item = call_load_triple(call, job->source);
    job->triple = item ? triple_new(&call->context, item) : NULL;
    if (!job->triple)
        return;
    job->unbounded = job->triple->layout->has_int && call_format_is(call, "smt2") &&
                     !call->context.options->int_bits;
    if (job->unbounded)
        job->triple = triple_lower(call->context.arena, item, job->triple->layout, true);
    list_claims(job);
    if (job->request.obligation > job->claims.count) {
        call_error(call, "there is no obligation %zu; '%s' has %zu", job->request.obligation,
                   item->name, job->claims.count);
        return;
    }
    if (job->request.obligation) {
        job->claims.items += job->request.obligation - 1;
        job->claims.count = 1;
    }
    write_claims(job);
}

static void export(Call *call, const void *arguments) {
    Export job = *(const Export *)arguments;
    job.call = call;
    call_within_limits(call, export_triple, &job);
}

KadResult *kad_export(const KadOptions *options, const KadSource *source,
                      const KadExport *request) {
    Export job = {.source = source, .request = request ? *request : (KadExport){0}};
    return call_run(options, "smt2 aiger aag", export, &job);
}
