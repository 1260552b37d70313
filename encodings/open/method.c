/* `open` as a method. It has three lines of attack, each deepening on its own:
 *
 *   witness    cut runs count against the goal; with none cut, no model is also a proof
 *   proof      cut runs count for the goal
 *   induction  recursive calls are matched with each other; see induction.h */
#include "base/limits.h"
#include "methods.h"
#include "open/induction.h"

enum {
  FIRST_DEPTH = 8,
  FIRST_LISTED = 4,
  LEAST_PROOF_DEPTH = 64,
  MOST_RETRIES = 10,
  MOST_EXCLUDED = 200
};

/* In seconds. A large formula gets more, as Z3 takes time over each part even if all goes well. */
static const double first_allowance = 0.4, allowance_per_part = 1.5e-4;

/* Witnesses come first: proofs get this much, and then a part of what witnesses have had. */
static const double proof_head_start = 0.005, proof_share = 0.25;

/* Induction likewise, once a run has been cut. Its allowance is for a round of many checks. */
static const double induction_head_start = 0.3, induction_share = 1, induction_allowance = 1.5;

typedef struct {
  Settings settings; /* of its next step */
  double allowance, spent;
  unsigned retries; /* after a model that led nowhere */
  unsigned timeouts;
  bool is_idle;
} Line;

typedef struct {
  const Problem *problem;
  Line witness, proof, induction;
  bool may_recur;  /* some step cut a run, or did not end */
  size_t round;    /* of induction */
  size_t excluded; /* how many witnesses had been found at the last step */

  /* The latest step. */
  Line *line;
  Open *open;
  Solver *solver;
  bool was_cut, has_model;
} Attack;

static Line line_of(CutPolicy cuts) {
  return (Line){.settings = {.depth = FIRST_DEPTH, .cuts = cuts, .listed = FIRST_LISTED},
                .allowance = first_allowance};
}

static void *start(const Problem *problem) {
  const Attack attack = {
      .problem = problem,
      .witness = line_of(CUTS_HINDER),
      .proof = line_of(CUTS_HELP),
      .induction = {.allowance = induction_allowance, .is_idle = !induction_applies(problem)}};
  return CLONE(problem->arena, &attack);
}

/* Beside `unfold` alone, it may only make a verdict exact. */
static bool is_only_prover(const Problem *problem) {
  return !problem->only &&
         (problem->options->encoding == MQ_UNFOLD || !problem_needs_witness(problem));
}

static Share share(const Problem *problem) {
  if (problem->options->encoding == MQ_UNFOLD)
    return share_beyond_rows(problem, pace_after_easy_witnesses);
  Share wanted = share_beyond_rows(problem, pace_after_small_pools);
  wanted.is_urgent = problem->known.held_back.rows && !problem->known.latest.witness;
  return wanted;
}

static MqBounds bounds_of(const Attack *a) {
  const Line *line = a->line == &a->induction ? &a->witness : a->line;
  return (MqBounds){MAX(a->problem->asked.rows, 0), (long)line->settings.depth, MQ_UNBOUNDED};
}

static bool wants_witness(const Attack *a) {
  const Line *line = &a->witness;
  const long asked = a->problem->asked.depth, depth = (long)line->settings.depth;
  return !line->is_idle && !is_only_prover(a->problem) && depth <= LIMIT_DEPTH &&
         (asked == MQ_UNBOUNDED || depth == FIRST_DEPTH || depth < 2 * asked);
}

/* A depth at which there may be a witness can have no proof. */
static bool wants_proof(const Attack *a) {
  const Problem *problem = a->problem;
  const long depth = (long)a->proof.settings.depth;
  if (a->proof.is_idle || problem->known.found.count > MOST_EXCLUDED || depth > LIMIT_DEPTH)
    return false;
  return is_only_prover(problem)
             ? depth <= MAX(2 * problem->known.searched_depth, LEAST_PROOF_DEPTH)
             : depth < (long)a->witness.settings.depth;
}

static bool wants_induction(const Attack *a) {
  return !a->induction.is_idle && a->may_recur && !a->problem->known.latest.witness;
}

static Plan plan(void *state) {
  Attack *a = state;
  /* With more witnesses ruled out, there may now be none left. */
  if (a->excluded != a->problem->known.found.count) a->proof = line_of(CUTS_HELP);
  a->excluded = a->problem->known.found.count;
  const bool proof_is_due = a->proof.spent <= proof_head_start + proof_share * a->witness.spent;
  const bool has_witness_step = wants_witness(a);
  a->line = wants_proof(a) && (proof_is_due || !has_witness_step) ? &a->proof
            : has_witness_step                                    ? &a->witness
                                                                  : NULL;
  const double others = a->witness.spent + a->proof.spent;
  if (wants_induction(a) &&
      (!a->line || a->induction.spent <= induction_head_start + induction_share * others))
    a->line = &a->induction;
  if (!a->line) return (Plan){0};
  return (Plan){.exists = true,
                .bounds = bounds_of(a),
                .allowance = MAX(a->line->allowance, a->problem->options->timeout / 2),
                .has_alternative = true};
}

