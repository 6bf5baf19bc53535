#include "report/algebra.h"

#include "report/json.h"
#include "report/table.h"

enum { MOST_LISTED = 16 };

static void add_list(Text *out, Algebra *algebra, const char *label, ElementList list, bool whole) {
    text_printf(out, "%-8s", label);
    for (size_t i = 0; i < list.count && i < MOST_LISTED; i++)
        text_printf(out, " %s", algebra_text(algebra, list.items[i]));
    text_add(out, whole && list.count <= MOST_LISTED ? "\n" : " ...\n");
}

void report_algebra_text(Text *out, Algebra *algebra) {
    text_printf(out, "// %s\n", algebra->name);
    if (table_fits(algebra)) {
        table_print(out, table_of_algebra(algebra), 0);
        return;
    }
    add_list(out, algebra, "elements", algebra->samples, false);
    text_printf(out, "zero     %s\n", algebra_text(algebra, algebra->zero));
    text_printf(out, "one      %s\n", algebra_text(algebra, algebra->one));
    add_list(out, algebra, "tests", algebra->tests, true);
    text_add(out, "// It has too many elements for tables.\n");
}

void report_algebra_json(Arena *arena, json_t *object, Algebra *algebra) {
    json_put(arena, object, "name", json_text(algebra->name));
    if (table_fits(algebra)) {
        table_json(arena, object, table_of_algebra(algebra));
        return;
    }
    json_put(arena, object, "zero", json_text(algebra_text(algebra, algebra->zero)));
    json_put(arena, object, "one", json_text(algebra_text(algebra, algebra->one)));
    json_t *tests = json_put(arena, object, "tests", json_array());
    for (size_t i = 0; i < algebra->tests.count; i++)
        json_add(arena, tests, json_text(algebra_text(algebra, algebra->tests.items[i])));
}

const char *report_violation(Arena *arena, const Violation *violation) {
    Text text = {.arena = arena};
    text_printf(&text, "`%s` fails", violation->axiom);
    for (size_t i = 0; i < violation->witness.count; i++)
        text_printf(&text, "%s %s := %s", i ? "," : " at", violation->witness.items[i].name,
                    violation->witness.items[i].value);
    return text_string(&text);
}

void report_classes_text(Text *out, const Classification *found) {
    for (size_t i = 0; i < CLASS_COUNT; i++) {
        const Membership *membership = &found->classes[i];
        text_printf(out, "%-20s %s", membership->name, membership->member ? "yes" : "no");
        if (membership->needs)
            text_printf(out, " (it needs: %s)", membership->needs);
        text_add(out, "\n");
        for (size_t j = 0; j < membership->violations.count; j++)
            text_printf(out, "  %s\n",
                        report_violation(out->arena, &membership->violations.items[j]));
    }
}

void report_classes_json(Arena *arena, json_t *object, const Classification *found) {
    json_t *classes = json_put(arena, object, "classes", json_array());
    for (size_t i = 0; i < CLASS_COUNT; i++) {
        const Membership *membership = &found->classes[i];
        json_t *entry = json_add(arena, classes, json_object());
        json_put(arena, entry, "name", json_text(membership->name));
        json_put(arena, entry, "member", json_boolean(membership->member));
        json_put(arena, entry, "needs", json_text(membership->needs));
        json_t *failures = json_put(arena, entry, "failures", json_array());
        for (size_t j = 0; j < membership->violations.count; j++) {
            const Violation *violation = &membership->violations.items[j];
            json_t *failure = json_add(arena, failures, json_object());
            json_put(arena, failure, "axiom", json_text(violation->axiom));
            json_t *witness = json_put(arena, failure, "witness", json_object());
            for (size_t k = 0; k < violation->witness.count; k++)
                json_put(arena, witness, violation->witness.items[k].name,
                         json_text(violation->witness.items[k].value));
        }
    }
}
