#include "cli/supervisor.h"

#include "cli/worker.h"
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

/* At most this many answers wait for an earlier one, so memory stays flat. */
enum { WINDOW = 1024, TICK_MILLISECONDS = 20 };
static const double grace_seconds = 0.4, rendering_seconds = 60, quiet_seconds = 0.5;

typedef struct {
  Worker worker;
  bool busy, has_progress;
  size_t task;
  double started, deadline;
  MqProgress progress;
  GString *answers;
} Post;

typedef struct {
  const Settings *settings;
  const GArray *tasks;
  Output *output;
  Post *posts;
  size_t assigned, delivered;
  GString *finished[WINDOW];
  double last_inspection;
  bool showing_progress;
} Supervisor;

static double now(void) { return (double)g_get_monotonic_time() / G_USEC_PER_SEC; }

static void clear_progress(Supervisor *supervisor) {
  if (supervisor->showing_progress) fputs("\r\033[K", stderr);
  supervisor->showing_progress = false;
}

static void show_progress(Supervisor *supervisor, const Post *post) {
  const double elapsed = now() - post->started;
  if (elapsed < quiet_seconds || !post->has_progress || !isatty(STDERR_FILENO)) return;
  const bool literal = post->progress.encoding == MQ_LITERAL;
  const MqBounds bounds = post->progress.trying;
  fprintf(stderr, "\rquery %zu of %u: searching rows %ld, %s %ld (%.1f s)\033[K", post->task + 1,
          supervisor->tasks->len, bounds.rows, literal ? "width" : "depth",
          literal ? bounds.width : bounds.depth, elapsed);
  supervisor->showing_progress = true;
}

static void finish(Supervisor *supervisor, Post *post) {
  supervisor->finished[post->task % WINDOW] = post->answers;
  post->busy = false;
  /* Memory that a worker keeps from a large query would count against the next. */
  if (now() - post->started > TICK_MILLISECONDS / 1000.0 && post->worker.pid &&
      worker_memory(&post->worker) >> 20 > supervisor->settings->options.memory / 4)
    worker_stop(&post->worker);
}

/* The loss costs this one answer: the next task gets a new worker. */
static void write_off(Supervisor *supervisor, Post *post, MqLoss loss) {
  worker_stop(&post->worker);
  post->progress.seconds = now() - post->started;
  Sender sender = {supervisor->settings, g_array_index(supervisor->tasks, Task, post->task),
                   post->answers, .descriptor = -1};
  const MqListener listener = sender_listener(&sender);
  const bool told =
      mq_give_up(sender.task.program, sender.task.index, &supervisor->settings->options, loss,
                 post->has_progress ? &post->progress : NULL, &listener);
  if (!told) fail("no memory to answer a query of %s", sender.task.file);
  if (!told || loss == MQ_CRASHED)
    supervisor->output->status =
        status_worse(supervisor->output->status, told ? STATUS_FAULT : STATUS_UNKNOWN);
  finish(supervisor, post);
}

static void assign(Supervisor *supervisor, Post *post) {
  const double start = now();
  *post = (Post){post->worker,
                 .busy = true,
                 .task = supervisor->assigned++,
                 .started = start,
                 .deadline = start + supervisor->settings->options.timeout + grace_seconds,
                 .answers = g_string_new("")};
  if (post->worker.pid && worker_request(&post->worker, post->task)) return;
  worker_stop(&post->worker);
  if (!worker_start(&post->worker, supervisor->settings, supervisor->tasks) ||
      !worker_request(&post->worker, post->task))
    write_off(supervisor, post, MQ_OUT_OF_MEMORY);
}

static void listen_to(Supervisor *supervisor, Post *post) {
  if (!worker_receive(&post->worker)) {
    write_off(supervisor, post, MQ_CRASHED);
    return;
  }
  size_t offset = 0;
  Message message = {MESSAGE_PROGRESS, NULL, 0};
  while (message.kind != MESSAGE_DONE && message_next(post->worker.received, &offset, &message)) {
    if (message.kind == MESSAGE_PROGRESS) {
      memcpy(&post->progress, message.bytes, sizeof post->progress);
      post->has_progress = true;
    } else if (message.kind == MESSAGE_SOLVED) {
      post->deadline = MAX(post->deadline, now() + rendering_seconds);
      post->progress.has_finished = false;
    } else {
      message_append(post->answers, message);
    }
  }
  g_string_erase(post->worker.received, 0, (gssize)offset);
  if (message.kind == MESSAGE_DONE) finish(supervisor, post);
}

