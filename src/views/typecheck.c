/* Finds the type of a term in System F or with references. */
#include "views/views.h"

#include "syntax/print.h"
#include <string.h>

enum { LONGEST_TYPE_QUOTED = 160 };

/* A name and its type: of a term variable, or what a type variable stands for. */
typedef struct Assumed Assumed;
struct Assumed {
  const Assumed *outer;
  const char *name;
  const Type *type;
};

typedef struct {
  Arena *arena;
  Complaint *complaint;
  const Assumed *terms, *types;
} Context;

static const Type *look_up(const Assumed *assumed, const char *name) {
  while (assumed && strcmp(assumed->name, name) != 0) assumed = assumed->outer;
  return assumed ? assumed->type : NULL;
}

static const Type *make(Context context, Type node) { return CLONE(context.arena, &node); }

static bool mentions(Budget *budget, const Type *type, const char *name) {
  if (!type) return false;
  budget_tick(budget);
  if (type->name && strcmp(type->name, name) == 0) return type->kind == TYPE_NAME;
  return mentions(budget, type->left, name) || mentions(budget, type->right, name);
}

/* A variant of the name that no type in scope mentions, and so cannot capture. */
static const Type *fresh_variable(Context context, const char *name, const Type *also) {
  for (bool clashes = true; clashes;) {
    clashes = mentions(context.arena->budget, also, name);
    for (const Assumed *a = context.types; a && !clashes; a = a->outer)
      clashes = mentions(context.arena->budget, a->type, name);
    if (clashes) name = arena_printf(context.arena, "%s'", name);
  }
  return make(context, (Type){TYPE_NAME, .name = name});
}

/* Replaces the type variables in scope. In a written type, any other is an error. */
static const Type *instantiate(Context context, const Type *type, bool written) {
  if (!type || type_is_named(type, "int")) return type;
  budget_tick(context.arena->budget);
  if (type->kind == TYPE_NAME) {
    const Type *meaning = look_up(context.types, type->name);
    if (!meaning && written)
      complain(context.complaint, type->span, "unbound type variable `%s`", type->name);
    return meaning ? meaning : type;
  }
  Type node = *type;
  Assumed bound = {context.types, type->name, NULL};
  if (type->kind == TYPE_FORALL) {
    bound.type = fresh_variable(context, type->name, type);
    node.name = bound.type->name;
    context.types = &bound;
  }
  node.left = instantiate(context, type->left, written);
  node.right = instantiate(context, type->right, written);
  return make(context, node);
}

typedef struct Pairing Pairing;
struct Pairing {
  const Pairing *outer;
  const char *left, *right;
};

static bool same_type(Budget *budget, const Type *a, const Type *b, const Pairing *bound) {
  budget_tick(budget);
  if (!a || (a == b && !bound)) return true;
  if (a->kind != b->kind) return false;
  if (a->kind == TYPE_NAME) {
    while (bound && strcmp(bound->left, a->name) != 0 && strcmp(bound->right, b->name) != 0)
      bound = bound->outer;
    return bound ? !strcmp(bound->left, a->name) && !strcmp(bound->right, b->name)
                 : !strcmp(a->name, b->name);
  }
  const Pairing inner = {bound, a->name, b->name};
  return same_type(budget, a->left, b->left, a->kind == TYPE_FORALL ? &inner : bound) &&
         same_type(budget, a->right, b->right, bound);
}

static const char *quote(Context context, const Type *type) {
  return type_text(context.arena, type, LONGEST_TYPE_QUOTED);
}

static const Type *infer(Context context, const Term *term);

static const Type *check(Context context, const Term *term, const Type *expected) {
  const Type *found = infer(context, term);
  if (!same_type(context.arena->budget, found, expected, NULL))
    complain(context.complaint, term->span, "expected type `%s`, but this has type `%s`",
             quote(context, expected), quote(context, found));
  return expected;
}

