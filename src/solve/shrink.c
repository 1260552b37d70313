/* Makes a witness easier to read: fewer rows, smaller integers, and stores whose inputs are all
 * addresses. Each change is kept only if the goal still holds; the checker has the last word. */
#include "query/datum.h"
#include "solve/search.h"
#include "unfold/replay.h"

enum { MOST_STEPS = 400000, SMALL = 9 };

typedef struct {
  Problem *problem;
  Request request;
  const Value **values; /* the best so far */
  size_t count;
  Arena *scratch; /* of one trial */
  Memo changes;   /* what the trial puts in a value's place; a row that maps to `dropped` goes */
} Shrinker;

static const Value dropped = {0};

static const Value *rewrite(Shrinker *s, const Value *value) {
  Values *values = s->problem->values;
  const Value *changed = memo_get(&s->changes, KEY(value));
  if (changed && changed != &dropped) return changed;
  budget_tick(s->scratch->budget);
  if (value->left && !value->right) return value_thunk(values, rewrite(s, value->left));
  const Value *done = memo_get(&s->changes, KEY(NULL, value));
  if (done || (!value->left && !value->count)) return done ? done : value;
  ValueList parts = {0};
  if (value->left) PUSH(s->scratch, parts, rewrite(s, value->left));
  for (size_t i = 0; i < value->count; i++)
    if (memo_get(&s->changes, KEY(value->rows[i])) != &dropped)
      PUSH(s->scratch, parts, rewrite(s, value->rows[i]));
  done = value->left ? value_pair(values, parts.items[0], rewrite(s, value->right))
                     : value_table(values, parts.items, parts.count);
  memo_put(s->scratch, &s->changes, KEY(NULL, value), done);
  return done;
}

static void change(Shrinker *s, const Value *from, const Value *to) {
  memo_put(s->scratch, &s->changes, KEY(from), to);
}

/* Keeps the changes if the goal still holds. */
static bool try_changes(Shrinker *s) {
  const Value **trial = NEW_ARRAY(s->scratch, const Value *, s->count);
  for (size_t i = 0; i < s->count; i++) trial[i] = rewrite(s, s->values[i]);
  s->request.arena = s->scratch;
  const bool holds = !problem_has_found(s->problem, trial) && unfold_holds(s->request, trial);
  for (size_t i = 0; i < s->count && holds; i++) s->values[i] = trial[i];
  s->changes = (Memo){0};
  arena_free(s->scratch);
  return holds;
}

static ValueList parts_of_kind(const Shrinker *s, ValueKind kind) {
  Arena *arena = s->problem->arena;
  Memo seen = {0};
  ValueList parts = {0}, found = {0};
  for (size_t i = 0; i < s->count; i++) value_collect(arena, s->values[i], &seen, &parts);
  EACH (part, parts)
    if ((*part)->kind == kind) PUSH(arena, found, *part);
  return found;
}

/* Tries to drop long runs of rows, and then ever shorter ones, from the outermost in. */
static void drop_rows(Shrinker *s) {
  ValueList rows = parts_of_kind(s, VALUE_PAIR);
  for (size_t run = (rows.count + 1) / 2; run > 0; run = run > 1 ? (run + 1) / 2 : 0) {
    for (size_t end = rows.count; end > 0;) {
      const size_t start = end - MIN(end, run);
      for (size_t i = start; i < end; i++) change(s, rows.items[i], &dropped);
      if (try_changes(s)) rows = parts_of_kind(s, VALUE_PAIR);
      end = MIN(start, rows.count);
    }
  }
}

static const Value *unused_integer(const Shrinker *s, const Memo *used, long *next) {
  const Value *value = NULL;
  do value = value_integer(s->problem->values, int_small((*next)++));
  while (memo_get(used, KEY(value)));
  return value;
}

static bool is_large(const Value *integer) {
  return integer->number.big || integer->number.small > SMALL || integer->number.small < -SMALL;
}

