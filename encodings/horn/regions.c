/* Guesses invariants from examples. The tests in a predicate's rules cut its parameters into
 * regions, and each region keeps the equations and bounds that all its examples so far satisfy. Z3
 * supplies a new example wherever a rule breaks those guesses, until no rule does. */
#include "horn/prover.h"

enum {
  MOST_TESTS = 4,
  MOST_EXAMPLES = 300,
  MOST_PARAMETERS = 12,
  MOST_MULTIPLIED = 4, /* with more parameters than this, their products are not tried */
  MOST_FEATURES = 16,
  MOST_BOUNDS = 250,
  HIGHEST_BOUND = 1,
};

/* A sum of distinct parameters: a bit for each that is added, and for each that is subtracted. */
typedef struct {
  unsigned plus, minus;
} Signs;

/* A linear equation `... = 0`, as a weight for each feature and then the constant term. */
typedef Int *Equation;

typedef struct {
  bool has_example;
  LIST(Equation) equations;
  int *lower_bounds; /* by sum: 0 or 1, or negative once an example has made the sum negative */
} Region;

typedef struct {
  const Predicate *predicate;
  ExprList tests;
  ExprList features; /* what equations are over: the inputs, perhaps their products, the result */
  LIST(Signs) sums;
  Memo sum_positions;
  size_t examples;
  Region regions[1 << MOST_TESTS];
} Study;

typedef struct {
  const Prover *prover;
  Exprs *exprs;
  Arena *arena;
  GuessKind kind;
  Memo studies; /* the Study of each Predicate */
  Invariants *guesses;
} Learner;

/* ---- What to look for ---- */

static void add_tests(const Learner *l, Study *study, Substitution *s, ExprList known,
                      const Expr *e, Memo *seen) {
  budget_tick(l->arena->budget);
  if (!memo_visit(l->arena, seen, KEY(e))) return;
  for (size_t i = 0; i < e->count; i++) add_tests(l, study, s, known, e->parts[i], seen);
  if ((e->kind != EXPR_AT_MOST && e->kind != EXPR_EQUAL) || !mentions_only(l->arena, e, known))
    return;
  const Expr *test = substitute(s, e);
  if (test->kind == EXPR_NOT) test = test->parts[0];
  if (study->tests.count < MOST_TESTS) PUSH_IF_NEW(l->arena, study->tests, test);
}

static void add_tests_of_rule(const Learner *l, Study *study, const Clause *rule) {
  const ExprList arguments = rule->head.arguments;
  Substitution s = {.exprs = l->exprs, .arena = l->arena};
  ExprList known = {0};
  for (size_t i = 0; i < arguments.count; i++) {
    const Expr *argument = arguments.items[i];
    if (argument->kind != EXPR_UNKNOWN || position_among(arguments, argument) < i) continue;
    substitution_bind(&s, argument, study->predicate->parameters.items[i]);
    PUSH(l->arena, known, argument);
  }
  Memo seen = {0};
  add_tests(l, study, &s, known, rule->constraint, &seen);
  EACH (each, arguments) add_tests(l, study, &s, known, *each, &seen);
}

/* Also splits on each equation between inputs that the claim assumes, such as n = n'. */
static void add_tests_of_claim(const Learner *l, Study *study, const Expr *claim) {
  ExprList inputs = study->predicate->parameters, premises = {0};
  inputs.count -= inputs.count > 0;
  collect_conjuncts(l->exprs, l->arena, expr_not(l->exprs, claim), &premises);
  EACH (premise, premises)
    if ((*premise)->kind == EXPR_EQUAL && (*premise)->parts[0]->kind == EXPR_SUM &&
        study->tests.count < MOST_TESTS / 2 && mentions_only(l->arena, *premise, inputs))
      PUSH_IF_NEW(l->arena, study->tests, *premise);
}

static Key key_of(Signs signs) {
  return KEY(NULL, .number = (size_t)signs.plus << MOST_PARAMETERS | signs.minus);
}

