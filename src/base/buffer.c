/* Grows GStrings by a realloc that may fail. */
#include "base/buffer.h"

#include <stdio.h>
#include <string.h>

void string_reserve(Arena *arena, GString *string, size_t more) {
  if (more < string->allocated_len - string->len) return;
  if (more > SIZE_MAX / 4) budget_stop(arena->budget, STOP_MEMORY);
  const size_t size = MAX(string->len + more + 1, string->allocated_len / 2 * 3);
  arena_charge(arena, size - string->allocated_len);
  char *grown = g_try_realloc(string->str, size);
  if (!grown) budget_stop(arena->budget, STOP_MEMORY);
  string->str = grown;
  string->allocated_len = size;
}

void string_append_len(Arena *arena, GString *string, const char *text, size_t length) {
  string_reserve(arena, string, length);
  if (length) memcpy(string->str + string->len, text, length);
  string->str[string->len += length] = '\0';
}

void string_append(Arena *arena, GString *string, const char *text) {
  string_append_len(arena, string, text, strlen(text));
}

void string_append_c(Arena *arena, GString *string, char character) {
  string_append_len(arena, string, &character, 1);
}

void string_printf(Arena *arena, GString *string, const char *format, ...) {
  for (;;) {
    const size_t room = string->allocated_len - string->len;
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(string->str + string->len, room, format, arguments);
    va_end(arguments);
    if (length >= 0 && (size_t)length < room) {
      string->len += (size_t)length;
      return;
    }
    string->str[string->len] = '\0';
    string_reserve(arena, string, length < 0 ? SIZE_MAX : (size_t)length);
  }
}
