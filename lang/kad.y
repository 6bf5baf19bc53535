/* The grammar of .kad files and of a lone assertion. Its actions only call the constructors of
 * src/syntax/read/construct.h; names and types are checked afterwards. */
%require "3.6"
%define api.pure full
%define api.prefix {kad_yy}
%define api.token.prefix {TOKEN_}
%define api.value.type union
%define api.location.type {Span}
%define parse.error custom
%define parse.lac full
%define parse.lac.es-capacity-initial {256}
%locations
%param {Reader *reader}
%expect 0

%code requires {
#include "syntax/read/construct.h"
}

%code {
#include "syntax/read/complain.h"

#define YYLLOC_DEFAULT(whole, parts, count)                                                        \
    ((whole) = (count) ? (Span){YYRHSLOC(parts, 1).begin, YYRHSLOC(parts, count).end}              \
                       : (Span){YYRHSLOC(parts, 0).end, YYRHSLOC(parts, 0).end})

/* The stacks grow in an arena, since a limit may jump out of the parser. */
#define yyoverflow(message, states, state_bytes, values, value_bytes, spans, span_bytes, depth)    \
    do {                                                                                           \
        if (*(depth) > 16 * MAX_NESTING) {                                                         \
            reader_too_deep(reader, *yylsp);                                                       \
            YYABORT;                                                                               \
        }                                                                                          \
        *(states) = reader_doubled(reader, *(states), state_bytes);                                \
        *(values) = reader_doubled(reader, *(values), value_bytes);                                \
        *(spans) = reader_doubled(reader, *(spans), span_bytes);                                   \
        *(depth) *= 2;                                                                             \
    } while (0)

static void kad_yyerror(const Span *span, Reader *reader, const char *message) {
    reader_error(reader, *span, "%s", message);
}
}

%token EOF 0
%token START_FILE START_ASSERTION INVALID
%token <Name *> NAME
%token NUMBER
%token CONST ENUM VAR DEF PROGRAM ACTION TEST TRIPLE TOTAL LAW
%token ABORT ARRAY ASSERT ASSUME BEGIN BOOL CHOOSE DECREASES DO ELIF ELSE END EXISTS FALSE FI FORALL
%token HAVOC IF IN INT INVARIANT OD OLD SKIP THEN TRUE WHILE
%token AND OR XOR NOT IMPLIES IFF DOUBLE_EQUALS UNEQUAL AT_MOST AT_LEAST
%token ASSIGN DOTS DOUBLE_COLON BOX BRACKETED_STAR OPEN_ASSERTION CLOSE_ASSERTION
%token DOM COD WLP NOETHERIAN WELLFOUNDED LOEBIAN ENTAILS PRIME CONVERSE CLOSURE

/* Loosest first. Chains of '->' and '^' are gathered from the left too, into one node. */
%precedence FAR_RIGHT
%precedence ELSE
%left IFF
%left IMPLIES
%left OR XOR
%left AND
%precedence NOT
%left '+' '-'
%left '*' '/' '%'
%precedence SIGN
%left '^'
%precedence '!'

%type <Node *> expr guard comparison chain sum target condition
%type <Nodes *> exprs targets
%type <AstKind> relation quantifier
%type <Symbol *> binder
%type <Binders *> binders parameters
%type <TypeSyntax *> type scalar_type
%type <Statements *> statements block closed_body
%type <Statement *> statement assertion annotation conditional branches commands loop_head
%type <Statement *> choose_head closed_branch
%type <LawNode *> term term_assertion term_sum term_and term_not term_image product postfix primary
%type <LawFormula *> formula
%type <Item *> hypotheses law_head

%%

start: START_FILE loose sections
     | START_ASSERTION expr                         { construct_answer(reader, $2); }

/* Declarations and items. Statements that follow no `triple` are the triple `main`. */

sections: %empty | sections declaration loose | sections item

loose: statements                                   { construct_main(reader, $1); }

declaration
  : CONST binder equals expr                        { construct_const(reader, @$, $2, $4); }
  | ENUM binder '{' binders '}'                     { construct_enum(reader, @$, $2, $4); }
  | VAR binders ':' type                            { construct_var(reader, @$, $2, $4); }
  | DEF binder parameters equals expr               { construct_def(reader, @$, $2, $3, $5); }
  | program_word binder ':' statements END          { construct_program(reader, @$, $2, $4); }
  | ACTION binders                                  { construct_letters(reader, @$, SYMBOL_ACTION, $2); }
  | TEST binders                                    { construct_letters(reader, @$, SYMBOL_TEST, $2); }

