/* Matryoshka: a solver for Siek's declarative semantics of the call-by-value lambda calculus.
 *
 * Load query text into a program, solve its statements one by one, and read or render each answer.
 * The library keeps no global state, prints nothing and never exits. Several threads may solve
 * statements of one program at once, as long as none is loading into it. */
#ifndef MATRYOSHKA_H
#define MATRYOSHKA_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

#define MQ_VERSION "0.1.0"

/* The version of the library that is running. */
const char *mq_version(void);

typedef struct {
  unsigned major, minor, patch;
} MqZ3Version;

/* The version of the Z3 that is running. */
MqZ3Version mq_z3_version(void);

/* ---- Programs: definitions, and the statements that ask something ---- */

typedef struct MqProgram MqProgram;
typedef struct MqCancel MqCancel;

typedef struct {
  const char *file;
  size_t line, column; /* from 1, in characters; 0 if the error has no position */
  const char *message;
  const char *report; /* "file:line:column: error: message", the line and a caret */
  bool unfinished;    /* the text ended in the middle of a statement */
} MqError;

MqProgram *mq_program_new(void);
void mq_program_free(MqProgram *program);

/* Loading computes a statement's family instances, to find errors in them, and then frees them.
 * This bounds the MiB that it takes for one statement other than a definition. One that needs more
 * is loaded without that check, and solving it with no more memory gives MQ_UNKNOWN. */
void mq_program_set_memory(MqProgram *program, size_t mebibytes);

/* Likewise bounds the seconds that loading takes for one statement, but to no less than 1. A `val`
 * that needs more is an error, and so is any load once `cancel` is requested. The token may be
 * NULL, and must outlast the loads. A new program has neither limit. */
void mq_program_set_timeout(MqProgram *program, double seconds, const MqCancel *cancel);

/* Each adds to the program and returns NULL, or returns the first error and adds nothing. The
 * error lasts until the next load. The path "-" is standard input. */
const MqError *mq_load_file(MqProgram *program, const char *path);
const MqError *mq_load_text(MqProgram *program, const char *name, const char *text, size_t length);

/* The index-th warning of the latest load, or NULL past the last. It lasts until the next load. */
const MqError *mq_warning(const MqProgram *program, size_t index);

/* Makes later loads keep going: a statement with an error is left out, as is each that depends on
 * it, and the others are added. A load still returns its first error, and adds nothing if the text
 * cannot be read at all. Such a load's errors last as long as the program. */
void mq_program_set_keep_going(MqProgram *program, bool keep_going);

/* The index-th error that still lasts, in the order of the text, or NULL past the last. */
const MqError *mq_error(const MqProgram *program, size_t index);

/* Lets later loads read only the built-in files, and the regular files inside `directory` unless
 * that is NULL. A load's path or name is then relative to the directory. No absolute path is
 * followed, nor any `..` or link that leads out. If the directory cannot be opened, sets errno,
 * returns false, and confines as NULL does. */
bool mq_program_confine(MqProgram *program, const char *directory);

/* `pause` is called before each statement is loaded, on a thread of the library's. The time that it
 * takes counts against no limit. It may be NULL. */
void mq_program_set_pause(MqProgram *program, void (*pause)(void *context), void *context);

/* Its calculus, as `lang` names it: "lambda", "systemf", "refs" or "refs exact". */
const char *mq_program_lang(const MqProgram *program);

/* How many statements have an answer: all but `lang`, `include`, `def`, `val` and `pred`. */
size_t mq_statement_count(const MqProgram *program);

/* The name of the index-th `def`, `val` or `pred`, or NULL past the last. */
const char *mq_definition_name(const MqProgram *program, size_t index);

/* A stretch of text, counted as in MqError. The end is just past it. All are 0 if there is none. */
typedef struct {
  size_t line, column, end_line, end_column;
} MqExtent;

