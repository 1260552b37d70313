/* Queries with planted witnesses. The values come first, and then a formula that the oracle finds
 * true of them, so any verdict that denies them is wrong. Some queries are near misses instead: one
 * conjunct is turned round, and there may be no witness at all. */
#pragma once

#include "support/oracle.h"
#include "support/shapes.h"

enum { MOST_UNKNOWNS = 8 };

/* Values for the unknowns, then for a comparison's separator, with the bounds that cover them. */
typedef struct {
  const Value *values[MOST_UNKNOWNS];
  long rows, depth;
} KnownWitness;

typedef struct {
  Generator g;
  Lab *lab;
  const char *text; /* the whole file */
  bool refutes;     /* a witness makes the verdict `no` */
  size_t count;     /* for --count */
  bool pool_only;
  const Query *goal;   /* what a witness must satisfy, as an `exists` */
  bool shows_unknowns; /* the answer's witness has the same unknowns as that goal */
  LIST(KnownWitness) witnesses;
} Plant;

/* The same arguments always give the same query. Those of `first_edition` have no ranges, `iff`,
 * sets or `at`, so that every release can read them. */
Plant plant_make(guint32 seed, guint32 index, bool first_edition);
void plant_free(Plant *plant);

const char *plant_value_text(Plant *plant, const Value *value);
