#include "hoare/obligation.h"

typedef struct Generator {
    Arena *arena;
    const Triple *triple;
    Obligations made;
    VEC(Site) targets;       /* of the stretch at hand */
    bool faults;             /* it has a check of a fault */
    const Stretch **seen_by; /* by site: the last stretch that met it */
} Generator;

/* The checks of a stretch that one query keeps. */
typedef struct Kept {
    const Lowering *lowering;
    Site site;
    bool faults, cuts, aborts;
} Kept;

static Term keep_check(Terms *terms, Term check, void *data) {
    const Kept *kept = data;
    const TermNode *node = term_node(terms, check);
    SiteRole role = lower_site(kept->lowering, node->site)->role;
    if (role_is_fault(role))
        return kept->faults ? check : term_test(terms, node->test, SITE_NONE);
    bool wanted = role == ROLE_ABORT ? kept->aborts : kept->cuts || node->site == kept->site;
    return wanted ? term_check(terms, node->test, node->site) : TERM_ONE;
}

static Query query_keeping(const Triple *triple, const Stretch *stretch, Kept kept, Expr post) {
    kept.lowering = triple->lowering;
    Term program = term_replace_checks(triple->terms, stretch->term, keep_check, &kept);
    if (stretch->from == SITE_NONE)
        return triple_from_start(triple, program, post);
    return (Query){triple->terms, QUERY_IMAGE, stretch->pre, program, post};
}

Query stretch_query(const Triple *triple, const Stretch *stretch) {
    bool ends = !term_node(triple->terms, stretch->term)->never_ends;
    return query_keeping(triple, stretch, (Kept){.faults = true, .cuts = true},
                         ends ? triple->post : EXPR_TRUE);
}

Query stretch_avoids_abort(const Triple *triple, const Stretch *stretch) {
    return query_keeping(triple, stretch, (Kept){.aborts = true}, EXPR_TRUE);
}

static Term keep_arrival(Terms *terms, Term check, void *data) {
    Site site = ((const Kept *)data)->site;
    return term_node(terms, check)->site == site ? term_check(terms, EXPR_FALSE, site)
                                                 : keep_check(terms, check, data);
}

Term obligation_arrivals(const Triple *triple, const Obligation *obligation) {
    Kept kept = {.lowering = triple->lowering, .site = obligation->to};
    return term_replace_checks(triple->terms, obligation->stretch->term, keep_arrival, &kept);
}

AstList cut_assertions(const Triple *triple, Site site) {
    const Stmt *stmt = lower_site(triple->lowering, site)->stmt;
    if (stmt->kind != STMT_ASSERTION)
        return stmt->invariants;
    return (AstList){(const Ast **)&stmt->condition, 1, 1};
}

static Span cut_span(const Triple *triple, Site site) {
    if (site == SITE_NONE)
        return triple_span_of(triple, triple->item->pre);
    return cut_assertions(triple, site).items[0]->span;
}

Span obligation_source_span(const Triple *triple, const Obligation *obligation) {
    if (obligation->loop)
        return obligation->loop->entry ? cut_span(triple, obligation->loop->entry)
                                       : obligation->span;
    return cut_span(triple, obligation->stretch ? obligation->stretch->from : SITE_NONE);
}

static void find_checks(Generator *generator, const Stretch *stretch, Term term) {
    const TermNode *node = term_node(generator->triple->terms, term);
    if (!(node->has & (generator->faults ? TERM_HAS_MARK : TERM_HAS_CHECK)))
        return;
    budget_spend(generator->triple->terms->budget, 1);
    for (size_t i = 0; i < node->count; i++)
        find_checks(generator, stretch, node->parts[i]);
    if (node->op != TERM_CHECK)
        return;
    SiteRole role = lower_site(generator->triple->lowering, node->site)->role;
    generator->faults |= role_is_fault(role);
    if (role_is_annotation(role) && generator->seen_by[node->site] != stretch) {
        generator->seen_by[node->site] = stretch;
        vec_push(generator->arena, &generator->targets, node->site);
    }
}

static void add(Generator *generator, Obligation obligation) {
    vec_push(generator->arena, &generator->made.all, obligation);
}

static ObligationKind kind_of_target(SiteRole role) {
    return role == ROLE_ASSERTION ? OBLIGATION_ASSERTION
           : role == ROLE_ENTRY   ? OBLIGATION_INVARIANT_ESTABLISHED
                                  : OBLIGATION_INVARIANT_KEPT;
}

