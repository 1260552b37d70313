/* The supervisor's loop: assign tasks, wait for messages, enforce deadlines, deliver in order. */
#include "cli/supervisor.h"

#include "cli/inbox.h"
#include "cli/signals.h"
#include "cli/worker.h"
#include <errno.h>
#include <poll.h>
#include <unistd.h>

/* At most this many answers wait for an earlier answer, so memory stays flat. */
enum { WINDOW = 1024, TICK_MILLISECONDS = 20 };
static const double grace_seconds = 0.4, rendering_seconds = 60, quiet_seconds = 0.5;

typedef struct {
  Worker worker;
  bool busy;
  size_t task;
  double started, deadline;
} Slot;

typedef struct {
  const Settings *settings;
  const GArray *tasks;
  Output *output;
  Slot *slots;
  struct pollfd *watched;
  size_t most_workers; /* --jobs, or fewer once the system has refused a worker */
  size_t first_waiting, delivered;
  Inbox *inboxes;
  bool showing_progress, has_complained;
  double last_shown;
} Supervisor;

static double now(void) { return (double)g_get_monotonic_time() / G_USEC_PER_SEC; }

static Inbox *inbox_of(const Supervisor *supervisor, size_t task) {
  return &supervisor->inboxes[task % WINDOW];
}

static Slot *end_of_slots(const Supervisor *supervisor) {
  return supervisor->slots + supervisor->settings->jobs;
}

/* ---- The line of progress on a terminal ---- */

static void clear_progress(Supervisor *supervisor) {
  if (supervisor->showing_progress) fputs("\r\033[K", stderr);
  supervisor->showing_progress = false;
}

static void show_progress(Supervisor *supervisor, const Slot *slot) {
  const Inbox *inbox = inbox_of(supervisor, slot->task);
  const double elapsed = now() - slot->started;
  if (elapsed < quiet_seconds || now() - supervisor->last_shown < TICK_MILLISECONDS / 1000.0 ||
      !inbox->has_progress || !isatty(STDERR_FILENO))
    return;
  const bool literal = inbox->progress.encoding == MQ_LITERAL;
  const MqBounds bounds = inbox->progress.trying;
  fprintf(stderr, "\rquery %zu of %u: %s%ssearching", slot->task + 1, supervisor->tasks->len,
          inbox->activity, *inbox->activity ? ": " : "");
  /* A claim about families is many searches, and has no bounds of its own. */
  if (inbox->progress.encoding != MQ_AUTO)
    fprintf(stderr, " rows %ld, %s %ld", bounds.rows, literal ? "width" : "depth",
            literal ? bounds.width : bounds.depth);
  fprintf(stderr, " (%.1f s)\033[K", elapsed);
  supervisor->showing_progress = true;
  supervisor->last_shown = now();
}

/* ---- Workers ---- */

static size_t count_busy(const Supervisor *supervisor) {
  size_t count = 0;
  for (const Slot *slot = supervisor->slots; slot < end_of_slots(supervisor); slot++)
    count += slot->busy;
  return count;
}

/* The loss costs this one answer: the next task gets a new worker. */
static void give_up(Supervisor *supervisor, Slot *slot, MqLoss loss) {
  Inbox *inbox = inbox_of(supervisor, slot->task);
  worker_stop(&slot->worker);
  slot->busy = false;
  inbox->progress.seconds = now() - slot->started;
  clear_progress(supervisor);
  const Status status = inbox_give_up(inbox, supervisor->settings,
                                      g_array_index(supervisor->tasks, Task, slot->task), loss);
  supervisor->output->status = status_worse(supervisor->output->status, status);
}

/* The system has no room for another process, thread or descriptor, so use fewer workers. */
static void note_refusal(Supervisor *supervisor, Slot *slot, int error) {
  if (supervisor->most_workers == 1) {
    if (!supervisor->has_complained) fail("cannot start a worker process: %s", g_strerror(error));
    supervisor->has_complained = true;
    give_up(supervisor, slot, MQ_NOT_STARTED);
    return;
  }
  slot->busy = false;
  inbox_close(inbox_of(supervisor, slot->task));
  supervisor->first_waiting = MIN(supervisor->first_waiting, slot->task);
  supervisor->most_workers = CLAMP(count_busy(supervisor), 1, supervisor->most_workers - 1);
  for (Slot *idle = supervisor->slots; idle < end_of_slots(supervisor); idle++)
    if (!idle->busy) worker_stop(&idle->worker);
}

static double search_deadline(const Supervisor *supervisor, const Slot *slot) {
  return MAX(now(), slot->started + supervisor->settings->options.timeout) + grace_seconds;
}

static void assign(Supervisor *supervisor, Slot *slot, size_t task) {
  const Observer *observer = supervisor->output->observer;
  const Task next = g_array_index(supervisor->tasks, Task, task);
  if (observer && observer->before_task)
    observer->before_task(observer->context, next.program, next.index);
  *slot = (Slot){.worker = slot->worker, .busy = true, .task = task, .started = now()};
  slot->deadline = search_deadline(supervisor, slot);
  inbox_open(inbox_of(supervisor, task));
  if (slot->worker.pid && worker_request(&slot->worker, task)) return;
  worker_stop(&slot->worker);
  /* If a new worker dies at once, listen_to finds out why. */
  if (worker_start(&slot->worker, supervisor->settings, supervisor->tasks))
    worker_request(&slot->worker, task);
  else
    note_refusal(supervisor, slot, errno);
}

