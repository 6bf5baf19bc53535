/* The scanner: every spelling of every token. What depends on the tokens around one is settled in
 * src/syntax/read/tokens.c, which also says when a law is being read. */
%top{
#include "syntax/read/tokens.h"
}

%{
#include <string.h>

#define YY_DECL static int scan(Reader *reader, yyscan_t yyscanner)
#define YY_FATAL_ERROR(message) ((void)(message), give_up(yyscanner))
#define YY_USER_ACTION reader->scanned = (Span){reader->scanned.end, reader->scanned.end + yyleng};
#define REFUSE(...) return reader_error(reader, reader->scanned, __VA_ARGS__), TOKEN_INVALID

_Noreturn static void give_up(yyscan_t yyscanner);
%}

%option full ecs
%option reentrant 8bit never-interactive nodefault warn case-insensitive prefix="kad_yy"
%option noyywrap noinput nounput noyyalloc noyyrealloc noyyfree extra-type="Reader *"

/* Each rule of a law comes before the rule that it overrides. */
%s LAW

TAIL    [\x80-\xbf]
WIDE    [\xc2-\xdf]{TAIL}|[\xe0-\xef]{TAIL}{2}|[\xf0-\xf4]{TAIL}{3}

/* Unicode's spaces and line separators, and the invisible marks that editors leave. */
SPACE2  \xc2[\x85\xa0]
SPACE3  \xe1\x9a\x80|\xe2\x80[\x80-\x8b\xa8\xa9\xaf]|\xe2\x81[\x9f\xa0]|\xe3\x80\x80|\xef\xbb\xbf
SPACE   [ \t\n\r\f\v]|{SPACE2}|{SPACE3}

/* The blocks that hold letters, without any operator or space. token_word looks closer. */
LETTER2 \xc2\xb5|\xc3[\x80-\x96\x98-\xb6\xb8-\xbf]|[\xc4-\xdf]{TAIL}
LETTERA \xe1[\x80-\x99\x9b-\xbf]{TAIL}|\xe1\x9a[\x81-\xbf]|\xe2[\x82\x84-\x85\xb0-\xb7]{TAIL}
LETTERB \xe3[\x81-\xbf]{TAIL}|\xe3\x80[\x85-\x87]|\xef[\x80-\xba\xbc-\xbf]{TAIL}|\xef\xbb[\x80-\xbc]
LETTER  [a-z_]|{LETTER2}|{LETTERA}|{LETTERB}|[\xe0\xe4-\xed]{TAIL}{2}|[\xf0-\xf3]{TAIL}{3}

%%

{SPACE}+                            ;
"//"[^\r\n]*                        token_line_comment(reader);
"/*"([^*]|"*"+[^*/])*"*"+"/"        token_comment(reader);
"(*)"                               return TOKEN_BRACKETED_STAR;
"(*"([^*)]|"*"+[^*)])([^*]|"*"+[^*)])*"*"+")"|"(*""*"+")"  token_comment(reader);
"/*"|"(*"                           return token_open_comment(reader);

<LAW>"dom"|"δ"                      return TOKEN_DOM;
<LAW>"cod"|"ρ"                      return TOKEN_COD;
<LAW>"wlp"                          return TOKEN_WLP;
<LAW>"noetherian"                   return TOKEN_NOETHERIAN;
<LAW>"wellfounded"                  return TOKEN_WELLFOUNDED;
<LAW>"loebian"                      return TOKEN_LOEBIAN;
<LAW>"==>"|"=>"|"⇒"|"⟹"             return TOKEN_ENTAILS;
<LAW>"'"|"′"|"’"                    return TOKEN_PRIME;
<LAW>"^o"|"°"                       return TOKEN_CONVERSE;
<LAW>"^+"|"⁺"                       return TOKEN_CLOSURE;
<LAW>"·"|"⋅"                        return ';';
<LAW>"×"  REFUSE("'×' has no meaning in a law; write a product as 's t' and a star as 't*'");
<LAW>"⊤"  REFUSE("'⊤' is the greatest element, which laws do not have; write '1' for true");

"abort"                             return TOKEN_ABORT;
"action"                            return TOKEN_ACTION;
"array"                             return TOKEN_ARRAY;
"assert"                            return TOKEN_ASSERT;
"assume"                            return TOKEN_ASSUME;
"begin"                             return TOKEN_BEGIN;
"bool"                              return TOKEN_BOOL;
"choose"                            return TOKEN_CHOOSE;
"const"                             return TOKEN_CONST;
"decreases"                         return TOKEN_DECREASES;
"def"                               return TOKEN_DEF;
"do"                                return TOKEN_DO;
"elif"                              return TOKEN_ELIF;
"else"                              return TOKEN_ELSE;
"end"                               return TOKEN_END;
"enum"                              return TOKEN_ENUM;
"fi"                                return TOKEN_FI;
"havoc"                             return TOKEN_HAVOC;
"if"                                return TOKEN_IF;
"int"                               return TOKEN_INT;
"invariant"                         return TOKEN_INVARIANT;
"law"                               return TOKEN_LAW;
"od"                                return TOKEN_OD;
"old"                               return TOKEN_OLD;
"program"                           return TOKEN_PROGRAM;
"skip"                              return TOKEN_SKIP;
"test"                              return TOKEN_TEST;
"then"                              return TOKEN_THEN;
"triple"                            return TOKEN_TRIPLE;
"var"                               return TOKEN_VAR;
"while"                             return TOKEN_WHILE;
"xor"                               return TOKEN_XOR;

