/* Seeks a witness of a given form. A *template* is a value written with *holes*, which are new
 * unknowns. With templates in place of its own unknowns, a goal leaves Z3 little to find. */
#pragma once

#include "solve/flaws.h"
#include "solve/search.h"

/* In the first three forms each store has one value a cell. */
typedef enum {
  FORM_ALLOCATED, /* the shapes that the terms use, and a cell for each address that is held */
  FORM_SHAPED,    /* those shapes, with any cells */
  FORM_CALLS,     /* the model's calls, on any values */
  FORM_CROWDED,   /* as the first, but with as few further values in its cells as will do */
  FORM_DIGITS,    /* the model itself, with distinct integers from 0 to 9 */
  FORM_SMALL,     /* the model itself, with integers near 0 */
} Form;

enum { LARGEST_DIGIT = 9, LARGEST_SMALL = 20 };

static inline bool form_keeps_model(Form form) { return form == FORM_DIGITS || form == FORM_SMALL; }

typedef struct {
  const Question *asker;
  const Problem *problem;
  Arena *scratch;
  Uses uses;
  const Value *const *model; /* the values of a witness that is to be bettered */
  Form form;
} TemplateSearch;

/* Values of that form for the query's unknowns, still to be checked; NULL if none were found.
 * Stops the budget if the template would be large. */
const Value **template_fill(TemplateSearch search);
