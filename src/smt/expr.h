/* Formulas over Booleans and integers, hash-consed and simplified as they are built. Integer
 * expressions are kept in a linear normal form, so `n - 1 - 1` and `n - 2` are one pointer. */
#pragma once

#include "base/integer.h"
#include "base/memo.h"

typedef enum {
  EXPR_TRUE,
  EXPR_FALSE,
  EXPR_FLAG, /* a Boolean unknown */
  EXPR_NOT,
  EXPR_AND,
  EXPR_OR,
  EXPR_AT_MOST, /* parts[0] <= constant, where parts[0] has no constant and no common factor */
  EXPR_EQUAL,   /* parts[0] = constant, likewise */
  EXPR_SUM,     /* constant + weights . parts; a plain number has no parts */
  EXPR_UNKNOWN,
  EXPR_PRODUCT,
  EXPR_QUOTIENT,
  EXPR_REMAINDER,
  EXPR_IF,
} ExprKind;

typedef struct Expr Expr;
struct Expr {
  ExprKind kind;
  uint32_t hash;
  size_t id, count;
  Int constant;
  const Expr *const *parts;
  const Int *weights;
  const char *name; /* of an unknown; only a hint, as `id` tells them apart */
};

typedef LIST(const Expr *) ExprList;

typedef struct {
  Arena *arena;
  GHashTable *interned;
  size_t next_id;
  const Expr *yes, *no;
  ExprList parts;
  LIST(Int) weights;
} Exprs;

Exprs *exprs_new(Arena *arena);

static inline bool expr_is_true(const Expr *e) { return e->kind == EXPR_TRUE; }
static inline bool expr_is_false(const Expr *e) { return e->kind == EXPR_FALSE; }
static inline bool expr_is_number(const Expr *e) { return e->kind == EXPR_SUM && e->count == 0; }
static inline bool expr_is_boolean(const Expr *e) { return e->kind < EXPR_SUM; }
static inline const Expr *expr_bool(const Exprs *x, bool b) { return b ? x->yes : x->no; }

const Expr *expr_flag(Exprs *x, const char *name);
const Expr *expr_not(Exprs *x, const Expr *e);
const Expr *expr_and(Exprs *x, const Expr *a, const Expr *b);
const Expr *expr_or(Exprs *x, const Expr *a, const Expr *b);
const Expr *expr_implies(Exprs *x, const Expr *a, const Expr *b);
const Expr *expr_all(Exprs *x, ExprList parts);
const Expr *expr_any(Exprs *x, ExprList parts);

const Expr *expr_number(Exprs *x, Int n);
const Expr *expr_unknown(Exprs *x, const char *name);
const Expr *expr_if(Exprs *x, const Expr *test, const Expr *then, const Expr *otherwise);

/* A comparison as a formula. */
const Expr *expr_compare(Exprs *x, Operator op, const Expr *a, const Expr *b);

/* Any operator as an integer. The result is unspecified unless expr_defined holds. */
const Expr *expr_arithmetic(Exprs *x, Operator op, const Expr *a, const Expr *b);
const Expr *expr_defined(Exprs *x, Operator op, const Expr *divisor);

/* The same node over other parts, simplified afresh. */
const Expr *expr_rebuild(Exprs *x, const Expr *e, const Expr **parts);
