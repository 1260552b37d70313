/* What a worker tells the supervisor: a stream of tagged byte strings. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef enum {
  MESSAGE_PROGRESS, /* an MqProgress */
  MESSAGE_SOLVED,   /* the search is over, and only rendering is left */
  MESSAGE_WITNESS,  /* starts an answer that has one */
  MESSAGE_OUTPUT,
  MESSAGE_ERROR,
  MESSAGE_HTML,
  MESSAGE_FILE, /* a path, a NUL, and the contents */
  MESSAGE_STATUS,
  MESSAGE_DONE,
} MessageKind;

typedef struct {
  MessageKind kind;
  const char *bytes;
  size_t length;
} Message;

void message_append(GString *stream, Message message);

/* Reads the message at `*offset` and moves past it. False if it has not all arrived. */
bool message_next(const GString *stream, size_t *offset, Message *message);

bool write_all(int descriptor, const void *bytes, size_t length);
