/* What the printers of expressions, statements and laws share. */
#ifndef KAD_SYNTAX_PRINT_PARTS_H
#define KAD_SYNTAX_PRINT_PARTS_H

#include "syntax/print.h"

/* Adds the spelling for the printer's notation. */
void print_sign(const Printer *printer, const char *ascii, const char *unicode, const char *latex);

/* Keywords and the spaces around them, such as " then ". */
void print_words(const Printer *printer, const char *words);

void print_name(const Printer *printer, const char *name);

/* A constant of any size. */
void print_int(const Printer *printer, const Type *type, Int value);

/* `NAME in LO..HI` */
void print_range(const Printer *printer, const Symbol *symbol, const Ast *low, const Ast *high);

/* An expression that may stand before Dijkstra's arrow. */
void print_guard(const Printer *printer, const Ast *guard);

#endif
