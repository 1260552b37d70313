/* A query's system of Horn clauses, and what each of its predicates says. */
#pragma once

#include "horn/machine.h"

typedef enum {
  ROLE_CALLS,   /* the function is called with these integers */
  ROLE_AWAITED, /* likewise, by a run that must be shown to end */
  ROLE_RESULT,  /* the call has this result */
  ROLE_MEMBER,  /* the closure set holds this closure */
  ROLE_PAIRED,  /* a conjecture is assumed of these two calls */
  ROLE_BOTH,    /* two other predicates hold at once */
} RoleKind;

typedef struct {
  RoleKind kind;
  const Function *function;
  const Relation *relation;
  const ClosureSet *set;
  Atom both[2]; /* for ROLE_BOTH: the two atoms, over the predicate's own parameters */
} Role;

typedef LIST(const Query *) Queries;

/* An earlier claim in the system. Proving its goals yields invariants that the query can use. */
typedef struct {
  const Query *claim;
  Clauses goals;
} LemmaGoals;

typedef struct {
  Arena *arena;
  Exprs *exprs;
  Machine *machine;
  const Query *query;
  Clauses rules;
  Clauses goals;
  LIST(LemmaGoals) lemmas;
  Memo roles; /* the Role of each Predicate */
} System;

/* Stops with STOP_DECLINED if the query touches a store, or its clauses are too many. */
System *system_build(Arena *arena, Forms *forms, const Query *query, Queries lemmas,
                     Strategy strategy);

const Role *system_role(const System *system, const Predicate *predicate);

/* Splits the integers of a ROLE_RESULT atom into those of the call and those of the result. */
VectorParts system_parts(const System *system, Atom atom);

const Predicate *system_add_predicate(System *system, ExprList parameters, Role role);

/* ---- alignment.c ---- */

/* An alignment that puts in step all the loops that the system's conjectures pair; or none. */
Alignment alignment_guess(const System *lockstep, Arena *scratch);

/* ---- pairing.c ---- */

/* Gives each two calls in a goal one predicate, so that an invariant can relate the two. False if
 * no goal makes two calls. */
bool system_pair_calls(System *system);

/* The same, but pairs only the calls that a goal makes twice. */
bool system_pair_repeats(System *system);

/* ---- recurrence.c ---- */

/* Unfolds each call in a goal whose inner calls come nearer to another call in that goal. */
void system_unfold_goals(System *system);

/* Whether both atoms are results of one function on syntactically equal arguments. */
bool system_is_same_call(const System *system, Atom a, Atom b);
