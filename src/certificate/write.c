/* Writes a certificate, in the lowest format that can hold it. Jansson writes the claim, which is
 * the user's text. The long lists hold only numbers and fixed words, and are printed as they are
 * met. */
#include "base/buffer.h"
#include "base/limits.h"
#include "certificate/certificate.h"
#include "certificate/extensions.h"
#include "json/tree.h"

/* Format 1 lists every table in full. Format 2 is used if that would repeat more rows than this. */
enum { MOST_REPEATED_ROWS = 20000 };

_Static_assert(sizeof(size_t) == sizeof(void *), "a list of indices is interned as a tuple");

typedef struct {
  GString *text;
  size_t count;
} List;

typedef struct {
  Arena *arena;
  int format;
  Extensions extensions; /* none in format 1 */
  List values, nodes;
  Memo indices, by_content;
  Tuples contents;
} Writer;

static const Witness *certified(const MqAnswer *answer) {
  return answer->conclusion.witness ? answer->conclusion.witness
                                    : answer_commentary(answer).disproof;
}

/* An illustration's derivation is there to be shown; it answers no query. */
bool answer_has_certificate(const MqAnswer *answer) {
  answer = answer_certified(answer);
  return mq_is_checked(answer) && !answer_illustration(answer) &&
         answer->query->statement.kind != STATEMENT_OPTIMIZE;
}

/* ---- Choosing the format ---- */

static void collect_from_node(Arena *arena, const Derivation *node, Memo *seen, ValueList *values) {
  budget_tick(arena->budget);
  if (!memo_visit(arena, seen, KEY(node))) return;
  value_collect(arena, node->value, seen, values);
  if (node->row) value_collect(arena, node->row, seen, values);
  for (size_t i = 0; i < node->count; i++)
    collect_from_node(arena, node->premises[i], seen, values);
}

static ValueList sorted_values(Arena *arena, const Query *query, const Witness *witness) {
  Memo seen = {0};
  ValueList values = {0};
  for (size_t i = 0; i < query->unknowns.count; i++)
    value_collect(arena, witness->values[i], &seen, &values);
  for (size_t i = 0; i < query->judgements.count; i++)
    if (witness->steps[i]) collect_from_node(arena, witness->derivations[i], &seen, &values);
  values_sort(values);
  return values;
}

static int lowest_format(const MqAnswer *answer, const Extensions *extensions) {
  const Query *query = answer->query;
  if (query->scope.has_choice) return FORMAT_OF_CHOICES;
  const bool compares_stores = query->comparison.left && query->comparison.left->from;
  const bool needs_2 = answer_commentary(answer).disproof || compares_stores ||
                       query_edition(query) > EDITION_FIRST ||
                       extensions->rows_saved > MOST_REPEATED_ROWS;
  return needs_2 ? 2 : 1;
}

/* ---- Values and nodes. Each `save` returns an index. ---- */

static size_t save_value(Writer *writer, const Value *value);

static GString *start_entry(Writer *writer, List *list, const void *saved) {
  if (writer->values.text->len + writer->nodes.text->len > LIMIT_CERTIFICATE_BYTES)
    budget_stop(writer->arena->budget, STOP_MEMORY);
  if (list->count) string_append(writer->arena, list->text, ", ");
  memo_put_index(writer->arena, &writer->indices, KEY(saved), list->count++);
  return list->text;
}

static void print_indices(Writer *writer, GString *out, const size_t *indices, size_t count) {
  string_append_c(writer->arena, out, '[');
  for (size_t i = 0; i < count; i++)
    string_printf(writer->arena, out, i ? ", %zu" : "%zu", indices[i]);
  string_append_c(writer->arena, out, ']');
}

static void save_table(Writer *writer, const Value *table) {
  const Value *base = memo_get(&writer->extensions.bases, KEY(table));
  const size_t base_index = base ? save_value(writer, base) : 0;
  const ValueList rows = value_rows_added(writer->arena, base, table);
  size_t *indices = NEW_ARRAY(writer->arena, size_t, rows.count);
  for (size_t i = 0; i < rows.count; i++) indices[i] = save_value(writer, rows.items[i]);
  GString *out = start_entry(writer, &writer->values, table);
  string_append_c(writer->arena, out, '{');
  if (base) string_printf(writer->arena, out, "\"extends\": %zu, ", base_index);
  string_append(writer->arena, out, "\"table\": ");
  print_indices(writer, out, indices, rows.count);
  string_append_c(writer->arena, out, '}');
}

static void save_other(Writer *writer, const Value *value) {
  Arena *arena = writer->arena;
  const size_t left = value->left ? save_value(writer, value->left) : 0;
  const size_t right = value->right ? save_value(writer, value->right) : 0;
  GString *out = start_entry(writer, &writer->values, value);
  switch (value->kind) {
  case VALUE_PAIR: string_printf(arena, out, "{\"pair\": [%zu, %zu]}", left, right); break;
  case VALUE_THUNK:
    string_printf(arena, out, value->left ? "{\"thunk\": %zu}" : "{\"thunk\": null}", left);
    break;
  case VALUE_WRONG: string_append(arena, out, "{\"wrong\": true}"); break;
  case VALUE_INTEGER:
  case VALUE_ADDRESS:
    string_printf(arena, out, "{\"%s\": \"%s\"}", value->kind == VALUE_INTEGER ? "int" : "address",
                  int_text(arena, value->number));
    break;
  case VALUE_TABLE: g_assert_not_reached();
  }
}

