/* Finds lemmas by building each earlier claim's system, and seeing what recurses in it. */
#include "horn/lemmas.h"

#include "query/program.h"

enum { MOST_LOOKED_AT = 200, MOST_LEMMAS = 12 };

typedef struct {
  const System *system;
  const Query *claim;
  Arena *arena;
  bool overlaps;
} Trial;

static void try_claim(void *state) {
  Trial *trial = state;
  const Machine *m = trial->system->machine;
  const Strategy strategy = {.follows_negation = true, .most_shapes = m->strategy.most_shapes};
  const System *other = system_build(trial->arena, m->forms, trial->claim, (Queries){0}, strategy);
  trial->overlaps = systems_overlap(trial->system, other);
}

static const Query *lemma_at(const Problem *problem, size_t index, const System *system,
                             Arena *scratch) {
  Arena *arena = arena_child(scratch);
  const bool is_claim =
      program_query(problem->program, index, arena)->statement.kind == STATEMENT_FORALL;
  arena_free(arena);
  if (!is_claim) return NULL;
  /* The forms will remember its lambdas, so it must last as long as they do. */
  Trial trial = {.system = system,
                 .claim = program_query(problem->program, index, problem->arena),
                 .arena = arena};
  const Stop stop = budget_try(arena->budget, try_claim, &trial);
  arena_free(arena);
  if (stop != STOP_NONE && stop != STOP_DECLINED) budget_stop(arena->budget, stop);
  return trial.overlaps ? trial.claim : NULL;
}

void lemmas_find(Lemmas *lemmas, const Problem *problem, const System *system, Arena *scratch) {
  const size_t most = problem->program ? MIN(problem->index, MOST_LOOKED_AT) : 0;
  for (; lemmas->looked_at < most && lemmas->found.count < MOST_LEMMAS; lemmas->looked_at++) {
    const Query *lemma = lemma_at(problem, problem->index - 1 - lemmas->looked_at, system, scratch);
    if (!lemma) continue;
    Queries longer = {0};
    PUSH(problem->arena, longer, lemma);
    EACH (later, lemmas->found) PUSH(problem->arena, longer, *later);
    lemmas->found = longer;
  }
}
