/* From rounds to a verdict. docs/verdicts.md says what each one rests on. */
#include "base/limits.h"
#include "solve/lanes.h"
#include "unfold/producers.h"

/* Rough seconds for a step of ours and a unit of Z3's effort; only their proportion matters much.
 */
static const double step_cost = 5e-8, effort_cost = 3e-7;

typedef struct {
  Hunt hunt;
  Lanes lanes;
  MqBounds tried;
  Stop stop;           /* what ended the search early, or else last made a lane give up */
  const char *unknown; /* why not even a bounded verdict can be given */
  bool in_doubt;
} Search;

MqVerdict verdict_with_witness(const Query *query) { return query->refutes ? MQ_NO : MQ_YES; }

MqVerdict verdict_without_witness(const Query *query, bool exactly) {
  if (query->refutes) return exactly ? MQ_YES : MQ_BOUNDED_YES;
  return exactly ? MQ_NO : MQ_BOUNDED_NO;
}

static MqBounds asked_bounds(const Job *job) {
  const MqBounds own = job->query->statement.within, general = job->options.bounds;
  return (MqBounds){own.rows >= 0 ? own.rows : MAX(general.rows, MQ_UNBOUNDED),
                    own.depth >= 0 ? own.depth : MAX(general.depth, MQ_UNBOUNDED),
                    own.width >= 0 ? own.width : MAX(general.width, MQ_UNBOUNDED)};
}

static void report_progress(const Search *search) {
  const MqListener *listener = search->hunt.job->listener;
  if (!listener->on_progress) return;
  const Lane *best =
      search->hunt.found.count || search->unknown ? NULL : lanes_best(&search->lanes);
  MqProgress progress = {search->hunt.encoding, search->tried, .has_finished = best != NULL,
                         .z3_calls = smt_calls(search->hunt.smt),
                         .seconds = clock_seconds() - search->hunt.job->started};
  if (best) progress.finished = lane_done_bounds(&search->lanes, best);
  listener->on_progress(&progress, listener->context);
}

static Stop run_round(Search *search, Lane *lane, Round *round) {
  Hunt *hunt = &search->hunt;
  Budget *budget = &hunt->job->budget;
  const uint64_t steps = budget->steps, effort = smt_effort(hunt->smt);
  if (lanes_have_rival(&search->lanes, lane))
    budget->deadline = MIN(hunt->deadline, clock_seconds() + lane->slice);
  /* Once there is a verdict to give, deepening further must not put it at risk. */
  const size_t ceiling = MAX((size_t)LIMIT_DEFAULT_MIB << 20, hunt->memory_limit / 2);
  const bool has_ceiling = ceiling < hunt->memory_limit && lanes_best(&search->lanes);
  if (has_ceiling) budget->memory_limit = ceiling;
  const Stop stop = budget_try(budget, round_run, round);
  budget->deadline = hunt->deadline;
  budget->memory_limit = hunt->memory_limit;
  if (stop == STOP_MEMORY && !has_ceiling) search->unknown = stop_reason(stop);
  arena_free(round->arena);
  const double cost = (double)(budget->steps - steps) * step_cost +
                      (double)(smt_effort(hunt->smt) - effort) * effort_cost;
  if (stop != STOP_DECLINED) lanes_record(&search->lanes, lane, round, stop, cost);
  return stop;
}

/* False if the search must end here. */
static bool absorb(Search *search, const Round *round, Stop stop) {
  Hunt *hunt = &search->hunt;
  Arena *arena = &hunt->job->arena;
  if (stop == STOP_DECLINED && hunt->encoding == MQ_UNFOLD && hunt->stage_producers) {
    hunt->stage_producers = false;
    search->lanes = lanes_make(arena, hunt->encoding, asked_bounds(hunt->job), hunt->wanted > 1);
    return true;
  }
  if (stop == STOP_DECLINED && hunt->encoding == MQ_UNFOLD)
    hunt->fault = "a derivation could not be read back";
  if (stop == STOP_DECLINED)
    search->unknown = "the literal encoding cannot express a negated judgement";
  if (round->had_model && !hunt->fault)
    search->unknown =
        arena_printf(arena, "%s while building and checking the derivation of a likely witness",
                     stop_reason(stop));
  search->in_doubt = round->in_doubt;
  if (stop == STOP_DECLINED || round->had_model || round->in_doubt) return false;
  /* Z3 giving up on a question that could only have made the verdict exact costs nothing. */
  const bool was_optional = round->finished || (round->opaque && round->consulted);
  if (stop == STOP_SOLVER && !was_optional)
    search->unknown = arena_printf(arena, "%s", smt_failure(hunt->smt));
  if (stop == STOP_MEMORY || stop == STOP_STACK) search->stop = stop;
  const Stop due = budget_due(&hunt->job->budget);
  if (due != STOP_NONE) search->stop = due;
  return due == STOP_NONE;
}

