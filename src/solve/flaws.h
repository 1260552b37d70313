/* With references, the ways in which a witness is unlike anything that a program would meet. The
 * semantics allows them all, so they bear only on which witness is shown. */
#pragma once

#include "query/query.h"
#include "views/shape.h"

/* How the goal's judgements use an unknown, in the order in which a run meets such values. */
typedef enum { USE_DATA, USE_FUNCTION, USE_FIRST_STORE, USE_RESULT, USE_FINAL_STORE } UseKind;

typedef struct {
  size_t unknown;
  UseKind kind;
  const Shape *shape;
} Use;

typedef LIST(Use) Uses;

static inline bool use_is_store(Use use) {
  return use.kind == USE_FIRST_STORE || use.kind == USE_FINAL_STORE;
}

/* One use for each unknown, in the order of their kinds. */
Uses uses_of(Arena *arena, const Query *query);

/* From the gravest to the least. */
typedef struct {
  size_t crowded;     /* values beyond the first in a cell, and a store's rows with no address */
  size_t misshapen;   /* values of a kind that the term cannot use there, and `wrong` */
  size_t unallocated; /* addresses that the caller holds and a store lacks */
} Flaws;

Flaws flaws_of(Arena *arena, Dialect dialect, Uses uses, const Value *const *values);
bool flaws_exceed(Flaws a, Flaws b);

/* The addresses at which a table in the values holds several values, once for each extra value. */
ValueList crowded_cells(Arena *arena, const Value *const *values, size_t count);
