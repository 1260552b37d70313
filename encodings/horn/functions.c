/* Recursive calls as predicates: one Function for each shape of call, with a relation for each
 * shape of result. Where shapes grow without end, a family takes the place of the closures. */
#include "horn/machine.h"

#include <assert.h>

enum { MOST_FUNCTIONS = 64, MOST_RULES = 2000, DEEPEST_DATA = 3 };

static const size_t RESULT_SLOT = SIZE_MAX;

void horn_start_over(Machine *m) {
  m->functions = (Memo){0};
  m->conjectures = (Relations){0};
  EACH (place, m->all_places) (*place)->seen.count = 0;
  m->round.has_learned = m->round.is_abandoned = true;
}

/* ---- Growing shapes ---- */

static Place *place_of(Machine *m, const Form *callee, size_t slot) {
  const Key key = callee->family ? KEY(callee->family->place, .number = slot)
                                 : KEY(callee->code, .number = slot);
  Place *place = memo_get(&m->places, key);
  if (place) return place;
  place = NEW(m->arena, Place);
  place->name =
      callee->code && slot != RESULT_SLOT ? slot_name(callee->code->term, NULL, slot) : "g";
  memo_put(m->arena, &m->places, key, place);
  PUSH(m->arena, m->all_places, place);
  return place;
}

static void observe(Machine *m, Place *place, const Form *form) {
  if (place->grows || m->round.is_abandoned || form->count == 0 || form->kind == FORM_OPAQUE)
    return;
  EACH (shape, place->seen)
    if (*shape == form->shape) return;
  PUSH(m->arena, place->seen, form->shape);
  if (place->seen.count <= m->strategy.most_shapes) return;
  place->grows = m->has_families = true;
  horn_start_over(m);
}

typedef struct {
  const Form *closure;
  const Place *place;
} Plug;

typedef LIST(Plug) Plugs;

/* Leaves a hole for each closure, and forgets data that nest too deep. */
static const Form *hollow(Machine *m, const Form *form, const Place *place, size_t depth,
                          Plugs *plugs) {
  if (form_is_function(form)) {
    PUSH(m->round.arena, *plugs, {form, place});
    return form_leaf(m->forms, FORM_HOLE);
  }
  if (form->kind != FORM_PAIR && form->kind != FORM_THUNK) return form;
  if (depth == DEEPEST_DATA)
    return form_any_of_kind(m->forms, form->kind == FORM_PAIR ? VALUE_PAIR : VALUE_THUNK, "rest");
  const Form *first = hollow(m, form->parts[0], place, depth + 1, plugs);
  if (form->kind == FORM_THUNK) return form_thunk(m->forms, first);
  return form_pair(m->forms, first, hollow(m, form->parts[1], place, depth + 1, plugs));
}

static const Form *widen(Machine *m, const Form *callee, size_t slot, const Form *form,
                         Plugs *plugs) {
  Place *place = place_of(m, callee, slot);
  observe(m, place, form);
  return place->grows ? hollow(m, form, place, 0, plugs) : form;
}

static const Form *widen_call(Machine *m, const Form *call, Plugs *plugs) {
  const Form *callee = call->parts[0];
  Form narrow = *callee;
  if (callee->kind == FORM_CLOSURE) {
    const Form **captures = NEW_ARRAY(m->round.arena, const Form *, callee->count + 1);
    for (size_t i = 0; i < callee->count; i++)
      captures[i] = widen(m, callee, i + 1, callee->parts[i], plugs);
    narrow.parts = captures;
  }
  const Form *argument = widen(m, callee, 0, call->parts[1], plugs);
  return form_pair(m->forms, form_make(m->forms, narrow), argument);
}

/* ---- Rules ---- */

static ExprList vector_of(Machine *m, ExprList context, const Form *form) {
  ExprList vector = {0};
  EACH (e, context) PUSH(m->round.arena, vector, *e);
  form_integers(m->round.arena, form, &vector);
  return vector;
}

static void add_rule(Machine *m, Clause rule) {
  if (m->round.rules.count == MOST_RULES) horn_decline(m);
  PUSH(m->round.arena, m->round.rules, rule);
}

/* A clause that needs to hold only if the current function is called so. */
static Clause when_called(Machine *m, const Trail *trail, Atom head) {
  Clause clause = trail_clause(m->exprs, m->round.arena, trail, head);
  if (m->current) PUSH(m->round.arena, clause.body, m->entry);
  return clause;
}

