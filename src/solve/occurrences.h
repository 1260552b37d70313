/* Lists the parts of a witness's values, and copies those values with some parts changed. A part
 * that one unknown holds many times is listed once as an input and once as an output, so that a
 * doll has few occurrences. */
#pragma once

#include "check/checker.h"

/* What a part is there for. With references, `{}` may be a value or a store. */
typedef enum {
  ROLE_VALUE,
  ROLE_ROW,
  ROLE_CALL,       /* a row of the form ((argument, store), (result, store)) */
  ROLE_WITH_STORE, /* either half of a call: a value paired with a store */
  ROLE_STORE,
  ROLE_CELL,
  ROLE_ADDRESS /* a cell's input, though Figure 11 allows any value there */
} Role;

typedef struct {
  const Value *value;
  Role role;
  Key key;
  bool is_given; /* the caller supplies it: it is inside an odd number of rows' inputs */
} Occurrence;

typedef LIST(Occurrence) Occurrences;

/* Lists parts before wholes. Of an unknown that must be a table, only the parts are listed. */
Occurrences occurrences_of(Arena *arena, const Query *query, const Value *const *values);

/* A set of changes to values. Set `values` and `arena` and zero the rest to start with none. */
typedef struct {
  Values *values;
  Arena *arena;
  Memo at, everywhere, done;
} Edit;

void edit_at(Edit *edit, Occurrence part, const Value *to);
void edit_unknown(Edit *edit, const Query *query, size_t index, const Value *to);

/* Replaces every occurrence of `from`. If `to` is NULL, drops `from` wherever it is a row. */
void edit_everywhere(Edit *edit, const Value *from, const Value *to);

/* The unknowns' values with the changes made. No change may be added to the edit afterwards. */
const Value **edit_unknowns(Edit *edit, const Query *query, const Value *const *values);

/* Any value with the changes of edit_everywhere made, but not those of edit_at. */
const Value *edit_value(Edit *edit, const Value *value);
