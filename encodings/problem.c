/* What the methods share: the witnesses found so far, and the heading of a saved formula. */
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

static Key key_of(Problem *problem, const Value *const *values) {
  return KEY(
      tuple_intern(problem->arena, &problem->tuples, values, problem->query->unknowns.count));
}

void problem_add_found(Problem *problem, const Witness *witness) {
  PUSH(problem->arena, problem->found, witness);
  memo_put(problem->arena, &problem->found_by_values, key_of(problem, witness->values), witness);
}

bool problem_has_found(Problem *problem, const Value *const *values) {
  return problem->found.count && memo_get(&problem->found_by_values, key_of(problem, values));
}
