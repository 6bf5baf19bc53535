#include "report/table.h"

#include "report/json.h"

#include <string.h>

typedef struct Grid {
    Text *out;
    const Table *table;
    size_t indent, widest;
} Grid;

static size_t name_width(const Table *table, Element element) {
    return display_width(table->names[element], strlen(table->names[element]));
}

static void start_row(const Grid *grid, const char *label) {
    text_printf(grid->out, "%*s%-8s", (int)grid->indent, "", label);
}

static void add_entry(const Grid *grid, Element entry, bool last) {
    text_repeat(grid->out, " ", 1 + grid->widest - name_width(grid->table, entry));
    text_printf(grid->out, "%s%s", grid->table->names[entry], last ? "\n" : "");
}

/* A NULL row lists the elements themselves. */
static void add_row(const Grid *grid, const char *label, const uint8_t *row) {
    start_row(grid, label);
    for (Element x = 0; x < grid->table->size; x++)
        add_entry(grid, row ? row[x] : x, x + 1 == grid->table->size);
}

static void add_constant(const Grid *grid, const char *label, const char *usual, Element element) {
    if (strcmp(grid->table->names[element], usual) == 0)
        return;
    start_row(grid, label);
    add_entry(grid, element, true);
}

void table_print(Text *out, const Table *table, size_t indent) {
    Grid grid = {out, table, indent, 0};
    for (Element x = 0; x < table->size; x++)
        grid.widest = name_width(table, x) > grid.widest ? name_width(table, x) : grid.widest;
    add_row(&grid, "elements", NULL);
    add_constant(&grid, "zero", "0", table->zero);
    add_constant(&grid, "one", "1", table->one);
    start_row(&grid, "tests");
    for (size_t i = 0; i < table->tests.count; i++)
        add_entry(&grid, table->tests.items[i], i + 1 == table->tests.count);
    for (Element x = 0; x < table->size; x++)
        add_row(&grid, x ? "" : "sum", table->sum + x * table->size);
    for (Element x = 0; x < table->size; x++)
        add_row(&grid, x ? "" : "product", table->product + x * table->size);
    for (Operator op = 0; op <= OPERATOR_CONVERSE; op++)
        if (table->unary[op])
            add_row(&grid, table_row_name(op), table->unary[op]);
}

static void put_row(Arena *arena, json_t *list, const Table *table, const uint8_t *row) {
    for (Element x = 0; x < table->size; x++)
        json_add(arena, list, json_text(table->names[row ? row[x] : x]));
}

void table_json(Arena *arena, json_t *object, const Table *table) {
    put_row(arena, json_put(arena, object, "elements", json_array()), table, NULL);
    json_put(arena, object, "zero", json_text(table->names[table->zero]));
    json_put(arena, object, "one", json_text(table->names[table->one]));
    json_t *tests = json_put(arena, object, "tests", json_array());
    for (size_t i = 0; i < table->tests.count; i++)
        json_add(arena, tests, json_text(table->names[table->tests.items[i]]));
    json_t *sum = json_put(arena, object, "sum", json_array());
    json_t *product = json_put(arena, object, "product", json_array());
    for (Element x = 0; x < table->size; x++) {
        put_row(arena, json_add(arena, sum, json_array()), table, table->sum + x * table->size);
        put_row(arena, json_add(arena, product, json_array()), table,
                table->product + x * table->size);
    }
    for (Operator op = 0; op <= OPERATOR_CONVERSE; op++)
        if (table->unary[op])
            put_row(arena, json_put(arena, object, table_row_name(op), json_array()), table,
                    table->unary[op]);
}
