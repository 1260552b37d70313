/* Shares out the time. Each turn goes to the method that is furthest behind its share, and lasts
 * for one step. Cost is counted in steps rather than on the clock, so that an easy query gets the
 * same answer on every run. */
#include "base/limits.h"
#include "solve/search.h"

static const double step_cost = 5e-8; /* rough seconds */
static const double least_patience = 0.5, clock_slack = 2;

typedef struct {
  Search *search;
  Attempt *attempt;
  Plan plan;
  bool has_rival;
  Arena *scratch;
  Finding finding;
} Move;

static bool is_wanted(const Search *search, const Attempt *attempt) {
  if (attempt->finished) return false;
  if (attempt->role == ROLE_SPARE) return !search->problem.found.count && !search->spare.witness;
  return attempt->role == ROLE_MAIN;
}

static Plan plan_of(Search *search, Attempt *attempt) {
  if (!is_wanted(search, attempt)) return (Plan){0};
  if (!attempt->state) attempt->state = attempt->method->start(&search->problem);
  attempt->finished = !attempt->state;
  return attempt->state ? attempt->method->plan(attempt->state) : (Plan){0};
}

static Move pick(Search *search) {
  Move move = {.search = search};
  EACH (attempt, search->attempts) {
    const Plan plan = plan_of(search, attempt);
    if (!plan.exists) continue;
    move.has_rival |= move.attempt != NULL;
    if (move.attempt && move.attempt->spent <= attempt->spent) continue;
    move.attempt = attempt;
    move.plan = plan;
  }
  return move;
}

static void report_progress(const Search *search) {
  const MqListener *listener = search->job->listener;
  if (!listener->on_progress) return;
  const bool has_finished = search->absence.finding.kind != FOUND_NOTHING && !search->unknown &&
                            !search->problem.found.count && !search->spare.witness;
  const MqProgress progress = {.encoding =
                                   has_finished ? search->absence.encoding : search->encoding,
                               .trying = search->tried,
                               .has_finished = has_finished,
                               .finished = search->absence.finding.bounds,
                               .z3_calls = smt_calls(search->problem.smt),
                               .seconds = clock_seconds() - search->job->started};
  listener->on_progress(&progress, listener->context);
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

static Turn run_within_allowance(Move *move) {
  const Search *search = move->search;
  Budget *budget = &search->job->budget;
  const uint64_t steps = budget->steps;
  const double allowance = move->plan.allowance;
  if (move->has_rival || move->plan.has_alternative) {
    budget->step_limit = steps + (uint64_t)MIN(allowance / step_cost, 1e18) + 1;
    /* Not all of Z3's work shows in its count, so the clock is a backstop. */
    budget->deadline =
        MIN(search->deadline, clock_seconds() + MAX(least_patience, allowance * clock_slack));
  }
  budget->memory_limit = memory_for_step(search);
  Turn turn = {.stop = budget_try(budget, take_step, move)};
  budget->step_limit = 0;
  budget->deadline = search->deadline;
  budget->memory_limit = search->memory_limit;
  turn.cost =
      MAX((double)(budget->steps - steps) * step_cost, turn.stop == STOP_TIME ? allowance : 0);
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
  if (finding.kind == FOUND_NONE || finding.kind == FOUND_NONE_WITHIN)
    search_rule_out(search, result);
  if (finding.kind == FOUND_FAULT) search->fault = finding.reason;
  if (finding.kind == FOUND_DOUBT && is_main) note_doubt(search, finding.reason);
  if (finding.kind == FOUND_FINISHED && is_main && finding.reason) search->unknown = finding.reason;
  if (result.witness && attempt->role == ROLE_SPARE) search->spare = result;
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
  if (attempt->role == ROLE_MAIN && !move.plan.is_optional) note_failure(search, turn.stop);
  if (result.finding.kind == FOUND_CANDIDATE)
    result.witness = candidate_examine(search, attempt, result.finding, &turn);
  if (method->learn) method->learn(attempt->state, turn);
  arena_free(move.scratch);
  attempt->spent += turn.cost;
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
    if (result.witness && result.witness != search->spare.witness) return result;
    const Stop due = budget_due(&search->job->budget);
    if (due == STOP_NONE) continue;
    search->stop = due;
    break;
  }
  return (Result){0};
}
