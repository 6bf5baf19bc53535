#include "formula/vocabulary.h"

#include "formula/simplify.h"
#include "formula/substitute.h"

enum {
    MOST_ENTRIES = 96,
    MOST_SUBSTITUTIONS = 40,
    MOST_CALLS = 24, /* of one definition */
    LONGEST_ENTRY = 48,
};

/* Whether a node names something that has no value in a state of the layout. */
static bool is_foreign(const Ast *node, const void *layout) {
    const Symbol *symbol = node->symbol;
    return symbol && (symbol->kind == SYMBOL_CHOSEN ||
                      (symbol->kind == SYMBOL_VAR && !layout_slot(layout, symbol)));
}

static bool is_variable(const Ast *node, const void *data) {
    (void)data;
    return node->symbol && node->symbol->kind == SYMBOL_VAR;
}

/* Only for trees of at most LONGEST_ENTRY tokens. */
static bool has_free_name(const Ast *ast, const Binding *bound) {
    if (ast->kind == AST_NAME && ast->symbol->kind == SYMBOL_BOUND) {
        while (bound && bound->symbol != ast->symbol)
            bound = bound->outer;
        return !bound;
    }
    Binding inner = {.symbol = ast->symbol, .outer = bound};
    for (size_t i = 0; i < ast->count; i++) {
        if (has_free_name(ast->operands[i], formula_is_quantifier(ast) && i == 2 ? &inner : bound))
            return true;
    }
    return false;
}

static void enter(Vocabulary *vocabulary, AstList *list, const Ast *ast) {
    uint64_t key =
        2 * (uint64_t)formula_shape(&vocabulary->shapes, ast) + (list == &vocabulary->patterns);
    if (map_find(&vocabulary->seen, key))
        return;
    map_put(vocabulary->arena, &vocabulary->seen, key, 1);
    vec_push(vocabulary->arena, list, ast);
}

static void enter_constant(Vocabulary *vocabulary, const Ast *ast) {
    Int value = ast->symbol ? ast->symbol->value : ast->value;
    AstList *constants = &vocabulary->constants;
    for (size_t i = 0; i < constants->count; i++) {
        const Ast *known = constants->items[i];
        if (int_compare(value, known->symbol ? known->symbol->value : known->value))
            continue;
        if (ast->symbol && !known->symbol)
            constants->items[i] = ast;
        return;
    }
    if (int_is_small(value) && constants->count < MOST_ENTRIES)
        vec_push(vocabulary->arena, constants, ast);
}

typedef struct Gathering {
    Vocabulary *vocabulary;
    size_t most; /* entries in one list */
    Map programs;
    Block assignments;
} Gathering;

static bool gather_node(const Ast *ast, const void *data) {
    const Gathering *gathering = data;
    Vocabulary *vocabulary = gathering->vocabulary;
    Arena *arena = vocabulary->arena;
    vocabulary->operators |= (uint64_t)1 << ast->kind;
    if (ast->kind == AST_NUMBER ||
        (ast->kind == AST_NAME && ast->symbol->kind == SYMBOL_CONST && ast->sort == TYPE_INT))
        enter_constant(vocabulary, ast);
    bool connective = ast->kind == AST_NOT || (ast->kind >= AST_IMPLIES && ast->kind <= AST_AND);
    AstList *list = ast->sort == TYPE_BOOL ? &vocabulary->atoms : &vocabulary->terms;
    if (ast->kind == AST_NAME || connective || ast->sort == TYPE_ENUM ||
        list->count >= gathering->most || formula_length(arena, ast) > LONGEST_ENTRY ||
        !formula_any(arena, ast, true, is_variable, NULL) ||
        formula_any(arena, ast, true, is_foreign, vocabulary->layout) || has_free_name(ast, NULL))
        return false;
    if (ast->sort == TYPE_BOOL && !formula_is_quantifier(ast) &&
        vocabulary->patterns.count < gathering->most)
        enter(vocabulary, &vocabulary->patterns, ast);
    enter(vocabulary, list, ast);
    return false;
}

static void gather(const Gathering *gathering, const Ast *ast) {
    formula_any(gathering->vocabulary->arena, ast, true, gather_node, gathering);
}

void vocabulary_add(Vocabulary *vocabulary, const Ast *ast) {
    gather(&(Gathering){.vocabulary = vocabulary, .most = (size_t)2 * MOST_ENTRIES}, ast);
}

static void gather_list(const Gathering *gathering, AstList list) {
    for (size_t i = 0; i < list.count; i++)
        gather(gathering, list.items[i]);
}

