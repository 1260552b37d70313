/* Prints values without unfolding them: a table that is shared, long or deep gets a name, and is
 * written out once, after the ones that it holds.
 *
 *   names.c        finds the values to be shown, and names them
 *   bases.c        finds the smaller table that each one extends
 *   names_shared.c keeps their names the same in every format
 *   names_print.c  writes them */
#pragma once

#include "query/query.h"

typedef struct {
  const char *name;  /* NULL if the value is written out wherever it occurs */
  const char *stem;  /* the label of the lambda whose table it is, to start its name with */
  const Value *base; /* a named table that this one extends by a few rows */
  size_t uses, width, index;
  bool wants_name, is_numbered; /* `is_numbered`: we make up its name, such as t1 or M2 */
  bool is_part;                 /* it is written inside something else, so it should be short */
  bool is_shown;                /* it appears in the output; a value that was only found may not */
  bool is_open;                 /* its rows are shown */
  bool is_users;                /* the program gave it its name, so it needs no definition */
} Naming;

typedef struct {
  bool as_types;
  bool in_users_terms; /* use the names of the program's `val`s and families */
  bool as_picture;     /* name every table, and show its rows */
} NamingStyle;

typedef struct {
  Arena *arena;
  Values *values;
  const Query *query;
  NamingStyle style;
  Memo namings;
  ValueList all;   /* every value to be shown, parts before wholes */
  ValueList named; /* the values to be defined or drawn under their names */
  LIST(ValueList) groups;
  GHashTable *taken;
  GString *scratch;
  LIST(uint64_t) rows_seen; /* a bit for each value's id */
  Memo arrays_seen;         /* how far each shared array of rows has been read */
} Names;

/* The names that have been made up for one answer's values. */
typedef struct {
  Arena *arena;
  Memo by_value;
  GHashTable *taken;
  GHashTable *counters;  /* by stem: the last number that was used with it, as 2 is in M2 */
  bool takes_only_stems; /* for now, only the tables that are named after lambdas are numbered */
} NameBook;

/* ---- names.c ---- */

NameBook name_book_make(Arena *arena);
Names names_make(Arena *arena, Values *values, const Query *query, NamingStyle style);

/* Both note that the value will be shown. `names_add` counts a use: a table used twice is named. */
Naming *names_mention(Names *names, const Value *value);
Naming *names_add(Names *names, const Value *value);

/* Notes that the value's rows will be shown, even if the program has a name for it. */
Naming *names_open(Names *names, const Value *value);
Naming *names_of(const Names *names, const Value *value);

/* Notes that these values are shown next, so that t1, t2... follow the reader's order. A table that
 * is named after a lambda is numbered by size instead, so that a doll precedes its holder. */
void names_show_next(Names *names, ValueList values);

/* Call each once, after every value has been noted. The first decides which values go by a name,
 * and returns whether any name must be made up. The second takes those from the book, or enters
 * them. */
bool names_choose(Names *names);
void names_number(Names *names, NameBook *book);

/* Whether the value is a table of one row that a derivation writes out instead of naming. */
bool names_is_brief(const Names *names, const Value *value);

/* Reserves `name`, with primes added until nothing in the program or the answer has it. */
const char *names_unused(Names *names, const char *name);

/* ---- bases.c ---- */

/* Sets each table's base. `names->all` must be sorted, so that smaller tables come first. */
void names_find_bases(const Names *names);

/* ---- names_print.c ---- */

/* The value's name, or else the value written out. */
const char *names_refer(const Names *names, const Value *value);

/* The value written out, even if named. Long rows wrap to column `indent`, unless that is 0. */
const char *names_define(const Names *names, const Value *value, size_t indent);
