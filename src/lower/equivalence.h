/* Lowers `|- a ~= b` and `|- a ~< b` to comparisons of meanings. If any of the statements made here
 * is true, so is the equivalence; docs/internals/laws.md has the arguments. A counterexample to one
 * shows nothing by itself. */
#pragma once

#include "lower/law.h"

typedef enum {
  /* The meanings of the terms as they are, on consistent unknowns. */
  READING_PLAIN,
  /* Without further values that no program has. The unknowns start with those of the plain reading,
   * up to its separator. */
  READING_STRICT,
} Reading;

/* Complains unless the law's premises are about integers, and its terms are programs. */
void equivalence_require_form(Scope scope, const Law *law);

Statement equivalence_statement(Scope *scope, const Law *law, Reading reading);

/* Whether the terms have the claim's type, or `int` if it names none. */
bool equivalence_is_typed(Scope *scope, const Law *law);

/* Corresponding parts of a law's lowered terms. */
typedef struct {
  const Term *sides[2];
  Texts variables; /* that are bound around them */
  Texts tables;    /* that stand for further unknown terms, which have no parameters */
} Parts;

/* The claim that the parts are equivalent in any program, whatever the law's types. */
Statement equivalence_of_parts(Scope *scope, const Law *law, Parts parts);