static size_t save_value(Writer *writer, const Value *value) {
  budget_tick(writer->arena->budget);
  size_t index = 0;
  if (memo_get_index(&writer->indices, KEY(value), &index)) return index;
  if (value->kind == VALUE_TABLE)
    save_table(writer, value);
  else
    save_other(writer, value);
  return writer->values.count - 1;
}

/* A lambda's premises follow its rows as the file lists them: those of the base come first. */
static void put_in_listed_order(Writer *writer, const Value *whole, size_t *premises) {
  if (!memo_get(&writer->extensions.bases, KEY(whole))) return;
  Arena *scratch = arena_child(writer->arena);
  const size_t *by_row = arena_copy(scratch, premises, whole->count, sizeof *premises);
  size_t left = whole->count;
  for (const Value *table = whole; table;) {
    const Value *base = memo_get(&writer->extensions.bases, KEY(table));
    const ValueList rows = value_rows_added(scratch, base, table);
    for (size_t i = rows.count; i-- > 0;)
      premises[--left] = by_row[value_find_row(whole, rows.items[i])];
    budget_tick(scratch->budget);
    table = base;
  }
  arena_free(scratch);
}

static size_t save_node(Writer *writer, const Derivation *node) {
  Arena *arena = writer->arena;
  budget_tick(arena->budget);
  size_t index = 0;
  if (memo_get_index(&writer->indices, KEY(node), &index)) return index;
  const size_t value = save_value(writer, node->value);
  const size_t row = node->row ? save_value(writer, node->row) : 0;
  size_t *premises = NEW_ARRAY(arena, size_t, node->count);
  for (size_t i = 0; i < node->count; i++) premises[i] = save_node(writer, node->premises[i]);
  if (node->rule == RULE_LAMBDA) put_in_listed_order(writer, node->value, premises);
  /* A node does not record its term, so nodes with equal contents are written only once. */
  if (writer->format >= 2) {
    const Key content =
        KEY(node->value, node->row, tuple_intern(arena, &writer->contents, premises, node->count),
            node->rule);
    if (memo_get_index(&writer->by_content, content, &index)) {
      memo_put_index(arena, &writer->indices, KEY(node), index);
      return index;
    }
    memo_put_index(arena, &writer->by_content, content, writer->nodes.count);
  }
  GString *out = start_entry(writer, &writer->nodes, node);
  string_printf(arena, out, "{\"rule\": \"%s\", \"value\": %zu, ", rule_name(node->rule), value);
  if (node->row) string_printf(arena, out, "\"row\": %zu, ", row);
  string_append(arena, out, "\"premises\": ");
  print_indices(writer, out, premises, node->count);
  string_append_c(arena, out, '}');
  return writer->nodes.count - 1;
}

/* ---- The whole ---- */

static json_t *save_claim(Writer *writer, const MqAnswer *answer) {
  Arena *arena = writer->arena;
  const Query *query = answer->query;
  const Witness *witness = certified(answer);
  json_t *root = json_owned(arena, json_object());
  json_set(arena, root, "format", json_integer(writer->format));
  json_set_text(arena, root, "lang", dialect_name(query->dialect));
  json_set(arena, root, "definitions", json_definitions(arena, query));
  json_set_text(arena, root, "query", span_one_line(arena, query->statement.span));
  json_set_text(arena, root, "verdict", verdict_name(answer->verdict));
  json_t *unknowns = json_set(arena, root, "witness", json_array());
  json_t *judgements = json_set(arena, root, "judgements", json_array());
  for (size_t i = 0; i < query->unknowns.count; i++)
    json_push(arena, unknowns, json_index(save_value(writer, witness->values[i])));
  for (size_t i = 0; i < query->judgements.count; i++) {
    if (witness->steps[i])
      json_push(arena, judgements, json_index(save_node(writer, witness->derivations[i])));
    else
      json_push(arena, judgements, witness->refuted[i] ? json_string("refuted") : json_null());
  }
  return root;
}

/* Spaces take a seventh of a long list of values or nodes, so a large certificate omits them. */
static void drop_spaces(GString *text) {
  size_t kept = 0;
  for (size_t i = 0; i < text->len; i++)
    if (text->str[i] != ' ') text->str[kept++] = text->str[i];
  g_string_truncate(text, kept);
}

void certificate_write(GString *out, Arena *arena, const MqAnswer *answer) {
  answer = answer_certified(answer);
  const Query *query = answer->query;
  Arena *survey = arena_child(arena);
  const Extensions extensions = extensions_choose(arena, &answer->job->values,
                                                  sorted_values(survey, query, certified(answer)));
  arena_free(survey);
  Writer writer = {.arena = arena,
                   .format = lowest_format(answer, &extensions),
                   .values = {.text = arena_string(arena)},
                   .nodes = {.text = arena_string(arena)}};
  if (writer.format >= 2) writer.extensions = extensions;
  json_write(arena, out, save_claim(&writer, answer));
  g_string_truncate(out, out->len - 1); /* drop the `}`, as two more fields follow */
  if (writer.extensions.rows_saved > MOST_REPEATED_ROWS) {
    drop_spaces(writer.values.text);
    drop_spaces(writer.nodes.text);
  }
  string_reserve(arena, out, writer.values.text->len + writer.nodes.text->len + 64);
  string_printf(arena, out, ", \"values\": [%s], \"derivation\": [%s]}\n", writer.values.text->str,
                writer.nodes.text->str);
  if (out->len > LIMIT_CERTIFICATE_BYTES) budget_stop(arena->budget, STOP_MEMORY);
}
