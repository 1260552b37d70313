/* The requests in hand, and whose turn it is. At most --jobs of them work at once, each with one
 * worker. A slow statement ends its turn, so a long file does not hold up the others. */
#pragma once

#include "serve/request.h"

typedef struct {
  const Settings *settings;
  GPtrArray *requests;
} Queue;

/* NULL if there is no room. The request lasts at least until request_disconnect. */
Request *queue_admit(Queue *queue, struct MHD_Connection *connection, Order order);

void queue_watch(const Queue *queue, Watch *watch);
void queue_attend(Queue *queue, const Watch *watch);

/* Frees the requests that are done with, and hands out the turns that are free. */
void queue_advance(Queue *queue);
