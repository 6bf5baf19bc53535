/* The mark for one answer. */
#ifndef KAD_GRADE_MARK_H
#define KAD_GRADE_MARK_H

#include "grade/sheet.h"
#include "hoare/verify.h"

typedef struct Attempt {
    Context context; /* with the submission's module and the solution's window */
    const Sheet *sheet;
    const Exercise *exercise;
    const Item *triple; /* the student's */
    Detail detail;
    Text feedback;
} Attempt;

/* Marks the submission that is the context's module, within the limits for one item. Reaching one
 * does not stop the budget. */
Mark mark_exercise(const Context *context, const Sheet *sheet, const Exercise *exercise,
                   Detail detail);

/* The steps of that. Each adds to the feedback. */

/* Whether the answer leaves alone all that is the solution's. */
bool attempt_keeps_given(Attempt *attempt);

/* Whether a program has nothing that would hide its wrong runs or change its inputs. */
bool attempt_keeps_rules(Attempt *attempt);

Mark mark_annotations(Attempt *attempt);
Mark mark_precondition(Attempt *attempt);
Mark mark_program(Attempt *attempt);

/* NULL, with feedback, if the triple is past a limit of the input. */
const ItemResult *attempt_verify(Attempt *attempt);

Answer attempt_solve(Attempt *attempt, Query query);

/* What `kad verify` says under its verdict. */
void attempt_explain(Attempt *attempt, const ItemResult *result);

Mark attempt_undecided(Attempt *attempt, const char *reason);

/* A line such as `    x = 1, a = [0, 2]`, without the variables for which `hidden` has a key. */
void attempt_show_state(Attempt *attempt, const Layout *layout, const int64_t *state,
                        const Map *hidden);

uint32_t attempt_line(const Attempt *attempt, Span span);

#endif
