#include "report/json_tree.h"

static void release(void *tree) { json_decref(tree); }

json_t *json_owned(Arena *arena, json_t *tree) {
  if (!tree) budget_stop(arena->budget, STOP_MEMORY);
  arena_defer(arena, release, tree);
  return tree;
}

json_t *json_put(json_t *object, const char *key, json_t *child) {
  return json_object_set_new(object, key, child) == 0 ? child : NULL;
}

json_t *json_add(json_t *array, json_t *child) {
  return json_array_append_new(array, child) == 0 ? child : NULL;
}

json_t *json_index(size_t index) { return json_integer((json_int_t)index); }

static int append(const char *text, size_t length, void *out) {
  g_string_append_len(out, text, (gssize)length);
  return 0;
}

void json_append_to(GString *out, const json_t *tree) {
  json_dump_callback(tree, append, out, JSON_REAL_PRECISION(6));
}

json_t *json_definitions(Arena *arena, const Query *query) {
  const DefinitionList needed = definitions_needed(arena, query->scope.used);
  json_t *texts = json_owned(arena, json_array());
  EACH (definition, needed) json_add(texts, json_string(span_one_line(arena, (*definition)->span)));
  return json_incref(texts);
}
