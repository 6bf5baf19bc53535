/* The part of the bank that speaks of all elements of an array, or of all values that a counter
 * runs through: quantifiers, sums and counts. */
#include "formula/fit/bank.h"

#include "formula/substitute.h"
#include "syntax/parse.h"

enum {
    MOST_INDICES = 256,
    MOST_BODIES = 64,
    MOST_SUMMANDS = 16,
    MOST_MEMBERS = 48, /* of a sequence */
    MOST_LIMITS = 4,   /* variables that may bound a range */
};

typedef struct Limit {
    const Ast *ast;
    Column values;
    int cost;
} Limit;

typedef VEC(Limit) LimitList;

typedef struct Quantifying {
    Bank *bank;
    Arena *arena;
    Symbol *name;
    const Ast *index; /* that name */
    AstList scalars;
    Shapes shapes;
    Map bodies;
} Quantifying;

static const Ast *plus(Arena *arena, const Ast *ast, int64_t offset) {
    return formula_binary(arena, offset < 0 ? AST_SUB : AST_ADD, ast,
                          formula_number(arena, offset < 0 ? -offset : offset));
}

static void add_limit(const Quantifying *job, LimitList *limits, const Ast *ast) {
    Column values = column_of(job->bank->samples, job->arena, ast, NULL);
    int cost = ast->count ? 2 * COST_LEAF : COST_LEAF + (ast->kind == AST_NAME);
    vec_push(job->arena, limits, (Limit){ast, values, cost});
}

/* Ranges inside 0..count - 1, for a body that has values from `first` to `last`. */
static void choose_limits(const Quantifying *job, int64_t first, int64_t last, LimitList *lows,
                          LimitList *highs) {
    Arena *arena = job->arena;
    for (int64_t i = 0; i < 2; i++) {
        add_limit(job, lows, formula_number(arena, first + i));
        add_limit(job, highs, formula_number(arena, last - i));
    }
    add_limit(job, highs, formula_number(arena, (last - 1) / 2));
    for (size_t i = 0; i < job->scalars.count; i++) {
        const Ast *scalar = job->scalars.items[i];
        add_limit(job, lows, scalar);
        add_limit(job, lows, plus(arena, scalar, 1));
        add_limit(job, highs, scalar);
        add_limit(job, highs, plus(arena, scalar, -1));
        add_limit(job, highs, plus(arena, scalar, -2));
    }
}

/* A body's values for the indices 0 to count - 1. Beyond them it is taken to have none. */
typedef struct Table {
    const Ast *body;
    int64_t count;
    Column *rows;
} Table;

static int64_t table_at(const Table *table, int64_t index, size_t sample) {
    return index >= 0 && index < table->count ? table->rows[index][sample] : NO_VALUE;
}

/* Quantifies from one lower limit. `goes_on` is the value that does not settle the answer. */
static void add_ranges(const Quantifying *job, const Table *table, bool goes_on, const Limit *low,
                       LimitList highs) {
    Bank *bank = job->bank;
    size_t count = bank->samples->count;
    int64_t stops[MOST_SAMPLES];
    for (size_t i = 0; i < count; i++) {
        for (stops[i] = low->values[i]; table_at(table, stops[i], i) == goes_on;)
            stops[i]++;
    }
    budget_spend(arena_budget(job->arena), count * (1 + highs.count / 3));
    int cost = COST_QUANTIFIER + low->cost + bank_cost(bank, table->body);
    for (size_t h = 0; h < highs.count; h++) {
        const Limit *high = &highs.items[h];
        Mask through = {0}, settled = {0};
        for (size_t i = 0; i < count; i++) {
            bool passed = stops[i] > high->values[i];
            mask_put(&through, i, passed);
            mask_put(&settled, i, !passed && table_at(table, stops[i], i) != NO_VALUE);
        }
        Truth truth = goes_on ? (Truth){through, settled} : (Truth){settled, through};
        if (!bank_wants(bank, truth, cost + high->cost))
            continue;
        const Ast *ast = formula_quantify(bank->arena, goes_on ? AST_FORALL : AST_EXISTS, job->name,
                                          low->ast, high->ast, table->body);
        bank_add_proposition(bank, (Proposition){ast, truth, cost + high->cost});
    }
}

