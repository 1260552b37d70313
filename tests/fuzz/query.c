/* libFuzzer's entry to the reader of query files: decoding, parsing, resolution and error reports.
 */
#include "load/program.h"
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static MqProgram *load(const uint8_t *data, size_t size, bool keeps_going) {
  MqProgram *program = mq_program_new();
  mq_program_confine(program, NULL); /* so that random text reads no files */
  mq_program_set_keep_going(program, keeps_going);
  mq_load_text(program, "fuzz", (const char *)data, size);
  for (size_t i = 0; mq_error(program, i); i++)
    if (!g_utf8_validate(mq_error(program, i)->report, -1, NULL)) abort();
  return program;
}

/* Each statement, broken or not, starts after the one before it. */
static void check_handout(const MqProgram *program) {
  uint32_t end = 0;
  EACH (entry, program->entries) {
    if (entry->is_included || !entry->span.source) continue;
    if (entry->span.start < end || entry->span.end < entry->span.start) abort();
    end = entry->span.end;
  }
  for (size_t i = 0; i <= mq_statement_count(program); i++) {
    free(mq_render_passage(program, i, MQ_HTML));
    free(mq_render_question(program, i, MQ_LATEX));
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  MqProgram *strict = load(data, size, false), *lenient = load(data, size, true);
  const bool fails = mq_error(strict, 0) != NULL;
  if (fails != (mq_error(lenient, 0) != NULL) ||
      mq_statement_count(strict) != (fails ? 0 : mq_statement_count(lenient)))
    abort();
  check_handout(lenient);
  mq_program_free(strict);
  mq_program_free(lenient);
  return 0;
}
