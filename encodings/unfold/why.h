/* Why a goal with no unknowns is false, in words. */
#pragma once

#include "pool/encoding.h"

/* Words, then perhaps a value, which the report prints in its own way. */
typedef struct {
  const char *text;
  const Value *value;
} Phrase;

typedef LIST(Phrase) Explanation;

/* The explanation lives in the values' arena. */
Explanation unfold_explain_failure(Request request);
