#include "formula/substitute.h"

#include "formula/domain.h"

typedef struct Write {
    const Ast *target, *value;
} Write;

/* One scope of a substitution: the body of a quantifier has its own, to rename the bound name. */
typedef struct Rewrite {
    Arena *arena;
    const struct Rewrite *outer;
    Map names;         /* from a scalar's or a bound name's symbol to its replacement */
    Map written;       /* the symbols of the variables that change */
    VEC(Write) writes; /* to elements, in order */
    bool drop_old;
    bool *impossible;
    Map done, touched_defs;
} Rewrite;

static const Ast *rewrite(Rewrite *scope, const Ast *ast);

static const Ast *replacement(const Rewrite *scope, const Symbol *symbol) {
    for (; scope; scope = scope->outer) {
        if (symbol->kind == SYMBOL_VAR && !map_find(&scope->written, (uintptr_t)symbol))
            return NULL;
        const Ast *value = formula_recall(&scope->names, symbol);
        if (value)
            return value;
    }
    return NULL;
}

static Rewrite scope_inside(const Rewrite *outer) {
    return (Rewrite){.arena = outer->arena,
                     .outer = outer,
                     .written = outer->written,
                     .writes = outer->writes,
                     .drop_old = outer->drop_old,
                     .impossible = outer->impossible};
}

static const Ast *rewrite_operands(Rewrite *scope, const Ast *ast) {
    const Ast **operands = NEW_ARRAY(scope->arena, const Ast *, ast->count);
    for (size_t i = 0; i < ast->count; i++)
        operands[i] = rewrite(scope, ast->operands[i]);
    return formula_rebuild(scope->arena, ast, operands);
}

static const Ast *rewrite_quantifier(Rewrite *scope, const Ast *ast) {
    Arena *arena = scope->arena;
    Symbol *name = formula_bound_name(arena, ast->symbol->name);
    Rewrite inside = scope_inside(scope);
    formula_note(arena, &inside.names, ast->symbol, formula_name(arena, name));
    const Ast *low = rewrite(scope, ast->operands[0]);
    const Ast *high = rewrite(scope, ast->operands[1]);
    return formula_quantify(arena, ast->kind, name, low, high, rewrite(&inside, ast->operands[2]));
}

/* Bound names are replaced under `old` too, but variables are not. */
static const Ast *rewrite_old(Rewrite *scope, const Ast *ast) {
    if (scope->drop_old)
        return rewrite(scope, ast->operands[0]);
    Rewrite inside = {.arena = scope->arena, .outer = scope, .impossible = scope->impossible};
    return rewrite_operands(&inside, ast);
}

static const Ast *rewrite_element(Rewrite *scope, const Ast *ast) {
    Arena *arena = scope->arena;
    const Ast *read = rewrite_operands(scope, ast);
    const Ast *index = read->operands[0];
    if (ast->old_array)
        return scope->drop_old ? formula_element(arena, ast->symbol, index) : read;
    for (size_t i = 0; i < scope->writes.count; i++) {
        const Write *write = &scope->writes.items[i];
        const Ast *place = write->target->operands[0];
        budget_spend(arena_budget(arena), 1);
        if (write->target->symbol != ast->symbol)
            continue;
        bool numbers = index->kind == AST_NUMBER && place->kind == AST_NUMBER;
        if (numbers ? !int_compare(index->value, place->value) : formula_same(arena, index, place))
            read = write->value;
        else if (!numbers)
            read =
                formula_if(arena, formula_binary(arena, AST_EQ, index, place), write->value, read);
    }
    return read;
}

static bool is_written(const Ast *node, const void *written) {
    return node->symbol && map_find(written, (uintptr_t)node->symbol);
}

static bool reads_written(Rewrite *scope, const Symbol *def) {
    if (!def->reads_state || !scope->written.count)
        return false;
    const uint64_t *known = map_find(&scope->touched_defs, (uintptr_t)def);
    if (known)
        return *known;
    bool touched = formula_any(scope->arena, def->body, true, is_written, &scope->written);
    map_put(scope->arena, &scope->touched_defs, (uintptr_t)def, touched);
    return touched;
}

static const Ast *rewrite_body(const Rewrite *scope, const Ast *call) {
    Rewrite inside = scope_inside(scope);
    for (size_t i = 0; i < call->count; i++)
        formula_note(scope->arena, &inside.names, call->symbol->members.items[i],
                     call->operands[i]);
    return rewrite(&inside, call->symbol->body);
}

