/* Evaluates calls. A call is inlined unless its lambda has been seen to recurse. */
#include "horn/machine.h"

#include <assert.h>

static const Code *code_called(const Form *call) { return call->parts[0]->code; }

/* Whether the term does any work of its own, beyond applying variables and lambdas. */
static bool computes(const Term *term) {
  if (term->kind == TERM_APPLY)
    return term->is_let || computes(term->part[0]) || computes(term->part[1]);
  return term->kind != TERM_VARIABLE && !term_binds(term);
}

/* Whether the lambda is that of a `let` in the term, outside any other lambda. */
static bool has_let(Budget *budget, const Term *term, const Code *code) {
  budget_tick(budget);
  if (term_binds(term)) return false;
  if (term->is_let && term_binds(term->part[0]) && code_matches(code, term->part[0])) return true;
  for (size_t i = 0; i < 3 && term->part[i]; i++)
    if (has_let(budget, term->part[i], code)) return true;
  return false;
}

/* Marks one lambda on the cycle of calls as recursive. Any would do, but one that computes is the
 * one that a person would name; the others usually belong to a `let`, or a combinator such as Z. */
static void mark_cycle(Machine *m, const Activation *first) {
  const Code *chosen = code_called(first->call);
  for (const Activation *a = m->activation; a != first->caller; a = a->caller) {
    const Code *code = code_called(a->call);
    const bool is_let =
        a->caller && has_let(m->arena->budget, code_called(a->caller->call)->term->part[0], code);
    if (!horn_recurses(m, code) && !is_let && computes(code->term->part[0])) chosen = code;
  }
  memo_put(m->arena, &m->recursive, KEY(chosen), chosen);
  m->has_recursion = true;
  horn_start_over(m);
}

/* A call is recursive if it is inside a call of the same skeleton, or many of the same lambda. */
static bool closes_cycle(Machine *m, const Form *call) {
  size_t repeats = 0;
  for (const Activation *a = m->activation; a; a = a->caller) {
    budget_tick(m->arena->budget);
    if (code_called(a->call) != code_called(call)) continue;
    if (a->call->skeleton != call->skeleton && ++repeats <= m->strategy.most_skeletons) continue;
    mark_cycle(m, a);
    return true;
  }
  return false;
}

void horn_enter(Machine *m, RunMode mode, const Path *path, const Form *call, Outcomes *out) {
  const Form *closure = call->parts[0];
  assert(closure->kind == FORM_CLOSURE && closure->code->term->kind == TERM_LAMBDA);
  const Activation activation = {
      .caller = m->activation, .call = call, .is_unfolded = horn_recurses(m, closure->code)};
  m->activation = &activation;
  horn_eval(m, path, closure->code->term->part[0],
            (Frame){form_frame(m->round.arena, closure, call->parts[1]), mode}, out);
  m->activation = activation.caller;
}

/* How many recursive calls are being inlined: of that lambda, or with NULL of any. */
static size_t count_unfolded(const Machine *m, const Code *code) {
  size_t depth = 0;
  for (const Activation *a = m->activation; a; a = a->caller)
    depth += a->is_unfolded && (!code || code_called(a->call) == code);
  return depth;
}

/* Whether a call of the lambda is to be inlined, to catch up with the other side. */
static bool is_behind(const Machine *m, const Code *code) {
  const Alignment alignment = m->strategy.alignment;
  if (m->current || code != alignment.code) return false;
  const Form *both = m->step ? m->step->calls : NULL;
  const bool is_tested =
      both && (code == code_called(both->parts[0]) || code == code_called(both->parts[1]));
  return count_unfolded(m, code) < (is_tested ? alignment.stride : alignment.lead);
}

/* In an induction step, a call that has no partner is likely to end within a stride's turns. */
static bool may_unfold(const Machine *m, RunMode mode) {
  const size_t most = m->step && mode == RUN_EVERY ? MAX(m->strategy.alignment.stride, 1) + 1
                                                   : m->strategy.unfoldings;
  return !m->current && count_unfolded(m, NULL) < most;
}

static void note_known_call(Machine *m, Path event, Outcomes *out, size_t first) {
  for (size_t i = first; i < out->count; i++) {
    Outcome *outcome = &out->items[i];
    if (outcome->value->kind == FORM_STUCK) continue;
    event.result = outcome->value;
    outcome->path = horn_extend(m, outcome->path, event);
  }
}

void horn_call(Machine *m, RunMode mode, const Path *path, const Form *callee, const Form *argument,
               Outcomes *out) {
  if (!path || m->round.is_abandoned) return;
  if (callee->kind == FORM_CONTINUATION) {
    continuation_jump(m, path, argument, out);
    return;
  }
  callee = form_unroll(m->forms, callee);
  const Form *call = form_pair(m->forms, callee, argument);
  const bool matches = !m->current && m->may_match && m->strategy.follows_negation;
  const bool recurses = callee->kind == FORM_CLOSURE && horn_recurses(m, callee->code);
  const bool must_unfold = recurses && is_behind(m, callee->code);
  if (matches && mode == RUN_EVERY) path = horn_match(m, path, call, recurses && !must_unfold, out);
  if (!path) return;
  /* A set indexed by size holds only closures, so any recursion is detected at one of those. */
  if (callee->kind == FORM_MEMBER && m->strategy.keeps_sizes) {
    horn_call_members(m, mode, path, call, out);
    return;
  }
  if (callee->kind == FORM_CLOSURE && !recurses) {
    if (!closes_cycle(m, call)) horn_enter(m, mode, path, call, out);
    return;
  }
  const size_t first = out->count;
  const bool unfolds = must_unfold || (recurses && may_unfold(m, mode));
  if (!form_is_function(callee))
    horn_look_up(m, mode, path, callee, argument, out);
  else if (unfolds)
    horn_enter(m, mode, path, call, out);
  else
    horn_summarise(m, mode, path, call, out);
  const Path known = {.kind = PATH_CALL, .call = call, .is_summarised = recurses && !unfolds};
  if (matches && mode == RUN_SOME) note_known_call(m, known, out, first);
}
