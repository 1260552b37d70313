/* Formulas over integers, written in the query language with names that a person would choose. */
#pragma once

#include "smt/clause.h"
#include "value/value.h"

/* The names of one sentence. Make it with `exprs` and `arena`. */
typedef struct {
  Exprs *exprs;
  Arena *arena;
  Memo names;   /* by unknown */
  Memo owners;  /* an unknown that is a value's kind -> the value's name */
  Memo results; /* the unknowns that a formula is chiefly about */
  LIST(const char *) taken;
} Notation;

/* The hint, with as many primes as make it new. */
const char *notation_fresh(Notation *n, const char *hint);

/* Names an unknown after the hint, unless it has a name. Any other integer is written out. */
const char *notation_name(Notation *n, const Expr *integer, const char *hint);

const char *notation_kind(ValueKind kind); /* "a table", say */
const char *notation_integer(Notation *n, const Expr *integer);
const char *notation_conjunction(Notation *n, ExprList conjuncts);
