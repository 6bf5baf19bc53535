/* Applies a law's terms to sets of states. To compare relations, each state carries a copy of the
 * one that its run began in, which no term reads or writes. */
#include "engine/sets.h"
#include "law/concrete/parts.h"

enum { LONGEST_WALK = 256 };

typedef struct Evaluation {
    Concrete *concrete;
    Arena *arena;
    Space *space;
    Cell first_copy; /* the copies stand in the order of the layout */
    Map tests;
    StateBreach *breach;
} Evaluation;

static Set test_value(Evaluation *eval, const LawTerm *test);
static Set apply(Evaluation *eval, const LawTerm *term, Set set, bool backwards);

static Set outside(Evaluation *eval, Set set) {
    return set_minus(eval->space, set_all(eval->space), set);
}

static Set restrict_to(Evaluation *eval, Set set, const LawTerm *test, bool inside) {
    Expr plain = concrete_test(eval->concrete, test);
    Set where = plain == NOT_PLAIN ? set_and(eval->space, set, test_value(eval, test))
                                   : set_where(eval->space, set, plain);
    return inside ? where : set_minus(eval->space, set, where);
}

/* p t or p' t */
static Set apply_guarded(Evaluation *eval, const LawTerm *guard, bool inside, const LawTerm *term,
                         Set set, bool backwards) {
    if (backwards)
        return restrict_to(eval, apply(eval, term, set, true), guard, inside);
    return apply(eval, term, restrict_to(eval, set, guard, inside), false);
}

/* Only new states are expanded: (64). */
static Set apply_star(Evaluation *eval, const LawTerm *guard, const LawTerm *body, Set set,
                      bool backwards) {
    for (Set fresh = set; fresh != SET_EMPTY; set = set_or(eval->space, set, fresh)) {
        fresh = guard ? apply_guarded(eval, guard, true, body, fresh, backwards)
                      : apply(eval, body, fresh, backwards);
        fresh = set_minus(eval->space, fresh, set);
    }
    return set;
}

static Set apply(Evaluation *eval, const LawTerm *term, Set set, bool backwards) {
    budget_spend(arena_budget(eval->arena), 10);
    if (term->is_test)
        return restrict_to(eval, set, term, true);
    Space *space = eval->space;
    Term plain = concrete_term(eval->concrete, term);
    if (plain != NOT_PLAIN)
        return backwards ? set_preimage(space, plain, set) : set_image(space, set, plain);
    const LawTerm *const *x = term->operands;
    Set reached = SET_EMPTY;
    switch (term->kind) {
    case LAW_SUM:
        for (size_t i = 0; i < term->count; i++)
            reached = set_or(space, reached, apply(eval, x[i], set, backwards));
        return reached;
    case LAW_PRODUCT:
        for (size_t i = 0; i < term->count; i++)
            set = apply(eval, x[backwards ? term->count - 1 - i : i], set, backwards);
        return set;
    case LAW_CONVERSE:
        return apply(eval, x[0], set, !backwards);
    case LAW_IF:
        reached = apply_guarded(eval, x[0], true, x[1], set, backwards);
        return set_or(space, reached, apply_guarded(eval, x[0], false, x[2], set, backwards));
    case LAW_WHILE:
        if (backwards)
            return apply_star(eval, x[0], x[1], restrict_to(eval, set, x[0], false), true);
        return restrict_to(eval, apply_star(eval, x[0], x[1], set, false), x[0], false);
    case LAW_PLUS:
        return apply_star(eval, NULL, x[0], apply(eval, x[0], set, backwards), backwards);
    default:
        return apply_star(eval, NULL, x[0], set, backwards);
    }
}

