/* From what the methods ruled out to a verdict. docs/verdicts.md says what each one rests on. */
#include "base/limits.h"
#include "solve/search.h"
#include <assert.h>
#include <math.h>

MqVerdict verdict_with_witness(const Query *query) { return query->refutes ? MQ_NO : MQ_YES; }

MqVerdict verdict_without_witness(const Query *query, bool exactly) {
  if (query->refutes) return exactly ? MQ_YES : MQ_BOUNDED_YES;
  return exactly ? MQ_NO : MQ_BOUNDED_NO;
}

static bool can_call(const Term *term) {
  return term && (term_binds(term) || term->kind == TERM_APPLY || can_call(term->part[0]) ||
                  can_call(term->part[1]) || can_call(term->part[2]));
}

Limits limits_that_bear(const Query *query, MqEncoding encoding) {
  Limits limits = {0};
  EACH (judgement, query->judgements) limits.depth |= can_call((*judgement)->term);
  EACH (unknown, query->unknowns) limits.rows |= unknown->sort != SORT_INTEGER;
  /* The literal encoding counts the rows of the whole derivation. */
  limits.rows |= encoding == MQ_LITERAL && query->judgements.count;
  return limits;
}

/* The literal encoding has `width` where the others have `depth`. */
static long reach(MqEncoding encoding, MqBounds bounds) {
  return encoding == MQ_LITERAL ? bounds.width : bounds.depth;
}

static bool covers(Result absence, long rows, long depth) {
  const Finding found = absence.finding;
  return found.kind != FOUND_NOTHING && (!found.limits.rows || found.bounds.rows >= rows) &&
         (!found.limits.depth || reach(absence.encoding, found.bounds) >= depth);
}

static bool is_complete(MqBounds asked, Result absence) {
  const long depth = reach(absence.encoding, asked);
  return covers(absence, asked.rows == MQ_UNBOUNDED ? LIMIT_DEFAULT_ROWS : asked.rows,
                depth == MQ_UNBOUNDED ? LIMIT_DEPTH : depth);
}

bool search_is_complete(const Search *search) {
  return is_complete(search->problem.asked, search->absence);
}

/* How much is ruled out, by a rough measure that weighs rows against depth. */
static double extent(Result absence) {
  const Finding found = absence.finding;
  if (found.kind != FOUND_NONE_WITHIN) return found.kind == FOUND_NONE ? INFINITY : 0;
  const double rows = found.limits.rows ? (double)found.bounds.rows : LIMIT_ROWS + 1;
  if (absence.encoding == MQ_LITERAL) return (rows + 1) * (double)(found.bounds.width + 1);
  return (rows + 1) * log2(found.limits.depth ? (double)found.bounds.depth + 2 : 2.0 * LIMIT_DEPTH);
}

void search_rule_out(Search *search, Result absence) {
  const MqBounds asked = search->problem.asked;
  const Limits limits = absence.finding.limits;
  MqBounds *bounds = &absence.finding.bounds;
  assert((absence.finding.kind == FOUND_NONE) == (!limits.rows && !limits.depth));
  if (absence.encoding == MQ_HORN) *bounds = (MqBounds){0, MQ_UNBOUNDED, MQ_UNBOUNDED};
  search->problem.searched_depth = MAX(search->problem.searched_depth, bounds->depth);
  if (!covers(absence, asked.rows, reach(absence.encoding, asked))) return;
  if (!limits.rows) bounds->rows = MAX(bounds->rows, asked.rows);
  if (!limits.depth && absence.encoding != MQ_LITERAL && asked.depth != MQ_UNBOUNDED)
    bounds->depth = asked.depth;
  const bool complete = is_complete(asked, absence);
  if (complete == search_is_complete(search) ? extent(absence) > extent(search->absence) : complete)
    search->absence = absence;
}

static const char *why_unfinished(const Search *search) {
  Arena *arena = &search->job->arena;
  if (search->stop == STOP_CANCELLED) return stop_reason(STOP_CANCELLED);
  if (search->doubt || search->unknown) return search->doubt ? search->doubt : search->unknown;
  if (search->stop == STOP_NONE && search->encoding == MQ_HORN)
    return "no proof by induction was found";
  if (search->stop == STOP_NONE && search->encoding == MQ_OPEN)
    return "Z3 found no proof, and no guess that the checker accepts";
  if (search->stop == STOP_NONE)
    return arena_printf(arena, "out of steps: the search stops at rows %d and depth %d", LIMIT_ROWS,
                        LIMIT_DEPTH);
  return arena_printf(arena, "%s before %s", stop_reason(search->stop),
                      bounds_are_given(search->problem.asked)
                          ? "the bounds asked for were finished"
                          : "the smallest bounds were finished");
}

MqAnswer search_conclusion(const Search *search) {
  const Finding absence = search->absence.finding;
  const bool complete = search_is_complete(search);
  MqAnswer answer = {.job = search->job,
                     .verdict = search->fault ? MQ_FAULT : MQ_UNKNOWN,
                     .reason = search->fault,
                     .encoding = search->encoding,
                     .bounds = search->tried,
                     .z3_calls = smt_calls(search->problem.smt)};
  if (search->fault) return answer;
  if (absence.kind == FOUND_NOTHING ||
      (!complete && (search->unknown || search->stop == STOP_CANCELLED))) {
    answer.reason = why_unfinished(search);
    return answer;
  }
  answer.verdict = verdict_without_witness(search->job->query, absence.kind == FOUND_NONE);
  answer.encoding = search->absence.encoding;
  answer.bounds = absence.bounds;
  const Limits bear = limits_that_bear(search->job->query, answer.encoding);
  answer.rows_matter = absence.limits.rows && (bear.rows || !absence.limits.depth);
  answer.depth_matters = absence.limits.depth && (bear.depth || !answer.rows_matter);
  answer.invariants = absence.invariants;
  answer.smt = absence.smt;
  if (!complete) answer.stopped_by = search->stop;
  return answer;
}
