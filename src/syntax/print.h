/* Trees as source text, with as few brackets as keep the meaning. In both plain notations the
 * text parses back to an equivalent tree. */
#ifndef KAD_SYNTAX_PRINT_H
#define KAD_SYNTAX_PRINT_H

#include "base/text.h"
#include "syntax/tree.h"

typedef enum Notation {
    NOTATION_ASCII,
    NOTATION_UNICODE,
    NOTATION_LATEX, /* for pdflatex's math mode with amsmath and amssymb; names are escaped */
} Notation;

typedef struct Printer {
    Text *out;
    Notation notation;
    const Binding *bound; /* names to print as their values, or NULL */
} Printer;

void print_ast(const Printer *printer, const Ast *ast);

/* On one line, with its annotations or without them. */
void print_stmt(const Printer *printer, const Stmt *stmt, bool annotated);

/* On lines of their own, indented by `indent` spaces, with annotations. Not for LaTeX. */
void print_block(const Printer *printer, Block block, size_t indent);

/* A whole declaration or item, ending in a newline. An enum's value prints nothing. */
void print_declaration(const Printer *printer, const Symbol *symbol);
void print_item(const Printer *printer, const Item *item);

void print_law_term(const Printer *printer, const LawTerm *term);
void print_law_formula(const Printer *printer, const LawFormula *formula);

/* A number, a truth value or an enum's value. */
void print_value(const Printer *printer, const Type *type, int64_t value);

const char *ast_string(Arena *arena, const Ast *ast, Notation notation);

#endif
