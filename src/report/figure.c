#include "report/figure.h"

#include "formula/build.h"
#include "syntax/parse.h"
#include "syntax/print_parts.h"

#include <string.h>

enum {
    GAP = 3,         /* between premises */
    LEMMA_WIDTH = 8, /* of a reference */
    TALLEST = 7,
};

/* What is longer gets a name. Assertions count in tokens, programs in characters. */
typedef struct Brevity {
    size_t invariant, assertion, program;
} Brevity;

static const Brevity FOR_TREES = {5, 15, 34}, FOR_LINES = {13, 32, 48};

typedef struct Named {
    const Symbol *symbol;
    const Ast *assertion; /* or else */
    Block program;
} Named;

typedef struct Designer {
    Arena *arena;
    const Module *module;
    Notation notation;
    Brevity brevity;
    Shapes shapes;
    Map of_shape, of_program; /* places in `named` */
    VEC(Named) named;
    size_t invariants, assertions, programs; /* the last number of each */
    size_t width;
    Figure figure;
} Designer;

const char *figure_name(Arena *arena, const Module *module, const char *letter, size_t *last,
                        Notation notation) {
    for (;;) {
        Text name = {.arena = arena};
        text_add(&name, letter);
        for (const char *digit = arena_printf(arena, "%zu", ++*last); *digit; digit++)
            if (notation == NOTATION_ASCII)
                text_append(&name, digit, 1);
            else
                text_printf(&name, "\xE2\x82%c", 0x80 + *digit - '0');
        if (!module_find(module, text_string(&name)))
            return text_string(&name);
    }
}

const char *figure_spelling(Arena *arena, const char *name, Notation notation) {
    Text text = {.arena = arena};
    print_name(&(Printer){&text, notation, NULL}, name);
    return text_string(&text);
}

static const Symbol *new_name(Designer *designer, const char *letter, size_t *last, Named named) {
    Symbol *symbol = NEW(designer->arena, Symbol);
    symbol->kind = SYMBOL_VAR;
    symbol->name = figure_name(designer->arena, designer->module, letter, last, designer->notation);
    named.symbol = symbol;
    vec_push(designer->arena, &designer->named, named);
    return symbol;
}

/* ---- Assertions ---- */

static const Ast *name_assertion(Designer *designer, const char *letter, size_t *last,
                                 const Ast *ast) {
    map_put(designer->arena, &designer->of_shape, formula_shape(&designer->shapes, ast),
            designer->named.count);
    return formula_name(designer->arena,
                        new_name(designer, letter, last, (Named){.assertion = ast}));
}

static const Ast *with_names(Designer *designer, const Ast *ast);

static const Ast *parts_with_names(Designer *designer, const Ast *ast) {
    if (ast->chained ||
        (ast->kind != AST_AND && ast->kind != AST_IMPLIES && !formula_is_quantifier(ast)))
        return ast;
    const Ast **operands = NEW_ARRAY(designer->arena, const Ast *, ast->count);
    for (size_t i = 0; i < ast->count; i++)
        operands[i] = with_names(designer, ast->operands[i]);
    return formula_rebuild(designer->arena, ast, operands);
}

static const Ast *with_names(Designer *designer, const Ast *ast) {
    budget_spend(arena_budget(designer->arena), 1);
    const uint64_t *known = map_find(&designer->of_shape, formula_shape(&designer->shapes, ast));
    return known ? formula_name(designer->arena, designer->named.items[*known].symbol)
                 : parts_with_names(designer, ast);
}

static const Ast *brief(Designer *designer, const Ast *ast) {
    const Ast *shown = with_names(designer, ast);
    return formula_length(designer->arena, shown) <= designer->brevity.assertion
               ? shown
               : name_assertion(designer, "P", &designer->assertions, ast);
}

static void name_invariants(Designer *designer, const Derivation *step) {
    bool loop = step->rule == RULE_WHILE || step->rule == RULE_REPETITION;
    if (loop && formula_length(designer->arena, with_names(designer, step->pre)) >
                    designer->brevity.invariant)
        name_assertion(designer, "I", &designer->invariants, step->pre);
    for (size_t i = 0; i < step->premises.count; i++)
        name_invariants(designer, step->premises.items[i]);
}

/* ---- Programs ---- */

static const char *program_text(Arena *arena, Block block, Notation notation) {
    Text text = {.arena = arena};
    Printer printer = {&text, notation, NULL};
    for (size_t i = 0; i < block.count; i++) {
        if (block.items[i]->kind == STMT_ASSERTION)
            continue;
        if (text.length)
            print_sign(&printer, "; ", "; ", ";\\ ");
        print_stmt(&printer, block.items[i], false);
    }
    if (!text.length)
        print_words(&printer, "skip");
    return text_string(&text);
}

static size_t width_of(const char *text) {
    return display_width(text, strlen(text));
}

static size_t program_width(Arena *arena, Block block) {
    Arena *scratch = arena_child(arena);
    size_t width = width_of(program_text(scratch, block, NOTATION_UNICODE));
    arena_free(scratch);
    return width;
}

