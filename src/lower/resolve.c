/* Resolves a statement in three steps: bind.h, lower.h and goal.h. */
#include "lower/resolve.h"

#include "lower/bind.h"
#include "lower/equivalence.h"
#include "lower/goal.h"
#include "lower/lower.h"
#include "lower/substitute.h"
#include "query/datum.h"
#include <assert.h>

static void resolve_claim(Query *query, Lowering *lowering) {
  const Statement *statement = &query->statement;
  const Formula *claim = bind_formula(&query->scope, statement->formula);
  const Formula *ranges = lower_ranges(lowering);
  if (statement->edition != EDITION_FIRST) claim = lower_formula(lowering, claim);
  if (ranges) ranges = goal_of(query, ranges, false);
  query->goal = goal_connect(query, FORMULA_AND, ranges, goal_of(query, claim, query->refutes));
}

void query_compare(Query *query, const Term *a, const Term *b) {
  query->scope.effort = 0;
  query->refutes = true;
  const Comparand first = {.meaning = bind_frame(&query->scope, a, (Bindings){0})};
  const Comparand second = {.meaning = bind_frame(&query->scope, b, (Bindings){0})};
  query->goal =
      goal_separating(query, &(Formula){FORMULA_SAME_MEANING, .sides = {&first, &second}});
}

static const Datum *value_of_type(Query *query, Lowering *lowering, const Type *type) {
  const Datum *datum = lower_value(lowering, bind_type(&query->scope, type));
  if (query->statement.edition != EDITION_FIRST) scope_evaluate(&query->scope, datum, type->span);
  return datum;
}

/* Subtyping is the inverse of ⊑ (Proposition 2.4). */
static void resolve_subtype(Query *query, Lowering *lowering) {
  Formula below = {FORMULA_BELOW, .span = query->statement.span};
  below.right = value_of_type(query, lowering, query->statement.types[0]);
  below.left = value_of_type(query, lowering, query->statement.types[1]);
  query->goal = CLONE(query->scope.arena, &below);
}

static void require_fitting_dialect(const Query *query) {
  const StatementKind kind = query->statement.kind;
  Complaint *complaint = query->scope.complaint;
  if (kind == STATEMENT_TYPE && !dialect_has(query->dialect, HAS_ANNOTATIONS))
    complain(
        complaint, query->statement.span,
        "`type` needs `lang systemf` or `lang refs`; for intersection types, `check |- e : A`");
  if (!dialect_has(query->dialect, HAS_INTERSECTIONS) &&
      (kind == STATEMENT_SUBTYPE || kind == STATEMENT_OPTIMIZE || kind == STATEMENT_ENUMERATE ||
       kind == STATEMENT_TYPOF))
    complain(complaint, query->statement.span, "this statement needs `lang lambda`");
}

static Bindings known_environment(Query *query, Lowering *lowering) {
  Scope *scope = &query->scope;
  Bindings known = {0};
  EACH (binding, query->statement.environment) {
    const Span span = binding->value->span;
    const Value *value =
        scope_evaluate(scope, lower_value(lowering, bind_datum(scope, binding->value)), span);
    PUSH(scope->arena, known, {binding->name, datum_known(scope->arena, value, span)});
  }
  return known;
}

static void resolve_subject(Query *query, Lowering *lowering) {
  Scope *scope = &query->scope;
  const Bindings written = known_environment(query, lowering);
  query->subject = bind_frame(scope, term_expand(scope, query->statement.term, written), written);
  if (query->statement.kind != STATEMENT_RUN && query->statement.kind != STATEMENT_TYPE) return;
  EACH (binding, query->subject->frame)
    if (binding->value->known->kind != VALUE_INTEGER)
      complain(scope->complaint, binding->value->span,
               "`%s` is not an integer, and a program can hold no other `val`; use `enumerate` or "
               "`check`",
               binding->name);
}

static void resolve(void *state) {
  Query *query = state;
  const Statement statement = query->statement;
  scope_declare(&query->scope, statement.binders);
  require_fitting_dialect(query);
  Lowering *lowering = lowering_new(query, bind_ranges(&query->scope));
  if (statement.formula) resolve_claim(query, lowering);
  if (statement.kind == STATEMENT_SUBTYPE) resolve_subtype(query, lowering);
  if (statement.term) resolve_subject(query, lowering);
  if (statement.value)
    query->value = lower_value(lowering, bind_datum(&query->scope, statement.value));
}

