#include "literal/site.h"

static Site *derive(Literal *literal, Site start, size_t width);

static const Expr *all_of(Literal *literal, const Expr *const *parts) {
  const Expr *all = literal->exprs->yes;
  for (; *parts; parts++) all = expr_and(literal->exprs, all, *parts);
  return all;
}

#define ALL(...) all_of(literal, (const Expr *const[]){__VA_ARGS__, NULL})

static const Expr *is_a(Literal *literal, const Sym *value, SymKind kind) {
  return sym_as(literal->pool, value, kind).guard;
}

static const Expr *is_not(Literal *literal, const Sym *value, SymKind kind) {
  return expr_not(literal->exprs, is_a(literal, value, kind));
}

/* A table or a derivation that the pool is too small for is a solution missed. */
static const Sym *fresh(Literal *literal, Sort sort, const char *name) {
  literal->pool->consulted |= sort != SORT_INTEGER;
  return pool_unknown(literal->pool, sort, name);
}

static const Sym *fresh_store(Literal *literal, const Site *site) {
  return site->before ? fresh(literal, SORT_TABLE, "store") : NULL;
}

/* `option.holds` is the rule's side conditions; its premises and final store are added here. */
static void offer(Literal *literal, Site *site, Option option, const Sym *after) {
  if (option.first) option.holds = ALL(option.holds, option.first->holds);
  if (option.second) option.holds = ALL(option.holds, option.second->holds);
  if (after && !site->after) site->after = fresh_store(literal, site);
  if (after) option.holds = ALL(option.holds, sym_equal(literal->pool, site->after, after));
  PUSH(literal->pool->arena, site->options, option);
}

static const Expr *gives(Literal *literal, const Site *site, const Sym *value) {
  return sym_equal(literal->pool, site->value, value);
}

static const Expr *gives_below(Literal *literal, const Site *site, const Sym *value) {
  return sym_below(literal->pool, site->value, value);
}

/* A variable that is only looked at loses nothing by taking its largest value. */
static const Sym *operand_value(Literal *literal, const Site *site, const Term *operand,
                                Sort wanted) {
  const bool stored = site->term->kind == TERM_REF || site->term->kind == TERM_WRITE ||
                      site->term->kind == TERM_PAIR || site->term->kind == TERM_FIRST ||
                      site->term->kind == TERM_SECOND;
  if (operand->kind == TERM_VARIABLE && !stored) return site->frame[operand->slot];
  if (operand->kind == TERM_INTEGER) return sym_number(literal->pool, operand->number);
  if (operand->kind == TERM_LAMBDA) return fresh(literal, SORT_TABLE, "lambda");
  if (dialect_has_wrong(literal->pool->dialect)) return fresh(literal, SORT_ANY, "operand");
  return fresh(literal, operand->kind == TERM_ARITHMETIC ? SORT_INTEGER : wanted, "operand");
}

/* Also offers the rule by which a `wrong` operand makes the whole term wrong. */
static const Site *operand(Literal *literal, Site *site, const Site *earlier, Sort wanted) {
  const Term *term = site->term->part[earlier ? 1 : 0];
  /* A lambda that is applied on the spot needs one row. */
  const bool applied = site->term->kind == TERM_APPLY && !earlier && term->kind == TERM_LAMBDA;
  const Site start = {term, site->frame, operand_value(literal, site, term, wanted),
                      .before = earlier ? earlier->after : site->before};
  const Site *part = derive(literal, start, applied ? MIN(1, literal->width) : literal->width);
  if (!dialect_has_wrong(literal->pool->dialect)) return part;
  const Expr *holds =
      ALL(is_a(literal, part->value, SYM_WRONG), is_a(literal, site->value, SYM_WRONG));
  if (earlier) holds = ALL(holds, is_not(literal, earlier->value, SYM_WRONG));
  offer(literal, site,
        (Option){RULE_WRONG, holds, earlier ? earlier : part, .second = earlier ? part : NULL},
        part->after);
  return part;
}

/* The rule for operands that are not `wrong` but do not `fit` the operation. */
static void offer_misfit(Literal *literal, Site *site, const Site *a, const Site *b,
                         const Expr *fit) {
  if (!dialect_has_wrong(literal->pool->dialect)) return;
  const Expr *holds = ALL(expr_not(literal->exprs, fit), is_not(literal, a->value, SYM_WRONG),
                          is_a(literal, site->value, SYM_WRONG));
  offer(literal, site, (Option){RULE_WRONG, holds, a, .second = b}, (b ? b : a)->after);
}

