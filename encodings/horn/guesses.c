/* Candidate invariants. Nothing here need be right, since keep_inductive sifts them. */
#include "horn/prover.h"

enum { MOST_CLAIMS = 24, MOST_HANDED_DOWN = 2, MOST_COMPARED_PARAMETERS = 6 };

/* ---- The claim itself ---- */

/* Solves `form = constant` for an unknown that is not a parameter, if one has weight 1 or -1. */
static bool solve(const Prover *p, const Expr *equation, ExprList parameters, Substitution *s) {
  Exprs *x = p->system->exprs;
  if (equation->kind != EXPR_EQUAL) return false;
  const Expr *form = equation->parts[0], *constant = expr_number(x, equation->constant);
  const bool is_sum = form->kind == EXPR_SUM;
  for (size_t i = 0; i < (is_sum ? form->count : 1); i++) {
    const Expr *unknown = is_sum ? form->parts[i] : form;
    const Int weight = is_sum ? form->weights[i] : int_small(1);
    if (unknown->kind != EXPR_UNKNOWN || position_among(parameters, unknown) < parameters.count ||
        (!int_is(weight, 1) && !int_is(weight, -1)))
      continue;
    const Expr *excess = expr_arithmetic(x, OP_SUBTRACT, form, constant);
    const Expr *value =
        expr_arithmetic(x, int_is(weight, 1) ? OP_SUBTRACT : OP_ADD, unknown, excess);
    ExprList inside = {0};
    collect_unknowns(p->scratch, value, &(Memo){0}, &inside);
    if (position_among(inside, unknown) < inside.count) continue;
    substitution_bind(s, unknown, value);
    return true;
  }
  return false;
}

/* What the goal says of the atom alone, once equations have removed the unknowns that they can. A
 * bold claim is about every value of an argument that the goal fixes. */
static const Expr *claim_about(const Prover *p, const Clause *goal, Atom atom, bool is_bold) {
  Exprs *x = p->system->exprs;
  const ExprList parameters = atom.predicate->parameters;
  Substitution fresh = {.exprs = x, .arena = p->scratch, .renames = true};
  const ExprList arguments = substitute_atom(&fresh, atom).arguments;
  ExprList conjuncts = {0};
  for (size_t i = 0; i < parameters.count; i++)
    if (!is_bold || !expr_is_number(arguments.items[i]))
      PUSH(p->scratch, conjuncts,
           expr_compare(x, OP_EQUAL, parameters.items[i], arguments.items[i]));
  collect_conjuncts(x, p->scratch, substitute(&fresh, goal->constraint), &conjuncts);
  for (size_t i = 0; i < conjuncts.count; i++) {
    Substitution s = {.exprs = x, .arena = p->scratch};
    if (solve(p, conjuncts.items[i], parameters, &s))
      EACH (conjunct, conjuncts) *conjunct = substitute(&s, *conjunct);
  }
  ExprList denials = {0};
  EACH (conjunct, conjuncts)
    if (mentions_only(p->scratch, *conjunct, parameters))
      PUSH(p->scratch, denials, expr_not(x, *conjunct));
  return expr_any(x, denials);
}

/* A claim about `except` would only be the one that the goal came from, a step further on. */
static void guess_from_goal(const Prover *p, const Clause *goal, const Predicate *except,
                            Invariants *candidates) {
  Exprs *x = p->system->exprs;
  EACH (atom, goal->body) {
    if (atom->predicate == except ||
        invariant_conjuncts(candidates, atom->predicate).count >= MOST_CLAIMS)
      continue;
    invariant_add(x, p->scratch, candidates, atom->predicate, claim_about(p, goal, *atom, false));
    invariant_add(x, p->scratch, candidates, atom->predicate, claim_about(p, goal, *atom, true));
  }
}

/* The rules come in the order in which the goals lead to them, so one pass hands claims down. */
void guess_from_goals(const Prover *p, Clauses rules, Clauses goals, Invariants *candidates) {
  Exprs *x = p->system->exprs;
  EACH (goal, goals) guess_from_goal(p, goal, NULL, candidates);
  EACH (rule, rules) {
    const ExprList claims = invariant_conjuncts(candidates, rule->head.predicate);
    for (size_t i = 0; i < claims.count && i < MOST_HANDED_DOWN; i++) {
      const Expr *fails = expr_not(x, atom_instance(x, p->scratch, rule->head, claims.items[i]));
      const Clause goal = {.body = rule->body, .constraint = expr_and(x, rule->constraint, fails)};
      guess_from_goal(p, &goal, rule->head.predicate, candidates);
    }
  }
}

/* ---- Templates ---- */

static ExprList facts_about(const Prover *p, const Expr *n, ExprList others) {
  Exprs *x = p->system->exprs;
  const Expr *zero = expr_number(x, int_small(0)), *one = expr_number(x, int_small(1));
  const Expr *parity = expr_arithmetic(x, OP_MODULO, n, expr_number(x, int_small(2)));
  ExprList facts = {0};
  PUSH(p->scratch, facts, expr_compare(x, OP_AT_LEAST, n, zero));
  PUSH(p->scratch, facts, expr_compare(x, OP_AT_LEAST, n, one));
  PUSH(p->scratch, facts, expr_compare(x, OP_AT_MOST, n, zero));
  PUSH(p->scratch, facts, expr_compare(x, OP_EQUAL, parity, zero));
  PUSH(p->scratch, facts, expr_compare(x, OP_EQUAL, parity, one));
  for (size_t i = 0; i < others.count && i < MOST_COMPARED_PARAMETERS; i++) {
    PUSH(p->scratch, facts, expr_compare(x, OP_AT_LEAST, n, others.items[i]));
    PUSH(p->scratch, facts, expr_compare(x, OP_AT_MOST, n, others.items[i]));
  }
  return facts;
}

static void guess_for(const Prover *p, const Predicate *predicate, Invariants *candidates) {
  Exprs *x = p->system->exprs;
  ExprList inputs = predicate->parameters;
  invariant_add(x, p->scratch, candidates, predicate, x->no);
  if (inputs.count == 0) return;
  const Expr *last = inputs.items[--inputs.count], *natural = x->yes;
  EACH (input, inputs) {
    const Expr *is_natural = expr_compare(x, OP_AT_LEAST, *input, expr_number(x, int_small(0)));
    invariant_add(x, p->scratch, candidates, predicate, is_natural);
    natural = expr_and(x, natural, is_natural);
  }
  const ExprList facts = facts_about(p, last, inputs);
  EACH (fact, facts) {
    invariant_add(x, p->scratch, candidates, predicate, *fact);
    invariant_add(x, p->scratch, candidates, predicate, expr_implies(x, natural, *fact));
  }
}

void guess_from_templates(const Prover *p, Clauses rules, Invariants *candidates) {
  Memo seen = {0};
  EACH (rule, rules)
    if (memo_visit(p->scratch, &seen, KEY(rule->head.predicate)))
      guess_for(p, rule->head.predicate, candidates);
}
