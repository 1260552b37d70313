/* A formula as a self-contained SMT-LIB 2.6 script. */
#pragma once

#include "smt/expr.h"

typedef struct {
  const char *comment; /* one line */
  const Expr *formula;
} Assertion;

typedef LIST(Assertion) Assertions;

/* Appends everything after the script's opening comments. */
void smtlib_write(GString *out, Arena *arena, Assertions assertions, bool satisfiable);
