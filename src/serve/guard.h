/* Keeps other sites' pages, open in a user's browser, from using the server. */
#pragma once

#include <microhttpd.h>
#include <stdbool.h>

typedef struct {
  bool is_loopback;
  const char *public_origin; /* --origin, or NULL */
} Guard;

/* NULL, or a sentence that says why the request is forbidden. */
const char *guard_objection(Guard guard, struct MHD_Connection *connection);
