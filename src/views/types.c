/* Converts between values and intersection types, and decides subtyping. */
#include "views/types.h"

const Type *typof(Arena *arena, Memo *memo, const Value *value) {
  budget_tick(arena->budget);
  const Type *type = memo_get(memo, KEY(value));
  if (type) return type;
  Type node = {TYPE_NAME, .name = "top"};
  if (value->kind == VALUE_INTEGER) node = (Type){TYPE_NUMBER, .number = value->number};
  if (value->kind == VALUE_PAIR) {
    node = (Type){TYPE_ARROW, .left = typof(arena, memo, value->left)};
    node.right = typof(arena, memo, value->right);
  }
  type = value->count ? typof(arena, memo, value->rows[0]) : CLONE(arena, &node);
  for (size_t i = 1; i < value->count; i++) {
    node = (Type){TYPE_MEET, .left = type, .right = typof(arena, memo, value->rows[i])};
    type = CLONE(arena, &node);
  }
  memo_put(arena, memo, KEY(value), type);
  return type;
}

const Value *valof(Values *values, Memo *memo, const Type *type) {
  budget_tick(values->arena->budget);
  if (type->kind == TYPE_NUMBER) return value_integer(values, type->number);
  if (type->kind == TYPE_NAME) return value_empty(values);
  const Value *value = memo_get(memo, KEY(type));
  if (value) return value;
  const Value *left = valof(values, memo, type->left), *right = valof(values, memo, type->right);
  value = type->kind == TYPE_MEET ? value_join(values, left, right)
                                  : value_singleton(values, value_pair(values, left, right));
  memo_put(values->arena, memo, KEY(type), value);
  return value;
}

static bool equivalent(Arena *arena, Memo *memo, const Type *a, const Type *b) {
  return is_subtype(arena, memo, a, b) && is_subtype(arena, memo, b, a);
}

/* Transitivity is admissible, so the rules can be tried in this order. */
static bool apply_rules(Arena *arena, Memo *memo, const Type *a, const Type *b) {
  if (a->kind == TYPE_NUMBER || b->kind == TYPE_NUMBER)
    return a->kind == b->kind && int_compare(a->number, b->number) == 0;
  if (b->kind == TYPE_NAME) return true;
  if (b->kind == TYPE_MEET)
    return is_subtype(arena, memo, a, b->left) && is_subtype(arena, memo, a, b->right);
  if (a->kind == TYPE_MEET)
    return is_subtype(arena, memo, a->right, b) || is_subtype(arena, memo, a->left, b);
  return a->kind == TYPE_ARROW && equivalent(arena, memo, a->left, b->left) &&
         equivalent(arena, memo, a->right, b->right);
}

bool is_subtype(Arena *arena, Memo *memo, const Type *a, const Type *b) {
  budget_tick(arena->budget);
  size_t holds = true;
  if (a == b || memo_get_index(memo, KEY(a, b), &holds)) return holds;
  holds = apply_rules(arena, memo, a, b);
  if (a->kind != TYPE_MEET) memo_put_index(arena, memo, KEY(a, b), holds);
  return holds;
}
