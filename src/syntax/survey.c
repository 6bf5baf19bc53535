#include "syntax/survey.h"

#include "syntax/eval.h"

/* What is known of an expression without a state. */
typedef struct Folded {
    bool constant, defined;
    bool chosen; /* it reads the name of a `choose` */
    Int value;
} Folded;

typedef struct Surveyor {
    Arena *arena;
    const Item *item;
    AstList extra;
    Survey survey;
    Evaluator *evaluator;
    Map seen;      /* variables, defs and programs; for a program, the nodes that it unfolds to */
    Map choice_of; /* a chosen name's place in `choices` */
    VEC(Folded) choices, operands;
    const Binding *chosen;
    VEC(Ast) literals;
    AstList literal_list;
    Wide nodes;       /* unfolded so far */
    size_t unfolding; /* how many `choose` statements and programs are around the walk */
    size_t derived;   /* counts the constants that are computed from a chosen name */
    size_t empty;     /* how many of the ranges around the walk are empty */
    bool in_extra;
    Span place; /* of what is being computed */
} Surveyor;

static const Ast ZERO = {.kind = AST_NUMBER, .sort = TYPE_INT};
static const Ast *const TWO_ZEROS[] = {&ZERO, &ZERO};
static const Ast NO_VALUE = {.kind = AST_DIV, .sort = TYPE_INT, .count = 2, .operands = TWO_ZEROS};

static Folded fold(Surveyor *surveyor, const Ast *ast);
static void walk_block(Surveyor *surveyor, Block block);

static void count_nodes(Surveyor *surveyor, Wide nodes) {
    Budget *budget = arena_budget(surveyor->arena);
    budget_spend(budget, 1);
    if (surveyor->unfolding)
        surveyor->nodes += nodes;
    if (surveyor->nodes > MAX_UNFOLDED_NODES)
        budget_stop(budget, STOP_UNFOLDING);
}

static bool first_sight(Surveyor *surveyor, const Symbol *symbol) {
    if (map_find(&surveyor->seen, (uintptr_t)symbol))
        return false;
    map_put(surveyor->arena, &surveyor->seen, (uintptr_t)symbol, 0);
    return true;
}

static void mention(Surveyor *surveyor, const Symbol *symbol) {
    if (symbol->kind == SYMBOL_VAR && first_sight(surveyor, symbol))
        vec_push(surveyor->arena, &surveyor->survey.variables, symbol);
    else if (symbol->kind == SYMBOL_DEF && first_sight(surveyor, symbol))
        fold(surveyor, symbol->body);
}

static Folded note(Surveyor *surveyor, TypeKind sort, Folded folded) {
    if (folded.defined && sort != TYPE_BOOL && sort != TYPE_ENUM &&
        int_bits(folded.value) > surveyor->survey.constant_bits)
        surveyor->survey.constant_bits = int_bits(folded.value);
    return folded;
}

/* The operation of `ast` on operands that are folded already, so that each is evaluated once. */
static Folded combine(Surveyor *surveyor, const Ast *ast, const Folded *operands, size_t count) {
    Folded result = {.constant = true};
    for (size_t i = 0; i < count; i++) {
        if (!operands[i].constant)
            return (Folded){0};
        result.chosen |= operands[i].chosen;
    }
    surveyor->derived += result.chosen;
    vec_reserve(surveyor->arena, &surveyor->literals, count);
    vec_reserve(surveyor->arena, &surveyor->literal_list, count);
    for (size_t i = 0; i < count; i++) {
        surveyor->literals.items[i] = (Ast){.kind = AST_NUMBER, .value = operands[i].value};
        surveyor->literal_list.items[i] =
            operands[i].defined ? &surveyor->literals.items[i] : &NO_VALUE;
    }
    Ast operation = {.kind = ast->kind,
                     .symbol = ast->symbol,
                     .count = (uint32_t)count,
                     .operands = surveyor->literal_list.items};
    surveyor->place = ast->span;
    Evaluated evaluated = evaluator_run(surveyor->evaluator, &operation);
    result.defined = !evaluated.undefined;
    result.value = evaluated.value;
    return note(surveyor, ast->sort, result);
}

static Folded fold_name(Surveyor *surveyor, const Ast *ast) {
    const Symbol *symbol = ast->symbol;
    mention(surveyor, symbol);
    if (symbol->kind == SYMBOL_CONST || symbol->kind == SYMBOL_ENUM_VALUE)
        return note(surveyor, ast->sort, (Folded){true, true, false, symbol->value});
    const uint64_t *choice = map_find(&surveyor->choice_of, (uintptr_t)symbol);
    return choice ? surveyor->choices.items[*choice] : (Folded){0};
}

