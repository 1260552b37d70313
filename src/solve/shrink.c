/* Makes a witness's values plainer, one change at a time. A change is kept if the goal still holds.
 * Integers that differ are kept apart where they can be, as a coincidence would mislead. */
#include "query/datum.h"
#include "solve/natural.h"
#include <string.h>

enum {
  MOST_TRIALS = 300,
  STEPS_FOR_TRIAL = 100000,
  LARGEST_PLAIN = 9,
  MOST_IN_ANY_SUBSET = 6, /* with more occurrences, only one, two or all change together */
  MOST_IN_PAIRS = 10,
  MOST_KNOWN_INTEGERS = 6
};

typedef struct {
  Shrinking *task;
  const Query *query;
  Values *values;
  Arena *arena;
  Edit edit; /* the change to try next, with an arena of its own */
  ValueList written;
  Flaws flaws; /* of the task's values */
  size_t trials;
  bool was_kept;
} Shrinker;

/* ---- Trials ---- */

static Flaws flaws_in(const Shrinker *s, Arena *scratch, const Value *const *values) {
  return flaws_of(scratch, s->query->dialect, s->task->uses, values);
}

static void run_trial(void *state) {
  Shrinker *s = state;
  Shrinking *task = s->task;
  const size_t count = s->query->unknowns.count;
  const Value **trial = edit_unknowns(&s->edit, s->query, task->values);
  Replay replay = task->replay;
  replay.scratch = s->edit.arena;
  const Flaws flaws = flaws_in(s, replay.scratch, trial);
  s->was_kept = !flaws_exceed(flaws, s->flaws) &&
                memcmp(trial, task->values, count * sizeof *trial) != 0 &&
                !shown_has(task->problem, task->shown, trial) &&
                (task->most_rows == SIZE_MAX ||
                 value_distinct_rows(replay.scratch, trial, count) <= task->most_rows) &&
                replay_holds(replay, trial);
  if (!s->was_kept) return;
  memcpy(task->values, trial, count * sizeof *trial);
  s->flaws = flaws;
}

/* Keeps the edit if the goal still holds. Each trial has its own steps, as its run may not end. */
static bool try_edit(Shrinker *s) {
  Budget *budget = s->arena->budget;
  s->was_kept = false;
  budget_lend(budget, (Loan){.steps = STEPS_FOR_TRIAL}, run_trial, s);
  arena_free(s->edit.arena);
  s->edit = (Edit){s->values, .arena = s->edit.arena};
  budget_poll(budget);
  if (++s->trials == MOST_TRIALS) budget_stop(budget, STOP_DECLINED);
  return s->was_kept;
}

static bool try_replacing(Shrinker *s, const Value *from, const Value *to) {
  edit_everywhere(&s->edit, from, to);
  return try_edit(s);
}

static ValueList parts_of_kind(const Shrinker *s, ValueKind kind) {
  Memo seen = {0};
  ValueList parts = {0}, found = {0};
  for (size_t i = 0; i < s->query->unknowns.count; i++)
    value_collect(s->arena, s->task->values[i], &seen, &parts);
  EACH (part, parts)
    if ((*part)->kind == kind) PUSH(s->arena, found, *part);
  return found;
}

Memo set_of_values(Arena *arena, ValueList a, ValueList b) {
  Memo set = {0};
  EACH (value, a) memo_put(arena, &set, KEY(*value), *value);
  EACH (value, b) memo_put(arena, &set, KEY(*value), *value);
  return set;
}

/* The first integer or address from `next` on that is not in use. */
static const Value *unused(const Shrinker *s, ValueKind kind, const Memo *used, long *next) {
  for (;;) {
    budget_tick(s->arena->budget);
    const Value *value =
        (kind == VALUE_INTEGER ? value_integer : value_address)(s->values, int_small((*next)++));
    if (!memo_get(used, KEY(value))) return value;
  }
}

/* Like `unused`, but skips one number for each earlier witness of a count, which likely used it. */
static const Value *unused_anywhere(const Shrinker *s, ValueKind kind, const Memo *used) {
  return unused(s, kind, used, &(long){(long)s->task->problem->known.shown});
}

/* ---- Rows ---- */

/* The unknown stores may share their cells with a row that needs them, so drop_rows cannot do this.
 */
static void empty_stores(Shrinker *s) {
  EACH (use, s->task->uses)
    if (use_is_store(*use) && s->task->values[use->unknown]->count)
      edit_unknown(&s->edit, s->query, use->unknown, value_empty(s->values));
  if (s->edit.at.table) try_edit(s);
}

