/* Gives each instance on unknown arguments a stand-in, and states what is true of those. */
#include "lower/goal.h"
#include "lower/lowering.h"
#include "query/datum.h"
#include <assert.h>

enum { MOST_STAND_INS = 96, MOST_UNFOLDED = 32, MOST_SORTED_PARAMETERS = 16, DEEPEST_ARGUMENT = 2 };

/* ---- The sort of an instance that has a value ---- */

static Sort single_sort(unsigned sorts) {
  return sorts == 1U << SORT_INTEGER ? SORT_INTEGER
         : sorts == 1U << SORT_TABLE ? SORT_TABLE
                                     : SORT_ANY;
}

/* A bit for each Sort in which a branch of the datum may end. A call already `seen` adds none. */
static unsigned sorts_of(const Lowering *l, const Datum *datum, const Sort *parameters, Memo *seen,
                         size_t nesting) {
  budget_tick(l->arena->budget);
  if (datum->kind == DATUM_UNKNOWN) return 1U << parameters[datum->unknown];
  if (datum->kind == DATUM_IF || datum->kind == DATUM_JOIN)
    return sorts_of(l, datum->left, parameters, seen, nesting) |
           sorts_of(l, datum->right, parameters, seen, nesting);
  if (datum->kind != DATUM_CALL) return 1U << sort_of(l, datum);
  if (nesting > DEEPEST_ARGUMENT || datum->rows.count > MOST_SORTED_PARAMETERS)
    return 1U << SORT_ANY;
  Sort passed[MOST_SORTED_PARAMETERS] = {0};
  size_t code = 0;
  for (size_t i = 0; i < datum->rows.count; i++) {
    passed[i] = single_sort(sorts_of(l, datum->rows.items[i], parameters, &(Memo){0}, nesting + 1));
    code = code << 2 | passed[i];
  }
  if (!memo_visit(l->arena, seen, KEY(datum->callee, .number = code))) return 0;
  return sorts_of(l, datum->callee->body, passed, seen, nesting);
}

static Sort instance_sort(const Lowering *l, const StandIn *stand_in) {
  Sort *passed = NEW_ARRAY(l->arena, Sort, stand_in->arguments.count);
  for (size_t i = 0; i < stand_in->arguments.count; i++)
    passed[i] = sort_of(l, stand_in->arguments.items[i]);
  return single_sort(sorts_of(l, stand_in->family->body, passed, &(Memo){0}, 0));
}

Sort abstraction_sort(const Abstraction *a, const Datum *datum) {
  return sort_of(a->lowering, datum);
}

/* ---- Stand-ins ---- */

/* The number keeps its name apart from every other, as no user's name has a dot. */
static const Datum *add_unknown(Abstraction *a, const char *stem, Sort sort, const char *text) {
  Lowering *l = a->lowering;
  const size_t index = l->unknowns.count;
  const Span span = a->canon.span;
  PUSH(l->arena, l->unknowns, {arena_printf(l->arena, "%s.%zu", stem, index), sort, .span = span});
  PUSH(l->arena, a->names, text);
  return datum_unknown(l->arena, index, span);
}

const Datum *abstraction_separator(Abstraction *a) {
  return add_unknown(a, "separator", SORT_ANY, "separator");
}

static const Formula *relate(Abstraction *a, const Datum *left, Operator op, const Datum *right) {
  return lower_relation(a->lowering, a->canon.span, (Argument){left, NULL}, op,
                        (Argument){right, NULL});
}

static const Datum *zero(Abstraction *a) { return linear_datum(&a->canon, (Linear){0}); }

const StandIn *abstraction_find(const Abstraction *a, const Definition *family, Data arguments) {
  EACH (each, a->stand_ins) {
    bool is_same = (*each)->family == family;
    for (size_t i = 0; is_same && i < arguments.count; i++)
      is_same = (*each)->arguments.items[i] == arguments.items[i];
    if (is_same) return *each;
  }
  return NULL;
}

