#include "query/scope.h"

#include "base/limits.h"
#include "syntax/parse.h"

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

const Datum *scope_value(Scope *scope, const char *name, Span span) {
  Datum *datum = NEW(scope->arena, Datum);
  const Binder *unknown = scope_unknown(scope, name);
  if (unknown) {
    *datum = (Datum){DATUM_UNKNOWN, .span = span, .name = name, .has_unknown = true,
                     .unknown = (size_t)(unknown - scope->unknowns.items)};
    return datum;
  }
  const Definition *definition = definitions_find(scope->definitions, name, scope->visible, false);
  if (!definition) scope_refuse_name(scope, (Suggestion){.misspelt = name}, span, "");
  if (definition->term)
    complain(scope->complaint, span,
             "`%s` is a term, but a value is needed here; its values are those `v in E[[%s]]`",
             name, name);
  scope_note_use(scope, definition);
  *datum = (Datum){DATUM_KNOWN, .span = span, .name = name, .known = definition->value};
  return datum;
}

/* In `def a = 1 def b = 2`, the second definition reads as part of the first one's term. */
static void refuse_swallowed_definition(Scope *scope, const char *name, const char *keyword) {
  const char *header = arena_printf(scope->arena, " %s %s ", keyword, name);
  for (size_t i = 0; i < scope->visible; i++) {
    Span span = scope->definitions->all.items[i]->span;
    const char *found = g_strstr_len(span.source->text + span.start, span.end - span.start, header);
    if (!found) continue;
    span.start = (uint32_t)(found + 1 - span.source->text);
    complain(scope->complaint, span, "a `;` is missing before `%s`, so `%s` is not defined",
             keyword, name);
  }
}

void scope_refuse_name(Scope *scope, Suggestion suggestion, Span span, const char *where) {
  const char *hint = misplaced_name_hint(scope->arena, suggestion.misspelt, span, scope->dialect);
  if (hint) complain(scope->complaint, span, "%s", hint);
  refuse_swallowed_definition(scope, suggestion.misspelt, "def");
  refuse_swallowed_definition(scope, suggestion.misspelt, "val");
  EACH (binder, scope->unknowns) suggestion_offer(&suggestion, binder->name);
  for (size_t i = scope->visible; i-- > 0;)
    suggestion_offer(&suggestion, scope->definitions->all.items[i]->name);
  complain(scope->complaint, span, "unbound name `%s`%s%s", suggestion.misspelt, where,
           suggestion_text(scope->arena, &suggestion));
}

void scope_spend(Scope *scope, size_t effort) {
  budget_tick(scope->arena->budget);
  scope->effort += effort;
  if (scope->effort > LIMIT_TERM_NODES)
    complain(scope->complaint, scope->statement,
             "with its abbreviations expanded, this is larger than the limit of %d nodes",
             LIMIT_TERM_NODES);
}
