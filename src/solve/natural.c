/* Tidies a checked witness in stages. Each stage is limited by counted steps, so that an easy query
 * gets the same witness on every run, and a stage that fails leaves the witness as it was. */
#include "solve/natural.h"

#include "solve/ask.h"
#include "solve/template.h"
#include <string.h>

enum {
  MOST_ROWS_TRIED_SINGLY = 32,
  STEPS_TO_SHRINK = 400000,
  STEPS_TO_SHRINK_LARGE = 100000,
  STEPS_TO_CHECK = 2000000,
  STEPS_TO_AVOID_WRONG = 1000000,
  STEPS_TO_AVOID_LARGE = 300000,
  STEPS_TO_AVOID_LARGE_ALONE = 40000, /* with no table around it, an integer is easily read */
  STEPS_FOR_TEMPLATE = 1000000,
  MOST_ROWS_FOR_POOL = 6,
  MOST_ROWS_TO_CONSTRUCT = 100,
  MORE_ROWS = 2,             /* the extra rows allowed for a witness without `wrong` */
  MORE_ROWS_WITH_STORES = 5, /* with stores, one call alone takes three rows */
  LARGEST_TOLERATED = 99,
  LARGEST_ASKED_FOR = 20
};

typedef struct {
  const Search *search;
  const Problem *problem;
  Shown *shown;
  Arena *scratch;
  double deadline;
  Evidence best;
  Shrinking shrinking;
  MethodName method; /* the method that ask_again uses */
  Uses uses;         /* empty without references */
  Form form;         /* the form that try_form seeks */
} Tidier;

static Key key_of(const Problem *problem, Shown *shown, const Value *const *values) {
  return KEY(tuple_intern(problem->arena, &shown->tuples, values, problem->query->unknowns.count));
}

bool shown_has(const Problem *problem, Shown *shown, const Value *const *values) {
  return shown->members.table && memo_get(&shown->members, key_of(problem, shown, values));
}

void shown_add(const Problem *problem, Shown *shown, const Value *const *values) {
  memo_put(problem->arena, &shown->members, key_of(problem, shown, values), values);
}

/* Runs one stage within `steps`, or with 0 within the deadline alone, and frees its scratch. */
static void attempt(Tidier *t, uint64_t steps, Task *task, void *state) {
  Budget *budget = t->scratch->budget;
  if (clock_seconds() < t->deadline && budget_due(budget) == STOP_NONE)
    budget_lend(budget, (Loan){t->deadline, steps, .is_gift = true}, task, state);
  arena_free(t->scratch);
}

static void adopt_if_checked(Tidier *t, Confirmation outcome) {
  if (!outcome.witness) return;
  t->best.rows =
      value_distinct_rows(t->scratch, outcome.witness->values, t->problem->query->unknowns.count);
  t->best.witness = outcome.witness;
}

/* How many rows a tidied witness may have. A count lists witnesses by size, so none may grow. */
static size_t most_rows(const Tidier *t) {
  const long asked = t->problem->asked.rows;
  if (t->problem->counting) return t->best.rows;
  return asked == MQ_UNBOUNDED ? SIZE_MAX : MAX(t->best.rows, (size_t)asked);
}

static Flaws flaws_in(const Tidier *t, const Value *const *values) {
  return flaws_of(t->scratch, t->problem->query->dialect, t->uses, values);
}

static Replay replay_of(const Tidier *t, bool hopeful) {
  return (Replay){t->problem->query, t->problem->values, t->scratch,
                  MAX(t->best.finding.bounds.depth, 1), .hopeful = hopeful};
}

/* ---- Shrinking ---- */

static void derive_shrunk(void *state) {
  Tidier *t = state;
  adopt_if_checked(t, confirm_values(t->shrinking.replay, t->shrinking.values));
}

/* Shrinks the best witness. False if that gave plainer values which the checker did not pass. */
static bool shrink_once(Tidier *t, bool hopeful) {
  const Problem *problem = t->problem;
  const Witness *before = t->best.witness;
  const size_t count = problem->query->unknowns.count;
  /* A large witness has spare rows only if it was guessed; otherwise its runs made each row. */
  const bool is_thorough =
      t->best.rows <= MOST_ROWS_TRIED_SINGLY || t->best.finding.candidate == CANDIDATE_GUESS;
  t->shrinking =
      (Shrinking){.problem = problem,
                  .shown = t->shown,
                  .replay = replay_of(t, hopeful),
                  .most_rows = most_rows(t),
                  .is_thorough = is_thorough,
                  .uses = t->uses,
                  .values = arena_copy(problem->arena, before->values, count, sizeof(Value *))};
  attempt(t, is_thorough ? STEPS_TO_SHRINK : STEPS_TO_SHRINK_LARGE, shrink_values, &t->shrinking);
  if (memcmp(t->shrinking.values, before->values, count * sizeof(Value *)) == 0) return true;
  attempt(t, STEPS_TO_CHECK, derive_shrunk, t);
  return t->best.witness != before;
}

