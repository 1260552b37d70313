/* Clients that were refused before they had sent their text. Closing a socket with input unread
 * resets the connection, and such a client would see a broken pipe in place of the refusal. */
#pragma once

#include "serve/watch.h"

enum { MOST_LINGERING = 64 };

typedef struct {
  struct {
    int socket;
    double until;
  } clients[MOST_LINGERING];
  size_t count;
} Lingering;

/* Keeps the connection open until the client closes it, or for a few seconds. */
void linger_on(Lingering *lingering, int socket);

void linger_watch(const Lingering *lingering, Watch *watch);
void linger_attend(Lingering *lingering, const Watch *watch);
