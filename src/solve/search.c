/* Answers a query: sets the methods to work, and delivers their witnesses or their verdict. */
#include "solve/search.h"

static MqBounds asked_bounds(const Job *job) {
  const MqBounds own = job->query->statement.within, general = job->options.bounds;
  return (MqBounds){own.rows >= 0 ? own.rows : MAX(general.rows, MQ_UNBOUNDED),
                    own.depth >= 0 ? own.depth : MAX(general.depth, MQ_UNBOUNDED),
                    own.width >= 0 ? own.width : MAX(general.width, MQ_UNBOUNDED)};
}

static void explain_failure(void *state) {
  MqAnswer *answer = state;
  Job *job = answer->job;
  answer->why = unfold_explain_failure(
      (Request){job->query, &job->values, &job->arena, answer->bounds, .hopeful = true});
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
  if (search->problem.found.count > search->job->options.count) return MORE_EXIST;
  if (rest->verdict == MQ_UNKNOWN) return MORE_UNKNOWN;
  /* Unfold tries a few addresses for all the rest, so it may have missed renamings. */
  if (dialect_has_store(search->job->query->dialect) && rest->encoding == MQ_UNFOLD)
    EACH (found, search->problem.found)
      if (mentions_address(search->job, *found)) return MORE_UNKNOWN;
  return rest->verdict == MQ_YES || rest->verdict == MQ_NO ? MORE_NONE : MORE_NONE_IN_BOUNDS;
}

typedef LIST(Result) Results;

static size_t rows_of(Job *job, Result result) {
  return value_distinct_rows(&job->arena, result.witness->values, job->query->unknowns.count);
}

static void deliver_witnesses(const Search *search, Results results, MqAnswer rest) {
  Job *job = search->job;
  const bool several = search->problem.counting;
  const size_t shown = MIN(results.count, job->options.count);
  job->budget.deadline = G_MAXDOUBLE;
  job->budget.cancelled = NULL;
  MqAnswer answer = {job,
                     verdict_with_witness(job->query),
                     .z3_calls = rest.z3_calls,
                     .text = rest.text,
                     .rows_matter = rest.rows_matter,
                     .depth_matters = rest.depth_matters};
  answer.more = several ? more_witnesses(search, &rest) : MORE_UNKNOWN;
  for (size_t i = 1; i < results.count; i++)
    for (size_t j = i; j > 0 && rows_of(job, results.items[j - 1]) > rows_of(job, results.items[j]);
         j--) {
      const Result moved = results.items[j];
      results.items[j] = results.items[j - 1];
      results.items[j - 1] = moved;
    }
  for (size_t i = 0; i < shown; i++) {
    const Result *found = &results.items[i];
    answer.witness = found->witness;
    answer.encoding = found->encoding;
    answer.smt = found->finding.smt;
    answer.ordinal = several ? i + 1 : 0;
    answer.is_last = i + 1 == shown;
    answer.bounds =
        answer.is_last && answer.more == MORE_NONE_IN_BOUNDS ? rest.bounds : found->finding.bounds;
    job_deliver(job, answer);
  }
}

void search_answer(Job *job, const char *text) {
  const bool counting = job->query->unknowns.count && job->options.count > 1;
  /* Witnesses are held until the end, and would be lost if Z3 overran and the worker were ended. */
  if (counting) job->budget.deadline -= job->options.timeout / 5;
  Search search = {.job = job,
                   .problem = {.query = job->query,
                               .values = &job->values,
                               .arena = &job->arena,
                               .smt = smt_new(&job->arena),
                               .options = &job->options,
                               .program = job->program,
                               .index = job->index,
                               .asked = asked_bounds(job),
                               .counting = counting},
                   .deadline = job->budget.deadline,
                   .memory_limit = job->budget.memory_limit};
  search_enlist(&search);
  Results results = {0};
  /* One more than is shown tells whether more exist. */
  while (results.count < (counting ? job->options.count + 1 : 1)) {
    const Result result = search_next(&search);
    if (!result.witness) break;
    PUSH(&job->arena, results, result);
    PUSH(&job->arena, search.problem.found, result.witness);
  }
  if (!results.count && search.spare.witness) PUSH(&job->arena, results, search.spare);
  MqAnswer answer = search_conclusion(&search);
  answer.text = text;
  if (results.count && !search.fault) {
    deliver_witnesses(&search, results, answer);
    return;
  }
  if (search.absence.finding.kind == FOUND_NONE && job->query->unknowns.count == 0 &&
      answer.encoding == MQ_UNFOLD)
    budget_try(&job->budget, explain_failure, &answer);
  job_deliver(job, answer);
}
