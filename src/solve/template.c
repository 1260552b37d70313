/* Writes a template for each unknown, and asks the goal with those. See template.h. */
#include "solve/template.h"

#include "query/datum.h"
#include "solve/ask.h"

enum {
  MOST_HOLES = 80,
  MOST_DEPTH = 6, /* a shape may hold itself */
  MOST_ROWS_IN_HOLES = 3,
  CALLS_OF_A_GIVEN_FUNCTION = 2
};

typedef struct {
  const Datum *address;
  const Shape *content;
} Cell;

typedef struct {
  TemplateSearch search;
  Arena *arena;
  Query query;             /* its unknowns are the holes */
  const Datum **templates; /* by unknown of the original query */
  LIST(Cell) held;         /* by the caller, in the calls that are being written */
  size_t depth;
  Memo copies; /* of the model's values */
  Data integers;
} Writer;

/* ---- Holes, and what is required of them ---- */

static const Datum *hole(Writer *w, Sort sort) {
  const size_t index = w->query.unknowns.count;
  if (index == MOST_HOLES) budget_stop(w->arena->budget, STOP_DECLINED);
  PUSH(w->arena, w->query.unknowns, {arena_printf(w->arena, "hole%zu", index), .sort = sort});
  return datum_unknown(w->arena, index, (Span){0});
}

static void require(Writer *w, const Formula *formula) {
  w->query.goal = formula_connect(w->arena, FORMULA_AND, w->query.goal, formula);
}

static const Datum *functional(Writer *w, const Datum *table) {
  require(w, CLONE(w->arena, (&(Formula){FORMULA_FUNCTIONAL, .left = table})));
  return table;
}

static const Datum *pair_of(const Writer *w, const Datum *left, const Datum *right) {
  return datum_make(w->arena, (Datum){DATUM_PAIR, .left = left, .right = right});
}

/* ---- Templates that follow the shapes ---- */

static const Datum *shaped(Writer *w, const Shape *shape, const Value *model, bool is_given);

/* The address may be new, or an alias of one that is held. */
static const Datum *address_of(Writer *w, const Shape *content) {
  const Datum *address = hole(w, SORT_ANY);
  const Formula *choices = NULL;
  PUSH(w->arena, w->held, {address, content});
  for (size_t i = 0; i < w->held.count; i++) {
    const Datum choice = {DATUM_ADDRESS, .number = int_small((long)i)};
    choices =
        formula_connect(w->arena, FORMULA_OR, choices,
                        formula_compare(w->arena, address, OP_EQUAL, datum_make(w->arena, choice)));
  }
  require(w, choices);
  return address;
}

/* A stored function is left as a hole, since its rows would hold stores that hold it. */
static const Datum *store(Writer *w) {
  Datum cells = {.kind = DATUM_TABLE};
  const Form form = w->search.form;
  for (size_t i = 0; (form == FORM_ALLOCATED || form == FORM_CROWDED) && i < w->held.count; i++) {
    const Cell cell = w->held.items[i];
    const Datum *content = shape_kind(cell.content) == SHAPE_FUNCTION
                               ? hole(w, SORT_TABLE)
                               : shaped(w, cell.content, NULL, true);
    PUSH(w->arena, cells.rows, pair_of(w, cell.address, content));
  }
  const Datum both = {DATUM_UNION, .left = datum_make(w->arena, cells),
                      .right = hole(w, SORT_TABLE)};
  const Datum *written = cells.rows.count ? datum_make(w->arena, both) : both.right;
  return form == FORM_CROWDED ? written : functional(w, written);
}

/* Rows may coincide or go unused, so a few too many do no harm. */
static const Datum *calls(Writer *w, const Shape *shape, const Value *model, bool is_given) {
  const size_t modelled = model ? model->count : 0, held_outside = w->held.count;
  const size_t count = is_given ? MAX(modelled, CALLS_OF_A_GIVEN_FUNCTION) : model ? modelled : 1;
  Datum table = {.kind = DATUM_TABLE};
  for (size_t i = 0; i < count; i++) {
    Row call = {0};
    if (modelled) row_split(w->query.dialect, model->rows[i % modelled], &call);
    const Datum *input = shaped(w, shape_left(shape, SHAPE_FUNCTION), call.input, !is_given);
    const Datum *start = pair_of(w, input, store(w));
    const Datum *output = shaped(w, shape_right(shape, SHAPE_FUNCTION), call.output, is_given);
    PUSH(w->arena, table.rows, pair_of(w, start, pair_of(w, output, store(w))));
    w->held.count = held_outside;
  }
  const Datum *written = datum_make(w->arena, table);
  return w->search.form == FORM_ALLOCATED ? functional(w, written) : written;
}

