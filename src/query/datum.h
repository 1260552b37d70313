/* What a written value means once its unknowns have values. The checker relies on this. */
#pragma once

#include "syntax/tree.h"
#include "value/value.h"

/* Copies a bound node into the arena, noting whether it holds an unknown or has cases. */
const Datum *datum_make(Arena *arena, Datum node);

const Datum *datum_unknown(Arena *arena, size_t index, Span span);
const Datum *datum_integer(Arena *arena, Int number, Span span);
const Datum *datum_known(Arena *arena, const Value *value, Span span);

/* `0 = 0` or `0 != 0`. */
const Formula *formula_constant(Arena *arena, bool truth, Span span);

/* NULL if the datum is ill-sorted, like {} + 1, or has a zero divisor. */
const Value *datum_value(Values *values, const Datum *datum, const Value *const *unknowns);

/* The value of a node other than a table, a union, a choice or an unknown, given the values of its
 * operands. Arithmetic is done in `scratch`. */
const Value *datum_combine(Values *values, Arena *scratch, const Datum *datum, const Value *left,
                           const Value *right);

bool datum_mentions(const Datum *datum, size_t unknown);

static inline bool datum_is_unknown(const Datum *datum, size_t unknown) {
  return datum && datum->kind == DATUM_UNKNOWN && datum->unknown == unknown;
}

/* Every value that the formula writes out or names, at any nesting, and those in `more`, which may
 * hold NULLs. Parts come before wholes. */
ValueList formula_values(Values *values, const Formula *formula, const Value *const *more,
                         size_t count);
