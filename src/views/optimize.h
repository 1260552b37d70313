/* Figure 7: constant folding, and inlining to a fixed depth. */
#pragma once

#include "syntax/tree.h"

/* NULL if a term on the way is larger than LIMIT_TERM_NODES or deeper than LIMIT_NESTING. */
const Term *optimize(Arena *arena, const Term *term, size_t depth);
