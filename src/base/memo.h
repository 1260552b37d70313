/* Hash tables that belong to an arena: memos keyed by identity, and sets for hash-consing. */
#pragma once

#include "base/arena.h"

typedef struct {
  const void *first, *second, *third;
  size_t number;
} Key;

#define KEY(...) ((Key){.first = __VA_ARGS__})

/* A zeroed Memo is empty. */
typedef struct {
  GHashTable *table;
} Memo;

void *memo_get(const Memo *memo, Key key);
void memo_put(Arena *arena, Memo *memo, Key key, const void *value);

/* For memos whose values are indices. */
bool memo_get_index(const Memo *memo, Key key, size_t *index);
void memo_put_index(Arena *arena, Memo *memo, Key key, size_t index);

/* Adds the key and says whether it was new. */
bool memo_visit(Arena *arena, Memo *memo, Key key);

GHashTable *arena_hash_table(Arena *arena, GHashFunc hash, GEqualFunc equal);
void arena_hash_add(Arena *arena, GHashTable *set, const void *member);

/* One shared copy of each array of pointers, so that arrays can be compared by address. */
typedef struct {
  GHashTable *table;
} Tuples;

const void *tuple_intern(Arena *arena, Tuples *tuples, const void *pointers, size_t count);

static inline uint64_t hash_mix(uint64_t hash, uint64_t word) {
  hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
  return hash ^ (hash >> 32);
}

static inline uint64_t hash_pointer(uint64_t hash, const void *pointer) {
  return hash_mix(hash, (uintptr_t)pointer);
}
