/* The state of reading one source, which the scanner, the grammar and the checker share.
 *
 * The grammar leaves a raw tree: where a node is to point to a symbol, it points to the
 * `unresolved` member of a Name. The checker (src/syntax/check) completes the tree in place. */
#ifndef KAD_SYNTAX_READ_READER_H
#define KAD_SYNTAX_READ_READER_H

#include "base/diagnostic.h"
#include "base/map.h"
#include "syntax/tree.h"

/* A spelling, once for all its uses. */
typedef struct Name {
    Symbol unresolved;   /* only its name is set */
    Symbol *meaning;     /* where the checker now is, or NULL */
    const Symbol *later; /* its first declaration in the file's own scope, or NULL */
    const Item *item;    /* the item of this name, or NULL */
    const Ast *built_in; /* a call that took it for a built-in function, or NULL */
    bool reported;       /* as unknown */
} Name;

/* The names of a module. */
typedef struct Scope {
    Arena *arena;
    Interner spellings;
    VEC(Name *) names; /* by the number of their spelling */
    bool implicit;     /* an undeclared name is a variable */
    Module *module;
} Scope;

/* The name of a spelling, which is added if it is new. */
Name *scope_name(Scope *scope, const char *bytes, size_t length);

static inline Name *name_of(const Symbol *unresolved) {
    return (Name *)unresolved;
}

typedef struct Token {
    int kind;
    Span span;
    Name *name;
} Token;

typedef struct Node Node;

/* A type as it is written. */
typedef struct TypeSyntax {
    TypeKind kind;
    Span span;
    Name *name;       /* of an enum */
    Node *low, *high; /* of a range */
    Node *length;     /* of an array, or NULL */
} TypeSyntax;

/* A declaration or an item. */
typedef struct Section {
    Symbol *symbol; /* or NULL */
    Item *item;     /* or NULL */
    TypeSyntax *type;
    Node *value; /* of a constant */
} Section;

/* A construct that has begun and is not yet closed. */
typedef struct Opening {
    Span span;
    const char *word;
} Opening;

typedef struct Reader {
    Arena *arena;   /* for the tree */
    Arena *scratch; /* until the reading is done */
    const Source *source;
    Diagnostics *diagnostics;
    size_t first_diagnostic, first_error; /* how many the list had before */
    Scope *scope;

    /* Tokens. */
    void *scanner;
    Span scanned;        /* the scanner's last match */
    Token raw;           /* its last token */
    bool in_law;         /* outside the brackets of `[EXPR]`, it has the law's spellings */
    size_t declarations; /* how many have begun */
    size_t squares;      /* how many '[' are open */
    Token peeked[2];     /* the tokens that were looked at after `total` and after a law's ';' */
    bool has_peeked[2];
    VEC(Token) waiting; /* to be given to the grammar first, from the last */
    Token recent[3];    /* what the grammar was given, the latest first */
    VEC(Token) brackets;
    VEC(Span) comments;
    VEC(Span) tight_unequals; /* each `!=` without a space before it */
    VEC(Span) floor_comments; /* each `//` comment after an operand */

    /* The grammar. */
    VEC(Opening) openings;
    Token foreign;     /* the last statement that is a keyword of another language */
    bool in_remainder; /* what is read is the rest of a section with an error */
    bool has_factorial, too_deep;
    VEC(Section) sections;
    Item *main;
    Node *answer; /* a lone assertion */
} Reader;

void reader_error(Reader *reader, Span span, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

size_t reader_error_count(const Reader *reader);

/* Whether there are so many errors that no more are looked for. */
bool reader_has_enough(const Reader *reader);

void reader_too_deep(Reader *reader, Span span);

/* The text of a span, for a message: cut short if it is long or has several lines. */
const char *reader_quote(const Reader *reader, Span span);

/* Whether the text of a span is this keyword, in any letter case. */
bool reader_says(const Reader *reader, Span span, const char *word);

/* A block of twice the size, with the same start. */
void *reader_doubled(Reader *reader, const void *block, size_t bytes);

void reader_open(Reader *reader, Span span, const char *word);

/* Forgets the openings inside a construct that is complete. */
void reader_close(Reader *reader, Span whole);

/* What to write in place of a keyword of another language; NULL if the word is none. */
const char *foreign_word_hint(const char *word);

#endif
