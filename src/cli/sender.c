#include "cli/sender.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_STEM = 100 };

void sender_flush(Sender *sender) {
  if (sender->descriptor < 0) return;
  /* The supervisor is gone, so nobody wants the rest. */
  if (!write_all(sender->descriptor, sender->stream->str, sender->stream->len)) _Exit(STATUS_FAULT);
  g_string_truncate(sender->stream, 0);
}

static void send_text(Sender *sender, MessageKind kind, const char *text) {
  message_append(sender->stream, (Message){kind, text, strlen(text)});
}

static void send_status(Sender *sender, Status status) {
  message_append(sender->stream, (Message){MESSAGE_STATUS, &(char){(char)status}, 1});
}

static char *render(Sender *sender, const MqAnswer *answer, MqFormat format) {
  char *text = mq_render(answer, format, sender->settings->style);
  if (text || !mq_has_format(answer, format)) return text;
  char *message =
      g_strdup_printf("%s:%zu: error: the answer is too large to write within the limits\n",
                      sender->task.file, mq_line(answer));
  send_text(sender, MESSAGE_ERROR, message);
  send_status(sender, STATUS_UNKNOWN);
  g_free(message);
  return NULL;
}

static void send_rendering(Sender *sender, MessageKind kind, const MqAnswer *answer,
                           MqFormat format) {
  char *text = render(sender, answer, format);
  if (text) send_text(sender, kind, text);
  free(text);
}

/* Such as DIR/factorial-0007-line23.json. Only harmless characters of the source's name are kept.
 */
static void send_file(Sender *sender, const MqAnswer *answer, MqFormat format,
                      const char *directory) {
  char *text = directory ? render(sender, answer, format) : NULL;
  if (!text) return;
  char *stem = g_path_get_basename(sender->task.file);
  if (g_str_has_suffix(stem, ".mq")) stem[strlen(stem) - 3] = '\0';
  g_strcanon(stem, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-", '_');
  GString *file = g_string_new("");
  g_string_printf(file, "%s/%.*s-%04zu-line%zu", directory, LONGEST_STEM,
                  g_ascii_isalnum(*stem) ? stem : "query", sender->task.number, mq_line(answer));
  if (sender->settings->options.count > 1) g_string_append_printf(file, "-%zu", sender->answers);
  g_string_append(file, format == MQ_SMT ? ".smt2" : ".json");
  g_string_append(g_string_append_c(file, '\0'), text);
  message_append(sender->stream, (Message){MESSAGE_FILE, file->str, file->len});
  g_string_free(file, TRUE);
  g_free(stem);
  free(text);
}

static Status status_of(const MqAnswer *answer) {
  const MqVerdict verdict = mq_verdict(answer);
  if (verdict == MQ_ILL_TYPED) return STATUS_BAD_INPUT;
  if (verdict == MQ_FAULT) return STATUS_FAULT;
  if (verdict == MQ_REJECTED || !mq_meets_expectation(answer)) return STATUS_UNMET;
  return verdict == MQ_UNKNOWN ? STATUS_UNKNOWN : STATUS_FINE;
}

static void on_answer(const MqAnswer *answer, void *context) {
  Sender *sender = context;
  const Settings *settings = sender->settings;
  const MqVerdict verdict = mq_verdict(answer);
  sender->answers++;
  send_text(sender, MESSAGE_SOLVED, "");
  sender_flush(sender);
  if (settings->annotate) {
    GString *note = g_string_new("");
    settings->annotate(answer, settings->style, note);
    message_append(sender->stream, (Message){MESSAGE_WITNESS, note->str, note->len});
    g_string_free(note, TRUE);
  } else if (settings->keep_witnesses)
    send_rendering(sender, MESSAGE_WITNESS, answer, MQ_WITNESS);
  if (verdict == MQ_ILL_TYPED) send_text(sender, MESSAGE_ERROR, mq_reason(answer));
  if (verdict != MQ_ILL_TYPED || settings->format == MQ_JSON)
    send_rendering(sender, MESSAGE_OUTPUT, answer, settings->format);
  if (settings->html) send_rendering(sender, MESSAGE_HTML, answer, MQ_HTML);
  send_file(sender, answer, MQ_CERTIFICATE, settings->certificates);
  send_file(sender, answer, MQ_SMT, settings->smt);
  send_status(sender, status_of(answer));
}

static void on_progress(const MqProgress *progress, void *context) {
  Sender *sender = context;
  message_append(sender->stream,
                 (Message){MESSAGE_PROGRESS, (const char *)progress, sizeof *progress});
  sender_flush(sender);
}

MqListener sender_listener(Sender *sender) { return (MqListener){on_answer, on_progress, sender}; }
