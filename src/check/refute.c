/* Shows that a judgement is false by listing every run of its term.
 *
 * A closure stands for all the tables that its lambda denotes. The list may hold more than the
 * semantics does but never less, so a value that describes no listed result is not in the meaning.
 * Calls are tabled and the whole run is repeated until no table grows, which is the least fixed
 * point of a call that meets itself. A run that is cut short may give anything. */
#include "base/limits.h"
#include "check/checker.h"
#include <string.h>

typedef enum { THING_VALUE, THING_CLOSURE, THING_THUNK, THING_PAIR, THING_GIVEN } ThingKind;

/* A result. THING_GIVEN wraps a slot or cell whose value the claim fixes; any other may be smaller
 * in a derivation, which matters to thunk(none) and to the stores of Figure 11. */
typedef struct Thing Thing;
typedef const Thing *const *Frame;
struct Thing {
  ThingKind kind;
  const Value *value;
  const Term *term;
  Frame frame; /* of a closure, with slot 0 empty */
  const Thing *left, *right;
};

/* A store is a list of cells. Under Figure 11 a call may forget any cell; rather than try every
 * subset, it marks them all as optional, until they are next touched. */
typedef struct Store Store;
struct Store {
  const Value *address;
  const Thing *content;
  bool optional;
  const Store *rest;
};

typedef struct {
  const Thing *thing;
  const Store *store;
  size_t fresh; /* how many unmentioned addresses have been handed out */
} Result;

typedef struct {
  LIST(Result) list;
  Memo seen;
  bool cut;      /* some run did not end */
  bool doubtful; /* some result may not be in the semantics */
  size_t pass, depth;
} Results;

typedef struct {
  Arena *arena;
  Values *values;
  Dialect dialect;
  ValueList addresses; /* those that the claim mentions, then the fresh ones */
  size_t mentioned;
  Tuples frames;
  Memo things, stores, calls, rows;
  size_t pass, last_pass;
  bool grew, was_cut;
} Refuter;

typedef struct {
  Frame frame;
  size_t slots, depth;
} Place;

static void run(Refuter *refuter, const Term *term, Place place, Result state, Results *out);
static bool describes(Refuter *refuter, const Value *value, Result result, size_t depth,
                      Results *caller);

/* ---- Results and stores, hash-consed ---- */

static const Thing *make(Refuter *refuter, Thing thing) {
  const Key key = thing.term    ? KEY(thing.term, thing.frame, .number = thing.kind)
                  : thing.value ? KEY(thing.value, .number = thing.kind)
                                : KEY(thing.left, thing.right, .number = thing.kind);
  const Thing *made = memo_get(&refuter->things, key);
  if (!made) memo_put(refuter->arena, &refuter->things, key, made = CLONE(refuter->arena, &thing));
  return made;
}

static const Thing *of_value(Refuter *refuter, const Value *value) {
  budget_tick(refuter->arena->budget);
  if (!value->left) return make(refuter, (Thing){THING_VALUE, .value = value});
  const Thing *known = memo_get(&refuter->things, KEY(value));
  if (known) return known;
  known = make(refuter, (Thing){value->right ? THING_PAIR : THING_THUNK,
                                .left = of_value(refuter, value->left),
                                .right = value->right ? of_value(refuter, value->right) : NULL});
  memo_put(refuter->arena, &refuter->things, KEY(value), known);
  return known;
}

static const Thing *given(Refuter *refuter, const Value *value) {
  return make(refuter, (Thing){THING_GIVEN, .left = of_value(refuter, value)});
}

static const Thing *unwrapped(const Thing *thing) {
  return thing->kind == THING_GIVEN ? thing->left : thing;
}

static bool is_value(const Thing *thing, ValueKind kind) {
  return thing->value && thing->value->kind == kind;
}

static const Store *cell(Refuter *refuter, Store store) {
  const Key key = KEY(store.address, store.content, store.rest, store.optional);
  const Store *made = memo_get(&refuter->stores, key);
  if (!made) memo_put(refuter->arena, &refuter->stores, key, made = CLONE(refuter->arena, &store));
  return made;
}

static const Store *store_of(Refuter *refuter, const Value *table) {
  const Store *store = NULL;
  for (size_t i = 0; table && i < table->count; i++)
    store = cell(refuter, (Store){table->rows[i]->left,
                                  (refuter->dialect == LANG_REFS ? given : of_value)(
                                      refuter, table->rows[i]->right),
                                  false, store});
  return store;
}

