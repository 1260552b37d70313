/* Holds a copy of each refused client's socket, and reads it to the end. */
#include "serve/linger.h"

#include "serve/reply.h"
#include <unistd.h>

static const double linger_seconds = 5;

void linger_on(Lingering *lingering, int socket) {
  const int copy = lingering->count < MOST_LINGERING ? dup(socket) : -1;
  if (copy >= FD_SETSIZE) close(copy);
  if (copy < 0 || copy >= FD_SETSIZE) return;
  lingering->clients[lingering->count].socket = copy;
  lingering->clients[lingering->count++].until = seconds_now() + linger_seconds;
}

void linger_watch(const Lingering *lingering, Watch *watch) {
  for (size_t i = 0; i < lingering->count; i++) watch_add(watch, lingering->clients[i].socket);
}

void linger_attend(Lingering *lingering, const Watch *watch) {
  for (size_t i = lingering->count; i-- > 0;) {
    const int socket = lingering->clients[i].socket;
    const bool has_left = watch_has_input(watch, socket) && !discard_input(socket);
    if (!has_left && seconds_now() < lingering->clients[i].until) continue;
    close(socket);
    lingering->clients[i] = lingering->clients[--lingering->count];
  }
}
