/* Answers the statements of lower/law.h, by asking the ordinary ones that they become.
 *
 *   closing.c      looks for closed terms that can take the place of a counterexample's tables
 *   equivalence.c  decides `~=` and `~<`
 *   congruence.c   proves an equivalence from those of the parts in which two terms differ
 *   repeats.c      makes unknown terms of the calls that those parts repeat
 *   asking.c       what these share */
#pragma once

#include "context/context.h"
#include "lower/equivalence.h"

/* For a law that is not contextual, and has a goal. */
Decider law_solve;

/* A counterexample to the same law with as many closed terms as were found, which its query's
 * statement lists. It may be the one given. This never stops the budget. */
Conclusion law_close(const Question *asker, const Conclusion *counterexample);

typedef struct {
  /* CONCLUDED_WITNESS has the context in place of a witness, and its query's law has a closed term
   * for each unknown. CONCLUDED_UNKNOWN may have a witness, which separates the meanings. */
  Conclusion conclusion;
  ContextNote context;
  bool is_ill_typed; /* the claim has a type, or an unknown has, and the terms do not keep to it */
} Equivalence;

/* The question's query is a contextual law. */
Equivalence equivalence_decide(const Question *question);

typedef enum { EQUIVALENCE_NOT_ASKED, EQUIVALENCE_UNKNOWN, EQUIVALENCE_PROVED } EquivalenceNote;

/* For a comparison of two meanings that has failed: whether it holds with `~=` or `~<` in its
 * place. This takes a little work, and never stops the budget. */
EquivalenceNote equivalence_all_the_same(const Question *asker);