static const char *instance_text(const Abstraction *a, const StandIn *stand_in) {
  Arena *arena = a->lowering->arena;
  GString *text = g_string_append(arena_string(arena), stand_in->family->name);
  EACH (argument, stand_in->arguments)
    g_string_append_printf(text, "%s%s", argument == stand_in->arguments.items ? "(" : ", ",
                           canonical_text(arena, *argument, a->names.items));
  return g_string_append_c(text, ')')->str;
}

static const StandIn *add_stand_in(Abstraction *a, StandIn made) {
  Lowering *l = a->lowering;
  if (a->stand_ins.count == MOST_STAND_INS) budget_stop(l->arena->budget, STOP_DECLINED);
  made.text = instance_text(a, &made);
  made.generation = a->generation;
  if (!made.value) {
    made.value = add_unknown(a, made.family->name, instance_sort(l, &made), made.text);
    const Datum *flag = add_unknown(a, "defined", SORT_INTEGER, "…");
    made.has_value = formula_compare(l->arena, flag, OP_GREATER, zero(a));
  }
  PUSH(l->arena, a->stand_ins, CLONE(l->arena, &made));
  return a->stand_ins.items[a->stand_ins.count - 1];
}

const StandIn *stand_in_for(Abstraction *a, const Datum *call, const Datum **passed,
                            const Datum *known) {
  Arena *arena = a->lowering->arena;
  StandIn wanted = {.family = call->callee, .value = known};
  for (size_t i = 0; i < call->rows.count; i++)
    PUSH(arena, wanted.arguments, canonical(&a->canon, passed[i], NULL));
  const StandIn *found = abstraction_find(a, wanted.family, wanted.arguments);
  if (!found) found = add_stand_in(a, wanted);
  if (a->unfolding) PUSH(arena, a->unfolding->uses, found);
  return found;
}

Abstraction *abstraction_new(Scope scope, Statement statement, Universal claim) {
  Arena *arena = scope.arena;
  scope.statement = statement.span;
  const Query start = {statement, statement.dialect, scope, .refutes = true};
  Abstraction *a = NEW(arena, Abstraction);
  a->query = CLONE(arena, &start);
  a->canon = (Canon){.values = scope.instances->values, .span = statement.span};
  Binders unknowns = {0};
  EACH (binder, claim.binders) {
    PUSH(arena, unknowns, {binder->name, binder->sort, .span = binder->span});
    PUSH(arena, a->names, binder->name);
  }
  Lowering *l = a->lowering = lowering_new(a->query, unknowns);
  l->fixed = NEW_ARRAY(arena, const Value *, unknowns.count + 1 + (size_t)2 * MOST_STAND_INS);
  l->abstraction = a;
  a->claim = lower_formula(l, claim.formula);
  return a;
}

/* ---- Facts ---- */

/* `premise` and `fact` may be NULL, for true. */
static void add_fact(Abstraction *a, const Formula *premise, const Formula *fact) {
  Lowering *l = a->lowering;
  if (premise && fact) fact = formula_connect(l->arena, FORMULA_IMPLIES, premise, fact);
  a->facts = conjoin(l, a->facts, fact);
}

static const Argument *frame_of(Lowering *l, Data data) {
  Argument *frame = NEW_ARRAY(l->arena, Argument, data.count);
  for (size_t i = 0; i < data.count; i++) frame[i].datum = data.items[i];
  return frame;
}

/* An instance that has a value has ended, so it equals its body. And it has a value if its body
 * does, provided that the body's conditions end, as they do if their own instances have values. */
static void unfold(Abstraction *a, StandIn *stand_in) {
  Lowering *l = a->lowering;
  const Span span = a->canon.span;
  const Argument body = {stand_in->family->body, frame_of(l, stand_in->arguments)};
  a->generation = stand_in->generation + 1;
  a->unfolding = stand_in;
  stand_in->equation = lower_relation(l, span, (Argument){stand_in->value, NULL}, OP_EQUAL, body);
  a->unfolding = NULL;
  add_fact(a, stand_in->has_value, stand_in->equation);
  const Formula probe = {FORMULA_DEFINED, .span = span, .left = body.datum};
  l->is_strict = true;
  const Formula *ends = lower_in_frame(l, &probe, body.frame);
  l->is_strict = false;
  EACH (argument, stand_in->arguments) ends = conjoin(l, definedness(l, *argument, span), ends);
  add_fact(a, ends, stand_in->has_value);
}

