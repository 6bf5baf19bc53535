/* A file of tables is a list of words. A keyword opens a section, which runs to the next one. */
#include "law/algebra/table.h"

#include <string.h>
#include <utf8proc.h>

enum { LONGEST_NAME = 200 };

/* The first four are the unary operators. */
typedef enum SectionKind {
    SECTION_ELEMENTS = OPERATOR_CONVERSE + 1,
    SECTION_ZERO,
    SECTION_ONE,
    SECTION_TESTS,
    SECTION_SUM,
    SECTION_PRODUCT,
    SECTION_COUNT,
} SectionKind;

typedef struct Section {
    Span keyword; /* empty if the section is missing */
    VEC(Span) words;
} Section;

typedef struct Reader {
    Arena *arena;
    const Source *source;
    Diagnostics *diagnostics;
    Section sections[SECTION_COUNT];
    Interner names;
} Reader;

/* Reports an error, and is false. */
#define REFUSE(reader, span, ...)                                                                  \
    (diagnostic_error((reader)->diagnostics, (reader)->source, span, __VA_ARGS__), false)

static const char *keyword_of(size_t section) {
    static const char *const keywords[] = {"elements", "zero", "one", "tests", "sum", "product"};
    return section < SECTION_ELEMENTS ? table_row_name(section)
                                      : keywords[section - SECTION_ELEMENTS];
}

static const char *spelling(const Reader *reader, Span word) {
    return arena_string(reader->arena, reader->source->text + word.begin, word.end - word.begin);
}

/* The length of the character at `offset`, or 0 if no word may hold it. */
static size_t character_length(const Source *source, size_t offset, bool *is_space) {
    utf8proc_int32_t code;
    utf8proc_ssize_t length =
        utf8proc_iterate((const uint8_t *)source->text + offset, source->length - offset, &code);
    if (length <= 0)
        return 0;
    utf8proc_category_t category = utf8proc_category(code);
    *is_space = (code >= '\t' && code <= '\r') ||
                (category >= UTF8PROC_CATEGORY_ZS && category <= UTF8PROC_CATEGORY_ZP);
    return *is_space || category != UTF8PROC_CATEGORY_CC ? length : 0;
}

static bool add_word(Reader *reader, Section **current, Span word) {
    size_t length = word.end - word.begin;
    if (length > LONGEST_NAME)
        return REFUSE(reader, word, "a name may have at most %d bytes", LONGEST_NAME);
    for (size_t kind = 0; kind < SECTION_COUNT; kind++) {
        const char *keyword = keyword_of(kind);
        if (strlen(keyword) != length ||
            memcmp(keyword, reader->source->text + word.begin, length) != 0)
            continue;
        *current = &reader->sections[kind];
        if ((*current)->keyword.end)
            return REFUSE(reader, word, "`%s` is given twice", keyword);
        (*current)->keyword = word;
        return true;
    }
    if (!*current)
        return REFUSE(reader, word, "an algebra starts with a keyword such as `elements`, not '%s'",
                      spelling(reader, word));
    if ((*current)->words.count == (size_t)TABLE_MAX_SIZE * TABLE_MAX_SIZE)
        return REFUSE(reader, word, "an algebra may have at most %d elements", TABLE_MAX_SIZE);
    vec_push(reader->arena, &(*current)->words, word);
    return true;
}

static bool split(Reader *reader) {
    const Source *source = reader->source;
    Section *current = NULL;
    for (uint32_t begin = 0, at = 0; at <= source->length;) {
        budget_spend(arena_budget(reader->arena), 1);
        bool comment = at + 1 < source->length && memcmp(source->text + at, "//", 2) == 0;
        bool is_space = comment || at == source->length;
        size_t length = is_space ? 1 : character_length(source, at, &is_space);
        if (!length)
            return REFUSE(reader, ((Span){at, at + 1}),
                          "this byte is a control character or not UTF-8");
        if (is_space && begin < at && !add_word(reader, &current, (Span){begin, at}))
            return false;
        at = comment ? source_line_span(source, source_line(source, at)).end : at + length;
        begin = is_space ? at : begin;
    }
    return true;
}

