/* The grammars of shaped terms and values, as tables of forms. */
#include "support/shapes.h"

#include <string.h>

enum {
  PURE = 1 << LANG_LAMBDA | 1 << LANG_SYSTEMF,
  THUNKS = 1 << LANG_SYSTEMF,
  STORES = 1 << LANG_REFS | 1 << LANG_REFS_EXACT,
  ALL = PURE | STORES,
};

/* In a form, $s is a part of shape s and ^s a leaf of it; #x brings x into scope until a ~; ?o
 * is an operator, ?r a relation and ?d a digit. */
typedef struct {
  char shape;
  int dialects, weight;
  const char *text;
} Form;

static const Form leaves[] = {
    {'i', ALL, 1, "?d"},
    {'f', ALL, 3, "(\\x. #x^i ?o ^i)"},
    {'f', ALL, 2, "(\\x. #x^i)"},
    {'h', ALL, 2, "(\\f. f ^i)"},
    {'h', ALL, 1, "(\\f. f (f ^i))"},
    {'c', ALL, 1, "(\\x. \\y. #x#y^i ?o ^i)"},
    {'k', THUNKS, 2, "(/\\a. ^f ^i)"},
    {'k', THUNKS, 1, "(/\\a. ^i)"},
    {'j', THUNKS, 1, "(\\k. k [int])"},
    {'r', STORES, 1, "(ref ^i)"},
    {'o', ALL, 1, "(^q ^i)"},
    {'o', ALL, 2, "(^q 0 + 3 * ^q ?d)"},
    {0},
};

