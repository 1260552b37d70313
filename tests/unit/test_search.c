/* The search's one entry point, and what it makes of methods that are written to go wrong. */
#include "methods.h"
#include "support/harness.h"

#include <string.h>

typedef struct {
  Question question;
  Conclusion conclusion;
} Asking;

static void solve_it(void *state) {
  Asking *asking = state;
  asking->conclusion = solve(&asking->question);
}

static Conclusion conclusion_of(Lab *lab, const Query *query, const Method *only) {
  const MqOptions options = mq_default_options();
  Asking asking = {
      {query, &lab->values, smt_new(&lab->arena), &options, lab->program, .only = only}};
  assert_int_equal(budget_try(&lab->budget, solve_it, &asking), STOP_NONE);
  return asking.conclusion;
}

static void one_question_leaves_nothing_to_the_next(void **state) {
  Lab *lab = lab_open("exists int n with n * n = 49");
  const Query *easy = lab->query, *impossible = lab_add(lab, "exists int n with n + n = 49");
  for (int i = 0; i < 2; i++) {
    const Conclusion found = conclusion_of(lab, easy, NULL);
    assert_int_equal(found.kind, CONCLUDED_WITNESS);
    assert_int_equal(labs(found.witness->values[0]->number.small), 7);
    assert_int_equal(conclusion_of(lab, impossible, NULL).kind, CONCLUDED_NONE);
  }
  lab_close(lab);
}

/* It rules out a little, and then lacks memory. */
static Finding step_and_fail(void *state, Arena *scratch) {
  if ((*(size_t *)state)++) budget_stop(scratch->budget, STOP_MEMORY);
  return (Finding){FOUND_NONE_WITHIN, .bounds = {1, 8, MQ_UNBOUNDED}, .limits = {.rows = true}};
}

static Finding fail_at_once(void *state, Arena *scratch) {
  return (Finding){FOUND_FINISHED, .failure = "it broke"};
}

static void *start_counting(const Problem *problem) { return NEW(problem->arena, size_t); }
static Share full_share(const Problem *problem) { return share_at(problem, pace_full); }

static void a_failure_is_named_and_is_no_verdict(void **state) {
  Lab *lab = lab_open("exists table t with size(t) = 2");
  lab->budget.memory_limit *= 4; /* so that a step is lent only a part */
  const Method hungry = {MQ_OPEN, full_share, start_counting, .step = step_and_fail};
  const Method broken = {MQ_HORN, full_share, start_counting, .step = fail_at_once};
  const Conclusion bounded = conclusion_of(lab, lab->query, &hungry);
  assert_int_equal(bounded.kind, CONCLUDED_NONE_WITHIN);
  assert_int_equal(bounded.failures.count, 1);
  assert_int_equal(bounded.failures.items[0].encoding, MQ_OPEN);
  assert_string_equal(bounded.failures.items[0].reason, "out of memory");
  const Conclusion unknown = conclusion_of(lab, lab->query, &broken);
  assert_int_equal(unknown.kind, CONCLUDED_UNKNOWN);
  assert_string_equal(unknown.failures.items[0].reason, "it broke");
  lab_close(lab);
}

typedef struct {
  Arena *arena;
  Smt *smt;
  Exprs *x;
  Stop hard, later;
} Neighbours;

static void ask_cubes(void *state) {
  const Neighbours *n = state;
  Solver *solver = solver_new(n->smt, n->arena);
  const Expr *cubes[3];
  for (size_t i = 0; i < 3; i++) {
    const Expr *side = expr_unknown(n->x, "side");
    cubes[i] =
        expr_arithmetic(n->x, OP_MULTIPLY, side, expr_arithmetic(n->x, OP_MULTIPLY, side, side));
    solver_assert(solver, expr_compare(n->x, OP_GREATER, side, expr_number(n->x, int_small(0))));
  }
  solver_assert(solver, expr_compare(n->x, OP_EQUAL,
                                     expr_arithmetic(n->x, OP_ADD, cubes[0], cubes[1]), cubes[2]));
  solver_satisfiable(solver);
}

static void ask_flag(void *state) {
  const Neighbours *n = state;
  Solver *solver = solver_new(n->smt, n->arena);
  solver_assert(solver, expr_flag(n->x, "flag"));
  if (!solver_satisfiable(solver)) budget_stop(n->arena->budget, STOP_DECLINED);
}

static void interrupt_and_go_on(void *state) {
  Neighbours *n = state;
  Budget *budget = n->arena->budget;
  budget_try(budget, ask_flag, n);
  n->hard = budget_lend(budget, (Loan){.deadline = clock_seconds() + 0.05}, ask_cubes, n);
  n->later = budget_try(budget, ask_flag, n);
}

static void an_interruption_does_not_spoil_later_solvers(void **state) {
  Lab *lab = lab_open("check 1 = 1");
  Neighbours n = {&lab->arena, smt_new(&lab->arena), exprs_new(&lab->arena)};
  assert_true(budget_supervise(&lab->budget, interrupt_and_go_on, &n));
  assert_int_equal(n.hard, STOP_TIME);
  assert_int_equal(n.later, STOP_NONE);
  lab_close(lab);
}

static void spin(void *budget) {
  for (;;) budget_tick(budget);
}

static void borrow_again(void *budget) {
  assert_int_equal(budget_lend(budget, (Loan){.steps = 1000000}, spin, budget), STOP_TIME);
}

static void a_loan_never_exceeds_its_lender(void **state) {
  Budget budget = budget_make(60, 1);
  const Budget before = budget;
  budget_lend(&budget, (Loan){.steps = 5000, .deadline = before.deadline + 1}, borrow_again,
              &budget);
  assert_in_range(budget.steps, 5000, 6000);
  assert_true(budget.deadline == before.deadline && budget.step_limit == 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(one_question_leaves_nothing_to_the_next),
                                     cmocka_unit_test(a_failure_is_named_and_is_no_verdict),
                                     cmocka_unit_test(an_interruption_does_not_spoil_later_solvers),
                                     cmocka_unit_test(a_loan_never_exceeds_its_lender)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
