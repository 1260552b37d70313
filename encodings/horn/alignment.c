/* Guesses how the turns of two compared loops line up, where one is peeled or unrolled. Inlining a
 * call is always sound, so a wrong guess costs only the proof. */
#include "horn/system.h"
#include "shares.h"

typedef struct {
  Arena *arena;
  Forms *forms;
  const Query *query;
  Strategy strategy;
  const Round *round; /* the last one of the latest system built; NULL if that was given up */
} Fitting;

static void build(void *state) {
  Fitting *f = state;
  f->round = &system_build(f->arena, f->forms, f->query, (Queries){0}, f->strategy)->machine->round;
}

static bool puts_in_step(Fitting *f, Alignment alignment) {
  Budget *budget = f->arena->budget;
  arena_free(f->arena);
  f->round = NULL;
  f->strategy.alignment = alignment;
  const Stop stop = budget_lend(budget, (Loan){.steps = steps_for(work_to_align)}, build, f);
  if (stop != STOP_NONE && stop != STOP_DECLINED && stop != STOP_TIME) budget_stop(budget, stop);
  budget_poll(budget);
  return f->round && f->round->conjectures.count > 0 && !f->round->is_out_of_step;
}

Alignment alignment_guess(const System *lockstep, Arena *scratch) {
  static const Alignment usual[] = {{.lead = 1, .stride = 1},
                                    {.lead = 2, .stride = 1},
                                    {.stride = 2},
                                    {.stride = 3},
                                    {.stride = 4}};
  const Machine *m = lockstep->machine;
  LIST(const Code *) codes = {0};
  EACH (conjecture, m->round.conjectures)
    for (size_t side = 0; side < 2; side++)
      PUSH_IF_NEW(scratch, codes, conjecture->calls->skeleton->parts[side]->parts[0]->code);
  Fitting fitting = {arena_child(scratch), m->forms, lockstep->query, m->strategy, NULL};
  for (size_t i = 0; i < G_N_ELEMENTS(usual); i++)
    EACH (code, codes) {
      const Alignment alignment = {*code, usual[i].lead, usual[i].stride};
      if (puts_in_step(&fitting, alignment)) return alignment;
    }
  return (Alignment){0};
}
