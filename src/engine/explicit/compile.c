/* From a flow to the operations of a Machine. Within a node, values are computed eagerly and once;
 * only the outermost conjunction or disjunction of a test stops early. */
#include "engine/explicit/machine.h"
#include "engine/explicit/word.h"

enum { DEEPEST_PARITY = 4 };

/* Jumps name labels until all code stands. Label n is the arrival at place n, while there is one.
 */
typedef uint32_t Label;

/* The way out of a node for what words cannot do. */
typedef struct Detour {
    Label label, no, yes;
    Place place;
} Detour;

typedef struct Failure {
    Label label;
    Opcode code;
    Place place;
} Failure;

typedef struct Compiler {
    Arena *arena, *scratch;
    Machine *machine;
    const Flow *flow;
    bool traced;
    VEC(uint32_t) labels;
    VEC(Detour) detours;
    VEC(Failure) failures;
    VEC(Register) temporaries;
    uint64_t *occupied; /* by word of the state: the bits that are Boolean cells */
    Map constants;
    Map computed; /* from an expression to the place that last computed it, and the register */
    /* Of the node at hand: */
    Place place;
    size_t temporaries_used;
    Label detour;
    bool may_overflow, needs_evaluator;
} Compiler;

static const ExprNode *node_of(const Compiler *c, Expr expr) {
    return expr_node(c->flow->terms, expr);
}

static Home home_of(const Compiler *c, Cell cell) {
    return c->machine->homes[flow_slot(c->flow, cell)];
}

static Label new_label(Compiler *c) {
    vec_push(c->scratch, &c->labels, 0);
    return (Label)c->labels.count - 1;
}

static void put_label(Compiler *c, Label label) {
    c->labels.items[label] = (uint32_t)c->machine->ops.count;
}

static void emit(Compiler *c, Op op) {
    op.place = c->place;
    vec_push(c->arena, &c->machine->ops, op);
}

static Register new_register(Compiler *c, int64_t value) {
    vec_push(c->arena, &c->machine->registers, value);
    return (Register)c->machine->registers.count - 1;
}

static Register constant(Compiler *c, int64_t value) {
    if (value == -1) /* the one key that a Map cannot hold */
        return new_register(c, value);
    if (!map_find(&c->constants, (uint64_t)value))
        map_put(c->scratch, &c->constants, (uint64_t)value, new_register(c, value));
    return (Register)*map_find(&c->constants, (uint64_t)value);
}

static Register compute(Compiler *c, Opcode code, uint32_t a, uint32_t b, uint32_t third) {
    if (c->temporaries_used == c->temporaries.count)
        vec_push(c->scratch, &c->temporaries, new_register(c, 0));
    Register to = c->temporaries.items[c->temporaries_used++];
    emit(c, (Op){.code = code, .to = to, .a = a, .b = b, .c = third});
    return to;
}

static Register value_of(Compiler *c, Expr expr);

static Register compile_select(Compiler *c, const ExprNode *node) {
    Register *operands = NEW_ARRAY(c->scratch, Register, node->count);
    for (uint32_t i = 0; i < node->count; i++)
        operands[i] = value_of(c, node->operands[i]);
    if (node->op == EXPR_ITE)
        return compute(c, OP_ITE, operands[0], operands[1], operands[2]);
    uint32_t first = (uint32_t)c->machine->lists.count;
    for (uint32_t i = 1; i < node->count; i++)
        vec_push(c->arena, &c->machine->lists, operands[i]);
    return compute(c, OP_SELECT, operands[0], first, node->count - 1);
}

