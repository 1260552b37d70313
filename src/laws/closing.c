/* Puts closed terms in the place of a counterexample's tables, one unknown after another. Each term
 * is only a guess: the law is asked again with it, and the next guess is made from that answer. */
#include "laws/parts.h"
#include "lower/quote.h"
#include "lower/resolve.h"
#include "syntax/make.h"
#include "syntax/print.h"
#include "views/shape.h"
#include "views/substitute.h"
#include <string.h>

enum { LARGEST_TERM = 400, MOST_CONTEXT_SEARCHES = 6 };

/* ---- Guesses ---- */

/* Undoes `(\_. x) 0`, which is how a program uses a delayed parameter. */
static const Term *without_delays(Arena *arena, const Term *term) {
  budget_tick(arena->budget);
  const Term *callee = term->part[0];
  if (term->kind == TERM_APPLY && !term->is_let && callee->kind == TERM_LAMBDA &&
      callee->name[0] == '_' && term_always_has_result(term->part[1]))
    return callee->part[0];
  Term node = *term;
  for (size_t i = 0; i < 3 && term->part[i]; i++)
    node.part[i] = without_delays(arena, term->part[i]);
  return term_make(arena, node);
}

/* `program argument`, with the call made where the program's form shows how. */
static const Term *called_on(Arena *arena, const Term *program, const Term *argument) {
  budget_tick(arena->budget);
  if (program->kind == TERM_LAMBDA)
    return term_substitute(arena, program->part[0], program->name, argument);
  if (program->kind == TERM_INTEGER || program->kind == TERM_ARITHMETIC) return program;
  if (program->kind != TERM_IF) return make_call(arena, program, argument);
  Term node = *program;
  for (size_t i = 1; i < 3; i++) node.part[i] = called_on(arena, program->part[i], argument);
  return term_make(arena, node);
}

static const Term *term_like(Values *values, const LawUnknown *unknown, const Value *value,
                             size_t style) {
  Arena *arena = values->arena;
  const Texts *parameters = unknown->binder.parameters;
  ValueList models = {0};
  if (!parameters || parameters->count) PUSH(arena, models, value);
  for (size_t i = 0; parameters && !parameters->count && i < value->count; i++)
    if (value->rows[i]->left == value_integer(values, int_small(0)))
      PUSH(arena, models, value->rows[i]->right);
  if (models.count == 0) return make_failure(arena);
  const Term *term = program_like(values, arena, models, style);
  if (term->size > LARGEST_TERM) return term;
  for (size_t i = 0; parameters && i < parameters->count; i++)
    term = called_on(arena, term, law_argument(arena, unknown, i));
  return without_delays(arena, term);
}

/* The terms that break most unsound rules. Each parameter in turn takes the place of `x`. */
static void add_usual_terms(const Scope *scope, Texts parameters, Terms *guesses) {
  static const struct {
    const char *text;
    Trait needs;
  } usual[] = {{"1 / 0", 0},      {"0", 0},
               {"1", 0},          {"x", 0},
               {"x + x", 0},      {"\\y. x", 0},
               {"\\y. y", 0},     {"ref 0", HAS_STORE},
               {"!x", HAS_STORE}, {"x := 0", HAS_STORE},
               {"0 0", HAS_WRONG}};
  Arena *arena = scope->arena;
  for (size_t i = 0; i < G_N_ELEMENTS(usual); i++) {
    if (usual[i].needs && !dialect_has(scope->dialect, usual[i].needs)) continue;
    const Term *term = term_parse(scope, usual[i].text);
    if (!strchr(usual[i].text, 'x')) {
      PUSH(arena, *guesses, term);
      continue;
    }
    EACH (name, parameters)
      PUSH(arena, *guesses,
           term_placed(arena, term_substitute(arena, term, "x", make_variable(arena, *name)),
                       term->span));
  }
}

static Terms guesses_for(const Question *asker, const LawUnknown *unknown, const Value *value) {
  const Scope scope = scope_afresh(asker);
  Arena *arena = scope.arena;
  Terms guesses = {0}, kept = {0};
  for (size_t style = 0; style < PROGRAM_STYLES && !dialect_has_store(scope.dialect); style++)
    PUSH(arena, guesses, term_like(asker->values, unknown, value, style));
  if (unknown->binder.parameters) add_usual_terms(&scope, *unknown->binder.parameters, &guesses);
  GHashTable *seen = arena_hash_table(arena, g_str_hash, g_str_equal);
  const Type *type = unknown->binder.at;
  EACH (guess, guesses) {
    if ((*guess)->size > LARGEST_TERM) continue;
    const char *text = term_text(arena, *guess, (PrintStyle){0});
    if (g_hash_table_contains(seen, text)) continue;
    arena_hash_add(arena, seen, text);
    if (!type || term_has_type(arena, *guess, type, (Binders){0})) PUSH(arena, kept, *guess);
  }
  return kept;
}

