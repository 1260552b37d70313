/* What the lexer, the grammar and their helpers share. Nothing outside syntax/ includes this. */
#pragma once

#include "syntax/parse.h"

typedef struct {
  int kind;
  Span span;
  const char *text; /* of a word */
} Token;

/* A token that flex has matched and the grammar has not yet asked for. */
typedef struct {
  Token token;
  Int number;
} Pending;

typedef struct {
  Arena *arena;
  Complaint *complaint;
  const Source *source;
  Dialect dialect;
  uint32_t fed, scanned; /* how far the text has been given to flex, and matched by it */
  size_t chunk;
  void *scanner;
  LIST(Token) tokens; /* of this statement so far */
  LIST(Pending) pending;
  size_t next_pending;
  uint32_t surveyed;     /* how far the text has been searched for a type in parentheses */
  Binders unknown_terms; /* those with parameters, as the statement has declared them so far */
  bool in_equivalence;   /* a `~=` or `~<` has been read */
  Statement statement;
} Parser;

typedef LIST(Token) Words;

/* One function of a `rec`. */
typedef struct {
  Token name;
  const Term *function;
  Span body;
} Clause;

typedef LIST(Clause) Clauses;

/* tokens.c: the token that comes `skipped` after the next one. Lookahead stops at a `;`. */
Token peek_token(Parser *parser, size_t skipped);

/* Whether the token is a name that has no other use before `(`. */
bool token_is_word(Token token);

/* Whether a formula may start after a token of this kind. */
bool token_precedes_formula(int kind);

/* words.c */

/* Gives flex the next stretch of text, with each character of a name replaced by as many
 * NAME_START or NAME_REST bytes, so that the lexer's patterns need not know Unicode. */
size_t feed_lexer(Parser *parser, char *buffer, size_t room);
const char *word_text(Parser *parser, Span span);
int word_token(const Parser *parser, const char *word);

/* foreign_syntax.c: like foreign_word_hint, for a statement's first word, for a sign that covers
 * the span's start, and for a comment where a statement should start. */
const char *foreign_opening_hint(const char *word);
const char *foreign_sign_hint(Span *span);
const char *foreign_comment_hint(Span first);

/* missing_judgement.c: the atom at the latest token, as a judgement. */
const char *judgement_meant(Parser *parser);

/* hints.c */
_Noreturn void refuse_binder(Parser *parser, Token first, Token second);
_Noreturn void refuse_character(Parser *parser, Span span);
_Noreturn void refuse_token(Parser *parser, const char *const *names, size_t count);
_Noreturn void refuse_nesting(Parser *parser, Span span);

/* build.c: the grammar's actions, which also remove the sugar. */
Int build_number(Parser *parser, Span span);
size_t build_count(Parser *parser, Span span, Int number, long most);
Term *build_term(Parser *parser, Span span, Term node);
Term *build_with_places(Parser *parser, Span span, Term node); /* the user wrote its parts */
const Term *build_integer(Parser *parser, Span span, long number);
const Term *build_lambdas(Parser *parser, Span span, Words parameters, const Term *body);
const Term *build_function(Parser *parser, Span span, Token name, Words parameters,
                           const Term *body);
const Term *build_let(Parser *parser, Span span, const char *name, const Term *bound,
                      const Term *body);
const Type *build_type(Parser *parser, Span span, Type node);
const Datum *build_datum(Parser *parser, Span span, Datum node);
const Datum *build_braces(Parser *parser, Span span, Data entries);
const Datum *build_call(Parser *parser, Span span, Token function, Data arguments);
const Formula *build_formula(Parser *parser, Span span, Formula node);
const Formula *build_judgement(Parser *parser, Span span, Judgement judgement);
const Formula *build_row_in(Parser *parser, Span span, const Datum *row, const Datum *table);
const Formula *build_pred_call(Parser *parser, const Datum *call);
const Formula *build_membership(Parser *parser, Span span, const Datum *value,
                                const Judgement *meaning);
const Formula *build_comparison(Parser *parser, Span span, Operator op, Comparand first,
                                Comparand second, const Type *at);
const Formula *build_quantifier(Parser *parser, Span span, FormulaKind kind, Binders binders,
                                const Formula *body);
Binder build_binder(Parser *parser, const Token *sort, Token name);
Binder build_range(Parser *parser, Binder binder, const Datum *low, const Datum *high);
Binder build_typed(Parser *parser, Binder binder, const Type *at);
void set_header(Parser *parser, StatementKind kind, Token name, Words parameters);
void add_definition(Parser *parser, Token name, const Term *term);
void set_subject(Parser *parser, StatementKind kind, const Judgement *meaning, const Type *at);
void set_dialect(Parser *parser, Span span, const char *first, const char *second);
void set_bound(Parser *parser, Token name, Span span, Int number);
void set_expectation(Parser *parser, Span span, const char *first, const char *second);
void require_trait(Parser *parser, Span span, Trait trait, const char *what);

static inline void need_second_edition(Parser *parser) {
  parser->statement.edition = EDITION_SECOND;
}

/* build_laws.c */
bool is_in_outer_binders(const Parser *parser); /* of a `forall` that opens the statement */
Binder build_unknown_term(Parser *parser, Token sort, Token name);
Binder build_with_parameters(Parser *parser, Binder binder, Words parameters);
const Binder *find_unknown_term(const Parser *parser, const char *name); /* with parameters */
const Term *build_use(Parser *parser, Span span, Token name, Terms arguments);
const Formula *build_equivalence(Parser *parser, Span span, Bindings environment, const Term *first,
                                 Operator op, const Term *second, const Type *at);

/* recursion.c */
Clause build_clause(Parser *parser, Span span, Token name, Words parameters, const Term *body,
                    Span body_span);
void add_clause(Parser *parser, Clauses *clauses, Clause clause);
void add_recursive_definitions(Parser *parser, Span span, Clauses clauses);
const Term *build_let_rec(Parser *parser, Span span, Clauses clauses, const Term *body);
