/* Random terms and values of a few rough types, so that most terms have a result and look at the
 * unknowns. A shape is a letter:
 *
 *   i  an integer         f  int -> int            h  (int -> int) -> int    c  int -> int -> int
 *   k  a thunk            j  thunk -> int          r  an address             s  a store
 *   a  any of them        q  like f, but with several results for one argument
 *   o  like i, but with many results, and d with calls about `n` deep; both need `n` in scope
 *
 * A variable is a letter too, which gives its shape, and a scope is a string of them. */
#pragma once

#include "support/generate.h"

char shape_of_variable(char name);
const char *shaped_term(Generator *g, char shape, int depth, const char *scope);
const char *shaped_value(Generator *g, char shape);

/* A term, and another that often means nearly the same. */
typedef struct {
  const char *first, *second;
} Twins;

Twins shaped_twins(Generator *g, char shape, const char *term, const char *scope);
