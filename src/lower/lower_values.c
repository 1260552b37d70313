/* Lowers a value to its cases. See lower.h. */
#include "lower/goal.h"
#include "lower/lowering.h"
#include "query/datum.h"

/* Cases let a method see each value as a constant, which is worth this many copies of an atom. */
enum { MOST_CASES_MULTIPLIED = 32 };

Lowering *lowering_new(Query *query, Binders unknowns) {
  Scope *scope = &query->scope;
  const Lowering lowering = {.query = query,
                             .scope = scope,
                             .arena = scope->arena,
                             .unknowns = unknowns,
                             .allowance =
                                 allowance_make(scope->instances, scope->arena, scope->complaint),
                             .fixed = NEW_ARRAY(scope->arena, const Value *, unknowns.count)};
  Lowering *l = CLONE(scope->arena, &lowering);
  const ArgumentPins pins = scope->pins;
  for (size_t i = 0; pins.values && i < unknowns.count; i++) {
    l->fixed[i] = pins.values[i];
    l->fixed_count += pins.values[i] != NULL;
  }
  if (pins.steps) l->allowance.steps = MIN(l->allowance.steps, pins.steps);
  if (pins.depth) l->allowance.depth = MIN(l->allowance.depth, pins.depth);
  return l;
}

const bool *lowering_survey(Lowering *lowering) {
  return lowering->to_pin = NEW_ARRAY(lowering->arena, bool, lowering->unknowns.count);
}

static void add_case(Lowering *l, Cases *cases, const Formula *guard, const Datum *datum) {
  PUSH(l->arena, *cases, {guard, CLONE(l->arena, &datum)});
}

static Cases only_case(Lowering *l, const Datum *datum) {
  Cases cases = {0};
  add_case(l, &cases, NULL, datum);
  return cases;
}

static const Datum *no_value(Lowering *l, Span span) {
  const Datum *zero = datum_integer(l->arena, int_small(0), span);
  return datum_make(
      l->arena, (Datum){DATUM_ARITHMETIC, OP_DIVIDE, .span = span, .left = zero, .right = zero});
}

static Cases undefined(Lowering *l, Span span) { return only_case(l, no_value(l, span)); }

/* Whether the atom at hand will be lowered again, so that nothing made of it now matters. */
static bool is_abandoned(const Lowering *l) { return l->wanted || l->ifs == IFS_TOO_MANY; }

/* ---- Sorts, and values that cannot be undefined ---- */

Sort sort_of(const Lowering *l, const Datum *datum) {
  switch (datum->kind) {
  case DATUM_UNKNOWN:
    return datum->unknown < l->unknowns.count ? l->unknowns.items[datum->unknown].sort : SORT_ANY;
  case DATUM_KNOWN:
    if (datum->known->kind == VALUE_INTEGER) return SORT_INTEGER;
    return datum->known->kind == VALUE_TABLE ? SORT_TABLE : SORT_ANY;
  case DATUM_INTEGER:
  case DATUM_ARITHMETIC:
  case DATUM_SIZE: return SORT_INTEGER;
  case DATUM_UNION:
  case DATUM_TABLE: return SORT_TABLE;
  case DATUM_CHOICE: return datum->sort;
  case DATUM_ADDRESS:
  case DATUM_WRONG:
  case DATUM_THUNK:
  case DATUM_PAIR:
  case UNRESOLVED_DATA: break;
  }
  return SORT_ANY;
}

/* The sort that a datum's `left` and `right` must have. */
static Sort operand_sort(const Datum *datum) {
  if (datum->kind == DATUM_ARITHMETIC) return SORT_INTEGER;
  if (datum->kind == DATUM_SIZE || datum->kind == DATUM_UNION) return SORT_TABLE;
  return datum->kind == DATUM_CHOICE ? datum->sort : SORT_ANY;
}

static bool surely_has(const Lowering *l, const Datum *datum, Sort sort) {
  budget_tick(l->arena->budget);
  if (!datum) return true;
  if (sort != SORT_ANY && sort != sort_of(l, datum)) return false;
  if (datum->kind == DATUM_ARITHMETIC && operator_divides(datum->op) &&
      (datum->right->kind != DATUM_INTEGER || int_is(datum->right->number, 0)))
    return false;
  EACH (row, datum->rows)
    if (!surely_has(l, *row, SORT_ANY)) return false;
  return surely_has(l, datum->left, operand_sort(datum)) &&
         surely_has(l, datum->right, operand_sort(datum));
}

