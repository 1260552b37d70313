/* Escapes by numeric entities, which HTML and Graphviz read alike. */
#include "report/markup.h"

#include "base/buffer.h"
#include "report/prose.h"
#include <string.h>

void markup_append(Arena *arena, GString *out, const char *text) {
  while (*text) {
    const gunichar character = prose_next(&text);
    if (character < 0x80 && strchr("<>&\"'|[]{}", (int)character))
      string_printf(arena, out, "&#%u;", character);
    else
      prose_append_character(arena, out, character);
  }
}
