/* Steps the `horn` method by itself. */
#include "support/proves.h"

#include "methods.h"

typedef struct {
  Lab *lab;
  size_t steps;
  Finding last;
} Trial;

static void take_steps(void *state) {
  Trial *trial = state;
  Lab *lab = trial->lab;
  MqOptions options = mq_default_options();
  options.encoding = MQ_HORN;
  const Problem problem = {.query = lab->query,
                           .values = &lab->values,
                           .arena = &lab->arena,
                           .options = &options,
                           .program = lab->program,
                           .index = mq_statement_count(lab->program) - 1};
  void *horn = horn_method.start(&problem);
  Arena *scratch = arena_child(&lab->arena);
  for (size_t i = 0; i < trial->steps && trial->last.kind == FOUND_NOTHING; i++) {
    trial->last = horn_method.step(horn, scratch);
    arena_free(scratch);
  }
}

static void try_steps(void *state) {
  budget_try(&((Trial *)state)->lab->budget, take_steps, state);
}

Finding step_horn(Lab *lab, size_t steps) {
  Trial trial = {lab, steps, {.kind = FOUND_NOTHING}};
  assert_true(budget_supervise(&lab->budget, try_steps, &trial));
  return trial.last;
}

bool proves(const char *text, size_t steps, double seconds) {
  Lab *lab = lab_open("%s", text);
  lab->budget.deadline = clock_seconds() + seconds;
  const bool is_proved = step_horn(lab, steps).kind == FOUND_NONE;
  lab_close(lab);
  return is_proved;
}
