/* The `def`s, `val`s and `pred`s of a program, in order. A statement sees the earlier ones. */
#pragma once

#include "syntax/tree.h"
#include "value/value.h"

typedef enum {
  DEFINITION_TERM,
  DEFINITION_VALUE,
  DEFINITION_FAMILY,
  DEFINITION_FORMULA
} DefinitionKind;

typedef LIST(const Definition *) DefinitionList;

struct Definition {
  const char *name;
  size_t index;
  Span span; /* the functions of one `rec` share it */
  DefinitionKind kind;
  Edition edition;     /* needed by the definition and all that it uses */
  const Term *term;    /* of a `def`, unexpanded */
  const Value *value;  /* of a `val` */
  DefinitionList uses; /* the definitions that it names; empty for a `def` */
  bool is_broken;      /* its statement has an error, so it only hides older ones of its name */

  /* Of a family or a `pred`. Their parameters are the unknowns of their bound bodies. */
  size_t arity;
  const Datum *body;
  const Formula *formula;
  bool is_recursive, has_judgement;
  bool compares;          /* the body compares meanings, perhaps through a `pred` */
  bool reaches_recursion; /* the body calls a recursive family, perhaps indirectly */
  bool tests_recursion;   /* ...and does so in the condition of an `if` */
};

typedef struct {
  Arena *arena;
  DefinitionList all, families;
  DefinitionList unread; /* one for each `include` that failed, which may have defined any name */
  GHashTable *by_name;
  Memo by_value; /* a DefinitionList of every `val` that has had the value, in force or not */
} Definitions;

Definitions definitions_make(Arena *arena);

/* The definition must live in the same arena. */
void definitions_add(Definitions *definitions, Definition *definition);

/* Stands in for a definition with an error, or with `name` NULL for an `include` with one. It poses
 * as a term, a value and a family, so that a use of any kind gets as far as scope_note_use. */
void definitions_add_broken(Definitions *definitions, const char *name, Span span,
                            const Value *any);
void definitions_truncate(Definitions *definitions, size_t count);

/* The latest failed `include` among the first `visible`, or NULL. */
const Definition *definitions_unread(const Definitions *definitions, size_t visible);

/* The latest of that name among the first `visible`, or NULL. With `terms_only`, a failed `include`
 * counts as a `def` of every name. */
const Definition *definitions_find(const Definitions *definitions, const char *name, size_t visible,
                                   bool terms_only);

/* The definitions `used` and all that they need, in program order, one for each statement. */
DefinitionList definitions_needed(Arena *arena, DefinitionList used);
