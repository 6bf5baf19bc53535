/* The syntax tree of a file, with names resolved and types checked.
 *
 * A module's arena owns all of it. Nodes are not changed once the module is returned, so trees
 * that are built later may share them. A node that no source text stands for has an empty span. */
#ifndef KAD_SYNTAX_TREE_H
#define KAD_SYNTAX_TREE_H

#include "base/int.h"
#include "base/source.h"

enum {
    MAX_NESTING = 10000,
    MAX_CALL_DEPTH = 10000,
    MAX_PROPOSITIONS = 100000,
    MAX_UNFOLDED_NODES = 10000000,
};

typedef struct Symbol Symbol;
typedef struct Ast Ast;
typedef struct Stmt Stmt;
typedef struct LawTerm LawTerm;

typedef VEC(const Symbol *) SymbolList;
typedef VEC(const Ast *) AstList;

/* A list of statements. */
typedef VEC(const Stmt *) Block;

typedef enum TypeKind { TYPE_BOOL, TYPE_RANGE, TYPE_INT, TYPE_ENUM } TypeKind;

/* Every value is an integer: false and true are 0 and 1, and an enum's values count from 0. */
typedef struct Type {
    TypeKind kind;             /* of an array's elements */
    int64_t low, high;         /* the values; not used by TYPE_INT */
    const Symbol *enumeration; /* for TYPE_ENUM */
    size_t length;             /* of an array; 0 otherwise */
} Type;

typedef enum SymbolKind {
    SYMBOL_CONST,
    SYMBOL_ENUM,
    SYMBOL_ENUM_VALUE,
    SYMBOL_VAR,
    SYMBOL_DEF,
    SYMBOL_PROGRAM,
    SYMBOL_ACTION,
    SYMBOL_TEST,
    SYMBOL_BOUND,  /* a parameter, or a quantified name */
    SYMBOL_CHOSEN, /* the name that a `choose` binds */
} SymbolKind;

/* Two uses mean the same thing exactly when they point to the same symbol. */
struct Symbol {
    SymbolKind kind;
    const char *name;
    Span span;          /* of the name where it is declared, or first used if it is not */
    Span whole;         /* of the declaration */
    Type type;          /* of a value, or of a def's result; computed integers are TYPE_INT */
    Int value;          /* of a constant or an enum's value */
    SymbolList members; /* an enum's values; a def's parameters */
    const Ast *body;    /* of a def */
    Block block;        /* of a program */
    bool recursive;     /* a def that calls itself */
    bool reads_state;   /* a def that reads a variable, itself or through another */
    bool implicit;      /* a variable that no `var` declares */
};

typedef enum AstKind {
    AST_NUMBER,  /* value */
    AST_BOOLEAN, /* value */
    AST_NAME,    /* symbol; an array only as the target of a `havoc` */
    AST_ELEMENT, /* symbol[operand 0]; old(symbol)[operand 0] with `old_array` */
    AST_CALL,    /* symbol(operands): a def, also one without parameters */
    AST_OLD,
    AST_NOT,
    AST_NEG,
    AST_FACTORIAL,
    AST_ABS,
    AST_MIN,
    AST_MAX,
    AST_GCD,
    AST_IF,     /* condition, then, else */
    AST_FORALL, /* symbol in operand 0 .. operand 1 : operand 2 */
    AST_EXISTS,
    /* Two operands. A chain of comparisons is an AST_AND of them, marked `chained`. */
    AST_EQ,
    AST_NE,
    AST_LT,
    AST_LE,
    AST_GT,
    AST_GE,
    /* Two or more operands, which associate to the left, but for AST_IMPLIES and AST_POW. */
    AST_IFF,
    AST_IMPLIES,
    AST_OR,
    AST_XOR,
    AST_AND,
    AST_ADD,
    AST_SUB,
    AST_MUL,
    AST_DIV,
    AST_MOD,
    AST_POW,
} AstKind;

/* An expression. */
struct Ast {
    AstKind kind;
    TypeKind sort; /* TYPE_BOOL, TYPE_INT or TYPE_ENUM */
    Span span;
    uint32_t count;
    bool chained, old_array;
    const Ast *const *operands;
    const Symbol *symbol;
    const Symbol *enumeration; /* for TYPE_ENUM */
    Int value;
};

