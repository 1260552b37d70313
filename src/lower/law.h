/* Laws: statements about every term, and those that claim a contextual equivalence. Each is lowered
 * to an ordinary statement, before its names are bound.
 *
 * An unknown term becomes a term that calls an unknown table: `e` becomes `e_table 0`, and `b(x)`
 * becomes `b_table x`. docs/internals/laws.md argues that this loses nothing. */
#pragma once

#include "query/query.h"

typedef struct {
  Binder binder;
  const Term *term;           /* takes its place, and may use its parameters; NULL for a value */
  const char *table;          /* the unknown that `term` calls; NULL if `term` is closed */
  const char *heading, *text; /* to show: `b(x)`, and `term` */
  bool *is_delayed; /* by parameter: some use passes more than a value, so all pass `\_. M` */
} LawUnknown;

struct Law {
  Statement written; /* with its `def`s expanded */
  LIST(LawUnknown) unknowns;
  const Formula *comparison; /* the conclusion, if it compares two meanings; or NULL */
  bool is_contextual;
  DefinitionList used;
};

/* Whether the statement has an unknown term, or concludes in `~=` or `~<`. */
bool statement_is_law(const Statement *statement);

static inline bool query_is_contextual(const Query *query) {
  return query->statement.law && query->statement.law->is_contextual;
}

/* The formula after the last `implies`. */
const Formula *formula_conclusion(const Formula *formula);

/* The formula with another conclusion. */
const Formula *formula_concluding(Arena *arena, const Formula *formula, const Formula *conclusion);

/* Reads a statement in a scope with no unknowns yet, or complains. */
Law *law_read(Scope scope, Statement statement);

/* A copy of the law in which this term stands for the index-th unknown. `table` is as above. */
Law *law_with(Arena *arena, const Law *law, size_t index, const Term *term, const char *table);

/* The ordinary statement that the law becomes. A contextual law needs equivalence.h instead. */
Statement law_statement(Scope *scope, const Law *law);

/* What an unknown term passes to its table for the index-th parameter. */
const Term *law_argument(Arena *arena, const LawUnknown *unknown, size_t index);