static bool read_names(Reader *reader, Table *table) {
    const Section *section = &reader->sections[SECTION_ELEMENTS];
    if (!section->words.count)
        return REFUSE(reader, section->keyword, "list the elements, as in `elements 0 a 1`");
    if (section->words.count > TABLE_MAX_SIZE)
        return REFUSE(reader, section->words.items[TABLE_MAX_SIZE],
                      "an algebra may have at most %d elements", TABLE_MAX_SIZE);
    const char **names = NEW_ARRAY(reader->arena, const char *, section->words.count);
    for (size_t i = 0; i < section->words.count; i++) {
        names[i] = spelling(reader, section->words.items[i]);
        if (interner_add(reader->arena, &reader->names, names[i], strlen(names[i])) != i)
            return REFUSE(reader, section->words.items[i], "'%s' is listed twice", names[i]);
    }
    table->size = section->words.count;
    table->names = names;
    return true;
}

static bool read_entries(Reader *reader, size_t kind, size_t wanted, const uint8_t **result) {
    const Section *section = &reader->sections[kind];
    if (!section->keyword.end)
        return REFUSE(reader, reader->sections[SECTION_ELEMENTS].keyword,
                      "the table `%s` is missing", keyword_of(kind));
    uint8_t *entries = NEW_ARRAY(reader->arena, uint8_t, section->words.count);
    for (size_t i = 0; i < section->words.count; i++) {
        Span word = section->words.items[i];
        int64_t element =
            interner_find(&reader->names, reader->source->text + word.begin, word.end - word.begin);
        if (element < 0)
            return REFUSE(reader, word, "'%s' is neither an element nor a keyword",
                          spelling(reader, word));
        entries[i] = element;
    }
    if (section->words.count != wanted)
        return REFUSE(reader, section->keyword, "`%s` needs %zu %s, and has %zu", keyword_of(kind),
                      wanted, wanted == 1 ? "entry" : "entries", section->words.count);
    *result = entries;
    return true;
}

static bool read_constant(Reader *reader, size_t kind, const char *usual, Element *element) {
    int64_t named = interner_find(&reader->names, usual, strlen(usual));
    const uint8_t *entry = NULL;
    if (reader->sections[kind].keyword.end && !read_entries(reader, kind, 1, &entry))
        return false;
    if (!entry && named < 0)
        return REFUSE(reader, reader->sections[SECTION_ELEMENTS].keyword,
                      "no element is called %s; say which it is with `%s NAME`", usual,
                      keyword_of(kind));
    *element = entry ? *entry : named;
    return true;
}

/* 0 and 1 are tests whether they are listed or not. */
static bool read_tests(Reader *reader, Table *table) {
    size_t count = reader->sections[SECTION_TESTS].words.count;
    const uint8_t *entries = NULL;
    if (count && !read_entries(reader, SECTION_TESTS, count, &entries))
        return false;
    vec_push(reader->arena, &table->tests, table->zero);
    for (Element element = 0; count && element < table->size; element++)
        if (element != table->zero && element != table->one && memchr(entries, (int)element, count))
            vec_push(reader->arena, &table->tests, element);
    if (table->one != table->zero)
        vec_push(reader->arena, &table->tests, table->one);
    return true;
}

const Table *table_parse(Arena *arena, const Source *source, Diagnostics *diagnostics) {
    if (source->refusal) {
        Span span = {source->refusal_offset, source->refusal_offset};
        diagnostic_error(diagnostics, source, span, "%s", source->refusal);
        return NULL;
    }
    Reader reader = {.arena = arena, .source = source, .diagnostics = diagnostics};
    Table *table = NEW(arena, Table);
    bool good = split(&reader) && read_names(&reader, table) &&
                read_constant(&reader, SECTION_ZERO, "0", &table->zero) &&
                read_constant(&reader, SECTION_ONE, "1", &table->one) &&
                read_tests(&reader, table) &&
                read_entries(&reader, SECTION_SUM, table->size * table->size, &table->sum) &&
                read_entries(&reader, SECTION_PRODUCT, table->size * table->size, &table->product);
    for (Operator op = 0; good && op <= OPERATOR_CONVERSE; op++)
        if (reader.sections[op].keyword.end)
            good = read_entries(&reader, op, table->size, &table->unary[op]);
    return good ? table : NULL;
}
