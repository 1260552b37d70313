/* The public API, and the parts of it that the command line does not reach. */
#include "smt/solver.h"
#include "support/generate.h"
#include "syntax/print.h"
#include <stdlib.h>
#include <string.h>
#include <z3.h>

static const char hopeless[] =
    "exists int a, int b, int c with a > 0 and b > 0 and a*a*a + b*b*b = c*c*c";

static void a_failed_load_adds_nothing(void **state) {
  MqProgram *program = mq_program_new();
  assert_null(mq_load_text(program, "first", "def a = 1; run a", 16));
  const char *text = "def b = 2; run b;\n  run c";
  const MqError *error = mq_load_text(program, "second", text, strlen(text));
  assert_string_equal(error->file, "second");
  assert_int_equal(error->line * 100 + error->column, 207);
  assert_false(error->unfinished);
  assert_int_equal(mq_statement_count(program), 1);
  assert_null(mq_definition_name(program, 1));
  assert_true(mq_load_text(program, "third", "run (1 +", 8)->unfinished);
  const MqOptions options = mq_default_options();
  assert_false(mq_solve(program, 1, &options, &(MqListener){0}));
  mq_program_free(program);
}

static void *cancel_soon(void *cancel) {
  g_usleep(G_USEC_PER_SEC / 5);
  mq_cancel_request(cancel);
  return NULL;
}

/* Once inside Z3, and once in our own evaluator with smaller bounds already finished. */
static void cancellation_gives_unknown(void **state) {
  const char *const queries[] = {
      hopeless, "def rec f n = if n = 0 then 0 else f (n - 1) + 2; exists int n with |- f n => 1"};
  for (size_t i = 0; i < G_N_ELEMENTS(queries); i++) {
    MqCancel *cancel = mq_cancel_new();
    MqOptions options = mq_default_options();
    options.timeout = 1000;
    options.encoding = MQ_UNFOLD; /* induction would settle the second */
    options.cancel = cancel;
    GThread *canceller = g_thread_new("canceller", cancel_soon, cancel);
    const Reply reply = ask_with(options, queries[i], NULL, NULL);
    g_thread_join(canceller);
    mq_cancel_free(cancel);
    assert_non_null(strstr(reply.text, "unknown: cancelled."));
  }
}

static void z3_giving_up_is_unknown(void **state) {
  MqOptions options = mq_default_options();
  options.timeout = 0.3;
  assert_int_equal(ask_with(options, hopeless, NULL, NULL).verdict, MQ_UNKNOWN);
}

/* The sanitizer is told to overlook Z3, so Z3's own count is read instead. */
static void z3_gets_its_memory_back(void **state) {
  const char *const queries[] = {"exists table t with |- t (t 1) => 3",
                                 "exists table t with (t, 1) in t",
                                 "def rec f n = f (n + 1); exists int n with |- f 0 => n"};
  const uint64_t less_than_a_context = 2 << 20, before = Z3_get_estimated_alloc_size();
  for (size_t i = 0; i < 2 * G_N_ELEMENTS(queries); i++)
    assert_int_not_equal(
        ask_with(mq_default_options(), queries[i % G_N_ELEMENTS(queries)], NULL, NULL).verdict,
        MQ_UNKNOWN);
  assert_true(Z3_get_estimated_alloc_size() < before + less_than_a_context);
}

static void count_yes(const MqAnswer *answer, void *count) {
  *(size_t *)count += mq_verdict(answer) == MQ_YES;
}

static void *solve_often(void *program) {
  const MqOptions options = mq_default_options();
  size_t count = 0;
  for (int i = 0; i < 10; i++)
    mq_solve(program, 0, &options, &(MqListener){count_yes, NULL, &count});
  return count == 10 ? program : NULL;
}

static void threads_can_share_a_program(void **state) {
  Lab *lab = lab_open("val known = {(1, 2)}; exists table t with known sub t and |- t (t 1) => 3");
  GThread *other = g_thread_new("other", solve_often, lab->program);
  assert_non_null(solve_often(lab->program));
  assert_non_null(g_thread_join(other));
  lab_close(lab);
}

typedef struct {
  size_t renderings, failures;
  GPtrArray *certificates;
} Output;

static void render_everything(const MqAnswer *answer, void *context) {
  Output *output = context;
  output->failures += !mq_meets_expectation(answer) || mq_verdict(answer) > MQ_RESULT;
  for (MqFormat format = MQ_TEXT; format <= MQ_WITNESS; format++) {
    char *text = mq_render(
        answer, format,
        (MqStyle){.tables = true, .explain = true, .types = output->renderings++ % 3 == 0});
    output->failures += (text != NULL) != mq_has_format(answer, format);
    if (text && format == MQ_CERTIFICATE && output->certificates)
      g_ptr_array_add(output->certificates, text);
    else
      free(text);
  }
}