/* Tries to drop long runs of rows, and then ever shorter ones, from the outermost in. */
static void drop_rows(Shrinker *s) {
  ValueList rows = parts_of_kind(s, VALUE_PAIR);
  for (size_t run = (rows.count + 1) / 2; run > 0; run = run > 1 ? (run + 1) / 2 : 0) {
    for (size_t end = rows.count; end > 0;) {
      const size_t start = end - MIN(end, run);
      for (size_t i = start; i < end; i++) edit_everywhere(&s->edit, rows.items[i], NULL);
      if (try_edit(s)) rows = parts_of_kind(s, VALUE_PAIR);
      end = MIN(start, rows.count);
    }
  }
}

/* ---- Plainer values in the place of others ---- */

typedef bool Filter(Occurrence part);

/* Whether a store's row has an input that is not an address, so that no term can read it. */
static bool is_stray_address(Occurrence part) {
  return part.role == ROLE_ADDRESS && part.value->kind != VALUE_ADDRESS;
}

static bool is_compound(Occurrence part) {
  return part.role == ROLE_VALUE && (part.value->count || part.value->left);
}

/* Whether the part is `wrong`, `{}`, `thunk(none)` or an address, where an integer might do. */
static bool is_other_atom(Occurrence part) {
  return part.role == ROLE_VALUE && part.value->kind != VALUE_INTEGER && !is_compound(part);
}

/* What to try in this role. An address gets an unused one. A value gets the first integer that the
 * witness lacks, the first that the query lacks too, and then some that they have. */
static ValueList replacements(const Shrinker *s, Role role) {
  ValueList found = {0};
  const ValueKind kind = role == ROLE_ADDRESS ? VALUE_ADDRESS : VALUE_INTEGER;
  const ValueList own = parts_of_kind(s, kind);
  const ValueList written =
      kind == VALUE_INTEGER ? s->written : formula_values(s->values, s->query->goal, NULL, 0);
  const Memo in_witness = set_of_values(s->arena, own, (ValueList){0}),
             in_either = set_of_values(s->arena, own, written);
  if (kind == VALUE_INTEGER) PUSH_IF_NEW(s->arena, found, unused(s, kind, &in_witness, &(long){0}));
  PUSH_IF_NEW(s->arena, found, unused_anywhere(s, kind, &in_either));
  for (size_t i = 0; i < MOST_KNOWN_INTEGERS && kind == VALUE_INTEGER && s->task->is_thorough;
       i++) {
    if (i < own.count) PUSH_IF_NEW(s->arena, found, own.items[i]);
    if (i < written.count) PUSH_IF_NEW(s->arena, found, written.items[i]);
  }
  return found;
}

/* Tries each way to change `size` of the occurrences to `to`, until one keeps the goal true. */
static bool try_subsets(Shrinker *s, Occurrences parts, size_t size, const Value *to) {
  size_t *chosen = NEW_ARRAY(s->arena, size_t, size);
  for (size_t i = 0; i < size; i++) chosen[i] = i;
  for (;;) {
    for (size_t i = 0; i < size; i++) edit_at(&s->edit, parts.items[chosen[i]], to);
    if (try_edit(s)) return true;
    size_t moved = size;
    while (moved > 0 && chosen[moved - 1] == parts.count - size + moved - 1) moved--;
    if (moved == 0) return false;
    chosen[moved - 1]++;
    for (size_t i = moved; i < size; i++) chosen[i] = chosen[i - 1] + 1;
  }
}

/* Replaces as few occurrences of one value as it can, so that the others may get other values. */
static bool replace_some(Shrinker *s, Occurrences parts, Role role) {
  const ValueList candidates = replacements(s, role);
  const size_t count = parts.count;
  const bool is_few = s->task->is_thorough && count <= MOST_IN_ANY_SUBSET;
  for (size_t size = is_few ? 1 : count; size <= count; size++)
    for (size_t i = 0; i < MIN(candidates.count, 2); i++)
      if (try_subsets(s, parts, size, candidates.items[i])) return true;
  for (size_t i = 2; i < candidates.count; i++)
    if (try_subsets(s, parts, count, candidates.items[i]) ||
        (is_few && count > 1 && try_subsets(s, parts, 1, candidates.items[i])))
      return true;
  return s->task->is_thorough && !is_few &&
         (try_subsets(s, parts, 1, candidates.items[0]) ||
          (count <= MOST_IN_PAIRS && try_subsets(s, parts, 2, candidates.items[0])));
}

static void replace_all(Shrinker *s, Filter *should_go) {
  Memo hopeless = {0};
  Occurrences parts = occurrences_of(s->arena, s->query, s->task->values);
  for (size_t next = 0; next < parts.count;) {
    const Occurrence first = parts.items[next++];
    if (!should_go(first) || memo_get(&hopeless, KEY(first.value))) continue;
    Occurrences alike = {0};
    EACH (part, parts) {
      budget_tick(s->arena->budget);
      if (part->value == first.value && should_go(*part)) PUSH(s->arena, alike, *part);
    }
    if (alike.count && replace_some(s, alike, first.role)) {
      parts = occurrences_of(s->arena, s->query, s->task->values);
      next = 0;
    } else {
      memo_put(s->arena, &hopeless, KEY(first.value), first.value);
    }
  }
}

