/* What the lexer, the grammar and their helpers share. Nothing outside syntax/ includes this. */
#pragma once

#include "syntax/parse.h"

typedef struct {
  int kind;
  Span span;
  const char *text; /* of a word */
} Token;

typedef struct {
  Arena *arena;
  Complaint *complaint;
  const Source *source;
  Dialect dialect;
  uint32_t fed, scanned; /* how far the text has been given to flex, and matched by it */
  size_t chunk;
  LIST(Token) tokens; /* of this statement so far */
  Statement statement;
} Parser;

typedef LIST(Token) Words;

/* words.c */

/* Gives flex the next stretch of text, with each character of a name replaced by as many
 * NAME_START or NAME_REST bytes, so that the lexer's patterns need not know Unicode. */
size_t feed_lexer(Parser *parser, char *buffer, size_t room);
const char *word_text(Parser *parser, Span span);
int word_token(const Parser *parser, const char *word);

/* hints.c */
_Noreturn void refuse_character(Parser *parser, Span span);
_Noreturn void refuse_token(Parser *parser, const char *const *names, size_t count);
_Noreturn void refuse_nesting(Parser *parser, Span span);

/* build.c: the grammar's actions, which also remove the sugar. */
Int build_number(Parser *parser, Span span);
size_t build_count(Parser *parser, Span span, Int number, long most);
Term *build_term(Parser *parser, Span span, Term node);
const Term *build_integer(Parser *parser, Span span, long number);
const Term *build_lambdas(Parser *parser, Span span, Words parameters, const Term *body);
const Term *build_definition(Parser *parser, Span span, Token name, bool recursive,
                             Words parameters, const Term *body);
const Term *build_let(Parser *parser, Span span, const char *name, const Term *bound,
                      const Term *body);
const Type *build_type(Parser *parser, Span span, Type node);
const Datum *build_datum(Parser *parser, Span span, Datum node);
const Datum *build_call(Parser *parser, Span span, Token function, const Datum *argument);
const Formula *build_formula(Parser *parser, Span span, Formula node);
const Formula *build_judgement(Parser *parser, Span span, Judgement judgement);
const Formula *build_row_in(Parser *parser, Span span, const Datum *row, const Datum *table);
Binder build_binder(Parser *parser, const Token *sort, Token name);
void set_definition(Parser *parser, Token name, const Term *term);
void set_dialect(Parser *parser, Span span, const char *first, const char *second);
void set_bound(Parser *parser, Token name, Span span, Int number);
void set_expectation(Parser *parser, Span span, const char *first, const char *second);
void require_dialect(Parser *parser, Span span, Dialect dialect, const char *what);
