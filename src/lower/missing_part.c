/* Evaluates a statement's formula as it was written, in a logic with a third value for judgements.
 */
#include "lower/missing_part.h"

#include "base/limits.h"
#include "lower/bind.h"
#include "query/predicates.h"

typedef struct {
  const Value *const *values;
  size_t count;
  bool is_bound; /* the formula is a `pred`'s body, and the values are its arguments */
} Frame;

typedef struct {
  Scope scope;
  Allowance allowance;
} Evaluator;

/* Whether a formula has the truth value that is wanted, and a missing part that gives it that. */
typedef struct {
  enum { NEVER, PERHAPS, SURELY } has_it;
  MissingPart part;
} Support;

/* A bound datum is the body of a family whose parameters are the frame. */
static const Value *evaluate(Evaluator *e, const Datum *datum, Frame frame) {
  const Definition family = {"", .arity = frame.count, .body = datum};
  return instance_value(&e->allowance, CLONE(e->scope.arena, &family), frame.values);
}

static Support support(Evaluator *e, const Formula *formula, Frame frame, bool wanted);

/* The datum has no value. */
static MissingPart smallest_part(Evaluator *e, const Datum *datum, Frame frame) {
  if (datum->kind == DATUM_IF) {
    const bool holds =
        support(e, datum->condition, (Frame){frame.values, frame.count, true}, true).has_it ==
        SURELY;
    return smallest_part(e, holds ? datum->left : datum->right, frame);
  }
  EACH (row, datum->rows)
    if (!evaluate(e, *row, frame)) return smallest_part(e, *row, frame);
  const Datum *const operands[] = {datum->left, datum->right};
  bool are_integers = true;
  for (size_t i = 0; i < 2 && operands[i]; i++) {
    const Value *value = evaluate(e, operands[i], frame);
    if (!value) return smallest_part(e, operands[i], frame);
    are_integers &= value->kind == VALUE_INTEGER;
  }
  if (datum->kind == DATUM_CALL) return (MissingPart){datum->span, "its family gives none there"};
  if (datum->kind == DATUM_SIZE) return (MissingPart){datum->span, "only a table has a size"};
  if (datum->kind == DATUM_UNION) return (MissingPart){datum->span, "an operand is not a table"};
  if (datum->kind == DATUM_JOIN)
    return (MissingPart){datum->span, "only equal integers, or two tables, have a join"};
  return (MissingPart){datum->span,
                       are_integers ? "it divides by zero" : "an operand is not an integer"};
}

static Support atom_support(Evaluator *e, const Formula *atom, Frame frame, bool wanted) {
  Arena *arena = e->scope.arena;
  if (!frame.is_bound) atom = bind_formula(&e->scope, atom);
  const Data parts = atom_parts(arena, atom);
  const Value **values = NEW_ARRAY(arena, const Value *, parts.count + 1);
  for (size_t i = 0; i < parts.count; i++) {
    values[i] = evaluate(e, parts.items[i], frame);
    if (values[i]) continue;
    if (wanted != atom->is_of_unequal) return (Support){.has_it = NEVER};
    return (Support){SURELY, smallest_part(e, parts.items[i], frame)};
  }
  if (atom->kind == FORMULA_CALL)
    return support(e, atom->left->callee->formula, (Frame){values, parts.count, true}, wanted);
  if (atom->judgement || formula_compares(atom)) return (Support){.has_it = PERHAPS};
  const bool holds = atom_holds(e->scope.instances->values, arena, atom, values[0], values[1]);
  return (Support){.has_it = holds == wanted ? SURELY : NEVER};
}

static Support both(Support a, Support b) {
  if (a.has_it == NEVER || b.has_it == NEVER) return (Support){.has_it = NEVER};
  return (Support){MIN(a.has_it, b.has_it), a.part.reason ? a.part : b.part};
}

static bool needs_no_part(Support a) { return a.has_it == SURELY && !a.part.reason; }

static Support either(Support a, Support b) {
  if (needs_no_part(a) || needs_no_part(b)) return (Support){.has_it = SURELY};
  return (Support){MAX(a.has_it, b.has_it), a.part.reason ? a.part : b.part};
}

static Support support(Evaluator *e, const Formula *formula, Frame frame, bool wanted) {
  budget_tick(e->scope.arena->budget);
  const FormulaKind kind = formula->kind;
  if (formula_quantifies(formula)) return (Support){.has_it = PERHAPS};
  if (kind == FORMULA_NOT) return support(e, formula->first, frame, !wanted);
  if (!formula->first) return atom_support(e, formula, frame, wanted);
  if (kind == FORMULA_IFF) {
    Support cases[2];
    for (int first = 0; first < 2; first++) {
      cases[first] = support(e, formula->first, frame, first);
      if (cases[first].has_it != NEVER)
        cases[first] = both(cases[first], support(e, formula->second, frame, first == wanted));
    }
    return either(cases[0], cases[1]);
  }
  /* A second operand that the first rules out may hold an instance that does not end. */
  const Support first = support(e, formula->first, frame, wanted != (kind == FORMULA_IMPLIES));
  const bool needs_both = wanted == (kind == FORMULA_AND);
  if (needs_both ? first.has_it == NEVER : needs_no_part(first)) return first;
  return (needs_both ? both : either)(first, support(e, formula->second, frame, wanted));
}

typedef struct {
  Arena *arena;
  const Query *query;
  const Value *const *values;
  bool truth;
  MissingPart found;
} Search;

/* Its instances are its own, so that the answer names no value differently afterwards. */
static void search(void *state) {
  Search *s = state;
  const Scope *own = &s->query->scope;
  const Statement *statement = &s->query->statement;
  Values values = values_make(s->arena, own->instances->values);
  Instances instances = {&values, own->instances->kept, own->instances->kept_count,
                         .earlier = own->instances};
  Complaint ignored = {.budget = s->arena->budget};
  Evaluator e = {
      {s->arena, &ignored, own->definitions, own->visible, own->dialect, .instances = &instances},
      allowance_make(&instances, s->arena, &ignored)};
  scope_declare(&e.scope, statement->binders);
  const size_t count = statement->binders.count;
  const Value **given = NEW_ARRAY(s->arena, const Value *, count + 1);
  for (size_t i = 0; i < count; i++)
    given[i] = values_hold(&values, s->values[i]) ? s->values[i]
                                                  : value_copy(&values, s->values[i], &(Memo){0});
  s->found = support(&e, statement->formula, (Frame){given, count, false}, s->truth).part;
}

MissingPart missing_part(Arena *arena, const Query *query, const Value *const *values, bool truth) {
  Search s = {arena_child(arena), query, values, .truth = truth};
  budget_lend(arena->budget, (Loan){.steps = LIMIT_FAMILY_STEPS, .is_gift = true}, search, &s);
  arena_free(s.arena);
  return s.found;
}