void abstraction_unfold(Abstraction *a, size_t generations) {
  for (size_t i = 0; i < MIN(a->stand_ins.count, MOST_UNFOLDED); i++) {
    StandIn *stand_in = a->stand_ins.items[i];
    if (stand_in->has_value && !stand_in->equation && stand_in->generation < generations)
      unfold(a, stand_in);
  }
}

/* That the datum has a value of the sort; NULL if that is sure. */
static const Formula *has_sort(Abstraction *a, const Datum *datum, Sort sort) {
  Lowering *l = a->lowering;
  if (sort == SORT_ANY || sort == sort_of(l, datum)) return definedness(l, datum, a->canon.span);
  if (sort == SORT_TABLE)
    datum = datum_make(l->arena, (Datum){DATUM_SIZE, .span = a->canon.span, .left = datum});
  return relate(a, datum, OP_AT_LEAST, datum);
}

void abstraction_assume(Abstraction *a, Universal fact, Data at, const Datum *measure) {
  Lowering *l = a->lowering;
  assert(at.count == fact.binders.count && at.count > 0);
  const Argument *frame = frame_of(l, at);
  const Formula *applies = NULL;
  for (size_t i = 0; i < at.count; i++)
    applies = conjoin(l, applies, has_sort(a, at.items[i], fact.binders.items[i].sort));
  if (measure) {
    const Span span = a->canon.span;
    const Argument there = {measure, frame}, here = {measure, NULL}, least = {zero(a), NULL};
    applies = conjoin(l, applies, lower_relation(l, span, there, OP_LESS, here));
    applies = conjoin(l, applies, lower_relation(l, span, there, OP_AT_LEAST, least));
  }
  add_fact(a, applies, lower_in_frame(l, fact.formula, frame));
}

void abstraction_assume_of(Abstraction *a, const StandIn *separator, Universal fact, Data at,
                           const Datum *measure) {
  const Datum *own = a->lowering->separator.value;
  if (!own) return;
  a->lowering->separator.value = separator->value;
  abstraction_assume(a, fact, at, measure);
  a->lowering->separator.value = own;
}

static void add_congruence(Abstraction *a, const StandIn *one, const StandIn *other) {
  Lowering *l = a->lowering;
  if (one->family != other->family || (!one->has_value && !other->has_value)) return;
  const Formula *same = NULL;
  for (size_t i = 0; i < one->arguments.count; i++) {
    const Datum *left = one->arguments.items[i], *right = other->arguments.items[i];
    const Linear gap = linear_difference(&a->canon, left, right);
    if (!gap.summands.count && !int_is(gap.constant, 0)) return;
    same = conjoin(l, same, relate(a, left, OP_EQUAL, right));
  }
  add_fact(a, conjoin(l, same, one->has_value),
           conjoin(l, other->has_value, relate(a, one->value, OP_EQUAL, other->value)));
  add_fact(a, conjoin(l, same, other->has_value), one->has_value);
}

const Query *abstraction_finish(Abstraction *a) {
  Query *query = a->query;
  for (size_t i = 0; i < a->stand_ins.count; i++)
    for (size_t j = 0; j < i; j++) add_congruence(a, a->stand_ins.items[i], a->stand_ins.items[j]);
  query->unknowns = query->statement.binders = a->lowering->unknowns;
  scope_declare(&query->scope, query->unknowns);
  const Formula *facts = a->facts ? goal_of(query, a->facts, false) : NULL;
  query->goal = goal_connect(query, FORMULA_AND, facts, goal_of(query, a->claim, true));
  return query;
}
