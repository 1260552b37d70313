/* The reply of /api/run, which only the workbench reads: JSON Lines, each with a field `event`.
 *
 *   problem    an error or warning: severity, message, report, extent, selected
 *   statement  one that will be answered: index, extent
 *   planned    all of those have been listed: lang, and text to start a document with
 *   start      a statement has its turn: index
 *   progress   activity, encoding, and the rows, depth and width being tried
 *   answer     facts about the next output: witness (a digest), is_final, certificate, checked,
 *              and the runs of its context
 *   output     text: an answer in the order's format
 *   complaint  text: what the command line would print on standard error
 *   end        text to end a document with */
#pragma once

#include "cli/output.h"
#include "serve/selection.h"

typedef struct {
  MqFormat format;
  double last_progress;
} Events;

/* Changes the settings so that workers render what the order asks for. */
Events events_open(Settings *settings, const Order *order);
void events_plan(const Events *events, const MqProgram *program, const GArray *items);
void events_start(Events *events, size_t index);
void events_progress(Events *events, const MqProgress *progress, const char *activity);
void events_pass_on(const Events *events, Message message);
void events_close(const Events *events);
