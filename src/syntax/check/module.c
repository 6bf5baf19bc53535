/* Declarations and items in their order, and what can be said only of the whole file. */
#include "syntax/check/checker.h"
#include "syntax/read/construct.h"

#include <string.h>

static Type check_type(Checker *checker, const TypeSyntax *syntax) {
    Type type = {.kind = syntax->kind, .high = syntax->kind == TYPE_BOOL};
    if (syntax->length)
        check_constant(checker, &syntax->length->ast, "an array's length");
    if (syntax->low) {
        check_constant(checker, &syntax->low->ast, "a type's bound");
        check_constant(checker, &syntax->high->ast, "a type's bound");
    }
    const Symbol *named = syntax->name ? syntax->name->meaning : NULL;
    if (named && named->kind == SYMBOL_ENUM)
        type = named->type;
    else if (syntax->name)
        reader_error(checker->reader, syntax->span,
                     "'%s' is not a type%s; write 'bool', 'int', a range such as '0..7' or an "
                     "enum's name",
                     syntax->name->unresolved.name, syntax->name->later && !named ? " yet" : "");
    type.length = syntax->length != NULL; /* until it is evaluated */
    return type;
}

static void check_def(Checker *checker, Symbol *def) {
    Reader *reader = checker->reader;
    Facts *facts = facts_new(checker, def);
    names_declare(checker, def);
    size_t count = def->members.count;
    Symbol **hidden = count ? NEW_ARRAY(reader->scratch, Symbol *, count) : NULL;
    for (size_t i = 0; i < count; i++) {
        Symbol *parameter = (Symbol *)def->members.items[i];
        facts_new(checker, parameter);
        hidden[i] = names_bind(checker, parameter);
        if (hidden[i] && hidden[i]->kind == SYMBOL_BOUND)
            reader_error(reader, parameter->span, "'%s' is already a parameter", parameter->name);
    }
    checker->def = def;
    checker->depth = 0;
    check_expr_as(checker, def->body, sort_of_symbol(checker, def));
    checker->def = NULL;
    if ((facts->depth = checker->depth + 1) == MAX_NESTING + 1)
        reader_too_deep(reader, def->span);
    while (count--)
        names_unbind(checker, def->members.items[count], hidden[count]);
}

static void check_declaration(Checker *checker, const Section *section, const Section *previous) {
    Symbol *symbol = section->symbol;
    if (symbol->kind == SYMBOL_DEF) {
        check_def(checker, symbol);
        return;
    }
    if (section->type) {
        bool shared = previous && previous->type == section->type;
        symbol->type = shared ? previous->symbol->type : check_type(checker, section->type);
    } else if (section->value) {
        checker->constant = "the value of a 'const'";
        check_expr_as(checker, &section->value->ast, facts_new(checker, symbol)->sort);
        checker->constant = NULL;
    } else if (symbol->kind == SYMBOL_PROGRAM) {
        facts_new(checker, symbol)->depth = check_block(checker, symbol->block);
    }
    names_declare(checker, symbol);
}

static void check_item(Checker *checker, Item *item) {
    Reader *reader = checker->reader;
    Name *name = scope_name(checker->scope, item->name, strlen(item->name));
    if (name->item && item != reader->main && name->item != reader->main)
        reader_error(reader, item->name_span, "there is already an item '%s', on line %u",
                     item->name, source_line(reader->source, name->item->name_span.begin));
    name->item = item;
    vec_push(reader->arena, &checker->scope->module->items, item);
    if (item->kind == ITEM_LAW) {
        check_law(checker, item);
        return;
    }
    if (item->pre)
        check_annotation(checker, item->pre, BOOL_SORT);
    check_block(checker, item->body);
    if (item->post)
        check_annotation(checker, item->post, BOOL_SORT);
}

static void warn_of_lone_names(const Checker *checker) {
    for (size_t i = 0; i < checker->new_variables.count; i++) {
        const Symbol *symbol = checker->new_variables.items[i];
        if (facts_of(checker, symbol)->uses == 1)
            diagnostic_warning(checker->reader->diagnostics, checker->reader->source, symbol->span,
                               "lone-name", "'%s' occurs only once; is it misspelt?", symbol->name);
    }
}

static void warn_of_floor_division(const Checker *checker, Span comment) {
    const Reader *reader = checker->reader;
    const char *text = reader->source->text + comment.begin + 2;
    const char *end = reader->source->text + comment.end;
    text += strspn(text, " \t");
    while (end > text && strchr(" \t;", end[-1]))
        end--;
    size_t length = (size_t)(end - text);
    int64_t number = interner_find(&checker->scope->spellings, text, length);
    const Symbol *named = number < 0 ? NULL : checker->scope->names.items[number]->meaning;
    if ((length && strspn(text, "0123456789") == length) || (named && named->kind == SYMBOL_VAR))
        diagnostic_warning(reader->diagnostics, reader->source, comment, "floor-division",
                           "'//' starts a comment; to divide, write '/ %.*s'", (int)length, text);
}

static void check_unequals(Reader *reader) {
    for (size_t i = 0; reader->has_factorial && i < reader->tight_unequals.count; i++)
        reader_error(reader, reader->tight_unequals.items[i],
                     "this file uses factorial, so '!=' could be read in two ways; write 'n != m' "
                     "or 'n! = m'");
}

bool check_module(Reader *reader) {
    Checker checker = {.reader = reader, .scope = reader->scope};
    const Section *sections = reader->sections.items;
    size_t items = 0, syntax_errors = reader_error_count(reader);
    checker.scope->implicit = true;
    for (size_t i = reader->sections.count; i--;) {
        const Symbol *symbol = sections[i].symbol;
        items += !symbol;
        if (!symbol)
            continue;
        names_of_symbol(&checker, symbol)->later = symbol;
        if (symbol->kind == SYMBOL_VAR || symbol->kind == SYMBOL_ACTION ||
            symbol->kind == SYMBOL_TEST)
            checker.scope->implicit = false;
    }
    if (reader->main && items > 1 && !syntax_errors)
        reader_error(reader, reader->main->name_span,
                     "these statements belong to no triple; in a file with several items, start "
                     "each triple with 'triple NAME:', and put no declaration inside one");
    for (size_t i = 0; i < reader->sections.count && !reader_has_enough(reader); i++)
        if (sections[i].item)
            check_item(&checker, sections[i].item);
        else
            check_declaration(&checker, &sections[i], i ? &sections[i - 1] : NULL);
    sorts_settle(&checker);
    if (reader_error_count(reader) == syntax_errors)
        constants_evaluate(&checker);
    check_unequals(reader);
    for (size_t i = 0; i < reader->floor_comments.count; i++)
        warn_of_floor_division(&checker, reader->floor_comments.items[i]);
    if (reader_error_count(reader))
        return false;
    warn_of_lone_names(&checker);
    return true;
}

bool check_assertion(Reader *reader, const Binding *bound) {
    Checker checker = {.reader = reader, .scope = reader->scope, .bound = bound};
    check_annotation(&checker, &reader->answer->ast, BOOL_SORT);
    sorts_settle(&checker);
    check_unequals(reader);
    bool sound = !reader_error_count(reader);
    SymbolList *symbols = &checker.scope->module->symbols;
    for (size_t i = 0; i < checker.new_variables.count; i++) {
        Symbol *variable = (Symbol *)checker.new_variables.items[i];
        uint32_t end = (uint32_t)checker.scope->module->source->length;
        variable->span = variable->whole = (Span){end, end};
        if (!sound) {
            names_unbind(&checker, variable, NULL);
            symbols->count--;
        }
    }
    return sound;
}
