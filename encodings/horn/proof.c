/* A finished proof: made short enough to read, checked once more, and written as SMT-LIB. */
#include "horn/prover.h"

#include "smt/smtlib.h"

enum { MOST_TRIALS = 120 };

typedef struct {
  Prover *prover;
  Clauses clauses;
  size_t trials;
} Simplifier;

static Clauses all_clauses(const Prover *p) {
  Clauses clauses = relevant_rules(p, p->needed);
  EACH (goal, p->needed) PUSH(p->scratch, clauses, *goal);
  return clauses;
}

static bool mentions(const Clause *clause, const Predicate *predicate, bool in_head_too) {
  EACH (atom, clause->body)
    if (atom->predicate == predicate) return true;
  return in_head_too && clause->head.predicate == predicate;
}

/* Gives the predicate these conjuncts, if the proof stands with them. It is tried on a copy, so
 * that running out of time leaves a proof. */
static bool try_instead(Simplifier *s, const Predicate *predicate, ExprList conjuncts,
                        bool is_stronger) {
  Prover *p = s->prover;
  if (++s->trials > MOST_TRIALS) return false;
  Invariants trial = {0};
  EACH (each, p->proved.predicates)
    invariant_set(p->scratch, &trial, *each,
                  *each == predicate ? conjuncts : invariant_conjuncts(&p->proved, *each));
  for (size_t i = s->clauses.count; i-- > 0;)
    if (mentions(&s->clauses.items[i], predicate, is_stronger) &&
        !cannot_hold(p, clause_violation(p, &trial, &s->clauses.items[i])))
      return false;
  invariant_set(p->system->arena, &p->proved, predicate, conjuncts);
  return true;
}

/* The list without its items in [from, to), and with `instead` there unless that is NULL. */
static ExprList splice(Arena *arena, ExprList list, size_t from, size_t to, const Expr *instead) {
  ExprList spliced = {0};
  for (size_t i = 0; i < list.count; i++) {
    if (i == from && instead) PUSH(arena, spliced, instead);
    if (i < from || i >= to) PUSH(arena, spliced, list.items[i]);
  }
  return spliced;
}

/* Tries to drop runs of conjuncts, from the longest down. The claim comes first, so it goes last.
 */
static bool drop_conjuncts(Simplifier *s, const Predicate *predicate) {
  Prover *p = s->prover;
  const size_t before = invariant_conjuncts(&p->proved, predicate).count;
  for (size_t run = before; run > 0; run /= 2) {
    for (size_t to = invariant_conjuncts(&p->proved, predicate).count; to >= run; to -= run)
      try_instead(
          s, predicate,
          splice(p->scratch, invariant_conjuncts(&p->proved, predicate), to - run, to, NULL),
          false);
  }
  return invariant_conjuncts(&p->proved, predicate).count < before;
}

static bool drop_disjuncts(Simplifier *s, const Predicate *predicate) {
  Prover *p = s->prover;
  Exprs *x = p->system->exprs;
  bool changed = false;
  for (size_t i = 0; i < invariant_conjuncts(&p->proved, predicate).count; i++) {
    ExprList denied = {0};
    collect_conjuncts(x, p->scratch,
                      expr_not(x, invariant_conjuncts(&p->proved, predicate).items[i]), &denied);
    EACH (literal, denied) *literal = expr_not(x, *literal);
    for (size_t j = denied.count; j-- > 0 && denied.count > 1;) {
      const ExprList fewer = splice(p->scratch, denied, j, j + 1, NULL);
      const ExprList conjuncts = invariant_conjuncts(&p->proved, predicate);
      if (!try_instead(s, predicate, splice(p->scratch, conjuncts, i, i + 1, expr_any(x, fewer)),
                       true))
        continue;
      denied = fewer;
      changed = true;
    }
  }
  return changed;
}

void proof_simplify(Prover *p) {
  Simplifier s = {.prover = p, .clauses = all_clauses(p)};
  EACH (predicate, p->proved.predicates) {
    bool is_used = false;
    EACH (clause, s.clauses) is_used |= mentions(clause, *predicate, false);
    if (!is_used) invariant_set(p->system->arena, &p->proved, *predicate, (ExprList){0});
  }
  for (bool changed = true; changed;) {
    changed = false;
    EACH (predicate, p->proved.predicates) changed |= drop_conjuncts(&s, *predicate);
    if (!changed)
      EACH (predicate, p->proved.predicates) changed |= drop_disjuncts(&s, *predicate);
  }
}

/* The script asks whether any one check can fail. */
const char *proof_audit(const Prover *p, Arena *arena) {
  Exprs *x = p->system->exprs;
  const Clauses clauses = all_clauses(p);
  Assertions assertions = {0};
  ExprList flags = {0};
  EACH (clause, clauses) {
    const Expr *violation = clause_violation(p, &p->proved, clause);
    if (!cannot_hold(p, violation)) return NULL;
    if (expr_is_false(violation)) continue;
    const Expr *flag = expr_flag(x, "fails");
    PUSH(p->scratch, flags, flag);
    PUSH(p->scratch, assertions,
         {.comment = clause->head.predicate
                         ? "A path through a body breaks an invariant that its calls keep."
                         : "A goal holds, although its calls keep their invariants.",
          .formula = expr_implies(x, flag, violation)});
  }
  PUSH(p->scratch, assertions, {.comment = "One of those happens.", .formula = expr_any(x, flags)});
  GString *script = arena_string(arena);
  smtlib_write(script, p->scratch, assertions, false);
  return script->str;
}
