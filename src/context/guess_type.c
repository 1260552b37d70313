/* Guesses the simple type at which to test two terms that were compared with none. It is only a
 * guide for proposals, so a part of a term that has no simple type is passed over. */
#include "context/proposals.h"
#include "views/shape.h"

enum { DEEPEST_TYPE = 8, MOST_ROWS_READ = 64 };

static const Type *arrow(Arena *arena, const Type *from, const Type *to) {
  const Type type = {TYPE_ARROW, .left = from, .right = to};
  return from && to ? CLONE(arena, &type) : NULL;
}

const Type *type_of_both(Arena *arena, const Term *a, const Term *b) {
  return shape_as_type(arena, shape_of_terms(arena, a, b), DEEPEST_TYPE);
}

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
  if (!has_table || depth == DEEPEST_TYPE) return &type_int;
  return arrow(arena, type_of_values(arena, inputs, depth + 1),
               type_of_values(arena, outputs, depth + 1));
}

const Type *type_of_separator(Arena *arena, const Value *separator) {
  return type_of_values(arena, (ValueList){&separator, 1, 1}, 0);
}