/* Each step of `2 * 3 * x` is an expression of its own. */
static Folded fold_arithmetic(Surveyor *surveyor, const Ast *ast) {
    bool from_right = ast->kind == AST_POW;
    Folded result = fold(surveyor, ast->operands[from_right ? ast->count - 1 : 0]);
    for (size_t i = 1; i < ast->count; i++) {
        Folded pair[2];
        pair[from_right] = result;
        pair[!from_right] = fold(surveyor, ast->operands[from_right ? ast->count - 1 - i : i]);
        result = combine(surveyor, ast, pair, 2);
    }
    return result;
}

/* Pushes the comparisons of a chain, visiting the operands that they share once. */
static void push_links(Surveyor *surveyor, const Ast *chain) {
    const Ast *shared = NULL;
    Folded pair[2] = {{0}};
    for (size_t i = 0; i < chain->count; i++) {
        const Ast *link = chain->operands[i];
        pair[0] = link->operands[0] == shared ? pair[1] : fold(surveyor, link->operands[0]);
        shared = link->operands[1];
        pair[1] = fold(surveyor, shared);
        vec_push(surveyor->arena, &surveyor->operands, combine(surveyor, link, pair, 2));
    }
}

static Folded fold(Surveyor *surveyor, const Ast *ast) {
    if (!ast)
        return (Folded){0};
    count_nodes(surveyor, 1);
    if (ast->kind == AST_NAME)
        return fold_name(surveyor, ast);
    if (ast->symbol)
        mention(surveyor, ast->symbol);
    if (ast->kind == AST_NUMBER || ast->kind == AST_BOOLEAN)
        return note(surveyor, ast->sort, (Folded){true, true, false, ast->value});
    if (ast->kind >= AST_ADD)
        return fold_arithmetic(surveyor, ast);

    size_t base = surveyor->operands.count;
    vec_reserve(surveyor->arena, &surveyor->operands, 1);
    if (ast->chained)
        push_links(surveyor, ast);
    else
        for (size_t i = 0; i < ast->count; i++)
            vec_push(surveyor->arena, &surveyor->operands, fold(surveyor, ast->operands[i]));
    surveyor->operands.count = base;
    if (ast->symbol && (ast->kind != AST_CALL || ast->symbol->reads_state))
        return (Folded){0};
    return combine(surveyor, ast, surveyor->operands.items + base, ast->count);
}

static void fold_all(Surveyor *surveyor, AstList list) {
    for (size_t i = 0; i < list.count; i++)
        fold(surveyor, list.items[i]);
}

static void walk_program(Surveyor *surveyor, const Symbol *program) {
    surveyor->unfolding++;
    if (first_sight(surveyor, program)) {
        Wide before = surveyor->nodes;
        size_t empty = surveyor->empty;
        surveyor->empty = 0;
        walk_block(surveyor, program->block);
        surveyor->empty = empty;
        map_put(surveyor->arena, &surveyor->seen, (uintptr_t)program,
                (uint64_t)(surveyor->nodes - before));
    } else {
        count_nodes(surveyor, *map_find(&surveyor->seen, (uintptr_t)program));
    }
    surveyor->unfolding--;
}

/* A bound may read an outer chosen name, so only here is it known to have a value. */
static Folded fold_bound(Surveyor *surveyor, const Ast *bound) {
    Folded folded = fold(surveyor, bound);
    if (!folded.constant) { /* there is a quantifier in it */
        Evaluated evaluated =
            ast_eval(surveyor->arena, bound, &(Valuation){.bound = surveyor->chosen});
        folded = (Folded){true, !evaluated.undefined, true, evaluated.value};
    }
    surveyor->derived += folded.chosen;
    if (!folded.defined && !surveyor->empty && !surveyor->survey.error) {
        surveyor->survey.error = "this bound of `choose` is undefined for some choice around it";
        surveyor->survey.error_span = bound->span;
    }
    return note(surveyor, TYPE_INT, folded);
}

static void walk_choice(Surveyor *surveyor, const Stmt *stmt, Folded value) {
    const uint64_t *known = map_find(&surveyor->choice_of, (uintptr_t)stmt->symbol);
    if (known) {
        surveyor->choices.items[*known] = value;
    } else {
        map_put(surveyor->arena, &surveyor->choice_of, (uintptr_t)stmt->symbol,
                surveyor->choices.count);
        vec_push(surveyor->arena, &surveyor->choices, value);
    }
    count_nodes(surveyor, 1);
    Binding binding = {stmt->symbol, value.value, surveyor->chosen};
    surveyor->chosen = &binding;
    walk_block(surveyor, stmt->branches.items[0].body);
    surveyor->chosen = binding.outer;
}

