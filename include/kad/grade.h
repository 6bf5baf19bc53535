/* Marking exercises. In a solution, a comment `// exercise: KIND POINTS` before a triple makes it
 * an exercise; a submission holds a triple of the same name. */
#ifndef KAD_GRADE_H
#define KAD_GRADE_H

#include "kad/kad.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct KadGrading {
    const KadSource *submissions;
    size_t count;
    bool feedback; /* in text, also for several submissions */
} KadGrading;

/* Marks each submission in a worker process of its own, with the options' limits for each exercise.
 * Formats: text, json, csv, junit and, for one submission, gradescope.
 *
 * Lost marks do not change the status. It is KAD_BAD_INPUT for an error in the solution or a
 * submission that cannot be opened, and KAD_UNKNOWN after an interrupt. The store is not used. */
KadResult *kad_grade(const KadOptions *options, const KadSource *solution,
                     const KadGrading *request);

/* The solution without its answers. Format: text. */
KadResult *kad_handout(const KadOptions *options, const KadSource *solution);

#ifdef __cplusplus
}
#endif

#endif
