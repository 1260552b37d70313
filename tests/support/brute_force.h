/* Figure 3, read off the page: each "there exists" tries every value of a finite universe. It
 * shares no code with the encodings. What it finds is true; what it misses needed a larger
 * universe. */
#pragma once

#include "support/harness.h"

typedef struct {
  Values *values;
  const Query *query;
  ValueList universe;
  Memo in_universe, decided;
  Tuples environments;
  size_t fuel;
} BruteForce;

/* The universe has the small values, and all that the query mentions. */
BruteForce brute_force_make(Values *values, const Query *query);
void brute_force_widen(BruteForce *brute, const Value *value);

/* Whether it finds the judgement true. Stops the budget when out of fuel. */
bool brute_force_finds(BruteForce *brute, const Judgement *judgement, const Value *const *unknowns);

/* Whether some values of the universe, with at most that many rows, make the goal true. */
bool brute_force_has_witness(BruteForce *brute, size_t rows);