/* Lists all sums of one parameter, then of two, and so on, up to MOST_BOUNDS sums in all. */
static void add_sums(const Learner *l, Study *study) {
  const unsigned subsets = 1U << study->predicate->parameters.count;
  for (int length = 1; length <= 4; length++) {
    const size_t shorter = study->sums.count;
    for (unsigned used = 1; used < subsets; used++) {
      if (__builtin_popcount(used) != length) continue;
      for (unsigned plus = used;; plus = (plus - 1) & used) {
        PUSH(l->arena, study->sums, {plus, used & ~plus});
        if (plus == 0) break;
      }
    }
    if (study->sums.count <= MOST_BOUNDS) continue;
    study->sums.count = shorter;
    break;
  }
  for (size_t i = 0; i < study->sums.count; i++)
    memo_put_index(l->arena, &study->sum_positions, key_of(study->sums.items[i]), i);
}

static void add_features(const Learner *l, Study *study) {
  const ExprList parameters = study->predicate->parameters;
  if (parameters.count == 0) return;
  const size_t inputs = parameters.count - 1;
  for (size_t i = 0; i < inputs; i++) PUSH(l->arena, study->features, parameters.items[i]);
  for (size_t i = 0; l->kind == GUESS_PRODUCTS && inputs < MOST_MULTIPLIED && i < inputs; i++)
    for (size_t j = i; j < inputs; j++)
      PUSH(l->arena, study->features,
           expr_arithmetic(l->exprs, OP_MULTIPLY, parameters.items[i], parameters.items[j]));
  PUSH(l->arena, study->features, parameters.items[inputs]);
}

/* Adds each product, quotient or remainder in `e` that mentions only those parameters. */
static void add_computed(const Learner *l, Study *study, ExprList parameters, const Expr *e,
                         Memo *seen) {
  budget_tick(l->arena->budget);
  if (!memo_visit(l->arena, seen, KEY(e))) return;
  for (size_t i = 0; i < e->count; i++) add_computed(l, study, parameters, e->parts[i], seen);
  if ((e->kind == EXPR_PRODUCT || expr_is_division(e)) && study->features.count < MOST_FEATURES &&
      mentions_only(l->arena, e, parameters))
    PUSH_IF_NEW(l->arena, study->features, e);
}

/* The parameters that change only linearly. Z3 seldom finds examples for products of the others. */
static ExprList steady_parameters(const Learner *l, const Predicate *predicate, Clauses rules) {
  ExprList steady = {0};
  for (size_t i = 0; i < predicate->parameters.count; i++) {
    bool is_steady = true;
    EACH (rule, rules)
      if (rule->head.predicate == predicate && body_mentions(rule, predicate))
        is_steady &= !expr_has_nonlinear(l->arena, rule->head.arguments.items[i]);
    if (is_steady) PUSH(l->arena, steady, predicate->parameters.items[i]);
  }
  return steady;
}

/* One of two paired calls may keep in a variable what the other computes at each turn, or in an
 * inner loop. The clauses of their induction step are written in the predicate's own parameters. */
static void add_features_of_step(const Learner *l, Study *study, Clauses rules) {
  const ExprList steady = steady_parameters(l, study->predicate, rules);
  Memo seen = {0};
  EACH (goal, l->prover->system->goals)
    if (body_mentions(goal, study->predicate))
      add_computed(l, study, steady, goal->constraint, &seen);
  EACH (rule, rules) {
    if (!body_mentions(rule, study->predicate)) continue;
    add_computed(l, study, steady, rule->constraint, &seen);
    const Study *inner = memo_get(&l->studies, KEY(rule->head.predicate));
    const ExprList features =
        inner && inner != study ? inner->features : rule->head.predicate->parameters;
    EACH (feature, features)
      add_computed(l, study, steady, atom_instance(l->exprs, l->arena, rule->head, *feature),
                   &seen);
  }
}

/* ---- Learning from one example ---- */

static Int residue(Arena *arena, const Int *equation, const Int *features, size_t count) {
  Int total = equation[count];
  for (size_t i = 0; i < count; i++)
    total = int_add(arena, total, int_multiply(arena, equation[i], features[i]));
  return total;
}

