#include "syntax/read/complain.h"

#include "base/text.h"

#include <string.h>

/* A syntax error, seen from the token at which the grammar stopped. */
typedef struct Situation {
    Reader *reader;
    const bool *expects;
    Token found, before, earlier;
    const char *quoted;     /* the text of `found` */
    const Opening *opening; /* the innermost, or NULL */
    const Token *bracket;   /* the innermost, or NULL */
} Situation;

static bool say(const Situation *s, Span span, const char *message) {
    reader_error(s->reader, span, "%s", message);
    return true;
}

static uint32_t line_of(const Situation *s, Span span) {
    return source_line(s->reader->source, span.begin);
}

static bool closes_something(int kind) {
    return kind == TOKEN_END || kind == TOKEN_FI || kind == TOKEN_OD || kind == TOKEN_ELSE ||
           kind == TOKEN_ELIF || kind == TOKEN_BOX || kind == ')' || kind == '}';
}

/* The construct that the token was meant to close, where a keyword could close one. */
static const Opening *awaits_keyword(const Situation *s) {
    return s->expects[TOKEN_END] ? s->opening : NULL;
}

static bool foreign_keyword(const Situation *s) {
    Token word = s->reader->foreign;
    if (s->found.kind == TOKEN_NAME && foreign_word_hint(s->found.name->unresolved.name))
        word = s->found;
    if (!word.name)
        return false;
    const Opening *open = awaits_keyword(s);
    bool left_open = open && token_is_boundary(s->found.kind) && open->span.begin < word.span.begin;
    if (!left_open && line_of(s, word.span) != line_of(s, s->found.span))
        return false;
    const char *text = word.name->unresolved.name;
    reader_error(s->reader, word.span, "'%s' is not a keyword here; %s", text,
                 foreign_word_hint(text));
    return true;
}

static bool reserved_word(const Situation *s) {
    Reader *reader = s->reader;
    bool only_name = s->expects[TOKEN_NAME] && !s->expects[TOKEN_NUMBER] && !s->expects[TOKEN_SKIP];
    bool assigned = s->found.kind == TOKEN_ASSIGN && token_is_keyword(reader, s->before);
    bool same_line = line_of(s, s->found.span) == line_of(s, s->before.span);
    bool operand = s->expects[TOKEN_NUMBER] && token_is_boundary(s->found.kind);
    const char *after = reader->source->text + s->found.span.end;
    bool target = strncmp(after + strspn(after, " \t"), ":=", 2) == 0;
    bool as_name = target || ((only_name || operand) && same_line);
    if (!assigned && !(as_name && token_is_keyword(reader, s->found)))
        return false;
    Span word = assigned ? s->before.span : s->found.span;
    reader_error(reader, word, "'%s' is a reserved word; choose another name",
                 reader_quote(reader, word));
    return true;
}

static bool left_unclosed(const Situation *s) {
    const Opening *open = awaits_keyword(s);
    int kind = s->found.kind;
    if (open && (token_is_boundary(kind) || kind == ')' || kind == '}')) {
        if (kind == TOKEN_VAR && line_of(s, s->found.span) <= line_of(s, open->span) + 1)
            return say(s, s->found.span, "a declaration stands at the top level, before its use");
        reader_error(s->reader, open->span,
                     "this '%s' is never closed; write 'end' after its last statement", open->word);
        return true;
    }
    if (open && closes_something(kind)) {
        reader_error(s->reader, s->found.span,
                     "'%s' does not go with the '%s' on line %u; close that with 'end'", s->quoted,
                     open->word, line_of(s, open->span));
        return true;
    }
    bool bracket_due =
        s->expects[')'] || s->expects[']'] || s->expects['}'] || s->expects[TOKEN_CLOSE_ASSERTION];
    if (!s->bracket || !bracket_due || !token_is_boundary(kind))
        return false;
    reader_error(s->reader, s->bracket->span, "this '%s' is never closed",
                 reader_quote(s->reader, s->bracket->span));
    return true;
}

