/* Random terms, values and queries, as text. Each lasts until generator_reset. */
#pragma once

#include "support/harness.h"

typedef struct {
  GRand *random;
  Dialect dialect;
  GPtrArray *texts;
} Generator;

Generator generator_make(Dialect dialect);
void generator_reset(Generator *g);
void generator_free(Generator *g);

int pick(Generator *g, int count);
const char *keep(Generator *g, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* `scope` has one letter for each variable. */
const char *random_term(Generator *g, int depth, const char *scope);
const char *random_value(Generator *g, int depth);
const char *random_table(Generator *g, int depth);
const char *random_intersection_type(Generator *g, int depth);

/* With unknown tables, negation and tables that are not functions. */
const char *random_query(Generator *g);

/* A closed, annotated term of type int, in System F or with references. */
const char *random_typed_program(Generator *g, int depth);

/* Most random terms are stuck; half of these are made so as not to be. */
const char *random_live_term(Generator *g, const char *scope);
