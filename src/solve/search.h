/* The search for a query's witness. It knows the methods only through encodings/method.h.
 *
 *   methods.c    which methods work on a query, and in what role
 *   shares.c     when each role gets a turn
 *   schedule.c   gives the turns, and notes what each found
 *   candidate.c  puts their candidates to the checker
 *   verdict.c    turns what they found into a verdict
 *   search.c     runs all that, and delivers the answers */
#pragma once

#include "solve/answer.h"

typedef enum {
  ROLE_MAIN,      /* it goes first, and gives the witnesses of a count */
  ROLE_SPARE,     /* in a count, it looks for one witness in case the main method finds none */
  ROLE_RESERVE,   /* it rules out what the main method's rounds could not vouch for */
  ROLE_ALTERNATE, /* it may finish a recursion that the main method finds hard */
  ROLE_ANY_SIZE,  /* it has no bound on rows */
  ROLE_PROVER,    /* likewise, but it may only make a verdict exact */
  ROLE_ANY_DEPTH, /* it has no bound on depth */
  ROLE_FALLBACK,  /* it takes over if the main method ends in doubt */
} Role;

/* A method at work on the query. */
typedef struct {
  const Method *method;
  Role role;
  void *state; /* NULL until its first turn */
  double spent, spent_in_extra_time;
  bool finished;
  bool is_exhausted; /* it had no step to take when it was last asked */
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
  double patience;  /* the most that any one method may spend */
  bool is_quiet;    /* it reports no progress */
  const char *text; /* goes into each answer */

  Result absence; /* the most that has been ruled out; FOUND_NOTHING at first */
  Result pending; /* the witness that has not been delivered yet, which may be a spare one */
  const Witness *offered; /* it, once on_progress has seen it */
  Limits held_back;       /* the bounds that have held the main method back */
  bool left_gap;          /* one of its rounds ended with nothing ruled out */
  MqEncoding encoding;    /* of the main method's latest step */
  MqBounds tried;

  Stop stop;           /* what ended the search early, or else last made a round give up */
  const char *unknown; /* why not even a bounded verdict can be given */
  const char *doubt, *fault;
} Search;

/* ---- search.c ---- */

Search search_make(Job *job, Smt *smt, bool counting);

/* The answer for a witness, were it the last, with nothing known of any others. */
MqAnswer search_witness_answer(const Search *search, Result found, size_t ordinal);

/* ---- methods.c ---- */

/* NULL past the last. */
const Method *method_at(size_t index);

void search_enlist(Search *search);
void search_enlist_one(Search *search, const Method *method, Role role);

/* ---- shares.c ---- */

/* The method whose turn is due earliest goes next. Infinite if it is not wanted for now. */
double search_turn_due(const Search *search, const Attempt *attempt);

/* A cap on one step, so that the method does not keep a due one waiting. */
double search_longest_turn(const Search *search, const Attempt *attempt);

/* How much more it may spend in all; less once it can only improve on a verdict that stands. */
double search_patience(const Search *search, const Attempt *attempt);

bool search_wants_only_proof(const Search *search, const Attempt *attempt);

/* ---- schedule.c ---- */

/* Runs the methods until one has a new witness. Returns no `witness` when the search is over. */
Result search_next(Search *search);

/* ---- candidate.c ---- */

/* The method's candidate if the checker passes it. Otherwise says why not, in `turn` or `search`.
 */
const Witness *candidate_examine(Search *search, const Attempt *attempt, Finding finding,
                                 Turn *turn);

/* ---- shrink.c ---- */

/* Changes a witness's values to more readable ones for which the goal seems to hold too. */
void shrink_values(Problem *problem, Request request, CandidateKind kind, const Value **values);

/* ---- verdict.c ---- */

/* Keeps a FOUND_NONE or FOUND_NONE_WITHIN if it says more than the one before. */
void search_rule_out(Search *search, Result absence);

/* Whether there is nothing left to search within the user's bounds, or else our ceilings. */
bool search_is_complete(const Search *search);

/* The answer if no further witness is found. */
MqAnswer search_conclusion(const Search *search);

/* ---- audit.c ---- */

/* Sets the search's `fault` if some method disagrees with another, or with what it `found`. */
void search_audit(Search *search, Result found);

/* ---- disproof.c ---- */

/* For a query with no unknowns that was found false. Also says why it is. */
void answer_confirm_false(MqAnswer *answer);

/* For one that was left in doubt. Changes the answer only if the checker shows it false. */
void answer_try_false(MqAnswer *answer);

static inline bool bounds_are_given(MqBounds bounds) {
  return bounds.rows != MQ_UNBOUNDED || bounds.depth != MQ_UNBOUNDED ||
         bounds.width != MQ_UNBOUNDED;
}
