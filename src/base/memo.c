/* Memos and tuples, on GLib's hash tables. */
#include "base/memo.h"

#include <string.h>

/* What GLib spends on an entry, allowing for a table that is half empty. */
enum { ENTRY_BYTES = 32 };

/* Every so many entries, make sure that the table could be rebuilt four times as large. */
enum { ENTRIES_BETWEEN_PROBES = 4096, REBUILD_BYTES = 48 };

static void destroy_table(void *table) { g_hash_table_destroy(table); }

GHashTable *arena_hash_table(Arena *arena, GHashFunc hash, GEqualFunc equal) {
  GHashTable *table = g_hash_table_new(hash, equal);
  arena_defer(arena, destroy_table, table);
  return table;
}

void arena_hash_add(Arena *arena, GHashTable *set, const void *member) {
  arena_charge(arena, ENTRY_BYTES);
  const size_t size = g_hash_table_size(set);
  if (size % ENTRIES_BETWEEN_PROBES == 0) budget_require_room(arena->budget, size * REBUILD_BYTES);
  g_hash_table_add(set, (void *)member);
}

typedef struct {
  Key key;
  union {
    const void *value;
    size_t index;
  };
} Entry;

static guint hash_key(const void *pointer) {
  const Key *key = pointer;
  const uint64_t hash = hash_pointer(hash_mix(1, key->number), key->first);
  return (guint)hash_pointer(hash_pointer(hash, key->second), key->third);
}

static gboolean same_key(const void *a, const void *b) { return memcmp(a, b, sizeof(Key)) == 0; }

static Entry *find(const Memo *memo, const Key *key) {
  return memo->table ? g_hash_table_lookup(memo->table, key) : NULL;
}

static Entry *find_or_add(Arena *arena, Memo *memo, const Key *key) {
  Entry *entry = find(memo, key);
  if (entry) return entry;
  if (!memo->table) memo->table = arena_hash_table(arena, hash_key, same_key);
  entry = NEW(arena, Entry);
  entry->key = *key;
  arena_hash_add(arena, memo->table, entry);
  return entry;
}

void *memo_get(const Memo *memo, Key key) {
  const Entry *entry = find(memo, &key);
  return entry ? (void *)entry->value : NULL;
}

void memo_put(Arena *arena, Memo *memo, Key key, const void *value) {
  find_or_add(arena, memo, &key)->value = value;
}

bool memo_get_index(const Memo *memo, Key key, size_t *index) {
  const Entry *entry = find(memo, &key);
  if (entry) *index = entry->index;
  return entry != NULL;
}

void memo_put_index(Arena *arena, Memo *memo, Key key, size_t index) {
  find_or_add(arena, memo, &key)->index = index;
}

bool memo_visit(Arena *arena, Memo *memo, Key key) {
  Entry *entry = find_or_add(arena, memo, &key);
  return entry->index++ == 0;
}

typedef struct {
  const void *const *pointers;
  size_t count;
} Tuple;

static guint hash_tuple(const void *pointer) {
  const Tuple *tuple = pointer;
  uint64_t hash = tuple->count;
  for (size_t i = 0; i < tuple->count; i++) hash = hash_pointer(hash, tuple->pointers[i]);
  return (guint)hash;
}

static gboolean same_tuple(const void *left, const void *right) {
  const Tuple *a = left, *b = right;
  return a->count == b->count &&
         (a->count == 0 || memcmp(a->pointers, b->pointers, a->count * sizeof(void *)) == 0);
}

const void *tuple_intern(Arena *arena, Tuples *tuples, const void *pointers, size_t count) {
  if (!tuples->table) tuples->table = arena_hash_table(arena, hash_tuple, same_tuple);
  Tuple wanted = {pointers, count};
  const Tuple *found = g_hash_table_lookup(tuples->table, &wanted);
  if (found) return found->pointers;
  wanted.pointers = arena_copy(arena, pointers, count, sizeof(void *));
  arena_hash_add(arena, tuples->table, CLONE(arena, &wanted));
  return wanted.pointers;
}