/* Where the index-th statement is, without its `;`, and whether it has an `expect`. */
MqExtent mq_statement_extent(const MqProgram *program, size_t index);
bool mq_statement_expects(const MqProgram *program, size_t index);

/* These take the very pointer that the library gave for an error or a warning. They say what it
 * points at, in its own file; which statement of the loaded text it belongs to, which for an
 * included file is the `include`; how many of the program's statements come before it; and how many
 * `expect`s were left out with it by a load that kept going. */
MqExtent mq_error_extent(const MqError *error);
MqExtent mq_error_statement_extent(const MqError *error);
size_t mq_error_place(const MqError *error);
size_t mq_error_expectations(const MqError *error);

/* ---- Solving ---- */

typedef struct MqAnswer MqAnswer;

/* MQ_AUDIT is MQ_AUTO, but then runs every other method too: if two disagree, that is MQ_FAULT. */
typedef enum {
  MQ_AUTO,
  MQ_UNFOLD,
  MQ_LITERAL,
  MQ_OPEN,
  MQ_HORN,
  MQ_AUDIT,
  MQ_CONSTRUCT
} MqEncoding;

/* "auto", "unfold" and so on, or NULL past the last. */
const char *mq_encoding_name(MqEncoding encoding);

enum { MQ_UNBOUNDED = -1 };

typedef struct {
  long rows, depth, width;
} MqBounds;

/* Start from mq_default_options(). */
typedef struct {
  MqBounds bounds; /* used where a query gives none; each may be MQ_UNBOUNDED */
  double timeout;  /* seconds */
  size_t memory;   /* MiB, not counting Z3's own */
  size_t count;    /* the most witnesses to find */
  size_t steps;    /* the most steps of a `run` */
  MqEncoding encoding;
  bool pool_only; /* never bind an unknown table to the term that produces it */
  bool keep_smt;  /* keep the formula behind each verdict, for MQ_SMT */
  bool trace;     /* keep the small steps of a `run` */
  const MqCancel *cancel;
} MqOptions;

MqOptions mq_default_options(void);

typedef struct {
  MqEncoding encoding;
  MqBounds trying;
  bool has_finished; /* whether stopping now would give a bounded verdict... */
  MqBounds finished; /* ...and for which bounds */
  size_t z3_calls;
  double seconds;
} MqProgress;

/* When several witnesses are wanted, each is answered once it is known whether another follows.
 * Meanwhile on_progress is offered it once, as it would be answered if the search ended there, for
 * a caller whose process may be ended. So is the best table of `illustrate` so far. Returns that
 * answer or NULL. `progress` must be the very pointer that on_progress was given, and the answer
 * lasts until on_progress returns. */
const MqAnswer *mq_pending_answer(const MqProgress *progress);

/* Which part of a query with an inner quantifier is being searched, in a few words, or else NULL.
 * The same conditions apply. */
const char *mq_progress_activity(const MqProgress *progress);

/* The callbacks run on a thread of the library's while the caller waits. An answer and its values
 * last until on_answer returns. on_progress may be NULL. */
typedef struct {
  void (*on_answer)(const MqAnswer *answer, void *context);
  void (*on_progress)(const MqProgress *progress, void *context);
  void *context;
} MqListener;

/* Answers the index-th statement: once, or once a witness if options->count is above 1. Returns
 * false, with no answer, if there is no such statement (errno is EINVAL), no thread can be started
 * (EAGAIN) or there is no memory even to read it (ENOMEM). Z3 can overrun the timeout; for a hard
 * limit, call this in a process that you can end. */
bool mq_solve(const MqProgram *program, size_t index, const MqOptions *options,
              const MqListener *listener);

typedef enum { MQ_OUT_OF_TIME, MQ_OUT_OF_MEMORY, MQ_CRASHED, MQ_NOT_STARTED } MqLoss;

/* Gives the answer that stands for a statement whose process was ended. `progress` is the last that
 * it reported, or NULL. Returns as mq_solve does. */