const Formula *definedness(Lowering *l, const Datum *datum, Span user) {
  if (surely_has(l, datum, SORT_ANY)) return NULL;
  l->doubts++;
  const Formula atom = {FORMULA_COMPARE, OP_EQUAL, .span = user, .left = datum, .right = datum};
  return CLONE(l->arena, &atom);
}

/* ---- Calls, conditions and joins ---- */

void want_known(Lowering *l, const Datum *datum, const char *needer) {
  size_t unknown = 0;
  while (l->fixed[unknown] || !datum_mentions(datum, unknown)) unknown++;
  l->wanted = &l->unknowns.items[unknown];
  l->scope->lacks_range = !l->wanted->low;
  if (!l->wanted->low)
    complain(l->scope->complaint, l->allowance.use,
             "%s must be known, but `%s` is not; give it a range, as in `%s in 0..10`", needer,
             l->wanted->name, l->wanted->name);
}

/* An unknown with a range is split over it, which needs the range's own unknowns instead. */
static void mark_to_pin(Lowering *l, const Datum *const *data, size_t count) {
  bool *needed = NEW_ARRAY(l->arena, bool, l->unknowns.count);
  for (size_t i = l->unknowns.count; i-- > 0;) {
    const Binder *binder = &l->unknowns.items[i];
    scope_spend(l->scope, 1);
    for (size_t j = 0; j < count; j++) needed[i] |= datum_mentions(data[j], i);
    l->to_pin[i] |= needed[i] && !binder->low;
    for (size_t j = 0; needed[i] && binder->low && j < i; j++)
      needed[j] |= datum_mentions(binder->low, j) || datum_mentions(binder->high, j);
  }
}

static Cases lower_datum(Lowering *l, const Datum *datum, const Argument *frame);

static Cases instance_case(Lowering *l, const Datum *call, const Datum **passed) {
  const Value **arguments = NEW_ARRAY(l->arena, const Value *, call->rows.count);
  if (is_ruled_out(l)) return undefined(l, call->span);
  for (size_t i = 0; i < call->rows.count; i++) {
    arguments[i] = datum_value(l->scope->instances->values, passed[i], NULL);
    if (!arguments[i]) return undefined(l, call->span);
  }
  const Value *value = instance_value(&l->allowance, call->callee, arguments);
  if (!value) return undefined(l, call->span);
  const Datum *known = datum_known(l->arena, value, call->span);
  if (l->abstraction && call->callee->is_recursive)
    stand_in_for(l->abstraction, call, passed, known);
  return only_case(l, known);
}

static Cases stand_in_case(Lowering *l, const Datum *call, const Datum **passed) {
  const StandIn *stand_in = stand_in_for(l->abstraction, call, passed, NULL);
  const Formula *guard = stand_in->has_value;
  for (size_t i = 0; i < call->rows.count; i++)
    guard = conjoin(l, definedness(l, passed[i], call->span), guard);
  l->doubts++;
  l->met = conjoin(l, l->met, stand_in->has_value);
  Cases cases = {0};
  add_case(l, &cases, guard, stand_in->value);
  return cases;
}

/* An argument with no value leaves the call with none, even if the body does not use it. */
static Cases call_cases(Lowering *l, const Datum *call, const Datum **passed) {
  const Definition *family = call->callee;
  const Datum *open = NULL;
  for (size_t i = family->arity; i-- > 0;)
    if (passed[i]->has_unknown) open = passed[i];
  if (!open) return instance_case(l, call, passed);
  if (l->abstraction && (family->is_recursive || family->tests_recursion))
    return stand_in_case(l, call, passed);
  if (family->is_recursive && l->to_pin) {
    mark_to_pin(l, passed, family->arity);
    return only_case(l, open); /* which, like the instance, settles no condition */
  }
  if (family->is_recursive) {
    want_known(l, open, arena_printf(l->arena, "`%s` uses itself, so its arguments", family->name));
    return undefined(l, call->span);
  }
  Argument *frame = NEW_ARRAY(l->arena, Argument, family->arity);
  const Formula *defined = NULL;
  for (size_t i = 0; i < family->arity; i++) {
    frame[i].datum = passed[i];
    defined = conjoin(l, defined, definedness(l, passed[i], call->span));
  }
  const Cases cases = lower_datum(l, family->body, frame);
  EACH (each, cases) each->guard = conjoin(l, defined, each->guard);
  return cases;
}

