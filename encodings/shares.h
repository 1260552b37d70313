/* Every figure that tunes how time is shared. None can make a verdict wrong: they decide only which
 * verdict is reached before the timeout.
 *
 * *Work* is in rough seconds. A short step is charged for the steps that it counted, ours and Z3's,
 * so that an easy query gets the same answer on every run; a long one is charged for its time. */
#pragma once

#include <float.h>
#include <stdint.h>

/* How much work a method wants beside the lead. Its first turn is due when the lead has done
 * `delay`. It may then do `at_once`, and after that one part for every `weight` of the lead's. */
typedef struct {
  double delay, weight, at_once;
} Pace;

/* clang-format off */

/* ---- The methods of one search ---- */

static const Pace
  pace_full                 = {0, 1, 0},
  pace_after_small_pools    = {0.01, 0.4, 0}, /* which are quick, and give the smallest witnesses */
  pace_after_easy_witnesses = {0.12, 0.5, 0},
  pace_slight               = {0.25, 8, 0},
  pace_never                = {DBL_MAX, 1, 0};

static const double
  work_of_a_step       = 5e-8, /* of the budget's count */
  work_of_first_turn   = 0.25, /* for a method that makes no plan of its own... */
  work_growth          = 1.5,  /* ...and then this multiple of all that it has done */
  seconds_of_easy_turn = 0.1,  /* a longer turn is charged for its time */
  seconds_of_any_turn  = 0.4,  /* the clock stops no counted turn sooner */
  seconds_per_work     = 4,    /* the clock's backstop on lent work, for a busy machine */
  seconds_of_waiting   = 0.04, /* for a method that wants its work at once */
  timeout_for_extras   = 0.05, /* for a method that could only improve a standing answer */
  timeout_for_drought  = 0.05, /* after so long with no small witness, a count takes any */
  timeout_for_audit    = 0.05; /* for each method alone, after half for the usual search */

/* ---- Rounds over the pool ---- */

static const double
  work_of_first_round  = 0.5,  /* for each number of rows */
  growth_after_round   = 3,    /* of that, over what a round had done when it ran out... */
  growth_after_clock   = 1.25, /* ...or over itself, if the clock stopped the round first */
  growth_with_rows     = 2,    /* is the guess at how much more the next number of rows costs */
  growth_if_steep      = 12,   /* from one depth to the next; then depth no longer doubles... */
  work_worth_comparing = 5e-4, /* ...unless the round took less than this */
  growth_of_points     = 4,    /* a round of points may do this multiple of all before it */
  timeout_for_closing  = 0.1;  /* for the round that could make a verdict exact */

/* ---- `construct` ---- */

static const Pace
  pace_of_callbacks = {0.02, 1, 0.12};

static const double
  work_before_drafts      = 0.02,  /* by the lead, which finds the small witnesses */
  timeout_for_draft       = 0.05,  /* for drafts at once, and for any one of them */
  work_of_head_start      = 0.05,  /* of each line of drafts over the next */
  work_of_first_play      = 0.05,  /* for one play with callbacks */
  work_after_overrun      = 4,     /* as a multiple, once a draft or a play has run out */
  work_of_any_play        = 0.001, /* is counted against a line of plays before it starts */
  work_handicap_growth    = 10,    /* of a line's work, for each deviation in its policy */
  work_to_bisect          = 0.15,  /* for a smaller doll, once one has been found */
  work_before_plain_plays = 0.04,  /* by the lead, as drafts do better with no callbacks */
  work_before_small_dolls = 0.25;  /* by the lead, which may find a smaller witness */

/* ---- `horn` ---- */

static const Pace
  pace_after_large_witnesses = {0.12, 2, 0},      /* once a bound on rows has mattered too */
  pace_for_safety            = {0.001, 0.5, 0.1}; /* the query asks for a result of `wrong` */

static const double
  work_before_claim_proof    = 0.025, /* a claim is usually true, so `horn` starts this soon... */
  work_of_first_guesses      = 0.5,   /* ...and does this at once, which finds most proofs */
  work_to_align              = 0.03,  /* to try one way of lining up the turns of two loops */
  seconds_of_nonlinear_check = 0.25;  /* for effort that Z3 does not count; doubles at each level */

static const unsigned
  steps_of_nonlinear_check = 500000, /* Z3 may never finish with a product; doubles likewise */
  effort_of_spacer         = 150000; /* in Z3's own count, for one call; doubles likewise */

/* ---- `open`, which shares its own time among a witness, a proof and an induction ---- */

