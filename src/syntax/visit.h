/* Walks over trees, parents first. They do not go into the programs and definitions that a tree
 * names; a visitor may do so itself. */
#ifndef KAD_SYNTAX_VISIT_H
#define KAD_SYNTAX_VISIT_H

#include "syntax/tree.h"

typedef struct Visitor {
    Budget *budget;
    /* For each expression, statement or term that names or binds a symbol, with its span. */
    void (*symbol)(void *data, const Symbol *symbol, Span span);
    void (*stmt)(void *data, const Stmt *stmt); /* may be NULL */
    void *data;
    bool annotations; /* also go into `{ }`, `invariant` and `decreases` */
} Visitor;

void visit_ast(const Visitor *visitor, const Ast *ast); /* `ast` may be NULL */
void visit_block(const Visitor *visitor, Block block);
void visit_item(const Visitor *visitor, const Item *item);

/* The body of a def or a program. */
void visit_declaration(const Visitor *visitor, const Symbol *symbol);

#endif