static const Ast *rewrite_call(Rewrite *scope, const Ast *ast) {
    Arena *arena = scope->arena;
    const Ast *call = rewrite_operands(scope, ast);
    if (!reads_written(scope, ast->symbol))
        return call;
    if (ast->symbol->recursive) {
        *scope->impossible = true;
        return call;
    }
    const Ast *body = rewrite_body(scope, call);
    /* A call has no value where an argument has none, even one that the body does not read. */
    for (size_t i = 0; i < call->count; i++) {
        const Ast *argument = call->operands[i];
        if (!formula_is(formula_defined(arena, argument), true))
            body = formula_if(arena, formula_binary(arena, AST_EQ, argument, argument), body, body);
    }
    return body;
}

static const Ast *rewrite_node(Rewrite *scope, const Ast *ast) {
    switch (ast->kind) {
    case AST_NAME: {
        const Ast *value = replacement(scope, ast->symbol);
        return value ? value : ast;
    }
    case AST_ELEMENT:
        return rewrite_element(scope, ast);
    case AST_CALL:
        return rewrite_call(scope, ast);
    case AST_OLD:
        return rewrite_old(scope, ast);
    case AST_FORALL:
    case AST_EXISTS:
        return rewrite_quantifier(scope, ast);
    default:
        return rewrite_operands(scope, ast);
    }
}

static const Ast *rewrite(Rewrite *scope, const Ast *ast) {
    budget_spend(arena_budget(scope->arena), 8);
    const Ast *known = formula_recall(&scope->done, ast);
    return known ? known : formula_note(scope->arena, &scope->done, ast, rewrite_node(scope, ast));
}

static const Ast *rewrite_whole(Rewrite scope, const Ast *ast) {
    bool impossible = false;
    scope.impossible = &impossible;
    const Ast *result = ast ? rewrite(&scope, ast) : formula_truth(scope.arena, true);
    return impossible ? NULL : result;
}

const Ast *formula_substitute(Arena *arena, const Ast *ast, AstList targets, AstList values) {
    Rewrite scope = {.arena = arena};
    for (size_t i = 0; i < targets.count; i++) {
        const Ast *target = targets.items[i];
        if (target->symbol->kind == SYMBOL_VAR)
            map_put(arena, &scope.written, (uintptr_t)target->symbol, 1);
        if (target->kind == AST_ELEMENT)
            vec_push(arena, &scope.writes, (Write){target, values.items[i]});
        else
            formula_note(arena, &scope.names, target->symbol, values.items[i]);
    }
    return rewrite_whole(scope, ast);
}

static const Ast *substitute_one(Arena *arena, const Ast *ast, const Ast *target,
                                 const Ast *value) {
    return formula_substitute(arena, ast, (AstList){&target, 1, 1}, (AstList){&value, 1, 1});
}

const Ast *formula_replace(Arena *arena, const Ast *ast, const Symbol *name, const Ast *value) {
    return substitute_one(arena, ast, formula_name(arena, name), value);
}

const Ast *formula_bind(Arena *arena, const Ast *ast, const Binding *bound) {
    Rewrite scope = {.arena = arena};
    for (; bound; bound = bound->outer) {
        const Type *type = &bound->symbol->type;
        bool number = type->kind != TYPE_BOOL && type->kind != TYPE_ENUM;
        if (!formula_recall(&scope.names, bound->symbol))
            formula_note(arena, &scope.names, bound->symbol,
                         number ? formula_int(arena, bound->value)
                                : formula_value(arena, type, bound->value.small));
    }
    return ast && !scope.names.count ? ast : rewrite_whole(scope, ast);
}

const Ast *formula_unfold(Arena *arena, const Ast *call) {
    bool impossible = false;
    return rewrite_body(&(Rewrite){.arena = arena, .impossible = &impossible}, call);
}

static bool is_old(const Ast *node, const void *data) {
    (void)data;
    return node->kind == AST_OLD || node->old_array;
}

bool formula_has_old(Arena *arena, const Ast *ast) {
    return formula_any(arena, ast, false, is_old, NULL);
}

const Ast *formula_without_old(Arena *arena, const Ast *ast) {
    if (!formula_has_old(arena, ast))
        return ast;
    return rewrite_whole((Rewrite){.arena = arena, .drop_old = true}, ast);
}

const Ast *formula_defined(Arena *arena, const Ast *ast) {
    Domain domain = {.arena = arena};
    return ast ? domain_defined(&domain, ast) : formula_truth(arena, true);
}