static const Form terms[] = {
    {'i', ALL, 6, "($i ?o $i)"},
    {'i', ALL, 6, "(if $i ?r ^i then $i else $i)"},
    {'i', ALL, 2, "(if $i then $i else $i)"},
    {'i', ALL, 2, "(if ^i ?r ?d && ^i ?r ?d then ^i else $i)"},
    {'i', ALL, 10, "($f $i)"},
    {'i', ALL, 3, "(^f ^i ?o ^f ^i ?o ^f ^i)"},
    {'i', ALL, 4, "($h $f)"},

    {'i', ALL, 1, "($c ^i $i)"},
    {'i', ALL, 2, "(let x = $i in #x$i)"},
    {'i', ALL, 2, "(let f = $f in #f#f$i)"},
    {'i', ALL, 1, "(let z = $a in #z$i)"},
    /* Recursion that counts, that follows a table, and that meets itself. */
    {'i', ALL, 4, "(let rec go x = if x <= 0 then ^i else #x$i ?o go (x - 1)~ in go ^i)"},
    {'i', ALL, 1, "(let rec go x y = if x <= 0 then y else go (x - 1) (y + #x^i)~ in go ^i ^i)"},
    {'i', ALL, 1, "(let rec go x = if x >= ^i then #x$i else go (x + 1) in go ?d)"},
    {'i', ALL, 4, "(let rec go x = if x = ?d then ^i else ^i + go (^f x)~ in go ^i)"},
    {'i', ALL, 2, "(let rec go x = if ^f x ?r ?d then #x^i else go (^f x)~ in go ^i)"},
    {'i', ALL, 2, "(let rec go x = if ^f x then #x^i else (go x + 1) % 3~ in go ^i)"},
    {'i', ALL, 1, "(let rec go x = if ^f x then #x^i else ^f (go ^i)~ in go ^i)"},

    {'i', ALL, 1, "(let rec go x = if x ?r ^i then #x^i else go x~ in go $i)"},
    {'i', PURE, 1, "(let rec go x = ^h (\\y. if y then ^i else go x)~ in go ^i)"},
    {'i', PURE, 1,
     "(let rec go x f = if x <= 0 then f ^i else go (x - 1) (\\y. f (y + x))~ in go ^i ^f)"},
    {'i', PURE, 1, "((\\z. z z) $a)"},
    {'f', ALL, 10, "(\\x. #x#x$i)"},
    {'f', ALL, 5, "(if $i then $f else $f)"},
    {'f', ALL, 2, "($c $i)"},
    {'f', ALL, 1, "(let y = $i in #y$f)"},
    {'f', ALL, 1, "(let f = $f in #f\\x. f (^f x))"},
    {'f', ALL, 2, "(let rec go x = if x <= 0 then ^i else #x^i ?o go (x - 1) in go)"},
    {'h', ALL, 4, "(\\f. #f#f$i)"},
    {'h', ALL, 1, "(if $i then $h else $h)"},
    {'c', ALL, 1, "(\\y. #y$f)"},
    {'o', ALL, 4, "((if n ?r ?d then ^o else $o) ?o ^i)"},
    {'o', ALL, 1, "($o ?o $o)"},
    {'o', ALL, 1, "(^q $o)"},
    {'d', ALL, 3, "(let rec go x = if x <= ?d then ^i else #x$i ?o go (x - 1) in go n)"},
    {'d', ALL, 2,
     "(let rec go x = if x = 0 then ^i else #xif x ?r 3 + ?d then $i else go (x - 1) ?o ^i in go "
     "n)"},
    {'d', ALL, 2, "(let rec go x y = if x <= 0 then y else go (x - 1) (#x#yy ?o ^i)~ in go n ^i)"},
    {'d', ALL, 1, "(let rec go x = if x < 2 then #x^i else go (x - 1) ?o go (x - 2) in go n)"},
    {'d', ALL, 1, "(let rec go x = if x > n then #x^i else go (x + 1 + ?d) ?o ^i in go 0)"},
    {'d', ALL, 1, "(let rec go x = if x > 3 then x - 2 else go (go (x + 3)) in go (^i - n))"},
    {'d', ALL, 1, "(let rec go x = if x = ?d then ^i else go (x - 2) + ?d in go n)"},
    {'d', ALL, 1,
     "(let rec go x f = if x <= 0 then f ^i else go (x - 1) (\\y. #x#yf (y ?o ^i))~ in go n ^f)"},
    {'d', ALL, 1,
     "(let rec go x = if x <= 0 then ^f else let f = go (x - 1) in \\y. f y ?o x in go n ^i)"},
    {'d', ALL, 1, "(let rec go x = if x <= 0 then ^a else #x^f (go (x - 1)) in go n)"},
    {'d', STORES, 3,
     "(let r = ref ^i in let rec go x = if x <= 0 then !r else (r := !r ?o #x^i; go (x - 1)) in go "
     "n)"},
    {'d', THUNKS, 3,
     "(let rec go x = if x <= 0 then ^k else #x/\\a. go (x - 1) [int] ?o ^i in go n [int])"},
    {'o', ALL, 3, "(let rec go x = if ^q 0 then ^i else (go x + 1) % 5 in go ^i)"},

    {'i', THUNKS, 6, "($k [int])"},
    {'i', THUNKS, 8, "($j $k)"},
    {'i', THUNKS, 2, "(let k = $k in #k#k$i)"},
    {'f', THUNKS, 3, "(fix go. \\x. if x <= 0 then ^i else #x$i ?o go (x - 1))"},
    {'f', THUNKS, 1, "(fix f. #f$f)"},
    {'f', THUNKS, 1, "((/\\a. $f) [int])"},
    {'k', THUNKS, 6, "(/\\a. $i)"},
    {'k', THUNKS, 2, "(/\\a. $a)"},
    {'k', THUNKS, 1, "(/\\a. $k)"},
    {'k', THUNKS, 4, "((\\f. #f#f/\\a. $i)~ $f)"},
    {'k', THUNKS, 3, "((\\f. #f#f/\\a. ^h ^f)~ ^f)"},
    {'k', THUNKS, 3, "((\\f. #f#f/\\a. ^j $k)~ ^f)"},
    {'k', THUNKS, 1, "((\\k. #k#k$k)~ $k)"},
    {'k', THUNKS, 1, "(if $i then $k else $k)"},
    {'j', THUNKS, 1, "(\\k. #k#k$i)"},

    {'i', STORES, 10, "(!$r)"},
    {'i', STORES, 6, "($r := $i; $i)"},
    {'i', STORES, 6, "(let r = $r in #r#r$i)"},
    {'i', STORES, 2, "(fst ($i, $a))"},
    {'i', STORES, 2, "(let cell = ref $f in !cell ^i)"},
    {'f', STORES, 4, "(let r = $r in \\x. #x(r := !r + ^i; !r))"},
    {'f', STORES, 1, "(snd (^i, $f))"},
    {'f', STORES, 1, "(!(ref $f))"},
    {'r', STORES, 3, "(ref $i)"},
    {'r', STORES, 3, "($r := $i)"},
    {'r', STORES, 1, "(if $i then $r else $r)"},
    {'p', STORES, 2, "($i, $a)"},
    {'p', STORES, 1, "(\\r. #r#r$i)"},
    {0},
};