static const double
  seconds_of_first_formula      = 0.4,    /* for the first try at a witness or a proof... */
  seconds_of_formula_node       = 1.5e-4, /* ...and this much more for each node of the formula */
  growth_after_cut_run          = 2,      /* of that time, when it runs out and a run was cut... */
  growth_after_whole_runs       = 5,      /* ...and when none was, so that depth cannot help */
  timeout_for_open_step         = 0.5,    /* the work that the search should allow any step */
  work_of_proof_at_once         = 0.005,  /* witnesses come first: proofs get this much... */
  proof_per_witness_work        = 0.25,   /* ...and then this part of what witnesses have had */
  work_of_induction_at_once     = 0.3,    /* induction gets this, then as much as those two */
  seconds_of_induction_round    = 1.5,    /* for all of a round's checks; doubled if it runs out */
  seconds_of_induction_check[]  = {0.3, 0.3, 0.6, 1, 2}, /* for one check, by round */
  seconds_to_better_subsumption = 1,      /* for induction, once Proposition 2.3 gave a proof */
  seconds_without_conjectures   = 0.05;   /* to see whether a proof needs its conjectures at all */

/* ---- Runs that never end ---- */

static const Pace
  pace_for_endless_runs = {0.01, 3, 0.006}; /* most candidates are quickly seen to end */

static const double
  work_of_first_proposal = 0.005, /* for a step that seeks a candidate; grows by `work_growth` */
  work_for_endless_run   = 0.5,   /* to prove that a run has no result; later, all work so far */
  part_for_short_run     = 0.1,   /* of that, to see first whether the run ends soon */
  part_for_long_run      = 0.6,   /* of that, to see whether it ends within the limit on depth */
  part_to_deny_value     = 0.5;   /* of that, to prove last that it only lacks the value claimed */

/* ---- Queries asked on behalf of another ---- */

static const double
  work_of_asking       = 5e-5, /* what the count of steps misses in setting up a search... */
  work_of_a_z3_call    = 5e-4, /* ...and a solver */
  seconds_to_ask_again = 1,    /* for a plainer witness; the clock is only a backstop */
  work_for_stores      = 0.1,  /* to compare a separator's final stores */
  work_for_separator   = 0.5,  /* to find a separator that fits the terms' type */
  seconds_for_context  = 2;    /* again a backstop */

/* ---- Families on unknown arguments ---- */

static const double
  work_before_proof     = 0.01, /* on small arguments, which take thrice the time counted */
  work_beside_proof     = 0.08, /* on further arguments, as a part of the prover's */
  work_of_first_choice  = 0.1,  /* for one choice of arguments; short, not to delay a proof... */
  timeout_for_choice    = 0.05, /* ...and the most that it grows to */
  work_of_first_step    = 0.15, /* for one step of a proof, in the first passes */
  work_of_horn_step     = 2,    /* as a multiple of that */
  work_to_refute_step   = 0.25, /* likewise, to say where a step fails that `horn` did not prove */
  work_of_retry         = 4,    /* as a multiple of a choice's or a step's that was too little */
  timeout_once_answered = 0.25, /* for a proof, once the arguments asked for are finished */
  work_to_audit_proof   = 0.25; /* on small arguments */

/* ---- Inner claims ---- */

static const double
  timeout_for_first_try  = 0.1,  /* for a candidate, before the guessed instances are dropped */
  rest_for_candidate     = 0.8,  /* of the time left, for a candidate after that */
  rest_for_claims        = 0.6,  /* of the time left, for the claims at a candidate... */
  rest_for_only_claims   = 0.95, /* ...or if there can be no other candidate */
  part_for_easy_refuting = 0.1;  /* of the claims' time, for a first turn at each */

/* ---- Laws and contextual equivalence ---- */

static const double
  work_for_glance       = 0.05, /* at the strict reading, before any program is sought */
  work_for_first_proof  = 0.2,  /* by `open` alone, of a law about stores */
  work_for_instance     = 0.05, /* to refute a law with one more closed term in it */
  work_for_closing      = 0.6,  /* for all such instances, and their contexts... */
  rest_for_closing      = 0.5,  /* ...and at most this of the time left */
  work_for_parts        = 0.1,  /* to prove that two parts of the terms are equivalent... */
  work_for_all_parts    = 0.5,  /* ...and for all the parts */
  rest_for_plain        = 0.85, /* of the time left, for the meanings as they are */
  work_for_equivalence  = 0.4,  /* to say of different meanings whether they are equivalent... */
  rest_for_equivalence  = 0.5;  /* ...and at most this of the time left */

/* ---- `illustrate` ---- */

static const double
  seconds_for_numbers     = 0.5,  /* a backstop on one check of a run's integers */
  rest_to_explore         = 0.4,  /* of the time left */
  timeout_to_seek         = 0.3,  /* for the searches about all places together... */
  timeout_for_least_place = 0.1,  /* ...but at least this for each */
  timeout_to_finish       = 0.1,  /* kept back for the checker */
  part_to_improve         = 0.25; /* of a search's work, for one that could only improve on it */

/* clang-format on */

/* The steps of a budget that come to so much work; at least one. */
static inline uint64_t steps_for(double work) {
  const double steps = work / work_of_a_step;
  return steps < 1 ? 1 : (uint64_t)(steps < 1e18 ? steps : 1e18) + 1;
}
