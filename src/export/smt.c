#include "export/smt.h"

#include "engine/sat/pass.h"
#include "export/smt_writer.h"
#include "term/eval.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

struct SmtFormula {
    const Lowering *lowering;
    const Pass *pass;
    CellList unknowns;
};

/* A cell stands for its own value before the pass. */
static Value itself(void *data, Cell cell) {
    return expr_cell(data, cell);
}

static PassOptions in_place(const Query *query) {
    return (PassOptions){.make_start = itself, .data = query->terms};
}

/* (b s)* b' <= h (b s 0 + b'), where h gives any values to the cells that s writes. */
static Term without_stars(Arena *arena, Terms *terms, Map *done, Term term) {
    const TermNode *node = term_node(terms, term);
    if (!(node->has & TERM_HAS_STAR))
        return term;
    const uint64_t *known = map_find(done, term);
    if (known)
        return (Term)*known;
    budget_spend(terms->budget, node->count);
    Term *parts = NEW_ARRAY(arena, Term, node->count), result;
    for (size_t i = 0; i < node->count; i++)
        parts[i] = without_stars(arena, terms, done, node->parts[i]);
    if (node->op == TERM_STAR || node->op == TERM_GUARDED_STAR) {
        Support written = {.arena = arena};
        support_add_written(&written, terms, term);
        Term round = term_then(terms, parts[0], TERM_ZERO);
        Term last = node->op == TERM_STAR
                        ? term_sum(terms, (Term[]){TERM_ONE, round}, 2, SITE_NONE)
                        : term_guarded_sum(terms, node->test, round, TERM_ONE, SITE_NONE);
        result = term_then(
            terms, term_havoc(terms, written.cells.items, written.cells.count, SITE_NONE), last);
    } else {
        result = term_rebuild(terms, node, node->test, parts);
    }
    map_put(arena, done, term, result);
    return result;
}

/* A solver unfolds gcd by remainders, and so cannot see what subtraction keeps. */
static void add_gcd_laws(Arena *arena, Terms *terms, Map *seen, Expr expr, ExprList *laws) {
    const ExprNode *node = expr_node(terms, expr);
    if (!node->count || map_find(seen, expr))
        return;
    budget_spend(terms->budget, node->count);
    map_put(arena, seen, expr, true);
    for (size_t i = 0; i < node->count; i++)
        add_gcd_laws(arena, terms, seen, node->operands[i], laws);
    if (node->op != EXPR_GCD)
        return;
    Expr a = node->operands[0], b = node->operands[1];
    Expr a_less = expr_binary(terms, EXPR_SUB, a, b), b_less = expr_binary(terms, EXPR_SUB, b, a);
    const Expr alike[][2] = {{b, a}, {a_less, b}, {a, b_less}};
    for (size_t i = 0; i < COUNT_OF(alike); i++)
        vec_push(arena, laws,
                 expr_binary(terms, EXPR_EQ, expr, expr_make(terms, EXPR_GCD, 0, alike[i], 2)));
}

static Expr with_laws(Arena *arena, Terms *terms, Expr test) {
    ExprList conjuncts = {0};
    vec_push(arena, &conjuncts, test);
    add_gcd_laws(arena, terms, &(Map){0}, test, &conjuncts);
    return expr_make(terms, EXPR_AND, 0, conjuncts.items, conjuncts.count);
}

const SmtFormula *smt_write_formula(Arena *arena, Text *out, const Lowering *lowering,
                                    const Query *query) {
    Query flat = *query;
    flat.program = without_stars(arena, flat.terms, &(Map){0}, flat.program);
    SmtFormula *formula = NEW(arena, SmtFormula);
    formula->lowering = lowering;
    formula->pass = pass_from_start(arena, domain_of_exprs(arena, flat.terms),
                                    arena_copy(arena, &flat, 1, sizeof flat), in_place(query));
    SmtWriter writer = {.arena = arena, .lowering = lowering, .out = out};
    text_add(out, "(set-logic ALL)\n");
    smt_assert(&writer, with_laws(arena, flat.terms, pass_fails(formula->pass)));
    text_add(out, "(check-sat)\n");
    formula->unknowns = writer.cells;
    return formula;
}

void smt_write_model_request(Arena *arena, Text *out, const SmtFormula *formula) {
    SmtWriter writer = {.arena = arena, .lowering = formula->lowering, .out = out};
    for (size_t i = 0; i < formula->unknowns.count; i++) {
        text_add(out, i ? " " : "(get-value (");
        smt_write_cell(&writer, formula->unknowns.items[i]);
    }
    text_add(out, formula->unknowns.count ? "))\n" : "");
}

/* The next symbol or numeral of a reply. No name of ours has a bracket or a space in it. */
static const char *next_word(Arena *arena, const char **reply) {
    static const char separators[] = "() \t\r\n";
    const char *word = *reply + strspn(*reply, separators);
    *reply = word + strcspn(word, separators);
    return arena_string(arena, word, (size_t)(*reply - word));
}

static bool read_value(Arena *arena, const char **reply, int64_t *value) {
    const char *word = next_word(arena, reply);
    if (strcmp(word, "true") == 0 || strcmp(word, "false") == 0) {
        *value = *word == 't';
        return true;
    }
    if (strcmp(word, "-") == 0)
        word = arena_printf(arena, "-%s", next_word(arena, reply));
    char *end;
    errno = 0;
    *value = strtoll(word, &end, 10);
    return !errno && end != word && !*end;
}

