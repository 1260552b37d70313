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

/* Walks a trie with a level for each unknown, whose nodes are the witnesses that first led there.
 */
static const Witness *follow(const Problem *problem, const Value *const *values, size_t *level) {
  const Witness *node = NULL;
  for (*level = 0; *level < problem->query->unknowns.count; ++*level) {
    const Witness *next =
        memo_get(&problem->found_by_values, KEY(node, values[*level], .number = *level));
    if (!next) break;
    node = next;
  }
  return node;
}

void problem_add_found(Problem *problem, const Witness *witness) {
  PUSH(problem->arena, problem->found, witness);
  size_t level = 0;
  for (const Witness *node = follow(problem, witness->values, &level);
       level < problem->query->unknowns.count; level++, node = witness)
    memo_put(problem->arena, &problem->found_by_values,
             KEY(node, witness->values[level], .number = level), witness);
}

bool problem_has_found(const Problem *problem, const Value *const *values) {
  size_t level = 0;
  follow(problem, values, &level);
  return problem->found.count && level == problem->query->unknowns.count;
}
