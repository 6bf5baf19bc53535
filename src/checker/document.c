#include "checker/document.h"

#include "syntax/parse.h"
#include "syntax/print.h"

#include <jansson.h>
#include <string.h>

enum { FORMAT_VERSION = 1, NARROWEST_WINDOW = 2, WIDEST_WINDOW = 64 };

static void release(void *json) {
    json_decref(json);
}

static void *refuse(Checked *checked, Validity validity, const char *complaint) {
    checked->validity = validity;
    checked->complaint = complaint;
    return NULL;
}

static const char *first_error(const Diagnostics *diagnostics) {
    for (size_t i = 0; i < diagnostics->all.count; i++)
        if (!diagnostics->all.items[i].code)
            return diagnostics->all.items[i].message;
    return "it cannot be read";
}

/* Without this, a name would not be known to mean one variable throughout. */
static const Symbol *undeclared(Arena *arena, const Ast *ast) {
    budget_spend(arena_budget(arena), 1);
    const Symbol *found = ast->symbol && ast->symbol->implicit ? ast->symbol : NULL;
    for (size_t i = 0; i < ast->count && !found; i++)
        found = undeclared(arena, ast->operands[i]);
    return found;
}

const Ast *document_assertion(Arena *arena, Checked *checked, const Inference *step,
                              const Binding *bound, const char *text) {
    Diagnostics diagnostics = {.arena = arena};
    const Source *source = source_new(arena, "assertion", text, strlen(text));
    const Ast *ast = parse_assertion(arena, checked->module, bound, source, &diagnostics);
    const Symbol *stray = ast ? undeclared(arena, ast) : NULL;
    if (ast && !stray)
        return ast;
    const char *cause = stray ? arena_printf(arena, "'%s' is not declared", stray->name)
                              : first_error(&diagnostics);
    return refuse(checked, VALIDITY_UNREADABLE,
                  arena_printf(arena, "step %zu: in `%.200s`: %s", step->id, text, cause));
}

Block block_statements(Arena *arena, Block block) {
    Block statements = {0};
    for (size_t i = 0; i < block.count; i++)
        if (block.items[i]->kind != STMT_ASSERTION)
            vec_push(arena, &statements, block.items[i]);
    return statements;
}

const char *block_text(Arena *arena, Block block) {
    Text text = {.arena = arena};
    block = block_statements(arena, block);
    for (size_t i = 0; i < block.count; i++) {
        text_add(&text, i ? "; " : "");
        print_stmt(&(Printer){&text, NOTATION_ASCII, NULL}, block.items[i], false);
    }
    return block.count ? text_string(&text) : "skip";
}

/* Each step but the last is a premise of exactly one later step. */
static const Inference *read_steps(Arena *arena, json_t *list, Checked *checked) {
    size_t count = json_array_size(list);
    if (!count)
        return refuse(checked, VALIDITY_UNREADABLE, "\"steps\" must be a list that is not empty");
    Inference *steps = NEW_ARRAY(arena, Inference, count);
    bool *used = NEW_ARRAY(arena, bool, count);
    for (size_t i = 0; i < count; i++) {
        Inference *step = &steps[i];
        json_error_t error;
        json_t *premises = NULL;
        json_int_t id = 0;
        int total = 0;
        if (json_unpack_ex(json_array_get(list, i), &error, JSON_STRICT,
                           "{s:I, s:s, s:b, s:s, s:s, s:s, s:o, s?s, s?s, s?s}", "id", &id, "rule",
                           &step->rule, "total", &total, "pre", &step->pre, "program",
                           &step->program, "post", &step->post, "premises", &premises, "measure",
                           &step->measure, "variable", &step->variable, "up_to", &step->up_to))
            return refuse(checked, VALIDITY_UNREADABLE,
                          arena_printf(arena, "step %zu: %s", i + 1, error.text));
        step->id = i + 1;
        step->total = total;
        if (id != (json_int_t)step->id || !json_is_array(premises))
            return refuse(
                checked, VALIDITY_UNREADABLE,
                arena_printf(arena, "step %zu needs that \"id\" and a list of premises", i + 1));
        for (size_t k = 0; k < json_array_size(premises); k++) {
            json_int_t premise = json_integer_value(json_array_get(premises, k));
            if (premise < 1 || premise >= id || used[premise - 1])
                return refuse(checked, VALIDITY_INVALID,
                              arena_printf(arena,
                                           "step %zu: each premise must be an earlier step that "
                                           "no other step uses",
                                           step->id));
            used[premise - 1] = true;
            vec_push(arena, &step->premises, &steps[premise - 1]);
        }
    }
    for (size_t i = 0; i + 1 < count; i++)
        if (!used[i])
            return refuse(checked, VALIDITY_INVALID,
                          arena_printf(arena, "step %zu is no premise of a later step", i + 1));
    checked->steps = count;
    return &steps[count - 1];
}

