/* Looks up the names of a statement, and says what is wrong with one that does not fit. */
#include "query/scope.h"

#include "base/limits.h"
#include "query/datum.h"
#include <string.h>

void scope_declare(Scope *scope, Binders unknowns) {
  scope->unknowns = unknowns;
  if (unknowns.count == 0) return;
  scope->unknown_by_name = arena_hash_table(scope->arena, g_str_hash, g_str_equal);
  EACH (binder, unknowns)
    if (!g_hash_table_insert(scope->unknown_by_name, (char *)binder->name, binder))
      complain(scope->complaint, binder->span, "`%s` is bound twice", binder->name);
}

const Binder *scope_unknown(const Scope *scope, const char *name) {
  return scope->unknown_by_name ? g_hash_table_lookup(scope->unknown_by_name, name) : NULL;
}

void scope_note_use(Scope *scope, const Definition *definition) {
  if (memo_visit(scope->arena, &scope->seen, KEY(definition)))
    PUSH(scope->arena, scope->used, definition);
}

bool scope_uses(const Scope *scope, const Definition *definition) {
  return memo_get_index(&scope->seen, KEY(definition), &(size_t){0});
}

const Datum *scope_value(Scope *scope, const char *name, Span span) {
  Datum *datum = NEW(scope->arena, Datum);
  const Binder *unknown = scope_unknown(scope, name);
  if (unknown) {
    *datum = (Datum){DATUM_UNKNOWN, .span = span, .name = name, .has_unknown = true,
                     .unknown = (size_t)(unknown - scope->unknowns.items)};
    return datum;
  }
  const Definition *definition = definitions_find(scope->definitions, name, scope->visible, false);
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
  scope_note_use(scope, definition);
  *datum = (Datum){DATUM_KNOWN, .span = span, .name = name, .known = definition->value};
  return datum;
}

const Datum *scope_variable(Scope *scope, const char *name, Span span) {
  const Definition *definition = definitions_find(scope->definitions, name, scope->visible, false);
  if (definition && definition->body && !scope_unknown(scope, name))
    complain(scope->complaint, span,
             "`%s` is a family, which a term cannot call; bind an instance first, as in "
             "`t := %s(3) |- t ...`",
             name, name);
  return scope_value(scope, name, span);
}

static const Definition *find_callee(Scope *scope, const Datum *call) {
  Definition *own = scope->defining;
  if (own && strcmp(own->name, call->name) == 0) {
    if (own->kind == DEFINITION_FORMULA)
      complain(scope->complaint, call->span, "a `pred` cannot use itself");
    own->is_recursive = true;
    return own;
  }
  const Definition *found = definitions_find(scope->definitions, call->name, scope->visible, false);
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
  scope_note_use(scope, found);
  return found;
}

const Definition *scope_callee(Scope *scope, const Datum *call, DefinitionKind wanted) {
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

const Value *scope_evaluate(const Scope *scope, const Datum *datum, Span span) {
  const Value *value = datum_value(scope->instances->values, datum, NULL);
  if (!value)
    complain(scope->complaint, span,
             "this has no value: it divides by zero, or mixes up tables and integers");
  return value;
}

void scope_spend(Scope *scope, size_t effort) {
  budget_tick(scope->arena->budget);
  scope->effort += effort;
  if (scope->effort > LIMIT_TERM_NODES)
    complain(scope->complaint, scope->statement,
             "with its abbreviations and cases expanded, this is larger than the limit of %d nodes",
             LIMIT_TERM_NODES);
}
