/* Turns a concrete run into tables and a derivation, walking it backwards.
 *
 * By the time that the walk reaches a call, it knows how much of the result was used. The body then
 * shows how much of the argument was, and those two make a row. By the time that it reaches a
 * lambda, it has all the rows, possibly none. */
#pragma once

#include "unfold/machine.h"

/* What is needed of a cell by the rest of the run. */
typedef struct Want Want;
struct Want {
  const Want *next;
  const Sym *key, *content;
  const Value *need;
};

typedef struct {
  ValueList *slots; /* what each slot of the frame is needed as */
  const Want *wants;
} Demand;

typedef struct {
  Machine *machine;
  Values *values;
  Memo evidence, bodies, least, established;
  Memo inputs;      /* closure -> what the rows that have it as their input need of it */
  Memo stored;      /* under Figure 11, closure -> the one table that the store holds for it */
  bool stored_grew; /* so the derivation must be read in another pass */
  size_t pass;
} Readback;

Demand demand_make(Readback *r, size_t slots);

/* The join of the needs, or without any the least value that describes the result. */
const Value *readback_join(Readback *r, ValueList needs, const Sym *result);

const Derivation *readback_trace(Readback *r, const Trace *trace, const Value *need,
                                 Demand *demand);

/* Given that `pattern` describes `result`, prepares the evidence, and returns it as a value. */
const Value *readback_establish(Readback *r, const Sym *pattern, const Sym *result);

/* What it takes for the table, which may be NULL, to match the store. */
const Want *readback_wants(Readback *r, const Sym *table, const Store *store);

static inline Arena *scratch_of(const Readback *r) { return r->machine->arena; }

static inline const Value *known_value(const Readback *r, const Sym *sym) {
  return sym_value(r->machine->pool, sym);
}

/* ---- readback.c ---- */

const Value *least_describing(Readback *r, const Sym *result);

/* ---- readback_stores.c ---- */

/* Figure 11 keeps one value in a cell for as long as it lives, however the needs grow. */
const Value *stored_value(Readback *r, const Sym *content, const Value *need);

/* With `content` NULL, drops every want at that key. */
const Want *wants_without(Readback *r, const Want *wants, const Sym *key, const Sym *content);

const Want *wants_with(Readback *r, const Want *wants, const Sym *key, const Sym *content,
                       const Value *need);
const Value *content_needed(Readback *r, const Want *wants, const Sym *key, const Sym *content);
const Value *store_table(Readback *r, const Store *store, const Want *wants);
