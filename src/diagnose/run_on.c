/* A `def` may leave names free, so without its `;` it quietly runs on into the next statement, and
 * it takes the words of a `-- comment` for variables. This finds both. */
#include "diagnose/warnings.h"
#include "syntax/parse.h"
#include <string.h>

typedef struct {
  const Definitions *definitions;
  Complaint *complaint;
  Arena *scratch;
  GHashTable *parameters; /* the names bound so far */
  bool is_strict;
  Warning first;
} Inspection;

static void warn(Inspection *inspection, Span span, const char *message) {
  if (!inspection->first.message) inspection->first = (Warning){span, message};
}

/* Whether the word seems to open a new definition of a name that has one. */
static bool opens_redefinition(const Inspection *inspection, const Term *word) {
  if (strcmp(word->name, "def") != 0 && strcmp(word->name, "val") != 0) return false;
  const char *rest = word->span.source->text + word->span.end;
  rest += strspn(rest, " \t");
  const char *name = arena_text(inspection->scratch, rest, strcspn(rest, " \t\n(=;"));
  return rest[strcspn(rest, "=;\n")] == '=' &&
         definitions_find(inspection->definitions, name, SIZE_MAX, false);
}

static void inspect_variable(Inspection *inspection, const Term *term, bool is_operand) {
  if (g_hash_table_contains(inspection->parameters, term->name) ||
      definitions_find(inspection->definitions, term->name, SIZE_MAX, false))
    return;
  Span span = term->span;
  if (looks_like_new_statement(term->name, span) ||
      (inspection->is_strict && is_operand && opens_redefinition(inspection, term)))
    complain(inspection->complaint, span, "%s", missing_semicolon(inspection->scratch, term->name));
  if (is_operand && is_statement_word(term->name))
    warn(inspection, span,
         arena_printf(inspection->scratch,
                      "a `;` is missing before `%s`; as it stands, this is part of the definition",
                      term->name));
  const char *comments = dash_comment_hint(&span);
  if (comments)
    warn(inspection, span,
         arena_printf(inspection->scratch, "`--` is two minus signs; %s", comments));
}

static void inspect(Inspection *inspection, const Term *term, bool is_operand) {
  if (term->kind == TERM_VARIABLE) inspect_variable(inspection, term, is_operand);
  if (term_binds(term)) arena_hash_add(inspection->scratch, inspection->parameters, term->name);
  for (size_t i = 0; i < 3 && term->part[i]; i++)
    inspect(inspection, term->part[i], term->kind == TERM_APPLY && !term->is_let && i == 1);
}

Warning find_run_on(const Definitions *definitions, Complaint *complaint, Arena *scratch,
                    const Term *term, bool is_strict) {
  Inspection inspection = {definitions, complaint, scratch, .is_strict = is_strict,
                           .parameters = arena_hash_table(scratch, g_str_hash, g_str_equal)};
  inspect(&inspection, term, false);
  return inspection.first;
}
