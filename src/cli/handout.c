/* Puts the files' comments, definitions and errors between the answers of a page or a document. The
 * supervisor writes them, so no passage is lost with a worker or left out by a shard. */
#include "cli/output.h"
#include "cli/signals.h"
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

void output_add_program(Output *output, const MqProgram *program) {
  g_queue_push_tail(&output->handout.programs, (void *)program);
}

static void append_passage(Output *output, MqFormat format, MessageKind kind, GString *stream) {
  static const char complaint[] =
      "matryoshka: error: out of memory while writing a file's comments and definitions\n";
  Handout *handout = &output->handout;
  char *text = (output->settings->questions ? mq_render_question : mq_render_passage)(
      g_queue_peek_head(&handout->programs), handout->next, format);
  if (text) {
    message_append(stream, (Message){kind, text, strlen(text)});
  } else {
    message_append(stream, (Message){MESSAGE_ERROR, complaint, strlen(complaint)});
    message_append(stream, (Message){MESSAGE_STATUS, &(char){STATUS_BAD_INPUT}, 1});
  }
  free(text);
}

/* The errors of the first program that come before its `place`-th statement. */
static void append_errors(Output *output, size_t place, GString *stream) {
  Handout *handout = &output->handout;
  const MqProgram *program = g_queue_peek_head(&handout->programs);
  for (; output->reports_errors; handout->next_error++) {
    const MqError *error = mq_error(program, handout->next_error);
    if (!error || mq_error_place(error) > place) return;
    message_append(stream, (Message){MESSAGE_ERROR, error->report, strlen(error->report)});
  }
}

static void finish_program(Handout *handout) {
  g_queue_pop_head(&handout->programs);
  handout->next = handout->next_error = 0;
}

/* Only the first shard writes errors as JSON, so that the shards can be merged. */
static void advance(Output *output, GString *stream) {
  const Settings *settings = output->settings;
  Handout *handout = &output->handout;
  const MqFormat format = settings->format;
  append_errors(output, handout->next, stream);
  if (format == MQ_LATEX || format == MQ_COQ ||
      (format == MQ_JSON && settings->keep_going && settings->shard == 1))
    append_passage(output, format, MESSAGE_OUTPUT, stream);
  if (settings->html) append_passage(output, MQ_HTML, MESSAGE_HTML, stream);
  if (handout->next++ == mq_statement_count(g_queue_peek_head(&handout->programs)))
    finish_program(handout);
}

void output_introduce(Output *output, const MqProgram *program, size_t index) {
  Handout *handout = &output->handout;
  GString *stream = g_string_new("");
  while (!g_queue_is_empty(&handout->programs) &&
         (g_queue_peek_head(&handout->programs) != program || handout->next <= index))
    advance(output, stream);
  output_deliver(output, stream);
  g_string_free(stream, TRUE);
}

void output_conclude(Output *output) {
  GString *stream = g_string_new("");
  while (signals_caught() && !g_queue_is_empty(&output->handout.programs)) {
    append_errors(output, SIZE_MAX, stream);
    finish_program(&output->handout);
  }
  output_deliver(output, stream);
  g_string_free(stream, TRUE);
  output_introduce(output, NULL, 0);
}
