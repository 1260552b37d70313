/* Shares numbered cases among processes, one a core, so that a crash or a hang costs one case. */
#pragma once

#include <stddef.h>

typedef struct {
  size_t first, count;
  void (*run)(size_t index, void *tally);
  void (*on_crash)(size_t index, void *tally); /* runs in the calling process */
  void *tally; /* all the processes change this one copy, so its fields must be atomic */
  size_t tally_size;
} Cases;

/* MATRYOSHKA_JOBS overrides the number of processes. */
void share_cases(Cases cases);