static const Site *derive_body(Literal *literal, const Site *binder, const Sym *parameter,
                               const Sym *value, const Sym *before) {
  const Term *term = binder->term;
  const Sym **frame = NEW_ARRAY(literal->pool->arena, const Sym *, term->captures.count + 1);
  frame[0] = parameter;
  for (size_t i = 0; i < term->captures.count; i++)
    frame[i + 1] = binder->frame[term->captures.items[i].slot];
  return literal_derive(literal, term->part[0], frame, value, before);
}

/* ---- Stores ---- */

static const Expr *has_address(Literal *literal, const Sym *store, const Sym *address,
                               const Sym *above) {
  Pool *pool = literal->pool;
  ExprList ways = {0};
  const Members cells = sym_rows(pool, store);
  EACH (cell, cells) {
    const Expr *here = ALL(cell->guard, sym_equal(pool, cell->sym->left, address));
    PUSH(pool->arena, ways, above ? ALL(here, sym_below(pool, above, cell->sym->right)) : here);
  }
  return expr_any(literal->exprs, ways);
}

static const Expr *store_below(Literal *literal, const Sym *a, const Sym *b) {
  ExprList each = {0};
  const Members smaller = sym_rows(literal->pool, a), larger = sym_rows(literal->pool, b);
  EACH (cell, smaller)
    PUSH(literal->pool->arena, each,
         expr_implies(literal->exprs, cell->guard,
                      has_address(literal, b, cell->sym->left, cell->sym->right)));
  EACH (cell, larger)
    PUSH(literal->pool->arena, each,
         expr_implies(literal->exprs, cell->guard, has_address(literal, a, cell->sym->left, NULL)));
  return expr_all(literal->exprs, each);
}

const Expr *literal_store_ends(Literal *literal, const Sym *given, const Sym *final) {
  if (!given) return literal->exprs->yes;
  return literal->pool->dialect == LANG_REFS_EXACT ? store_below(literal, given, final)
                                                   : sym_equal(literal->pool, given, final);
}

static const Expr *store_starts(Literal *literal, const Sym *given, const Sym *current) {
  if (!given) return literal->exprs->yes;
  return literal->pool->dialect == LANG_REFS_EXACT ? store_below(literal, given, current)
                                                   : sym_below(literal->pool, given, current);
}

static const Sym *store_with(Literal *literal, const Sym *store, const Sym *address,
                             const Sym *value) {
  Pool *pool = literal->pool;
  Members kept = {0};
  const Members cells = sym_rows(pool, store);
  EACH (cell, cells) {
    const Expr *elsewhere = expr_not(literal->exprs, sym_equal(pool, cell->sym->left, address));
    PUSH(pool->arena, kept, {ALL(cell->guard, elsewhere), cell->sym});
  }
  PUSH(pool->arena, kept, {literal->exprs->yes, sym_pair(pool, address, value)});
  return sym_table(pool, kept);
}

typedef struct {
  const Sym *input, *before, *output, *after, *row;
} Call;

static Call fresh_call(Literal *literal, const Site *site) {
  Pool *pool = literal->pool;
  Call call = {.input = fresh(literal, SORT_ANY, "input")};
  call.output = fresh(literal, SORT_ANY, "output");
  call.before = fresh_store(literal, site);
  call.after = fresh_store(literal, site);
  const Sym *in = call.before ? sym_pair(pool, call.input, call.before) : call.input;
  call.row = sym_pair(pool, in, call.after ? sym_pair(pool, call.output, call.after) : call.output);
  return call;
}

/* ---- Figure 2 ---- */

static void rule_arithmetic(Literal *literal, Site *site) {
  Exprs *x = literal->exprs;
  const Site *a = operand(literal, site, NULL, SORT_INTEGER);
  const Site *b = operand(literal, site, a, SORT_INTEGER);
  const Member m = sym_as(literal->pool, a->value, SYM_INTEGER);
  const Member n = sym_as(literal->pool, b->value, SYM_INTEGER);
  offer_misfit(literal, site, a, b, ALL(m.guard, n.guard));
  if (!m.sym || !n.sym) return;
  const Expr *defined = expr_defined(x, site->term->op, n.sym->number);
  const Expr *number = expr_arithmetic(x, site->term->op, m.sym->number, n.sym->number);
  const Expr *holds =
      ALL(m.guard, n.guard, defined, gives(literal, site, sym_integer(literal->pool, number)));
  offer(literal, site, (Option){RULE_ARITHMETIC, holds, a, .second = b}, b->after);
}

/* Each row of the table must sit in a slot. Symmetry: slots take rows in the table's order. */
static void rule_lambda(Literal *literal, Site *site, size_t width) {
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
  offer(literal, site, (Option){RULE_LAMBDA, .holds = ALL(table.guard, expr_all(x, each))},
        site->before);
}

