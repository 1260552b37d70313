/* Every fixed limit. docs/reference/limits.md states them for users. */
#pragma once

#ifndef STACK_MIB
#define STACK_MIB 256
#endif

enum {
  LIMIT_SOURCE_BYTES = 32 << 20,       /* a file and all that it includes */
  LIMIT_CERTIFICATE_BYTES = 256 << 20, /* one certificate */
  LIMIT_NESTING = 10000,               /* of a term, value, type or formula */
  LIMIT_NUMERAL_DIGITS = 1000000,
  LIMIT_NAME_BYTES = 1000,
  LIMIT_INCLUDE_DEPTH = 64,
  LIMIT_INCLUDES = 10000,
  LIMIT_WARNINGS = 100,
  LIMIT_ERRORS = 1000,          /* that loading keeps going past */
  LIMIT_TERM_NODES = 1000000,   /* a statement's terms, with abbreviations expanded */
  LIMIT_REC_GROUP = 32,         /* functions that one `rec` defines */
  LIMIT_COMPARISONS = 64,       /* of meanings, in one statement */
  LIMIT_FAMILY_DEPTH = 100000,  /* instances that wait for one another */
  LIMIT_FAMILY_STEPS = 5000000, /* for a statement's instances */
  LIMIT_FAMILY_MIB = 256,       /* likewise */
  LIMIT_FAMILY_REACH = 1000,    /* where trying each argument of a family stops */
  LIMIT_LEMMAS = 12,            /* the nearest provable claims that a proof may use... */
  LIMIT_LEMMA_DISTANCE = 200,   /* ...among so many statements before it */
  LIMIT_INTEGER_BITS = 1 << 24,
  LIMIT_VALUE_NESTING = 200000,
  LIMIT_DEPTH = 100000,
  LIMIT_ROWS = 1000,
  LIMIT_DEFAULT_ROWS = 64,  /* where a search with no `rows` bound stops */
  LIMIT_DEFAULT_MIB = 1024, /* ...or one that has met its bounds, unless it has twice as much */
  LIMIT_LOAD_MIB = 2048,
  LIMIT_LOAD_LEAST_SECONDS = 1, /* that loading gives a statement, however short the timeout */
  LIMIT_STACK_BYTES = STACK_MIB << 20,
};
