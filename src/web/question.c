#include "web/question.h"

#include "kad/editor.h"
#include "kad/graph.h"
#include "kad/proof.h"

#include <string.h>

struct Operation {
    const char *name;
    KadResult *(*call)(const Question *question, KadOptions *options);
};

static KadResult *verify(const Question *question, KadOptions *options) {
    return kad_verify(options, &question->source, 1);
}

static KadResult *hover(const Question *question, KadOptions *options) {
    KadPosition position = {(unsigned)question->line, (unsigned)question->column};
    return kad_hover(options, &question->source, position);
}

static KadResult *prove(const Question *question, KadOptions *options) {
    if (question->format)
        options->format = question->format;
    return kad_proof(options, &question->source, question->algebra);
}

/* Always as JSON: SVG would start Graphviz. */
static KadResult *draw(const Question *question, KadOptions *options) {
    KadGraph request = {.variables = question->variables, .from = question->from};
    return kad_graph(options, &question->source, &request);
}

const Operation *question_operation(const char *name) {
    static const Operation operations[] = {
        {"verify", verify}, {"hover", hover}, {"proof", prove}, {"graph", draw}, {NULL, NULL}};
    for (const Operation *operation = operations; operation->name; operation++)
        if (strcmp(operation->name, name) == 0)
            return operation;
    return NULL;
}

bool question_read(Question *question, const Operation *operation, const char *body, size_t length,
                   json_error_t *error) {
    *question = (Question){operation, json_loadb(body, length, JSON_REJECT_DUPLICATES, error),
                           .source.path = "program", .line = 1, .column = 1};
    if (!question->fields ||
        json_unpack_ex(question->fields, error, JSON_STRICT,
                       "{s:s% s?s s?s s?s s?s s?i s?i s?b s?b s?b}", "source",
                       &question->source.text, &question->source.length, "name", &question->name,
                       "format", &question->format, "variables", &question->variables, "from",
                       &question->from, "line", &question->line, "column", &question->column,
                       "total", &question->total, "require_invariants",
                       &question->require_invariants, "algebra", &question->algebra) != 0)
        return false;
    if (question->line >= 1 && question->column >= 1)
        return true;
    snprintf(error->text, sizeof error->text, "lines and columns count from 1");
    return false;
}

json_t *question_answer(const Question *question, KadOptions options) {
    options.name = question->name;
    options.format = "json";
    options.total = question->total;
    options.require_invariants = question->require_invariants;
    options.no_cache = true;
    KadResult *result = question->operation->call(question, &options);
    size_t length;
    const char *text = kad_result_output(result, &length);
    json_t *output = strcmp(options.format, "json") == 0 ? json_loadb(text, length, 0, NULL)
                     : length                            ? json_stringn(text, length)
                                                         : NULL;
    json_t *answer = json_pack("{si so? ss}", "status", (int)kad_result_status(result), "output",
                               output, "messages", kad_result_messages(result));
    kad_result_free(result);
    return answer;
}

void question_free(Question *question) {
    json_decref(question->fields);
    question->fields = NULL;
}
