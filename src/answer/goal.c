/* Puts a statement's question to its decider, and delivers what comes back as answers. */
#include "answer/answer.h"

typedef struct {
  Job *job;
  Question question;
  const char *optimised;
  const Witness *offered; /* the pending witness that the listener has seen */
  bool has_delivered;
} Delivery;

static MqAnswer answer_of(const Delivery *delivery, Conclusion conclusion) {
  conclusion.z3_calls = smt_calls(delivery->question.smt);
  MqAnswer answer = answer_make(delivery->job, delivery->question.query, conclusion);
  answer.commentary.optimised = delivery->optimised;
  answer.is_last |= delivery->has_delivered;
  return answer;
}

static void tell_listener(const Job *job, Progress whole) {
  whole.progress.seconds = clock_seconds() - job->started;
  if (job->listener->on_progress)
    job->listener->on_progress(&whole.progress, job->listener->context);
}

static void pass_on_progress(MqProgress progress, const Conclusion *pending, const char *activity,
                             void *context) {
  Delivery *delivery = context;
  const bool is_new = pending && pending->witness != delivery->offered;
  const MqAnswer answer = is_new ? answer_of(delivery, *pending) : (MqAnswer){0};
  if (is_new) delivery->offered = pending->witness;
  tell_listener(delivery->job, (Progress){progress, is_new ? &answer : NULL, activity});
}

static void pass_on_witness(const Conclusion *conclusion, void *context) {
  Delivery *delivery = context;
  MqAnswer answer = answer_of(delivery, *conclusion);
  answer.is_last = false;
  delivery->has_delivered = true;
  answer_deliver(answer);
}

static void delivery_start(Delivery *delivery, Job *job, const Query *query) {
  const Observer observer = {pass_on_progress, pass_on_witness, delivery};
  *delivery = (Delivery){job, .question = {query, &job->values, smt_new(&job->arena), &job->options,
                                           job->program, job->index, .observer = observer}};
}

static MqAnswer answer_equivalence(const Delivery *delivery) {
  const Equivalence found = equivalence_decide(&delivery->question);
  MqAnswer answer = answer_of(delivery, found.conclusion);
  answer.commentary.context = found.context;
  answer.commentary.is_ill_typed = found.is_ill_typed;
  if (!found.context.text) return answer;
  answer.query = found.conclusion.query;
  answer_certify_programs(&answer);
  return answer;
}

static MqAnswer answer_with_witness(const Delivery *delivery, Conclusion conclusion) {
  const Question *question = &delivery->question;
  MqAnswer answer = answer_of(delivery, conclusion);
  const bool is_law = question->query->statement.law != NULL;
  if (is_law && !conclusion.ordinal) {
    const MqAnswer *with_tables = CLONE(&delivery->job->arena, &answer);
    conclusion = law_close(question, &conclusion);
    answer = answer_of(delivery, conclusion);
    answer.commentary.certified = with_tables;
  }
  answer.commentary.stores = stores_compare(question, &conclusion);
  const ContextNote context = answer.commentary.context = context_find(question, &conclusion);
  if (!context.text && (context.was_sought || (is_law && !conclusion.ordinal)))
    answer.commentary.equivalence = equivalence_all_the_same(question);
  return answer;
}

void goal_answer(Job *job, const Query *query, const char *optimised) {
  Delivery delivery;
  delivery_start(&delivery, job, query);
  delivery.optimised = optimised;
  const Question *question = &delivery.question;
  if (query_is_contextual(query)) {
    answer_deliver(answer_equivalence(&delivery));
    return;
  }
  Decider *decide = query->nesting.claims.count ? inner_solve
                    : query->to_pin             ? family_solve
                    : query->statement.law      ? law_solve
                                                : solve_audited;
  const Conclusion conclusion = decide(question);
  MqAnswer answer = answer_of(&delivery, conclusion);
  const bool is_ground = query->goal && query->unknowns.count == 0;
  if (conclusion.witness) {
    answer = answer_with_witness(&delivery, conclusion);
  } else if (is_ground && conclusion.kind == CONCLUDED_NONE) {
    answer_confirm_false(&answer);
  } else if (is_ground && conclusion.kind != CONCLUDED_FAULT && conclusion.known &&
             conclusion.known->doubt) {
    answer_try_false(&answer);
  }
  answer_deliver(answer);
}

static MqAnswer answer_illustrated(const Delivery *delivery, const Illustration *illustration) {
  MqAnswer answer = answer_of(delivery, illustration->conclusion);
  if (answer.verdict == MQ_FAULT) return answer;
  answer.verdict = MQ_RESULT;
  answer.kind = RESULT_ILLUSTRATION;
  answer.illustration = illustration;
  return answer;
}

static void pass_on_illustration(const Illustration *so_far, void *context) {
  const Delivery *delivery = context;
  const MqAnswer answer = answer_illustrated(delivery, so_far);
  tell_listener(delivery->job,
                (Progress){{.z3_calls = answer.conclusion.z3_calls}, .pending = &answer});
}

void illustration_answer(Job *job) {
  Delivery delivery;
  delivery_start(&delivery, job, job->query);
  answer_deliver(
      answer_illustrated(&delivery, illustrate(&delivery.question, pass_on_illustration)));
}
