#include "law/algebra/interpret.h"

Interpretation interpretation_new(Arena *arena, Algebra *algebra, const Atoms *atoms) {
    Element *values = NEW_ARRAY(arena, Element, atoms->first.count);
    for (size_t atom = 0; atom < atoms->first.count; atom++)
        values[atom] = algebra->zero;
    return (Interpretation){algebra, atoms, values};
}

static Element negate(Algebra *algebra, Element test) {
    return algebra_unary(algebra, OPERATOR_COMPLEMENT, test);
}

static Element image(Algebra *algebra, Element test, Element x) {
    return algebra_unary(algebra, OPERATOR_CODOMAIN, algebra_product(algebra, test, x));
}

static Element preimage(Algebra *algebra, Element x, Element test) {
    return algebra_unary(algebra, OPERATOR_DOMAIN, algebra_product(algebra, x, test));
}

/* (79) */
static Element branch(Algebra *algebra, Element test, Element then, Element otherwise) {
    Element taken = algebra_product(algebra, test, then);
    return algebra_sum(algebra, taken, algebra_product(algebra, negate(algebra, test), otherwise));
}

static Element apply(Algebra *algebra, LawTermKind kind, const Element *x) {
    switch (kind) {
    case LAW_STAR:
        return algebra_unary(algebra, OPERATOR_STAR, x[0]);
    case LAW_PLUS:
        return algebra_product(algebra, x[0], algebra_unary(algebra, OPERATOR_STAR, x[0]));
    case LAW_CONVERSE:
        return algebra_unary(algebra, OPERATOR_CONVERSE, x[0]);
    case LAW_COMPLEMENT:
        return negate(algebra, x[0]);
    case LAW_IMPLIES:
        return algebra_sum(algebra, negate(algebra, x[0]), x[1]);
    case LAW_IFF:
        return branch(algebra, x[0], x[1], negate(algebra, x[1]));
    case LAW_DOMAIN:
        return algebra_unary(algebra, OPERATOR_DOMAIN, x[0]);
    case LAW_CODOMAIN:
        return algebra_unary(algebra, OPERATOR_CODOMAIN, x[0]);
    case LAW_IMAGE:
        return image(algebra, x[0], x[1]);
    case LAW_PREIMAGE:
        return preimage(algebra, x[0], x[1]);
    case LAW_WLP:
        return negate(algebra, preimage(algebra, x[0], negate(algebra, x[1])));
    case LAW_IF:
        return branch(algebra, x[0], x[1], x[2]);
    case LAW_WHILE: { /* (80) */
        Element loop = algebra_unary(algebra, OPERATOR_STAR, algebra_product(algebra, x[0], x[1]));
        return algebra_product(algebra, loop, negate(algebra, x[0]));
    }
    default:
        return kind == LAW_ONE ? algebra->one : algebra->zero;
    }
}

Element interpret_term(const Interpretation *meaning, const LawTerm *term) {
    Algebra *algebra = meaning->algebra;
    budget_spend(arena_budget(algebra->arena), 1);
    if (term->kind == LAW_NAME)
        return meaning->values[atoms_number(meaning->atoms, term)];
    Element x[3] = {0};
    bool chain = term->kind == LAW_SUM || term->kind == LAW_PRODUCT;
    for (size_t i = 0; i < term->count; i++) {
        Element operand = interpret_term(meaning, term->operands[i]);
        if (chain && i > 0)
            x[0] = algebra_binary(algebra, term->kind == LAW_SUM ? OPERATOR_SUM : OPERATOR_PRODUCT,
                                  x[0], operand);
        else
            x[i] = operand;
    }
    return chain ? x[0] : apply(algebra, term->kind, x);
}

static bool holds_at(Algebra *algebra, LawFormulaKind kind, Element x, Element test,
                     Mismatch *mismatch) {
    Element near =
        kind == FORMULA_WELLFOUNDED ? image(algebra, test, x) : preimage(algebra, x, test);
    if (kind != FORMULA_LOEBIAN) {
        *mismatch = (Mismatch){test, near, test};
        return test == algebra->zero || !algebra_below(algebra, test, near);
    }
    Element last = algebra_product(algebra, test, negate(algebra, near));
    *mismatch = (Mismatch){near, preimage(algebra, x, last), test};
    return algebra_below(algebra, near, mismatch->right);
}

bool interpret_holds(const Interpretation *meaning, const LawFormula *formula, Mismatch *mismatch) {
    Algebra *algebra = meaning->algebra;
    Element x[3] = {0};
    for (size_t i = 0; i < law_formula_arity(formula); i++)
        x[i] = interpret_term(meaning, formula->terms[i]);
    if (law_formula_arity(formula) == 1) {
        for (size_t i = 0; i < algebra->tests.count; i++)
            if (!holds_at(algebra, formula->kind, x[0], algebra->tests.items[i], mismatch))
                return false;
        return true;
    }
    *mismatch = (Mismatch){x[0], x[1], NO_ELEMENT};
    if (formula->kind == FORMULA_TRIPLE)
        *mismatch = (Mismatch){image(algebra, x[0], x[1]), x[2], NO_ELEMENT};
    return formula->kind == FORMULA_EQUAL ? x[0] == x[1]
                                          : algebra_below(algebra, mismatch->left, mismatch->right);
}

bool interpret_refutes(const Interpretation *meaning, const Item *law, Mismatch *mismatch) {
    for (size_t i = 0; i < law->hypotheses.count; i++)
        if (!interpret_holds(meaning, &law->hypotheses.items[i], mismatch))
            return false;
    return !interpret_holds(meaning, &law->conclusion, mismatch);
}
