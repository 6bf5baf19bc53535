/* The rules of Hoare logic. The walk goes down from the conclusion, and takes each statement from
 * the conclusion's own program, so a premise cannot be about any other. */
#include "checker/document.h"

#include "checker/entail.h"
#include "checker/meaning.h"
#include "syntax/print.h"

#include <ctype.h>
#include <string.h>

enum { MOST_VALUES_SHOWN = 24 };

/* The logical variables that rules further down have introduced. */
typedef struct Logical {
    const Binding *bound; /* for the parser */
    const Name *names;
    const Value *ranges;
} Logical;

typedef struct Checker {
    Arena *arena;
    Checked *checked;
    Values *values;
    Interpreter interpreter;
    State now, old;
} Checker;

/* A step whose assertions have been read. */
typedef struct Goal {
    Checker *checker;
    const Inference *step;
    Logical logical;
    View view;
    Block block;
    const Stmt *stmt; /* the first of the block */
    const Ast *pre_ast, *post_ast;
    const Value *pre, *post;
} Goal;

static bool invalid(const Goal *goal, const char *complaint) {
    Checked *checked = goal->checker->checked;
    checked->validity = VALIDITY_INVALID;
    checked->complaint = arena_printf(goal->checker->arena, "step %zu (%.40s): %s", goal->step->id,
                                      goal->step->rule, complaint);
    return false;
}

/* A side condition, which must hold for all values of the logical variables. */
static bool need(const Goal *goal, const Value *premise, const Value *conclusion,
                 const char *complaint) {
    Values *values = goal->checker->values;
    Problem found;
    if (entails(values, value_and(values, goal->logical.ranges, premise), conclusion, &found))
        return true;
    Text text = {.arena = values->arena};
    text_add(&text, complaint);
    for (size_t i = 0; i < found.unknowns.count && i < MOST_VALUES_SHOWN; i++) {
        const Value *unknown = found.unknowns.items[i];
        text_printf(&text, "%s%s = ", i ? ", " : ", as at ", unknown->name);
        print_value(&(Printer){&text, NOTATION_ASCII, NULL},
                    unknown->type ? unknown->type : &(Type){.kind = TYPE_INT}, found.model[i]);
    }
    text_add(&text, found.unknowns.count > MOST_VALUES_SHOWN ? ", ..." : "");
    return invalid(goal, text_string(&text));
}

/* Where a rule has one assertion twice, the two may differ in spelling but not in meaning. */
static bool same(const Goal *goal, const Value *left, const Value *right, const char *complaint) {
    return need(goal, left, right, complaint) && need(goal, right, left, complaint);
}

static bool same_text(const char *left, const char *right) {
    for (;; left++, right++) {
        while (isspace((unsigned char)*left))
            left++;
        while (isspace((unsigned char)*right))
            right++;
        if (*left != *right || !*left)
            return *left == *right;
    }
}

static const Ast *assertion(const Goal *goal, const char *text) {
    return document_assertion(goal->checker->arena, goal->checker->checked, goal->step,
                              goal->logical.bound, text);
}

static bool open_goal(Checker *checker, const Inference *step, Logical logical, Block block,
                      Goal *goal) {
    budget_spend(arena_budget(checker->arena), 1);
    *goal = (Goal){checker, step, logical, .block = block_statements(checker->arena, block)};
    goal->view =
        (View){&checker->interpreter, &checker->now, &checker->old, .names = logical.names};
    goal->stmt = goal->block.count ? goal->block.items[0] : NULL;
    const char *program = block_text(checker->arena, block);
    if (!same_text(step->program, program))
        return invalid(goal, arena_printf(checker->arena, "its program must be `%.200s`", program));
    goal->pre_ast = assertion(goal, step->pre);
    goal->post_ast = goal->pre_ast ? assertion(goal, step->post) : NULL;
    if (!goal->post_ast)
        return false;
    goal->pre = meaning_holds(&goal->view, goal->pre_ast);
    goal->post = meaning_holds(&goal->view, goal->post_ast);
    return true;
}

static bool follows(const Goal *goal);

/* What a rule asks of a premise. An assertion that is NULL may be any. */
typedef struct Wanted {
    const Value *pre;
    Block block;
    const Value *post;
    const Logical *logical; /* NULL for the conclusion's */
    bool partial;           /* even if the conclusion is total */
} Wanted;