bool mq_give_up(const MqProgram *program, size_t index, const MqOptions *options, MqLoss loss,
                const MqProgress *progress, const MqListener *listener);

/* The same for a process that had given `answers` answers, none of them the last. They stand, and
 * this one is MQ_UNKNOWN, which speaks only of whether there are more witnesses. */
bool mq_give_up_after(const MqProgram *program, size_t index, const MqOptions *options,
                      size_t answers, MqLoss loss, const MqProgress *progress,
                      const MqListener *listener);

/* Once requested, every search with this token in its options ends as MQ_UNKNOWN. The request may
 * come from any thread or from a signal handler. */
MqCancel *mq_cancel_new(void);
void mq_cancel_request(MqCancel *cancel);
void mq_cancel_reset(MqCancel *cancel); /* withdraws the request */
void mq_cancel_free(MqCancel *cancel);

/* Re-checks a certificate without Z3, within the options' time and memory. The one answer is MQ_YES
 * or MQ_NO, as certified; MQ_REJECTED with the cause; or MQ_UNKNOWN if the check did not finish.
 * Returns as mq_solve does. */
bool mq_verify(const char *name, const char *json, size_t length, const MqOptions *options,
               const MqListener *listener);

/* The same for a file, where "-" is standard input. Also returns false, setting errno, if the file
 * cannot be read. */
bool mq_verify_file(const char *path, const MqOptions *options, const MqListener *listener);

/* ---- Answers ---- */

typedef enum {
  MQ_YES,
  MQ_NO,
  MQ_BOUNDED_YES,
  MQ_BOUNDED_NO,
  MQ_UNKNOWN,
  MQ_RESULT,    /* of a statement that is not a query, such as `run` */
  MQ_ILL_TYPED, /* of `type`; the reason is a located error */
  MQ_REJECTED,  /* of a certificate */
  MQ_FAULT      /* a bug of ours, such as a witness that the checker refused */
} MqVerdict;

MqVerdict mq_verdict(const MqAnswer *answer);
bool mq_meets_expectation(const MqAnswer *answer); /* true if there is no `expect` */
const char *mq_reason(const MqAnswer *answer);     /* NULL if the verdict needs none */
MqBounds mq_bounds(const MqAnswer *answer);
size_t mq_line(const MqAnswer *answer);

/* Whether the checker confirmed the verdict. It does for every witness, except that of a query with
 * an inner quantifier, whose verdict may also be a bounded one. */
bool mq_is_checked(const MqAnswer *answer);

/* Whether this is the statement's last answer. */
bool mq_is_last(const MqAnswer *answer);

typedef enum { MQ_MORE_UNKNOWN, MQ_MORE_EXIST, MQ_NO_MORE, MQ_NO_MORE_IN_BOUNDS } MqMore;

/* Whether there are witnesses beyond this one. Known only for the last answer to a statement, when
 * options->count is above 1. */
MqMore mq_more(const MqAnswer *answer);

/* Within an answer, equal values are the same pointer. Values share their parts: a walk that does
 * not remember where it has been can take exponential time. */
typedef struct Value MqValue;

typedef enum { MQ_INTEGER, MQ_ADDRESS, MQ_WRONG, MQ_THUNK, MQ_PAIR, MQ_TABLE } MqValueKind;

/* The unknowns of a witness or counterexample, then with references a comparison's two stores,
 * then its separating value, whose name is NULL. A comparison that fails because a part of it has
 * no value has neither stores nor such a value. Both accessors return NULL past the count. */
size_t mq_witness_count(const MqAnswer *answer);
const char *mq_witness_name(const MqAnswer *answer, size_t index);
const MqValue *mq_witness_value(const MqAnswer *answer, size_t index);

/* What a counterexample puts in the place of the index-th unknown term, or of any unknown of a `~=`
 * or `~<`. The name is written as in the query, such as `b(x)`. Each is NULL past the last one. */
const char *mq_term_name(const MqAnswer *answer, size_t index);
const char *mq_term_text(const MqAnswer *answer, size_t index);

