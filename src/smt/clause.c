/* Substitution, and walks over the formulas of Horn clauses. */
#include "smt/clause.h"

#include <assert.h>

void substitution_bind(Substitution *s, const Expr *unknown, const Expr *image) {
  memo_put(s->arena, &s->images, KEY(unknown), image);
}

const Expr *substitute(Substitution *s, const Expr *e) {
  budget_tick(s->arena->budget);
  const Expr *image = memo_get(&s->images, KEY(e));
  if (image) return image;
  if (e->kind == EXPR_UNKNOWN && s->renames) {
    image = expr_unknown(s->exprs, e->name);
  } else if (e->count == 0) {
    return e;
  } else {
    const Expr **parts = NEW_ARRAY(s->arena, const Expr *, e->count);
    for (size_t i = 0; i < e->count; i++) parts[i] = substitute(s, e->parts[i]);
    image = expr_rebuild(s->exprs, e, parts);
  }
  substitution_bind(s, e, image);
  return image;
}

Atom substitute_atom(Substitution *s, Atom atom) {
  Atom image = {.predicate = atom.predicate};
  EACH (argument, atom.arguments) PUSH(s->arena, image.arguments, substitute(s, *argument));
  return image;
}

const Expr *atom_instance(Exprs *x, Arena *scratch, Atom atom, const Expr *formula) {
  assert(atom.arguments.count == atom.predicate->parameters.count);
  Substitution s = {.exprs = x, .arena = scratch};
  for (size_t i = 0; i < atom.arguments.count; i++)
    substitution_bind(&s, atom.predicate->parameters.items[i], atom.arguments.items[i]);
  return substitute(&s, formula);
}

void collect_unknowns(Arena *arena, const Expr *e, Memo *seen, ExprList *found) {
  budget_tick(arena->budget);
  if (!memo_visit(arena, seen, KEY(e))) return;
  if (e->kind == EXPR_UNKNOWN) PUSH(arena, *found, e);
  for (size_t i = 0; i < e->count; i++) collect_unknowns(arena, e->parts[i], seen, found);
}

bool mentions_only(Arena *scratch, const Expr *e, ExprList allowed) {
  ExprList unknowns = {0};
  collect_unknowns(scratch, e, &(Memo){0}, &unknowns);
  EACH (unknown, unknowns)
    if (position_among(allowed, *unknown) == allowed.count) return false;
  return true;
}

void collect_conjuncts(Exprs *x, Arena *arena, const Expr *formula, ExprList *found) {
  budget_tick(arena->budget);
  if (formula->kind == EXPR_AND) {
    for (size_t i = 0; i < formula->count; i++)
      collect_conjuncts(x, arena, formula->parts[i], found);
  } else if (formula->kind == EXPR_NOT && formula->parts[0]->kind == EXPR_OR) {
    for (size_t i = 0; i < formula->parts[0]->count; i++)
      collect_conjuncts(x, arena, expr_not(x, formula->parts[0]->parts[i]), found);
  } else if (!expr_is_true(formula) && position_among(*found, formula) == found->count) {
    PUSH(arena, *found, formula);
  }
}

size_t position_among(ExprList list, const Expr *e) {
  size_t i = 0;
  while (i < list.count && list.items[i] != e) i++;
  return i;
}
