/* The stack of outcomes, and how it is kept from growing with every branch. */
#include "unfold/machine.h"
#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LOOSE = 6, MOST_PINNED_TWICE = 256, MOST_CHOICES = 4 };

Machine *machine_new(Pool *pool, bool tracing) {
  Machine *m = NEW(pool->arena, Machine);
  const Path *top = NEW(pool->arena, Path);
  *m = (Machine){pool,        pool->arena,        pool->exprs,      .top = top,
                 .base = top, .tracing = tracing, .positive = true, .lowest_needed = SIZE_MAX};
  return m;
}

Mark machine_mark(const Machine *m) {
  Mark mark = m->counts;
  mark.outcomes = m->stack.count;
  mark.cuts = m->cuts.count;
  return mark;
}

void machine_rewind(Machine *m, Mark mark) {
  assert(mark.outcomes <= m->stack.count && mark.cuts <= m->cuts.count);
  m->stack.count = mark.outcomes;
  m->cuts.count = mark.cuts;
}

void machine_drop(Machine *m, size_t from, size_t to) {
  if (from == to) return;
  memmove(m->stack.items + from, m->stack.items + to, (m->stack.count - to) * sizeof(Outcome));
  m->stack.count -= to - from;
}

void machine_yield(Machine *m, const Path *path, const Trace *trace) {
  if (path)
    PUSH(m->arena, m->stack,
         {path, trace->value, trace->store, m->tracing ? CLONE(m->arena, trace) : NULL});
}

void machine_cut(Machine *m, const Path *path) {
  if (path) PUSH(m->arena, m->cuts, path);
}

void machine_cut_at_depth(Machine *m, const Path *path) {
  m->reached_depth |= path != NULL;
  machine_cut(m, path);
}

bool machine_doubt(Machine *m) {
  m->counts.doubts++;
  return m->keeps_doubtful;
}

const Expr *machine_any_outcome(Machine *m, Mark mark, const Path *entry) {
  ExprList guards = {0};
  for (size_t i = mark.outcomes; i < m->stack.count; i++)
    PUSH(m->arena, guards, path_guard(m->pool, m->stack.items[i].path, entry));
  return expr_any(m->exprs, guards);
}

const Expr *machine_any_cut(Machine *m, Mark mark, const Path *entry) {
  ExprList guards = {0};
  for (size_t i = mark.cuts; i < m->cuts.count; i++)
    PUSH(m->arena, guards, path_guard(m->pool, m->cuts.items[i], entry));
  return expr_any(m->exprs, guards);
}

typedef struct {
  Outcome outcome;
  size_t position;
} Candidate;

typedef LIST(Candidate) Candidates;

static size_t store_id(const Outcome *outcome) { return outcome->store ? outcome->store->id : 0; }

/* Ties go to the earlier outcome, whose trace does not depend on the later one's. */
static int by_result(const void *left, const void *right) {
  const Candidate *a = left, *b = right;
  const size_t keys[][2] = {{a->outcome.value->id, b->outcome.value->id},
                            {store_id(&a->outcome), store_id(&b->outcome)},
                            {a->position, b->position}};
  for (size_t i = 0; i < 3; i++)
    if (keys[i][0] != keys[i][1]) return keys[i][0] < keys[i][1] ? -1 : 1;
  return 0;
}

static void merge_equal(Machine *m, Candidates *candidates, const Path *entry) {
  qsort(candidates->items, candidates->count, sizeof(Candidate), by_result);
  size_t kept = 0;
  Paths paths = {0};
  for (size_t i = 0; i < candidates->count;) {
    Candidate first = candidates->items[i];
    for (paths.count = 0; i < candidates->count; i++) {
      const Outcome *next = &candidates->items[i].outcome;
      if (next->value != first.outcome.value || next->store != first.outcome.store) break;
      if (paths.count == 0 || next->path != paths.items[0]) PUSH(m->arena, paths, next->path);
    }
    first.outcome.path = path_union(m->pool, paths, entry);
    candidates->items[kept++] = first;
  }
  candidates->count = kept;
}

