/* The shape of a term's values: a type that is only a guide to what to pass it. Every term has one.
 * A shape may hold itself, as Z's parts do, and where two uses clash, one of them wins. */
#pragma once

#include "query/query.h"
#include "value/value.h"

typedef enum {
  SHAPE_ANY,
  SHAPE_INTEGER,
  SHAPE_FUNCTION,
  SHAPE_THUNK, /* of `left` */
  SHAPE_PAIR,
  SHAPE_CELL, /* the address of a `left` */
} ShapeKind;

/* NULL stands for a shape of which nothing is known. */
typedef struct Shape Shape;

ShapeKind shape_kind(const Shape *shape);

/* A shape's left or right part, if the shape has this kind. Equal shapes are one pointer. */
const Shape *shape_left(const Shape *shape, ShapeKind kind);
const Shape *shape_right(const Shape *shape, ShapeKind kind);

/* One shape for the term and for `other`, which may be NULL. */
const Shape *shape_of_terms(Arena *arena, const Term *term, const Term *other);
const Shape *shape_of_type(Arena *arena, const Type *type);

/* Whether a term of `lang lambda` has this simple type, with no clash. Its parts may have recursive
 * types, as Z's do. A free variable has the type of its binder, and is an integer if it has none.
 * `~=` trusts this: such a term only ever gives, and passes on, values of the right types. */
bool term_has_type(Arena *arena, const Term *term, const Type *type, Binders free);

/* By unknown: its shape as a variable of the query's judgements, or as the value of one. */
const Shape *const *shapes_of_unknowns(Arena *arena, const Query *query);

/* The shape as a type of `int` and `->`, in which all but functions are `int`. NULL if the shape
 * nests deeper than `depth`, as a cyclic shape does. */
const Type *shape_as_type(Arena *arena, const Shape *shape, size_t depth);

bool shape_admits(const Shape *shape, ValueKind kind);

/* Whether the value has the shape throughout. The stores in its rows are not looked at. */
bool value_has_shape(Arena *arena, Dialect dialect, const Value *value, const Shape *shape);
