/* Turns a checked witness into the one that is shown, which has passed the checker too.
 *
 *   natural.c      runs the stages in a small budget, and searches again if they fall short
 *   shrink.c       drops rows, puts integers in place of other values, and makes integers smaller
 *   flaws.c        with references, counts flaws, such as a cell that holds two values
 *   template.c     with references, seeks a witness of a form that has fewer flaws
 *   addresses.c    numbers the addresses from @0
 *   occurrences.c  lists and replaces the parts of values, for shrink.c and addresses.c */
#pragma once

#include "solve/flaws.h"
#include "solve/occurrences.h"
#include "solve/search.h"

/* The witnesses that have been shown so far, when --count asks for several. */
typedef struct {
  Tuples tuples;
  Memo members;
} Shown;

bool shown_has(const Problem *problem, Shown *shown, const Value *const *values);
void shown_add(const Problem *problem, Shown *shown, const Value *const *values);

/* Returns a plainer witness that has not been shown before, or failing that the given one. */
Evidence natural_witness(const Search *search, Shown *shown, Evidence evidence);

/* ---- shrink.c ---- */

/* The values of both lists, as a set that memo_get can test. */
Memo set_of_values(Arena *arena, ValueList a, ValueList b);

typedef struct {
  const Problem *problem;
  Shown *shown;
  Replay replay;
  size_t most_rows; /* the most distinct rows that the values may have */
  bool is_thorough; /* try single rows and occurrences, and not only all of a kind at once */
  Uses uses;        /* with references; no change may then add to the flaws */
  const Value **values;
} Shrinking;

/* A Task on a Shrinking. It may be stopped at any time: the goal always holds of its `values`. */
void shrink_values(void *shrinking);

/* ---- addresses.c ---- */

/* A copy of the witness with its addresses renumbered, still to be checked; NULL if none changes.
 * Numbering starts later than @0 if it would otherwise repeat a witness that has been shown. */
Witness *addresses_renumber(const Problem *problem, Shown *shown, Arena *scratch,
                            const Witness *witness);
