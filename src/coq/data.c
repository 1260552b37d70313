/* Writes bound values, and defines each `val`, family and `pred` on its first use. */
#include "base/buffer.h"
#include "coq/writer.h"
#include "lower/bind.h"
#include "query/datum.h"
#include "syntax/parse.h"
#include <string.h>

enum { MOST_ROWS_AS_WRITTEN = 100 };

/* ---- Definitions ---- */

Scope *coq_scope(Module *module, size_t visible, Binders unknowns) {
  const Scope *home = &module->query->scope;
  const Scope fresh = {.arena = module->arena,
                       .complaint = home->complaint,
                       .definitions = home->definitions,
                       .visible = visible};
  Scope *scope = CLONE(module->arena, &fresh);
  scope_declare(scope, unknowns);
  return scope;
}

static Statement statement_of(const Module *module, const Definition *definition) {
  return parse_statement(module->arena, module->query->scope.complaint, definition->span.source,
                         definition->span.start, LANG_LAMBDA);
}

const Datum *coq_written_value(Module *module, const Definition *val) {
  return bind_datum(coq_scope(module, val->index, (Binders){0}), statement_of(module, val).value);
}

static const char *name_of(Module *module, const Definition *definition) {
  const char *name = definition->name;
  return coq_name(module, name, scope_definition(&module->query->scope, name) == definition);
}

Writer coq_writer_in(Module *module, const Definition *definition) {
  Unknown *parameters = NEW_ARRAY(module->arena, Unknown, definition->arity);
  const Binders binders =
      definition->arity ? statement_of(module, definition).binders : (Binders){0};
  for (size_t i = 0; i < binders.count; i++)
    parameters[i].shown = coq_local_name(module, binders.items[i].name, false);
  return (Writer){module, twin_make(module), definition->index, definition, parameters, 0};
}

/* The grammar reads -3 as 0 - 3. */
static bool is_negative_numeral(const Datum *datum) {
  return datum->kind == DATUM_ARITHMETIC && datum->op == OP_SUBTRACT &&
         datum->left->kind == DATUM_INTEGER && int_is(datum->left->number, 0) &&
         datum->right->kind == DATUM_INTEGER;
}

bool coq_is_plain(Arena *arena, const Datum *datum) {
  budget_tick(arena->budget);
  if (is_negative_numeral(datum)) return true;
  if (datum->kind == DATUM_PAIR)
    return coq_is_plain(arena, datum->left) && coq_is_plain(arena, datum->right);
  if (datum->kind != DATUM_TABLE)
    return datum->kind == DATUM_INTEGER || datum->kind == DATUM_KNOWN ||
           datum->kind == DATUM_UNKNOWN;
  EACH (row, datum->rows)
    if (!coq_is_plain(arena, *row)) return false;
  return true;
}

static Constant *define_val(Module *module, const Definition *val) {
  Constant *constant = coq_constant(module, &module->tables, name_of(module, val));
  const Datum *written = coq_written_value(module, val);
  if (coq_is_plain(module->arena, written)) {
    const Writer w = coq_writer_in(module, val);
    coq_plain(w, written, LEVEL_ANY);
    coq_define(module, constant, w.twin);
    memo_put(module->arena, &module->by_value, KEY(val->value), constant);
  } else {
    coq_define_value(module, constant, val->value);
    PUSH(module->arena, module->computed, val);
  }
  return constant;
}

static void define_family(Module *module, const Definition *family, Constant *constant) {
  const bool recurs = family->is_recursive;
  Arena *arena = module->arena;
  const Writer w = coq_writer_in(module, family);
  show(w, recurs ? arena_printf(arena, "recursive (fun %s arguments =>\n ", constant->name)
                 : "fun arguments =>\n ");
  for (size_t i = 0; i < family->arity; i++)
    string_printf(arena, w.twin.shown, " let %s := argument %zu arguments in", w.unknowns[i].shown,
                  i);
  show(w, "\n  (");
  coq_datum(w, family->body, LEVEL_ANY);
  show(w, ")%partial");
  string_printf(arena, module->definitions, "Definition %s : family := %s%s.\n", constant->name,
                w.twin.shown->str, recurs ? ")" : "");
  constant->tree = arena_printf(arena, "T.%s %s%s", recurs ? "recursive_family" : "plain_family",
                                constant->name, w.twin.tree->str);
}

