#include "cli/paths.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static void *or_exit(void *memory) {
    if (!memory) {
        fputs(kad_result_messages(NULL), stderr);
        exit(KAD_BAD_INPUT);
    }
    return memory;
}

static void add_source(SourceList *list, KadSource source) {
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 4;
        list->items = or_exit(realloc(list->items, list->capacity * sizeof *list->items));
    }
    source.path = or_exit(strdup(source.path));
    list->items[list->count++] = source;
}

static int is_visible(const struct dirent *entry) {
    return entry->d_name[0] != '.';
}

static bool is_program(const char *name) {
    const char *ending = strrchr(name, '.');
    return ending && strcasecmp(ending, ".kad") == 0;
}

/* What cannot be listed is added as a file, and the library then reads it or says why not. Links to
 * folders are not followed further, so there are no cycles. */
static void add_path(SourceList *list, const char *path) {
    struct dirent **entries;
    int count = scandir(path, &entries, is_visible, alphasort);
    if (count < 0) {
        add_source(list, (KadSource){path, NULL, 0});
        return;
    }
    for (int i = 0; i < count; i++) {
        char *inner = NULL;
        const char *slash = path[strlen(path) - 1] == '/' ? "" : "/";
        or_exit(asprintf(&inner, "%s%s%s", path, slash, entries[i]->d_name) < 0 ? NULL : inner);
        struct stat status;
        if (lstat(inner, &status) == 0 && S_ISDIR(status.st_mode))
            add_path(list, inner);
        else if (is_program(entries[i]->d_name))
            add_source(list, (KadSource){inner, NULL, 0});
        free(inner);
        free(entries[i]);
    }
    free(entries);
}

SourceList cli_sources(Invocation *invocation) {
    SourceList list = {0};
    if (invocation->inline_source)
        add_source(&list, cli_inline_source(invocation));
    for (int i = 0; i < invocation->operand_count; i++) {
        KadSource source = cli_source(invocation, invocation->operands[i]);
        if (source.text)
            add_source(&list, source);
        else
            add_path(&list, source.path);
    }
    return list;
}

void cli_free_sources(SourceList *list) {
    for (size_t i = 0; i < list->count; i++)
        free((char *)list->items[i].path);
    free(list->items);
    *list = (SourceList){0};
}
