#include "smt/smtlib.h"

#include <string.h>

enum { DEEPEST_INLINE = 6 };

typedef struct {
  size_t uses, depth;
  const char *name;
} Use;

typedef struct {
  GString *out;
  Arena *arena;
  Memo uses;
  ExprList in_order;
  bool nonlinear;
} Script;

static Use *use_of(const Script *script, const Expr *e) { return memo_get(&script->uses, KEY(e)); }

static void count_uses(Script *script, const Expr *e) {
  budget_tick(script->arena->budget);
  Use *use = use_of(script, e);
  if (!use) {
    memo_put(script->arena, &script->uses, KEY(e), use = NEW(script->arena, Use));
    for (size_t i = 0; i < e->count; i++) count_uses(script, e->parts[i]);
    PUSH(script->arena, script->in_order, e);
    /* QF_LIA has no div or mod, even by a constant. */
    script->nonlinear |= e->kind >= EXPR_PRODUCT && e->kind <= EXPR_REMAINDER;
  }
  use->uses++;
}

static void write_number(const Script *script, Int n) {
  const char *digits = int_text(script->arena, n);
  g_string_append_printf(script->out, *digits == '-' ? "(- %s)" : "%s", digits + (*digits == '-'));
}

static void write_expr(const Script *script, const Expr *e);

static void write_sum(const Script *script, const Expr *e) {
  const bool has_constant = e->count == 0 || !int_is(e->constant, 0);
  const bool several = e->count + has_constant > 1;
  if (several) g_string_append(script->out, "(+ ");
  for (size_t i = 0; i < e->count; i++) {
    const bool scaled = !int_is(e->weights[i], 1);
    if (scaled) {
      g_string_append(script->out, "(* ");
      write_number(script, e->weights[i]);
      g_string_append_c(script->out, ' ');
    }
    write_expr(script, e->parts[i]);
    if (scaled) g_string_append_c(script->out, ')');
    if (i + 1 < e->count || has_constant) g_string_append_c(script->out, ' ');
  }
  if (has_constant) write_number(script, e->constant);
  if (several) g_string_append_c(script->out, ')');
}

static void write_definition(const Script *script, const Expr *e) {
  static const char *const words[] = {
      [EXPR_TRUE] = "true", [EXPR_FALSE] = "false",  [EXPR_NOT] = "not",      [EXPR_AND] = "and",
      [EXPR_OR] = "or",     [EXPR_AT_MOST] = "<=",   [EXPR_EQUAL] = "=",      [EXPR_PRODUCT] = "*",
      [EXPR_IF] = "ite",    [EXPR_QUOTIENT] = "div", [EXPR_REMAINDER] = "mod"};
  if (e->kind == EXPR_SUM) {
    write_sum(script, e);
    return;
  }
  g_string_append_printf(script->out, e->count ? "(%s" : "%s", words[e->kind]);
  for (size_t i = 0; i < e->count; i++) {
    g_string_append_c(script->out, ' ');
    write_expr(script, e->parts[i]);
  }
  if (e->kind == EXPR_AT_MOST || e->kind == EXPR_EQUAL) {
    g_string_append_c(script->out, ' ');
    write_number(script, e->constant);
  }
  if (e->count) g_string_append_c(script->out, ')');
}

static void write_expr(const Script *script, const Expr *e) {
  const char *name = use_of(script, e)->name;
  if (name)
    g_string_append(script->out, name);
  else
    write_definition(script, e);
}

/* The user's name is only a hint: the number makes the symbol unique, and never a reserved word. */
static const char *symbol(const Script *script, const char *hint, size_t number) {
  char *name = arena_printf(script->arena, "%s!%zu", hint, number);
  return g_strcanon(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_.!", '_');
}

static void declare_unknowns(const Script *script) {
  size_t count = 0;
  EACH (e, script->in_order) {
    if (!(*e)->name) continue;
    const char *name = use_of(script, *e)->name = symbol(script, (*e)->name, ++count);
    g_string_append_printf(script->out, "(declare-const %s %s)\n", name,
                           expr_is_boolean(*e) ? "Bool" : "Int");
  }
}

static void define_shared(const Script *script) {
  size_t count = 0;
  EACH (each, script->in_order) {
    budget_tick(script->arena->budget);
    const Expr *e = *each;
    Use *use = use_of(script, e);
    for (size_t i = 0; i < e->count; i++)
      use->depth = MAX(use->depth, use_of(script, e->parts[i])->depth + 1);
    const bool is_small = use->depth <= 1 && e->count <= 1;
    if (is_small || (use->uses == 1 && use->depth <= DEEPEST_INLINE)) continue;
    const char *name = arena_printf(script->arena, "$%zu", ++count);
    g_string_append_printf(script->out, "%s(define-fun %s () %s ",
                           count == 1 ? "\n; Shared parts.\n" : "", name,
                           expr_is_boolean(e) ? "Bool" : "Int");
    write_definition(script, e);
    g_string_append(script->out, ")\n");
    *use = (Use){.name = name};
  }
}

void smtlib_write(GString *out, Arena *arena, Assertions assertions, bool satisfiable) {
  Script script = {.out = out, .arena = arena};
  EACH (assertion, assertions) count_uses(&script, assertion->formula);
  g_string_append_printf(
      out, "(set-info :smt-lib-version 2.6)\n(set-logic %s)\n(set-info :status %s)\n\n",
      script.nonlinear ? "QF_NIA" : "QF_LIA", satisfiable ? "sat" : "unsat");
  declare_unknowns(&script);
  define_shared(&script);
  EACH (assertion, assertions) {
    g_string_append_printf(out, "\n; %s\n(assert ", assertion->comment);
    write_expr(&script, assertion->formula);
    g_string_append(out, ")\n");
  }
  g_string_append(out, "\n(check-sat)\n");
}