/* The sum of `summand` over the indices, written out. */
static const Ast *sum_of(const Quantifying *job, const Ast *summand, int64_t first, int64_t last) {
    AstList summands = {0};
    for (int64_t i = first; i <= last; i++)
        vec_push(job->arena, &summands,
                 formula_replace(job->arena, summand, job->name, formula_number(job->arena, i)));
    return formula_make(job->arena, AST_ADD, summands.items, summands.count);
}

static void add_sum(const Quantifying *job, const Ast *summand, int64_t first, int64_t last) {
    if (last > first && last - first < MOST_SUMMANDS) /* a pattern that repeats is read once */
        bank_add_quantity(job->bank, sum_of(job, summand, first, last),
                          bank_cost(job->bank, summand) + COST_ATOM * (int)(last - first + 1));
}

static bool has_value(Column row, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (row[i] != NO_VALUE)
            return true;
    }
    return false;
}

static void add_body(Quantifying *job, const Ast *body, int64_t count, bool counted) {
    Arena *arena = job->arena;
    Samples *samples = job->bank->samples;
    if (!body || job->bodies.count >= MOST_BODIES || count > MOST_INDICES ||
        !samples_concern(samples, body) ||
        map_find(&job->bodies, formula_shape(&job->shapes, body)))
        return;
    map_put(arena, &job->bodies, formula_shape(&job->shapes, body), 1);
    Arena *scratch = arena_child(arena);
    Table table = {body, count, NEW_ARRAY(scratch, Column, count)};
    int64_t first = count, last = -1;
    for (int64_t i = 0; i < count; i++) {
        table.rows[i] = column_of(samples, scratch, body, &(Binding){job->name, int_of(i), NULL});
        if (has_value(table.rows[i], samples->count)) {
            first = first < i ? first : i;
            last = i;
        }
    }
    if (first < last) {
        LimitList lows = {0}, highs = {0};
        choose_limits(job, first, last, &lows, &highs);
        for (size_t i = 0; i < 2 * lows.count; i++)
            add_ranges(job, &table, i % 2 == 0, &lows.items[i / 2], highs);
        if (counted)
            add_sum(job,
                    formula_if(arena, body, formula_number(arena, 1), formula_number(arena, 0)),
                    first, last);
    }
    arena_free(scratch);
}

static bool is_array_read(const Ast *node, const void *data) {
    (void)data;
    return node->kind == AST_ELEMENT;
}

static bool is_read_at(const Ast *node, const void *counter) {
    return node->kind == AST_ELEMENT && node->operands[0]->kind == AST_NAME &&
           node->operands[0]->symbol == counter;
}

/* An atom of the program, with the quantified name for a variable that the sets do not read, or
 * that indexes an array. */
static void add_pattern(Quantifying *job, const Ast *pattern) {
    Arena *arena = job->arena;
    const Layout *layout = job->bank->samples->search->lowering->layout;
    bool reads_array = formula_any(arena, pattern, true, is_array_read, NULL);
    for (size_t i = 0; i < layout->slots.count && i < MOST_INDICES; i++) {
        const Slot *slot = &layout->slots.items[i];
        const Ast *counter = formula_name(arena, slot->variable);
        if (slot->variable->type.length || counter->sort != TYPE_INT || slot->high < 1 ||
            !formula_mentions(arena, pattern, slot->variable))
            continue;
        if (!reads_array &&
            (formula_length(arena, pattern) <= 3 || samples_concern(job->bank->samples, counter)))
            continue;
        add_body(job, formula_replace(arena, pattern, slot->variable, job->index),
                 slot->high < MOST_INDICES ? slot->high + 1 : MOST_INDICES, reads_array);
    }
}

