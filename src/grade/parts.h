/* Which parts of a triple are the solution's and which the student's, and what they use. */
#ifndef KAD_GRADE_PARTS_H
#define KAD_GRADE_PARTS_H

#include "grade/sheet.h"

typedef struct SymbolSet {
    SymbolList list; /* in the order in which they were met */
    Interner names;  /* numbered as the list is */
} SymbolSet;

/* The member of that name, or NULL. */
const Symbol *symbol_set_find(const SymbolSet *set, const char *name);

/* What a triple refers to, itself or through programs, definitions and types. */
typedef struct Uses {
    SymbolSet declared; /* the symbols of the file's own scope */
    SymbolSet assigned;
    VEC(const Stmt *) loops;
    const Stmt *assume; /* the first, or NULL */
    bool annotated;
} Uses;

Uses uses_of(Arena *arena, const Item *triple, bool annotations);

/* A triple without annotations, and without what an exercise leaves to the student. */
Item given_part(Arena *arena, const Item *triple, ExerciseKind kind);

/* A declaration in one fixed spelling, without annotations or a newline. */
const char *declaration_text(Arena *arena, const Symbol *symbol, Notation notation);

/* "q, r" */
const char *symbol_names(Arena *arena, const SymbolSet *set);

#endif
