/* `matryoshka serve`. src/serve defines this: in server.c, or without libmicrohttpd in absent.c. */
#pragma once

#include "cli/settings.h"

/* Serves the workbench until a signal asks it to stop. */
Status serve(const Settings *settings);
