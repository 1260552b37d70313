/* The prompt. Each query runs in a worker, so an error, a crash or Ctrl-C loses no definitions. */
#pragma once

#include "cli/output.h"

void repl_run(const Settings *settings, Output *output);
