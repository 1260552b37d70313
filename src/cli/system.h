/* All that differs from one system to another. */
#pragma once

#include <stddef.h>

/* Tunes malloc for many short queries, where it can be tuned. */
void system_tune_allocator(void);

/* The most memory that this process has had resident, in bytes. */
size_t system_peak_memory(void);
