/* Binds the names in values, judgements and formulas. */
#include "lower/bind.h"

#include "diagnose/unbound.h"
#include "query/datum.h"
#include <string.h>

/* ---- Names ---- */

/* A `val` or a family may be defined as a pair in any calculus. Every other value that a calculus
 * lacks is refused by the parser, wherever it is written. */
static void refuse_lone_pair(const Scope *scope, const Definition *definition, Span use) {
  const bool is_pair = definition->value ? definition->value->kind == VALUE_PAIR
                                         : definition->body && definition->body->kind == DATUM_PAIR;
  if (is_pair && !dialect_has_store(scope->dialect))
    complain(scope->complaint, use,
             "`%s` is a pair, and a pair that is not a table's row needs `lang refs`",
             definition->name);
}

static const Datum *variable_value(Scope *scope, const char *name, Span span) {
  Datum *datum = NEW(scope->arena, Datum);
  const Binder *unknown = scope_unknown(scope, name);
  if (unknown) {
    *datum = (Datum){DATUM_UNKNOWN, .span = span, .name = name, .has_unknown = true,
                     .unknown = (size_t)(unknown - scope->unknowns.items)};
    return datum;
  }
  const Definition *definition = scope_definition(scope, name);
  if (scope->defining && strcmp(scope->defining->name, name) == 0 && !definition)
    definition = scope->defining;
  if (!definition) scope_refuse_name(scope, (Unbound){.name = name, .span = span});
  if (definition->term)
    complain(scope->complaint, span,
             "`%s` is a term, but a value is needed here; its values are those `v in E[[%s]]`",
             name, name);
  if (!definition->value)
    complain(scope->complaint, span, "`%s` is a %s, so it needs its arguments: `%s(...)`", name,
             definition->kind == DEFINITION_FAMILY ? "family" : "`pred`", name);
  refuse_lone_pair(scope, definition, span);
  scope_note_use(scope, definition);
  *datum = (Datum){DATUM_KNOWN, .span = span, .name = name, .known = definition->value};
  return datum;
}

static void refuse_unknown_term(const Scope *scope, const char *name, Span span) {
  const Binder *unknown = scope_unknown(scope, name);
  if (unknown && unknown->parameters)
    complain(scope->complaint, span,
             "`%s` is a term, but a value is needed here; its values are those `v in E[[%s%s]]`",
             name, name, unknown->parameters->count ? "(...)" : "");
}

const Datum *scope_value(Scope *scope, const char *name, Span span) {
  refuse_unknown_term(scope, name, span);
  return variable_value(scope, name, span);
}

static const Definition *find_callee(Scope *scope, const Datum *call) {
  Definition *own = scope->defining;
  if (own && strcmp(own->name, call->name) == 0) {
    if (own->kind == DEFINITION_FORMULA)
      complain(scope->complaint, call->span, "a `pred` cannot use itself");
    own->is_recursive = true;
    return own;
  }
  const Definition *found = scope_definition(scope, call->name);
  refuse_unknown_term(scope, call->name, call->span);
  if (scope_unknown(scope, call->name) || (found && found->arity == 0))
    complain(scope->complaint, call->span,
             "a value cannot call `%s`, which is not a family; to apply a function, write a "
             "judgement, `|- %s x => v`",
             call->name, call->name);
  if (!found) {
    const char *built_in[] = {"size", "functional", "consistent", "valof"};
    scope_refuse_name(
        scope, (Unbound){.name = call->name, .span = call->span, .locals = {built_in, 4, 4}});
  }
  refuse_lone_pair(scope, found, call->span);
  scope_note_use(scope, found);
  return found;
}

static const Definition *scope_callee(Scope *scope, const Datum *call, DefinitionKind wanted) {
  const Definition *callee = find_callee(scope, call);
  if (callee->kind != wanted)
    complain(scope->complaint, call->span, "`%s` is a %s, but a %s is needed here", call->name,
             wanted == DEFINITION_FAMILY ? "`pred`" : "family of values",
             wanted == DEFINITION_FAMILY ? "value" : "formula");
  if (callee->arity != call->rows.count)
    complain(scope->complaint, call->span, "`%s` takes %zu argument%s, not %zu", call->name,
             callee->arity, callee->arity == 1 ? "" : "s", call->rows.count);
  return callee;
}

