/* Admits requests, and shares the workers among them. */
#include "serve/queue.h"

static Request *request_at(const Queue *queue, guint index) {
  return g_ptr_array_index(queue->requests, index);
}

Request *queue_admit(Queue *queue, struct MHD_Connection *connection, Order order) {
  size_t unfinished = 0;
  for (guint i = 0; i < queue->requests->len; i++)
    unfinished += request_at(queue, i)->state != REQUEST_OVER;
  if (unfinished >= queue->settings->serve.queue) return NULL;
  Request *request = request_new(queue->settings, connection, order);
  g_ptr_array_add(queue->requests, request);
  return request;
}

void queue_watch(const Queue *queue, Watch *watch) {
  for (guint i = 0; i < queue->requests->len; i++) request_watch(request_at(queue, i), watch);
}

void queue_attend(Queue *queue, const Watch *watch) {
  for (guint i = 0; i < queue->requests->len; i++) request_attend(request_at(queue, i), watch);
}

/* A client that does not read keeps its turn only for as long as its search could go on. */
static bool holds_turn(const Request *request) {
  return request->state == REQUEST_WORKING &&
         !(request_is_backed_up(request) &&
           seconds_now() > request->since + request->settings->options.timeout);
}

/* A request stands back for as long as it has worked. So quick statements pass slow ones, and yet
 * every request comes to the front. */
static double due_time(const Request *request) { return request->since + request->served; }

static Request *next_in_line(const Queue *queue) {
  Request *next = NULL;
  size_t working = 0;
  for (guint i = 0; i < queue->requests->len; i++) {
    Request *request = request_at(queue, i);
    working += holds_turn(request);
    if (request->state == REQUEST_WAITING && !request_is_backed_up(request) &&
        (!next || due_time(request) < due_time(next)))
      next = request;
  }
  return working < queue->settings->jobs ? next : NULL;
}

void queue_advance(Queue *queue) {
  for (guint i = queue->requests->len; i-- > 0;)
    if (!request_at(queue, i)->connection && !request_at(queue, i)->runner.pid)
      request_free(g_ptr_array_steal_index(queue->requests, i));
  for (Request *next; (next = next_in_line(queue));) request_give_turn(next);
}