static void add_stretch(Generator *generator, const Stretch *stretch) {
    const Triple *triple = generator->triple;
    generator->targets.count = 0;
    generator->faults = false;
    find_checks(generator, stretch, stretch->term);
    if (generator->faults)
        add(generator, (Obligation){OBLIGATION_NO_FAULT, cut_span(triple, stretch->from), stretch,
                                    .query = query_keeping(triple, stretch, (Kept){.faults = true},
                                                           EXPR_TRUE)});
    for (size_t i = 0; i < generator->targets.count; i++) {
        Site to = generator->targets.items[i];
        add(generator,
            (Obligation){kind_of_target(lower_site(triple->lowering, to)->role),
                         cut_span(triple, to), stretch, to,
                         .query = query_keeping(triple, stretch, (Kept){.site = to}, EXPR_TRUE)});
    }
    if (!term_node(triple->terms, stretch->term)->never_ends || !triple->annotated)
        add(generator,
            (Obligation){OBLIGATION_POSTCONDITION, triple_span_of(triple, triple->item->post),
                         stretch,
                         .query = query_keeping(triple, stretch, (Kept){0}, triple->post)});
}

Query measure_bounded(const Triple *triple, const LoweredLoop *loop) {
    Terms *terms = triple->terms;
    Expr bounded =
        expr_and(terms, loop->measure.defined, expr_le(terms, EXPR_FALSE, loop->measure.value));
    return (Query){terms, QUERY_IMAGE, expr_and(terms, loop->invariant, loop->goes_on), TERM_ONE,
                   bounded};
}

Expr measure_before(Lowering *lowering, Expr measure, Term *round) {
    Terms *terms = lowering->terms;
    Support written = {.arena = arena_child(terms->arena)}, read = {.arena = written.arena};
    support_add_written(&written, terms, *round);
    support_add_expr(&read, terms, measure);
    CellList copies = {0};
    ExprList values = {0};
    Map earlier = {0};
    for (size_t i = 0; i < read.cells.count; i++) {
        Cell cell = read.cells.items[i];
        if (!map_find(&written.position, cell))
            continue;
        vec_push(read.arena, &copies, lower_earlier_cell(lowering, cell));
        vec_push(read.arena, &values, expr_cell(terms, cell));
        map_put(read.arena, &earlier, vec_last(&values), expr_cell(terms, vec_last(&copies)));
    }
    Expr before = expr_substitute(terms, read.arena, &earlier, measure);
    Term copy = term_assign(terms, copies.items, values.items, copies.count, SITE_NONE);
    *round = term_then(terms, copy, *round);
    arena_free(read.arena);
    return before;
}

Query measure_decreases(const Triple *triple, const LoweredLoop *loop) {
    Terms *terms = triple->terms;
    Term round = lower_select(triple->lowering, loop->body, 0);
    Expr before = measure_before(triple->lowering, loop->measure.value, &round);
    Expr going_on = expr_and(terms, loop->invariant, loop->goes_on);
    Expr smaller = expr_binary(terms, EXPR_LT, loop->measure.value, before);
    return (Query){terms, QUERY_IMAGE, expr_and(terms, going_on, loop->measure.defined), round,
                   expr_and(terms, loop->measure.defined, smaller)};
}

static void add_measure(Generator *generator, const LoweredLoop *loop) {
    Span span = loop->stmt->decreases->span;
    add(generator, (Obligation){OBLIGATION_MEASURE_BOUNDED, span, .loop = loop,
                                .query = measure_bounded(generator->triple, loop)});
    add(generator, (Obligation){OBLIGATION_MEASURE_DECREASES, span, .loop = loop,
                                .query = measure_decreases(generator->triple, loop)});
}

Obligations obligations_of(Arena *arena, const Triple *triple) {
    const Lowering *lowering = triple->lowering;
    Generator generator = {.arena = arena, .triple = triple};
    generator.seen_by = NEW_ARRAY(arena, const Stretch *, lowering->sites.count);
    generator.made.stretches = stretches_of(arena, triple);
    for (size_t i = 0; i < generator.made.stretches.count; i++)
        add_stretch(&generator, &generator.made.stretches.items[i]);
    for (size_t i = 0; i < lowering->loops.count; i++)
        if (lowering->loops.items[i].stmt->decreases)
            add_measure(&generator,
                        arena_copy(arena, &lowering->loops.items[i], 1, sizeof(LoweredLoop)));
    if (triple->item->kind == ITEM_TOTAL)
        add(&generator, (Obligation){OBLIGATION_TERMINATION, triple->item->name_span,
                                     .query = triple_termination(triple)});
    return generator.made;
}

const char *obligation_kind_name(ObligationKind kind) {
    static const char *const names[] = {
        [OBLIGATION_NO_FAULT] = "no-fault",
        [OBLIGATION_ASSERTION] = "assertion",
        [OBLIGATION_INVARIANT_ESTABLISHED] = "invariant-established",
        [OBLIGATION_INVARIANT_KEPT] = "invariant-kept",
        [OBLIGATION_POSTCONDITION] = "postcondition",
        [OBLIGATION_MEASURE_BOUNDED] = "measure-bounded",
        [OBLIGATION_MEASURE_DECREASES] = "measure-decreases",
        [OBLIGATION_TERMINATION] = "termination",
    };
    return names[kind];
}