const Ast *formula_safe(Arena *arena, const Stmt *stmt) {
    Domain domain = {.arena = arena};
    AstList conditions = {0};
    for (size_t i = 0; i < stmt->targets.count; i++) {
        const Ast *target = stmt->targets.items[i];
        const Type *type = &target->symbol->type;
        vec_push(arena, &conditions, domain_defined(&domain, target));
        if (stmt->kind != STMT_ASSIGN)
            continue;
        const Ast *value = stmt->values.items[i];
        vec_push(arena, &conditions, domain_defined(&domain, value));
        if (type->kind == TYPE_RANGE)
            vec_push(arena, &conditions, domain_within(&domain, value, type->low, type->high));
    }
    return formula_join(arena, AST_AND, conditions.items, conditions.count);
}

/* The places that a `havoc` writes, with a whole array as its elements. */
static AstList havoc_places(Arena *arena, const Stmt *stmt) {
    AstList places = {0};
    for (size_t i = 0; i < stmt->targets.count; i++) {
        const Ast *target = stmt->targets.items[i];
        size_t length = target->kind == AST_NAME ? target->symbol->type.length : 0;
        if (!length)
            vec_push(arena, &places, target);
        for (size_t j = 0; j < length; j++)
            vec_push(arena, &places,
                     formula_element(arena, target->symbol, formula_number(arena, (int64_t)j)));
    }
    return places;
}

/* Quantifiers range over integers, so a truth value or an enum's value is picked by a number. */
static const Ast *value_numbered(Arena *arena, const Type *type, const Ast *number) {
    if (type->kind == TYPE_BOOL)
        return formula_binary(arena, AST_EQ, number, formula_number(arena, 1));
    if (type->kind != TYPE_ENUM)
        return number;
    const Ast *value = formula_value(arena, type, type->high);
    for (int64_t i = type->high; i-- > 0;)
        value = formula_if(arena, formula_binary(arena, AST_EQ, number, formula_number(arena, i)),
                           formula_value(arena, type, i), value);
    return value;
}

static const Ast *for_every_value(Arena *arena, const Slot *slot, Symbol *name, const Ast *body) {
    TypeKind kind = slot->variable->type.kind;
    if (!formula_mentions(arena, body, name))
        return body;
    if (kind == TYPE_RANGE || kind == TYPE_INT)
        return formula_quantify(arena, AST_FORALL, name, formula_number(arena, slot->low),
                                formula_number(arena, slot->high), body);
    AstList cases = {0};
    for (int64_t value = slot->low; value <= slot->high; value++)
        vec_push(arena, &cases, formula_replace(arena, body, name, formula_number(arena, value)));
    return formula_join(arena, AST_AND, cases.items, cases.count);
}

static const Ast *wlp_of_havoc(Arena *arena, const Layout *layout, const Stmt *stmt,
                               const Ast *post) {
    AstList places = havoc_places(arena, stmt), values = {0};
    Symbol **names = NEW_ARRAY(arena, Symbol *, places.count);
    for (size_t i = 0; i < places.count; i++) {
        const Symbol *variable = places.items[i]->symbol;
        names[i] = formula_bound_name(arena, variable->type.length ? "v" : variable->name);
        vec_push(arena, &values,
                 value_numbered(arena, &variable->type, formula_name(arena, names[i])));
    }
    const Ast *body = formula_substitute(arena, post, places, values);
    for (size_t i = places.count; body && i-- > 0;)
        body = for_every_value(arena, layout_slot(layout, places.items[i]->symbol), names[i], body);
    return body;
}

const Ast *formula_wlp_simple(Arena *arena, const Layout *layout, const Stmt *stmt,
                              const Ast *post) {
    switch (stmt->kind) {
    case STMT_ABORT:
        return formula_truth(arena, true);
    case STMT_ASSUME:
        return formula_implies(arena, stmt->condition, post);
    case STMT_ASSERT:
        return formula_and(arena, stmt->condition, post);
    case STMT_ASSIGN:
    case STMT_HAVOC: {
        const Ast *after = stmt->kind == STMT_HAVOC
                               ? wlp_of_havoc(arena, layout, stmt, post)
                               : formula_substitute(arena, post, stmt->targets, stmt->values);
        return after ? formula_and(arena, formula_safe(arena, stmt), after) : NULL;
    }
    default:
        return post ? post : formula_truth(arena, true);
    }
}
