/* Whatever becomes of a child process, its parent goes on. */
#include "base/child.h"
#include "support/harness.h"

#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LONG_ANSWER = 300000 };

static void answer(void *state, GString *out) {
  ++*(int *)state;
  for (size_t i = 0; i < LONG_ANSWER; i++) g_string_append_c(out, 'x');
}

static void crash(void *state, GString *out) {
  g_string_append(out, "half an answer");
  abort();
}

static void hang(void *state, GString *out) {
  for (;;) pause();
}

static bool never(void *state) { return false; }
static bool at_once(void *state) { return true; }

static void wait_for_hang(void *arena) { child_run(arena, hang, never, NULL); }

static void only_a_whole_answer_comes_back(void **state) {
  Budget budget = budget_make(600, 64);
  Arena arena = {.budget = &budget};
  int changes = 0;
  assert_int_equal(strlen(child_run(&arena, answer, never, &changes)), LONG_ANSWER);
  assert_int_equal(changes, 0);
  assert_null(child_run(&arena, crash, never, NULL));
  assert_null(child_run(&arena, hang, at_once, NULL));
  budget.deadline = clock_seconds() + 0.05;
  assert_int_equal(budget_try(&budget, wait_for_hang, &arena), STOP_TIME);
  assert_int_equal(waitpid(-1, NULL, WNOHANG), -1);
  arena_free(&arena);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(only_a_whole_answer_comes_back)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
