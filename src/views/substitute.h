/* Substitution on terms with names. */
#pragma once

#include "syntax/tree.h"

/* term[value/name], renaming any parameter that would capture a free variable of the value. */
const Term *term_substitute(Arena *arena, const Term *term, const char *name, const Term *value);

typedef struct {
  const char *name;
  const Term *value;
} Replacement;

/* Replaces several names at once by closed terms, which nothing can capture. */
const Term *term_close(Arena *arena, const Term *term, const Replacement *replacements,
                       size_t count);