static Register compile_fold(Compiler *c, const ExprNode *node) {
    static const Opcode plain[EXPR_MAX + 1] = {
        [EXPR_AND] = OP_AND, [EXPR_OR] = OP_OR,   [EXPR_XOR] = OP_XOR, [EXPR_EQ] = OP_EQ,
        [EXPR_LT] = OP_LT,   [EXPR_ADD] = OP_ADD, [EXPR_SUB] = OP_SUB, [EXPR_MUL] = OP_MUL,
        [EXPR_MIN] = OP_MIN, [EXPR_MAX] = OP_MAX};
    static const Opcode checked[EXPR_MAX + 1] = {
        [EXPR_ADD] = OP_CHECKED_ADD, [EXPR_SUB] = OP_CHECKED_SUB, [EXPR_MUL] = OP_CHECKED_MUL,
        [EXPR_DIV] = OP_CHECKED_DIV, [EXPR_MOD] = OP_CHECKED_MOD, [EXPR_POW] = OP_CHECKED_POW,
        [EXPR_GCD] = OP_CHECKED_GCD};
    bool check = checked[node->op] && (!plain[node->op] || !bounds_fit_bits(node->bounds, 64));
    c->may_overflow |= check;
    Register result = value_of(c, node->operands[0]);
    for (uint32_t i = 1; i < node->count; i++) {
        Register operand = value_of(c, node->operands[i]);
        result = compute(c, (check ? checked : plain)[node->op], result, operand, c->detour);
    }
    return result;
}

static Register compile_division(Compiler *c, const ExprNode *node) {
    int shift = expr_log2(c->flow->terms, node->operands[1]);
    if (shift < 0)
        return compile_fold(c, node);
    Register dividend = value_of(c, node->operands[0]);
    if (node->op == EXPR_DIV)
        return compute(c, OP_SHIFT, dividend, (uint32_t)shift, 0);
    return compute(c, OP_AND, dividend, constant(c, ((int64_t)1 << shift) - 1), 0);
}

static Register compile_value(Compiler *c, const ExprNode *node) {
    switch (node->op) {
    case EXPR_CONST:
        c->needs_evaluator |= !int_is_small(node->value);
        return constant(c, node->value.small);
    case EXPR_CELL: {
        Home home = home_of(c, node->index);
        return home.bit < 0 ? home.word : compute(c, OP_BIT, home.word, (uint32_t)home.bit, 0);
    }
    case EXPR_NOT: {
        Register operand = value_of(c, node->operands[0]);
        return compute(c, OP_XOR, operand, constant(c, 1), 0);
    }
    case EXPR_ITE:
    case EXPR_SELECT:
        return compile_select(c, node);
    case EXPR_DIV:
    case EXPR_MOD:
        return compile_division(c, node);
    case EXPR_PARAM:
    case EXPR_FACTORIAL:
    case EXPR_CALL:
    case EXPR_CALL_DEFINED:
        c->needs_evaluator = true;
        return constant(c, 0);
    default:
        return compile_fold(c, node);
    }
}

static Register value_of(Compiler *c, Expr expr) {
    budget_spend(c->machine->budget, 2);
    const uint64_t *known = map_find(&c->computed, expr);
    if (known && *known >> 32 == c->place)
        return (Register)*known;
    Register result = compile_value(c, node_of(c, expr));
    map_put(c->scratch, &c->computed, expr, (uint64_t)c->place << 32 | result);
    return result;
}

/* Takes the negation off a test, and notes it in `*truth`. */
static Expr strip_not(const Compiler *c, Expr test, bool *truth) {
    const ExprNode *node = node_of(c, test);
    *truth ^= node->op == EXPR_NOT;
    return node->op == EXPR_NOT ? node->operands[0] : test;
}

static void jump_on_atom(Compiler *c, Expr test, bool truth, Label target) {
    test = strip_not(c, test, &truth);
    const ExprNode *node = node_of(c, test);
    bool compares = node->op == EXPR_EQ || node->op == EXPR_LT;
    Register a = value_of(c, compares ? node->operands[0] : test);
    Register b = value_of(c, compares ? node->operands[1] : EXPR_TRUE);
    Opcode less = truth ? OP_IF_LT : OP_IF_GE, equal = truth ? OP_IF_EQ : OP_IF_NE;
    emit(c, (Op){.code = node->op == EXPR_LT ? less : equal, .to = target, .a = a, .b = b});
}

/* Literals of one word that must all hold. */
typedef struct Cube {
    Register word;
    uint64_t mask, bits;
} Cube;

