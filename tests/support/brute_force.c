#include "support/brute_force.h"

#include "query/datum.h"

enum { FUEL = 400000 };

void brute_force_widen(BruteForce *brute, const Value *value) {
  ValueList parts = {0};
  value_collect(brute->values->arena, value, &brute->in_universe, &parts);
  EACH (part, parts)
    if ((*part)->kind != VALUE_PAIR) PUSH(brute->values->arena, brute->universe, *part);
}

BruteForce brute_force_make(Values *values, const Query *query) {
  BruteForce brute = {values, query, .fuel = FUEL};
  brute_force_widen(&brute, value_empty(values));
  for (long n = 0; n <= 2; n++) brute_force_widen(&brute, value_integer(values, int_small(n)));
  for (size_t i = 0; i < 16; i++)
    brute_force_widen(&brute,
                      value_singleton(values, value_pair(values, brute.universe.items[i / 4],
                                                         brute.universe.items[i % 4])));
  for (size_t i = 8; i < 16; i += 3)
    brute_force_widen(&brute,
                      value_join(values, brute.universe.items[i], brute.universe.items[i + 2]));
  brute_force_widen(&brute, value_integer(values, int_small(-1)));
  brute_force_widen(&brute, value_integer(values, int_small(3)));
  if (dialect_has_wrong(query->dialect)) brute_force_widen(&brute, value_wrong(values));
  if (dialect_has_store(query->dialect))
    brute_force_widen(&brute, value_address(values, int_small(5)));
  const ValueList mentioned = formula_values(values, query->goal, NULL, 0);
  EACH (value, mentioned) brute_force_widen(&brute, *value);
  return brute;
}

static bool below(const Value *a, const Value *b) {
  if (a->kind != VALUE_TABLE || b->kind != VALUE_TABLE) return a == b;
  size_t shared = 0;
  for (size_t i = 0; i < a->count; i++)
    for (size_t j = 0; j < b->count; j++) shared += a->rows[i] == b->rows[j];
  return shared == a->count;
}

static bool member(BruteForce *brute, const Value *v, const Term *e, Environment rho);

static bool is_integer_of(BruteForce *brute, const Value *n, const Term *e, Environment rho) {
  return n->kind == VALUE_INTEGER && member(brute, n, e, rho);
}

static bool in_arithmetic(BruteForce *brute, const Value *v, const Term *e, Environment rho) {
  EACH (m, brute->universe) {
    if (!is_integer_of(brute, *m, e->part[0], rho)) continue;
    EACH (n, brute->universe)
      if (is_integer_of(brute, *n, e->part[1], rho) &&
          !(operator_divides(e->op) && int_is((*n)->number, 0)) &&
          v == value_integer(brute->values,
                             int_apply(brute->values->arena, e->op, (*m)->number, (*n)->number)))
        return true;
  }
  return false;
}

static bool in_lambda(BruteForce *brute, const Value *v, const Term *e, Environment rho) {
  const Value *slots[32];
  for (size_t i = 0; i < e->captures.count; i++) slots[i + 1] = rho[e->captures.items[i].slot];
  for (size_t i = 0; i < v->count; i++) {
    slots[0] = v->rows[i]->left;
    if (!member(
            brute, v->rows[i]->right, e->part[0],
            tuple_intern(brute->values->arena, &brute->environments, slots, e->captures.count + 1)))
      return false;
  }
  return v->kind == VALUE_TABLE;
}

static bool has_row(BruteForce *brute, const Value *input, const Value *output, const Term *e,
                    Environment rho) {
  return member(brute, value_singleton(brute->values, value_pair(brute->values, input, output)), e,
                rho);
}

/* Meanings are downward closed, so the table may be the one row and the argument its input. */
static bool in_application(BruteForce *brute, const Value *v, const Term *e, Environment rho) {
  EACH (input, brute->universe) {
    if (!member(brute, *input, e->part[1], rho)) continue;
    if (has_row(brute, *input, v, e->part[0], rho)) return true;
    EACH (output, brute->universe)
      if (*output != v && below(v, *output) && has_row(brute, *input, *output, e->part[0], rho))
        return true;
  }
  return false;
}