/* Combines `equation` with `pivot` so that their residues, `own` and `other`, cancel out. */
static void cancel(Arena *arena, Equation equation, Int own, const Int *pivot, Int other,
                   size_t count) {
  Int divisor = int_small(0);
  for (size_t i = 0; i <= count; i++) {
    equation[i] = int_apply(arena, OP_SUBTRACT, int_multiply(arena, equation[i], other),
                            int_multiply(arena, pivot[i], own));
    divisor = int_gcd(arena, divisor, equation[i]);
  }
  for (size_t i = 0; i <= count && int_sign(divisor) != 0; i++)
    equation[i] = int_apply(arena, OP_DIVIDE, equation[i], divisor);
}

/* Weakens the region's equations to hold of the example too, as in Karr's analysis: one is lost. */
static void fit_equations(Arena *arena, Region *region, const Int *features, size_t count) {
  for (size_t i = 0; !region->has_example && i < count; i++) {
    Equation equation = NEW_ARRAY(arena, Int, count + 1);
    equation[i] = int_small(1);
    equation[count] = int_negate(arena, features[i]);
    PUSH(arena, region->equations, equation);
  }
  const Int *pivot = NULL;
  Int excess = {0};
  size_t kept = 0;
  EACH (equation, region->equations) {
    const Int own = residue(arena, *equation, features, count);
    if (int_sign(own) != 0 && !pivot) {
      pivot = *equation;
      excess = own;
      continue;
    }
    if (pivot && int_sign(own) != 0) cancel(arena, *equation, own, pivot, excess, count);
    region->equations.items[kept++] = *equation;
  }
  region->equations.count = kept;
}

/* Lowers each sum's bound to fit the example. Here the features are just the parameters. */
static void fit_lower_bounds(Arena *arena, const Study *study, Region *region,
                             const Int *features) {
  if (!region->has_example) region->lower_bounds = NEW_ARRAY(arena, int, study->sums.count);
  for (size_t k = 0; k < study->sums.count; k++) {
    const Signs signs = study->sums.items[k];
    Int total = int_small(0);
    for (size_t i = 0; i < study->features.count; i++)
      if ((signs.plus | signs.minus) >> i & 1)
        total = int_apply(arena, signs.plus >> i & 1 ? OP_ADD : OP_SUBTRACT, total, features[i]);
    region->lower_bounds[k] =
        MIN(region->has_example ? region->lower_bounds[k] : HIGHEST_BOUND, int_sign(total));
  }
}

/* ---- What has been learned, as formulas ---- */

static bool follows_from_shorter(const Study *study, const Region *region, size_t k) {
  const int *bounds = region->lower_bounds;
  const Signs signs = study->sums.items[k];
  const unsigned used = signs.plus | signs.minus;
  for (unsigned part = (used - 1) & used; part; part = (part - 1) & used) {
    size_t a = 0, b = 0;
    memo_get_index(&study->sum_positions, key_of((Signs){signs.plus & part, signs.minus & part}),
                   &a);
    memo_get_index(&study->sum_positions, key_of((Signs){signs.plus & ~part, signs.minus & ~part}),
                   &b);
    if (bounds[a] >= 0 && bounds[b] >= 0 && bounds[a] + bounds[b] >= bounds[k]) return true;
  }
  return false;
}

static const Expr *weighted(Exprs *x, const Expr *total, Int weight, const Expr *e) {
  return expr_arithmetic(x, OP_ADD, total,
                         expr_arithmetic(x, OP_MULTIPLY, expr_number(x, weight), e));
}

static ExprList facts_of(const Learner *l, const Study *study, const Region *region) {
  Exprs *x = l->exprs;
  const ExprList features = study->features;
  const Expr *zero = numeral(x, 0);
  ExprList facts = {0};
  if (!region->has_example) PUSH(l->arena, facts, x->no);
  EACH (equation, region->equations) {
    const Expr *total = expr_number(x, int_copy(x->arena, (*equation)[features.count]));
    for (size_t i = 0; i < features.count; i++)
      total = weighted(x, total, int_copy(x->arena, (*equation)[i]), features.items[i]);
    PUSH(l->arena, facts, expr_compare(x, OP_EQUAL, total, zero));
  }
  for (size_t k = 0; region->has_example && k < study->sums.count; k++) {
    if (region->lower_bounds[k] < 0 || follows_from_shorter(study, region, k)) continue;
    const Signs signs = study->sums.items[k];
    const Expr *total = zero;
    for (size_t i = 0; i < features.count; i++)
      total =
          weighted(x, total, int_small((long)(signs.plus >> i & 1) - (long)(signs.minus >> i & 1)),
                   features.items[i]);
    PUSH(l->arena, facts, expr_compare(x, OP_AT_LEAST, total, numeral(x, region->lower_bounds[k])));
  }
  return facts;
}

