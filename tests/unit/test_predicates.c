/* `consistent` and fitting a type: the checker's answers, the pool's, and what they cost. */
#include "pool/pool.h"
#include "support/harness.h"

static const Type integer = {.kind = TYPE_NAME, .name = "int"};
static const Type first_order = {.kind = TYPE_ARROW, .left = &integer, .right = &integer};
static const Type second_order = {.kind = TYPE_ARROW, .left = &first_order, .right = &integer};

static void a_value_fits_by_shape_and_consistency(void **state) {
  const struct {
    const char *value;
    const Type *type;
    bool fits;
  } cases[] = {
      {"1", &integer, true},
      {"{}", &integer, false},
      {"1", &first_order, false},
      {"{}", &first_order, true},
      {"{(0, 1), (1, 1)}", &first_order, true},
      {"{(0, 1), (0, 2)}", &first_order, false},
      {"{({}, 1)}", &first_order, false},
      {"{(0, {})}", &first_order, false},
      {"{({(0, 1)}, 1), ({(0, 2)}, 2)}", &second_order, true},
      {"{({(0, 1)}, 1), ({(1, 2)}, 2)}", &second_order, false},
      {"{({(0, 1), (0, 2)}, 1)}", &second_order, false},
  };
  Lab *lab = lab_open("%s", "");
  Pool *pool = pool_new(&lab->arena, &lab->values, LANG_LAMBDA);
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    const Value *value = lab_value(lab, cases[i].value);
    assert_int_equal(value_fits(&lab->arena, &(Memo){0}, value, cases[i].type), cases[i].fits);
    assert_ptr_equal(sym_fits(pool, sym_of_value(pool, value), cases[i].type),
                     expr_bool(pool->exprs, cases[i].fits));
  }
  lab_close(lab);
}

/* Steps are counted, not timed, so the bound holds on any machine. */
static void consistency_is_linear_on_a_table_of_integers(void **state) {
  enum { ROWS = 5000 };
  g_autoptr(GString) text = g_string_new("{(0, 0)");
  for (int i = 1; i < ROWS; i++) g_string_append_printf(text, ", (%d, %d)", i, i * i);
  Lab *lab = lab_open("%s", "");
  const Value *table = lab_value(lab, g_string_append(text, "}")->str);
  const uint64_t before = lab->budget.steps;
  assert_true(values_are_consistent(&lab->arena, &(Memo){0}, table, table));

  Pool *pool = pool_new(&lab->arena, &lab->values, LANG_LAMBDA);
  const Sym *known = sym_of_value(pool, table);
  assert_true(expr_is_true(sym_consistent(pool, known, known)));

  Members rows = {0};
  const Members known_rows = sym_rows(pool, known);
  EACH (row, known_rows) PUSH(&lab->arena, rows, *row);
  const Sym *n = pool_unknown(pool, SORT_INTEGER, "n");
  PUSH(&lab->arena, rows, {pool->exprs->yes, sym_pair(pool, sym_number(pool, int_small(3)), n)});
  const Sym *extended = sym_table(pool, rows);
  assert_ptr_equal(sym_consistent(pool, extended, extended),
                   sym_equal(pool, n, sym_number(pool, int_small(9))));
  assert_in_range(lab->budget.steps - before, ROWS, 50 * ROWS);
  lab_close(lab);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_value_fits_by_shape_and_consistency),
      cmocka_unit_test(consistency_is_linear_on_a_table_of_integers),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
