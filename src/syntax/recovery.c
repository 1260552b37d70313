/* Cuts broken text into statements. A `;` does not settle where one ends: the `;` may be missing,
 * or be a term's sequencing. Nor does a statement's first word, which may be a name or an inner
 * quantifier. So each token is judged to be the tail of what is broken, or surely a new statement,
 * or in doubt. What is in doubt gets an error of its own, so it is neither answered nor lost. */
#include "syntax/recovery.h"

#include "base/limits.h"
#include "parser.h"
#include <string.h>

int yylex_init_extra(Parser *parser, void **scanner);

enum { STRAY = YYUNDEF, FARTHEST_SLIP = 2, FEW_TOKENS = 5 };

typedef enum { TAIL, IN_DOUBT, NEW_STATEMENT } Judged;

/* What has been seen of the statement that is being skipped. */
typedef struct {
  size_t first;
  int head;   /* the keyword that it was probably meant to start with; else NAME, or 0 for prose */
  long depth; /* of brackets */
  bool has_body; /* it has the sign that ends a quantifier's binders */
  bool has_expect;
} Piece;

typedef struct {
  Arena *arena;
  Damage damage;
  Parser lexer;
  LIST(Token) tokens;
  Token latest;
  size_t margin;        /* the indentation of the broken statement's line */
  uint32_t enclosed_to; /* a comment, a string or brackets reach this far */
  LIST(int) names;      /* the statements' words that the broken text uses as names */
  Piece piece;
} Scan;

/* ---- Tokens ---- */

static bool is_among(int kind, const int *kinds) {
  while (*kinds && *kinds != kind) kinds++;
  return *kinds != 0;
}

#define IS_AMONG(kind, ...) is_among(kind, (const int[]){__VA_ARGS__, 0})

static bool is_quantifier(int kind) { return IS_AMONG(kind, EXISTS, FORALL, FORALL_SIGN); }
static bool may_be_inner(int kind) { return is_quantifier(kind) || kind == VALOF; }

static bool opens_statement(int kind) {
  return may_be_inner(kind) || IS_AMONG(kind, LANG, INCLUDE, DEF, VAL, PRED, CHECK, SUBTYPE,
                                        OPTIMIZE, RUN, TYPE_OF, ENUMERATE, ILLUSTRATE, TYPOF);
}

static bool is_name(Token token) {
  return token_is_word(token) || IS_AMONG(token.kind, FUNCTIONAL, CONSISTENT) ||
         (token.text && opens_statement(token.kind));
}

static bool may_end_statement(int kind) {
  return IS_AMONG(kind, NAME, NUMBER, ADDRESS, STRING, WRONG, EMPTY, TOP, CLOSE_MEANING, ')', ']',
                  '}');
}

static bool is_connective(int kind) {
  return token_precedes_formula(kind) && !IS_AMONG(kind, ':', '.', '(');
}

static long nesting_change(int kind) {
  if (IS_AMONG(kind, MEANING, TYPE_MEANING)) return 2;
  if (kind == CLOSE_MEANING) return -2;
  return IS_AMONG(kind, '(', '[', '{') - IS_AMONG(kind, ')', ']', '}');
}

static const char *text_at(Token token) { return token.span.source->text + token.span.start; }

static void start_lexer(Scan *scan, uint32_t offset) {
  Complaint *ignored = NEW(scan->arena, Complaint);
  ignored->budget = scan->arena->budget;
  scan->lexer = (Parser){scan->arena,          ignored,       scan->damage.source,
                         scan->damage.dialect, .fed = offset, .scanned = offset};
  yylex_init_extra(&scan->lexer, &scan->lexer.scanner);
}

static void lex_one(void *state) {
  Scan *scan = state;
  Token *token = &scan->latest;
  YYSTYPE value = {.token = {0}};
  token->kind = scan_token(&value, &token->span, scan->lexer.scanner);
  if (token->kind != NUMBER && token->kind != ADDRESS) token->text = value.token.text;
}

/* Passes on any stop but a complaint. */
static bool succeeds(Budget *budget, Task *task, void *state) {
  const Stop stop = budget_try(budget, task, state);
  if (stop != STOP_NONE && stop != STOP_INPUT) budget_stop(budget, stop);
  return stop == STOP_NONE;
}

