/* The `def`s and `val`s of a program, in order. A statement sees those that came before it. */
#pragma once

#include "syntax/tree.h"
#include "value/value.h"

typedef struct Definition Definition;
typedef LIST(const Definition *) DefinitionList;

struct Definition {
  const char *name;
  size_t index;
  Span span;
  const Term *term;    /* of a `def`, unexpanded */
  const Value *value;  /* of a `val` */
  DefinitionList uses; /* the `val`s that a `val` is built from */
};

typedef struct {
  Arena *arena;
  DefinitionList all;
  GHashTable *by_name;
} Definitions;

Definitions definitions_make(Arena *arena);
void definitions_add(Definitions *definitions, Definition definition);
void definitions_truncate(Definitions *definitions, size_t count);

/* The latest of that name among the first `visible`, or NULL. */
const Definition *definitions_find(const Definitions *definitions, const char *name, size_t visible,
                                   bool terms_only);

/* Those given and all that they are built from, once each and in program order. */
DefinitionList definitions_needed(Arena *arena, DefinitionList used);