static bool textbook_form(const Situation *s) {
    int kind = s->found.kind, before = s->before.kind, earlier = s->earlier.kind;
    bool at_statement = s->expects[TOKEN_ABORT];
    bool in_braces = s->bracket && s->bracket->kind == '{' && !at_statement;
    if (kind == '[' && at_statement)
        return say(s, s->found.span,
                   "square brackets do not make a total triple here; write "
                   "'total triple NAME: { P } S { Q }', or use braces and --total");
    if ((earlier == TOKEN_FORALL || earlier == TOKEN_EXISTS) && before == TOKEN_NAME)
        return say(s, (Span){s->earlier.span.begin, s->before.span.end},
                   "a quantifier needs a range for each name, as in 'forall i in 0..n : P'");
    if (earlier == TOKEN_END && (before == TOKEN_WHILE || before == TOKEN_IF))
        return say(s, s->before.span, "write 'end' alone, without the keyword after it");
    if (in_braces && (kind == TOKEN_ASSIGN || (before == '{' && !s->expects[TOKEN_DOM] &&
                                               (kind == TOKEN_SKIP || kind == TOKEN_WHILE))))
        return say(s, s->bracket->span,
                   "these braces hold an assertion, not statements; write 'while B { S }' without "
                   "'do' and 'if B { S }' without 'then', and compare with '='");
    if (kind == TOKEN_ASSIGN && s->expects['+'])
        return say(s, s->found.span, "':=' assigns; compare with '='");
    if (kind == ',' && at_statement && s->expects['+'])
        return say(s, s->found.span,
                   "separate statements with ';', or assign at once with 'x, y := E, F'");
    if (kind == '.' && before == TOKEN_NUMBER)
        return say(s, s->found.span, "numbers are integers; a range is written 'LO..HI'");
    if (before == TOKEN_ELSE && s->expects[TOKEN_BEGIN])
        return say(s, s->found.span,
                   "the first branch of this 'if' is in brackets, so this one must be too");
    return false;
}

static bool misplaced_part(const Situation *s) {
    int kind = s->found.kind;
    bool in_if = s->opening && strcmp(s->opening->word, "if") == 0;
    const char *message = NULL;
    if ((kind == TOKEN_IF || kind == TOKEN_FORALL || kind == TOKEN_EXISTS) &&
        s->expects[TOKEN_NUMBER])
        message = "here, an expression that starts with '%s' needs brackets around it";
    else if (in_if && ((kind == TOKEN_THEN && s->expects[TOKEN_BOX]) ||
                       (kind == TOKEN_IFF && s->expects[TOKEN_THEN])))
        message = "'%s' cannot stand here: a guard with '->' or '<->' needs brackets around it";
    else if ((kind == TOKEN_INVARIANT || kind == TOKEN_DECREASES) && s->expects[TOKEN_ABORT])
        message = "'%s' stands between a loop's guard and its 'do'";
    else if (closes_something(kind) && s->expects[TOKEN_EOF] && s->expects[TOKEN_ABORT])
        message = "nothing is open that this '%s' could belong to";
    if (message)
        reader_error(s->reader, s->found.span, message, s->quoted);
    return message;
}

