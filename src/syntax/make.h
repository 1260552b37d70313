/* Makes terms that nobody wrote. They have no span. */
#pragma once

#include "syntax/tree.h"

static inline const Term *make_number(Arena *arena, Int number) {
  return term_make(arena, (Term){TERM_INTEGER, .number = number});
}

static inline const Term *make_variable(Arena *arena, const char *name) {
  return term_make(arena, (Term){TERM_VARIABLE, .name = name});
}

static inline const Term *make_lambda(Arena *arena, const char *name, const Term *body) {
  return term_make(arena, (Term){TERM_LAMBDA, .name = name, .part = {body}});
}

static inline const Term *make_call(Arena *arena, const Term *function, const Term *argument) {
  return term_make(arena, (Term){TERM_APPLY, .part = {function, argument}});
}

static inline const Term *make_let(Arena *arena, const char *name, const Term *bound,
                                   const Term *body) {
  return term_make(
      arena, (Term){TERM_APPLY, .is_let = true, .part = {make_lambda(arena, name, body), bound}});
}

static inline const Term *make_arithmetic(Arena *arena, const Term *a, Operator op, const Term *b) {
  return term_make(arena, (Term){TERM_ARITHMETIC, op, .part = {a, b}});
}

/* 1 / 0, the shortest term with no result. */
static inline const Term *make_failure(Arena *arena) {
  return make_arithmetic(arena, make_number(arena, int_small(1)), OP_DIVIDE,
                         make_number(arena, int_small(0)));
}