static bool read_conclusion(Arena *arena, const char *declarations, const Inference *last,
                            Checked *checked) {
    const char *text = arena_printf(arena, "%s\ntriple conclusion: {true}\n%s\n{true}\n",
                                    declarations, last->program);
    Diagnostics diagnostics = {.arena = arena};
    const Module *module =
        parse_module(arena, source_new(arena, "derivation", text, strlen(text)), &diagnostics);
    const char *cause = !module                    ? first_error(&diagnostics)
                        : module->items.count != 1 ? "no triple or law may stand there"
                                                   : NULL;
    for (size_t i = 0; module && !cause && i < module->symbols.count; i++)
        if (module->symbols.items[i]->implicit)
            cause = arena_printf(arena, "'%s' is not declared", module->symbols.items[i]->name);
    if (!module || cause)
        return refuse(
            checked, VALIDITY_UNREADABLE,
            arena_printf(arena, "in the declarations or the last step's program: %s", cause));
    checked->module = module;
    Item *triple = &checked->triple;
    triple->kind = last->total ? ITEM_TOTAL : ITEM_TRIPLE;
    triple->body = module->items.items[0]->body;
    triple->pre = document_assertion(arena, checked, last, NULL, last->pre);
    triple->post = triple->pre ? document_assertion(arena, checked, last, NULL, last->post) : NULL;
    return triple->post;
}

static bool is_plain(const char *name) {
    for (; *name; name++)
        if ((unsigned char)*name <= ' ')
            return false;
    return true;
}

const Inference *document_read(Arena *arena, const char *json, size_t length, Checked *checked) {
    json_error_t error;
    json_t *document = json_loadb(json, length, JSON_REJECT_DUPLICATES, &error);
    if (!document)
        return refuse(checked, VALIDITY_UNREADABLE,
                      arena_printf(arena, "not JSON, at line %d, column %d: %s", error.line,
                                   error.column, error.text));
    arena_defer(arena, release, document);
    json_int_t version = 0, int_bits = 0;
    const char *declarations = NULL;
    json_t *steps = NULL;
    if (json_unpack_ex(document, &error, 0, "{s:I, s:s, s:s, s?I, s:o}", "version", &version,
                       "name", &checked->triple.name, "declarations", &declarations, "int_bits",
                       &int_bits, "steps", &steps))
        return refuse(checked, VALIDITY_UNREADABLE,
                      arena_printf(arena, "not a derivation: %s", error.text));
    if (version != FORMAT_VERSION)
        return refuse(checked, VALIDITY_UNREADABLE, "this kad reads derivations of version 1 only");
    if (!is_plain(checked->triple.name))
        return refuse(checked, VALIDITY_UNREADABLE, "\"name\" must be one word");
    if (int_bits && (int_bits < NARROWEST_WINDOW || int_bits > WIDEST_WINDOW))
        return refuse(checked, VALIDITY_UNREADABLE, "\"int_bits\" must be from 2 to 64");
    checked->int_bits = (int)int_bits;
    const Inference *last = read_steps(arena, steps, checked);
    if (!last || !read_conclusion(arena, declarations, last, checked))
        return NULL;
    const SymbolList *symbols = &checked->module->symbols;
    for (size_t i = 0; i < symbols->count && !int_bits; i++)
        if (symbols->items[i]->kind == SYMBOL_VAR && symbols->items[i]->type.kind == TYPE_INT)
            return refuse(checked, VALIDITY_UNREADABLE, "an `int` variable needs \"int_bits\"");
    return last;
}
