/* Where answers end up: the standard streams, the HTML page and the saved files. */
#pragma once

#include "cli/message.h"
#include "cli/page.h"
#include "cli/settings.h"
#include <stdio.h>

typedef struct {
  GQueue programs; /* the programs whose comments and definitions are not yet written to the end */
  size_t next;     /* the next passage to write, in the first of those programs */
  size_t next_error; /* likewise, for standard error */
} Handout;

/* Lets a server follow a run. Each function may be NULL. */
typedef struct {
  /* May wait for as long as it likes, since the task's time has not started. */
  void (*before_task)(void *context, const MqProgram *program, size_t index);
  void (*on_progress)(void *context, const MqProgress *progress, const char *activity);
  bool (*take)(void *context, Message message); /* true if it has dealt with the message */
  void *context;
} Observer;

typedef struct {
  size_t met, expectations;
  size_t unloaded; /* inputs whose `expect`s could not be counted */
} Tally;

typedef struct {
  const Settings *settings;
  Status status;
  Page page;
  Handout handout;
  Tally tally;
  const Observer *observer; /* or NULL */
  bool reports_errors;  /* standard error gets the errors of a load that kept going, in their places
                         */
  bool failed_to_write; /* decides the exit status, even at the prompt */
  int stdout_error;     /* why standard output cannot be written, or 0 */
  bool broken;          /* nothing more can be delivered, so there is no point in going on */
  bool hiding;          /* the answer that is arriving was not admitted */

  /* At the prompt: whether to show the answer that follows this note from Settings.annotate. */
  bool (*admit)(void *context, Message note);
  void *context;
} Output;

/* False, with a complaint, if something cannot be created. */
bool output_open(Output *output, const Settings *settings);
void output_deliver(Output *output, const GString *stream);

/* handout.c: add the programs in order. Each must last until the next `output_conclude`. */
void output_add_program(Output *output, const MqProgram *program);

/* These write the handout's comments, definitions and errors: `output_introduce` as far as a
 * statement, and `output_conclude` to the end, unless a signal has been caught. */
void output_introduce(Output *output, const MqProgram *program, size_t index);
void output_conclude(Output *output);

/* Flushes what was printed through stdio, and notes any failure. */
void output_flush(Output *output);
Status output_close(Output *output);
