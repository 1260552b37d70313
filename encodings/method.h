/* A method is one way to look for a query's witness, or to show that there is none. This is all
 * that the search knows of it: whether it applies, what it would do next, and what a step found. */
#pragma once

#include "check/checker.h"
#include "smt/solver.h"

typedef LIST(const Witness *) Witnesses;

/* What the methods are asked. The search keeps the fields from `found` on up to date between steps.
 */
typedef struct {
  const Query *query;
  Values *values; /* witnesses go in its arena */
  Arena *arena;   /* lasts as long as the query */
  Smt *smt;
  const MqOptions *options;
  const MqProgram *program; /* the query is its index-th statement */
  size_t index;
  MqBounds asked; /* MQ_UNBOUNDED where the user gave none */
  bool counting;  /* several witnesses are wanted, those with the fewest rows first */

  Witnesses found;     /* a candidate should be none of these */
  bool proof_only;     /* no candidate is wanted, only to know that there is none at all */
  long searched_depth; /* the greatest at which some method has ruled witnesses out */

  Memo found_by_values;
} Problem;

void problem_add_found(Problem *problem, const Witness *witness);
bool problem_has_found(const Problem *problem, const Value *const *values);

/* Which bounds held a step back, so that raising them might change what it found. */
typedef struct {
  bool rows, depth; /* `depth` is `width` for the literal encoding */
} Limits;

typedef enum {
  FOUND_NOTHING,
  FOUND_CANDIDATE,   /* which the method's `read` then supplies */
  FOUND_NONE_WITHIN, /* no witness, other than those found, lies within `bounds` */
  FOUND_NONE,        /* ...or anywhere */
  FOUND_DOUBT,       /* there may be one, but it can be neither shown nor ruled out: see `reason` */
  FOUND_FINISHED,    /* the method has nothing left to try; `reason` may say why */
  FOUND_FAULT        /* a bug of ours: see `reason` */
} FindingKind;

typedef enum {
  CANDIDATE_SURE,    /* it is a fault of ours if the checker refuses it */
  CANDIDATE_HOPEFUL, /* its derivations take steps that only the checker can settle */
  CANDIDATE_GUESS    /* values alone, perhaps wrong or with rows to spare */
} CandidateKind;

typedef LIST(const char *) Sentences;

/* Its texts must be in the problem's arena. */
typedef struct {
  FindingKind kind;
  CandidateKind candidate;
  MqBounds bounds;
  Limits limits;
  const char *reason;
  const char *smt;      /* with options->keep_smt, the script behind it; see script_begin */
  Sentences invariants; /* of a proof by induction, such as "whenever `f n` gives r, r >= n" */
} Finding;

/* The next step. Costs are in rough seconds, counted in steps so as to be alike on every run. */
typedef struct {
  bool exists;
  MqBounds bounds;
  double allowance;     /* what it may cost if anything else could use the time */
  bool has_alternative; /* the method itself has something else to try */
  bool is_optional;     /* it could only make a verdict exact, so its failure loses nothing */
} Plan;

/* How a step went. */
typedef struct {
  Stop stop; /* STOP_TIME also if it used up its allowance */
  double cost;
  bool refused; /* the checker refused its candidate */
} Turn;

/* `state` is the method's own. Without `plan`, a step is timed by the budget's deadline alone, and
 * one that runs out of time is later given longer. */
typedef struct {
  MqEncoding encoding;
  void *(*start)(const Problem *problem); /* NULL if the method does not apply */
  Plan (*plan)(void *state);
  Finding (*step)(void *state, Arena *scratch); /* `scratch` is freed after `read` and `learn` */
  bool (*read)(void *state, Witness *witness);  /* false if the candidate cannot be completed */
  void (*learn)(void *state, Turn turn);        /* optional */
} Method;

/* The opening comments of an SMT-LIB script: the query, then `how`, which is one line of ours. */
GString *script_begin(const Problem *problem, const char *how);
