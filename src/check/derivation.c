#include "check/derivation.h"

const char *rule_name(Rule rule) {
  static const char *const names[RULE_COUNT] = {
      "int",   "arith",     "var",      "lambda", "apply",      "if-then", "if-else",
      "wrong", "fix-start", "fix-step", "thunk",  "thunk-none", "force",   "pair",
      "fst",   "snd",       "ref",      "read",   "write"};
  return names[rule];
}

Derivation *derivation_make(Arena *arena, Rule rule, const Value *value, const Derivation *first,
                            const Derivation *second) {
  const Derivation *const premises[] = {first, second};
  const size_t count = first ? second ? 2 : 1 : 0;
  const Derivation node = {rule, value, NULL, count,
                           count ? arena_copy(arena, premises, count, sizeof *premises) : NULL};
  return CLONE(arena, &node);
}
