/* Marks, for a teacher, a student, a spreadsheet or a course's platform. */
#ifndef KAD_REPORT_GRADE_H
#define KAD_REPORT_GRADE_H

#include "grade/sheet.h"

typedef struct Gradebook {
    const Sheet *sheet;
    const Script *scripts;
    size_t count;
} Gradebook;

/* A row for each submission and a column for each exercise. */
void grade_table(Text *out, const Gradebook *book);
void grade_csv(Text *out, const Gradebook *book);

/* The marks of one submission, each with its feedback. */
void grade_feedback(Text *out, const Sheet *sheet, const Script *script);
void grade_gradescope(Text *out, const Sheet *sheet, const Script *script);

void grade_json(Text *out, const Gradebook *book);
void grade_junit(Text *out, const Gradebook *book);

/* "correct", "partial" and so on. */
const char *outcome_name(Outcome outcome);

/* "2.5" */
const char *points_text(Arena *arena, Points points);

Points script_score(const Sheet *sheet, const Script *script);

#endif