/* Upper-case shapes are the rows of the lower-case ones. */
static const Form values[] = {
    {'i', ALL, 12, "?d"},
    {'i', ALL, 2, "3"},
    {'i', ALL, 1, "-1"},
    {'i', ALL, 1, "5"},
    {'d', ALL, 1, "4 + ?d + ?d"},
    {'f', ALL, 1, "{}"},
    {'f', ALL, 4, "{$F}"},
    {'f', PURE, 6, "{$F, $F}"},
    {'f', PURE, 3, "{$F, $F, $F}"},
    {'f', PURE, 1, "{(2, 1), (1, 0)}"},
    {'f', PURE, 2, "{(0, 0), (0, 1)}"},
    {'q', ALL, 1, "{$F, $F, $F, $F}"},
    {'q', PURE, 4, "{(0, 0), (0, 1), (0, 2), (1, $i), (1, $i), (2, $i), $F}"},
    {'g', ALL, 1, "{}"},
    {'g', ALL, 3, "{$F}"},
    {'h', ALL, 3, "{$H}"},
    {'h', PURE, 2, "{$H, $H}"},
    {'c', PURE, 1, "{(?d, $g)}"},
    {'c', STORES, 1, "{((?d, {}), ($g, {}))}"},
    {'F', PURE, 1, "(?d, ?d)"},
    {'F', STORES, 3, "((?d, {}), (?d, {}))"},
    {'F', STORES, 1, "((?d, $s), (?d, $s))"},
    {'H', PURE, 1, "($g, ?d)"},
    {'H', STORES, 1, "(($g, {}), (?d, {}))"},
    {'k', THUNKS, 3, "thunk(none)"},
    {'k', THUNKS, 4, "thunk(?d)"},
    {'k', THUNKS, 1, "thunk($k)"},
    {'k', THUNKS, 1, "thunk($g)"},
    {'k', THUNKS, 1, "thunk(wrong)"},
    {'j', THUNKS, 2, "{($k, ?d)}"},
    {'j', THUNKS, 1, "{($k, ?d), ($k, ?d)}"},
    {'r', STORES, 2, "@0"},
    {'r', STORES, 1, "@1"},
    {'p', STORES, 3, "(?d, $a)"},
    {'p', STORES, 1, "wrong"},
    {'s', STORES, 2, "{}"},
    {'s', STORES, 4, "{(@0, ?d)}"},
    {'s', STORES, 1, "{(@0, $g)}"},
    {'s', STORES, 2, "{(@0, ?d), (@1, ?d)}"},
    {0},
};

char shape_of_variable(char name) {
  static const char *const names[] = {"i:nmxy", "f:tufq", "h:wh", "c:c",  "k:kl",
                                      "j:j",    "r:re",   "s:s",  "a:vzb"};
  size_t i = 0;
  while (!strchr(names[i] + 2, name)) i++;
  return names[i][0];
}

static char some_shape(Generator *g) {
  const char *shapes = g->dialect == LANG_LAMBDA    ? "iiifffhc"
                       : g->dialect == LANG_SYSTEMF ? "iiffhkkk"
                                                    : "iiiffrrp";
  return shapes[pick(g, (int)strlen(shapes))];
}

