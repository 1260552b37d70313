/* What the server's one thread waits for: the descriptors of a select(), and its clock. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <sys/select.h>

typedef struct {
  fd_set readable, writable, failed;
  int highest;
} Watch;

static inline void watch_add(Watch *watch, int descriptor) {
  FD_SET(descriptor, &watch->readable);
  watch->highest = MAX(watch->highest, descriptor);
}

static inline bool watch_has_input(const Watch *watch, int descriptor) {
  return FD_ISSET(descriptor, &watch->readable);
}

static inline double seconds_now(void) { return (double)g_get_monotonic_time() / G_USEC_PER_SEC; }
