/* GET and HEAD fetch files. POST sends text to /api/solve or /api/run. All else is refused. */
#include "serve/routes.h"

#include "serve/files.h"
#include "serve/reply.h"
#include <string.h>

/* ---- Refusals ---- */

static enum MHD_Result refuse(Site *site, struct MHD_Connection *connection, unsigned status,
                              struct MHD_Response *sentence) {
  linger_on(&site->lingering, connection_socket(connection));
  return reply(connection, status, PLAIN_TEXT, sentence);
}

static struct MHD_Response *with_header(struct MHD_Response *response, const char *name,
                                        const char *value) {
  if (response) MHD_add_response_header(response, name, value);
  return response;
}

static enum MHD_Result refuse_method(Site *site, struct MHD_Connection *connection,
                                     const char *allowed) {
  return refuse(
      site, connection, MHD_HTTP_METHOD_NOT_ALLOWED,
      with_header(reply_sentence("This address takes only %s.", allowed), "Allow", allowed));
}

static enum MHD_Result refuse_size(Site *site, struct MHD_Connection *connection) {
  enum { CONTENT_TOO_LARGE = 413 }; /* libmicrohttpd's versions differ on the name */
  return refuse(
      site, connection, CONTENT_TOO_LARGE,
      reply_sentence("The text is too large: the limit is %d MiB.", MOST_TEXT_BYTES >> 20));
}

static enum MHD_Result refuse_busy(Site *site, struct MHD_Connection *connection) {
  struct MHD_Response *sentence =
      reply_sentence("The server is busy: its queue of %zu requests is full. Try again shortly.",
                     site->settings->serve.queue);
  return refuse(site, connection, MHD_HTTP_SERVICE_UNAVAILABLE,
                with_header(sentence, "Retry-After", "5"));
}

/* ---- The parameters of /api/run. Each reader leaves the default if its parameter is absent. ----
 */

static bool read_number(struct MHD_Connection *connection, const char *name, size_t most,
                        size_t *number) {
  const char *text = MHD_lookup_connection_value(connection, MHD_GET_ARGUMENT_KIND, name);
  guint64 value = *number;
  const bool is_valid = !text || g_ascii_string_to_unsigned(text, 10, 1, most, &value, NULL);
  *number = value;
  return is_valid;
}

static bool read_format(struct MHD_Connection *connection, MqFormat *format) {
  const char *name = MHD_lookup_connection_value(connection, MHD_GET_ARGUMENT_KIND, "format");
  if (!g_strcmp0(name, "latex")) *format = MQ_LATEX;
  if (!g_strcmp0(name, "coq")) *format = MQ_COQ;
  if (!g_strcmp0(name, "certificate")) *format = MQ_CERTIFICATE;
  return !name || *format != MQ_HTML;
}

static bool read_parameters(struct MHD_Connection *connection, Order *order) {
  *order = (Order){.format = MQ_HTML, .to = {.line = SIZE_MAX}, .count = 1};
  return read_format(connection, &order->format) &&
         read_number(connection, "count", MOST_WITNESSES, &order->count) &&
         read_number(connection, "line", G_MAXINT, &order->from.line) &&
         read_number(connection, "column", G_MAXINT, &order->from.column) &&
         read_number(connection, "end_line", G_MAXINT, &order->to.line) &&
         read_number(connection, "end_column", G_MAXINT, &order->to.column);
}

/* ---- Requests ---- */

static enum MHD_Result send_file(Site *site, struct MHD_Connection *connection, const char *path,
                                 const char *method) {
  const char *type = NULL;
  struct MHD_Response *file = files_find(site->settings->serve.folder, path, &type);
  if (!file)
    return refuse(site, connection, MHD_HTTP_NOT_FOUND,
                  reply_sentence("There is nothing at this address. The workbench is at /, and "
                                 "POST /api/solve answers queries."));
  if (!strcmp(method, "GET") || !strcmp(method, "HEAD"))
    return reply(connection, MHD_HTTP_OK, type, file);
  MHD_destroy_response(file);
  return refuse_method(site, connection, "GET, HEAD");
}

static enum MHD_Result begin(Site *site, struct MHD_Connection *connection, const char *path,
                             const char *method, void **state) {
  const char *objection = guard_objection(site->guard, connection);
  if (objection)
    return refuse(site, connection, MHD_HTTP_FORBIDDEN, reply_sentence("%s", objection));
  const bool is_run = !strcmp(path, "/api/run");
  if (!is_run && strcmp(path, "/api/solve") != 0) return send_file(site, connection, path, method);
  if (strcmp(method, "POST") != 0) return refuse_method(site, connection, "POST");
  const char *length = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Content-Length");
  if (length && g_ascii_strtoull(length, NULL, 10) > MOST_TEXT_BYTES)
    return refuse_size(site, connection);
  Order order = {.format = MQ_JSON};
  if (is_run && !read_parameters(connection, &order))
    return refuse(site, connection, MHD_HTTP_BAD_REQUEST,
                  reply_sentence("A parameter is out of range. For one, the server finds at most "
                                 "%d witnesses of a query.",
                                 MOST_WITNESSES));
  if (site->is_stopping)
    return refuse(site, connection, MHD_HTTP_SERVICE_UNAVAILABLE,
                  reply_sentence("The server is stopping."));
  *state = queue_admit(&site->queue, connection, order);
  return *state ? MHD_YES : refuse_busy(site, connection);
}

/* libmicrohttpd cannot reply in the middle of a body, so a body in chunks is read to its end. One
 * byte past the limit is kept, to show that the limit was passed. */
enum MHD_Result routes_handle(void *context, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *piece,
                              size_t *piece_size, void **state) {
  (void)version;
  Request *request = *state;
  if (!request) return begin(context, connection, path, method, state);
  if (request->state != REQUEST_ARRIVING) return MHD_NO;
  GString *text = request->order.text;
  if (!*piece_size)
    return text->len > MOST_TEXT_BYTES ? refuse_size(context, connection) : request_accept(request);
  g_string_append_len(text, piece, (gssize)MIN(*piece_size, MOST_TEXT_BYTES + 1 - text->len));
  *piece_size = 0;
  return MHD_YES;
}

void routes_complete(void *context, struct MHD_Connection *connection, void **state,
                     enum MHD_RequestTerminationCode why) {
  (void)context, (void)connection, (void)why;
  if (*state) request_disconnect(g_steal_pointer(state));
}