static bool cube_add(const Compiler *c, Cube *cube, Expr literal, bool truth) {
    const ExprNode *node = node_of(c, strip_not(c, literal, &truth));
    Home home = node->op == EXPR_CELL ? home_of(c, node->index) : (Home){0, -1};
    if (home.bit < 0 || (cube->mask && cube->word != home.word) || cube->mask >> home.bit & 1)
        return false;
    cube->word = home.word;
    cube->mask |= (uint64_t)1 << home.bit;
    cube->bits |= (uint64_t)truth << home.bit;
    return true;
}

static void jump_on_cube(Compiler *c, Cube cube, Opcode code, Label target) {
    Register mask = constant(c, (int64_t)cube.mask), bits = constant(c, (int64_t)cube.bits);
    emit(c, (Op){.code = code, .to = target, .a = cube.word, .b = mask, .c = bits});
}

/* Goes to `no` where the test is false, and on where it is true. */
static void compile_test(Compiler *c, Expr test, Label no) {
    bool truth = true;
    const ExprNode *node = node_of(c, strip_not(c, test, &truth));
    if (node->op != EXPR_AND && node->op != EXPR_OR) {
        if (test != EXPR_TRUE)
            jump_on_atom(c, test, false, no);
        return;
    }
    bool neutral = node->op == EXPR_AND; /* an operand with this value settles nothing */
    Label yes = new_label(c), settled = neutral == truth ? no : yes;
    for (uint32_t i = 0; i < node->count;) {
        Cube cube = {0};
        while (i < node->count && cube_add(c, &cube, node->operands[i], neutral))
            i++;
        bool inverted = settled == yes && i + !cube.mask == node->count;
        if (cube.mask)
            jump_on_cube(c, cube, inverted ? OP_IF_CUBE : OP_IF_NOT_CUBE, inverted ? no : settled);
        else
            jump_on_atom(c, node->operands[i++], inverted == neutral, inverted ? no : settled);
    }
    put_label(c, yes);
}

/* The new value of a word of Booleans: `flips` plus, modulo 2, the rotations from `first` on. */
typedef struct Parity {
    size_t first;
    uint64_t flips;
} Parity;

static void add_rotation(Compiler *c, const Parity *parity, Rotation rotation) {
    Machine *machine = c->machine;
    for (size_t i = parity->first; i < machine->rotations.count; i++) {
        Rotation *other = &machine->rotations.items[i];
        if (other->from == rotation.from && other->by == rotation.by) {
            other->mask ^= rotation.mask;
            return;
        }
    }
    vec_push(c->arena, &machine->rotations, rotation);
}

static void add_parity(Compiler *c, Parity *parity, Expr value, int bit, int depth) {
    const ExprNode *node = node_of(c, value);
    uint64_t mask = (uint64_t)1 << bit;
    if (value == EXPR_TRUE || value == EXPR_FALSE) {
        parity->flips ^= value == EXPR_TRUE ? mask : 0;
    } else if ((node->op == EXPR_NOT || node->op == EXPR_XOR) && depth < DEEPEST_PARITY) {
        parity->flips ^= node->op == EXPR_NOT ? mask : 0;
        for (uint32_t i = 0; i < node->count; i++)
            add_parity(c, parity, node->operands[i], bit, depth + 1);
    } else {
        Home from = node->op == EXPR_CELL ? home_of(c, node->index) : (Home){value_of(c, value), 0};
        uint32_t by = (uint32_t)(bit - (from.bit < 0 ? 0 : from.bit)) & 63;
        add_rotation(c, parity, (Rotation){mask, from.word, by});
    }
}

/* The new value of the word that holds the Boolean target `index`. Marks its targets as done. */
static Register compile_word(Compiler *c, const TermNode *term, const Home *targets, bool *done,
                             uint32_t index) {
    Parity parity = {c->machine->rotations.count, 0};
    Register word = targets[index].word;
    uint64_t kept = c->occupied[word];
    budget_spend(c->machine->budget, 1 + term->count / 8);
    for (uint32_t i = index; i < term->count; i++) {
        if (targets[i].word != word)
            continue;
        done[i] = true;
        kept &= ~((uint64_t)1 << targets[i].bit);
        add_parity(c, &parity, term->values[i], targets[i].bit, 0);
    }
    if (kept)
        add_rotation(c, &parity, (Rotation){kept, word, 0});
    uint32_t count = (uint32_t)(c->machine->rotations.count - parity.first);
    return compute(c, OP_BITS, (uint32_t)parity.first, count, constant(c, (int64_t)parity.flips));
}

