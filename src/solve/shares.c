/* When each role gets a turn. Small pools go first, as they are quick and give the smallest
 * witnesses; a method that lifts a bound starts only once that bound has held the search back. */
#include "solve/search.h"
#include <math.h>

/* A method's first turn comes when the main one has spent `delay`. From then on it may spend one
 * part for the main one's `weight`. */
typedef struct {
  double delay, weight;
} Share;

static const Share full = {0, 1}, after_small_pools = {0.01, 0.4},
                   after_large_witnesses = {0.12, 2}, after_easy_witnesses = {0.12, 0.5},
                   slight = {0.25, 8}, none = {INFINITY, 1};

static bool has_witness(const Search *search) { return search->pending.witness != NULL; }

/* The user's bounds are finished, or else no larger ones are in reach. */
static bool is_settled(const Search *search) {
  return search_is_complete(search) &&
         (search->problem.asked.rows != MQ_UNBOUNDED || !search->absence.finding.limits.rows);
}

bool search_wants_only_proof(const Search *search, const Attempt *attempt) {
  return attempt->role == ROLE_PROVER ||
         (attempt->role != ROLE_MAIN && (has_witness(search) || is_settled(search)));
}

static Share share_of(const Search *search, const Attempt *attempt) {
  const bool settled = is_settled(search), only_proof = search_wants_only_proof(search, attempt);
  switch (attempt->role) {
  case ROLE_MAIN: return full;
  case ROLE_SPARE: return has_witness(search) ? none : full;
  case ROLE_RESERVE: return search->left_gap && !only_proof && !search->doubt ? slight : none;
  case ROLE_ALTERNATE: return search->held_back.depth && !only_proof ? full : none;
  case ROLE_ANY_SIZE:
  case ROLE_PROVER:
    if (settled && !search->absence.finding.limits.rows) return none;
    if (!search->held_back.rows) return search->left_gap ? slight : none;
    return has_witness(search)            ? slight
           : attempt->role == ROLE_PROVER ? after_easy_witnesses
                                          : after_small_pools;
  case ROLE_ANY_DEPTH:
    /* Whoever gives a depth is asking about that depth. */
    if (has_witness(search) || (settled && search->problem.asked.depth != MQ_UNBOUNDED))
      return none;
    if (!search->held_back.depth) return none;
    return search->held_back.rows ? after_large_witnesses : after_easy_witnesses;
  default: return none;
  }
}

double search_turn_due(const Search *search, const Attempt *attempt) {
  const Share share = share_of(search, attempt);
  return attempt->finished ? INFINITY : share.delay + attempt->spent * share.weight;
}

static bool main_has_ended(const Search *search) {
  EACH (attempt, search->attempts)
    if (attempt->role == ROLE_MAIN && !attempt->is_exhausted) return false;
  return true;
}

/* Once the search that the user asked for is over, the others get a short while to improve on it.
 */
double search_patience(const Search *search, const Attempt *attempt) {
  const bool is_extra =
      attempt->role != ROLE_MAIN && attempt->role != ROLE_SPARE &&
      (search->doubt ||
       (bounds_are_given(search->problem.asked) &&
        (is_settled(search) || (attempt->role == ROLE_ANY_DEPTH && main_has_ended(search)))));
  return is_extra ? search->job->options.timeout / 20 - attempt->spent_in_extra_time
                  : search->patience - attempt->spent;
}

static bool is_equal_rival(const Search *search, const Attempt *attempt) {
  return !attempt->is_exhausted && !isinf(search_turn_due(search, attempt)) &&
         !has_witness(search) &&
         (attempt->role == ROLE_ALTERNATE ||
          (attempt->role == ROLE_ANY_SIZE && search->held_back.rows));
}

/* Rounds of unfold can grow steeply, and one should not cost more than all those before it. */
double search_longest_turn(const Search *search, const Attempt *attempt) {
  const double longest = MAX(after_small_pools.delay, attempt->spent);
  if (attempt->role != ROLE_MAIN) return attempt->role == ROLE_ALTERNATE ? 4 * longest : INFINITY;
  EACH (other, search->attempts)
    if (is_equal_rival(search, other)) return longest;
  return INFINITY;
}