static const char *script(const Attack *a, Arena *scratch) {
  if (!a->problem->options->keep_smt) return NULL;
  GString *out =
      script_begin(a->problem, arena_printf(scratch, "open, with depth %zu and tables of any size",
                                            a->line->settings.depth));
  smtlib_write(out, scratch, a->open->assertions, a->has_model);
  return out->str;
}

/* The older arithmetic is the quicker at finding models, and the newer at non-linear proofs. Each
 * line starts with its own, and tries the other now and then. */
static Instantiation instantiation_for(const Line *line) {
  const bool tries_other = line->retries / 2 % 2 != (line->timeouts % 3 == 2);
  return (Instantiation){.seed = line->retries + line->timeouts,
                         .older_arithmetic = (line->settings.cuts == CUTS_HINDER) != tries_other};
}

static Finding step_of_induction(Attack *a, Arena *scratch) {
  const Finding finding = induction_round(a->problem, a->round, scratch);
  a->induction.is_idle = finding.kind == FOUND_FINISHED;
  return a->induction.is_idle ? (Finding){.kind = FOUND_NOTHING} : finding;
}

static Finding step(void *state, Arena *scratch) {
  Attack *a = state;
  const bool seeks_witness = a->line != &a->proof;
  a->was_cut = a->has_model = false;
  Budget *budget = scratch->budget;
  /* The loan for this step ends with it, and the deadline is then put back. */
  const double latest = budget->deadline, started = clock_seconds();
  budget->deadline = MIN(latest, started + a->line->allowance);
  if (a->line == &a->induction) return step_of_induction(a, scratch);
  a->open = open_encode(a->problem, a->line->settings, scratch);
  budget->deadline =
      MIN(latest, started + a->line->allowance + allowance_per_part * (double)a->open->x->next_id);
  a->was_cut = a->open->cuts > 0;
  a->solver = solver_instantiating(a->problem->smt, scratch, instantiation_for(a->line));
  EACH (assertion, a->open->assertions) solver_assert(a->solver, assertion->formula);
  if (seeks_witness) solver_assert(a->solver, open_bookkeeping(a->open));
  a->has_model = solver_satisfiable(a->solver);
  if (a->has_model && !seeks_witness) return (Finding){.kind = FOUND_NOTHING};
  const Limits limits = {.depth = seeks_witness && a->was_cut};
  return (Finding){.kind = a->has_model   ? FOUND_CANDIDATE
                           : limits.depth ? FOUND_NONE_WITHIN
                                          : FOUND_NONE,
                   .candidate = CANDIDATE_GUESS,
                   .bounds = bounds_of(a),
                   .limits = limits,
                   .smt = script(a, scratch)};
}

static bool read_guess(void *state, Witness *witness) {
  Attack *a = state;
  return open_read_guess(a->open, a->solver, witness->values);
}

static void deepen(Line *line) {
  const size_t depth = line->settings.depth;
  line->settings.depth = depth < LIMIT_DEPTH ? MIN(2 * depth, LIMIT_DEPTH) : depth + 1;
}

/* The model led nowhere, so Z3 needs more instances, or else better luck. */
static void retry(Line *line, unsigned most) {
  line->settings.extensional = !line->settings.extensional;
  if (!line->settings.extensional) line->settings.listed *= 4;
  line->is_idle = ++line->retries >= most;
}

/* Too little depth can be harder to rule out than enough is to satisfy. */
static void after_timeout(Attack *a) {
  Line *line = a->line;
  if (line->settings.extensional) {
    retry(line, MOST_RETRIES);
    return;
  }
  if (++line->timeouts % 3 != 2) line->allowance *= a->was_cut ? 2 : 5;
  if (a->was_cut) deepen(line);
}

/* A round that ran out of time is tried once more, as a later one would only be larger. */
static void after_round(Attack *a, Stop stop) {
  Line *line = &a->induction;
  if (stop == STOP_TIME) line->allowance *= 2;
  if (stop != STOP_TIME || ++line->timeouts % 2 == 0) a->round++;
}

static void learn(void *state, Turn turn) {
  Attack *a = state;
  Line *line = a->line;
  line->spent += turn.cost;
  if (turn.made_way) return;
  a->may_recur |= a->was_cut || turn.stop != STOP_NONE;
  if (line == &a->induction)
    after_round(a, turn.stop);
  else if (turn.stop == STOP_TIME)
    after_timeout(a);
  else if (turn.stop != STOP_NONE)
    line->is_idle = true;
  else if (turn.refused)
    retry(line, MOST_RETRIES);
  else if (line == &a->proof && !a->was_cut)
    retry(line, 2);
  else if (line == &a->proof || !a->has_model)
    deepen(line);
}

const Method open_method = {MQ_OPEN, share, start, plan, step, read_guess, learn};