static bool read_run(Arena *arena, const Pass *pass, Evaluator *evaluator, Witness *witness) {
    for (size_t i = 0; i < pass->state.cells.count; i++) {
        const CellState *cell = &pass->state.cells.items[i];
        if (cell->start == VALUE_NONE)
            continue;
        Int value = evaluator_value(evaluator, cell->start);
        if (!int_is_small(value))
            return false;
        vec_push(arena, &witness->start, (CellValue){cell->cell, value.small});
    }
    for (size_t i = 0; i < pass->decisions.count; i++) {
        Decision decision = pass->decisions.items[i];
        if (evaluator_holds(evaluator, decision.when))
            witness_choose(arena, witness, evaluator_value(evaluator, decision.value).small, false);
    }
    return true;
}

bool smt_read_model(Arena *arena, const SmtFormula *formula, const char *reply, Witness *witness) {
    const Terms *terms = formula->lowering->terms;
    int64_t *state = terms_default_state(arena, terms);
    for (size_t i = 0; i < formula->unknowns.count; i++) {
        Cell cell = formula->unknowns.items[i];
        next_word(arena, &reply); /* its name */
        if (!read_value(arena, &reply, &state[cell]) ||
            state[cell] < terms->cells.items[cell].low ||
            state[cell] > terms->cells.items[cell].high)
            return false;
    }
    Evaluator *evaluator = evaluator_new(arena, terms);
    evaluator_enter(evaluator, state);
    *witness = (Witness){0};
    return read_run(arena, formula->pass, evaluator, witness);
}

/* The state after a pass, for columns of which the first is the place. */
static SmtAtom state_after(Arena *arena, Pass *pass, SmtAtom before) {
    Expr *values = NEW_ARRAY(arena, Expr, before.columns.count);
    values[0] = pass->next_place;
    for (size_t i = 1; i < before.columns.count; i++)
        values[i] = state_read(&pass->state, before.columns.items[i]);
    return (SmtAtom){before.relation, before.columns, values};
}

static SmtAtom state_in(Arena *arena, Terms *terms, CellList columns) {
    Expr *values = NEW_ARRAY(arena, Expr, columns.count);
    for (size_t i = 0; i < columns.count; i++)
        values[i] = expr_cell(terms, columns.items[i]);
    return (SmtAtom){"reached", columns, values};
}

static const SmtAtom *leads(Arena *arena, SmtAtom from, SmtAtom to) {
    size_t count = from.columns.count;
    SmtAtom *atom = NEW(arena, SmtAtom);
    Expr *values = NEW_ARRAY(arena, Expr, 2 * count);
    for (size_t i = 0; i < 2 * count; i++) {
        vec_push(arena, &atom->columns, from.columns.items[i % count]);
        values[i] = i < count ? from.values[i] : to.values[i - count];
    }
    atom->relation = "leads";
    atom->values = values;
    return atom;
}

/* `leads` holds of a reached state and each that one step or more take it to. */
static void forbid_cycles(SmtWriter *writer, SmtAtom now, Expr moves, SmtAtom next) {
    Arena *arena = writer->arena;
    Terms *terms = writer->lowering->terms;
    CellList copies = {0};
    for (size_t i = 0; i < now.columns.count; i++)
        vec_push(arena, &copies, cell_copy(terms, now.columns.items[i]));
    SmtAtom earlier = state_in(arena, terms, copies);
    const SmtAtom *step = leads(arena, now, next);
    smt_declare_relation(writer, step->relation, step->columns);
    smt_clause(writer, &now, moves, step);
    smt_clause(writer, leads(arena, earlier, now), moves, leads(arena, earlier, next));
    smt_clause(writer, leads(arena, now, now), EXPR_TRUE, NULL);
}

void smt_write_clauses(Arena *arena, Text *out, const Lowering *lowering, const Query *query) {
    Terms *terms = query->terms;
    Domain *domain = domain_of_exprs(arena, terms);
    Pass *start = pass_from_start(arena, domain, query, in_place(query));
    CellList columns = {0};
    vec_push(arena, &columns, cell_new(terms, 0, start->places ? start->places - 1 : 0));
    Pass *step =
        pass_from_place(arena, domain, query, expr_cell(terms, columns.items[0]), in_place(query));
    for (size_t i = 0; i < step->state.cells.count; i++)
        vec_push(arena, &columns, step->state.cells.items[i].cell);
    SmtAtom now = state_in(arena, terms, columns);
    SmtAtom first = state_after(arena, start, now), next = state_after(arena, step, now);

    SmtWriter writer = {.arena = arena, .lowering = lowering, .out = out};
    text_add(out, "(set-logic HORN)\n");
    smt_declare_relation(&writer, now.relation, columns);
    smt_clause(&writer, NULL, expr_and(terms, start->assumed, start->moves), &first);
    smt_clause(&writer, &now, step->moves, &next);
    smt_clause(&writer, NULL, pass_fails(start), NULL);
    smt_clause(&writer, &now, pass_fails(step), NULL);
    if (query->kind == QUERY_NOETHERIAN)
        forbid_cycles(&writer, now, step->moves, next);
    text_add(out, "(check-sat)\n");
}
