/* Merges a program's statements and errors, and finds those at a cursor. */
#include "serve/selection.h"

static Cursor start_of(const Item *item) {
  return (Cursor){item->extent.line, item->extent.column};
}

static bool is_before(Cursor a, Cursor b) {
  return a.line < b.line || (a.line == b.line && a.column < b.column);
}

static GArray *items_of(const MqProgram *program) {
  GArray *items = g_array_new(FALSE, FALSE, sizeof(Item));
  const size_t count = mq_statement_count(program);
  for (size_t index = 0, errors = 0; index < count || mq_error(program, errors);) {
    const MqError *error = mq_error(program, errors);
    Item item = {.index = index};
    if (error && mq_error_place(error) <= index) {
      item.error = error;
      item.extent = mq_error_statement_extent(error);
      errors++;
    } else {
      item.extent = mq_statement_extent(program, index++);
    }
    g_array_append_val(items, item);
  }
  return items;
}

GArray *selection_items(const MqProgram *program, Cursor from, Cursor to) {
  GArray *array = items_of(program);
  Item *items = (Item *)array->data;
  size_t first = 0;
  while (first + 1 < array->len && (items[first].extent.end_line < from.line ||
                                    !is_before(from, start_of(&items[first + 1]))))
    first++;
  for (size_t i = 0; i < array->len; i++)
    items[i].is_selected = i == first || (i > first && is_before(start_of(&items[i]), to)) ||
                           !items[i].extent.line; /* an error with no place concerns them all */
  return array;
}
