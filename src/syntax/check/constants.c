#include "syntax/check/checker.h"
#include "syntax/eval.h"
#include "syntax/read/construct.h"

/* For all the constants of a file: about a second. */
enum { CONSTANT_STEPS = 100000000 };

typedef struct Constants {
    Checker *checker;
    const Ast *current;
} Constants;

static bool evaluate(Constants *constants, const Ast *ast, Int *value) {
    Reader *reader = constants->checker->reader;
    constants->current = ast;
    Evaluated result = ast_eval(reader->arena, ast, NULL);
    if (result.undefined)
        reader_error(reader, ast->span, "this constant has no value: %s", result.cause);
    *value = result.value;
    return !result.undefined;
}

static bool evaluate_word(Constants *constants, const Node *node, int64_t *word) {
    Int value;
    if (!evaluate(constants, &node->ast, &value))
        return false;
    if (!int_is_small(value))
        reader_error(constants->checker->reader, node->ast.span,
                     "a type's bounds and length must be within signed 64 bits");
    *word = value.small;
    return int_is_small(value);
}

static void evaluate_type(Constants *constants, const TypeSyntax *syntax, Type *type) {
    Reader *reader = constants->checker->reader;
    int64_t length;
    if (syntax->length && evaluate_word(constants, syntax->length, &length)) {
        type->length = length > 0 ? (size_t)length : 1;
        if (length < 1)
            reader_error(reader, syntax->length->ast.span,
                         "this array would be empty; its length must be at least 1");
    }
    if (syntax->low && evaluate_word(constants, syntax->low, &type->low) &&
        evaluate_word(constants, syntax->high, &type->high) && type->low > type->high)
        reader_error(reader, syntax->span,
                     "the range %lld..%lld is empty; write the lower bound first",
                     (long long)type->low, (long long)type->high);
}

static void evaluate_all(void *data) {
    Constants *constants = data;
    const Checker *checker = constants->checker;
    const Section *sections = checker->reader->sections.items;
    for (size_t i = 0; i < checker->reader->sections.count; i++) {
        const Section *section = &sections[i];
        if (section->value && !evaluate(constants, &section->value->ast, &section->symbol->value))
            return;
        if (section->type && i && section->type == sections[i - 1].type)
            section->symbol->type = sections[i - 1].symbol->type;
        else if (section->type)
            evaluate_type(constants, section->type, &section->symbol->type);
    }
    for (size_t i = 0; i < checker->choices.count; i++) {
        Int bound;
        evaluate(constants, checker->choices.items[i]->low, &bound);
        evaluate(constants, checker->choices.items[i]->high, &bound);
    }
}

void constants_evaluate(Checker *checker) {
    Constants constants = {checker, NULL};
    Reader *reader = checker->reader;
    Budget *budget = arena_budget(reader->scratch);
    Stop stop = budget_try(budget, (Limits){.steps = CONSTANT_STEPS}, evaluate_all, &constants);
    budget_check(budget);
    if (stop == STOP_INTEGER)
        reader_error(reader, constants.current->span,
                     "this constant is too large: the limit is 65,536 bits");
    else if (constants.current && (stop == STOP_EFFORT || stop == STOP_DEPTH))
        reader_error(reader, constants.current->span,
                     "this constant unfolds too far: the limit is 10 million nodes");
    else if (stop)
        budget_stop(budget, stop);
}
