/* Contexts: closed terms C such that C a gives an integer that C b does not. They make a failed
 * comparison something that the user can run.
 *
 *   from_separator.c  proposes the programs that behave as the separator's tables do
 *   counting.c        proposes functions that call back as often as the separator's dolls do
 *   at_random.c       proposes arbitrary programs of the right type, for when those fail
 *   guess_type.c      guesses that type, if the comparison names none
 *   context.c         runs each proposal on both terms, and has the checker confirm a difference
 */
#pragma once

#include "solve/solve.h"

typedef struct {
  bool was_sought;
  bool is_inconsistent;   /* some table in the separator is not consistent with itself */
  bool is_inductive;      /* an induction, not the checker, showed that one side lacks the result */
  const char *text;       /* the context, or NULL if none was found */
  const char *results[2]; /* the integer that the context gives on each side, or NULL */
  const char *programs[2]; /* the context around each side, as terms for `run` */
  const char *runs;        /* those two statements */
} ContextNote;

/* Looks for a context if the conclusion's witness separates two closed terms of `lang lambda`. For
 * `~=` and `~<`, the context has the claim's type, and one side has no result in it at all. The
 * search takes a bounded share of the budget, and never stops it. */
ContextNote context_find(const Question *asker, const Conclusion *separation);

/* Whether some table in the value, at any level, is not consistent with itself. */
bool holds_inconsistent_table(Arena *arena, const Value *value);

enum { PROGRAM_STYLES = 4 };

/* from_separator.c: a closed value that behaves as all these do, if a guess in this style works. */
const Term *program_like(Values *values, Arena *arena, ValueList models, size_t style);
