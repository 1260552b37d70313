/* A run over the files and texts of the command line. */
#pragma once

#include "cli/output.h"

/* Each input is a program of its own, so an error in one input does not stop the others. */
void batch_run(const Settings *settings, Output *output);