/* ---- Values ---- */

static const Datum *function_type(Scope *scope, const Type *type) {
  const Datum *datum = bind_type(scope, type);
  if (datum->kind == DATUM_INTEGER || (datum->known && datum->known->kind != VALUE_TABLE))
    complain(scope->complaint, type->span, "only function types can be intersected, not integers");
  return datum;
}

const Datum *bind_type(Scope *scope, const Type *type) {
  if (type->kind == TYPE_CALL) return bind_datum(scope, type->call);
  Datum node = {DATUM_TABLE, .span = type->span};
  if (type->kind == TYPE_NUMBER) {
    node.kind = DATUM_INTEGER;
    node.number = type->number;
  } else if (type->kind == TYPE_MEET) {
    node.kind = DATUM_UNION;
    node.left = function_type(scope, type->left);
    node.right = function_type(scope, type->right);
  } else if (type->kind == TYPE_ARROW) {
    Datum row = {DATUM_PAIR, .span = type->span, .left = bind_type(scope, type->left)};
    row.right = bind_type(scope, type->right);
    PUSH(scope->arena, node.rows, datum_make(scope->arena, row));
  } else if (!type_is_named(type, "top")) {
    return scope_value(scope, type->name, type->span);
  }
  return datum_make(scope->arena, node);
}

static _Noreturn void refuse_set(Scope *scope, const Datum *set) {
  const Datum *const *entry = set->rows.items;
  while ((*entry)->kind == DATUM_PAIR) entry++;
  complain(scope->complaint, (*entry)->span,
           "a table's row is written `(v, w)` or `v |-> w`; a set of values can only be compared "
           "with `E[[e]]`");
}

static Data bind_each(Scope *scope, Data written) {
  Data bound = {0};
  EACH (datum, written) PUSH(scope->arena, bound, bind_datum(scope, *datum));
  return bound;
}

static const Datum *bind_call(Scope *scope, const Datum *call, DefinitionKind wanted) {
  Datum node = *call;
  node.callee = scope_callee(scope, call, wanted);
  scope->recursions += node.callee->is_recursive || node.callee->reaches_recursion;
  node.rows = bind_each(scope, call->rows);
  return datum_make(scope->arena, node);
}

static const Formula *bind_condition(Scope *scope, const Formula *condition) {
  const size_t before = scope->judgements, recursions = scope->recursions;
  const Formula *bound = bind_formula(scope, condition);
  scope->tests_recursion |= scope->recursions != recursions;
  if (scope->judgements != before)
    complain(scope->complaint, condition->span,
             "the condition of an `if` value cannot hold a judgement or a meaning");
  return bound;
}

const Datum *bind_datum(Scope *scope, const Datum *datum) {
  if (!datum) return NULL;
  if (datum->kind == DATUM_NAME) return scope_value(scope, datum->name, datum->span);
  if (datum->kind == DATUM_TYPE) return bind_type(scope, datum->type);
  if (datum->kind == DATUM_CALL) return bind_call(scope, datum, DEFINITION_FAMILY);
  if (datum->kind == DATUM_SET) refuse_set(scope, datum);
  Datum node = *datum;
  if (datum->condition) node.condition = bind_condition(scope, datum->condition);
  node.left = bind_datum(scope, datum->left);
  node.right = bind_datum(scope, datum->right);
  node.rows = bind_each(scope, datum->rows);
  return datum_make(scope->arena, node);
}

static const Datum *bind_range_end(Scope *scope, const Datum *end, size_t unknown) {
  const Datum *bound = bind_datum(scope, end);
  for (size_t i = unknown; bound && bound->has_unknown && i < scope->unknowns.count; i++) {
    budget_tick(scope->arena->budget);
    if (datum_mentions(bound, i))
      complain(scope->complaint, end->span,
               "a range can use only the unknowns before it, and `%s` is not one",
               scope->unknowns.items[i].name);
  }
  return bound;
}

Binders bind_ranges(Scope *scope) {
  Binders bound = {0};
  EACH (written, scope->unknowns) {
    Binder binder = *written;
    binder.low = bind_range_end(scope, written->low, bound.count);
    binder.high = bind_range_end(scope, written->high, bound.count);
    PUSH(scope->arena, bound, binder);
  }
  return bound;
}

