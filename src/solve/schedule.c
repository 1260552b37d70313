/* Shares out the time. Each turn goes to the method that is furthest behind its share, and lasts
 * for one step. Cost is counted in steps rather than on the clock, so that an easy query gets the
 * same answer on every run. */
#include "base/limits.h"
#include "solve/search.h"
#include <math.h>
#include <time.h>

static const double step_cost = 5e-8; /* rough seconds */
static const double first_allowance = 0.25, least_seconds = 0.4, longest_easy_step = 0.1;

typedef struct {
  Search *search;
  Attempt *attempt;
  Plan plan;
  bool has_rival;
  Arena *scratch;
  Finding finding;
} Move;

static Plan plan_of(Search *search, Attempt *attempt) {
  const Method *method = attempt->method;
  search->problem.proof_only = search_wants_only_proof(search, attempt);
  if (!attempt->state) attempt->state = method->start(&search->problem);
  attempt->finished = !attempt->state;
  if (attempt->finished) return (Plan){0};
  if (method->plan) return method->plan(attempt->state);
  return (Plan){.exists = true, .allowance = MAX(first_allowance, attempt->spent * 1.5)};
}

/* A method is not started before its first turn, as most queries are answered by then. */
static Move pick(Search *search) {
  Move move = {.search = search};
  unsigned asked = 0; /* a bit for each attempt */
  while (!move.plan.exists) {
    double earliest = INFINITY;
    move.attempt = NULL;
    EACH (attempt, search->attempts) {
      const double due = search_turn_due(search, attempt);
      if (isinf(due) || asked >> (attempt - search->attempts.items) & 1U ||
          search_patience(search, attempt) <= 0)
        continue;
      if (due < earliest) move.attempt = attempt;
      earliest = MIN(earliest, due);
    }
    if (!move.attempt) return (Move){0};
    asked |= 1U << (move.attempt - search->attempts.items);
    move.plan = plan_of(search, move.attempt);
    move.attempt->is_exhausted = !move.plan.exists;
  }
  /* The main method's first slow step is what wakes the others. */
  EACH (other, search->attempts)
    move.has_rival |= other != move.attempt && !other->finished && !other->is_exhausted &&
                      other->role != ROLE_FALLBACK &&
                      (!isinf(search_turn_due(search, other)) || move.attempt->spent == 0);
  return move;
}

static void report_progress(Search *search) {
  const MqListener *listener = search->job->listener;
  if (!listener->on_progress || search->is_quiet) return;
  const bool has_finished =
      search->absence.finding.kind != FOUND_NOTHING && !search->unknown && !search->pending.witness;
  const MqAnswer pending =
      search_witness_answer(search, search->pending, MAX(search->problem.found.count, 1));
  const Progress progress = {
      {.encoding = has_finished ? search->absence.encoding : search->encoding,
       .trying = search->tried,
       .has_finished = has_finished,
       .finished = search->absence.finding.bounds,
       .z3_calls = smt_calls(search->problem.smt),
       .seconds = clock_seconds() - search->job->started},
      search->offered == pending.witness ? NULL : &pending};
  search->offered = pending.witness;
  listener->on_progress(&progress.progress, listener->context);
}

static void take_step(void *state) {
  Move *move = state;
  move->finding = move->attempt->method->step(move->attempt->state, move->scratch);
}

/* Once there is a verdict to give, searching further must not put it at risk. */
static size_t memory_for_step(const Search *search) {
  if (search->absence.finding.kind == FOUND_NOTHING) return search->memory_limit;
  return MIN(search->memory_limit, MAX((size_t)LIMIT_DEFAULT_MIB << 20, search->memory_limit / 2));
}

/* The processor time of this thread, which unlike the clock ignores whatever else is running. */
static double thread_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static double allowance_of(const Move *move) {
  const double patience = search_patience(move->search, move->attempt);
  if (!move->has_rival && !move->plan.has_alternative) return patience;
  return MIN(patience, MIN(move->plan.allowance, search_longest_turn(move->search, move->attempt)));
}

