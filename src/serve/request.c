/* Relays a runner's reply, follows its turns, and ends it when the client or the time has gone. */
#include "serve/request.h"

#include "cli/watchdog.h"
#include "serve/reply.h"
#include <errno.h>
#include <jansson.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { BLOCK_BYTES = 32 << 10, MOST_UNSENT_BYTES = 4 * BLOCK_BYTES };
static const double parting_seconds = 10;

Request *request_new(const Settings *settings, struct MHD_Connection *connection, Order order) {
  Request *request = g_new(Request, 1);
  order.text = g_string_new("");
  *request = (Request){settings,
                       REQUEST_ARRIVING,
                       order,
                       connection,
                       .deadline = seconds_now() + settings->serve.request_timeout,
                       .unsent = g_string_new("")};
  return request;
}

void request_free(Request *request) {
  if (request->order.text) g_string_free(request->order.text, TRUE);
  g_string_free(request->unsent, TRUE);
  g_free(request);
}

/* ---- The client ---- */

static ssize_t supply(void *context, uint64_t position, char *block, size_t room) {
  (void)position;
  Request *request = context;
  const size_t count = MIN(room, request->unsent->len);
  if (!count && request->state == REQUEST_OVER)
    return request->is_broken ? MHD_CONTENT_READER_END_WITH_ERROR
                              : MHD_CONTENT_READER_END_OF_STREAM;
  memcpy(block, request->unsent->str, count);
  g_string_erase(request->unsent, 0, (gssize)count);
  request->is_suspended = !count;
  if (request->is_suspended) MHD_suspend_connection(request->connection);
  return (ssize_t)count;
}

static void wake_connection(Request *request) {
  if (request->is_suspended) MHD_resume_connection(request->connection);
  request->is_suspended = false;
}

enum MHD_Result request_accept(Request *request) {
  request->state = REQUEST_WAITING;
  request->since = seconds_now();
  return reply(
      request->connection, MHD_HTTP_OK, "application/x-ndjson",
      MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, BLOCK_BYTES, supply, request, NULL));
}

bool request_is_backed_up(const Request *request) {
  return request->state != REQUEST_OVER && request->unsent->len >= MOST_UNSENT_BYTES;
}

/* ---- Ending ---- */

/* The runner ends its own worker and waits for it, so that no process is left behind. */
static void finish(Request *request) {
  if (request->state == REQUEST_OVER) return;
  request->state = REQUEST_OVER;
  request->deadline = seconds_now() + parting_seconds;
  wake_connection(request);
  if (!request->runner.pid) return;
  kill(request->runner.pid, SIGTERM);
  shutdown(request->runner.socket, SHUT_WR);
}

/* The last line has the fields of an error in the text, with no place. */
void request_cut_short(Request *request, const char *format, ...) {
  if (request->state == REQUEST_OVER) return;
  va_list arguments;
  va_start(arguments, format);
  json_t *error = json_pack("{si ss si si so}", "format", 1, "file", order_file(&request->order),
                            "line", 0, "column", 0, "error", json_vsprintf(format, arguments));
  va_end(arguments);
  char *line = json_dumps(error, 0);
  request->is_broken = request->is_mid_line || !line;
  if (!request->is_broken) g_string_append_printf(request->unsent, "%s\n", line);
  free(line);
  json_decref(error);
  finish(request);
}

static void drop_client(Request *request) {
  request->is_broken = true;
  if (request->connection) shutdown(connection_socket(request->connection), SHUT_RDWR);
  finish(request);
}

void request_disconnect(Request *request) {
  request->connection = NULL;
  finish(request);
}

/* Returns the exit status of a runner that has closed its socket or been killed, or -1. */
static int reap(Request *request) {
  int status = 0;
  while (waitpid(request->runner.pid, &status, 0) < 0 && errno == EINTR) continue;
  close(request->runner.socket);
  request->runner = (Runner){0};
  return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

/* A worker that is left without its runner ends by its watchdog. */
void request_abort(Request *request) {
  drop_client(request);
  if (!request->runner.pid) return;
  kill(request->runner.pid, SIGKILL);
  reap(request);
}

/* ---- The runner ---- */

void request_give_turn(Request *request) {
  request->state = REQUEST_WORKING;
  request->since = seconds_now();
  if (request->runner.pid)
    send(request->runner.socket, "", 1, 0);
  else if (runner_start(&request->runner, request->settings, &request->order))
    g_string_free(g_steal_pointer(&request->order.text), TRUE);
  else
    request_cut_short(request, "the server cannot start a process: %s", g_strerror(errno));
}

static void note_exit(Request *request) {
  const int status = reap(request);
  if (status == EXIT_SUCCESS)
    finish(request);
  else if (status == EXIT_OUT_OF_MEMORY)
    request_cut_short(request, "this text needs more memory than the server allows");
  else
    request_cut_short(request, "the server's process for this text was lost");
}

/* A runner writes nothing after TURN_OVER until it has a turn again, so that byte ends a block. */
static void listen_to_runner(Request *request) {
  char block[BLOCK_BYTES];
  ssize_t count = read(request->runner.socket, block, sizeof block);
  if (count == 0 || (count < 0 && errno != EINTR)) note_exit(request);
  if (count <= 0 || request->state == REQUEST_OVER) return;
  if (block[count - 1] == TURN_OVER) {
    request->served += seconds_now() - request->since;
    request->since = seconds_now();
    request->state = REQUEST_WAITING;
    if (--count == 0) return;
  }
  g_string_append_len(request->unsent, block, count);
  request->is_mid_line = block[count - 1] != '\n';
  wake_connection(request);
}

/* ---- The server's loop ---- */

/* libmicrohttpd does not notice that a client has left until there is something to send. */
static bool is_replying(const Request *request) {
  return request->state == REQUEST_WAITING || request->state == REQUEST_WORKING;
}

void request_watch(const Request *request, Watch *watch) {
  if (is_replying(request)) watch_add(watch, connection_socket(request->connection));
  if (request->runner.pid && !request_is_backed_up(request))
    watch_add(watch, request->runner.socket);
}

void request_attend(Request *request, const Watch *watch) {
  if (request->runner.pid && watch_has_input(watch, request->runner.socket))
    listen_to_runner(request);
  if (is_replying(request)) {
    const int client = connection_socket(request->connection);
    if (watch_has_input(watch, client) && !discard_input(client)) drop_client(request);
  }
  if (seconds_now() < request->deadline) return;
  if (is_replying(request))
    request_cut_short(request,
                      "out of time: the server allows %g s for a whole request, and the statements "
                      "that are left were not answered",
                      request->settings->serve.request_timeout);
  else
    request_abort(request);
}
