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

/* A turn goes on to another statement for this long, so that a quick text needs only one turn. */
static const double turn_seconds = 0.25;

typedef struct {
  Events events; /* for /api/run */
  Settings settings;
  const Order *order;
  MqProgram *program;
  GArray *tasks;
  double turn_began;
} Work;

/* A listener that hangs up has no more use for the reply. */
static void share_turn(void *context) {
  Work *work = context;
  if (seconds_now() - work->turn_began < turn_seconds) return;
  char granted = 0;
  if (!write_all(STDOUT_FILENO, &(char){TURN_OVER}, 1) || read(STDIN_FILENO, &granted, 1) != 1)
    (void)raise(SIGTERM);
  work->turn_began = seconds_now();
}

static void load(Work *work) {
  const MqOptions *options = &work->settings.options;
  const GString *text = work->order->text;
  MqProgram *program = work->program = mq_program_new();
  if (!program) _exit(EXIT_OUT_OF_MEMORY);
  /* If the folder has gone, this still confines `include`, to the built-in files. */
  mq_program_confine(program, work->settings.serve.folder);
  mq_program_set_keep_going(program, true);
  mq_program_set_memory(program, options->memory);
  mq_program_set_timeout(program, options->timeout, NULL);
  mq_program_set_pause(program, share_turn, work);
  mq_load_text(program, order_file(work->order), text->str, text->len);
}

static void add_task(Work *work, size_t index) {
  const Task task = {work->program, index, order_file(work->order), index + 1};
  g_array_append_val(work->tasks, task);
}

static void before_task(void *context, const MqProgram *program, size_t index) {
  (void)program;
  Work *work = context;
  share_turn(work);
  if (work->order->format != MQ_JSON) events_start(&work->events, index);
}

static void reply_with_json(Work *work) {
  work->settings.format = MQ_JSON;
  work->settings.keep_going = true;
  Output output = {&work->settings, .observer = &(Observer){before_task, .context = work}};
  for (size_t i = 0; i < mq_statement_count(work->program); i++) add_task(work, i);
  output_add_program(&output, work->program);
  supervise(&work->settings, work->tasks, &output);
  output_conclude(&output);
}

static void on_progress(void *context, const MqProgress *progress, const char *activity) {
  events_progress(&((Work *)context)->events, progress, activity);
}

static bool take(void *context, Message message) {
  events_pass_on(&((Work *)context)->events, message);
  return true;
}

static void reply_with_events(Work *work) {
  work->events = events_open(&work->settings, work->order);
  Output output = {&work->settings, .observer = &(Observer){before_task, on_progress, take, work}};
  GArray *items = selection_items(work->program, work->order->from, work->order->to);
  events_plan(&work->events, work->program, items);
  for (guint i = 0; i < items->len; i++) {
    const Item *item = &g_array_index(items, Item, i);
    if (item->is_selected && !item->error) add_task(work, item->index);
  }
  g_array_free(items, TRUE);
  if (!supervise(&work->settings, work->tasks, &output)) events_close(&work->events);
}

/* No client's connection may stay open for a runner's sake, and no user's text may reach a log. The
 * listener's descriptors are all small enough for select(). */
static void keep_only(int socket) {
  dup2(socket, STDIN_FILENO);
  dup2(socket, STDOUT_FILENO);
  for (int descriptor = STDERR_FILENO; descriptor < FD_SETSIZE; descriptor++) close(descriptor);
  (void)open("/dev/null", O_WRONLY);
}

static _Noreturn void run(pid_t listener, const Settings *settings, const Order *order) {
  /* Loading computes the definitions, and beside them one statement within --memory. The watchdog's
   * thread takes no lock, so it is safe to fork workers while the thread runs. */
  Watchdog watchdog;
  if (!watchdog_start(&watchdog, listener, 2 * settings->options.memory + SPARE_MIB))
    _exit(EXIT_NO_THREAD);
  Work work = {.settings = *settings,
               .order = order,
               .tasks = g_array_new(FALSE, FALSE, sizeof(Task)),
               .turn_began = seconds_now()};
  work.settings.jobs = 1;
  load(&work);
  signals_catch();
  (order->format == MQ_JSON ? reply_with_json : reply_with_events)(&work);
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
    run(listener, settings, order);
  }
  close(ends[1]);
  if (pid < 0) close(ends[0]);
  if (pid > 0) *runner = (Runner){pid, ends[0]};
  errno = error;
  return pid > 0;
}