/* Z3 picks arbitrary integers. First try to renumber them all in order, and then one at a time. */
static void shrink_integers(Shrinker *s) {
  Arena *arena = s->problem->arena;
  Values *values = s->problem->values;
  const ValueList integers = parts_of_kind(s, VALUE_INTEGER);
  const ValueList written = formula_values(values, s->problem->query->goal, NULL, 0);
  ValueList arbitrary = {0};
  Memo used = {0};
  values_sort(integers);
  EACH (value, written) memo_put(arena, &used, KEY(*value), *value);
  EACH (integer, integers)
    if (is_large(*integer) && !memo_get(&used, KEY(*integer))) PUSH(arena, arbitrary, *integer);
  EACH (integer, integers)
    if (!is_large(*integer)) memo_put(arena, &used, KEY(*integer), *integer);
  long next = 0;
  EACH (integer, arbitrary) change(s, *integer, unused_integer(s, &used, &next));
  if (!arbitrary.count || try_changes(s)) return;
  EACH (integer, integers) memo_put(arena, &used, KEY(*integer), *integer);
  EACH (integer, arbitrary) {
    next = 0;
    const Value *smaller = unused_integer(s, &used, &next);
    if (int_bits(smaller->number) >= int_bits((*integer)->number)) continue;
    change(s, *integer, smaller);
    if (try_changes(s)) memo_put(arena, &used, KEY(smaller), smaller);
  }
}

/* ---- Stores ---- */

static void readdress(Shrinker *s, const Value *store, Memo *addresses, Int *next) {
  Values *values = s->problem->values;
  ValueList cells = {0};
  bool changed = false;
  for (size_t i = 0; i < store->count; i++) {
    const Value *key = store->rows[i]->left, *address = memo_get(addresses, KEY(key));
    if (key->kind != VALUE_ADDRESS && !address) {
      memo_put(s->problem->arena, addresses, KEY(key), address = value_address(values, *next));
      *next = int_add(s->problem->arena, *next, int_small(1));
    }
    changed |= address != NULL;
    PUSH(s->scratch, cells, value_pair(values, address ? address : key, store->rows[i]->right));
  }
  if (changed) change(s, store, value_table(values, cells.items, cells.count));
}

/* Any table can be a store, but no term can read a row whose input is not an address. */
static void give_stores_addresses(Shrinker *s) {
  const Query *query = s->problem->query;
  const ValueList written = formula_values(s->problem->values, query->goal, s->values, s->count);
  Int next = int_small(0);
  Memo addresses = {0};
  EACH (value, written)
    if ((*value)->kind == VALUE_ADDRESS && int_compare((*value)->number, next) >= 0)
      next = int_add(s->problem->arena, (*value)->number, int_small(1));
  const ValueList pairs = parts_of_kind(s, VALUE_PAIR);
  EACH (row, pairs) {
    Row call;
    if (!row_split(query->dialect, *row, &call)) continue;
    readdress(s, call.before, &addresses, &next);
    readdress(s, call.after, &addresses, &next);
  }
  EACH (judgement, query->judgements) {
    const Datum *const ends[] = {(*judgement)->from, (*judgement)->to};
    for (size_t i = 0; i < 2; i++)
      if (ends[i] && ends[i]->kind == DATUM_UNKNOWN)
        readdress(s, s->values[ends[i]->unknown], &addresses, &next);
  }
  if (s->changes.table) try_changes(s);
}

static void shrink_guess(void *state) {
  drop_rows(state);
  shrink_integers(state);
}

static void tidy_stores(void *state) { give_stores_addresses(state); }

static void within_limit(Shrinker *s, Task *task) {
  budget_lend(s->scratch->budget, (Loan){.steps = MOST_STEPS}, task, s);
  s->changes = (Memo){0};
  arena_free(s->scratch);
}

void shrink_values(Problem *problem, Request request, CandidateKind kind, const Value **values) {
  Shrinker s = {.problem = problem,
                .request = request,
                .values = values,
                .count = problem->query->unknowns.count,
                .scratch = arena_child(problem->arena)};
  if (may_be_wrong(kind)) within_limit(&s, shrink_guess);
  /* A count must rule out the very witness that Z3 found. */
  if (dialect_has_store(problem->query->dialect) && !problem->counting)
    within_limit(&s, tidy_stores);
}
