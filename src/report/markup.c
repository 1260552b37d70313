#include "report/markup.h"

#include "syntax/source.h"
#include <string.h>

const char *markup_escape(Arena *arena, const char *text) {
  GString *plain = arena_string(arena), *escaped = arena_string(arena);
  text_append_plain(plain, text, strlen(text));
  for (const char *at = plain->str; *at; at++) {
    if (strchr("<>&\"'|[]{}", *at))
      g_string_append_printf(escaped, "&#%d;", *at);
    else
      g_string_append_c(escaped, *at);
  }
  return escaped->str;
}