/* Checks premise number `index` and all above it. `found` may be NULL. */
static bool premise(const Goal *goal, size_t index, Wanted wanted, Goal *found) {
    Arena *arena = goal->checker->arena;
    const Inference *step = goal->step->premises.items[index];
    Goal unused;
    found = found ? found : &unused;
    bool total = goal->step->total && !wanted.partial;
    if (step->total != total)
        return invalid(goal, arena_printf(arena, "step %zu must be %s", step->id,
                                          total ? "total" : "partial"));
    if (!open_goal(goal->checker, step, wanted.logical ? *wanted.logical : goal->logical,
                   wanted.block, found))
        return false;
    Goal scope = *goal;
    scope.logical = found->logical;
    const char *wrong = "the %scondition of step %zu is not the one that the rule asks for";
    return (!wanted.pre ||
            same(&scope, wanted.pre, found->pre, arena_printf(arena, wrong, "pre", step->id))) &&
           (!wanted.post ||
            same(&scope, wanted.post, found->post, arena_printf(arena, wrong, "post", step->id))) &&
           follows(found);
}

static bool has_premises(const Goal *goal, size_t count) {
    return goal->step->premises.count == count ||
           invalid(goal, arena_printf(goal->checker->arena, "it has %zu premise(s) and needs %zu",
                                      goal->step->premises.count, count));
}

/* ---- Rules for any program ---- */

static const char WEAK_PRE[] = "the precondition does not imply that of the premise";

static bool by_consequence(const Goal *goal) {
    Goal inner;
    return has_premises(goal, 1) && premise(goal, 0, (Wanted){.block = goal->block}, &inner) &&
           need(goal, goal->pre, inner.pre, WEAK_PRE) &&
           need(goal, inner.post, goal->post,
                "the postcondition of the premise does not imply this one");
}

/* Where the whole program starts, and only there, old(E) is E. */
static bool by_start(const Goal *goal) {
    Goal inner;
    if (goal->step->id != goal->checker->checked->steps)
        return invalid(goal, "only the last step may use this rule");
    if (!has_premises(goal, 1) ||
        !premise(goal, 0, (Wanted){.block = goal->block, .post = goal->post}, &inner))
        return false;
    View start = goal->view;
    start.old = start.now;
    return need(goal, meaning_holds(&start, goal->pre_ast), meaning_holds(&start, inner.pre_ast),
                WEAK_PRE);
}

static bool by_composition(const Goal *goal) {
    size_t count = goal->block.count;
    Goal part = {.post = goal->pre};
    bool valid = has_premises(goal, count);
    for (size_t i = 0; i < count && valid; i++) {
        Wanted wanted = {.pre = part.post, .block = {goal->block.items + i, 1, 1}};
        wanted.post = i + 1 == count ? goal->post : NULL;
        valid = premise(goal, i, wanted, &part);
    }
    return valid;
}

/* ---- Axioms ---- */

static bool by_skip(const Goal *goal) {
    return has_premises(goal, 0) &&
           same(goal, goal->pre, goal->post, "the pre- and the postcondition differ");
}

static bool by_abort(const Goal *goal) {
    return has_premises(goal, 0) &&
           (!goal->step->total || need(goal, goal->pre, goal->checker->values->no,
                                       "`abort` never ends, so the precondition must be false"));
}

static bool by_assignment(const Goal *goal) {
    Effect effect = meaning_effect(&goal->view, goal->stmt);
    View after = goal->view;
    after.now = effect.after;
    return has_premises(goal, 0) && need(goal, goal->pre, effect.safe, "the statement can fault") &&
           need(goal, value_and(goal->checker->values, goal->pre, effect.stays),
                meaning_holds(&after, goal->post_ast),
                "the postcondition can be false after the statement");
}

static bool by_test(const Goal *goal) {
    Values *values = goal->checker->values;
    Meaning test = meaning_of(&goal->view, goal->stmt->condition);
    const Value *passes = value_and(values, test.defined, test.value);
    return has_premises(goal, 0) &&
           need(goal, goal->pre, goal->stmt->kind == STMT_ASSERT ? passes : test.defined,
                "the statement can fault") &&
           need(goal, value_and(values, goal->pre, passes), goal->post,
                "the postcondition can be false after the statement");
}

