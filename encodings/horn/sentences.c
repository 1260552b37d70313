/* Says what each predicate is about, by writing its call as the user would: `pow b n` rather than
 * the closure of an inner lambda. */
#include "horn/sentences.h"

#include "horn/notation.h"
#include "syntax/print.h"
#include <string.h>

enum { LONGEST_TERM = 48, MOST_ORIGINS = 3, MOST_PARTS = 500, DEEPEST_SELF = 2 };

typedef struct {
  const System *system;
  Forms *forms;
  Arena *arena;
  Notation notation;
  Memo names; /* of the families in this sentence, by form */
  FormList families;
  FormList calls;  /* that it has written */
  size_t parts;    /* written so far: a form may be exponential as a tree */
  Sentences notes; /* what the sentence depends on, but its calls do not show */
} Speaker;

static const char *form_text(Speaker *s, const Form *form, const char *hint);

static const char *defined_name(const Speaker *s, const Form *closure) {
  const Term *definition = memo_get(&s->system->machine->names, KEY(closure));
  const Code *code = closure->code, *outer = code->outer;
  if (definition || code->term->label) return (definition ? definition : code->term)->label;
  if (code->term->kind == TERM_FIX) return code->term->name;
  return outer && outer->term->kind == TERM_FIX ? outer->term->name : NULL;
}

static void add_sentence(Arena *arena, Sentences *sentences, const char *sentence) {
  EACH (known, *sentences)
    if (strcmp(*known, sentence) == 0) return;
  PUSH(arena, *sentences, sentence);
}

/* Whether the form is how a recursive lambda refers to itself: it holds the lambda's definition. */
static bool defines(const Form *form, const Code *code, size_t depth) {
  if (form->kind != FORM_CLOSURE) return false;
  for (const Code *inner = form->code->inner; inner; inner = inner->inner)
    if (inner == code) return true;
  for (size_t i = 0; depth > 0 && i < form->count; i++)
    if (defines(form->parts[i], code, depth - 1)) return true;
  return false;
}

/* Names what a closure holds after its variables, and notes each that stands for something else. */
static void name_captures(Speaker *s, const Form *closure, const char *name) {
  if (memo_get(&s->system->machine->names, KEY(closure))) return;
  for (size_t i = 0; i < closure->count; i++) {
    const char *variable = slot_name(closure->code->term, NULL, i + 1);
    const Form *part = closure->parts[i];
    if (defines(part, closure->code, DEEPEST_SELF)) continue;
    const char *text = form_text(s, part, variable), *quote = part->code ? "`" : "";
    if (strcmp(text, variable) == 0) continue;
    add_sentence(
        s->arena, &s->notes,
        name
            ? arena_printf(s->arena, "the %s of `%s` is %s%s%s", variable, name, quote, text, quote)
            : arena_printf(s->arena, "the lambda's %s is %s%s%s", variable, quote, text, quote));
  }
}

/* A closure of a curried function's inner lambda is that function applied to what it captured. */
static const char *closure_text(Speaker *s, const Form *closure, bool is_applied) {
  budget_tick(s->arena->budget);
  const Term *term = closure->code->term;
  const Code *outer = closure->code->outer;
  const char *name = defined_name(s, closure);
  if (name || !outer) {
    name_captures(s, closure, name);
    if (name) return name;
    const PrintStyle style = {.limit = LONGEST_TERM, .use_labels = true};
    return arena_printf(s->arena, is_applied ? "(%s)" : "%s", term_text(s->arena, term, style));
  }
  const size_t count = outer->term->captures.count;
  const Form **frame = NEW_ARRAY(s->arena, const Form *, count + 1);
  for (size_t i = 0; i < closure->count; i++)
    frame[term->captures.items[i].slot] = closure->parts[i];
  const Form whole = {.kind = FORM_CLOSURE, .code = outer, .parts = frame + 1, .count = count};
  const char *argument = frame[0] ? form_text(s, frame[0], outer->term->name) : "_";
  return arena_printf(s->arena, "%s %s", closure_text(s, form_make(s->forms, whole), true),
                      argument);
}

static const char *family_name(Speaker *s, const Form *form) {
  const char *name = memo_get(&s->names, KEY(form));
  if (name) return name;
  name = notation_fresh(&s->notation, form->family->place->name);
  memo_put(s->arena, &s->names, KEY(form), name);
  PUSH(s->arena, s->families, form);
  return name;
}

