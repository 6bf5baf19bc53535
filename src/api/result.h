/* The result of a call. It outlives the call's arenas, so its parts come from malloc. */
#ifndef KAD_API_RESULT_H
#define KAD_API_RESULT_H

#include "base/text.h"
#include "kad/kad.h"

typedef struct ResultItem {
    char *name;
    KadVerdict verdict;
} ResultItem;

struct KadResult {
    KadStatus status;
    char *output, *messages;
    size_t output_length;
    ResultItem *items;
    size_t item_count, item_capacity;
};

/* Each is false if memory ran out. */
bool result_add_item(KadResult *result, const char *name, KadVerdict verdict);
bool result_set_texts(KadResult *result, const Text *output, const Text *messages);

#endif