/* ---- Compound statements ---- */

/* Where a branch can be taken from the states `from`; NULL if its guard can be undefined there.
 * `refused` loses the states in which the guard is true. */
static const Value *enter(const Goal *goal, const Branch *branch, const Value *from,
                          const Value **refused) {
    Values *values = goal->checker->values;
    if (!branch->guard)
        return from;
    Meaning guard = meaning_of(&goal->view, branch->guard);
    if (!need(goal, from, guard.defined, "a guard can be undefined"))
        return NULL;
    *refused = value_and(values, *refused,
                         value_and(values, guard.defined, value_not(values, guard.value)));
    return value_and(values, from, meaning_holds(&goal->view, branch->guard));
}

static bool by_branches(const Goal *goal) {
    const Stmt *stmt = goal->stmt;
    bool in_order = stmt->kind == STMT_IF;
    const Value *refused = goal->pre;
    bool valid = has_premises(goal, stmt->branches.count + in_order);
    for (size_t i = 0; i < stmt->branches.count && valid; i++) {
        const Branch *branch = &stmt->branches.items[i];
        const Value *taken = enter(goal, branch, in_order ? refused : goal->pre, &refused);
        valid = taken && premise(goal, i, (Wanted){taken, branch->body, .post = goal->post}, NULL);
    }
    if (!valid || in_order)
        return valid && premise(goal, stmt->branches.count,
                                (Wanted){refused, stmt->otherwise, .post = goal->post}, NULL);
    return !goal->step->total ||
           need(goal, refused, goal->checker->values->no, "every guard can be false");
}

/* The conclusion's logical variables and a new one, which is named as the step says. */
static Logical introduce(const Goal *goal, const Value *low, const Value *high) {
    Arena *arena = goal->checker->arena;
    Values *values = goal->checker->values;
    if (low->low < INT64_MIN || low->low > INT64_MAX || high->high > INT64_MAX)
        budget_stop(arena_budget(arena), STOP_UNFOLDING);
    Symbol *symbol = NEW(arena, Symbol);
    *symbol = (Symbol){SYMBOL_CHOSEN, goal->step->variable, .type = {.kind = TYPE_INT}};
    const Value *value = value_unknown(values, symbol->name, NULL, (int64_t)low->low,
                                       (int64_t)(high->high > low->low ? high->high : low->low));
    Binding *bound = NEW(arena, Binding);
    *bound = (Binding){symbol, .outer = goal->logical.bound};
    Name *name = NEW(arena, Name);
    *name = (Name){symbol, value, goal->logical.names};
    return (Logical){
        bound, name,
        value_and(values, goal->logical.ranges, value_between(values, low, value, high))};
}

static bool by_choose(const Goal *goal) {
    Values *values = goal->checker->values;
    if (!goal->step->variable)
        return invalid(goal, "it needs a \"variable\"");
    Meaning low = meaning_of(&goal->view, goal->stmt->low);
    Meaning high = meaning_of(&goal->view, goal->stmt->high);
    Logical logical = introduce(goal, low.value, high.value);
    Name chosen = {goal->stmt->symbol, logical.names->value, logical.names};
    logical.names = &chosen;
    Wanted body = {goal->pre, goal->stmt->branches.items[0].body, goal->post, &logical, false};
    return has_premises(goal, 1) &&
           need(goal, goal->pre, value_and(values, low.defined, high.defined),
                "a bound can be undefined") &&
           premise(goal, 0, body, NULL);
}

/* An integer expression of a step. False after a complaint. */
static bool read_integer(const Goal *goal, const char *text, Meaning *meaning) {
    const Ast *ast = assertion(goal, arena_printf(goal->checker->arena, "(%s) >= 0", text));
    if (!ast)
        return false;
    if (ast->kind != AST_GE)
        return invalid(goal, "its \"measure\" and \"up_to\" must be integer expressions");
    *meaning = meaning_of(&goal->view, ast->operands[0]);
    return true;
}

