#include "engine/bdd/buddy.h"

#include <bdd.h>
#include <stdlib.h>
#include <string.h>

/* Exported by BuDDy, but not declared in its public header. */
extern int *bddrefstack, *bddrefstacktop;
extern long bddproduced;
extern int bddnodesize;
int bdd_makenode(unsigned level, int low, int high);

enum {
    FIRST_NODES = 3000,
    EAGER_NODES = 1 << 16, /* up to here the table grows at every collection */
    MOST_NODES = 1 << 24,  /* BuDDy's cache keys hold no more bits of a cube's number */
    MOST_VARIABLES = (1 << 21) - 1,
    CACHE_RATIO = 8,
    NODE_BYTES = 20 + 6 * 24 / CACHE_RATIO + 8, /* a node and its share of all caches */
    FIRST_PRODUCTS = 1 << 10,
    EAGER_PRODUCTS = 1 << 17, /* up to here their cache may outgrow the table */
    STEPS_PER_PRODUCT = 3,
    STACK_BYTES_PER_VARIABLE = 256,
    LEAST_FREE_PERCENT = 60,
    STEPS_PER_NODE = 6,
    STEPS_PER_OPERATION = 6,
};

typedef enum Operation {
    OPERATION_NOT,
    OPERATION_APPLY,
    OPERATION_ITE,
    OPERATION_CONSTRAIN,
    OPERATION_PICK,
    OPERATION_EXISTS,
    OPERATION_AND_EXISTS,
    OPERATION_IMAGE,
    OPERATION_RENAME,
    OPERATION_ADVANCE,
} Operation;

typedef struct Product {
    Dd left, right;
    Dd cube; /* negative in an image; 0 in a free entry */
    Dd result;
} Product;

static struct {
    Arena *arena; /* NULL while there is no table */
    Budget *budget;
    DdList kept;
    uint32_t variables;
    int most_nodes;
    int nodes_at_start; /* the table's size when the caches were last sized */
    long produced;      /* the nodes that the budget has been charged for */
    jmp_buf restart;
    bddPair *advance, *renaming;
    VEC(int) renamed;  /* the variables that `renaming` moves */
    Product *products; /* a cache */
    size_t product_count, misses;
} table;

/* If this returned, BuDDy would go on with false in place of the result. */
static void on_error(int code) {
    bool is_memory = code == BDD_MEMORY || code == BDD_NODENUM;
    budget_stop(table.budget, is_memory ? STOP_MEMORY : STOP_INTERNAL);
}

static void charge(void) {
    uint64_t nodes = (uint64_t)(bddproduced - table.produced);
    table.produced = bddproduced;
    budget_spend(table.budget, STEPS_PER_OPERATION + STEPS_PER_NODE * nodes);
}

/* Before a collection the table is consistent, so an operation can be left there. */
static void on_collection(int before, bddGbcStat *stat) {
    if (before) {
        charge();
        /* BuDDy sizes its caches only between operations, and small ones cost exponential time. */
        if (stat->nodes / 4 >= table.nodes_at_start)
            longjmp(table.restart, 1);
        return;
    }
    memset(table.products, 0, table.product_count * sizeof *table.products);
    bdd_setminfreenodes(stat->nodes < EAGER_NODES ? 100 : LEAST_FREE_PERCENT);
    bool cannot_grow = stat->nodes > table.most_nodes - table.most_nodes / 16;
    if (cannot_grow && stat->freenodes < stat->nodes / 16)
        budget_stop(table.budget, STOP_MEMORY);
}

static void close_table(void *arena) {
    if (table.arena != arena)
        return;
    table.arena = NULL;
    bdd_done();
}

/* As many nodes as fit into most of the memory that is left: BuDDy cannot survive a refusal. */
static int affordable_nodes(const Budget *budget) {
    size_t left = budget->byte_limit > budget->bytes ? budget->byte_limit - budget->bytes : 0;
    size_t nodes = (left - left / 4) / NODE_BYTES;
    return nodes < MOST_NODES ? (int)nodes : MOST_NODES;
}

/* BuDDy recurses once or twice for each variable, and does not look at the stack. */
static void check_stack(Budget *budget, size_t variables) {
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    if (budget->stack_floor && here < budget->stack_floor + variables * STACK_BYTES_PER_VARIABLE)
        budget_stop(budget, STOP_DEPTH);
}

