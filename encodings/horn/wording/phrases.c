/* Writes forms. A closure is written as the first of these that is exact: a `def`'s name; its own
 * name, with notes on what it holds; a partial application; its lambda; or a new name, with a note
 * of its place in the source. */
#include "horn/wording/parts.h"

#include "syntax/print.h"
#include <string.h>

enum { LONGEST_TERM = 60, MOST_NOTES = 3, MOST_PARTS = 500 };

Phrasing phrasing_new(Labels *labels) {
  Arena *arena = labels->arena;
  const System *system = labels->system;
  return (Phrasing){.system = system,
                    .labels = labels,
                    .forms = system->machine->forms,
                    .arena = arena,
                    .notation = {.exprs = system->exprs,
                                 .tables = &system->machine->tables,
                                 .arena = arena,
                                 .reserved = labels->meanings}};
}

/* ---- A lambda, with what it holds written in ---- */

static bool is_in_name(char c) { return g_ascii_isalnum(c) || c == '_' || c == '\''; }

static bool mentions(const char *text, const char *name) {
  for (const char *at = strstr(text, name); at; at = strstr(at + 1, name))
    if ((at == text || !is_in_name(at[-1])) && !is_in_name(at[strlen(name)])) return true;
  return false;
}

static const Term *spell_term(Phrasing *s, const Term *term, const char *const *frame);

/* Copies the binder with `frame`'s texts for its captures, priming a parameter that hides one. */
static const Term *spell_binder(Phrasing *s, const Term *binder, const char **frame) {
  Term node = *binder;
  for (bool hides = true; hides;) {
    hides = g_hash_table_contains(s->labels->meanings, node.name);
    for (size_t i = 1; i <= binder->captures.count; i++) hides |= mentions(frame[i], node.name);
    if (hides) node.name = arena_printf(s->arena, "%s'", node.name);
  }
  frame[0] = node.name;
  node.is_abbreviated = false;
  node.part[0] = spell_term(s, binder->part[0], frame);
  return term_make(s->arena, node);
}

static const Term *spell_term(Phrasing *s, const Term *term, const char *const *frame) {
  budget_tick(s->arena->budget);
  const char *name = label_of_term(s->labels, term);
  if (name || term->kind == TERM_VARIABLE)
    return term_make(s->arena, (Term){TERM_VARIABLE, .name = name ? name : frame[term->slot]});
  if (term_binds(term)) {
    const char **inner = NEW_ARRAY(s->arena, const char *, term->captures.count + 1);
    for (size_t i = 0; i < term->captures.count; i++)
      inner[i + 1] = frame[term->captures.items[i].slot];
    return spell_binder(s, term, inner);
  }
  Term node = *term;
  for (size_t i = 0; i < 3 && term->part[i]; i++)
    node.part[i] = spell_term(s, term->part[i], frame);
  return term_make(s->arena, node);
}

/* The closure's lambda with its captures written in; NULL if that is too long. */
static const char *lambda_text(Phrasing *s, const Form *closure) {
  const Term *lambda = closure->code->term;
  const char **frame = NEW_ARRAY(s->arena, const char *, closure->count + 1);
  for (size_t i = 0; i < closure->count; i++)
    frame[i + 1] = phrase_operand(s, closure->parts[i], slot_name(lambda, NULL, i + 1));
  const char *text =
      term_text(s->arena, spell_binder(s, lambda, frame), (PrintStyle){.limit = LONGEST_TERM});
  return g_str_has_suffix(text, "…") ? NULL : text;
}

/* ---- Closures ---- */

/* Names the closure, and adds a note for each captured variable that stands for something else. */
static const char *name_closure(Phrasing *s, const Form *closure, const char *name) {
  memo_put(s->arena, &s->names, KEY(closure), name);
  for (size_t i = 0; i < closure->count; i++) {
    const char *variable = slot_name(closure->code->term, NULL, i + 1);
    const char *text = phrase_operand(s, closure->parts[i], variable);
    const char *quote = closure->parts[i]->code ? "`" : "";
    if (strcmp(text, variable) != 0 && text != name)
      NOTE(&s->notation, "the %s of `%s` is %s%s%s", variable, name, quote, text, quote);
  }
  return name;
}

