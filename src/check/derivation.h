/* Evidence for a judgement. A node names a rule and a result; the term, environment and store are
 * not recorded, because the checker takes them from the query and works them out itself. */
#pragma once

#include "value/value.h"

typedef enum {
  /* Figure 2 */
  RULE_INTEGER,
  RULE_ARITHMETIC, /* the two operands */
  RULE_VARIABLE,
  RULE_LAMBDA, /* the body, once for each row of the result, in the rows' order */
  RULE_APPLY,  /* the function and the argument; `row` is the one looked up */
  RULE_THEN,   /* the test and the branch */
  RULE_ELSE,
  /* Figures 9 and 11 */
  RULE_WRONG, /* the operands, up to the one that shows the error */
  /* Figure 9 */
  RULE_FIX_START,
  RULE_FIX_STEP, /* the previous iterate and the body */
  RULE_THUNK,
  RULE_THUNK_NONE,
  RULE_FORCE,
  /* Figure 11 */
  RULE_PAIR,
  RULE_FIRST,
  RULE_SECOND,
  RULE_REF,
  RULE_READ,
  RULE_WRITE,
  RULE_COUNT
} Rule;

typedef struct Derivation Derivation;
struct Derivation {
  Rule rule;
  const Value *value, *row;
  size_t count;
  const Derivation *const *premises;
};

const char *rule_name(Rule rule);

/* A node with up to two premises; a NULL one is left out. */
Derivation *derivation_make(Arena *arena, Rule rule, const Value *value, const Derivation *first,
                            const Derivation *second);
