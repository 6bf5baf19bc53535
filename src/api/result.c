#include "api/result.h"

#include <stdlib.h>
#include <string.h>

bool result_add_item(KadResult *result, const char *name, KadVerdict verdict) {
    if (result->item_count == result->item_capacity) {
        size_t capacity = 2 * result->item_capacity + 4;
        ResultItem *items = realloc(result->items, capacity * sizeof *items);
        if (!items)
            return false;
        result->items = items;
        result->item_capacity = capacity;
    }
    char *copy = strdup(name);
    if (copy)
        result->items[result->item_count++] = (ResultItem){copy, verdict};
    return copy != NULL;
}

static char *copy_of(const Text *text) {
    char *copy = malloc(text->length + 1);
    return copy ? memcpy(copy, text_string(text), text->length + 1) : NULL;
}

bool result_set_texts(KadResult *result, const Text *output, const Text *messages) {
    result->output = copy_of(output);
    result->output_length = output->length;
    result->messages = copy_of(messages);
    return result->output && result->messages;
}

KadStatus kad_result_status(const KadResult *result) {
    return result ? result->status : KAD_BAD_INPUT;
}

const char *kad_result_output(const KadResult *result, size_t *length) {
    if (length)
        *length = result ? result->output_length : 0;
    return result ? result->output : "";
}

const char *kad_result_messages(const KadResult *result) {
    return result ? result->messages : "kad: error: the system has no more memory to give\n";
}

size_t kad_result_item_count(const KadResult *result) {
    return result ? result->item_count : 0;
}

const char *kad_result_item_name(const KadResult *result, size_t index) {
    return index < kad_result_item_count(result) ? result->items[index].name : NULL;
}

KadVerdict kad_result_item_verdict(const KadResult *result, size_t index) {
    return index < kad_result_item_count(result) ? result->items[index].verdict
                                                 : KAD_VERDICT_UNKNOWN;
}

void kad_result_free(KadResult *result) {
    if (!result)
        return;
    for (size_t i = 0; i < result->item_count; i++)
        free(result->items[i].name);
    free(result->items);
    free(result->output);
    free(result->messages);
    free(result);
}
