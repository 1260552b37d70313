/* Loads the inputs, and hands their statements to the supervisor. */
#include "cli/batch.h"

#include "cli/signals.h"
#include "cli/supervisor.h"
#include <string.h>

static void free_program(void *program) { mq_program_free(program); }

void batch_run(const Settings *settings, Output *output) {
  GPtrArray *programs = g_ptr_array_new_with_free_func(free_program);
  GArray *tasks = g_array_new(FALSE, FALSE, sizeof(Task));
  size_t number = 0;
  for (guint i = 0; i < settings->inputs->len; i++) {
    const Input input = g_array_index(settings->inputs, Input, i);
    MqProgram *program = mq_program_new();
    if (!program) {
      output->status = fail("out of memory");
      break;
    }
    g_ptr_array_add(programs, program);
    mq_program_set_memory(program, settings->options.memory);
    mq_program_set_timeout(program, settings->options.timeout, NULL);
    const MqError *error = input_load(program, input);
    output_add_program(output, program);
    for (size_t w = 0; mq_warning(program, w); w++) fputs(mq_warning(program, w)->report, stderr);
    if (error) {
      fputs(error->report, stderr);
      output->status = STATUS_BAD_INPUT;
    }
    if (settings->format == MQ_COQ && strcmp(mq_program_lang(program), "lambda") != 0)
      inform("--coq is not supported in `lang %s`, so %s gets no theorems",
             mq_program_lang(program), input_name(input));
    for (size_t index = 0; index < mq_statement_count(program); index++)
      if (number++ % settings->shards == settings->shard - 1)
        g_array_append_vals(tasks, &(Task){program, index, input_name(input), number}, 1);
  }
  /* During loading a signal may end the program at once, since no answer can be lost. */
  signals_catch();
  supervise(settings, tasks, output);
  output_conclude(output);
  g_array_free(tasks, TRUE);
  g_ptr_array_free(programs, TRUE);
}
