/* A thread in each worker. It ends the worker if that takes too much memory, or if the supervisor
 * has gone, however that happened. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* The exit statuses by which a worker says why it ended. Any other is a crash. */
enum { EXIT_OUT_OF_MEMORY = 70, EXIT_NO_THREAD = 71 };

typedef struct {
  pid_t supervisor;
  size_t at_start, allowance; /* in bytes */
  size_t before_rendering;
  atomic_size_t ceiling;
} Watchdog;

/* False if no thread could be started. */
bool watchdog_start(Watchdog *watchdog, pid_t supervisor, size_t mebibytes);

/* Rendering may take as much memory again. */
void watchdog_begin_rendering(Watchdog *watchdog);
void watchdog_end_rendering(Watchdog *watchdog);

/* Whether the worker has grown so much that it would count against the next query. */
bool watchdog_has_grown(const Watchdog *watchdog);
