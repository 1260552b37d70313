/* Guesses candidate invariants. A wrong guess does no harm, since keep_inductive drops it. */
#include "horn/prover.h"

enum { MOST_CLAIMS = 24, MOST_HANDED_DOWN = 2, MOST_COMPARED_PARAMETERS = 6 };

/* ---- The claim itself ---- */

/* The goal's negation as a claim about the atom alone, with other unknowns solved for or dropped.
 * With `is_bold`, an argument that the goal sets to a number is generalised to any value. */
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
    if (solve_for_unknown(p, conjuncts.items[i], parameters, &s))
      EACH (conjunct, conjuncts) *conjunct = substitute(&s, *conjunct);
  }
  ExprList denials = {0};
  EACH (conjunct, conjuncts)
    if (mentions_only(p->scratch, *conjunct, parameters))
      PUSH(p->scratch, denials, expr_not(x, *conjunct));
  return expr_any(x, denials);
}

static const Expr *last_of(Atom atom) { return atom.arguments.items[atom.arguments.count - 1]; }

/* Generalises a claim about a loop whose accumulator starts at a number. From another start, the
 * loop's result may be shifted by the difference, or be a multiple of the paired call's result. */
static void guess_accumulators(const Prover *p, Atom atom, const Expr *claim,
                               Invariants *candidates) {
  Exprs *x = p->system->exprs;
  const Role *role = system_role(p->system, atom.predicate);
  const ExprList parameters = atom.predicate->parameters;
  if (role->kind != ROLE_BOTH) return;
  for (size_t i = 0; i < parameters.count; i++) {
    const Expr *start = atom.arguments.items[i], *accumulator = parameters.items[i];
    const bool is_second = i >= role->both[0].arguments.count;
    const Atom loop = role->both[is_second], other = role->both[!is_second];
    if (!expr_is_number(start) || other.arguments.count == 0 || accumulator == last_of(loop))
      continue;
    Substitution shift = {.exprs = x, .arena = p->scratch}, scale = shift;
    substitution_bind(&shift, last_of(loop),
                      expr_arithmetic(x, OP_SUBTRACT, last_of(loop),
                                      expr_arithmetic(x, OP_SUBTRACT, accumulator, start)));
    invariant_add(x, p->scratch, candidates, atom.predicate, substitute(&shift, claim));
    if (int_is(start->constant, 0)) continue;
    substitution_bind(&scale, last_of(loop), expr_arithmetic(x, OP_MULTIPLY, start, last_of(loop)));
    substitution_bind(&scale, last_of(other),
                      expr_arithmetic(x, OP_MULTIPLY, accumulator, last_of(other)));
    invariant_add(x, p->scratch, candidates, atom.predicate, substitute(&scale, claim));
  }
}

/* Generalises a claim about a table's rows and a loop whose index starts at a number. From a later
 * start, the claim may still hold of the rows that the index has yet to reach. */
static void guess_rows_ahead(const Prover *p, Atom atom, const Expr *claim,
                             Invariants *candidates) {
  Exprs *x = p->system->exprs;
  const ExprList parameters = atom.predicate->parameters;
  const ExprList inputs = tables_row_inputs(&p->system->machine->tables, p->scratch, claim);
  for (size_t i = 0; i < parameters.count; i++) {
    const Expr *start = atom.arguments.items[i], *index = parameters.items[i];
    if (!expr_is_number(start)) continue;
    const Expr *from_there = expr_or(x, expr_compare(x, OP_LESS, index, start), claim);
    EACH (input, inputs)
      invariant_add(x, p->scratch, candidates, atom.predicate,
                    expr_or(x, expr_compare(x, OP_LESS, *input, index), from_there));
  }
}

static const Expr *all_equal(Exprs *x, ExprList a, ExprList b) {
  const Expr *all = x->yes;
  for (size_t i = 0; i < a.count; i++)
    all = expr_and(x, all, expr_compare(x, OP_EQUAL, a.items[i], b.items[i]));
  return all;
}

