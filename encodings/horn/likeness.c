/* Sees through the ways in which a recursion refers to itself, and compares shapes. */
#include "horn/likeness.h"

enum { MOST_STEPS = 400 };

static const Expr *constant_of(const Form *form) {
  return form && form->number && expr_is_number(form->number) ? form->number : NULL;
}

/* Runs as much of the language as fixed points are made of. NULL if the term needs more, or reads a
 * slot that is NULL. */
static const Form *reduce(Forms *f, const Term *term, const Form *const *frame, size_t *steps) {
  if (++*steps > MOST_STEPS) return NULL;
  if (term->kind == TERM_VARIABLE) return frame[term->slot];
  if (term->kind == TERM_INTEGER) return form_integer(f, expr_number(f->exprs, term->number));
  if (term->kind == TERM_LAMBDA) {
    EACH (capture, term->captures)
      if (!frame[capture->slot]) return NULL;
    return form_closure(f, code_of(f, term), frame, term);
  }
  const bool is_equation = term->kind == TERM_ARITHMETIC && term->op == OP_EQUAL;
  if (term->kind != TERM_APPLY && term->kind != TERM_IF && !is_equation) return NULL;
  const Form *a = reduce(f, term->part[0], frame, steps);
  if (term->kind == TERM_IF)
    return constant_of(a)
               ? reduce(f, term->part[int_is(a->number->constant, 0) ? 2 : 1], frame, steps)
               : NULL;
  const Form *b = a ? reduce(f, term->part[1], frame, steps) : NULL;
  if (!b) return NULL;
  if (is_equation)
    return constant_of(a) && constant_of(b)
               ? form_integer(f, expr_arithmetic(f->exprs, OP_EQUAL, a->number, b->number))
               : NULL;
  a = form_unroll(f, a);
  if (a->kind != FORM_CLOSURE) return NULL;
  return reduce(f, a->code->term->part[0], form_frame(f->arena, a, b), steps);
}

const Form *form_settle(Forms *f, const Form *form) {
  form = form_unroll(f, form);
  if (form->kind != FORM_CLOSURE || form->code->term->label || form->code->outer) return form;
  const Term *body = form->code->term->part[0];
  if (body->kind != TERM_APPLY || body->part[0]->kind != TERM_APPLY ||
      body->part[1]->kind != TERM_VARIABLE || body->part[1]->slot != 0)
    return form;
  const Form *meant = reduce(f, body->part[0], form_frame(f->arena, form, NULL), &(size_t){0});
  return meant && meant->kind == FORM_CLOSURE ? form_unroll(f, meant) : form;
}

static bool is_callable(const Form *shape) {
  return form_is_function(shape) || shape->kind == FORM_HOLE || shape->kind == FORM_CONTINUATION;
}

static bool may_pass_for(Forms *f, const Form *other, const Form *shape, size_t *steps) {
  if (other == shape || ++*steps > MOST_STEPS) return true;
  /* A sentence says where such a closure came from, and no other came that way. */
  if (shape->kind == FORM_FAMILY) return other->kind == FORM_HOLE;
  if (shape->kind == FORM_STUCK || other->kind == FORM_STUCK) return false;
  if ((shape->kind == FORM_JUMP) != (other->kind == FORM_JUMP)) return false;
  if (shape->kind == FORM_OPAQUE || other->kind == FORM_OPAQUE) return true;
  if (is_callable(shape) && is_callable(other) && (!shape->code || !other->code)) return true;
  if (other->code != shape->code) {
    other = form_settle(f, other);
    shape = form_settle(f, shape);
  }
  if (other->kind != shape->kind || other->code != shape->code) return false;
  if (shape->kind == FORM_TABLE) return true;
  for (size_t i = 0; i < shape->count; i++)
    if (!may_pass_for(f, other->parts[i], shape->parts[i], steps)) return false;
  return true;
}

bool shape_may_pass_for(Forms *f, const Form *other, const Form *shape) {
  return may_pass_for(f, other, shape, &(size_t){0});
}