static void compile_assignment(Compiler *c, const TermNode *term, Label no) {
    Home *targets = NEW_ARRAY(c->scratch, Home, term->count);
    for (uint32_t i = 0; i < term->count; i++) {
        targets[i] = home_of(c, term->cells[i]);
        if (assignment_fits(c->flow->terms, term, i))
            continue;
        const CellInfo *cell = &c->flow->terms->cells.items[term->cells[i]];
        Register value = value_of(c, term->values[i]);
        Register low = constant(c, cell->low), high = constant(c, cell->high);
        emit(c, (Op){.code = OP_IF_OUTSIDE, .to = no, .a = value, .b = low, .c = high});
    }
    bool *done = NEW_ARRAY(c->scratch, bool, term->count);
    VEC(Op) moves = {0};
    for (uint32_t i = 0; i < term->count; i++) {
        if (done[i])
            continue;
        Register value = targets[i].bit < 0 ? value_of(c, term->values[i])
                                            : compile_word(c, term, targets, done, i);
        if (value < c->machine->words && moves.count) /* an earlier move may overwrite it */
            value = compute(c, OP_MOVE, value, 0, 0);
        vec_push(c->scratch, &moves, (Op){.code = OP_MOVE, .to = targets[i].word, .a = value});
    }
    Op *last = &vec_last(&c->machine->ops);
    if (moves.count == 1 && last->place == c->place && last->code >= OP_MOVE &&
        last->code <= OP_MAX && last->to == moves.items[0].a) {
        last->to = moves.items[0].to;
        return;
    }
    for (size_t i = 0; i < moves.count; i++)
        emit(c, moves.items[i]);
}

/* Runs a test, guard or assignment. It goes to `no` if that fails, and on otherwise. */
static void compile_attempt(Compiler *c, const TermNode *term, Label no) {
    size_t start = c->machine->ops.count;
    c->temporaries_used = 0;
    c->detour = new_label(c);
    c->may_overflow = c->needs_evaluator = false;
    if (term->op == TERM_ASSIGN)
        compile_assignment(c, term, no);
    else
        compile_test(c, term->test, no);
    if (c->needs_evaluator) {
        c->machine->ops.count = start;
        emit(c, (Op){.code = OP_JUMP, .to = c->detour});
    }
    if (c->needs_evaluator || c->may_overflow) {
        Label yes = new_label(c);
        put_label(c, yes);
        vec_push(c->scratch, &c->detours, (Detour){c->detour, no, yes, c->place});
    }
}

static void compile_edge(Compiler *c, bool is_step, uint32_t taken, Place next, bool is_last) {
    if (is_step)
        emit(c, (Op){.code = OP_STEP, .a = taken});
    TermOp op = flow_node(c->flow, next)->term->op;
    if (next == PLACE_END || term_op_is_choice(op)) { /* a copy of the station saves the jump */
        emit(c, (Op){.code = OP_STATION});
        vec_last(&c->machine->ops).place = next;
    } else if (!is_last || next != c->place - 1) {
        emit(c, (Op){.code = OP_JUMP, .to = next});
    }
}

static void compile_node(Compiler *c, const FlowNode *node) {
    const TermNode *term = node->term;
    if (c->place == PLACE_END || term_op_is_choice(term->op) || term_op_is_loop(term->op))
        emit(c, (Op){.code = OP_STATION});
    if (c->place == PLACE_END || term_op_is_choice(term->op))
        return;
    bool is_step = c->traced && term->site != SITE_NONE && term->op != TERM_CHECK;
    bool branches = node->next_count == 2;
    Label no = branches && !is_step ? node->next[0] : new_label(c);
    compile_attempt(c, term, no);
    compile_edge(c, is_step, term->op != TERM_ASSIGN, node->next[branches], !branches || !is_step);
    if (!branches) {
        Opcode code = term->op == TERM_CHECK ? OP_FAULT : OP_BLOCKED;
        vec_push(c->scratch, &c->failures, (Failure){no, code, c->place});
    } else if (is_step) {
        put_label(c, no);
        compile_edge(c, true, 0, node->next[0], true);
    }
}

