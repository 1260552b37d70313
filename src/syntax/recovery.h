/* Finds where reading can go on after a statement with an error, and what is skipped meanwhile. */
#pragma once

#include "syntax/parse.h"

typedef struct {
  const Source *source;
  uint32_t offset; /* where the statement was read from */
  Dialect dialect;
  bool is_parsed;      /* the error is not in the syntax */
  uint32_t read_to;    /* the parser accepted the text before this */
  bool is_last;        /* nothing after the statement will be read */
  GHashTable *defined; /* its keys are the program's names, which may spell a statement's word */
} Damage;

/* Text that is skipped, and what it might have done had it been read. */
typedef struct {
  Span span;
  uint32_t next; /* after its `;`, if it has one */
  size_t expectations;
  Texts names; /* that it may define */
  bool may_include, may_set_lang;
  bool is_remark; /* it is prose, or another language's comment */
} Skipped;

typedef LIST(Skipped) SkippedList;

/* The broken statement, and then each stretch that could be either its tail or a statement. The
 * last of these ends where a statement surely starts, or with the text. */
SkippedList recovery_skip(Arena *arena, Damage damage);

/* Parses the span as if the text ended there. Returns false, with a complaint, if it cannot. */
bool recovery_parse(Arena *arena, Span span, Dialect dialect, Statement *statement,
                    Complaint *complaint);

/* Where the last token before the statement's `expect` ends. The statement must have one. */
uint32_t end_before_expect(Arena *arena, Span statement);
