#include "syntax/read/tokens.h"

#include <ctype.h>
#include <string.h>
#include <utf8proc.h>

static const char *text_at(const Reader *reader, uint32_t offset) {
    return reader->source->text + offset;
}

void token_comment(Reader *reader) {
    vec_push(reader->scratch, &reader->comments, reader->scanned);
}

void token_line_comment(Reader *reader) {
    token_comment(reader);
    int last = reader->raw.kind;
    uint32_t gap = reader->raw.span.end;
    bool operand =
        last == TOKEN_NAME || last == TOKEN_NUMBER || last == ')' || last == ']' || last == '!';
    if (operand &&
        source_line(reader->source, gap) == source_line(reader->source, reader->scanned.begin))
        vec_push(reader->scratch, &reader->floor_comments, reader->scanned);
}

int token_open_comment(Reader *reader) {
    bool slash = *text_at(reader, reader->scanned.begin) == '/';
    reader_error(reader, reader->scanned, "this comment is never closed; end it with '%s'",
                 slash ? "*/" : "*)");
    reader->scanned.end = (uint32_t)reader->source->length;
    return TOKEN_INVALID;
}

int token_unequal(Reader *reader) {
    if (reader->raw.span.end == reader->scanned.begin)
        vec_push(reader->scratch, &reader->tight_unequals, reader->scanned);
    return TOKEN_UNEQUAL;
}

static int32_t decode(const Reader *reader, Span span, uint32_t *length) {
    int32_t code = -1;
    utf8proc_ssize_t size = utf8proc_iterate((const uint8_t *)text_at(reader, span.begin),
                                             span.end - span.begin, &code);
    *length = size > 0 ? (uint32_t)size : 1;
    return size > 0 ? code : -1;
}

static const char *character_hint(int32_t code) {
    if (utf8proc_get_property(code)->decomp_type == UTF8PROC_DECOMP_TYPE_SUPER)
        return "; write a power as 'x ^ 2'";
    switch (code) {
    case '\'':
    case 0x2019:
    case 0x2032:
        return "; write 'not p' for a complement, and 'old(x)' for a start value";
    case '?':
        return "; write a conditional as 'if B then E else F'";
    case '\\':
        return "; write 'forall' and 'old' without it, and 'and' as '/\\'";
    case 0xF7:
        return "; write '/'";
    case 0x2014:
        return "; write '-'";
    case 0x2295:
        return "; write 'xor'";
    case 0x2026:
        return "; write a range as 'LO..HI'";
    default:
        return "";
    }
}

/* Reports the first character of a span. */
static void refuse_character(Reader *reader, Span span) {
    uint32_t length;
    int32_t code = decode(reader, span, &length);
    Span at = {span.begin, span.begin + length};
    const char *text = text_at(reader, span.begin);
    utf8proc_category_t category = code < 0 ? UTF8PROC_CATEGORY_CN : utf8proc_category(code);
    if (code < 0)
        reader_error(reader, at, "the byte 0x%02X is not UTF-8; save the file as UTF-8",
                     (unsigned char)*text);
    else if (category == UTF8PROC_CATEGORY_CN || category >= UTF8PROC_CATEGORY_CC)
        reader_error(reader, at, "the invisible character U+%04X has no meaning here; delete it",
                     code);
    else
        reader_error(reader, at, "the character '%.*s' has no meaning here%s", (int)length, text,
                     character_hint(code));
}

int token_stray(Reader *reader) {
    refuse_character(reader, reader->scanned);
    return TOKEN_INVALID;
}

static bool fits_name(int32_t code, bool first) {
    if (code < 0x80)
        return code >= 0;
    const utf8proc_property_t *property = utf8proc_get_property(code);
    if (property->decomp_type == UTF8PROC_DECOMP_TYPE_SUPER)
        return false;
    if (property->category >= UTF8PROC_CATEGORY_LU && property->category <= UTF8PROC_CATEGORY_LO)
        return true;
    bool subscript_digit = code >= 0x2080 && code <= 0x2089;
    return !first && (subscript_digit || (property->category >= UTF8PROC_CATEGORY_MN &&
                                          property->category <= UTF8PROC_CATEGORY_ND));
}

/* Editors store an accent as a letter of its own or as a mark; both give the same name. */
static Name *composed_name(Reader *reader, Span span) {
    const uint8_t *bytes = (const uint8_t *)text_at(reader, span.begin);
    utf8proc_option_t options = UTF8PROC_STABLE | UTF8PROC_COMPOSE;
    utf8proc_ssize_t count = utf8proc_decompose(bytes, span.end - span.begin, NULL, 0, options);
    size_t room = ((size_t)count + 1) * sizeof(int32_t);
    int32_t *codes = arena_alloc(reader->scratch, 1, room);
    utf8proc_decompose(bytes, span.end - span.begin, codes, count, options);
    size_t length = (size_t)utf8proc_reencode(codes, count, options);
    Name *name = scope_name(reader->scope, (const char *)codes, length);
    arena_release(reader->scratch, codes, room);
    return name;
}