static void rule_apply(Literal *literal, Site *site) {
  Pool *pool = literal->pool;
  const Site *function = operand(literal, site, NULL, SORT_TABLE);
  const Site *argument = operand(literal, site, function, SORT_ANY);
  const Member table = sym_as(pool, function->value, SYM_TABLE);
  offer_misfit(literal, site, function, argument, table.guard);
  if (!table.sym) return;
  const Call call = fresh_call(literal, site);
  const Expr *holds = ALL(table.guard, is_not(literal, argument->value, SYM_WRONG));
  holds = ALL(holds, sym_has_row(pool, table.sym, call.row));
  holds = ALL(holds, sym_below(pool, call.input, argument->value));
  holds = ALL(holds, store_starts(literal, call.before, argument->after));
  holds = ALL(holds, gives_below(literal, site, call.output));
  offer(literal, site, (Option){RULE_APPLY, holds, function, argument, call.row}, call.after);
}

static void rule_if(Literal *literal, Site *site) {
  Exprs *x = literal->exprs;
  const Site *test = operand(literal, site, NULL, SORT_INTEGER);
  const Member n = sym_as(literal->pool, test->value, SYM_INTEGER);
  offer_misfit(literal, site, test, NULL, n.guard);
  for (size_t i = 1; n.sym && i <= 2; i++) {
    const Site *branch =
        literal_derive(literal, site->term->part[i], site->frame, site->value, test->after);
    const Expr *taken = expr_compare(x, i == 1 ? OP_UNEQUAL : OP_EQUAL, n.sym->number,
                                     expr_number(x, int_small(0)));
    offer(literal, site,
          (Option){i == 1 ? RULE_THEN : RULE_ELSE, ALL(n.guard, taken), test, .second = branch},
          branch->after);
  }
}

/* ---- Figure 9 ---- */

/* `width` also bounds how often a `fix` is iterated. */
static void rule_fix(Literal *literal, Site *site, size_t iterations) {
  literal->pool->consulted = true;
  offer(literal, site,
        (Option){RULE_FIX_START, .holds = gives(literal, site, sym_empty(literal->pool))}, NULL);
  if (iterations == 0) return;
  const Site start = {site->term, site->frame, .value = fresh(literal, SORT_ANY, "iterate")};
  const Site *previous = derive(literal, start, iterations - 1);
  const Site *body = derive_body(literal, site, previous->value, site->value, NULL);
  offer(literal, site,
        (Option){RULE_FIX_STEP, is_not(literal, previous->value, SYM_WRONG), previous,
                 .second = body},
        NULL);
}

/* That a body is empty cannot be said in this logic, so thunk(none) is left to the checker. */
static void rule_type_lambda(Literal *literal, Site *site) {
  const Term *term = site->term->part[0];
  const Site *body =
      literal_derive(literal, term, site->frame, fresh(literal, SORT_ANY, "content"), NULL);
  offer(literal, site,
        (Option){RULE_THUNK, gives(literal, site, sym_thunk(literal->pool, body->value)),
                 .first = body},
        NULL);
  const Expr *is_none = is_a(literal, site->value, SYM_NONE);
  if (term_always_has_result(term) || expr_is_false(is_none)) return;
  literal->encoding.doubtful = true;
  if (literal->encoding.request.hopeful)
    offer(literal, site, (Option){RULE_THUNK_NONE, .holds = is_none}, NULL);
}

/* Type application, `fst` and `snd` each take a part of a thunk or a pair. */
static void rule_take_part(Literal *literal, Site *site, Rule rule, SymKind kind) {
  const Site *whole = operand(literal, site, NULL, SORT_ANY);
  const Expr *fits =
      rule == RULE_FORCE ? is_a(literal, whole->value, SYM_NONE) : literal->exprs->no;
  const Expr *holds = literal->exprs->no;
  const Members cases = sym_cases(literal->pool, whole->value);
  EACH (option, cases) {
    if (option->sym->kind != kind) continue;
    const Sym *part = rule == RULE_SECOND ? option->sym->right : option->sym->left;
    const Expr *matches =
        rule == RULE_FORCE ? gives_below(literal, site, part) : gives(literal, site, part);
    fits = expr_or(literal->exprs, fits, option->guard);
    holds = expr_or(literal->exprs, holds, ALL(option->guard, matches));
  }
  offer(literal, site, (Option){rule, holds, .first = whole}, whole->after);
  offer_misfit(literal, site, whole, NULL, fits);
}

/* ---- Figure 11 ---- */

