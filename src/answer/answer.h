/* An answer, and the job that produces it. This folder picks the decider for a statement, and adds
 * to its conclusion what a user would ask next. */
#pragma once

#include "derive.h"
#include "family/family.h"
#include "illustrate/illustrate.h"
#include "inner/inner.h"
#include "laws/laws.h"
#include "views/run.h"

/* One call of the library. */
typedef struct {
  Budget budget;
  Arena arena;
  Values values;
  MqOptions options;
  const MqListener *listener;
  double started;
  const MqProgram *program; /* the query is its index-th statement */
  size_t index;
  const Query *query;
} Job;

/* With references, a separator may tell two terms apart only by the stores that they leave. */
typedef enum {
  STORES_NOT_SHOWN,        /* the other term was not shown to give the separator */
  STORES_DIFFER,           /* it gives the separator with other final stores, checked */
  STORES_DIFFER_IN_PRIVATE /* ...which differ only in cells that the caller cannot reach */
} StoresKind;

typedef struct {
  StoresKind kind;
  bool in_rows; /* some call that the separator lists leaves a different store */
} StoresNote;

/* What an answer adds to a yes or a no, to help the user understand it. */
typedef struct {
  Explanation why;         /* the reason that a claim with no unknowns is false */
  const Witness *disproof; /* a checked witness of the negation of such a claim */
  const char *unconfirmed; /* why the checker gave no such disproof */
  ContextNote context;
  EquivalenceNote equivalence;
  bool is_ill_typed;         /* see Equivalence */
  const MqAnswer *certified; /* see answer_certified */
  StoresNote stores;
  const char *optimised; /* the term that `optimize` made */
} Commentary;

typedef struct {
  Run run;
  const char *text; /* the run's value, or the term at which it got stuck or ran out of steps */
  Texts trace;
  bool trace_is_whole;
} RunResult;

typedef enum {
  RESULT_COMMENTARY,
  RESULT_RUN,
  RESULT_TYPE,
  RESULT_MEMBERS,
  RESULT_ILLUSTRATION
} ResultKind;

struct MqAnswer {
  Job *job;
  const Query *query; /* the witness's query, or else the job's; NULL for a bad certificate */
  MqVerdict verdict;
  Conclusion conclusion;
  bool is_last; /* no further witness of this statement will follow */
  double seconds;
  const char *certificate; /* the name of the certificate that was verified, or NULL */

  ResultKind kind;
  union {
    Commentary commentary;
    RunResult run;
    const char *type;  /* the term's type, or the error if it is ill-typed */
    ValueList members; /* of `enumerate`, or the one value of `typof` and `valof` */
    const Illustration *illustration;
  };
};

/* The listener is handed `progress`; src/api casts that pointer back to read the other fields. */
typedef struct {
  MqProgress progress;
  const MqAnswer *pending;
  const char *activity;
} Progress;

/* ---- answer.c ---- */

const char *verdict_name(MqVerdict verdict);
MqVerdict verdict_of(const Query *query, ConclusionKind kind);

/* `asked` is the query that the conclusion answers. */
MqAnswer answer_make(Job *job, const Query *asked, Conclusion conclusion);

/* An answer that is only a verdict and its reason, such as MQ_UNKNOWN or MQ_FAULT. */
MqAnswer answer_bare(Job *job, MqVerdict verdict, const char *reason);

void answer_deliver(MqAnswer answer);

/* Each of these gives an empty part, or NULL, if the answer has no part of that kind. */
Commentary answer_commentary(const MqAnswer *answer);
Texts answer_trace(const MqAnswer *answer);
ValueList answer_members(const MqAnswer *answer);
const Illustration *answer_illustration(const MqAnswer *answer);
FamilyNote answer_families(const MqAnswer *answer);
InnerNote answer_inner(const MqAnswer *answer);

/* The index-th of the unknowns that a counterexample puts a term in the place of, or NULL. */
const LawUnknown *answer_term(const MqAnswer *answer, size_t index);

/* The answer that a certificate or a Coq theorem records. For a law's counterexample that is the
 * one with tables, and for a program that tells two terms apart it is a claim about its two runs.
 */
const MqAnswer *answer_certified(const MqAnswer *answer);

/* The side of a comparison that holds its separator, by the judgements that were checked. */
typedef enum {
  SEPARATION_NOT_SOUGHT, /* the answer is no witness against a comparison */
  SEPARATION_NO_VALUE,   /* a part of the comparison has no value, and nothing separates */
  SEPARATION_IN_MEANING, /* in the first or only meaning, and not on the other side */
  SEPARATION_IN_OTHER    /* the other way round */
} Separation;

Separation separation_of(const MqAnswer *answer);

/* ---- statement.c ---- */

/* Answers the job's statement, whatever its kind. */
void statement_answer(Job *job);

/* ---- goal.c ---- */

/* Answers a query that asks for a verdict. `optimised` goes into each answer, and may be NULL. */
void goal_answer(Job *job, const Query *query, const char *optimised);

void illustration_answer(Job *job);

/* ---- disproof.c ---- */

/* For a claim with no unknowns that was found false: adds the checker's disproof, and why. */
void answer_confirm_false(MqAnswer *answer);

/* For a claim with no unknowns that was left undecided: settles it if the checker disproves it. */
void answer_try_false(MqAnswer *answer);

/* For an answer with a context: sets what answer_certified gives, if the checker confirms it. */
void answer_certify_programs(MqAnswer *answer);

/* ---- stores.c ---- */

/* The conclusion must have a witness. This takes a little work, and at most half the time left. */
StoresNote stores_compare(const Question *asker, const Conclusion *separation);
