/* libmicrohttpd's callbacks: what each request gets. Their context is the Site. */
#pragma once

#include "serve/guard.h"
#include "serve/linger.h"
#include "serve/queue.h"

typedef struct {
  const Settings *settings;
  Guard guard;
  Queue queue;
  Lingering lingering;
  bool is_stopping;
} Site;

/* Called for the headers, for each piece of the body, and for its end. `state` is a Request. */
enum MHD_Result routes_handle(void *context, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *piece,
                              size_t *piece_size, void **state);

void routes_complete(void *context, struct MHD_Connection *connection, void **state,
                     enum MHD_RequestTerminationCode why);
