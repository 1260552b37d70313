/* The processes take the next case from a counter in shared memory. */
#include "support/shares.h"

#include "support/harness.h"
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_JOBS = 64, SECONDS_TO_HANG = 120 };

typedef struct {
  atomic_size_t taken;
  size_t current[MOST_JOBS];
  max_align_t tally[];
} Board;

static pid_t start(const Cases *cases, Board *board, size_t job) {
  fflush(NULL);
  const pid_t child = fork();
  assert_true(child >= 0);
  if (child) return child;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  /* cmocka would catch these, and go on to the next test in this process too. */
  const int caught[] = {SIGSEGV, SIGFPE, SIGILL, SIGBUS, SIGSYS};
  for (size_t i = 0; i < G_N_ELEMENTS(caught); i++) signal(caught[i], SIG_DFL);
  setenv("CMOCKA_TEST_ABORT", "1", 1);
  /* Each case starts Z3 afresh, and would spend a fifth of its time getting back the last's pages.
   */
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
  for (size_t next; (next = board->taken++) < cases->count;) {
    board->current[job] = cases->first + next;
    alarm(SECONDS_TO_HANG);
    cases->run(cases->first + next, board->tally);
    fflush(NULL);
  }
  exit(EXIT_SUCCESS);
}

void share_cases(Cases cases) {
  const size_t size = sizeof(Board) + cases.tally_size;
  Board *board = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  assert_true(board != MAP_FAILED);
  memcpy(board->tally, cases.tally, cases.tally_size);
  const size_t wanted = setting("MATRYOSHKA_JOBS", g_get_num_processors());
  const size_t jobs = CLAMP(wanted, 1, MOST_JOBS);
  pid_t children[MOST_JOBS] = {0};
  for (size_t job = 0; job < jobs; job++) children[job] = start(&cases, board, job);
  int status = 0;
  for (pid_t ended; (ended = wait(&status)) > 0;) {
    for (size_t job = 0; job < jobs && status != 0; job++) {
      if (children[job] != ended) continue;
      cases.on_crash(board->current[job], board->tally);
      if (board->taken < cases.count) children[job] = start(&cases, board, job);
    }
  }
  memcpy(cases.tally, board->tally, cases.tally_size);
  munmap(board, size);
}