program_word: PROGRAM                               { reader_open(reader, @1, "program"); }
equals: '=' | DOUBLE_EQUALS
binder: NAME                                        { $$ = construct_binder(reader, @1, $1); }
binders: binder                                     { $$ = construct_binders(reader, NULL, $1); }
       | binders ',' binder                         { $$ = construct_binders(reader, $1, $3); }
parameters: %empty                                  { $$ = NULL; }
          | '(' ')'                                 { $$ = NULL; }
          | '(' binders ')'                         { $$ = $2; }

type: scalar_type
    | ARRAY '[' expr ']' NAME type                  { $$ = construct_array(reader, @$, $3, @5, $6); }
scalar_type
  : BOOL                                            { $$ = construct_type(reader, @$, TYPE_BOOL, NULL); }
  | INT                                             { $$ = construct_type(reader, @$, TYPE_INT, NULL); }
  | NAME                                            { $$ = construct_type(reader, @$, TYPE_ENUM, $1); }
  | sum DOTS sum                                    { $$ = construct_range(reader, @$, $1, $3); }

item
  : TRIPLE binder ':' statements                    { construct_triple(reader, @$, ITEM_TRIPLE, $2, $4); }
  | TOTAL TRIPLE binder ':' statements              { construct_triple(reader, @$, ITEM_TOTAL, $3, $5); }
  | law_head formula                                { construct_law(reader, @$, $1, $2); }
  | hypotheses ENTAILS formula                      { construct_law(reader, @$, $1, $3); }

/* Statements. */

statements: %empty                                  { $$ = NULL; }
          | statements statement                    { $$ = construct_append(reader, $1, $2); }
          | statements ';'

statement
  : SKIP                                            { $$ = construct_simple(reader, @$, STMT_SKIP, NULL); }
  | ABORT                                           { $$ = construct_simple(reader, @$, STMT_ABORT, NULL); }
  | ASSUME expr                                     { $$ = construct_simple(reader, @$, STMT_ASSUME, $2); }
  | ASSERT expr                                     { $$ = construct_simple(reader, @$, STMT_ASSERT, $2); }
  | NAME                                            { $$ = construct_run(reader, @$, $1); }
  | HAVOC targets                                   { $$ = construct_assign(reader, @$, $2, NULL); }
  | targets ASSIGN free                             { $$ = construct_assign(reader, @$, $1, NULL); }
  | targets ASSIGN exprs                            { $$ = construct_assign(reader, @$, $1, $3); }
  | targets equals expr                             { $$ = construct_equation(reader, @$, $1, @2, $3, yychar); }
  | targets equals free                             { $$ = construct_equation(reader, @$, $1, @2, NULL, yychar); }
  | assertion                                       { $$ = construct_close(reader, @$, $1); }
  | conditional
  | do_word commands loop_end                       { $$ = construct_guarded_do(reader, @$, $2); }
  | loop_head closed_body                           { $$ = construct_body(reader, @$, $1, $2); }
  | loop_head DO statements loop_end                { $$ = construct_body(reader, @$, $1, $3); }
  | choose_head closed_body                         { $$ = construct_body(reader, @$, $1, $2); }
  | choose_head DO statements loop_end              { $$ = construct_body(reader, @$, $1, $3); }

free: '*' | BRACKETED_STAR
target: NAME                                        { $$ = construct_name(reader, @$, $1); }
      | NAME '[' expr ']'                           { $$ = construct_element(reader, @$, $1, $3); }
targets: target                                     { $$ = construct_list(reader, NULL, $1); }
       | targets ',' target                         { $$ = construct_list(reader, $1, $3); }

assertion: '{' annotation '}'                       { $$ = $2; }
         | '{' '{' annotation '}' '}'               { $$ = $3; }
         | OPEN_ASSERTION annotation CLOSE_ASSERTION { $$ = $2; }
annotation: expr                                    { $$ = construct_simple(reader, @$, STMT_ASSERTION, $1); }
          | NAME ':' expr                           { $$ = construct_labelled(reader, @1, $3); }

