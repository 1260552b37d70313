/* What a written value means once its unknowns have values. The checker relies on this. */
#pragma once

#include "syntax/tree.h"
#include "value/value.h"

/* NULL if the datum uses a table as an integer, or the reverse, or divides by zero. */
const Value *datum_value(Values *values, const Datum *datum, const Value *const *unknowns);

bool datum_mentions(const Datum *datum, size_t unknown);
