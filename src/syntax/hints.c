/* Syntax errors in the user's terms: the likely slip if there is one, else what was expected. */
#include "base/limits.h"
#include "parser.h"
#include <string.h>

void refuse_nesting(Parser *parser, Span span) {
  complain(parser->complaint, span, "this nests deeper than the limit of %d levels", LIMIT_NESTING);
}

void refuse_character(Parser *parser, Span span) {
  Complaint *complaint = parser->complaint;
  const char *at = span.source->text + span.start;
  const gunichar character = g_utf8_get_char(at);
  if (g_ascii_isdigit(*at))
    complain(complaint, span, "a number is a whole number in decimal digits; a product needs `*`");
  if (*at == '=') complain(complaint, span, "equality is written `=`, not `==`");
  if (*at == '"') complain(complaint, span, "this path has no closing `\"`");
  if (*at == '|')
    complain(complaint, span, "a lone `|`: the turnstile is `|-`, and \"or\" is `||`");
  if (g_utf8_strchr("“”„", -1, character))
    complain(complaint, span, "a curly quotation mark: write a path between plain `\"`");
  if (g_unichar_isgraph(character) && character != 0xFFFD)
    complain(complaint, span, "unexpected character `%.*s`", g_unichar_to_utf8(character, NULL),
             at);
  complain(complaint, span, "unexpected character U+%04X; is this a text file in UTF-8?",
           character);
}

bool looks_like_new_statement(const char *name, Span span) {
  return is_statement_word(name) && span.start > 0 && span.source->text[span.start - 1] == '\n';
}

static const char *missing_semicolon(Arena *arena, const char *word) {
  return arena_printf(arena, "a `;` is missing before `%s`, which starts a new statement", word);
}

static const char *capital_hint(Arena *arena, const char *name, Dialect dialect, bool at_start) {
  char *lower = arena_text(arena, name, strlen(name));
  for (char *at = lower; *at; at++) *at = g_ascii_tolower(*at);
  const bool keyword = at_start ? is_statement_word(lower) : is_reserved_word(lower, dialect);
  if (!keyword || strcmp(lower, name) == 0) return NULL;
  return arena_printf(arena, "keywords are lower-case: write `%s`, not `%s`", lower, name);
}

const char *misplaced_name_hint(Arena *arena, const char *name, Span span, Dialect dialect) {
  if (looks_like_new_statement(name, span)) return missing_semicolon(arena, name);
  if (is_reserved_word(name, LANG_SYSTEMF) || is_reserved_word(name, LANG_REFS))
    return arena_printf(arena, "`%s` is not defined here; it is a keyword of `lang %s`", name,
                        is_reserved_word(name, LANG_SYSTEMF) ? "systemf" : "refs");
  return capital_hint(arena, name, dialect, false);
}

typedef struct {
  const char *const *names;
  size_t count;
} Expected;

static bool expects(Expected expected, const char *name) {
  for (size_t i = 0; i < expected.count; i++)
    if (strcmp(expected.names[i], name) == 0) return true;
  return false;
}

/* Leaves out the words that are expected only because they can be names. */
static Expected telling_tokens(Arena *arena, const char *const *names, size_t count) {
  const bool wants_name = expects((Expected){names, count}, "a name");
  LIST(const char *) kept = {0};
  for (size_t i = 0; i < count; i++)
    if (!wants_name || (strcmp(names[i], "`iff`") != 0 && strcmp(names[i], "`at`") != 0))
      PUSH(arena, kept, names[i]);
  return (Expected){kept.items, kept.count};
}

/* A slip in an earlier word often shows only later, because the word passes for a variable. */
static void refuse_earlier_word(Parser *parser, Token found) {
  for (size_t i = 0; i < parser->tokens.count; i++) {
    const Token token = parser->tokens.items[i];
    if (!token.text || token.kind == STRING) continue;
    const bool is_last = i + 1 == parser->tokens.count;
    if (i > 0 && (looks_like_new_statement(token.text, token.span) ||
                  (is_last && is_statement_word(token.text))))
      complain(parser->complaint, token.span, "%s", missing_semicolon(parser->arena, token.text));
    const char *hint = capital_hint(parser->arena, token.text, parser->dialect, i == 0);
    if (hint) complain(parser->complaint, token.span, "%s", hint);
    const bool after_binder = found.kind == ARROW || found.kind == '.' || found.kind == ':';
    if (after_binder &&
        (!strcmp(token.text, "fun") || !strcmp(token.text, "fn") || !strcmp(token.text, "lambda")))
      complain(parser->complaint, token.span, "a function is written `\\x. e`, not with `%s`",
               token.text);
    if (after_binder && token.kind == NAME && !strcmp(token.text, "fix"))
      complain(parser->complaint, token.span, "`fix` needs `lang systemf`; here, use `let rec`");
  }
}

