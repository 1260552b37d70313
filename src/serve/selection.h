/* Which statements a cursor, or a selected stretch of the text, asks for. */
#pragma once

#include "serve/order.h"

/* A statement that has an answer, or one that has an error. */
typedef struct {
  MqExtent extent;
  const MqError *error;
  size_t index; /* if there is no error */
  bool is_selected;
} Item;

/* The program's items in the text's order. Selected are the item at `from`, and those that follow
 * as far as `to`. Between items, a cursor means the one that ends on its line, or else the next. */
GArray *selection_items(const MqProgram *program, Cursor from, Cursor to);