/* What the lexer refuses is one STRAY token. So is a `"` whose partner may be a later path's. */
static Token token_at(Scan *scan, size_t index) {
  budget_tick(scan->arena->budget);
  for (Token *token = &scan->latest; scan->tokens.count <= index;) {
    if (scan->tokens.count && token->kind == YYEOF) return *token;
    *token = (Token){.kind = STRAY};
    succeeds(scan->arena->budget, lex_one, scan);
    if (token->kind == STRING && !scan->damage.is_parsed && strchr(token->text, ';')) {
      *token =
          (Token){STRAY, .span = {token->span.source, token->span.start, token->span.start + 1}};
      start_lexer(scan, token->span.end);
    }
    PUSH(scan->arena, scan->tokens, *token);
  }
  return scan->tokens.items[index];
}

/* ---- Layout ---- */

static uint32_t line_start(Span span) {
  while (span.start > 0 && span.source->text[span.start - 1] != '\n') span.start--;
  return span.start;
}

static uint32_t line_end(Span span) {
  return span.start + (uint32_t)strcspn(span.source->text + span.start, "\n");
}

static size_t newlines_before(Scan *scan, size_t index) {
  const char *at = scan->damage.source->text + token_at(scan, index - 1).span.end;
  size_t count = 0;
  for (const char *end = text_at(token_at(scan, index)); at < end; at++) count += *at == '\n';
  return count;
}

static size_t indentation(Span span) { return strspn(span.source->text + line_start(span), " \t"); }

/* Whether the token starts a line, and is no further in than the broken statement. */
static bool is_at_margin(Scan *scan, size_t index) {
  return newlines_before(scan, index) && indentation(token_at(scan, index).span) <= scan->margin;
}

/* ---- Other languages' comments ---- */

/* The end of a bracketed comment that starts at the token, or 0 if it has none or there is none. */
static uint32_t block_comment_end(Token token) {
  static const char *const brackets[][2] = {{"(*", "*)"}, {"/*", "*/"}, {"{- ", "-}"}};
  const char *start = text_at(token);
  for (size_t i = 0; i < G_N_ELEMENTS(brackets); i++) {
    if (!g_str_has_prefix(start, brackets[i][0])) continue;
    const char *at = start + 2;
    while (*at && strncmp(at, brackets[i][0], 2) != 0 && strncmp(at, brackets[i][1], 2) != 0) at++;
    if (strncmp(at, brackets[i][1], 2) == 0) return token.span.start + (uint32_t)(at - start) + 2;
  }
  return 0;
}

/* The end of a comment that stands in the place of a statement, or 0. One that is not closed is
 * read as prose. */
static uint32_t leading_comment_end(Token token) {
  const char *start = text_at(token);
  const bool takes_line =
      *start == '%' || g_str_has_prefix(start, "//") || g_str_has_prefix(start, "--");
  return takes_line ? line_end(token.span) : block_comment_end(token);
}

/* Inside a statement, the same signs may be slips of other kinds, so they only raise a doubt. */
static void note_enclosure(Scan *scan, Token token) {
  if (token.span.start < scan->enclosed_to) return;
  const char *start = text_at(token);
  const bool takes_line = (token.kind == STRAY && *start == '"') || g_str_has_prefix(start, "//") ||
                          (g_str_has_prefix(start, "-- ") && g_ascii_isalpha(start[3]));
  scan->enclosed_to = takes_line ? line_end(token.span) : block_comment_end(token);
}

/* ---- Trying the parser ---- */

typedef struct {
  Arena *arena;
  Complaint *complaint;
  Source shortened;
  uint32_t offset;
  Dialect dialect;
  Statement *statement;
} Trial;

static void parse_trial(void *state) {
  const Trial *trial = state;
  *trial->statement = parse_statement(trial->arena, trial->complaint, &trial->shortened,
                                      trial->offset, trial->dialect);
}

bool recovery_parse(Arena *arena, Span span, Dialect dialect, Statement *statement,
                    Complaint *complaint) {
  *complaint = (Complaint){.budget = arena->budget};
  Trial trial = {arena, complaint, *span.source, span.start, dialect, statement};
  trial.shortened.length = span.end;
  const bool parses = succeeds(arena->budget, parse_trial, CLONE(arena, &trial));
  complaint->span.source = span.source;
  return parses;
}

static bool reads_as_statement(const Scan *scan, uint32_t start, size_t end) {
  Arena *arena = arena_child(scan->arena);
  const bool parses = recovery_parse(arena, (Span){scan->damage.source, start, (uint32_t)end},
                                     scan->damage.dialect, &(Statement){0}, &(Complaint){0});
  arena_free(arena);
  return parses;
}