static void rule_pair(Literal *literal, Site *site) {
  const Site *a = operand(literal, site, NULL, SORT_ANY);
  const Site *b = operand(literal, site, a, SORT_ANY);
  const Expr *fine =
      ALL(is_not(literal, a->value, SYM_WRONG), is_not(literal, b->value, SYM_WRONG));
  const Expr *holds = ALL(fine, gives(literal, site, sym_pair(literal->pool, a->value, b->value)));
  offer(literal, site, (Option){RULE_PAIR, holds, a, .second = b}, b->after);
}

static void rule_ref(Literal *literal, Site *site) {
  const Site *content = operand(literal, site, NULL, SORT_ANY);
  const Member address = sym_as(literal->pool, site->value, SYM_ADDRESS);
  if (!address.sym) return;
  const Expr *unused =
      expr_not(literal->exprs, has_address(literal, content->after, address.sym, NULL));
  offer(literal, site,
        (Option){RULE_REF, ALL(address.guard, unused, is_not(literal, content->value, SYM_WRONG)),
                 .first = content},
        store_with(literal, content->after, address.sym, content->value));
}

static void rule_read(Literal *literal, Site *site) {
  Pool *pool = literal->pool;
  const Site *place = operand(literal, site, NULL, SORT_ANY);
  const Expr *is_address = is_a(literal, place->value, SYM_ADDRESS);
  offer_misfit(literal, site, place, NULL, is_address);
  const Sym *content =
      pool->dialect == LANG_REFS_EXACT ? fresh(literal, SORT_ANY, "content") : site->value;
  const Sym *cell = sym_pair(pool, place->value, content);
  const Expr *holds = ALL(is_address, sym_has_row(pool, place->after, cell));
  offer(literal, site,
        (Option){RULE_READ, ALL(holds, gives_below(literal, site, content)), .first = place},
        place->after);
}

static void rule_write(Literal *literal, Site *site) {
  const Site *place = operand(literal, site, NULL, SORT_ANY);
  const Site *content = operand(literal, site, place, SORT_ANY);
  const Expr *is_address = is_a(literal, place->value, SYM_ADDRESS);
  offer_misfit(literal, site, place, content, is_address);
  const Expr *holds = ALL(is_address, is_not(literal, content->value, SYM_WRONG));
  offer(literal, site,
        (Option){RULE_WRITE, ALL(holds, gives(literal, site, place->value)), place,
                 .second = content},
        store_with(literal, content->after, place->value, content->value));
}

static Site *derive(Literal *literal, Site start, size_t width) {
  Pool *pool = literal->pool;
  budget_tick(pool->arena->budget);
  Site *site = CLONE(pool->arena, &start);
  const Term *term = site->term;
  if (term->kind == TERM_INTEGER || term->kind == TERM_VARIABLE || term->kind == TERM_LAMBDA)
    site->after = site->before;
  switch (term->kind) {
  case TERM_INTEGER:
    offer(literal, site,
          (Option){RULE_INTEGER, .holds = gives(literal, site, sym_number(pool, term->number))},
          NULL);
    break;
  case TERM_VARIABLE:
    offer(literal, site,
          (Option){RULE_VARIABLE, .holds = gives_below(literal, site, site->frame[term->slot])},
          NULL);
    break;
  case TERM_ARITHMETIC: rule_arithmetic(literal, site); break;
  case TERM_LAMBDA: rule_lambda(literal, site, width); break;
  case TERM_APPLY: rule_apply(literal, site); break;
  case TERM_IF: rule_if(literal, site); break;
  case TERM_FIX: rule_fix(literal, site, width); break;
  case TERM_TYPE_LAMBDA: rule_type_lambda(literal, site); break;
  case TERM_TYPE_APPLY: rule_take_part(literal, site, RULE_FORCE, SYM_THUNK); break;
  case TERM_PAIR: rule_pair(literal, site); break;
  case TERM_FIRST: rule_take_part(literal, site, RULE_FIRST, SYM_PAIR); break;
  case TERM_SECOND: rule_take_part(literal, site, RULE_SECOND, SYM_PAIR); break;
  case TERM_REF: rule_ref(literal, site); break;
  case TERM_READ: rule_read(literal, site); break;
  case TERM_WRITE: rule_write(literal, site); break;
  }
  ExprList ways = {0};
  EACH (option, site->options) PUSH(pool->arena, ways, option->holds);
  site->holds = expr_any(literal->exprs, ways);
  if (!site->after) site->after = site->before;
  return site;
}

const Site *literal_derive(Literal *literal, const Term *term, const Sym *const *frame,
                           const Sym *value, const Sym *before) {
  return derive(literal, (Site){term, frame, value, .before = before}, literal->width);
}
