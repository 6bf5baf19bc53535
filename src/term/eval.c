#include "term/eval.h"

#include "base/text.h"
#include "syntax/tree.h"

enum {
    FIRST_MEMO_CAPACITY = 64,
    MOST_REMEMBERED_CALLS = 1 << 20,
    /* Going twice as deep as is allowed shows that a whole half of the chain has no value. */
    DEEPEST_CALL = 2 * MAX_CALL_DEPTH,
};

/* The state, or one call. */
typedef struct Frame {
    uint64_t stamp;
    const Int *arguments; /* NULL outside a call */
    uint32_t function;
    uint32_t depth;  /* how many calls of the function enclose this point */
    uint32_t height; /* the deepest nest of them below it so far */
    bool cut_off;    /* one of those went past DEEPEST_CALL */
} Frame;

typedef struct MemoSlot {
    uint64_t stamp; /* free if older than the state's */
    Expr expr;
    Int value;
} MemoSlot;

typedef struct CallResult {
    Int value;
    uint32_t height; /* 0 while nothing is known */
    bool defined;
} CallResult;

/* Functions read no cell, so their results hold from one state to the next. */
typedef struct Calls {
    Arena *arena;
    Interner keys;
    VEC(CallResult) results;
} Calls;

struct Evaluator {
    Arena *arena;
    Arena *values; /* large values of this state; made when the first is needed */
    const Terms *terms;
    const int64_t *state;
    uint64_t state_stamp, last_stamp;
    MemoSlot *memo;
    size_t memo_count, memo_capacity;
    Calls calls;
};

Evaluator *evaluator_new(Arena *arena, const Terms *terms) {
    Evaluator *evaluator = NEW(arena, Evaluator);
    *evaluator = (Evaluator){.arena = arena, .terms = terms, .state_stamp = 1, .last_stamp = 1};
    evaluator->memo = NEW_ARRAY(arena, MemoSlot, FIRST_MEMO_CAPACITY);
    evaluator->memo_capacity = FIRST_MEMO_CAPACITY;
    return evaluator;
}

void evaluator_enter(Evaluator *evaluator, const int64_t *state) {
    evaluator->state = state;
    evaluator->state_stamp = ++evaluator->last_stamp;
    evaluator->memo_count = 0;
    arena_free(evaluator->values);
    evaluator->values = NULL;
    if (evaluator->calls.results.count > MOST_REMEMBERED_CALLS) {
        arena_free(evaluator->calls.arena);
        evaluator->calls = (Calls){0};
    }
}

static Arena *values_arena(Evaluator *evaluator) {
    if (!evaluator->values)
        evaluator->values = arena_child(evaluator->arena);
    return evaluator->values;
}

static MemoSlot *memo_slot(const Evaluator *evaluator, uint64_t stamp, Expr expr) {
    for (size_t i = hash_mix(0, (stamp - evaluator->state_stamp) << 32 | expr);; i++) {
        MemoSlot *slot = &evaluator->memo[i & (evaluator->memo_capacity - 1)];
        if (slot->stamp < evaluator->state_stamp || (slot->stamp == stamp && slot->expr == expr))
            return slot;
    }
}

static void memo_put(Evaluator *evaluator, MemoSlot entry) {
    if (2 * evaluator->memo_count >= evaluator->memo_capacity) {
        MemoSlot *old = evaluator->memo;
        size_t capacity = evaluator->memo_capacity;
        evaluator->memo = NEW_ARRAY(evaluator->arena, MemoSlot, 2 * capacity);
        evaluator->memo_capacity = 2 * capacity;
        for (size_t i = 0; i < capacity; i++)
            if (old[i].stamp >= evaluator->state_stamp)
                *memo_slot(evaluator, old[i].stamp, old[i].expr) = old[i];
        arena_release(evaluator->arena, old, capacity * sizeof *old);
    }
    *memo_slot(evaluator, entry.stamp, entry.expr) = entry;
    evaluator->memo_count++;
}

Int expr_apply(Arena *arena, ExprOp op, Int left, Int right) {
    switch (op) {
    case EXPR_XOR:
        return int_of(int_compare(left, right) != 0);
    case EXPR_EQ:
        return int_of(int_compare(left, right) == 0);
    case EXPR_LT:
        return int_of(int_compare(left, right) < 0);
    case EXPR_ADD:
        return int_add(arena, left, right);
    case EXPR_SUB:
        return int_sub(arena, left, right);
    case EXPR_MUL:
        return int_mul(arena, left, right);
    case EXPR_DIV:
        return int_div(arena, left, right);
    case EXPR_MOD:
        return int_mod(arena, left, right);
    case EXPR_POW:
        return int_pow(arena, left, right);
    case EXPR_FACTORIAL:
        return int_factorial(arena, left);
    case EXPR_GCD:
        return int_gcd(arena, left, right);
    case EXPR_MIN:
        return int_compare(left, right) < 0 ? left : right;
    case EXPR_MAX:
        return int_compare(left, right) > 0 ? left : right;
    default:
        budget_stop(arena_budget(arena), STOP_INTERNAL);
    }
}

