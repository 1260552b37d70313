/* Runs the machine's rounds until one learns nothing, and gathers that round's clauses. */
#include "horn/system.h"

#include "horn/stores.h"

enum { MOST_ROUNDS = 600 };

static bool may_be_none(Budget *budget, const Term *term) {
  budget_tick(budget);
  if (term->kind == TERM_TYPE_LAMBDA && !term_always_has_result(term->part[0])) return true;
  for (size_t i = 0; i < 3 && term->part[i]; i++)
    if (may_be_none(budget, term->part[i])) return true;
  return false;
}

/* Whether closures with the same results have the same tables. They may not if a term can give
 * thunk(none), since that can tell a captured table from the table's subsets. */
static bool closures_are_comparable(Budget *budget, const Query *query) {
  if (dialect_has(query->dialect, HAS_THUNKS))
    EACH (judgement, query->judgements)
      if (may_be_none(budget, (*judgement)->term)) return false;
  return stores_let_closures_match(query->dialect);
}

static void run_round(System *system, Queries lemmas) {
  Machine *m = system->machine;
  if (++m->rounds > MOST_ROUNDS) horn_decline(m);
  arena_free(m->round.arena);
  m->round = (Round){.arena = m->round.arena};
  const size_t context_size = horn_context(m, m->round.arena, system->query).count;
  system->goals = horn_goal(m, system->query, context_size);
  for (size_t i = 0; i < m->round.conjectures.count && !m->round.is_abandoned; i++)
    horn_test_conjecture(m, m->round.conjectures.items[i], &system->goals);
  const size_t own_sites = m->round.sites.count;
  system->lemmas.count = 0;
  EACH (lemma, lemmas)
    PUSH(system->arena, system->lemmas, {*lemma, horn_goal(m, *lemma, context_size)});
  for (size_t i = own_sites; i < m->round.sites.count; i++)
    m->round.sites.items[i].must_end = false;
  for (size_t i = 0; i < m->round.functions.count && !m->round.is_abandoned; i++)
    horn_define(m, m->round.functions.items[i]);
  if (m->round.has_learned) return;
  EACH (function, m->round.functions) horn_suppose_result(m, *function);
}

static void note_role(System *system, const Predicate *predicate, Role role) {
  memo_put(system->arena, &system->roles, KEY(predicate), CLONE(system->arena, &role));
}

static void note_members(System *system, const Function *function, const ClosureSet *set) {
  EACH (member, set->members)
    note_role(system, (*member)->predicate,
              (Role){.kind = ROLE_MEMBER, .function = function, .relation = *member, .set = set});
}

static void note_roles(System *system, RoleKind kind, const Function *function,
                       const Relation *relation) {
  note_role(system, relation->predicate,
            (Role){.kind = kind, .function = function, .relation = relation});
  EACH (set, relation->sets) note_members(system, function, *set);
}

System *system_build(Arena *arena, Forms *forms, const Query *query, Queries lemmas,
                     Strategy strategy) {
  Machine *m = NEW(arena, Machine);
  *m = (Machine){.arena = arena,
                 .forms = forms,
                 .exprs = forms->exprs,
                 .dialect = query->dialect,
                 .strategy = strategy,
                 .tables.forms = forms,
                 .may_match = closures_are_comparable(arena->budget, query),
                 .may_conjecture = strategy.conjectures,
                 .round.arena = arena_child(arena)};
  System *system = NEW(arena, System);
  *system = (System){.arena = arena, .exprs = m->exprs, .machine = m, .query = query};
  do run_round(system, lemmas);
  while (m->round.has_learned);
  stores_check_round(m);
  EACH (rule, m->round.rules) PUSH(arena, system->rules, *rule);
  EACH (function, m->round.functions) {
    note_roles(system, ROLE_CALLS, *function, (*function)->calls);
    EACH (result, (*function)->results) note_roles(system, ROLE_RESULT, *function, *result);
  }
  EACH (conjecture, m->round.conjectures) note_roles(system, ROLE_PAIRED, NULL, conjecture->calls);
  EACH (point, m->all_points)
    if ((*point)->by_size) note_members(system, NULL, (*point)->by_size);
  return system;
}

const Role *system_role(const System *system, const Predicate *predicate) {
  return memo_get(&system->roles, KEY(predicate));
}

VectorParts system_parts(const System *system, Atom atom) {
  const Relation *relation = system_role(system, atom.predicate)->relation;
  return relation_parts(relation, relation_vector(system->arena, relation, atom.arguments));
}

const Predicate *system_add_predicate(System *system, ExprList parameters, Role role) {
  Predicate *predicate = NEW(system->arena, Predicate);
  predicate->parameters = parameters;
  note_role(system, predicate, role);
  return predicate;
}
