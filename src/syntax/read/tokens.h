/* Between the scanner and the grammar: names, comments, and the tokens that depend on others. */
#ifndef KAD_SYNTAX_READ_TOKENS_H
#define KAD_SYNTAX_READ_TOKENS_H

#include "parser.h"

/* In lang/kad.l. */
void scanner_open(Reader *reader);
int scanner_next(Reader *reader, bool in_law);

/* For the scanner's rules, about its last match. Those with a result give a token's kind. */
void token_comment(Reader *reader);
void token_line_comment(Reader *reader);
int token_open_comment(Reader *reader);
int token_unequal(Reader *reader);
int token_stray(Reader *reader);

/* The next token; TOKEN_INVALID stands for text that has been reported. */
Token token_next(Reader *reader);

/* Makes `token` the next one. */
void token_put_back(Reader *reader, Token token);

bool token_starts_declaration(int kind);

/* Whether it starts a declaration or an item, or is the end of the text. */
bool token_is_boundary(int kind);

bool token_is_keyword(const Reader *reader, Token token);

/* The same, as bison calls it. */
int kad_yylex(KAD_YYSTYPE *value, Span *span, Reader *reader);

#endif
