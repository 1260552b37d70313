/* Writes an expanded term back as the user would, for them to paste after the statement. */
#pragma once

#include "query/scope.h"

/* Uses `let rec` and the names of `def`s, if that text reads back in the scope as the same term. */
const char *term_quote(const Scope *scope, const Term *term);

/* The term in this text, which has a source of its own. Complains if there is none. */
const Term *term_parse(const Scope *scope, const char *text);
