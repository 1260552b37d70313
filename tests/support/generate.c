#include "support/generate.h"

#include <string.h>

Generator generator_make(Dialect dialect) {
  return (Generator){seeded_random(), dialect, g_ptr_array_new_with_free_func(g_free)};
}

void generator_reset(Generator *g) { g_ptr_array_set_size(g->texts, 0); }

void generator_free(Generator *g) {
  g_rand_free(g->random);
  g_ptr_array_free(g->texts, TRUE);
}

int pick(Generator *g, int count) { return g_rand_int_range(g->random, 0, count); }

const char *keep(Generator *g, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *text = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  g_ptr_array_add(g->texts, text);
  return text;
}

static const char *one_of(Generator *g, const char *const *choices) {
  return choices[pick(g, (int)g_strv_length((char **)choices))];
}

#define ONE_OF(...) one_of(g, (const char *const[]){__VA_ARGS__, NULL})

/* Fills in a template: E is a term, B one under a binder x, X that binder, V a variable in scope,
 * and O an operator. */
static const char *fill_term(Generator *g, const char *template, int depth, const char *scope) {
  const char binder = "xyz"[pick(g, 3)];
  const int variable = *scope ? scope[pick(g, (int)strlen(scope))] : '0';
  const char *text = "";
  for (; *template; template ++) {
    const char *part = *template == 'E' ? random_term(g, depth - 1, scope)
                       : *template == 'B'
                           ? random_term(g, depth - 1, keep(g, "%s%c%c", scope, binder, binder))
                       : *template == 'O' ? ONE_OF("+", "+", "-", "=", "<", "*", "/", "%")
                                          : keep(g, "%c",
                                                 *template == 'X'   ? binder
                                                 : *template == 'V' ? variable
                                                                    : *template);
    text = keep(g, "%s%s", text, part);
  }
  return text;
}

const char *random_term(Generator *g, int depth, const char *scope) {
  if (depth <= 0 || pick(g, 8) == 0) {
    if (*scope && pick(g, 3)) return keep(g, "%c", scope[pick(g, (int)strlen(scope))]);
    return keep(g, "%d", pick(g, 3));
  }
  const char *template = ONE_OF("(\\X. B)", "(\\X. B)", "(E E)", "(E O E)", "(if E then E else E)",
                                "(let X = E in B)", "((\\X. B) E)");
  if (*scope && pick(g, 4) == 0) template = "(V E)";
  if (*scope && pick(g, 6) == 0)
    template = ONE_OF("(V 0 + V 0 + V E)", "(V (V E))", "(V (\\X. B))", "((\\X. X X) E)",
                      "(let g = \\X. V X in g 0 O g 0)",
                      "(let rec f X = if V X then B else f X O B in f E)",
                      "(let rec f X = if X < 1 then B else B O f (X - 1) in f E)",
                      "(let rec f X = V (\\w. f X) in f E)");
  if (g->dialect == LANG_SYSTEMF && pick(g, 5) < 2)
    template = ONE_OF("(/\\a. E)", "(/\\a. E)", "(E [int])", "(fix X. B)", "(fix X. \\w. B)");
  if (dialect_has_store(g->dialect) && pick(g, 2))
    template = ONE_OF("(E, E)", "(fst E)", "(snd E)", "(ref E)", "(!E)", "(E := E)",
                      "(let X = ref E in B)", "(let X = ref E in (B; !X))");
  return fill_term(g, template, depth, scope);
}

static const char *random_store(Generator *g, int depth) {
  return pick(g, 2) ? "{}" : keep(g, "{(@%d, %s)}", pick(g, 2), random_value(g, depth - 1));
}

static const char *random_side(Generator *g, int depth) {
  const char *value = random_value(g, depth - 1);
  return dialect_has_store(g->dialect) ? keep(g, "(%s, %s)", value, random_store(g, depth)) : value;
}

const char *random_table(Generator *g, int depth) {
  const char *rows = "";
  for (int count = depth > 0 ? pick(g, 4) : 0; count > 0; count--) {
    const char *input = random_side(g, depth);
    rows = keep(g, "%s%s(%s, %s)", rows, *rows ? ", " : "", input, random_side(g, depth));
  }
  return keep(g, "{%s}", rows);
}

