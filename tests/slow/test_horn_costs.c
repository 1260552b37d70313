/* What `horn` spends on earlier statements, and what it says when its tools fail it. */
#include "methods.h"
#include "smt/spacer.h"
#include "support/proves.h"

#include <math.h>
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

/* False, as only Spacer can show; so without it the method tries all that it has. */
#define NEEDS_SPACER                                                                               \
  "def rec f n = if n < 1 then 0 else n + f (n - 1);"                                              \
  "forall int n, int r: |- f n => r implies r < 28"

typedef struct {
  Lab *lab;
  Finding last;
  uint64_t steps;
  size_t bytes;
} Attempt;

/* Runs the method to its end on the text's last query, with that much memory to spare. */
static Attempt attempt_proof(const char *text, size_t mebibytes) {
  Attempt attempt = {.lab = lab_open("%s", text)};
  Budget *budget = &attempt.lab->budget;
  budget->deadline = INFINITY;
  budget->memory_limit = budget->memory_used + (mebibytes << 20);
  attempt.last = step_horn(attempt.lab, SIZE_MAX);
  attempt.steps = budget->steps;
  attempt.bytes = budget->memory_used;
  lab_close(attempt.lab);
  return attempt;
}

/* ---- Lemmas ---- */

/* The last claim needs the first as a lemma, and 20 copies of the line come between. */
static Attempt prove_after(const char *line) {
  GString *text =
      g_string_new("val s(n) = if n < 1 then 0 else s(n - 1) + 1;"
                   "def rec down n = if n < 1 then 0 else down (n - 1);"
                   "def rec onto n a = if n = 0 then a else onto (n - 1) (a * n);"
                   "def rec fact n = if n = 0 then 1 else n * fact (n - 1);"
                   "pred agree(n, a, r, t) = |- onto n a => r and |- fact n => t implies r = a * t;"
                   "forall int n, int a, int r, int t: agree(n, a, r, t);");
  for (size_t i = 0; i < 20; i++) g_string_append(text, line);
  g_string_append(text,
                  "forall int n, int r, int t: |- onto n 1 => r and |- fact n => t implies r = t");
  const Attempt attempt = attempt_proof(text->str, 1024);
  g_string_free(text, TRUE);
  assert_int_equal(attempt.last.kind, FOUND_NONE);
  return attempt;
}

static void unrelated_claims_are_not_expanded(void **state) {
  const Attempt narrow = prove_after("forall n in 0..3: s(n) + 1 = n + 1;"
                                     "forall n in 0..3: |- down n + n => s(n);");
  const Attempt wide = prove_after("forall n in 0..500: s(n) + 1 = n + 1;"
                                   "forall n in 0..500: |- down n + n => s(n);");
  assert_in_range(wide.steps, 1, narrow.steps * 2);
  assert_in_range(wide.bytes, 1, narrow.bytes * 2);
}

static void a_claim_of_no_use_is_not_kept(void **state) {
  const Attempt alone = prove_after("");
  const Attempt after = prove_after("forall n in 0..500: s(n) = n and |- fact => {};");
  assert_in_range(after.bytes, 1, alone.bytes * 2);
}

/* ---- Failures ---- */

static void require_reason(Attempt attempt, const char *reason) {
  assert_int_equal(attempt.last.kind, FOUND_FINISHED);
  assert_non_null(attempt.last.failure);
  assert_string_equal(attempt.last.failure, reason);
}

static void finding_no_proof_is_no_failure(void **state) {
  const Attempt attempt = attempt_proof(NEEDS_SPACER, 1024);
  assert_int_equal(attempt.last.kind, FOUND_FINISHED);
  assert_null(attempt.last.failure);
}

static void a_lack_of_memory_is_named(void **state) {
  require_reason(attempt_proof(NEEDS_SPACER, 8), "Z3's Spacer ran out of memory");
  require_reason(
      attempt_proof("def twice f x = f (f x); def rec g n = if n then g (n - 1) else n * n;"
                    "exists int n with |- twice twice twice twice (\\x. x * x + 1) (g n) => 0",
                    1),
      "out of memory");
}

/* Spacer must count from 0 to 60, which takes it some megabytes. */
static SpacerResult count_up(size_t mebibytes, unsigned effort) {
  Budget budget = budget_make(600, mebibytes);
  Arena arena = {.budget = &budget};
  Exprs *x = exprs_new(&arena);
  const Expr *n = expr_unknown(x, "n"), *zero = expr_number(x, int_small(0));
  const Expr *next = expr_arithmetic(x, OP_ADD, n, expr_number(x, int_small(1)));
  const Predicate reached = {EXPRS(n)};
  const Atoms body = {&(Atom){&reached, EXPRS(n)}, 1, 0};
  Clause clauses[] = {{{&reached, EXPRS(zero)}, {0}, x->yes},
                      {{&reached, EXPRS(next)}, body, x->yes},
                      {{0}, body, expr_compare(x, OP_EQUAL, n, expr_number(x, int_small(60)))}};
  const SpacerResult result =
      spacer_solve(x, &arena, (Clauses){clauses, 3, 0}, (SpacerOptions){.effort = effort});
  arena_free(&arena);
  return result;
}

static void only_spent_effort_leaves_spacer_undecided(void **state) {
  assert_int_equal(count_up(1024, 1000).status, SPACER_UNDECIDED);
  SpacerResult result = {.status = SPACER_FAILED};
  for (size_t mebibytes = 4; result.status == SPACER_FAILED && mebibytes < 1024; mebibytes += 4)
    result = count_up(mebibytes, 1U << 30);
  assert_int_equal(result.status, SPACER_REFUTED);
}

static void a_child_that_cannot_start_is_named(void **state) {
  struct rlimit before;
  getrlimit(RLIMIT_NOFILE, &before);
  const int spare = dup(STDERR_FILENO);
  close(spare);
  setrlimit(RLIMIT_NOFILE, &(struct rlimit){(rlim_t)spare + 1, before.rlim_max});
  const Attempt attempt = attempt_proof(NEEDS_SPACER, 1024);
  setrlimit(RLIMIT_NOFILE, &before);
  require_reason(attempt, "could not start a child process");
}

static void die(void) { raise(SIGKILL); }

/* This comes last, as it cannot be undone. */
static void a_lost_child_is_named(void **state) {
  pthread_atfork(NULL, NULL, die);
  require_reason(attempt_proof(NEEDS_SPACER, 1024), "Z3's Spacer crashed or was killed");
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(unrelated_claims_are_not_expanded),
                                     cmocka_unit_test(a_claim_of_no_use_is_not_kept),
                                     cmocka_unit_test(finding_no_proof_is_no_failure),
                                     cmocka_unit_test(a_lack_of_memory_is_named),
                                     cmocka_unit_test(only_spent_effort_leaves_spacer_undecided),
                                     cmocka_unit_test(a_child_that_cannot_start_is_named),
                                     cmocka_unit_test(a_lost_child_is_named)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
