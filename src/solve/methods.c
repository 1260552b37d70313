/* Which methods work on a query, and in what role. A new method is a line in the list. */
#include "methods.h"
#include "solve/search.h"

typedef struct {
  const Method *method;
  Role role; /* under `auto`; whichever encoding is asked for by name is the main one */
} Listing;

static const Listing listings[] = {
    {&producer_method, ROLE_MAIN},    {&pool_method, ROLE_MAIN},
    {&points_method, ROLE_ALTERNATE}, {&open_method, ROLE_ANY_SIZE},
    {&slice_method, ROLE_PROVER},     {&horn_method, ROLE_ANY_DEPTH},
    {&literal_method, ROLE_FALLBACK},
};

const Method *method_at(size_t index) {
  return index < G_N_ELEMENTS(listings) ? listings[index].method : NULL;
}

void search_enlist_one(Search *search, const Method *method, Role role) {
  PUSH(&search->job->arena, search->attempts, {.method = method, .role = role});
}

/* Binding producers is the quicker way to a witness, but only the pool can count them. */
static void rank_unfold(Search *search, Attempt *producers, Attempt *pool) {
  producers->state = producers->method->start(&search->problem);
  producers->finished = !producers->state;
  if (search->problem.counting)
    producers->role = ROLE_SPARE;
  else if (producers->state)
    pool->role = ROLE_RESERVE;
}

void search_enlist(Search *search) {
  const MqEncoding asked = search->job->options.encoding;
  for (size_t i = 0; i < G_N_ELEMENTS(listings); i++) {
    const Listing listing = listings[i];
    if (asked == MQ_AUTO || asked == MQ_AUDIT ||
        (asked == MQ_UNFOLD && listing.method->encoding == asked))
      search_enlist_one(search, listing.method, listing.role);
    else if (listing.method->encoding == asked)
      search_enlist_one(search, listing.method, ROLE_MAIN);
    else if (asked == MQ_UNFOLD && listing.role == ROLE_ANY_SIZE)
      search_enlist_one(search, listing.method, ROLE_PROVER);
  }
  if (search->attempts.count && search->attempts.items[0].method == &producer_method)
    rank_unfold(search, &search->attempts.items[0], &search->attempts.items[1]);
}
