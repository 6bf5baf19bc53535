#include "law/abstract.h"

#include "law/algebra/models.h"
#include "law/attempt.h"
#include "law/prove/prove.h"
#include "law/search/assign.h"
#include "law/search/search.h"

enum { SIDE_STEPS = 200 * STEPS_PER_MILLISECOND };

typedef struct Inquiry {
    Finding *finding;
    Claim *claim;
    Problem problem;
    bool exact; /* what holds of relations holds of the law's models */
} Inquiry;

static void accept_proof(Finding *finding, const char *method) {
    finding->verdict = KAD_VERDICT_PROVED;
    finding->method = method;
}

static void decide_in_relations(Arena *scratch, void *data) {
    const Inquiry *inquiry = data;
    Decision decision = decide(scratch, inquiry->claim, &inquiry->problem, PROCEDURE_BEST);
    const char *method = decision.procedure == PROCEDURE_TABLEAU ? "tableau" : "derivatives";
    if (decision.model)
        search_present(inquiry->finding, inquiry->claim, decision.model, method);
    else if (inquiry->exact)
        accept_proof(inquiry->finding, method);
}

void abstract_solve_in_class(Finding *finding, Claim *claim) {
    Arena *arena = claim->arena;
    LawModels models = claim->law->models;
    Theory theory = models == MODELS_REL   ? THEORY_REL
                    : models == MODELS_KAD ? THEORY_KAD
                                           : THEORY_KAP;
    Inquiry inquiry = {.finding = finding, .claim = claim};
    if (decide_pose(arena, claim, &inquiry.problem)) {
        inquiry.exact = prove_agrees_with_relations(arena, claim, &inquiry.problem, theory);
        if (!law_attempt(arena, inquiry.exact ? STEPS_UNLIMITED : SIDE_STEPS, decide_in_relations,
                         &inquiry))
            text_truncate(&finding->evidence, 0);
    }
    if (finding->verdict != KAD_VERDICT_UNKNOWN)
        return;
    if (prove(arena, claim, theory))
        accept_proof(finding, "reduction");
    else
        search_class(finding, claim);
}

/* Where the tests are 0 and 1 and a product of other elements is never 0, the map that sends those
 * to 1 keeps all operations. A conclusion about tests or about 0 then fails only if it does in A2.
 */
static void prove_in_booleans(Arena *scratch, void *data) {
    const Inquiry *inquiry = data;
    Claim *claim = inquiry->claim;
    NodeList zeros = {0};
    if (law_formula_arity(&claim->law->conclusion) > 1 &&
        !claim_as_zeros(scratch, claim, claim->conclusion, &zeros))
        return;
    Interpretation meaning =
        interpretation_new(scratch, models_of_paper(scratch, MODELS_A2), claim->atoms);
    if (!assign_exhaustively(scratch, &meaning, claim))
        accept_proof(inquiry->finding, "reduction");
}

static Theory theory_of(const Algebra *algebra) {
    return !algebra->local ? THEORY_KAP : algebra->all_tests ? THEORY_ALL_TESTS : THEORY_KAD;
}

void abstract_solve_in_algebra(Finding *finding, Claim *claim, Algebra *algebra) {
    if (!algebra->exhaustive && !claim->atoms->converse) {
        if (algebra->integral)
            law_attempt(claim->arena, SIDE_STEPS, prove_in_booleans,
                        &(Inquiry){.finding = finding, .claim = claim});
        if (finding->verdict == KAD_VERDICT_UNKNOWN &&
            prove(claim->arena, claim, theory_of(algebra)))
            accept_proof(finding, "reduction");
    }
    if (finding->verdict == KAD_VERDICT_UNKNOWN)
        search_algebra(finding, claim, algebra);
}
