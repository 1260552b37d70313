/* --audit: gives each method a turn on its own, and compares what they all found. */
#include "solve/search.h"

typedef LIST(Result) Results;

static const double share_of_timeout = 0.05;

static size_t rows_of(Job *job, const Witness *witness) {
  return value_distinct_rows(&job->arena, witness->values, job->query->unknowns.count);
}

/* A witness does not show how deep its calls must go, nor how many rows `literal` would need. */
static bool denies(Job *job, Result absence, const Witness *witness) {
  const Finding finding = absence.finding;
  if (finding.kind != FOUND_NONE_WITHIN) return finding.kind == FOUND_NONE;
  return !finding.limits.depth && absence.encoding != MQ_LITERAL &&
         rows_of(job, witness) <= (size_t)finding.bounds.rows;
}

static void try_alone(Search *search, const Method *method, Results *results) {
  Job *job = search->job;
  Search alone = search_make(job, search->problem.smt, false);
  alone.patience = job->options.timeout * share_of_timeout;
  alone.deadline = MIN(alone.deadline, clock_seconds() + alone.patience * 2);
  alone.is_quiet = true;
  search_enlist_one(&alone, method, ROLE_MAIN);
  const double deadline = job->budget.deadline;
  job->budget.deadline = alone.deadline;
  const Result found = search_next(&alone);
  job->budget.deadline = deadline;
  if (alone.fault) search->fault = alone.fault;
  PUSH(&job->arena, *results, found.witness ? found : alone.absence);
}

static void compare(Search *search, Result absence, Result found) {
  if (!found.witness || !denies(search->job, absence, found.witness)) return;
  search->fault = arena_printf(
      &search->job->arena, "the methods disagree: `%s` ruled out a witness that `%s` found",
      mq_encoding_name(absence.encoding), mq_encoding_name(found.encoding));
}

void search_audit(Search *search, Result found) {
  Results results = {0};
  PUSH(&search->job->arena, results, found);
  for (size_t i = 0; method_at(i) && !search->fault; i++) try_alone(search, method_at(i), &results);
  EACH (result, results) {
    /* The search itself ruled out only the witnesses that it had not found. */
    if (result->witness && !problem_has_found(&search->problem, result->witness->values))
      compare(search, search->absence, *result);
    EACH (absence, results) compare(search, *absence, *result);
  }
}
