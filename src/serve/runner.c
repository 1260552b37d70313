/* Forks a runner, and is that process's main function. */
#include "serve/runner.h"

#include "cli/files.h"
#include "cli/signals.h"
#include "cli/supervisor.h"
#include "serve/events.h"
#include "serve/watch.h"
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

enum { SPARE_MIB = 64 };

/* Most statements load in microseconds, so loading keeps its turn for this long. */
static const double loading_turn_seconds = 0.05;

/* A listener that hangs up has no more use for the reply. */
static void await_turn(void) {
  char granted = 0;
  if (write_all(STDOUT_FILENO, &(char){TURN_OVER}, 1) && read(STDIN_FILENO, &granted, 1) == 1)
    return;
  (void)raise(SIGTERM);
}

static void pause_loading(void *context) {
  double *turn_began = context;
  if (seconds_now() - *turn_began < loading_turn_seconds) return;
  await_turn();
  *turn_began = seconds_now();
}

static void before_task(void *context, const MqProgram *program, size_t index) {
  (void)program;
  await_turn();
  if (context) events_start(context, index);
}

static MqProgram *load(const Settings *settings, const Order *order) {
  MqProgram *program = mq_program_new();
  if (!program) _exit(EXIT_OUT_OF_MEMORY);
  /* If the folder has gone, the built-in files are still there. */
  if (!mq_program_confine(program, settings->serve.folder) && !mq_program_confine(program, NULL))
    _exit(EXIT_FAILURE);
  mq_program_set_keep_going(program, true);
  mq_program_set_memory(program, settings->options.memory);
  mq_program_set_timeout(program, settings->options.timeout, NULL);
  double turn_began = seconds_now();
  mq_program_set_pause(program, pause_loading, &turn_began);
  mq_load_text(program, order_file(order), order->text->str, order->text->len);
  mq_program_set_pause(program, NULL, NULL);
  return program;
}

static void add_task(GArray *tasks, const MqProgram *program, const Order *order, size_t index) {
  g_array_append_vals(tasks, &(Task){program, index, order_file(order), index + 1}, 1);
}

static void reply_with_json(Settings *settings, const MqProgram *program, const Order *order,
                            GArray *tasks) {
  settings->format = MQ_JSON;
  settings->keep_going = true;
  Output output = {.settings = settings, .observer = &(Observer){.before_task = before_task}};
  for (size_t i = 0; i < mq_statement_count(program); i++) add_task(tasks, program, order, i);
  output_add_program(&output, program);
  supervise(settings, tasks, &output);
  output_conclude(&output);
}

static void reply_with_events(Settings *settings, const MqProgram *program, const Order *order,
                              GArray *tasks) {
  Events events = events_open(settings, order);
  const Observer observer = {before_task, events_progress, events_take, &events};
  GArray *items = selection_items(program, order->from, order->to);
  events_plan(&events, program, items);
  for (guint i = 0; i < items->len; i++) {
    const Item *item = &g_array_index(items, Item, i);
    if (item->is_selected && !item->error) add_task(tasks, program, order, item->index);
  }
  if (!supervise(settings, tasks, &(Output){.settings = settings, .observer = &observer}))
    events_close(&events);
}

/* No client's connection may stay open for a runner's sake, and no user's text may reach a log. The
 * listener's descriptors are all small enough for select(). */
static void keep_only(int socket) {
  dup2(socket, STDIN_FILENO);
  dup2(socket, STDOUT_FILENO);
  for (int descriptor = STDERR_FILENO; descriptor < FD_SETSIZE; descriptor++) close(descriptor);
  (void)open("/dev/null", O_WRONLY);
}

static _Noreturn void run(pid_t listener, Settings settings, const Order *order) {
  /* Loading computes the definitions, and beside them one statement within --memory. The watchdog's
   * thread takes no lock, so it is safe to fork workers while the thread runs. */
  Watchdog watchdog;
  if (!watchdog_start(&watchdog, listener, 2 * settings.options.memory + SPARE_MIB))
    _exit(EXIT_NO_THREAD);
  const MqProgram *program = load(&settings, order);
  signals_catch();
  settings.jobs = 1;
  GArray *tasks = g_array_new(FALSE, FALSE, sizeof(Task));
  (order->format == MQ_JSON ? reply_with_json : reply_with_events)(&settings, program, order,
                                                                   tasks);
  _exit(signals_caught() ? EXIT_FAILURE : EXIT_SUCCESS);
}

bool runner_start(Runner *runner, const Settings *settings, const Order *order) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0) return false;
  errno = EMFILE;
  const pid_t listener = getpid(), pid = MAX(ends[0], ends[1]) < FD_SETSIZE ? signals_fork() : -1;
  const int error = errno;
  if (pid == 0) {
    keep_only(ends[1]);
    run(listener, *settings, order);
  }
  close(ends[1]);
  if (pid < 0) close(ends[0]);
  if (pid > 0) *runner = (Runner){pid, ends[0]};
  errno = error;
  return pid > 0;
}