/* A hint for naming a closure that holds itself, and so cannot be written out; else NULL. */
static const char *recursive_name(Phrasing *s, const Form *closure) {
  const char *label = code_label(closure->code);
  for (size_t i = 0; i < closure->count; i++) {
    const Form *held = form_unwrap(s->forms, closure->parts[i]);
    if (label && held != closure->parts[i]) return label;
    if (held == closure) return slot_name(closure->code->term, NULL, i + 1);
  }
  return NULL;
}

static bool is_inside_named(const Code *code) {
  return code->outer && (code_label(code->outer) || is_inside_named(code->outer));
}

static const char *closure_text(Phrasing *s, const Form *closure, bool is_applied);

/* A closure of a curried function's inner lambda is that function applied to what it captured. */
static const char *partial_text(Phrasing *s, const Form *closure) {
  const Code *outer = closure->code->outer;
  const size_t count = outer->term->captures.count;
  const Form **frame = NEW_ARRAY(s->arena, const Form *, count + 1);
  for (size_t i = 0; i < closure->count; i++)
    frame[closure->code->term->captures.items[i].slot] = closure->parts[i];
  const Form whole = {.kind = FORM_CLOSURE, .code = outer, .parts = frame + 1, .count = count};
  const char *argument = frame[0] ? phrase_operand(s, frame[0], outer->term->name) : "_";
  return arena_printf(s->arena, "%s %s", closure_text(s, form_make(s->forms, whole), true),
                      argument);
}

static const char *closure_text(Phrasing *s, const Form *closure, bool is_applied) {
  budget_tick(s->arena->budget);
  closure = form_unwrap(s->forms, closure);
  const Code *code = closure->code;
  const char *name = memo_get(&s->names, KEY(closure));
  if (!name) name = label_of_closure(s->labels, closure);
  if (name) return name;
  name = label_of_code(s->labels, code);
  if (name && memo_visit(s->arena, &s->labels_used, KEY(code)))
    return name_closure(s, closure, name);
  const char *hint = recursive_name(s, closure), *label = code_label(code);
  if (!hint && !label && is_inside_named(code)) return partial_text(s, closure);
  const char *text = hint ? NULL : lambda_text(s, closure);
  if (text) return is_applied ? arena_printf(s->arena, "(%s)", text) : text;
  if (!name) name = label_invent(s->labels, code, hint ? hint : label ? label : "g");
  if (!memo_visit(s->arena, &s->labels_used, KEY(code))) name = notation_fresh(&s->notation, name);
  const char *place =
      span_place(s->arena, code->term->span, s->system->query->statement.span.source);
  NOTE(&s->notation, "`%s` is the function at %s", name, place);
  return name_closure(s, closure, name);
}

/* ---- Other values ---- */

static const char *member_name(Phrasing *s, const Form *form) {
  /* A set indexed by size does not record which call a member came by, so no note could say. */
  s->notation.is_unclear |= s->system->machine->strategy.keeps_sizes;
  const char *name = memo_get(&s->names, KEY(form));
  if (name) return name;
  name = notation_fresh(&s->notation, form->set->point->name);
  memo_put(s->arena, &s->names, KEY(form), name);
  PUSH(s->arena, s->sets, form);
  return name;
}

static const char *opaque_text(Phrasing *s, const Form *form, const char *hint) {
  Notation *n = &s->notation;
  const char *name = notation_name(n, form_number(form), hint);
  const Expr *kind = form->parts[0]->number;
  const char *owner = memo_get(&n->owners, KEY(kind));
  /* An opaque value whose number is a constant is always an address. */
  if (expr_is_number(form_number(form))) return arena_printf(s->arena, "@%s", name);
  if (expr_is_number(kind))
    NOTE(n, "%s is %s", name, notation_kind((ValueKind)kind->constant.small));
  else if (!owner)
    memo_put(s->arena, &n->owners, KEY(kind), name);
  else if (owner != name)
    NOTE(n, "%s is of the same kind as %s", name, owner);
  return name;
}

