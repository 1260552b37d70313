/* Guesses the simple type at which to test two terms that were compared with none. It is only a
 * guide for proposals, so a part of a term that has no simple type is passed over. */
#include "answer/context_terms.h"
#include <string.h>

enum { DEEPEST_TYPE = 8, MOST_ROWS_READ = 64 };

static const Type integer = {TYPE_NAME, .name = "int"};

static const Type *arrow(Arena *arena, const Type *from, const Type *to) {
  const Type type = {TYPE_ARROW, .left = from, .right = to};
  return from && to ? CLONE(arena, &type) : NULL;
}

/* ---- From the terms, by unification. With no occurs check, Z has a type too. ---- */

typedef struct Shape Shape;
struct Shape {
  Shape *same;      /* what it has been made equal to, if anything */
  Shape *from, *to; /* NULL unless it is known to be a function */
};

typedef struct Assumption Assumption;
struct Assumption {
  const Assumption *outer;
  const char *name;
  Shape *shape;
};

static Shape *representative(Budget *budget, Shape *shape) {
  for (; shape->same; shape = shape->same) budget_tick(budget);
  return shape;
}

static Shape *unify(Budget *budget, Shape *a, Shape *b) {
  budget_tick(budget);
  a = representative(budget, a);
  b = representative(budget, b);
  if (a == b) return a;
  if (!a->from) return a->same = b;
  b->same = a;
  if (b->from) unify(budget, a->from, b->from);
  if (b->to) unify(budget, a->to, b->to);
  return a;
}

static Shape *function(Arena *arena, Shape *from, Shape *to) {
  return CLONE(arena, (&(Shape){.from = from, .to = to}));
}

static Shape *shape_of(Arena *arena, const Term *term, const Assumption *assumed) {
  budget_tick(arena->budget);
  Shape *fresh = NEW(arena, Shape), *parts[3] = {fresh, fresh, fresh};
  if (term->kind == TERM_LAMBDA)
    return function(arena, fresh,
                    shape_of(arena, term->part[0], &(Assumption){assumed, term->name, fresh}));
  for (; term->kind == TERM_VARIABLE && assumed; assumed = assumed->outer)
    if (strcmp(assumed->name, term->name) == 0) return assumed->shape;
  for (size_t i = 0; i < 3 && term->part[i]; i++)
    parts[i] = shape_of(arena, term->part[i], assumed);
  if (term->kind == TERM_APPLY) unify(arena->budget, parts[0], function(arena, parts[1], fresh));
  return term->kind == TERM_IF ? unify(arena->budget, parts[1], parts[2]) : fresh;
}

/* NULL if it is too deep, as it is if it holds itself. */
static const Type *type_of_shape(Arena *arena, Shape *shape, size_t depth) {
  shape = representative(arena->budget, shape);
  if (!shape->from) return &integer;
  if (depth == DEEPEST_TYPE) return NULL;
  return arrow(arena, type_of_shape(arena, shape->from, depth + 1),
               type_of_shape(arena, shape->to, depth + 1));
}

const Type *type_of_both(Arena *arena, const Term *a, const Term *b) {
  return type_of_shape(arena,
                       unify(arena->budget, shape_of(arena, a, NULL), shape_of(arena, b, NULL)), 0);
}

/* ---- From the separator ---- */

static const Type *type_of_values(Arena *arena, ValueList values, size_t depth) {
  ValueList inputs = {0}, outputs = {0};
  bool has_table = false;
  EACH (value, values) {
    budget_tick(arena->budget);
    has_table |= (*value)->kind == VALUE_TABLE;
    for (size_t i = 0; i < (*value)->count && inputs.count < MOST_ROWS_READ; i++) {
      PUSH(arena, inputs, (*value)->rows[i]->left);
      PUSH(arena, outputs, (*value)->rows[i]->right);
    }
  }
  if (!has_table || depth == DEEPEST_TYPE) return &integer;
  return arrow(arena, type_of_values(arena, inputs, depth + 1),
               type_of_values(arena, outputs, depth + 1));
}

const Type *type_of_separator(Arena *arena, const Value *separator) {
  return type_of_values(arena, (ValueList){&separator, 1, 1}, 0);
}
