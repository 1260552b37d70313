/* The reply of /api/run, which only the workbench reads: JSON Lines, each with a field `event`.
 *
 *   problem   an error or warning: severity, message, report, extent, selected, statement
 *   statement one that will be answered: index, extent
 *   planned   all of those have been listed: lang, and `text` to start a document with
 *   start     a statement has its turn: index
 *   progress  activity, and the bounds being tried
 *   answer    what can be asked of the next output: witness (a digest), more, certificate, checked,
 *             runs (of a context)
 *   output    text: an answer in the order's format
 *   complaint text: what the command line would print on standard error
 *   end       text to end a document with */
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
void events_close(const Events *events);

/* For an Observer, whose context is the Events. */
void events_start(Events *events, size_t index);
void events_progress(void *context, const MqProgress *progress, const char *activity);
bool events_take(void *context, Message message);
