/* Any text as LaTeX that prints it, with the macros of preamble.tex. */
#pragma once

#include "report/prose.h"

typedef enum {
  TEX_WORDS,
  TEX_SOURCE,  /* as the user typed it, spaces included */
  TEX_PRINTED, /* code that we printed, in which `\`, `->` and the like become the paper's signs */
} TexKind;

/* Appends LaTeX as it is. */
void tex_put(Sheet tex, const char *latex);

/* Appends the text, escaped, between two pieces of LaTeX. */
void tex_wrap(Sheet tex, const char *before, const char *text, TexKind kind, const char *after);

/* Appends lines of source text as the argument of a macro, whose `opening` ends with its brace. */
void tex_lines(Sheet tex, const char *opening, Texts lines);

/* Appends a sentence, with what stands between backticks as code of that kind. */
void tex_prose(Sheet tex, const char *before, const char *text, TexKind code, const char *after);

/* The same for a user's comment, with its emphasis. */
void tex_comment(Sheet tex, const char *before, const char *text, const char *after);
