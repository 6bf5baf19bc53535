/* The exercises of a solution file, and the marks that a submission gets for them. */
#ifndef KAD_GRADE_SHEET_H
#define KAD_GRADE_SHEET_H

#include "hoare/context.h"

typedef enum ExerciseKind {
    EXERCISE_ANNOTATE,
    EXERCISE_PRECONDITION,
    EXERCISE_PROGRAM,
} ExerciseKind;

/* In hundredths, so that sums are exact. */
typedef int64_t Points;
enum { ONE_POINT = 100 };

typedef struct Exercise {
    ExerciseKind kind;
    Points points;
    const Item *triple;
    int int_bits; /* the solution's window */
} Exercise;

typedef struct Sheet {
    const Module *module;
    VEC(Exercise) exercises;
    Points points;
} Sheet;

typedef enum Outcome {
    OUTCOME_UNDECIDED, /* a limit was reached */
    OUTCOME_CORRECT,
    OUTCOME_PARTIAL,
    OUTCOME_WRONG,
    OUTCOME_CHANGED, /* it changes what is the solution's, or breaks a rule of the exercise */
    OUTCOME_MISSING,
    OUTCOME_ERROR,
} Outcome;

typedef struct Mark {
    Outcome outcome;
    Points score;
    const char *feedback; /* whole lines */
} Mark;

typedef struct Script {
    const char *path;
    Mark *marks;        /* one for each exercise */
    const char *errors; /* whole lines on what could not be read; may be empty */
    bool unreadable;
} Script;

/* Reads the exercises of the context's module, or only the one that the options name. NULL after
 * an error. */
const Sheet *sheet_read(const Context *context);

/* The text of the solution without its answers. */
void sheet_handout(Text *out, const Context *context, const Sheet *sheet);

const char *exercise_kind_name(ExerciseKind kind);

#endif
