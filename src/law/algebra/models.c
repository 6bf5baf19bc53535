#include "law/algebra/models.h"

#include "law/algebra/census.h"

#include <stdlib.h>
#include <string.h>

static const char *const NAMES[] = {
    [MODELS_A2] = "A2",     [MODELS_A3_1] = "A3_1",         [MODELS_A3_2] = "A3_2",
    [MODELS_A3_3] = "A3_3", [MODELS_A4_1] = "A4_1",         [MODELS_LANGUAGE] = "language",
    [MODELS_PATH] = "path", [MODELS_TROPICAL] = "tropical", [MODELS_MAXPLUS] = "maxplus",
};

/* Examples 2.2 to 2.6. */
static const char *const CONWAY[] = {
    [MODELS_A2] = "elements 0 1  sum 0 1  1 1  product 0 0  0 1  converse 0 1",
    [MODELS_A3_1] = "elements 0 a 1  sum 0 a 1  a a a  1 a 1  product 0 0 0  0 a a  0 a 1",
    [MODELS_A3_2] = "elements 0 a 1  sum 0 a 1  a a 1  1 1 1  product 0 0 0  0 0 a  0 a 1",
    [MODELS_A3_3] = "elements 0 a 1  sum 0 a 1  a a 1  1 1 1  product 0 0 0  0 a a  0 a 1",
    [MODELS_A4_1] = ("elements 0 a 1 b  sum 0 a 1 b  a a 1 b  1 1 1 b  b b b b "
                     "product 0 0 0 0  0 0 a a  0 a 1 b  0 a b b"),
};

Algebra *models_of_paper(Arena *arena, LawModels models) {
    Algebra *algebra;
    if (models == MODELS_LANGUAGE || models == MODELS_PATH) {
        algebra = models_words(arena, models);
    } else if (models == MODELS_TROPICAL || models == MODELS_MAXPLUS) {
        algebra = models_numbers(arena, models);
    } else {
        const Source *text = source_new(arena, "", CONWAY[models], strlen(CONWAY[models]));
        algebra =
            table_algebra(arena, "", table_parse(arena, text, &(Diagnostics){.arena = arena}));
    }
    algebra->name = NAMES[models];
    return algebra;
}

Algebra *models_by_name(Arena *arena, const char *name) {
    for (LawModels models = MODELS_A2; models < COUNT_OF(NAMES); models++)
        if (strcmp(name, NAMES[models]) == 0)
            return models_of_paper(arena, models);
    if (name[0] != 'K' || !name[1] || name[2] != '_')
        return NULL;
    size_t size = name[1] - '0', number = strtoul(name + 3, NULL, 10);
    if (strcmp(name, census_name(arena, size, number)) != 0)
        return NULL;
    const Table *table = census_find(arena, size, number);
    return table ? census_with_tests(arena, table, number, census_all_tests(table)) : NULL;
}
