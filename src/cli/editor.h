/* Line editing, history and completion, on libedit. Without a terminal, plain lines. */
#pragma once

#include "matryoshka.h"
#include <glib.h>

typedef struct Editor Editor;
typedef enum { EDITOR_LINE, EDITOR_INTERRUPTED, EDITOR_END } EditorEvent;

/* Completes the names that `*program` defines at the time. */
Editor *editor_new(MqProgram *const *program);
bool editor_is_interactive(const Editor *editor);
EditorEvent editor_read(Editor *editor, const char *prompt, GString *line);
void editor_remember(Editor *editor, const char *entry);
void editor_free(Editor *editor);
