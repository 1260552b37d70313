/* Z3. When it fails, gives up or is interrupted, the budget stops: there is no third answer for a
 * caller to mistake for "unsatisfiable". */
#pragma once

#include "smt/expr.h"

/* One query's use of Z3, which starts only when a formula needs it. */
typedef struct Smt Smt;

Smt *smt_new(Arena *arena);
size_t smt_calls(const Smt *smt);
const char *smt_failure(const Smt *smt);

/* A growing conjunction, which lasts as long as the arena. Z3's work counts as steps of the budget.
 */
typedef struct Solver Solver;

Solver *solver_new(Smt *smt, Arena *arena);
void solver_assert(Solver *solver, const Expr *formula);
bool solver_satisfiable(Solver *solver);

/* Values in the model of the last satisfiable check. */
bool solver_holds(Solver *solver, const Expr *formula);
Int solver_integer(Solver *solver, const Expr *integer);
