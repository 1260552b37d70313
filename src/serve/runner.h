/* The process that carries out one request: it loads the text, and supervises a worker as the
 * command line does. The listening process only passes bytes, so no text can harm it.
 *
 * A runner writes its reply to a socket, and starts with a turn. Between statements it may end the
 * turn by writing TURN_OVER, which no reply contains. It then waits until any byte comes back. */
#pragma once

#include "cli/settings.h"
#include "serve/order.h"
#include <sys/types.h>

enum { TURN_OVER = '\0' };

typedef struct {
  pid_t pid; /* 0 if no process is running */
  int socket;
} Runner;

/* Sets errno if it fails. SIGTERM ends the runner and its worker. */
bool runner_start(Runner *runner, const Settings *settings, const Order *order);
