/* A process that answers tasks. Z3 does not always stop when asked, but a process can be ended. */
#pragma once

#include "cli/sender.h"
#include <sys/types.h>

typedef struct {
  pid_t pid; /* 0 if there is none */
  int socket;
  size_t resident_at_start;
  GString *received;
} Worker;

/* The worker inherits the tasks, so a request is only an index. */
bool worker_start(Worker *worker, const Settings *settings, const GArray *tasks);
bool worker_request(const Worker *worker, size_t task);

/* Reads what has arrived. False if the worker has died. */
bool worker_receive(Worker *worker);

/* Bytes of memory that it has taken since it started. */
size_t worker_memory(const Worker *worker);

/* Ends it and waits for it. */
void worker_stop(Worker *worker);
