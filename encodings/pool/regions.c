/* A region is split on what a model says: first on the shape of its values, then on each integer.
 */
#include "pool/regions.h"

typedef struct {
  Pool *pool;
  Solver *model;
  Memo seen;
  ExprList shape, integers;
} Reading;

/* Notes all that pool_read would ask of the model. */
static void note(Reading *reading, const Sym *sym) {
  Pool *pool = reading->pool;
  budget_tick(pool->arena->budget);
  if (!sym || sym->is_ground || !memo_visit(pool->arena, &reading->seen, KEY(sym))) return;
  if (sym->number) PUSH(pool->arena, reading->integers, sym->number);
  note(reading, sym->left);
  note(reading, sym->right);
  /* Ruling out one table depends on its rows, so the round no longer speaks for every size. */
  const Members members = sym->kind == SYM_TABLE ? sym_rows(pool, sym) : sym->members;
  EACH (member, members) {
    const bool holds = solver_holds(reading->model, member->guard);
    PUSH(pool->arena, reading->shape, holds ? member->guard : expr_not(pool->exprs, member->guard));
    if (holds) note(reading, member->sym);
  }
}

/* Whether the literal makes an earlier one needless, by bounding the same unknown more tightly. */
static bool supersedes(const Expr *literal, const Expr *earlier) {
  if (literal->kind == EXPR_NOT && earlier->kind == EXPR_NOT)
    return literal->parts[0]->kind == EXPR_AT_MOST &&
           supersedes(literal->parts[0], earlier->parts[0]);
  return literal->kind == EXPR_AT_MOST && earlier->kind == EXPR_AT_MOST &&
         literal->parts[0] == earlier->parts[0];
}

/* A bound must come from a model in the region, so that it is the tighter one. */
static ExprList narrowed(Pool *pool, ExprList region, const Expr *literal, bool bounds_integer) {
  ExprList narrower = {0};
  EACH (earlier, region)
    if (*earlier != literal && !(bounds_integer && supersedes(literal, *earlier)))
      PUSH(pool->arena, narrower, *earlier);
  PUSH(pool->arena, narrower, literal);
  return narrower;
}

static bool is_fixed(ExprList region, const Expr *literal) {
  EACH (earlier, region)
    if (*earlier == literal) return true;
  return expr_is_true(literal);
}

bool regions_find_model(Regions *regions, Pool *pool, Solver *solver) {
  if (!regions->started) PUSH(pool->arena, regions->queue, {0});
  regions->started = true;
  for (; regions->next < regions->queue.count; regions->next++)
    if (solver_satisfiable_with(solver, expr_all(pool->exprs, regions->queue.items[regions->next])))
      return true;
  return false;
}

void regions_remove_model(Regions *regions, Pool *pool, Solver *solver, const Sym *const *values,
                          size_t count) {
  Exprs *x = pool->exprs;
  Reading reading = {.pool = pool, .model = solver};
  for (size_t i = 0; i < count; i++) note(&reading, values[i]);
  ExprList region = regions->queue.items[regions->next++];
  const Expr *shape = expr_all(x, reading.shape);
  if (!is_fixed(region, shape))
    PUSH(pool->arena, regions->queue, narrowed(pool, region, expr_not(x, shape), false));
  region = narrowed(pool, region, shape, false);
  EACH (integer, reading.integers) {
    const Expr *value = expr_number(x, solver_integer(solver, *integer));
    const Expr *same = expr_compare(x, OP_EQUAL, *integer, value);
    if (is_fixed(region, same)) continue;
    PUSH(pool->arena, regions->queue,
         narrowed(pool, region, expr_compare(x, OP_GREATER, *integer, value), true));
    PUSH(pool->arena, regions->queue,
         narrowed(pool, region, expr_compare(x, OP_LESS, *integer, value), true));
    region = narrowed(pool, region, same, false);
  }
}
