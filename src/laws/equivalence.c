/* Decides `~=` and `~<`. Only a reading with no counterexample gives a yes, and only a program
 * gives a no. The cheaper of each is tried first. */
#include "laws/parts.h"
#include "solve/confirm.h"
#include "syntax/recursion.h"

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

static bool mentions_type(const Law *law) {
  EACH (unknown, law->unknowns)
    if (unknown->binder.at && unknown->binder.at->kind == TYPE_ARROW) return true;
  return law->comparison->type != NULL;
}

static bool has_rec(Budget *budget, const Term *term) {
  budget_tick(budget);
  Recursion recursion;
  return term && (recursion_of(term, &recursion) || has_rec(budget, term->part[0]) ||
                  has_rec(budget, term->part[1]) || has_rec(budget, term->part[2]));
}

/* What is known so far. Each `try_` returns true if it settled the claim, in `result`. */
typedef struct {
  const Question *question;
  const Law *law;
  Conclusion plain, strict;
  bool has_tried_parts, is_ill_typed;
  bool is_inconsistent; /* the plain separator is, so no program has it */
  Equivalence result;
} Decision;

static bool settles(Decision *d, Conclusion conclusion) {
  d->result = (Equivalence){.conclusion = conclusion};
  return conclusion.kind == CONCLUDED_NONE || conclusion.kind == CONCLUDED_FAULT;
}

static bool try_parts(Decision *d) {
  if (d->has_tried_parts) return false;
  d->has_tried_parts = true;
  return settles(d, prove_by_parts(d->question, d->law));
}

static void study_separator(void *state) {
  Decision *d = state;
  const Value *separator = d->plain.witness->values[d->plain.query->comparison.separator];
  d->is_inconsistent = holds_inconsistent_table(question_arena(d->question), separator);
}

static bool try_plain(Decision *d) {
  const double left = question_budget(d->question)->deadline - clock_seconds();
  d->plain = ask_statement(d->question, d->question->query->statement,
                           (Allotment){.seconds = left * rest_for_plain});
  if (d->plain.witness) budget_try(question_budget(d->question), study_separator, d);
  return settles(d, d->plain);
}

static bool try_strict(Decision *d, double work) {
  if (!d->strict.witness)
    d->strict = strict_conclusion(d->question, d->law, (Allotment){.work = work});
  return settles(d, d->strict);
}

static bool try_program(Decision *d, Reading reading) {
  const Conclusion *separation = reading == READING_PLAIN ? &d->plain : &d->strict;
  if (!separation->witness) return false;
  d->result = law_find_program(d->question, d->law, reading, separation);
  return d->result.context.text != NULL;
}

/* A strict separator is closer to a program's value, if it separates the terms as written. */
static void prefer_strict_separator(void *state) {
  Decision *d = state;
  Values *values = d->question->values;
  if (d->plain.families) return;
  const Replay replay = {d->plain.query, values, values->arena, .depth = FIRST_DEPTH};
  const Witness *witness = confirm_values(replay, d->strict.witness->values).witness;
  if (!witness) return;
  d->plain.witness = witness;
  d->plain.unfinished = d->plain.invariants = (Texts){0};
}

static Equivalence unsettled(Decision *d) {
  const Question *question = d->question;
  if (!d->strict.witness && !d->plain.witness) return (Equivalence){.conclusion = d->plain};
  /* A consistent separator may be a program's, and lie beyond the strict reading's bounds. */
  if (d->strict.kind == CONCLUDED_NONE_WITHIN && d->is_inconsistent)
    return (Equivalence){.conclusion = d->strict};
  if (d->strict.witness && d->plain.witness)
    budget_lend(question_budget(question),
                loan_within(question, work_for_parts, rest_for_equivalence),
                prefer_strict_separator, d);
  d->plain.kind = CONCLUDED_UNKNOWN;
  d->plain.reason =
      "a value separates the meanings, but no program was found that tells the two apart";
  return (Equivalence){d->plain, .is_ill_typed = d->is_ill_typed};
}

/* The search may spend all its time on a recursion, though the terms differ only inside it. And a
 * vain search for a program is slow if there are unknowns to close. So proofs go first then. */
Equivalence equivalence_decide(const Question *question) {
  const Law *law = question->query->statement.law;
  Scope scope = scope_afresh(question);
  Decision d = {question, law,
                .is_ill_typed = mentions_type(law) && !equivalence_is_typed(&scope, law)};
  const bool recurs = has_rec(scope.arena->budget, law->comparison->sides[0]->meaning->term);
  const bool is_settled =
      (recurs && try_parts(&d)) || try_plain(&d) ||
      (law->unknowns.count && (try_strict(&d, work_for_glance) || try_parts(&d))) ||
      try_program(&d, READING_PLAIN) || try_parts(&d) || try_strict(&d, 0) ||
      try_program(&d, READING_STRICT);
  return is_settled ? d.result : unsettled(&d);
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
