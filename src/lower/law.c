/* Puts terms in the place of a statement's unknown terms. See law.h. */
#include "lower/law.h"

#include "lower/bind.h"
#include "syntax/make.h"
#include "syntax/print.h"
#include "views/substitute.h"
#include <string.h>

const Formula *formula_conclusion(const Formula *formula) {
  while (formula->kind == FORMULA_IMPLIES) formula = formula->second;
  return formula;
}

const Formula *formula_concluding(Arena *arena, const Formula *formula, const Formula *conclusion) {
  if (formula->kind != FORMULA_IMPLIES) return conclusion;
  Formula *copy = CLONE(arena, formula);
  copy->second = formula_concluding(arena, formula->second, conclusion);
  return copy;
}

bool statement_is_law(const Statement *statement) {
  if (statement->kind != STATEMENT_CHECK && statement->kind != STATEMENT_FORALL) return false;
  EACH (binder, statement->binders)
    if (binder->parameters) return true;
  return formula_conclusion(statement->formula)->is_contextual;
}

/* ---- A pass over the terms of a formula ---- */

/* A variable that the query's own term binds. */
typedef struct Local Local;
struct Local {
  const Local *outer;
  const char *name;
  bool is_let;
};

typedef struct {
  Scope *scope;
  const Law *law;
  GHashTable *names; /* NULL but in the first pass, which gathers every name and replaces nothing */
  Bindings environment;
} Pass;

static const Local *find_local(const Pass *pass, const Local *local, const char *name) {
  for (; local && strcmp(local->name, name) != 0; local = local->outer)
    budget_tick(pass->scope->arena->budget);
  return local;
}

/* NULL if the name means anything but one of the statement's unknowns. */
static LawUnknown *unknown_named(const Pass *pass, const Local *locals, const char *name) {
  if (find_local(pass, locals, name)) return NULL;
  EACH (binding, pass->environment)
    if (strcmp(binding->name, name) == 0) return NULL;
  EACH (unknown, pass->law->unknowns) {
    budget_tick(pass->scope->arena->budget);
    if (strcmp(unknown->binder.name, name) == 0) return unknown;
  }
  return NULL;
}

/* Whether passing the term to a function is the same as putting it in the function's body. A call
 * on `wrong` is `wrong`, so a variable that might hold it does not count. */
static bool is_value(const Pass *pass, const Local *locals, const Term *term) {
  if (term->kind != TERM_VARIABLE) return term_always_has_result(term);
  const LawUnknown *unknown = unknown_named(pass, locals, term->name);
  if (unknown && unknown->binder.parameters) return false;
  if (!dialect_has_wrong(pass->scope->dialect)) return true;
  const Local *local = find_local(pass, locals, term->name);
  return local ? local->is_let : unknown && unknown->binder.sort != SORT_ANY;
}

/* Each parameter first gets a name that no user can write, so that all are replaced at once. */
static const Term *instance(Scope *scope, const LawUnknown *unknown, const Term *const *arguments,
                            Span span) {
  Arena *arena = scope->arena;
  const Texts parameters = unknown->binder.parameters ? *unknown->binder.parameters : (Texts){0};
  const Term *term = term_placed(arena, unknown->term, span);
  for (size_t i = 0; i < parameters.count; i++)
    term = term_substitute(arena, term, parameters.items[i],
                           make_variable(arena, arena_printf(arena, "#%zu", i)));
  for (size_t i = 0; i < parameters.count; i++)
    term = term_substitute(arena, term, arena_printf(arena, "#%zu", i), arguments[i]);
  scope_spend(scope, term->size / 64);
  return term;
}

static const Term *visit(const Pass *pass, const Term *term, const Local *locals, bool is_let);