static const char *opaque_text(Speaker *s, const Form *form, const char *hint) {
  const char *name = notation_name(&s->notation, form_number(form), hint);
  const Expr *kind = form->parts[0]->number;
  const char *owner = memo_get(&s->notation.owners, KEY(kind));
  if (expr_is_number(kind))
    add_sentence(
        s->arena, &s->notes,
        arena_printf(s->arena, "%s is %s", name, notation_kind((ValueKind)kind->constant.small)));
  else if (!owner)
    memo_put(s->arena, &s->notation.owners, KEY(kind), name);
  else if (owner != name)
    add_sentence(s->arena, &s->notes,
                 arena_printf(s->arena, "%s is of the same kind as %s", name, owner));
  return name;
}

static const char *table_text(Speaker *s, const Form *table) {
  const char *rows = "";
  for (size_t i = 0; i < table->count; i++)
    rows =
        arena_printf(s->arena, "%s%s%s", rows, i ? ", " : "", form_text(s, table->parts[i], "x"));
  return arena_printf(s->arena, "{%s}", rows);
}

/* As an operand of an application. */
static const char *form_text(Speaker *s, const Form *form, const char *hint) {
  budget_tick(s->arena->budget);
  if (++s->parts > MOST_PARTS) return "…";
  const char *text = NULL;
  switch (form->kind) {
  case FORM_INTEGER: text = notation_name(&s->notation, form->number, hint); break;
  case FORM_CLOSURE: text = closure_text(s, form, false); break;
  case FORM_OPAQUE: return opaque_text(s, form, hint);
  case FORM_FAMILY: return family_name(s, form);
  case FORM_TABLE: return table_text(s, form);
  case FORM_WRONG: return "wrong";
  case FORM_NONE: return "thunk(none)";
  case FORM_THUNK: return arena_printf(s->arena, "thunk(%s)", form_text(s, form->parts[0], hint));
  case FORM_PAIR:
    text = form_text(s, form->parts[0], hint);
    return arena_printf(s->arena, "(%s, %s)", text, form_text(s, form->parts[1], hint));
  default: return notation_fresh(&s->notation, hint);
  }
  const bool is_bare = *text != '-' && !strchr(text, ' ');
  return is_bare ? text : arena_printf(s->arena, "(%s)", text);
}

/* As a whole, in quotes unless it is a name or a number. */
static const char *value_text(Speaker *s, const Form *form, const char *hint) {
  if (form->kind != FORM_CLOSURE) return form_text(s, form, hint);
  return arena_printf(s->arena, "`%s`", closure_text(s, form, false));
}

static const char *application_text(Speaker *s, const Form *call) {
  const Form *callee = call->parts[0];
  PUSH(s->arena, s->calls, call);
  const char *argument =
      form_text(s, call->parts[1], callee->code ? callee->code->term->name : "x");
  return arena_printf(s->arena, "`%s %s`",
                      callee->code ? closure_text(s, callee, true) : family_name(s, callee),
                      argument);
}

static const Form *call_of(const Speaker *s, const Function *function, ExprList vector) {
  vector.count = function->calls->general.count;
  return relation_form(s->forms, function->calls, vector);
}

static const char *call_text(Speaker *s, const Function *function, ExprList vector) {
  return application_text(s, call_of(s, function, vector));
}

/* Notes which call each family comes from, unless the sentence has shown that already. */
static void note_origins(Speaker *s) {
  for (size_t i = 0; i < s->families.count && i < MOST_ORIGINS; i++) {
    const Form *form = s->families.items[i];
    const Role *role = memo_get(&s->system->roles, KEY(form->family->holder->predicate));
    if (!role) continue;
    ExprList index = {0};
    form_integers(s->arena, form, &index);
    const Form *call = call_of(s, role->function, index);
    bool is_shown = false;
    EACH (shown, s->calls) is_shown |= *shown == call;
    if (is_shown) continue;
    const char *how = role->kind == ROLE_CALLS ? "is passed in" : "is a result of";
    const char *origin = application_text(s, call);
    add_sentence(s->arena, &s->notes,
                 arena_printf(s->arena, "%s %s %s", family_name(s, form), how, origin));
  }
}

static const char *with_notes(Speaker *s, const char *text) {
  note_origins(s);
  for (size_t i = 0; i < s->notes.count; i++)
    text = arena_printf(s->arena, "%s%s %s", text, i ? " and" : ", where", s->notes.items[i]);
  return text;
}