/* Exclusive integer outcomes become one if-then-else. */
static void merge_integers(Machine *m, Candidates *candidates, const Path *entry) {
  Outcome merged = {0};
  const Expr *number = NULL;
  Paths paths = {0};
  size_t kept = 0;
  EACH (candidate, *candidates) {
    const Outcome *next = &candidate->outcome;
    if (next->value->kind != SYM_INTEGER || (number && next->store != merged.store)) {
      candidates->items[kept++] = *candidate;
      continue;
    }
    const Expr *guard = path_guard(m->pool, next->path, entry);
    number = number ? expr_if(m->exprs, guard, next->value->number, number) : next->value->number;
    merged = *next;
    PUSH(m->arena, paths, next->path);
  }
  candidates->count = kept;
  if (!number) return;
  merged.path = path_union(m->pool, paths, entry);
  merged.value = sym_integer(m->pool, number);
  PUSH(m->arena, m->stack, merged);
}

/* An outcome that has pinned an unknown is worth keeping apart, as what follows it is concrete. */
static bool stays_apart(const Outcome *outcome, const Path *entry, size_t count) {
  const size_t pins = outcome->path->pins - entry->pins;
  return pins == 1 || (pins > 1 && count <= MOST_PINNED_TWICE);
}

static void tidy(Machine *m, Mark mark, const Path *entry, bool eager, size_t most_loose) {
  const size_t count = m->stack.count - mark.outcomes;
  if (count < 2) return;
  const bool exclusive = m->counts.choices == mark.choices;
  size_t loose = 0;
  for (size_t i = mark.outcomes; i < m->stack.count; i++)
    loose += !exclusive || eager || !stays_apart(&m->stack.items[i], entry, count);
  if (loose < 2) return;

  Candidates candidates = {NEW_ARRAY(m->arena, Candidate, loose), 0, loose};
  m->stack.count = mark.outcomes;
  for (size_t i = 0; i < count; i++) {
    const Outcome outcome = m->stack.items[mark.outcomes + i];
    if (exclusive && !eager && stays_apart(&outcome, entry, count))
      m->stack.items[m->stack.count++] = outcome;
    else
      candidates.items[candidates.count++] = (Candidate){outcome, i};
  }
  merge_equal(m, &candidates, entry);
  if (exclusive && candidates.count > most_loose) merge_integers(m, &candidates, entry);
  EACH (candidate, candidates) PUSH(m->arena, m->stack, candidate->outcome);
}

void machine_tidy(Machine *m, Mark mark, const Path *entry, bool eager) {
  tidy(m, mark, entry, eager, eager ? 1 : MOST_LOOSE);
}

void machine_merge_equal(Machine *m, Mark mark, const Path *entry) {
  tidy(m, mark, entry, false, SIZE_MAX);
}

void machine_select(Machine *m, Mark mark, const Path *entry) {
  if (!m->may_select || m->counts.choices == mark.choices ||
      m->stack.count - mark.outcomes <= MOST_CHOICES)
    return;
  const Outcome first = m->stack.items[mark.outcomes];
  bool all_integers = true, all_certain = true;
  for (size_t i = mark.outcomes; i < m->stack.count; i++) {
    const Outcome *outcome = &m->stack.items[i];
    const bool is_integer = outcome->value->kind == SYM_INTEGER;
    if (outcome->store != first.store || (!is_integer && !outcome->value->is_pool_value)) return;
    all_integers &= is_integer;
    all_certain &= outcome->path == entry || outcome->path->pins > entry->pins;
  }
  if (all_certain && all_integers) return;
  /* A fresh unknown is existential, and has no trace. */
  assert(m->positive && !m->tracing);
  const Sym *chosen = pool_unknown(m->pool, all_integers ? SORT_INTEGER : SORT_ANY, "chosen");
  ExprList ways = {0};
  for (size_t i = mark.outcomes; i < m->stack.count; i++) {
    const Expr *guard = path_guard(m->pool, m->stack.items[i].path, entry);
    PUSH(m->arena, ways,
         expr_and(m->exprs, guard, sym_equal(m->pool, chosen, m->stack.items[i].value)));
  }
  m->counts.selections++;
  m->stack.count = mark.outcomes;
  machine_yield(m, path_assume(m->pool, entry, expr_any(m->exprs, ways)),
                &(Trace){.value = chosen, .store = first.store});
}
