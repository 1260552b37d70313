/* Extends paths with events, and turns a path into a clause. */
#include "horn/machine.h"

#include <assert.h>

const Path *horn_start(Machine *m) { return NEW(m->round.arena, Path); }

const Path *horn_extend(Machine *m, const Path *path, Path event) {
  if (!path) return NULL;
  event.before = path;
  return CLONE(m->round.arena, &event);
}

/* Whether `a` and `b` equate the same sum with two different numbers. */
static bool clash(const Expr *a, const Expr *b) {
  return a != b && a->kind == EXPR_EQUAL && b->kind == EXPR_EQUAL && a->parts[0] == b->parts[0];
}

/* Whether `a` bounds a sum from above, and `b` puts the same sum beyond that bound. */
static bool exceeds(const Expr *a, const Expr *b) {
  const Expr *denied = b->kind == EXPR_NOT ? b->parts[0] : b;
  return denied != b && a->kind == EXPR_AT_MOST && denied->kind == EXPR_AT_MOST &&
         a->parts[0] == denied->parts[0] && int_compare(a->constant, denied->constant) <= 0;
}

const Path *horn_assume(Machine *m, const Path *path, const Expr *condition) {
  if (!path || expr_is_false(condition)) return NULL;
  if (expr_is_true(condition)) return path;
  const Expr *opposite = expr_not(m->exprs, condition);
  for (const Path *event = path; event; event = event->before) {
    budget_tick(m->arena->budget);
    if (event->kind != PATH_CONDITION) continue;
    if (event->condition == condition || clash(event->condition, opposite)) return path;
    if (event->condition == opposite || clash(event->condition, condition)) return NULL;
    if (exceeds(event->condition, condition) || exceeds(condition, event->condition)) return NULL;
  }
  return horn_extend(m, path, (Path){.kind = PATH_CONDITION, .condition = condition});
}

const Path *horn_deny(Machine *m, const Path *path, const Expr *condition) {
  return horn_assume(m, path, expr_not(m->exprs, condition));
}

const Expr *horn_conditions_since(Machine *m, const Path *path, const Path *entry) {
  const Expr *all = m->exprs->yes;
  for (; path != entry; path = path->before) {
    assert(path);
    if (path->kind != PATH_CONDITION) return NULL;
    all = expr_and(m->exprs, all, path->condition);
  }
  return all;
}

Clause horn_clause(Machine *m, const Path *path, Atom head) {
  Arena *arena = m->round.arena;
  assert(path);
  ExprList conditions = {0};
  Atoms newest_first = {0};
  for (; path; path = path->before) {
    budget_tick(arena->budget);
    if (path->kind == PATH_CONDITION) PUSH(arena, conditions, path->condition);
    if (path->kind == PATH_ATOM) PUSH(arena, newest_first, path->atom);
  }
  Clause clause = {.head = head, .constraint = expr_all(m->exprs, conditions)};
  for (size_t i = newest_first.count; i-- > 0;) PUSH(arena, clause.body, newest_first.items[i]);
  return clause;
}