static Set compute_test(Evaluation *eval, const LawTerm *test) {
    const LawTerm *const *x = test->operands;
    Space *space = eval->space;
    Set set = set_all(space);
    if (concrete_test(eval->concrete, test) != NOT_PLAIN)
        return restrict_to(eval, set, test, true);
    switch (test->kind) {
    case LAW_DOMAIN:
    case LAW_CODOMAIN:
        return apply(eval, x[0], set, test->kind == LAW_DOMAIN);
    case LAW_IMAGE:
        return apply(eval, x[1], test_value(eval, x[0]), false);
    case LAW_PREIMAGE:
        return apply(eval, x[0], test_value(eval, x[1]), true);
    case LAW_WLP:
        return outside(eval, apply(eval, x[0], restrict_to(eval, set, x[1], false), true));
    case LAW_IMPLIES:
        return outside(eval, restrict_to(eval, test_value(eval, x[0]), x[1], false));
    case LAW_IFF:
        set = restrict_to(eval, outside(eval, test_value(eval, x[0])), x[1], false);
        return set_or(space, set, restrict_to(eval, test_value(eval, x[0]), x[1], true));
    default:
        for (size_t i = 0; i < test->count; i++)
            set = restrict_to(eval, set, x[i], test->kind == LAW_PRODUCT);
        return test->kind == LAW_SUM ? outside(eval, set) : set;
    }
}

static Set test_value(Evaluation *eval, const LawTerm *test) {
    budget_spend(arena_budget(eval->arena), 10);
    const uint64_t *known = map_find(&eval->tests, (uintptr_t)test);
    if (known)
        return (Set)*known;
    Set set = compute_test(eval, test);
    map_put(eval->arena, &eval->tests, (uintptr_t)test, (uint64_t)set);
    return set;
}

static const int64_t *pick(Evaluation *eval, Set set) {
    int64_t *state = terms_default_state(eval->arena, eval->concrete->terms);
    set_smallest(eval->space, set, state);
    return state;
}

/* The states whose variables have these values, or with NULL those of their copies. */
static Set pinned(Evaluation *eval, const int64_t *state) {
    Terms *terms = eval->concrete->terms;
    Set set = set_all(eval->space);
    for (Cell cell = 0; cell < eval->concrete->layout->cell_count; cell++) {
        Expr value =
            state ? expr_number(terms, state[cell]) : expr_cell(terms, eval->first_copy + cell);
        set =
            set_where(eval->space, set, expr_binary(terms, EXPR_EQ, expr_cell(terms, cell), value));
    }
    return set;
}

static bool fail_at(Evaluation *eval, BreachKind kind, const int64_t *from, const int64_t *to) {
    eval->breach->kind = kind;
    vec_push(eval->arena, &eval->breach->states, from);
    vec_push(eval->arena, &eval->breach->states, to);
    return false;
}

/* Of sets that a term has made from the pairs (s, s), or from all states if it is a test. */
static bool included(Evaluation *eval, Set lower, Set upper, BreachKind kind) {
    Set extra = set_minus(eval->space, lower, upper);
    if (extra == SET_EMPTY)
        return true;
    const int64_t *state = pick(eval, extra);
    return fail_at(eval, kind, state + eval->first_copy, state);
}

static bool comparison_holds(Evaluation *eval, const LawFormula *formula) {
    Set starts = eval->first_copy ? pinned(eval, NULL) : set_all(eval->space);
    Set left = apply(eval, formula->terms[0], starts, false);
    Set right = apply(eval, formula->terms[1], starts, false);
    return included(eval, left, right, BREACH_ONLY_LEFT) &&
           (formula->kind == FORMULA_BELOW || included(eval, right, left, BREACH_ONLY_RIGHT));
}

static bool triple_holds(Evaluation *eval, const LawTerm *const *x) {
    Set bad = restrict_to(eval, apply(eval, x[1], test_value(eval, x[0]), false), x[2], false);
    if (bad == SET_EMPTY)
        return true;
    const int64_t *end = pick(eval, bad);
    Set starts = restrict_to(eval, apply(eval, x[1], pinned(eval, end), true), x[0], true);
    return fail_at(eval, BREACH_TRIPLE, pick(eval, starts), end);
}

