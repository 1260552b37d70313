/* unfold's methods, which differ in how they treat the unknowns. */
#include "methods.h"
#include "pool/rounds.h"
#include "unfold/goal.h"

/* Binding finds only least tables, so it cannot count witnesses. */
static void *start_with_producers(const Problem *problem) {
  if (problem->options->pool_only ||
      producers_find(problem->arena, problem->query, true).count == 0)
    return NULL;
  return rounds_new(
      problem, (Scheme){.encoding = MQ_UNFOLD, .encode = unfold_encode, .producing = BIND_STAGED});
}

static void *start_with_pool(const Problem *problem) {
  return rounds_new(
      problem,
      (Scheme){.encoding = MQ_UNFOLD, .encode = unfold_encode, .counts = problem->counting});
}

static void *start_with_points(const Problem *problem) {
  return rounds_new(problem, (Scheme){.encoding = MQ_UNFOLD,
                                      .encode = unfold_encode,
                                      .tries_points = true,
                                      .excuse = "the integers have no ranges to try"});
}

const Method points_method = {MQ_UNFOLD,   start_with_points, rounds_plan,
                              rounds_step, rounds_read,       rounds_learn};
const Method producer_method = {MQ_UNFOLD,   start_with_producers, rounds_plan,
                                rounds_step, rounds_read,          rounds_learn};
const Method pool_method = {MQ_UNFOLD,   start_with_pool, rounds_plan,
                            rounds_step, rounds_read,     rounds_learn};
