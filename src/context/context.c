/* Tries proposed contexts on the two terms, and has the checker confirm one that tells them apart.
 * See context.h. */
#include "context/context.h"

#include "context/proposals.h"
#include "lower/bind.h"
#include "lower/goal.h"
#include "lower/law.h"
#include "lower/quote.h"
#include "query/datum.h"
#include "solve/ask.h"
#include "solve/confirm.h"
#include "solve/endless.h"
#include "syntax/print.h"
#include "views/run.h"
#include "views/shape.h"

/* Work is counted in steps, so that a query gets the same context on every run. */
enum {
  PROPOSAL_STEPS = 500000, /* for each source of proposals, with their runs */
  CHECK_STEPS = 1000000,   /* for each confirmation */
  RUN_STEPS = 20000,
  PATIENCE = 50,         /* multiplies those, in a last try for `~=` */
  DOLLS_TO_DOUBLE = 100, /* those, and the largest context */
  FEWEST_DOLLS_COUNTED = 4,
  MOST_CHECKS = 4,
  MOST_BYTES = 128 << 20,
  LARGEST_CONTEXT = 2000, /* nodes */
  MOST_NUMBERS = 64,
  BETTER_ROWS = 4, /* the bounds for a second separator */
  BETTER_DEPTH = 32,
  FIRST_DEPTH = 256,
};

struct ContextSearch {
  const Question *asker;
  const Query *query;
  const Value *const *unknowns;
  const Value *separator;
  const Type *type;   /* the comparison's, or the terms' own if they have one */
  const Type *at;     /* of a `~=` or `~<`, which every context must keep to */
  Judgement sides[2]; /* with every variable a known integer */
  Arena *arena, *scratch;
  size_t checks;
  bool is_separator_checked;
  bool both_ended; /* with an integer, in the latest context */
  size_t dolls;    /* the most rows in any one table of the separator, or its levels */
  bool has_cut_run, is_patient;
  long depth; /* at which the separator was found */
  ContextNote note;
};

/* A context, and what it gave on each side if that was an integer. */
typedef struct {
  const ContextSearch *search;
  const char *text;
  const Term *results[2];
  size_t side;   /* whose result the other lacks */
  bool was_cut;  /* the run on the other side did not end */
  bool is_stuck; /* ...or it got stuck */
  bool is_confirmed, is_inductive;
} Difference;

/* Runs the task with at most so many more steps, which are not charged to the caller. */
static void try_for(Budget *budget, uint64_t steps, Task *task, void *state) {
  budget_lend(budget, (Loan){.steps = steps, .is_gift = true}, task, state);
}

/* Deep dolls make long runs. */
static uint64_t for_dolls(const ContextSearch *search, uint64_t steps) {
  return (search->is_patient ? PATIENCE * steps : steps) + steps * search->dolls / DOLLS_TO_DOUBLE;
}

static Scope closed_scope(const ContextSearch *search) {
  const Scope *home = &search->query->scope;
  return (Scope){
      .arena = search->scratch, .complaint = home->complaint, .definitions = home->definitions};
}

static Judgement applied(const ContextSearch *search, const Term *closed, size_t side) {
  Judgement judgement = search->sides[side];
  judgement.term = make_call(search->scratch, closed, judgement.term);
  return judgement;
}

/* ---- Confirming ---- */

static const Formula *gives(Query *query, Judgement judgement, const Term *result, bool negated) {
  judgement.value = datum_integer(query->scope.arena, result->number, (Span){0});
  return goal_of(query, &(Formula){FORMULA_JUDGEMENT, .judgement = &judgement}, negated);
}

