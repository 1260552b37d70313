/* Shows that the calls which the goal counts on come to an end: on each cycle of functions, some
 * integer, or pair of them, falls at every call and is never negative. */
#pragma once

#include "horn/prover.h"

typedef struct {
  const Function *function;
  const Predicate *awaited; /* the calls of it that the measure is for */
  ExprList measure;         /* over the parameters of its calls; compared from left to right */
} Rank;

typedef LIST(Rank) Ranks;

typedef struct Ranking Ranking;

/* Adds rules to the system, so make one at most. */
Ranking *ranking_new(System *system);

/* Adds the goals that it proves to those that the prover needs. */
ProofStatus ranking_prove(Ranking *ranking, Prover *prover);
Ranks ranking_ranks(const Ranking *ranking);
