/* What a request asks for. No part of an order is a limit, so a request cannot raise one. */
#pragma once

#include "matryoshka.h"
#include <glib.h>

enum { MOST_TEXT_BYTES = 1 << 20, MOST_WITNESSES = 100 };

typedef struct {
  size_t line, column; /* as in MqExtent */
} Cursor;

typedef struct {
  GString *text;
  MqFormat format; /* MQ_JSON for /api/solve; any other is sent as events, for /api/run */

  /* Only for /api/run: */
  Cursor from, to; /* the statements to answer; see selection.h */
  size_t count;    /* of witnesses */
} Order;

#define EDITOR_FILE "<editor>"

/* What answers and errors call the text. */
static inline const char *order_file(const Order *order) {
  return order->format == MQ_JSON ? "<stdin>" : EDITOR_FILE;
}
