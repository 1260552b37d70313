/* Tables that gain a row wherever the goal asks for one, each under a flag of its own.
 *
 * A formula over them is only a way to arrive at a candidate. It never shows that there is none. */
#pragma once

#include "pool/pool.h"

/* If `kept`, the table describes `bound`. That speaks of rows that it has yet to gain, so it is
 * left for whoever holds the pool to encode at the end. */
typedef struct {
  const Expr *kept;
  const Sym *table, *bound;
  size_t rows_seen;
} Promise;

struct Growth {
  LIST(Promise) promises;
  ExprList choices; /* the integers that are best kept distinct, in the order that runs met them */
  LIST(const Sym *) inputs; /* of the rows that calls made */
  Memo rows;

  /* Once there is a model the tables are as they are, and calls follow it: see unfold/growing.c. */
  Solver *model;
  Memo already_read, by_input;
};

static inline bool sym_is_growing(const Pool *pool, const Sym *sym) {
  return sym->grows && !pool->growth->model;
}

typedef enum { ANY_INTEGERS, DISTINCT_INTEGERS } Spread;

/* An unknown of the sort, whose tables are growing ones. */
const Sym *growth_unknown(Pool *pool, Sort sort, const char *name, Spread spread);

/* The flag of the row, which is added if it is new. False if the table would then hold itself. */
const Expr *growth_add_row(Pool *pool, const Sym *table, const Sym *row);

const Expr *growth_promise(Pool *pool, const Sym *table, const Sym *bound);

/* A value that describes the result and that the table may hold: the result itself where it can be.
 */
const Sym *growth_stand_in(Pool *pool, const Sym *table, const Sym *result);

/* Ends the growth, and forgets what was read from any earlier model. */
void growth_follow(Pool *pool, Solver *model);

const Value *growth_read(Pool *pool, const Sym *sym);
