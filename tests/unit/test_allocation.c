/* Makes each of Jansson's allocations fail in turn. What comes out is whole, or is nothing. */
#include "support/harness.h"
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

/* Jansson's allocator is global and takes no context. */
static size_t allocations, first_failure = SIZE_MAX, failures_wanted;

static void *failing_malloc(size_t size) {
  const size_t number = allocations++;
  return number >= first_failure && number - first_failure < failures_wanted ? NULL : malloc(size);
}

static void fail_from(size_t number, size_t count) {
  allocations = 0;
  first_failure = number;
  failures_wanted = count;
}

typedef struct {
  size_t refused, damaged;
} Tally;

static void render_under_failures(const MqAnswer *answer, void *context) {
  Tally *tally = context;
  const MqFormat formats[] = {MQ_JSON, MQ_CERTIFICATE};
  const MqStyle style = {.tables = true, .types = true};
  for (size_t f = 0; f < G_N_ELEMENTS(formats); f++) {
    fail_from(0, 0);
    char *whole = mq_render(answer, formats[f], style);
    const size_t needed = allocations;
    for (size_t i = 0; i < needed; i++) {
      fail_from(i, 1);
      char *text = mq_render(answer, formats[f], style);
      tally->refused += text == NULL;
      tally->damaged += text && strcmp(text, whole) != 0;
      free(text);
    }
    free(whole);
  }
  fail_from(0, 0);
}

static const char *const queries[] = {
    "def id = \\x. x; exists table t with |- id t => {(1, 2)} expect yes",
    "lang refs; exists v with |- (1, ref 2) => v", "check |- \\x. x => {(1, 2)}", "run 1 2",
    "enumerate 3 \\x. 1"};

static void rendered_json_is_whole_or_absent(void **state) {
  for (size_t i = 0; i < G_N_ELEMENTS(queries); i++) {
    Tally tally = {0};
    ask_with(mq_default_options(), queries[i], render_under_failures, &tally);
    assert_true(tally.refused > 10);
    assert_int_equal(tally.damaged, 0);
  }
}

static void keep_certificate(const MqAnswer *answer, void *text) {
  *(char **)text = mq_render(answer, MQ_CERTIFICATE, (MqStyle){0});
}

static void keep_verdict(const MqAnswer *answer, void *verdict) {
  *(MqVerdict *)verdict = mq_verdict(answer);
}

/* Every token here fits Jansson's first buffer. It ignores a failure to grow that one, which is why
 * json_parse makes sure of the room beforehand. */
static void a_shortage_rejects_no_certificate(void **state) {
  const MqOptions options = mq_default_options();
  char *certificate = NULL;
  ask_with(options, "check|-1+1=>2", keep_certificate, &certificate);
  MqVerdict verdict = MQ_FAULT;
  const MqListener listener = {.on_answer = keep_verdict, .context = &verdict};
  fail_from(0, 0);
  mq_verify("saved", certificate, strlen(certificate), &options, &listener);
  assert_int_equal(verdict, MQ_YES);
  const size_t needed = allocations;
  size_t unknown = 0;
  for (size_t i = 0; i < 2 * needed; i++) {
    fail_from(i / 2, i % 2 ? SIZE_MAX : 1);
    mq_verify("saved", certificate, strlen(certificate), &options, &listener);
    assert_true(verdict == MQ_UNKNOWN || verdict == MQ_YES);
    unknown += verdict == MQ_UNKNOWN;
  }
  fail_from(0, 0);
  assert_true(unknown > needed / 2);
  free(certificate);
}

int main(void) {
  json_set_alloc_funcs(failing_malloc, free);
  const struct CMUnitTest tests[] = {cmocka_unit_test(rendered_json_is_whole_or_absent),
                                     cmocka_unit_test(a_shortage_rejects_no_certificate)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