"true"|"⊤"                          return TOKEN_TRUE;
"false"|"⊥"                         return TOKEN_FALSE;
"forall"|"∀"                        return TOKEN_FORALL;
"exists"|"∃"                        return TOKEN_EXISTS;
"in"|"∈"                            return TOKEN_IN;
"and"|"&&"|"&"|"/\\"|"∧"            return TOKEN_AND;
"or"|"||"|"|"|"\\/"|"∨"             return TOKEN_OR;
"not"|"~"|"¬"                       return TOKEN_NOT;
"->"|"=>"|"==>"|"→"|"⇒"|"⟹"         return TOKEN_IMPLIES;
"<->"|"<=>"|"<==>"|"↔"|"⇔"          return TOKEN_IFF;
"=="                                return TOKEN_DOUBLE_EQUALS;
"!="                                return token_unequal(reader);
"<>"|"≠"                            return TOKEN_UNEQUAL;
"<="|"≤"                            return TOKEN_AT_MOST;
">="|"≥"                            return TOKEN_AT_LEAST;
"×"|"·"|"⋅"|"∗"                     return '*';
"div"                               return '/';
"mod"                               return '%';
"−"|"–"                             return '-';
":="|"≔"|"←"                        return TOKEN_ASSIGN;
"->>"                               return ';';
".."                                return TOKEN_DOTS;
"::"                                return TOKEN_DOUBLE_COLON;
"[]"|"□"|"▯"                        return TOKEN_BOX;
"(|"|"⦃"|"⦇"                        return TOKEN_OPEN_ASSERTION;
"|)"|"⦄"|"⦈"                        return TOKEN_CLOSE_ASSERTION;
[-+*/%^!=<>()\[\]{},;:.]            return yytext[0];

[0-9]+                              return TOKEN_NUMBER;
{LETTER}({LETTER}|[0-9])*           return TOKEN_NAME;

"#"[^\r\n]*  {
    REFUSE("'#' means different things in different languages; write '//' for a comment and '!=' "
           "for 'not equal'");
}
"--"[^\r\n]*  {
    REFUSE("'--' means different things in different languages; write '//' for a comment, "
           "'x := x - 1' for a decrement and '- -' for two signs");
}
<INITIAL>"++"|"+="|"-="|"*="|"/="  {
    REFUSE("there is no '%s'; write the assignment out, as in 'x := x %c 1'", yytext, yytext[0]);
}
<INITIAL>"**"                       REFUSE("there is no '**'; write a power as 'x ^ 2'");
"=<"                                REFUSE("there is no '=<'; write '<='");
{WIDE}|.                            return token_stray(reader);

%%

/* The reader's scratch arena owns all that flex allocates. A block's size stands before it. */
enum { HEADER = 16 };

void *yyalloc(yy_size_t size, yyscan_t yyscanner) {
    char *block = arena_alloc(yyget_extra(yyscanner)->scratch, 1, HEADER + size);
    memcpy(block, &size, sizeof size);
    return block + HEADER;
}

void *yyrealloc(void *block, yy_size_t size, yyscan_t yyscanner) {
    yy_size_t old_size = 0;
    void *larger = yyalloc(size, yyscanner);
    if (block) {
        memcpy(&old_size, (char *)block - HEADER, sizeof old_size);
        memcpy(larger, block, old_size < size ? old_size : size);
    }
    return larger;
}

void yyfree(void *block, yyscan_t yyscanner) {
    (void)block, (void)yyscanner;
}

static void give_up(yyscan_t yyscanner) {
    (void)yy_fatal_error;
    budget_stop(arena_budget(yyget_extra(yyscanner)->scratch), STOP_INTERNAL);
}

void scanner_open(Reader *reader) {
    size_t length = reader->source->length;
    char *copy = arena_alloc(reader->scratch, 1, length + 2); /* flex writes into it */
    memcpy(copy, reader->source->text, length);
    yylex_init_extra(reader, &reader->scanner);
    yy_scan_buffer(copy, length + 2, reader->scanner);
}

int scanner_next(Reader *reader, bool in_law) {
    struct yyguts_t *yyg = reader->scanner;
    BEGIN(in_law ? LAW : INITIAL);
    return scan(reader, reader->scanner);
}