static ShapeKind kind_of_model(const Value *model) {
  if (model && model->count) return SHAPE_FUNCTION;
  return model && model->kind == VALUE_PAIR ? SHAPE_PAIR : SHAPE_ANY;
}

static const Datum *of_kind(Writer *w, ShapeKind kind, const Shape *shape, const Value *model,
                            bool is_given) {
  switch (kind) {
  case SHAPE_INTEGER: return hole(w, SORT_INTEGER);
  case SHAPE_CELL: return address_of(w, shape_left(shape, kind));
  case SHAPE_FUNCTION: return calls(w, shape, model, is_given);
  case SHAPE_PAIR: {
    const Datum *left = shaped(w, shape_left(shape, kind), model ? model->left : NULL, is_given);
    return pair_of(w, left,
                   shaped(w, shape_right(shape, kind), model ? model->right : NULL, is_given));
  }
  case SHAPE_ANY:
  case SHAPE_THUNK: break;
  }
  return hole(w, SORT_ANY);
}

/* The model, which may be NULL, tells how many calls a function lists. */
static const Datum *shaped(Writer *w, const Shape *shape, const Value *model, bool is_given) {
  if (w->depth == MOST_DEPTH) return hole(w, SORT_ANY);
  if (w->search.form == FORM_CALLS) shape = NULL;
  if (model && !shape_admits(shape, model->kind)) model = NULL;
  const ShapeKind kind = shape_kind(shape) == SHAPE_ANY ? kind_of_model(model) : shape_kind(shape);
  w->depth++;
  const Datum *written = of_kind(w, kind, shape, model, is_given);
  w->depth--;
  return written;
}

static const Datum *shaped_unknown(Writer *w, Use use) {
  const Sort sort = w->search.problem->query->unknowns.items[use.unknown].sort;
  if (use_is_store(use) && sort != SORT_INTEGER) return store(w);
  const Value *model = w->search.model[use.unknown];
  const bool is_given = use.kind != USE_RESULT;
  if (sort == SORT_ANY) return shaped(w, use.shape, model, is_given);
  if (sort == SORT_INTEGER || shape_kind(use.shape) != SHAPE_FUNCTION) return hole(w, sort);
  return calls(w, use.shape, model, is_given);
}

/* ---- Templates that keep all but the integers ---- */

/* An integer that the query writes may also stay. */
static const Datum *small_integer(Writer *w, const Value *old) {
  Arena *arena = w->arena;
  const bool is_digit = w->search.form == FORM_DIGITS;
  const Datum *n = hole(w, SORT_INTEGER);
  const Datum *low = datum_integer(arena, int_small(is_digit ? 0 : -LARGEST_SMALL), n->span);
  const Datum *high =
      datum_integer(arena, int_small(is_digit ? LARGEST_DIGIT : LARGEST_SMALL), n->span);
  const Formula *allowed =
      formula_connect(arena, FORMULA_AND, formula_compare(arena, n, OP_AT_LEAST, low),
                      formula_compare(arena, n, OP_AT_MOST, high));
  const ValueList written = integers_written(w->search.problem, arena);
  EACH (integer, written)
    if (*integer == old)
      allowed =
          formula_connect(arena, FORMULA_OR, allowed,
                          formula_compare(arena, n, OP_EQUAL, datum_known(arena, old, n->span)));
  require(w, allowed);
  EACH (other, w->integers) require(w, formula_compare(arena, n, OP_UNEQUAL, *other));
  if (is_digit) PUSH(arena, w->integers, n);
  return n;
}