/* An idle slot, preferably one whose worker is still running. */
static Slot *idle_slot(const Supervisor *supervisor) {
  Slot *found = NULL;
  for (Slot *slot = supervisor->slots; slot < end_of_slots(supervisor); slot++)
    if (!slot->busy && (!found || slot->worker.pid)) found = slot;
  return found;
}

static void assign_waiting_tasks(Supervisor *supervisor) {
  const size_t end = MIN(supervisor->tasks->len, supervisor->delivered + WINDOW);
  while (supervisor->first_waiting < end && count_busy(supervisor) < supervisor->most_workers) {
    const size_t task = supervisor->first_waiting++;
    if (task >= supervisor->delivered && inbox_of(supervisor, task)->state == TASK_WAITING)
      assign(supervisor, idle_slot(supervisor), task);
  }
}

static void listen_to(Supervisor *supervisor, Slot *slot) {
  Inbox *inbox = inbox_of(supervisor, slot->task);
  MqLoss loss = MQ_CRASHED;
  if (!worker_receive(&slot->worker, inbox->stream, &loss)) {
    if (loss == MQ_NOT_STARTED)
      note_refusal(supervisor, slot, EAGAIN);
    else
      give_up(supervisor, slot, loss);
    return;
  }
  const InboxEvent event = inbox_read(inbox);
  if (event == INBOX_CHECKPOINT)
    slot->deadline = inbox->checkpoint.phase == PHASE_RENDERING
                         ? now() + MAX(rendering_seconds, supervisor->settings->options.timeout)
                         : search_deadline(supervisor, slot);
  /* Memory that a worker keeps from a large query would count against the next query. */
  if (event == INBOX_DONE_AND_GROWN) worker_stop(&slot->worker);
  slot->busy = inbox->state == TASK_RUNNING;
  const Observer *observer = supervisor->output->observer;
  if (observer && observer->on_progress && inbox->has_progress && slot->busy)
    observer->on_progress(observer->context, &inbox->progress, inbox->activity);
}

/* False if waiting has failed for good. After a stall on our own output, a worker's answer may be
 * there to read, so only a silent worker is held to its deadline. */
static bool attend_to_workers(Supervisor *supervisor) {
  nfds_t count = 0;
  for (const Slot *slot = supervisor->slots; slot < end_of_slots(supervisor); slot++)
    if (slot->busy) supervisor->watched[count++] = (struct pollfd){slot->worker.socket, POLLIN, 0};
  const double polled_at = now();
  if (poll(supervisor->watched, count, count ? TICK_MILLISECONDS : 0) < 0) return errno == EINTR;
  /* A signal to the whole process group may have ended the workers too. They have not crashed. */
  if (signals_caught()) return true;
  const struct pollfd *watched = supervisor->watched;
  for (Slot *slot = supervisor->slots; slot < end_of_slots(supervisor); slot++) {
    if (!slot->busy) continue;
    if (watched++->revents)
      listen_to(supervisor, slot);
    else if (polled_at > slot->deadline)
      give_up(supervisor, slot, MQ_OUT_OF_TIME);
    else if (slot->task == supervisor->delivered)
      show_progress(supervisor, slot);
  }
  return true;
}

/* ---- Delivery ---- */

/* Delivers what has come for the earliest task that is left. True if the task is finished. */
static bool deliver_next(Supervisor *supervisor) {
  Inbox *inbox = inbox_of(supervisor, supervisor->delivered);
  const Task task = g_array_index(supervisor->tasks, Task, supervisor->delivered);
  if (inbox->committed) {
    clear_progress(supervisor);
    output_introduce(supervisor->output, task.program, task.index);
    inbox_deliver(inbox, supervisor->output);
  }
  if (inbox->state != TASK_FINISHED) return false;
  inbox_close(inbox);
  supervisor->output->hiding = false;
  return true;
}

static void deliver(Supervisor *supervisor) {
  while (supervisor->delivered < supervisor->tasks->len && deliver_next(supervisor))
    supervisor->delivered++;
}

/* Goes on past the tasks that were never answered. A task that is abandoned because the output is
 * broken gets no fallbacks, which would blame the limits of time and memory. */
static void deliver_the_rest(Supervisor *supervisor) {
  const size_t end = MIN(supervisor->tasks->len, supervisor->delivered + WINDOW);
  clear_progress(supervisor);
  for (; supervisor->delivered < end; supervisor->delivered++) {
    Inbox *inbox = inbox_of(supervisor, supervisor->delivered);
    if (inbox->state == TASK_RUNNING && !supervisor->output->broken) inbox_cut_short(inbox);
    deliver_next(supervisor);
    inbox_close(inbox);
  }
}

int supervise(const Settings *settings, const GArray *tasks, Output *output) {
  Supervisor supervisor = {.settings = settings,
                           .tasks = tasks,
                           .output = output,
                           .slots = g_new0(Slot, settings->jobs),
                           .watched = g_new(struct pollfd, settings->jobs),
                           .most_workers = settings->jobs,
                           .inboxes = g_new0(Inbox, WINDOW)};
  while (supervisor.delivered < tasks->len && !output->broken && !signals_caught()) {
    assign_waiting_tasks(&supervisor);
    if (!attend_to_workers(&supervisor)) {
      fail("cannot wait for the worker processes: %s", g_strerror(errno));
      output->status = status_worse(output->status, STATUS_FAULT);
      break;
    }
    deliver(&supervisor);
  }
  for (Slot *slot = supervisor.slots; slot < end_of_slots(&supervisor); slot++)
    worker_stop(&slot->worker);
  deliver_the_rest(&supervisor);
  g_free(supervisor.inboxes);
  g_free(supervisor.watched);
  g_free(supervisor.slots);
  return signals_caught();
}
