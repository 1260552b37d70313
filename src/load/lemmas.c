/* Reads the statements before a query again, and offers a prover those that could be lemmas. */
#include "load/lemmas.h"

#include "base/limits.h"
#include "lower/bind.h"
#include "lower/law.h"

static void gather_terms(Arena *arena, const Formula *formula, Memo *seen, Terms *terms) {
  budget_tick(arena->budget);
  if (!formula || !memo_visit(arena, seen, KEY(formula))) return;
  if (formula->kind == FORMULA_CALL)
    gather_terms(arena, formula->left->callee->formula, seen, terms);
  if (formula->judgement) PUSH(arena, *terms, formula->judgement->term);
  for (size_t i = 0; i < 2 && formula->sides[i]; i++)
    if (formula->sides[i]->meaning) PUSH(arena, *terms, formula->sides[i]->meaning->term);
  gather_terms(arena, formula->first, seen, terms);
  gather_terms(arena, formula->second, seen, terms);
}

static bool is_expected_false(const Statement *statement) {
  return statement->has_expectation &&
         (statement->expected == MQ_NO || statement->expected == MQ_BOUNDED_NO);
}

typedef struct {
  LemmaSearch *search;
  EarlierClaim claim;
  LemmaTaker *take;
  void *prover;
} Offer;

static void make_offer(void *state) {
  Offer *offer = state;
  EarlierClaim *claim = &offer->claim;
  const MqProgram *program = offer->search->program;
  Values values = values_make(claim->scratch, &program->values);
  Query *heading = program_heading(program, claim->index, &values);
  const Statement *statement = &heading->statement;
  Scope *scope = &heading->scope;
  scope->statement = statement->span;
  if (is_expected_false(statement) || statement_is_law(statement) ||
      nesting_of(scope, statement).claims.count)
    return;
  scope_declare(scope, statement->binders);
  gather_terms(claim->scratch, bind_formula(scope, statement->formula), &(Memo){0}, &claim->terms);
  offer->search->taken += offer->take(offer->prover, claim);
}

void lemma_search(LemmaSearch *search, size_t wanted, Arena *scratch, LemmaTaker *take,
                  void *prover) {
  const MqProgram *program = search->program;
  const size_t reach = program ? MIN(search->index, LIMIT_LEMMA_DISTANCE) : 0;
  for (; search->looked_at < reach && search->taken < wanted; search->looked_at++) {
    const size_t index = search->index - 1 - search->looked_at;
    if (program_entry(program, index)->kind != STATEMENT_FORALL) continue;
    Offer offer = {search, {index, .scratch = arena_child(scratch)}, take, prover};
    const Stop stop = budget_try(scratch->budget, make_offer, &offer);
    arena_free(offer.claim.scratch);
    /* Loading may have lacked the memory to find an error in the statement. */
    if (stop != STOP_NONE && stop != STOP_DECLINED && stop != STOP_INPUT)
      budget_stop(scratch->budget, stop);
  }
}
