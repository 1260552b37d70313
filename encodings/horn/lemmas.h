/* Lemmas: the earlier `forall` statements of the program that share a recursion with the query.
 * Their verdicts are never consulted, so the answer is the same whoever ran them, or if nobody did.
 */
#pragma once

#include "horn/system.h"
#include "method.h"

/* The search for them, which can be stopped and taken up again. A zeroed one has not begun. */
typedef struct {
  size_t looked_at; /* statements, going backwards */
  Queries found;    /* in the program's order */
} Lemmas;

/* Those found last as long as the system's Forms. */
void lemmas_find(Lemmas *lemmas, const Problem *problem, const System *system, Arena *scratch);
