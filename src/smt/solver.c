/* Translates formulas for Z3, runs it within the budget, and reads its models. */
#include "smt/solver.h"

#include <limits.h>
#include <string.h>
#include <z3.h>

/* A unit of Z3's own count of its work takes about as long as this many steps of ours. */
enum { STEPS_PER_EFFORT = 6 };

struct Smt {
  Z3_context context;
  size_t calls, solvers;
  uint64_t counted;        /* of the context's effort */
  atomic_bool interrupted; /* such a context is not used for another solver */
  char failure[200];
};

struct Solver {
  Smt *smt;
  Arena *arena;
  ExprList pending;
  bool contradictory;
  Z3_solver z3;
  unsigned effort_limit; /* for each check; 0 for none */
  Z3_model model;
  Z3_ast_vector kept; /* holds a reference to every term that we made */
  Z3_sort sorts[2];   /* Int and Bool */
  Memo translated;
};

static void close_context(void *object) {
  Smt *smt = object;
  if (smt->context) Z3_del_context(smt->context);
  smt->context = NULL;
  smt->counted = 0;
  smt->interrupted = false;
}

Smt *smt_new(Arena *arena) {
  Smt *smt = NEW(arena, Smt);
  arena_defer(arena, close_context, smt);
  return smt;
}

size_t smt_calls(const Smt *smt) { return smt->calls; }
const char *smt_failure(const Smt *smt) { return smt->failure; }

static _Noreturn void fail(Solver *solver, const char *what, const char *why) {
  Budget *budget = solver->arena->budget;
  g_snprintf(solver->smt->failure, sizeof solver->smt->failure, "Z3 %s: %s", what, why);
  budget_poll(budget);
  budget_stop(budget, strstr(why, "memory") ? STOP_MEMORY : STOP_SOLVER);
}

/* With no error handler, Z3 reports through the error code, which its next call resets. */
static void require_success(Solver *solver) {
  Z3_context context = solver->smt->context;
  const Z3_error_code code = Z3_get_error_code(context);
  if (code != Z3_OK) fail(solver, "failed", Z3_get_error_msg(context, code));
}

static void release(void *object) {
  Solver *solver = object;
  Smt *smt = solver->smt;
  if (solver->model) Z3_model_dec_ref(smt->context, solver->model);
  if (solver->z3) Z3_solver_dec_ref(smt->context, solver->z3);
  if (!solver->kept) return;
  Z3_ast_vector_dec_ref(smt->context, solver->kept);
  if (--smt->solvers == 0 && smt->interrupted) close_context(smt);
}

Solver *solver_new(Smt *smt, Arena *arena) {
  Solver *solver = NEW(arena, Solver);
  *solver = (Solver){.smt = smt, .arena = arena};
  arena_defer(arena, release, solver);
  return solver;
}

static void start(Solver *solver) {
  Smt *smt = solver->smt;
  if (solver->kept) return;
  if (!smt->context) {
    Z3_config config = Z3_mk_config();
    smt->context = config ? Z3_mk_context_rc(config) : NULL;
    Z3_del_config(config);
    if (!smt->context) fail(solver, "failed", "no memory for a context");
    Z3_set_error_handler(smt->context, NULL);
  }
  Z3_ast_vector kept = Z3_mk_ast_vector(smt->context);
  require_success(solver);
  Z3_ast_vector_inc_ref(smt->context, kept);
  solver->kept = kept;
  smt->solvers++;
}

/* A new term lives only until Z3's next call, unless something holds it. */
static Z3_ast keep(Solver *solver, Z3_ast term) {
  require_success(solver);
  Z3_ast_vector_push(solver->smt->context, solver->kept, term);
  require_success(solver);
  return term;
}

/* A sort is counted like a term. */
static Z3_sort sort_of(Solver *solver, bool boolean) {
  Z3_context context = solver->smt->context;
  if (solver->sorts[boolean]) return solver->sorts[boolean];
  Z3_sort sort = boolean ? Z3_mk_bool_sort(context) : Z3_mk_int_sort(context);
  require_success(solver);
  keep(solver, Z3_sort_to_ast(context, sort));
  return solver->sorts[boolean] = sort;
}