static const Store *without(Refuter *refuter, const Store *store, const Value *address) {
  if (!store) return NULL;
  budget_tick(refuter->arena->budget);
  const Store *rest = without(refuter, store->rest, address);
  if (store->address == address) return rest;
  return cell(refuter, (Store){store->address, store->content, store->optional, rest});
}

/* Marks one cell as present, or with `only` NULL all of them as optional. */
static const Store *marked(Refuter *refuter, const Store *store, const Store *only) {
  if (!store || refuter->dialect != LANG_REFS) return store;
  budget_tick(refuter->arena->budget);
  const bool optional = !only || (store != only && store->optional);
  return cell(refuter, (Store){store->address, store->content, optional,
                               marked(refuter, store->rest, only)});
}

static bool add(Refuter *refuter, Results *out, const Thing *thing, Result state) {
  state.thing = thing;
  const Key key = KEY(thing, state.store, .number = state.fresh);
  if (out->list.count == 1) {
    const Result only = out->list.items[0];
    memo_visit(refuter->arena, &out->seen, KEY(only.thing, only.store, .number = only.fresh));
  }
  if (out->list.count && !memo_visit(refuter->arena, &out->seen, key)) return false;
  PUSH(refuter->arena, out->list, state);
  return true;
}

static void inherit(Results *out, const Results *from) {
  out->cut |= from->cut;
  out->doubtful |= from->doubtful;
}

static bool add_all(Refuter *refuter, Results *out, const Results *from) {
  bool grew = from->cut > out->cut || from->doubtful > out->doubtful;
  inherit(out, from);
  EACH (result, from->list) grew |= add(refuter, out, result->thing, *result);
  return grew;
}

/* ---- Calls ---- */

static Frame frame_with(Refuter *refuter, Frame frame, size_t slots, const Thing *parameter) {
  const Thing **copy = arena_copy(refuter->arena, frame, slots, sizeof *frame);
  copy[0] = parameter;
  return copy;
}

static const Thing *close_over(Refuter *refuter, const Term *binder, Frame frame) {
  const size_t slots = binder->captures.count + 1;
  const Thing **captured = NEW_ARRAY(refuter->arena, const Thing *, slots);
  for (size_t i = 1; i < slots; i++) captured[i] = frame[binder->captures.items[i - 1].slot];
  return make(refuter,
              (Thing){THING_CLOSURE, .term = binder,
                      .frame = tuple_intern(refuter->arena, &refuter->frames, captured, slots)});
}

static void run_body(Refuter *refuter, const Thing *closure, Result argument, size_t depth,
                     Results *out) {
  const size_t slots = closure->term->captures.count + 1;
  const Place place = {frame_with(refuter, closure->frame, slots, argument.thing), slots, depth};
  run(refuter, closure->term->part[0], place, argument, out);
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
  if (add_all(refuter, table, &found)) {
    refuter->grew = true;
    table->cut |= refuter->pass > refuter->last_pass;
  }
  return table;
}

typedef struct {
  const Value *input, *before, *output, *after;
} Row;

static bool read_row(const Refuter *refuter, const Value *row, Row *parts) {
  const Value *in = row->left, *out = row->right;
  *parts = (Row){in, NULL, out, NULL};
  if (!dialect_has_store(refuter->dialect)) return true;
  if (in->kind != VALUE_PAIR || out->kind != VALUE_PAIR) return false;
  *parts = (Row){in->left, in->right, out->left, out->right};
  return in->right->kind == VALUE_TABLE && out->right->kind == VALUE_TABLE;
}

/* Whether each cell of `table` describes one of the store, and each cell that must be there is. */
static bool store_matches(Refuter *refuter, const Value *table, Result state, size_t depth,
                          Results *caller) {
  for (size_t i = 0; table && i < table->count; i++) {
    const Store *store = state.store;
    while (store && !(store->address == table->rows[i]->left &&
                      describes(refuter, table->rows[i]->right,
                                (Result){store->content, NULL, state.fresh}, depth, caller)))
      store = store->rest;
    if (!store) return false;
  }
  for (const Store *store = state.store; table && store; store = store->rest) {
    bool present = store->optional;
    for (size_t i = 0; i < table->count && !present; i++)
      present = table->rows[i]->left == store->address &&
                (refuter->dialect == LANG_REFS_EXACT ||
                 describes(refuter, table->rows[i]->right,
                           (Result){store->content, NULL, state.fresh}, depth, caller));
    if (!present) return false;
  }
  return true;
}

