/* Rendering gives a whole text or NULL, however little memory is left. */
#include "support/harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_TRIES = 40, STEP_BYTES = 1 << 20 };

typedef enum { OUTCOME_NULL = 10, OUTCOME_WHOLE, OUTCOME_DAMAGED } Outcome;

typedef struct {
  size_t nulls, wholes, others;
} Tally;

static const char deep[] =
    "def rec f n = if n = 0 then 0 else 1 + f (n - 1); check |- f 600 => 600";
static const MqFormat formats[] = {MQ_TEXT, MQ_HTML, MQ_LATEX, MQ_GRAPH};
static const MqStyle everything = {.tables = true, .explain = true};

/* The bytes that count against RLIMIT_DATA, or 0 where the system does not say. */
static size_t data_in_use(void) {
  g_autofree char *status = NULL;
  if (!g_file_get_contents("/proc/self/status", &status, NULL, NULL)) return 0;
  const char *field = strstr(status, "VmData:");
  return field ? strtoul(field + strlen("VmData:"), NULL, 10) << 10 : 0;
}

static Outcome render_with_room(const MqAnswer *answer, MqFormat format, size_t room) {
  struct rlimit usual;
  getrlimit(RLIMIT_DATA, &usual);
  setrlimit(RLIMIT_DATA, &(struct rlimit){data_in_use() + room, usual.rlim_max});
  g_autofree char *text = mq_render(answer, format, everything);
  setrlimit(RLIMIT_DATA, &usual);
  if (!text) return OUTCOME_NULL;
  g_autofree char *whole = mq_render(answer, format, everything);
  return g_strcmp0(text, whole) == 0 ? OUTCOME_WHOLE : OUTCOME_DAMAGED;
}

/* Each try is a process of its own, so that an abort is counted. */
static void render_with_ever_more_room(const MqAnswer *answer, void *context) {
  Tally *tally = context;
  for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
    int outcome = OUTCOME_NULL;
    for (size_t try = 0; try < MOST_TRIES && outcome == OUTCOME_NULL; try++) {
      const pid_t child = fork();
      if (child == 0) _exit(render_with_room(answer, formats[i], try * STEP_BYTES));
      int status = 0;
      outcome = waitpid(child, &status, 0) > 0 && WIFEXITED(status) ? WEXITSTATUS(status) : 0;
      tally->nulls += outcome == OUTCOME_NULL;
    }
    tally->wholes += outcome == OUTCOME_WHOLE;
    tally->others += outcome != OUTCOME_WHOLE;
  }
}

static void the_system_refuses_memory(void **state) {
#ifdef __SANITIZE_ADDRESS__
  skip(); /* ASan ends the program when it is refused memory. */
#endif
  if (!data_in_use()) skip();
  Tally tally = {0};
  ask_with(mq_default_options(), deep, render_with_ever_more_room, &tally);
  assert_int_equal(tally.others, 0);
  assert_int_equal(tally.wholes, G_N_ELEMENTS(formats));
  assert_true(tally.nulls >= G_N_ELEMENTS(formats));
}

static void passages_surround_the_statements(void **state) {
  Lab *lab = lab_open("# one\ncheck 1 = 1; check 2 = 2;\n# two");
  g_autofree char *first = mq_render_passage(lab->program, 0, MQ_HTML);
  g_autofree char *between = mq_render_passage(lab->program, 1, MQ_HTML);
  g_autofree char *last = mq_render_passage(lab->program, 2, MQ_LATEX);
  g_autofree char *plain = mq_render_passage(lab->program, 0, MQ_TEXT);
  assert_true(g_str_has_suffix(first, "<p>one</p>\n"));
  assert_string_equal(between, "");
  assert_string_equal(last, "\\prose{two}\n");
  assert_string_equal(plain, "");
  assert_null(mq_render_passage(lab->program, 3, MQ_HTML));
  lab_close(lab);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(the_system_refuses_memory),
                                     cmocka_unit_test(passages_surround_the_statements)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
