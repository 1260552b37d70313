/* The search for the earlier statements that a proof may use as lemmas. No verdict is consulted, so
 * a query's answer is the same whoever ran those statements, or if nobody did. A candidate may
 * therefore be false, and a prover must prove it again before relying on it. */
#pragma once

#include "load/program.h"

/* A search goes backwards from the index-th statement. It can be stopped and taken up again. */
typedef struct {
  const MqProgram *program; /* NULL if there are no earlier statements */
  size_t index;
  size_t looked_at; /* how many statements it has finished with */
  size_t taken;     /* how many of those the prover took */
} LemmaSearch;

/* An earlier `forall`. Its names are bound but it is not lowered, so it costs little however much
 * its ranges, families and `pred`s hold. It lasts only until the next one is offered. */
typedef struct {
  size_t index;
  Terms terms; /* those that its claim is about, and those of the `pred`s that it uses */
  Arena *scratch;
} EarlierClaim;

/* Returns whether the prover took the claim. To stop with STOP_DECLINED is also to refuse it. */
typedef bool LemmaTaker(void *prover, const EarlierClaim *claim);

/* Offers claims, nearest first, until `wanted` have been taken or none is left in reach. It leaves
 * out a law (lower/law.h), a claim that has an inner claim or an error, and one that its author
 * expects to be false. */
void lemma_search(LemmaSearch *search, size_t wanted, Arena *scratch, LemmaTaker *take,
                  void *prover);
