/* Runs foreign code that may crash or hang in a child process, which has a copy of our memory and
 * can only send text back. */
#pragma once

#include "base/arena.h"

/* Appends its answer to `out`. It may use the arena, but nothing that it changes is kept. */
typedef void ChildTask(void *state, GString *out);

/* Asked by a thread of the child's every so often. True ends the child. */
typedef bool ChildGuard(void *state);

/* The task's answer, or NULL if it crashed, was stopped by the guard, or could not be started. If
 * the budget comes due meanwhile, the child is ended and the budget stops. */
const char *child_run(Arena *arena, ChildTask *task, ChildGuard *guard, void *state);
