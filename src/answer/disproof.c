/* Has the checker show that a claim with no unknowns is false, by a witness of its negation. */
#include "answer/answer.h"
#include "unfold/replay.h"

typedef struct {
  MqAnswer *answer;
  Loan loan;
  Request request;
  Checker checker;
} Disproof;

static void confirm(void *state) {
  Disproof *d = state;
  Arena *arena = &d->answer->job->arena;
  Request request = d->request;
  request.query = query_negate(arena, request.query);
  Witness witness = witness_make(arena, request.query);
  /* Only a judgement that the claim negates needs a derivation; the checker refutes the others. */
  if (!unfold_derive(request, &witness)) {
    d->answer->unconfirmed = "the checker's run of every case did not finish";
    return;
  }
  if (check_witness(&d->checker, request.query, &witness))
    d->answer->disproof = CLONE(arena, &witness);
  else
    d->answer->unconfirmed = "the checker could not rule out every case";
}

static void explain(void *state) {
  Disproof *d = state;
  d->answer->why = unfold_explain_failure(d->request);
}

static Disproof disproof_for(MqAnswer *answer) {
  enum { LEAST_DEPTH = 8 };
  Job *job = answer->job;
  /* The answer stands anyway, so leave time to deliver it. */
  const Loan loan = {.deadline =
                         job->budget.deadline - (job->budget.deadline - clock_seconds()) / 4};
  return (Disproof){.answer = answer,
                    .loan = loan,
                    .request = {.query = job->query,
                                .values = &job->values,
                                .arena = &job->arena,
                                .bounds = {.depth = MAX(answer->bounds.depth, LEAST_DEPTH)},
                                .hopeful = true},
                    .checker = {&job->values, .dialect = job->query->dialect}};
}

void answer_confirm_false(MqAnswer *answer) {
  Job *job = answer->job;
  Disproof d = disproof_for(answer);
  if (answer->encoding == MQ_UNFOLD) budget_lend(&job->budget, d.loan, explain, &d);
  d.request.hopeful = false;
  const Stop stop = budget_lend(&job->budget, d.loan, confirm, &d);
  if (stop != STOP_NONE)
    answer->unconfirmed = arena_printf(
        &job->arena, "the checker's run of every case did not finish (%s)", stop_reason(stop));
  /* Elsewhere the checker lists more runs than there are, so it may just be unable to tell. */
  if (d.checker.refusal && job->query->dialect == LANG_LAMBDA)
    *answer =
        (MqAnswer){job, MQ_FAULT, .reason = "the checker does not agree that the claim is false"};
}

void answer_try_false(MqAnswer *answer) {
  MqAnswer disproved = {
      answer->job, verdict_without_witness(answer->job->query, true), .encoding = MQ_UNFOLD,
      .bounds = {0, answer->job->options.bounds.depth, MQ_UNBOUNDED}, .z3_calls = answer->z3_calls};
  Disproof d = disproof_for(&disproved);
  disproved.bounds.depth = d.request.bounds.depth;
  budget_lend(&answer->job->budget, d.loan, confirm, &d);
  if (disproved.disproof) *answer = disproved;
}