static void compile_rare_paths(Compiler *c) {
    for (size_t i = 0; i < c->detours.count; i++) {
        Detour detour = c->detours.items[i];
        c->place = detour.place;
        put_label(c, detour.label);
        emit(c, (Op){.code = OP_EXACT, .a = detour.no, .b = detour.yes});
    }
    for (size_t i = 0; i < c->failures.count; i++) {
        c->place = c->failures.items[i].place;
        put_label(c, c->failures.items[i].label);
        emit(c, (Op){.code = c->failures.items[i].code});
    }
}

static void set_passage(const Compiler *c, Op *station) {
    const FlowNode *node = flow_node(c->flow, station->place);
    if (node->term->op == TERM_GUARDED_STAR)
        station->a = PASS_GUARDED_STAR;
    if (node->term->op != TERM_STAR)
        return;
    station->a = PASS_STAR;
    station->to = c->labels.items[node->next[1]];
    station->b = c->labels.items[node->next[0]];
    station->c = node->term->site != SITE_NONE;
}

static void resolve_labels(Compiler *c) {
    const uint32_t *labels = c->labels.items;
    for (size_t i = 0; i < c->machine->ops.count; i++) {
        Op *op = &c->machine->ops.items[i];
        if (op->code == OP_STATION) {
            set_passage(c, op);
        } else if (op->code == OP_EXACT) {
            op->a = labels[op->a];
            op->b = labels[op->b];
        } else if (op->code >= OP_JUMP && op->code < OP_EXACT) {
            op->to = labels[op->to];
        } else if (op->code >= OP_CHECKED_ADD) {
            op->c = labels[op->c];
        }
    }
    c->machine->arrival = arena_copy(c->arena, labels, c->flow->nodes.count, sizeof *labels);
}

static void assign_homes(Compiler *c) {
    Machine *machine = c->machine;
    machine->homes = NEW_ARRAY(c->arena, Home, flow_slot_count(c->flow));
    c->occupied = NEW_ARRAY(c->scratch, uint64_t, flow_slot_count(c->flow));
    Home next_bit = {0, 64};
    for (SlotId slot = 0; slot < flow_slot_count(c->flow); slot++) {
        const CellInfo *cell = flow_cell(c->flow, slot);
        if (cell->low != 0 || cell->high != 1) {
            int64_t value = cell_default(c->flow->terms, c->flow->support.cells.items[slot]);
            machine->homes[slot] = (Home){new_register(c, value), -1};
            continue;
        }
        if (next_bit.bit == 64)
            next_bit = (Home){new_register(c, 0), 0};
        machine->homes[slot] = next_bit;
        c->occupied[next_bit.word] |= (uint64_t)1 << next_bit.bit++;
    }
    machine->words = machine->registers.count;
    constant(c, 0); /* so that there are registers even without cells */
}

Machine *machine_new(Arena *arena, const Flow *flow, bool traced) {
    Machine *machine = NEW(arena, Machine);
    *machine = (Machine){.flow = flow, .budget = arena_budget(arena), .pause_at = UINT64_MAX};
    Compiler c = {arena, arena_child(arena), machine, flow, traced, .place = PLACE_END};
    assign_homes(&c);
    emit(&c, (Op){.code = OP_STATION}); /* so that there always is a last operation */
    for (size_t i = 0; i < flow->nodes.count; i++)
        new_label(&c);
    for (c.place = (Place)flow->nodes.count; c.place--;) {
        budget_spend(machine->budget, 4);
        put_label(&c, c.place);
        compile_node(&c, flow_node(flow, c.place));
    }
    compile_rare_paths(&c);
    resolve_labels(&c);
    arena_free(c.scratch);
    return machine;
}
