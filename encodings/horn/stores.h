/* All that the method relies on about stores, which it does not follow.
 *
 * The evaluator declines `ref`, `!` and `:=`, so a store can matter only to the call of a table,
 * whose rows hold one on each side. Such a call may give anything. Every run that ends is then
 * among the outcomes whatever its stores, which is all that a judgement that holds needs.
 *
 * A negated judgement needs a run to exist, and with the right stores. Under the repaired rules, a
 * run that calls no table can leave the store as any other such run does. So the two sides of a
 * comparison, which start from one store, may be matched if no table is called. Under Figure 11 as
 * printed any call may forget cells, so they may not. */
#pragma once

#include "horn/machine.h"

/* Whether a table's row is just an argument and a result. */
bool stores_leave_rows_plain(Dialect dialect);

/* Whether two closures with the same results have the same tables, as far as stores go. */
bool stores_let_closures_match(Dialect dialect);

/* Whether the negated judgement may be run. `is_compared` says that it is a side of a comparison.
 */
bool stores_let_deny(Machine *m, const Judgement *judgement, bool is_compared);

/* Declines if the finished round both matched two sides and called a table. */
void stores_check_round(const Machine *m);

/* A row as a pair of an argument and a result, without its stores; NULL if it does not show them.
 */
const Form *stores_strip_row(const Machine *m, const Form *row);

/* A row of which nothing is known. */
const Form *stores_any_row(const Machine *m);