static void gather_block(Gathering *gathering, Block block) {
    Arena *arena = gathering->vocabulary->arena;
    for (size_t i = 0; i < block.count; i++) {
        const Stmt *stmt = block.items[i];
        budget_spend(arena_budget(arena), 4);
        gather(gathering, stmt->condition);
        gather_list(gathering, stmt->invariants);
        gather(gathering, stmt->decreases);
        gather_list(gathering, stmt->values);
        for (size_t j = 0; j < stmt->branches.count; j++) {
            gather(gathering, stmt->branches.items[j].guard);
            gather_block(gathering, stmt->branches.items[j].body);
        }
        gather_block(gathering, stmt->otherwise);
        if (stmt->kind == STMT_ASSIGN)
            vec_push(arena, &gathering->assignments, stmt);
        if (stmt->kind == STMT_CALL && !map_find(&gathering->programs, (uintptr_t)stmt->symbol)) {
            map_put(arena, &gathering->programs, (uintptr_t)stmt->symbol, 1);
            gather_block(gathering, stmt->symbol->block);
        }
    }
}

/* From the last assignment to the first, as the wlp calculation would meet them. */
static void gather_substitutions(const Gathering *gathering) {
    Vocabulary *vocabulary = gathering->vocabulary;
    Arena *arena = vocabulary->arena;
    size_t made = 0, tried = 0;
    for (size_t i = gathering->assignments.count; i-- > 0 && tried++ < MOST_ENTRIES;) {
        const Stmt *stmt = gathering->assignments.items[i];
        for (size_t j = 0, count = vocabulary->atoms.count; j < count; j++) {
            const Ast *atom = vocabulary->atoms.items[j];
            const Ast *before = formula_substitute(arena, atom, stmt->targets, stmt->values);
            if (!before || before == atom || made >= MOST_SUBSTITUTIONS ||
                formula_length(arena, before) > LONGEST_ENTRY ||
                formula_any(arena, before, true, is_foreign, vocabulary->layout))
                continue;
            made++;
            if (!formula_is_quantifier(before))
                before = formula_simplify(arena, before);
            if (before->kind != AST_BOOLEAN && vocabulary->atoms.count < MOST_ENTRIES)
                enter(vocabulary, &vocabulary->atoms, before);
        }
    }
}

/* What a parameter may be given: the variables of its sort and the arrays' lengths. That of a
 * recursive sequence, such as fib(n), may also be a variable's successor. */
static AstList arguments_for(const Vocabulary *vocabulary, const Symbol *def,
                             const Symbol *parameter) {
    Arena *arena = vocabulary->arena;
    const Ast *model = formula_name(arena, parameter);
    AstList arguments = {0};
    for (size_t i = 0; i < vocabulary->layout->slots.count && arguments.count < MOST_CALLS; i++) {
        const Symbol *variable = vocabulary->layout->slots.items[i].variable;
        const Ast *name = formula_name(arena, variable);
        int64_t length = (int64_t)variable->type.length;
        if (!length && name->sort == model->sort && name->enumeration == model->enumeration)
            vec_push(arena, &arguments, name);
        if (length && model->sort == TYPE_INT) {
            vec_push(arena, &arguments, formula_number(arena, length));
            vec_push(arena, &arguments, formula_number(arena, length - 1));
            vec_push(arena, &arguments, formula_number(arena, 0));
        }
    }
    bool sequence = def->recursive && !def->reads_state && def->members.count == 1;
    for (size_t i = 0, count = arguments.count; sequence && i < count; i++) {
        if (arguments.items[i]->kind == AST_NAME && model->sort == TYPE_INT)
            vec_push(arena, &arguments,
                     formula_binary(arena, AST_ADD, arguments.items[i], formula_number(arena, 1)));
    }
    return arguments;
}

static void gather_calls(const Gathering *gathering, const Symbol *def) {
    Arena *arena = gathering->vocabulary->arena;
    size_t arity = def->members.count;
    AstList *choices = NEW_ARRAY(arena, AstList, arity);
    const Ast **arguments = NEW_ARRAY(arena, const Ast *, arity);
    for (size_t i = 0; i < arity; i++) {
        choices[i] = arguments_for(gathering->vocabulary, def, def->members.items[i]);
        if (!choices[i].count)
            return;
    }
    for (size_t number = 0; number < MOST_CALLS; number++) {
        size_t rest = number;
        for (size_t i = 0; i < arity; i++) {
            arguments[i] = choices[i].items[rest % choices[i].count];
            rest /= choices[i].count;
        }
        if (rest)
            return;
        gather_node(formula_call(arena, def, arguments, arity), gathering);
    }
}

Vocabulary *vocabulary_new(Arena *arena, const Module *module, const Layout *layout,
                           const Item *triple) {
    Vocabulary *vocabulary = NEW(arena, Vocabulary);
    *vocabulary =
        (Vocabulary){.arena = arena, .module = module, .layout = layout, .shapes.arena = arena};
    Gathering gathering = {.vocabulary = vocabulary, .most = MOST_ENTRIES};
    gather(&gathering, triple->post);
    gather_block(&gathering, triple->body);
    gather(&gathering, triple->pre);
    for (size_t i = 0, defs = 0; i < module->symbols.count && defs < MOST_ENTRIES; i++) {
        if (module->symbols.items[i]->kind != SYMBOL_DEF)
            continue;
        gather_calls(&gathering, module->symbols.items[i]);
        defs++;
    }
    gather_substitutions(&gathering);
    return vocabulary;
}
