/* `unfold` and the checker leave out the rows that cannot give the value that is claimed. `open`
 * tries them all, so it is the second opinion on claims about tables that are large enough for it.
 */
#include "support/generate.h"

enum { USUAL_CASES = 400, LEAST_ROWS = 3 };

#define ONE_OF(choices) (choices)[pick(g, (int)G_N_ELEMENTS(choices))]

static const char *with_store(Generator *g, const char *value) {
  return dialect_has_store(g->dialect) ? keep(g, "(%s, {})", value) : value;
}

static const char *small_value(Generator *g, int depth);

static const char *table_of(Generator *g, int rows, int depth) {
  const char *text = "";
  for (int i = 0; i < rows; i++) {
    const char *input = with_store(g, small_value(g, depth > 0 && pick(g, 4)));
    text =
        keep(g, "%s%s(%s, %s)", text, i ? ", " : "", input, with_store(g, small_value(g, depth)));
  }
  return keep(g, "{%s}", text);
}

static const char *small_value(Generator *g, int depth) {
  if (depth > 0 && pick(g, 8)) return table_of(g, 1 + pick(g, 2), depth - 1);
  if (pick(g, 12) == 0) return "{}";
  return dialect_has_wrong(g->dialect) && pick(g, 8) == 0 ? "wrong" : keep(g, "%d", pick(g, 2));
}

static const char *random_claim(Generator *g) {
  static const char *const terms[] = {"a b 1",
                                      "a 0 1",
                                      "a (\\x. b x) 0",
                                      "a b (b 0)",
                                      "a b (1 1)",
                                      "a a 0 0",
                                      "Z a 0",
                                      "Z a",
                                      "Z a (Z a 1)",
                                      "Z (\\r. a (a r)) 1",
                                      "(\\x. a b x) 0 + a b 0",
                                      "if a b 0 then a b 1 else a b 0",
                                      "\\x. Z a x",
                                      "(\\f. if f 0 0 then f 0 1 else f 1 0) a"};
  const char *term = pick(g, 8) ? ONE_OF(terms) : random_term(g, 3, "aab");
  const char *a = table_of(g, LEAST_ROWS + pick(g, 9), 1 + (pick(g, 4) == 0));
  const char *b = table_of(g, LEAST_ROWS + pick(g, 2), 0);
  return keep(g,
              "lang %s; def M = \\x. f (\\v. x x v); def Z = \\f. M M; "
              "check a := %s, b := %s |- %s => %s within depth 32",
              dialect_name(g->dialect), a, b, term, small_value(g, pick(g, 4) == 0));
}

static void an_aim_loses_no_result(void **state) {
  size_t agreed[2] = {0};
  const size_t cases = cases_to_run(USUAL_CASES);
  Generator g = generator_make(LANG_LAMBDA);
  MqOptions options = mq_default_options();
  options.timeout = 1;
  for (size_t i = 0; i < cases; i++, generator_reset(&g)) {
    g.dialect = i % 2 ? LANG_LAMBDA : (Dialect)(1 + pick(&g, 3));
    const char *claim = random_claim(&g);
    options.encoding = MQ_UNFOLD;
    const Reply aimed = ask_with(options, claim, NULL, NULL);
    options.encoding = MQ_OPEN;
    const Reply whole = ask_with(options, claim, NULL, NULL);
    const bool both_exact = aimed.verdict <= MQ_NO && whole.verdict <= MQ_NO;
    if (aimed.verdict == MQ_FAULT || whole.verdict == MQ_FAULT ||
        (both_exact && aimed.verdict != whole.verdict))
      fail_msg("%s\n%s%s", claim, aimed.text, whole.text);
    agreed[aimed.verdict == MQ_YES] += both_exact;
  }
  generator_free(&g);
  print_message("%zu claims: both found %zu true and %zu false\n", cases, agreed[1], agreed[0]);
  assert_true(agreed[1] >= cases / 20 && agreed[0] >= cases / 20);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(an_aim_loses_no_result)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
