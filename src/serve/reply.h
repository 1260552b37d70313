/* Sends a response with the headers that every response has. Each closes its connection, so that
 * whatever else a client sends can be thrown away. */
#pragma once

#include <glib.h>
#include <microhttpd.h>
#include <stdbool.h>

/* Takes over the response, which may be NULL for want of memory. */
enum MHD_Result reply(struct MHD_Connection *connection, unsigned status, const char *type,
                      struct MHD_Response *response);

/* A response of one line of text. */
struct MHD_Response *reply_sentence(const char *format, ...) G_GNUC_PRINTF(1, 2);

#define PLAIN_TEXT "text/plain; charset=utf-8"

int connection_socket(struct MHD_Connection *connection);

/* Throws away what has arrived on a client's socket. False if the client has closed its end. */
bool discard_input(int socket);
