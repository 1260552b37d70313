/* Prints values without unfolding them: a table that is shared, long or deep gets a name, and is
 * written out once, after the ones that it holds. */
#pragma once

#include "query/query.h"

typedef struct {
  const char *name;  /* NULL if it is written in place */
  const char *stem;  /* the lambda that it is a table of */
  const Value *base; /* a named table that it holds, and extends by a few rows */
  size_t uses, width, index;
  bool wants_name, is_part;
} Naming;

typedef struct {
  Arena *arena;
  Values *values;
  const Query *query;
  bool as_types;
  Memo namings;
  ValueList all;   /* every value to be shown, parts before wholes */
  ValueList named; /* likewise */
  GHashTable *taken, *counters;
} Names;

Names names_make(Arena *arena, Values *values, const Query *query, bool as_types);

/* Counts one place where the value will be shown. */
Naming *names_add(Names *names, const Value *value);
Naming *names_of(const Names *names, const Value *value);

/* Call once, after adding. `name_every_table` suits a picture. */
void names_assign(Names *names, bool name_every_table);

/* A name like this one that nothing in the program or the answer has. */
const char *names_unused(Names *names, const char *name);

/* Its name if it has one. */
const char *names_refer(const Names *names, const Value *value);

/* Its rows, on several lines from column `indent` if they are long; 0 keeps them on one. */
const char *names_define(const Names *names, const Value *value, size_t indent);

/* The rows that a table does not have from its base. */
ValueList names_own_rows(const Names *names, const Value *table);
