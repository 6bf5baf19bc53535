#include "formula/transformer/task.h"

#include "formula/transformer/portion.h"

Task task_new(const Context *context, const PredicateQuestion *question, const Ast *extra) {
    Arena *arena = context->arena;
    bool forward = question->transformer == TRANSFORMER_SP;
    Item *item = arena_copy(arena, question->triple, 1, sizeof *item);
    const Ast **own = forward ? &item->pre : &item->post;
    if (question->given)
        *own = question->given;
    Task task = {context, question, item, .program = item->body,
                 .given = *own ? *own : formula_truth(arena, true)};
    task.layout = layout_new(arena, context->module, item, (AstList){&extra, extra != NULL, 1},
                             context->options->int_bits, context->diagnostics);
    if (question->at)
        task.program = (forward ? portion_until : portion_from)(arena, item->body, question->at);
    return task;
}
