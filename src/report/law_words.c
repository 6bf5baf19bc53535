#include "report/law_words.h"

enum { LONGEST_QUOTE = 60, MOST_STATES_NAMED = 8 };

/* The term in backquotes, or `otherwise` if that would be long. */
static const char *quoted(const LawView *view, size_t index, const char *otherwise) {
    const LawTerm *term = view->law->conclusion.terms[index];
    if (term->span.end - term->span.begin > LONGEST_QUOTE)
        return otherwise;
    Text text = {.arena = view->arena};
    text_add(&text, "`");
    print_law_term(&(Printer){&text, view->notation, NULL}, term);
    text_add(&text, "`");
    return text_string(&text);
}

const char *law_words_state(const LawView *view, const int64_t *state) {
    const Layout *layout = view->refutation->layout;
    Text text = {.arena = view->arena};
    for (size_t i = 0; i < layout->slots.count; i++) {
        const Slot *slot = &layout->slots.items[i];
        const Type *type = &slot->variable->type;
        text_printf(&text, "%s%s = %s", i ? ", " : "", slot->variable->name,
                    type->length ? "[" : "");
        for (size_t j = 0; j < slot->count; j++) {
            text_add(&text, j ? ", " : "");
            print_value(&(Printer){&text, view->notation, NULL}, type, state[slot->first + j]);
        }
        text_add(&text, type->length ? "]" : "");
    }
    return text_string(&text);
}

/* The states of the breach, numbered or concrete. */
static const char *state_name(const LawView *view, size_t index) {
    const LawRefutation *refutation = view->refutation;
    if (refutation->kind == REFUTED_IN_RELATIONS)
        return arena_printf(view->arena, "%u", refutation->breach.states.items[index]);
    return arena_printf(view->arena, "(%s)",
                        law_words_state(view, refutation->state_breach.states.items[index]));
}

static const char *state_names(const LawView *view, size_t count, const char *separator) {
    Text text = {.arena = view->arena};
    for (size_t i = 0; i < count && i <= MOST_STATES_NAMED; i++)
        text_printf(&text, "%s%s", i ? separator : "",
                    i < MOST_STATES_NAMED ? state_name(view, i) : "...");
    return text_string(&text);
}

static const char *chain_words(const LawView *view, size_t count) {
    const char *arrow = view->notation == NOTATION_ASCII ? " -> " : " → ";
    const char *term = quoted(view, 0, "The term"), *chain = state_names(view, count, arrow);
    if (!view->refutation->state_breach.cut_short)
        return arena_printf(view->arena, "%s has the cycle %s%s%s.", term, chain, arrow,
                            state_name(view, 0));
    return arena_printf(
        view->arena, "%s has a cycle that is too long to show, %s %s.", term,
        view->law->conclusion.kind == FORMULA_WELLFOUNDED ? "which leads to" : "reached by", chain);
}

/* What (73), (74) or (76) says of a test P, and does not hold. */
static const char *test_words(const LawView *view, const char *test) {
    const char *below = view->notation == NOTATION_ASCII ? "<=" : "≤";
    LawFormulaKind kind = view->law->conclusion.kind;
    const char *claim = kind == FORMULA_LOEBIAN
                            ? arena_printf(view->arena, "t : P %s t : (P - t : P) fails", below)
                            : arena_printf(view->arena, "P %s %s, but P is not 0", below,
                                           kind == FORMULA_NOETHERIAN ? "t : P" : "P : t");
    return arena_printf(view->arena, "With %s for t and the test %s for P, %s.",
                        quoted(view, 0, "the term"), test, claim);
}

static const char *comparison_words(const LawView *view, bool right) {
    static const char *const sides[] = {"the left side", "the right side"};
    const LawTerm *const *terms = view->law->conclusion.terms;
    const char *has = quoted(view, right, sides[right]),
               *lacks = quoted(view, !right, sides[!right]);
    if (terms[0]->is_test && terms[1]->is_test)
        return arena_printf(view->arena, "In the state %s, %s holds and %s does not.",
                            state_name(view, 0), has, lacks);
    return arena_printf(view->arena, "From %s to %s, %s has a run and %s has none.",
                        state_name(view, 0), state_name(view, 1), has, lacks);
}

static const char *relational_words(const LawView *view, BreachKind kind, size_t count) {
    switch (kind) {
    case BREACH_ONLY_LEFT:
    case BREACH_ONLY_RIGHT:
        return comparison_words(view, kind == BREACH_ONLY_RIGHT);
    case BREACH_TRIPLE:
        return arena_printf(
            view->arena, "From %s, where %s holds, %s has a run to %s, where %s does not.",
            state_name(view, 0), quoted(view, 0, "the precondition"), quoted(view, 1, "the term"),
            state_name(view, 1), quoted(view, 2, "the postcondition"));
    case BREACH_INTRANSITIVE:
        return arena_printf(
            view->arena,
            "%s is not transitive: it leads from %s to %s in two steps, but not in one.",
            quoted(view, 0, "The term"), state_name(view, 0), state_name(view, 1));
    case BREACH_CYCLE:
        return chain_words(view, count);
    default:
        return test_words(view, arena_printf(view->arena, "{%s}", state_names(view, count, ", ")));
    }
}

static const char *algebraic_words(const LawView *view) {
    Algebra *algebra = view->refutation->meaning.algebra;
    Mismatch mismatch = view->refutation->mismatch;
    LawFormulaKind kind = view->law->conclusion.kind;
    if (mismatch.test != NO_ELEMENT)
        return test_words(view, algebra_text(algebra, mismatch.test));
    bool triple = kind == FORMULA_TRIPLE;
    return arena_printf(
        view->arena, "Then %s is %s, which is not %s %s, the value of %s.",
        triple ? "the image of the precondition" : quoted(view, 0, "the left side"),
        algebra_text(algebra, mismatch.left), kind == FORMULA_EQUAL ? "equal to" : "below",
        algebra_text(algebra, mismatch.right), quoted(view, triple ? 2 : 1, "the right side"));
}

const char *law_words_breach(const LawView *view) {
    const LawRefutation *refutation = view->refutation;
    if (refutation->kind == REFUTED_IN_ALGEBRA)
        return algebraic_words(view);
    if (refutation->kind == REFUTED_IN_RELATIONS)
        return relational_words(view, refutation->breach.kind, refutation->breach.states.count);
    return relational_words(view, refutation->state_breach.kind,
                            refutation->state_breach.states.count);
}
