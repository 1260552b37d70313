/* What a query says of unknown tables, as uninterpreted predicates that invariants may mention.
 * Each takes a value as its kind and its number, and is false of one that is not a table. */
#pragma once

#include "horn/form.h"

typedef struct {
  Forms *forms;
  bool are_mentioned;        /* so calls of them are worth recording */
  LIST(const Type *) arrows; /* the types that they are said to have */
} Tables;

/* The value has this row, whose input is an integer. The forms must have numbers. */
const Expr *tables_row(Tables *tables, const Form *table, const Expr *input, const Form *output);

const Expr *tables_functional(Tables *tables, const Form *table);

/* The value is in T[[type]]. NULL unless the type is `int`, or is an arrow and the form is opaque.
 */
const Expr *tables_typed(Tables *tables, const Form *value, const Type *type);

/* The formula, with what `functional` and types imply of the rows that it mentions. */
const Expr *tables_with_laws(Tables *tables, Arena *scratch, const Expr *formula);

/* The inputs of the rows that the formula mentions. */
ExprList tables_row_inputs(const Tables *tables, Arena *arena, const Expr *formula);

typedef enum { FACT_ROW, FACT_FUNCTIONAL, FACT_TYPED } TableFactKind;

/* One of those predicates, taken apart. */
typedef struct {
  TableFactKind kind;
  const Form *table;
  const Expr *input;  /* of a row */
  const Form *output; /* likewise */
  const Type *type;
} TableFact;

TableFact tables_fact(const Tables *tables, const Expr *atom);
