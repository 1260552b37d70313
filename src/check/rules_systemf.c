/* Figure 9's own rules. */
#include "check/step.h"

bool rule_fix_start(Checker *checker, Step *step) {
  return concludes(checker, step, value_empty(checker->values));
}

bool rule_fix_step(Checker *checker, Step *step) {
  const Value *previous = check_premise(checker, step, 0, step->term);
  if (!previous || !require(checker, step, previous->kind != VALUE_WRONG, "the iterate is wrong"))
    return false;
  const Step *inner = check_body(checker, step, 1, previous, NULL);
  return inner && concludes(checker, step, result(inner));
}

bool rule_thunk(Checker *checker, Step *step) {
  const Value *content = check_premise(checker, step, 0, step->term->part[0]);
  return content && concludes(checker, step, value_thunk(checker->values, content));
}

static size_t slots_used(const Term *term) {
  size_t slots = term->kind == TERM_VARIABLE ? term->slot + 1 : 0;
  EACH (capture, term->captures) slots = MAX(slots, capture->slot + 1);
  for (size_t i = 0; i < 3 && term->part[i] && !term_binds(term); i++) {
    const size_t inside = slots_used(term->part[i]);
    slots = MAX(slots, inside);
  }
  return slots;
}

bool rule_thunk_none(Checker *checker, Step *step) {
  const Claim any_result = {step->term->part[0], step->environment,
                            .slots = slots_used(step->term)};
  return concludes(checker, step, value_thunk(checker->values, NULL)) &&
         require(checker, step, check_refutation(checker, &any_result),
                 "the body may have a result");
}

bool rule_force(Checker *checker, Step *step) {
  const Value *thunk = check_operand_of_kind(checker, step, 0, VALUE_THUNK);
  return thunk && require(checker, step, thunk->left != NULL, "the thunk is empty") &&
         concludes_below(checker, step, thunk->left);
}