static void walk_choose(Surveyor *surveyor, const Stmt *stmt) {
    Folded low = fold_bound(surveyor, stmt->low), high = fold_bound(surveyor, stmt->high);
    if (surveyor->empty || !low.defined || !high.defined ||
        int_compare(low.value, high.value) > 0) {
        surveyor->empty++;
        walk_choice(surveyor, stmt, (Folded){.constant = true, .chosen = true});
        surveyor->empty--;
        return;
    }
    Wide others = int_clamp(int_sub(surveyor->arena, high.value, low.value), MAX_UNFOLDED_NODES);
    Wide before = surveyor->nodes;
    size_t derived = surveyor->derived;
    surveyor->unfolding++;
    walk_choice(surveyor, stmt, (Folded){true, true, true, low.value});
    if (derived == surveyor->derived)
        count_nodes(surveyor, others * (surveyor->nodes - before));
    else if (others >= MAX_UNFOLDED_NODES)
        count_nodes(surveyor, others);
    else
        for (int64_t i = 1; i <= others; i++)
            walk_choice(surveyor, stmt,
                        (Folded){true, true, true, int_add(surveyor->arena, low.value, int_of(i))});
    surveyor->unfolding--;
}

static void walk_stmt(Surveyor *surveyor, const Stmt *stmt) {
    if (stmt->kind == STMT_CALL) {
        walk_program(surveyor, stmt->symbol);
        return;
    }
    count_nodes(surveyor, 1);
    if (stmt->kind == STMT_CHOOSE) {
        walk_choose(surveyor, stmt);
        return;
    }
    fold_all(surveyor, stmt->targets);
    fold_all(surveyor, stmt->values);
    fold_all(surveyor, stmt->invariants);
    fold(surveyor, stmt->condition);
    fold(surveyor, stmt->decreases);
    for (size_t i = 0; i < stmt->branches.count; i++) {
        fold(surveyor, stmt->branches.items[i].guard);
        walk_block(surveyor, stmt->branches.items[i].body);
    }
    walk_block(surveyor, stmt->otherwise);
}

static void walk_block(Surveyor *surveyor, Block block) {
    count_nodes(surveyor, 0);
    for (size_t i = 0; i < block.count; i++)
        walk_stmt(surveyor, block.items[i]);
}

static void walk_term(Surveyor *surveyor, const LawTerm *term) {
    if (!term)
        return;
    count_nodes(surveyor, 1);
    if (term->symbol && term->symbol->kind == SYMBOL_PROGRAM)
        walk_program(surveyor, term->symbol);
    else if (term->symbol)
        mention(surveyor, term->symbol);
    fold(surveyor, term->assertion);
    for (size_t i = 0; i < term->count; i++)
        walk_term(surveyor, term->operands[i]);
}

static void walk_formula(Surveyor *surveyor, const LawFormula *formula) {
    for (size_t i = 0; i < COUNT_OF(formula->terms); i++)
        walk_term(surveyor, formula->terms[i]);
}

static void walk_item(void *data) {
    Surveyor *surveyor = data;
    const Item *item = surveyor->item;
    if (item) {
        fold(surveyor, item->pre);
        walk_block(surveyor, item->body);
        fold(surveyor, item->post);
        for (size_t i = 0; i < item->hypotheses.count; i++)
            walk_formula(surveyor, &item->hypotheses.items[i]);
        walk_formula(surveyor, &item->conclusion);
    }
    surveyor->in_extra = true;
    fold_all(surveyor, surveyor->extra);
}

Survey survey_item(Arena *arena, const Item *item, AstList extra) {
    Surveyor surveyor = {arena, item, extra, .evaluator = ast_evaluator_new(arena, NULL)};
    Stop stop = budget_try(arena_budget(arena), (Limits){0}, walk_item, &surveyor);
    Survey survey = surveyor.survey;
    Span name = item ? item->name_span : (Span){0};
    if (stop == STOP_INTEGER) {
        survey.error = "this constant is larger than the limit of 65,536 bits";
        survey.error_span = surveyor.in_extra ? name : surveyor.place;
    } else if (stop == STOP_UNFOLDING) {
        survey.error = "this item unfolds to more than the limit of 10 million nodes; narrow the "
                       "ranges of `choose`, or run named programs less often";
        survey.error_span = name;
    } else if (stop != STOP_NONE) {
        budget_stop(arena_budget(arena), stop);
    }
    return survey;
}