static const Datum *with_small_integers(Writer *w, const Value *value) {
  budget_tick(w->arena->budget);
  const Datum *copy = memo_get(&w->copies, KEY(value));
  if (copy) return copy;
  if (value->kind == VALUE_INTEGER) {
    copy = small_integer(w, value);
  } else if (value->kind == VALUE_PAIR) {
    const Datum *left = with_small_integers(w, value->left);
    copy = pair_of(w, left, with_small_integers(w, value->right));
  } else if (value->count) {
    Datum table = {.kind = DATUM_TABLE};
    for (size_t i = 0; i < value->count; i++)
      PUSH(w->arena, table.rows, with_small_integers(w, value->rows[i]));
    copy = datum_make(w->arena, table);
  } else {
    copy = datum_known(w->arena, value, (Span){0});
  }
  memo_put(w->arena, &w->copies, KEY(value), copy);
  return copy;
}

/* ---- The goal, with templates for its unknowns ---- */

static const Formula *formula_with_templates(Writer *w, const Formula *formula);

static const Datum *datum_with_templates(Writer *w, const Datum *datum) {
  budget_tick(w->arena->budget);
  if (!datum || !datum->has_unknown) return datum;
  if (datum->kind == DATUM_UNKNOWN) return w->templates[datum->unknown];
  Datum copy = *datum;
  copy.left = datum_with_templates(w, datum->left);
  copy.right = datum_with_templates(w, datum->right);
  copy.condition = formula_with_templates(w, datum->condition);
  copy.holds = formula_with_templates(w, datum->holds);
  copy.fails = formula_with_templates(w, datum->fails);
  copy.rows = (Data){0};
  EACH (row, datum->rows) PUSH(w->arena, copy.rows, datum_with_templates(w, *row));
  return datum_make(w->arena, copy);
}

static Bindings bindings_with_templates(Writer *w, Bindings bindings) {
  Bindings copy = {0};
  EACH (binding, bindings)
    PUSH(w->arena, copy, {binding->name, datum_with_templates(w, binding->value)});
  return copy;
}

static const Judgement *judgement_with_templates(Writer *w, const Judgement *judgement) {
  Judgement *copy = CLONE(w->arena, judgement);
  copy->written = bindings_with_templates(w, judgement->written);
  copy->frame = bindings_with_templates(w, judgement->frame);
  copy->value = datum_with_templates(w, judgement->value);
  copy->from = datum_with_templates(w, judgement->from);
  copy->to = datum_with_templates(w, judgement->to);
  return copy;
}

static const Formula *formula_with_templates(Writer *w, const Formula *formula) {
  if (!formula) return NULL;
  Formula *copy = CLONE(w->arena, formula);
  copy->first = formula_with_templates(w, formula->first);
  copy->second = formula_with_templates(w, formula->second);
  copy->left = datum_with_templates(w, formula->left);
  copy->right = datum_with_templates(w, formula->right);
  if (formula->judgement) copy->judgement = w->query.judgements.items[formula->judgement->index];
  return copy;
}

const Value **template_fill(TemplateSearch search) {
  const Query *original = search.problem->query;
  const size_t count = original->unknowns.count;
  Writer w = {search,
              search.scratch,
              {original->statement, original->dialect, .scope = original->scope},
              .templates = NEW_ARRAY(search.scratch, const Datum *, count)};
  w.query.statement.within.rows = MOST_ROWS_IN_HOLES;
  EACH (use, search.uses)
    w.templates[use->unknown] = form_keeps_model(search.form)
                                    ? with_small_integers(&w, search.model[use->unknown])
                                    : shaped_unknown(&w, *use);
  EACH (judgement, original->judgements)
    PUSH(w.arena, w.query.judgements, judgement_with_templates(&w, *judgement));
  require(&w, formula_with_templates(&w, original->goal));
  const Witness *holes =
      ask_on_behalf(search.asker,
                    (Subquestion){&w.query,
                                  {.seconds = seconds_to_ask_again},
                                  .only = METHOD_POOL,
                                  .preference = {.shuns_wrong = search.form != FORM_CALLS}})
          .witness;
  if (!holes) return NULL;
  const Value **values = NEW_ARRAY(search.problem->arena, const Value *, count);
  for (size_t i = 0; i < count; i++)
    values[i] = datum_value(search.problem->values, w.templates[i], holes->values);
  return values;
}