/* For each z from 0 to N, a round that starts with the measure at z ends with it below z. */
static bool descends(const Goal *goal, size_t branch, const Value *taken) {
    Values *values = goal->checker->values;
    const Inference *step = goal->step;
    if (!step->measure || !step->variable || !step->up_to)
        return invalid(goal, "a total loop needs a \"measure\", a \"variable\" and \"up_to\"");
    Meaning measure, most;
    if (!read_integer(goal, step->measure, &measure) || !read_integer(goal, step->up_to, &most))
        return false;
    if (most.value->op != VALUE_CONSTANT)
        return invalid(goal, "its \"up_to\" must be a number");
    Logical logical = introduce(goal, values->no, most.value);
    const Value *z = logical.names->value;
    const Value *at = value_binary(values, VALUE_EQUAL, measure.value, z);
    const Value *below = value_binary(values, VALUE_LESS, measure.value, z);
    Wanted round = {value_and(values, taken, value_and(values, measure.defined, at)),
                    goal->stmt->branches.items[branch].body,
                    value_and(values, measure.defined, below), &logical, true};
    return need(goal, taken,
                value_and(values, measure.defined,
                          value_between(values, values->no, measure.value, most.value)),
                "the measure can be undefined, negative or above \"up_to\"") &&
           premise(goal, goal->stmt->branches.count + branch, round, NULL);
}

static bool by_loop(const Goal *goal) {
    size_t count = goal->stmt->branches.count;
    const Value *invariant = goal->pre, *refused = invariant;
    bool valid = has_premises(goal, goal->step->total ? 2 * count : count);
    for (size_t i = 0; i < count && valid; i++) {
        const Branch *branch = &goal->stmt->branches.items[i];
        const Value *taken = enter(goal, branch, invariant, &refused);
        valid = taken && premise(goal, i, (Wanted){taken, branch->body, .post = invariant}, NULL) &&
                (!goal->step->total || descends(goal, i, taken));
    }
    return valid && same(goal, refused, goal->post,
                         "the postcondition is not the invariant with every guard false");
}

static bool by_call(const Goal *goal) {
    Wanted body = {goal->pre, goal->stmt->symbol->block, .post = goal->post};
    return has_premises(goal, 1) && premise(goal, 0, body, NULL);
}

typedef struct Rule {
    const char *name;
    bool (*check)(const Goal *goal);
} Rule;

/* The one rule that takes the goal's program apart. */
static Rule rule_for(const Goal *goal) {
    static const Rule rules[] = {
        [STMT_SKIP] = {"skip", by_skip},
        [STMT_ABORT] = {"abort", by_abort},
        [STMT_ASSIGN] = {"assignment", by_assignment},
        [STMT_HAVOC] = {"havoc", by_assignment},
        [STMT_ASSUME] = {"assume", by_test},
        [STMT_ASSERT] = {"assert", by_test},
        [STMT_IF] = {"conditional", by_branches},
        [STMT_WHILE] = {"while", by_loop},
        [STMT_GUARDED_IF] = {"alternative", by_branches},
        [STMT_GUARDED_DO] = {"repetition", by_loop},
        [STMT_CHOOSE] = {"choose", by_choose},
        [STMT_CALL] = {"call", by_call},
    };
    if (goal->block.count > 1)
        return (Rule){"composition", by_composition};
    return rules[goal->stmt ? goal->stmt->kind : STMT_SKIP];
}

static bool follows(const Goal *goal) {
    const Rule rules[] = {rule_for(goal), {"weakening", by_consequence}, {"start", by_start}};
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        if (strcmp(goal->step->rule, rules[i].name) == 0)
            return rules[i].check(goal);
    return invalid(goal, arena_printf(goal->checker->arena, "the rule for its program is \"%s\"",
                                      rules[0].name));
}

Checked checker_check(Arena *arena, const char *json, size_t length) {
    Checked checked = {.validity = VALIDITY_UNREADABLE};
    const Inference *last = document_read(arena, json, length, &checked);
    if (!last)
        return checked;
    Values *values = value_table_new(arena);
    Checker checker = {arena,
                       &checked,
                       values,
                       {.values = values, .int_bits = checked.int_bits},
                       .old = {.is_old = true}};
    Goal goal;
    if (open_goal(&checker, last, (Logical){.ranges = values->yes}, checked.triple.body, &goal) &&
        follows(&goal))
        checked.validity = VALIDITY_VALID;
    return checked;
}
