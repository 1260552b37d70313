/* Checks clauses with Z3's ordinary solver, after replacing each predicate by its invariant. */
#include "horn/prover.h"

ExprList invariant_conjuncts(const Invariants *invariants, const Predicate *predicate) {
  const ExprList *conjuncts = memo_get(&invariants->conjuncts, KEY(predicate));
  return conjuncts ? *conjuncts : (ExprList){0};
}

void invariant_set(Arena *arena, Invariants *invariants, const Predicate *predicate,
                   ExprList conjuncts) {
  if (!memo_get(&invariants->conjuncts, KEY(predicate)))
    PUSH(arena, invariants->predicates, predicate);
  ExprList *kept = NEW(arena, ExprList);
  EACH (conjunct, conjuncts) PUSH(arena, *kept, *conjunct);
  memo_put(arena, &invariants->conjuncts, KEY(predicate), kept);
}

void invariant_add(Exprs *x, Arena *arena, Invariants *invariants, const Predicate *predicate,
                   const Expr *formula) {
  if (!memo_get(&invariants->conjuncts, KEY(predicate)))
    invariant_set(arena, invariants, predicate, (ExprList){0});
  collect_conjuncts(x, arena, formula, memo_get(&invariants->conjuncts, KEY(predicate)));
}

void invariants_add_all(Exprs *x, Arena *arena, Invariants *invariants, const Invariants *more) {
  EACH (predicate, more->predicates) {
    const ExprList conjuncts = invariant_conjuncts(more, *predicate);
    EACH (conjunct, conjuncts) invariant_add(x, arena, invariants, *predicate, *conjunct);
  }
}

static const Expr *invariant_of(const Prover *p, const Invariants *invariants, Atom atom) {
  Exprs *x = p->system->exprs;
  if (!atom.predicate) return x->no;
  return atom_instance(x, p->scratch, atom,
                       expr_all(x, invariant_conjuncts(invariants, atom.predicate)));
}

const Expr *clause_premise(const Prover *p, const Invariants *invariants, const Clause *clause) {
  const Expr *premise = clause->constraint;
  EACH (atom, clause->body)
    premise = expr_and(p->system->exprs, premise, invariant_of(p, invariants, *atom));
  return premise;
}

const Expr *clause_violation(const Prover *p, const Invariants *invariants, const Clause *clause) {
  Exprs *x = p->system->exprs;
  const Expr *head = invariant_of(p, invariants, clause->head);
  if (expr_is_true(head)) return x->no;
  return expr_and(x, clause_premise(p, invariants, clause), expr_not(x, head));
}

/* ---- One check ---- */

