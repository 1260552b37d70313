/* An answer, and the job that produces it. */
#pragma once

#include "method.h"
#include "unfold/why.h"
#include "views/run.h"

typedef enum { MORE_UNKNOWN, MORE_EXIST, MORE_NONE, MORE_NONE_IN_BOUNDS } More;

typedef struct {
  Budget budget;
  Arena arena;
  Values values;
  MqOptions options;
  const MqListener *listener;
  double started;
  const MqProgram *program; /* the query is its index-th statement */
  size_t index;
  Query *query;
} Job;

/* How the search for a context went; see context.h. */
typedef struct {
  bool was_sought;
  bool is_inconsistent;   /* some table in the separator is not consistent with itself */
  const char *results[2]; /* the integer that the context gives on each side, or NULL */
} ContextNote;

struct MqAnswer {
  Job *job;
  MqVerdict verdict;
  const char *reason;
  const char *certificate; /* its name, if that is what was checked */

  MqEncoding encoding;
  MqBounds bounds; /* those searched; MQ_UNBOUNDED where the encoding has no such bound */
  bool rows_matter, depth_matters; /* whether raising each could change the answer */
  Stop stopped_by; /* why a bounded search went no further, unless it was asked not to */
  size_t z3_calls;
  double seconds;
  const char *smt;
  Explanation why;

  Sentences invariants; /* of a proof by induction */
  const Witness
      *disproof; /* of a false claim with no unknowns: a checked witness of its negation */
  const char *unconfirmed; /* or why there is none */
  const char *context;     /* a term that tells the two sides of a comparison apart */
  ContextNote context_note;

  const Witness *witness; /* which has passed the checker */
  size_t ordinal;         /* from 1, when several witnesses were asked for */
  bool is_last;
  More more;

  /* The results of the other statements. */
  const char *text; /* a type, an optimised term, or where a run ended */
  Run run;
  LIST(const char *) trace;
  ValueList members; /* of `enumerate`, or the one value of `typof` and `valof` */
};

/* What on_progress is given. */
typedef struct {
  MqProgress progress;
  const MqAnswer *pending;
} Progress;

void job_deliver(Job *job, MqAnswer answer);

/* The verdict when there is a witness, or there is none at all, or none within bounds. */
MqVerdict verdict_with_witness(const Query *query);
MqVerdict verdict_without_witness(const Query *query, bool exactly);

/* The bounds that could hold back a search for this query's witness, by its form alone. */
Limits limits_that_bear(const Query *query, MqEncoding encoding);

/* search.c: answers the job's query. `text` goes into each answer. */
void search_answer(Job *job, const char *text);

/* enumerate.c */
void enumerate_answer(Job *job);

/* statement.c: answers any statement. */
void statement_answer(Job *job);
