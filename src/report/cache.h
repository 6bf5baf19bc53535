/* What a store holds, as text and as JSON. */
#ifndef KAD_REPORT_CACHE_H
#define KAD_REPORT_CACHE_H

#include "report/json.h"
#include "store/upkeep.h"

void report_census(Text *out, const Database *database, const Census *census);
void report_census_json(Arena *arena, json_t *document, const Database *database,
                        const Census *census);

/* One line for each row. */
void report_rows(Text *out, const RowList *rows);
void report_rows_json(Arena *arena, json_t *object, const char *name, const RowList *rows);

void report_pruning(Text *out, const Pruning *pruning);
void report_pruning_json(Arena *arena, json_t *document, const Pruning *pruning);

void report_merging(Text *out, const char *source, const Merging *merging);
void report_merging_json(Arena *arena, json_t *array, const char *source, const Merging *merging);

#endif
