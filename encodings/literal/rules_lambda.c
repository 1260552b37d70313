/* Figure 2, one function a rule. */
#include "literal/site.h"

typedef struct {
  const Sym *input, *before, *output, *after, *row;
} Call;

static Call fresh_call(Literal *literal, const Site *site) {
  Pool *pool = literal->pool;
  Call call = {.input = fresh_value(literal, SORT_ANY, "input")};
  call.output = fresh_value(literal, SORT_ANY, "output");
  call.before = fresh_store(literal, site);
  call.after = fresh_store(literal, site);
  const Sym *in = call.before ? sym_pair(pool, call.input, call.before) : call.input;
  call.row = sym_pair(pool, in, call.after ? sym_pair(pool, call.output, call.after) : call.output);
  return call;
}

void encode_operator(Literal *literal, Site *site) {
  Exprs *x = literal->exprs;
  const Site *a = derive_operand(literal, site, NULL, SORT_INTEGER);
  const Site *b = derive_operand(literal, site, a, SORT_INTEGER);
  const Member m = sym_as(literal->pool, a->value, SYM_INTEGER);
  const Member n = sym_as(literal->pool, b->value, SYM_INTEGER);
  offer_misfit(literal, site, a, b, ALL(m.guard, n.guard));
  if (!m.sym || !n.sym) return;
  const Expr *defined = expr_defined(x, site->term->op, n.sym->number);
  const Expr *number = expr_arithmetic(x, site->term->op, m.sym->number, n.sym->number);
  const Expr *holds =
      ALL(m.guard, n.guard, defined, gives(literal, site, sym_integer(literal->pool, number)));
  offer_rule(literal, site, (Option){RULE_ARITHMETIC, holds, a, .second = b}, b->after);
}

void encode_lambda(Literal *literal, Site *site, size_t width) {
  Pool *pool = literal->pool;
  Exprs *x = literal->exprs;
  const Member table = sym_as(pool, site->value, SYM_TABLE);
  if (!table.sym) return;
  pool->consulted = true;
  const Members rows = sym_rows(pool, table.sym);
  const Expr **placed = NEW_ARRAY(pool->arena, const Expr *, rows.count);
  const Expr **may_follow = NEW_ARRAY(pool->arena, const Expr *, rows.count);
  for (size_t r = 0; r < rows.count; r++) placed[r] = x->no, may_follow[r] = x->yes;
  ExprList each = {0};
  for (size_t s = 0; s < MIN(width, rows.count); s++) {
    const Call call = fresh_call(literal, site);
    const Site *body = derive_body(literal, site, call.input, call.output, call.before);
    const Expr *used = x->no;
    for (size_t r = 0; r < rows.count; r++) {
      const Expr *here = r < s ? x->no : expr_flag(x, "slot");
      const Expr *fits = r < s ? x->no : sym_equal(pool, call.row, rows.items[r].sym);
      PUSH(pool->arena, each, expr_implies(x, here, ALL(rows.items[r].guard, may_follow[r], fits)));
      placed[r] = expr_or(x, placed[r], here);
      may_follow[r] = used;
      used = expr_or(x, used, here);
    }
    PUSH(pool->arena, each,
         expr_implies(x, used,
                      ALL(body->holds, literal_store_ends(literal, call.after, body->after))));
    PUSH(pool->arena, site->slots, {used, call.row, body});
  }
  for (size_t r = 0; r < rows.count; r++)
    PUSH(pool->arena, each, expr_implies(x, rows.items[r].guard, placed[r]));
  offer_rule(literal, site, (Option){RULE_LAMBDA, .holds = ALL(table.guard, expr_all(x, each))},
             site->before);
}

void encode_apply(Literal *literal, Site *site) {
  Pool *pool = literal->pool;
  const Site *function = derive_operand(literal, site, NULL, SORT_TABLE);
  const Site *argument = derive_operand(literal, site, function, SORT_ANY);
  const Member table = sym_as(pool, function->value, SYM_TABLE);
  offer_misfit(literal, site, function, argument, table.guard);
  if (!table.sym) return;
  const Call call = fresh_call(literal, site);
  const Expr *holds = ALL(table.guard, is_not(literal, argument->value, SYM_WRONG));
  holds = ALL(holds, sym_has_row(pool, table.sym, call.row));
  holds = ALL(holds, sym_below(pool, call.input, argument->value));
  holds = ALL(holds, literal_store_starts(literal, call.before, argument->after));
  holds = ALL(holds, gives_below(literal, site, call.output));
  offer_rule(literal, site, (Option){RULE_APPLY, holds, function, argument, call.row}, call.after);
}

void encode_if(Literal *literal, Site *site) {
  Exprs *x = literal->exprs;
  const Site *test = derive_operand(literal, site, NULL, SORT_INTEGER);
  const Member n = sym_as(literal->pool, test->value, SYM_INTEGER);
  offer_misfit(literal, site, test, NULL, n.guard);
  for (size_t i = 1; n.sym && i <= 2; i++) {
    const Site *branch =
        literal_derive(literal, site->term->part[i], site->frame, site->value, test->after);
    const Expr *taken = expr_compare(x, i == 1 ? OP_UNEQUAL : OP_EQUAL, n.sym->number,
                                     expr_number(x, int_small(0)));
    offer_rule(
        literal, site,
        (Option){i == 1 ? RULE_THEN : RULE_ELSE, ALL(n.guard, taken), test, .second = branch},
        branch->after);
  }
}
