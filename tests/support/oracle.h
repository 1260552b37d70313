/* What is true of known values, by an evaluator that shares only the parser and the values with the
 * solver. It may fail to tell, but what it does tell is so. Its limits count steps, not seconds. */
#pragma once

#include "support/runs.h"

/* The truth of the query's goal, with these values for its unknowns. */
Verity oracle_truth(Values *values, const Query *query, const Value *const *unknowns);

/* The least `depth` that is known to cover a goal which holds. It is ANY_DEPTH if, say, the goal
 * negates a loop. */
int oracle_depth(Values *values, const Query *query, const Value *const *unknowns);

/* A random result of the judgement's term, and the store after it. `value` is NULL if none was
 * found. Functions are tried on the `arguments`. */
Sample oracle_sample(Values *values, const Query *query, const Value *const *unknowns,
                     ValueList arguments, GRand *random);
