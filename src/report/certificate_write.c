#include "report/certificate.h"
#include "report/json_tree.h"
#include "report/report.h"

typedef struct {
  Arena *arena;
  json_t *values, *nodes;
  Memo indices;
} Saver;

static json_t *append(Saver *saver, json_t *list, const void *saved, json_t *entry) {
  json_array_append(list, entry);
  json_t *index = json_owned(saver->arena, json_index(json_array_size(list) - 1));
  memo_put(saver->arena, &saver->indices, KEY(saved), index);
  return index;
}

/* Each returns the index, which the saver owns. */
static json_t *save_value(Saver *saver, const Value *value) {
  Arena *arena = saver->arena;
  budget_tick(arena->budget);
  json_t *index = memo_get(&saver->indices, KEY(value));
  if (index) return index;
  json_t *entry = json_owned(arena, json_object());
  if (value->kind == VALUE_INTEGER || value->kind == VALUE_ADDRESS) {
    json_put(entry, value->kind == VALUE_INTEGER ? "int" : "address",
             json_string(int_text(arena, value->number)));
  } else if (value->kind == VALUE_WRONG) {
    json_put(entry, "wrong", json_true());
  } else if (value->kind == VALUE_THUNK) {
    json_object_set(entry, "thunk", value->left ? save_value(saver, value->left) : json_null());
  } else {
    json_t *parts = json_put(entry, value->left ? "pair" : "table", json_array());
    if (value->left) json_array_append(parts, save_value(saver, value->left));
    if (value->right) json_array_append(parts, save_value(saver, value->right));
    arena_charge(arena, value->count * 16);
    for (size_t i = 0; i < value->count; i++)
      json_array_append(parts, save_value(saver, value->rows[i]));
  }
  return append(saver, saver->values, value, entry);
}

static json_t *save_node(Saver *saver, const Derivation *node) {
  budget_tick(saver->arena->budget);
  json_t *index = memo_get(&saver->indices, KEY(node));
  if (index) return index;
  json_t *entry = json_owned(saver->arena, json_pack("{sssO}", "rule", rule_name(node->rule),
                                                     "value", save_value(saver, node->value)));
  if (node->row) json_object_set(entry, "row", save_value(saver, node->row));
  json_t *premises = json_put(entry, "premises", json_array());
  for (size_t i = 0; i < node->count; i++)
    json_array_append(premises, save_node(saver, node->premises[i]));
  return append(saver, saver->nodes, node, entry);
}

void certificate_write(GString *out, Arena *arena, const MqAnswer *answer) {
  const Query *query = answer->job->query;
  const Witness *witness = answer->witness;
  json_t *root = json_owned(arena, json_pack("{siss}", "format", CERTIFICATE_VERSION, "lang",
                                             dialect_name(query->dialect)));
  json_put(root, "definitions", json_definitions(arena, query));
  json_put(root, "query", json_string(span_one_line(arena, query->statement.span)));
  json_put(root, "verdict", json_string(verdict_name(answer->verdict)));
  json_t *unknowns = json_put(root, "witness", json_array());
  json_t *judgements = json_put(root, "judgements", json_array());
  Saver saver = {arena, .values = json_put(root, "values", json_array())};
  saver.nodes = json_put(root, "derivation", json_array());
  for (size_t i = 0; i < query->unknowns.count; i++)
    json_array_append(unknowns, save_value(&saver, witness->values[i]));
  for (size_t i = 0; i < query->judgements.count; i++) {
    if (witness->steps[i])
      json_array_append(judgements, save_node(&saver, witness->derivations[i]));
    else
      json_add(judgements, witness->refuted[i] ? json_string("refuted") : json_null());
  }
  json_append_to(out, root);
  g_string_append_c(out, '\n');
}
