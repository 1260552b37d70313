/* The heading that every method gives to the formulas that it saves. */
#include "method.h"
#include <string.h>

enum { LONGEST_QUERY = 1000 };

GString *script_begin(const Problem *problem, const char *how) {
  Arena *arena = problem->arena;
  GString *out = g_string_append(arena_string(arena), "; ");
  const char *query =
      text_clip(arena, span_one_line(arena, problem->query->statement.span), LONGEST_QUERY);
  text_append_plain(out, query, strlen(query));
  g_string_append_printf(out, "\n; Encoding: %s.\n", how);
  return out;
}