static void inspect(Supervisor *supervisor) {
  if (now() - supervisor->last_inspection < TICK_MILLISECONDS / 1000.0) return;
  supervisor->last_inspection = now();
  output_flush(supervisor->output);
  for (Post *post = supervisor->posts; post < supervisor->posts + supervisor->settings->jobs;
       post++) {
    /* After a stall on our own output, a worker's answer may be waiting unread. */
    if (!post->busy || poll(&(struct pollfd){post->worker.socket, POLLIN, 0}, 1, 0) > 0) continue;
    if (now() > post->deadline)
      write_off(supervisor, post, MQ_OUT_OF_TIME);
    else if (worker_memory(&post->worker) >> 20 >= supervisor->settings->options.memory)
      write_off(supervisor, post, MQ_OUT_OF_MEMORY);
    else if (post->task == supervisor->delivered)
      show_progress(supervisor, post);
  }
}

/* With `skipping`, goes on past the tasks that were never answered. */
static void deliver(Supervisor *supervisor, bool skipping) {
  for (; supervisor->delivered < supervisor->assigned; supervisor->delivered++) {
    GString **answers = &supervisor->finished[supervisor->delivered % WINDOW];
    if (!*answers && !skipping) return;
    if (!*answers) continue;
    clear_progress(supervisor);
    output_deliver(supervisor->output, *answers);
    g_string_free(g_steal_pointer(answers), TRUE);
  }
}

/* Returns the signal that interrupted it, or 0. */
static int run_all(Supervisor *supervisor, int signals, struct pollfd *watched) {
  const size_t jobs = supervisor->settings->jobs;
  while (supervisor->delivered < supervisor->tasks->len && !supervisor->output->broken) {
    for (size_t i = 0; i < jobs; i++) {
      Post *post = &supervisor->posts[i];
      if (!post->busy &&
          supervisor->assigned < MIN(supervisor->tasks->len, supervisor->delivered + WINDOW))
        assign(supervisor, post);
      watched[i] = (struct pollfd){post->busy ? post->worker.socket : -1, POLLIN, 0};
    }
    watched[jobs] = (struct pollfd){signals, POLLIN, 0};
    poll(watched, jobs + 1, TICK_MILLISECONDS);
    struct signalfd_siginfo caught;
    if (watched[jobs].revents && read(signals, &caught, sizeof caught) == sizeof caught)
      return (int)caught.ssi_signo;
    for (size_t i = 0; i < jobs; i++)
      if (watched[i].revents) listen_to(supervisor, &supervisor->posts[i]);
    inspect(supervisor);
    deliver(supervisor, false);
  }
  return 0;
}

int supervise(const Settings *settings, const GArray *tasks, Output *output) {
  sigset_t caught, before;
  sigemptyset(&caught);
  sigaddset(&caught, SIGINT);
  sigaddset(&caught, SIGTERM);
  sigprocmask(SIG_BLOCK, &caught, &before);
  const int signals = signalfd(-1, &caught, 0);
  Supervisor supervisor = {settings, tasks, output, g_new0(Post, settings->jobs),
                           .last_inspection = now()};
  struct pollfd *watched = g_new(struct pollfd, settings->jobs + 1);
  const int interruption = run_all(&supervisor, signals, watched);
  for (Post *post = supervisor.posts; post < supervisor.posts + settings->jobs; post++) {
    if (post->busy) supervisor.finished[post->task % WINDOW] = post->answers;
    worker_stop(&post->worker);
  }
  clear_progress(&supervisor);
  deliver(&supervisor, true);
  output_flush(output);
  g_free(watched);
  g_free(supervisor.posts);
  close(signals);
  sigprocmask(SIG_SETMASK, &before, NULL);
  return interruption;
}
