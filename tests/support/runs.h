/* The tests' own evaluator of Figures 2, 9 and 11. It lists the runs whose calls nest no deeper
 * than a given depth, and knows whether those are all. It solves no loops and prunes nothing. */
#pragma once

#include "check/checker.h"

typedef enum { IS_FALSE, UNSURE, IS_TRUE } Verity;

/* No bound is at stake. Runs still stop at DEEPEST_RUN. */
enum { ANY_DEPTH = INT_MAX, DEEPEST_RUN = 28 };

/* IS_TRUE if a run within the depth proves the claim; IS_FALSE if all are within it and none does.
 */
Verity runs_decide(Values *values, Dialect dialect, const Claim *claim, int depth);

typedef struct {
  const Value *value, *store;
} Sample;

/* A random finite result of the claim's term, or none. It is a guess, to be put to runs_decide. */
Sample runs_sample(Values *values, Dialect dialect, const Claim *claim, ValueList arguments,
                   GRand *random);
