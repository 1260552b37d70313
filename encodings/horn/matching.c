/* Lets a call in a negated judgement take the result of a call that a positive one made: because it
 * is the same call, or the same table's on an argument that includes the other; or by a conjecture
 * that it has every result of that call. The conjectures are proved together, by induction on the
 * run of the positive call, and only of the pairs of calls of which they are assumed. */
#include "horn/machine.h"

typedef struct {
  Paths all;     /* first those not yet reused, oldest first, and then the others */
  Paths waiting; /* only those not yet reused */
} KnownCalls;

/* The path's PATH_CALL events. */
static KnownCalls known_calls(Machine *m, const Path *path) {
  Arena *arena = m->round.arena;
  Paths all = {0}, ordered = {0};
  Memo reused = {0};
  for (; path; path = path->before) {
    budget_tick(arena->budget);
    if (path->kind == PATH_CALL) PUSH(arena, all, path);
    if (path->kind == PATH_REUSE) memo_put(arena, &reused, KEY(path->reused), path);
  }
  for (size_t i = all.count; i-- > 0;)
    if (!memo_get(&reused, KEY(all.items[i]))) PUSH(arena, ordered, all.items[i]);
  const size_t waiting = ordered.count;
  EACH (event, all)
    if (memo_get(&reused, KEY(*event))) PUSH(arena, ordered, *event);
  return (KnownCalls){ordered, {ordered.items, waiting, 0}};
}

static void reuse(Machine *m, const Path *path, const Path *known, Outcomes *out) {
  if (!path) return;
  m->round.matched_sides = m->round.reused_call = true;
  const Path event = {.kind = PATH_REUSE, .reused = known};
  horn_yield(m, horn_extend(m, path, event), known->result, out);
}

/* ---- Conjectures ---- */

static ExprList integers_of(Machine *m, const Form *form) {
  ExprList integers = {0};
  form_integers(m->round.arena, form, &integers);
  return integers;
}

static bool is_among(ExprList list, const Expr *e) { return position_among(list, e) < list.count; }

static bool has_integers_of(Machine *m, const Form *known, const Form *call) {
  const ExprList offered = integers_of(m, known), wanted = integers_of(m, call);
  EACH (e, wanted)
    if (!expr_is_number(*e) && !is_among(offered, *e)) return false;
  return true;
}

/* The integers that the step's first loop has computed for the call, if the call is its next turn.
 */
static ExprList counters_of(Machine *m, const Path *known) {
  ExprList counters = {0};
  if (!known->is_summarised ||
      known->call->parts[0]->code != m->step->calls->parts[0]->parts[0]->code)
    return counters;
  const ExprList old = integers_of(m, m->step->calls), own = integers_of(m, known->call);
  EACH (e, own)
    if ((*e)->kind != EXPR_UNKNOWN && !is_among(old, *e)) PUSH(m->round.arena, counters, *e);
  return counters;
}

/* Two loops are likely in step if their turns make the same calls of tables, and share a counter.
 */
static void note_partner(Machine *m, KnownCalls known, const Path *partner, const Form *call) {
  if (!m->step) return;
  EACH (event, known.waiting)
    if (!form_is_function((*event)->call->parts[0])) return;
  const ExprList counters = counters_of(m, partner), theirs = integers_of(m, call);
  EACH (counter, counters) m->step->keeps_step |= is_among(theirs, *counter);
}

static bool may_pair(const Path *known, const Form *call) {
  return known->is_summarised && !known->call->has_member && !known->result->has_member &&
         !call->has_member && known->call->parts[0] != call->parts[0];
}

/* A known call that has all of this call's integers; or else the next in turn; or else NULL. */
static const Path *likeliest(Machine *m, KnownCalls known, const Form *call) {
  EACH (event, known.all)
    if (may_pair(*event, call) && has_integers_of(m, (*event)->call, call)) return *event;
  EACH (event, known.waiting)
    if (may_pair(*event, call)) return *event;
  return NULL;
}

static size_t origin_of(Machine *m, const Form *both) {
  PUSH_IF_NEW(m->round.arena, m->round.origins, both);
  size_t origin = 0;
  while (m->round.origins.items[origin] != both) origin++;
  return origin % MOST_ORIGINS;
}

/* Assumes that the call has the known call's result, and adds the rule that makes this a pair of
 * which the conjecture must be proved. */
