/* Puts a planted query to the solver, and holds what it prints against the known witnesses. */
#pragma once

#include "support/plant.h"

typedef enum { FOUND_WITNESS, FOUND_NONE, FOUND_NONE_IN_BOUNDS, FOUND_NOTHING, FINDINGS } Finding;

typedef struct {
  Finding finding;
  const char *complaint; /* NULL unless the answer is wrong; it lasts as long as the plant */
} Ruling;

Ruling judge(Plant *plant, MqOptions options);

/* The query as a file, with its known witnesses and its options in comments. */
const char *judge_query_text(Plant *plant);
