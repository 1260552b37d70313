/* Two branches that each do arithmetic around a call of the same function share one call:
 *
 *   if c then 1 + f a else f b
 *   runs as   let r = f (if c then a else b) in if c then 1 + r else r
 *
 * Otherwise a recursion of that shape doubles its paths at each level. The two are the same because
 * everything but the call is arithmetic on integers that cannot get stuck, and so has one result.
 */
#include "unfold/machine.h"

enum { MOST_ARGUMENTS_SHARED = 8, LARGEST_BRANCH = 200 };

typedef struct {
  const Term *call, *function;
  const Term *arguments[MOST_ARGUMENTS_SHARED]; /* the last first */
  size_t count;
} Branch;

static const Sym *slot_value(Frame frame, const Term *variable) {
  const Sym *held = frame.slots[variable->slot];
  return held->kind == SYM_GIVEN ? held->left : held;
}

/* The term's one result, or NULL unless it is arithmetic that cannot get stuck. */
static const Expr *plain_value(Machine *m, const Term *term, Frame frame) {
  if (term->kind == TERM_INTEGER) return expr_number(m->exprs, term->number);
  if (term->kind == TERM_VARIABLE)
    return slot_value(frame, term)->kind == SYM_INTEGER ? slot_value(frame, term)->number : NULL;
  if (term->kind != TERM_ARITHMETIC) return NULL;
  const Expr *a = plain_value(m, term->part[0], frame), *b = plain_value(m, term->part[1], frame);
  if (!a || !b || !expr_is_true(expr_defined(m->exprs, term->op, b))) return NULL;
  return expr_arithmetic(m->exprs, term->op, a, b);
}

/* Whether the term is one call of a variable, with only plain arithmetic in and around it. */
static bool find_call(Machine *m, const Term *term, Frame frame, Branch *branch) {
  if (term->kind == TERM_ARITHMETIC) {
    const size_t plain = plain_value(m, term->part[0], frame) == NULL;
    return plain_value(m, term->part[plain], frame) &&
           find_call(m, term->part[1 - plain], frame, branch);
  }
  branch->call = term;
  for (; term->kind == TERM_APPLY && branch->count < MOST_ARGUMENTS_SHARED; term = term->part[0])
    branch->arguments[branch->count++] = term->part[1];
  branch->function = term;
  return branch->count > 0 && term->kind == TERM_VARIABLE;
}

static const Term *variable_at(Machine *m, size_t slot) {
  return CLONE(m->arena, (&(Term){TERM_VARIABLE, .slot = slot}));
}

/* The branch with a variable in the place of its call. */
static const Term *around(Machine *m, const Term *term, const Term *call, const Term *variable) {
  if (term == call || term->kind != TERM_ARITHMETIC) return term == call ? variable : term;
  Term *copy = CLONE(m->arena, term);
  for (size_t i = 0; i < 2; i++) copy->part[i] = around(m, term->part[i], call, variable);
  return copy;
}

/* The one call, with its merged arguments put in the slots after the frame's; or NULL. Arguments
 * that are known in both branches stay apart, as known calls are cheap and come to an end. */
static const Term *shared_call(Machine *m, const Branch *branches, const Expr *test, Frame frame,
                               const Sym **slots) {
  const Term *call = branches[0].function;
  bool is_symbolic = false;
  for (size_t i = branches[0].count; i-- > 0;) {
    const Term *first = branches[0].arguments[i], *second = branches[1].arguments[i];
    const Expr *a = plain_value(m, first, frame), *b = plain_value(m, second, frame);
    const bool is_same = first->kind == TERM_VARIABLE && second->kind == TERM_VARIABLE &&
                         first->slot == second->slot;
    if (!is_same && (!a || !b)) return NULL;
    if (!is_same) slots[frame.count + i] = sym_integer(m->pool, expr_if(m->exprs, test, a, b));
    is_symbolic |= a != b && !(expr_is_number(a) && expr_is_number(b));
    const Term applied = {TERM_APPLY,
                          .part = {call, is_same ? first : variable_at(m, frame.count + i)}};
    call = CLONE(m->arena, &applied);
  }
  return is_symbolic ? call : NULL;
}

/* A path keeps the range of an unknown, which does more for such branches than sharing would. */
static bool bounds_an_unknown(const Expr *test) {
  if (test->kind == EXPR_NOT) test = test->parts[0];
  return test->count == 0 || (test->count == 1 && test->parts[0]->kind == EXPR_UNKNOWN);
}

bool unfold_share_call(Machine *m, const Term *term, Frame frame, State state) {
  Branch branches[2] = {{0}, {0}};
  for (size_t i = 0; i < 2; i++)
    if (term->part[i + 1]->size > LARGEST_BRANCH ||
        !find_call(m, term->part[i + 1], frame, &branches[i]))
      return false;
  if (branches[0].function->slot != branches[1].function->slot ||
      branches[0].count != branches[1].count || term->part[0]->size > LARGEST_BRANCH)
    return false;
  const Expr *number = plain_value(m, term->part[0], frame);
  if (!number) return false;
  const Expr *test = expr_compare(m->exprs, OP_UNEQUAL, path_simplify(m->pool, state.path, number),
                                  expr_number(m->exprs, int_small(0)));
  if (bounds_an_unknown(test)) return false;

  const size_t result = frame.count + branches[0].count;
  const Sym **slots = NEW_ARRAY(m->arena, const Sym *, result + 1);
  for (size_t i = 0; i < frame.count; i++) slots[i] = frame.slots[i];
  const Term *call = shared_call(m, branches, test, frame, slots);
  if (!call) return false;
  Term rest = *term;
  for (size_t i = 0; i < 2; i++)
    rest.part[i + 1] = around(m, term->part[i + 1], branches[i].call, variable_at(m, result));

  const Mark mark = machine_mark(m);
  unfold_eval(m, call, (Frame){slots, result}, state);
  const size_t end = m->stack.count;
  const Term *kept = CLONE(m->arena, &rest);
  for (size_t i = mark.outcomes; i < end; i++) {
    const Outcome outcome = m->stack.items[i];
    slots[result] = outcome.value;
    unfold_eval(m, kept, (Frame){slots, result + 1},
                (State){outcome.path, outcome.store, state.depth});
  }
  machine_drop(m, mark.outcomes, end);
  machine_tidy(m, mark, state.path, false);
  return true;
}
