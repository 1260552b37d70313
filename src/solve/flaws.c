/* Counts the flaws of a witness, by walking its values beside their shapes. See flaws.h. */
#include "solve/flaws.h"

#include "check/checker.h"
#include "query/datum.h"

/* ---- Uses ---- */

static UseKind use_kind(Budget *budget, const Query *query, size_t unknown, const Shape *shape) {
  UseKind kind = shape_kind(shape) == SHAPE_FUNCTION ? USE_FUNCTION : USE_DATA;
  EACH (each, query->judgements) {
    const Judgement *judgement = *each;
    budget_tick(budget);
    if (datum_is_unknown(judgement->from, unknown)) return USE_FIRST_STORE;
    if (datum_is_unknown(judgement->to, unknown)) return USE_FINAL_STORE;
    if (datum_mentions(judgement->value, unknown)) kind = USE_RESULT;
  }
  return kind;
}

Uses uses_of(Arena *arena, const Query *query) {
  const Shape *const *shapes = shapes_of_unknowns(arena, query);
  Uses by_kind[USE_FINAL_STORE + 1] = {0}, uses = {0};
  for (size_t i = 0; i < query->unknowns.count; i++) {
    const UseKind kind = use_kind(arena->budget, query, i, shapes[i]);
    PUSH(arena, by_kind[kind], {i, kind, shapes[i]});
  }
  for (size_t kind = 0; kind < G_N_ELEMENTS(by_kind); kind++)
    EACH (use, by_kind[kind]) PUSH(arena, uses, *use);
  return uses;
}

/* ---- Flaws ---- */

ValueList crowded_cells(Arena *arena, const Value *const *values, size_t count) {
  Memo seen = {0}, cells = {0};
  ValueList parts = {0}, found = {0};
  for (size_t i = 0; i < count; i++) value_collect(arena, values[i], &seen, &parts);
  EACH (table, parts)
    for (size_t i = 0; i < (*table)->count; i++) {
      const Value *address = (*table)->rows[i]->left;
      budget_tick(arena->budget);
      if (address->kind == VALUE_ADDRESS && !memo_visit(arena, &cells, KEY(*table, address)))
        PUSH(arena, found, address);
    }
  return found;
}

typedef struct {
  const Value *address;
  const Shape *content;
} Cell;

typedef struct {
  Arena *arena;
  Dialect dialect;
  Memo seen;
  LIST(Cell) held; /* by the caller, in the calls that the walk is inside */
  Flaws flaws;
} Inspection;

static void inspect(Inspection *in, const Value *value, const Shape *shape);

/* A cell may hold a further address, so `held` grows on the way. */
static void inspect_store(Inspection *in, const Value *store) {
  for (size_t i = 0; i < store->count; i++)
    in->flaws.crowded += store->rows[i]->left->kind != VALUE_ADDRESS;
  for (size_t i = 0; i < in->held.count; i++) {
    const Cell cell = in->held.items[i];
    bool is_allocated = false;
    for (size_t j = 0; j < store->count; j++) {
      budget_tick(in->arena->budget);
      if (store->rows[j]->left != cell.address) continue;
      is_allocated = true;
      inspect(in, store->rows[j]->right, cell.content);
    }
    in->flaws.unallocated += !is_allocated;
  }
}

static void hold(Inspection *in, Cell cell) {
  EACH (held, in->held)
    if (held->address == cell.address && held->content == cell.content) return;
  PUSH(in->arena, in->held, cell);
}

static void inspect_call(Inspection *in, Row call, const Shape *function) {
  const size_t held_outside = in->held.count;
  inspect(in, call.input, shape_left(function, SHAPE_FUNCTION));
  inspect_store(in, call.before);
  inspect(in, call.output, shape_right(function, SHAPE_FUNCTION));
  inspect_store(in, call.after);
  in->held.count = held_outside;
}

static void inspect(Inspection *in, const Value *value, const Shape *shape) {
  budget_tick(in->arena->budget);
  if (value->kind == VALUE_WRONG || !shape_admits(shape, value->kind)) {
    in->flaws.misshapen++;
  } else if (value->kind == VALUE_ADDRESS) {
    hold(in, (Cell){value, shape_left(shape, SHAPE_CELL)});
  } else if (value->kind == VALUE_PAIR) {
    inspect(in, value->left, shape_left(shape, SHAPE_PAIR));
    inspect(in, value->right, shape_right(shape, SHAPE_PAIR));
  } else if (value->count && memo_visit(in->arena, &in->seen, KEY(value, shape))) {
    Row call;
    for (size_t i = 0; i < value->count; i++)
      if (row_split(in->dialect, value->rows[i], &call)) inspect_call(in, call, shape);
  }
}

Flaws flaws_of(Arena *arena, Dialect dialect, Uses uses, const Value *const *values) {
  Inspection in = {arena, dialect, .flaws.crowded = crowded_cells(arena, values, uses.count).count};
  EACH (use, uses) {
    if (use_is_store(*use))
      inspect_store(&in, values[use->unknown]);
    else
      inspect(&in, values[use->unknown], use->shape);
  }
  return in.flaws;
}

bool flaws_exceed(Flaws a, Flaws b) {
  if (a.crowded != b.crowded) return a.crowded > b.crowded;
  return a.misshapen != b.misshapen ? a.misshapen > b.misshapen : a.unallocated > b.unallocated;
}
