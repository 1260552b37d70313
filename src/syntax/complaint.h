/* How any stage refuses the user's input: it records where and why, and stops the budget. */
#pragma once

#include "syntax/source.h"

typedef struct {
  Budget *budget;
  Span span; /* its source is NULL if the error has no position */
  char message[512];
  bool unfinished;
} Complaint;

_Noreturn void complain(Complaint *complaint, Span span, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* Tracks the known name nearest to a misspelt one. */
typedef struct {
  const char *misspelt;
  const char *best; /* NULL until a near enough name is offered */
  size_t distance;
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *known);

/* "; did you mean `name`?", or nothing. */
const char *suggestion_text(Arena *arena, const Suggestion *suggestion);
