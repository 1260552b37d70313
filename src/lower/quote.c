/* Prints a term briefly, and reads it back to be sure of it. */
#include "lower/quote.h"

#include "lower/bind.h"
#include "syntax/parse.h"
#include "syntax/print.h"
#include "syntax/recursion.h"
#include <string.h>

const Term *term_parse(const Scope *scope, const char *text) {
  const char *statement = arena_printf(scope->arena, "run %s", text);
  const Source *source = source_decode(scope->arena, "term", statement, strlen(statement));
  return parse_statement(scope->arena, scope->complaint, source, 0, scope->dialect).term;
}

typedef struct {
  Scope scope;
  const char *plain, *brief;
  bool is_same;
} Quotation;

static void read_back(void *state) {
  Quotation *q = state;
  Arena *arena = q->scope.arena;
  const Term *brief = term_expand(&q->scope, term_parse(&q->scope, q->brief), (Bindings){0});
  q->is_same = strcmp(term_text(arena, brief, (PrintStyle){0}),
                      term_text(arena, term_parse(&q->scope, q->plain), (PrintStyle){0})) == 0;
}

const char *term_quote(const Scope *scope, const Term *term) {
  Arena *arena = scope->arena;
  Complaint ignored = {.budget = arena->budget};
  Quotation q = {{arena, &ignored, scope->definitions, scope->visible, .dialect = scope->dialect},
                 term_text(arena, term, (PrintStyle){0}),
                 .brief = term_text(arena, recursion_as_written(arena, &(Memo){0}, term),
                                    (PrintStyle){.use_labels = true})};
  scope_declare(&q.scope, scope->unknowns);
  const Stop stop = budget_try(arena->budget, read_back, &q);
  if (stop != STOP_NONE && stop != STOP_INPUT) budget_stop(arena->budget, stop);
  return q.is_same ? q.brief : q.plain;
}
