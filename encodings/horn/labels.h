/* Which of the source's names a sentence may use: those that mean one function, as the reader of
 * the query sees it. */
#pragma once

#include "horn/system.h"

typedef struct {
  const System *system;
  Arena *arena;
  GHashTable *meanings; /* each name in the query's terms -> its Code, or NULL if it has several */
  Memo invented;        /* names, by Code */
} Labels;

Labels labels_find(Arena *arena, const System *system);

/* The name that the source gives the code, whatever else has that name; or NULL. */
const char *code_label(const Code *code);

/* The same, if it can mean no other code. It does not say what a closure holds. */
const char *label_of_code(const Labels *labels, const Code *code);

/* The name of a `def` that is in force at the query, and is this term with no variable free; or
 * NULL. */
const char *label_of_term(const Labels *labels, const Term *term);

/* The name of such a `def` whose value is this closure; or NULL. */
const char *label_of_closure(const Labels *labels, const Form *closure);

/* The hint with a subscript: a name that this code has in every sentence, and nothing else has. */
const char *label_invent(Labels *labels, const Code *code, const char *hint);
