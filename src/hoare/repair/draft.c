#include "hoare/repair/draft.h"

Point *draft_point(const Draft *draft, Site site) {
    const Stmt *stmt = lower_site(draft->triple->lowering, site)->stmt;
    return &draft->points.items[*map_find(&draft->point_of_stmt, (uintptr_t)stmt)];
}

static void add_conjunct(Draft *draft, Point *point, const Ast *ast, const Ast *author) {
    uint32_t shape = formula_shape(&draft->shapes, ast);
    if (!author && map_find(&point->shapes, shape))
        return;
    map_put(draft->arena, &point->shapes, shape, 0);
    Conjunct conjunct = {ast, author, formula_length(draft->arena, ast), true, true};
    vec_push(draft->arena, &point->conjuncts, conjunct);
    Conjunct *slot = &vec_last(&point->conjuncts);
    for (; !author && slot > point->conjuncts.items && !slot[-1].author &&
           slot[-1].length > conjunct.length;
         slot--)
        *slot = slot[-1];
    *slot = conjunct;
}

void draft_offer(Draft *draft, Point *point, const Ast *candidate) {
    if (candidate && candidate->kind != AST_BOOLEAN)
        add_conjunct(draft, point, candidate, NULL);
}

static Point *point_of(Draft *draft, const Stmt *stmt) {
    const uint64_t *number = map_find(&draft->point_of_stmt, (uintptr_t)stmt);
    if (number)
        return &draft->points.items[*number];
    map_put(draft->arena, &draft->point_of_stmt, (uintptr_t)stmt, draft->points.count);
    vec_push(draft->arena, &draft->points, (Point){.stmt = stmt});
    return &vec_last(&draft->points);
}

static void suspect(Draft *draft, const Stmt *stmt) {
    Point *point = point_of(draft, stmt);
    point->suspect = true;
    if (stmt->kind == STMT_ASSERTION || stmt->invariants.count)
        return;
    point->is_new = true;
    vec_push(draft->arena, &((Stmt *)stmt)->invariants, formula_truth(draft->arena, true));
}

static void find_suspects(Draft *draft, const ItemResult *result) {
    const Lowering *lowering = result->triple->lowering;
    for (size_t i = 0; i < result->bare_loops.count; i++)
        suspect(draft, result->bare_loops.items[i]);
    for (size_t i = 0; i < result->obligations.all.count; i++) {
        const Obligation *obligation = &result->obligations.all.items[i];
        if (result->results[i].answer.status != STATUS_FAILS)
            continue;
        if (obligation->loop)
            suspect(draft, obligation->loop->stmt);
        if (obligation->to)
            suspect(draft, lower_site(lowering, obligation->to)->stmt);
        if (obligation->stretch && obligation->stretch->from)
            suspect(draft, lower_site(lowering, obligation->stretch->from)->stmt);
    }
}

static void add_site(Draft *draft, Site site) {
    Point *point = point_of(draft, lower_site(draft->triple->lowering, site)->stmt);
    vec_push(draft->arena, &point->sites, site);
    AstList assertions = cut_assertions(draft->triple, site);
    for (size_t i = 0; point->sites.count == 1 && i < assertions.count; i++) {
        AstList conjuncts = {0};
        formula_conjuncts(draft->arena, assertions.items[i], &conjuncts);
        for (size_t k = 0; k < conjuncts.count; k++)
            add_conjunct(draft, point, conjuncts.items[k], assertions.items[i]);
    }
}

static Measure *measure_of(const Draft *draft, const Stmt *loop) {
    for (size_t i = 0; i < draft->measures.count; i++)
        if (draft->measures.items[i].loop == loop)
            return &draft->measures.items[i];
    return NULL;
}

Draft *draft_new(const Context *context, const ItemResult *result) {
    Arena *arena = context->arena;
    Draft *draft = NEW(arena, Draft);
    *draft = (Draft){.context = *context, .arena = arena, .shapes.arena = arena};
    find_suspects(draft, result);
    draft->triple = triple_lower(arena, result->item, result->triple->layout, false);
    draft->stretches = stretches_of(arena, draft->triple);
    draft->evaluator = evaluator_new(arena, draft->triple->terms);
    const Lowering *lowering = draft->triple->lowering;
    for (Site site = 1; site < lowering->sites.count; site++)
        if (role_is_annotation(lower_site(lowering, site)->role))
            add_site(draft, site);
    for (size_t i = 0; i < lowering->loops.count; i++) {
        const Stmt *loop = lowering->loops.items[i].stmt;
        if (loop->decreases && !measure_of(draft, loop))
            vec_push(arena, &draft->measures, (Measure){loop, loop->decreases});
    }
    return draft;
}

