/* Terms and types as text that reads back as the same tree, with no needless parentheses. */
#pragma once

#include "syntax/tree.h"

typedef struct {
  size_t limit;    /* stop with an ellipsis after about this many bytes; 0 for no limit */
  bool use_labels; /* show a part that is the whole of a `def` by that name */
} PrintStyle;

const char *term_text(Arena *arena, const Term *term, PrintStyle style);
const char *type_text(Arena *arena, const Type *type, size_t limit);