static void add_under(Lowering *l, Cases *cases, const Formula *guard, Cases more) {
  scope_spend(l->scope, more.count);
  EACH (each, more) PUSH(l->arena, *cases, {conjoin(l, guard, each->guard), each->parts});
}

static Cases lower_if(Lowering *l, const Datum *datum, const Argument *frame) {
  const Formula *met_before = l->met;
  l->met = NULL;
  const Formula *condition = lower_in_frame(l, datum->condition, frame);
  const Formula *ends = l->is_strict ? l->met : NULL;
  l->met = conjoin(l, met_before, l->met);
  const Decision decision = decide(l, condition);
  Cases cases = {0};
  if (decision == UNDECIDED) {
    add_under(l, &cases, condition, lower_datum(l, datum->left, frame));
    add_under(l, &cases, formula_not(l->arena, condition), lower_datum(l, datum->right, frame));
  } else {
    cases = lower_datum(l, decision == SURELY_TRUE ? datum->left : datum->right, frame);
  }
  EACH (each, cases) each->guard = conjoin(l, ends, each->guard);
  return cases;
}

static bool surely_lacks_value(Lowering *l, const Datum *datum) {
  return !datum->has_unknown && !datum_value(l->scope->instances->values, datum, NULL);
}

/* `a ⊔ b` is `if a and b are one integer then a else a union b`. What the sorts rule out is left
 * out, so that a chain of joins has few cases. */
static Cases join_cases(Lowering *l, Span span, const Datum *a, const Datum *b) {
  Arena *arena = l->arena;
  if (surely_lacks_value(l, a) || surely_lacks_value(l, b)) return undefined(l, span);
  const Datum *united =
      datum_make(arena, (Datum){DATUM_UNION, .span = span, .left = a, .right = b});
  if (sort_of(l, a) == SORT_TABLE || sort_of(l, b) == SORT_TABLE) return only_case(l, united);
  const Datum *number = sort_of(l, a) == SORT_INTEGER ? a : b;
  const bool is_integer = sort_of(l, number) == SORT_INTEGER;
  const Formula *same = is_integer ? formula_compare(arena, a, OP_EQUAL, b)
                                   : conjoin(l, formula_compare(arena, a, OP_AT_MOST, b),
                                             formula_compare(arena, a, OP_AT_LEAST, b));
  const Datum *otherwise = is_integer ? no_value(l, span) : united;
  const Decision decision = decide(l, same);
  if (decision != UNDECIDED) return only_case(l, decision == SURELY_TRUE ? number : otherwise);
  Cases cases = {0};
  add_case(l, &cases, same, number);
  add_case(l, &cases, formula_not(arena, same), otherwise);
  return cases;
}

/* ---- Choices, which keep a value's cases from multiplying with its neighbours' ---- */

static Sort common_sort(const Lowering *l, Cases cases) {
  const Sort sort = sort_of(l, cases.items[0].parts[0]);
  EACH (each, cases)
    if (sort_of(l, each->parts[0]) != sort) return SORT_ANY;
  return sort;
}

static const Datum *choose(Lowering *l, Sort sort, Case first, const Datum *otherwise) {
  if (!first.guard) return first.parts[0];
  Datum choice = {DATUM_CHOICE,           .sort = sort,       .span = first.parts[0]->span,
                  .left = first.parts[0], .right = otherwise, .condition = first.guard};
  choice.holds = goal_of(l->query, first.guard, false);
  choice.fails = goal_of(l->query, first.guard, true);
  return datum_make(l->arena, choice);
}

/* One datum's cases as a single choice, if they have one sort or only one sort is of use; or NULL.
 */
static const Datum *choice_between(Lowering *l, Cases cases, Sort of_use) {
  const Sort sort = of_use == SORT_ANY ? common_sort(l, cases) : of_use;
  if (sort == SORT_ANY) return NULL;
  size_t left = cases.count;
  const Case last = cases.items[left - 1];
  /* Where no case applies there is no value, but an `else` applies wherever its `then` does not. */
  const bool ends_in_else = left > 1 && last.guard && last.guard->kind == FORMULA_NOT &&
                            last.guard->first == cases.items[left - 2].guard;
  const Datum *choice =
      ends_in_else ? cases.items[--left].parts[0] : no_value(l, last.parts[0]->span);
  while (left > 0) choice = choose(l, sort, cases.items[--left], choice);
  /* The cases share their parts, but whoever walks the choice pays for each. */
  scope_spend(l->scope, choice->size);
  l->scope->has_choice = true;
  return choice;
}