const char *random_value(Generator *g, int depth) {
  if (g->dialect == LANG_LAMBDA || pick(g, 3))
    return pick(g, 3) ? keep(g, "%d", pick(g, 3)) : random_table(g, depth);
  if (pick(g, 3) == 0) return "wrong";
  if (g->dialect == LANG_SYSTEMF)
    return pick(g, 2) ? "thunk(none)" : keep(g, "thunk(%s)", random_value(g, depth - 1));
  if (depth <= 0 || pick(g, 2)) return keep(g, "@%d", pick(g, 2));
  const char *left = random_value(g, depth - 1);
  return keep(g, "(%s, %s)", left, random_value(g, depth - 1));
}

const char *random_intersection_type(Generator *g, int depth) {
  if (pick(g, 3) == 0 && depth < 2) return keep(g, "%d", pick(g, 2));
  const char *type = "top";
  for (int count = depth > 0 ? pick(g, 4) : 0; count > 0; count--) {
    const char *input = random_intersection_type(g, depth - 1);
    const char *arrow = keep(g, "(%s -> %s)", input, random_intersection_type(g, depth - 1));
    type = pick(g, 2) ? keep(g, "(%s & %s)", type, arrow) : keep(g, "(%s & %s)", arrow, type);
  }
  return type;
}

static const char *random_operand(Generator *g, const char *unknowns) {
  const char *name = *unknowns ? keep(g, "%c", unknowns[pick(g, (int)strlen(unknowns))]) : NULL;
  if (!name || pick(g, 2)) return random_value(g, 1);
  if (pick(g, 2) || dialect_has_store(g->dialect)) return name;
  return pick(g, 2) ? keep(g, "{(%s, %d)}", name, pick(g, 3))
                    : keep(g, "{(%d, %s)}", pick(g, 3), name);
}

static const char *random_atom(Generator *g, const char *unknowns, bool first) {
  const char *value = random_operand(g, unknowns);
  if (!first && *unknowns && pick(g, 3) == 0) {
    const char name = unknowns[pick(g, (int)strlen(unknowns))];
    switch (pick(g, 7)) {
    case 5: return keep(g, "functional(%c)", name);
    case 6:
      if (g->dialect == LANG_LAMBDA) return keep(g, "consistent(%c, %s)", name, value);
      if (g->dialect != LANG_SYSTEMF) return keep(g, "%s in %c", value, name);
      return keep(g, "%s in T[[%s]]",
                  pick(g, 2) ? keep(g, "%c", name) : keep(g, "thunk(%s)", value),
                  ONE_OF("int -> int", "forall a. a -> a", "forall a. a -> int",
                         "forall a. int -> a", "(forall a. a) -> int"));
    case 0: return keep(g, "%s sub %c", value, name);
    case 1: return keep(g, "%c sub %s", name, value);
    case 2: return keep(g, "(%s, %s) in %c", value, random_value(g, 0), name);
    case 3: return keep(g, "size(%c) = %d", name, pick(g, 3));
    default: return keep(g, "%c != %s", name, value);
    }
  }
  const char *given = pick(g, 2) ? keep(g, "r := %s ", random_table(g, 1 + pick(g, 2))) : "";
  const char *term = random_term(g, 1 + pick(g, 3), keep(g, "%s%s", unknowns, *given ? "r" : ""));
  if (!dialect_has_store(g->dialect) || pick(g, 3))
    return keep(g, "%s|- %s => %s", given, term, value);
  const char *from = random_store(g, 1);
  return keep(g, "%s|- %s from %s => %s to %s", given, term, from, value, random_store(g, 1));
}

const char *random_query(Generator *g) {
  static const char *const heads[][2] = {
      {"check", ""},          {"exists table t with", "t"}, {"exists table t with", "t"},
      {"exists v with", "v"}, {"exists int n with", "n"},   {"exists table t, v with", "tv"}};
  const char *const *head = heads[pick(g, G_N_ELEMENTS(heads))];
  const char *formula = random_atom(g, head[1], true);
  if (*head[1] && pick(g, 4) == 0) {
    const char *table = random_table(g, 2);
    formula = keep(g, "r := %s |- %s => %c", table,
                   random_term(g, pick(g, 4), keep(g, "r%s", head[1] + 1)), *head[1]);
  }
  for (int count = pick(g, 3); count > 0; count--) {
    const char *joint = ONE_OF("and", "and", "and not", "and not", "or");
    formula = keep(g, "%s %s %s", formula, joint, random_atom(g, head[1], false));
  }
  return keep(g, "lang %s; %s %s", dialect_name(g->dialect), head[0], formula);
}

/* ---- Well-typed programs, over a few types. A variable's letter gives its type. ---- */

typedef struct {
  int letter;
  Dialect dialect; /* LANG_LAMBDA for both */
  bool ends;       /* it has no subterm */
  const char
      *form; /* $t is a term of type t, and #t brings the variable t into scope from here on */
} Production;