/* The context of a call is the query's own integers. */
static void name_context(Speaker *s, const Function *function, ExprList vector) {
  const size_t count = function->calls->general.count - function->calls->shape->integers;
  const Query *query = s->system->query;
  const Indices inputs = horn_inputs(s->arena, query);
  for (size_t i = 0; i < count && i < vector.count; i++)
    notation_name(&s->notation, vector.items[i],
                  arena_printf(s->arena, "%s₀", query->unknowns.items[inputs.items[i]].name));
}

static void find_opaque(Arena *arena, const Form *form, FormList *found) {
  if (form->kind == FORM_OPAQUE) PUSH(arena, *found, form);
  for (size_t i = 0; (form->kind == FORM_PAIR || form->kind == FORM_THUNK) && i < form->count; i++)
    if (form->parts[i]->integers) find_opaque(arena, form->parts[i], found);
}

/* One value can be a result in two shapes: computed, or passed on from a table or an unknown. Each
 * has its own invariant, so then a sentence must say which it is about. */
static const char *manner_text(Speaker *s, const Function *function, const Form *result) {
  FormList anywhere = {0}, own = {0};
  size_t shapes = 0;
  EACH (each, function->results) {
    find_opaque(s->arena, (*each)->shape, &anywhere);
    shapes += (*each)->shape->kind != FORM_STUCK;
  }
  if (anywhere.count == 0 || shapes == 1) return "";
  find_opaque(s->arena, result, &own);
  const char *text = own.count ? " by passing on" : " by its own work";
  for (size_t i = 0; i < own.count; i++)
    text = arena_printf(s->arena, "%s%s %s", text, i ? " and" : "",
                        own.items[i] == result ? "a value" : form_text(s, own.items[i], "r"));
  return text;
}

static const char *result_text(Speaker *s, const Role *role, ExprList vector, bool is_denied) {
  const Form *result = relation_form(s->forms, role->relation, vector);
  if (is_denied && role->function->results.count == 1) return "has no result";
  if (result->kind == FORM_STUCK) return is_denied ? "never gets stuck" : "gets stuck";
  for (size_t i = role->function->calls->general.count; i < vector.count; i++)
    if (!memo_get(&s->notation.names, KEY(vector.items[i])))
      memo_put(s->arena, &s->notation.results, KEY(vector.items[i]), result);
  const char *what =
      result->kind == FORM_INTEGER && is_denied ? "an integer" : value_text(s, result, "r");
  return arena_printf(s->arena, "%s%s %s%s", is_denied ? "never " : "",
                      result->kind == FORM_WRONG ? "goes" : "gives", what,
                      manner_text(s, role->function, result));
}

static const char *member_text(Speaker *s, const Role *role, ExprList vector, const char *call,
                               bool is_denied) {
  const Relation *holder = role->family->holder;
  const char *member = value_text(s, relation_form(s->forms, role->relation, vector), "g");
  const char *is = is_denied ? "is never" : "is";
  if (holder != role->function->calls)
    return arena_printf(s->arena, "a result of %s %s %s", call, is, member);
  FormList index = {0};
  for (size_t i = 0; i < holder->general.count && i < vector.count; i++)
    PUSH(s->arena, index, form_integer(s->forms, vector.items[i]));
  const Form plug = {
      .kind = FORM_FAMILY, .family = role->family, .parts = index.items, .count = index.count};
  return arena_printf(s->arena, "the %s in %s %s %s", family_name(s, form_make(s->forms, plug)),
                      call, is, member);
}

/* What the atom says, or with `is_denied` that it never holds. */
static const char *atom_text(Speaker *s, Atom atom, bool is_denied) {
  const Role *role = memo_get(&s->system->roles, KEY(atom.predicate));
  if (role->kind == ROLE_BOTH) {
    const char *first = atom_text(s, role->both[0], false);
    return arena_printf(s->arena, "%s%s and %s", is_denied ? "it never happens that " : "", first,
                        atom_text(s, role->both[1], false));
  }
  ExprList vector = {0};
  EACH (e, role->relation->general) {
    const size_t i = position_among(role->relation->predicate->parameters, *e);
    PUSH(s->arena, vector, i < atom.arguments.count ? atom.arguments.items[i] : *e);
  }
  const char *call = call_text(s, role->function, vector), *text = NULL;
  if (role->kind == ROLE_CALLS)
    text = arena_printf(s->arena, "%s is %scalled", call, is_denied ? "never " : "");
  else if (role->kind == ROLE_AWAITED)
    text = arena_printf(s->arena, "the claim needs %s to end", call);
  else if (role->kind == ROLE_RESULT)
    text = arena_printf(s->arena, "%s %s", call, result_text(s, role, vector, is_denied));
  else
    text = member_text(s, role, vector, call, is_denied);
  name_context(s, role->function, vector);
  return text;
}