/* ---- The search ---- */

typedef struct {
  const Question *asker;
  const Law *law;
  Reading reading; /* of a contextual law */
  const Conclusion *start;
  size_t fewest_tables, context_searches;
  Equivalence best;
} Closing;

static Statement statement_of(const Closing *c, const Law *law, Reading reading) {
  Scope scope = scope_afresh(c->asker);
  return law->is_contextual ? equivalence_statement(&scope, law, reading)
                            : law_statement(&scope, law);
}

static const Value *value_named(const Conclusion *found, const char *name) {
  size_t i = 0;
  while (strcmp(found->query->unknowns.items[i].name, name) != 0) i++;
  return found->witness->values[i];
}

/* Any reading's separator can guide the search, but contexts are tried on the terms as written. */
static bool seek_context(Closing *c, const Law *law, const Conclusion *found) {
  Scope scope = scope_afresh(c->asker);
  const Statement plain = statement_of(c, law, READING_PLAIN);
  scope.pins = found->query->scope.pins;
  Query *query = query_resolve(scope, plain);
  Conclusion separation = *found;
  separation.query = query;
  const ContextNote context = context_find(c->asker, &separation);
  if (!context.text) return ++c->context_searches == MOST_CONTEXT_SEARCHES;
  for (size_t i = 0; i < law->unknowns.count; i++) {
    if (law->unknowns.items[i].term) continue;
    const Value *integer = value_named(found, law->unknowns.items[i].binder.name);
    law = law_with(scope.arena, law, i, make_number(scope.arena, integer->number), NULL);
  }
  query->statement.law = law;
  c->best = (Equivalence){{CONCLUDED_WITNESS, .query = query, .bounds = found->bounds},
                          .context = context};
  return true;
}

/* Returns true if the search is over. `tables` counts the earlier unknowns that were left open. */
static bool close_from(Closing *c, const Law *law, const Conclusion *found, size_t index,
                       size_t tables) {
  if (tables >= c->fewest_tables) return false;
  if (index == law->unknowns.count) {
    if (law->is_contextual) return seek_context(c, law, found);
    c->best.conclusion = *found;
    c->fewest_tables = tables;
    return tables == 0;
  }
  const LawUnknown *unknown = &law->unknowns.items[index];
  const Binder binder = unknown->binder;
  if (!binder.parameters && (!law->is_contextual || binder.sort == SORT_INTEGER))
    return close_from(c, law, found, index + 1, tables);
  const Terms guesses = guesses_for(
      c->asker, unknown, value_named(found, unknown->table ? unknown->table : binder.name));
  EACH (guess, guesses) {
    budget_poll(question_budget(c->asker));
    const Law *instance = law_with(question_arena(c->asker), law, index, *guess, NULL);
    const Conclusion next = ask_statement(c->asker, statement_of(c, instance, c->reading),
                                          (Allotment){.work = work_for_instance});
    if (next.witness && close_from(c, instance, &next, index + 1, tables)) return true;
  }
  return !law->is_contextual && close_from(c, law, found, index + 1, tables + 1);
}

static void close_all(void *state) {
  Closing *c = state;
  close_from(c, c->law, c->start, 0, 0);
}

static Equivalence search(Closing c) {
  c.fewest_tables = SIZE_MAX;
  c.best.conclusion = *c.start;
  Loan loan = loan_within(c.asker, work_for_closing + seconds_for_context, rest_for_closing);
  loan.steps = steps_for(work_for_closing);
  budget_lend(question_budget(c.asker), loan, close_all, &c);
  return c.best;
}

Conclusion law_close(const Question *asker, const Conclusion *counterexample) {
  return search((Closing){asker, counterexample->query->statement.law, .start = counterexample})
      .conclusion;
}

Equivalence law_find_program(const Question *asker, const Law *law, Reading reading,
                             const Conclusion *counterexample) {
  return search((Closing){asker, law, reading, .start = counterexample});
}
