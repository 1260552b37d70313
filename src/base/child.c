/* The child is forked from a process that may have other threads, so it may find a lock held for
 * ever. That too only costs its time: the parent ends it when the budget is due. */
#include "base/child.h"

#include "base/buffer.h"
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { WATCH_MILLISECONDS = 10, GUARD_STACK_BYTES = 1 << 18 };

typedef struct {
  Arena *arena;
  ChildTask *task;
  ChildGuard *guard;
  void *state;
  pid_t parent;
  int ends[2];
  GString *text; /* a complete answer ends with a NUL */
} Child;

static void *watch(void *object) {
  const Child *child = object;
  while (getppid() == child->parent && !child->guard(child->state))
    poll(NULL, 0, WATCH_MILLISECONDS);
  _exit(1);
}

/* No handler of the host's runs here, nothing is printed, and a crash leaves no core file. */
static void go_quiet(void) {
  static const int crashes[] = {SIGABRT, SIGSEGV, SIGBUS, SIGFPE, SIGILL};
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, NULL);
  for (size_t i = 0; i < G_N_ELEMENTS(crashes); i++) signal(crashes[i], SIG_DFL);
  setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
  const int nowhere = open("/dev/null", O_WRONLY);
  dup2(nowhere, STDOUT_FILENO);
  dup2(nowhere, STDERR_FILENO);
}

static void do_task(void *object) {
  const Child *child = object;
  child->task(child->state, child->text);
}

static _Noreturn void serve(Child *child) {
  /* Standard output may have been closed, and the pipe have taken its place. */
  const int out = fcntl(child->ends[1], F_DUPFD, STDERR_FILENO + 1);
  go_quiet();
  pthread_t guard;
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, GUARD_STACK_BYTES);
  if (pthread_create(&guard, &attributes, watch, child) != 0 ||
      budget_try(child->arena->budget, do_task, child) != STOP_NONE)
    _exit(1);
  for (size_t sent = 0; sent <= child->text->len;) {
    const ssize_t count = write(out, child->text->str + sent, child->text->len + 1 - sent);
    if (count <= 0) _exit(1);
    sent += (size_t)count;
  }
  _exit(0);
}

static bool is_complete(const GString *text) {
  return text->len && text->str[text->len - 1] == '\0';
}

static void receive(void *object) {
  const Child *child = object;
  while (!is_complete(child->text)) {
    budget_poll(child->arena->budget);
    if (poll(&(struct pollfd){.fd = child->ends[0], .events = POLLIN}, 1, WATCH_MILLISECONDS) <= 0)
      continue;
    char block[BUFSIZ];
    const ssize_t count = read(child->ends[0], block, sizeof block);
    if (count == 0 || (count < 0 && errno != EINTR)) return;
    if (count > 0) string_append_len(child->arena, child->text, block, (size_t)count);
  }
}

const char *child_run(Arena *arena, ChildTask *task, ChildGuard *guard, void *state) {
  Child child = {arena, task, guard, state, getpid(), .text = arena_string(arena)};
  if (pipe(child.ends) != 0) return NULL;
  for (size_t i = 0; i < 2; i++) fcntl(child.ends[i], F_SETFD, FD_CLOEXEC);
  const pid_t pid = fork();
  if (pid == 0) serve(&child);
  close(child.ends[1]);
  const Stop stop = pid < 0 ? STOP_NONE : budget_try(arena->budget, receive, &child);
  /* One that has closed the pipe or answered is ending by itself, and may have been reaped. */
  if (stop != STOP_NONE) kill(pid, SIGKILL);
  while (pid > 0 && waitpid(pid, NULL, 0) < 0 && errno == EINTR) continue;
  close(child.ends[0]);
  if (stop != STOP_NONE) budget_stop(arena->budget, stop);
  return is_complete(child.text) ? child.text->str : NULL;
}