static void deepen(Search *search, MqEncoding encoding) {
  Hunt *hunt = &search->hunt;
  Arena *scratch = arena_child(&hunt->job->arena);
  hunt->encoding = encoding;
  search->lanes =
      lanes_make(&hunt->job->arena, encoding, asked_bounds(hunt->job), hunt->wanted > 1);
  for (Lane *lane; hunt->found.count < hunt->wanted && (lane = lanes_pick(&search->lanes));) {
    Round round = {hunt,
                   scratch,
                   lane_next_bounds(&search->lanes, lane),
                   .opaque = lane->opaque,
                   .borrows = lane_borrows(&search->lanes, lane),
                   .patience = MAX(lane->slice, hunt->job->options.timeout / 10)};
    search->tried = round.bounds;
    report_progress(search);
    if (!absorb(search, &round, run_round(search, lane, &round))) return;
  }
}

static const char *why_unfinished(const Search *search) {
  Arena *arena = &search->hunt.job->arena;
  if (search->in_doubt)
    return search->hunt.job->query->dialect == LANG_SYSTEMF
               ? "whether a body is empty, for thunk(none), could be neither shown nor ruled out"
               : "a stored table must be matched exactly, and no way to do so was found or ruled "
                 "out";
  if (search->unknown) return search->unknown;
  if (search->stop == STOP_NONE)
    return arena_printf(arena, "out of steps: the search stops at rows %d and depth %d", LIMIT_ROWS,
                        LIMIT_DEPTH);
  const MqBounds asked = asked_bounds(search->hunt.job);
  const bool was_asked =
      asked.rows != MQ_UNBOUNDED || asked.depth != MQ_UNBOUNDED || asked.width != MQ_UNBOUNDED;
  return arena_printf(arena, "%s before %s", stop_reason(search->stop),
                      was_asked ? "the bounds asked for were finished"
                                : "the smallest bounds were finished");
}

typedef struct {
  const Search *search;
  MqAnswer *answer;
} Inquiry;

static void explain_failure(void *state) {
  const Inquiry *inquiry = state;
  Job *job = inquiry->search->hunt.job;
  inquiry->answer->why = unfold_explain_failure(
      (Request){job->query, &job->values, &job->arena, inquiry->search->tried, .hopeful = true});
}

/* The answer if no (further) witness was found. */
static MqAnswer conclusion(const Search *search, MqAnswer answer) {
  Job *job = search->hunt.job;
  const Lane *best = lanes_best(&search->lanes);
  const bool exact = best && best->closed && best->for_all_rows;
  const bool complete = best && lanes_is_complete(&search->lanes, best);
  answer.bounds = search->tried;
  if (!best || search->in_doubt ||
      (!complete && (search->unknown || search->stop == STOP_CANCELLED))) {
    answer.verdict = MQ_UNKNOWN;
    answer.reason =
        search->stop == STOP_CANCELLED ? stop_reason(STOP_CANCELLED) : why_unfinished(search);
    return answer;
  }
  answer.verdict = verdict_without_witness(job->query, exact);
  answer.bounds = lane_done_bounds(&search->lanes, best);
  answer.rows_matter = !best->for_all_rows;
  answer.depth_matters = !best->closed;
  answer.smt = best->smt;
  if (!complete) answer.stopped_by = search->stop;
  if (exact && job->query->unknowns.count == 0 && answer.encoding == MQ_UNFOLD)
    budget_try(&job->budget, explain_failure, &(Inquiry){search, &answer});
  return answer;
}

static bool mentions_address(Job *job, const Witness *witness) {
  Memo seen = {0};
  ValueList parts = {0};
  for (size_t i = 0; i < job->query->unknowns.count; i++)
    value_collect(&job->arena, witness->values[i], &seen, &parts);
  EACH (part, parts)
    if ((*part)->kind == VALUE_ADDRESS) return true;
  return false;
}