static void conjecture(Machine *m, const Path *path, const Path *known, const Form *call,
                       Outcomes *out) {
  const Form *both = form_pair(m->forms, known->call, call);
  const size_t origin = m->step ? m->step->origin : origin_of(m, both);
  Relation *relation = relation_for(m, &m->conjectures[origin], both->skeleton);
  horn_add_rule(m, horn_clause(m, path, relation_admit(m, relation, integers_of(m, both))));
  reuse(m, path, known, out);
  EACH (earlier, m->round.conjectures)
    if (earlier->calls == relation) return;
  PUSH(m->round.arena, m->round.conjectures, {relation, origin});
}

/* Appends the paths on which `a` may escape `b`. The calls made to compare the two are not inside
 * the run that the induction is on, so they may not assume a conjecture. */
static void compare(Machine *m, const Path *path, const Form *a, const Form *b, Paths *out) {
  const bool may_conjecture = m->may_conjecture;
  m->may_conjecture = false;
  horn_escapes(m, path, a, b, (Separator){0}, out);
  m->may_conjecture = may_conjecture;
}

/* ---- Calls ---- */

/* The row that a known call of the table used serves any argument that includes that call's. Where
 * the argument may not, the run counts as stuck. */
static const Path *match_row(Machine *m, const Path *path, const Path *known, const Form *call,
                             Outcomes *out) {
  const Form *argument = known->call->parts[1];
  if (!form_is_function(argument) || !form_is_function(call->parts[1])) return path;
  const Expr *same = form_surely_same(m->forms, known->call->parts[0], call->parts[0]);
  const Path *matched = horn_assume(m, path, same);
  Paths misses = {0};
  compare(m, matched, argument, call->parts[1], &misses);
  EACH (miss, misses) horn_yield(m, *miss, form_leaf(m->forms, FORM_STUCK), out);
  reuse(m, matched, known, out);
  return horn_deny(m, path, same);
}

const Path *horn_match(Machine *m, const Path *path, const Form *call, bool is_summarised,
                       Outcomes *out) {
  const KnownCalls known = known_calls(m, path);
  /* Arguments are compared only for the sake of a loop's body, as `open` does better elsewhere. */
  bool compares =
      m->strategy.conjectures && m->has_recursion && call->parts[0]->kind == FORM_OPAQUE;
  EACH (event, known.all) compares &= (*event)->call != call;
  for (size_t i = 0; i < known.all.count; i++) {
    const Path *event = known.all.items[i];
    if (event->call == call) note_partner(m, known, event, call);
    const Expr *same = form_surely_same(m->forms, event->call, call);
    reuse(m, horn_assume(m, path, same), event, out);
    path = horn_deny(m, path, same);
    if (compares && i < known.waiting.count) path = match_row(m, path, event, call, out);
  }
  const Path *partner =
      path && is_summarised && m->may_conjecture ? likeliest(m, known, call) : NULL;
  if (!partner) return path;
  note_partner(m, known, partner, call);
  conjecture(m, path, partner, call, out);
  return NULL;
}

/* The first call is entered without being recorded, so only calls strictly inside it are known. */
void horn_test_conjecture(Machine *m, Conjecture conjecture, Clauses *goals) {
  const Relation *relation = conjecture.calls;
  const Form *both = relation_form(m->forms, relation, relation->general);
  InductionStep step = {.calls = both, .origin = conjecture.origin};
  m->step = &step;
  const Path is_assumed = {.kind = PATH_ATOM,
                           .atom = {relation->predicate, relation->predicate->parameters}};
  Outcomes results = {0};
  Paths failures = {0};
  bool has_counter = false;
  horn_enter(m, RUN_SOME, horn_extend(m, horn_start(m), is_assumed), both->parts[0], &results);
  EACH (result, results) {
    if (result->value->kind == FORM_STUCK) continue;
    const Paths known = known_calls(m, result->path).all;
    EACH (event, known) has_counter |= counters_of(m, *event).count > 0;
    Outcomes rivals = {0};
    horn_enter(m, RUN_EVERY, result->path, both->parts[1], &rivals);
    EACH (rival, rivals) compare(m, rival->path, result->value, rival->value, &failures);
  }
  EACH (failure, failures) PUSH(m->round.arena, *goals, horn_clause(m, *failure, (Atom){0}));
  m->round.is_out_of_step |= has_counter && !step.keeps_step;
  m->step = NULL;
}
