/* Lowers a value to its cases. See lower.h. */
#include "query/datum.h"
#include "query/lowering.h"

Lowering *lowering_new(Scope *scope, Binders unknowns) {
  const Lowering lowering = {.scope = scope,
                             .arena = scope->arena,
                             .unknowns = unknowns,
                             .allowance =
                                 allowance_make(scope->instances, scope->arena, scope->complaint),
                             /* One more, for a comparison's separator. */
                             .fixed = NEW_ARRAY(scope->arena, const Value *, unknowns.count + 1)};
  return CLONE(scope->arena, &lowering);
}

static void add_case(Lowering *l, Cases *cases, const Formula *guard, const Datum *datum) {
  PUSH(l->arena, *cases, {guard, CLONE(l->arena, &datum)});
}

static Cases only_case(Lowering *l, const Datum *datum) {
  Cases cases = {0};
  add_case(l, &cases, NULL, datum);
  return cases;
}

static Cases undefined(Lowering *l, Span span) {
  const Datum *zero = datum_make(l->arena, (Datum){DATUM_INTEGER, .span = span});
  return only_case(l, datum_make(l->arena, (Datum){DATUM_ARITHMETIC, OP_DIVIDE, .span = span,
                                                   .left = zero, .right = zero}));
}

/* ---- Values that cannot be undefined ---- */

static bool surely_has(const Lowering *l, const Datum *datum, Sort sort) {
  budget_tick(l->arena->budget);
  Sort own = SORT_ANY;
  bool parts_are_fine = true;
  switch (datum->kind) {
  case DATUM_UNKNOWN: own = l->unknowns.items[datum->unknown].sort; break;
  case DATUM_INTEGER: own = SORT_INTEGER; break;
  case DATUM_KNOWN:
    if (datum->known->kind == VALUE_INTEGER) own = SORT_INTEGER;
    if (datum->known->kind == VALUE_TABLE) own = SORT_TABLE;
    break;
  case DATUM_ARITHMETIC:
    own = SORT_INTEGER;
    parts_are_fine = surely_has(l, datum->left, own) && surely_has(l, datum->right, own) &&
                     (!operator_divides(datum->op) ||
                      (datum->right->kind == DATUM_INTEGER && !int_is(datum->right->number, 0)));
    break;
  case DATUM_SIZE:
    own = SORT_INTEGER;
    parts_are_fine = surely_has(l, datum->left, SORT_TABLE);
    break;
  case DATUM_UNION:
    own = SORT_TABLE;
    parts_are_fine = surely_has(l, datum->left, own) && surely_has(l, datum->right, own);
    break;
  case DATUM_TABLE:
    own = SORT_TABLE;
    EACH (row, datum->rows) parts_are_fine = parts_are_fine && surely_has(l, *row, SORT_ANY);
    break;
  default:
    parts_are_fine = (!datum->left || surely_has(l, datum->left, SORT_ANY)) &&
                     (!datum->right || surely_has(l, datum->right, SORT_ANY));
  }
  return parts_are_fine && (sort == SORT_ANY || sort == own);
}

const Formula *definedness(Lowering *l, const Datum *datum, Span user) {
  if (surely_has(l, datum, SORT_ANY)) return NULL;
  l->doubts++;
  const Formula atom = {FORMULA_COMPARE, OP_EQUAL, .span = user, .left = datum, .right = datum};
  return CLONE(l->arena, &atom);
}

/* ---- Calls and conditions ---- */

void want_known(Lowering *l, const Datum *datum, const char *needer) {
  size_t unknown = 0;
  while (l->fixed[unknown] || !datum_mentions(datum, unknown)) unknown++;
  l->wanted = &l->unknowns.items[unknown];
  if (!l->wanted->low)
    complain(l->scope->complaint, l->allowance.use,
             "%s must be known, but `%s` is not; give it a range, as in `%s in 0..10`", needer,
             l->wanted->name, l->wanted->name);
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
  return only_case(l,
                   datum_make(l->arena, (Datum){DATUM_KNOWN, .span = call->span, .known = value}));
}

/* An argument with no value leaves the call with none, even if the body does not use it. */
static Cases call_cases(Lowering *l, const Datum *call, const Datum **passed) {
  const Definition *family = call->callee;
  const Datum *open = NULL;
  for (size_t i = family->arity; i-- > 0;)
    if (passed[i]->has_unknown) open = passed[i];
  if (!open) return instance_case(l, call, passed);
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
  const Formula *condition = lower_in_frame(l, datum->condition, frame);
  const Decision decision = decide(l, condition);
  if (decision != UNDECIDED)
    return lower_datum(l, decision == SURELY_TRUE ? datum->left : datum->right, frame);
  Cases cases = {0};
  add_under(l, &cases, condition, lower_datum(l, datum->left, frame));
  add_under(l, &cases, negate(l, condition), lower_datum(l, datum->right, frame));
  return cases;
}

/* ---- Every value ---- */

static Cases lower_unknown(Lowering *l, const Datum *datum, const Argument *frame) {
  if (frame) {
    /* An argument is shared by its uses, but whoever walks the result pays for each. */
    const Argument argument = frame[datum->unknown];
    scope_spend(l->scope, argument.datum->size);
    return lower_datum(l, argument.datum, argument.frame);
  }
  const Value *value = l->fixed[datum->unknown];
  if (!value) return only_case(l, datum);
  return only_case(l, datum_make(l->arena, (Datum){DATUM_INTEGER, .span = datum->span,
                                                   .number = value->number}));
}

static Cases lower_datum(Lowering *l, const Datum *datum, const Argument *frame) {
  const bool substitutes = datum->has_unknown && (frame || l->fixed_count);
  if (l->wanted) return undefined(l, datum->span);
  if (!datum->has_cases && !substitutes) return only_case(l, datum);
  scope_spend(l->scope, 1);
  if (datum->kind == DATUM_UNKNOWN) return lower_unknown(l, datum, frame);
  if (datum->kind == DATUM_IF) return lower_if(l, datum, frame);
  const Datum *const operands[] = {datum->left, datum->right};
  const size_t rows = datum->rows.count;
  const Cases ways =
      rows ? lower_parts(l, datum->rows.items, rows, frame) : lower_parts(l, operands, 2, frame);
  Cases cases = {0};
  EACH (way, ways) {
    if (l->wanted) return undefined(l, datum->span);
    if (datum->kind == DATUM_CALL) {
      if (!frame) l->allowance.use = datum->span;
      add_under(l, &cases, way->guard, call_cases(l, datum, way->parts));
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

Cases lower_parts(Lowering *l, const Datum *const *parts, size_t count, const Argument *frame) {
  Cases ways = {0};
  PUSH(l->arena, ways, {NULL, NEW_ARRAY(l->arena, const Datum *, count)});
  for (size_t i = 0; i < count; i++) {
    if (!parts[i]) continue;
    const Cases cases = lower_datum(l, parts[i], frame);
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