/* NULL, after an error, if a character of the word is no letter. */
static Name *token_word(Reader *reader, Span span) {
    enum { MOST_MARKS = 30 }; /* in a row, as in Unicode's stream-safe text */
    const char *text = text_at(reader, span.begin);
    size_t length = span.end - span.begin, plain = 0, marks = 0;
    while (plain < length && !(text[plain] & 0x80))
        plain++;
    if (plain == length)
        return scope_name(reader->scope, text, length);
    for (uint32_t at = span.begin + plain, size; at < span.end; at += size) {
        int32_t code = decode(reader, (Span){at, span.end}, &size);
        marks = code >= 0 && utf8proc_get_property(code)->combining_class ? marks + 1 : 0;
        if (!fits_name(code, at == span.begin) || marks > MOST_MARKS) {
            refuse_character(reader, (Span){at, span.end});
            return NULL;
        }
    }
    return composed_name(reader, span);
}

bool token_starts_declaration(int kind) {
    return kind >= TOKEN_CONST && kind <= TOKEN_TEST;
}

bool token_is_boundary(int kind) {
    return kind == TOKEN_EOF || (kind >= TOKEN_CONST && kind <= TOKEN_LAW);
}

bool token_is_keyword(const Reader *reader, Token token) {
    return token.kind != TOKEN_NAME && token.kind != TOKEN_INVALID &&
           token.span.begin < token.span.end &&
           isalpha((unsigned char)*text_at(reader, token.span.begin));
}

static Token scan(Reader *reader) {
    uint32_t length = (uint32_t)reader->source->length;
    if (reader->scanned.end == length || reader_has_enough(reader))
        return (Token){TOKEN_EOF, {reader->raw.span.end, reader->raw.span.end}, NULL};
    budget_spend(arena_budget(reader->scratch), 4);
    bool names_item = reader->raw.kind == TOKEN_TRIPLE || reader->raw.kind == TOKEN_LAW;
    Token token = {scanner_next(reader, reader->in_law && !reader->squares && !names_item),
                   reader->scanned, NULL};
    if (token.kind == TOKEN_EOF) {
        reader->scanned.end = length;
        return scan(reader);
    }
    if (token.kind == TOKEN_NAME) {
        token.name = token_word(reader, token.span);
        token.kind = token.name ? TOKEN_NAME : TOKEN_INVALID;
    } else if (token_is_boundary(token.kind)) {
        reader->in_law = token.kind == TOKEN_LAW;
        reader->squares = 0;
        reader->declarations += token_starts_declaration(token.kind);
    } else if (token.kind == '[') {
        reader->squares++;
    } else if (token.kind == ']' && reader->squares) {
        reader->squares--;
    }
    return reader->raw = token;
}

/* `total` is a keyword only before `triple`. */
static inline Token scan_total(Reader *reader) {
    Token token = reader->has_peeked[0] ? reader->peeked[0] : scan(reader);
    reader->has_peeked[0] = token.kind == TOKEN_NAME && reader_says(reader, token.span, "total");
    if (reader->has_peeked[0] && (reader->peeked[0] = scan(reader)).kind == TOKEN_TRIPLE)
        token.kind = TOKEN_TOTAL;
    return token;
}

static bool starts_term(int kind) {
    return kind == TOKEN_NAME || kind == TOKEN_NUMBER || kind == '(' || kind == '[' ||
           kind == TOKEN_TRUE || kind == TOKEN_FALSE || kind == TOKEN_SKIP || kind == TOKEN_IF ||
           kind == TOKEN_WHILE || kind == TOKEN_DOM || kind == TOKEN_COD || kind == TOKEN_WLP;
}

/* In a law, a `;` that no term follows is ignored. */
Token token_next(Reader *reader) {
    if (reader->waiting.count)
        return reader->waiting.items[--reader->waiting.count];
    for (;;) {
        Token token = reader->has_peeked[1] ? reader->peeked[1] : scan_total(reader);
        reader->has_peeked[1] =
            token.kind == ';' && reader->in_law && *text_at(reader, token.span.begin) == ';';
        if (!reader->has_peeked[1] || starts_term((reader->peeked[1] = scan_total(reader)).kind))
            return token;
    }
}

void token_put_back(Reader *reader, Token token) {
    vec_push(reader->scratch, &reader->waiting, token);
}

/* Keeps the open brackets, for messages. A token counts once the grammar has taken it. */
static void note_brackets(Reader *reader, Token taken) {
    int kind = taken.kind;
    if (kind == '(' || kind == '[' || kind == '{' || kind == TOKEN_OPEN_ASSERTION)
        vec_push(reader->scratch, &reader->brackets, taken);
    else if (kind == ')' || kind == ']' || kind == '}' || kind == TOKEN_CLOSE_ASSERTION)
        reader->brackets.count -= reader->brackets.count > 0;
}

int kad_yylex(KAD_YYSTYPE *value, Span *span, Reader *reader) {
    note_brackets(reader, reader->recent[0]);
    reader->recent[2] = reader->recent[1];
    reader->recent[1] = reader->recent[0];
    Token token = reader->recent[0] = token_next(reader);
    value->TOKEN_NAME = token.name;
    *span = token.span;
    return token.kind;
}
