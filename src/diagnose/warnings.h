/* Finds text that is legal but hardly what was meant. One warning for a statement is enough. */
#pragma once

#include "query/definitions.h"
#include "syntax/complaint.h"

typedef struct {
  Span span;
  const char *message; /* NULL if there is nothing to warn of */
} Warning;

/* pitfalls.c: the first term in the statement that seems not to say what was meant. */
Warning find_pitfall(const Definitions *definitions, Arena *scratch, const Statement *statement);

/* run_on.c: where a `def`'s term seems to run on past its end. Complains if it surely does, and
 * with `is_strict` also if it seems to swallow a definition that an older one would stand in for.
 */
Warning find_run_on(const Definitions *definitions, Complaint *complaint, Arena *scratch,
                    const Term *term, bool is_strict);
