/* A name for a formula that would otherwise be copied into each branch of an `if`. Its parameters
 * are the parts that the program changes, so that substituting into a call changes only arguments.
 */
#include "formula/transformer/task.h"

#include "formula/substitute.h"

#include <string.h>

typedef struct Abstraction {
    Arena *arena;
    const Map *written;
    Symbol *def;
    AstList arguments, parameters;
    Shapes shapes;
    Map place_of_shape, done;
} Abstraction;

static bool is_bound(const Ast *node, const void *data) {
    (void)data;
    return node->kind == AST_NAME && node->symbol->kind == SYMBOL_BOUND;
}

static bool is_variable(const Ast *node, const void *data) {
    (void)data;
    return node->symbol && node->symbol->kind == SYMBOL_VAR;
}

/* A call has no value if an argument has none, so only parts that always have one will do. */
static bool is_argument(const Abstraction *job, const Ast *ast) {
    Arena *arena = job->arena;
    bool changes = is_variable(ast, NULL) && map_find(job->written, (uintptr_t)ast->symbol);
    return (ast->kind == AST_OLD || ast->old_array || changes) &&
           !formula_any(arena, ast, false, is_bound, NULL) &&
           formula_is(formula_defined(arena, ast), true);
}

static const Ast *parameter_for(Abstraction *job, const Ast *ast) {
    Arena *arena = job->arena;
    uint32_t shape = formula_shape(&job->shapes, ast);
    const uint64_t *place = map_find(&job->place_of_shape, shape);
    if (place)
        return job->parameters.items[*place];
    const char *name = ast->kind == AST_NAME ? ast->symbol->name
                                             : arena_printf(arena, "%s_%zu", job->def->name,
                                                            job->arguments.count + 1);
    Symbol *parameter = formula_bound_name(arena, name);
    parameter->type = (Type){ast->sort, .enumeration = ast->enumeration};
    map_put(arena, &job->place_of_shape, shape, job->arguments.count);
    vec_push(arena, &job->def->members, parameter);
    vec_push(arena, &job->arguments, ast);
    vec_push(arena, &job->parameters, formula_name(arena, parameter));
    return vec_last(&job->parameters);
}

static const Ast *abstract(Abstraction *job, const Ast *ast) {
    budget_spend(arena_budget(job->arena), 8);
    const Ast *known = formula_recall(&job->done, ast);
    if (known)
        return known;
    if (is_argument(job, ast))
        return formula_note(job->arena, &job->done, ast, parameter_for(job, ast));
    const Ast **operands = NEW_ARRAY(job->arena, const Ast *, ast->count);
    for (size_t i = 0; i < ast->count; i++)
        operands[i] = abstract(job, ast->operands[i]);
    job->def->reads_state |=
        is_variable(ast, NULL) || (ast->kind == AST_CALL && ast->symbol->reads_state);
    return formula_note(job->arena, &job->done, ast, formula_rebuild(job->arena, ast, operands));
}

static bool is_prefix_in_use(const Module *module, const char *prefix) {
    size_t length = strlen(prefix);
    for (size_t i = 0; i < module->symbols.count; i++) {
        const char *name = module->symbols.items[i]->name;
        if (!strncmp(name, prefix, length) && name[length] >= '0' && name[length] <= '9')
            return true;
    }
    return false;
}

const Ast *formula_abbreviate(Arena *arena, const Module *module, const Map *written,
                              SymbolList *names, const Ast *formula) {
    const char *prefix = "Q";
    while (is_prefix_in_use(module, prefix))
        prefix = arena_printf(arena, "%sQ", prefix);
    Symbol *def = NEW(arena, Symbol);
    *def = (Symbol){SYMBOL_DEF, arena_printf(arena, "%s%zu", prefix, names->count + 1),
                    .type = {TYPE_BOOL, .high = 1}};
    Abstraction job = {.arena = arena, .written = written, .def = def, .shapes.arena = arena};
    def->body = abstract(&job, formula);
    const Ast *call = formula_call(arena, def, job.arguments.items, job.arguments.count);
    if (formula_has_old(arena, def->body) ||
        formula_length(arena, call) >= formula_length(arena, formula))
        return formula;
    vec_push(arena, names, def);
    return call;
}