/* In one process, unlike the command line's workers, so that LeakSanitizer sees it all. */
static void every_example_renders_and_verifies(void **state) {
  MqOptions options = mq_default_options();
  options.timeout = 100;
  options.keep_smt = options.trace = true;
  g_autoptr(GPtrArray) certificates = g_ptr_array_new_with_free_func(free);
  Output output = {.certificates = certificates};
  const MqListener listener = {render_everything, NULL, &output};
  g_autoptr(GDir) folder = g_dir_open("examples", 0, NULL);
  for (const char *name; (name = g_dir_read_name(folder));) {
    g_autofree char *path = g_build_filename("examples", name, NULL);
    MqProgram *program = mq_program_new();
    assert_int_equal(mq_load_file(program, path) == NULL, g_str_has_suffix(name, ".mq"));
    for (size_t i = 0; i < mq_statement_count(program); i++)
      assert_true(mq_solve(program, i, &options, &listener));
    mq_program_free(program);
  }
  output.certificates = NULL;
  for (guint i = 0; i < certificates->len; i++)
    assert_true(mq_verify("saved", certificates->pdata[i], strlen(certificates->pdata[i]), &options,
                          &listener));
  assert_true(certificates->len > 40);
  assert_int_equal(output.failures, 0);
}

/* Folding, Z3 and the definition of Euclidean division must agree, on both sides of a word's range.
 */
static void arithmetic_is_the_same_in_z3(void **state) {
  static const char *const numbers[] = {"0",
                                        "1",
                                        "-1",
                                        "7",
                                        "-7",
                                        "9223372036854775807",
                                        "-9223372036854775808",
                                        "-36893488147419103233"};
  Lab *lab = lab_open(" ");
  Arena *arena = &lab->arena;
  Exprs *x = exprs_new(arena);
  Smt *smt = smt_new(arena);
  const size_t count = G_N_ELEMENTS(numbers);
  for (size_t i = 0; i < count * count; i++) {
    Int a = {0}, b = {0};
    assert_true(int_parse(arena, numbers[i / count], &a) &&
                int_parse(arena, numbers[i % count], &b));
    const Expr *left = expr_unknown(x, "a"), *right = expr_unknown(x, "b");
    Solver *solver = solver_new(smt, arena);
    solver_assert(solver, expr_compare(x, OP_EQUAL, left, expr_number(x, a)));
    solver_assert(solver, expr_compare(x, OP_EQUAL, right, expr_number(x, b)));
    assert_true(solver_satisfiable(solver));
    for (Operator op = OP_ADD; op <= OP_AT_LEAST; op++)
      if (!operator_divides(op) || !int_is(b, 0))
        assert_int_equal(int_compare(solver_integer(solver, expr_arithmetic(x, op, left, right)),
                                     int_apply(arena, op, a, b)),
                         0);
  }
  lab_close(lab);
}

static void printed_terms_read_back(void **state) {
  for (Dialect dialect = 0; dialect < DIALECT_COUNT; dialect++) {
    Generator g = generator_make(dialect);
    for (int i = 0; i < 300; i++) {
      Lab *first = lab_open("lang %s; run %s", dialect_name(dialect), random_live_term(&g, ""));
      const Term *term = first->query->subject->term;
      Lab *second = lab_open("lang %s; run %s", dialect_name(dialect),
                             term_text(&first->arena, term, (PrintStyle){0}));
      assert_true(term_same_shape(term, second->query->subject->term));
      lab_close(first);
      lab_close(second);
    }
    generator_free(&g);
  }
}

static void expect_program(const MqAnswer *answer, void *seen) {
  *(bool *)seen = true;
  assert_int_equal(mq_verdict(answer), MQ_NO);
  assert_true(mq_is_checked(answer));
  assert_string_equal(mq_term_name(answer, 0), "b(x)");
  assert_string_equal(mq_term_text(answer, 0), "1 / 0");
  assert_null(mq_term_name(answer, 1));
  assert_string_equal(mq_context(answer), "\\e. e");
  assert_string_equal(mq_context_runs(answer),
                      "run (\\e. e) (let _ = 1 / 0 in 1);\nrun (\\e. e) 1;\n");
}

static void a_broken_rule_gives_its_terms_and_programs(void **state) {
  const char *text = "forall term b(x): |- let _ = b(0) in 1 ~= 1";
  MqProgram *program = mq_program_new();
  assert_null(mq_load_text(program, "rule", text, strlen(text)));
  const MqOptions options = mq_default_options();
  bool seen = false;
  assert_true(mq_solve(program, 0, &options, &(MqListener){expect_program, .context = &seen}));
  assert_true(seen);
  mq_program_free(program);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_failed_load_adds_nothing),
                                     cmocka_unit_test(cancellation_gives_unknown),
                                     cmocka_unit_test(z3_giving_up_is_unknown),
                                     cmocka_unit_test(z3_gets_its_memory_back),
                                     cmocka_unit_test(threads_can_share_a_program),
                                     cmocka_unit_test(every_example_renders_and_verifies),
                                     cmocka_unit_test(arithmetic_is_the_same_in_z3),
                                     cmocka_unit_test(printed_terms_read_back),
                                     cmocka_unit_test(a_broken_rule_gives_its_terms_and_programs)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