static bool some_run_gives(Refuter *refuter, const Results *runs, const Value *value,
                           const Value *store, size_t depth, Results *caller) {
  caller->doubtful |= runs->doubtful || runs->cut;
  refuter->was_cut |= runs->cut;
  for (size_t i = 0; i < runs->list.count; i++) {
    const Result result = runs->list.items[i];
    if ((!value || describes(refuter, value, result, depth, caller)) &&
        store_matches(refuter, store, result, depth, caller))
      return true;
  }
  return runs->cut;
}

static bool denotes_row(Refuter *refuter, const Value *row, Result closure, size_t depth,
                        Results *caller) {
  Row parts;
  if (!read_row(refuter, row, &parts)) return false;
  const Key key = KEY(row, closure.thing, .number = closure.fresh);
  size_t answer = 0;
  if (!memo_get_index(&refuter->rows, key, &answer) || answer / 4 != refuter->pass) {
    const Thing *input = refuter->dialect == LANG_SYSTEMF ? given(refuter, parts.input)
                                                          : of_value(refuter, parts.input);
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

static bool describes(Refuter *refuter, const Value *value, Result result, size_t depth,
                      Results *caller) {
  budget_tick(refuter->arena->budget);
  const Thing *thing = result.thing;
  if (thing->kind == THING_GIVEN) return thing->left == of_value(refuter, value);
  if (thing->kind == THING_VALUE) return value_below(refuter->values, value, thing->value);
  if (thing->kind == THING_CLOSURE) {
    for (size_t i = 0; i < value->count; i++)
      if (!denotes_row(refuter, value->rows[i], result, depth, caller)) return false;
    return value->kind == VALUE_TABLE;
  }
  if (value->kind != (thing->kind == THING_PAIR ? VALUE_PAIR : VALUE_THUNK) || !value->left)
    return false;
  const Result left = {thing->left, NULL, result.fresh}, right = {thing->right, NULL, result.fresh};
  return describes(refuter, value->left, left, depth, caller) &&
         (!right.thing || describes(refuter, value->right, right, depth, caller));
}

static void apply(Refuter *refuter, const Thing *function, Result argument, size_t depth,
                  Results *out) {
  argument.store = marked(refuter, argument.store, NULL);
  if (function->kind == THING_CLOSURE) {
    add_all(refuter, out, call(refuter, function, argument, depth));
    return;
  }
  for (size_t i = 0; i < function->value->count; i++) {
    Row row;
    if (read_row(refuter, function->value->rows[i], &row) &&
        describes(refuter, row.input, argument, depth, out) &&
        store_matches(refuter, row.before, argument, depth, out))
      add(refuter, out, of_value(refuter, row.output),
          (Result){NULL, store_of(refuter, row.after), argument.fresh});
  }
}

/* ---- References ---- */

static void store_at(Refuter *refuter, const Value *address, Result content, Results *out) {
  content.store = cell(
      refuter, (Store){address, content.thing, false, without(refuter, content.store, address)});
  add(refuter, out, of_value(refuter, address), content);
}

/* Addresses are only ever compared, so one that nothing has seen stands for all such. */
static void allocate(Refuter *refuter, Result content, Results *out) {
  const size_t unseen = refuter->mentioned + content.fresh;
  if (refuter->addresses.count == unseen) {
    Int next = int_small(0);
    EACH (address, refuter->addresses)
      if (int_compare((*address)->number, next) >= 0)
        next = int_add(refuter->arena, (*address)->number, int_small(1));
    PUSH(refuter->arena, refuter->addresses, value_address(refuter->values, next));
  }
  for (size_t i = 0; i <= unseen; i++) {
    const Value *address = refuter->addresses.items[i];
    const Store *store = content.store;
    while (store && (store->address != address || store->optional)) store = store->rest;
    content.fresh += i == unseen;
    if (!store) store_at(refuter, address, content, out);
  }
}

static void read_cell(Refuter *refuter, Result address, Results *out) {
  for (const Store *store = address.store; store; store = store->rest)
    if (store->address == address.thing->value)
      add(refuter, out, unwrapped(store->content),
          (Result){NULL, marked(refuter, address.store, store), address.fresh});
}

/* ---- Terms ---- */

/* Acts on the operands `a` and `b` (the same if there is one). False if they do not fit. */
static bool act(Refuter *refuter, const Term *term, Place place, const Thing *a, Result b,
                Results *out) {
  switch (term->kind) {
  case TERM_ARITHMETIC:
    if (!is_value(a, VALUE_INTEGER) || !is_value(b.thing, VALUE_INTEGER)) return false;
    if (!operator_divides(term->op) || !int_is(b.thing->value->number, 0)) {
      const Int n = int_apply(refuter->arena, term->op, a->value->number, b.thing->value->number);
      add(refuter, out, of_value(refuter, value_integer(refuter->values, n)), b);
    }
    return true;
  case TERM_APPLY:
    if (a->kind != THING_CLOSURE && !is_value(a, VALUE_TABLE)) return false;
    apply(refuter, a, b, place.depth, out);
    return true;
  case TERM_IF:
    if (!is_value(a, VALUE_INTEGER)) return false;
    run(refuter, term->part[int_is(a->value->number, 0) ? 2 : 1], place, b, out);
    return true;
  case TERM_TYPE_APPLY:
    if (a->kind == THING_THUNK) add(refuter, out, a->left, b);
    return a->kind == THING_THUNK || is_value(a, VALUE_THUNK);
  case TERM_PAIR:
    add(refuter, out, make(refuter, (Thing){THING_PAIR, .left = a, .right = b.thing}), b);
    return true;
  case TERM_FIRST:
  case TERM_SECOND:
    if (a->kind == THING_PAIR) add(refuter, out, term->kind == TERM_FIRST ? a->left : a->right, b);
    return a->kind == THING_PAIR;
  case TERM_REF: allocate(refuter, b, out); return true;
  default:
    if (!is_value(a, VALUE_ADDRESS)) return false;
    if (term->kind == TERM_READ) read_cell(refuter, b, out);
    if (term->kind == TERM_WRITE) store_at(refuter, a->value, b, out);
    return true;
  }
}

static void run_strict(Refuter *refuter, const Term *term, Place place, Result state,
                       Results *out) {
  Results firsts = {0}, seconds = {0};
  run(refuter, term->part[0], place, state, &firsts);
  inherit(out, &firsts);
  const Result *shared = NULL; /* the state from which `seconds` was run */
  EACH (a, firsts.list) {
    if (term->kind == TERM_IF || !term->part[1] || is_value(a->thing, VALUE_WRONG)) {
      seconds = (Results){.list = {a, 1, 1}};
      shared = NULL;
    } else if (!shared || shared->store != a->store || shared->fresh != a->fresh) {
      seconds = (Results){0};
      run(refuter, term->part[1], place, *a, &seconds);
      inherit(out, &seconds);
      shared = a;
    }
    EACH (b, seconds.list) {
      budget_tick(refuter->arena->budget);
      if ((is_value(b->thing, VALUE_WRONG) || !act(refuter, term, place, a->thing, *b, out)) &&
          dialect_has_wrong(refuter->dialect))
        add(refuter, out, of_value(refuter, value_wrong(refuter->values)), *b);
    }
  }
}

static const Thing *least(Refuter *refuter, const Thing *thing) {
  budget_tick(refuter->arena->budget);
  if (thing->kind == THING_CLOSURE || is_value(thing, VALUE_TABLE))
    return of_value(refuter, value_empty(refuter->values));
  if (thing->kind != THING_THUNK) return thing;
  return make(refuter, (Thing){THING_THUNK, .left = least(refuter, thing->left)});
}

/* thunk(none) is ruled out only if the body surely has a result in the least environment. */
static void run_type_lambda(Refuter *refuter, const Term *term, Place place, Result state,
                            Results *out) {
  Results contents = {0}, in_least = {0};
  run(refuter, term->part[0], place, state, &contents);
  inherit(out, &contents);
  EACH (content, contents.list)
    add(refuter, out, make(refuter, (Thing){THING_THUNK, .left = content->thing}), state);
  if (term_always_has_result(term->part[0])) return;
  const Thing **smallest = arena_copy(refuter->arena, place.frame, place.slots, sizeof *smallest);
  for (size_t i = 0; i < place.slots; i++) smallest[i] = least(refuter, smallest[i]);
  run(refuter, term->part[0], (Place){smallest, place.slots, place.depth}, state, &in_least);
  if (in_least.list.count && !in_least.doubtful) return;
  refuter->was_cut |= in_least.cut;
  out->doubtful = true;
  add(refuter, out, of_value(refuter, value_thunk(refuter->values, NULL)), state);
}

static void run_fix(Refuter *refuter, const Term *term, Place place, Result state, Results *out) {
  const Thing *closure = close_over(refuter, term, place.frame);
  if (term->part[0]->kind == TERM_LAMBDA) {
    add(refuter, out, closure, state);
    return;
  }
  Results iterates = {0};
  add(refuter, &iterates, of_value(refuter, value_empty(refuter->values)), state);
  for (size_t i = 0; i < iterates.list.count && !iterates.cut; i++) {
    iterates.cut = i >= place.depth;
    if (!iterates.cut && !is_value(iterates.list.items[i].thing, VALUE_WRONG))
      run_body(refuter, closure, iterates.list.items[i], place.depth - 1, &iterates);
  }
  add_all(refuter, out, &iterates);
}

static void run(Refuter *refuter, const Term *term, Place place, Result state, Results *out) {
  budget_tick(refuter->arena->budget);
  switch (term->kind) {
  case TERM_INTEGER:
    add(refuter, out, of_value(refuter, value_integer(refuter->values, term->number)), state);
    break;
  case TERM_VARIABLE: add(refuter, out, unwrapped(place.frame[term->slot]), state); break;
  case TERM_LAMBDA: add(refuter, out, close_over(refuter, term, place.frame), state); break;
  case TERM_FIX: run_fix(refuter, term, place, state, out); break;
  case TERM_TYPE_LAMBDA: run_type_lambda(refuter, term, place, state, out); break;
  default: run_strict(refuter, term, place, state, out);
  }
}

/* ---- Claims ---- */

static void gather_addresses(Refuter *refuter, const Claim *claim) {
  Memo seen = {0};
  ValueList parts = {0};
  const Value *const ends[] = {claim->value, claim->from, claim->to};
  for (size_t i = 0; i < claim->slots + 3; i++) {
    const Value *value = i < 3 ? ends[i] : claim->environment[i - 3];
    if (value) value_collect(refuter->arena, value, &seen, &parts);
  }
  EACH (part, parts)
    if ((*part)->kind == VALUE_ADDRESS) PUSH(refuter->arena, refuter->addresses, *part);
  refuter->mentioned = refuter->addresses.count;
}

typedef enum { REFUTED, POSSIBLE, CUT_SHORT } Finding;

static Finding search(Refuter *refuter, const Claim *claim, size_t depth) {
  if (dialect_has_store(refuter->dialect)) gather_addresses(refuter, claim);
  const Thing **frame = NEW_ARRAY(refuter->arena, const Thing *, claim->slots);
  for (size_t i = 0; i < claim->slots; i++) frame[i] = given(refuter, claim->environment[i]);
  bool possible = false;
  Results notes = {0};
  do {
    refuter->pass++;
    refuter->grew = false;
    Results runs = {0};
    run(refuter, claim->term, (Place){frame, claim->slots, depth},
        (Result){.store = store_of(refuter, claim->from)}, &runs);
    possible = some_run_gives(refuter, &runs, claim->value, claim->to, depth, &notes);
  } while (refuter->grew && !possible);
  return !possible ? REFUTED : refuter->was_cut ? CUT_SHORT : POSSIBLE;
}

bool check_refutation(Checker *checker, const Claim *claim) {
  Arena *arena = arena_child(checker->values->arena);
  Finding finding = CUT_SHORT;
  for (size_t depth = 16; finding == CUT_SHORT; depth *= 2) {
    if (depth > (size_t)LIMIT_DEPTH * 4) budget_stop(arena->budget, STOP_STACK);
    Refuter refuter = {arena, checker->values, checker->dialect, .last_pass = depth};
    finding = search(&refuter, claim, depth);
    arena_free(arena);
  }
  return finding == REFUTED;
}
