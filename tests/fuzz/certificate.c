/* libFuzzer's entry to the reader of certificates, and through it to the checker. */
#include "matryoshka.h"
#include <stdint.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void on_answer(const MqAnswer *answer, void *context) {
  char *text = mq_render(answer, MQ_TEXT, (MqStyle){.tables = true, .explain = true});
  char *json = mq_render(answer, MQ_JSON, (MqStyle){0});
  if (!text || !json) abort();
  free(text);
  free(json);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  MqOptions options = mq_default_options();
  options.timeout = 1;
  options.memory = 256;
  if (!mq_verify("fuzz", (const char *)data, size, &options, &(MqListener){.on_answer = on_answer}))
    abort();
  return 0;
}
