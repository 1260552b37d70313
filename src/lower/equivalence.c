/* Makes the comparisons that prove a contextual equivalence. See equivalence.h. */
#include "lower/equivalence.h"

#include "lower/bind.h"
#include "lower/substitute.h"
#include "query/datum.h"
#include "syntax/make.h"
#include "views/shape.h"

enum { MOST_ARGUMENTS = 6 }; /* that the strict reading names, when there is no type */

/* ---- The form of the statement ---- */

static void require_integers(const Scope *scope, const Formula *premise) {
  if (!premise) return;
  budget_tick(scope->arena->budget);
  if (formula_compares(premise) ||
      (premise->kind == FORMULA_CALL && premise->left->callee->compares))
    complain(scope->complaint, premise->span,
             "the premises of an equivalence must be about integers, not meanings");
  Data parts = atom_parts(scope->arena, premise);
  if (premise->judgement)
    EACH (binding, premise->judgement->frame) PUSH(scope->arena, parts, binding->value);
  EACH (part, parts)
    for (size_t i = 0; i < scope->unknowns.count && (*part)->has_unknown; i++)
      if (scope->unknowns.items[i].sort != SORT_INTEGER && datum_mentions(*part, i))
        complain(scope->complaint, (*part)->span,
                 "the premises of an equivalence must be about integers, and `%s` is not an `int`",
                 scope->unknowns.items[i].name);
  require_integers(scope, premise->first);
  require_integers(scope, premise->second);
}

void equivalence_require_form(Scope scope, const Law *law) {
  scope.statement = law->written.span;
  scope_declare(&scope, law->written.binders);
  const Binders binders = bind_ranges(&scope);
  EACH (binder, binders)
    if (binder->low)
      require_integers(&scope, formula_compare(scope.arena, binder->low, OP_AT_MOST, binder->high));
  const Formula *claim = bind_formula(&scope, law->written.formula);
  for (; claim->kind == FORMULA_IMPLIES; claim = claim->second)
    require_integers(&scope, claim->first);
  for (size_t i = 0; i < 2; i++)
    EACH (binding, claim->sides[i]->meaning->frame)
      if (binding->value->known && binding->value->known->kind != VALUE_INTEGER)
        complain(scope.complaint, binding->value->span,
                 "`%s` is not an integer, and a program can hold no other `val`", binding->name);
}

/* ---- Types ---- */

static bool is_first_order(const Type *type) {
  while (type->kind == TYPE_ARROW && type->left->kind != TYPE_ARROW) type = type->right;
  return type->kind != TYPE_ARROW;
}

/* The law's lowered statement. A typed term's table takes 0 to a value of that type. Unless the
 * terms are typed, they may pass an unknown function an argument that its type does not allow, and
 * then that type says nothing. */
static Statement with_types(Scope *scope, const Law *law, bool is_typed) {
  Statement statement = law_statement(scope, law);
  Binder *binder = statement.binders.items;
  EACH (unknown, law->unknowns) {
    if (unknown->term && !unknown->table) continue;
    const Type *type = unknown->binder.at;
    if (type && type->kind == TYPE_ARROW && !is_typed) type = NULL;
    const Type from_0 = {TYPE_ARROW, .span = binder->span, .left = &type_int, .right = type};
    binder++->at = type && unknown->binder.parameters ? CLONE(scope->arena, &from_0) : type;
  }
  return statement;
}

static const Term *side_of(const Statement *statement, size_t side) {
  return formula_conclusion(statement->formula)->sides[side]->meaning->term;
}

bool equivalence_is_typed(Scope *scope, const Law *law) {
  const Statement typed = with_types(scope, law, true);
  const Type *type = law->comparison->type ? law->comparison->type : &type_int;
  return term_has_type(scope->arena, side_of(&typed, 0), type, typed.binders) &&
         term_has_type(scope->arena, side_of(&typed, 1), type, typed.binders);
}

/* A term that no typed program can tell from this one, but that computes each function afresh at
 * each use. Its tables are thereby joined and weakened, as a program's are. The names made here are
 * ones that no user can write. */