/* What would have done, without the operators that could continue an expression. */
static const char *expectation(const Situation *s) {
    static const struct {
        int kind;
        const char *text;
    } words[] = {
        {TOKEN_THEN, "'then'"},
        {TOKEN_DO, "'do'"},
        {TOKEN_ELSE, "'else'"},
        {TOKEN_END, "'end'"},
        {TOKEN_IN, "'in'"},
        {TOKEN_DOTS, "'..'"},
        {TOKEN_ASSIGN, "':='"},
        {')', "')'"},
        {']', "']'"},
        {'}', "'}'"},
        {TOKEN_CLOSE_ASSERTION, "'|)'"},
        {':', "':'"},
        {',', "','"},
        {TOKEN_ENTAILS, "'==>'"},
    };
    const bool *has = s->expects;
    if (has[TOKEN_BOOL])
        return "a type: 'bool', 'int', 'LO..HI', an enum or 'array[N] of T'";
    if (has[TOKEN_NUMBER] && !has[TOKEN_PRIME])
        return has[TOKEN_DOM] ? "a term" : "an expression";
    if (has[TOKEN_ABORT])
        return has['+'] ? "an operator or the next statement" : "a statement";
    if (has[TOKEN_PRIME] && has[TOKEN_AT_MOST])
        return "'<=', '>=' or '='";
    if (has[TOKEN_NAME] && !has[TOKEN_PRIME])
        return "a name";
    Text list = {.arena = s->reader->scratch};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (has[words[i].kind] && !(words[i].kind == ':' && has[TOKEN_PRIME]))
            text_printf(&list, "%s%s", list.length ? " or " : "", words[i].text);
    if (list.length)
        return text_string(&list);
    if (has[TOKEN_EOF])
        return "an operator or the end of the expression";
    return has[TOKEN_IMPLIES] ? "'->'"
           : has['=']         ? "'='"
           : has['{']         ? "'{'"
           : has['[']         ? "'['"
                              : "'('";
}

void complain(Reader *reader, const Expected *expected) {
    Situation s = {
        .reader = reader,
        .expects = expected->has,
        .found = reader->recent[0],
        .before = reader->recent[1],
        .earlier = reader->recent[2],
        .quoted = reader_quote(reader, reader->recent[0].span),
        .opening = reader->openings.count ? &vec_last(&reader->openings) : NULL,
        .bracket = reader->brackets.count ? &vec_last(&reader->brackets) : NULL,
    };
    int kind = s.found.kind;
    /* After an error, the start of what a token continues or closes may have been skipped. */
    bool orphan = s.expects[TOKEN_ABORT] && (closes_something(kind) || token_is_boundary(kind));
    if (kind == TOKEN_INVALID || (reader->in_remainder && orphan))
        return;
    if (foreign_keyword(&s) || reserved_word(&s) || textbook_form(&s) || misplaced_part(&s) ||
        left_unclosed(&s))
        return;
    if (kind == TOKEN_EOF)
        reader_error(reader, s.found.span, "expected %s, but the text ends here", expectation(&s));
    else
        reader_error(reader, s.found.span, "expected %s before '%s'", expectation(&s), s.quoted);
}

/* Whether a token starts its line. */
static bool is_first(const Reader *reader, Token before, Token token) {
    return source_line(reader->source, before.span.end) !=
           source_line(reader->source, token.span.begin);
}

bool resume_after_error(Reader *reader) {
    Token before = reader->recent[1], token = reader->recent[0];
    bool in_law = reader->in_law;
    /* A reserved word in the middle of a line was meant as a name. */
    bool skip = !token_is_boundary(token.kind) || !is_first(reader, before, token);
    while (token.kind != TOKEN_EOF) {
        Token next = token_next(reader);
        bool fresh = before.kind == ';' || is_first(reader, before, token);
        bool statement = token.kind == TOKEN_WHILE || token.kind == TOKEN_ASSUME ||
                         token.kind == TOKEN_ASSERT || token.kind == TOKEN_HAVOC ||
                         (token.kind == TOKEN_NAME && next.kind == TOKEN_ASSIGN);
        bool section =
            token_is_boundary(token.kind) && (next.kind == TOKEN_NAME || next.kind == TOKEN_TRIPLE);
        if (!skip && (section || (fresh && statement && !in_law))) {
            token_put_back(reader, next);
            token_put_back(reader, token);
            reader->in_remainder = !section;
            reader->openings.count = reader->brackets.count = 0;
            reader->foreign = reader->recent[0] = (Token){0};
            return true;
        }
        skip = false;
        before = token;
        token = next;
    }
    return false;
}