static const char *near_miss(Token found, Expected expected) {
  const bool wants_operand = expects(expected, "a number") && expects(expected, "'!'");
  switch (found.kind) {
  case ARROW:
    if (expects(expected, "`=>`")) return "a judgement is written `|- e => v`, with `=>`, not `->`";
    if (expects(expected, "'.'")) return "a function is written `\\x. e`, with `.`, not `->`";
    return expects(expected, "`implies`") ? "implication is written `implies`, not `->`" : NULL;
  case YIELDS:
    if (expects(expected, "`implies`")) return "implication is written `implies`, not `=>`";
    return expects(expected, "`sub`") ? "a judgement starts with `|-`: write `|- e => v`" : NULL;
  case LAMBDA:
  case TYPE_LAMBDA:
  case IF:
  case LET:
  case FIX:
    if (wants_operand) return "this needs parentheses, to be an operand or an argument";
    return expects(expected, "`|-`") ? "a term goes in a judgement: write `|- e => v`" : NULL;
  case BOTH: return expects(expected, "`and`") ? "formulas are joined by `and`, not `&&`" : NULL;
  case EITHER: return expects(expected, "`or`") ? "formulas are joined by `or`, not `||`" : NULL;
  case '=':
  case '<':
  case '>':
  case AT_MOST:
  case AT_LEAST:
    return expects(expected, "'+'") ? "comparisons do not chain; join them with `and` or `&&`"
                                    : NULL;
  case EXISTS:
  case FORALL_SIGN: return "a quantifier can only start a statement; is a `;` missing?";
  default: return NULL;
  }
}

/* Names the phrase that may start here, or else the tokens that would end the one under way. */
static const char *describe(Arena *arena, Expected expected) {
  if (expects(expected, "`check`")) return "a statement such as `def`, `check` or `exists`";
  if (expects(expected, "`not`")) return "a formula";
  if (expects(expected, "`⊤`")) return "a type";
  if (expects(expected, "an address"))
    return expects(expected, "`E[[`") ? "a table or `E[[`" : "a value";
  if (expects(expected, "`fst`")) return "a term";
  static const char *const telling[] = {"`=>`", "`then`", "`else`", "`with`", "`<:`", "'.'",
                                        "')'",  "']'",    "'}'",    "';'",    "`|-`", "`sub`",
                                        "`in`", "`≡`",    "','",    "`E[[`"};
  const bool few = expected.count <= 3;
  GString *list = arena_string(arena);
  for (size_t i = 0; i < (few ? expected.count : G_N_ELEMENTS(telling)); i++) {
    const char *name = few ? expected.names[i] : telling[i];
    if (expects(expected, name))
      g_string_append_printf(list, "%s%s", list->len ? " or " : "",
                             strcmp(name, "`≡`") ? name : "`=`");
  }
  if (list->len == 0) g_string_append(list, expects(expected, "':'") ? "`:`" : "a name");
  return g_strdelimit(list->str, "'", '`');
}

void refuse_token(Parser *parser, const char *const *names, size_t count) {
  const Expected expected = telling_tokens(parser->arena, names, count);
  count = expected.count;
  names = expected.names;
  const Token found = parser->tokens.items[parser->tokens.count - 1];
  Arena *arena = parser->arena;
  parser->complaint->unfinished = found.kind == YYEOF;
  refuse_earlier_word(parser, found);
  const char *hint = near_miss(found, expected);
  if (hint) complain(parser->complaint, found.span, "%s", hint);
  if (found.text && is_reserved_word(found.text, parser->dialect) && count <= 7 &&
      expects(expected, "a name") && !expects(expected, "`with`") && !expects(expected, "';'"))
    complain(parser->complaint, found.span, "expected a name, but `%s` is a keyword", found.text);
  const char *text = text_clip(arena, span_text(arena, found.span), 30);
  Suggestion suggestion = {.misspelt = arena_printf(arena, "`%s`", text)};
  for (size_t i = 0; found.kind == NAME && parser->tokens.count == 1 && i < count; i++)
    suggestion_offer(&suggestion, names[i]);
  if (suggestion.best && suggestion.distance <= 2)
    complain(parser->complaint, found.span, "`%s` starts no statement; did you mean %s?", text,
             suggestion.best);
  complain(parser->complaint, found.span, "expected %s, but found %s", describe(arena, expected),
           found.kind == YYEOF ? "the end of the text" : arena_printf(arena, "`%s`", text));
}
