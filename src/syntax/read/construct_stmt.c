#include "syntax/read/tokens.h"

static const Ast *ast_of(const Node *node) {
    return node ? &node->ast : NULL;
}

Statement *construct_simple(Reader *reader, Span span, StmtKind kind, Node *condition) {
    Statement *statement = NEW(reader->arena, Statement);
    statement->stmt.kind = kind;
    statement->stmt.span = span;
    statement->stmt.condition = ast_of(condition);
    return statement;
}

Statement *construct_run(Reader *reader, Span span, Name *program) {
    if (foreign_word_hint(program->unresolved.name))
        reader->foreign = (Token){TOKEN_NAME, span, program};
    Statement *statement = construct_simple(reader, span, STMT_CALL, NULL);
    statement->stmt.symbol = &program->unresolved;
    return statement;
}

Statement *construct_assign(Reader *reader, Span span, const Nodes *targets, const Nodes *values) {
    Statement *statement = construct_simple(reader, span, values ? STMT_ASSIGN : STMT_HAVOC, NULL);
    statement->stmt.targets = *targets;
    if (values)
        statement->stmt.values = *values;
    return statement;
}

static bool compares_outermost(const Node *value) {
    if (!value || value->bracketed)
        return false;
    for (size_t i = 0; value->ast.chained && i < value->ast.count; i++)
        if (value->ast.operands[i]->kind == AST_EQ)
            return true;
    return value->ast.kind == AST_EQ;
}

/* `x = E;` is an assignment only where no reader could take it for a comparison. */
Statement *construct_equation(Reader *reader, Span span, const Nodes *targets, Span sign,
                              Node *value, int next_token) {
    if (!reader_says(reader, sign, "="))
        reader_error(reader, sign, "'==' compares; assign with ':=', or assert with '{ ... }'");
    else if (targets->count > 1)
        reader_error(reader, sign, "write ':=' to assign to several targets");
    else if (compares_outermost(value))
        reader_error(reader, sign, "this line has '=' twice; write ':=' for the one that assigns");
    else if (next_token != ';' && next_token != TOKEN_INVALID)
        reader_error(reader, sign, "write ':=', or end an assignment with '=' with its ';'");
    return construct_assign(reader, span, targets,
                            value ? construct_list(reader, NULL, value) : NULL);
}

Statement *construct_labelled(Reader *reader, Span label, Node *condition) {
    Statement *statement = construct_simple(reader, label, STMT_ASSERTION, condition);
    if (reader_says(reader, label, "inv"))
        statement->label = LABEL_INVARIANT;
    else if (reader_says(reader, label, "bound") || reader_says(reader, label, "bd"))
        statement->label = LABEL_BOUND;
    else
        reader_error(reader, label, "'%s:' is no annotation; write 'inv:', 'bound:' or nothing",
                     reader_quote(reader, label));
    return statement;
}

static void refuse_labels(Reader *reader, const Statements *list) {
    if (list->labelled.count)
        reader_error(reader, list->labelled.items[0]->stmt.span,
                     "'{inv: ...}' and '{bound: ...}' stand directly before a 'while' or 'do'");
}

Block construct_block(Reader *reader, const Statements *list) {
    if (!list)
        return (Block){0};
    refuse_labels(reader, list);
    return list->block;
}

static Block nest(Reader *reader, Statement *outer, const Statements *body) {
    construct_deepen(reader, outer->stmt.span, &outer->depth, body ? body->depth : 0);
    return construct_block(reader, body);
}

Statement *construct_branch(Reader *reader, Statement *so_far, StmtKind kind, Span span,
                            Node *guard, Statements *body) {
    Statement *statement = so_far ? so_far : construct_simple(reader, span, kind, NULL);
    vec_push(reader->arena, &statement->stmt.branches,
             (Branch){ast_of(guard), nest(reader, statement, body), span});
    return statement;
}

Statement *construct_close(Reader *reader, Span span, Statement *statement) {
    reader_close(reader, span);
    statement->stmt.span = span;
    return statement;
}

Statement *construct_else(Reader *reader, Span span, Statement *branches, Statements *otherwise) {
    branches->stmt.otherwise = nest(reader, branches, otherwise);
    return construct_close(reader, span, branches);
}

Statement *construct_guarded_do(Reader *reader, Span span, Statement *commands) {
    commands->stmt.kind = STMT_GUARDED_DO;
    return construct_close(reader, span, commands);
}

Statement *construct_while(Reader *reader, Span span, Node *guard) {
    return construct_branch(reader, NULL, STMT_WHILE, span, guard, NULL);
}

Statement *construct_invariant(Reader *reader, Statement *loop, Node *invariant) {
    vec_push(reader->arena, &loop->stmt.invariants, &invariant->ast);
    return loop;
}

Statement *construct_decreases(Reader *reader, Statement *loop, Node *measure) {
    if (loop->stmt.decreases)
        reader_error(reader, measure->ast.span, "a loop has at most one 'decreases' or 'bound'");
    loop->stmt.decreases = &measure->ast;
    return loop;
}

Statement *construct_choose(Reader *reader, Span span, Symbol *chosen, Node *low, Node *high) {
    Statement *statement = construct_branch(reader, NULL, STMT_CHOOSE, span, NULL, NULL);
    statement->stmt.symbol = chosen;
    statement->stmt.low = &low->ast;
    statement->stmt.high = &high->ast;
    return statement;
}

Statement *construct_body(Reader *reader, Span span, Statement *head, Statements *body) {
    head->stmt.branches.items[0].body = nest(reader, head, body);
    return construct_close(reader, span, head);
}

/* Gives a loop the annotations that stand before it, ahead of its own. */
static void take_labels(Reader *reader, Statement *loop, const Statements *list) {
    AstList own = loop->stmt.invariants;
    loop->stmt.invariants = (AstList){0};
    for (size_t i = 0; i < list->labelled.count; i++) {
        Node *condition = (Node *)list->labelled.items[i]->stmt.condition;
        if (list->labelled.items[i]->label == LABEL_INVARIANT)
            construct_invariant(reader, loop, condition);
        else
            construct_decreases(reader, loop, condition);
    }
    for (size_t i = 0; i < own.count; i++)
        construct_invariant(reader, loop, (Node *)own.items[i]);
}

Statements *construct_append(Reader *reader, Statements *list, Statement *statement) {
    if (!list)
        list = NEW(reader->scratch, Statements);
    if (statement->label) {
        vec_push(reader->scratch, &list->labelled, statement);
        return list;
    }
    StmtKind kind = statement->stmt.kind;
    if (list->labelled.count && (kind == STMT_WHILE || kind == STMT_GUARDED_DO))
        take_labels(reader, statement, list);
    else
        refuse_labels(reader, list);
    list->labelled.count = 0;
    vec_push(reader->arena, &list->block, &statement->stmt);
    if (list->depth < statement->depth)
        list->depth = statement->depth;
    return list;
}
