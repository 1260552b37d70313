/* Makes an unknown term of each call that a term repeats. A program's call has one value, but a
 * table may split that value over several rows; an unknown term's table may not. What holds of
 * every term holds of those calls, so this loses only proofs. */
#include "laws/parts.h"
#include "syntax/make.h"
#include "syntax/print.h"
#include <string.h>

typedef struct {
  size_t counts[2];    /* by side */
  const Term *unknown; /* once the call has been replaced */
} Call;

typedef struct {
  Arena *arena;
  GHashTable *calls; /* by text */
  Texts bound;       /* inside the side, around the term at hand */
  Parts parts;
} Repeats;

/* Errs towards yes, by ignoring the term's own binders. */
static bool mentions_bound(const Repeats *r, const Term *term) {
  budget_tick(r->arena->budget);
  if (!term) return false;
  EACH (name, r->bound)
    if (term->kind == TERM_VARIABLE && strcmp(*name, term->name) == 0) return true;
  return mentions_bound(r, term->part[0]) || mentions_bound(r, term->part[1]) ||
         mentions_bound(r, term->part[2]);
}

/* NULL unless the term is a call that means the same wherever it stands. */
static Call *call_of(Repeats *r, const Term *term) {
  if (term->kind != TERM_APPLY || term->is_let || mentions_bound(r, term)) return NULL;
  const char *text = term_text(r->arena, term, (PrintStyle){0});
  Call *call = g_hash_table_lookup(r->calls, text);
  if (!call) g_hash_table_insert(r->calls, (char *)text, call = NEW(r->arena, Call));
  return call;
}

static void count(Repeats *r, const Term *term, size_t side) {
  Call *call = call_of(r, term);
  if (call) call->counts[side]++;
  if (term_binds(term)) PUSH(r->arena, r->bound, term->name);
  for (size_t i = 0; i < 3 && term->part[i]; i++) count(r, term->part[i], side);
  r->bound.count -= term_binds(term);
}

static const Term *unknown_for(Repeats *r, Call *call, Span span) {
  Arena *arena = r->arena;
  if (call->unknown) return call->unknown;
  const char *name = arena_printf(arena, "call.%zu", r->parts.tables.count);
  PUSH(arena, r->parts.tables, name);
  const Term *use = make_call(arena, make_variable(arena, name), make_number(arena, int_small(0)));
  return call->unknown = term_placed(arena, use, span);
}

/* A call is replaced only if the other side has it too, and so can be related to it. */
static const Term *replaced(Repeats *r, const Term *term) {
  Call *call = call_of(r, term);
  if (call && call->counts[0] && call->counts[1] && call->counts[0] + call->counts[1] > 2)
    return unknown_for(r, call, term->span);
  Term node = *term;
  if (term_binds(term)) PUSH(r->arena, r->bound, term->name);
  for (size_t i = 0; i < 3 && term->part[i]; i++) node.part[i] = replaced(r, term->part[i]);
  r->bound.count -= term_binds(term);
  return term_make(r->arena, node);
}

Parts parts_without_repeats(Arena *arena, Parts parts) {
  Repeats r = {arena, arena_hash_table(arena, g_str_hash, g_str_equal), .parts = parts};
  for (size_t i = 0; i < 2; i++) count(&r, parts.sides[i], i);
  for (size_t i = 0; i < 2; i++) r.parts.sides[i] = replaced(&r, parts.sides[i]);
  return r.parts;
}
