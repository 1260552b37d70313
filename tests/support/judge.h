/* Puts a planted query to the solver, and holds what it prints against the known witnesses. */
#pragma once

#include "support/plant.h"

typedef enum { SAID_WITNESS, SAID_NONE, SAID_NONE_WITHIN, SAID_UNKNOWN, GISTS } Gist;

typedef struct {
  Gist gist;
  const char *complaint; /* NULL unless the answer is wrong; it lasts as long as the plant */
} Ruling;

Ruling judge(Plant *plant, MqOptions options);

/* The query as a file, with its known witnesses and its options in comments. */
const char *judge_query_text(Plant *plant);