static Speaker new_speaker(const System *system, Arena *arena) {
  return (Speaker){.system = system,
                   .forms = system->machine->forms,
                   .arena = arena,
                   .notation = {.exprs = system->exprs, .arena = arena}};
}

static const char *invariant_sentence(Speaker s, const Predicate *predicate, ExprList conjuncts) {
  const bool is_denied = expr_is_false(expr_all(s.system->exprs, conjuncts));
  const char *subject = atom_text(&s, (Atom){predicate, predicate->parameters}, is_denied);
  subject = with_notes(&s, subject);
  if (is_denied) return subject;
  return arena_printf(s.arena, "whenever %s, %s", subject,
                      notation_conjunction(&s.notation, conjuncts));
}

static const char *rank_sentence(Speaker s, Rank rank) {
  const char *call = call_text(&s, rank.function, rank.function->calls->general);
  name_context(&s, rank.function, rank.function->calls->general);
  const char *measure = notation_integer(&s.notation, rank.measure.items[0]);
  if (rank.measure.count > 1)
    measure = arena_printf(s.arena, "%s, or else %s,", measure,
                           notation_integer(&s.notation, rank.measure.items[1]));
  return with_notes(&s,
                    arena_printf(s.arena, "%s ends, as %s falls towards 0 at each recursive call",
                                 call, measure));
}

static const char *conjecture_sentence(Speaker s, const Relation *conjecture) {
  const Form *both = relation_form(s.forms, conjecture, conjecture->general);
  const char *first = application_text(&s, both->parts[0]);
  const char *second = application_text(&s, both->parts[1]);
  if (strcmp(first, second) == 0)
    return arena_printf(s.arena, "every result of %s on one side is one on the other", first);
  return with_notes(&s, arena_printf(s.arena, "every result of %s is one of %s", first, second));
}

/* For a proof that needs no invariant, what matters is which shapes of result there are. */
static const char *shapes_sentence(Speaker s, const Function *function) {
  const char *call = call_text(&s, function, function->calls->general), *shapes = NULL;
  EACH (result, function->results) {
    const Form *form = relation_form(s.forms, *result, (*result)->general);
    if (form->kind == FORM_STUCK) continue;
    const char *shape = form->kind == FORM_INTEGER  ? "an integer"
                        : form->kind == FORM_OPAQUE ? "some value"
                        : form_is_function(form)    ? "a function"
                                                    : form_text(&s, form, "r");
    shapes = shapes ? arena_printf(s.arena, "%s or %s", shapes, shape) : shape;
  }
  return with_notes(&s, shapes ? arena_printf(s.arena, "%s can only give %s", call, shapes)
                               : arena_printf(s.arena, "%s has no result", call));
}

/* That no call of a function has to end goes without saying. */
static void add_invariants(const Prover *prover, bool of_ending, Arena *arena,
                           Sentences *sentences) {
  const System *system = prover->system;
  EACH (predicate, prover->proved.predicates) {
    const Role *role = memo_get(&system->roles, KEY(*predicate));
    const ExprList conjuncts = invariant_conjuncts(&prover->proved, *predicate);
    if (conjuncts.count == 0 || (role->kind == ROLE_AWAITED) != of_ending ||
        (of_ending && expr_is_false(expr_all(system->exprs, conjuncts))))
      continue;
    add_sentence(arena, sentences,
                 invariant_sentence(new_speaker(system, arena), *predicate, conjuncts));
  }
}

Sentences proof_sentences(const Prover *prover, Ranks ranks, Arena *arena) {
  const System *system = prover->system;
  const Round *round = &system->machine->round;
  Sentences sentences = {0};
  EACH (conjecture, round->conjectures)
    add_sentence(arena, &sentences, conjecture_sentence(new_speaker(system, arena), *conjecture));
  add_invariants(prover, false, arena, &sentences);
  add_invariants(prover, true, arena, &sentences);
  EACH (rank, ranks)
    add_sentence(arena, &sentences, rank_sentence(new_speaker(system, arena), *rank));
  if (round->reused_call && round->conjectures.count == 0)
    PUSH(arena, sentences, "a call that both sides make has the same results on both");
  if (sentences.count) return sentences;
  EACH (function, round->functions)
    add_sentence(arena, &sentences, shapes_sentence(new_speaker(system, arena), *function));
  if (sentences.count == 0)
    PUSH(arena, sentences,
         round->matched_sides ? "the two sides unfold alike" : "no call recurses");
  return sentences;
}
