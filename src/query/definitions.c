/* Keeps definitions in order, and lists them by name and by value. */
#include "query/definitions.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  DefinitionList all, terms;
} Namesakes;

Definitions definitions_make(Arena *arena) {
  return (Definitions){arena, .by_name = arena_hash_table(arena, g_str_hash, g_str_equal)};
}

void definitions_add(Definitions *definitions, Definition *definition) {
  Arena *arena = definitions->arena;
  definition->index = definitions->all.count;
  EACH (used, definition->uses) definition->edition = MAX(definition->edition, (*used)->edition);
  Namesakes *namesakes = g_hash_table_lookup(definitions->by_name, definition->name);
  if (!namesakes) {
    namesakes = NEW(arena, Namesakes);
    g_hash_table_insert(definitions->by_name, (char *)definition->name, namesakes);
  }
  PUSH(arena, definitions->all, definition);
  PUSH(arena, namesakes->all, definition);
  if (definition->kind == DEFINITION_TERM) PUSH(arena, namesakes->terms, definition);
  if (definition->kind == DEFINITION_FAMILY) PUSH(arena, definitions->families, definition);
  if (!definition->value || definition->is_broken) return;
  const Key key = KEY(definition->value);
  DefinitionList *equal = memo_get(&definitions->by_value, key);
  if (!equal) memo_put(arena, &definitions->by_value, key, equal = NEW(arena, DefinitionList));
  PUSH(arena, *equal, definition);
}

void definitions_add_broken(Definitions *definitions, const char *name, Span span,
                            const Value *any) {
  Arena *arena = definitions->arena;
  Definition *broken = NEW(arena, Definition);
  *broken = (Definition){.name = name ? arena_text(arena, name, strlen(name)) : "",
                         .span = span,
                         .kind = DEFINITION_TERM,
                         .value = any,
                         .is_broken = true,
                         .arity = 1};
  definitions_add(definitions, broken);
  if (!name) PUSH(arena, definitions->unread, broken);
}

static size_t count_before(DefinitionList list, size_t visible) {
  size_t low = 0, high = list.count;
  while (low < high) {
    const size_t middle = (low + high) / 2;
    if (list.items[middle]->index < visible)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

void definitions_truncate(Definitions *definitions, size_t count) {
  definitions->families.count = count_before(definitions->families, count);
  definitions->unread.count = count_before(definitions->unread, count);
  while (definitions->all.count > count) {
    const Definition *last = definitions->all.items[--definitions->all.count];
    Namesakes *namesakes = g_hash_table_lookup(definitions->by_name, last->name);
    namesakes->all.count = count_before(namesakes->all, count);
    namesakes->terms.count = count_before(namesakes->terms, count);
  }
}

static const Definition *latest_before(DefinitionList list, size_t visible) {
  const size_t count = count_before(list, visible);
  return count ? list.items[count - 1] : NULL;
}

const Definition *definitions_unread(const Definitions *definitions, size_t visible) {
  return latest_before(definitions->unread, visible);
}

const Definition *definitions_find(const Definitions *definitions, const char *name, size_t visible,
                                   bool terms_only) {
  const Namesakes *namesakes = g_hash_table_lookup(definitions->by_name, name);
  if (!terms_only) return namesakes ? latest_before(namesakes->all, visible) : NULL;
  const Definition *term = namesakes ? latest_before(namesakes->terms, visible) : NULL;
  const Definition *unread = definitions_unread(definitions, visible);
  return unread && (!term || term->index < unread->index) ? unread : term;
}

static int by_index(const void *left, const void *right) {
  const Definition *a = *(const Definition *const *)left, *b = *(const Definition *const *)right;
  return (a->index > b->index) - (a->index < b->index);
}

DefinitionList definitions_needed(Arena *arena, DefinitionList used) {
  DefinitionList needed = {0};
  Memo seen = {0};
  for (size_t next = 0; next <= needed.count; next++) {
    const DefinitionList more = next == 0 ? used : needed.items[next - 1]->uses;
    EACH (definition, more) {
      const Span span = (*definition)->span;
      if (memo_visit(arena, &seen, KEY(span.source, .number = span.start)))
        PUSH(arena, needed, *definition);
    }
  }
  if (needed.count) qsort(needed.items, needed.count, sizeof *needed.items, by_index);
  return needed;
}
