/* A request for answers, from its headers until both its client and its runner have gone. It passes
 * the runner's bytes on to the client, and holds only a few of them at a time. */
#pragma once

#include "serve/runner.h"
#include "serve/watch.h"
#include <microhttpd.h>

typedef enum {
  REQUEST_ARRIVING, /* the text is not all here */
  REQUEST_WAITING,  /* for a turn */
  REQUEST_WORKING,
  REQUEST_OVER /* the reply is whole, though the client or the runner may still be there */
} RequestState;

typedef struct {
  const Settings *settings;
  RequestState state;
  Order order;
  struct MHD_Connection *connection; /* NULL once it has closed */
  Runner runner;
  double deadline; /* for the reply; once that is whole, for the client and the runner to go */
  double since;    /* when the wait or the turn began */
  double served;   /* seconds, in all its turns */
  GString *unsent;
  bool is_mid_line;  /* the runner's last byte did not end a line */
  bool is_broken;    /* the reply ends abruptly, and the client can tell */
  bool is_suspended; /* libmicrohttpd leaves the connection alone until there is more to send */
} Request;

Request *request_new(const Settings *settings, struct MHD_Connection *connection, Order order);
void request_free(Request *request);

/* The text has arrived: starts the reply, and waits for a turn. */
enum MHD_Result request_accept(Request *request);

/* Whether the client is so far behind that the runner must wait. */
bool request_is_backed_up(const Request *request);

void request_give_turn(Request *request);

/* Stops the work, and ends the reply with this error. */
void request_cut_short(Request *request, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* libmicrohttpd has closed the connection. */
void request_disconnect(Request *request);

void request_watch(const Request *request, Watch *watch);
void request_attend(Request *request, const Watch *watch);

/* Drops the client and kills the runner, without waiting for either. */
void request_abort(Request *request);