/* Makes each closure a member of its hole's family. */
static void admit_plugs(Machine *m, const Trail *trail, Relation *holder, ExprList vector,
                        Plugs plugs) {
  assert(plugs.count == holder->shape->holes);
  for (size_t i = 0; i < plugs.count; i++) {
    if (i == holder->families.count) {
      const Family family = {.place = plugs.items[i].place, .holder = holder};
      PUSH(m->arena, holder->families, CLONE(m->arena, &family));
    }
    const Form *closure = plugs.items[i].closure;
    Relation *member = relation_for(m, &holder->families.items[i]->members, closure->shape);
    add_rule(m, when_called(m, trail, relation_admit(m, member, vector_of(m, vector, closure))));
  }
}

static Function *function_for(Machine *m, const Form *shape) {
  Function *function = memo_get(&m->functions, KEY(shape));
  if (!function) {
    function = NEW(m->arena, Function);
    function->calls = relation_for(m, &(Relations){0}, shape);
    memo_put(m->arena, &m->functions, KEY(shape), function);
  }
  if (function->round == m->rounds) return function;
  if (m->round.functions.count == MOST_FUNCTIONS) horn_decline(m);
  function->round = m->rounds;
  PUSH(m->round.arena, m->round.functions, function);
  return function;
}

void horn_summarise(Machine *m, RunMode mode, const Trail *trail, const Form *call, Outcomes *out) {
  assert(!m->current || mode == RUN_SOME);
  Plugs plugs = {0};
  call = widen_call(m, call, &plugs);
  if (m->round.is_abandoned) return;
  Function *function = function_for(m, call->shape);
  const ExprList vector = vector_of(m, m->context, call);
  const Site site = {.caller = m->current,
                     .callee = function,
                     .clause = when_called(m, trail, relation_admit(m, function->calls, vector)),
                     .must_end = mode == RUN_EVERY};
  PUSH(m->round.arena, m->round.sites, site);
  add_rule(m, site.clause);
  admit_plugs(m, trail, function->calls, vector, plugs);
  EACH (result, function->results) {
    const Outcome outcome = relation_choose(m, trail, *result, vector);
    horn_yield(m, outcome.trail, outcome.value, out);
  }
}

static void call_each_member(Machine *m, const Trail *trail, const Form *call, Outcomes *out) {
  const Family *family = call->parts[0]->family;
  const ExprList index = vector_of(m, (ExprList){0}, call->parts[0]);
  /* A member's body may add members. */
  for (size_t i = 0; i < family->members.count; i++) {
    const Outcome member = relation_choose(m, trail, family->members.items[i], index);
    horn_call(m, RUN_SOME, member.trail, member.value, call->parts[1], out);
  }
}

void horn_define(Machine *m, Function *function) {
  const ExprList vector = function->calls->general;
  const Form *call = relation_form(m->forms, function->calls, vector);
  m->current = function;
  m->entry = (Atom){function->calls->predicate, function->calls->predicate->parameters};
  m->context = relation_parts(function->calls, vector).context;
  Outcomes outcomes = {0};
  const Trail *start = trail_start(m->round.arena);
  if (call->parts[0]->family)
    call_each_member(m, start, call, &outcomes);
  else
    horn_enter(m, RUN_SOME, start, call, &outcomes);
  EACH (outcome, outcomes) {
    Plugs plugs = {0};
    const Form *value = widen(m, call->parts[0], RESULT_SLOT, outcome->value, &plugs);
    if (m->round.is_abandoned) break;
    Relation *result = relation_for(m, &function->results, value->shape);
    const ExprList whole = vector_of(m, vector, value);
    const Atom head = relation_admit(m, result, whole);
    add_rule(m, trail_clause(m->exprs, m->round.arena, outcome->trail, head));
    admit_plugs(m, outcome->trail, result, whole, plugs);
  }
  m->current = NULL;
}

void horn_suppose_result(Machine *m, Function *function) {
  if (function->results.count) return;
  const Form *integer = form_any_of_kind(m->forms, VALUE_INTEGER, "r");
  relation_admit(m, relation_for(m, &function->results, integer->shape),
                 vector_of(m, function->calls->general, integer));
}
