/* What every operation of the public API does around its own work: check the options, set up the
 * budget and a deep stack, read sources, and turn errors and stops into a result. */
#ifndef KAD_API_CALL_H
#define KAD_API_CALL_H

#include "hoare/context.h"
#include "syntax/print.h"

#include <jansson.h>

typedef struct Call {
    Context context; /* its arena is freed when the call returns; call_load sets its module */
    Text output, messages;
    KadStatus status;
    KadResult *result;
    const char *format; /* the one in force */
    struct CallStats *stats;
} Call;

typedef void Operation(Call *call, const void *arguments);

/* Runs an operation. `formats` lists those that it has, the default first, as in "text json".
 *
 * Afterwards the context's diagnostics are added to the messages. If one is an error, the status
 * is KAD_BAD_INPUT, and an empty JSON output becomes {"version": 1, "errors": […]}. A stop of the
 * budget gives KAD_UNKNOWN and a message. The operation applies context_limits itself. */
KadResult *call_run(const KadOptions *options, const char *formats, Operation *operation,
                    const void *arguments);

/* Runs work under the limits for one item. If one is reached, the whole call stops. */
void call_within_limits(Call *call, Work *work, void *data);

/* Adds diagnostics to the messages, and raises the status if one is an error. */
void call_report(Call *call, const Diagnostics *diagnostics);

/* Hands over the text so far, if the caller has asked for a stream. */
void call_flush(Call *call);

/* Adds an item to the result's list. */
void call_add_item(Call *call, const char *name, KadVerdict verdict);

/* Charges time to a line of --stats. */
void call_note_time(Call *call, const char *what, double seconds);

/* Names what is being worked on, for the progress line; NULL when that has ended. */
void call_working_on(Call *call, const char *what);

/* The item as KadOptions.total has it read. */
const Item *call_as_asked(Call *call, const Item *item);

bool call_format_is(const Call *call, const char *format);

/* LaTeX for the format "latex", else as KadOptions.ascii says. */
Notation call_notation(const Call *call);

/* Makes the status `status`, unless it is already one that takes precedence. */
void call_raise(Call *call, KadStatus status);

/* An error that has no position. */
void call_error(Call *call, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Each of these gives NULL after reporting an error. */
const Source *call_read(Call *call, const KadSource *source);
const Module *call_load(Call *call, const KadSource *source);

/* Loads a source and finds the item that KadOptions.name names, or else its only one. With
 * KadOptions.total a triple comes back as a total one. */
const Item *call_load_item(Call *call, const KadSource *source);

/* The same, where only a triple will do. */
const Item *call_load_triple(Call *call, const KadSource *source);

/* Reads the text of an option, if there is one, in the loaded module's scope. False after an error,
 * which points into that text. */
bool call_read_assertion(Call *call, const char *option, const char *text, const Ast **ast);

#endif
