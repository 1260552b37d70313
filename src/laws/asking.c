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

Loan loan_within(const Question *asker, double work, double rest) {
  const double left = question_budget(asker)->deadline - clock_seconds();
  return loan_of((Allotment){work, MIN(left * rest, work * seconds_per_work)});
}