typedef enum StmtKind {
    STMT_SKIP,
    STMT_ABORT,
    STMT_ASSIGN,     /* targets := values */
    STMT_HAVOC,      /* targets */
    STMT_ASSUME,     /* condition */
    STMT_ASSERT,     /* condition */
    STMT_ASSERTION,  /* { condition } */
    STMT_IF,         /* branches, tried in order, then `otherwise` (which may be empty) */
    STMT_WHILE,      /* one branch */
    STMT_GUARDED_IF, /* branches */
    STMT_GUARDED_DO, /* branches */
    STMT_CHOOSE,     /* symbol in low..high; one branch, without a guard */
    STMT_CALL,       /* symbol */
} StmtKind;

typedef struct Branch {
    const Ast *guard; /* NULL for `*` */
    Block body;
    Span span; /* from its keyword to the end of its guard */
} Branch;

struct Stmt {
    StmtKind kind;
    Span span;
    AstList targets, values; /* a target is an AST_NAME or an AST_ELEMENT */
    const Ast *condition;
    VEC(Branch) branches;
    Block otherwise;
    AstList invariants;   /* of a loop */
    const Ast *decreases; /* of a loop, or NULL */
    const Symbol *symbol;
    const Ast *low, *high; /* constant, but they may name an outer `choose`'s symbol */
};

typedef enum LawTermKind {
    LAW_ZERO,
    LAW_ONE,
    LAW_NAME,      /* symbol: an action, a test, a program or a Boolean variable */
    LAW_ASSERTION, /* [assertion] */
    LAW_SUM,       /* two or more operands; also `or` */
    LAW_PRODUCT,   /* two or more operands; also `and` */
    LAW_STAR,
    LAW_PLUS,
    LAW_CONVERSE,
    LAW_COMPLEMENT, /* also `not`; p - q is read as p q' */
    LAW_IMPLIES,    /* two operands */
    LAW_IFF,        /* two operands */
    LAW_DOMAIN,
    LAW_CODOMAIN,
    LAW_IMAGE,    /* test : term */
    LAW_PREIMAGE, /* term : test */
    LAW_WLP,      /* term, test */
    LAW_IF,       /* test, then, else (LAW_ONE if it is left out) */
    LAW_WHILE,    /* test, body */
} LawTermKind;

struct LawTerm {
    LawTermKind kind;
    bool is_test;
    Span span;
    uint32_t count;
    const LawTerm *const *operands;
    const Symbol *symbol;
    const Ast *assertion;
};

typedef enum LawFormulaKind {
    FORMULA_BELOW,  /* s <= t; `t >= s` is read as this too */
    FORMULA_EQUAL,  /* s = t */
    FORMULA_TRIPLE, /* {p} t {q} */
    FORMULA_NOETHERIAN,
    FORMULA_WELLFOUNDED,
    FORMULA_LOEBIAN,
} LawFormulaKind;

typedef struct LawFormula {
    LawFormulaKind kind;
    Span span;
    const LawTerm *terms[3]; /* in the order above */
} LawFormula;

typedef enum LawModels {
    MODELS_REL,
    MODELS_KAD,
    MODELS_KAP,
    MODELS_A2,
    MODELS_A3_1,
    MODELS_A3_2,
    MODELS_A3_3,
    MODELS_A4_1,
    MODELS_LANGUAGE,
    MODELS_PATH,
    MODELS_TROPICAL,
    MODELS_MAXPLUS,
} LawModels;

typedef enum ItemKind { ITEM_TRIPLE, ITEM_TOTAL, ITEM_LAW } ItemKind;

typedef struct Item {
    ItemKind kind;
    const char *name;
    Span span;      /* of the whole item, from its first keyword */
    Span name_span; /* of its first token, if it has no name of its own */

    /* A triple. `body` is what stands between the two assertions. */
    const Ast *pre, *post; /* NULL if left out, which means true */
    Block body;

    /* A law. */
    LawModels models;
    Span models_span; /* empty if it has no `in` */
    bool concrete;
    VEC(LawFormula) hypotheses;
    LawFormula conclusion;
} Item;

typedef struct Module {
    const Source *source;
    SymbolList symbols; /* those of the file's own scope, in the order of declaration */
    VEC(const Item *) items;
    VEC(Span) comments;
    struct Scope *scope; /* for module_find */
} Module;

/* The value of a bound or chosen name, in front of the bindings around it. */
typedef struct Binding {
    const Symbol *symbol;
    Int value;
    const struct Binding *outer;
} Binding;

#endif