/* Whether the tokens before this one lack only their `;`. */
static bool is_complete_before(Scan *scan, size_t index) {
  return reads_as_statement(scan, token_at(scan, scan->piece.first).span.start,
                            token_at(scan, index - 1).span.end);
}

/* ---- Judging a token ---- */

static bool is_used_as_name(Scan *scan, size_t index) {
  const Token token = token_at(scan, index);
  /* The prelude defines `pred`, but a line that starts `pred p(` means the statement. */
  if (token.kind == PRED && newlines_before(scan, index) && token_at(scan, index + 2).kind == '(')
    return false;
  EACH (kind, scan->names)
    if (*kind == token.kind) return true;
  return token.text && g_hash_table_contains(scan->damage.defined, token.text);
}

/* A `;` is inside brackets if one of them closes before the next statement seems to start. */
static void look_for_closing_bracket(Scan *scan, size_t from) {
  const bool has_sequences = dialect_has_store(scan->damage.dialect);
  long depth = 0;
  for (size_t i = from; depth >= 0; i++) {
    const Token token = token_at(scan, i);
    const bool seems_to_start =
        opens_statement(token.kind) && !is_used_as_name(scan, i) &&
        (has_sequences ? i > from && is_at_margin(scan, i) : token_at(scan, i - 1).kind == ';');
    if (token.kind == YYEOF || seems_to_start) return;
    depth += nesting_change(token.kind);
    if (depth < 0) scan->enclosed_to = token.span.end;
  }
}

static Judged judge_after_semicolon(Scan *scan, size_t index) {
  const Token token = token_at(scan, index);
  const Piece *piece = &scan->piece;
  const bool opens = opens_statement(token.kind), at_margin = is_at_margin(scan, index);
  const bool is_named = opens && is_used_as_name(scan, index);
  const bool may_be_sequence = piece->depth > 0 && dialect_has_store(scan->damage.dialect);
  if (may_be_sequence && !opens && !at_margin) return TAIL;
  if (token.span.start >= scan->enclosed_to && (piece->depth > 0 || is_named))
    look_for_closing_bracket(scan, index);
  if (token.span.start < scan->enclosed_to)
    return !opens || (is_named && !at_margin) ? TAIL : IN_DOUBT;
  if (!opens) return NEW_STATEMENT;
  /* The `;` may be a slip for the `:` or the `and` before an inner quantifier. */
  const bool awaits_formula = (is_quantifier(piece->head) && !piece->has_body) ||
                              token_precedes_formula(token_at(scan, index - 2).kind);
  if (is_quantifier(token.kind) && awaits_formula && !at_margin) return IN_DOUBT;
  return is_named && piece->depth > 0 ? IN_DOUBT : NEW_STATEMENT;
}

/* A quantifier or `valof`, in a statement that could hold one. */
static Judged judge_inner(Scan *scan, size_t index) {
  const Token token = token_at(scan, index);
  const int before = token_at(scan, index - 1).kind;
  if (may_end_statement(before))
    return is_at_margin(scan, index) && token.span.start >= scan->enclosed_to &&
                   is_complete_before(scan, index)
               ? NEW_STATEMENT
               : IN_DOUBT;
  const bool was_read_so = scan->damage.is_parsed || (token.span.start < scan->damage.read_to &&
                                                      token_precedes_formula(before));
  return was_read_so || (is_connective(before) && newlines_before(scan, index) == 1) ? TAIL
                                                                                     : IN_DOUBT;
}

static Judged judge(Scan *scan, size_t index) {
  const Token token = token_at(scan, index);
  const Piece *piece = &scan->piece;
  const int before = token_at(scan, index - 1).kind;
  if (token.kind == YYEOF) return NEW_STATEMENT;
  if (token.kind == ';' || scan->damage.is_last) return TAIL;
  if (scan->damage.is_parsed && token.span.start >= scan->damage.read_to) return NEW_STATEMENT;
  if (before == ';') return judge_after_semicolon(scan, index);
  if (!opens_statement(token.kind) || (!piece->head && !newlines_before(scan, index))) return TAIL;
  const bool at_margin = is_at_margin(scan, index);
  if (is_quantifier(token.kind) && !piece->head && token_precedes_formula(before)) return IN_DOUBT;
  if (may_be_inner(token.kind) && piece->head && !piece->has_expect) {
    if (!at_margin && !may_end_statement(before)) return TAIL;
    if (!IS_AMONG(piece->head, LANG, INCLUDE, DEF, RUN, TYPE_OF, OPTIMIZE))
      return judge_inner(scan, index);
  }
  if (is_used_as_name(scan, index) && !piece->has_expect) return at_margin ? IN_DOUBT : TAIL;
  if (token.span.start < scan->enclosed_to) return IN_DOUBT;
  return at_margin || (!scan->damage.is_parsed && is_complete_before(scan, index)) ? NEW_STATEMENT
                                                                                   : IN_DOUBT;
}

