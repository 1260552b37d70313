/* Steps the `horn` method by itself. */
#include "support/proves.h"

#include "methods.h"

typedef struct {
  Lab *lab;
  size_t steps;
  bool is_proved;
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
  FindingKind found = FOUND_NOTHING;
  for (size_t i = 0; i < trial->steps && found == FOUND_NOTHING; i++) {
    found = horn_method.step(horn, scratch).kind;
    arena_free(scratch);
  }
  trial->is_proved = found == FOUND_NONE;
}

static void try_steps(void *state) {
  budget_try(&((Trial *)state)->lab->budget, take_steps, state);
}

bool proves(const char *text, size_t steps, double seconds) {
  Trial trial = {.lab = lab_open("%s", text), .steps = steps};
  trial.lab->budget.deadline = clock_seconds() + seconds;
  assert_true(budget_supervise(&trial.lab->budget, try_steps, &trial));
  lab_close(trial.lab);
  return trial.is_proved;
}