/* BuDDy's own is too short for nested operations, and its collector reads slots not yet set. */
static void replace_reference_stack(void) {
    int *stack = calloc(4 * (size_t)table.variables + 16, sizeof *stack);
    if (!stack)
        budget_stop(table.budget, STOP_MEMORY);
    free(bddrefstack);
    bddrefstack = bddrefstacktop = stack;
}

void dd_open(Arena *arena, size_t bits) {
    Budget *budget = arena_budget(arena);
    size_t variables = COPY_COUNT * (bits ? bits : 1); /* with none, bdd_done frees twice */
    size_t nodes = FIRST_NODES + 8 * variables;
    int most_nodes = affordable_nodes(budget);
    if (variables > MOST_VARIABLES || nodes + nodes / 8 > (size_t)most_nodes)
        budget_stop(budget, STOP_MEMORY);
    check_stack(budget, variables);
    if (table.arena)
        close_table(table.arena);
    arena_defer(arena, close_table, arena);
    table = (__typeof__(table)){
        .budget = budget, .variables = (uint32_t)variables, .most_nodes = most_nodes};
    table.product_count = FIRST_PRODUCTS;
    table.products = NEW_ARRAY(arena, Product, FIRST_PRODUCTS);
    bdd_error_hook(on_error);
    bdd_init((int)nodes, (int)nodes / CACHE_RATIO);
    bdd_error_hook(on_error); /* bdd_init has put back the hooks that print and exit */
    bdd_gbc_hook(on_collection);
    bdd_clear_error();
    bdd_setmaxnodenum(most_nodes);
    bdd_setmaxincrease(MOST_NODES);
    bdd_setcacheratio(CACHE_RATIO);
    bdd_setvarnum((int)variables);
    table.arena = arena;
    table.produced = bddproduced;
    replace_reference_stack();
    table.renaming = bdd_newpair();
    table.advance = bdd_newpair();
    for (uint32_t bit = 0; bit < bits; bit++)
        bdd_setpair(table.advance, dd_variable_of(bit, COPY_NEXT), dd_variable_of(bit, COPY_NOW));
}

/* BuDDy's count of references sticks at its maximum, which only keeps a node for too long. */
Dd dd_pin(Dd dd) {
    return dd > DD_TRUE ? bdd_addref(dd) : dd;
}

void dd_unpin(Dd dd) {
    if (dd > DD_TRUE && table.arena)
        bdd_delref(dd);
}

size_t dd_mark(void) {
    return table.kept.count;
}

void dd_release(size_t mark) {
    while (table.kept.count > mark)
        dd_unpin(table.kept.items[--table.kept.count]);
}

DdSlot dd_slot(Dd value) {
    vec_push(table.arena, &table.kept, value);
    return (DdSlot){dd_pin(value), table.kept.count - 1};
}

void dd_store(DdSlot *slot, Dd value) {
    dd_unpin(slot->value);
    table.kept.items[slot->place] = slot->value = dd_pin(value);
}

Dd dd_keep(Dd dd) {
    return dd > DD_TRUE ? dd_slot(dd).value : dd;
}

Dd dd_leave(size_t mark, Dd result) {
    dd_release(mark);
    return dd_keep(result);
}

Dd dd_variable(uint32_t variable) {
    return bdd_ithvar((int)variable);
}

uint32_t dd_top(Dd dd) {
    return dd > DD_TRUE ? (uint32_t)bdd_var(dd) : table.variables;
}

Dd dd_low(Dd dd) {
    return bdd_low(dd);
}

Dd dd_high(Dd dd) {
    return bdd_high(dd);
}

size_t dd_size(Dd dd) {
    size_t size = (size_t)bdd_nodecount(dd);
    budget_spend(table.budget, 1 + size);
    return size;
}

static Product *product_entry(Dd left, Dd right, Dd cube) {
    uint64_t hash = hash_mix((uint64_t)left << 32 | (uint32_t)right, (uint64_t)cube << 16);
    return &table.products[hash >> 32 & (table.product_count - 1)];
}

static void grow_products(void) {
    size_t count = table.product_count;
    table.misses = 0;
    if (count >= EAGER_PRODUCTS && 4 * count > (size_t)bddnodesize)
        return;
    Product *old = table.products;
    table.products = NEW_ARRAY(table.arena, Product, 2 * count);
    table.product_count = 2 * count;
    for (const Product *entry = old; entry < old + count; entry++)
        if (entry->cube)
            *product_entry(entry->left, entry->right, entry->cube) = *entry;
    arena_release(table.arena, old, count * sizeof *old);
}