block: '(' statements ')'                           { $$ = $2; }
     | begin_word statements END                    { $$ = $2; reader_close(reader, @$); }
closed_body: DO block                               { $$ = $2; }
           | '{' statements '}'                     { $$ = $2; }
begin_word: BEGIN                                   { reader_open(reader, @1, "begin"); }
do_word: DO                                         { reader_open(reader, @1, "do"); }
if_word: IF                                         { reader_open(reader, @1, "if"); }
while_word: WHILE                                   { reader_open(reader, @1, "while"); }
choose_word: CHOOSE                                 { reader_open(reader, @1, "choose"); }
loop_end: END | OD
if_end: END | FI

loop_head
  : while_word expr                                 { $$ = construct_while(reader, @$, $2); }
  | while_word free                                 { $$ = construct_while(reader, @$, NULL); }
  | loop_head INVARIANT expr                        { $$ = construct_invariant(reader, $1, $3); }
  | loop_head DECREASES expr                        { $$ = construct_decreases(reader, $1, $3); }
choose_head: choose_word binder IN sum DOTS sum     { $$ = construct_choose(reader, @$, $2, $4, $6); }

condition: guard | free                             { $$ = NULL; }

conditional
  : branches if_end                                 { $$ = construct_else(reader, @$, $1, NULL); }
  | branches ELSE statements if_end                 { $$ = construct_else(reader, @$, $1, $3); }
  | closed_branch %prec FAR_RIGHT                   { $$ = construct_else(reader, @$, $1, NULL); }
  | closed_branch ELSE block                        { $$ = construct_else(reader, @$, $1, $3); }
  | closed_branch ELSE '{' statements '}'           { $$ = construct_else(reader, @$, $1, $4); }
  | closed_branch ELSE conditional                  { $$ = construct_else(reader, @$, $1, construct_append(reader, NULL, $3)); }
  | if_word commands if_end                         { $$ = construct_close(reader, @$, $2); }

branches
  : if_word condition THEN statements               { $$ = construct_branch(reader, NULL, STMT_IF, SPAN(@1, @2), $2, $4); }
  | branches ELIF condition THEN statements         { $$ = construct_branch(reader, $1, STMT_IF, SPAN(@2, @3), $3, $5); }
closed_branch
  : if_word condition THEN block                    { $$ = construct_branch(reader, NULL, STMT_IF, SPAN(@1, @2), $2, $4); }
  | if_word condition '{' statements '}'            { $$ = construct_branch(reader, NULL, STMT_IF, SPAN(@1, @2), $2, $4); }
commands
  : guard IMPLIES statements                        { $$ = construct_branch(reader, NULL, STMT_GUARDED_IF, SPAN(@0, @1), $1, $3); }
  | commands BOX guard IMPLIES statements           { $$ = construct_branch(reader, $1, STMT_GUARDED_IF, SPAN(@2, @3), $3, $5); }

/* Expressions. A guard is one that Dijkstra's arrow can follow. */

exprs: expr                                         { $$ = construct_list(reader, NULL, $1); }
     | exprs ',' expr                               { $$ = construct_list(reader, $1, $3); }

expr
  : expr IFF expr                                   { $$ = construct_infix(reader, AST_IFF, $1, $3); }
  | expr IMPLIES expr                               { $$ = construct_infix(reader, AST_IMPLIES, $1, $3); }
  | expr OR expr                                    { $$ = construct_infix(reader, AST_OR, $1, $3); }
  | expr XOR expr                                   { $$ = construct_infix(reader, AST_XOR, $1, $3); }
  | expr AND expr                                   { $$ = construct_infix(reader, AST_AND, $1, $3); }
  | negation expr %prec NOT                         { $$ = construct_unary(reader, @$, AST_NOT, $2); }
  | IF expr THEN expr ELSE expr %prec FAR_RIGHT     { $$ = construct_ternary(reader, @$, AST_IF, NULL, $2, $4, $6); }
  | quantifier binder IN sum DOTS sum such_that expr %prec FAR_RIGHT
                                                    { $$ = construct_ternary(reader, @$, $1, $2, $4, $6, $8); }
  | comparison

