/* Contexts from a separator. It says "on this argument, then this one, the result is n", so the
 * context passes programs that behave as those arguments do, and looks at the result.
 *
 * A table on integers is a chain of tests. A table on functions is a decision tree: each row's
 * input lists calls and their results, and the program makes those calls until one row is met. Not
 * every table has such a program, so each proposal is only a guess. */
#include "context/context.h"
#include "context/proposals.h"

enum { MOST_PATHS = 32, LONGEST_PATH = 32 };

/* One way down a table: the input of a row, then of a row of its output, and so on. */
typedef struct {
  ValueList inputs;
  const Value *end; /* an integer, or {} where only ending matters */
} Path;

typedef LIST(Path) Paths;

typedef struct {
  Arena *arena;
  Values *values;
  bool is_partial;   /* fail outside the table, where otherwise its last row would do */
  bool is_backwards; /* take the rows in the other order, which matters if they conflict */
} Style;

static void add_paths(Arena *arena, const Value *value, ValueList inputs, Paths *paths) {
  budget_tick(arena->budget);
  if (value->count == 0) {
    inputs.items = arena_copy(arena, inputs.items, inputs.count, sizeof *inputs.items);
    inputs.capacity = inputs.count;
    PUSH(arena, *paths, {inputs, value});
  }
  for (size_t i = 0; i < value->count && paths->count < MOST_PATHS && inputs.count < LONGEST_PATH;
       i++) {
    ValueList longer = inputs;
    PUSH(arena, longer, value->rows[i]->left);
    add_paths(arena, value->rows[i]->right, longer, paths);
  }
}

static Paths paths_of(Arena *arena, const Value *value) {
  Paths paths = {0};
  add_paths(arena, value, (ValueList){0}, &paths);
  return paths;
}

static bool same_inputs(const Path *a, const Path *b) {
  for (size_t i = 0; i < a->inputs.count && i < b->inputs.count; i++)
    if (a->inputs.items[i] != b->inputs.items[i]) return false;
  return a->inputs.count == b->inputs.count;
}

/* ---- The program of a table ---- */

/* A row that may yet apply, with what is still to be asked of the argument. */
typedef struct {
  Paths questions;
  const Value *output;
} OpenRow;

typedef LIST(OpenRow) OpenRows;

static const Term *program_of(Style style, ValueList values, size_t depth);

static const Term *call_along(Style style, const Term *function, ValueList inputs, size_t depth) {
  EACH (input, inputs)
    function = make_call(style.arena, function, program_of(style, (ValueList){input, 1, 1}, depth));
  return function;
}

static const Path *find_question(const OpenRow *row, const Path *question) {
  EACH (own, row->questions)
    if (same_inputs(own, question)) return own;
  return NULL;
}

/* A call that no row needs may fail, so the one that most rows need goes first. */
static const Path *next_question(Arena *arena, OpenRows rows) {
  const Path *best = NULL;
  size_t most = 0;
  EACH (question, rows.items[0].questions) {
    size_t count = 0;
    budget_tick(arena->budget);
    EACH (row, rows) count += find_question(row, question) != NULL;
    if (count > most) best = question;
    most = MAX(most, count);
  }
  return best;
}

/* The rows that remain if the question gets this answer; NULL stands for one that no row expects.
 */
static OpenRows rows_after(Arena *arena, OpenRows rows, const Path *question, const Value *answer) {
  OpenRows left = {0};
  EACH (row, rows) {
    budget_tick(arena->budget);
    const Path *own = find_question(row, question);
    if (own && own->end->kind == VALUE_INTEGER && own->end != answer) continue;
    OpenRow rest = {.output = row->output};
    EACH (other, row->questions)
      if (!same_inputs(other, question)) PUSH(arena, rest.questions, *other);
    PUSH(arena, left, rest);
  }
  return left;
}

static ValueList expected_answers(Arena *arena, OpenRows rows, const Path *question) {
  ValueList answers = {0};
  Memo seen = {0};
  EACH (row, rows) {
    const Path *own = find_question(row, question);
    if (own && own->end->kind == VALUE_INTEGER && memo_visit(arena, &seen, KEY(own->end)))
      PUSH(arena, answers, own->end);
  }
  return answers;
}

/* Once a row is met, the others that remain can still add to its output, if that is a table. */
static ValueList outputs_if_met(Arena *arena, OpenRows rows) {
  ValueList outputs = {0};
  EACH (row, rows)
    if (row->questions.count == 0) PUSH(arena, outputs, row->output);
  EACH (row, rows)
    if (outputs.count && row->questions.count) PUSH(arena, outputs, row->output);
  return outputs;
}

