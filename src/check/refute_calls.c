/* The refuter's calls, of closures and of tables. */
#include "check/refuter.h"

static Frame frame_with(Refuter *refuter, Frame frame, size_t slots, const Thing *parameter) {
  const Thing **copy = arena_copy(refuter->arena, frame, slots, sizeof *frame);
  copy[0] = parameter;
  return copy;
}

const Thing *close_over(Refuter *refuter, const Term *binder, Frame frame) {
  const size_t slots = binder->captures.count + 1;
  const Thing **captured = NEW_ARRAY(refuter->arena, const Thing *, slots);
  for (size_t i = 1; i < slots; i++) captured[i] = frame[binder->captures.items[i - 1].slot];
  return thing_make(
      refuter, (Thing){THING_CLOSURE, .term = binder,
                       .frame = tuple_intern(refuter->arena, &refuter->frames, captured, slots)});
}

void run_body(Refuter *refuter, const Thing *closure, Result argument, size_t depth, Results *out) {
  const size_t slots = closure->term->captures.count + 1;
  const Place place = {frame_with(refuter, closure->frame, slots, argument.thing), slots, depth};
  run_term(refuter, closure->term->part[0], place, argument, out);
}

static const Results *call(Refuter *refuter, const Thing *closure, Result argument, size_t depth) {
  if (closure->term->kind == TERM_FIX) {
    const Frame unrolled =
        frame_with(refuter, closure->frame, closure->term->captures.count + 1, closure);
    closure = close_over(refuter, closure->term->part[0], unrolled);
  }
  static const Results too_deep = {.cut = true};
  const Key key = KEY(closure, argument.thing, argument.store, argument.fresh);
  Results *table = memo_get(&refuter->calls, key);
  if (!table && depth == 0) return &too_deep;
  if (!table) memo_put(refuter->arena, &refuter->calls, key, table = NEW(refuter->arena, Results));
  if (table->pass == refuter->pass) return table;
  table->pass = refuter->pass;
  table->depth = MAX(table->depth, depth);
  Results found = {0};
  run_body(refuter, closure, argument, table->depth - 1, &found);
  /* A table that is still growing after the last pass may hold anything. */
  if (refuter->pass > refuter->last_pass && table->cut) return table;
  if (results_add_all(refuter, table, &found)) {
    refuter->grew = true;
    table->cut |= refuter->pass > refuter->last_pass;
  }
  return table;
}

bool some_run_gives(Refuter *refuter, const Results *runs, const Value *value, const Value *store,
                    size_t depth, Results *caller) {
  caller->doubtful |= runs->doubtful || runs->cut;
  refuter->was_cut |= runs->cut;
  for (size_t i = 0; i < runs->list.count; i++) {
    const Result result = runs->list.items[i];
    if ((!value || value_describes(refuter, value, result, depth, caller)) &&
        table_matches_store(refuter, store, result, depth, caller))
      return true;
  }
  return runs->cut;
}

static bool denotes_row(Refuter *refuter, const Value *row, Result closure, size_t depth,
                        Results *caller) {
  Row parts;
  if (!row_split(refuter->dialect, row, &parts)) return false;
  const Key key = KEY(row, closure.thing, .number = closure.fresh);
  size_t answer = 0;
  if (!memo_get_index(&refuter->rows, key, &answer) || answer / 4 != refuter->pass) {
    const Thing *input = refuter->dialect == LANG_SYSTEMF ? thing_given(refuter, parts.input)
                                                          : thing_of_value(refuter, parts.input);
    const Result argument = {input, store_of(refuter, parts.before), closure.fresh};
    Results notes = {0};
    const bool denoted = some_run_gives(refuter, call(refuter, closure.thing, argument, depth),
                                        parts.output, parts.after, depth, &notes);
    answer = refuter->pass * 4 + (size_t)notes.doubtful * 2 + denoted;
    memo_put_index(refuter->arena, &refuter->rows, key, answer);
  }
  caller->doubtful |= (answer & 2) != 0;
  return answer & 1;
}

bool value_describes(Refuter *refuter, const Value *value, Result result, size_t depth,
                     Results *caller) {
  budget_tick(refuter->arena->budget);
  const Thing *thing = result.thing;
  if (thing->kind == THING_GIVEN) return thing->left == thing_of_value(refuter, value);
  if (thing->kind == THING_VALUE) return value_below(refuter->values, value, thing->value);
  if (thing->kind == THING_CLOSURE) {
    for (size_t i = 0; i < value->count; i++)
      if (!denotes_row(refuter, value->rows[i], result, depth, caller)) return false;
    return value->kind == VALUE_TABLE;
  }
  if (value->kind != (thing->kind == THING_PAIR ? VALUE_PAIR : VALUE_THUNK) || !value->left)
    return false;
  const Result left = {thing->left, NULL, result.fresh}, right = {thing->right, NULL, result.fresh};
  return value_describes(refuter, value->left, left, depth, caller) &&
         (!right.thing || value_describes(refuter, value->right, right, depth, caller));
}

void run_application(Refuter *refuter, const Thing *function, Result argument, size_t depth,
                     Results *out) {
  argument.store = store_marked(refuter, argument.store, NULL);
  if (function->kind == THING_CLOSURE) {
    results_add_all(refuter, out, call(refuter, function, argument, depth));
    return;
  }
  for (size_t i = 0; i < function->value->count; i++) {
    Row row;
    if (row_split(refuter->dialect, function->value->rows[i], &row) &&
        value_describes(refuter, row.input, argument, depth, out) &&
        table_matches_store(refuter, row.before, argument, depth, out))
      results_add(refuter, out, thing_of_value(refuter, row.output),
                  (Result){NULL, store_of(refuter, row.after), argument.fresh});
  }
}
