/* Sends an answer: its verdict first, and then each part that was asked for. Rendering a part can
 * fail or kill the worker, so a checkpoint with the remaining parts' fallbacks precedes each. */
#include "cli/sender.h"

#include "cli/files.h"
#include "cli/saved_file.h"
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The parts, in the order of sending. The page is the likeliest to fail. */
typedef enum { PART_OUTPUT, PART_CERTIFICATE, PART_SMT, PART_PAGE, PART_COUNT } Part;

typedef struct {
  Sender *sender;
  const MqAnswer *answer;
  size_t number;   /* among the statement's answers, from 1 */
  GString *stream; /* the sender's stream, unless this whole answer is only a fallback */
  char *shorter;   /* the output without its tables and derivation, once rendered */
} Sending;

void sender_flush(Sender *sender) {
  if (!sender->watchdog) return;
  /* The supervisor is gone, so nobody wants the rest. */
  if (!write_all(sender->socket, sender->stream->str, sender->stream->len)) _exit(EXIT_FAILURE);
  g_string_truncate(sender->stream, 0);
}

static bool append_text(GString *stream, MessageKind kind, const char *text) {
  return text && message_append(stream, (Message){kind, text, strlen(text)});
}

static void append_status(GString *stream, Status status) {
  message_append(stream, (Message){MESSAGE_STATUS, &(char){(char)status}, 1});
}

static MqFormat format_of(const Settings *settings, Part part) {
  const MqFormat formats[PART_COUNT] = {settings->format, MQ_CERTIFICATE, MQ_SMT, MQ_HTML};
  return formats[part];
}

static bool is_file(Part part) { return part == PART_CERTIFICATE || part == PART_SMT; }

static bool is_wanted(const Sending *sending, Part part) {
  const Settings *settings = sending->sender->settings;
  if (part == PART_OUTPUT)
    return mq_verdict(sending->answer) != MQ_ILL_TYPED || settings->format == MQ_JSON;
  return part == PART_PAGE  ? settings->html
         : part == PART_SMT ? settings->smt
                            : settings->certificates;
}

/* With no text, says that the answer has no such file. */
static bool append_file(const Sending *sending, GString *stream, Part part, const char *text) {
  const Sender *sender = sending->sender;
  SavedFile file;
  memset(&file, 0, sizeof file); /* the padding is sent too */
  file.format = format_of(sender->settings, part);
  file.number = sender->task.number;
  file.line = mq_line(sending->answer);
  file.ordinal = sender->settings->options.count > 1 ? sending->number : 0;
  file.is_last = mq_is_last(sending->answer);
  file.exists = text != NULL;
  saved_file_name_after(&file, sender->task.file);
  return message_append_after(stream, &file, sizeof file,
                              (Message){MESSAGE_FILE, text, text ? strlen(text) : 0});
}

/* ---- The fallback for a part that fails ---- */

static void append_verdict(const Sending *sending, GString *stream) {
  const MqFormat format = sending->sender->settings->format;
  if (append_text(stream, MESSAGE_OUTPUT, sending->shorter)) return;
  char *text = mq_render_verdict(sending->answer, format == MQ_JSON ? MQ_JSON : MQ_TEXT);
  append_text(stream, format == MQ_TEXT || format == MQ_JSON ? MESSAGE_OUTPUT : MESSAGE_ERROR,
              text);
  free(text);
  if (format != MQ_COQ) return;
  char *comment = g_strdup_printf("\n(* No theorem: query %zu's could not be written. *)\n",
                                  sending->sender->task.number);
  append_text(stream, MESSAGE_OUTPUT, comment);
  g_free(comment);
}

static void append_verdict_to_page(const Sending *sending, GString *stream) {
  char *text = mq_render_verdict(sending->answer, MQ_TEXT);
  char *html = text ? g_markup_printf_escaped("<section><pre>%s</pre></section>\n", text) : NULL;
  append_text(stream, MESSAGE_HTML, html);
  g_free(html);
  free(text);
}

static void append_fallback(const Sending *sending, GString *stream, Part part) {
  static const char *const names[PART_COUNT] = {"the whole answer", "the certificate",
                                                "the SMT-LIB formula",
                                                "the answer's part of the page"};
  if (is_file(part)) append_file(sending, stream, part, NULL);
  if (!mq_has_format(sending->answer, format_of(sending->sender->settings, part))) return;
  if (part == PART_OUTPUT) append_verdict(sending, stream);
  if (part == PART_PAGE) append_verdict_to_page(sending, stream);
  char *complaint = g_strdup_printf("%s:%zu: error: %s", sending->sender->task.file,
                                    mq_line(sending->answer), names[part]);
  append_text(stream, MESSAGE_UNWRITTEN, complaint);
  g_free(complaint);
}

