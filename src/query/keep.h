/* Keeps a `val`'s value, without all that was computed on the way to it. */
#pragma once

#include "value/value.h"

/* Copies a value of `passing` into its parent, `lasting`. Then `passing` must make no more. */
const Value *value_keep(Values *lasting, const Values *passing, const Value *value);
