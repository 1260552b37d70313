/* Finds invariants under which the goals cannot hold. Wherever a formula comes from, it joins a
 * predicate's invariant only after Z3's ordinary solver has shown that every rule preserves it. */
#pragma once

#include "horn/system.h"
#include "method.h"

/* For each predicate, a conjunction over its parameters. A predicate with none has `true`. */
typedef struct {
  Memo conjuncts;
  LIST(const Predicate *) predicates; /* in order of first mention */
} Invariants;

ExprList invariant_conjuncts(const Invariants *invariants, const Predicate *predicate);
void invariant_set(Arena *arena, Invariants *invariants, const Predicate *predicate,
                   ExprList conjuncts);

/* Adds to the predicate's invariant each conjunct of the formula that the invariant lacks. */
void invariant_add(Exprs *x, Arena *arena, Invariants *invariants, const Predicate *predicate,
                   const Expr *formula);
void invariants_add_all(Exprs *x, Arena *arena, Invariants *invariants, const Invariants *more);

enum { HIGHEST_LEVEL = 6 };

typedef struct {
  const Function *function;
  const Predicate *awaited; /* holds of the function's calls that must be shown to end */
  ExprList measure;         /* over the parameters of those calls; compared lexicographically */
} Rank;

/* Setting up a solver costs more than most checks, so the linear checks of a step share one. */
typedef struct {
  Smt *smt;       /* not the search's, since a check that takes too long interrupts it */
  Arena *arena;   /* holds `shared` */
  Solver *shared; /* has no assertion between checks; NULL until a check needs it */
} Solvers;

void solvers_release(Solvers *solvers);

typedef struct {
  System *system;
  Solvers *solvers;
  Arena *scratch;       /* freed when the method's current step ends */
  unsigned level;       /* how hard to try, from 0 to HIGHEST_LEVEL */
  Invariants proved;    /* true of every derivable atom */
  Memo studied;         /* each (Predicate, GuessKind) that has been tried */
  Clauses needed;       /* the goals that the verdict rests on */
  LIST(Rank) ranks;     /* the measures that show the awaited calls to end */
  const char **failure; /* set to the reason if Z3 or Spacer itself fails */
} Prover;

typedef enum { PROOF_FOUND, PROOF_NOT_YET, PROOF_IMPOSSIBLE } ProofStatus;

/* ---- checks.c ---- */

/* The clause's body, with each atom replaced by its invariant. */
const Expr *clause_premise(const Prover *p, const Invariants *invariants, const Clause *clause);

/* The condition under which the clause is false, with the invariants for its predicates. */
const Expr *clause_violation(const Prover *p, const Invariants *invariants, const Clause *clause);

/* Solves the equation for a non-parameter of weight 1 or -1, if any, and binds that in `s`. */
bool solve_for_unknown(const Prover *p, const Expr *equation, ExprList parameters, Substitution *s);

typedef enum { EXAMPLE_UNKNOWN, EXAMPLE_NONE, EXAMPLE_FOUND } ExampleKind;

typedef struct {
  ExampleKind kind;
  Int *values; /* of the expressions asked about, with 1 for true and 0 for false */
} Example;

Example find_example(const Prover *p, const Expr *formula, ExprList asked);

/* Whether Z3 shows the formula to be unsatisfiable. False if Z3 gives up. */
bool cannot_hold(const Prover *p, const Expr *formula);
bool clauses_hold(const Prover *p, Clauses clauses);
bool body_mentions(const Clause *clause, const Predicate *predicate);

/* The rules that the goals depend on. */
Clauses relevant_rules(const Prover *p, Clauses goals);

/* Weakens the guesses about the rule's head if the rule breaks them. True if any changed. */
typedef bool Revision(void *state, const Clause *rule);

/* Calls `revise` on the rules until none of them causes a change. */
void settle_rules(Arena *scratch, Clauses rules, Revision *revise, void *state);

/* Adds to `proved` the largest set of candidates that the rules preserve, as Houdini does. */
void keep_inductive(Prover *p, Clauses rules, Invariants candidates);

/* ---- guesses.c, regions.c and values.c ---- */

/* The kinds of guess, in order from cheapest to dearest. Code relies on that order. */
typedef enum {
  GUESS_ENTRIES, /* this kind and the next are only about the calls that conjectures pair */
  GUESS_TURNS,   /* equations, also over what a turn of either loop computes */
  GUESS_CLAIMS,
  GUESS_EQUATIONS,
  GUESS_VALUES,
  GUESS_BOUNDS,
  GUESS_PRODUCTS
} GuessKind;

void guess_from_examples(const Prover *p, Clauses rules, GuessKind kind, Invariants *candidates);

void guess_from_values(const Prover *p, Clauses rules, Clauses goals, Invariants *candidates);

/* Guesses each goal's negation as a claim about its atoms, and what inner calls must give. */
void guess_from_goals(const Prover *p, Clauses rules, Clauses goals, Invariants *candidates);

/* Guesses that what holds of two calls where a conjecture pairs them holds at each later turn. */
void guess_from_entries(const Prover *p, Clauses rules, Invariants *candidates);

/* Guesses signs and parities of results, and how results compare with arguments. */
void guess_from_templates(const Prover *p, Clauses rules, Invariants *candidates);

/* ---- linear.c ---- */

/* The clause, strengthened by its atoms' proved invariants and made linear. Sets `has_forgotten` if
 * a product or a fact about a table was dropped, since the clause may then derive too much. */
Clause clause_linear(const Prover *p, const Clause *clause, bool *has_forgotten);

/* ---- prover.c ---- */

ProofStatus prover_prove(Prover *p, Clauses goals);

/* ---- ranking.c ---- */

typedef struct Ranking Ranking;

/* Prepares a proof that calls end. This adds rules to the system, so do it only once. */
Ranking *ranking_new(System *system);

/* Finds a falling measure for each cycle of calls, and adds the goals that say so to `needed`. */
ProofStatus ranking_prove(Ranking *ranking, Prover *prover);

/* ---- proof.c ---- */

/* The needed goals, and the rules that they depend on. */
Clauses proof_clauses(const Prover *p);

/* Drops and shortens conjuncts while the needed goals still follow. It is safe to interrupt. */
void proof_simplify(Prover *p);

/* An equivalent of the predicate's invariant, without the parts that its other parts imply. */
ExprList proof_invariant(const Prover *p, const Predicate *predicate);

/* Checks every rule and needed goal afresh. Returns the checks as SMT-LIB; NULL if one fails. */
const char *proof_audit(const Prover *p, Arena *arena);

/* ---- wording/sentences.c ---- */

Texts proof_sentences(const Prover *prover, Arena *arena);
