/* Puts a method's candidate to the checker. Nothing else makes a witness of one. */
#include "solve/search.h"
#include "unfold/replay.h"
#include <string.h>

/* A guess may be wrong in a way that makes a run go on for ever. */
enum { LEAST_STEPS_FOR_GUESS = 10000000 };

typedef struct {
  Search *search;
  const Attempt *attempt; /* NULL if the witness's values are given */
  bool lacks_derivations;
  Request request;
  Witness *witness;
  Checker checker;
  bool passed;
} Examination;

static Examination examination_of(Search *search, Finding finding) {
  Job *job = search->job;
  const Witness blank = witness_make(&job->arena, job->query);
  return (Examination){.search = search,
                       .lacks_derivations = finding.candidate == CANDIDATE_GUESS,
                       .request = {.query = job->query,
                                   .values = &job->values,
                                   .arena = arena_child(&job->arena),
                                   .bounds = {.depth = MAX(finding.bounds.depth, 1)},
                                   .hopeful = true},
                       .witness = CLONE(&job->arena, &blank),
                       .checker = {&job->values, .dialect = job->query->dialect}};
}

static void examine(void *state) {
  Examination *e = state;
  e->passed =
      (!e->attempt || e->attempt->method->read(e->attempt->state, e->witness)) &&
      (!e->lacks_derivations || (!problem_has_found(&e->search->problem, e->witness->values) &&
                                 unfold_derive(e->request, e->witness))) &&
      check_witness(&e->checker, e->request.query, e->witness);
}

static Stop conduct(Examination *e) {
  Budget *budget = &e->search->job->budget;
  if (e->lacks_derivations) budget->step_limit = 2 * budget->steps + LEAST_STEPS_FOR_GUESS;
  const Stop stop = budget_try(budget, examine, e);
  budget->step_limit = 0;
  arena_free(e->request.arena);
  return stop;
}

/* A more readable witness if the checker passes one, else the same. */
static const Witness *shrunk(Search *search, Finding finding, const Witness *witness) {
  const size_t bytes = search->job->query->unknowns.count * sizeof *witness->values;
  if (bytes == 0 ||
      (finding.candidate != CANDIDATE_GUESS && !dialect_has_store(search->job->query->dialect)))
    return witness;
  Examination e = examination_of(search, finding);
  memcpy(e.witness->values, witness->values, bytes);
  shrink_values(&search->problem, e.request, finding.candidate, e.witness->values);
  if (memcmp(e.witness->values, witness->values, bytes) == 0) return witness;
  e.lacks_derivations = true;
  conduct(&e);
  return e.passed ? e.witness : witness;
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
  Examination e = examination_of(search, finding);
  e.attempt = attempt;
  const Stop stop = conduct(&e);
  if (e.passed) return shrunk(search, finding, e.witness);
  if (finding.candidate == CANDIDATE_GUESS) {
    turn->refused = true;
    return NULL;
  }
  turn->stop = stop;
  turn->refused = finding.candidate == CANDIDATE_HOPEFUL &&
                  (stop == STOP_NONE || stop == STOP_DECLINED || stop == STOP_STACK);
  if (turn->refused || stop == STOP_DECLINED) return NULL;
  if (stop == STOP_NONE)
    search->fault = refusal(&search->job->arena, &e.checker);
  else
    give_up(search, stop);
  return NULL;
}
