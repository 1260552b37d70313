/* Records a complaint, and finds the known name that is nearest to a misspelt one. */
#include "syntax/complaint.h"

#include <string.h>

enum { LONGEST_COMPARED = 40 };

void complain(Complaint *complaint, Span span, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_vsnprintf(complaint->message, sizeof complaint->message, format, arguments);
  va_end(arguments);
  const char *valid_end = NULL;
  g_utf8_validate(complaint->message, -1, &valid_end);
  complaint->message[valid_end - complaint->message] = '\0';
  complaint->span = span;
  budget_stop(complaint->budget, STOP_INPUT);
}

/* Edits that turn one name into the other, ignoring case; swapping two neighbours is one edit. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
  size_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
  for (size_t i = 0; i <= a_length; i++) {
    for (size_t j = 0; j <= b_length; j++) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      const bool differ = g_ascii_tolower(a[i - 1]) != g_ascii_tolower(b[j - 1]);
      cost[i][j] = MIN(cost[i - 1][j - 1] + differ, MIN(cost[i - 1][j], cost[i][j - 1]) + 1);
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        cost[i][j] = MIN(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  }
  return cost[a_length][b_length];
}

void suggestion_offer(Suggestion *suggestion, const char *known) {
  const size_t length = strlen(suggestion->misspelt), known_length = strlen(known);
  if (length > LONGEST_COMPARED || known_length > LONGEST_COMPARED) return;
  const size_t distance = edit_distance(suggestion->misspelt, length, known, known_length);
  /* Any two letters are one edit apart, which says nothing. */
  if (distance >= MAX(length, known_length)) return;
  if (distance > (length + 2) / 3 || (suggestion->best && distance >= suggestion->distance)) return;
  suggestion->best = known;
  suggestion->distance = distance;
}

const char *suggestion_text(Arena *arena, const Suggestion *suggestion) {
  return suggestion->best ? arena_printf(arena, "; did you mean `%s`?", suggestion->best) : "";
}