static Z3_ast numeral(Solver *solver, Int n) {
  Z3_context context = solver->smt->context;
  const char *digits = n.big ? int_text(solver->arena, n) : NULL;
  Z3_sort sort = sort_of(solver, false);
  return keep(solver,
              digits ? Z3_mk_numeral(context, digits, sort) : Z3_mk_int64(context, n.small, sort));
}

static Z3_ast make_sum(Solver *solver, const Expr *e, Z3_ast *parts) {
  Z3_context context = solver->smt->context;
  unsigned count = 0;
  for (; count < e->count; count++) {
    if (int_is(e->weights[count], 1)) continue;
    const Z3_ast factors[] = {numeral(solver, e->weights[count]), parts[count]};
    parts[count] = keep(solver, Z3_mk_mul(context, 2, factors));
  }
  if (count == 0 || !int_is(e->constant, 0)) parts[count++] = numeral(solver, e->constant);
  return count == 1 ? parts[0] : Z3_mk_add(context, count, parts);
}

/* Z3's div and mod are Euclidean, as ours are. The encoders guard every zero divisor. */
static Z3_ast make_node(Solver *solver, const Expr *e, Z3_ast *parts) {
  Z3_context context = solver->smt->context;
  switch (e->kind) {
  case EXPR_TRUE: return Z3_mk_true(context);
  case EXPR_FALSE: return Z3_mk_false(context);
  case EXPR_FLAG:
  case EXPR_UNKNOWN: return Z3_mk_fresh_const(context, "u", sort_of(solver, e->kind == EXPR_FLAG));
  case EXPR_NOT: return Z3_mk_not(context, parts[0]);
  case EXPR_AND: return Z3_mk_and(context, (unsigned)e->count, parts);
  case EXPR_OR: return Z3_mk_or(context, (unsigned)e->count, parts);
  case EXPR_AT_MOST: return Z3_mk_le(context, parts[0], numeral(solver, e->constant));
  case EXPR_EQUAL: return Z3_mk_eq(context, parts[0], numeral(solver, e->constant));
  case EXPR_SUM: return make_sum(solver, e, parts);
  case EXPR_PRODUCT: return Z3_mk_mul(context, 2, parts);
  case EXPR_QUOTIENT: return Z3_mk_div(context, parts[0], parts[1]);
  case EXPR_REMAINDER: return Z3_mk_mod(context, parts[0], parts[1]);
  default: return Z3_mk_ite(context, parts[0], parts[1], parts[2]);
  }
}

static Z3_ast translate(Solver *solver, const Expr *e) {
  budget_tick(solver->arena->budget);
  Z3_ast term = memo_get(&solver->translated, KEY(e));
  if (term) return term;
  Z3_ast *parts = NEW_ARRAY(solver->arena, Z3_ast, e->count + 1);
  for (size_t i = 0; i < e->count; i++) parts[i] = translate(solver, e->parts[i]);

  term = keep(solver, make_node(solver, e, parts));
  memo_put(solver->arena, &solver->translated, KEY(e), term);
  return term;
}

void solver_assert(Solver *solver, const Expr *formula) {
  solver->contradictory |= expr_is_false(formula);
  if (!expr_is_true(formula)) PUSH(solver->arena, solver->pending, formula);
}

static void make_z3_solver(Solver *solver) {
  Z3_context context = solver->smt->context;
  Z3_solver z3 = Z3_mk_simple_solver(context);
  require_success(solver);
  Z3_solver_inc_ref(context, z3);
  solver->z3 = z3;
  Z3_params params = Z3_mk_params(context);
  require_success(solver);
  Z3_params_inc_ref(context, params);
  /* Signals belong to the program that embeds us. */
  Z3_params_set_bool(context, params, Z3_mk_string_symbol(context, "ctrl_c"), false);
  const Budget *budget = solver->arena->budget;
  const uint64_t left = budget->step_limit - MIN(budget->step_limit, budget->steps);
  if (budget->step_limit)
    solver->effort_limit = (unsigned)MIN(left / STEPS_PER_EFFORT + 1, INT_MAX);
  Z3_params_set_uint(context, params, Z3_mk_string_symbol(context, "rlimit"), solver->effort_limit);
  Z3_solver_set_params(context, z3, params);
  Z3_params_dec_ref(context, params);
}

static void interrupt(void *object) {
  Smt *smt = object;
  smt->interrupted = true;
  Z3_interrupt(smt->context);
}

