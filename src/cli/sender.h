/* One statement to answer, and its answers rendered into messages. */
#pragma once

#include "cli/message.h"
#include "cli/settings.h"

typedef struct {
  const MqProgram *program;
  size_t index;
  const char *file;
  size_t number; /* among the statements of all files, from 1, whichever shard this is */
} Task;

typedef struct {
  const Settings *settings;
  Task task;
  GString *stream;
  int descriptor; /* where to send the stream as it grows, or -1 to keep it */
  size_t answers;
} Sender;

MqListener sender_listener(Sender *sender);
void sender_flush(Sender *sender);
