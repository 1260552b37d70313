/* One round of the search: a query encoded at fixed bounds, solved, and its witnesses checked. */
#pragma once

#include "solve/answer.h"

typedef struct {
  const Witness *witness;
  MqBounds bounds;
  size_t rows;
  const char *smt;
} Found;

/* What lasts from round to round. */
typedef struct {
  Job *job;
  Smt *smt;
  MqEncoding encoding;
  double deadline; /* the query's limits, as a round may get less of the budget */
  size_t memory_limit;
  size_t wanted;
  bool stage_producers;
  LIST(Found) found;
  const char *fault;
} Hunt;

/* Filled in as the round goes, so that what it learned stands if it is then stopped. */
typedef struct {
  Hunt *hunt;
  Arena *arena;
  MqBounds bounds;
  bool opaque, borrows;
  double patience; /* seconds for the question that could only make the verdict exact */

  bool consulted;  /* the rows of unknown tables mattered */
  bool was_cut;    /* some run reached the depth bound */
  bool finished;   /* there is no further witness within these bounds */
  bool closed;     /* ...nor at any depth */
  bool in_doubt;   /* there may be one, but none could be shown */
  bool had_model;  /* it was stopped while making or checking a witness */
  const char *smt; /* the formula that showed `finished` or `closed` */
} Round;

/* A Task, whose state is a Round. */
void round_run(void *state);