/* What is checked is the text that will be shown, read back as a user's would be. */
static void confirm(void *state) {
  Difference *difference = state;
  const ContextSearch *search = difference->search;
  Arena *arena = search->scratch;
  Query query = {.dialect = LANG_LAMBDA, .scope = closed_scope(search)};
  const Term *written = term_parse(&query.scope, difference->text);
  query.statement = (Statement){STATEMENT_RUN, written->span, .edition = EDITION_FIRST,
                                .within = {MQ_UNBOUNDED, MQ_UNBOUNDED, MQ_UNBOUNDED}};
  const Term *context = bind_frame(&query.scope, written, (Bindings){0})->term;

  const size_t side = difference->side, other = 1 - side;
  const Term *const *results = difference->results;
  query.goal = gives(&query, applied(search, context, side), results[side], false);
  query.goal = goal_connect(&query, FORMULA_AND, query.goal,
                            gives(&query, applied(search, context, other), results[side], true));
  if (results[other])
    query.goal =
        goal_connect(&query, FORMULA_AND, query.goal,
                     gives(&query, applied(search, context, other), results[other], false));

  Values values = values_make(arena, search->asker->values);
  const Replay replay = {&query, &values, arena,
                         search->is_patient ? MAX(search->depth, FIRST_DEPTH) : FIRST_DEPTH,
                         .cuts_are_endless = difference->was_cut};
  Witness candidate = witness_make(arena, &query);
  if (!difference->was_cut) {
    difference->is_confirmed = confirm_values(replay, NULL).witness != NULL;
  } else if (replay_derive(replay, &candidate)) {
    const EndlessOutcome outcome =
        endless_decide(search->asker, &query, &values, candidate,
                       (EndlessEffort){work_for_endless_run, search->is_separator_checked});
    difference->is_confirmed = outcome.witness != NULL;
    difference->is_inductive = outcome.unfinished.count > 0;
  }
}

static const char *program_text(const ContextSearch *search, const Term *context, size_t side) {
  Arena *arena = search->scratch;
  const Term *program = applied(search, context, side).term;
  EACH (binding, search->sides[side].frame)
    program =
        make_let(arena, binding->name, make_number(arena, binding->value->known->number), program);
  Scope scope = closed_scope(search);
  scope.visible = search->query->scope.visible;
  return term_quote(&scope, program);
}

static void record(ContextSearch *search, const Term *context, const Difference *difference) {
  Arena *arena = question_arena(search->asker);
  for (size_t i = 0; i < 2; i++) {
    search->note.results[i] =
        difference->results[i] ? int_text(arena, difference->results[i]->number) : NULL;
    search->note.programs[i] = arena_printf(arena, "%s", program_text(search, context, i));
  }
  search->note.runs =
      arena_printf(arena, "run %s;\nrun %s;\n", search->note.programs[0], search->note.programs[1]);
  search->note.is_inductive = difference->is_inductive;
  search->note.text = arena_printf(arena, "%s", difference->text);
}

/* ---- Trying ---- */

static const Term *integer_from(const ContextSearch *search, const Term *closed, size_t side,
                                Difference *difference) {
  const Judgement subject = applied(search, closed, side);
  const Run run = run_big_step(search->scratch, &subject, for_dolls(search, RUN_STEPS));
  difference->was_cut |= run.end == RUN_OUT_OF_STEPS;
  difference->is_stuck |= run.end == RUN_STUCK;
  return run.end == RUN_VALUE && run.value->kind == TERM_INTEGER ? run.value : NULL;
}

/* Whether a run of the context on this side keeps to the claim's type. A term that lacks the type
 * does so only in a call on integers that uses the whole type, and that gave an integer. */
static bool keeps_to_type(const ContextSearch *search, const Term *context, size_t side) {
  Arena *arena = search->scratch;
  const Type *at = search->at, whole = {TYPE_ARROW, .left = at, .right = &type_int};
  if (!term_has_type(arena, context, &whole, (Binders){0})) return false;
  if (term_has_type(arena, search->sides[side].term, at, (Binders){0})) return true;
  const Term *call = context->part[0];
  while (call->kind == TERM_APPLY && call->part[1]->kind == TERM_INTEGER) call = call->part[0];
  return call->kind == TERM_VARIABLE;
}

/* The context, with no result unless it gave this one. */
static const Term *insisting(Arena *arena, const Term *context, const Term *result) {
  return make_lambda(
      arena, context->name,
      make_test(arena, context->part[0], result->number, result, make_failure(arena)));
}