/* The relational product, in place of bdd_appex. That can work for minutes without making a node,
 * and so without a hook's being called; nor can it rename on the way, as an image needs. */
static Dd product(Dd left, Dd right, Dd cube, bool advance) {
    if (left == DD_FALSE || right == DD_FALSE)
        return DD_FALSE;
    if (left == DD_TRUE && right == DD_TRUE)
        return DD_TRUE;
    uint32_t left_top = dd_top(left), right_top = dd_top(right);
    uint32_t top = left_top < right_top ? left_top : right_top;
    uint32_t variable = advance ? top - top % COPY_COUNT : top;
    while (dd_top(cube) < variable)
        cube = bdd_high(cube);
    if (cube == DD_TRUE)
        return left == DD_TRUE ? right : right == DD_TRUE ? left : bdd_and(left, right);
    Product key = {left, right, advance ? -cube : cube, DD_FALSE};
    const Product *entry = product_entry(left, right, key.cube);
    if (entry->left == left && entry->right == right && entry->cube == key.cube)
        return entry->result;
    budget_spend(table.budget, STEPS_PER_PRODUCT);
    if (++table.misses > 2 * table.product_count)
        grow_products();
    size_t mark = dd_mark();
    bool quantified = dd_top(cube) == top;
    Dd low = dd_keep(product(left_top == top ? bdd_low(left) : left,
                             right_top == top ? bdd_low(right) : right, cube, advance));
    Dd high = quantified && low == DD_TRUE
                  ? low
                  : dd_keep(product(left_top == top ? bdd_high(left) : left,
                                    right_top == top ? bdd_high(right) : right, cube, advance));
    if (low == high)
        key.result = low;
    else if (!quantified)
        key.result = bdd_makenode(variable, low, high);
    else
        key.result = low == DD_FALSE ? high : high == DD_FALSE ? low : bdd_or(low, high);
    dd_release(mark);
    *product_entry(left, right, key.cube) = key;
    return key.result;
}

static Dd call_buddy(Operation operation, Dd a, Dd b, int c) {
    switch (operation) {
    case OPERATION_NOT:
        return bdd_not(a);
    case OPERATION_APPLY:
        return bdd_apply(a, b, c);
    case OPERATION_ITE:
        return bdd_ite(a, b, c);
    case OPERATION_CONSTRAIN:
        return bdd_constrain(a, b);
    case OPERATION_PICK:
        return bdd_satoneset(a, b, DD_FALSE);
    case OPERATION_EXISTS:
        return bdd_exist(a, b);
    case OPERATION_AND_EXISTS:
    case OPERATION_IMAGE:
        return product(a, b, c, operation == OPERATION_IMAGE);
    case OPERATION_RENAME:
        return bdd_replace(a, table.renaming);
    case OPERATION_ADVANCE:
        return bdd_replace(a, table.advance);
    }
    budget_stop(table.budget, STOP_INTERNAL);
}

static Dd operate(Operation operation, Dd a, Dd b, int c) {
    if (setjmp(table.restart))
        bdd_setcacheratio(CACHE_RATIO);
    table.nodes_at_start = bddnodesize;
    Dd result = dd_keep(call_buddy(operation, a, b, c));
    charge();
    return result;
}

Dd dd_not(Dd dd) {
    return dd <= DD_TRUE ? !dd : operate(OPERATION_NOT, dd, 0, 0);
}

Dd dd_and(Dd left, Dd right) {
    if (left == DD_FALSE || right == DD_TRUE)
        return dd_keep(left);
    if (right == DD_FALSE || left == DD_TRUE)
        return dd_keep(right);
    return operate(OPERATION_APPLY, left, right, bddop_and);
}

Dd dd_or(Dd left, Dd right) {
    if (left == DD_TRUE || right == DD_FALSE)
        return dd_keep(left);
    if (right == DD_TRUE || left == DD_FALSE)
        return dd_keep(right);
    return operate(OPERATION_APPLY, left, right, bddop_or);
}

Dd dd_xor(Dd left, Dd right) {
    return operate(OPERATION_APPLY, left, right, bddop_xor);
}

Dd dd_same(Dd left, Dd right) {
    return operate(OPERATION_APPLY, left, right, bddop_biimp);
}

/* BuDDy's own difference has no short cuts: it walks all of one operand beside a constant. */
Dd dd_minus(Dd left, Dd right) {
    size_t mark = dd_mark();
    return dd_leave(mark, dd_xor(left, dd_and(left, right)));
}

