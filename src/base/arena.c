/* Arenas: chunks that are handed out in order, and a list of things to release with them. */
#include "base/arena.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 8, SMALLEST_CHUNK = 4096, LARGEST_CHUNK = 1 << 20 };

struct Chunk {
  Chunk *previous;
  uint64_t bytes[];
};

struct Cleanup {
  Cleanup *previous;
  Task *release;
  void *object;
};

void arena_charge(Arena *arena, size_t bytes) {
  budget_charge(arena->budget, bytes);
  arena->charged += bytes;
}

static char *add_chunk(Arena *arena, size_t bytes) {
  arena_charge(arena, bytes);
  Chunk *chunk = malloc(sizeof(Chunk) + bytes);
  if (!chunk) budget_stop(arena->budget, STOP_MEMORY);
  chunk->previous = arena->chunks;
  arena->chunks = chunk;
  return (char *)chunk->bytes;
}

static void *reserve(Arena *arena, size_t count, size_t size) {
  size_t bytes = 0;
  if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 4)
    budget_stop(arena->budget, STOP_MEMORY);
  bytes = MAX(ALIGNMENT, (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT);
  if (bytes > arena->room) {
    const size_t usual = CLAMP(arena->charged, SMALLEST_CHUNK, LARGEST_CHUNK);
    if (bytes > usual / 4) return add_chunk(arena, bytes);
    arena->next = add_chunk(arena, usual);
    arena->room = usual;
  }
  arena->next += bytes;
  arena->room -= bytes;
  return arena->next - bytes;
}

void *arena_alloc(Arena *arena, size_t count, size_t size) {
  void *items = reserve(arena, count, size);
  return memset(items, 0, count * size);
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size) {
  void *copy = reserve(arena, count, size);
  return count ? memcpy(copy, items, count * size) : copy;
}

void *arena_grow(Arena *arena, const void *items, size_t *capacity, size_t size) {
  const size_t larger = MAX(4, *capacity * 2);
  void *grown = reserve(arena, larger, size);
  if (*capacity) memcpy(grown, items, *capacity * size);
  *capacity = larger;
  return grown;
}

typedef struct {
  Arena *arena;
  Cleanup cleanup;
} Deferral;

static void record_cleanup(void *state) {
  const Deferral *deferral = state;
  deferral->arena->cleanups = CLONE(deferral->arena, &deferral->cleanup);
}

void arena_defer(Arena *arena, Task *release, void *object) {
  Deferral deferral = {arena, {arena->cleanups, release, object}};
  const Stop stop = budget_try(arena->budget, record_cleanup, &deferral);
  if (stop == STOP_NONE) return;
  release(object);
  budget_stop(arena->budget, stop);
}

void arena_free(Arena *arena) {
  for (const Cleanup *cleanup = arena->cleanups; cleanup; cleanup = cleanup->previous)
    cleanup->release(cleanup->object);
  while (arena->chunks) {
    Chunk *previous = arena->chunks->previous;
    free(arena->chunks);
    arena->chunks = previous;
  }
  arena->budget->memory_used -= arena->charged;
  *arena = (Arena){.budget = arena->budget};
}

static void free_child(void *child) { arena_free(child); }

Arena *arena_child(Arena *parent) {
  Arena *child = NEW(parent, Arena);
  child->budget = parent->budget;
  arena_defer(parent, free_child, child);
  return child;
}

char *arena_text(Arena *arena, const char *text, size_t length) {
  char *copy = reserve(arena, length + 1, 1);
  if (length) memcpy(copy, text, length);
  copy[length] = '\0';
  return copy;
}

char *arena_printf(Arena *arena, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char small[256];
  const int length = vsnprintf(small, sizeof small, format, arguments);
  va_end(arguments);
  if (length < 0) budget_stop(arena->budget, STOP_MEMORY);
  if ((size_t)length < sizeof small) return arena_text(arena, small, (size_t)length);
  char *text = reserve(arena, (size_t)length + 1, 1);
  va_start(arguments, format);
  vsnprintf(text, (size_t)length + 1, format, arguments);
  va_end(arguments);
  return text;
}

static void free_string(void *string) { g_string_free(string, TRUE); }

GString *arena_string(Arena *arena) {
  arena_charge(arena, sizeof(GString) + 128); /* GLib's least */
  GString *string = g_string_new("");
  arena_defer(arena, free_string, string);
  return string;
}