static const Term *afresh(Scope *scope, const Type *type, const Term *term, size_t depth) {
  Arena *arena = scope->arena;
  if (type->kind != TYPE_ARROW) return term;
  scope_spend(scope, term->size);
  const char *name = arena_printf(arena, "x.%zu", depth);
  const Term *argument = afresh(scope, type->left, make_variable(arena, name), depth + 1);
  const Term *body = afresh(scope, type->right, make_call(arena, term, argument), depth + 1);
  return make_let(arena, "_.", term, make_lambda(arena, name, body));
}

/* An unknown that is a function can be wrapped once even if its type says nothing. */
static const Law *with_unknowns_afresh(Scope *scope, const Law *law, bool is_typed) {
  static const Type function = {TYPE_ARROW, .left = &type_int, .right = &type_int};
  for (size_t i = 0; i < law->unknowns.count; i++) {
    const LawUnknown unknown = law->unknowns.items[i];
    const Binder binder = unknown.binder;
    const Type *type = is_typed && binder.at       ? binder.at
                       : binder.sort == SORT_TABLE ? &function
                                                   : NULL;
    if (!type || (unknown.term && !unknown.table)) continue;
    const Term *term = unknown.term ? unknown.term : make_variable(scope->arena, binder.name);
    law = law_with(scope->arena, law, i, afresh(scope, type, term, 0),
                   unknown.term ? unknown.table : binder.name);
  }
  return law;
}

/* ---- Premises ---- */

static const Formula *about(Arena *arena, FormulaKind kind, Binder binder) {
  const Datum *value = datum_for_binder(arena, binder);
  const Formula atom = {kind, .span = binder.span, .left = value,
                        .right = kind == FORMULA_CONSISTENT ? value : NULL};
  return CLONE(arena, &atom);
}

static void assume(Arena *arena, Statement *statement, const Formula *premise) {
  statement->formula = formula_connect(arena, FORMULA_IMPLIES, premise, statement->formula);
}

/* A program's values are consistent, and a term with no parameters has at most one value. */
static void assume_programs(Arena *arena, Statement *statement, const Law *law) {
  EACH (binder, statement->binders)
    if (binder->sort != SORT_INTEGER && !binder->at)
      assume(arena, statement, about(arena, FORMULA_CONSISTENT, *binder));
  EACH (unknown, law->unknowns) {
    const Binder table = {unknown->table, .span = unknown->binder.span};
    if (unknown->table && unknown->binder.parameters && !unknown->binder.parameters->count)
      assume(arena, statement, about(arena, FORMULA_FUNCTIONAL, table));
  }
}

static Binder add_binder(Arena *arena, Statement *statement, const char *stem, size_t number) {
  const Binder binder = {arena_printf(arena, "%s.%zu", stem, number), .span = statement->span};
  statement->kind = STATEMENT_FORALL;
  PUSH(arena, statement->binders, binder);
  return binder;
}

/* That the value has no row, or else one row whose input is consistent, and so on for its output.
 */
static const Formula *is_one_call(Arena *arena, Statement *statement, Binder value, size_t calls) {
  if (calls == 0) return NULL;
  const Span span = value.span;
  const Binder input = add_binder(arena, statement, "argument", calls);
  const Binder output = add_binder(arena, statement, "result", calls);
  const Datum row = {DATUM_PAIR, .span = span, .left = datum_for_binder(arena, input),
                     .right = datum_for_binder(arena, output)};
  Datum table = {DATUM_TABLE, .span = span};
  PUSH(arena, table.rows, CLONE(arena, &row));
  const Formula *call = formula_connect(
      arena, FORMULA_AND,
      formula_compare(arena, datum_for_binder(arena, value), OP_EQUAL, CLONE(arena, &table)),
      formula_connect(arena, FORMULA_AND, about(arena, FORMULA_CONSISTENT, input),
                      is_one_call(arena, statement, output, calls - 1)));
  const Formula *has_rows = formula_compare(
      arena,
      CLONE(arena, (&(Datum){DATUM_SIZE, .span = span, .left = datum_for_binder(arena, value)})),
      OP_GREATER, CLONE(arena, (&(Datum){DATUM_INTEGER, .span = span})));
  return formula_connect(arena, FORMULA_IMPLIES, has_rows, call);
}