static const Type *infer_shape(Context context, const Term *term, TypeKind kind) {
  static const char *const shapes[] = {[TYPE_ARROW] = "A -> B",
                                       [TYPE_PRODUCT] = "A * B",
                                       [TYPE_REF] = "ref A",
                                       [TYPE_FORALL] = "forall a. A"};
  const Type *found = infer(context, term);
  if (found->kind != kind)
    complain(context.complaint, term->span, "expected a type `%s`, but this has type `%s`",
             shapes[kind], quote(context, found));
  return found;
}

static const Type *annotation(Context context, const Term *binder) {
  if (!binder->type)
    complain(context.complaint, binder->span, "`type` needs an annotation on `%s`, as in `%s : A`",
             binder->name, binder->name);
  return instantiate(context, binder->type, true);
}

static const Type *infer_body(Context context, const Term *binder, const Type *parameter,
                              const Type *expected) {
  const Assumed assumed = {context.terms, binder->name, parameter};
  context.terms = &assumed;
  return expected ? check(context, binder->part[0], expected) : infer(context, binder->part[0]);
}

static const Type *infer_fix(Context context, const Term *term) {
  const Type *type = annotation(context, term);
  if (type->kind != TYPE_ARROW)
    complain(context.complaint, term->type->span,
             "expected a type `A -> B` for a `fix`, but this is `%s`", quote(context, type));
  return infer_body(context, term, type, type);
}

static const Type *infer_type_lambda(Context context, const Term *term) {
  const Assumed variable = {context.types, term->name, fresh_variable(context, term->name, NULL)};
  context.types = &variable;
  return make(context, (Type){TYPE_FORALL, .name = variable.type->name,
                              .left = infer(context, term->part[0])});
}

static const Type *infer_type_apply(Context context, const Term *term) {
  const Type *forall = infer_shape(context, term->part[0], TYPE_FORALL);
  const Assumed argument = {NULL, forall->name, instantiate(context, term->type, true)};
  context.types = &argument;
  return instantiate(context, forall->left, false);
}

static const Type *infer(Context context, const Term *term) {
  budget_tick(context.arena->budget);
  const Term *const *part = term->part;
  const Type *type = NULL;
  switch (term->kind) {
  case TERM_INTEGER: return &type_int;
  case TERM_VARIABLE: type = look_up(context.terms, term->name); return type ? type : &type_int;
  case TERM_ARITHMETIC: return check(context, part[1], check(context, part[0], &type_int));
  case TERM_LAMBDA:
    type = annotation(context, term);
    return make(context,
                (Type){TYPE_ARROW, .left = type, .right = infer_body(context, term, type, NULL)});
  case TERM_APPLY:
    if (term->is_let) return infer_body(context, part[0], infer(context, part[1]), NULL);
    type = infer_shape(context, part[0], TYPE_ARROW);
    check(context, part[1], type->left);
    return type->right;
  case TERM_IF:
    check(context, part[0], &type_int);
    return check(context, part[2], infer(context, part[1]));
  case TERM_FIX: return infer_fix(context, term);
  case TERM_TYPE_LAMBDA: return infer_type_lambda(context, term);
  case TERM_TYPE_APPLY: return infer_type_apply(context, term);
  case TERM_PAIR:
    type = infer(context, part[0]);
    return make(context, (Type){TYPE_PRODUCT, .left = type, .right = infer(context, part[1])});
  case TERM_FIRST: return infer_shape(context, part[0], TYPE_PRODUCT)->left;
  case TERM_SECOND: return infer_shape(context, part[0], TYPE_PRODUCT)->right;
  case TERM_REF: return make(context, (Type){TYPE_REF, .left = infer(context, part[0])});
  case TERM_READ: return infer_shape(context, part[0], TYPE_REF)->left;
  case TERM_WRITE:
    type = infer_shape(context, part[0], TYPE_REF);
    check(context, part[1], type->left);
  }
  return type;
}

const Type *type_of_term(Arena *arena, Complaint *complaint, const Term *term) {
  return infer((Context){arena, .complaint = complaint}, term);
}
