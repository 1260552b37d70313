/* Appending to a GString within a budget. GLib aborts if it cannot grow one; these count the growth
 * against the arena, and stop its budget instead. Use them for any text whose size the input
 * decides.
 */
#pragma once

#include "base/arena.h"

/* After this, any function can add that many bytes without allocating. */
void string_reserve(Arena *arena, GString *string, size_t more);

void string_append(Arena *arena, GString *string, const char *text);
void string_append_len(Arena *arena, GString *string, const char *text, size_t length);
void string_append_c(Arena *arena, GString *string, char character);

/* Appends, unlike g_string_printf. */
void string_printf(Arena *arena, GString *string, const char *format, ...) G_GNUC_PRINTF(3, 4);
