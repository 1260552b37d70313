/* Turns recursive calls into predicates: a Function for each skeleton of call, and a Relation for
 * each of its results. Where skeletons keep growing, a closure set replaces the closures. */
#include "horn/machine.h"

#include <assert.h>

enum { MOST_FUNCTIONS = 64, MOST_RULES = 2000, DEEPEST_DATA = 3 };

static const size_t RESULT_SLOT = SIZE_MAX;

void horn_start_over(Machine *m) {
  m->functions = (Memo){0};
  for (size_t i = 0; i < MOST_ORIGINS; i++) m->conjectures[i] = (Relations){0};
  EACH (point, m->all_points) {
    (*point)->seen.count = 0;
    (*point)->by_size = NULL;
  }
  m->round.has_learned = m->round.is_abandoned = true;
}

/* ---- Growing skeletons ---- */

static WideningPoint *point_of(Machine *m, const Form *callee, size_t slot) {
  const Key key =
      callee->set ? KEY(callee->set->point, .number = slot) : KEY(callee->code, .number = slot);
  WideningPoint *point = memo_get(&m->points, key);
  if (point) return point;
  point = NEW(m->arena, WideningPoint);
  point->name =
      callee->code && slot != RESULT_SLOT ? slot_name(callee->code->term, NULL, slot) : "g";
  memo_put(m->arena, &m->points, key, point);
  PUSH(m->arena, m->all_points, point);
  return point;
}

static void observe(Machine *m, WideningPoint *point, const Form *form) {
  if (point->grows || m->round.is_abandoned || form->count == 0 || form->kind == FORM_OPAQUE)
    return;
  EACH (skeleton, point->seen)
    if (*skeleton == form->skeleton) return;
  PUSH(m->arena, point->seen, form->skeleton);
  if (point->seen.count <= m->strategy.most_skeletons) return;
  point->grows = true;
  horn_start_over(m);
}

typedef struct {
  const Form *closure;
  const WideningPoint *point;
} Plug;

typedef LIST(Plug) Plugs;

/* What was taken out of a call or a result, to keep its skeleton from growing. */
typedef struct {
  Plugs plugs;
  const Form *continuation; /* the function that a placeholder replaced, or NULL */
  bool keeps_placeholder;   /* the call still holds its caller's placeholder */
} Removed;

/* How many closures the form holds, at any depth. This is only an index, so need not be exact. */
static const Expr *size_of(Machine *m, const Form *form) {
  Exprs *x = m->exprs;
  budget_tick(m->arena->budget);
  if (form->kind == FORM_MEMBER) return form->parts[0]->number;
  const Expr *size = numeral(x, 0);
  for (size_t i = 0; i < form->count; i++) {
    size = expr_arithmetic(x, OP_ADD, size, numeral(x, form_is_function(form->parts[i])));
    size = expr_arithmetic(x, OP_ADD, size, size_of(m, form->parts[i]));
  }
  return size;
}

static const Form *known_by_size(Machine *m, const Form *function, WideningPoint *point,
                                 Plugs *plugs) {
  if (function->kind == FORM_MEMBER) return function;
  if (!point->by_size) point->by_size = CLONE(m->arena, &(ClosureSet){.point = point});
  PUSH(m->round.arena, *plugs, {function, point});
  const Form *size = form_integer(m->forms, size_of(m, function));
  return form_make(m->forms,
                   (Form){.kind = FORM_MEMBER, .set = point->by_size, .parts = &size, .count = 1});
}