/* For a pair of calls of one function, guesses that equal arguments give equal results. */
static void guess_one_result(const Prover *p, const Predicate *pair, Invariants *candidates) {
  const System *system = p->system;
  Exprs *x = system->exprs;
  const Role *role = system_role(system, pair);
  if (role->kind != ROLE_BOTH) return;
  const Role *first = system_role(system, role->both[0].predicate);
  const Role *second = system_role(system, role->both[1].predicate);
  if (first->kind != ROLE_RESULT || second->kind != ROLE_RESULT ||
      first->function != second->function)
    return;
  const VectorParts a = system_parts(system, role->both[0]),
                    b = system_parts(system, role->both[1]);
  invariant_add(x, p->scratch, candidates, pair,
                expr_implies(x, all_equal(x, a.context, b.context),
                             first == second ? all_equal(x, a.own, b.own) : x->no));
}

/* `except` is the predicate whose claim gave rise to this goal, so needs no new guess; or NULL. */
static void guess_from_goal(const Prover *p, const Clause *goal, const Predicate *except,
                            Invariants *candidates) {
  Exprs *x = p->system->exprs;
  EACH (atom, goal->body) {
    if (atom->predicate == except ||
        invariant_conjuncts(candidates, atom->predicate).count >= MOST_CLAIMS)
      continue;
    invariant_add(x, p->scratch, candidates, atom->predicate, claim_about(p, goal, *atom, false));
    const Expr *bold = claim_about(p, goal, *atom, true);
    invariant_add(x, p->scratch, candidates, atom->predicate, bold);
    if (except) continue;
    guess_accumulators(p, *atom, bold, candidates);
    guess_rows_ahead(p, *atom, bold, candidates);
  }
}

/* A caller's rules come before its callees', so one pass hands each claim down to the callees. */
void guess_from_goals(const Prover *p, Clauses rules, Clauses goals, Invariants *candidates) {
  Exprs *x = p->system->exprs;
  Memo seen = {0};
  EACH (rule, rules)
    if (memo_visit(p->scratch, &seen, KEY(rule->head.predicate)))
      guess_one_result(p, rule->head.predicate, candidates);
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

/* ---- Where two calls are paired ---- */

/* A counter that starts at some value may stay on one side of it. */
static void guess_either_side(const Prover *p, const Predicate *predicate, const Expr *facts,
                              Invariants *candidates) {
  Exprs *x = p->system->exprs;
  ExprList conjuncts = {0};
  collect_conjuncts(x, p->scratch, facts, &conjuncts);
  EACH (fact, conjuncts) {
    if ((*fact)->kind != EXPR_EQUAL) continue;
    const Expr *sum = (*fact)->parts[0], *start = expr_number(x, (*fact)->constant);
    invariant_add(x, p->scratch, candidates, predicate, expr_compare(x, OP_AT_LEAST, sum, start));
    invariant_add(x, p->scratch, candidates, predicate, expr_compare(x, OP_AT_MOST, sum, start));
  }
}

/* A conjecture's first rule comes after those of the conjectures that lead to it, so what was true
 * on entry to those is handed on. */
void guess_from_entries(const Prover *p, Clauses rules, Invariants *candidates) {
  Exprs *x = p->system->exprs;
  Invariants on_entry = {0};
  Memo wanted = {0};
  EACH (rule, rules) memo_put(p->scratch, &wanted, KEY(rule->head.predicate), rule);
  EACH (rule, p->system->rules) {
    const Predicate *paired = rule->head.predicate;
    if (!memo_get(&wanted, KEY(paired)) || body_mentions(rule, paired)) continue;
    const Clause entry = {.constraint = clause_premise(p, &on_entry, rule)};
    const Expr *facts = expr_not(x, claim_about(p, &entry, rule->head, false));
    invariant_add(x, p->scratch, candidates, paired, facts);
    guess_either_side(p, paired, facts, candidates);
    if (invariant_conjuncts(&on_entry, paired).count == 0)
      invariant_add(x, p->scratch, &on_entry, paired, facts);
  }
}

/* ---- Templates ---- */

static ExprList facts_about(const Prover *p, const Expr *n, ExprList others) {
  Exprs *x = p->system->exprs;
  const Expr *zero = numeral(x, 0), *one = numeral(x, 1);
  const Expr *parity = expr_arithmetic(x, OP_MODULO, n, numeral(x, 2));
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
    const Expr *is_natural = expr_compare(x, OP_AT_LEAST, *input, numeral(x, 0));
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
