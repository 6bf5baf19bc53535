/* Statements, declarations and items. */
#include "syntax/print_parts.h"

/* Indentation stops growing, or deep nesting would take quadratic space. */
enum { INDENT_STEP = 2, DEEPEST_INDENT = 120 };

typedef struct Style {
    const Printer *printer;
    bool annotated, on_lines;
    size_t indent;
} Style;

static void put_stmt(Style style, const Stmt *stmt);

static Style deeper(Style style) {
    if (style.indent < DEEPEST_INDENT)
        style.indent += INDENT_STEP;
    return style;
}

/* A new line or a space, then keywords. */
static void put_break(Style style, const char *words) {
    if (style.on_lines) {
        text_add(style.printer->out, "\n");
        text_repeat(style.printer->out, " ", style.indent);
    } else {
        print_words(style.printer, " ");
    }
    print_words(style.printer, words);
}

static void put_list(const Printer *printer, AstList list) {
    for (size_t i = 0; i < list.count; i++) {
        text_add(printer->out, i ? ", " : "");
        print_ast(printer, list.items[i]);
    }
}

static void put_assertion(const Printer *printer, const char *label, const Ast *assertion) {
    print_sign(printer, "{ ", "{ ", "\\{\\,");
    print_words(printer, label);
    if (assertion)
        print_ast(printer, assertion);
    else
        print_words(printer, "true");
    print_sign(printer, " }", " }", "\\,\\}");
}

/* Each statement follows a break, but for the first of a block that is `flush`. */
static void put_block(Style style, Block block, bool flush) {
    const Stmt *previous = NULL;
    for (size_t i = 0; i < block.count; i++) {
        const Stmt *stmt = block.items[i];
        if (stmt->kind == STMT_ASSERTION && !style.annotated)
            continue;
        if (previous && previous->kind != STMT_ASSERTION)
            text_add(style.printer->out, ";");
        if (previous || !flush)
            put_break(style, "");
        put_stmt(style, stmt);
        previous = stmt;
    }
}

static void put_if(Style style, const Stmt *stmt) {
    print_words(style.printer, "if ");
    for (size_t i = 0; i < stmt->branches.count; i++) {
        if (i)
            put_break(style, "elif ");
        print_guard(style.printer, stmt->branches.items[i].guard);
        print_words(style.printer, " then");
        put_block(deeper(style), stmt->branches.items[i].body, false);
    }
    if (stmt->otherwise.count) {
        put_break(style, "else");
        put_block(deeper(style), stmt->otherwise, false);
    }
    put_break(style, "end");
}

static void put_while(Style style, const Stmt *stmt) {
    const Branch *branch = &stmt->branches.items[0];
    bool annotated = style.annotated && (stmt->invariants.count || stmt->decreases);
    print_words(style.printer, "while ");
    print_guard(style.printer, branch->guard);
    for (size_t i = 0; annotated && i < stmt->invariants.count; i++) {
        put_break(deeper(style), "invariant ");
        print_ast(style.printer, stmt->invariants.items[i]);
    }
    if (annotated && stmt->decreases) {
        put_break(deeper(style), "decreases ");
        print_ast(style.printer, stmt->decreases);
    }
    if (annotated)
        put_break(style, "do");
    else
        print_words(style.printer, " do");
    put_block(deeper(style), branch->body, false);
    put_break(style, "end");
}

static void put_guarded(Style style, const Stmt *stmt) {
    const Printer *printer = style.printer;
    bool loop = stmt->kind == STMT_GUARDED_DO;
    for (size_t i = 0; style.annotated && i < stmt->invariants.count; i++) {
        put_assertion(printer, "inv: ", stmt->invariants.items[i]);
        put_break(style, "");
    }
    if (style.annotated && stmt->decreases) {
        put_assertion(printer, "bound: ", stmt->decreases);
        put_break(style, "");
    }
    print_words(printer, loop ? "do " : "if ");
    for (size_t i = 0; i < stmt->branches.count; i++) {
        if (i) {
            put_break(style, "");
            print_sign(printer, "[] ", "□ ", "\\square\\ ");
        }
        print_guard(printer, stmt->branches.items[i].guard);
        print_sign(printer, " ->", " →", " \\rightarrow");
        put_block(deeper(style), stmt->branches.items[i].body, false);
    }
    put_break(style, loop ? "od" : "fi");
}

