/* The search for a query's witness. It knows the methods only through encodings/method.h.
 *
 *   methods.c    which methods work on a query, and in what role
 *   schedule.c   shares out the time among them
 *   candidate.c  puts their candidates to the checker
 *   verdict.c    turns what they found into a verdict
 *   search.c     runs all that, and delivers the answers */
#pragma once

#include "solve/answer.h"

typedef enum {
  ROLE_MAIN,     /* it goes first, and gives the witnesses of a count */
  ROLE_SPARE,    /* in a count, it looks for one witness in case the main method finds none */
  ROLE_FALLBACK, /* it takes over if the main method ends in doubt */
} Role;

/* A method at work on the query. */
typedef struct {
  const Method *method;
  Role role;
  void *state; /* NULL until its first turn */
  double spent;
  bool finished;
} Attempt;

/* A finding, and the encoding that it came from. */
typedef struct {
  Finding finding;
  MqEncoding encoding;
  const Witness *witness; /* of a candidate that passed the checker */
} Result;

typedef struct {
  Job *job;
  Problem problem;
  LIST(Attempt) attempts;
  double deadline; /* the query's own limits, as a step gets less of the budget */
  size_t memory_limit;

  Result absence; /* the most that has been ruled out; FOUND_NOTHING at first */
  Result spare;
  MqEncoding encoding; /* of the main method's latest step */
  MqBounds tried;

  Stop stop;           /* what ended the search early, or else last made a round give up */
  const char *unknown; /* why not even a bounded verdict can be given */
  const char *doubt, *fault;
} Search;

/* ---- methods.c ---- */

void search_enlist(Search *search);

/* ---- schedule.c ---- */

/* Runs the methods until one has a new witness. Returns no `witness` when the search is over. */
Result search_next(Search *search);

/* ---- candidate.c ---- */

/* The method's candidate if the checker passes it. Otherwise says why not, in `turn` or `search`.
 */
const Witness *candidate_examine(Search *search, const Attempt *attempt, Finding finding,
                                 Turn *turn);

/* ---- verdict.c ---- */

/* Keeps a FOUND_NONE or FOUND_NONE_WITHIN if it says more than the one before. */
void search_rule_out(Search *search, Result absence);

/* Whether there is nothing left to search within the user's bounds, or else our ceilings. */
bool search_is_complete(const Search *search);

/* The answer if no further witness is found. */
MqAnswer search_conclusion(const Search *search);

static inline bool bounds_are_given(MqBounds bounds) {
  return bounds.rows != MQ_UNBOUNDED || bounds.depth != MQ_UNBOUNDED ||
         bounds.width != MQ_UNBOUNDED;
}