Expr draft_test(Draft *draft, Site site, const Ast *assertion) {
    Lowering *lowering = draft->triple->lowering;
    const Binding *bound = lower_site(lowering, site)->bound;
    uint64_t key = (uint64_t)(bound ? site : 0) << 32 | formula_shape(&draft->shapes, assertion);
    const uint64_t *known = map_find(&draft->lowered, key);
    if (known)
        return (Expr)*known;
    Expr test = lower_assertion(lowering, assertion, bound, OLD_IS_KEPT);
    map_put(draft->arena, &draft->lowered, key, test);
    return test;
}

bool draft_holds(Draft *draft, Site site, const Ast *assertion, const int64_t *state) {
    Expr test = draft_test(draft, site, assertion);
    evaluator_enter(draft->evaluator, state);
    return evaluator_holds(draft->evaluator, test);
}

void draft_switch_on(Draft *draft, bool candidates_too) {
    for (size_t i = 0; i < draft->points.count; i++)
        for (size_t k = 0; k < draft->points.items[i].conjuncts.count; k++) {
            Conjunct *conjunct = &draft->points.items[i].conjuncts.items[k];
            conjunct->on = conjunct->alive && (conjunct->author || candidates_too);
        }
}

Expr draft_conjunction(Draft *draft, Site site) {
    const Point *point = draft_point(draft, site);
    ExprList tests = {0};
    for (size_t i = 0; i < point->conjuncts.count; i++)
        if (point->conjuncts.items[i].on)
            vec_push(draft->arena, &tests, draft_test(draft, site, point->conjuncts.items[i].ast));
    return expr_make(draft->triple->terms, EXPR_AND, 0, tests.items, tests.count);
}

Answer draft_ask(Draft *draft, const Query *query) {
    uint32_t key[] = {query->pre, query->program, query->post};
    uint32_t number = interner_add(draft->arena, &draft->asked, key, sizeof key);
    if (number == draft->answers.count)
        vec_push(draft->arena, &draft->answers,
                 engine_solve(draft->arena, query, &draft->context.engine, (Limits){0}));
    if (draft->answers.items[number].status == STATUS_UNKNOWN)
        budget_stop(arena_budget(draft->arena), STOP_EFFORT);
    return draft->answers.items[number];
}

static bool fails(Draft *draft, const Query *query, Breach *breach) {
    Answer answer = draft_ask(draft, query);
    if (answer.status == STATUS_HOLDS)
        return false;
    Run run = replay_run(draft->arena, query, &answer.witness, 0);
    breach->start = run.start;
    breach->end = run.end;
    bool annotation = run.outcome == RUN_FAULTS &&
                      role_is_annotation(lower_site(draft->triple->lowering, run.site)->role);
    breach->to = annotation ? run.site : SITE_NONE;
    return true;
}

static Term check_as_drafted(Terms *terms, Term check, void *data) {
    Draft *draft = data;
    Site site = term_node(terms, check)->site;
    SiteRole role = lower_site(draft->triple->lowering, site)->role;
    if (role_is_annotation(role))
        return term_check(terms, draft_conjunction(draft, site), site);
    return role_is_fault(role) ? check : TERM_ONE;
}

Term draft_checked(Draft *draft, Term term) {
    return term_replace_checks(draft->triple->terms, term, check_as_drafted, draft);
}

static bool stretch_fails(Draft *draft, const Stretch *stretch, Breach *breach) {
    const Triple *triple = draft->triple;
    Term program = draft_checked(draft, stretch->term);
    Expr post = term_node(triple->terms, stretch->term)->never_ends ? EXPR_TRUE : triple->post;
    Query query = stretch->from ? (Query){triple->terms, QUERY_IMAGE,
                                          draft_conjunction(draft, stretch->from), program, post}
                                : triple_from_start(triple, program, post);
    *breach = (Breach){.from = stretch->from};
    return fails(draft, &query, breach);
}

static bool measure_fails(Draft *draft, LoweredLoop loop, Breach *breach) {
    *breach = (Breach){.from = loop.entry, .measure = measure_of(draft, loop.stmt)};
    if (!breach->measure)
        return false;
    loop.invariant = loop.entry ? draft_conjunction(draft, loop.entry) : EXPR_TRUE;
    loop.measure =
        lower_expr(draft->triple->lowering, breach->measure->ast, loop.bound, OLD_IS_KEPT);
    Query bounded = measure_bounded(draft->triple, &loop);
    if (fails(draft, &bounded, breach))
        return true;
    Query decreases = measure_decreases(draft->triple, &loop);
    return fails(draft, &decreases, breach);
}

bool draft_breach(Draft *draft, size_t *next, Breach *breach) {
    const Lowering *lowering = draft->triple->lowering;
    size_t stretches = draft->stretches.count;
    for (; *next < stretches + lowering->loops.count; ++*next)
        if (*next < stretches
                ? stretch_fails(draft, &draft->stretches.items[*next], breach)
                : measure_fails(draft, lowering->loops.items[*next - stretches], breach))
            return true;
    return false;
}
