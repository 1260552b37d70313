#include "cli/worker.h"

#include <errno.h>
#include <malloc.h>
#include <signal.h>

#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

static size_t resident_bytes(pid_t pid) {
  char path[64], *fields = NULL;
  g_snprintf(path, sizeof path, "/proc/%d/statm", (int)pid);
  if (!g_file_get_contents(path, &fields, NULL, NULL)) return 0;
  char *second = NULL;
  (void)strtoul(fields, &second, 10);
  const size_t pages = strtoul(second, NULL, 10);
  g_free(fields);
  return pages * (size_t)sysconf(_SC_PAGESIZE);
}

/* Each Z3 context fills 16 MiB, and faulting that in afresh is a third of an easy query's time. */
static void keep_heap_between_queries(void) {
#ifdef __GLIBC__
  enum { KEPT_BYTES = 32 << 20 };
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_MMAP_THRESHOLD, KEPT_BYTES);
  mallopt(M_TRIM_THRESHOLD, 2 * KEPT_BYTES);
#endif
}

static _Noreturn void serve(int socket, pid_t supervisor, const Settings *settings,
                            const GArray *tasks) {
  /* However the supervisor ends, no worker outlives it. */
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != supervisor) _exit(STATUS_FINE);
  keep_heap_between_queries();
  sigset_t termination;
  sigemptyset(&termination);
  sigaddset(&termination, SIGTERM);
  sigprocmask(SIG_UNBLOCK, &termination, NULL);
  /* The library stops more gracefully than the supervisor can, so let it get there first. */
  MqOptions options = settings->options;
  options.memory -= options.memory / 5;
  GString *stream = g_string_new("");
  for (size_t index = 0; recv(socket, &index, sizeof index, MSG_WAITALL) == sizeof index;) {
    Sender sender = {settings, g_array_index(tasks, Task, index), stream, .descriptor = socket};
    const MqListener listener = sender_listener(&sender);
    if (!mq_solve(sender.task.program, sender.task.index, &options, &listener)) break;
    message_append(stream, (Message){.kind = MESSAGE_DONE});
    sender_flush(&sender);
  }
  _exit(STATUS_FINE);
}

bool worker_start(Worker *worker, const Settings *settings, const GArray *tasks) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0) return false;
  const pid_t supervisor = getpid(), pid = fork();
  if (pid == 0) {
    close(ends[0]);
    serve(ends[1], supervisor, settings, tasks);
  }
  close(ends[1]);
  if (pid < 0) {
    close(ends[0]);
    return false;
  }
  *worker = (Worker){pid, ends[0], resident_bytes(supervisor), g_string_new("")};
  return true;
}

bool worker_request(const Worker *worker, size_t task) {
  return write_all(worker->socket, &task, sizeof task);
}

bool worker_receive(Worker *worker) {
  char block[1 << 16];
  const ssize_t count = read(worker->socket, block, sizeof block);
  if (count > 0) g_string_append_len(worker->received, block, count);
  return count > 0 || (count < 0 && errno == EINTR);
}

size_t worker_memory(const Worker *worker) {
  const size_t resident = resident_bytes(worker->pid);
  return resident - MIN(resident, worker->resident_at_start);
}

void worker_stop(Worker *worker) {
  if (!worker->pid) return;
  kill(worker->pid, SIGKILL);
  while (waitpid(worker->pid, NULL, 0) < 0 && errno == EINTR) continue;
  close(worker->socket);
  g_string_free(worker->received, TRUE);
  *worker = (Worker){0};
}
