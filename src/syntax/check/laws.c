#include "syntax/check/checker.h"
#include "syntax/read/construct.h"

typedef struct LawChecker {
    Checker *checker;
    Reader *reader;
    const Item *law;
    const LawTerm *concrete, *abstract; /* the first name of each kind */
    const LawTerm *undeclared;          /* the first that became a variable */
} LawChecker;

static void need_test(const LawChecker *law, const LawTerm *term, const char *where) {
    if (!term->is_test)
        reader_error(law->reader, term->span,
                     "%s must be a test, but '%s' is not; 'dom(t)' is the test that t can run",
                     where, reader_quote(law->reader, term->span));
}

static void note_first(const LawTerm **first, const LawTerm *term) {
    if (!*first)
        *first = term;
}

/* Whether the name is a test. One that is wrong counts as one, since a test fits everywhere. */
static bool check_letter(LawChecker *law, LawTerm *term) {
    const Symbol *symbol = names_resolve(law->checker, term->symbol, term->span);
    if (!symbol)
        return true;
    term->symbol = symbol;
    bool abstract = symbol->kind == SYMBOL_ACTION || symbol->kind == SYMBOL_TEST;
    bool boolean = symbol->kind == SYMBOL_VAR && !symbol->type.length &&
                   sort_unify(law->checker, sort_of_symbol(law->checker, symbol), BOOL_SORT);
    if (symbol->implicit)
        note_first(&law->undeclared, term);
    if (abstract || boolean || symbol->kind == SYMBOL_PROGRAM)
        note_first(abstract ? &law->abstract : &law->concrete, term);
    else
        reader_error(law->reader, term->span,
                     "'%s' is %s, which is no term of a law; put an assertion about it in '[ ]'",
                     symbol->name,
                     symbol->kind == SYMBOL_VAR ? "not a Boolean variable"
                                                : symbol_kind_phrase(symbol));
    return symbol->kind != SYMBOL_ACTION && symbol->kind != SYMBOL_PROGRAM;
}

static const LawTerm *join(Reader *reader, LawTermKind kind, const LawTerm *const *parts,
                           uint32_t count);

/* Gives a chain two operands: p -> q -> r is p q -> r, and `<->` is associative. */
static void split_chain(Reader *reader, LawTerm *term) {
    bool iff = term->kind == LAW_IFF;
    LawTermKind kind = iff ? LAW_IFF : LAW_PRODUCT;
    uint32_t left = iff ? (term->count + 1) / 2 : term->count - 1;
    const LawTerm **halves = NEW_ARRAY(reader->arena, const LawTerm *, 2);
    halves[0] = join(reader, kind, term->operands, left);
    halves[1] = join(reader, kind, term->operands + left, term->count - left);
    term->operands = halves;
    term->count = 2;
}

static const LawTerm *join(Reader *reader, LawTermKind kind, const LawTerm *const *parts,
                           uint32_t count) {
    if (count == 1)
        return parts[0];
    LawTerm *term = NEW(reader->arena, LawTerm);
    *term = (LawTerm){kind, true, SPAN(parts[0]->span, parts[count - 1]->span), count,
                      .operands = parts};
    if (kind == LAW_IFF)
        split_chain(reader, term);
    return term;
}

static bool check_junction(const LawChecker *law, LawTerm *term) {
    bool all = true, of_tests = ((const LawNode *)term)->of_tests;
    for (size_t i = 0; i < term->count; i++) {
        all &= term->operands[i]->is_test;
        if (of_tests)
            need_test(law, term->operands[i], "an operand of 'and', 'or', '-', '->' or '<->'");
    }
    if (term->count > 2 && (term->kind == LAW_IFF || term->kind == LAW_IMPLIES))
        split_chain(law->reader, term);
    return all || of_tests;
}

/* Whether a term, whose operands have been checked, is a test. */
static bool check_operator(LawChecker *law, LawTerm *term) {
    const LawTerm *const *operands = term->operands;
    switch (term->kind) {
    case LAW_NAME:
        return check_letter(law, term);
    case LAW_ASSERTION:
        note_first(&law->concrete, term);
        check_expr_as(law->checker, term->assertion, BOOL_SORT);
        return true;
    case LAW_SUM:
    case LAW_PRODUCT:
    case LAW_IMPLIES:
    case LAW_IFF:
        return check_junction(law, term);
    case LAW_WHILE:
    case LAW_IF:
        need_test(law, operands[0], "a guard");
        return false;
    case LAW_CONVERSE:
        if (law->law->models != MODELS_REL)
            reader_error(law->reader, term->span, "converse has a meaning only in 'rel'");
        return false;
    case LAW_STAR:
    case LAW_PLUS:
        return false;
    case LAW_COMPLEMENT:
        need_test(law, operands[0], "what is complemented");
        return true;
    case LAW_IMAGE:
        if (!operands[0]->is_test) {
            term->kind = LAW_PREIMAGE;
            need_test(law, operands[1], "one side of ':'");
        }
        return true;
    case LAW_WLP:
        need_test(law, operands[1], "the second operand of 'wlp'");
        return true;
    default:
        return true;
    }
}

static void check_term(LawChecker *law, const LawTerm *term) {
    budget_spend(arena_budget(law->reader->scratch), 2);
    for (size_t i = 0; i < term->count; i++)
        check_term(law, term->operands[i]);
    bool iterates = term->kind == LAW_STAR || term->kind == LAW_PLUS || term->kind == LAW_WHILE;
    if (iterates && law->law->models == MODELS_MAXPLUS)
        reader_error(law->reader, term->span, "'maxplus' has no star, and so no '^+' or 'while'");
    ((LawTerm *)term)->is_test = check_operator(law, (LawTerm *)term);
}

static void check_formula(LawChecker *law, const LawFormula *formula) {
    for (size_t i = 0; i < COUNT_OF(formula->terms) && formula->terms[i]; i++) {
        check_term(law, formula->terms[i]);
        if (formula->kind == FORMULA_TRIPLE && i != 1)
            need_test(law, formula->terms[i], i ? "a postcondition" : "a precondition");
    }
}

void check_law(Checker *checker, Item *item) {
    Reader *reader = checker->reader;
    LawChecker law = {.checker = checker, .reader = reader, .law = item};
    for (size_t i = 0; i < item->hypotheses.count; i++)
        check_formula(&law, &item->hypotheses.items[i]);
    check_formula(&law, &item->conclusion);
    item->concrete = law.concrete;
    if (law.concrete && law.abstract)
        reader_error(
            reader, law.concrete->span, "a law cannot mix the concrete '%s' with the abstract '%s'",
            reader_quote(reader, law.concrete->span), reader_quote(reader, law.abstract->span));
    else if (law.concrete && item->models_span.end)
        reader_error(reader, item->models_span,
                     "this law is concrete, since it names '%s', and so has no 'in'; declare "
                     "symbols with 'action' and 'test'",
                     reader_quote(reader, law.concrete->span));
    else if (law.undeclared)
        diagnostic_warning(reader->diagnostics, reader->source, law.undeclared->span,
                           "undeclared-letter",
                           "'%s' is not declared, so it is a Boolean variable; write 'action %s' "
                           "if the law is to hold of any action",
                           law.undeclared->symbol->name, law.undeclared->symbol->name);
}
