/* What the names in one statement stand for. */
#pragma once

#include "query/instances.h"

/* Values for the unknowns that a family's arguments depend on; see query_resolve. */
typedef struct {
  const Value *const *values; /* by unknown; NULL for the others */
  size_t steps, depth;        /* the instances' allowance; 0 for the usual limits */
} ArgumentPins;

typedef struct {
  Arena *arena;
  Complaint *complaint;
  const Definitions *definitions;
  size_t visible;
  Dialect dialect;
  Instances *instances;
  Definition *defining;   /* the family or `pred` whose body this is */
  int certificate_format; /* of the certificate being verified; 0 when solving */
  bool splits_every_if;   /* however many cases that makes; see lower.h */
  bool has_choice;
  bool lacks_range; /* the complaint is that a family needs an unknown which has no range */
  ArgumentPins pins;
  Span statement;
  Binders unknowns;
  GHashTable *unknown_by_name;
  DefinitionList used;
  Memo seen;         /* the set of those in `used` */
  size_t effort;     /* spent on expansion, against LIMIT_TERM_NODES */
  size_t judgements; /* met so far */
  size_t recursions; /* calls met so far that reach a recursive family */
  bool tests_recursion;
  bool compares; /* a comparison of meanings has been met */
} Scope;

/* Declares the unknowns, or complains of one that is repeated. */
void scope_declare(Scope *scope, Binders unknowns);
const Binder *scope_unknown(const Scope *scope, const char *name);
const Definition *scope_definition(const Scope *scope, const char *name); /* the one in force */

/* Every use of a definition passes here. Complains if the definition is broken, or if a failed
 * `include` may have replaced it. */
void scope_note_use(Scope *scope, const Definition *definition);

/* Complains if an `include` has failed since the index-th definition, and so may define the name.
 */
void scope_refuse_unread(const Scope *scope, const char *name, size_t index);

/* The value of a lowered datum with no unknowns. Complains if it has none. */
const Value *scope_evaluate(const Scope *scope, const Datum *datum, Span span);

/* Counts work towards the limit on expansion. */
void scope_spend(Scope *scope, size_t effort);
