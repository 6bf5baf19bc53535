/* Conjuncts from the exact sets of states at a cut point: those that runs reach, and those from
 * which the rest of the proof cannot be completed. */
#include "base/worker.h"
#include "formula/search.h"
#include "formula/text.h"
#include "hoare/repair/draft.h"

enum { MOST_FACTS = 24, LONGEST_EXACT = 120 };

typedef struct Survey {
    Draft *draft;
    bool everywhere;
    Text *reply;
    Search search;
    Set *reached; /* by point */
} Survey;

static Term keep_annotation(Terms *terms, Term check, void *data) {
    const TermNode *node = term_node(terms, check);
    SiteRole role = lower_site(data, node->site)->role;
    return role_is_annotation(role) ? check
           : role_is_fault(role)    ? term_test(terms, node->test, SITE_NONE)
                                    : TERM_ONE;
}

static void find_reached(Survey *survey, Term program) {
    Draft *draft = survey->draft;
    Space *space = survey->search.space;
    VEC(Site) sites = {0};
    for (size_t i = 0; i < draft->points.count; i++)
        for (size_t k = 0; k < draft->points.items[i].sites.count; k++)
            vec_push(draft->arena, &sites, draft->points.items[i].sites.items[k]);
    Set *arrived = NEW_ARRAY(draft->arena, Set, sites.count);
    set_arriving(space, set_where(space, set_all(space), draft->triple->pre), program, sites.items,
                 sites.count, arrived);
    survey->reached = NEW_ARRAY(draft->arena, Set, draft->points.count);
    for (size_t i = 0; i < sites.count; i++) {
        Set *reached = &survey->reached[draft_point(draft, sites.items[i]) - draft->points.items];
        *reached = set_or(space, *reached, arrived[i]);
    }
}

/* Leaves on only the author's conjuncts that hold wherever runs reach them. */
static void find_given(Survey *survey) {
    Draft *draft = survey->draft;
    for (size_t i = 0; i < draft->points.count; i++) {
        Point *point = &draft->points.items[i];
        for (size_t k = 0; k < point->conjuncts.count; k++) {
            Conjunct *conjunct = &point->conjuncts.items[k];
            conjunct->on = conjunct->author &&
                           set_where(survey->search.space, survey->reached[i],
                                     draft_test(draft, point->sites.items[0], conjunct->ast)) ==
                               survey->reached[i];
        }
    }
}

/* The rest of the runs of `term` after they have passed a mark; false if it has no such mark. */
static bool find_rest(Terms *terms, Term term, Site site, Term *rest) {
    const TermNode *node = term_node(terms, term);
    budget_spend(terms->budget, 1);
    *rest = TERM_ONE;
    if (!node->parts || !(node->has & TERM_HAS_MARK))
        return node->op == TERM_CHECK && node->site == site;
    for (size_t i = 0; i < node->count; i++) {
        if (!find_rest(terms, node->parts[i], site, rest))
            continue;
        if (node->op == TERM_PRODUCT)
            *rest = term_then(terms, *rest,
                              term_product(terms, node->parts + i + 1, node->count - i - 1));
        else if (node->op == TERM_STAR || node->op == TERM_GUARDED_STAR)
            *rest = term_then(terms, *rest, term);
        return true;
    }
    return false;
}

static Set doomed_at(const Survey *survey, Site site) {
    Draft *draft = survey->draft;
    const Triple *triple = draft->triple;
    Term rest;
    find_rest(triple->terms, triple->body, site, &rest);
    Term checked = term_then(triple->terms, draft_checked(draft, rest),
                             term_check(triple->terms, triple->post, SITE_NONE));
    return set_faulting(survey->search.space, checked);
}

static void send(const Survey *survey, size_t point, const Ast *candidate) {
    Text entry = {.arena = survey->reply->arena};
    pack_unsigned(&entry, point);
    formula_pack(&entry, candidate);
    text_append(survey->reply, entry.bytes, entry.length);
}

/* Each round is dearer than the last, and what has been sent counts if time runs out. */
static void survey_point(const Survey *survey, size_t number, int round) {
    const Point *point = &survey->draft->points.items[number];
    Space *space = survey->search.space;
    Site site = point->sites.items[0];
    Set reached = survey->reached[number];
    Set given = set_where(space, set_all(space), draft_conjunction(survey->draft, site));
    if (round == 0) {
        AstList facts = formula_facts(&survey->search, reached, given, MOST_FACTS);
        for (size_t i = 0; i < facts.count; i++)
            send(survey, number, facts.items[i]);
        return;
    }
    Set unreached = set_minus(space, given, reached);
    Set outside = round == 3 ? unreached : set_and(space, unreached, doomed_at(survey, site));
    Set inside = round == 2 ? set_minus(space, given, outside) : reached;
    if (outside != SET_EMPTY)
        send(survey, number, formula_separate(&survey->search, inside, outside));
}

static void survey_all(void *data) {
    Survey *survey = data;
    Draft *draft = survey->draft;
    const Triple *triple = draft->triple;
    Term body = term_replace_checks(triple->terms, triple->body, keep_annotation, triple->lowering);
    Term program = term_then(triple->terms, lower_remember(triple->lowering), body);
    Term typical = term_then(triple->terms, draft_checked(draft, program),
                             term_check(triple->terms, triple->post, SITE_NONE));
    survey->search = (Search){
        draft->arena,
        space_open(draft->arena, triple->terms, typical),
        triple->lowering,
        vocabulary_new(draft->arena, draft->context.module, triple->layout, triple->item),
        .effort = EFFORT_GLANCE,
        .longest = LONGEST_EXACT,
    };
    find_reached(survey, program);
    find_given(survey);
    for (int round = 0; round < 4; round++)
        for (size_t i = 0; i < draft->points.count; i++)
            if (survey->everywhere || draft->points.items[i].suspect)
                survey_point(survey, i, round);
}

static void run_survey(void *data, Text *reply) {
    Survey *survey = data;
    survey->reply = reply;
    budget_try(arena_budget(reply->arena), (Limits){0}, survey_all, survey);
}

void offer_from_runs(Draft *draft, bool everywhere, Limits limits) {
    Text reply;
    draft_switch_on(draft, false);
    if (worker_call(draft->arena, limits, run_survey, &(Survey){draft, .everywhere = everywhere},
                    &reply) != STOP_NONE)
        return;
    for (Unpacker from = unpacker_of(&reply); from.left && !from.damaged;) {
        uint64_t number = unpack_unsigned(&from);
        const Ast *candidate = formula_unpack(draft->arena, draft->context.module, NULL, &from);
        if (from.damaged || number >= draft->points.count)
            return;
        AstList conjuncts = {0};
        formula_conjuncts(draft->arena, candidate, &conjuncts);
        for (size_t i = 0; i < conjuncts.count; i++)
            draft_offer(draft, &draft->points.items[number], conjuncts.items[i]);
    }
}
