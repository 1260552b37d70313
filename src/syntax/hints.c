/* Syntax errors in the user's terms: the likely slip if there is one, else what was expected. */
#include "base/limits.h"
#include "parser.h"
#include <string.h>

enum { LONGEST_QUOTE = 30 };

void refuse_nesting(Parser *parser, Span span) {
  complain(parser->complaint, span, "this nests deeper than the limit of %d levels", LIMIT_NESTING);
}

static void refuse_foreign_syntax(Parser *parser, Span span) {
  const char *advice = dash_comment_hint(&span);
  if (!advice) advice = foreign_sign_hint(&span);
  if (advice) complain(parser->complaint, span, "%s", advice);
}

void refuse_character(Parser *parser, Span span) {
  Complaint *complaint = parser->complaint;
  const char *at = span.source->text + span.start;
  const gunichar character = g_utf8_get_char(at);
  refuse_foreign_syntax(parser, span);
  if (g_ascii_isdigit(*at))
    complain(complaint, span, "a number is a whole number in decimal digits; a product needs `*`");
  if (*at == '=') complain(complaint, span, "equality is written `=`, not `==`");
  if (*at == '"') complain(complaint, span, "this path has no closing `\"`");
  if (*at == '|')
    complain(complaint, span, "a lone `|`: the turnstile is `|-`, and \"or\" is `||`");
  if (*at == '\033')
    complain(complaint, span, "a terminal's colour code; copy the text without its colours");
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

const char *missing_semicolon(Arena *arena, const char *word) {
  return arena_printf(arena, "a `;` is missing before `%s`, which starts a new statement", word);
}

static const char *capital_hint(Arena *arena, const char *name, Dialect dialect, bool at_start) {
  char *lower = arena_text(arena, name, strlen(name));
  for (char *at = lower; *at; at++) *at = g_ascii_tolower(*at);
  const bool keyword = at_start ? is_statement_word(lower) : is_reserved_word(lower, dialect);
  if (!keyword || strcmp(lower, name) == 0) return NULL;
  return arena_printf(arena, "keywords are lower-case: write `%s`, not `%s`", lower, name);
}

const char *misplaced_name_hint(Arena *arena, const char *name, Span *span, Dialect dialect) {
  const char *comments = dash_comment_hint(span);
  if (comments) return comments;
  if (looks_like_new_statement(name, *span)) return missing_semicolon(arena, name);
  if (strcmp(name, "at") == 0)
    return "`at` is not defined here; a type after `at` is built from `int` and `->`";
  for (Dialect other = 0; other < DIALECT_COUNT; other++)
    if (is_reserved_word(name, other))
      return arena_printf(arena, "`%s` is not defined here; it is a keyword of `lang %s`", name,
                          dialect_name(other));
  return capital_hint(arena, name, dialect, false);
}

static bool expects(Texts expected, const char *name) {
  for (size_t i = 0; i < expected.count; i++)
    if (strcmp(expected.items[i], name) == 0) return true;
  return false;
}

/* Leaves out the words that are expected only because they can be names. */
static Texts telling_tokens(Arena *arena, const char *const *names, size_t count) {
  static const char *const like_names[] = {"`iff`", "`at`", "an unknown term", NULL};
  bool wants_name = false;
  for (size_t i = 0; i < count; i++) wants_name |= strcmp(names[i], "a name") == 0;
  Texts kept = {0};
  for (size_t i = 0; i < count; i++)
    if (!wants_name || !g_strv_contains(like_names, names[i])) PUSH(arena, kept, names[i]);
  return kept;
}

static bool is_word(Token token, const char *word) {
  return token.text && token.kind != STRING && strcmp(token.text, word) == 0;
}

/* ---- The start of a statement ---- */

static void refuse_opening(Parser *parser, Texts expected) {
  const Token first = parser->tokens.items[0];
  const bool is_name = first.text && first.kind != STRING;
  const char *advice =
      is_name ? foreign_opening_hint(first.text) : foreign_comment_hint(first.span);
  if (first.kind == TURNSTILE || first.kind == MEANING)
    advice = "a formula is asked with `check FORMULA;`";
  if (advice) complain(parser->complaint, first.span, "%s", advice);
  if (!token_is_word(first)) return;
  const char *text = text_clip(parser->arena, first.text, LONGEST_QUOTE);
  const int next = peek_token(parser, 0).kind;
  if (next == DEFINED_AS || next == ASSIGN || next == '=')
    complain(parser->complaint, first.span,
             "a definition starts with `def` for a term, or `val` for a value: `def %s = ...`",
             text);
  Suggestion suggestion = {.misspelt = arena_printf(parser->arena, "`%s`", text)};
  for (size_t i = 0; i < expected.count; i++) suggestion_offer(&suggestion, expected.items[i]);
  if (suggestion.best && suggestion.distance <= 2)
    complain(parser->complaint, first.span, "`%s` starts no statement; did you mean %s?", text,
             suggestion.best);
}

static void refuse_header(Parser *parser, Token found, Texts expected) {
  const Token first = parser->tokens.items[0];
  const size_t count = parser->tokens.count;
  /* At the prompt this may be a term that starts with the prelude's `pred`. */
  if (first.kind == PRED && count <= 3)
    complain(parser->complaint, first.span,
             "expected a statement; a named formula is written `pred NAME(x, ...) = FORMULA`");
  if (first.kind == VAL && count == 3 && token_is_word(found))
    complain(parser->complaint, found.span,
             "a family is written `val NAME(x, ...) = VALUE`, and a function `def f x = e`");
  if (first.kind == VAL && found.kind == LAMBDA)
    complain(parser->complaint, found.span, "`val` names a value; a term is named by `def`");
  if (found.kind == '(' && expects(expected, "`≡`") && !expects(expected, "'('"))
    complain(parser->complaint, found.span, "parameters need no parentheses: `f x y = e`");
}

/* ---- Quantifiers ---- */

static bool is_sort(Token token) { return is_word(token, "int") || is_word(token, "table"); }

static bool joins_formula(Token token) {
  static const char *const words[] = {"where", "such", "st", "so", "satisfying", "holds", "then"};
  for (size_t i = 0; i < G_N_ELEMENTS(words); i++)
    if (is_word(token, words[i])) return true;
  return false;
}

/* The index of the latest quantifier before the latest token, or SIZE_MAX. */
static size_t latest_quantifier(const Parser *parser) {
  const Token *tokens = parser->tokens.items;
  for (size_t i = parser->tokens.count - 1; i-- > 0;) {
    const bool has_binder =
        i == 0 || (token_precedes_formula(tokens[i - 1].kind) && token_is_word(tokens[i + 1]));
    const int kind = tokens[i].kind;
    if (has_binder && (kind == EXISTS || kind == FORALL || kind == FORALL_SIGN)) return i;
  }
  return SIZE_MAX;
}

static _Noreturn void refuse_after_binders(Parser *parser, Token found) {
  const size_t start = latest_quantifier(parser);
  const bool exists = start != SIZE_MAX && parser->tokens.items[start].kind == EXISTS;
  complain(parser->complaint, found.span, "expected %s after the unknowns, as in `%s FORMULA`",
           exists ? "`with`" : "`:`", exists ? "exists x, int n with" : "forall x, int n:");
}

void refuse_binder(Parser *parser, Token first, Token second) {
  if (joins_formula(second)) refuse_after_binders(parser, second);
  complain(parser->complaint, first.span,
           "expected `table`, `int` or `term`, but found `%s`; binders are separated by commas",
           first.text);
}

static void refuse_quantifier(Parser *parser, Token found, Texts expected) {
  const Token *tokens = parser->tokens.items;
  size_t end = latest_quantifier(parser); /* of the statement's binders, or else the token found */
  if (end == SIZE_MAX) return;
  while (end + 1 < parser->tokens.count && tokens[end].kind != WITH && tokens[end].kind != ':')
    end++;
  const bool in_binders = end + 1 == parser->tokens.count;
  if (tokens[end].kind == ':' && is_sort(in_binders ? peek_token(parser, 0) : tokens[end + 1]))
    complain(parser->complaint, tokens[end].span, "a sort goes before its unknown: `int n`");
  if (in_binders && (expects(expected, "`..`") || (end > 0 && tokens[end - 1].kind == IN)))
    complain(parser->complaint, found.span, "a range is written `n in LOW..HIGH`");
  if (in_binders && expects(expected, "','") && !expects(expected, "')'") &&
      !expects(expected, "'}'"))
    refuse_after_binders(parser, found);
}

/* ---- Any other place ---- */

static bool starts_pred(const Parser *parser, size_t index) {
  const Token *token = &parser->tokens.items[index];
  return index > 0 && index + 2 < parser->tokens.count && is_word(*token, "pred") &&
         token->span.source->text[token->span.start - 1] == '\n' && token[2].kind == '(';
}

static bool lacks_with(const Parser *parser, size_t index) {
  const Token *token = &parser->tokens.items[index];
  if (index == 0 || index + 2 != parser->tokens.count || !token_is_word(token[1])) return false;
  return token->kind == NAME && is_word(*token, "exists") && token_precedes_formula(token[-1].kind);
}

/* A slip in an earlier word often shows only later, because the word passes for a variable. */
static void refuse_earlier_word(Parser *parser, Token found) {
  for (size_t i = 0; i < parser->tokens.count; i++) {
    const Token token = parser->tokens.items[i];
    if (!token.text || token.kind == STRING) continue;
    const bool is_last = i + 1 == parser->tokens.count;
    if (lacks_with(parser, i))
      complain(parser->complaint, token.span,
               "expected `with` after the unknowns, as in `exists x, int n with FORMULA`");
    if (token.kind != NAME && i > 0 && token_precedes_formula(parser->tokens.items[i - 1].kind) &&
        is_statement_word(token.text))
      continue;
    if (i > 0 && (looks_like_new_statement(token.text, token.span) || starts_pred(parser, i) ||
                  (is_last && is_statement_word(token.text))))
      complain(parser->complaint, token.span, "%s", missing_semicolon(parser->arena, token.text));
    /* These two words stand for a keyword, so the error comes at a later token. */
    const bool hides_keyword = g_str_has_prefix(token.text, "el") || is_word(token, "letrec");
    if (i > 0 && (is_last || hides_keyword) && foreign_word_hint(token.text))
      complain(parser->complaint, token.span, "%s", foreign_word_hint(token.text));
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

/* In `x = 1 \/ x = 2` the error shows only at the second `=`. */
static void refuse_join_of_formulas(Parser *parser, Token found, Texts expected) {
  static const int signs[] = {'=', UNEQUAL, '<',    AT_MOST,   '>',     AT_LEAST,
                              SUB, IN,      NOT_IN, TURNSTILE, MEANING, NOT};
  bool has_second_formula = expects(expected, "`∉`");
  for (size_t i = 0; i < G_N_ELEMENTS(signs); i++) has_second_formula |= found.kind == signs[i];
  EACH (token, parser->tokens)
    if (has_second_formula && token->kind == JOIN &&
        token->span.source->text[token->span.start] == '\\')
      refuse_foreign_syntax(parser, token->span);
}

static const char *near_miss(Token found, Texts expected) {
  const bool wants_operand = expects(expected, "a number") && expects(expected, "'!'");
  if (expects(expected, "`|->`") &&
      (found.kind == ARROW || found.kind == YIELDS || found.kind == ':'))
    return "a table's row is written `(v, w)` or `v |-> w`";
  switch (found.kind) {
  case ARROW:
    if (expects(expected, "`=>`")) return "a judgement is written `|- e => v`, with `=>`, not `->`";
    if (expects(expected, "'.'")) return "a function is written `\\x. e`, with `.`, not `->`";
    return expects(expected, "`implies`") ? "implication is written `implies`, not `->`" : NULL;
  case YIELDS:
    if (expects(expected, "'.'")) return "a function is written `\\x. e`, with `.`, not `=>`";
    return expects(expected, "`implies`") ? "implication is written `implies`, not `=>`" : NULL;
  case MAPS_TO: return "a row `v |-> w` goes between a table's braces; elsewhere write `(v, w)`";
  case IFF:
  case IFF_SIGN:
    return expects(expected, "`implies`") ? "`iff` does not chain; add parentheses" : NULL;
  case '!': return expects(expected, "`not`") ? "negation is written `not`" : NULL;
  case AND:
  case OR:
    return expects(expected, "`&&`") ? "in a term, \"and\" is `&&` and \"or\" is `||`" : NULL;
  case NOT: return wants_operand ? "a term has no `not`; write `e = 0`" : NULL;
  case LAMBDA:
  case TYPE_LAMBDA:
  case IF:
  case LET:
  case FIX:
    if (found.kind == TYPE_LAMBDA && expects(expected, "`implies`"))
      return "formulas are joined by `and`";
    return wants_operand || (found.kind == IF && expects(expected, "an address"))
               ? "this needs parentheses, to be an operand or an argument"
               : NULL;
  case ',':
  case '&':
  case BOTH: return expects(expected, "`implies`") ? "formulas are joined by `and`" : NULL;
  case EITHER: return expects(expected, "`or`") ? "formulas are joined by `or`, not `||`" : NULL;
  case '=':
  case '<':
  case '>':
  case AT_MOST:
  case AT_LEAST:
    return expects(expected, "'+'") ? "comparisons do not chain; join them with `and` or `&&`"
                                    : NULL;
  case UNKNOWN_TERM: return "this is an unknown term, so it can stand only in a term";
  case EXISTS:
  case FORALL_SIGN: return "a quantifier starts a statement or a formula; is a `;` missing?";
  default: return NULL;
  }
}

static bool has_turnstile(const Parser *parser) {
  EACH (token, parser->tokens)
    if (token->kind == TURNSTILE) return true;
  return false;
}

static void refuse_bare_term(Parser *parser, Token found, Texts expected) {
  const int kind = found.kind;
  const bool starts_term = kind == LAMBDA || kind == TYPE_LAMBDA || kind == LET || kind == FIX;
  const bool is_operand = starts_term || kind == NAME || kind == NUMBER || kind == '(';
  const bool in_first_value =
      expects(expected, "`∉`") || (expects(expected, "`union`") && expects(expected, "')'") &&
                                   parser->tokens.items[0].kind != VAL && !has_turnstile(parser));
  const bool follows_value =
      in_first_value && (is_operand || kind == YIELDS || kind == LONG_ARROW || kind == THEN);
  const bool opens_formula = expects(expected, "`not`") && starts_term;
  const bool ends_early = expects(expected, "`=>`") &&
                          (kind == ';' || kind == YYEOF || kind == EXPECT || kind == WITHIN);
  if (!follows_value && !opens_formula && !ends_early) return;
  complain(parser->complaint, found.span, "%s: write `%s`",
           ends_early ? "a judgement ends with `=>` and a value" : "a term goes in a judgement",
           judgement_meant(parser));
}

/* Names the phrase that may start here, or else the tokens that would end the one under way. */
static const char *describe(Arena *arena, Texts expected) {
  if (expects(expected, "`check`")) return "a statement such as `def`, `check` or `exists`";
  if (expects(expected, "`not`")) return "a formula";
  if (expects(expected, "`⊤`")) return "a type";
  if (expects(expected, "an address"))
    return expects(expected, "`T[[`") ? "a table or `E[[`" : "a value";
  if (expects(expected, "`fst`")) return "a term";
  if (expects(expected, "`∉`") && !expects(expected, "')'"))
    return "a relation such as `=`, `sub` or `in`";
  static const char *const telling[] = {"`=>`", "`then`", "`else`", "`with`", "`<:`", "'.'",
                                        "')'",  "']'",    "'}'",    "';'",    "`|-`", "`sub`",
                                        "`in`", "`≡`",    "','",    "`E[[`"};
  const bool few = expected.count <= 3;
  GString *list = arena_string(arena);
  for (size_t i = 0; i < (few ? expected.count : G_N_ELEMENTS(telling)); i++) {
    const char *name = few ? expected.items[i] : telling[i];
    const bool repeats = strcmp(name, "`≡`") == 0 && few && expects(expected, "'='");
    if (expects(expected, name) && !repeats)
      g_string_append_printf(list, "%s%s", list->len ? " or " : "",
                             strcmp(name, "`≡`") ? name : "`=`");
  }
  if (list->len == 0) g_string_append(list, expects(expected, "':'") ? "`:`" : "a name");
  return g_strdelimit(list->str, "'", '`');
}

void refuse_token(Parser *parser, const char *const *names, size_t count) {
  Arena *arena = parser->arena;
  const Texts expected = telling_tokens(arena, names, count);
  const Token found = parser->tokens.items[parser->tokens.count - 1];
  parser->complaint->unfinished = found.kind == YYEOF;
  const bool is_equivalence = found.kind == EQUIVALENT || found.kind == APPROXIMATES;
  if (is_equivalence && !has_turnstile(parser))
    complain(
        parser->complaint, found.span,
        "`~=` and `~<` stand between terms, as in `check |- a ~= b`; inequality is written `!=`");
  if (!is_equivalence) refuse_foreign_syntax(parser, found.span);
  refuse_earlier_word(parser, found);
  refuse_join_of_formulas(parser, found, expected);
  if (parser->tokens.count == 1) refuse_opening(parser, expected);
  refuse_header(parser, found, expected);
  if (found.text && is_reserved_word(found.text, parser->dialect) && expected.count <= 7 &&
      expects(expected, "a name") && !expects(expected, "','") && !expects(expected, "';'"))
    complain(parser->complaint, found.span, "expected a name, but `%s` is a keyword", found.text);
  refuse_quantifier(parser, found, expected);
  const char *hint = near_miss(found, expected);
  if (hint) complain(parser->complaint, found.span, "%s", hint);
  refuse_bare_term(parser, found, expected);
  const char *text = text_clip(arena, span_text(arena, found.span), LONGEST_QUOTE);
  complain(parser->complaint, found.span, "expected %s, but found %s", describe(arena, expected),
           found.kind == YYEOF ? "the end of the text" : arena_printf(arena, "`%s`", text));
}
