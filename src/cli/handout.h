/* Puts the files' comments and definitions between the answers of a page or a LaTeX document. This
 * is the supervisor's work, so no passage is lost with a worker or left out by a shard. */
#pragma once

#include "cli/message.h"
#include "cli/settings.h"

/* A zeroed Handout is empty. */
typedef struct {
  GQueue programs; /* those not yet written to their end */
  size_t next;     /* the first passage of the first of them that is still to come */
} Handout;

/* Call for each program, in order. It must last until `handout_finish` or `handout_clear`. */
void handout_add(Handout *handout, const MqProgram *program);

/* Each appends messages for the output to `stream`: all that comes before that statement's answer
 * and has not been written, and all that is left. */
void handout_reach(Handout *handout, const Settings *settings, const MqProgram *program,
                   size_t index, GString *stream);
void handout_finish(Handout *handout, const Settings *settings, GString *stream);

/* Forgets what is left. */
void handout_clear(Handout *handout);