guard
  : guard OR guard                                  { $$ = construct_infix(reader, AST_OR, $1, $3); }
  | guard XOR guard                                 { $$ = construct_infix(reader, AST_XOR, $1, $3); }
  | guard AND guard                                 { $$ = construct_infix(reader, AST_AND, $1, $3); }
  | negation guard %prec NOT                        { $$ = construct_unary(reader, @$, AST_NOT, $2); }
  | comparison

negation: NOT | '!'
quantifier: FORALL { $$ = AST_FORALL; } | EXISTS { $$ = AST_EXISTS; }
such_that: ':' | DOUBLE_COLON | '.'

comparison: sum | chain
chain: sum relation sum                             { $$ = construct_comparison(reader, $2, $1, $3); }
     | chain relation sum                           { $$ = construct_chain(reader, $2, $1, $3); }
relation: '=' { $$ = AST_EQ; } | DOUBLE_EQUALS { $$ = AST_EQ; } | UNEQUAL { $$ = AST_NE; }
        | '<' { $$ = AST_LT; } | AT_MOST { $$ = AST_LE; }
        | '>' { $$ = AST_GT; } | AT_LEAST { $$ = AST_GE; }

sum
  : sum '+' sum                                     { $$ = construct_infix(reader, AST_ADD, $1, $3); }
  | sum '-' sum                                     { $$ = construct_infix(reader, AST_SUB, $1, $3); }
  | sum '*' sum                                     { $$ = construct_infix(reader, AST_MUL, $1, $3); }
  | sum '/' sum                                     { $$ = construct_infix(reader, AST_DIV, $1, $3); }
  | sum '%' sum                                     { $$ = construct_infix(reader, AST_MOD, $1, $3); }
  | sum '^' sum                                     { $$ = construct_infix(reader, AST_POW, $1, $3); }
  | '-' sum %prec SIGN                              { $$ = construct_unary(reader, @$, AST_NEG, $2); }
  | sum '^' '+' sum %prec SIGN                      { $$ = construct_infix(reader, AST_POW, $1, $4); }
  | sum '!'                                         { $$ = construct_unary(reader, @$, AST_FACTORIAL, $1); }
  | NUMBER                                          { $$ = construct_number(reader, @$); }
  | TRUE                                            { $$ = construct_boolean(reader, @$, true); }
  | FALSE                                           { $$ = construct_boolean(reader, @$, false); }
  | NAME                                            { $$ = construct_name(reader, @$, $1); }
  | NAME '[' expr ']'                               { $$ = construct_element(reader, @$, $1, $3); }
  | NAME '(' ')'                                    { $$ = construct_call(reader, @$, $1, NULL); }
  | NAME '(' exprs ')'                              { $$ = construct_call(reader, @$, $1, $3); }
  | OLD '(' expr ')'                                { $$ = construct_unary(reader, @$, AST_OLD, $3); }
  | OLD '(' expr ')' '[' expr ']'                   { $$ = construct_old_element(reader, @$, $3, $6); }
  | '(' expr ')'                                    { $$ = construct_brackets(reader, @$, $2); }

/* Laws. */

law_head: LAW binder ':'                            { $$ = construct_law_head(reader, $2, NULL); }
        | LAW binder IN binder ':'                  { $$ = construct_law_head(reader, $2, $4); }
hypotheses: law_head formula                        { $$ = construct_hypothesis(reader, $1, $2); }
          | hypotheses ',' formula                  { $$ = construct_hypothesis(reader, $1, $3); }

formula
  : term AT_MOST term                               { $$ = construct_formula(reader, @$, FORMULA_BELOW, $1, $3, NULL); }
  | term AT_LEAST term                              { $$ = construct_formula(reader, @$, FORMULA_BELOW, $3, $1, NULL); }
  | term equals term                                { $$ = construct_formula(reader, @$, FORMULA_EQUAL, $1, $3, NULL); }
  | term_assertion term term_assertion              { $$ = construct_formula(reader, @$, FORMULA_TRIPLE, $1, $2, $3); }
  | NOETHERIAN term                                 { $$ = construct_formula(reader, @$, FORMULA_NOETHERIAN, $2, NULL, NULL); }
  | WELLFOUNDED term                                { $$ = construct_formula(reader, @$, FORMULA_WELLFOUNDED, $2, NULL, NULL); }
  | LOEBIAN term                                    { $$ = construct_formula(reader, @$, FORMULA_LOEBIAN, $2, NULL, NULL); }

