/* The command line, parsed. The program is a client of matryoshka.h and of nothing else of ours. */
#pragma once

#include "matryoshka.h"
#include <glib.h>

/* When several apply, the exit status is the first in this order: 2, 4, 1, 3, 0. */
typedef enum { STATUS_FINE, STATUS_UNMET, STATUS_BAD_INPUT, STATUS_UNKNOWN, STATUS_FAULT } Status;

Status status_worse(Status a, Status b);

typedef enum { COMMAND_SOLVE, COMMAND_VERIFY, COMMAND_REPL, COMMAND_SERVE, COMMAND_NONE } Command;

typedef struct {
  const char *argument;
  bool is_text; /* given with -e */
} Input;

const char *input_name(Input input);
const MqError *input_load(MqProgram *program, Input input);

typedef struct {
  const char *folder; /* or NULL */
  const char *listen, *origin;
  size_t port, queue;
  double request_timeout;
} ServeSettings;

typedef struct {
  Command command;
  GArray *inputs;
  MqOptions options;
  MqFormat format;
  MqStyle style;
  const char *html, *certificates, *smt;
  size_t jobs, shard, shards;
  bool keep_going; /* answer the statements that have no error; --check implies it */
  bool check;      /* answer nothing, and only report errors and warnings */
  bool questions;  /* answer nothing, and write a handout of the queries */
  ServeSettings serve;

  /* At the prompt: runs in the worker, to describe each answer before it is rendered. */
  void (*annotate)(const MqAnswer *answer, MqStyle style, GString *note);
} Settings;

/* Prints any complaint itself. The command is COMMAND_NONE if there is nothing more to do. */
Status settings_parse(Settings *settings, int argc, char **argv);

/* Applies the named long option. Returns NULL, or what kind of value the option needs. */
const char *settings_apply(Settings *settings, const char *name, const char *value);

/* Prints "matryoshka: error: ..." and returns STATUS_BAD_INPUT. */
Status fail(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Prints "matryoshka: note: ...". */
void inform(const char *format, ...) G_GNUC_PRINTF(1, 2);
