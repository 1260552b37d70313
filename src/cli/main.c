/* The program: reads the command line, and then solves, verifies, serves or opens the prompt. */
#include "cli/batch.h"
#include "cli/files.h"
#include "cli/repl.h"
#include "cli/sender.h"
#include "cli/serve.h"
#include "cli/signals.h"
#include "cli/system.h"
#include <errno.h>
#include <signal.h>
#include <string.h>

static void verify_inputs(const Settings *settings, Output *output) {
  signals_catch();
  MqOptions options = settings->options;
  options.cancel = signals_token();
  for (guint i = 0; i < settings->inputs->len && !signals_caught() && !output->broken; i++) {
    const Input input = g_array_index(settings->inputs, Input, i);
    Sender sender = {.settings = settings,
                     .task = {.file = input.argument, .number = i + 1},
                     .stream = g_string_new("")};
    const MqListener listener = sender_listener(&sender);
    if (input.is_text)
      output->status = fail("verify takes files, not -e");
    else if (!mq_verify_file(input.argument, &options, &listener) && !signals_caught())
      output->status = fail("cannot read %s: %s", input.argument, g_strerror(errno));
    output_deliver(output, sender.stream);
    g_string_free(sender.stream, TRUE);
  }
}

static int run(const Settings *settings) {
  if (settings->command == COMMAND_SERVE) return (int)serve(settings);
  Output output;
  if (!output_open(&output, settings)) return STATUS_BAD_INPUT;
  if (settings->command == COMMAND_SOLVE) batch_run(settings, &output);
  if (settings->command == COMMAND_VERIFY) verify_inputs(settings, &output);
  if (settings->command == COMMAND_REPL) {
    signals_catch();
    repl_run(settings, &output);
  }
  const Status status = output_close(&output);
  if (signals_caught()) return 128 + signals_caught();
  return output.stdout_error == EPIPE && status != STATUS_BAD_INPUT ? 128 + SIGPIPE : (int)status;
}

int main(int argc, char **argv) {
  reserve_standard_descriptors();
  signals_prepare();
  system_tune_allocator();
  Settings settings;
  const Status status = settings_parse(&settings, argc, argv);
  const int exit_status = settings.command == COMMAND_NONE ? (int)status : run(&settings);
  g_array_free(settings.inputs, TRUE);
  return exit_status;
}
