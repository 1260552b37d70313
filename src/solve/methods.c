/* Which methods work on a query, and in what role. A new method is a line here. */
#include "methods.h"
#include "solve/search.h"

static void enlist(Search *search, const Method *method, Role role) {
  PUSH(&search->job->arena, search->attempts, {.method = method, .role = role});
}

static void enlist_unfold(Search *search) {
  const Problem *problem = &search->problem;
  void *producers = problem->options->pool_only ? NULL : producer_method.start(problem);
  if (producers)
    PUSH(&search->job->arena, search->attempts,
         {.method = &producer_method,
          .role = problem->counting ? ROLE_SPARE : ROLE_MAIN,
          .state = producers});
  if (!producers || problem->counting) enlist(search, &pool_method, ROLE_MAIN);
}

void search_enlist(Search *search) {
  const MqEncoding asked = search->job->options.encoding;
  if (asked != MQ_LITERAL) enlist_unfold(search);
  if (asked != MQ_UNFOLD)
    enlist(search, &literal_method, asked == MQ_LITERAL ? ROLE_MAIN : ROLE_FALLBACK);
}