/* ---- Every value ---- */

static Cases lower_unknown(Lowering *l, const Datum *datum, const Argument *frame) {
  if (frame) {
    /* An argument is shared by its uses, but whoever walks the result pays for each. */
    const Argument argument = frame[datum->unknown];
    scope_spend(l->scope, argument.datum->size);
    return lower_datum(l, argument.datum, argument.frame);
  }
  const Value *value = fixed_value(l, datum->unknown);
  if (!value) return only_case(l, datum);
  return only_case(l, value->kind == VALUE_INTEGER
                          ? datum_integer(l->arena, value->number, datum->span)
                          : datum_known(l->arena, value, datum->span));
}

static Cases lower_datum(Lowering *l, const Datum *datum, const Argument *frame) {
  const bool substitutes = datum->has_unknown && (frame || l->fixed_count);
  if (is_abandoned(l)) return undefined(l, datum->span);
  if (!datum->has_cases && !substitutes) return only_case(l, datum);
  scope_spend(l->scope, 1);
  if (datum->kind == DATUM_UNKNOWN) return lower_unknown(l, datum, frame);
  if (datum->kind == DATUM_FOREIGN)
    return only_case(
        l, datum_known(l->arena, value_copy(l->scope->instances->values, datum->known, &l->copies),
                       datum->span));
  if (datum->condition) return lower_if(l, datum, frame);
  const Datum *const operands[] = {datum->left, datum->right};
  const size_t rows = datum->rows.count;
  const Cases ways = rows ? lower_parts(l, datum->rows.items, rows, SORT_ANY, frame)
                          : lower_parts(l, operands, 2, operand_sort(datum), frame);
  Cases cases = {0};
  EACH (way, ways) {
    if (is_abandoned(l)) return undefined(l, datum->span);
    if (datum->kind == DATUM_CALL) {
      if (!frame) l->allowance.use = datum->span;
      add_under(l, &cases, way->guard, call_cases(l, datum, way->parts));
      continue;
    }
    if (datum->kind == DATUM_JOIN) {
      add_under(l, &cases, way->guard, join_cases(l, datum->span, way->parts[0], way->parts[1]));
      continue;
    }
    Datum node = *datum;
    node.rows = (Data){way->parts, rows, rows};
    node.left = rows ? NULL : way->parts[0];
    node.right = rows ? NULL : way->parts[1];
    add_case(l, &cases, way->guard, datum_make(l->arena, node));
  }
  return cases;
}

/* The cases of one part, given that the parts before it have `ways` cases together. */
static Cases lower_part(Lowering *l, const Datum *part, Sort sort, size_t ways,
                        const Argument *frame) {
  const Cases cases = lower_datum(l, part, frame);
  if (cases.count <= 1 || is_abandoned(l) || l->scope->splits_every_if) return cases;
  if (l->ifs == IFS_CHOSEN) {
    const Datum *choice = choice_between(l, cases, sort);
    return choice ? only_case(l, choice) : cases;
  }
  if (ways == 1 || ways * cases.count <= MOST_CASES_MULTIPLIED) return cases;
  l->ifs = IFS_TOO_MANY;
  return undefined(l, part->span);
}

Cases lower_parts(Lowering *l, const Datum *const *parts, size_t count, Sort sort,
                  const Argument *frame) {
  Cases ways = {0};
  PUSH(l->arena, ways, {NULL, NEW_ARRAY(l->arena, const Datum *, count)});
  for (size_t i = 0; i < count; i++) {
    if (!parts[i]) continue;
    const Cases cases = lower_part(l, parts[i], sort, ways.count, frame);
    Cases longer = {0};
    EACH (way, ways) {
      EACH (each, cases) {
        const Datum **chosen = way->parts;
        if (cases.count > 1) {
          scope_spend(l->scope, count);
          chosen = arena_copy(l->arena, chosen, count, sizeof *chosen);
        } else if (ways.count > 1) {
          scope_spend(l->scope, 1);
        }
        chosen[i] = each->parts[0];
        PUSH(l->arena, longer, {conjoin(l, way->guard, each->guard), chosen});
      }
    }
    ways = longer;
  }
  return ways;
}

const Datum *lower_value(Lowering *lowering, const Datum *bound) {
  const Cases cases = lower_datum(lowering, bound, NULL);
  return (cases.count ? cases : undefined(lowering, bound->span)).items[0].parts[0];
}
