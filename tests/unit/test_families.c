/* What a family's instances cost, in counted steps and bytes, and that each is computed once. */
#include "support/harness.h"
#include <string.h>

/* The paper's Mt, with small outputs: the digits of n! alone grow faster than n. */
static const char families[] =
    "val Ft(n) = {(n, n)};"
    "val Mt(n) = if n = 0 then {} else Mt(n - 1) union {(Mt(n - 1), Ft(n - 1))};";

typedef struct {
  uint64_t steps, bytes;
} Cost;

static Cost cost_of_loading(MqProgram *program, const char *text) {
  const Budget *budget = &program->budget;
  const Cost before = {budget->steps, budget->memory_used};
  assert_null(mq_load_text(program, "test", text, strlen(text)));
  return (Cost){budget->steps - before.steps, budget->memory_used - before.bytes};
}

static void the_dolls_are_built_in_linear_time_and_memory(void **state) {
  Lab *small = lab_open("%s", families), *large = lab_open("%s", families);
  const Cost one = cost_of_loading(small->program, "val t = Mt(2500)");
  const Cost four = cost_of_loading(large->program, "val t = Mt(10000)");
  assert_in_range(four.steps, 3 * one.steps, 5 * one.steps);
  assert_in_range(four.bytes, 2 * one.bytes, 6 * one.bytes);
  assert_int_equal(
      definitions_find(&large->program->definitions, "t", SIZE_MAX, false)->value->count, 10000);
  lab_close(small);
  lab_close(large);
}

static void a_later_statement_finds_the_instances_of_an_earlier_one(void **state) {
  Lab *lab = lab_open("%s val t = Mt(5000)", families);
  assert_in_range(cost_of_loading(lab->program, "check Mt(4999) sub Mt(5001)").steps, 1, 200);
  lab_close(lab);
}

static void a_refused_load_leaves_the_families_usable(void **state) {
  Lab *lab = lab_open("%s", families);
  const char *endless = "val t = Mt(-1)";
  assert_non_null(mq_load_text(lab->program, "test", endless, strlen(endless)));
  cost_of_loading(lab->program, "val t = Mt(3)");
  assert_int_equal(definitions_find(&lab->program->definitions, "t", SIZE_MAX, false)->value->count,
                   3);
  lab_close(lab);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_dolls_are_built_in_linear_time_and_memory),
      cmocka_unit_test(a_later_statement_finds_the_instances_of_an_earlier_one),
      cmocka_unit_test(a_refused_load_leaves_the_families_usable),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