/* The parts before `next` have been sent. */
static void send_checkpoint(const Sending *sending, Part next) {
  Sender *sender = sending->sender;
  if (!sender->watchdog) return;
  GString *fallbacks = g_string_new("");
  if (sending->stream != sender->stream) {
    if (!stream_reserve(fallbacks, sending->stream->len)) _exit(EXIT_OUT_OF_MEMORY);
    g_string_append_len(fallbacks, sending->stream->str, (gssize)sending->stream->len);
  }
  for (Part part = next; part < PART_COUNT; part++)
    if (is_wanted(sending, part)) append_fallback(sending, fallbacks, part);
  const Checkpoint checkpoint = {.answers = sending->number,
                                 .phase = next < PART_COUNT ? PHASE_RENDERING : PHASE_SEARCHING,
                                 .is_last = mq_is_last(sending->answer)};
  if (!message_append_after(sender->stream, &checkpoint, sizeof checkpoint,
                            (Message){MESSAGE_CHECKPOINT, fallbacks->str, fallbacks->len}))
    _exit(EXIT_OUT_OF_MEMORY);
  g_string_free(fallbacks, TRUE);
  sender_flush(sender);
}

/* ---- The answer ---- */

static void send_part(const Sending *sending, Part part) {
  const Settings *settings = sending->sender->settings;
  GString *stream = sending->stream;
  const MqFormat format = format_of(settings, part);
  char *text = format == MQ_COQ ? mq_render_coq(sending->answer, sending->sender->task.number)
                                : mq_render(sending->answer, format, settings->style);
  const bool sent =
      text && (is_file(part)
                   ? append_file(sending, stream, part, text)
                   : append_text(stream, part == PART_PAGE ? MESSAGE_HTML : MESSAGE_OUTPUT, text));
  free(text);
  if (!sent) append_fallback(sending, stream, part);
}

/* The witness should not be lost for the sake of its tables or its derivation. */
static void prepare_shorter_output(Sending *sending) {
  const Settings *settings = sending->sender->settings;
  MqStyle style = settings->style;
  if ((!style.tables && !style.explain) || settings->format == MQ_COQ) return;
  style.tables = style.explain = false;
  sending->shorter = mq_render(sending->answer, settings->format, style);
  send_checkpoint(sending, PART_OUTPUT);
}

static void send_note(const Sending *sending) {
  const Settings *settings = sending->sender->settings;
  if (!settings->annotate) return;
  GString *note = g_string_new("");
  settings->annotate(sending->answer, settings->style, note);
  message_append(sending->stream, (Message){MESSAGE_NOTE, note->str, note->len});
  g_string_free(note, TRUE);
}

static Status status_of(const MqAnswer *answer) {
  const MqVerdict verdict = mq_verdict(answer);
  if (verdict == MQ_ILL_TYPED) return STATUS_BAD_INPUT;
  if (verdict == MQ_FAULT) return STATUS_FAULT;
  if (verdict == MQ_REJECTED || !mq_meets_expectation(answer)) return STATUS_UNMET;
  return verdict == MQ_UNKNOWN ? STATUS_UNKNOWN : STATUS_FINE;
}

static void send_answer(Sending sending) {
  Watchdog *watchdog = sending.sender->watchdog;
  if (watchdog) watchdog_begin_rendering(watchdog);
  append_status(sending.stream, status_of(sending.answer));
  const Task task = sending.sender->task;
  if (sending.number == 1 && task.program && mq_statement_expects(task.program, task.index) &&
      mq_meets_expectation(sending.answer))
    append_text(sending.stream, MESSAGE_MET, "");
  if (mq_verdict(sending.answer) == MQ_ILL_TYPED)
    append_text(sending.stream, MESSAGE_ERROR, mq_reason(sending.answer));
  send_checkpoint(&sending, PART_OUTPUT);
  send_note(&sending);
  for (Part part = PART_OUTPUT; part < PART_COUNT; part++) {
    if (!is_wanted(&sending, part)) continue;
    if (part == PART_OUTPUT)
      prepare_shorter_output(&sending);
    else
      send_checkpoint(&sending, part);
    send_part(&sending, part);
  }
  send_checkpoint(&sending, PART_COUNT);
  free(sending.shorter);
  if (watchdog) watchdog_end_rendering(watchdog);
}

static void on_answer(const MqAnswer *answer, void *context) {
  Sender *sender = context;
  send_answer((Sending){
      .sender = sender, .answer = answer, .number = ++sender->answers, .stream = sender->stream});
}

static void on_progress(const MqProgress *progress, void *context) {
  Sender *sender = context;
  const char *activity = mq_progress_activity(progress);
  message_append_after(
      sender->stream, progress, sizeof *progress,
      (Message){MESSAGE_PROGRESS, activity ? activity : "", activity ? strlen(activity) : 0});
  sender_flush(sender);
  /* A witness that waits to learn whether it is the last must not be lost with the worker. */
  const MqAnswer *pending = mq_pending_answer(progress);
  if (!pending || !sender->watchdog) return;
  GString *held = g_string_new("");
  send_answer((Sending){
      .sender = sender, .answer = pending, .number = sender->answers + 1, .stream = held});
  g_string_free(held, TRUE);
}

MqListener sender_listener(Sender *sender) {
  return (MqListener){.on_answer = on_answer, .on_progress = on_progress, .context = sender};
}
