/* From a concrete run to tables and a derivation, by demand, from the last call to the first.
 *
 * A call whose result is needed as v gives its closure the row (what the body needed of its
 * parameter, v). A variable needs the join of what its uses need; an unused closure needs {}. */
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
