/* A checked derivation as lines for a reader, by the rules of Figure 2 or of Figure 6. */
#pragma once

#include "check/checker.h"

/* A premise that is no judgement: `left` is a row of the table `right`, or is below `right`. */
typedef struct {
  enum { CONDITION_ROW_IN, CONDITION_BELOW } kind;
  const Value *left, *right;
} Condition;

typedef struct Line Line;
struct Line {
  const char *rule;
  const Step *step; /* gives the term, the environment and the stores */
  const Judgement *judgement;
  const Value *value;
  LIST(Line *) premises;
  LIST(Condition) conditions;
  size_t index, uses;
};

typedef struct {
  LIST(Line *) roots; /* one for each judgement that the witness relies on */
  LIST(Line *) lines; /* premises before conclusions */
} Outline;

Outline outline_make(Values *values, const Query *query, const Witness *witness, bool as_typing);
