/* Expressions. */
#include "syntax/print_parts.h"

/* From loosest to tightest. */
typedef enum Level {
    LEVEL_OPEN, /* quantifiers and `if`, which reach as far right as they can */
    LEVEL_IFF,
    LEVEL_IMPLIES,
    LEVEL_OR,
    LEVEL_AND,
    LEVEL_NOT,
    LEVEL_COMPARISON,
    LEVEL_SUM,
    LEVEL_PRODUCT,
    LEVEL_SIGN,
    LEVEL_POWER,
    LEVEL_FACTORIAL,
    LEVEL_ATOM,
} Level;

typedef struct Operator {
    Level level;
    const char *ascii, *unicode, *latex;
} Operator;

static const Operator OPERATORS[] = {
    [AST_NUMBER] = {.level = LEVEL_ATOM},
    [AST_BOOLEAN] = {.level = LEVEL_ATOM},
    [AST_NAME] = {.level = LEVEL_ATOM},
    [AST_ELEMENT] = {.level = LEVEL_ATOM},
    [AST_CALL] = {.level = LEVEL_ATOM},
    [AST_OLD] = {LEVEL_ATOM, "old", "old", "\\mathrm{old}"},
    [AST_NOT] = {LEVEL_NOT, "not ", "¬", "\\lnot "},
    [AST_NEG] = {LEVEL_SIGN, "-", "-", "-"},
    [AST_FACTORIAL] = {LEVEL_FACTORIAL, "!", "!", "!"},
    [AST_ABS] = {LEVEL_ATOM, "abs", "abs", "\\mathrm{abs}"},
    [AST_MIN] = {LEVEL_ATOM, "min", "min", "\\min"},
    [AST_MAX] = {LEVEL_ATOM, "max", "max", "\\max"},
    [AST_GCD] = {LEVEL_ATOM, "gcd", "gcd", "\\gcd"},
    [AST_IF] = {.level = LEVEL_OPEN},
    [AST_FORALL] = {LEVEL_OPEN, "forall ", "∀", "\\forall "},
    [AST_EXISTS] = {LEVEL_OPEN, "exists ", "∃", "\\exists "},
    [AST_EQ] = {LEVEL_COMPARISON, " = ", " = ", " = "},
    [AST_NE] = {LEVEL_COMPARISON, " != ", " ≠ ", " \\neq "},
    [AST_LT] = {LEVEL_COMPARISON, " < ", " < ", " < "},
    [AST_LE] = {LEVEL_COMPARISON, " <= ", " ≤ ", " \\leq "},
    [AST_GT] = {LEVEL_COMPARISON, " > ", " > ", " > "},
    [AST_GE] = {LEVEL_COMPARISON, " >= ", " ≥ ", " \\geq "},
    [AST_IFF] = {LEVEL_IFF, " <-> ", " ↔ ", " \\leftrightarrow "},
    [AST_IMPLIES] = {LEVEL_IMPLIES, " -> ", " → ", " \\rightarrow "},
    [AST_OR] = {LEVEL_OR, " or ", " ∨ ", " \\lor "},
    [AST_XOR] = {LEVEL_OR, " xor ", " xor ", " \\oplus "},
    [AST_AND] = {LEVEL_AND, " and ", " ∧ ", " \\land "},
    [AST_ADD] = {LEVEL_SUM, " + ", " + ", " + "},
    [AST_SUB] = {LEVEL_SUM, " - ", " - ", " - "},
    [AST_MUL] = {LEVEL_PRODUCT, " * ", " · ", " \\cdot "},
    [AST_DIV] = {LEVEL_PRODUCT, " / ", " / ", " / "},
    [AST_MOD] = {LEVEL_PRODUCT, " % ", " % ", " \\bmod "},
    [AST_POW] = {LEVEL_POWER, " ^ ", " ^ ", "^{"},
};

/* `last` says that nothing follows which an open form would swallow. */
static void print_at(const Printer *printer, const Ast *ast, Level least, bool last);

static void print_operator(const Printer *printer, AstKind kind) {
    print_sign(printer, OPERATORS[kind].ascii, OPERATORS[kind].unicode, OPERATORS[kind].latex);
}

/* The value that is printed for a literal or a name, or NULL. */
static const Int *value_of(const Printer *printer, const Ast *ast) {
    if (ast->kind == AST_NUMBER || ast->kind == AST_BOOLEAN)
        return &ast->value;
    if (ast->kind == AST_NAME)
        for (const Binding *binding = printer->bound; binding; binding = binding->outer)
            if (binding->symbol == ast->symbol)
                return &binding->value;
    return NULL;
}

static bool is_chain(const Ast *ast) {
    for (size_t i = 1; ast->chained && i < ast->count; i++) {
        const Ast *before = ast->operands[i - 1], *link = ast->operands[i];
        if (OPERATORS[before->kind].level != LEVEL_COMPARISON ||
            OPERATORS[link->kind].level != LEVEL_COMPARISON ||
            before->operands[1] != link->operands[0])
            return false;
    }
    return ast->chained;
}

static Level level_of(const Printer *printer, const Ast *ast) {
    const Int *value = value_of(printer, ast);
    if (value && int_sign(*value) < 0)
        return LEVEL_SIGN;
    return is_chain(ast) ? LEVEL_COMPARISON : OPERATORS[ast->kind].level;
}

