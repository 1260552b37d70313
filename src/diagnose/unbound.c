/* Says why a name may be unbound: a missing `;`, `rec`, `forall` or space, another language's word,
 * or a slip of the hand. */
#include "diagnose/unbound.h"

#include "base/embedded.h"
#include "syntax/parse.h"
#include <string.h>

enum { LONGEST_SPLIT = 24, MOST_JOINED_PARAMETERS = 5 };

/* In `def a = 1 def b = 2`, the second definition reads as part of the first one's term. */
static void refuse_run_on_definition(Scope *scope, const char *name, const char *keyword,
                                     const char *after) {
  const char *header = arena_printf(scope->arena, "%s %s%s", keyword, name, after);
  for (size_t i = 0; i < scope->visible; i++) {
    if (scope->definitions->all.items[i]->is_broken) continue;
    Span span = scope->definitions->all.items[i]->span;
    const char *found =
        g_strstr_len(span.source->text + span.start + 1, span.end - span.start - 1, header);
    if (!found || !g_ascii_isspace(found[-1])) continue;
    span.start = (uint32_t)(found - span.source->text);
    complain(scope->complaint, span, "a `;` is missing before `%s`, so `%s` is not defined",
             keyword, name);
  }
}

/* ---- Missing spaces ---- */

static const char *spaced(Arena *arena, const char *letters) {
  GString *text = arena_string(arena);
  for (const char *at = letters; *at; at = g_utf8_next_char(at))
    g_string_append_printf(text, "%s%.*s", at == letters ? "" : " ",
                           (int)(g_utf8_next_char(at) - at), at);
  return text->str;
}

const char *joined_parameters_hint(Arena *arena, const char *name) {
  return arena_printf(arena, "`%s` is one parameter, and several need spaces: `\\%s.`", name,
                      spaced(arena, name));
}

/* Whether the parameter is a few different letters, among them all of the name's. */
static bool joins_letters_of(const char *parameter, const char *name) {
  if (g_utf8_strlen(parameter, -1) > MOST_JOINED_PARAMETERS) return false;
  for (const char *at = parameter; *at; at = g_utf8_next_char(at)) {
    const gunichar letter = g_utf8_get_char(at);
    if (!g_unichar_isalpha(letter) || g_utf8_strchr(g_utf8_next_char(at), -1, letter)) return false;
  }
  for (const char *at = name; *at; at = g_utf8_next_char(at))
    if (!g_utf8_strchr(parameter, -1, g_utf8_get_char(at))) return false;
  return true;
}

static bool is_operand(const Scope *scope, Texts locals, const char *word, bool is_first) {
  EACH (local, locals)
    if (strcmp(*local, word) == 0) return true;
  return (!is_first && strspn(word, "0123456789") == strlen(word)) || scope_unknown(scope, word) ||
         scope_definition(scope, word);
}

/* The name as known names with spaces between, as few as can be; NULL if it is not made of them. */
static const char *split_into_operands(const Scope *scope, Texts locals, const char *name) {
  const size_t length = strlen(name);
  if (length > LONGEST_SPLIT) return NULL;
  const char *from[LONGEST_SPLIT + 1] = {0}; /* how the name splits from each place on */
  for (size_t start = length; start-- > 0;) {
    for (size_t end = length; end > start && !from[start]; end--) {
      const char *word = arena_text(scope->arena, name + start, end - start);
      if ((end < length && !from[end]) || !is_operand(scope, locals, word, start == 0)) continue;
      from[start] = end == length ? word : arena_printf(scope->arena, "%s %s", word, from[end]);
    }
  }
  return from[0];
}

static const char *missing_space(const Scope *scope, Texts locals, const char *name,
                                 const Suggestion *nearest) {
  Arena *arena = scope->arena;
  const char *operands = split_into_operands(scope, locals, name);
  if (operands) return arena_printf(arena, "; an application needs spaces: `%s`", operands);
  /* `lsit` is more likely `list` misspelt than four of its letters applied to each other. */
  if (nearest->best && strlen(name) > 2) return NULL;
  EACH (local, locals)
    if (joins_letters_of(*local, name))
      return arena_printf(arena, "; %s", joined_parameters_hint(arena, *local));
  return NULL;
}

