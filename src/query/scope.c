/* Records a statement's unknowns, the definitions that it uses, and the work spent on it. */
#include "query/scope.h"

#include "base/limits.h"
#include "query/datum.h"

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

const Definition *scope_definition(const Scope *scope, const char *name) {
  return definitions_find(scope->definitions, name, scope->visible, false);
}

static const char *place_of(const Scope *scope, const Definition *definition) {
  return span_place(scope->arena, definition->span, scope->statement.source);
}

void scope_refuse_unread(const Scope *scope, const char *name, size_t index) {
  const Definition *unread = definitions_unread(scope->definitions, scope->visible);
  if (unread && index <= unread->index)
    complain(scope->complaint, scope->statement,
             "this depends on the statement at %s, which has an error and may define %s",
             place_of(scope, unread),
             *name ? arena_printf(scope->arena, "`%s`", name) : "a name that is used here");
}

void scope_note_use(Scope *scope, const Definition *definition) {
  if (definition->is_broken && *definition->name)
    complain(scope->complaint, scope->statement,
             "this depends on `%s`, whose definition at %s has an error", definition->name,
             place_of(scope, definition));
  scope_refuse_unread(scope, definition->name, definition->index);
  if (memo_visit(scope->arena, &scope->seen, KEY(definition)))
    PUSH(scope->arena, scope->used, definition);
}

const Value *scope_evaluate(const Scope *scope, const Datum *datum, Span span) {
  const Value *value = datum_value(scope->instances->values, datum, NULL);
  if (!value)
    complain(scope->complaint, span,
             "this has no value: it divides by zero, joins different integers, or mixes up tables "
             "and integers");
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