/* A list of statements is known by its first and its last. */
static uint64_t program_key(Block block) {
    size_t first = 0, last = block.count - 1;
    while (first < last && block.items[first]->kind == STMT_ASSERTION)
        first++;
    while (first < last && block.items[last]->kind == STMT_ASSERTION)
        last--;
    return (uint64_t)block.items[first]->span.begin << 32 | block.items[last]->span.end;
}

/* The statements, or a name for them if they are wider than `most`. */
static Block name_program(Designer *designer, Block block, size_t most) {
    if (program_width(designer->arena, block) <= most)
        return block;
    if (!map_find(&designer->of_program, program_key(block))) {
        map_put(designer->arena, &designer->of_program, program_key(block), designer->named.count);
        new_name(designer, "S", &designer->programs, (Named){.program = block});
    }
    Stmt call = {
        STMT_CALL,
        .symbol =
            designer->named.items[*map_find(&designer->of_program, program_key(block))].symbol};
    Block named = {0};
    vec_push(designer->arena, &named, arena_copy(designer->arena, &call, 1, sizeof call));
    return named;
}

/* The outermost level of a program, with names for the long parts under it. */
static Block outermost(Designer *designer, Block block) {
    Arena *arena = designer->arena;
    size_t most = designer->brevity.program / 2;
    if (program_width(arena, block) <= designer->brevity.program)
        return block;
    Block statements = {0}, shown = {0};
    for (size_t i = 0; i < block.count; i++)
        if (block.items[i]->kind != STMT_ASSERTION)
            vec_push(arena, &statements, block.items[i]);
    for (size_t i = 0; i < statements.count && statements.count > 1; i++)
        vec_push(arena, &shown,
                 name_program(designer, (Block){statements.items + i, 1, 1}, most).items[0]);
    if (shown.count)
        return shown;
    // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a wide program is not empty
    Stmt *stmt = arena_copy(arena, statements.items[0], 1, sizeof *stmt);
    stmt->branches.items =
        arena_copy(arena, stmt->branches.items, stmt->branches.count, sizeof(Branch));
    for (size_t i = 0; i < stmt->branches.count; i++)
        stmt->branches.items[i].body = name_program(designer, stmt->branches.items[i].body, most);
    stmt->otherwise = name_program(designer, stmt->otherwise, most);
    vec_push(arena, &shown, stmt);
    return shown;
}

static Block brief_program(Designer *designer, Block block) {
    Block shown = outermost(designer, block);
    size_t most = designer->brevity.program * 3 / 2;
    return program_width(designer->arena, shown) <= most ? shown
                                                         : name_program(designer, block, most);
}

/* ---- Boxes ---- */

static void print_list(const Printer *printer, AstList list) {
    for (size_t i = 0; i < list.count; i++) {
        text_add(printer->out, i ? ", " : "");
        print_ast(printer, list.items[i]);
    }
}

static const char *side_text(Arena *arena, Side side, Notation notation) {
    Text text = {.arena = arena};
    Printer printer = {&text, notation, NULL};
    print_guard(&printer, side.from);
    print_sign(&printer, " ==> ", " ⇒ ", " \\;\\Rightarrow\\; ");
    if (side.after && side.after->kind == STMT_HAVOC) {
        print_sign(&printer, "forall ", "∀", "\\forall ");
        print_list(&printer, side.after->targets);
        text_add(&text, " : ");
    }
    bool substituted = side.after && side.after->kind == STMT_ASSIGN;
    text_add(&text, substituted && side.to->count ? "(" : "");
    print_guard(&printer, side.to);
    if (substituted) {
        text_add(&text, side.to->count ? ")[" : "[");
        print_list(&printer, side.after->targets);
        text_add(&text, " := ");
        print_list(&printer, side.after->values);
        text_add(&text, "]");
    }
    return text_string(&text);
}

static void add_sides(Designer *designer, Box *box, bool last) {
    for (size_t i = 0; i < box->step->sides.count; i++) {
        Side side = box->step->sides.items[i];
        if (side.last != last)
            continue;
        side.from = brief(designer, side.from);
        side.to = brief(designer, side.to);
        Box *premise = NEW(designer->arena, Box);
        *premise = (Box){BOX_SIDE, .program = side_text(designer->arena, side, designer->notation)};
        premise->own_width = width_of(side_text(designer->arena, side, NOTATION_UNICODE));
        vec_push(designer->arena, &box->premises, premise);
    }
}

static const char *proviso_of(Arena *arena, const Derivation *step, Notation notation) {
    if (!step->variable)
        return NULL;
    Text text = {.arena = arena};
    print_range(&(Printer){&text, notation, NULL}, step->variable,
                step->measure ? formula_number(arena, 0) : step->stmt->low,
                step->measure ? formula_number(arena, step->variable->type.high)
                              : step->stmt->high);
    return text_string(&text);
}

