/* Left alone, Z3 makes every integer 0. Rows then coincide, and a table does far more than the run
 * that built it. So each integer is wished a number of its own, and Z3 says which wishes clash. */
#include "construct/draft.h"

enum { MOST_CLASHES = 12 };

/* Where an output may come back as an input, it should not land on another row's. */
static Memo inputs_to_avoid(const Draft *draft) {
  const Growth *growth = draft->pool->growth;
  Memo avoided = {0};
  bool has_unknown_input = false;
  EACH (input, growth->inputs) {
    has_unknown_input |= !(*input)->is_ground;
    if (sym_is_known(*input))
      memo_put(draft->arena, &avoided, KEY(sym_value(draft->pool, *input)), *input);
  }
  return has_unknown_input ? avoided : (Memo){0};
}

static Int next_unused(const Draft *draft, const Memo *avoided, long *next) {
  const Value *number = NULL;
  do number = value_integer(draft->problem->values, int_small((*next)++));
  while (memo_get(draft->written, KEY(number)) || memo_get(avoided, KEY(number)));
  return number->number;
}

void wishes_make(Draft *draft, Order order) {
  Exprs *x = draft->pool->exprs;
  Wishes *wishes = &draft->wishes;
  *wishes = (Wishes){wishes->for_rows, .order = order, .granted = {x, .arena = draft->arena}};
  const ExprList choices = draft->pool->growth->choices;
  const Memo avoided = inputs_to_avoid(draft);
  long next = 0;
  for (long i = 0; i < draft->recipe->shift; i++) next_unused(draft, &avoided, &next);
  for (size_t i = 0; i < choices.count && order != ORDER_NONE; i++) {
    const Int number = next_unused(draft, &avoided, &next);
    const Expr *choice = choices.items[order == ORDER_RISING ? i : choices.count - 1 - i];
    const Expr *wish = expr_flag(x, "wish");
    const Expr *is_granted = expr_compare(x, OP_EQUAL, choice, expr_number(x, number));
    solver_assert(draft->solver, expr_implies(x, wish, is_granted));
    substitution_bind(&wishes->granted, choice, expr_number(x, number));
    PUSH(draft->arena, wishes->for_integers, wish);
  }
}

/* Drops the latest of the wishes that is among those that clash. */
static bool drop_one(ExprList *wishes, const Memo *clashing) {
  size_t i = wishes->count;
  while (i > 0 && !memo_get(clashing, KEY(wishes->items[i - 1]))) i--;
  if (i == 0) return false;
  for (; i < wishes->count; i++) wishes->items[i - 1] = wishes->items[i];
  wishes->count--;
  return true;
}

/* With every number put in, a long chain of comparisons folds away. Z3 would pivot through it. */
static Solver *grant_all(Draft *draft) {
  Exprs *x = draft->pool->exprs;
  Wishes *wishes = &draft->wishes;
  Solver *solver = solver_new(draft->problem->smt, draft->arena);
  EACH (assertion, draft->assertions)
    solver_assert(solver, substitute(&wishes->granted, assertion->formula));
  EACH (choice, draft->pool->growth->choices)
    solver_assert(solver,
                  expr_compare(x, OP_EQUAL, *choice, substitute(&wishes->granted, *choice)));
  EACH (wish, wishes->for_rows) solver_assert(solver, *wish);
  return solver_satisfiable(solver) ? solver : NULL;
}

Solver *wishes_grant(Draft *draft) {
  Wishes *wishes = &draft->wishes;
  for (;;) {
    Solver *whole = wishes->for_integers.count && !wishes->clashes ? grant_all(draft) : NULL;
    if (whole) return whole;
    ExprList all = {0}, core = {0};
    EACH (wish, wishes->for_rows) PUSH(draft->arena, all, *wish);
    EACH (wish, wishes->for_integers) PUSH(draft->arena, all, *wish);
    if (solver_satisfiable_assuming(draft->solver, all, &core)) return draft->solver;
    Memo clashing = {0};
    EACH (wish, core) memo_put(draft->arena, &clashing, KEY(*wish), *wish);
    if (drop_one(&wishes->for_integers, &clashing)) {
      if (++wishes->clashes == MOST_CLASHES)
        wishes_make(draft, wishes->order == ORDER_RISING ? ORDER_FALLING : ORDER_NONE);
    } else if (!drop_one(&wishes->for_rows, &clashing)) {
      return NULL;
    }
  }
}
