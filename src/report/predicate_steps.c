/* The calculation of a predicate, as it is done on a blackboard. */
#include "report/predicate.h"

#include "formula/build.h"

enum { LONGEST_SHOWN = 400, DEEPEST_INDENT = 20 };

const char *predicate_statement_text(Arena *arena, const Stmt *stmt, Notation notation) {
    static const char *const keywords[] = {[STMT_IF] = "if",
                                           [STMT_WHILE] = "while",
                                           [STMT_GUARDED_IF] = "if",
                                           [STMT_GUARDED_DO] = "do",
                                           [STMT_CHOOSE] = "choose"};
    Text text = {.arena = arena};
    Printer printer = {&text, notation, NULL};
    bool latex = notation == NOTATION_LATEX;
    if (!stmt->branches.count) {
        print_stmt(&printer, stmt, false);
        return text_string(&text);
    }
    text_printf(&text, latex ? "\\mathbf{%s}\\ " : "%s ", keywords[stmt->kind]);
    const Ast *guard = stmt->branches.items[0].guard;
    if (guard || stmt->kind == STMT_CHOOSE)
        print_ast(&printer, guard ? guard : formula_name(arena, stmt->symbol));
    else
        text_add(&text, "*");
    text_add(&text, latex ? "\\ \\ldots" : notation == NOTATION_ASCII ? " ..." : " …");
    return text_string(&text);
}

typedef struct Board {
    const PredicateView *view;
    Arena *arena;
    bool latex, forward;
    unsigned depth;
    size_t lines;
} Board;

/* `label` is words, and `math` is in the board's notation. */
static void write_line(Board *board, unsigned indent, const char *label, const char *math) {
    Text *out = board->view->out;
    unsigned depth = (board->depth < DEEPEST_INDENT ? board->depth : DEEPEST_INDENT) + indent;
    if (board->latex)
        text_add(out, board->lines++ ? " \\\\\n& " : "& ");
    text_repeat(out, board->latex ? "\\quad " : "  ", depth);
    text_printf(out, board->latex && *label ? "\\text{%s}%s" : "%s%s", label, math);
    text_add(out, board->latex ? "" : "\n");
}

static const char *shown(const Board *board, const Ast *formula, const char *states) {
    if (formula && formula_length(board->arena, formula) <= LONGEST_SHOWN)
        return ast_string(board->arena, formula, board->view->notation);
    const char *words =
        states ? arena_printf(board->arena, "(%s states, with no short formula)", states)
               : "(a long formula)";
    return board->latex ? arena_printf(board->arena, "\\text{%s}", words) : words;
}

static void write_heading(Board *board, const char *word, const Stmt *stmt) {
    unsigned line = source_line(board->view->source, stmt->span.begin);
    write_line(board, 0, arena_printf(board->arena, "%s line %u: ", word, line),
               predicate_statement_text(board->arena, stmt, board->view->notation));
}

static void write_step(Board *board, const PredicateStep *step) {
    static const char *const equivalent[] = {
        [NOTATION_ASCII] = "== ", [NOTATION_UNICODE] = "≡ ", [NOTATION_LATEX] = "{}\\equiv "};
    Arena *arena = board->arena;
    const char *formula = shown(board, step->formula, step->states);
    board->depth = step->depth;
    switch (step->kind) {
    case PREDICATE_GIVEN:
        write_line(board, 0, board->forward ? "precondition" : "postcondition", "");
        write_line(board, 2, "", formula);
        break;
    case PREDICATE_STATEMENT:
        write_heading(board, board->forward ? "after" : "before", step->stmt);
        if (step->substituted) {
            write_line(board, 2, "", shown(board, step->substituted, NULL));
            formula = arena_printf(arena, "%s%s", equivalent[board->view->notation], formula);
        }
        write_line(board, 2, "", formula);
        break;
    case PREDICATE_ITERATE:
        if (!step->round)
            write_heading(board, board->forward ? "at" : "before", step->stmt);
        write_line(board, 2, arena_printf(arena, "iterate %u: ", step->round), formula);
        break;
    default:
        write_line(board, 2, "fixed point: ", formula);
    }
}

void report_predicate_steps(const PredicateView *view, const Predicate *predicate) {
    Board board = {view, view->out->arena, view->notation == NOTATION_LATEX,
                   .forward = view->question->transformer == TRANSFORMER_SP};
    text_add(view->out, board.latex ? "\\begin{align*}\n" : "");
    for (size_t i = 0; i < predicate->steps.count; i++)
        write_step(&board, &predicate->steps.items[i]);
    board.depth = 0;
    if (predicate->formula) {
        write_line(&board, 0, transformer_name(view->question->transformer), "");
        write_line(&board, 2, "", ast_string(board.arena, predicate->formula, view->notation));
    }
    text_add(view->out, board.latex ? "\n\\end{align*}\n" : "");
}
