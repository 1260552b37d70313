/* A formula as a self-contained SMT-LIB 2.6 script. */
#pragma once

#include "smt/expr.h"

typedef struct {
  const char *comment; /* one line */
  const Expr *formula;
} Assertion;

typedef LIST(Assertion) Assertions;

/* Appends everything after the script's opening comments. With quantifiers, a script that is not
 * known to be unsatisfiable has the status "unknown". */
void smtlib_write(GString *out, Arena *arena, Assertions assertions, bool satisfiable);
