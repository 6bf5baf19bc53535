/* A symbolic state: a value for each cell, with the means to try branches and to join them.
 *
 * A cell gets its start value when it is first read. Every operation costs what it changes, not the
 * number of cells, so long programs take linear time. */
#ifndef KAD_ENGINE_SAT_STATE_H
#define KAD_ENGINE_SAT_STATE_H

#include "engine/sat/domain.h"

#define VALUE_NONE UINT32_MAX

typedef struct CellState {
    Cell cell;
    Value start; /* VALUE_NONE until it is needed */
    Value now;   /* VALUE_NONE for the start value */
    /* Scratch for one operation, valid while `stamp` is the state's. */
    uint32_t stamp, arms;
    Value joined, changed_when;
} CellState;

typedef struct Change {
    uint32_t slot; /* a place in `cells` */
    Value value;
    Value when;
} Change;

typedef VEC(Change) ChangeList;

typedef Value StartMaker(void *data, Cell cell);

/* Start one by setting the first three members, and perhaps the next two. */
typedef struct SymbolicState {
    Arena *arena;
    const Terms *terms;
    Domain *domain;
    StartMaker *make_start; /* NULL for an unknown of the domain */
    void *data;
    VEC(CellState) cells;
    Map slots;
    ChangeList trail; /* the values that were overwritten */
    Map memo;         /* from an expression to its value, beneath the version that it is for */
    uint32_t version, stamp;
    VEC(Value) operands;
} SymbolicState;

Value state_read(SymbolicState *state, Cell cell);
void state_write(SymbolicState *state, Cell cell, Value value);

/* Whether a cell has been neither read nor written. Then its start value may be given. */
bool state_is_untouched(const SymbolicState *state, Cell cell);
void state_start_with(SymbolicState *state, Cell cell, Value value);

/* The value of an expression of `terms`. */
Value state_evaluate(SymbolicState *state, Expr expr);

/* A mark is a length of the trail. This lists the cells written since then, as one arm of a join.
 */
void state_list_changes(SymbolicState *state, size_t mark, Value when, ChangeList *changes);
void state_undo(SymbolicState *state, size_t mark);

/* Gives the cells that were written since the mark their start values again. It can be undone. */
void state_restart(SymbolicState *state, size_t mark);

/* Makes the changes of `arms` arms, each where its condition holds. Exactly one of them must. */
void state_join(SymbolicState *state, const Change *changes, size_t count, size_t arms);

#endif