static More more_witnesses(const Search *search, const MqAnswer *rest) {
  const Hunt *hunt = &search->hunt;
  if (hunt->found.count == hunt->wanted) return MORE_EXIST;
  if (rest->verdict == MQ_UNKNOWN) return MORE_UNKNOWN;
  /* Unfold tries a few addresses for all the rest, so it may have missed renamings. */
  if (dialect_has_store(hunt->job->query->dialect) && hunt->encoding == MQ_UNFOLD)
    EACH (found, hunt->found)
      if (mentions_address(hunt->job, found->witness)) return MORE_UNKNOWN;
  return rest->verdict == MQ_YES || rest->verdict == MQ_NO ? MORE_NONE : MORE_NONE_IN_BOUNDS;
}

static void sort_by_rows(Found *found, size_t count) {
  for (size_t i = 1; i < count; i++) {
    const Found moved = found[i];
    size_t j = i;
    for (; j > 0 && found[j - 1].rows > moved.rows; j--) found[j] = found[j - 1];
    found[j] = moved;
  }
}

static void deliver_witnesses(Search *search, MqAnswer answer) {
  Hunt *hunt = &search->hunt;
  const bool several = hunt->wanted > 1;
  const MqAnswer rest = several ? conclusion(search, answer) : answer;
  const size_t shown = MIN(hunt->found.count, hunt->job->options.count);
  hunt->job->budget.deadline = G_MAXDOUBLE;
  hunt->job->budget.cancelled = NULL;
  answer.more = several ? more_witnesses(search, &rest) : MORE_UNKNOWN;
  sort_by_rows(hunt->found.items, hunt->found.count);
  answer.verdict = verdict_with_witness(hunt->job->query);
  for (size_t i = 0; i < shown; i++) {
    const Found *found = &hunt->found.items[i];
    answer.witness = found->witness;
    answer.smt = found->smt;
    answer.ordinal = several ? i + 1 : 0;
    answer.is_last = i + 1 == shown;
    answer.bounds =
        answer.is_last && answer.more == MORE_NONE_IN_BOUNDS ? rest.bounds : found->bounds;
    answer.rows_matter = rest.rows_matter;
    answer.depth_matters = rest.depth_matters;
    job_deliver(hunt->job, answer);
  }
}

/* A count needs the pool, which may not reach a witness that binding finds at once. This is one to
 * fall back on, or none. */
static Hunt hunt_for_spare(Search search) {
  Job *job = search.hunt.job;
  if (search.hunt.wanted == 1 || job->options.encoding == MQ_LITERAL || job->options.pool_only ||
      producers_find(&job->arena, job->query, true).count == 0)
    return search.hunt;
  const double deadline = search.hunt.deadline;
  search.hunt.wanted = 1;
  job->budget.deadline = search.hunt.deadline =
      MIN(deadline, clock_seconds() + job->options.timeout / 4);
  deepen(&search, MQ_UNFOLD);
  job->budget.deadline = deadline;
  return search.hunt;
}

void search_answer(Job *job, const char *text) {
  /* One more than is shown tells whether more exist. */
  const size_t count =
      job->query->unknowns.count && job->options.count > 1 ? job->options.count + 1 : 1;
  /* Witnesses are held until the end, and would be lost if Z3 overran and the worker were ended. */
  if (count > 1) job->budget.deadline -= job->options.timeout / 5;
  Search search = {.hunt = {job, smt_new(&job->arena), .deadline = job->budget.deadline,
                            .memory_limit = job->budget.memory_limit, .wanted = count,
                            .stage_producers = true}};
  Hunt *hunt = &search.hunt;
  const Hunt spare = hunt_for_spare(search);
  deepen(&search, job->options.encoding == MQ_LITERAL ? MQ_LITERAL : MQ_UNFOLD);
  if (search.in_doubt && job->options.encoding == MQ_AUTO && !hunt->fault &&
      hunt->found.count == 0) {
    deepen(&search, MQ_LITERAL);
    search.in_doubt |= hunt->found.count == 0 && !lanes_best(&search.lanes);
  }
  if (hunt->found.count == 0) hunt->found = spare.found;
  if (!hunt->fault) hunt->fault = spare.fault;
  MqAnswer answer = {job,
                     MQ_FAULT,
                     hunt->fault,
                     .encoding = hunt->encoding,
                     .bounds = search.tried,
                     .z3_calls = smt_calls(hunt->smt),
                     .text = text};
  if (hunt->fault)
    job_deliver(job, answer);
  else if (hunt->found.count)
    deliver_witnesses(&search, answer);
  else
    job_deliver(job, conclusion(&search, answer));
}
