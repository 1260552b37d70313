/* unfold prunes, pins and merges integer paths without asking Z3. Whatever it does, the symbolic
 * run of a program must agree with ordinary evaluation at every point. */
#include "support/generate.h"
#include "views/run.h"

static const char *integer_term(Generator *g, int depth, const char *scope);

static const char *linear_term(Generator *g, const char *scope) {
  const int constant = pick(g, 7) - 3, weight = pick(g, 3) ? 1 : pick(g, 7) - 3;
  return keep(g, "(%d * %c + %d)", weight, scope[pick(g, (int)g_utf8_strlen(scope, -1))], constant);
}

static const char *test_term(Generator *g, int depth, const char *scope) {
  const char *left = pick(g, 4) ? linear_term(g, scope) : integer_term(g, depth - 1, scope);
  const char *sign = operator_sign(OP_EQUAL + pick(g, 6));
  const char *test = keep(g, "%s %s %s", left, sign, pick(g, 4) ? "0" : linear_term(g, scope));
  if (depth <= 0 || pick(g, 4)) return test;
  const char *joint = pick(g, 2) ? "&&" : "||";
  return keep(g, "%s %s %s", test, joint, test_term(g, depth - 1, scope));
}

static const char *integer_term(Generator *g, int depth, const char *scope) {
  if (depth <= 0) return pick(g, 2) ? linear_term(g, scope) : keep(g, "%d", pick(g, 100));
  const int form = pick(g, 8);
  const char *inner = form < 2 ? keep(g, "%skk", scope) : scope;
  const char *a = integer_term(g, depth - 1, inner), *b = integer_term(g, depth - 1, inner);
  switch (form) {
  case 0: return keep(g, "(let k = %s in %s + %s)", integer_term(g, depth - 1, scope), a, b);
  case 1:
    return keep(g, "(let rec f k = if k <= 0 || k > 3 then %s else %s + f (k - 1) in f %s)", a, b,
                linear_term(g, scope));
  case 2: return keep(g, "(%s + %s)", a, b);
  case 3: return keep(g, "(%s %s %s)", a, operator_sign(OP_MULTIPLY + pick(g, 3)), "(-3)");
  default: return keep(g, "(if %s then %s else %s)", test_term(g, depth, scope), a, b);
  }
}

static void symbolic_runs_agree_with_evaluation(void **state) {
  Generator g = generator_make(LANG_LAMBDA);
  for (size_t i = cases_to_run(300); i > 0; i--) {
    generator_reset(&g);
    const char *term = integer_term(&g, 3, "nnm"), *points = "1 = 2";
    for (int n = -4; n <= 4; n++) {
      const int m = pick(&g, 7) - 3;
      Lab *lab = lab_open("val n = %d; val m = %d; run %s", n, m, term);
      const Run run = run_big_step(&lab->arena, lab->query->subject, 100000);
      assert_int_equal(run.end, RUN_VALUE);
      points = keep(&g, "%s or n = %d and m = %d and r = %s", points, n, m,
                    int_text(&lab->arena, run.value->number));
      lab_close(lab);
    }
    /* Under `or`, the points are not known while the term is run. */
    const Reply missed = ask("forall int n, int m, int r: %s implies |- %s => r", points, term);
    const Reply extra =
        ask("forall int n, int m, int r, int s: (%s) and |- %s => s implies s = r", points, term);
    if (missed.verdict != MQ_YES || extra.verdict != MQ_YES)
      fail_msg("%s\n%s%s", term, missed.text, extra.text);
  }
  generator_free(&g);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(symbolic_runs_agree_with_evaluation)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
