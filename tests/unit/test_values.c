/* Equal values are one pointer, however many parents lie between their makers. */
#include "support/harness.h"
#include <string.h>

static void a_grandchild_shares_the_programs_values(void **state) {
  Lab *lab = lab_open("val t = {(1, 2)}");
  Values inner = values_make(&lab->arena, &lab->values);
  const Value *row =
      value_pair(&inner, value_integer(&inner, int_small(1)), value_integer(&inner, int_small(2)));
  assert_ptr_equal(value_singleton(&inner, row),
                   definitions_find(&lab->program->definitions, "t", SIZE_MAX, false)->value);
  lab_close(lab);
}

static void a_siblings_copy_is_told_apart(void **state) {
  Lab *lab = lab_open("val a = 1");
  Values sibling = values_make(&lab->arena, &lab->program->values);
  assert_true(values_hold(&lab->values, value_integer(&sibling, int_small(1))));
  const Value *foreign = value_integer(&sibling, int_small(2));
  assert_false(values_hold(&lab->values, foreign));
  assert_true(values_hold(&lab->values, value_integer(&lab->values, int_small(2))));
  assert_false(values_hold(&lab->values, foreign));
  lab_close(lab);
}

static void a_val_loses_no_context(void **state) {
  assert_non_null(strstr(ask("val a = 1; check E[[a]] = E[[2]]").text, "The context `\\e. e`"));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_grandchild_shares_the_programs_values),
      cmocka_unit_test(a_siblings_copy_is_told_apart),
      cmocka_unit_test(a_val_loses_no_context),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