/* First lets steps that the replay is unsure of succeed; if the checker objects, has them fail. */
static void shrink(Tidier *t) {
  if (!shrink_once(t, true) && dialect_has_other_values(t->problem->query->dialect))
    shrink_once(t, false);
}

static void renumber(void *state) {
  Tidier *t = state;
  Witness *witness = addresses_renumber(t->problem, t->shown, t->scratch, t->best.witness);
  if (witness)
    adopt_if_checked(t, confirm_derived(t->problem->query, t->problem->values, *witness));
}

/* ---- Asking again ---- */

typedef struct {
  bool has_wrong, has_negative;
  Int largest; /* the greatest magnitude of any integer in the witness */
} Summary;

static Int larger_magnitude(Arena *arena, Int most, Int number) {
  if (int_sign(number) < 0) number = int_negate(arena, number);
  return int_compare(number, most) > 0 ? number : most;
}

static Summary summary_of(const Tidier *t, const Witness *witness) {
  Summary found = {0};
  const Occurrences parts = occurrences_of(t->scratch, t->problem->query, witness->values);
  EACH (part, parts) {
    const Value *value = part->value;
    found.has_wrong |= value->kind == VALUE_WRONG;
    if (value->kind != VALUE_INTEGER) continue;
    found.has_negative |= int_sign(value->number) < 0;
    found.largest = larger_magnitude(t->scratch, found.largest, value->number);
  }
  return found;
}

/* Searches again, with a preference. Finding nothing says nothing of the goal. Only the pool method
 * heeds the preference, so the caller must see whether the witness is any better. */
static Evidence ask_again(const Tidier *t, Preference preference, size_t rows) {
  Query bounded = *t->problem->query;
  bounded.statement.within.rows = (long)MIN(rows, most_rows(t));
  search_offer_witness(t->search);
  const Conclusion again =
      ask_on_behalf(t->search->question, (Subquestion){&bounded,
                                                       {.seconds = seconds_to_ask_again},
                                                       .only = t->method,
                                                       .preference = preference});
  const Evidence found = again.witness ? again.known->latest : (Evidence){0};
  const bool fits =
      found.witness && found.rows <= (size_t)bounded.statement.within.rows &&
      !shown_has(t->problem, t->shown, found.witness->values) &&
      flaws_in(t, found.witness->values).crowded <= flaws_in(t, t->best.witness->values).crowded;
  return fits ? found : (Evidence){0};
}

static void adopt(Tidier *t, Evidence found) {
  t->best.witness = found.witness;
  t->best.rows = found.rows;
}

static void avoid_wrong(void *state) {
  Tidier *t = state;
  if (!summary_of(t, t->best.witness).has_wrong) return;
  const bool has_store = dialect_has_store(t->problem->query->dialect);
  const size_t more = MAX(t->best.rows, has_store ? MORE_ROWS_WITH_STORES : MORE_ROWS);
  const Evidence found = ask_again(t, (Preference){.shuns_wrong = true}, t->best.rows + more);
  if (found.witness && !summary_of(t, found.witness).has_wrong) adopt(t, found);
}

/* Searches again for small integers, since those that depend on each other cannot shrink singly. */
static void avoid_large_integers(void *state) {
  Tidier *t = state;
  const Summary before = summary_of(t, t->best.witness);
  if (int_compare(before.largest, int_small(LARGEST_TOLERATED)) <= 0) return;
  Preference wanted = {!before.has_wrong, true, int_small(LARGEST_ASKED_FOR)};
  const ValueList written = integers_written(t->problem, t->scratch);
  EACH (integer, written)
    wanted.largest = larger_magnitude(t->scratch, wanted.largest, (*integer)->number);
  /* An integer that is little above those in the query probably has to be that large. */
  const Int explained = int_add(t->scratch, wanted.largest, int_small(LARGEST_ASKED_FOR));
  if (int_compare(before.largest, explained) <= 0) return;
  const Evidence found = ask_again(t, wanted, t->best.rows);
  if (!found.witness) return;
  const Summary after = summary_of(t, found.witness);
  if (after.has_wrong <= before.has_wrong && int_compare(after.largest, before.largest) < 0)
    adopt(t, found);
}