static void print_arguments(const Printer *printer, const Ast *ast) {
    for (size_t i = 0; i < ast->count; i++) {
        text_add(printer->out, i ? ", " : "(");
        print_ast(printer, ast->operands[i]);
    }
    text_add(printer->out, ast->count ? ")" : "");
}

static void print_atom(const Printer *printer, const Ast *ast) {
    if (ast->old_array) {
        print_operator(printer, AST_OLD);
        text_add(printer->out, "(");
    }
    if (ast->symbol)
        print_name(printer, ast->symbol->name);
    else
        print_operator(printer, ast->kind);
    if (ast->kind != AST_ELEMENT) {
        print_arguments(printer, ast);
        return;
    }
    text_add(printer->out, ast->old_array ? ")[" : "[");
    print_ast(printer, ast->operands[0]);
    text_add(printer->out, "]");
}

void print_range(const Printer *printer, const Symbol *symbol, const Ast *low, const Ast *high) {
    print_name(printer, symbol->name);
    print_sign(printer, " in ", " ∈ ", " \\in ");
    print_at(printer, low, LEVEL_SUM, false);
    print_sign(printer, "..", "..", " \\mathbin{..} ");
    print_at(printer, high, LEVEL_SUM, false);
}

static void print_open(const Printer *printer, const Ast *ast) {
    if (ast->kind == AST_IF) {
        print_words(printer, "if ");
        print_at(printer, ast->operands[0], LEVEL_IFF, false);
        print_words(printer, " then ");
        print_at(printer, ast->operands[1], LEVEL_IFF, false);
        print_words(printer, " else ");
    } else {
        print_operator(printer, ast->kind);
        print_range(printer, ast->symbol, ast->operands[0], ast->operands[1]);
        text_add(printer->out, " : ");
    }
    print_ast(printer, ast->operands[2]);
}

static void print_chain(const Printer *printer, const Ast *ast) {
    print_at(printer, ast->operands[0]->operands[0], LEVEL_SUM, false);
    for (size_t i = 0; i < ast->count; i++) {
        print_operator(printer, ast->operands[i]->kind);
        print_at(printer, ast->operands[i]->operands[1], LEVEL_SUM, false);
    }
}

static void print_infix(const Printer *printer, const Ast *ast, bool last) {
    Level level = OPERATORS[ast->kind].level;
    bool raised = ast->kind == AST_POW && printer->notation == NOTATION_LATEX;
    size_t loose = ast->kind == AST_IMPLIES || ast->kind == AST_POW ? ast->count - 1 : 0;
    for (size_t i = 0; i < ast->count; i++) {
        bool final = i + 1 == ast->count;
        Level least = i == loose && level != LEVEL_COMPARISON ? level : level + 1;
        /* The cases of a formula that kad has made are set apart: (p and q) or (r and s). */
        if (level == LEVEL_OR && !ast->span.end && ast->operands[i]->kind == AST_AND)
            least = LEVEL_NOT;
        if (i)
            print_operator(printer, ast->kind);
        print_at(printer, ast->operands[i], raised && final ? LEVEL_IFF : least, last && final);
    }
    if (raised)
        text_repeat(printer->out, "}", ast->count - 1);
}

static void print_bare(const Printer *printer, const Ast *ast, Level level, bool last) {
    const Int *value = value_of(printer, ast);
    if (value) {
        TypeKind sort = ast->kind == AST_BOOLEAN  ? TYPE_BOOL
                        : ast->kind == AST_NUMBER ? TYPE_INT
                                                  : ast->sort;
        print_int(printer, &(Type){.kind = sort, .enumeration = ast->enumeration}, *value);
    } else if (level == LEVEL_ATOM) {
        print_atom(printer, ast);
    } else if (level == LEVEL_OPEN) {
        print_open(printer, ast);
    } else if (level == LEVEL_NOT || level == LEVEL_SIGN) {
        /* `not x = 1` misleads the eye, and `--` is an error. */
        const Ast *operand = ast->operands[0];
        print_operator(printer, ast->kind);
        print_at(printer, operand, operand->kind == AST_NOT ? LEVEL_NOT : LEVEL_POWER, last);
    } else if (level == LEVEL_FACTORIAL) {
        print_at(printer, ast->operands[0], LEVEL_ATOM, false);
        print_operator(printer, ast->kind);
    } else if (is_chain(ast)) {
        print_chain(printer, ast);
    } else {
        print_infix(printer, ast, last);
    }
}

static void print_at(const Printer *printer, const Ast *ast, Level least, bool last) {
    budget_spend(arena_budget(printer->out->arena), 1);
    Level level = level_of(printer, ast);
    bool bracket = level == LEVEL_OPEN ? !last || least > LEVEL_NOT : level < least;
    if (bracket)
        text_add(printer->out, "(");
    print_bare(printer, ast, level, last || bracket);
    if (bracket)
        text_add(printer->out, ")");
}

void print_ast(const Printer *printer, const Ast *ast) {
    print_at(printer, ast, LEVEL_OPEN, true);
}

void print_guard(const Printer *printer, const Ast *guard) {
    if (guard)
        print_at(printer, guard, LEVEL_OR, false);
    else
        print_sign(printer, "*", "*", "{*}");
}

const char *ast_string(Arena *arena, const Ast *ast, Notation notation) {
    Text text = {.arena = arena};
    print_ast(&(Printer){&text, notation, NULL}, ast);
    return text_string(&text);
}
