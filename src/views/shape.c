/* Infers shapes by unification, with no occurs check. See shape.h. */
#include "views/shape.h"

#include "check/checker.h"
#include <assert.h>
#include <string.h>

/* Each use of a `let` function gets a shape of its own, until so many nodes have been made. */
enum { MOST_NODES_REVISITED = 20000 };

struct Shape {
  ShapeKind kind;
  Shape *same; /* the shape that this was unified with, if any */
  Shape *left, *right;
};

typedef struct Assumption Assumption;
struct Assumption {
  const Assumption *outer;
  const char *name;
  Shape *shape;
  const Term *function; /* that a `let` gave the name, if any */
};

typedef struct {
  Arena *arena;
  size_t revisited;
  const Binders *free; /* when checking a type: see term_has_type */
  bool has_clash;
} Inference;

static const Shape *representative(const Shape *shape) {
  while (shape && shape->same) shape = shape->same;
  return shape;
}

ShapeKind shape_kind(const Shape *shape) { return shape ? representative(shape)->kind : SHAPE_ANY; }

const Shape *shape_left(const Shape *shape, ShapeKind kind) {
  return shape_kind(shape) == kind ? representative(representative(shape)->left) : NULL;
}

const Shape *shape_right(const Shape *shape, ShapeKind kind) {
  return shape_kind(shape) == kind ? representative(representative(shape)->right) : NULL;
}

static Shape *make(Arena *arena, ShapeKind kind, Shape *left, Shape *right) {
  return CLONE(arena, (&(Shape){kind, .left = left, .right = right}));
}

static Shape *shortened(Budget *budget, Shape *shape) {
  for (; shape->same; shape = shape->same) {
    budget_tick(budget);
    if (shape->same->same) shape->same = shape->same->same;
  }
  return shape;
}

/* In a clash the later kind wins, so that what is called anywhere is a function. */
static Shape *unify(Inference *inference, Shape *a, Shape *b) {
  Budget *budget = inference->arena->budget;
  budget_tick(budget);
  a = shortened(budget, a);
  b = shortened(budget, b);
  if (a == b) return a;
  inference->has_clash |= a->kind != b->kind && a->kind != SHAPE_ANY && b->kind != SHAPE_ANY;
  if (a->kind < b->kind) return a->same = b;
  b->same = a;
  if (a->kind == b->kind && a->left) unify(inference, a->left, b->left);
  if (a->kind == b->kind && a->right) unify(inference, a->right, b->right);
  return a;
}

static Shape *of_type(Arena *arena, const Type *type) {
  if (!type) return NULL;
  budget_tick(arena->budget);
  const ShapeKind kind = type->kind == TYPE_ARROW     ? SHAPE_FUNCTION
                         : type->kind == TYPE_FORALL  ? SHAPE_THUNK
                         : type->kind == TYPE_PRODUCT ? SHAPE_PAIR
                         : type->kind == TYPE_REF     ? SHAPE_CELL
                         : type_is_named(type, "int") ? SHAPE_INTEGER
                                                      : SHAPE_ANY;
  return make(arena, kind, of_type(arena, type->left), of_type(arena, type->right));
}

const Shape *shape_of_type(Arena *arena, const Type *type) { return of_type(arena, type); }

static Shape *infer(Inference *inference, const Term *term, const Assumption *assumed);

static Shape *of_free_variable(Inference *inference, const char *name) {
  if (!inference->free) return NEW(inference->arena, Shape);
  EACH (binder, *inference->free) {
    budget_tick(inference->arena->budget);
    if (strcmp(binder->name, name) != 0) continue;
    if (binder->at) return of_type(inference->arena, binder->at);
    inference->has_clash |= binder->sort != SORT_INTEGER;
  }
  return make(inference->arena, SHAPE_INTEGER, NULL, NULL);
}

