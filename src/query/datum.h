/* What a written value means once its unknowns have values. The checker relies on this. */
#pragma once

#include "syntax/tree.h"
#include "value/value.h"

/* NULL if it is ill-sorted, like {} + 1, or has a zero divisor. */
const Value *datum_value(Values *values, const Datum *datum, const Value *const *unknowns);

bool datum_mentions(const Datum *datum, size_t unknown);

/* Every value that the formula writes out or names, at any nesting, and those in `more`, which may
 * hold NULLs. Parts come before wholes. */
ValueList formula_values(Values *values, const Formula *formula, const Value *const *more,
                         size_t count);
