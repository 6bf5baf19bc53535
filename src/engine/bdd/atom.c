#include "engine/bdd/atom.h"

#include "engine/bdd/values.h"

#include <stdlib.h>

/* Roughly what it costs to restrict an expression's cells to a set. */
enum { STEPS_PER_CARE_NODE = 40 };

/* Tries for a diagram of all states, in place of one for `care`. */
static void try_for_all(Space *space, Effort *effort, Dd care, Work *build, void *data) {
    if (effort_try(space, effort, space->thresholds->first_try_steps, build, data))
        return;
    effort_try(space, effort, effort->spent / 2 + STEPS_PER_CARE_NODE * dd_size(care), build, data);
}

static Dd build_test(Space *space, Dd care, Expr test) {
    size_t mark = dd_mark();
    Arena *scratch = arena_child(space->scratch);
    Dd holds = (Dd)values_word(values_new(scratch, space, care), test).bits[0];
    arena_free(scratch);
    return dd_leave(mark, holds);
}

Dd atom_test(Space *space, Expr test) {
    const ExprNode *node = expr_node(space->terms, test);
    ExprFacts *facts = facts_of_expr(space, test);
    if (!facts->built) {
        size_t mark = dd_mark();
        facts->holds = dd_pin(node->op == EXPR_NOT ? dd_not(atom_test(space, node->operands[0]))
                                                   : build_test(space, space->all, test));
        facts->built = true;
        dd_release(mark);
    }
    return facts->holds;
}

typedef struct Request {
    Space *space;
    uint32_t handle;
} Request;

static void work_on_test(void *data) {
    const Request *request = data;
    atom_test(request->space, request->handle);
}

/* Each operand of a junction is built only on the states that the earlier ones leave open. */
static Dd where_in_parts(Space *space, Dd within, Expr test) {
    const ExprNode *node = expr_node(space->terms, test);
    if (node->op == EXPR_NOT)
        return dd_xor(within, atom_where(space, within, node->operands[0]));
    if (node->op != EXPR_AND && node->op != EXPR_OR)
        return dd_and(within, build_test(space, within, test));
    DdSlot open = dd_slot(within);
    for (size_t i = 0, mark = dd_mark(); i < node->count; i++) {
        Expr operand = node->operands[i];
        Expr goes_on = node->op == EXPR_AND ? operand : expr_not(space->terms, operand);
        const ExprFacts *facts = facts_of_expr(space, goes_on);
        if (open.value != DD_FALSE)
            dd_store(&open,
                     dd_and(open.value,
                            facts->built ? facts->holds : build_test(space, open.value, goes_on)));
        dd_release(mark);
    }
    return node->op == EXPR_AND ? open.value : dd_xor(within, open.value);
}

Dd atom_where(Space *space, Dd within, Expr test) {
    if (within == DD_FALSE || test <= EXPR_TRUE)
        return test == EXPR_FALSE ? DD_FALSE : dd_keep(within);
    ExprFacts *facts = facts_of_expr(space, test);
    if (!facts->built)
        try_for_all(space, &facts->effort, within, work_on_test, &(Request){space, test});
    if (facts->built)
        return dd_and(within, facts->holds);
    size_t mark = dd_mark();
    uint64_t before = space->budget->steps;
    Dd result = where_in_parts(space, within, test);
    facts->effort.spent += space->budget->steps - before;
    return dd_leave(mark, result);
}

typedef struct Cluster {
    Dd graph;
    Dd last_read; /* the variables that an image can quantify here: no later cluster has them */
    Dd written;   /* likewise for a preimage */
} Cluster;

typedef struct Partition {
    VEC(Cluster) clusters;
    Dd written;
    Dd written_range;
} Partition;

/* An assignment, and the cells that are forgotten after it. */
typedef struct Assignment {
    const TermNode *node;
    const Cell *forgotten;
    size_t forgotten_count;
} Assignment;

static bool is_assignment(const TermNode *node) {
    return node->op == TERM_ASSIGN && !term_forgets(node);
}