/* Away from the margin, a doubt is worth an error only if a statement can be read there. */
static Judged settle(Scan *scan, size_t index) {
  const Token token = token_at(scan, index);
  const Judged judged = judge(scan, index);
  if (judged != IN_DOUBT || is_at_margin(scan, index) ||
      reads_as_statement(scan, token.span.start, scan->damage.source->length))
    return judged;
  PUSH_IF_NEW(scan->arena, scan->names, token.kind);
  return TAIL;
}

/* ---- What skipped text may have done ---- */

/* The statement that a misspelt first word was probably meant to start, or 0. */
static int probable_head(Token token) {
  static const struct {
    const char *word;
    int kind;
  } heads[] = {{"check", CHECK}, {"exists", EXISTS}, {"forall", FORALL}, {"include", INCLUDE}};
  if (opens_statement(token.kind)) return token.kind;
  for (size_t i = 0; token.kind == NAME && i < G_N_ELEMENTS(heads); i++) {
    Suggestion suggestion = {.misspelt = token.text};
    suggestion_offer(&suggestion, heads[i].word);
    if (suggestion.best && suggestion.distance <= FARTHEST_SLIP) return heads[i].kind;
  }
  return 0;
}

/* Whether the tokens from here on its line could be a definition's name and parameters, and `=`. */
static bool is_header(Scan *scan, size_t index, size_t end) {
  for (size_t i = index; i < end; i++) {
    const int kind = token_at(scan, i).kind;
    if (IS_AMONG(kind, '=', DEFINED_AS, ASSIGN)) return i > index;
    if (IS_AMONG(kind, TURNSTILE, MEANING, IF, AND, WITH) || (i > index && is_at_margin(scan, i)))
      break;
  }
  return false;
}

/* Notes the first name from `index` on, unless an `=` comes first. */
static void note_name(Scan *scan, Skipped *skipped, size_t index, size_t end) {
  while (index < end && !is_name(token_at(scan, index)) && token_at(scan, index).kind != '=')
    index++;
  if (index < end && is_name(token_at(scan, index)))
    PUSH(scan->arena, skipped->names, token_at(scan, index).text);
}

/* With no keyword, as in `f x = e`, `dfe f x = e` and `deff x = e`, any name may be the one. */
static void note_header(Scan *scan, Skipped *skipped, size_t index) {
  static const char *const keywords[] = {"def", "val", "pred"};
  for (; !IS_AMONG(token_at(scan, index).kind, '=', DEFINED_AS, ASSIGN); index++) {
    const Token token = token_at(scan, index);
    if (!is_name(token)) continue;
    PUSH(scan->arena, skipped->names, token.text);
    for (size_t i = 0; i < G_N_ELEMENTS(keywords); i++)
      if (g_str_has_prefix(token.text, keywords[i]) && token.text[strlen(keywords[i])])
        PUSH(scan->arena, skipped->names, token.text + strlen(keywords[i]));
  }
}

/* Errs towards too many: to miss a definition would let a query use an older one of its name. */
static void note_names(Scan *scan, Skipped *skipped, size_t end) {
  const Piece piece = scan->piece;
  const bool may_be_def = IS_AMONG(piece.head, DEF, NAME) && !piece.has_expect;
  for (size_t i = piece.first; i < end; i++) {
    const Token token = token_at(scan, i);
    const bool starts_line = i == piece.first || is_at_margin(scan, i);
    if (token.kind == DEF || token.kind == VAL ||
        (token.kind == PRED && (starts_line || token_at(scan, i + 2).kind == '(')) ||
        (may_be_def && token.kind == AND && is_header(scan, i + 1, end)))
      note_name(scan, skipped, i + 1, end);
    else if (may_be_def && starts_line && (piece.head == NAME || token.kind == NAME) &&
             is_header(scan, i, end))
      note_header(scan, skipped, i);
  }
}

static bool names_calculus(Token token) {
  return token.kind == NAME &&
         (g_str_has_suffix(token.text, "refs") || g_str_has_suffix(token.text, "systemf"));
}