static Shape *infer_variable(Inference *inference, const char *name, const Assumption *assumed) {
  while (assumed && strcmp(assumed->name, name) != 0) {
    budget_tick(inference->arena->budget);
    assumed = assumed->outer;
  }
  if (!assumed) return of_free_variable(inference, name);
  if (!assumed->function || inference->revisited > MOST_NODES_REVISITED) return assumed->shape;
  inference->revisited += assumed->function->size;
  return infer(inference, assumed->function, assumed->outer);
}

static Shape *infer_binder(Inference *inference, const Term *term, const Assumption *assumed) {
  Arena *arena = inference->arena;
  Shape *parameter = term->type ? of_type(arena, term->type) : NEW(arena, Shape);
  Shape *body =
      infer(inference, term->part[0], &(Assumption){assumed, term->name, parameter, NULL});
  return term->kind == TERM_FIX ? unify(inference, parameter, body)
                                : make(arena, SHAPE_FUNCTION, parameter, body);
}

static Shape *infer_let(Inference *inference, const Term *let, const Assumption *assumed) {
  const Term *rest = let->part[0], *bound = let->part[1];
  const bool is_function = term_binds(bound) || bound->kind == TERM_TYPE_LAMBDA;
  const Assumption named = {assumed, rest->name, infer(inference, bound, assumed),
                            is_function ? bound : NULL};
  return infer(inference, rest->part[0], &named);
}

/* As `1 / 0`, which can therefore stand where a function should. */
static bool has_no_result(const Term *arithmetic) {
  const Term *divisor = arithmetic->part[1];
  assert(divisor);
  return operator_divides(arithmetic->op) && divisor->kind == TERM_INTEGER &&
         int_is(divisor->number, 0);
}

static Shape *infer(Inference *inference, const Term *term, const Assumption *assumed) {
  Arena *arena = inference->arena;
  budget_tick(arena->budget);
  if (term->kind == TERM_INTEGER) return make(arena, SHAPE_INTEGER, NULL, NULL);
  if (term->kind == TERM_VARIABLE) return infer_variable(inference, term->name, assumed);
  if (term_binds(term)) return infer_binder(inference, term, assumed);
  if (term->is_let) return infer_let(inference, term, assumed);
  Shape *a = infer(inference, term->part[0], assumed), *result = NEW(arena, Shape);
  Shape *b = term->part[1] ? infer(inference, term->part[1], assumed) : NEW(arena, Shape);
  switch (term->kind) {
  case TERM_ARITHMETIC:
    unify(inference, a, make(arena, SHAPE_INTEGER, NULL, NULL));
    unify(inference, b, make(arena, SHAPE_INTEGER, NULL, NULL));
    return has_no_result(term) ? result : make(arena, SHAPE_INTEGER, NULL, NULL);
  case TERM_IF:
    unify(inference, a, make(arena, SHAPE_INTEGER, NULL, NULL));
    return unify(inference, b, infer(inference, term->part[2], assumed));
  case TERM_TYPE_LAMBDA: return make(arena, SHAPE_THUNK, a, NULL);
  case TERM_PAIR: return make(arena, SHAPE_PAIR, a, b);
  case TERM_REF: return make(arena, SHAPE_CELL, a, NULL);
  case TERM_WRITE: return unify(inference, a, make(arena, SHAPE_CELL, b, NULL));
  case TERM_APPLY: unify(inference, a, make(arena, SHAPE_FUNCTION, b, result)); break;
  case TERM_TYPE_APPLY: unify(inference, a, make(arena, SHAPE_THUNK, result, NULL)); break;
  case TERM_FIRST: unify(inference, a, make(arena, SHAPE_PAIR, result, b)); break;
  case TERM_SECOND: unify(inference, a, make(arena, SHAPE_PAIR, b, result)); break;
  case TERM_READ: unify(inference, a, make(arena, SHAPE_CELL, result, NULL)); break;
  case TERM_INTEGER:
  case TERM_VARIABLE:
  case TERM_LAMBDA:
  case TERM_FIX: g_assert_not_reached();
  }
  return result;
}