static const Term *decision_tree(Style style, const Term *parameter, OpenRows rows, size_t depth) {
  Arena *arena = style.arena;
  if (rows.count == 0)
    return style.is_partial ? make_failure(arena) : make_number(arena, int_small(0));
  const ValueList outputs = outputs_if_met(arena, rows);
  if (outputs.count) return program_of(style, outputs, depth);
  const Path *question = next_question(arena, rows);
  const Term *call = call_along(style, parameter, question->inputs, depth);
  const ValueList answers = expected_answers(arena, rows, question);
  const bool is_named = question->inputs.count && answers.count > 1;
  const char *name = variable_name(arena, false, depth);
  const Term *subject = is_named ? make_variable(arena, name) : call;
  const OpenRows others = rows_after(arena, rows, question, NULL);
  /* An integer needs no last test. A call is always made, since its failing may be the point. */
  size_t tests = answers.count;
  const bool last_is_default =
      !style.is_partial && others.count == 0 && question->inputs.count == 0;
  const Term *tree = decision_tree(
      style, parameter,
      last_is_default ? rows_after(arena, rows, question, answers.items[--tests]) : others,
      depth + is_named);
  if (answers.count == 0) return make_let(arena, "_", call, tree);
  while (tests-- > 0) {
    const Value *answer = answers.items[tests];
    const OpenRows matched = rows_after(arena, rows, question, answer);
    tree = make_test(arena, subject, answer->number,
                     decision_tree(style, parameter, matched, depth + is_named), tree);
  }
  return is_named ? make_let(arena, name, call, tree) : tree;
}

/* The rows (g, {(n, v)}) as the tables {(n, {(g, v)})}; none unless they all have that form, and
 * one calls its argument while another does not. Only the integer can then say which row applies.
 */
static ValueList integer_first(Style style, ValueList tables) {
  Values *values = style.values;
  ValueList swapped = {0};
  bool calls[2] = {false, false};
  EACH (table, tables)
    for (size_t i = 0; i < (*table)->count; i++) {
      const Value *input = (*table)->rows[i]->left, *output = (*table)->rows[i]->right;
      if (input->kind != VALUE_TABLE || !output->count) return (ValueList){0};
      calls[input->count > 0] = true;
      for (size_t j = 0; j < output->count; j++) {
        const Value *row = output->rows[j];
        if (row->left->kind != VALUE_INTEGER) return (ValueList){0};
        const Value *rest = value_singleton(values, value_pair(values, input, row->right));
        PUSH(style.arena, swapped, value_singleton(values, value_pair(values, row->left, rest)));
      }
    }
  return calls[false] && calls[true] ? swapped : (ValueList){0};
}

/* \f x. program x f */
static const Term *with_parameters_swapped(Arena *arena, const Term *program) {
  const Term *call = make_call(arena, make_call(arena, program, make_variable(arena, "x")),
                               make_variable(arena, "f"));
  return make_lambda(arena, "f", make_lambda(arena, "x", call));
}

/* One program for all these values, as far as there can be. No program can tell an integer from a
 * function, so the first value, and the first row's input, decide which each is. */
static const Term *program_of(Style style, ValueList values, size_t depth) {
  Arena *arena = style.arena;
  budget_tick(arena->budget);
  if (values.items[0]->kind == VALUE_INTEGER) return make_number(arena, values.items[0]->number);
  const ValueList swapped = integer_first(style, values);
  if (swapped.count) return with_parameters_swapped(arena, program_of(style, swapped, depth));
  OpenRows rows = {0};
  const Value *first_input = NULL;
  EACH (value, values) {
    for (size_t i = 0; i < (*value)->count; i++) {
      const Value *row = (*value)->rows[style.is_backwards ? (*value)->count - 1 - i : i];
      if (!first_input) first_input = row->left;
      const bool asks_nothing = row->left->kind == VALUE_TABLE && row->left->count == 0;
      if (row->left->kind == first_input->kind)
        PUSH(arena, rows, {asks_nothing ? (Paths){0} : paths_of(arena, row->left), row->right});
    }
  }
  const char *name = variable_name(arena, first_input && first_input->kind == VALUE_TABLE, depth);
  return make_lambda(arena, name,
                     decision_tree(style, make_variable(arena, name), rows, depth + 1));
}

static Style style_numbered(Values *values, Arena *arena, size_t number) {
  return (Style){arena, values, .is_partial = number % 2, .is_backwards = number / 2};
}

const Term *program_like(Values *values, Arena *arena, ValueList models, size_t style) {
  return program_of(style_numbered(values, arena, style), models, 0);
}

/* ---- Contexts ---- */

/* Makes the first `count` calls of the path. It returns what they give, or else 0 if they end. */
static const Term *context_along(Style style, const Path *path, size_t count, bool returns_it) {
  Arena *arena = style.arena;
  const ValueList inputs = {path->inputs.items, count, count};
  const Term *call = call_along(style, make_variable(arena, "e"), inputs, 0);
  return make_lambda(
      arena, "e", returns_it ? call : make_let(arena, "_", call, make_number(arena, int_small(0))));
}

bool offer_from_separator(ContextSearch *search, Values *values, Arena *scratch,
                          const Value *separator) {
  const Paths paths = paths_of(values->arena, separator);
  for (size_t number = 0; number < PROGRAM_STYLES; number++) {
    const Style style = style_numbered(values, scratch, number);
    EACH (path, paths) {
      const size_t count = path->inputs.count;
      const bool ends_in_integer = path->end->kind == VALUE_INTEGER;
      if (context_offer(search, context_along(style, path, count, ends_in_integer))) return true;
      /* Where one term gives a function, the other may give an integer. */
      for (size_t i = count + !ends_in_integer; i-- > 0;)
        if (context_offer(search, context_along(style, path, i, true))) return true;
    }
  }
  return false;
}