/* A term of the program that reads an array at a counter, summed over the array. */
static void add_summed_term(Quantifying *job, const Ast *term, const Symbol *array) {
    const Layout *layout = job->bank->samples->search->lowering->layout;
    for (size_t i = 0; i < layout->slots.count && i < MOST_INDICES; i++) {
        const Symbol *counter = layout->slots.items[i].variable;
        if (counter->type.length || !formula_any(job->arena, term, false, is_read_at, counter))
            continue;
        const Ast *summand = formula_replace(job->arena, term, counter, job->index);
        if (summand && formula_mentions(job->arena, summand, array) &&
            samples_concern(job->bank->samples, summand))
            add_sum(job, summand, 0, (int64_t)array->type.length - 1);
    }
}

static void add_comparisons(Quantifying *job, const Ast *left, const Ast *right, size_t length) {
    static const AstKind relations[] = {AST_EQ, AST_LE, AST_LT};
    if (left->sort != right->sort || left->enumeration != right->enumeration)
        return;
    for (size_t i = 0; i < (left->sort == TYPE_INT ? COUNT_OF(relations) : 1); i++)
        add_body(job, formula_binary(job->arena, relations[i], left, right), (int64_t)length,
                 false);
}

/* That no two elements are equal. */
static void add_distinct(Quantifying *job, const Symbol *array) {
    Arena *arena = job->arena;
    Symbol *earlier = formula_bound_name(arena, "j");
    const Ast *differ =
        formula_binary(arena, AST_NE, formula_element(arena, array, formula_name(arena, earlier)),
                       formula_element(arena, array, job->index));
    add_body(job,
             formula_quantify(arena, AST_FORALL, earlier, formula_number(arena, 0),
                              plus(arena, job->index, -1), differ),
             (int64_t)array->type.length, false);
}

static void add_array(Quantifying *job, const Symbol *array, SymbolList earlier) {
    Arena *arena = job->arena;
    const Vocabulary *vocabulary = job->bank->samples->search->vocabulary;
    size_t length = array->type.length;
    const Ast *element = formula_element(arena, array, job->index);
    const Ast *last = formula_number(arena, (int64_t)length - 1);
    const Ast *others[] = {plus(arena, job->index, 1),
                           formula_binary(arena, AST_SUB, last, job->index),
                           formula_number(arena, 0), last};
    if (element->sort == TYPE_BOOL)
        add_body(job, element, (int64_t)length, true);
    else if (element->sort == TYPE_INT)
        add_sum(job, element, 0, (int64_t)length - 1);
    for (size_t i = 0; i < vocabulary->terms.count; i++) {
        AstKind kind = vocabulary->terms.items[i]->kind;
        if (kind != AST_ELEMENT && kind != AST_ADD && kind != AST_SUB)
            add_summed_term(job, vocabulary->terms.items[i], array);
    }
    for (int64_t value = 0; element->sort == TYPE_ENUM && value <= array->type.high; value++)
        add_comparisons(job, element, formula_value(arena, &array->type, value), length);
    add_comparisons(job, element, formula_number(arena, 0), length);
    for (size_t i = 0; i < earlier.count; i++)
        add_comparisons(job, formula_element(arena, earlier.items[i], job->index), element, length);
    for (size_t i = 0; i < job->scalars.count; i++)
        add_comparisons(job, element, job->scalars.items[i], length);
    for (size_t i = 0; i < COUNT_OF(others); i++)
        add_comparisons(job, element, formula_element(arena, array, others[i]), length);
    for (size_t i = 0; i < vocabulary->constants.count && i < MOST_LIMITS; i++)
        add_comparisons(job, element, vocabulary->constants.items[i], length);
    for (size_t i = 0; i < job->scalars.count; i++)
        add_comparisons(job, element, formula_element(arena, array, job->scalars.items[i]), length);
    add_comparisons(job, element, job->index, length);
    Ast *old_element = arena_copy(arena, element, 1, sizeof *element);
    old_element->old_array = true;
    add_comparisons(job, element, old_element, length);
    if (length <= MOST_SUMMANDS / 2 && vocabulary->patterns.count)
        add_distinct(job, array);
}

