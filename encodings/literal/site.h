/* The literal encoding: Figures 2, 9 and 11, rule by rule. Every intermediate value is an unknown
 * of the pool, so Z3 alone chooses each table of the derivation. */
#pragma once

#include "encoding.h"

typedef struct Site Site;

/* One rule that could justify a site. */
typedef struct {
  Rule rule;
  const Expr *holds;
  const Site *first, *second;
  const Sym *row;
} Option;

/* One of the `width` rows that a lambda's table may have. */
typedef struct {
  const Expr *used;
  const Sym *row;
  const Site *body;
} Slot;

/* A place in the derivation: "this term gives this value", and the ways in which it could. */
struct Site {
  const Term *term;
  const Sym *const *frame;
  const Sym *value, *before, *after; /* the stores are NULL without references */
  const Expr *holds;
  LIST(Option) options;
  LIST(Slot) slots;
};

typedef struct {
  Encoding encoding;
  Pool *pool;
  Exprs *exprs;
  size_t width;
  const Site **roots; /* by judgement */
} Literal;

/* rules.c */
const Site *literal_derive(Literal *literal, const Term *term, const Sym *const *frame,
                           const Sym *value, const Sym *before);
const Expr *literal_store_ends(Literal *literal, const Sym *given, const Sym *final);
