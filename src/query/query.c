#include "query/query.h"

#include <string.h>

/* ---- Values ---- */

static const Datum *make_datum(Scope *scope, Datum node) {
  node.has_unknown =
      (node.left && node.left->has_unknown) || (node.right && node.right->has_unknown);
  EACH (row, node.rows) node.has_unknown |= (*row)->has_unknown;
  return CLONE(scope->arena, &node);
}

static const Datum *datum_of_type(Scope *scope, const Type *type);

static const Datum *datum_of_function_type(Scope *scope, const Type *type) {
  const Datum *datum = datum_of_type(scope, type);
  if (datum->kind == DATUM_INTEGER || (datum->known && datum->known->kind != VALUE_TABLE))
    complain(scope->complaint, type->span, "only function types can be intersected, not integers");
  return datum;
}

/* The paper's valof, on a type that may mention unknowns. */
static const Datum *datum_of_type(Scope *scope, const Type *type) {
  Datum node = {DATUM_TABLE, .span = type->span};
  if (type->kind == TYPE_NUMBER) {
    node.kind = DATUM_INTEGER;
    node.number = type->number;
  } else if (type->kind == TYPE_MEET) {
    node.kind = DATUM_UNION;
    node.left = datum_of_function_type(scope, type->left);
    node.right = datum_of_function_type(scope, type->right);
  } else if (type->kind == TYPE_ARROW) {
    Datum row = {DATUM_PAIR, .span = type->span, .left = datum_of_type(scope, type->left)};
    row.right = datum_of_type(scope, type->right);
    PUSH(scope->arena, node.rows, make_datum(scope, row));
  } else if (!type_is_named(type, "top")) {
    return scope_value(scope, type->name, type->span);
  }
  return make_datum(scope, node);
}

static const Datum *resolve_datum(Scope *scope, const Datum *datum) {
  if (!datum || datum->kind == DATUM_UNKNOWN) return datum;
  if (datum->kind == DATUM_NAME) return scope_value(scope, datum->name, datum->span);
  if (datum->kind == DATUM_TYPE) return datum_of_type(scope, datum->type);
  Datum node = *datum;
  node.left = resolve_datum(scope, datum->left);
  node.right = resolve_datum(scope, datum->right);
  node.rows = (Data){0};
  EACH (row, datum->rows) PUSH(scope->arena, node.rows, resolve_datum(scope, *row));
  return make_datum(scope, node);
}

/* ---- Judgements ---- */

static const Datum *free_variable_value(Scope *scope, const Term *variable, Bindings written) {
  for (size_t i = written.count; i-- > 0;)
    if (strcmp(written.items[i].name, variable->name) == 0) return written.items[i].value;
  return scope_value(scope, variable->name, variable->span);
}

static Judgement *close_term(Scope *scope, const Term *expanded, Bindings written) {
  Judgement *judgement = NEW(scope->arena, Judgement);
  FreeVariables free_variables = {0};
  judgement->written = written;
  judgement->term = term_resolve_slots(scope, expanded, &free_variables);
  EACH (variable, free_variables)
    PUSH(scope->arena, judgement->frame,
         {(*variable)->name, free_variable_value(scope, *variable, written)});
  return judgement;
}

static const Formula *judgement_atom(Query *query, Judgement judgement, Span span, bool negated) {
  Arena *arena = query->scope.arena;
  judgement.index = query->judgements.count;
  const Judgement *kept = CLONE(arena, &judgement);
  PUSH(arena, query->judgements, kept);
  const Formula atom = {FORMULA_JUDGEMENT, .negated = negated, .span = span, .judgement = kept};
  return CLONE(arena, &atom);
}

static const Formula *resolve_judgement(Query *query, const Formula *atom, bool negated) {
  Scope *scope = &query->scope;
  const Judgement *source = atom->judgement;
  Bindings written = {0};
  EACH (binding, source->written)
    PUSH(scope->arena, written, {binding->name, resolve_datum(scope, binding->value)});
  Judgement *judgement = close_term(scope, term_expand(scope, source->term, written), written);
  judgement->from = resolve_datum(scope, source->from);
  judgement->value = resolve_datum(scope, source->value);
  judgement->to = resolve_datum(scope, source->to);
  return judgement_atom(query, *judgement, atom->span, negated);
}

/* ---- Formulas ---- */

typedef struct Quantifier Quantifier;
struct Quantifier {
  const Quantifier *outer;
  const char *name;
};

static void require_closed(Scope *scope, const Type *type, const Quantifier *bound) {
  if (!type || type_is_named(type, "int")) return;
  if (type->kind == TYPE_NAME) {
    while (bound && strcmp(bound->name, type->name) != 0) bound = bound->outer;
    if (!bound) complain(scope->complaint, type->span, "unbound type variable `%s`", type->name);
    return;
  }
  const Quantifier inner = {bound, type->name};
  require_closed(scope, type->left, type->kind == TYPE_FORALL ? &inner : bound);
  require_closed(scope, type->right, bound);
}

static const Formula *connect(Query *query, FormulaKind kind, const Formula *a, const Formula *b) {
  const Formula node = {kind, .first = a, .second = b};
  return CLONE(query->scope.arena, &node);
}

