/* A question about a predicate, made ready for the two ways of answering it: by substitution, and
 * with sets of states. */
#ifndef KAD_FORMULA_TRANSFORMER_TASK_H
#define KAD_FORMULA_TRANSFORMER_TASK_H

#include "formula/predicate.h"
#include "formula/search.h"

typedef struct Task {
    const Context *context;
    const PredicateQuestion *question;
    const Item *item; /* the triple, with the given assertion in place of its own */
    const Layout *layout;
    Block program;    /* all of the triple's, or the portion that `at` asks for */
    const Ast *given; /* the assertion to start from; not NULL */
} Task;

/* The layout is NULL after an error. It also has the variables of `extra`, which may be NULL. */
Task task_new(const Context *context, const PredicateQuestion *question, const Ast *extra);

/* What the textbook's rules give for a program without loops. */
typedef struct Calculation {
    const Ast *formula; /* NULL if they do not apply, or give too much */
    SymbolList names;
    PredicateStepList steps;
} Calculation;

Calculation task_calculate(const Task *task, bool steps);

/* The tokens of the formula and of its names' definitions. */
size_t calculation_length(Arena *arena, const Calculation *calculation);

/* Gives `formula` a name: appends a def to `names` and returns a call of it. The formula itself
 * if no def can stand for it. The `written` variables become parameters. */
const Ast *formula_abbreviate(Arena *arena, const Module *module, const Map *written,
                              SymbolList *names, const Ast *formula);

/* The states that are in a predicate and those that are not. The window leaves the rest open. */
typedef struct Extent {
    Set inside, outside;
} Extent;

/* The work with sets, for workers only. */
typedef struct Semantics {
    const Task *task;
    Arena *arena;
    Space *space;
    Lowering *lowering;
    Set all;
    Vocabulary *vocabulary; /* NULL until it is needed */
} Semantics;

/* `extra` may be NULL; the `old` cells that it reads are made too. */
Semantics semantics_open(const Task *task, Arena *arena, const Ast *extra);

/* An assertion of the question: `old` reads the current state, unless the question has `at`. */
Extent semantics_assertion(Semantics *semantics, const Ast *assertion);

/* The task's given assertion, where the calculation starts. */
Extent semantics_given(Semantics *semantics);

/* The transformer of a program, applied to a predicate. */
Extent semantics_across(Semantics *semantics, Block program, Extent from);

/* The task's answer. A `calculated` formula, if there is one, takes the window's place. */
Extent semantics_answer(Semantics *semantics, const Ast *calculated);

Set semantics_open_states(const Semantics *semantics, Extent extent);

Search semantics_search(Semantics *semantics);

/* As formula_separate. `hint`, which may be NULL, adds to the vocabulary. */
const Ast *semantics_formula(Semantics *semantics, Extent extent, const Ast *hint, uint64_t effort,
                             size_t longest);

/* The same, with a second search among closed forms of the program's loops if the formula is long.
 */
const Ast *semantics_solved(Semantics *semantics, Extent extent, uint64_t effort);

/* The formula for the task's answer, on which more work is spent. `undecided`, which may be NULL,
 * is a formula for its open states. */
const Ast *semantics_describe(Semantics *semantics, Extent answer, const Ast *undecided);

/* The number of states, in decimal. One counts if it is in the set for some start state. */
const char *semantics_count(const Semantics *semantics, Set set);

/* The predicate at each statement, and the first iterates of each loop. */
PredicateStepList semantics_steps(Semantics *semantics);

#endif
