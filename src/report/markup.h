/* Users' text inside HTML, and inside Graphviz's HTML-like labels. */
#pragma once

#include "base/arena.h"

const char *markup_escape(Arena *arena, const char *text);