static Turn run_within_allowance(Move *move) {
  const Search *search = move->search;
  Budget *budget = &search->job->budget;
  const uint64_t steps = budget->steps;
  const bool by_clock = !move->attempt->method->plan;
  const double allowance = allowance_of(move), started = thread_seconds(), began = clock_seconds();
  if (!by_clock && !isinf(allowance))
    budget->step_limit = steps + (uint64_t)MIN(allowance / step_cost, 1e18) + 1;
  /* Not all of Z3's work shows in the count of steps, so the clock is a backstop. */
  budget->deadline = MIN(search->deadline, began + MAX(allowance, by_clock ? 0 : least_seconds));
  budget->memory_limit = memory_for_step(search);
  Turn turn = {.stop = budget_try(budget, take_step, move)};
  budget->step_limit = 0;
  budget->deadline = search->deadline;
  budget->memory_limit = search->memory_limit;
  const double seconds = thread_seconds() - started;
  turn.cost = (double)(budget->steps - steps) * step_cost;
  if (seconds > longest_easy_step) turn.cost = MAX(turn.cost, seconds);
  if (by_clock) turn.cost = clock_seconds() - began;
  return turn;
}

static void note_failure(Search *search, Stop stop) {
  if (stop == STOP_MEMORY || stop == STOP_STACK) search->stop = stop;
  if (stop == STOP_MEMORY && memory_for_step(search) == search->memory_limit)
    search->unknown = stop_reason(stop);
  if (stop == STOP_SOLVER)
    search->unknown = arena_printf(&search->job->arena, "%s", smt_failure(search->problem.smt));
}

/* What was ruled out before the doubt arose would only advise searching further, into it. */
static void note_doubt(Search *search, const char *reason) {
  search->doubt = reason;
  search->absence = (Result){0};
  EACH (attempt, search->attempts)
    if (attempt->role == ROLE_FALLBACK && !search->problem.found.count) attempt->role = ROLE_MAIN;
}

static void note_finding(Search *search, Attempt *attempt, Result result) {
  const Finding finding = result.finding;
  const bool is_main = attempt->role == ROLE_MAIN;
  attempt->finished |= finding.kind >= FOUND_DOUBT;
  if (finding.kind == FOUND_NONE ||
      (finding.kind == FOUND_NONE_WITHIN && (is_main || !search->doubt)))
    search_rule_out(search, result);
  if (finding.kind == FOUND_FAULT) search->fault = finding.reason;
  if (finding.kind == FOUND_DOUBT && is_main) note_doubt(search, finding.reason);
  if (finding.kind == FOUND_FINISHED && is_main && finding.reason) search->unknown = finding.reason;
}

static void note_limits(Search *search, const Move *move, Turn turn) {
  const Finding finding = move->finding;
  Limits limits = finding.limits;
  if (turn.stop != STOP_NONE || finding.kind == FOUND_DOUBT) {
    limits = limits_that_bear(search->job->query, MQ_AUTO);
    limits.rows &= move->attempt->spent == 0 || finding.kind == FOUND_DOUBT;
  }
  search->held_back.rows |= limits.rows;
  search->held_back.depth |= limits.depth;
  search->left_gap |= finding.kind == FOUND_NOTHING && !move->plan.is_optional;
}

static Result take_turn(Move move) {
  Search *search = move.search;
  Attempt *attempt = move.attempt;
  const Method *method = attempt->method;
  if (attempt->role == ROLE_MAIN) {
    search->encoding = method->encoding;
    search->tried = move.plan.bounds;
  }
  report_progress(search);
  Turn turn = run_within_allowance(&move);
  Result result = {.finding = move.finding, .encoding = method->encoding};
  if (attempt->role == ROLE_MAIN) note_limits(search, &move, turn);
  if (attempt->role == ROLE_MAIN && !move.plan.is_optional) note_failure(search, turn.stop);
  if (result.finding.kind == FOUND_CANDIDATE)
    result.witness = candidate_examine(search, attempt, result.finding, &turn);
  if (method->learn) method->learn(attempt->state, turn);
  arena_free(move.scratch);
  attempt->finished |= !method->learn && turn.stop != STOP_NONE && turn.stop != STOP_TIME;
  attempt->spent += turn.cost;
  if (search_patience(search, attempt) < search->patience - attempt->spent)
    attempt->spent_in_extra_time += turn.cost;
  note_finding(search, attempt, result);
  return result;
}

Result search_next(Search *search) {
  Arena *scratch = arena_child(&search->job->arena);
  while (!search->fault && search->absence.finding.kind != FOUND_NONE) {
    Move move = pick(search);
    if (!move.attempt) break;
    move.scratch = scratch;
    const Result result = take_turn(move);
    if (result.witness && (move.attempt->role == ROLE_MAIN || !search->problem.counting))
      return result;
    if (result.witness) search->pending = result;
    const Stop due = budget_due(&search->job->budget);
    if (due == STOP_NONE) continue;
    search->stop = due;
    break;
  }
  return (Result){0};
}