/* The function that tells two terms apart, or NULL if the answer has none. */
const char *mq_context(const MqAnswer *answer);

/* Two `run` statements, a line each, that put the two terms in that context; or NULL. They may use
 * the definitions that the query could. */
const char *mq_context_runs(const MqAnswer *answer);

/* Each returns NULL or 0 for a value of another kind, or an index out of range. */
MqValueKind mq_value_kind(const MqValue *value);
char *mq_value_digits(const MqValue *value); /* of an integer or address; free() it */
size_t mq_row_count(const MqValue *table);
const MqValue *mq_row_input(const MqValue *table, size_t index);
const MqValue *mq_row_output(const MqValue *table, size_t index);
const MqValue *mq_value_part(const MqValue *pair_or_thunk, size_t index);

/* ---- Rendering ---- */

typedef enum {
  MQ_TEXT,
  MQ_JSON,
  MQ_HTML,
  MQ_DOT,
  MQ_LATEX,
  MQ_CERTIFICATE,
  MQ_SMT,
  MQ_WITNESS, /* the witness alone, as `val`s */
  MQ_GRAPH,   /* MQ_DOT as one part of a single picture; see mq_document_start */
  MQ_VALS,    /* the `val`s that MQ_TEXT shows, which may use the program's own names */
  MQ_COQ      /* its theorems, or a comment on why it has none; see mq_document_start */
} MqFormat;

typedef struct {
  bool tables;  /* add the table that each lambda took */
  bool explain; /* add the derivation; unless with `tables`, the steps behind a `rec` are folded */
  bool types;   /* show values as intersection types, and derivations by Figure 6 */
  bool colour;  /* use terminal colours in MQ_TEXT */
} MqStyle;

/* For instance, only an answer that the checker confirmed has a certificate. */
bool mq_has_format(const MqAnswer *answer, MqFormat format);

/* Returns text to free(), or NULL if the answer lacks the format or is too large to write. */
char *mq_render(const MqAnswer *answer, MqFormat format, MqStyle style);

/* MQ_COQ, with the theorems named after this number. mq_render counts a program's statements from
 * 1, so use this where one file takes the answers of several programs or certificates. */
char *mq_render_coq(const MqAnswer *answer, size_t number);

/* The query and its verdict with no values, as MQ_TEXT or MQ_JSON. It takes little memory, so it
 * can stand in when mq_render fails. Returns text to free(), or NULL for another format. */
char *mq_render_verdict(const MqAnswer *answer, MqFormat format);

/* The comments and definitions between the index-th statement and the one before it, as MQ_HTML,
 * MQ_LATEX or MQ_COQ, and "" in other formats. The index after the last gives those at the end.
 * The errors of a load that kept going stand in their places, and are all there is of MQ_JSON.
 * Returns text to free(), or NULL if memory runs out or there is no such index. */
char *mq_render_passage(const MqProgram *program, size_t index, MqFormat format);

/* The same passage and then the statement itself, for a handout that gives nothing away: there is
 * no `expect`, and of an error only its line. For MQ_HTML and MQ_LATEX. */
char *mq_render_question(const MqProgram *program, size_t index, MqFormat format);

/* An error of the library's, as MQ_TEXT, MQ_JSON, MQ_HTML or MQ_LATEX, and "" in other formats.
 * Returns text to free(), or NULL if memory runs out. */
char *mq_render_error(const MqError *error, MqFormat format);

/* With `name` NULL, a file that makes all the program's definitions again, in order, and needs no
 * other file. Otherwise the definition of that name which is in force, or "" if there is none.
 * Returns text to free(), or NULL if memory runs out. */
char *mq_render_definitions(const MqProgram *program, const char *name);

/* What goes before and after rendered answers to make one page, document, graph or Coq file; else
 * "". */
const char *mq_document_start(MqFormat format);
const char *mq_document_end(MqFormat format);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
