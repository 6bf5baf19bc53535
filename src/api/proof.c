/* kad_proof. */
#include "kad/proof.h"

#include "api/call.h"
#include "report/derivation.h"
#include "report/json.h"
#include "report/verdict.h"

typedef struct Proving {
    const KadSource *source;
    bool algebra;
    Call *call;
    const Item *triple;
} Proving;

static void report_failure(Call *call, const Proof *proof) {
    const Context *context = &call->context;
    call_raise(call, proof->refuted ? KAD_FAILED : KAD_UNKNOWN);
    text_printf(&call->messages, "kad: no proof of '%s': %s\n", proof->triple->name,
                proof->refuted ? "the triple is false" : proof->reason);
    if (proof->refuted)
        verdict_text(&call->messages, context, proof->refuted, context->options->colour_messages);
    if (!call_format_is(call, "json"))
        return;
    json_t *document = json_document(context->arena);
    if (proof->refuted) {
        verdict_json(context, document, proof->refuted);
    } else {
        json_put(context->arena, document, "name", json_text(proof->triple->name));
        json_put(context->arena, document, "reason", json_text(proof->reason));
    }
    json_write(&call->output, document);
}

static void derive(void *data) {
    const Proving *job = data;
    Call *call = job->call;
    const Proof *proof = proof_find(&call->context, job->triple);
    if (call->context.diagnostics->errors)
        return;
    if (!proof->root)
        report_failure(call, proof);
    else if (call_format_is(call, "json"))
        proof_write_json(&call->output, proof);
    else if (call_format_is(call, "outline"))
        derivation_outline(&call->output, proof);
    else if (call_format_is(call, "latex"))
        derivation_latex(&call->output, proof, job->algebra);
    else if (call_format_is(call, "html"))
        derivation_html(&call->output, proof, job->algebra);
    else
        derivation_text(&call->output, proof, call_notation(call), job->algebra);
}

static void prove(Call *call, const void *arguments) {
    Proving job = *(const Proving *)arguments;
    if (job.algebra && (call_format_is(call, "json") || call_format_is(call, "outline"))) {
        call_error(call, "--algebra goes with the formats text, latex and html, not with %s",
                   call->format);
        return;
    }
    job.call = call;
    job.triple = call_load_triple(call, job.source);
    if (!job.triple)
        return;
    call_working_on(call, job.triple->name);
    call_within_limits(call, derive, &job);
    call_working_on(call, NULL);
}

KadResult *kad_proof(const KadOptions *options, const KadSource *source, bool algebra) {
    return call_run(options, "text outline latex html json", prove,
                    &(Proving){source, algebra, NULL, NULL});
}
