/* Answers a query: sets the methods to work, and delivers their witnesses or their verdict. */
#include "solve/search.h"

#include "solve/context.h"
#include <math.h>

static MqBounds asked_bounds(const Job *job) {
  const MqBounds own = job->query->statement.within, general = job->options.bounds;
  return (MqBounds){own.rows >= 0 ? own.rows : MAX(general.rows, MQ_UNBOUNDED),
                    own.depth >= 0 ? own.depth : MAX(general.depth, MQ_UNBOUNDED),
                    own.width >= 0 ? own.width : MAX(general.width, MQ_UNBOUNDED)};
}

Search search_make(Job *job, Smt *smt, bool counting) {
  return (Search){.job = job,
                  .problem = {.query = job->query,
                              .values = &job->values,
                              .arena = &job->arena,
                              .smt = smt,
                              .options = &job->options,
                              .program = job->program,
                              .index = job->index,
                              .asked = asked_bounds(job),
                              .counting = counting},
                  .deadline = job->budget.deadline,
                  .memory_limit = job->budget.memory_limit,
                  .patience = INFINITY};
}

MqAnswer search_witness_answer(const Search *search, Result found, size_t ordinal) {
  return (MqAnswer){.job = search->job,
                    .verdict = verdict_with_witness(search->job->query),
                    .encoding = found.encoding,
                    .bounds = found.finding.bounds,
                    .z3_calls = smt_calls(search->problem.smt),
                    .smt = found.finding.smt,
                    .witness = found.witness,
                    .ordinal = search->problem.counting ? ordinal : 0,
                    .is_last = true,
                    .text = search->text};
}

/* Says on the last witness of a count what is known of any others. */
static void conclude_count(const Search *search, MqAnswer *last) {
  const MqAnswer rest = search_conclusion(search);
  last->stopped_by = search_is_complete(search) ? STOP_NONE : search->stop;
  if (rest.verdict == MQ_UNKNOWN) return;
  if (rest.verdict == MQ_YES || rest.verdict == MQ_NO) {
    last->more = MORE_NONE;
    return;
  }
  /* Bounds that leave out the witness just shown would tell nobody anything. */
  if (rest.rows_matter && (last->stopped_by != STOP_NONE || !search_is_complete(search)) &&
      value_distinct_rows(&search->job->arena, last->witness->values,
                          search->job->query->unknowns.count) > (size_t)rest.bounds.rows)
    return;
  last->more = MORE_NONE_IN_BOUNDS;
  last->encoding = rest.encoding == MQ_LITERAL ? MQ_LITERAL : last->encoding;
  last->bounds = rest.bounds;
  last->rows_matter = rest.rows_matter;
  last->depth_matters = rest.depth_matters;
}

/* Delivers each witness but the last as soon as the next is found. True if that found one more than
 * is to be shown, which is how we know that more exist. */
static bool find_witnesses(Search *search) {
  Problem *problem = &search->problem;
  do {
    const Result found = search_next(search);
    if (!found.witness) return false;
    const size_t earlier = problem->found.count;
    problem_add_found(problem, found.witness);
    if (earlier == search->job->options.count) return true;
    if (earlier) {
      MqAnswer answer = search_witness_answer(search, search->pending, earlier);
      answer.is_last = false;
      job_deliver(search->job, answer);
    }
    search->pending = found;
    search->offered = NULL;
  } while (problem->counting);
  return false;
}

void search_answer(Job *job, const char *text) {
  const bool audits = job->options.encoding == MQ_AUDIT;
  const double deadline = job->budget.deadline;
  if (audits) job->budget.deadline -= job->options.timeout / 2;
  Search search =
      search_make(job, smt_new(&job->arena), job->query->unknowns.count && job->options.count > 1);
  search.text = text;
  search_enlist(&search);
  const bool more_exist = find_witnesses(&search);
  job->budget.deadline = deadline;
  if (audits && !search.fault) search_audit(&search, search.pending);
  if (search.fault || !search.pending.witness) {
    MqAnswer answer = search_conclusion(&search);
    answer.text = text;
    const bool is_ground = job->query->unknowns.count == 0 && !search.fault;
    if (is_ground && search.absence.finding.kind == FOUND_NONE)
      answer_confirm_false(&answer);
    else if (is_ground && search.doubt)
      answer_try_false(&answer);
    job_deliver(job, answer);
    return;
  }
  const size_t ordinal = CLAMP(search.problem.found.count, 1, job->options.count);
  MqAnswer last = search_witness_answer(&search, search.pending, ordinal);
  const Budget budget = job->budget;
  job->budget.deadline = G_MAXDOUBLE;
  job->budget.cancelled = NULL;
  if (more_exist) last.more = MORE_EXIST;
  if (!more_exist && search.problem.counting) conclude_count(&search, &last);
  job->budget.deadline = budget.deadline;
  job->budget.cancelled = budget.cancelled;
  context_find(job, search.problem.smt, &last);
  job_deliver(job, last);
}