bool solve_for_unknown(const Prover *p, const Expr *equation, ExprList parameters,
                       Substitution *s) {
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

static size_t count_products(Arena *arena, const Expr *e, Memo *seen) {
  budget_tick(arena->budget);
  if (!memo_visit(arena, seen, KEY(e))) return 0;
  size_t count = expr_is_nonlinear(e);
  for (size_t i = 0; i < e->count; i++) count += count_products(arena, e->parts[i], seen);
  return count;
}

/* An equivalent formula. Z3 often misses that products of equal factors are equal, so each equation
 * is substituted into the other conjuncts, if that leaves fewer products. */
static const Expr *with_equations_used(const Prover *p, const Expr *formula) {
  Exprs *x = p->system->exprs;
  ExprList conjuncts = {0};
  collect_conjuncts(x, p->scratch, formula, &conjuncts);
  EACH (equation, conjuncts) {
    Substitution s = {.exprs = x, .arena = p->scratch};
    if (!solve_for_unknown(p, *equation, (ExprList){0}, &s)) continue;
    EACH (other, conjuncts)
      if (other != equation) *other = substitute(&s, *other);
  }
  const Expr *used = expr_all(x, conjuncts);
  return count_products(p->scratch, used, &(Memo){0}) <
                 count_products(p->scratch, formula, &(Memo){0})
             ? used
             : formula;
}

typedef struct {
  const Prover *prover;
  Arena *arena;
  const Expr *formula;
  ExprList asked;
  bool is_nonlinear;
  Example example;
} Check;

/* Z3 may never finish with a product of unknowns, so a check that has one gets a limited budget. Z3
 * does not count all of its work on products, so the budget has a deadline as well as steps. */
static Loan loan_for_nonlinear(const Prover *p) {
  const unsigned share = 1U << p->level;
  return (Loan){.deadline = clock_seconds() + seconds_of_nonlinear_check * share,
                .steps = (uint64_t)steps_of_nonlinear_check * share};
}

void solvers_release(Solvers *solvers) {
  arena_free(solvers->arena);
  solvers->shared = NULL;
}

static void run_check(void *state) {
  Check *check = state;
  Solvers *solvers = check->prover->solvers;
  Solver *solver = NULL;
  bool is_satisfiable = false;
  if (check->is_nonlinear) {
    solver = solver_new(solvers->smt, check->arena);
    solver_assert(solver, with_equations_used(check->prover, check->formula));
    is_satisfiable = solver_satisfiable(solver);
  } else {
    if (!solvers->shared) solvers->shared = solver_new(solvers->smt, solvers->arena);
    solver = solvers->shared;
    is_satisfiable = solver_satisfiable_with(solver, check->formula);
  }
  for (size_t i = 0; is_satisfiable && i < check->asked.count; i++) {
    const Expr *e = check->asked.items[i];
    const Int value =
        expr_is_boolean(e) ? int_small(solver_holds(solver, e)) : solver_integer(solver, e);
    check->example.values[i] = int_copy(check->prover->scratch, value);
  }
  check->example.kind = is_satisfiable ? EXAMPLE_FOUND : EXAMPLE_NONE;
}

Example find_example(const Prover *p, const Expr *formula, ExprList asked) {
  Budget *budget = p->scratch->budget;
  Check check = {.prover = p,
                 .arena = arena_child(p->scratch),
                 .formula = tables_with_laws(&p->system->machine->tables, p->scratch, formula),
                 .asked = asked,
                 .example.values = NEW_ARRAY(p->scratch, Int, asked.count)};
  const bool is_nonlinear = expr_has_nonlinear(check.arena, formula);
  check.is_nonlinear = is_nonlinear;
  const Stop stop =
      budget_lend(budget, is_nonlinear ? loan_for_nonlinear(p) : (Loan){0}, run_check, &check);
  arena_free(check.arena);
  /* A check that was stopped may have left its formula in the shared solver, or interrupted it. */
  if (stop != STOP_NONE) solvers_release(p->solvers);
  if (stop != STOP_NONE && stop != STOP_SOLVER && stop != STOP_TIME) budget_stop(budget, stop);
  budget_poll(budget);
  if (stop == STOP_SOLVER && !is_nonlinear) *p->failure = "Z3 failed on a linear formula";
  return check.example;
}

bool cannot_hold(const Prover *p, const Expr *formula) {
  return expr_is_false(formula) || find_example(p, formula, (ExprList){0}).kind == EXAMPLE_NONE;
}

bool clauses_hold(const Prover *p, Clauses clauses) {
  EACH (clause, clauses)
    if (!cannot_hold(p, clause_violation(p, &p->proved, clause))) return false;
  return true;
}

/* ---- Many ---- */

Clauses relevant_rules(const Prover *p, Clauses goals) {
  Arena *arena = p->scratch;
  Memo wanted = {0};
  Clauses pending = {0}, rules = {0};
  EACH (goal, goals) PUSH(arena, pending, *goal);
  for (size_t i = 0; i < pending.count; i++) {
    const Atoms body = pending.items[i].body;
    EACH (atom, body) {
      budget_tick(arena->budget);
      if (!memo_visit(arena, &wanted, KEY(atom->predicate))) continue;
      EACH (rule, p->system->rules) {
        if (rule->head.predicate != atom->predicate) continue;
        PUSH(arena, pending, *rule);
        PUSH(arena, rules, *rule);
      }
    }
  }
  return rules;
}

typedef struct {
  const Prover *prover;
  Invariants *candidates;
} Houdini;

/* Drops candidates for the rule's head that the rule does not preserve. True if it drops any. */
static bool weaken(void *state, const Clause *rule) {
  const Prover *p = ((Houdini *)state)->prover;
  Invariants *candidates = ((Houdini *)state)->candidates;
  Exprs *x = p->system->exprs;
  const ExprList conjuncts = invariant_conjuncts(candidates, rule->head.predicate);
  if (conjuncts.count == 0) return false;
  ExprList instances = {0}, kept = {0};
  EACH (conjunct, conjuncts)
    PUSH(p->scratch, instances, atom_instance(x, p->scratch, rule->head, *conjunct));
  const Expr *known = clause_premise(p, &p->proved, rule);
  const Expr *premise = expr_and(x, known, clause_premise(p, candidates, rule));
  const Example example =
      find_example(p, expr_and(x, premise, expr_not(x, expr_all(x, instances))), instances);
  if (example.kind == EXAMPLE_NONE) return false;
  for (size_t i = 0; example.kind == EXAMPLE_FOUND && i < conjuncts.count; i++)
    if (int_is(example.values[i], 1)) PUSH(p->scratch, kept, conjuncts.items[i]);
  if (example.kind == EXAMPLE_UNKNOWN || kept.count == conjuncts.count) {
    kept.count = 0;
    for (size_t i = 0; instances.count > 1 && i < instances.count; i++)
      if (cannot_hold(p, expr_and(x, premise, expr_not(x, instances.items[i]))))
        PUSH(p->scratch, kept, conjuncts.items[i]);
  }
  invariant_set(p->scratch, candidates, rule->head.predicate, kept);
  return kept.count < conjuncts.count;
}

bool body_mentions(const Clause *clause, const Predicate *predicate) {
  EACH (atom, clause->body)
    if (atom->predicate == predicate) return true;
  return false;
}

/* A callee's rules come after its caller's, so going backwards settles the callees first. */
void settle_rules(Arena *scratch, Clauses rules, Revision *revise, void *state) {
  bool *is_settled = NEW_ARRAY(scratch, bool, rules.count);
  for (size_t left = rules.count; left > 0;) {
    const Clause *rule = &rules.items[left - 1];
    if (is_settled[left - 1] || !revise(state, rule)) {
      is_settled[--left] = true;
      continue;
    }
    for (size_t j = 0; j < rules.count; j++)
      is_settled[j] &= !body_mentions(&rules.items[j], rule->head.predicate);
    left = rules.count;
  }
}

/* For soundness, `rules` must include every rule of each predicate that has a candidate. */
void keep_inductive(Prover *p, Clauses rules, Invariants candidates) {
  settle_rules(p->scratch, rules, weaken, &(Houdini){p, &candidates});
  invariants_add_all(p->system->exprs, p->system->arena, &p->proved, &candidates);
}