/* ---- Smaller integers ---- */

static bool is_plain(const Value *integer) {
  return int_sign(integer->number) >= 0 &&
         int_compare(integer->number, int_small(LARGEST_PLAIN)) <= 0;
}

static const Value *computed(const Shrinker *s, Operator op, Int a, Int b) {
  return value_integer(s->values, int_apply(s->arena, op, a, b));
}

/* Renumbers from 0, all at once, the large or negative integers that the query does not mention.
 * Failing that it shifts all integers, or just those, which keeps their differences. */
static void renumber_together(Shrinker *s) {
  const ValueList integers = parts_of_kind(s, VALUE_INTEGER);
  values_sort(integers);
  Memo used = set_of_values(s->arena, s->written, (ValueList){0});
  ValueList arbitrary = {0};
  EACH (integer, integers) {
    if (is_plain(*integer)) memo_put(s->arena, &used, KEY(*integer), *integer);
    if (!memo_get(&used, KEY(*integer))) PUSH(s->arena, arbitrary, *integer);
  }
  if (!arbitrary.count || integers.count < 2) return;
  long next = 0;
  EACH (integer, arbitrary)
    edit_everywhere(&s->edit, *integer, unused(s, VALUE_INTEGER, &used, &next));
  if (try_edit(s) || !s->task->is_thorough) return;
  const ValueList groups[] = {integers, arbitrary};
  for (size_t i = 0; i < G_N_ELEMENTS(groups); i++) {
    const Int least = groups[i].items[0]->number,
              last = groups[i].items[groups[i].count - 1]->number;
    const Value *start =
        i ? unused(s, VALUE_INTEGER, &used, &(long){0}) : value_integer(s->values, int_small(0));
    const Int shift = int_apply(s->arena, OP_SUBTRACT, start->number, least);
    /* A shift upwards must not make a large integer larger. */
    if (int_sign(shift) > 0 && int_compare(last, int_small(LARGEST_PLAIN)) > 0) continue;
    EACH (integer, groups[i])
      edit_everywhere(&s->edit, *integer, computed(s, OP_ADD, (*integer)->number, shift));
    if (try_edit(s)) return;
  }
}

/* Bisects between `holds` and 0 for a smaller integer, but gives up if one step towards 0 fails. */
static void approach_zero(Shrinker *s, const Value *holds, const Memo *used) {
  const Int one = int_small(int_sign(holds->number));
  const Value *fails = value_integer(s->values, int_small(0));
  for (const Value *next = computed(s, OP_SUBTRACT, holds->number, one);
       next != holds && next != fails;) {
    if (!memo_get(used, KEY(next)) && try_replacing(s, holds, next))
      holds = next;
    else
      fails = next;
    next = computed(s, OP_DIVIDE, int_add(s->arena, holds->number, fails->number), int_small(2));
  }
}

static void shrink_integer(Shrinker *s, const Value *integer) {
  const ValueList own = parts_of_kind(s, VALUE_INTEGER);
  const Memo used = set_of_values(s->arena, own, (ValueList){0}),
             known = set_of_values(s->arena, own, s->written);
  const Value *first = unused(s, VALUE_INTEGER, &used, &(long){0});
  const Value *second = unused_anywhere(s, VALUE_INTEGER, &known);
  const bool is_negative = int_sign(integer->number) < 0;
  if ((is_negative || value_compare(first, integer) < 0) &&
      (try_replacing(s, integer, first) ||
       (second != first && (is_negative || value_compare(second, integer) < 0) &&
        try_replacing(s, integer, second))))
    return;
  const Value *positive =
      is_negative ? computed(s, OP_SUBTRACT, int_small(0), integer->number) : integer;
  if (is_negative && !memo_get(&used, KEY(positive)) && try_replacing(s, integer, positive))
    integer = positive;
  approach_zero(s, integer, &used);
}

static void shrink_integers(Shrinker *s) {
  renumber_together(s);
  if (!s->task->is_thorough) return;
  const ValueList integers = parts_of_kind(s, VALUE_INTEGER);
  values_sort(integers);
  EACH (integer, integers)
    if (!is_plain(*integer)) shrink_integer(s, *integer);
}

void shrink_values(void *shrinking) {
  Shrinking *task = shrinking;
  const Problem *problem = task->problem;
  Arena *arena = task->replay.scratch;
  Shrinker s = {task,
                problem->query,
                problem->values,
                arena,
                {problem->values, .arena = arena_child(arena)},
                .written = integers_written(problem, arena)};
  s.flaws = flaws_in(&s, arena, task->values);
  empty_stores(&s);
  if (task->is_thorough) drop_rows(&s);
  shrink_integers(&s);
  replace_all(&s, is_stray_address);
  if (task->is_thorough) replace_all(&s, is_compound);
  replace_all(&s, is_other_atom);
}