static const Production productions[] = {
    {'i', LANG_LAMBDA, true, "1"},
    {'i', LANG_LAMBDA, true, "2"},
    {'i', LANG_LAMBDA, true, "0"},
    {'i', LANG_LAMBDA, false, "($i + $i)"},
    {'i', LANG_LAMBDA, false, "($i * $i - $i)"},
    {'i', LANG_LAMBDA, false, "(if $i then $i else $i)"},
    {'i', LANG_LAMBDA, false, "($f $i)"},
    {'i', LANG_LAMBDA, false, "($h $f)"},
    {'i', LANG_LAMBDA, false, "(let f = $f in #f$i)"},
    {'f', LANG_LAMBDA, true, "(\\i : int. i + 1)"},
    {'f', LANG_LAMBDA, false, "(\\i : int. #i$i)"},
    {'f', LANG_LAMBDA, false, "(let i = $i in #i$f)"},
    {'h', LANG_LAMBDA, true, "(\\f : int -> int. f (f 0))"},
    {'h', LANG_LAMBDA, false, "(\\f : int -> int. #f$i)"},
    {'i', LANG_SYSTEMF, false, "($p [int] $f $i)"},
    {'i', LANG_SYSTEMF, false, "((/\\a. $i) [int])"},
    {'i', LANG_SYSTEMF, false, "(let p = $p in #p$i)"},
    {'i', LANG_SYSTEMF, false, "(let u = /\\a. $i in $i)"},
    {'f', LANG_SYSTEMF, false, "($p [int] $f)"},
    {'f', LANG_SYSTEMF, false, "(fix f : int -> int. #f$f)"},
    {'f', LANG_SYSTEMF, false,
     "(fix g : int -> int. \\i : int. #iif i <= 0 then $i else g (i - 1) + $i)"},
    {'p', LANG_SYSTEMF, true, "(/\\a. \\s : a -> a. \\z : a. s (s z))"},
    {'p', LANG_SYSTEMF, true, "(/\\b. \\s : b -> b. s)"},
    {'p', LANG_SYSTEMF, false, "(/\\a. \\s : a -> a. $p [a] ($p [a] s))"},
    {'i', LANG_REFS, false, "(!$r)"},
    {'i', LANG_REFS, false, "($r := $i; $i)"},
    {'i', LANG_REFS, false, "(let r = $r in #r$i + !r)"},
    {'i', LANG_REFS, false, "(let s = $s in #s$i + !s 1)"},
    {'i', LANG_REFS, false, "($s := $f; $i)"},
    {'i', LANG_REFS, false, "(fst ($i, $f))"},
    {'f', LANG_REFS, false, "(snd ($r, $f))"},
    {'f', LANG_REFS, false, "(!$s)"},
    {'f', LANG_REFS, false, "(let r = $r in #r\\i : int. #i(r := !r + $i; !r))"},
    {'r', LANG_REFS, true, "(ref 3)"},
    {'r', LANG_REFS, false, "(ref $i)"},
    {'r', LANG_REFS, false, "($r := $i)"},
    {'s', LANG_REFS, true, "(ref (\\i : int. i))"},
    {'s', LANG_REFS, false, "(ref $f)"},
};

static const char *typed_term(Generator *g, char type, int depth, const char *scope) {
  if (strchr(scope, type) &&
      pick(g, depth > 0 ? 4 : 5) >= (depth > 0 && type != 'r' && type != 's' ? 3 : 1))
    return keep(g, "%c", type);
  const Production *production = NULL;
  do production = &productions[pick(g, G_N_ELEMENTS(productions))];
  while (production->letter != type || production->ends != (depth <= 0) ||
         (production->dialect != LANG_LAMBDA && production->dialect != MIN(g->dialect, LANG_REFS)));
  const char *text = "";
  for (const char *at = production->form; *at; at++) {
    if (g->dialect == LANG_LAMBDA && g_str_has_prefix(at, " : ")) at = strchr(at, '.');
    if (*at == '#')
      scope = keep(g, "%s%c", scope, *++at);
    else
      text = *at == '$' ? keep(g, "%s%s", text, typed_term(g, *++at, depth - 1, scope))
                        : keep(g, "%s%c", text, *at);
  }
  return text;
}

const char *random_typed_program(Generator *g, int depth) { return typed_term(g, 'i', depth, ""); }

const char *random_live_term(Generator *g, const char *scope) {
  if (pick(g, 2)) return random_term(g, 4, scope);
  return typed_term(g, "iifh"[pick(g, 4)], 2 + pick(g, 2), "");
}
