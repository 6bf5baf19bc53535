/* Laws about named programs, evaluated in the relations on the states of their variables. */
#ifndef KAD_LAW_CONCRETE_CONCRETE_H
#define KAD_LAW_CONCRETE_CONCRETE_H

#include "hoare/context.h"
#include "law/finding.h"
#include "law/refutation.h"

typedef struct Concrete Concrete;

/* In the context's arena. NULL, with an error, for an `int` or past a limit of the input. */
Concrete *concrete_new(const Context *context, const Item *law, const Atoms *atoms);

/* Appends what the atoms mean, without names, for the store's key. */
void concrete_pack(Text *out, Concrete *concrete);

void concrete_solve(Concrete *concrete, Finding *finding);

/* NULL if the evidence is damaged or running the programs contradicts it. Where they cannot be
 * run, it is believed unless it is `stored`. */
const LawRefutation *concrete_read(Concrete *concrete, const Text *evidence, bool stored);

/* Gives the warning `faults-dropped` for each program that can fault. Returns whether the store
 * did not know. */
bool concrete_warn_of_faults(Concrete *concrete);

#endif
