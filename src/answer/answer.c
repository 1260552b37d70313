/* Turns the search's conclusions into answers, delivers them, and reads their parts. */
#include "answer/answer.h"

const char *verdict_name(MqVerdict verdict) {
  static const char *const names[] = {"yes",    "no",        "bounded-yes", "bounded-no", "unknown",
                                      "result", "ill-typed", "rejected",    "fault"};
  return names[verdict];
}

MqVerdict verdict_of(const Query *query, ConclusionKind kind) {
  switch (kind) {
  case CONCLUDED_WITNESS: return query->refutes ? MQ_NO : MQ_YES;
  case CONCLUDED_WITNESS_WITHIN: return query->refutes ? MQ_BOUNDED_NO : MQ_BOUNDED_YES;
  case CONCLUDED_NONE: return query->refutes ? MQ_YES : MQ_NO;
  case CONCLUDED_NONE_WITHIN: return query->refutes ? MQ_BOUNDED_YES : MQ_BOUNDED_NO;
  case CONCLUDED_FAULT: return MQ_FAULT;
  case CONCLUDED_UNKNOWN: break;
  }
  return MQ_UNKNOWN;
}

MqAnswer answer_make(Job *job, const Query *asked, Conclusion conclusion) {
  return (MqAnswer){job, conclusion.witness ? conclusion.query : asked,
                    verdict_of(asked, conclusion.kind), conclusion,
                    .is_last = conclusion.witness != NULL};
}

MqAnswer answer_bare(Job *job, MqVerdict verdict, const char *reason) {
  return (MqAnswer){job, job->query, verdict, .conclusion = {.reason = reason}};
}

void answer_deliver(MqAnswer answer) {
  const Job *job = answer.job;
  answer.seconds = clock_seconds() - job->started;
  job->listener->on_answer(&answer, job->listener->context);
}

Commentary answer_commentary(const MqAnswer *answer) {
  return answer->kind == RESULT_COMMENTARY ? answer->commentary : (Commentary){0};
}

Texts answer_trace(const MqAnswer *answer) {
  return answer->kind == RESULT_RUN ? answer->run.trace : (Texts){0};
}

ValueList answer_members(const MqAnswer *answer) {
  if (answer->kind == RESULT_ILLUSTRATION) return answer->illustration->shown;
  return answer->kind == RESULT_MEMBERS ? answer->members : (ValueList){0};
}

const Illustration *answer_illustration(const MqAnswer *answer) {
  return answer->kind == RESULT_ILLUSTRATION ? answer->illustration : NULL;
}

FamilyNote answer_families(const MqAnswer *answer) {
  return answer->conclusion.families ? *answer->conclusion.families : (FamilyNote){0};
}

InnerNote answer_inner(const MqAnswer *answer) {
  return answer->conclusion.inner ? *answer->conclusion.inner : (InnerNote){0};
}

const LawUnknown *answer_term(const MqAnswer *answer, size_t index) {
  const Law *law = answer->query ? answer->query->statement.law : NULL;
  if (!law || (!answer->conclusion.witness && !mq_context(answer))) return NULL;
  EACH (unknown, law->unknowns)
    if (unknown->term && index-- == 0) return unknown;
  return NULL;
}

const char *mq_context(const MqAnswer *answer) { return answer_commentary(answer).context.text; }

const MqAnswer *answer_certified(const MqAnswer *answer) {
  const MqAnswer *other = answer_commentary(answer).certified;
  return other ? other : answer;
}

bool mq_is_checked(const MqAnswer *answer) {
  if (answer->query && query_is_contextual(answer->query))
    return answer_certified(answer) != answer;
  return answer_commentary(answer).disproof ||
         (answer->conclusion.witness && !answer->conclusion.inner &&
          !answer->conclusion.unfinished.count);
}

Separation separation_of(const MqAnswer *answer) {
  const Query *query = answer->query;
  const Witness *witness = answer->conclusion.witness;
  if (!witness || !(query->comparison.left || query->comparison.against))
    return SEPARATION_NOT_SOUGHT;
  /* Comparing meanings a and b makes a judgement for a, one for b, and for `=` then b and a. */
  const size_t first = query->comparison.first_judgement;
  for (size_t i = first; i < query->comparison.end_judgement; i++) {
    if (witness->steps[i])
      return query->comparison.against || i == first ? SEPARATION_IN_MEANING : SEPARATION_IN_OTHER;
    if (witness->refuted[i]) return SEPARATION_IN_OTHER;
  }
  return SEPARATION_NO_VALUE;
}
