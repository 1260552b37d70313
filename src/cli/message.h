/* What a worker tells the supervisor: a stream of tagged byte strings.
 *
 * A worker may be ended at any moment, so its messages count only up to its latest checkpoint. A
 * checkpoint carries fallbacks: what to deliver, such as the verdict, if the rest is lost. */
#pragma once

#include "matryoshka.h"
#include <glib.h>

typedef enum {
  MESSAGE_PROGRESS,   /* an MqProgress, and then its activity */
  MESSAGE_CHECKPOINT, /* a Checkpoint, and then the fallbacks */
  MESSAGE_NOTE,       /* starts an answer at the prompt; see Settings.annotate */
  MESSAGE_OUTPUT,
  MESSAGE_ERROR,
  MESSAGE_UNWRITTEN, /* the start of a complaint: where, and which part of the answer */
  MESSAGE_HTML,
  MESSAGE_FILE,   /* a SavedFile, and then its contents if it has any */
  MESSAGE_STATUS, /* one byte, a Status */
  MESSAGE_MET,    /* the statement has an `expect`, and meets it */
  MESSAGE_DONE,   /* one byte: whether the worker should be replaced */
} MessageKind;

typedef struct {
  MessageKind kind;
  const char *bytes;
  size_t length;
} Message;

typedef struct {
  size_t answers; /* so far, counting the answer that is being rendered */
  enum { PHASE_SEARCHING, PHASE_RENDERING } phase;
  bool is_last; /* no answer follows the latest */
} Checkpoint;

/* Makes room for more bytes. These three return false, and add nothing, if memory runs out. */
bool stream_reserve(GString *stream, size_t more);
bool message_append(GString *stream, Message message);

/* The message's bytes come after `size` bytes of `prefix`. */
bool message_append_after(GString *stream, const void *prefix, size_t size, Message message);

/* Reads the message at `*offset` and moves past it. False if the message is incomplete. */
bool message_next(const GString *stream, size_t *offset, Message *message);

/* Copies out the prefix, and returns the rest. */
Message message_split(Message message, void *prefix, size_t size);
