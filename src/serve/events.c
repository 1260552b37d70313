/* Turns a program's errors and a worker's messages into events. */
#include "serve/events.h"

#include "cli/files.h"
#include "cli/watchdog.h"
#include "serve/watch.h"
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const double seconds_between_progress = 0.1;

/* Takes over the event. The caller frees the line. */
static char *line_of(json_t *event) {
  char *line = json_dumps(event, JSON_COMPACT);
  if (!line) _exit(EXIT_OUT_OF_MEMORY);
  json_decref(event);
  return line;
}

static void send_line(const char *line, size_t length) {
  if (write_all(STDOUT_FILENO, line, length)) write_all(STDOUT_FILENO, "\n", 1);
}

static void send_event(json_t *event) {
  char *line = line_of(event);
  send_line(line, strlen(line));
  free(line);
}

/* JSON must be valid UTF-8, and a file's name need not be. */
static json_t *text_of(const char *bytes, gssize length) {
  char *valid = g_utf8_make_valid(bytes, length);
  json_t *text = json_string(valid);
  g_free(valid);
  return text;
}

static void send_text(const char *event, const char *bytes, gssize length) {
  send_event(json_pack("{ss so}", "event", event, "text", text_of(bytes, length)));
}

static json_t *extent_of(MqExtent extent) {
  return json_pack("[IIII]", (json_int_t)extent.line, (json_int_t)extent.column,
                   (json_int_t)extent.end_line, (json_int_t)extent.end_column);
}

/* ---- In the worker ---- */

/* A search may find its witnesses in another order next time, so a digest tells them apart. */
static void annotate(const MqAnswer *answer, MqStyle style, GString *note) {
  char *witness = mq_render(answer, MQ_WITNESS, style);
  char *digest =
      witness && *witness ? g_compute_checksum_for_string(G_CHECKSUM_SHA256, witness, -1) : NULL;
  char *line = line_of(json_pack("{ss ss* sb sb sb ss*}", "event", "answer", "witness", digest,
                                 "is_final", mq_more(answer) == MQ_NO_MORE, "certificate",
                                 mq_has_format(answer, MQ_CERTIFICATE), "checked",
                                 mq_is_checked(answer), "runs", mq_context_runs(answer)));
  g_string_append(note, line);
  free(line);
  g_free(digest);
  free(witness);
}

/* ---- In the runner ---- */

Events events_open(Settings *settings, const Order *order) {
  /* As for --html, which has an answer even for a term with no type. No page is opened. */
  settings->html = order->format == MQ_HTML ? "" : NULL;
  settings->format = order->format == MQ_HTML ? MQ_TEXT : order->format;
  settings->style.colour = false;
  settings->options.count = order->count;
  settings->annotate = annotate;
  return (Events){.format = order->format};
}

/* A problem in an included file is marked at the `include`. */
static void send_problem(const MqError *problem, const char *severity, bool is_selected) {
  const MqExtent extent = strcmp(problem->file, EDITOR_FILE) == 0
                              ? mq_error_extent(problem)
                              : mq_error_statement_extent(problem);
  send_event(json_pack("{ss ss so so so sb}", "event", "problem", "severity", severity, "message",
                       text_of(problem->message, -1), "report", text_of(problem->report, -1),
                       "extent", extent_of(extent), "selected", is_selected));
}

void events_plan(const Events *events, const MqProgram *program, const GArray *items) {
  for (size_t i = 0; mq_warning(program, i); i++)
    send_problem(mq_warning(program, i), "warning", true);
  for (guint i = 0; i < items->len; i++) {
    const Item *item = &g_array_index(items, Item, i);
    if (item->error)
      send_problem(item->error, "error", item->is_selected);
    else if (item->is_selected)
      send_event(json_pack("{ss sI so}", "event", "statement", "index", (json_int_t)item->index,
                           "extent", extent_of(item->extent)));
  }
  const char *start = events->format == MQ_HTML ? "" : mq_document_start(events->format);
  send_event(json_pack("{ss ss so}", "event", "planned", "lang", mq_program_lang(program), "text",
                       text_of(start, -1)));
}

void events_start(Events *events, size_t index) {
  events->last_progress = seconds_now();
  send_event(json_pack("{ss sI}", "event", "start", "index", (json_int_t)index));
}

void events_progress(Events *events, const MqProgress *progress, const char *activity) {
  if (seconds_now() - events->last_progress < seconds_between_progress) return;
  events->last_progress = seconds_now();
  const MqBounds bounds = progress->trying;
  send_event(json_pack("{ss so ss sI sI sI}", "event", "progress", "activity",
                       text_of(activity, -1), "encoding", mq_encoding_name(progress->encoding),
                       "rows", (json_int_t)bounds.rows, "depth", (json_int_t)bounds.depth, "width",
                       (json_int_t)bounds.width));
}

void events_pass_on(const Events *events, Message message) {
  const gssize length = (gssize)message.length;
  if (message.kind == MESSAGE_NOTE) send_line(message.bytes, message.length);
  if (message.kind == (events->format == MQ_HTML ? MESSAGE_HTML : MESSAGE_OUTPUT))
    send_text("output", message.bytes, length);
  if (message.kind == MESSAGE_ERROR) send_text("complaint", message.bytes, length);
  if (message.kind == MESSAGE_UNWRITTEN)
    send_text("complaint", "Part of this answer is too large for the server's limits.", -1);
}

void events_close(const Events *events) {
  send_text("end", events->format == MQ_HTML ? "" : mq_document_end(events->format), -1);
}
