#include "solve/round.h"

#include "smt/smtlib.h"
#include <string.h>

static Encoding *encode(const Round *round, bool hopeful) {
  const Hunt *hunt = round->hunt;
  Job *job = hunt->job;
  /* Binding finds only least tables, so a count of witnesses needs the pool. */
  const Request request = {job->query,
                           &job->values,
                           round->arena,
                           round->bounds,
                           round->opaque,
                           hopeful,
                           !job->options.pool_only && hunt->wanted == 1,
                           hunt->stage_producers,
                           round->borrows};
  return hunt->encoding == MQ_LITERAL ? literal_encode(request) : unfold_encode(request);
}

static const Expr *differs_from(Encoding *encoding, const Witness *witness) {
  Pool *pool = encoding->pool;
  const Expr *same = pool->exprs->yes;
  for (size_t i = 0; i < encoding->request.query->unknowns.count; i++)
    same = expr_and(pool->exprs, same,
                    sym_equal(pool, encoding->unknowns[i], sym_of_value(pool, witness->values[i])));
  return expr_not(pool->exprs, same);
}

static Assertions assertions_for(const Round *round, Encoding *encoding, bool may) {
  Assertions assertions = {0};
  EACH (found, round->hunt->found)
    PUSH(round->arena, assertions,
         {"Not a witness that was found before.", differs_from(encoding, found->witness)});
  const Expr *constraints = expr_all(encoding->pool->exprs, encoding->pool->constraints);
  if (!expr_is_true(constraints))
    PUSH(round->arena, assertions,
         {"The pool's rows are distinct and in order, and its values well formed.", constraints});
  PUSH(round->arena, assertions,
       {may ? "The goal holds, or a run was cut short."
            : "The goal holds, by runs that end within the bounds.",
        may ? encoding->may : encoding->must});
  return assertions;
}

static Solver *solver_for(const Round *round, Assertions assertions) {
  Solver *solver = solver_new(round->hunt->smt, round->arena);
  EACH (assertion, assertions) solver_assert(solver, assertion->formula);
  return solver;
}

static const char *script(const Round *round, Assertions assertions, bool satisfiable) {
  Job *job = round->hunt->job;
  if (!job->options.keep_smt) return NULL;
  GString *out = arena_string(&job->arena);
  const char *query =
      text_clip(round->arena, span_one_line(round->arena, job->query->statement.span), 1000);
  g_string_append(out, "; ");
  text_append_plain(out, query, strlen(query));
  if (round->hunt->encoding == MQ_LITERAL)
    g_string_append_printf(out, "\n; Encoding: literal, with rows %ld, width %ld.\n",
                           round->bounds.rows, round->bounds.width);
  else if (round->opaque)
    g_string_append_printf(
        out, "\n; Encoding: unfold, with depth %ld and nothing assumed of any unknown's rows.\n",
        round->bounds.depth);
  else
    g_string_append_printf(out, "\n; Encoding: unfold, with rows %ld, depth %ld.\n",
                           round->bounds.rows, round->bounds.depth);
  g_string_append_printf(out, "; A model is a %s.\n",
                         job->query->refutes ? "counterexample" : "witness");
  smtlib_write(out, round->arena, assertions, satisfiable);
  return out->str;
}

typedef struct {
  Encoding *encoding;
  Solver *model;
  Witness *witness;
  Checker checker;
  bool passed;
} Examination;

static void examine(void *state) {
  Examination *e = state;
  e->passed = e->encoding->read_witness(e->encoding, e->model, e->witness) &&
              check_witness(&e->checker, e->encoding->request.query, e->witness);
}

/* The model's witness if the checker passes it. Only a hopeful one may fail without it being a
 * fault. */
static const Witness *checked_witness(Round *round, Encoding *encoding, Solver *model) {
  Hunt *hunt = round->hunt;
  Job *job = hunt->job;
  const Witness blank = witness_make(&job->arena, job->query);
  Examination e = {encoding, model, CLONE(&job->arena, &blank),
                   .checker = {&job->values, .dialect = job->query->dialect}};
  const double slice_end = job->budget.deadline;
  job->budget.deadline = hunt->deadline;
  job->budget.memory_limit = hunt->memory_limit;
  const bool hopeful = encoding->doubtful && encoding->request.hopeful;
  const Stop stop = budget_try(&job->budget, examine, &e);
  job->budget.deadline = MIN(hunt->deadline, MAX(slice_end, clock_seconds() + 1));
  if (e.passed) return e.witness;
  if (hopeful && (stop == STOP_NONE || stop == STOP_DECLINED || stop == STOP_STACK)) return NULL;
  round->had_model = stop != STOP_DECLINED;
  if (stop != STOP_NONE) budget_stop(&job->budget, stop);
  hunt->fault = e.checker.refusal
                    ? arena_printf(&job->arena, "the checker refused a witness: %s, at %zu:%zu",
                                   e.checker.refusal, span_line(e.checker.refused_at),
                                   span_column(e.checker.refused_at))
                    : "no derivation could be read back from Z3's model";
  return NULL;
}

/* Collects witnesses until there are enough. True if the formula ran out of models first. */
static bool exhaust(Round *round, Encoding *encoding) {
  Hunt *hunt = round->hunt;
  Arena *lasting = &hunt->job->arena;
  Assertions assertions = assertions_for(round, encoding, false);
  Solver *solver = solver_for(round, assertions);
  while (hunt->found.count < hunt->wanted) {
    round->consulted = encoding->pool->consulted;
    if (round->opaque && round->consulted) return false;
    if (!solver_satisfiable(solver)) {
      if (encoding->request.hopeful) round->smt = script(round, assertions, false);
      return true;
    }
    const Witness *witness = checked_witness(round, encoding, solver);
    round->in_doubt |= !witness;
    if (!witness) return false;
    const size_t rows = hunt->wanted > 1 ? value_distinct_rows(round->arena, witness->values,
                                                               hunt->job->query->unknowns.count)
                                         : 0;
    PUSH(lasting, hunt->found, {witness, round->bounds, rows, script(round, assertions, true)});
    if (hunt->found.count == hunt->wanted) break;
    PUSH(round->arena, assertions,
         {"Not a witness that was found before.", differs_from(encoding, witness)});
    solver_assert(solver, assertions.items[assertions.count - 1].formula);
  }
  return false;
}

void round_run(void *state) {
  Round *round = state;
  Encoding *encoding = encode(round, true);
  round->was_cut = encoding->was_cut;
  round->finished = exhaust(round, encoding);
  if (round->hunt->fault || round->hunt->found.count == round->hunt->wanted) return;
  if (round->in_doubt) {
    exhaust(round, encode(round, false));
    return;
  }
  round->closed = round->finished && encoding->may == encoding->must;
  if (round->closed) return;
  Budget *budget = round->arena->budget;
  budget->deadline = MIN(budget->deadline, clock_seconds() + round->patience);
  const Assertions assertions = assertions_for(round, encoding, true);
  round->closed = !solver_satisfiable(solver_for(round, assertions));
  round->finished |= round->closed;
  if (round->closed) round->smt = script(round, assertions, false);
}