static Int evaluate(Evaluator *evaluator, Frame *frame, Expr expr);

static bool holds(Evaluator *evaluator, Frame *frame, Expr test) {
    return !int_is(evaluate(evaluator, frame, test), 0);
}

/* The place in calls.results of a call with these arguments. */
static size_t call_number(Evaluator *evaluator, const ExprNode *node, const Int *arguments) {
    Calls *calls = &evaluator->calls;
    Text key = {.arena = values_arena(evaluator)};
    pack_unsigned(&key, node->index);
    for (size_t i = 0; i < node->count; i++) {
        Int value = arguments[i];
        pack_signed(&key, value.small);
        size_t limbs = value.limbs ? (size_t)(value.small * int_sign(value)) : 0;
        pack_bytes(&key, value.limbs, limbs * sizeof *value.limbs);
    }
    if (!calls->arena)
        calls->arena = arena_child(evaluator->arena);
    vec_reserve(calls->arena, &calls->results, 1);
    size_t number = interner_add(calls->arena, &calls->keys, key.bytes, key.length);
    if (number == calls->results.count)
        vec_push(calls->arena, &calls->results, (CallResult){0});
    return number;
}

static CallResult call(Evaluator *evaluator, Frame *caller, const ExprNode *node) {
    Int *arguments = NEW_ARRAY(values_arena(evaluator), Int, node->count);
    for (size_t i = 0; i < node->count; i++)
        arguments[i] = evaluate(evaluator, caller, node->operands[i]);
    bool nested = caller->arguments && caller->function == node->index;
    Frame frame = {.stamp = ++evaluator->last_stamp,
                   .arguments = arguments,
                   .function = node->index,
                   .depth = nested ? caller->depth + 1 : 1};
    size_t number = call_number(evaluator, node, arguments);
    CallResult result = evaluator->calls.results.items[number];
    if (!result.height) {
        const Function function = evaluator->terms->functions.items[node->index];
        frame.cut_off = frame.depth > DEEPEST_CALL;
        if (!frame.cut_off && holds(evaluator, &frame, function.defined)) {
            Int value = evaluate(evaluator, &frame, function.value);
            result.defined = frame.height < MAX_CALL_DEPTH;
            result.value = result.defined ? int_copy(evaluator->calls.arena, value) : int_of(0);
        }
        result.height = frame.height + 1;
        if (!frame.cut_off || frame.depth <= MAX_CALL_DEPTH)
            evaluator->calls.results.items[number] = result;
        else
            caller->cut_off = true;
    }
    if (nested && result.height > caller->height)
        caller->height = result.height;
    return result;
}

static Int compute(Evaluator *evaluator, Frame *frame, const ExprNode *node) {
    const Expr *operands = node->operands;
    switch (node->op) {
    case EXPR_NOT:
        return int_of(!holds(evaluator, frame, operands[0]));
    case EXPR_AND:
    case EXPR_OR:
        for (size_t i = 0; i < node->count; i++)
            if (holds(evaluator, frame, operands[i]) == (node->op == EXPR_OR))
                return int_of(node->op == EXPR_OR);
        return int_of(node->op == EXPR_AND);
    case EXPR_ITE:
        return evaluate(evaluator, frame, operands[holds(evaluator, frame, operands[0]) ? 1 : 2]);
    case EXPR_SELECT: {
        Wide index = int_clamp(evaluate(evaluator, frame, operands[0]), node->count);
        bool inside = index >= 0 && index < node->count - 1;
        return evaluate(evaluator, frame, operands[inside ? index + 1 : node->count - 1]);
    }
    case EXPR_CALL:
        return call(evaluator, frame, node).value;
    case EXPR_CALL_DEFINED:
        return int_of(call(evaluator, frame, node).defined);
    default: {
        Int left = evaluate(evaluator, frame, operands[0]);
        Int right = node->count > 1 ? evaluate(evaluator, frame, operands[1]) : left;
        bool small = node->bounds.low >= INT64_MIN && node->bounds.high <= INT64_MAX;
        return expr_apply(small ? evaluator->arena : values_arena(evaluator), node->op, left,
                          right);
    }
    }
}

static Int evaluate(Evaluator *evaluator, Frame *frame, Expr expr) {
    const ExprNode *node = expr_node(evaluator->terms, expr);
    if (node->op == EXPR_CONST)
        return node->value;
    if (node->op == EXPR_CELL)
        return int_of(evaluator->state[node->index]);
    if (node->op == EXPR_PARAM && frame->arguments)
        return frame->arguments[node->index];
    const MemoSlot *known = memo_slot(evaluator, frame->stamp, expr);
    if (known->stamp == frame->stamp)
        return known->value;
    budget_spend(arena_budget(evaluator->arena), 2);
    Int value = compute(evaluator, frame, node);
    memo_put(evaluator, (MemoSlot){frame->stamp, expr, value});
    return value;
}

Int evaluator_value(Evaluator *evaluator, Expr expr) {
    Frame frame = {.stamp = evaluator->state_stamp};
    return evaluate(evaluator, &frame, expr);
}