static void try_context(ContextSearch *search, const Term *context) {
  Budget *budget = search->scratch->budget;
  Scope scope = closed_scope(search);
  const Term *closed = bind_frame(&scope, context, (Bindings){0})->term;
  Difference difference = {.search = search};
  const Term **results = difference.results;
  for (size_t i = 0; i < 2; i++) results[i] = integer_from(search, closed, i, &difference);
  budget_poll(budget);
  search->has_cut_run |= difference.was_cut;
  search->both_ended = results[0] && results[1];
  difference.side = results[0] ? 0 : 1;
  /* To refute an inclusion, the integer must come from the first term. */
  if (!results[0] && !(results[1] && search->query->comparison.both_ways)) return;
  if (results[0] && results[1] && int_compare(results[0]->number, results[1]->number) == 0) return;
  /* A run that was cut may be only slow, and is costly to refute. */
  if (difference.was_cut && search->checks >= MOST_CHECKS / 2) return;
  if (search->at && !keeps_to_type(search, context, difference.side)) return;
  if (query_is_contextual(search->query) && !difference.is_stuck) {
    context = insisting(search->scratch, context, results[difference.side]);
    results[1 - difference.side] = NULL;
  }
  search->checks++;
  difference.text = term_text(search->scratch, context, (PrintStyle){0});
  try_for(budget,
          for_dolls(search, CHECK_STEPS) +
              (difference.was_cut ? steps_for(2 * work_for_endless_run) : 0),
          confirm, &difference);
  if (difference.is_confirmed) record(search, context, &difference);
}

static bool is_over(const ContextSearch *search) {
  return search->note.text || search->checks == MOST_CHECKS;
}

bool context_offer(ContextSearch *search, const Term *context) {
  if (context->size <= LARGEST_CONTEXT + LARGEST_CONTEXT * search->dolls / DOLLS_TO_DOUBLE)
    try_context(search, context);
  arena_free(search->scratch);
  return is_over(search);
}

bool context_gave_both_an_integer(const ContextSearch *search) { return search->both_ended; }

/* ---- What random contexts are made from ---- */

static void add_number(Arena *arena, Numbers *numbers, Int number) {
  EACH (known, *numbers)
    if (int_compare(*known, number) == 0) return;
  if (numbers->count < MOST_NUMBERS) PUSH(arena, *numbers, number);
}

/* With their neighbours, which are on the other side of a test such as `n < 10`. */
static void add_numbers_of(Arena *arena, Numbers *numbers, const Term *term) {
  budget_tick(arena->budget);
  for (long step = -1; term->kind == TERM_INTEGER && step <= 1; step++)
    add_number(arena, numbers, int_add(arena, term->number, int_small(step)));
  for (size_t i = 0; i < 3 && term->part[i]; i++) add_numbers_of(arena, numbers, term->part[i]);
}

/* ---- The search ---- */

static ValueList separator_parts(const ContextSearch *search) {
  ValueList parts = {0};
  value_collect(search->arena, search->separator, &(Memo){0}, &parts);
  return parts;
}

static void follow_separator(void *state) {
  ContextSearch *search = state;
  Values values = values_make(search->arena, search->asker->values);
  offer_from_separator(search, &values, search->scratch, search->separator);
}

static const Type *type_to_try(const ContextSearch *search) {
  return search->type ? search->type : type_of_separator(search->arena, search->separator);
}

static void count_calls(void *state) {
  ContextSearch *search = state;
  offer_counting(search, search->scratch, type_to_try(search), search->dolls);
}

static void draw_at_random(void *state) {
  ContextSearch *search = state;
  Numbers numbers = {0};
  const ValueList parts = separator_parts(search);
  EACH (part, parts)
    if ((*part)->kind == VALUE_INTEGER) add_number(search->arena, &numbers, (*part)->number);
  for (size_t i = 0; i < 2; i++) add_numbers_of(search->arena, &numbers, search->sides[i].term);
  offer_at_random(search, search->scratch, type_to_try(search), numbers);
}

static void guess_type(void *state) {
  ContextSearch *search = state;
  search->type = type_of_both(search->arena, search->sides[0].term, search->sides[1].term);
}