bool atom_assigns(const Terms *terms, Term term) {
    const TermNode *node = term_node(terms, term);
    if (node->op != TERM_PRODUCT)
        return is_assignment(node);
    const TermNode *second = term_node(terms, node->parts[1]);
    return node->count == 2 && is_assignment(term_node(terms, node->parts[0])) &&
           second->op == TERM_ASSIGN && term_forgets(second);
}

static Assignment assignment_of(const Terms *terms, Term term) {
    const TermNode *node = term_node(terms, term);
    if (node->op == TERM_ASSIGN)
        return (Assignment){node, NULL, 0};
    const TermNode *forget = term_node(terms, node->parts[1]);
    return (Assignment){term_node(terms, node->parts[0]), forget->cells, forget->count};
}

/* One factor of an assignment's relation, and the bit near which it belongs. */
typedef struct Conjunct {
    uint32_t bit;
    uint32_t number;
    Dd graph;
} Conjunct;

typedef VEC(Conjunct) Conjuncts;

static int lower_first(const void *left, const void *right) {
    const Conjunct *a = left, *b = right;
    if (a->bit != b->bit)
        return a->bit > b->bit ? -1 : 1;
    return a->number < b->number ? -1 : 1;
}

static Conjuncts build_conjuncts(Arena *arena, Space *space, const TermNode *node, Dd care) {
    Values *values = values_new(arena, space, care);
    Conjuncts list = {0};
    for (size_t i = 0; i < node->count; i++) {
        const CellCode *code = space_code(space, node->cells[i]);
        Word word = values_word(values, node->values[i]);
        for (uint32_t j = 0; j < code->width; j++) {
            Dd same = dd_same(space_bit(code, j, COPY_NEXT), (Dd)word_bit(word, j));
            vec_push(arena, &list, (Conjunct){code->bits[j], list.count, same});
        }
        Dd fits = (Dd)word_within(values_gates(values), word, code->low, code->high);
        uint32_t top = code->width ? code->bits[code->width - 1] : 0;
        vec_push(arena, &list, (Conjunct){top, list.count, fits});
    }
    if (list.count)
        qsort(list.items, list.count, sizeof *list.items, lower_first);
    return list;
}

static void add_clusters(Arena *arena, Partition *partition, Conjuncts conjuncts,
                         size_t most_nodes) {
    Dd graph = DD_TRUE;
    for (size_t i = 0; i < conjuncts.count; i++) {
        Dd next = conjuncts.items[i].graph;
        if (next == DD_TRUE)
            continue;
        Dd joined = DD_TRUE;
        bool fits = graph == DD_TRUE || dd_size(next) <= most_nodes;
        if (fits)
            joined = dd_and(graph, next);
        if (graph != DD_TRUE && (!fits || dd_size(joined) > most_nodes)) {
            vec_push(arena, &partition->clusters, (Cluster){.graph = graph});
            joined = next;
        }
        graph = joined;
    }
    vec_push(arena, &partition->clusters, (Cluster){.graph = graph});
}

/* Takes the variables of `support` out of `*cube`, and returns them. */
static Dd take_variables(Dd *cube, Dd support) {
    Dd rest = dd_exists(*cube, support);
    Dd taken = dd_exists(*cube, rest);
    *cube = rest;
    return taken;
}

/* Quantifies each variable as early as it can be. */
static void schedule(Partition *partition, Dd lost) {
    Dd next = dd_rename(partition->written, partition->written, COPY_NOW, COPY_NEXT);
    Cluster *clusters = partition->clusters.items;
    for (size_t i = partition->clusters.count - 1; i > 0; i--) {
        Dd support = dd_support(clusters[i].graph);
        clusters[i].last_read = take_variables(&lost, support);
        clusters[i].written = take_variables(&next, support);
    }
    clusters[0].last_read = lost;
    clusters[0].written = next;
}