static void put_stmt(Style style, const Stmt *stmt) {
    const Printer *printer = style.printer;
    budget_spend(arena_budget(printer->out->arena), 1);
    switch (stmt->kind) {
    case STMT_SKIP:
    case STMT_ABORT:
        print_words(printer, stmt->kind == STMT_SKIP ? "skip" : "abort");
        break;
    case STMT_ASSIGN:
        put_list(printer, stmt->targets);
        text_add(printer->out, " := ");
        put_list(printer, stmt->values);
        break;
    case STMT_HAVOC:
        print_words(printer, "havoc ");
        put_list(printer, stmt->targets);
        break;
    case STMT_ASSUME:
    case STMT_ASSERT:
        print_words(printer, stmt->kind == STMT_ASSUME ? "assume " : "assert ");
        print_ast(printer, stmt->condition);
        break;
    case STMT_ASSERTION:
        put_assertion(printer, "", stmt->condition);
        break;
    case STMT_IF:
        put_if(style, stmt);
        break;
    case STMT_WHILE:
        put_while(style, stmt);
        break;
    case STMT_GUARDED_IF:
    case STMT_GUARDED_DO:
        put_guarded(style, stmt);
        break;
    case STMT_CHOOSE:
        print_words(printer, "choose ");
        print_range(printer, stmt->symbol, stmt->low, stmt->high);
        print_words(printer, " do");
        put_block(deeper(style), stmt->branches.items[0].body, false);
        put_break(style, "end");
        break;
    case STMT_CALL:
        print_name(printer, stmt->symbol->name);
        break;
    }
}

void print_stmt(const Printer *printer, const Stmt *stmt, bool annotated) {
    put_stmt((Style){printer, annotated, false, 0}, stmt);
}

void print_block(const Printer *printer, Block block, size_t indent) {
    if (!block.count)
        return;
    text_repeat(printer->out, " ", indent);
    put_block((Style){printer, true, true, indent}, block, true);
    text_add(printer->out, "\n");
}

static void put_names(Text *out, SymbolList names, const char *open, const char *close) {
    for (size_t i = 0; i < names.count; i++)
        text_printf(out, "%s%s", i ? ", " : open, names.items[i]->name);
    text_add(out, names.count ? close : "");
}

static void put_type(Text *out, const Type *type) {
    if (type->length)
        text_printf(out, "array[%zu] of ", type->length);
    if (type->kind == TYPE_RANGE)
        text_printf(out, "%lld..%lld", (long long)type->low, (long long)type->high);
    else if (type->kind == TYPE_ENUM)
        text_add(out, type->enumeration->name);
    else
        text_add(out, type->kind == TYPE_BOOL ? "bool" : "int");
}

void print_declaration(const Printer *printer, const Symbol *symbol) {
    static const char *const keywords[SYMBOL_CHOSEN + 1] = {
        [SYMBOL_CONST] = "const", [SYMBOL_ENUM] = "enum",       [SYMBOL_VAR] = "var",
        [SYMBOL_DEF] = "def",     [SYMBOL_PROGRAM] = "program", [SYMBOL_ACTION] = "action",
        [SYMBOL_TEST] = "test"};
    Text *out = printer->out;
    if (!keywords[symbol->kind])
        return;
    text_printf(out, "%s %s", keywords[symbol->kind], symbol->name);
    if (symbol->kind == SYMBOL_CONST) {
        text_add(out, " = ");
        print_int(printer, &symbol->type, symbol->value);
    } else if (symbol->kind == SYMBOL_ENUM) {
        put_names(out, symbol->members, " { ", " }");
    } else if (symbol->kind == SYMBOL_VAR) {
        text_add(out, " : ");
        put_type(out, &symbol->type);
    } else if (symbol->kind == SYMBOL_DEF) {
        put_names(out, symbol->members, "(", ")");
        text_add(out, " = ");
        print_ast(printer, symbol->body);
    } else if (symbol->kind == SYMBOL_PROGRAM) {
        text_add(out, ":\n");
        print_block(printer, symbol->block, INDENT_STEP);
        text_add(out, "end");
    }
    text_add(out, "\n");
}

static void put_condition(const Printer *printer, const Ast *condition) {
    text_repeat(printer->out, " ", INDENT_STEP);
    put_assertion(printer, "", condition);
    text_add(printer->out, "\n");
}

static void put_triple(const Printer *printer, const Item *item) {
    const Block *body = &item->body;
    text_printf(printer->out, "%striple %s:\n", item->kind == ITEM_TOTAL ? "total " : "",
                item->name);
    /* An assertion at either end would be read as the missing condition. */
    if (item->pre || (body->count ? body->items[0]->kind == STMT_ASSERTION : item->post != NULL))
        put_condition(printer, item->pre);
    print_block(printer, *body, INDENT_STEP);
    if (item->post || (body->count && vec_last(body)->kind == STMT_ASSERTION))
        put_condition(printer, item->post);
}

void print_item(const Printer *printer, const Item *item) {
    static const char *const models[] = {"rel",  "kad",  "kap",      "A2",   "A3_1",     "A3_2",
                                         "A3_3", "A4_1", "language", "path", "tropical", "maxplus"};
    if (item->kind != ITEM_LAW) {
        put_triple(printer, item);
        return;
    }
    text_printf(printer->out, "law %s", item->name);
    if (item->models != MODELS_REL)
        text_printf(printer->out, " in %s", models[item->models]);
    text_add(printer->out, ": ");
    for (size_t i = 0; i < item->hypotheses.count; i++) {
        print_law_formula(printer, &item->hypotheses.items[i]);
        if (i + 1 < item->hypotheses.count)
            text_add(printer->out, ", ");
        else
            print_sign(printer, " ==> ", " ⟹ ", " \\implies ");
    }
    print_law_formula(printer, &item->conclusion);
    text_add(printer->out, "\n");
}