static const char *table_text(Phrasing *s, const Form *table) {
  const char *rows = "";
  for (size_t i = 0; i < table->count; i++)
    rows = arena_printf(s->arena, "%s%s%s", rows, i ? ", " : "",
                        phrase_operand(s, table->parts[i], "x"));
  return arena_printf(s->arena, "{%s}", rows);
}

const char *phrase_operand(Phrasing *s, const Form *form, const char *hint) {
  budget_tick(s->arena->budget);
  s->notation.is_unclear |= ++s->parts > MOST_PARTS;
  if (s->notation.is_unclear) return "";
  const char *text = "";
  switch (form->kind) {
  case FORM_INTEGER: text = notation_name(&s->notation, form->number, hint); break;
  case FORM_CLOSURE: text = closure_text(s, form, false); break;
  case FORM_OPAQUE: return opaque_text(s, form, hint);
  case FORM_MEMBER: return member_name(s, form);
  case FORM_CONTINUATION:
    if (!s->continuation) s->continuation = notation_fresh(&s->notation, hint);
    return s->continuation;
  case FORM_TABLE: return table_text(s, form);
  case FORM_WRONG: return "wrong";
  case FORM_NONE: return "thunk(none)";
  case FORM_THUNK:
    return arena_printf(s->arena, "thunk(%s)", phrase_operand(s, form->parts[0], hint));
  case FORM_PAIR:
    text = phrase_operand(s, form->parts[0], hint);
    return arena_printf(s->arena, "(%s, %s)", text, phrase_operand(s, form->parts[1], hint));
  case FORM_STUCK:
  case FORM_HOLE:
  case FORM_JUMP: return notation_fresh(&s->notation, hint);
  }
  const bool is_bare = *text != '-' && !strchr(text, ' ');
  return is_bare ? text : arena_printf(s->arena, "(%s)", text);
}

const char *phrase_value(Phrasing *s, const Form *form, const char *hint) {
  if (form->kind != FORM_CLOSURE) return phrase_operand(s, form, hint);
  return arena_printf(s->arena, "`%s`", closure_text(s, form, false));
}

/* ---- Calls ---- */

const char *phrase_call(Phrasing *s, const Form *call) {
  const Form *callee = call->parts[0];
  s->continuation = NULL;
  const char *argument =
      phrase_operand(s, call->parts[1], callee->code ? callee->code->term->name : "x");
  const char *function = callee->code ? closure_text(s, callee, true) : member_name(s, callee);
  /* A closure written by name may hold the placeholder unseen, which would mislead the reader. */
  s->notation.is_unclear |= call->has_continuation && !s->continuation;
  return arena_printf(s->arena, "`%s %s`", function, argument);
}

const Form *phrase_form(Phrasing *s, const Relation *relation, ExprList vector) {
  vector.count = relation->general.count;
  const FormList plugs = relation_plugs(s->forms, relation, vector);
  EACH (plug, plugs) memo_visit(s->arena, &s->shown, KEY(*plug));
  return relation_form(s->forms, relation, vector);
}

/* One closure may be the result or the argument of many calls, and an invariant is true only of the
 * call that it came by. So the note must name that very call. */
void phrase_origins(Phrasing *s) {
  size_t noted = 0;
  for (size_t i = 0; i < s->sets.count && !s->notation.is_unclear; i++) {
    const Form *form = s->sets.items[i];
    if (memo_get_index(&s->shown, KEY(form), &(size_t){0})) continue;
    const Relation *holder = form->set->holder;
    const Role *role = memo_get(&s->system->roles, KEY(holder->predicate));
    if (!role || ++noted > MOST_NOTES) {
      s->notation.is_unclear = true;
      return;
    }
    ExprList index = {0};
    form_integers(s->arena, form, &index);
    const char *how = role->kind == ROLE_CALLS ? "came through" : "came from";
    const char *origin = phrase_call(s, phrase_form(s, role->function->calls, index));
    if (role->kind == ROLE_RESULT && holder->skeleton->kind != FORM_HOLE)
      origin = arena_printf(s->arena, "%s giving %s", origin,
                            phrase_operand(s, phrase_form(s, holder, index), "r"));
    NOTE(&s->notation, "%s %s %s", member_name(s, form), how, origin);
  }
}
