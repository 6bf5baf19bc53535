/* A derivation as a document that stands without its source file. */
#include "proof/proof.h"

#include "checker/document.h"
#include "report/json.h"
#include "syntax/parse.h"

typedef struct Uses {
    Arena *arena;
    Map seen; /* symbols and nodes */
} Uses;

static void use_ast(Uses *uses, const Ast *ast);
static void use_block(Uses *uses, Block block);

static bool is_new(Uses *uses, const void *thing) {
    budget_spend(arena_budget(uses->arena), 1);
    if (!thing || map_find(&uses->seen, (uintptr_t)thing))
        return false;
    map_put(uses->arena, &uses->seen, (uintptr_t)thing, 0);
    return true;
}

static void use_symbol(Uses *uses, const Symbol *symbol) {
    if (!is_new(uses, symbol))
        return;
    use_symbol(uses, symbol->type.enumeration);
    use_ast(uses, symbol->body);
    use_block(uses, symbol->block);
}

static void use_ast(Uses *uses, const Ast *ast) {
    if (!is_new(uses, ast))
        return;
    use_symbol(uses, ast->symbol);
    for (size_t i = 0; i < ast->count; i++)
        use_ast(uses, ast->operands[i]);
}

static void use_block(Uses *uses, Block block) {
    for (size_t i = 0; i < block.count; i++) {
        const Stmt *stmt = block.items[i];
        const AstList lists[] = {stmt->targets, stmt->values, stmt->invariants};
        const Ast *parts[] = {stmt->condition, stmt->decreases, stmt->low, stmt->high};
        for (size_t list = 0; list < COUNT_OF(lists); list++)
            for (size_t k = 0; k < lists[list].count; k++)
                use_ast(uses, lists[list].items[k]);
        for (size_t k = 0; k < COUNT_OF(parts); k++)
            use_ast(uses, parts[k]);
        for (size_t k = 0; k < stmt->branches.count; k++) {
            use_ast(uses, stmt->branches.items[k].guard);
            use_block(uses, stmt->branches.items[k].body);
        }
        use_block(uses, stmt->otherwise);
        use_symbol(uses, stmt->symbol);
    }
}

static void use_step(Uses *uses, const Derivation *step) {
    use_ast(uses, step->pre);
    use_ast(uses, step->post);
    use_ast(uses, step->measure);
    for (size_t i = 0; i < step->premises.count; i++)
        use_step(uses, step->premises.items[i]);
}

const char *proof_declarations(Arena *arena, const Proof *proof, bool with_programs) {
    Uses uses = {.arena = arena};
    use_block(&uses, proof->triple->body);
    use_step(&uses, proof->root);
    /* So that `kad check --against` can see that these do not mean the built-in functions. */
    static const char *const built_in[] = {"abs", "min", "max", "gcd"};
    for (size_t i = 0; i < COUNT_OF(built_in) && with_programs; i++)
        use_symbol(&uses, module_find(proof->module, built_in[i]));
    Text text = {.arena = arena};
    for (size_t i = 0; i < proof->module->symbols.count; i++) {
        const Symbol *symbol = proof->module->symbols.items[i];
        if (map_find(&uses.seen, (uintptr_t)symbol) &&
            (with_programs || symbol->kind != SYMBOL_PROGRAM))
            print_declaration(&(Printer){&text, NOTATION_ASCII, NULL}, symbol);
    }
    return text_string(&text);
}

static void put_ast(Arena *arena, json_t *object, const char *key, const Ast *ast) {
    if (ast)
        json_put(arena, object, key, json_text(ast_string(arena, ast, NOTATION_ASCII)));
}

/* Appends the steps above one, then that step, and returns its id. */
static size_t add_step(Arena *arena, json_t *steps, const Derivation *step) {
    budget_spend(arena_budget(arena), 1);
    size_t *premises = NEW_ARRAY(arena, size_t, step->premises.count);
    for (size_t i = 0; i < step->premises.count; i++)
        premises[i] = add_step(arena, steps, step->premises.items[i]);
    json_t *object = json_add(arena, steps, json_object());
    json_put(arena, object, "id", json_integer((json_int_t)json_array_size(steps)));
    json_put(arena, object, "rule", json_text(rule_name(step->rule)));
    json_put(arena, object, "total", json_boolean(step->total));
    put_ast(arena, object, "pre", step->pre);
    json_put(arena, object, "program", json_text(block_text(arena, step->program)));
    put_ast(arena, object, "post", step->post);
    put_ast(arena, object, "measure", step->measure);
    if (step->variable)
        json_put(arena, object, "variable", json_text(step->variable->name));
    if (step->variable && step->measure)
        json_put(arena, object, "up_to",
                 json_text(int_string(arena, int_of(step->variable->type.high))));
    json_t *list = json_put(arena, object, "premises", json_array());
    for (size_t i = 0; i < step->premises.count; i++)
        json_add(arena, list, json_integer((json_int_t)premises[i]));
    return json_array_size(steps);
}

void proof_write_json(Text *out, const Proof *proof) {
    Arena *arena = arena_child(out->arena);
    json_t *document = json_document(arena);
    json_put(arena, document, "name", json_text(proof->triple->name));
    json_put(arena, document, "declarations", json_text(proof_declarations(arena, proof, true)));
    if (proof->layout->has_int)
        json_put(arena, document, "int_bits", json_integer(proof->layout->int_bits));
    json_t *notes = json_put(arena, document, "notes", json_array());
    for (size_t i = 0; i < proof->notes.count; i++)
        json_add(arena, notes, json_text(proof->notes.items[i]));
    add_step(arena, json_put(arena, document, "steps", json_array()), proof->root);
    json_write(out, document);
    arena_free(arena);
}