/* The diagrams stay on the stack. */
static Partition build_partition(Arena *arena, Space *space, Term term, Dd care) {
    Assignment assignment = assignment_of(space->terms, term);
    const TermNode *node = assignment.node;
    Partition partition = {
        .written = space_cube(space, node->cells, node->count),
        .written_range = space_range(space, node->cells, node->count),
    };
    add_clusters(arena, &partition, build_conjuncts(arena, space, node, care),
                 space->thresholds->cluster_nodes);
    Dd forgotten = space_cube(space, assignment.forgotten, assignment.forgotten_count);
    schedule(&partition, dd_and(partition.written, forgotten));
    return partition;
}

static const Partition *partition_for_all(Space *space, Term term) {
    TermFacts *facts = facts_of_term(space, term);
    if (facts->partition)
        return facts->partition;
    size_t mark = dd_mark();
    Arena *scratch = arena_child(space->scratch);
    Partition partition = build_partition(scratch, space, term, space->all);
    size_t count = partition.clusters.count;
    Cluster *clusters = arena_copy(space->arena, partition.clusters.items, count, sizeof *clusters);
    partition.clusters.items = clusters;
    facts->partition = arena_copy(space->arena, &partition, 1, sizeof partition);
    for (size_t i = 0; i < count; i++) {
        dd_pin(clusters[i].graph);
        dd_pin(clusters[i].last_read);
        dd_pin(clusters[i].written);
    }
    dd_pin(partition.written);
    dd_pin(partition.written_range);
    arena_free(scratch);
    dd_release(mark);
    return facts->partition;
}

static void work_on_partition(void *data) {
    const Request *request = data;
    partition_for_all(request->space, request->handle);
}

/* A partition that is right at least in `care`. It may live in a new `*scratch`. */
static Partition partition_for(Space *space, Term term, Dd care, Arena **scratch) {
    TermFacts *facts = facts_of_term(space, term);
    if (!facts->partition && care != space->all)
        try_for_all(space, &facts->partition_effort, care, work_on_partition,
                    &(Request){space, term});
    if (facts->partition || care == space->all)
        return *partition_for_all(space, term);
    uint64_t before = space->budget->steps;
    *scratch = arena_child(space->scratch);
    Partition partition = build_partition(*scratch, space, term, care);
    facts->partition_effort.spent += space->budget->steps - before;
    return partition;
}

static Dd conjoin_clusters(const Partition *partition, Dd set, bool forward) {
    DdSlot product = dd_slot(set);
    for (size_t i = 0, mark = dd_mark(); i < partition->clusters.count; i++) {
        const Cluster *cluster = &partition->clusters.items[i];
        Dd cube = forward ? cluster->last_read : cluster->written;
        dd_store(&product, dd_and_exists(product.value, cluster->graph, cube));
        dd_release(mark);
    }
    return product.value;
}

Dd atom_image(Space *space, Dd from, Term term) {
    size_t mark = dd_mark();
    Arena *scratch = NULL;
    Partition partition = partition_for(space, term, from, &scratch);
    Dd image = dd_advance(conjoin_clusters(&partition, from, true), partition.written);
    arena_free(scratch);
    /* A cell that is both written and forgotten has its new value still. */
    Assignment assignment = assignment_of(space->terms, term);
    return dd_leave(mark,
                    space_forget(space, image, assignment.forgotten, assignment.forgotten_count));
}

Dd atom_preimage(Space *space, Dd within, Term term, Dd to) {
    size_t mark = dd_mark();
    Arena *scratch = NULL;
    Assignment assignment = assignment_of(space->terms, term);
    to = space_forget(space, to, assignment.forgotten, assignment.forgotten_count);
    Partition partition = partition_for(space, term, within, &scratch);
    Dd next = dd_rename(to, partition.written, COPY_NOW, COPY_NEXT);
    Dd before = conjoin_clusters(&partition, next, false);
    arena_free(scratch);
    return dd_leave(mark, dd_and(before, within == space->all ? partition.written_range : within));
}

Dd atom_graph(Space *space, Term assignment) {
    const Partition *partition = partition_for_all(space, assignment);
    size_t mark = dd_mark();
    Dd graph = partition->written_range;
    for (size_t i = 0; i < partition->clusters.count; i++)
        graph = dd_and(graph, partition->clusters.items[i].graph);
    return dd_leave(mark, graph);
}