/* Finds the statement's errors, and the unknowns to pin. The resulting goal is always true, so
 * nobody can prove anything from it. */
static void resolve_unpinned(void *state) {
  Query *query = state;
  Scope *scope = &query->scope;
  scope_declare(scope, query->statement.binders);
  Lowering *lowering = lowering_new(query, bind_ranges(scope));
  query->to_pin = lowering_survey(lowering);
  resolve_claim(query, lowering);
  query->goal = formula_constant(scope->arena, true, query->statement.span);
  query->judgements.count = 0;
  query->unknowns = query->statement.binders;
  query->comparison = (Comparison){0};
}

/* Renames each binder that has a definition's name, which the outer part may use. */
static Existence hiding_nothing(const Scope *scope, Existence inner) {
  Existence renamed = existence_join(scope->arena, inner, (Existence){0});
  Bindings given = {0};
  EACH (binder, renamed.binders) {
    const char *name = binder->name;
    if (scope_unknown(scope, name) || !scope_definition(scope, name)) continue;
    binder->name = arena_printf(scope->arena, "%s ", name);
    PUSH(scope->arena, given, {name, datum_for_binder(scope->arena, *binder)});
  }
  return substitute_existence(scope->arena, renamed, given);
}

/* Finds the errors in the outer part, and in each inner claim under the outer part's premises. */
static void resolve_nested(Query *query) {
  const Scope fresh = query->scope;
  const Existence outer = query->nesting.outer;
  scope_declare(&query->scope, outer.binders);
  query_resolve(fresh, existence_statement(fresh.arena, query->statement, outer, false));
  EACH (claim, query->nesting.claims) {
    const Existence both =
        existence_join(fresh.arena, outer, hiding_nothing(&query->scope, claim->refutation));
    const Query *part =
        query_resolve(fresh, existence_statement(fresh.arena, query->statement, both, false));
    EACH (used, part->scope.used) scope_note_use(&query->scope, *used);
  }
}

static Statement lower_law(Scope scope, Statement written) {
  const Law *law = law_read(scope, written);
  if (!law->is_contextual) return law_statement(&scope, law);
  equivalence_require_form(scope, law);
  return equivalence_statement(&scope, law, READING_PLAIN);
}

Query *query_resolve(Scope scope, Statement statement) {
  Budget *budget = scope.arena->budget;
  scope.statement = statement.span;
  if (statement_is_law(&statement)) statement = lower_law(scope, statement);
  if (statement.law)
    EACH (used, statement.law->used) scope_note_use(&scope, *used);
  scope.splits_every_if = scope.certificate_format && scope.certificate_format < FORMAT_OF_CHOICES;
  const Nesting nesting = nesting_of(&scope, &statement);
  const Query start = {statement,
                       statement.dialect,
                       scope,
                       .unknowns = statement.binders,
                       .refutes = nesting.refutes,
                       .nesting = nesting};
  Query *query = CLONE(scope.arena, &start);
  if (nesting.claims.count) {
    resolve_nested(query);
    return query;
  }
  Stop stop = budget_try(budget, resolve, query);
  const bool lacks_range = query->scope.lacks_range;
  /* Only splitting can make a family's argument known, so it may succeed where choices fail. */
  if (stop == STOP_INPUT && query->scope.has_choice) {
    const Complaint first = *scope.complaint;
    *query = start;
    query->scope.splits_every_if = true;
    stop = budget_try(budget, resolve, query);
    if (stop == STOP_INPUT) *scope.complaint = first;
  }
  if (stop == STOP_INPUT && lacks_range && !scope.pins.values) {
    *query = start;
    query->scope.splits_every_if = false;
    stop = budget_try(budget, resolve_unpinned, query);
  }
  if (stop != STOP_NONE) budget_stop(budget, stop);
  assert(!scope.pins.values || !query->to_pin);
  return query;
}

void query_resolving(void *state) {
  Resolving *resolving = state;
  resolving->query = query_resolve(resolving->scope, resolving->statement);
}
