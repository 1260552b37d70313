/* Spellings that other languages use, and ours for each. */
#include "syntax/parser_state.h"
#include <string.h>

enum { LONGEST_COMMENT = 200 };

typedef struct {
  const char *spellings; /* each with a space before and after it */
  const char *advice;
} Translation;

static const char comments[] = "comments start with `#`, and run to the end of the line";

static const Translation signs[] = {
    {" (* // /* ", comments},
    {" <=> <-> <==> ↔ ", "\"if and only if\" is written `iff`"},
    {" <> /= =/= !== ", "inequality is written `!=`"},
    {" =~ <~ ≅ ≈ ", "contextual equivalence is written `~=`, and one way `~<`"},
    {" ==> ", "implication is written `implies`, and a judgement `|- e => v`"},
    {" =< ", "\"at most\" is written `<=`"},
    {" ** ^ ", "there is no power operator; multiply with `*`"},
    {" \\/ ⊔ ", "`\\/` and `⊔` are the join of two values; formulas are joined by `or`"},
    {" ~ ", "negation is written `not`"},
    {" |= ⊨ ", "the turnstile is `|-`"},
    {" ⇓ ↓ ~> ", "a judgement is written `|- e => v`"},
    {" ⊂ ", "inclusion is written `sub`, `⊆` or `⊑`"},
    {" ++ ", "tables are joined by `union`"},
    {" ... … ", "a range is written `n in LOW..HIGH`"},
};

static const Translation words[] = {
    {" mod rem modulo ", "the remainder is written `%`"},
    {" div quot ", "division is written `/`"},
    {" elif elsif elseif ", "write `else if`"},
    {" letrec ", "write `let rec`"},
    {" subset subseteq ", "inclusion is written `sub`"},
    {" notin ", "write `not v in ...`, or `∉`"},
    {" cup ", "tables are joined by `union`"},
    {" emptyset ", "the empty table is `{}` or `∅`"},
    {" andalso ", "\"and\" is `&&` in a term, and `and` in a formula"},
    {" orelse ", "\"or\" is `||` in a term, and `or` in a formula"},
};

static const Translation openings[] = {
    {" let letrec define defun fun func function fn const var ",
     "a definition is written `def f x = e;`, or `def rec` if it uses itself"},
    {" import use using open load require source ",
     "another file is read with `include \"path\";`"},
    {" assert prove theorem lemma claim test verify ", "a claim is written `check FORMULA;`"},
    {" eval evaluate print reduce normalize ", "a term is evaluated with `run TERM;`"},
    {" find solve ", "a search is written `exists x with FORMULA;`"},
    {" predicate prop ", "a named formula is written `pred NAME(x, ...) = FORMULA;`"},
    {" language ", "a calculus is chosen with `lang NAME;`"},
};

static bool lists(const char *spellings, const char *word) {
  const size_t length = strlen(word);
  for (const char *at = spellings; (at = strstr(at + 1, word));)
    if (at[-1] == ' ' && at[length] == ' ') return true;
  return false;
}

static const char *advice_for(const Translation *known, size_t count, const char *word) {
  for (size_t i = 0; i < count; i++)
    if (lists(known[i].spellings, word)) return known[i].advice;
  return NULL;
}

const char *foreign_word_hint(const char *word) {
  return advice_for(words, G_N_ELEMENTS(words), word);
}

const char *foreign_opening_hint(const char *word) {
  return advice_for(openings, G_N_ELEMENTS(openings), word);
}

/* A sign may be several tokens, and the error may be at any of them. */
static bool sign_covers(Span *span, const char *sign, size_t length) {
  for (uint32_t back = 0; back < length && back <= span->start; back++) {
    if (strncmp(span->source->text + span->start - back, sign, length) != 0) continue;
    span->start -= back;
    return true;
  }
  return false;
}

const char *foreign_sign_hint(Span *span) {
  for (size_t i = 0; i < G_N_ELEMENTS(signs); i++)
    for (const char *sign = signs[i].spellings + 1; *sign; sign += strcspn(sign, " ") + 1)
      if (sign_covers(span, sign, strcspn(sign, " "))) return signs[i].advice;
  return NULL;
}

const char *foreign_comment_hint(Span first) {
  const char *text = first.source->text + first.start;
  return *text == '%' || g_str_has_prefix(text, "--") || g_str_has_prefix(text, "{-") ? comments
                                                                                      : NULL;
}

/* `a -- b` is a legal way to add, so the words after the dashes are read as names. */
const char *dash_comment_hint(Span *span) {
  const char *text = span->source->text;
  const uint32_t earliest = span->start - MIN(span->start, LONGEST_COMMENT);
  for (uint32_t i = span->start; i >= earliest + 3 && text[i - 1] != '\n'; i--) {
    if (strncmp(text + i - 3, "-- ", 3) != 0 || !g_unichar_isalpha(g_utf8_get_char(text + i)))
      continue;
    span->start = i - 3;
    return comments;
  }
  return NULL;
}
