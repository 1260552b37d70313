/* Runs a goal on known values, for a method that finds values but no derivations. Each may run
 * deeper than the request's `depth`. */
#pragma once

#include "pool/encoding.h"
#include "unfold/producers.h"

/* Whether the goal was seen to hold. */
bool unfold_holds(Request request, const Value *const *values);

/* Completes a witness whose values are given, for the checker; false if the goal did not hold. */
bool unfold_derive(Request request, Witness *witness);

/* Likewise, but the producers' unknowns have no values yet, and are read off their terms. */
bool unfold_produce(Request request, Producers producers, Witness *witness);
