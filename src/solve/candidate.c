/* Puts a method's candidate to the checker. Nothing else makes a witness of one. */
#include "solve/search.h"

typedef struct {
  const Attempt *attempt;
  const Query *query;
  Witness *witness;
  Checker checker;
  bool passed;
} Examination;

static void examine(void *state) {
  Examination *e = state;
  e->passed = e->attempt->method->read(e->attempt->state, e->witness) &&
              check_witness(&e->checker, e->query, e->witness);
}

static const char *refusal(Arena *arena, const Checker *checker) {
  if (!checker->refusal) return "no derivation could be read back from Z3's model";
  return arena_printf(arena, "the checker refused a witness: %s, at %zu:%zu", checker->refusal,
                      span_line(checker->refused_at), span_column(checker->refused_at));
}

/* A witness is almost surely there, so no bounded verdict may deny it. */
static void give_up(Search *search, Stop stop) {
  search->unknown = arena_printf(
      &search->job->arena, "%s while building and checking the derivation of a likely witness",
      stop_reason(stop));
  if (stop == STOP_CANCELLED) search->stop = stop;
  EACH (attempt, search->attempts) attempt->finished = true;
}

const Witness *candidate_examine(Search *search, const Attempt *attempt, Finding finding,
                                 Turn *turn) {
  Job *job = search->job;
  const Witness blank = witness_make(&job->arena, job->query);
  Examination e = {.attempt = attempt,
                   .query = job->query,
                   .witness = CLONE(&job->arena, &blank),
                   .checker = {&job->values, .dialect = job->query->dialect}};
  const Stop stop = budget_try(&job->budget, examine, &e);
  if (e.passed) return e.witness;
  turn->stop = stop;
  turn->refused = finding.candidate == CANDIDATE_HOPEFUL &&
                  (stop == STOP_NONE || stop == STOP_DECLINED || stop == STOP_STACK);
  if (turn->refused || stop == STOP_DECLINED) return NULL;
  if (stop == STOP_NONE)
    search->fault = refusal(&job->arena, &e.checker);
  else
    give_up(search, stop);
  return NULL;
}
