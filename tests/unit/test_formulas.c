/* Every part of the solver takes the same formulas for non-linear. */
#include "smt/smtlib.h"
#include "support/harness.h"

#include <string.h>

static void require_class(Operator op, bool by_unknown, bool is_nonlinear, const char *logic) {
  Budget budget = budget_make(600, 64);
  Arena arena = {.budget = &budget};
  Exprs *x = exprs_new(&arena);
  const Expr *a = expr_unknown(x, "a"), *seven = expr_number(x, int_small(7));
  const Expr *result = expr_arithmetic(x, op, a, by_unknown ? expr_unknown(x, "b") : seven);
  const Expr *formula = expr_compare(x, OP_LESS, result, seven);
  assert_int_equal(x->has_nonlinear, is_nonlinear);
  assert_int_equal(expr_has_nonlinear(&arena, formula), is_nonlinear);
  assert_false(expr_has_nonlinear(&arena, expr_compare(x, OP_LESS, a, seven)));
  Assertions assertions = {0};
  PUSH(&arena, assertions, {.comment = "", .formula = formula});
  GString *script = arena_string(&arena);
  smtlib_write(script, &arena, assertions, true);
  assert_non_null(strstr(script->str, logic));
  arena_free(&arena);
}

static void an_unknown_factor_or_divisor_is_nonlinear(void **state) {
  require_class(OP_ADD, true, false, "QF_LIA");
  require_class(OP_MULTIPLY, false, false, "QF_LIA");
  require_class(OP_MULTIPLY, true, true, "QF_NIA");
  require_class(OP_DIVIDE, true, true, "QF_NIA");
  require_class(OP_MODULO, true, true, "QF_NIA");
  /* Z3 decides these, but SMT-LIB's linear logic has no sign for them. */
  require_class(OP_DIVIDE, false, false, "QF_NIA");
  require_class(OP_MODULO, false, false, "QF_NIA");
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(an_unknown_factor_or_divisor_is_nonlinear)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
