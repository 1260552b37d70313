/* Evaluates written values, and finds the unknowns and values in them. */
#include "query/datum.h"

#include "query/predicates.h"
#include <assert.h>

static bool formula_has_unknown(const Formula *formula) {
  return formula && (formula_has_unknown(formula->first) || formula_has_unknown(formula->second) ||
                     (formula->left && formula->left->has_unknown) ||
                     (formula->right && formula->right->has_unknown));
}

static void absorb(Datum *whole, const Datum *part) {
  if (!part) return;
  whole->has_unknown |= part->has_unknown;
  whole->has_cases |= part->has_cases;
  whole->size += part->size;
}

static size_t formula_size(const Formula *formula) {
  if (!formula) return 0;
  return 1 + formula_size(formula->first) + formula_size(formula->second) +
         (formula->left ? formula->left->size : 0) + (formula->right ? formula->right->size : 0);
}

const Datum *datum_make(Arena *arena, Datum node) {
  node.has_unknown = node.kind == DATUM_UNKNOWN || formula_has_unknown(node.condition);
  node.has_cases = node.kind == DATUM_CALL || node.kind == DATUM_IF || node.kind == DATUM_JOIN ||
                   node.kind == DATUM_FOREIGN;
  node.size = 1 + formula_size(node.holds);
  absorb(&node, node.left);
  absorb(&node, node.right);
  EACH (row, node.rows) absorb(&node, *row);
  return CLONE(arena, &node);
}

const Datum *datum_unknown(Arena *arena, size_t index, Span span) {
  return datum_make(arena, (Datum){DATUM_UNKNOWN, .span = span, .unknown = index});
}

const Datum *datum_integer(Arena *arena, Int number, Span span) {
  return datum_make(arena, (Datum){DATUM_INTEGER, .span = span, .number = number});
}

const Datum *datum_known(Arena *arena, const Value *value, Span span) {
  return datum_make(arena, (Datum){DATUM_KNOWN, .span = span, .known = value});
}

const Formula *formula_constant(Arena *arena, bool truth, Span span) {
  const Datum *zero = datum_integer(arena, int_small(0), span);
  return formula_compare(arena, zero, truth ? OP_EQUAL : OP_UNEQUAL, zero);
}

/* Gathers a chain of unions at once, so as not to build each table along the way. */
static bool gather_rows(Values *values, const Datum *datum, const Value *const *unknowns,
                        ValueList *rows) {
  if (datum->kind == DATUM_UNION)
    return gather_rows(values, datum->left, unknowns, rows) &&
           gather_rows(values, datum->right, unknowns, rows);
  if (datum->kind == DATUM_TABLE) {
    EACH (written, datum->rows) {
      const Value *row = datum_value(values, *written, unknowns);
      if (!row) return false;
      PUSH(values->arena, *rows, row);
    }
    return true;
  }
  const Value *table = datum_value(values, datum, unknowns);
  if (!table || table->kind != VALUE_TABLE) return false;
  for (size_t i = 0; i < table->count; i++) PUSH(values->arena, *rows, table->rows[i]);
  return true;
}

static bool goal_holds(Values *values, const Formula *goal, const Value *const *unknowns) {
  if (goal->kind == FORMULA_AND)
    return goal_holds(values, goal->first, unknowns) && goal_holds(values, goal->second, unknowns);
  if (goal->kind == FORMULA_OR)
    return goal_holds(values, goal->first, unknowns) || goal_holds(values, goal->second, unknowns);
  const Value *left = datum_value(values, goal->left, unknowns);
  const Value *right = goal->right ? datum_value(values, goal->right, unknowns) : NULL;
  return atom_holds(values, values->arena, goal, left, right) != goal->negated;
}

static const Value *choice_value(Values *values, const Datum *choice,
                                 const Value *const *unknowns) {
  const Datum *taken = goal_holds(values, choice->holds, unknowns) ? choice->left : choice->right;
  const Value *value = datum_value(values, taken, unknowns);
  const ValueKind kind = choice->sort == SORT_INTEGER ? VALUE_INTEGER : VALUE_TABLE;
  return value && value->kind == kind ? value : NULL;
}

