/* Hands flex's tokens to the grammar, looking ahead where one token is not enough. */
#include "parser.h"
#include <string.h>

bool token_is_word(Token token) {
  return token.kind == NAME || token.kind == IFF || token.kind == AT;
}

static void scan_one(Parser *parser) {
  YYSTYPE value = {.token = {0}};
  Pending next = {0};
  next.token.kind = scan_token(&value, &next.token.span, parser->scanner);
  if (next.token.kind == NUMBER || next.token.kind == ADDRESS)
    next.number = value.number;
  else
    next.token.text = value.token.text;
  PUSH(parser->arena, parser->pending, next);
}

Token peek_token(Parser *parser, size_t skipped) {
  while (parser->pending.count <= parser->next_pending + skipped) {
    if (parser->pending.count > parser->next_pending) {
      const Token last = parser->pending.items[parser->pending.count - 1].token;
      if (last.kind == ';' || last.kind == YYEOF) return last;
    }
    scan_one(parser);
  }
  return parser->pending.items[parser->next_pending + skipped].token;
}

static bool continues_value(int kind) {
  static const int kinds[] = {'=', UNEQUAL, '<', AT_MOST, '>',  AT_LEAST, '+', '-',
                              '*', '/',     '%', UNION,   JOIN, SUB,      IN,  NOT_IN};
  for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
    if (kinds[i] == kind) return true;
  return false;
}

/* In `|- e : A ∧ (...)`, the parentheses may hold a type, a formula, or a value that starts one.
 * They hold a type if they hold only a type's tokens, and no operator on values follows. A call
 * could be a family's or a `pred`'s, so there only an arrow or a meet makes a type. */
static bool type_in_parentheses_follows(Parser *parser) {
  if (peek_token(parser, 0).kind != '(') return false;
  size_t depth = 0, call_depth = 0, i = 0;
  bool has_call = false, has_sign = false;
  for (Token previous = {0}; i == 0 || depth > 0; i++) {
    const Token token = peek_token(parser, i);
    if (token.kind == ';' || token.kind == YYEOF) return false;
    if (token.kind == '(' && token_is_word(previous) && !call_depth) call_depth = depth + 1;
    const bool is_sign = token.kind == ARROW || token.kind == '&' || token.kind == TOP;
    const bool is_plain = token_is_word(token) || token.kind == NUMBER || token.kind == '-' ||
                          token.kind == WEDGE || token.kind == '(' || token.kind == ')';
    if (!call_depth && !is_sign && !is_plain) return false;
    parser->surveyed = token.span.end;
    has_call |= call_depth > 0;
    has_sign |= is_sign && !call_depth;
    if (token.kind == '(') depth++;
    if (token.kind == ')' && depth-- == call_depth) call_depth = 0;
    previous = token;
  }
  return (has_sign || !has_call) && !continues_value(peek_token(parser, i).kind);
}

bool token_precedes_formula(int kind) {
  static const int kinds[] = {CHECK, ':',     WITH,       AND, WEDGE,    OR,
                              NOT,   IMPLIES, LONG_ARROW, IFF, IFF_SIGN, '('};
  for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
    if (kinds[i] == kind) return true;
  return false;
}

static bool spells_exists(Token token) {
  return token.kind == NAME && strcmp(token.text, "exists") == 0;
}

/* Whether the next dot may be this token's own. */
static bool takes_dot(int kind) {
  return kind == LAMBDA || kind == TYPE_LAMBDA || kind == FIX || kind == FORALL ||
         kind == FORALL_SIGN;
}

/* Inside a statement `exists` is a name like any other, unless binders and a `with` or a dot
 * follow. */
static bool opens_quantifier(Parser *parser, Token token) {
  const size_t count = parser->tokens.count;
  if (!spells_exists(token) || !count ||
      !token_precedes_formula(parser->tokens.items[count - 1].kind) || !peek_token(parser, 0).text)
    return false;
  if (is_reserved_word(peek_token(parser, 0).text, parser->dialect)) return false;
  bool is_dot_taken = false;
  for (size_t i = 0;; i++) {
    const Token next = peek_token(parser, i);
    if (next.kind == WITH || (next.kind == '.' && !is_dot_taken)) return true;
    is_dot_taken |= takes_dot(next.kind);
    if (next.kind == ';' || next.kind == YYEOF || next.kind == TURNSTILE || next.kind == MEANING ||
        next.kind == EXISTS || spells_exists(next))
      return false;
  }
}

/* After `~=`, an `at` ends the term if a type follows. Otherwise it is a variable, as anywhere. */
static bool simple_type_follows(Parser *parser) {
  size_t i = 0;
  while (peek_token(parser, i).kind == '(') i++;
  const Token first = peek_token(parser, i);
  return first.kind == NAME && strcmp(first.text, "int") == 0;
}

/* `b(M, N)` is one operand, if the statement has declared `term b(x, y)`. */
static bool opens_use(Parser *parser, Token token) {
  return token_is_word(token) && find_unknown_term(parser, token.text) &&
         peek_token(parser, 0).kind == '(' && !is_in_outer_binders(parser);
}

int yylex(YYSTYPE *value, Span *span, Parser *parser) {
  peek_token(parser, 0);
  Pending next = parser->pending.items[parser->next_pending++];
  if (parser->next_pending == parser->pending.count)
    parser->next_pending = parser->pending.count = 0;
  Token *token = &next.token;
  if (token->kind == WEDGE && token->span.start >= parser->surveyed &&
      type_in_parentheses_follows(parser))
    token->kind = WEDGE_TYPE;
  if (opens_quantifier(parser, *token)) token->kind = EXISTS;
  if (opens_use(parser, *token)) token->kind = UNKNOWN_TERM;
  if (token->kind == AT && parser->in_equivalence && simple_type_follows(parser))
    token->kind = AT_TYPE;
  parser->in_equivalence |= token->kind == EQUIVALENT || token->kind == APPROXIMATES;
  /* An error at the end of the text is shown where the last token ended. */
  if (token->kind == YYEOF && parser->tokens.count)
    token->span.start = token->span.end = parser->tokens.items[parser->tokens.count - 1].span.end;
  if (token->kind == NUMBER || token->kind == ADDRESS)
    value->number = next.number;
  else
    value->token = *token;
  *span = token->span;
  PUSH(parser->arena, parser->tokens, *token);
  return token->kind;
}