/* Pushes `not` down to the atoms. */
static const Formula *resolve_formula(Query *query, const Formula *formula, bool negated) {
  Scope *scope = &query->scope;
  switch (formula->kind) {
  case FORMULA_NOT: return resolve_formula(query, formula->first, !negated);
  case FORMULA_JUDGEMENT: return resolve_judgement(query, formula, negated);
  case FORMULA_SAME_MEANING:
  case FORMULA_SUB_MEANING:
    complain(scope->complaint, formula->span,
             "a comparison of meanings must be the whole formula of a `check` or `forall`, or the "
             "conclusion of its `implies`");
  case FORMULA_AND:
  case FORMULA_OR:
  case FORMULA_IMPLIES: {
    const bool conjoins = (formula->kind == FORMULA_AND) != negated;
    const Formula *first =
        resolve_formula(query, formula->first, negated != (formula->kind == FORMULA_IMPLIES));
    return connect(query, conjoins ? FORMULA_AND : FORMULA_OR, first,
                   resolve_formula(query, formula->second, negated));
  }
  default: {
    Formula *atom = CLONE(scope->arena, formula);
    atom->negated = negated;
    atom->left = resolve_datum(scope, formula->left);
    atom->right = resolve_datum(scope, formula->right);
    require_closed(scope, formula->type, NULL);
    return atom;
  }
  }
}

/* ---- Comparisons of meanings ---- */

static const Datum *add_hidden_unknown(Query *query) {
  const Datum unknown = {DATUM_UNKNOWN, .unknown = query->unknowns.count, .has_unknown = true};
  PUSH(query->scope.arena, query->unknowns, {.sort = SORT_ANY});
  return CLONE(query->scope.arena, &unknown);
}

static const Formula *only_in(Query *query, const Judgement *member, const Judgement *other) {
  const Formula *inside = judgement_atom(query, *member, member->term->span, false);
  return connect(query, FORMULA_AND, inside,
                 judgement_atom(query, *other, other->term->span, true));
}

static const Formula *separation(Query *query, const Term *a, const Term *b, bool both_ways) {
  Judgement *left = close_term(&query->scope, a, (Bindings){0});
  Judgement *right = close_term(&query->scope, b, (Bindings){0});
  left->value = right->value = add_hidden_unknown(query);
  query->comparison = (Comparison){left, right, both_ways, query->judgements.count};
  query->refutes = true;
  const Formula *forwards = only_in(query, left, right);
  return both_ways ? connect(query, FORMULA_OR, forwards, only_in(query, right, left)) : forwards;
}

static bool concludes_comparison(const Formula *formula) {
  while (formula->kind == FORMULA_IMPLIES) formula = formula->second;
  return formula->kind == FORMULA_SAME_MEANING || formula->kind == FORMULA_SUB_MEANING;
}

static const Formula *refute_comparison(Query *query, const Formula *claim) {
  if (claim->kind == FORMULA_IMPLIES) {
    const Formula *premise = resolve_formula(query, claim->first, false);
    return connect(query, FORMULA_AND, premise, refute_comparison(query, claim->second));
  }
  const Term *a = term_expand(&query->scope, claim->terms[0], (Bindings){0});
  const Term *b = term_expand(&query->scope, claim->terms[1], (Bindings){0});
  return separation(query, a, b, claim->kind == FORMULA_SAME_MEANING);
}

void query_compare(Query *query, const Term *a, const Term *b) {
  query->scope.effort = 0;
  query->goal = separation(query, a, b, true);
}

/* ---- Statements ---- */

static void resolve_claim(Query *query) {
  const Statement *statement = &query->statement;
  if (statement->kind != STATEMENT_EXISTS && concludes_comparison(statement->formula)) {
    query->goal = refute_comparison(query, statement->formula);
    return;
  }
  query->refutes = statement->kind == STATEMENT_FORALL;
  query->goal = resolve_formula(query, statement->formula, query->refutes);
}

/* Subtyping is the inverse of ⊑ (Proposition 2.4). */
static void resolve_subtype(Query *query) {
  Formula below = {FORMULA_BELOW, .span = query->statement.span};
  below.right = datum_of_type(&query->scope, query->statement.types[0]);
  below.left = datum_of_type(&query->scope, query->statement.types[1]);
  query->goal = CLONE(query->scope.arena, &below);
}

static void require_fitting_dialect(const Query *query) {
  const StatementKind kind = query->statement.kind;
  Complaint *complaint = query->scope.complaint;
  if (kind == STATEMENT_TYPE && query->dialect == LANG_LAMBDA)
    complain(
        complaint, query->statement.span,
        "`type` needs `lang systemf` or `lang refs`; for intersection types, `check |- e : A`");
  if (query->dialect != LANG_LAMBDA && (kind == STATEMENT_SUBTYPE || kind == STATEMENT_OPTIMIZE ||
                                        kind == STATEMENT_ENUMERATE || kind == STATEMENT_TYPOF))
    complain(complaint, query->statement.span, "this statement needs `lang lambda`");
}

static void resolve_subject(Query *query) {
  Scope *scope = &query->scope;
  const Term *expanded = term_expand(scope, query->statement.term, (Bindings){0});
  query->subject = close_term(scope, expanded, (Bindings){0});
  if (query->statement.kind != STATEMENT_RUN && query->statement.kind != STATEMENT_TYPE) return;
  EACH (binding, query->subject->frame)
    if (binding->value->known->kind != VALUE_INTEGER)
      complain(scope->complaint, binding->value->span,
               "`%s` is not an integer, and a program can hold no other `val`; use `enumerate` or "
               "`check`",
               binding->name);
}

Query *query_resolve(Scope scope, Statement statement) {
  Query *query = NEW(scope.arena, Query);
  scope.statement = statement.span;
  *query = (Query){statement, statement.dialect, scope, .unknowns = statement.binders};
  scope_declare(&query->scope, statement.binders);
  require_fitting_dialect(query);
  if (statement.formula) resolve_claim(query);
  if (statement.kind == STATEMENT_SUBTYPE) resolve_subtype(query);
  if (statement.term) resolve_subject(query);
  query->value = resolve_datum(&query->scope, statement.value);
  return query;
}