const Value *datum_value(Values *values, const Datum *datum, const Value *const *unknowns) {
  budget_tick(values->arena->budget);
  if (datum->kind == DATUM_UNKNOWN) return unknowns ? unknowns[datum->unknown] : NULL;
  if (datum->kind == DATUM_CHOICE) return choice_value(values, datum, unknowns);
  if (datum->kind == DATUM_TABLE || datum->kind == DATUM_UNION) {
    ValueList rows = {0};
    if (!gather_rows(values, datum, unknowns, &rows)) return NULL;
    return value_table(values, rows.items, rows.count);
  }
  const Value *left = datum->left ? datum_value(values, datum->left, unknowns) : NULL;
  const Value *right = datum->right ? datum_value(values, datum->right, unknowns) : NULL;
  return datum_combine(values, values->arena, datum, left, right);
}

const Value *datum_combine(Values *values, Arena *scratch, const Datum *datum, const Value *left,
                           const Value *right) {
  switch (datum->kind) {
  case DATUM_KNOWN: assert(values_hold(values, datum->known)); return datum->known;
  case DATUM_INTEGER: return value_integer(values, datum->number);
  case DATUM_ADDRESS: return value_address(values, datum->number);
  case DATUM_WRONG: return value_wrong(values);
  case DATUM_THUNK: return left || !datum->left ? value_thunk(values, left) : NULL;
  case DATUM_PAIR: return left && right ? value_pair(values, left, right) : NULL;
  case DATUM_SIZE:
    return left && left->kind == VALUE_TABLE ? value_integer(values, int_small((long)left->count))
                                             : NULL;
  case DATUM_ARITHMETIC:
    if (!left || !right || left->kind != VALUE_INTEGER || right->kind != VALUE_INTEGER) return NULL;
    if (operator_divides(datum->op) && int_is(right->number, 0)) return NULL;
    return value_integer(values, int_apply(scratch, datum->op, left->number, right->number));
  case DATUM_TABLE:
  case DATUM_UNION:
  case DATUM_UNKNOWN:
  case DATUM_CHOICE:
  case UNRESOLVED_DATA: break;
  }
  g_assert_not_reached();
}

static bool condition_mentions(const Formula *formula, size_t unknown) {
  return formula &&
         (condition_mentions(formula->first, unknown) ||
          condition_mentions(formula->second, unknown) || datum_mentions(formula->left, unknown) ||
          datum_mentions(formula->right, unknown));
}

bool datum_mentions(const Datum *datum, size_t unknown) {
  if (!datum || !datum->has_unknown) return false;
  if (datum->kind == DATUM_UNKNOWN) return datum->unknown == unknown;
  EACH (row, datum->rows)
    if (datum_mentions(*row, unknown)) return true;
  return condition_mentions(datum->condition, unknown) || datum_mentions(datum->left, unknown) ||
         datum_mentions(datum->right, unknown);
}

typedef struct {
  Values *values;
  Memo seen;
  ValueList found;
} Census;

static void count_formula(Census *census, const Formula *formula);

static void count_datum(Census *census, const Datum *datum) {
  if (!datum) return;
  if (!datum->has_unknown) {
    const Value *value = datum_value(census->values, datum, NULL);
    if (value) value_collect(census->values->arena, value, &census->seen, &census->found);
    return;
  }
  count_formula(census, datum->holds);
  count_datum(census, datum->left);
  count_datum(census, datum->right);
  EACH (row, datum->rows) count_datum(census, *row);
}

static void count_formula(Census *census, const Formula *formula) {
  if (!formula) return;
  count_formula(census, formula->first);
  count_formula(census, formula->second);
  count_datum(census, formula->left);
  count_datum(census, formula->right);
  const Judgement *judgement = formula->judgement;
  if (!judgement) return;
  EACH (binding, judgement->frame) count_datum(census, binding->value);
  count_datum(census, judgement->value);
  count_datum(census, judgement->from);
  count_datum(census, judgement->to);
}

ValueList formula_values(Values *values, const Formula *formula, const Value *const *more,
                         size_t count) {
  Census census = {.values = values};
  count_formula(&census, formula);
  for (size_t i = 0; i < count; i++)
    if (more[i]) value_collect(values->arena, more[i], &census.seen, &census.found);
  return census.found;
}