static void ask_for_better(Tidier *t, uint64_t steps, Task *task) {
  const Witness *before = t->best.witness;
  t->method = METHOD_POOL;
  if (t->best.rows <= MOST_ROWS_FOR_POOL) attempt(t, steps, task, t);
  t->method = METHOD_CONSTRUCT;
  if (t->best.witness == before && t->best.rows <= MOST_ROWS_TO_CONSTRUCT &&
      t->best.encoding != MQ_CONSTRUCT)
    attempt(t, steps, task, t);
  if (t->best.witness != before) shrink(t);
}

/* ---- With references: templates ---- */

static void find_uses(void *state) {
  Tidier *t = state;
  t->uses = uses_of(t->problem->arena, t->problem->query);
}

/* Whether the form could mend something in the best witness. */
static bool form_may_help(const Tidier *t, Flaws flaws) {
  const Summary summary = summary_of(t, t->best.witness);
  switch (t->form) {
  case FORM_ALLOCATED: return flaws.crowded || flaws.misshapen || flaws.unallocated;
  case FORM_SHAPED: return flaws.crowded || flaws.misshapen;
  case FORM_CALLS:
  case FORM_CROWDED: return flaws.crowded;
  case FORM_DIGITS:
    return summary.has_negative || int_compare(summary.largest, int_small(LARGEST_DIGIT)) > 0;
  case FORM_SMALL: return int_compare(summary.largest, int_small(LARGEST_SMALL)) > 0;
  }
  g_assert_not_reached();
}

static void try_form(void *state) {
  Tidier *t = state;
  const Value *const *model = t->best.witness->values;
  const Flaws before = flaws_in(t, model);
  if (!form_may_help(t, before)) return;
  search_offer_witness(t->search);
  const Value **values = template_fill(
      (TemplateSearch){t->search->question, t->problem, t->scratch, t->uses, model, t->form});
  if (!values || value_distinct_rows(t->scratch, values, t->uses.count) > most_rows(t)) return;
  const Flaws after = flaws_in(t, values);
  if (form_keeps_model(t->form) ? !flaws_exceed(after, before) : flaws_exceed(before, after))
    adopt_if_checked(t, confirm_values(replay_of(t, true), values));
}

/* A product can keep Z3 busy with every form, so no form starts once the time for one has gone. */
static void try_forms(Tidier *t, Form first, Form last) {
  if (!t->uses.count || t->best.rows > MOST_ROWS_TRIED_SINGLY) return;
  const double latest_start = clock_seconds() + seconds_to_ask_again;
  for (t->form = first; t->form <= last && clock_seconds() < latest_start; t->form++) {
    const Witness *before = t->best.witness;
    attempt(t, STEPS_FOR_TEMPLATE, try_form, t);
    if (t->best.witness != before) shrink(t);
  }
}

/* ---- All the stages ---- */

static double halfway_to_timeout(const Budget *budget) {
  const double now = clock_seconds();
  return now + (budget->deadline - now) / 2;
}

static void tidy(void *state) {
  Tidier *t = state;
  const Problem *problem = t->problem;
  t->scratch = arena_child(problem->arena);
  if (dialect_has_store(problem->query->dialect)) attempt(t, STEPS_TO_SHRINK, find_uses, t);
  if (problem->query->unknowns.count) shrink(t);
  /* Only a count's first witness is sought again: later ones should show what else is possible. */
  if (problem->query->unknowns.count && !problem->known.shown) {
    try_forms(t, FORM_ALLOCATED, FORM_CROWDED);
    ask_for_better(t, STEPS_TO_AVOID_WRONG, avoid_wrong);
    try_forms(t, FORM_DIGITS, FORM_SMALL);
    if (smt_calls(problem->smt))
      ask_for_better(t, t->best.rows ? STEPS_TO_AVOID_LARGE : STEPS_TO_AVOID_LARGE_ALONE,
                     avoid_large_integers);
  }
  /* The searches may have used all their time. */
  t->deadline = halfway_to_timeout(t->scratch->budget);
  if (dialect_has_store(problem->query->dialect)) attempt(t, 0, renumber, t);
}

Evidence natural_witness(const Search *search, Shown *shown, Evidence evidence) {
  Budget *budget = search->problem->arena->budget;
  Tidier t = {search, search->problem, shown, .deadline = halfway_to_timeout(budget),
              .best = evidence};
  budget_try(budget, tidy, &t);
  long *rows = &t.best.finding.bounds.rows;
  if (t.best.rows > evidence.rows && *rows >= (long)evidence.rows)
    *rows = MAX(*rows, (long)t.best.rows);
  return t.best;
}
