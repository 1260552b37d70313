/* Has the checker show that a claim is false: one with no unknowns by a witness of its negation,
 * and an equivalence by the runs of a program. */
#include "answer/answer.h"
#include "load/program.h"
#include "solve/confirm.h"
#include "syntax/parse.h"
#include <string.h>

typedef struct {
  MqAnswer *answer;
  Loan loan;
  Replay replay;
  bool is_refused;
} Disproof;

static void confirm(void *state) {
  Disproof *d = state;
  Replay replay = d->replay;
  replay.query = query_negate(replay.scratch, replay.query);
  /* Only a judgement that the claim negates needs a derivation; the checker refutes the others. */
  const Confirmation outcome = confirm_values(replay, NULL);
  d->is_refused = outcome.refusal != NULL;
  d->answer->commentary.disproof = outcome.witness;
  if (!outcome.witness)
    d->answer->commentary.unconfirmed = outcome.is_derived
                                            ? "the checker could not rule out every case"
                                            : "the checker's run of every case did not finish";
}

static void explain(void *state) {
  Disproof *d = state;
  d->answer->commentary.why = replay_explain_failure(d->replay);
}

static Disproof disproof_for(MqAnswer *answer) {
  enum { LEAST_DEPTH = 8 };
  Job *job = answer->job;
  /* There is an answer even without this check, so keep a quarter of the time to deliver it. */
  const Loan loan = {.deadline =
                         job->budget.deadline - (job->budget.deadline - clock_seconds()) / 4};
  return (Disproof){.answer = answer,
                    .loan = loan,
                    .replay = {answer->query, &job->values, &job->arena,
                               MAX(answer->conclusion.bounds.depth, LEAST_DEPTH), .hopeful = true}};
}

void answer_confirm_false(MqAnswer *answer) {
  Job *job = answer->job;
  Disproof d = disproof_for(answer);
  if (answer->conclusion.encoding == MQ_UNFOLD) budget_lend(&job->budget, d.loan, explain, &d);
  d.replay.hopeful = false;
  const Stop stop = budget_lend(&job->budget, d.loan, confirm, &d);
  if (stop != STOP_NONE)
    answer->commentary.unconfirmed = arena_printf(
        &job->arena, "the checker's run of every case did not finish (%s)", stop_reason(stop));
  /* In calculi with more than integers and tables, the checker over-approximates the runs, so its
   * refusal may mean only that it cannot tell. */
  if (d.is_refused && !dialect_has_other_values(answer->query->dialect))
    *answer = answer_bare(job, MQ_FAULT, "the checker does not agree that the claim is false");
}

void answer_try_false(MqAnswer *answer) {
  const Conclusion absence = {CONCLUDED_NONE, .encoding = MQ_UNFOLD,
                              .bounds = {0, answer->job->options.bounds.depth, MQ_UNBOUNDED},
                              .z3_calls = answer->conclusion.z3_calls};
  MqAnswer disproved = answer_make(answer->job, answer->query, absence);
  Disproof d = disproof_for(&disproved);
  disproved.conclusion.bounds.depth = d.replay.depth;
  budget_lend(&answer->job->budget, d.loan, confirm, &d);
  if (disproved.commentary.disproof) *answer = disproved;
}

static void confirm_programs(void *state) {
  enum { FIRST_DEPTH = 256 };
  const Disproof *d = state;
  Job *job = d->answer->job;
  Arena *arena = &job->arena;
  const ContextNote note = d->answer->commentary.context;
  const size_t ends = note.results[0] ? 0 : 1;
  const char *name = "result";
  while (strstr(note.runs, name)) name = arena_printf(arena, "%s'", name);
  const char *text = arena_printf(arena, "forall int %s: |- %s => %s implies |- %s => %s", name,
                                  note.programs[ends], name, note.programs[1 - ends], name);
  const Scope scope = program_scope_of(job->program, job->index, &job->values);
  const Source *source = source_decode(arena, "programs", text, strlen(text));
  const Query *query =
      query_resolve(scope, parse_statement(arena, scope.complaint, source, 0, LANG_LAMBDA));
  Int number = {0};
  int_parse(arena, note.results[ends], &number);
  const Value **result = NEW(arena, const Value *);
  *result = value_integer(&job->values, number);
  const Witness *witness =
      confirm_values(
          (Replay){query, &job->values, arena, .depth = MAX(d->replay.depth, FIRST_DEPTH)}, result)
          .witness;
  if (!witness) return;
  const MqAnswer runs =
      answer_make(job, query, (Conclusion){CONCLUDED_WITNESS, .query = query, .witness = witness});
  d->answer->commentary.certified = CLONE(arena, &runs);
}

void answer_certify_programs(MqAnswer *answer) {
  Disproof d = disproof_for(answer);
  if (!answer->commentary.context.is_inductive)
    budget_lend(&answer->job->budget, d.loan, confirm_programs, &d);
}
