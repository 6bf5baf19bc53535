#include "proof/task.h"

#include "formula/build.h"
#include "hoare/solver.h"

/* With no limit on its effort, a question still leaves time for other attempts. */
static const double SHARE_OF_TIME = 0.5;

void task_find_cuts(Task *task, bool reopen) {
    SketchList sketchs = {0};
    sketch_cuts(task->arena, task->item.body, &sketchs);
    for (size_t i = 0; i < sketchs.count; i++) {
        Sketch *sketch = sketchs.items[i];
        Cut cut = {sketch,
                   stmt_is_loop(&sketch->stmt) && (reopen || !sketch->stmt.invariants.count),
                   .conjuncts = {0}};
        if (!cut.open)
            cut.conjuncts = sketch->written;
        map_put(task->arena, &task->cut_of_sketch, (uintptr_t)sketch, task->cuts.count);
        vec_push(task->arena, &task->cuts, cut);
    }
    task_commit(task);
}

void task_commit(Task *task) {
    for (size_t i = 0; i < task->cuts.count; i++) {
        const Cut *cut = &task->cuts.items[i];
        if (!cut->open)
            continue;
        AstList invariants = {0};
        vec_push(task->arena, &invariants,
                 formula_join(task->arena, AST_AND, cut->conjuncts.items, cut->conjuncts.count));
        cut->sketch->stmt.invariants = invariants;
    }
}

size_t task_longest(const Task *task) {
    size_t longest = 0;
    for (size_t i = 0; i < task->cuts.count; i++) {
        const Cut *cut = &task->cuts.items[i];
        const Ast *measure = cut->sketch->stmt.decreases;
        size_t length = measure ? formula_length(task->arena, measure) : 0;
        for (size_t k = 0; k < cut->conjuncts.count; k++)
            length += formula_length(task->arena, cut->conjuncts.items[k]) + 1;
        longest = length > longest ? length : longest;
    }
    return longest;
}

void task_lower(Task *task) {
    task->triple = triple_lower(task->arena, &task->item, task->layout, false);
    task->stretches = stretches_of(task->arena, task->triple);
    task->lowered = task->answers = (Map){0};
}

Cut *task_cut_at(const Task *task, Site site) {
    const SiteInfo *info = lower_site(task->triple->lowering, site);
    const uint64_t *index = role_is_annotation(info->role)
                                ? map_find(&task->cut_of_sketch, (uintptr_t)info->stmt)
                                : NULL;
    return index ? &task->cuts.items[*index] : NULL;
}

Expr task_test(Task *task, const Ast *assertion, Site site) {
    const Binding *bound = lower_site(task->triple->lowering, site)->bound;
    if (bound)
        return lower_assertion(task->triple->lowering, assertion, bound, OLD_IS_KEPT);
    const uint64_t *known = map_find(&task->lowered, (uintptr_t)assertion);
    if (known)
        return (Expr)*known;
    Expr test = lower_assertion(task->triple->lowering, assertion, NULL, OLD_IS_KEPT);
    map_put(task->arena, &task->lowered, (uintptr_t)assertion, test);
    return test;
}

Expr task_tests(Task *task, AstList conjuncts, Site site) {
    Expr *tests = NEW_ARRAY(task->arena, Expr, conjuncts.count);
    for (size_t i = 0; i < conjuncts.count; i++)
        tests[i] = task_test(task, conjuncts.items[i], site);
    return conjuncts.count ? expr_make(task->triple->terms, EXPR_AND, 0, tests, conjuncts.count)
                           : EXPR_TRUE;
}

const Ast *task_cell_formula(const Task *task, Cell cell) {
    Cell original = task->triple->terms->cells.items[cell].original;
    const Ast *now = formula_cell(task->arena, task->layout, original);
    return cell == original ? now : formula_unary(task->arena, AST_OLD, now);
}

typedef struct Asking {
    Task *task;
    Demand demand;
} Asking;

static Term demanded(Terms *terms, Term check, void *data) {
    const Asking *asking = data;
    Task *task = asking->task;
    const Demand *demand = &asking->demand;
    const TermNode *node = term_node(terms, check);
    SiteRole role = lower_site(task->triple->lowering, node->site)->role;
    if (role_is_fault(role))
        return demand->goals ? check : term_test(terms, node->test, node->site);
    if (role == ROLE_ABORT)
        return demand->goals && task->item.kind == ITEM_TOTAL
                   ? term_check(terms, EXPR_FALSE, node->site)
                   : TERM_ZERO;
    const Cut *cut = task_cut_at(task, node->site);
    if (cut && cut == demand->cut)
        return term_check(terms, task_test(task, demand->conjunct, node->site), node->site);
    if (cut && (cut->open ? demand->open_cuts : demand->goals))
        return term_check(terms, task_tests(task, cut->conjuncts, node->site), node->site);
    return TERM_ONE;
}

Query task_query(Task *task, const Stretch *stretch, Demand demand) {
    const Triple *triple = task->triple;
    Term program =
        term_replace_checks(triple->terms, stretch->term, demanded, &(Asking){task, demand});
    Expr post = demand.goals ? triple->post : EXPR_TRUE;
    if (stretch->from == SITE_NONE)
        return (Query){triple->terms, QUERY_IMAGE, triple->pre,
                       term_then(triple->terms, lower_remember(triple->lowering), program), post};
    Expr pre = task_tests(task, task_cut_at(task, stretch->from)->conjuncts, stretch->from);
    return (Query){triple->terms, QUERY_IMAGE, pre, program, post};
}

Answer task_ask(Task *task, Query query) {
    const TermNode *program = term_node(query.terms, query.program);
    if (query.pre == EXPR_FALSE ||
        (!(program->has & TERM_HAS_CHECK) && (query.post == EXPR_TRUE || program->never_ends)))
        return (Answer){.status = STATUS_HOLDS};
    /* As a product, the whole question has one handle. */
    Term parts[] = {term_test(query.terms, query.pre, SITE_NONE), query.program};
    uint64_t key = (uint64_t)term_product(query.terms, parts, 2) << 32 | query.post;
    const uint64_t *known = map_find(&task->answers, key);
    Answer answer = {.status = known ? (Status)*known : STATUS_UNKNOWN};
    if (!known || (answer.status == STATUS_UNKNOWN && !task->effort)) {
        Solver solver = {.context = task->context};
        Limits limits =
            task->effort ? (Limits){.steps = task->effort} : solver_share(&solver, SHARE_OF_TIME);
        EngineOptions options = task->context->engine;
        options.small_witness = false;
        answer = engine_solve(task->arena, &query, &options, limits);
        budget_check(query.terms->budget);
        if (answer.status != STATUS_FAILS)
            map_put(task->arena, &task->answers, key, answer.status);
    }
    task->doubts += answer.status == STATUS_UNKNOWN;
    return answer;
}

bool task_meets(Task *task, Demand demand) {
    for (size_t i = 0; i < task->stretches.count; i++)
        if (task_ask(task, task_query(task, &task->stretches.items[i], demand)).status ==
            STATUS_FAILS)
            return false;
    return true;
}