/* Moves each closure in the form to `plugs`, and makes an unknown of data that nest too deep. */
static const Form *cut_holes(Machine *m, const Form *form, WideningPoint *point, size_t depth,
                             Plugs *plugs) {
  if (form_is_function(form) && m->strategy.keeps_sizes)
    return known_by_size(m, form, point, plugs);
  if (form_is_function(form)) {
    PUSH(m->round.arena, *plugs, {form, point});
    return form_leaf(m->forms, FORM_HOLE);
  }
  if (form->kind != FORM_PAIR && form->kind != FORM_THUNK && form->kind != FORM_JUMP) return form;
  if (depth == DEEPEST_DATA)
    return form_any_of_kind(m->forms, form->kind == FORM_PAIR ? VALUE_PAIR : VALUE_THUNK, "rest");
  const Form *first = cut_holes(m, form->parts[0], point, depth + 1, plugs);
  if (form->count == 1)
    return form_make(m->forms, (Form){.kind = form->kind, .parts = &first, .count = 1});
  return form_pair(m->forms, first, cut_holes(m, form->parts[1], point, depth + 1, plugs));
}

static const Form *widen(Machine *m, const Form *callee, size_t slot, const Form *form,
                         Removed *removed) {
  WideningPoint *point = point_of(m, callee, slot);
  observe(m, point, form);
  const bool is_callable = form_is_function(form) || form->kind == FORM_CONTINUATION;
  if (point->grows && is_callable && slot != RESULT_SLOT && !m->forgoes_continuations &&
      !removed->continuation) {
    removed->continuation = form;
    return form_leaf(m->forms, FORM_CONTINUATION);
  }
  /* A placeholder means nothing outside its own call, so may not be put in a set or returned. */
  if (form->has_continuation && (point->grows || slot == RESULT_SLOT)) continuations_give_up(m);
  removed->keeps_placeholder |= form->has_continuation;
  if (!point->grows || m->round.is_abandoned) return form;
  if (!m->has_sets) horn_start_over(m);
  m->has_sets = true;
  return cut_holes(m, form, point, 0, &removed->plugs);
}

static const Form *widen_call(Machine *m, const Form *call, Removed *removed) {
  const Form *callee = call->parts[0];
  Form narrow = *callee;
  if (callee->kind == FORM_CLOSURE) {
    const Form **captures = NEW_ARRAY(m->round.arena, const Form *, callee->count + 1);
    for (size_t i = 0; i < callee->count; i++)
      captures[i] = widen(m, callee, i + 1, callee->parts[i], removed);
    narrow.parts = captures;
  }
  const Form *argument = widen(m, callee, 0, call->parts[1], removed);
  /* A new placeholder could not be told from the caller's, so one call may not hold both. */
  if (removed->continuation && removed->keeps_placeholder) continuations_give_up(m);
  return form_pair(m->forms, form_make(m->forms, narrow), argument);
}

/* ---- Rules ---- */

static ExprList vector_of(Machine *m, ExprList context, const Form *form) {
  ExprList vector = {0};
  EACH (e, context) PUSH(m->round.arena, vector, *e);
  form_integers(m->round.arena, form, &vector);
  return vector;
}

void horn_add_rule(Machine *m, Clause rule) {
  if (m->round.rules.count == MOST_RULES) horn_decline(m);
  PUSH(m->round.arena, m->round.rules, rule);
}

/* The path's clause, with the further premise that the current function is really called. */
static Clause when_called(Machine *m, const Path *path, Atom head) {
  Clause clause = horn_clause(m, path, head);
  if (m->current) PUSH(m->round.arena, clause.body, m->entry);
  return clause;
}

static void admit_member(Machine *m, const Path *path, ClosureSet *set, ExprList index,
                         const Form *closure) {
  assert(!closure->has_continuation);
  Relation *member = relation_for(m, &set->members, closure->skeleton);
  horn_add_rule(m, when_called(m, path, relation_admit(m, member, vector_of(m, index, closure))));
}

