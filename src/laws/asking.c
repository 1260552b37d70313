/* Asks a statement that a law was lowered to. */
#include "family/family.h"
#include "laws/parts.h"
#include "load/program.h"

Scope scope_afresh(const Question *asker) {
  Scope scope = program_scope_of(asker->program, asker->index, asker->values);
  scope.statement = asker->query->statement.span;
  return scope;
}

Conclusion ask_statement(const Question *asker, Statement statement, Allotment allotment) {
  const Query *query = query_resolve(scope_afresh(asker), statement);
  Decider *plain = allotment.work > 0 ? solve : solve_audited;
  return ask_on_behalf(asker, (Subquestion){query, allotment, query->to_pin ? family_solve : plain,
                                            .is_natural = true, .keeps_smt = true,
                                            .activity = "comparing the terms"});
}

/* A law is often true. With stores, the search for a large counterexample would take a part of the
 * timeout before any proof is tried, so `open` gets a short turn first. */
Conclusion law_solve(const Question *question) {
  if (dialect_has_store(question->query->dialect) && question->options->encoding == MQ_AUTO) {
    const Conclusion proof = ask_on_behalf(question, (Subquestion){question->query,
                                                                   {.work = work_for_first_proof},
                                                                   .only = METHOD_OPEN,
                                                                   .keeps_smt = true});
    if (proof.kind == CONCLUDED_NONE) return proof;
  }
  return solve_audited(question);
}

Loan loan_within(const Question *asker, double work, double rest) {
  const double left = question_budget(asker)->deadline - clock_seconds();
  return loan_of((Allotment){work, MIN(left * rest, work * seconds_per_work)});
}