static Constant *define_pred(Module *module, const Definition *pred) {
  Arena *arena = module->arena;
  Constant *constant = NEW(arena, Constant);
  constant->name = name_of(module, pred);
  constant->tree = coq_name(module, arena_printf(arena, "%s_tree", constant->name), false);
  const Writer w = coq_writer_in(module, pred);
  for (size_t i = 0; i < pred->arity; i++)
    string_printf(arena, w.twin.shown, "%s ", w.unknowns[i].shown);
  show(w, ": value) : Prop :=\n  ");
  coq_formula(w, pred->formula, LEVEL_ANY);
  string_printf(arena, module->definitions, "Definition %s (%s.\n", constant->name,
                w.twin.shown->str);
  string_printf(arena, module->trees, "Local Definition %s :=%s.\n", constant->tree,
                w.twin.tree->str);
  return constant;
}

const Constant *coq_definition(Module *module, const Definition *definition) {
  Constant *constant = memo_get(&module->by_definition, KEY(definition));
  if (constant) return constant;
  /* Coq reads each definition on its own. */
  const size_t nesting = module->nesting;
  module->nesting = 0;
  constant = definition->value ? define_val(module, definition)
             : definition->formula
                 ? define_pred(module, definition)
                 : coq_constant(module, &module->families, name_of(module, definition));
  memo_put(module->arena, &module->by_definition, KEY(definition), constant);
  if (definition->body) define_family(module, definition, constant);
  module->nesting = nesting;
  return constant;
}

/* ---- Values that surely exist ---- */

static void write_plain_rows(Writer w, const Datum *const *rows, size_t count) {
  open_node(w, "PTable");
  show(w, "Table [");
  for (size_t i = 0; i < count; i++) {
    if (i) show_then_space(w, ";");
    open_node(w, "RCons");
    coq_plain(w, rows[i]->left, LEVEL_CALL);
    show(w, " ↦ ");
    coq_plain(w, rows[i]->right, LEVEL_CALL);
  }
  put(w, "]", " T.RNil");
  close_nodes(w, count + 1);
}

static void write_unknown(Writer w, size_t index, Level room) {
  const Unknown unknown = w.unknowns[index];
  const Level level = strchr(unknown.shown, ' ') ? LEVEL_CALL : LEVEL_ARGUMENT;
  bracket(w, level, room, "(");
  put(w, unknown.shown,
      unknown.tree ? unknown.tree
                   : arena_printf(w.module->arena, " (T.PLocal %zu)", w.depth + index));
  bracket(w, level, room, ")");
}

void coq_plain(Writer w, const Datum *datum, Level room) {
  Module *module = w.module;
  if (datum->kind == DATUM_UNKNOWN) {
    write_unknown(w, datum->unknown, room);
  } else if (datum->kind == DATUM_KNOWN && datum->name) {
    const Definition *val =
        definitions_find(module->query->scope.definitions, datum->name, w.visible, false);
    coq_put_constant(module, w.twin, coq_definition(module, val));
  } else if (datum->kind != DATUM_TABLE ||
             (datum->rows.count > MOST_ROWS_AS_WRITTEN && !datum->has_unknown)) {
    coq_value(module, w.twin, datum_value(module->values, datum, NULL), room);
  } else {
    bracket(w, LEVEL_CALL, room, "(");
    write_plain_rows(w, datum->rows.items, datum->rows.count);
    bracket(w, LEVEL_CALL, room, ")");
  }
}

/* ---- Values that may not exist ---- */