Dd dd_ite(Dd test, Dd then, Dd otherwise) {
    return operate(OPERATION_ITE, test, then, otherwise);
}

static Dd combine_all(Dd (*combine)(Dd, Dd), Dd *items, size_t count) {
    size_t mark = dd_mark();
    for (; count > 1; count = (count + 1) / 2)
        for (size_t i = 0; i < count; i += 2)
            items[i / 2] = i + 1 < count ? combine(items[i], items[i + 1]) : items[i];
    return dd_leave(mark, items[0]);
}

Dd dd_and_all(Dd *items, size_t count) {
    return count ? combine_all(dd_and, items, count) : DD_TRUE;
}

Dd dd_or_all(Dd *items, size_t count) {
    return count ? combine_all(dd_or, items, count) : DD_FALSE;
}

bool dd_meets(Dd left, Dd right) {
    size_t mark = dd_mark();
    bool meets = dd_and(left, right) != DD_FALSE;
    dd_release(mark);
    return meets;
}

Dd dd_constrain(Dd dd, Dd care) {
    return care == DD_TRUE ? dd_keep(dd) : operate(OPERATION_CONSTRAIN, dd, care, 0);
}

Dd dd_pick(Dd dd, Dd cube) {
    return operate(OPERATION_PICK, dd, cube, 0);
}

Dd dd_exists(Dd dd, Dd cube) {
    return cube == DD_TRUE ? dd_keep(dd) : operate(OPERATION_EXISTS, dd, cube, 0);
}

Dd dd_and_exists(Dd left, Dd right, Dd cube) {
    return cube == DD_TRUE ? dd_and(left, right) : operate(OPERATION_AND_EXISTS, left, right, cube);
}

Dd dd_image(Dd set, Dd graph, Dd cube) {
    return operate(OPERATION_IMAGE, set, graph, cube);
}

/* Not bdd_support, which crashes in the second table of a process. */
Dd dd_support(Dd dd) {
    size_t mark = dd_mark();
    int *nodes_of = bdd_varprofile(dd);
    size_t count = 0;
    for (uint32_t variable = 0; variable < table.variables; variable++)
        if (nodes_of[variable])
            nodes_of[count++] = (int)variable;
    table.budget->steps += table.variables / 8;
    Arena *scratch = arena_child(table.arena);
    arena_defer(scratch, free, nodes_of);
    Dd cube = DD_TRUE;
    while (count)
        cube = dd_and(dd_variable((uint32_t)nodes_of[--count]), cube);
    arena_free(scratch);
    return dd_leave(mark, cube);
}

/* One pair serves every renaming, because a new one costs as much as there are variables. */
static void clear_renaming(void) {
    for (; table.renamed.count; table.renamed.count--)
        bdd_setpair(table.renaming, vec_last(&table.renamed), vec_last(&table.renamed));
    table.renaming->last = -1;
}

static void add_renaming(Dd cube, Copy from, Copy to) {
    for (; cube != DD_TRUE; cube = bdd_high(cube)) {
        uint32_t bit = dd_top(cube) / COPY_COUNT;
        vec_push(table.arena, &table.renamed, (int)dd_variable_of(bit, from));
        bdd_setpair(table.renaming, dd_variable_of(bit, from), dd_variable_of(bit, to));
        budget_spend(table.budget, 2);
    }
}

Dd dd_rename(Dd dd, Dd cube, Copy from, Copy to) {
    if (cube == DD_TRUE)
        return dd_keep(dd);
    clear_renaming();
    add_renaming(cube, from, to);
    return operate(OPERATION_RENAME, dd, 0, 0);
}

Dd dd_exchange(Dd dd, Dd cube) {
    clear_renaming();
    add_renaming(cube, COPY_NOW, COPY_NEXT);
    add_renaming(cube, COPY_NEXT, COPY_NOW);
    return operate(OPERATION_RENAME, dd, 0, 0);
}

Dd dd_advance(Dd dd, Dd cube) {
    if (cube == DD_TRUE || dd <= DD_TRUE)
        return dd_keep(dd);
    while (bdd_high(cube) != DD_TRUE)
        cube = bdd_high(cube);
    /* BuDDy does not look below `last`, where there is nothing to rename. */
    table.advance->last = (int)dd_variable_of(dd_top(cube) / COPY_COUNT, COPY_NEXT);
    return operate(OPERATION_ADVANCE, dd, 0, 0);
}
