/* What is typed at the prompt: statements, and bare terms, which are run. */
#pragma once

#include "matryoshka.h"
#include <glib.h>

/* The line's last character that is neither a space nor in a comment, or NUL. */
char line_last_sign(const char *line);

/* Whether the line starts with something other than a statement. It changes nothing. */
bool line_starts_term(MqProgram *program, const char *line);

/* As mq_load_text, but reads a term where a statement is due as `run` of that term. */
const MqError *load_typed(MqProgram *program, const GString *typed, bool may_go_on);