/* Writes a table as a union, in which each run of plain rows is one table. */
static void write_partial_table(Writer w, Data rows, Level room) {
  Arena *arena = w.module->arena;
  const Level level = rows.count > 1 ? LEVEL_UNION : LEVEL_ARGUMENT;
  size_t unions = 0;
  bracket(w, level, room, "(");
  for (size_t i = 0, end = 0; i < rows.count; i = end) {
    const bool is_run = coq_is_plain(arena, rows.items[end++]);
    while (is_run && end < rows.count && coq_is_plain(arena, rows.items[end])) end++;
    if (i) show_then_space(w, " ∪");
    if (end < rows.count) open_node(w, "Union");
    unions += end < rows.count;
    open_node(w, is_run ? "Just" : "OneRow");
    if (is_run) {
      write_plain_rows(w, rows.items + i, end - i);
    } else {
      show(w, "⦃");
      coq_datum(w, rows.items[i]->left, LEVEL_UNION);
      show(w, " ↦ ");
      coq_datum(w, rows.items[i]->right, LEVEL_UNION);
      show(w, "⦄");
    }
    close_nodes(w, 1);
  }
  close_nodes(w, unions);
  bracket(w, level, room, ")");
}

static void write_instance(Writer w, const Datum *call) {
  const Constant *family = coq_definition(w.module, call->callee);
  open_node(w, call->callee == w.owner
                   ? "Itself"
                   : arena_printf(w.module->arena, "Family %zu", family->number));
  show(w, family->name);
  show(w, "⟪");
  EACH (argument, call->rows) {
    if (argument != call->rows.items) show(w, ", ");
    open_node(w, "DCons");
    coq_datum(w, *argument, LEVEL_RELATION);
  }
  put(w, "⟫", " T.DNil");
  close_nodes(w, call->rows.count + 1);
}

static void write_operation(Writer w, const Datum *datum, Level room) {
  const bool is_arithmetic = datum->kind == DATUM_ARITHMETIC;
  const CoqOperator op = is_arithmetic               ? coq_operator(datum->op)
                         : datum->kind == DATUM_JOIN ? (CoqOperator){"⊔", "Join", LEVEL_UNION}
                                                     : (CoqOperator){"∪", "Union", LEVEL_UNION};
  open_node(w,
            arena_printf(w.module->arena, is_arithmetic ? "Calculate %s" : "%s", op.constructor));
  bracket(w, op.level, room, "(");
  coq_datum(w, datum->left, op.level - !is_arithmetic);
  show(w, " ");
  show_then_space(w, op.sign);
  coq_datum(w, datum->right, op.level - is_arithmetic);
  bracket(w, op.level, room, ")");
  close_nodes(w, 1);
}

static void write_choice_or_size(Writer w, const Datum *datum, Level room) {
  open_node(w, datum->condition ? "Choose" : "Size");
  bracket(w, LEVEL_CALL, room, "(");
  show(w, datum->condition ? "choose " : "size");
  if (datum->condition) coq_formula(w, datum->condition, LEVEL_ARGUMENT);
  for (size_t i = 0; i < (datum->condition ? 2U : 1U); i++) {
    show_then_space(w, "");
    coq_datum(w, i ? datum->right : datum->left, LEVEL_ARGUMENT);
  }
  bracket(w, LEVEL_CALL, room, ")");
  close_nodes(w, 1);
}

void coq_datum(Writer w, const Datum *datum, Level room) {
  if (coq_is_plain(w.module->arena, datum)) {
    open_node(w, "Just");
    coq_plain(w, datum, room);
    close_nodes(w, 1);
    return;
  }
  switch (datum->kind) {
  case DATUM_TABLE: write_partial_table(w, datum->rows, room); break;
  case DATUM_CALL: write_instance(w, datum); break;
  case DATUM_ARITHMETIC:
  case DATUM_JOIN:
  case DATUM_UNION: write_operation(w, datum, room); break;
  case DATUM_SIZE:
  case DATUM_IF:
  case DATUM_CHOICE: write_choice_or_size(w, datum, room); break;
  case DATUM_INTEGER:
  case DATUM_KNOWN:
  case DATUM_UNKNOWN:
  case DATUM_PAIR:
  case DATUM_ADDRESS:
  case DATUM_WRONG:
  case DATUM_THUNK:
  case DATUM_NAME:
  case DATUM_TYPE:
  case DATUM_SET:
  case DATUM_FOREIGN: decline_form(w);
  }
}
