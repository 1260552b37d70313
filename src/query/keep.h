/* Keeps a `val`'s value, without all that was computed on the way to it. */
#pragma once

#include "query/instances.h"

/* Copies a value of `passing` into the program's, `lasting`; then `passing` must make no more. If
 * it is the instance last asked for, that is kept too, and later statements build on it. */
const Value *value_keep(Instances *lasting, const Instances *passing, const Value *value);
