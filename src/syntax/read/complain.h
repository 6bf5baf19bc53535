/* Syntax errors in the user's words, and where reading goes on after one. */
#ifndef KAD_SYNTAX_READ_COMPLAIN_H
#define KAD_SYNTAX_READ_COMPLAIN_H

#include "syntax/read/tokens.h"

enum { TOKEN_KINDS = 384 };

/* The tokens that the grammar would have taken. */
typedef struct Expected {
    bool has[TOKEN_KINDS];
} Expected;

/* Reports the latest token as an error. */
void complain(Reader *reader, const Expected *expected);

/* Skips to a statement, declaration or item at which the grammar can start afresh. False if there
 * is none. */
bool resume_after_error(Reader *reader);

#endif
