/* Where answers end up: the standard streams, the HTML page and the saved files. */
#pragma once

#include "cli/message.h"
#include "cli/settings.h"
#include <stdio.h>

typedef struct {
  const Settings *settings;
  Status status;
  FILE *page;
  char *page_draft; /* renamed when complete, so that the page is written whole or not at all */
  bool broken;      /* standard output cannot be written, so there is no point in going on */

  /* At the prompt: whether to show the answer that this note from Settings.annotate starts. */
  bool (*admit)(void *context, Message note);
  void *context;

  /* At the prompt: the witnesses shown so far, the latest of them, and which to show now. */
  GHashTable *shown;
  char *latest;
  enum { SHOW_ALL, SHOW_NEW, SHOW_LATEST } selection;
  bool showed_one;
} Output;

/* False, with a complaint, if something cannot be created. */
bool output_open(Output *output, const Settings *settings);
void output_deliver(Output *output, const GString *stream);
void output_flush(Output *output);
Status output_close(Output *output);
