/* Loads the inputs, and hands their statements to the supervisor. */
#include "cli/batch.h"

#include "cli/signals.h"
#include "cli/supervisor.h"
#include <string.h>

static void free_program(void *program) { mq_program_free(program); }

static void load(const Settings *settings, Output *output, MqProgram *program, Input input) {
  mq_program_set_memory(program, settings->options.memory);
  mq_program_set_timeout(program, settings->options.timeout, NULL);
  mq_program_set_keep_going(program, settings->keep_going);
  const MqError *error = input_load(program, input);
  output_add_program(output, program);
  for (size_t i = 0; mq_warning(program, i); i++) fputs(mq_warning(program, i)->report, stderr);
  if (error) output->status = STATUS_BAD_INPUT;
  if (error && !settings->keep_going) fputs(error->report, stderr);
  output->tally.unloaded += error && (!settings->keep_going || !error->line);
  if (settings->format == MQ_COQ && strcmp(mq_program_lang(program), "lambda") != 0)
    inform("--coq is not supported in `lang %s`, so %s gets no theorems", mq_program_lang(program),
           input_name(input));
}

/* `number` counts the statements of all inputs. The first shard counts the broken statements'
 * `expect`s, so that the shards' tallies add up. */
static void add_tasks(Output *output, GArray *tasks, Task task, size_t *number) {
  const Settings *settings = output->settings;
  for (size_t i = 0; settings->shard == 1 && mq_error(task.program, i); i++)
    output->tally.expectations += mq_error_expectations(mq_error(task.program, i));
  for (; task.index < mq_statement_count(task.program); task.index++) {
    task.number = ++*number;
    if ((task.number - 1) % settings->shards != settings->shard - 1) continue;
    output->tally.expectations += mq_statement_expects(task.program, task.index);
    g_array_append_val(tasks, task);
  }
}

void batch_run(const Settings *settings, Output *output) {
  GPtrArray *programs = g_ptr_array_new_with_free_func(free_program);
  GArray *tasks = g_array_new(FALSE, FALSE, sizeof(Task));
  size_t number = 0;
  output->reports_errors = settings->keep_going;
  for (guint i = 0; i < settings->inputs->len; i++) {
    const Input input = g_array_index(settings->inputs, Input, i);
    MqProgram *program = mq_program_new();
    if (!program) {
      output->status = fail("out of memory");
      break;
    }
    g_ptr_array_add(programs, program);
    load(settings, output, program, input);
    if (!settings->check && !settings->questions)
      add_tasks(output, tasks, (Task){program, .file = input_name(input)}, &number);
  }
  /* During loading a signal may end the program at once, since no answer can be lost. */
  signals_catch();
  supervise(settings, tasks, output);
  output_conclude(output);
  g_array_free(tasks, TRUE);
  g_ptr_array_free(programs, TRUE);
}