/* ---- Judgements ---- */

static const Datum *free_variable_value(Scope *scope, const Term *variable, Bindings written) {
  for (size_t i = written.count; i-- > 0;)
    if (strcmp(written.items[i].name, variable->name) == 0) return written.items[i].value;
  const char *name = variable->name;
  const Definition *definition = scope_definition(scope, name);
  if (definition && definition->body && !scope_unknown(scope, name))
    complain(scope->complaint, variable->span,
             "`%s` is a family, which a term cannot call; bind an instance first, as in "
             "`t := %s(3) |- t ...`",
             name, name);
  return variable_value(scope, name, variable->span);
}

Judgement *bind_frame(Scope *scope, const Term *expanded, Bindings written) {
  Judgement *judgement = NEW(scope->arena, Judgement);
  Terms free_variables = {0};
  judgement->written = written;
  judgement->term = term_resolve_slots(scope, expanded, &free_variables);
  EACH (variable, free_variables)
    PUSH(scope->arena, judgement->frame,
         {(*variable)->name, free_variable_value(scope, *variable, written)});
  return judgement;
}

static const Judgement *bind_judgement(Scope *scope, const Judgement *source) {
  scope->judgements++;
  Bindings written = {0};
  EACH (binding, source->written)
    PUSH(scope->arena, written, {binding->name, bind_datum(scope, binding->value)});
  Judgement *judgement = bind_frame(scope, term_expand(scope, source->term, written), written);
  judgement->from = bind_datum(scope, source->from);
  judgement->value = bind_datum(scope, source->value);
  judgement->to = bind_datum(scope, source->to);
  return judgement;
}

/* ---- Formulas ---- */

typedef struct Quantifier Quantifier;
struct Quantifier {
  const Quantifier *outer;
  const char *name;
};

static void require_closed(Scope *scope, const Type *type, const Quantifier *bound) {
  if (!type || type_is_named(type, "int")) return;
  if (type->kind == TYPE_NAME) {
    while (bound && strcmp(bound->name, type->name) != 0) bound = bound->outer;
    if (!bound) complain(scope->complaint, type->span, "unbound type variable `%s`", type->name);
    return;
  }
  const Quantifier inner = {bound, type->name};
  require_closed(scope, type->left, type->kind == TYPE_FORALL ? &inner : bound);
  require_closed(scope, type->right, bound);
}

static const Datum *bind_set(Scope *scope, const Datum *written) {
  const Datum set = {DATUM_SET, .span = written->span, .rows = bind_each(scope, written->rows)};
  return datum_make(scope->arena, set);
}

static const Comparand *bind_side(Scope *scope, const Comparand *written) {
  Comparand side = *written;
  if (side.meaning) side.meaning = bind_judgement(scope, side.meaning);
  if (side.set) side.set = bind_set(scope, side.set);
  require_closed(scope, side.type, NULL);
  return CLONE(scope->arena, &side);
}

const Formula *bind_formula(Scope *scope, const Formula *formula) {
  if (!formula) return NULL;
  if (formula_quantifies(formula))
    complain(scope->complaint, formula->span,
             "a quantifier cannot stand in a `pred`, or in the condition of an `if`");
  if (formula->is_contextual)
    complain(scope->complaint, formula->span,
             "an equivalence must be the whole body of a `check`, or the conclusion of a `forall`");
  Formula *node = CLONE(scope->arena, formula);
  scope->compares |= formula_compares(formula);
  if (formula->kind == FORMULA_CALL) {
    node->left = bind_call(scope, formula->left, DEFINITION_FORMULA);
    scope->judgements += node->left->callee->has_judgement;
    scope->compares |= node->left->callee->compares;
    return node;
  }
  node->first = bind_formula(scope, formula->first);
  node->second = bind_formula(scope, formula->second);
  node->left = formula->kind == FORMULA_SAMPLED ? bind_set(scope, formula->left)
                                                : bind_datum(scope, formula->left);
  node->right = bind_datum(scope, formula->right);
  if (formula->judgement) node->judgement = bind_judgement(scope, formula->judgement);
  for (size_t i = 0; i < 2 && formula->sides[i]; i++)
    node->sides[i] = bind_side(scope, formula->sides[i]);
  require_closed(scope, formula->type, NULL);
  return node;
}