/* ---- The comparison ---- */

static void compare(Arena *arena, Statement *statement, const Term *first, const Term *second,
                    const Type *at) {
  Formula *comparison = CLONE(arena, formula_conclusion(statement->formula));
  comparison->type = at;
  for (size_t i = 0; i < 2; i++) {
    const Judgement meaning = {.term = term_placed(arena, i ? second : first, comparison->span)};
    comparison->sides[i] = CLONE(arena, (&(Comparand){.meaning = CLONE(arena, &meaning)}));
  }
  statement->formula = formula_concluding(arena, statement->formula, comparison);
}

/* Compares the meanings only at the values that stand for one use of the terms, on the arguments
 * that their shape suggests. */
static void compare_at_calls(Arena *arena, Statement *statement, const Term *first,
                             const Term *second) {
  size_t calls = 0;
  for (const Shape *shape = shape_of_terms(arena, first, second);
       shape_kind(shape) == SHAPE_FUNCTION && calls < MOST_ARGUMENTS; calls++)
    shape = shape_right(shape, SHAPE_FUNCTION);
  const Formula *comparison = formula_conclusion(statement->formula);
  const Binder separator = add_binder(arena, statement, "separator", 0);
  const Formula *gives[2];
  for (size_t i = 0; i < 2; i++) {
    const Judgement judgement = {.term = i ? second : first,
                                 .value = datum_for_binder(arena, separator)};
    gives[i] = CLONE(arena, (&(Formula){FORMULA_JUDGEMENT, .span = comparison->span,
                                        .judgement = CLONE(arena, &judgement)}));
  }
  const FormulaKind kind = comparison->kind == FORMULA_SAME_MEANING ? FORMULA_IFF : FORMULA_IMPLIES;
  statement->formula = formula_concluding(arena, statement->formula,
                                          formula_connect(arena, kind, gives[0], gives[1]));
  assume(arena, statement, is_one_call(arena, statement, separator, calls));
}

Statement equivalence_statement(Scope *scope, const Law *law, Reading reading) {
  Arena *arena = scope->arena;
  const bool is_typed = equivalence_is_typed(scope, law), is_strict = reading == READING_STRICT;
  Statement statement =
      with_types(scope, is_strict ? with_unknowns_afresh(scope, law, is_typed) : law, is_typed);
  statement.law = law;
  assume_programs(arena, &statement, law);
  const Term *first = side_of(&statement, 0), *second = side_of(&statement, 1);
  /* A term that lacks the type may pass the program's functions arguments that fit no table of it.
   */
  const Type *at = law->comparison->type;
  if (at && !is_typed && !is_first_order(at)) at = NULL;
  if (is_strict && is_typed && at)
    compare(arena, &statement, afresh(scope, at, first, 0), afresh(scope, at, second, 0), at);
  else if (is_strict && !at)
    compare_at_calls(arena, &statement, first, second);
  else
    compare(arena, &statement, first, second, at);
  return statement;
}

Statement equivalence_of_parts(Scope *scope, const Law *law, Parts parts) {
  Arena *arena = scope->arena;
  Statement statement = with_types(scope, law, false);
  EACH (name, parts.variables) PUSH(arena, statement.binders, {*name, .span = statement.span});
  EACH (name, parts.tables) {
    const Binder table = {*name, SORT_TABLE, .span = statement.span};
    PUSH(arena, statement.binders, table);
    assume(arena, &statement, about(arena, FORMULA_FUNCTIONAL, table));
  }
  assume_programs(arena, &statement, law);
  compare_at_calls(arena, &statement, parts.sides[0], parts.sides[1]);
  return statement;
}