/* NULL if the table has no form of that shape. */
static const char *pick_form(Generator *g, const Form *forms, char shape) {
  const char *chosen = NULL;
  for (int total = 0; forms->shape; forms++) {
    if (forms->shape != shape || !(forms->dialects & 1 << g->dialect)) continue;
    total += forms->weight;
    if (pick(g, total) < forms->weight) chosen = forms->text;
  }
  return chosen;
}

static const char *pick_token(Generator *g, char kind) {
  static const char *const operators[] = {"+", "+", "+", "+", "-", "-", "-", "*", "% 2 +", "/"};
  if (kind == 'o') return operators[pick(g, G_N_ELEMENTS(operators))];
  return kind == 'r' ? operator_sign(OP_EQUAL + pick(g, 6)) : keep(g, "%d", pick(g, 3));
}

static const char *fill(Generator *g, const Form *grammar, const char *form, int depth,
                        const char *scope) {
  GString *text = g_string_new("");
  for (const char *const outer = scope; *form; form++) {
    if (*form == '~')
      scope = outer;
    else if (*form == '#')
      scope = keep(g, "%s%c", scope, *++form);
    else if (*form == '?')
      g_string_append(text, pick_token(g, *++form));
    else if (*form == '^')
      g_string_append(text, shaped_term(g, *++form, 0, scope));
    else if (*form == '$' && grammar != values)
      g_string_append(text, shaped_term(g, *++form, depth - 1, scope));
    else if (*form == '$')
      g_string_append(text, shaped_value(g, *++form));
    else
      g_string_append_c(text, *form);
  }
  const char *kept = keep(g, "%s", text->str);
  g_string_free(text, TRUE);
  return kept;
}

const char *shaped_value(Generator *g, char shape) {
  if (shape == 'a') shape = some_shape(g);
  return fill(g, values, pick_form(g, values, shape), 0, "");
}

static char pick_variable(Generator *g, char shape, const char *scope) {
  char chosen = 0;
  for (int count = 0; *scope; scope++) {
    const char own = shape_of_variable(*scope);
    if ((own == shape || (own == 'a' && pick(g, 2))) && pick(g, ++count) == 0) chosen = *scope;
  }
  return chosen;
}

const char *shaped_term(Generator *g, char shape, int depth, const char *scope) {
  if (shape == 'q' && strchr(scope, 'q') && pick(g, 4)) return "q";
  if (shape == 'q') shape = 'f';
  if (shape == 'a' || pick(g, 60) == 0) shape = some_shape(g);
  const bool ends = depth <= 0 || pick(g, 6) == 0;
  const char variable = pick_variable(g, shape, scope);
  if (variable && ends && pick(g, shape == 'i' ? 3 : 8)) return keep(g, "%c", variable);
  const char *form = ends ? pick_form(g, leaves, shape) : NULL;
  return fill(g, terms, form ? form : pick_form(g, terms, shape), depth, scope);
}

/* Changes one digit, or else gives the term back. */
static const char *with_slip(Generator *g, const char *term) {
  char *copy = (char *)keep(g, "%s", term), *chosen = NULL;
  int count = 0;
  for (char *at = copy; *at; at++)
    if (g_ascii_isdigit(*at) && pick(g, ++count) == 0) chosen = at;
  if (chosen) *chosen = (char)('0' + (*chosen - '0' + 1 + pick(g, 2)) % 3);
  return copy;
}

Twins shaped_twins(Generator *g, char shape, const char *term, const char *scope) {
  const char *other = shaped_term(g, shape, pick(g, 2), scope);
  switch (pick(g, 8)) {
  case 0:
    return (Twins){term,
                   keep(g, "(if %s then %s else %s)", shaped_term(g, 'i', 1, scope), term, other)};
  case 1:
    if (shape == 'f') return (Twins){term, keep(g, "(\\z. %s z)", term)};
    return (Twins){term, keep(g, "(let z = %s in %s)", other, term)};
  case 2:
  case 3: return (Twins){term, with_slip(g, term)};
  default: return (Twins){term, other};
  }
}
