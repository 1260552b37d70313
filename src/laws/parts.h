/* What the files of this folder share. Nothing else includes this. */
#pragma once

#include "laws/laws.h"
#include "solve/ask.h"

/* ---- asking.c ---- */

/* A scope for the asker's own statement, with no unknowns yet. */
Scope scope_afresh(const Question *asker);

Conclusion ask_statement(const Question *asker, Statement statement, Allotment allotment);

/* This much work, within this part of the time that is left. */
Loan loan_within(const Question *asker, double work, double rest);

/* ---- closing.c ---- */

/* Closed terms for a contextual law's unknowns, and a context, from a counterexample to one of its
 * readings. The context's text is NULL if none was found. */
Equivalence law_find_program(const Question *asker, const Law *law, Reading reading,
                             const Conclusion *counterexample);

/* ---- repeats.c ---- */

/* Adds a table for each call that it replaces. */
Parts parts_without_repeats(Arena *arena, Parts parts);

/* ---- congruence.c ---- */

/* CONCLUDED_NONE or CONCLUDED_UNKNOWN. This never stops the budget. */
Conclusion prove_by_parts(const Question *asker, const Law *law);
