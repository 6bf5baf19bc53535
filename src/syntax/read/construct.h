/* The constructors that the grammar's actions call. They build the raw tree, keep track of its
 * depth, and report what is wrong with a form that the grammar lets through. A list that is NULL
 * is empty. */
#ifndef KAD_SYNTAX_READ_CONSTRUCT_H
#define KAD_SYNTAX_READ_CONSTRUCT_H

#include "syntax/read/reader.h"

#define SPAN(first, last) ((Span){(first).begin, (last).end})

/* Each of these starts with the node of the tree that it stands for. */
struct Node {
    Ast ast;
    uint32_t depth;
    bool bracketed;
};

typedef struct LawNode {
    LawTerm term;
    uint32_t depth;
    bool bracketed;
    bool of_tests; /* it is spelt so that its operands must be tests */
} LawNode;

typedef enum Label { LABEL_NONE, LABEL_INVARIANT, LABEL_BOUND } Label;

typedef struct Statement {
    Stmt stmt;
    uint32_t depth;
    Label label; /* of an assertion that annotates the next loop */
} Statement;

typedef struct Statements {
    Block block;
    uint32_t depth;
    VEC(Statement *) labelled; /* those that wait for their loop */
} Statements;

typedef AstList Nodes;
typedef SymbolList Binders;

/* Expressions (construct_expr.c). */

Node *construct_number(Reader *reader, Span span);
Node *construct_boolean(Reader *reader, Span span, bool value);
Node *construct_name(Reader *reader, Span span, Name *name);
Node *construct_element(Reader *reader, Span span, Name *array, Node *index);
Node *construct_old_element(Reader *reader, Span span, Node *array, Node *index);
Node *construct_call(Reader *reader, Span span, Name *name, const Nodes *arguments);
Node *construct_unary(Reader *reader, Span span, AstKind kind, Node *operand);
Node *construct_ternary(Reader *reader, Span span, AstKind kind, Symbol *bound, Node *first,
                        Node *second, Node *third);
Node *construct_infix(Reader *reader, AstKind kind, Node *left, Node *right);
Node *construct_comparison(Reader *reader, AstKind kind, Node *left, Node *right);
Node *construct_chain(Reader *reader, AstKind kind, Node *chain, Node *right);
Node *construct_brackets(Reader *reader, Span span, Node *inner);
Nodes *construct_list(Reader *reader, Nodes *list, Node *node);

/* Makes `*depth` at least one more than `below`, and reports the level that passes the limit. */
void construct_deepen(Reader *reader, Span span, uint32_t *depth, uint32_t below);

/* Room for one more after `count` pointers, in an array that only this function has grown. */
void *construct_room(Reader *reader, const void *pointers, uint32_t count);

/* Statements (construct_stmt.c). `values` is NULL for a free choice. */

Statement *construct_simple(Reader *reader, Span span, StmtKind kind, Node *condition);
Statement *construct_run(Reader *reader, Span span, Name *program);
Statement *construct_assign(Reader *reader, Span span, const Nodes *targets, const Nodes *values);
Statement *construct_equation(Reader *reader, Span span, const Nodes *targets, Span sign,
                              Node *value, int next_token);
Statement *construct_labelled(Reader *reader, Span label, Node *condition);
Statement *construct_branch(Reader *reader, Statement *so_far, StmtKind kind, Span span,
                            Node *guard, Statements *body);
Statement *construct_else(Reader *reader, Span span, Statement *branches, Statements *otherwise);
Statement *construct_guarded_do(Reader *reader, Span span, Statement *commands);
Statement *construct_while(Reader *reader, Span span, Node *guard);
Statement *construct_invariant(Reader *reader, Statement *loop, Node *invariant);
Statement *construct_decreases(Reader *reader, Statement *loop, Node *measure);
Statement *construct_choose(Reader *reader, Span span, Symbol *chosen, Node *low, Node *high);
Statement *construct_body(Reader *reader, Span span, Statement *head, Statements *body);
Statement *construct_close(Reader *reader, Span span, Statement *statement);
Statements *construct_append(Reader *reader, Statements *list, Statement *statement);
Block construct_block(Reader *reader, const Statements *list);

/* Laws (construct_law.c). */

LawNode *construct_term(Reader *reader, Span span, LawTermKind kind, LawNode *first,
                        LawNode *second, LawNode *third);
LawNode *construct_term_control(Reader *reader, Span span, LawTermKind kind, LawNode *guard,
                                LawNode *body, LawNode *otherwise);
LawNode *construct_term_chain(Reader *reader, LawTermKind kind, bool of_tests, LawNode *left,
                              LawNode *right);
LawNode *construct_term_difference(Reader *reader, LawNode *left, LawNode *right);
LawNode *construct_term_number(Reader *reader, Span span);
LawNode *construct_term_name(Reader *reader, Span span, Name *name);
LawNode *construct_term_assertion(Reader *reader, Span span, Node *assertion);
LawNode *construct_term_brackets(Reader *reader, Span span, LawNode *inner);
LawFormula *construct_formula(Reader *reader, Span span, LawFormulaKind kind, LawNode *first,
                              LawNode *second, LawNode *third);
Item *construct_law_head(Reader *reader, const Symbol *name, const Symbol *models);
Item *construct_hypothesis(Reader *reader, Item *law, const LawFormula *formula);
void construct_law(Reader *reader, Span span, Item *law, const LawFormula *conclusion);

/* Declarations and triples (construct_section.c). */

Symbol *construct_binder(Reader *reader, Span span, const Name *name);
Binders *construct_binders(Reader *reader, Binders *list, Symbol *binder);
TypeSyntax *construct_type(Reader *reader, Span span, TypeKind kind, Name *name);
TypeSyntax *construct_range(Reader *reader, Span span, Node *low, Node *high);
TypeSyntax *construct_array(Reader *reader, Span span, Node *length, Span of, TypeSyntax *element);
void construct_const(Reader *reader, Span span, Symbol *name, Node *value);
void construct_enum(Reader *reader, Span span, Symbol *name, const Binders *values);
void construct_var(Reader *reader, Span span, const Binders *names, TypeSyntax *type);
void construct_def(Reader *reader, Span span, Symbol *name, const Binders *parameters, Node *body);
void construct_program(Reader *reader, Span span, Symbol *name, const Statements *body);
void construct_letters(Reader *reader, Span span, SymbolKind kind, const Binders *names);
void construct_triple(Reader *reader, Span span, ItemKind kind, const Symbol *name,
                      const Statements *body);
void construct_main(Reader *reader, const Statements *body);
void construct_answer(Reader *reader, Node *assertion);

#endif