static bool is_path(Token token) {
  return token.kind == STRING || (token.kind == STRAY && *text_at(token) == '"');
}

/* A path or a calculus among a few tokens gives away an `include` or a `lang` that is misspelt. */
static void note_effects(Scan *scan, Skipped *skipped, size_t end) {
  const Piece piece = scan->piece;
  const bool is_brief = end - piece.first <= FEW_TOKENS && (!piece.head || piece.head == LANG);
  skipped->may_include = piece.head == INCLUDE;
  skipped->may_set_lang = token_at(scan, piece.first).kind == LANG;
  for (size_t i = piece.first; i < end; i++) {
    const Token token = token_at(scan, i);
    skipped->expectations += token.kind == EXPECT;
    skipped->may_include |= is_path(token) && i > piece.first &&
                            (is_brief || token_at(scan, i - 1).kind == INCLUDE ||
                             (!piece.head && i == piece.first + 1));
    skipped->may_set_lang |= is_brief && names_calculus(token);
  }
  skipped->is_remark = !piece.head && !skipped->may_include && !skipped->may_set_lang;
  note_names(scan, skipped, end);
}

/* ---- Skipping ---- */

static void take(Scan *scan, size_t index) {
  const Token token = token_at(scan, index);
  Piece *piece = &scan->piece;
  const bool is_first = index == piece->first;
  if (piece->head && opens_statement(token.kind) && !may_be_inner(token.kind))
    PUSH_IF_NEW(scan->arena, scan->names, token.kind);
  const bool is_telling = opens_statement(token.kind) && !IS_AMONG(token.kind, RUN, TYPE_OF);
  if (!piece->head && (is_first || is_telling)) piece->head = probable_head(token);
  /* Prose has none of these signs, so the text is a statement of some unknown kind. */
  if (!piece->head && IS_AMONG(token.kind, '=', '<', '>', DEFINED_AS, ASSIGN, AT_MOST, AT_LEAST,
                               UNEQUAL, TURNSTILE, YIELDS, MEANING, SUB))
    piece->head = NAME;
  piece->depth = MAX(0, piece->depth + nesting_change(token.kind));
  piece->has_body |= IS_AMONG(token.kind, ':', '.', WITH);
  piece->has_expect |= token.kind == EXPECT;
  note_enclosure(scan, token);
}

/* The piece's tokens are those before `end`. */
static Skipped finish_piece(Scan *scan, size_t end) {
  while (end - 1 > scan->piece.first && token_at(scan, end - 2).kind == ';' &&
         token_at(scan, end - 1).kind == ';')
    end--;
  Skipped skipped = {token_at(scan, scan->piece.first).span,
                     .next = token_at(scan, end - 1).span.end};
  if (token_at(scan, end - 1).kind == ';') end--;
  skipped.span.end = token_at(scan, end - 1).span.end;
  note_effects(scan, &skipped, end);
  return skipped;
}

SkippedList recovery_skip(Arena *arena, Damage damage) {
  Scan *scan = CLONE(arena, (&(Scan){arena, .damage = damage}));
  SkippedList skipped = {0};
  start_lexer(scan, damage.offset);
  size_t index = 0;
  while (token_at(scan, index).kind == ';') index++;
  const Span start = token_at(scan, index).span;
  const bool is_empty = token_at(scan, index).kind == YYEOF;
  const uint32_t end = is_empty         ? start.end
                       : damage.is_last ? 0
                                        : leading_comment_end(token_at(scan, index));
  if (is_empty || end) {
    PUSH(arena, skipped, {{damage.source, start.start, end}, end, .is_remark = true});
    return skipped;
  }
  scan->margin = indentation(start);
  for (Judged judged = IN_DOUBT; judged == IN_DOUBT;) {
    scan->piece = (Piece){.first = index};
    do take(scan, index++);
    while ((judged = settle(scan, index)) == TAIL);
    const Skipped piece = finish_piece(scan, index);
    PUSH(arena, skipped, piece);
    scan->damage.is_last |= skipped.count == LIMIT_ERRORS;
  }
  return skipped;
}

uint32_t end_before_expect(Arena *arena, Span statement) {
  Scan *scan = CLONE(arena, (&(Scan){arena, .damage = {statement.source, .is_parsed = true}}));
  start_lexer(scan, statement.start);
  size_t index = 1;
  while (token_at(scan, index).kind != EXPECT && token_at(scan, index).span.end < statement.end)
    index++;
  return token_at(scan, index - 1).span.end;
}