static const Term *visit_use(const Pass *pass, const Term *use, const Local *locals) {
  const Term *head = use;
  while (head->kind == TERM_APPLY) head = head->part[0];
  LawUnknown *unknown = unknown_named(pass, locals, head->name);
  if (!unknown)
    complain(pass->scope->complaint, head->span,
             "a variable hides the unknown term `%s` here; rename one of them", head->name);
  size_t count = unknown->binder.parameters->count;
  const Term **arguments = NEW_ARRAY(pass->scope->arena, const Term *, count);
  for (const Term *call = use; count-- > 0; call = call->part[0]) {
    if (pass->names) unknown->is_delayed[count] |= !is_value(pass, locals, call->part[1]);
    arguments[count] = visit(pass, call->part[1], locals, false);
  }
  return pass->names ? use : instance(pass->scope, unknown, arguments, use->span);
}

static const Term *visit_variable(const Pass *pass, const Term *variable, const Local *locals) {
  const LawUnknown *unknown = unknown_named(pass, locals, variable->name);
  const size_t count =
      unknown && unknown->binder.parameters ? unknown->binder.parameters->count : 0;
  if (count)
    complain(pass->scope->complaint, variable->span,
             "`%s` has %zu parameter%s, so it is written `%s(...)`, in the query itself",
             variable->name, count, count == 1 ? "" : "s", variable->name);
  return unknown && unknown->term ? instance(pass->scope, unknown, NULL, variable->span) : variable;
}

static const Term *visit(const Pass *pass, const Term *term, const Local *locals, bool is_let) {
  Arena *arena = pass->scope->arena;
  budget_tick(arena->budget);
  if (pass->names && term->name) arena_hash_add(arena, pass->names, term->name);
  if (term->is_use) return visit_use(pass, term, locals);
  if (term->kind == TERM_VARIABLE) return visit_variable(pass, term, locals);
  const Local parameter = {locals, term->name, is_let};
  Term node = *term;
  for (size_t i = 0; i < 3 && term->part[i]; i++)
    node.part[i] =
        visit(pass, term->part[i], term_binds(term) ? &parameter : locals, term->is_let && i == 0);
  if (memcmp(node.part, term->part, sizeof node.part) == 0) return term;
  node.is_abbreviated = false;
  return term_make(arena, node);
}

/* A `def` may mention an unknown term, so the first pass expands them all. */
static const Judgement *visit_judgement(Pass pass, const Judgement *judgement) {
  if (!judgement) return NULL;
  Judgement *copy = CLONE(pass.scope->arena, judgement);
  pass.environment = judgement->written;
  if (pass.names) {
    EACH (binding, judgement->written) arena_hash_add(pass.scope->arena, pass.names, binding->name);
    copy->term = term_expand(pass.scope, judgement->term, judgement->written);
  }
  copy->term = visit(&pass, copy->term, NULL, false);
  return copy;
}

static const Formula *visit_formula(Pass pass, const Formula *formula) {
  if (!formula) return NULL;
  Arena *arena = pass.scope->arena;
  budget_tick(arena->budget);
  Formula *copy = CLONE(arena, formula);
  copy->first = visit_formula(pass, formula->first);
  copy->second = visit_formula(pass, formula->second);
  copy->judgement = visit_judgement(pass, formula->judgement);
  for (size_t i = 0; i < 2 && formula->sides[i]; i++) {
    Comparand *side = CLONE(arena, formula->sides[i]);
    side->meaning = visit_judgement(pass, side->meaning);
    copy->sides[i] = side;
  }
  return copy;
}

/* ---- Reading and lowering ---- */

const Term *law_argument(Arena *arena, const LawUnknown *unknown, size_t index) {
  const char *name = unknown->binder.parameters->items[index];
  const Term *parameter = make_variable(arena, name);
  if (!unknown->is_delayed[index]) return parameter;
  return make_lambda(arena, strcmp(name, "_") == 0 ? "_'" : "_", parameter);
}

