/* Proves goals: by what is known already, then by guesses, then with Spacer's help. */
#include "horn/prover.h"

#include "smt/spacer.h"

enum { LEVEL_OF_PRODUCTS = 2 };

/* Treats Spacer's model as candidates, and keeps only what the ordinary solver confirms. */
static void adopt(Prover *p, Clauses rules, Clauses all, const Memo *model) {
  Invariants candidates = {0};
  EACH (clause, all)
    EACH (atom, clause->body) {
      const Expr *invariant = memo_get(model, KEY(atom->predicate));
      if (invariant)
        invariant_add(p->system->exprs, p->scratch, &candidates, atom->predicate, invariant);
    }
  keep_inductive(p, rules, candidates);
}

static Clauses still_open(const Prover *p, Clauses goals) {
  Clauses open = {0};
  EACH (goal, goals)
    if (!cannot_hold(p, clause_violation(p, &p->proved, goal))) PUSH(p->scratch, open, *goal);
  return open;
}

static Clauses rules_for(const Prover *p, Clauses goals, GuessKind kind) {
  const Clauses relevant = relevant_rules(p, goals);
  Clauses rules = {0};
  EACH (rule, relevant)
    if (kind >= GUESS_CLAIMS || system_role(p->system, rule->head.predicate)->kind == ROLE_PAIRED)
      PUSH(p->scratch, rules, *rule);
  return rules;
}

/* Makes one kind of guess, and keeps what is inductive. False if there was nothing new to try. */
static bool guess(Prover *p, Clauses goals, GuessKind kind) {
  const Clauses rules = rules_for(p, goals, kind);
  Clauses unstudied = {0};
  EACH (rule, rules)
    if (!memo_get(&p->studied, KEY(rule->head.predicate, .number = kind)))
      PUSH(p->scratch, unstudied, *rule);
  if (kind != GUESS_CLAIMS && unstudied.count == 0) return false;
  Invariants candidates = {0};
  switch (kind) {
  case GUESS_ENTRIES: guess_from_entries(p, rules, &candidates); break;
  case GUESS_TURNS: guess_from_examples(p, unstudied, kind, &candidates); break;
  case GUESS_CLAIMS: guess_from_goals(p, rules, goals, &candidates); break;
  case GUESS_VALUES: guess_from_values(p, unstudied, goals, &candidates); break;
  case GUESS_EQUATIONS:
  case GUESS_BOUNDS:
  case GUESS_PRODUCTS:
    guess_from_goals(p, rules, goals, &candidates);
    guess_from_examples(p, unstudied, kind, &candidates);
    if (kind == GUESS_BOUNDS) guess_from_templates(p, unstudied, &candidates);
  }
  keep_inductive(p, rules, candidates);
  EACH (rule, unstudied)
    memo_put(p->system->arena, &p->studied, KEY(rule->head.predicate, .number = kind), p);
  return true;
}

/* Makes each kind of guess from `first` to `last`, and returns the goals that are still open. */
static Clauses guess_up_to(Prover *p, Clauses goals, GuessKind first, GuessKind last) {
  for (GuessKind kind = first; kind <= last && goals.count; kind++)
    if (guess(p, goals, kind)) goals = still_open(p, goals);
  return goals;
}

static ProofStatus prove_with_spacer(Prover *p, Clauses goals) {
  const Clauses rules = relevant_rules(p, goals);
  Clauses all = {0};
  bool has_forgotten = false;
  EACH (rule, rules) PUSH(p->scratch, all, clause_linear(p, rule, &has_forgotten));
  EACH (goal, goals) PUSH(p->scratch, all, clause_linear(p, goal, &has_forgotten));
  const SpacerOptions options = {.effort = effort_of_spacer << (p->level - 1),
                                 .variant = p->level - 1};
  const SpacerResult result = spacer_solve(p->system->exprs, p->scratch, all, options);
  if (result.status == SPACER_FAILED) *p->failure = result.failure;
  /* Spacer's refutation may be an artefact of dropping products, so then it counts only after the
   * guesses about products have had their turn. */
  if (result.status == SPACER_REFUTED && (!has_forgotten || p->level > LEVEL_OF_PRODUCTS))
    return PROOF_IMPOSSIBLE;
  if (result.status != SPACER_SOLVED) return PROOF_NOT_YET;
  adopt(p, rules, all, &result.invariants);
  return clauses_hold(p, goals) ? PROOF_FOUND : PROOF_NOT_YET;
}

ProofStatus prover_prove(Prover *p, Clauses goals) {
  goals = still_open(p, goals);
  EACH (goal, goals)
    if (goal->body.count == 0 &&
        find_example(p, goal->constraint, (ExprList){0}).kind == EXAMPLE_FOUND)
      return PROOF_IMPOSSIBLE;
  goals = guess_up_to(p, goals, GUESS_ENTRIES, GUESS_VALUES);
  if (goals.count == 0) return PROOF_FOUND;
  if (p->level == 0) return PROOF_NOT_YET;
  const ProofStatus status = prove_with_spacer(p, goals);
  if (status != PROOF_NOT_YET) return status;
  goals = guess_up_to(p, goals, GUESS_BOUNDS,
                      p->level < LEVEL_OF_PRODUCTS ? GUESS_BOUNDS : GUESS_PRODUCTS);
  return goals.count ? PROOF_NOT_YET : PROOF_FOUND;
}
