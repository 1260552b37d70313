#include "cli/repl.h"
#include "cli/supervisor.h"
#include <errno.h>
#include <signal.h>

static void free_program(void *program) { mq_program_free(program); }

/* Each input is a program of its own. One with an error is reported, and the others are answered.
 */
static int solve_inputs(const Settings *settings, Output *output) {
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
    const MqError *error = input_load(program, input);
    if (error) {
      fputs(error->report, stderr);
      output->status = STATUS_BAD_INPUT;
    }
    for (size_t index = 0; index < mq_statement_count(program); index++)
      if (number++ % settings->shards == settings->shard - 1)
        g_array_append_vals(
            tasks, &(Task){program, index, input.is_text ? "query" : input.argument, number}, 1);
  }
  const int interruption = supervise(settings, tasks, output);
  g_array_free(tasks, TRUE);
  g_ptr_array_free(programs, TRUE);
  return interruption;
}

static void verify_inputs(const Settings *settings, Output *output) {
  for (guint i = 0; i < settings->inputs->len; i++) {
    const Input input = g_array_index(settings->inputs, Input, i);
    Sender sender = {
        settings, {.file = input.argument, .number = i + 1}, g_string_new(""), .descriptor = -1};
    const MqListener listener = sender_listener(&sender);
    if (input.is_text)
      output->status = fail("verify takes files, not -e");
    else if (!mq_verify_file(input.argument, &settings->options, &listener))
      output->status = fail("cannot read %s: %s", input.argument, g_strerror(errno));
    output_deliver(output, sender.stream);
    output_flush(output);
    g_string_free(sender.stream, TRUE);
  }
}

int main(int argc, char **argv) {
  Settings settings;
  Output output;
  Status status = settings_parse(&settings, argc, argv);
  int interruption = 0;
  signal(SIGPIPE, SIG_IGN);
  if (settings.command != COMMAND_NONE && !output_open(&output, &settings)) {
    status = output.status;
  } else if (settings.command != COMMAND_NONE) {
    if (settings.command == COMMAND_SOLVE) interruption = solve_inputs(&settings, &output);
    if (settings.command == COMMAND_VERIFY) verify_inputs(&settings, &output);
    if (settings.command == COMMAND_REPL) repl_run(&settings, &output);
    status = output_close(&output);
    if (output.broken && status != STATUS_BAD_INPUT) interruption = SIGPIPE;
  }
  g_array_free(settings.inputs, TRUE);
  return interruption ? 128 + interruption : (int)status;
}
