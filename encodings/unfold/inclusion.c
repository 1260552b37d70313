/* Proves one meaning included in another for tables of every size. A closure's tables are all
 * among another's if, on an arbitrary argument, each of its results is included in one of the
 * other's. The argument is opaque, so the proof goes through only if neither looks inside it. */
#include "unfold/goal.h"

enum { MOST_NESTED_ARGUMENTS = 16 };

typedef struct {
  Mark first, second; /* where each side's outcomes start */
  const Path *entry;
  const Expr *first_was_cut;
} Rivals;

static const Expr *may_escape(Machine *m, const Sym *a, const Sym *b, size_t depth, size_t nesting);

/* Holds whenever the first side has a value that the second lacks. */
static const Expr *may_exceed(Machine *m, Rivals rivals, size_t depth, size_t nesting) {
  Exprs *x = m->exprs;
  const Expr *any = rivals.first_was_cut;
  for (size_t i = rivals.first.outcomes; i < rivals.second.outcomes; i++) {
    const Expr *escapes_all = path_guard(m->pool, m->stack.items[i].path, rivals.entry);
    for (size_t j = rivals.second.outcomes; j < m->stack.count; j++) {
      const Outcome a = m->stack.items[i], b = m->stack.items[j];
      if (!path_graft(m->pool, a.path, b.path, rivals.entry)) continue;
      const Expr *guard = path_guard(m->pool, b.path, rivals.entry);
      escapes_all = expr_and(
          x, escapes_all, expr_implies(x, guard, may_escape(m, a.value, b.value, depth, nesting)));
    }
    any = expr_or(x, any, escapes_all);
  }
  machine_rewind(m, rivals.first);
  return any;
}

static bool same_closure(const Sym *a, const Sym *b) {
  if (a->captured != b->captured || a->term->size != b->term->size) return false;
  return term_same_shape(a->term->part[0], b->term->part[0]);
}

static const Expr *may_escape(Machine *m, const Sym *a, const Sym *b, size_t depth,
                              size_t nesting) {
  if (!a->has_closure) return expr_not(m->exprs, unfold_describes(m, a, b, depth).must);
  if (!b->has_closure) return m->exprs->yes;
  if (same_closure(a, b)) return m->exprs->no;
  if (nesting == MOST_NESTED_ARGUMENTS) return m->exprs->yes;
  const Sym *argument = pool_unknown(m->pool, SORT_ANY, "argument");
  const State state = {m->base, NULL, depth};
  Rivals rivals = {machine_mark(m), .entry = m->base};
  unfold_call(m, a, argument, state);
  rivals.first_was_cut = machine_any_cut(m, rivals.first, m->base);
  rivals.second = machine_mark(m);
  unfold_call(m, b, argument, state);
  return may_exceed(m, rivals, depth, nesting + 1);
}

static const Expr *may_be_larger(Unfolding *u, const Judgement *a, const Judgement *b) {
  Machine *m = u->machine;
  Rivals rivals = {machine_mark(m), .entry = m->base};
  unfold_judgement(u, a, false, m->base);
  rivals.first_was_cut = machine_any_cut(m, rivals.first, m->base);
  rivals.second = machine_mark(m);
  unfold_judgement(u, b, false, m->base);
  return may_exceed(m, rivals, (size_t)u->encoding.request.bounds.depth, 0);
}

const Expr *unfold_may_differ(Unfolding *u) {
  const Comparison comparison = u->encoding.request.query->comparison;
  const Expr *forwards = may_be_larger(u, comparison.left, comparison.right);
  if (!comparison.both_ways) return forwards;
  return expr_or(u->machine->exprs, forwards, may_be_larger(u, comparison.right, comparison.left));
}