static void restate(const Learner *l, const Study *study) {
  Exprs *x = l->exprs;
  ExprList conjuncts = {0};
  for (size_t index = 0; index < (size_t)1 << study->tests.count; index++) {
    const ExprList facts = facts_of(l, study, &study->regions[index]);
    EACH (fact, facts) {
      ExprList cases = {0};
      for (size_t i = 0; i < study->tests.count; i++)
        PUSH(l->arena, cases,
             index >> i & 1 ? expr_not(x, study->tests.items[i]) : study->tests.items[i]);
      PUSH(l->arena, cases, *fact);
      const Expr *conjunct = expr_any(x, cases);
      if (!expr_is_true(conjunct)) PUSH(l->arena, conjuncts, conjunct);
    }
  }
  invariant_set(l->arena, l->guesses, study->predicate, conjuncts);
}

/* ---- The search for examples ---- */

static bool learn_from_rule(void *state, const Clause *rule) {
  Learner *l = state;
  const Prover *p = l->prover;
  Study *study = memo_get(&l->studies, KEY(rule->head.predicate));
  if (!study) return false;
  ExprList asked = {0};
  EACH (feature, study->features)
    PUSH(l->arena, asked, atom_instance(l->exprs, l->arena, rule->head, *feature));
  EACH (test, study->tests)
    PUSH(l->arena, asked, atom_instance(l->exprs, l->arena, rule->head, *test));
  const Expr *known = clause_premise(p, &p->proved, rule);
  const Example example =
      find_example(p, expr_and(l->exprs, known, clause_violation(p, l->guesses, rule)), asked);
  if (example.kind == EXAMPLE_NONE) return false;
  if (example.kind == EXAMPLE_UNKNOWN || ++study->examples > MOST_EXAMPLES) {
    memo_put(l->arena, &l->studies, KEY(study->predicate), NULL);
    invariant_set(l->arena, l->guesses, study->predicate, (ExprList){0});
    return true;
  }
  size_t index = 0;
  for (size_t i = 0; i < study->tests.count; i++)
    index |= (size_t)int_is(example.values[study->features.count + i], 1) << i;
  Region *region = &study->regions[index];
  fit_equations(l->arena, region, example.values, study->features.count);
  fit_lower_bounds(l->arena, study, region, example.values);
  region->has_example = true;
  restate(l, study);
  return true;
}

void guess_from_examples(const Prover *p, Clauses rules, GuessKind kind, Invariants *candidates) {
  Learner l = {.prover = p,
               .exprs = p->system->exprs,
               .arena = p->scratch,
               .kind = kind,
               .guesses = NEW(p->scratch, Invariants)};
  EACH (rule, rules) {
    const Predicate *predicate = rule->head.predicate;
    if (memo_get(&l.studies, KEY(predicate)) || predicate->parameters.count > MOST_PARAMETERS)
      continue;
    Study *study = NEW(l.arena, Study);
    study->predicate = predicate;
    const ExprList claims = invariant_conjuncts(candidates, predicate);
    EACH (claim, claims) add_tests_of_claim(&l, study, *claim);
    EACH (each, rules)
      if (kind != GUESS_TURNS && each->head.predicate == predicate)
        add_tests_of_rule(&l, study, each);
    add_features(&l, study);
    if (kind == GUESS_BOUNDS) add_sums(&l, study);
    memo_put(l.arena, &l.studies, KEY(predicate), study);
    restate(&l, study);
  }
  /* An inner loop's conjecture comes after the outer's, and must have its features first. */
  const Conjectures conjectures = p->system->machine->round.conjectures;
  for (size_t i = conjectures.count; kind == GUESS_TURNS && i-- > 0;) {
    Study *study = memo_get(&l.studies, KEY(conjectures.items[i].calls->predicate));
    if (study) add_features_of_step(&l, study, rules);
  }
  settle_rules(l.arena, rules, learn_from_rule, &l);
  invariants_add_all(l.exprs, l.arena, candidates, l.guesses);
}
