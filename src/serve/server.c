/* The listening process. It has one thread, so it is safe for it to fork, and it never blocks on a
 * client or a runner.
 *
 *   routes.c   what each request gets, once guard.c has let it in
 *   queue.c    which requests have a turn
 *   request.c  passes a runner's reply to its client
 *   runner.c   the process that loads one request's text and supervises its worker
 *   web/       the workbench, which starts at main.js */
#include "cli/serve.h"

#include "cli/signals.h"
#include "serve/address.h"
#include "serve/routes.h"
#include <dirent.h>
#include <errno.h>
#include <stdio.h>

/* A connection may take a second descriptor, for a file or a runner, and select() has 1024. */
enum { MOST_CONNECTIONS = 448, IDLE_SECONDS = 20, TICK_MILLISECONDS = 100 };
static const double stopping_seconds = 1;

/* At the limit libmicrohttpd would reset a new connection, so leave that in the system's backlog.
 */
static void watch_daemon(struct MHD_Daemon *daemon, Watch *watch) {
  MHD_get_fdset(daemon, &watch->readable, &watch->writable, &watch->failed, &watch->highest);
  if (MHD_get_daemon_info(daemon, MHD_DAEMON_INFO_CURRENT_CONNECTIONS)->num_connections >=
      MOST_CONNECTIONS)
    FD_CLR(MHD_get_daemon_info(daemon, MHD_DAEMON_INFO_LISTEN_FD)->listen_fd, &watch->readable);
}

/* Waits for something to happen, and deals with it. False if waiting has failed for good. */
static bool attend(Site *site, struct MHD_Daemon *daemon) {
  Watch watch = {0};
  watch_daemon(daemon, &watch);
  queue_watch(&site->queue, &watch);
  linger_watch(&site->lingering, &watch);
  MHD_UNSIGNED_LONG_LONG milliseconds = TICK_MILLISECONDS;
  MHD_get_timeout(daemon, &milliseconds);
  struct timeval patience = {.tv_usec = (suseconds_t)MIN(milliseconds, TICK_MILLISECONDS) * 1000};
  if (select(watch.highest + 1, &watch.readable, &watch.writable, &watch.failed, &patience) < 0)
    return errno == EINTR;
  /* A signal to the whole process group ends the runners too. They have not crashed. */
  if (signals_caught() && !site->is_stopping) return true;
  queue_attend(&site->queue, &watch);
  linger_attend(&site->lingering, &watch);
  MHD_run_from_select(daemon, &watch.readable, &watch.writable, &watch.failed);
  queue_advance(&site->queue);
  return true;
}

static void stop(Site *site, struct MHD_Daemon *daemon) {
  GPtrArray *requests = site->queue.requests;
  site->is_stopping = true;
  for (guint i = 0; i < requests->len; i++)
    request_cut_short(g_ptr_array_index(requests, i), "the server is stopping");
  const double until = seconds_now() + stopping_seconds;
  while (requests->len && seconds_now() < until && attend(site, daemon)) continue;
  for (guint i = 0; i < requests->len; i++) request_abort(g_ptr_array_index(requests, i));
  MHD_run(daemon); /* libmicrohttpd cannot stop until it has taken up the resumed connections */
  MHD_stop_daemon(daemon);
  queue_advance(&site->queue);
  g_ptr_array_free(requests, TRUE);
}

/* Scripts read the URL from the first line. */
static void announce(const Address *address) {
  printf("%s\n", address->url);
  fflush(stdout);
  if (!address->is_loopback)
    inform("there are no accounts, so anyone who can reach this address can run queries");
}

/* Sets errno if it is not. */
static bool is_readable_folder(const char *path) {
  DIR *folder = opendir(path);
  if (folder) closedir(folder);
  return folder != NULL;
}

Status serve(const Settings *settings) {
  const char *folder = settings->serve.folder;
  if (folder && !is_readable_folder(folder))
    return fail("cannot serve the folder %s: %s", folder, g_strerror(errno));
  Address address;
  if (!address_open(&address, &settings->serve)) return STATUS_BAD_INPUT;
  Site site = {settings, .guard = {address.is_loopback, settings->serve.origin}};
  struct MHD_Daemon *daemon = MHD_start_daemon(
      MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, routes_handle, &site, MHD_OPTION_LISTEN_SOCKET,
      address.socket, MHD_OPTION_NOTIFY_COMPLETED, routes_complete, &site,
      MHD_OPTION_CONNECTION_LIMIT, (unsigned)MOST_CONNECTIONS, MHD_OPTION_CONNECTION_TIMEOUT,
      (unsigned)IDLE_SECONDS, MHD_OPTION_END);
  if (!daemon) return fail("cannot start the server: %s", g_strerror(errno));
  site.queue = (Queue){settings, g_ptr_array_new()};
  signals_catch();
  announce(&address);
  Status status = STATUS_FINE;
  while (!signals_caught() && status == STATUS_FINE)
    if (!attend(&site, daemon)) status = fail("cannot wait for clients: %s", g_strerror(errno));
  stop(&site, daemon);
  return status;
}