/* ---- A missing `forall` ---- */

static bool compares_at(const Formula *formula, Span place) {
  if (!formula) return false;
  if (formula->sides[0] && formula->span.start <= place.start && place.end <= formula->span.end)
    return true;
  return compares_at(formula->first, place) || compares_at(formula->second, place);
}

/* The scope does not keep its statement, so this reads it again. */
static const char *missing_forall(const Scope *scope, const Unbound *unbound) {
  const Span span = scope->statement;
  if (!unbound->is_in_term || !span.source || span.source != unbound->span.source) return "";
  const Statement statement =
      parse_statement(scope->arena, scope->complaint, span.source, span.start, scope->dialect);
  if (!compares_at(statement.formula, unbound->span)) return "";
  if (statement.kind == STATEMENT_FORALL)
    return "; to compare for every value of it, add it to the names after `forall`";
  if (statement.kind != STATEMENT_CHECK) return "";
  const char *or_integers =
      arena_printf(scope->arena, ", or `forall int %s:` for every integer", unbound->name);
  return arena_printf(
      scope->arena, "; to compare for every value of it, write `forall %s:` in place of `check`%s",
      unbound->name, unbound->is_applied ? "" : or_integers);
}

/* ---- The message ---- */

static bool prelude_defines(Arena *arena, const char *name) {
  const char *prelude = (const char *)embedded_prelude_mq;
  return strcmp(name, "rec") != 0 && (strstr(prelude, arena_printf(arena, "\ndef %s ", name)) ||
                                      strstr(prelude, arena_printf(arena, "\ndef rec %s ", name)));
}

static const char *advice(const Scope *scope, const Unbound *unbound) {
  Arena *arena = scope->arena;
  const char *name = unbound->name;
  if (unbound->is_own_let)
    return arena_printf(arena, "; a function that uses itself needs `let rec %s`", name);
  const char *ours = foreign_word_hint(name);
  if (ours) return arena_printf(arena, "; %s", ours);
  /* Whoever applies `true` means the Church boolean. */
  if (!unbound->is_applied &&
      (!g_ascii_strcasecmp(name, "true") || !g_ascii_strcasecmp(name, "false")))
    return "; " CONDITIONS_HINT;
  if (is_statement_word(name)) return "; if it starts a statement, a `;` is missing before it";
  Suggestion nearest = {.misspelt = name};
  EACH (local, unbound->locals) suggestion_offer(&nearest, *local);
  EACH (binder, scope->unknowns) suggestion_offer(&nearest, binder->name);
  for (size_t i = scope->visible; i-- > 0;)
    suggestion_offer(&nearest, scope->definitions->all.items[i]->name);
  const char *spaces =
      unbound->is_in_term ? missing_space(scope, unbound->locals, name, &nearest) : NULL;
  if (spaces) return spaces;
  if (unbound->is_in_term && (!nearest.best || nearest.distance > 1) &&
      prelude_defines(arena, name))
    return "; `include \"prelude\";` defines it";
  /* A short name is near many others, and is more likely a variable than a slip. */
  const char *forall = nearest.best && strlen(name) > 2 ? "" : missing_forall(scope, unbound);
  return *forall ? forall : suggestion_text(arena, &nearest);
}

void scope_refuse_name(Scope *scope, Unbound unbound) {
  Span span = unbound.span;
  const char *hint = misplaced_name_hint(scope->arena, unbound.name, &span, scope->dialect);
  if (hint) complain(scope->complaint, span, "%s", hint);
  scope_refuse_unread(scope, unbound.name, 0);
  refuse_run_on_definition(scope, unbound.name, "def", " ");
  refuse_run_on_definition(scope, unbound.name, "val", " ");
  refuse_run_on_definition(scope, unbound.name, "val", "(");
  refuse_run_on_definition(scope, unbound.name, "pred", "(");
  complain(scope->complaint, span, "unbound name `%s`%s%s", unbound.name,
           unbound.where ? unbound.where : "", advice(scope, &unbound));
}
