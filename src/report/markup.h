/* Users' text inside HTML, and inside Graphviz's HTML-like labels. */
#pragma once

#include "base/arena.h"

/* Appends the text on one line, with nothing in it that either could take for markup. */
void markup_append(Arena *arena, GString *out, const char *text);
