/* What the work on one item is given: the options, the store and the engines. */
#ifndef KAD_HOARE_CONTEXT_H
#define KAD_HOARE_CONTEXT_H

#include "base/diagnostic.h"
#include "engine/engine.h"
#include "kad/kad.h"
#include "store/store.h"
#include "syntax/print.h"

typedef struct Context {
    Arena *arena; /* for what is returned */
    const KadOptions *options;
    EngineOptions engine;
    Store *store; /* NULL if there is none, as in a worker */
    const Module *module;
    Diagnostics *diagnostics; /* errors in the item, and its warnings */
} Context;

/* The limits that the options set for one item. */
static inline Limits context_limits(const Context *context) {
    return (Limits){.seconds = context->options->timeout,
                    .bytes = context->options->memory_mb << 20};
}

static inline Notation context_notation(const Context *context) {
    return context->options->ascii ? NOTATION_ASCII : NOTATION_UNICODE;
}

#endif
