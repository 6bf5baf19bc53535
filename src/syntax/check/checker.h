/* Completes the raw tree: resolves names, infers and checks types, and evaluates the constants that
 * declarations need. */
#ifndef KAD_SYNTAX_CHECK_CHECKER_H
#define KAD_SYNTAX_CHECK_CHECKER_H

#include "syntax/read/reader.h"

/* The type of an expression, while it is being inferred. */
typedef enum SortKind {
    SORT_BOOL,
    SORT_INT,
    SORT_ENUM,
    SORT_OPEN, /* whatever the type of `symbol` turns out to be */
    SORT_ANY,  /* after an error; it fits everywhere */
} SortKind;

typedef struct Sort {
    SortKind kind;
    const Symbol *symbol; /* the enum, or the symbol whose type is open */
} Sort;

#define BOOL_SORT ((Sort){SORT_BOOL, NULL})
#define INT_SORT ((Sort){SORT_INT, NULL})
#define ANY_SORT ((Sort){SORT_ANY, NULL})

/* What is known of a symbol whose type is inferred, or of a program. */
typedef struct Facts {
    Symbol *symbol;
    Sort sort;
    uint32_t uses;
    uint32_t depth; /* of the definitions or statements nested in it */
} Facts;

typedef struct OpenNode {
    Ast *ast;
    Sort sort;
} OpenNode;

typedef struct Checker {
    Reader *reader;
    Scope *scope;
    const Binding *bound; /* around a lone assertion */
    Map facts_of_symbol;
    VEC(Facts *) facts;
    VEC(OpenNode) open_nodes;
    VEC(const Stmt *) choices; /* each `choose` whose bounds name no other's symbol */
    SymbolList new_variables;

    /* Where the checker is. */
    Symbol *def;          /* whose body this is, or NULL */
    const char *constant; /* what must be constant here, as in "a type's bound", or NULL */
    bool allows_old;
    bool reads_chosen;
    uint32_t depth; /* the deepest def or program used so far in this declaration */
} Checker;

/* Both give false after an error. */
bool check_module(Reader *reader);
bool check_assertion(Reader *reader, const Binding *bound);

/* Names (names.c). */

/* The symbol that a use stands for, which may be a new variable. NULL after an error. */
Symbol *names_resolve(Checker *checker, const Symbol *unresolved, Span span);

/* Reports a name that means nothing here. `role` is as in "program". */
void names_unknown(Checker *checker, Name *name, Span span, const char *role);

/* Gives a symbol's name its meaning, and returns the one that it hides. */
Symbol *names_bind(Checker *checker, const Symbol *symbol);
void names_unbind(Checker *checker, const Symbol *symbol, Symbol *hidden);

/* Adds a symbol to the file's own scope. */
void names_declare(Checker *checker, Symbol *symbol);

Name *names_of_symbol(const Checker *checker, const Symbol *symbol);

/* As in "a constant". */
const char *symbol_kind_phrase(const Symbol *symbol);

/* Types (sorts.c). */

/* Starts the facts of a symbol, with its type open. */
Facts *facts_new(Checker *checker, Symbol *symbol);
Facts *facts_of(const Checker *checker, const Symbol *symbol); /* or NULL */

Sort sort_of_symbol(Checker *checker, const Symbol *symbol);

/* Makes two sorts the same; false if they cannot be. */
bool sort_unify(Checker *checker, Sort a, Sort b);

/* As in "an integer". */
const char *sort_phrase(Checker *checker, Sort sort);

/* Writes a node's sort into it, now or once it is known. */
Sort sort_note(Checker *checker, Ast *ast, Sort sort);

/* What is still open is `int`. */
void sorts_settle(Checker *checker);

/* The walks (expressions.c, statements.c, laws.c). */

Sort check_expr(Checker *checker, const Ast *ast);
void check_expr_as(Checker *checker, const Ast *ast, Sort wanted);
void check_constant(Checker *checker, const Ast *ast, const char *what);

/* An assertion or a measure, in which `old` may stand. */
void check_annotation(Checker *checker, const Ast *ast, Sort wanted);

/* Returns how deep its statements nest, through the programs that it runs. */
uint32_t check_block(Checker *checker, Block block);

void check_law(Checker *checker, Item *item);

/* Constants (constants.c): the values of `const`, the bounds of types and of `choose`. */
void constants_evaluate(Checker *checker);

#endif