const Shape *shape_of_terms(Arena *arena, const Term *term, const Term *other) {
  Inference inference = {.arena = arena};
  Shape *shape = infer(&inference, term, NULL);
  return representative(other ? unify(&inference, shape, infer(&inference, other, NULL)) : shape);
}

bool term_has_type(Arena *arena, const Term *term, const Type *type, Binders free) {
  Inference inference = {arena, .free = &free};
  unify(&inference, infer(&inference, term, NULL), of_type(arena, type));
  return !inference.has_clash;
}

static Shape *of_datum(Arena *arena, const Datum *datum, Shape *unknowns) {
  budget_tick(arena->budget);
  if (datum->kind == DATUM_UNKNOWN) return &unknowns[datum->unknown];
  if (datum->kind != DATUM_PAIR) return NEW(arena, Shape);
  return make(arena, SHAPE_PAIR, of_datum(arena, datum->left, unknowns),
              of_datum(arena, datum->right, unknowns));
}

const Shape *const *shapes_of_unknowns(Arena *arena, const Query *query) {
  Inference inference = {.arena = arena};
  Shape *unknowns = NEW_ARRAY(arena, Shape, query->unknowns.count);
  EACH (judgement, query->judgements) {
    const Assumption *assumed = NULL;
    EACH (binding, (*judgement)->frame)
      assumed = CLONE(arena, (&(Assumption){assumed, binding->name,
                                            of_datum(arena, binding->value, unknowns), NULL}));
    Shape *result = infer(&inference, (*judgement)->term, assumed);
    unify(&inference, result, of_datum(arena, (*judgement)->value, unknowns));
  }
  const Shape **shapes = NEW_ARRAY(arena, const Shape *, query->unknowns.count);
  for (size_t i = 0; i < query->unknowns.count; i++) shapes[i] = representative(&unknowns[i]);
  return shapes;
}

const Type *shape_as_type(Arena *arena, const Shape *shape, size_t depth) {
  budget_tick(arena->budget);
  if (shape_kind(shape) != SHAPE_FUNCTION) return &type_int;
  Type arrow = {.kind = TYPE_ARROW};
  if (depth) arrow.left = shape_as_type(arena, shape_left(shape, SHAPE_FUNCTION), depth - 1);
  if (arrow.left) arrow.right = shape_as_type(arena, shape_right(shape, SHAPE_FUNCTION), depth - 1);
  return arrow.right ? CLONE(arena, &arrow) : NULL;
}

bool shape_admits(const Shape *shape, ValueKind kind) {
  static const ValueKind kinds[] = {[SHAPE_INTEGER] = VALUE_INTEGER,
                                    [SHAPE_FUNCTION] = VALUE_TABLE,
                                    [SHAPE_THUNK] = VALUE_THUNK,
                                    [SHAPE_PAIR] = VALUE_PAIR,
                                    [SHAPE_CELL] = VALUE_ADDRESS};
  return shape_kind(shape) == SHAPE_ANY || kinds[shape_kind(shape)] == kind;
}

static bool has_shape(Arena *arena, Memo *seen, Dialect dialect, const Value *value,
                      const Shape *shape) {
  budget_tick(arena->budget);
  const ShapeKind kind = shape_kind(shape);
  if (!value || kind == SHAPE_ANY || !memo_visit(arena, seen, KEY(value, shape))) return true;
  if (!shape_admits(shape, value->kind)) return false;
  const Shape *left = shape_left(shape, kind), *right = shape_right(shape, kind);
  for (size_t i = 0; i < value->count; i++) {
    Row call;
    if (!row_split(dialect, value->rows[i], &call) ||
        !has_shape(arena, seen, dialect, call.input, left) ||
        !has_shape(arena, seen, dialect, call.output, right))
      return false;
  }
  return has_shape(arena, seen, dialect, value->left, left) &&
         has_shape(arena, seen, dialect, value->right, right);
}

bool value_has_shape(Arena *arena, Dialect dialect, const Value *value, const Shape *shape) {
  return has_shape(arena, &(Memo){0}, dialect, value, shape);
}
