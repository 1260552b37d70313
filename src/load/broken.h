/* Puts a statement that failed to load into the program, so that loading can keep going. */
#pragma once

#include "load/program.h"
#include "syntax/recovery.h"

typedef struct {
  Damage damage;
  Span fault;
  const char *message;
  bool unfinished;
  Span include; /* in the text that was asked for; it has no source if the damage is in that text */
} Failure;

/* Records an error for each stretch that is skipped, and marks as broken whatever the stretch may
 * define. Returns the offset at which to read on. */
uint32_t broken_record(MqProgram *program, Arena *scratch, Failure failure);
