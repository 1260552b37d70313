/* A program: its definitions, and where each statement that asks something can be found. Loading
 * checks every statement but keeps only its position, so that memory stays flat. */
#pragma once

#include "lower/resolve.h"

typedef struct {
  size_t visible;
  size_t entry;       /* its index among the program's entries, which have its span */
  size_t kept;        /* how many of the program's instances the statement sees */
  bool lacks_earlier; /* loading could not afford the earlier instances that it may build on */
} Position;

/* A query or `val` whose instances a later statement may need. */
typedef struct {
  Position position;
  FamilySet families;
} FamilyUser;

/* An error or a warning. Clients are handed `error`, and errors.c casts that pointer back. */
typedef struct {
  MqError error;
  Span span;
  Span statement; /* in the text that was asked for */
  size_t place;   /* how many of the program's statements come before it */
  size_t expectations;
} Diagnostic;

/* A statement as it was read, so that a handout can show the file in order. */
typedef struct {
  Span span;
  StatementKind kind; /* STATEMENT_END closes each file */
  uint32_t next;      /* after its `;` */
  bool is_included;   /* an included file's entries follow its `include` */
  bool has_expectation;
  const Diagnostic *error; /* of a broken statement, which has no kind, or of a whole load, which
                              has no span either */
} Entry;

struct MqProgram {
  Budget budget;
  Arena arena;
  Values values;
  Definitions definitions;
  Instances instances; /* those that are a `val`'s value, or were borrowed */
  LIST(FamilyUser) family_users;
  LIST(Position) statements;
  LIST(Entry) entries;
  size_t statement_mebibytes; /* see mq_program_set_memory */
  double statement_seconds;   /* see mq_program_set_timeout */
  Dialect dialect;
  bool started;           /* a statement has been read, so `lang` can no longer change */
  bool isolated;          /* the program may not include files */
  int certificate_format; /* 0 unless the program is a certificate's */
  bool is_confined;
  int directory; /* a descriptor of the one that the program is confined to, or -1 */
  bool keeps_going;
  uint64_t recovery_steps; /* spent so far on skipping what is broken */
  Span broken_lang;        /* has a source once the calculus is unknown */
  void (*pause)(void *context);
  void *pause_context;
  GPtrArray *errors, *warnings; /* of Diagnostics */
  size_t lasting_errors;        /* those of the loads that kept going, which the entries refer to */
};

/* errors.c. The list owns its Diagnostics. `file` is for one whose span has no source. */
GPtrArray *diagnostics_new(void);
Diagnostic *diagnostics_add(GPtrArray *list, const char *severity, Span span, const char *file,
                            const char *message);

/* The entry of the index-th statement. */
const Entry *program_entry(const MqProgram *program, size_t index);

/* The scope of a statement that comes after the first `visible` definitions. All that it computes
 * goes into `values`, a child of the program's, and into their arena. */
Scope program_scope(const MqProgram *program, size_t visible, Values *values, Complaint *complaint);

/* The same for the index-th statement, with a Complaint of its own. */
Scope program_scope_of(const MqProgram *program, size_t index, Values *values);

/* Parses the index-th statement afresh, which is enough to head an answer that says nothing. */
Query *program_heading(const MqProgram *program, size_t index, Values *values);
Query *program_resolve(const Query *heading);

/* Parses and resolves a statement, in new Values that must not be compared with any others. */
Query *program_query(const MqProgram *program, size_t index, Arena *arena);