/* That a variable is a member of a rising sequence. */
static void add_sequence(Quantifying *job, const Ast *member) {
    const Layout *layout = job->bank->samples->search->lowering->layout;
    for (size_t i = 0; i < job->scalars.count; i++) {
        int64_t high = layout_slot(layout, job->scalars.items[i]->symbol)->high, count = 0;
        for (; count <= MOST_MEMBERS; count++) {
            Binding index = {job->name, int_of(count), NULL};
            int64_t value = column_of(job->bank->samples, job->arena, member, &index)[0];
            if (value == NO_VALUE || value > high)
                break;
        }
        if (count <= MOST_MEMBERS)
            add_body(job, formula_binary(job->arena, AST_EQ, job->scalars.items[i], member), count,
                     false);
    }
}

/* Squares, triangular numbers, factorials and the file's own sequences. */
static void add_sequences(Quantifying *job) {
    Arena *arena = job->arena;
    const Ast *k = job->index;
    const Ast *oblong = formula_binary(arena, AST_MUL, k, plus(arena, k, 1));
    add_sequence(job, formula_binary(arena, AST_MUL, k, k));
    add_sequence(job, formula_binary(arena, AST_DIV, oblong, formula_number(arena, 2)));
    add_sequence(job, formula_unary(arena, AST_FACTORIAL, k));
    SymbolList symbols = job->bank->samples->search->vocabulary->module->symbols;
    for (size_t i = 0, defs = 0; i < symbols.count && defs < MOST_LIMITS; i++) {
        const Symbol *def = symbols.items[i];
        if (def->kind != SYMBOL_DEF || def->reads_state || def->members.count != 1 ||
            formula_name(arena, def->members.items[0])->sort != TYPE_INT ||
            def->body->sort != TYPE_INT)
            continue;
        add_sequence(job, formula_call(arena, def, &k, 1));
        defs++;
    }
}

/* A name that the file does not use, so that no quantifier renames it. */
static const char *unused_name(Arena *arena, const Module *module) {
    static const char *const names[] = {"k", "i", "m", "t"};
    for (size_t i = 0;; i++) {
        const char *name = i < COUNT_OF(names) ? names[i] : arena_printf(arena, "k%zu", i - 3);
        if (!module_find(module, name))
            return name;
    }
}

void bank_add_quantified(Bank *bank) {
    Arena *arena = bank->arena;
    const Vocabulary *vocabulary = bank->samples->search->vocabulary;
    Quantifying job = {.bank = bank, .arena = arena, .shapes.arena = arena};
    job.name = formula_bound_name(arena, unused_name(arena, vocabulary->module));
    job.index = formula_name(arena, job.name);
    for (size_t i = 0; i < bank->cells.count && job.scalars.count < MOST_LIMITS; i++) {
        if (bank->cells.items[i]->ast->kind == AST_NAME)
            vec_push(arena, &job.scalars, bank->cells.items[i]->ast);
    }
    for (size_t i = 0; i < vocabulary->patterns.count; i++)
        add_pattern(&job, vocabulary->patterns.items[i]);
    if (bank->cells.count == 1)
        add_sequences(&job);
    SymbolList arrays = {0};
    for (size_t i = 0; i < vocabulary->layout->slots.count && arrays.count < MOST_LIMITS; i++) {
        const Symbol *variable = vocabulary->layout->slots.items[i].variable;
        if (variable->type.length < 2 ||
            !samples_concern(bank->samples, formula_element(arena, variable, job.index)))
            continue;
        add_array(&job, variable, arrays);
        vec_push(arena, &arrays, variable);
    }
}
