/* A trail is what one symbolic run has assumed and done so far, newest step first. Trails share
 * their beginnings, and NULL is the trail that no run can take. */
#pragma once

#include "horn/form.h"

typedef enum {
  TRAIL_START,
  TRAIL_CONDITION,
  TRAIL_ATOM,
  TRAIL_CALL,  /* `call`, a pair of a function and its argument, is known to give `result` */
  TRAIL_REUSE, /* a later call took the result of the step `reused` */
} TrailKind;

typedef struct Trail Trail;
struct Trail {
  TrailKind kind;
  const Trail *before;
  const Expr *condition;
  Atom atom;
  const Form *call, *result;
  const Trail *reused;
};

typedef LIST(const Trail *) Trails;

const Trail *trail_start(Arena *arena);

/* Each gives NULL for NULL, and `trail_assume` also for a plain contradiction. */
const Trail *trail_extend(Arena *arena, const Trail *trail, Trail step);
const Trail *trail_assume(Exprs *x, Arena *arena, const Trail *trail, const Expr *condition);

/* What the trail has assumed since `entry`, or NULL if it has done more than assume. */
const Expr *trail_conditions_since(Exprs *x, const Trail *trail, const Trail *entry);

/* The clause whose body is the trail. */
Clause trail_clause(Exprs *x, Arena *arena, const Trail *trail, Atom head);