/* Z3's work since the last call, which unlike time is the same on every run. */
static uint64_t new_effort(Solver *solver) {
  Smt *smt = solver->smt;
  uint64_t effort = 0;
  Z3_stats stats = Z3_solver_get_statistics(smt->context, solver->z3);
  if (!stats) return 0;
  Z3_stats_inc_ref(smt->context, stats);
  for (unsigned i = 0; i < Z3_stats_size(smt->context, stats); i++) {
    if (strcmp(Z3_stats_get_key(smt->context, stats, i), "rlimit count") != 0 ||
        !Z3_stats_is_uint(smt->context, stats, i))
      continue;
    const uint64_t total = Z3_stats_get_uint_value(smt->context, stats, i);
    effort = total > smt->counted ? total - smt->counted : 0;
    smt->counted = total;
  }
  Z3_stats_dec_ref(smt->context, stats);
  return effort;
}

static Z3_lbool check(Solver *solver) {
  Smt *smt = solver->smt;
  Budget *budget = solver->arena->budget;
  Z3_ast *formulas = NEW_ARRAY(solver->arena, Z3_ast, solver->pending.count);
  for (size_t i = 0; i < solver->pending.count; i++)
    formulas[i] = translate(solver, solver->pending.items[i]);
  if (!solver->z3) make_z3_solver(solver);
  smt->calls++;
  budget_set_interrupt(budget, interrupt, smt);
  for (size_t i = 0; i < solver->pending.count && Z3_get_error_code(smt->context) == Z3_OK; i++)
    Z3_solver_assert(smt->context, solver->z3, formulas[i]);
  const bool asserted = Z3_get_error_code(smt->context) == Z3_OK;
  const Z3_lbool status = asserted ? Z3_solver_check(smt->context, solver->z3) : Z3_L_UNDEF;
  budget_set_interrupt(budget, NULL, NULL);
  solver->pending.count = 0;
  /* An interrupted Z3 may have dropped an assertion, so neither of its answers is trusted. */
  if (smt->interrupted) fail(solver, "gave up", "interrupted");
  const Z3_error_code code = Z3_get_error_code(smt->context);
  const uint64_t effort = new_effort(solver);
  budget->steps += effort * STEPS_PER_EFFORT;
  if (solver->effort_limit && effort >= solver->effort_limit) budget_stop(budget, STOP_TIME);
  if (code != Z3_OK) fail(solver, "failed", Z3_get_error_msg(smt->context, code));
  return status;
}

bool solver_satisfiable(Solver *solver) {
  if (solver->contradictory) return false;
  if (solver->pending.count == 0 && !solver->z3) return true;
  start(solver);
  Z3_context context = solver->smt->context;
  const Z3_lbool status = check(solver);
  if (status == Z3_L_UNDEF)
    fail(solver, "gave up", Z3_solver_get_reason_unknown(context, solver->z3));
  if (status == Z3_L_FALSE) return false;
  if (solver->model) Z3_model_dec_ref(context, solver->model);
  solver->model = Z3_solver_get_model(context, solver->z3);
  require_success(solver);
  Z3_model_inc_ref(context, solver->model);
  return true;
}

/* Completion gives a value to each unknown that the formula left free. */
static Z3_ast evaluate(Solver *solver, const Expr *e) {
  start(solver);
  Z3_context context = solver->smt->context;
  if (!solver->model) {
    solver->model = Z3_mk_model(context);
    require_success(solver);
    Z3_model_inc_ref(context, solver->model);
  }
  Z3_ast value = NULL;
  if (!Z3_model_eval(context, solver->model, translate(solver, e), true, &value))
    fail(solver, "failed", "its model cannot be read");
  return keep(solver, value);
}

bool solver_holds(Solver *solver, const Expr *formula) {
  if (expr_is_true(formula) || expr_is_false(formula)) return expr_is_true(formula);
  Z3_ast value = evaluate(solver, formula);
  return Z3_get_bool_value(solver->smt->context, value) == Z3_L_TRUE;
}

Int solver_integer(Solver *solver, const Expr *integer) {
  if (expr_is_number(integer)) return integer->constant;
  Z3_ast value = evaluate(solver, integer);
  const char *digits = Z3_get_numeral_string(solver->smt->context, value);
  require_success(solver);
  Int n = {0};
  if (!int_parse(solver->arena, digits, &n)) fail(solver, "failed", "its model is not integral");
  return n;
}
