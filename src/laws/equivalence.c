/* Decides `~=` and `~<`. Only a reading with no counterexample gives a yes, and only a program
 * gives a no. The cheaper of each is tried first. */
#include "laws/parts.h"
#include "solve/confirm.h"

enum { FIRST_DEPTH = 256 };

typedef struct {
  const Question *asker;
  const Law *law;
  Allotment allotment;
  Conclusion conclusion;
} Attempt;

static void ask_strictly(void *state) {
  Attempt *attempt = state;
  Scope scope = scope_afresh(attempt->asker);
  attempt->conclusion =
      ask_statement(attempt->asker, equivalence_statement(&scope, attempt->law, READING_STRICT),
                    attempt->allotment);
}

/* The strict reading may pass a limit on size that the statement itself keeps to. */
static Conclusion strict_conclusion(const Question *asker, const Law *law, Allotment allotment) {
  Attempt attempt = {asker, law, .allotment = allotment};
  budget_try(question_budget(asker), ask_strictly, &attempt);
  return attempt.conclusion;
}

typedef struct {
  Conclusion *plain;
  const Conclusion *strict;
  Values *values;
} Exchange;

/* A strict separator is closer to a program's value, if it separates the terms as written. */
static void prefer_strict_separator(void *state) {
  const Exchange *e = state;
  if (e->plain->families) return;
  const Replay replay = {e->plain->query, e->values, e->values->arena, .depth = FIRST_DEPTH};
  const Witness *witness = confirm_values(replay, e->strict->witness->values).witness;
  if (!witness) return;
  e->plain->witness = witness;
  e->plain->unfinished = e->plain->invariants = (Texts){0};
}

static bool mentions_type(const Law *law) {
  EACH (unknown, law->unknowns)
    if (unknown->binder.at && unknown->binder.at->kind == TYPE_ARROW) return true;
  return law->comparison->type != NULL;
}

Equivalence equivalence_decide(const Question *question) {
  const Law *law = question->query->statement.law;
  Budget *budget = question_budget(question);
  Scope scope = scope_afresh(question);
  const bool is_ill_typed = mentions_type(law) && !equivalence_is_typed(&scope, law);
  const Allotment most = {.seconds = (budget->deadline - clock_seconds()) * rest_for_plain};
  Conclusion plain = ask_statement(question, question->query->statement, most);
  if (plain.kind == CONCLUDED_NONE || plain.kind == CONCLUDED_FAULT)
    return (Equivalence){.conclusion = plain};
  Conclusion strict = {0};
  if (plain.witness)
    strict = strict_conclusion(question, law, (Allotment){.work = work_for_glance});
  if (strict.kind == CONCLUDED_NONE) return (Equivalence){.conclusion = strict};
  Equivalence found = {0};
  if (plain.witness) found = law_find_program(question, law, READING_PLAIN, &plain);
  if (found.context.text) return found;

  const Conclusion by_parts = prove_by_parts(question, law);
  if (by_parts.kind == CONCLUDED_NONE) return (Equivalence){.conclusion = by_parts};
  if (!strict.witness) strict = strict_conclusion(question, law, (Allotment){0});
  if (!strict.witness && !plain.witness && strict.kind < CONCLUDED_NONE)
    return (Equivalence){.conclusion = plain};
  if (!strict.witness && strict.kind != CONCLUDED_UNKNOWN)
    return (Equivalence){.conclusion = strict};
  if (strict.witness) found = law_find_program(question, law, READING_STRICT, &strict);
  if (found.context.text) return found;

  if (strict.witness && plain.witness)
    budget_lend(budget, loan_within(question, work_for_parts, rest_for_equivalence),
                prefer_strict_separator, &(Exchange){&plain, &strict, question->values});
  plain.kind = CONCLUDED_UNKNOWN;
  plain.reason =
      "a value separates the meanings, but no program was found that tells the two apart";
  return (Equivalence){plain, .is_ill_typed = is_ill_typed};
}

typedef struct {
  const Question *asker;
  EquivalenceNote note;
} Aside;

static void ask_aside(void *state) {
  Aside *aside = state;
  const Question *asker = aside->asker;
  const Statement *statement = &asker->query->statement;
  const Scope scope = scope_afresh(asker);
  Law *law = statement->law ? CLONE(scope.arena, statement->law) : law_read(scope, *statement);
  if (!law->comparison || law->comparison->sides[0]->meaning->written.count ||
      law->comparison->sides[1]->meaning->written.count)
    return;
  law->is_contextual = true;
  equivalence_require_form(scope, law);
  aside->note = EQUIVALENCE_UNKNOWN;
  const Conclusion strict =
      strict_conclusion(asker, law, (Allotment){.work = work_for_equivalence / 2});
  if (strict.kind == CONCLUDED_NONE || prove_by_parts(asker, law).kind == CONCLUDED_NONE)
    aside->note = EQUIVALENCE_PROVED;
}

EquivalenceNote equivalence_all_the_same(const Question *asker) {
  const Query *query = asker->query;
  if (query->dialect != LANG_LAMBDA || query->nesting.compared != COMPARED_LAST)
    return EQUIVALENCE_NOT_ASKED;
  Aside aside = {.asker = asker};
  budget_lend(question_budget(asker),
              loan_within(asker, work_for_equivalence, rest_for_equivalence), ask_aside, &aside);
  return aside.note;
}