static bool in_conditional(BruteForce *brute, const Value *v, const Term *e, Environment rho) {
  EACH (n, brute->universe)
    if (is_integer_of(brute, *n, e->part[0], rho) &&
        member(brute, v, e->part[int_is((*n)->number, 0) ? 2 : 1], rho))
      return true;
  return false;
}

static bool member(BruteForce *brute, const Value *v, const Term *e, Environment rho) {
  if (brute->fuel-- == 0) budget_stop(brute->values->arena->budget, STOP_DECLINED);
  if (e->kind == TERM_INTEGER)
    return v->kind == VALUE_INTEGER && int_compare(v->number, e->number) == 0;
  if (e->kind == TERM_VARIABLE) return below(v, rho[e->slot]);
  size_t answer = 0;
  if (memo_get_index(&brute->decided, KEY(v, e, rho), &answer)) return answer;
  answer = e->kind == TERM_ARITHMETIC ? v->kind == VALUE_INTEGER && in_arithmetic(brute, v, e, rho)
           : e->kind == TERM_LAMBDA   ? in_lambda(brute, v, e, rho)
           : e->kind == TERM_APPLY    ? in_application(brute, v, e, rho)
                                      : in_conditional(brute, v, e, rho);
  memo_put_index(brute->values->arena, &brute->decided, KEY(v, e, rho), answer);
  return answer;
}

static Claim claim_of(BruteForce *brute, const Judgement *judgement, const Value *const *unknowns) {
  const Value *slots[32];
  for (size_t i = 0; i < judgement->frame.count; i++)
    slots[i] = datum_value(brute->values, judgement->frame.items[i].value, unknowns);
  const Value *from = judgement->from ? datum_value(brute->values, judgement->from, NULL)
                                      : value_empty(brute->values);
  return (Claim){
      judgement->term,
      tuple_intern(brute->values->arena, &brute->environments, slots, judgement->frame.count),
      judgement->frame.count,
      datum_value(brute->values, judgement->value, unknowns),
      dialect_has_store(brute->query->dialect) ? from : NULL,
      judgement->to ? datum_value(brute->values, judgement->to, NULL) : NULL};
}

bool brute_force_finds(BruteForce *brute, const Judgement *judgement,
                       const Value *const *unknowns) {
  const Claim claim = claim_of(brute, judgement, unknowns);
  return member(brute, claim.value, claim.term, claim.environment);
}

/* Not finding a judgement does not make it false. The checker's exhaustive run settles those, and
 * the ones whose tables are too large for the universe, and all those of the dialects. */
static bool holds(BruteForce *brute, const Formula *formula, const Value **unknowns) {
  Checker checker = {brute->values, .dialect = brute->query->dialect};
  if (formula->kind == FORMULA_AND)
    return holds(brute, formula->first, unknowns) && holds(brute, formula->second, unknowns);
  if (formula->kind == FORMULA_OR)
    return holds(brute, formula->first, unknowns) || holds(brute, formula->second, unknowns);
  if (formula->judgement) {
    const Claim claim = claim_of(brute, formula->judgement, unknowns);
    const bool found =
        checker.dialect == LANG_LAMBDA && brute_force_finds(brute, formula->judgement, unknowns);
    return (found || !check_refutation(&checker, &claim)) != formula->negated;
  }
  Query atom = *brute->query;
  atom.goal = formula;
  return check_witness(&checker, &atom, &(Witness){.values = unknowns});
}

static bool try_from(BruteForce *brute, const Value **unknowns, size_t next, size_t rows) {
  const Binders binders = brute->query->unknowns;
  if (next == binders.count)
    return holds(brute, brute->query->goal, unknowns) &&
           value_distinct_rows(brute->values->arena, unknowns, next) <= rows;
  EACH (value, brute->universe) {
    unknowns[next] = *value;
    const Sort sort = (*value)->kind == VALUE_TABLE     ? SORT_TABLE
                      : (*value)->kind == VALUE_INTEGER ? SORT_INTEGER
                                                        : SORT_ANY;
    if ((binders.items[next].sort == SORT_ANY || binders.items[next].sort == sort) &&
        try_from(brute, unknowns, next + 1, rows))
      return true;
  }
  return false;
}

bool brute_force_has_witness(BruteForce *brute, size_t rows) {
  return try_from(
      brute, NEW_ARRAY(brute->values->arena, const Value *, brute->query->unknowns.count), 0, rows);
}
