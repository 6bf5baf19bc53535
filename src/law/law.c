#include "law/law.h"

#include "law/abstract.h"
#include "law/algebra/models.h"
#include "law/concrete/concrete.h"

#include <string.h>

enum { LONGEST_TEXT = 400 };

typedef struct LawJob {
    const Context *context;
    Claim *claim;
    Algebra *algebra;   /* if the law is about one */
    Concrete *concrete; /* if it is concrete */
    Text identity;      /* for the key */
} LawJob;

static LawJob job_new(const Context *context, const Item *law) {
    LawJob job = {context, claim_new(context->arena, law), .identity = {.arena = context->arena}};
    if (context->store)
        claim_pack(&job.identity, job.claim);
    return job;
}

static const LawRefutation *read_evidence(const LawJob *job, const Text *evidence, bool stored) {
    if (job->concrete)
        return concrete_read(job->concrete, evidence, stored);
    return refutation_read(job->context->arena, evidence, job->claim->law, job->claim->atoms,
                           job->algebra);
}

static LawResult recall(const LawJob *job, const Key *key) {
    Record record;
    LawResult result = {.cached = true};
    if (!store_lookup(job->context->store, job->context->arena, key, &record))
        return result;
    result.method = record.engine;
    if (strcmp(record.result, "holds") == 0) {
        result.verdict = KAD_VERDICT_PROVED;
        return result;
    }
    result.refutation = read_evidence(job, &record.evidence, true);
    result.verdict = result.refutation ? KAD_VERDICT_REFUTED : KAD_VERDICT_UNKNOWN;
    return result;
}

static void keep(const LawJob *job, const Key *key, const Finding *finding, double seconds) {
    const Context *context = job->context;
    Span span = job->claim->law->span;
    const char *text = context->module->source->text + span.begin;
    size_t length = span.end - span.begin;
    if (length > LONGEST_TEXT)
        for (length = LONGEST_TEXT;
             length && (text[length] & 0xC0) == 0x80;) /* within a character */
            length--;
    Record record = {"law",
                     arena_string(context->arena, text, length),
                     finding->verdict == KAD_VERDICT_PROVED ? "holds" : "fails",
                     finding->method,
                     seconds,
                     finding->evidence};
    store_keep(context->store, key, &record);
}

static LawResult solve(const LawJob *job, const Key *key) {
    Arena *arena = job->context->arena;
    double began = budget_now();
    Finding finding = {.evidence = {.arena = arena}};
    if (job->concrete)
        concrete_solve(job->concrete, &finding);
    else if (job->algebra)
        abstract_solve_in_algebra(&finding, job->claim, job->algebra);
    else
        abstract_solve_in_class(&finding, job->claim);
    LawResult result = {finding.verdict, .method = finding.method, .reason = finding.reason};
    if (finding.verdict == KAD_VERDICT_REFUTED) {
        result.refutation = read_evidence(job, &finding.evidence, false);
        if (!result.refutation)
            budget_stop(arena_budget(arena), STOP_INTERNAL);
    }
    if (finding.verdict != KAD_VERDICT_UNKNOWN && job->context->store)
        keep(job, key, &finding, budget_now() - began);
    return result;
}

static LawResult finish(const LawJob *job) {
    const Context *context = job->context;
    if (!context->store)
        return solve(job, NULL);
    Key key = key_of_bytes("law", job->identity.bytes, job->identity.length);
    LawResult stored = recall(job, &key);
    if (stored.verdict != KAD_VERDICT_UNKNOWN && !context->options->recheck)
        return stored;
    LawResult result = solve(job, &key);
    if (stored.verdict != KAD_VERDICT_UNKNOWN && result.verdict != KAD_VERDICT_UNKNOWN &&
        stored.verdict != result.verdict)
        diagnostic_warning(context->diagnostics, context->module->source,
                           job->claim->law->name_span, "store-differs",
                           "the store said that this law is %s, but it is %s",
                           kad_verdict_name(stored.verdict), kad_verdict_name(result.verdict));
    return result;
}

LawResult law_decide_in(const Context *context, const Item *law, Algebra *algebra,
                        const char *definition) {
    LawJob job = job_new(context, law);
    job.algebra = algebra;
    pack_string(&job.identity, definition);
    return finish(&job);
}

LawResult law_decide(const Context *context, const Item *law) {
    if (!law->concrete && law->models >= MODELS_A2) {
        Algebra *algebra = models_of_paper(context->arena, law->models);
        return law_decide_in(context, law, algebra, algebra->name);
    }
    LawJob job = job_new(context, law);
    if (!law->concrete)
        return finish(&job);
    job.concrete = concrete_new(context, law, job.claim->atoms);
    if (!job.concrete)
        return (LawResult){KAD_VERDICT_UNKNOWN, .reason = "it has an error"};
    if (context->store)
        concrete_pack(&job.identity, job.concrete);
    LawResult result = finish(&job);
    bool solved = concrete_warn_of_faults(job.concrete);
    result.cached &= !solved;
    return result;
}
