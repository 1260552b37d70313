/* Makes formulas; makes, copies and compares terms, and finds the slots that they use. */
#include "syntax/tree.h"

#include <string.h>

const Type type_int = {TYPE_NAME, .name = "int"};

bool type_is_named(const Type *type, const char *name) {
  return type->kind == TYPE_NAME && strcmp(type->name, name) == 0;
}

bool type_mentions(const Type *type, const char *name) {
  if (!type || (type->kind == TYPE_FORALL && strcmp(type->name, name) == 0)) return false;
  return type_is_named(type, name) || type_mentions(type->left, name) ||
         type_mentions(type->right, name);
}

Term *term_make(Arena *arena, Term node) {
  node.height = 1;
  node.size = 1;
  for (size_t i = 0; i < 3 && node.part[i]; i++) {
    node.height = MAX(node.height, node.part[i]->height + 1);
    node.size = MIN(node.size + node.part[i]->size, SIZE_MAX / 4);
  }
  return CLONE(arena, &node);
}

static const char *name_copy(Arena *arena, const char *name) {
  return name ? arena_text(arena, name, strlen(name)) : NULL;
}

static const Type *type_copy(Arena *arena, const Type *type) {
  if (!type) return NULL;
  Type *copy = CLONE(arena, type);
  copy->name = name_copy(arena, type->name);
  copy->number = int_copy(arena, type->number);
  copy->left = type_copy(arena, type->left);
  copy->right = type_copy(arena, type->right);
  return copy;
}

const Term *term_copy(Arena *arena, const Term *term) {
  Term *copy = CLONE(arena, term);
  copy->name = name_copy(arena, term->name);
  copy->label = name_copy(arena, term->label);
  copy->number = int_copy(arena, term->number);
  copy->type = type_copy(arena, term->type);
  if (term->places)
    copy->places = arena_copy(arena, term->places, term->part[1] ? 3 : 1, sizeof(Span));
  for (size_t i = 0; i < 3 && term->part[i]; i++) copy->part[i] = term_copy(arena, term->part[i]);
  return copy;
}

const Term *term_placed(Arena *arena, const Term *term, Span span) {
  budget_tick(arena->budget);
  if (!term || term->span.source) return term;
  Term *copy = CLONE(arena, term);
  copy->span = span;
  for (size_t i = 0; i < 3; i++) copy->part[i] = term_placed(arena, term->part[i], span);
  return copy;
}

bool term_same_origin(const Term *a, const Term *b) {
  return a && b && a->span.source == b->span.source && a->span.start == b->span.start;
}

bool term_same_shape(const Term *a, const Term *b) {
  if (!a || !b || a == b) return a == b;
  if (a->kind != b->kind || a->op != b->op || a->slot != b->slot || a->size != b->size ||
      a->captures.count != b->captures.count || int_compare(a->number, b->number) != 0)
    return false;
  for (size_t i = 0; i < a->captures.count; i++)
    if (a->captures.items[i].slot != b->captures.items[i].slot) return false;
  for (size_t i = 0; i < 3; i++)
    if (!term_same_shape(a->part[i], b->part[i])) return false;
  return true;
}

size_t slot_count(const Term *binder, const Judgement *judgement) {
  return binder ? binder->captures.count + 1 : judgement->frame.count;
}

const char *slot_name(const Term *binder, const Judgement *judgement, size_t slot) {
  if (!binder) return judgement->frame.items[slot].name;
  return slot ? binder->captures.items[slot - 1].name : binder->name;
}

static void mark_slots(Budget *budget, const Term *term, bool *used) {
  budget_tick(budget);
  if (term->kind == TERM_VARIABLE) used[term->slot] = true;
  EACH (capture, term->captures) used[capture->slot] = true;
  for (size_t i = 0; i < 3 && term->part[i] && !term_binds(term); i++)
    mark_slots(budget, term->part[i], used);
}

const bool *term_slots_used(Arena *arena, const Term *term, size_t slots) {
  bool *used = NEW_ARRAY(arena, bool, slots);
  mark_slots(arena->budget, term, used);
  return used;
}

static void add_part(Arena *arena, Data *parts, const Datum *part) {
  if (part) PUSH(arena, *parts, part);
}

static void add_judgement_parts(Arena *arena, Data *parts, const Judgement *judgement) {
  if (!judgement) return;
  EACH (binding, judgement->written) add_part(arena, parts, binding->value);
  add_part(arena, parts, judgement->from);
  add_part(arena, parts, judgement->value);
  add_part(arena, parts, judgement->to);
}

Data atom_parts(Arena *arena, const Formula *atom) {
  if (atom->kind == FORMULA_CALL) return atom->left->rows;
  Data parts = {0};
  add_part(arena, &parts, atom->left);
  add_part(arena, &parts, atom->right);
  add_judgement_parts(arena, &parts, atom->judgement);
  for (size_t i = 0; i < 2 && atom->sides[i]; i++) {
    add_judgement_parts(arena, &parts, atom->sides[i]->meaning);
    if (atom->sides[i]->set)
      EACH (member, atom->sides[i]->set->rows) add_part(arena, &parts, *member);
  }
  return parts;
}

const Formula *formula_connect(Arena *arena, FormulaKind kind, const Formula *a, const Formula *b) {
  if (!a || !b) return a ? a : b;
  const Formula node = {kind, .first = a, .second = b};
  return CLONE(arena, &node);
}

const Formula *formula_not(Arena *arena, const Formula *formula) {
  const Formula node = {FORMULA_NOT, .span = formula->span, .first = formula};
  return CLONE(arena, &node);
}

const Formula *formula_compare(Arena *arena, const Datum *a, Operator op, const Datum *b) {
  const Formula atom = {FORMULA_COMPARE, op, .span = a->span, .left = a, .right = b};
  return CLONE(arena, &atom);
}
