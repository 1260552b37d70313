/* The headers of a response, among them the content security policy. */
#include "serve/reply.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>

static const char *const headers[][2] = {
    {"Content-Security-Policy",
     "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
     "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
    {"X-Content-Type-Options", "nosniff"},
    {"Cross-Origin-Opener-Policy", "same-origin"},
    {"Referrer-Policy", "same-origin"},
    {"Cache-Control", "no-cache"},
    {"X-Accel-Buffering", "no"}, /* or else nginx holds the answers back */
    {"Connection", "close"}};

enum MHD_Result reply(struct MHD_Connection *connection, unsigned status, const char *type,
                      struct MHD_Response *response) {
  if (!response) return MHD_NO;
  MHD_add_response_header(response, "Content-Type", type);
  for (size_t i = 0; i < G_N_ELEMENTS(headers); i++)
    MHD_add_response_header(response, headers[i][0], headers[i][1]);
  const enum MHD_Result result = MHD_queue_response(connection, status, response);
  MHD_destroy_response(response);
  return result;
}

struct MHD_Response *reply_sentence(const char *format, ...) {
  GString *line = g_string_new("");
  va_list arguments;
  va_start(arguments, format);
  g_string_vprintf(line, format, arguments);
  va_end(arguments);
  g_string_append_c(line, '\n');
  struct MHD_Response *response =
      MHD_create_response_from_buffer(line->len, line->str, MHD_RESPMEM_MUST_COPY);
  g_string_free(line, TRUE);
  return response;
}

int connection_socket(struct MHD_Connection *connection) {
  return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
}

/* libmicrohttpd has made the socket non-blocking. */
bool discard_input(int socket) {
  char block[1 << 16];
  const ssize_t count = recv(socket, block, sizeof block, 0);
  return count > 0 || (count < 0 && (errno == EAGAIN || errno == EINTR));
}
