/* Splits a sentence into words and code, and reads text that may hold any bytes. */
#include "report/prose.h"

#include "base/buffer.h"
#include <string.h>

enum { REPLACEMENT = 0xFFFD, LONGEST_CHARACTER = 6 };

static void add_fragment(Arena *arena, Fragments *fragments, const char *start, const char *end,
                         bool is_code) {
  if (start < end)
    PUSH(arena, *fragments, {arena_text(arena, start, (size_t)(end - start)), is_code});
}

Fragments prose_split(Arena *arena, const char *text) {
  Fragments fragments = {0};
  for (const char *open, *close; (open = strchr(text, '`')) && (close = strchr(open + 1, '`'));) {
    add_fragment(arena, &fragments, text, open, false);
    add_fragment(arena, &fragments, open + 1, close, true);
    text = close + 1;
  }
  add_fragment(arena, &fragments, text, text + strlen(text), false);
  return fragments;
}

gunichar prose_next(const char **at) {
  const gunichar character = **at & 0x80 ? g_utf8_get_char_validated(*at, -1) : (unsigned char)**at;
  const bool is_valid = g_unichar_validate(character);
  *at = is_valid ? g_utf8_next_char(*at) : *at + 1;
  if (character == '\t') return ' ';
  return is_valid && !g_unichar_iscntrl(character) ? character : REPLACEMENT;
}

void prose_append_character(Arena *arena, GString *out, gunichar character) {
  char bytes[LONGEST_CHARACTER];
  string_append_len(arena, out, bytes, (size_t)g_unichar_to_utf8(character, bytes));
}

void prose_append_plain(Arena *arena, GString *out, const char *text) {
  while (*text) prose_append_character(arena, out, prose_next(&text));
}