term_assertion: '{' term '}'                        { $$ = $2; }
              | '{' '{' term '}' '}'                { $$ = $3; }
              | OPEN_ASSERTION term CLOSE_ASSERTION { $$ = $2; }

term: term IFF term                                 { $$ = construct_term_chain(reader, LAW_IFF, true, $1, $3); }
    | term IMPLIES term                             { $$ = construct_term_chain(reader, LAW_IMPLIES, true, $1, $3); }
    | term_sum

term_sum
  : term_sum '+' term_and                           { $$ = construct_term_chain(reader, LAW_SUM, false, $1, $3); }
  | term_sum OR term_and                            { $$ = construct_term_chain(reader, LAW_SUM, true, $1, $3); }
  | term_sum '-' term_and                           { $$ = construct_term_difference(reader, $1, $3); }
  | term_and
term_and: term_and AND term_not                     { $$ = construct_term_chain(reader, LAW_PRODUCT, true, $1, $3); }
        | term_not
term_not: negation term_not                         { $$ = construct_term(reader, @$, LAW_COMPLEMENT, $2, NULL, NULL); }
        | term_image
term_image: term_image ':' product                  { $$ = construct_term(reader, @$, LAW_IMAGE, $1, $3, NULL); }
          | product
product: product postfix                            { $$ = construct_term_chain(reader, LAW_PRODUCT, false, $1, $2); }
       | product ';' postfix                        { $$ = construct_term_chain(reader, LAW_PRODUCT, false, $1, $3); }
       | postfix

postfix: postfix '*'                                { $$ = construct_term(reader, @$, LAW_STAR, $1, NULL, NULL); }
       | postfix CLOSURE                            { $$ = construct_term(reader, @$, LAW_PLUS, $1, NULL, NULL); }
       | postfix CONVERSE                           { $$ = construct_term(reader, @$, LAW_CONVERSE, $1, NULL, NULL); }
       | postfix PRIME                              { $$ = construct_term(reader, @$, LAW_COMPLEMENT, $1, NULL, NULL); }
       | primary

primary
  : NUMBER                                          { $$ = construct_term_number(reader, @$); }
  | FALSE                                           { $$ = construct_term(reader, @$, LAW_ZERO, NULL, NULL, NULL); }
  | TRUE                                            { $$ = construct_term(reader, @$, LAW_ONE, NULL, NULL, NULL); }
  | SKIP                                            { $$ = construct_term(reader, @$, LAW_ONE, NULL, NULL, NULL); }
  | NAME                                            { $$ = construct_term_name(reader, @$, $1); }
  | '[' expr ']'                                    { $$ = construct_term_assertion(reader, @$, $2); }
  | '(' term ')'                                    { $$ = construct_term_brackets(reader, @$, $2); }
  | DOM '(' term ')'                                { $$ = construct_term(reader, @$, LAW_DOMAIN, $3, NULL, NULL); }
  | COD '(' term ')'                                { $$ = construct_term(reader, @$, LAW_CODOMAIN, $3, NULL, NULL); }
  | WLP '(' term ',' term ')'                       { $$ = construct_term(reader, @$, LAW_WLP, $3, $5, NULL); }
  | if_word term THEN term if_end                   { $$ = construct_term_control(reader, @$, LAW_IF, $2, $4, NULL); }
  | if_word term THEN term ELSE term if_end         { $$ = construct_term_control(reader, @$, LAW_IF, $2, $4, $6); }
  | while_word term DO term loop_end                { $$ = construct_term_control(reader, @$, LAW_WHILE, $2, $4, NULL); }

%%

static int yyreport_syntax_error(const yypcontext_t *context, Reader *reader) {
    yysymbol_kind_t kinds[YYNTOKENS];
    int count = yypcontext_expected_tokens(context, kinds, YYNTOKENS);
    Expected expected = {{false}};
    for (int i = 0; i < count; i++)
        for (int token = 0; token <= YYMAXUTOK; token++)
            expected.has[token] |= YYTRANSLATE(token) == kinds[i];
    complain(reader, &expected);
    return 0;
}