static void give_table(const Pass *pass, LawUnknown *unknown) {
  Scope *scope = pass->scope;
  Arena *arena = scope->arena;
  const Texts parameters = *unknown->binder.parameters;
  EACH (parameter, parameters) arena_hash_add(arena, pass->names, *parameter);
  const char *name = arena_printf(arena, "%s_table", unknown->binder.name);
  while (g_hash_table_contains(pass->names, name) || scope_unknown(scope, name) ||
         scope_definition(scope, name))
    name = arena_printf(arena, "%s'", name);
  unknown->table = name;
  unknown->term = make_variable(arena, name);
  if (parameters.count == 0)
    unknown->term = make_call(arena, unknown->term, make_number(arena, int_small(0)));
  for (size_t i = 0; i < parameters.count; i++)
    unknown->term = make_call(arena, unknown->term, law_argument(arena, unknown, i));
  unknown->text = term_text(arena, unknown->term, (PrintStyle){0});
}

static const char *heading_of(Arena *arena, Binder binder) {
  if (!binder.parameters || !binder.parameters->count) return binder.name;
  GString *heading = g_string_append(arena_string(arena), binder.name);
  EACH (name, *binder.parameters)
    g_string_append_printf(heading, "%s%s", name == binder.parameters->items ? "(" : ", ", *name);
  return g_string_append_c(heading, ')')->str;
}

Law *law_read(Scope scope, Statement statement) {
  Arena *arena = scope.arena;
  Formula *conclusion = CLONE(arena, formula_conclusion(statement.formula));
  Law *law = CLONE(arena, (&(Law){statement, .is_contextual = conclusion->is_contextual}));
  conclusion->is_contextual = false;
  statement.formula = formula_concluding(arena, statement.formula, conclusion);
  scope.statement = statement.span;
  const Nesting nesting = nesting_of(&scope, &statement);
  if (nesting.claims.count)
    complain(scope.complaint, nesting.claims.items[0].span,
             "this is an inner claim, which cannot stand beside %s",
             law->is_contextual ? "an equivalence" : "an unknown term");
  scope_declare(&scope, statement.binders);
  bind_ranges(&scope);
  bind_formula(&scope, statement.formula);
  EACH (binder, statement.binders) {
    if (binder->parameters && binder->at && !law->is_contextual)
      complain(scope.complaint, binder->at->span, "a term can have a type only for `~=` and `~<`");
    const size_t count = binder->parameters ? binder->parameters->count : 0;
    PUSH(arena, law->unknowns,
         {*binder, .heading = heading_of(arena, *binder),
          .is_delayed = NEW_ARRAY(arena, bool, count)});
  }
  scope.effort = 0;
  const Pass first = {&scope, law, .names = arena_hash_table(arena, g_str_hash, g_str_equal)};
  law->written.formula = visit_formula(first, statement.formula);
  law->used = scope.used;
  EACH (unknown, law->unknowns)
    if (unknown->binder.parameters) give_table(&first, unknown);
  const Formula *last = formula_conclusion(law->written.formula);
  if (formula_compares(last) && last->sides[0]->meaning && last->sides[1]->meaning)
    law->comparison = last;
  return law;
}

Law *law_with(Arena *arena, const Law *law, size_t index, const Term *term, const char *table) {
  Law *copy = CLONE(arena, law);
  copy->unknowns.items =
      arena_copy(arena, law->unknowns.items, law->unknowns.count, sizeof(LawUnknown));
  copy->unknowns.items[index].term = term;
  copy->unknowns.items[index].table = table;
  copy->unknowns.items[index].text = term_text(arena, term, (PrintStyle){0});
  return copy;
}

Statement law_statement(Scope *scope, const Law *law) {
  Statement statement = law->written;
  statement.law = law;
  statement.formula = visit_formula((Pass){scope, .law = law}, statement.formula);
  statement.binders = (Binders){0};
  EACH (unknown, law->unknowns) {
    const Binder table = {unknown->table, SORT_TABLE, .span = unknown->binder.span};
    if (unknown->table || !unknown->term)
      PUSH(scope->arena, statement.binders, unknown->table ? table : unknown->binder);
  }
  return statement;
}