static Box *box_of(Designer *designer, const Derivation *step) {
    Arena *arena = designer->arena;
    budget_spend(arena_budget(arena), 10);
    const Ast *pre = brief(designer, step->pre);
    Block program = brief_program(designer, step->program);
    const Ast *post = brief(designer, step->post);
    Box *box = NEW(arena, Box);
    *box = (Box){BOX_STEP,
                 step,
                 ast_string(arena, pre, designer->notation),
                 program_text(arena, program, designer->notation),
                 ast_string(arena, post, designer->notation),
                 .proviso = proviso_of(arena, step, designer->notation)};
    box->own_width = width_of(ast_string(arena, pre, NOTATION_UNICODE)) +
                     program_width(arena, program) +
                     width_of(ast_string(arena, post, NOTATION_UNICODE)) + strlen("{}  {}");
    add_sides(designer, box, false);
    for (size_t i = 0; i < step->premises.count; i++)
        vec_push(arena, &box->premises, box_of(designer, step->premises.items[i]));
    add_sides(designer, box, true);
    return box;
}

const char *figure_claim(Arena *arena, const Box *box, Notation notation) {
    if (box->kind != BOX_STEP)
        return box->program;
    static const char *const forms[2][2] = {
        {"{%s} %s {%s}", "[%s] %s [%s]"}, {"\\{%s\\}\\ %s\\ \\{%s\\}", "{[}%s{]}\\ %s\\ {[}%s{]}"}};
    return arena_printf(arena, forms[notation == NOTATION_LATEX][box->step->total], box->pre,
                        box->program, box->post);
}

/* ---- Lemmas ---- */

static void measure(Box *box) {
    size_t above = 0;
    box->height = 1;
    for (size_t i = 0; i < box->premises.count; i++) {
        const Box *premise = box->premises.items[i];
        above += (premise->first ? LEMMA_WIDTH : premise->width) + (i ? GAP : 0);
        if (!premise->first && box->height <= premise->height)
            box->height = premise->height + 1;
    }
    box->width = above > box->own_width ? above : box->own_width;
    if (box->kind == BOX_STEP) /* the label is in a smaller type */
        box->width +=
            (strlen(rule_name(box->step->rule)) + (box->proviso ? LEMMA_WIDTH * 2 : 0)) * 3 / 4;
}

/* Marks the premises that are to be lemmas, by setting `first`, until the box fits. */
static void choose_lemmas(const Designer *designer, Box *box) {
    for (size_t i = 0; i < box->premises.count; i++) {
        choose_lemmas(designer, box->premises.items[i]);
        box->premises.items[i]->first = box->premises.items[i]->height >= TALLEST ||
                                        box->premises.count * LEMMA_WIDTH > designer->width;
    }
    for (measure(box); box->width > designer->width; measure(box)) {
        Box *widest = NULL;
        for (size_t i = 0; i < box->premises.count; i++) {
            Box *premise = box->premises.items[i];
            if (!premise->first && (!widest || premise->width > widest->width))
                widest = premise;
        }
        if (!widest)
            return;
        widest->first = 1;
    }
}

/* Puts references in place of the marked premises. Neighbours share one. */
static void number_lemmas(Designer *designer, Box *box) {
    size_t kept = 0;
    for (size_t i = 0; i < box->premises.count; i++) {
        Box *premise = box->premises.items[i];
        if (!premise->first) {
            number_lemmas(designer, premise);
            box->premises.items[kept++] = premise;
            continue;
        }
        size_t number = designer->figure.parts.count;
        vec_push(designer->arena, &designer->figure.parts, premise);
        if (!kept || box->premises.items[kept - 1]->kind != BOX_REFERENCE) {
            box->premises.items[kept] = NEW(designer->arena, Box);
            *box->premises.items[kept++] = (Box){BOX_REFERENCE, .first = number};
        }
        box->premises.items[kept - 1]->last = number;
    }
    box->premises.count = kept;
}

static void define_names(Designer *designer, bool of_programs) {
    Arena *arena = designer->arena;
    for (size_t i = 0; i < designer->named.count; i++) {
        Named named = designer->named.items[i];
        if (of_programs == (named.assertion != NULL))
            continue;
        const char *meaning =
            of_programs
                ? program_text(arena, outermost(designer, named.program), designer->notation)
                : ast_string(arena, parts_with_names(designer, named.assertion),
                             designer->notation);
        vec_push(
            arena, &designer->figure.names,
            (Definition){figure_spelling(arena, named.symbol->name, designer->notation), meaning});
    }
}

Figure figure_of(Arena *arena, const Proof *proof, Notation notation, size_t width) {
    Designer designer = {arena,
                         proof->module,
                         notation,
                         width ? FOR_TREES : FOR_LINES,
                         .shapes = {.arena = arena},
                         .width = width};
    name_invariants(&designer, proof->root);
    Box *root = box_of(&designer, proof->root);
    vec_push(arena, &designer.figure.parts, root);
    if (width)
        choose_lemmas(&designer, root);
    for (size_t i = 0; i < designer.figure.parts.count; i++)
        number_lemmas(&designer, designer.figure.parts.items[i]);
    define_names(&designer, false);
    define_names(&designer, true);
    return designer.figure;
}
