/* Jansson's trees, owned by an arena, so that a stopped budget leaks none. */
#pragma once

#include "query/query.h"
#include <jansson.h>

/* Takes over a new reference. Stops the budget if it is NULL. */
json_t *json_owned(Arena *arena, json_t *tree);

/* Each takes over `child`, and returns it. */
json_t *json_put(json_t *object, const char *key, json_t *child);
json_t *json_add(json_t *array, json_t *child);

json_t *json_index(size_t index);
void json_append_to(GString *out, const json_t *tree);

/* The source text of each definition that the query depends on, in order. A new reference. */
json_t *json_definitions(Arena *arena, const Query *query);