/* Adds the rules that make each removed closure a member of the closure set that replaced it. */
static void admit_plugs(Machine *m, const Path *path, Relation *holder, ExprList vector,
                        Plugs plugs) {
  if (m->strategy.keeps_sizes) {
    EACH (plug, plugs)
      admit_member(m, path, plug->point->by_size, EXPRS(size_of(m, plug->closure)), plug->closure);
    return;
  }
  assert(plugs.count == holder->skeleton->holes);
  for (size_t i = 0; i < plugs.count; i++) {
    if (i == holder->sets.count) {
      const ClosureSet set = {.point = plugs.items[i].point, .holder = holder};
      PUSH(m->arena, holder->sets, CLONE(m->arena, &set));
    }
    admit_member(m, path, holder->sets.items[i], vector, plugs.items[i].closure);
  }
}

static Function *function_for(Machine *m, const Form *skeleton) {
  Function *function = memo_get(&m->functions, KEY(skeleton));
  if (!function) {
    function = NEW(m->arena, Function);
    function->calls = relation_for(m, &(Relations){0}, skeleton);
    memo_put(m->arena, &m->functions, KEY(skeleton), function);
  }
  if (function->round == m->rounds) return function;
  if (m->round.functions.count == MOST_FUNCTIONS) horn_decline(m);
  function->round = m->rounds;
  function->index = m->round.functions.count;
  PUSH(m->round.arena, m->round.functions, function);
  return function;
}

void horn_summarise(Machine *m, RunMode mode, const Path *path, const Form *call, Outcomes *out) {
  assert(!m->current || mode == RUN_SOME);
  Removed removed = {0};
  call = widen_call(m, call, &removed);
  if (m->round.is_abandoned) return;
  Function *function = function_for(m, call->skeleton);
  const ExprList vector = vector_of(m, m->context, call);
  const CallSite site = {.caller = m->current,
                         .callee = function,
                         .clause = when_called(m, path, relation_admit(m, function->calls, vector)),
                         .must_end = mode == RUN_EVERY};
  PUSH(m->round.arena, m->round.sites, site);
  horn_add_rule(m, site.clause);
  admit_plugs(m, path, function->calls, vector, removed.plugs);
  EACH (result, function->results)
    continuation_resume(m, mode, removed.continuation, relation_choose(m, path, *result, vector),
                        out);
}

void horn_call_members(Machine *m, RunMode mode, const Path *path, const Form *call,
                       Outcomes *out) {
  const ClosureSet *set = call->parts[0]->set;
  const ExprList index = vector_of(m, (ExprList){0}, call->parts[0]);
  /* Calling a member may add more members, so the list can grow during this loop. */
  for (size_t i = 0; i < set->members.count; i++) {
    const Outcome member = relation_choose(m, path, set->members.items[i], index);
    horn_call(m, mode, member.path, member.value, call->parts[1], out);
  }
}

void horn_define(Machine *m, Function *function) {
  const ExprList vector = function->calls->general;
  const Form *call = relation_form(m->forms, function->calls, vector);
  m->current = function;
  m->entry = (Atom){function->calls->predicate, function->calls->predicate->parameters};
  m->context = relation_parts(function->calls, vector).context;
  Outcomes outcomes = {0};
  const Path *start = horn_start(m);
  if (call->parts[0]->set)
    horn_call_members(m, RUN_SOME, start, call, &outcomes);
  else
    horn_enter(m, RUN_SOME, start, call, &outcomes);
  EACH (outcome, outcomes) {
    Removed removed = {0};
    const Form *value = widen(m, call->parts[0], RESULT_SLOT, outcome->value, &removed);
    if (m->round.is_abandoned) break;
    Relation *result = relation_for(m, &function->results, value->skeleton);
    const ExprList whole = vector_of(m, vector, value);
    const Atom head = relation_admit(m, result, whole);
    horn_add_rule(m, horn_clause(m, outcome->path, head));
    admit_plugs(m, outcome->path, result, whole, removed.plugs);
  }
  m->current = NULL;
}

void horn_suppose_result(Machine *m, Function *function) {
  if (function->results.count) return;
  const Form *integer = form_any_of_kind(m->forms, VALUE_INTEGER, "r");
  relation_admit(m, relation_for(m, &function->results, integer->skeleton),
                 vector_of(m, function->calls->general, integer));
}
