/* Terms are equivalent if they have one form, and equivalent parts. A variable that the form binds
 * is an unknown of the claim about a part, so it is known to be consistent, however deep it lies.
 */
#include "laws/parts.h"
#include "syntax/make.h"
#include "views/substitute.h"
#include <string.h>

typedef struct {
  const Question *asker;
  const Law *law;
  Texts variables; /* bound around the parts at hand */
  Conclusion
      proof; /* of the latest parts that were asked about, or of any that took an induction */
  bool is_proved;
} Congruence;

static bool are_equivalent(Congruence *c, const Term *a, const Term *b);

/* Both parameters get one name, which no user can write. */
static bool have_equivalent_bodies(Congruence *c, const Term *a, const Term *b) {
  Arena *arena = question_arena(c->asker);
  const char *name = arena_printf(arena, "%s.%zu'", a->name, c->variables.count);
  const Term *variable = term_placed(arena, make_variable(arena, name), a->span);
  PUSH(arena, c->variables, name);
  const bool holds = are_equivalent(c, term_substitute(arena, a->part[0], a->name, variable),
                                    term_substitute(arena, b->part[0], b->name, variable));
  c->variables.count--;
  return holds;
}

static bool have_equivalent_parts(Congruence *c, const Term *a, const Term *b) {
  budget_tick(question_budget(c->asker));
  if (a->kind != b->kind || a->op != b->op) return false;
  if (a->kind == TERM_INTEGER) return int_compare(a->number, b->number) == 0;
  if (a->kind == TERM_VARIABLE) return strcmp(a->name, b->name) == 0;
  if (a->kind == TERM_LAMBDA) return have_equivalent_bodies(c, a, b);
  for (size_t i = 0; i < 3 && a->part[i]; i++)
    if (!are_equivalent(c, a->part[i], b->part[i])) return false;
  return true;
}

static bool ask_about(Congruence *c, Parts parts) {
  Scope scope = scope_afresh(c->asker);
  const Conclusion found = ask_statement(c->asker, equivalence_of_parts(&scope, c->law, parts),
                                         (Allotment){.work = work_for_parts});
  budget_poll(question_budget(c->asker));
  if (found.kind == CONCLUDED_NONE && !conclusion_is_inductive(&c->proof)) c->proof = found;
  return found.kind == CONCLUDED_NONE;
}

static bool are_equivalent(Congruence *c, const Term *a, const Term *b) {
  if (have_equivalent_parts(c, a, b)) return true;
  if (a->kind == TERM_LAMBDA && b->kind == TERM_LAMBDA) return false; /* the bodies were asked */
  const Parts parts = {{a, b}, .variables = c->variables};
  if (ask_about(c, parts)) return true;
  const Parts general = parts_without_repeats(question_arena(c->asker), parts);
  return general.tables.count && ask_about(c, general);
}

static void prove(void *state) {
  Congruence *c = state;
  Scope scope = scope_afresh(c->asker);
  const Formula *claim = formula_conclusion(law_statement(&scope, c->law).formula);
  c->is_proved = are_equivalent(c, claim->sides[0]->meaning->term, claim->sides[1]->meaning->term);
}

Conclusion prove_by_parts(const Question *asker, const Law *law) {
  Congruence c = {asker, .law = law};
  budget_lend(question_budget(asker), loan_within(asker, work_for_all_parts, rest_for_equivalence),
              prove, &c);
  return c.is_proved ? c.proof : (Conclusion){0};
}