/* Every state of `within` has a successor in it. The walk closes a cycle as soon as it can. */
static bool fail_with_chain(Evaluation *eval, const LawTerm *step, Set within, bool reversed) {
    Space *space = eval->space;
    const int64_t *walk[LONGEST_WALK];
    size_t length = 0, first = 0;
    Set walked = SET_EMPTY, next = within, closing = SET_EMPTY;
    while (closing == SET_EMPTY && length < LONGEST_WALK) {
        walk[length] = pick(eval, next);
        Set here = pinned(eval, walk[length++]);
        walked = set_or(space, walked, here);
        next = set_and(space, apply(eval, step, here, false), within);
        closing = set_and(space, next, walked);
    }
    for (size_t i = 0; i < length; i++)
        first = set_contains(space, closing, walk[i]) ? i : first;
    *eval->breach = (StateBreach){BREACH_CYCLE, .cut_short = closing == SET_EMPTY};
    for (size_t i = first, j = length; i < length; i++)
        vec_push(eval->arena, &eval->breach->states, walk[reversed ? --j : i]);
    return false;
}

/* By (74): the greatest test p with p <= t:p is 0. */
static bool is_acyclic(Evaluation *eval, const LawTerm *term) {
    bool reversed;
    const LawTerm *step = concrete_step(term, &reversed);
    Term plain = concrete_term(eval->concrete, step);
    Set endless = set_all(eval->space);
    if (plain != NOT_PLAIN) /* it is above that test, since a loop inside may run for ever */
        endless = set_diverging(eval->space, term_star(eval->concrete->terms, plain, SITE_NONE));
    for (Set before = SET_EMPTY; endless != before;) {
        before = endless;
        endless = set_and(eval->space, endless, apply(eval, step, endless, true));
    }
    return endless == SET_EMPTY || fail_with_chain(eval, step, endless, reversed);
}

static bool is_transitive(Evaluation *eval, const LawTerm *term) {
    if (term->kind == LAW_PLUS)
        return true;
    Set once = apply(eval, term, pinned(eval, NULL), false);
    return included(eval, apply(eval, term, once, false), once, BREACH_INTRANSITIVE);
}

static Space *open_space(Evaluation *eval, bool pairs) {
    Concrete *concrete = eval->concrete;
    Terms *terms = concrete->terms;
    TermList parts = {0};
    eval->first_copy = pairs && concrete->layout->cell_count ? terms->cells.count : 0;
    for (Cell cell = 0; pairs && cell < concrete->layout->cell_count; cell++) {
        Cell copy = cell_copy(terms, cell);
        Expr value = expr_cell(terms, cell);
        vec_push(eval->arena, &parts, term_assign(terms, &copy, &value, 1, SITE_NONE));
    }
    TermList atoms = {0};
    for (size_t atom = 0; atom < concrete->atoms->first.count; atom++)
        vec_push(eval->arena, &atoms, concrete_term(concrete, concrete->atoms->first.items[atom]));
    vec_push(eval->arena, &parts, term_sum(terms, atoms.items, atoms.count, SITE_NONE));
    return space_open(eval->arena, terms, term_product(terms, parts.items, parts.count));
}

bool concrete_holds_by_sets(Concrete *concrete, const LawFormula *formula, StateBreach *breach) {
    Evaluation eval = {.concrete = concrete, .arena = concrete->context->arena, .breach = breach};
    const LawTerm *const *x = formula->terms;
    bool compares = law_formula_arity(formula) == 2;
    eval.space = open_space(&eval, compares ? !x[0]->is_test || !x[1]->is_test
                                            : formula->kind == FORMULA_LOEBIAN);
    if (compares)
        return comparison_holds(&eval, formula);
    if (formula->kind == FORMULA_TRIPLE)
        return triple_holds(&eval, x);
    /* Of relations, (76) says that t is Noetherian and transitive. */
    return is_acyclic(&eval, x[0]) &&
           (formula->kind != FORMULA_LOEBIAN || is_transitive(&eval, x[0]));
}