/* A separator that fits no type may hide one that does, so this asks again `at` the terms' type. */
static bool find_better_separator(ContextSearch *search) {
  const Query *asked = search->query;
  if (!search->type || asked->unknowns.count > 1 ||
      value_fits(search->arena, &(Memo){0}, search->separator, search->type))
    return false;
  const Formula fits = {FORMULA_FITS, .left = asked->comparison.left->value, .type = search->type};
  Query typed = *asked;
  typed.comparison.at = search->type;
  typed.goal = goal_connect(&typed, FORMULA_AND, &fits, asked->goal);
  typed.statement.within = (MqBounds){BETTER_ROWS, BETTER_DEPTH, MQ_UNBOUNDED};
  const Subquestion again = {
      &typed, {.work = work_for_separator}, .only = METHOD_POOL, .is_natural = true};
  const Witness *witness = ask_on_behalf(search->asker, again).witness;
  if (witness) search->separator = witness->values[0];
  return witness != NULL;
}

bool holds_inconsistent_table(Arena *arena, const Value *value) {
  ValueList parts = {0};
  Memo memo = {0};
  value_collect(arena, value, &(Memo){0}, &parts);
  EACH (part, parts)
    if (!values_are_consistent(arena, &memo, *part, *part)) return true;
  return false;
}

static void study_separator(void *state) {
  ContextSearch *search = state;
  const ValueList parts = separator_parts(search);
  search->dolls = search->separator->height / 2;
  EACH (part, parts) search->dolls = MAX(search->dolls, (*part)->count);
  search->note.is_inconsistent = holds_inconsistent_table(search->arena, search->separator);
}

/* False unless the side is a program: a table in its environment is not one. */
static bool close_side(ContextSearch *search, size_t side, const Judgement *meaning) {
  Values *values = search->asker->values;
  const Value *const *unknowns = search->unknowns;
  EACH (binding, meaning->written)
    if (!datum_value(values, binding->value, unknowns)) return false;
  search->sides[side] = (Judgement){.term = meaning->term};
  EACH (binding, meaning->frame) {
    const Value *value = datum_value(values, binding->value, unknowns);
    if (value->kind != VALUE_INTEGER) return false;
    PUSH(search->arena, search->sides[side].frame,
         {binding->name, datum_known(search->arena, value, (Span){0})});
  }
  return true;
}

static void search_for_context(void *state) {
  ContextSearch *search = state;
  Budget *budget = question_budget(search->asker);
  search->arena = arena_child(question_arena(search->asker));
  search->scratch = arena_child(search->arena);
  const Comparison *comparison = &search->query->comparison;
  if (!close_side(search, 0, comparison->left) || !close_side(search, 1, comparison->right)) return;
  search->note.was_sought = true;
  try_for(budget, PROPOSAL_STEPS, study_separator, search);
  if (query_is_contextual(search->query))
    search->at = search->query->statement.law->comparison->type;
  search->type = search->at ? search->at : comparison->at;
  if (!search->type) try_for(budget, PROPOSAL_STEPS, guess_type, search);
  if (search->dolls >= FEWEST_DOLLS_COUNTED)
    try_for(budget, for_dolls(search, PROPOSAL_STEPS), count_calls, search);
  if (!is_over(search)) try_for(budget, PROPOSAL_STEPS, follow_separator, search);
  if (!is_over(search)) try_for(budget, PROPOSAL_STEPS, draw_at_random, search);
  if (!is_over(search) && find_better_separator(search))
    try_for(budget, PROPOSAL_STEPS, follow_separator, search);
  search->is_patient = search->has_cut_run && query_is_contextual(search->query);
  if (!is_over(search) && search->is_patient)
    try_for(budget, for_dolls(search, PROPOSAL_STEPS), follow_separator, search);
}

ContextNote context_find(const Question *asker, const Conclusion *separation) {
  const Query *query = separation->query;
  if (!query->comparison.left || query->dialect != LANG_LAMBDA) return (ContextNote){0};
  Budget *budget = question_budget(asker);
  const double now = clock_seconds();
  const Loan loan = {.deadline = now + MIN(seconds_for_context, (budget->deadline - now) / 2),
                     .memory_limit = budget->memory_used + MOST_BYTES};
  const Value *const *unknowns = separation->witness->values;
  ContextSearch search = {asker,
                          query,
                          unknowns,
                          .separator = unknowns[query->comparison.separator],
                          .is_separator_checked = !separation->unfinished.count,
                          .depth = separation->bounds.depth};
  budget_lend(budget, loan, search_for_context, &search);
  if (search.arena) arena_free(search.arena);
  return search.note;
}
