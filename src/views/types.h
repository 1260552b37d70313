/* Section 2.4: intersection types, and their isomorphism with values. */
#pragma once

#include "syntax/tree.h"
#include "value/value.h"

/* Shared tables become shared types. */
const Type *typof(Arena *arena, Memo *memo, const Value *value);
const Value *valof(Values *values, Memo *memo, const Type *type);

/* Figure 5, for types with no names but `top`. */
bool is_subtype(Arena *arena, Memo *memo, const Type *a, const Type *b);
