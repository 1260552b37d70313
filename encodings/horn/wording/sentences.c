/* Writes a sentence for each invariant and measure of a proof. A sentence that would be false or
 * unclear as worded is left out, and a last sentence says that something was. */
#include "horn/wording/parts.h"

#include <string.h>

typedef struct {
  const Prover *prover;
  Arena *arena;
  Labels labels;
  Texts sentences;
  bool has_left_out;
} Wording;

/* ---- Scope ---- */

/* A closure set holds only the closures that the query leads to. So a proof that uses one speaks
 * only of the calls that the query leads to, and each of its sentences must say so. */
static bool is_scoped(const System *system) { return system->machine->has_sets; }

/* Whether the query may lead to a call that reads like this function's, but that the function's
 * predicates do not cover. A call of a set member goes on to the function of the closure called. */
static bool has_lookalike_calls(const Phrasing *s, const Function *function) {
  const Machine *m = s->system->machine;
  if (m->strategy.unfoldings || m->round.reused_call) return true;
  EACH (other, m->round.functions) {
    const Form *theirs = (*other)->calls->skeleton, *ours = function->calls->skeleton;
    if (*other != function && (theirs->parts[0]->code || !ours->parts[0]->code) &&
        skeleton_may_read_as(s->forms, theirs, ours))
      return true;
  }
  return false;
}

static bool has_lookalike(const Phrasing *s, Relations siblings, const Relation *relation) {
  EACH (other, siblings)
    if (*other != relation &&
        skeleton_may_read_as(s->forms, (*other)->skeleton, relation->skeleton))
      return true;
  return false;
}

/* ---- Subjects ---- */

/* Names the query's integers that the call takes along. With closure sets, n becomes n₀. */
static void name_context(Phrasing *s, const Function *function, ExprList vector) {
  const ExprList context = relation_parts(function->calls, vector).context;
  const Query *query = s->system->query;
  const Indices inputs = horn_context(s->system->machine, s->arena, query);
  for (size_t i = 0; i < context.count; i++)
    notation_name(&s->notation, context.items[i],
                  arena_printf(s->arena, "%s%s", query->unknowns.items[inputs.items[i]].name,
                               is_scoped(s->system) ? "₀" : ""));
}

static const char *call_text(Phrasing *s, const Function *function, const Form *call) {
  s->notation.is_unclear |= is_scoped(s->system) && has_lookalike_calls(s, function);
  return phrase_call(s, call);
}

static const char *general_call_text(Phrasing *s, const Function *function) {
  return call_text(s, function, phrase_form(s, function->calls, function->calls->general));
}

static void find_opaque(Arena *arena, const Form *form, FormList *found) {
  budget_tick(arena->budget);
  if (form->kind == FORM_OPAQUE) PUSH(arena, *found, form);
  for (size_t i = 0; i < form->count; i++)
    if (form->parts[i]->integers) find_opaque(arena, form->parts[i], found);
}

/* One value can be a result under two skeletons: computed, or passed on from a table or an unknown.
 * Each skeleton has its own invariant, so this returns the words that say which is meant. */
static const char *manner_text(Phrasing *s, const Function *function, const Relation *relation,
                               const Form *result) {
  if (!has_lookalike(s, function->results, relation)) return "";
  FormList own = {0};
  find_opaque(s->arena, result, &own);
  EACH (other, function->results) {
    FormList theirs = {0};
    find_opaque(s->arena, (*other)->skeleton, &theirs);
    /* Those words tell two skeletons apart only if exactly one of them passes a value on. */
    s->notation.is_unclear |=
        *other != relation && (own.count > 0) == (theirs.count > 0) &&
        skeleton_may_read_as(s->forms, (*other)->skeleton, relation->skeleton);
  }
  const char *text = own.count ? " by passing on" : " by its own work";
  for (size_t i = 0; i < own.count; i++)
    text = arena_printf(s->arena, "%s%s %s", text, i ? " and" : "",
                        own.items[i] == result ? "a value" : phrase_operand(s, own.items[i], "r"));
  return text;
}

static const char *result_text(Phrasing *s, const Role *role, const Form *result, bool is_denied) {
  const Relation *relation = role->set ? role->set->holder : role->relation;
  if (is_denied && !role->set && role->function->results.count == 1) return "has no result";
  const char *k = s->continuation;
  const bool jumps = result->kind == FORM_JUMP;
  const char *aside = k && !jumps ? arena_printf(s->arena, " without calling %s", k) : "";
  if (result->kind == FORM_STUCK)
    return arena_printf(s->arena, "%s stuck%s", is_denied ? "never gets" : "gets", aside);
  if (jumps) result = result->parts[0];
  ExprList integers = {0};
  form_integers(s->arena, result, &integers);
  EACH (integer, integers)
    if (!memo_get(&s->notation.names, KEY(*integer)) && !result->has_member)
      memo_put(s->arena, &s->notation.results, KEY(*integer), result);
  const char *what =
      result->kind == FORM_INTEGER && is_denied ? "an integer" : phrase_value(s, result, "r");
  s->notation.is_unclear |= role->set && has_lookalike(s, role->function->results, relation);
  const char *verb = jumps                        ? arena_printf(s->arena, "calls %s on", k)
                     : result->kind == FORM_WRONG ? "goes"
                                                  : "gives";
  return arena_printf(s->arena, "%s%s %s%s%s", is_denied ? "never " : "", verb, what,
                      manner_text(s, role->function, relation, result), aside);
}

/* The call or result that holds the closure set, with the role's member in place of the set. */
static const Form *member_in_place(Phrasing *s, const Role *role, ExprList vector) {
  const Relation *holder = role->set->holder;
  const ExprList index = relation_parts(role->relation, vector).context;
  const FormList plugs = relation_plugs(s->forms, holder, index);
  EACH (plug, plugs) {
    if ((*plug)->set == role->set)
      *plug = relation_form(s->forms, role->relation, vector);
    else
      memo_visit(s->arena, &s->shown, KEY(*plug));
  }
  /* The sentence is unclear if the member is itself a set's member, or reads like another. */
  s->notation.is_unclear |= role->relation->skeleton->kind == FORM_MEMBER ||
                            has_lookalike(s, role->set->members, role->relation);
  return relation_fill(s->forms, holder, index, plugs);
}

/* What the atom says, or with `is_denied` that it never holds. */
static const char *atom_text(Phrasing *s, Atom atom, bool is_denied) {
  const Role *role = system_role(s->system, atom.predicate);
  if (role->kind == ROLE_BOTH) {
    const char *first = atom_text(s, role->both[0], false);
    return arena_printf(s->arena, "%s%s and %s", is_denied ? "it never happens that " : "", first,
                        atom_text(s, role->both[1], false));
  }
  s->notation.is_unclear |= role->set && s->system->machine->strategy.keeps_sizes;
  if (s->notation.is_unclear) return "";
  const ExprList vector = relation_vector(s->arena, role->relation, atom.arguments);
  const Relation *calls = role->function->calls;
  const bool is_call = (role->set ? role->set->holder : role->relation) == calls;
  const Form *form =
      role->set ? member_in_place(s, role, vector) : phrase_form(s, role->relation, vector);
  const char *call = call_text(s, role->function, is_call ? form : phrase_form(s, calls, vector));
  if (s->notation.is_unclear) return "";
  const char *event = !is_call    ? result_text(s, role, form, is_denied)
                      : is_denied ? "is never called"
                                  : "is called";
  phrase_origins(s);
  name_context(s, role->function, vector);
  return arena_printf(s->arena, "%s %s", call, event);
}

/* ---- Texts ---- */

static void add_sentence(Wording *wording, const char *sentence) {
  Arena *arena = wording->arena;
  sentences_add_once(arena, &wording->sentences, arena_printf(arena, "%s", sentence));
}

/* Unless the sentence is unclear, adds it: scope, opening, notes and conclusion, in order. */
static void publish(Wording *wording, Phrasing *s, const char *opening, const char *conclusion) {
  phrase_origins(s);
  wording->has_left_out |= s->notation.is_unclear;
  if (s->notation.is_unclear) return;
  const Query *query = s->system->query;
  const char *text = opening;
  if (is_scoped(s->system))
    text =
        arena_printf(s->arena, "in the search for a %s, %s",
                     query->refutes || query->comparison.left ? "counterexample" : "witness", text);
  for (size_t i = 0; i < s->notation.notes.count; i++)
    text =
        arena_printf(s->arena, "%s%s %s", text, i ? " and" : ", where", s->notation.notes.items[i]);
  add_sentence(wording, conclusion ? arena_printf(s->arena, "%s, %s", text, conclusion) : text);
}

static void say_invariant(Wording *wording, const Predicate *predicate) {
  const Prover *p = wording->prover;
  const ExprList conjuncts = proof_invariant(p, predicate);
  if (conjuncts.count == 0) return;
  Phrasing s = phrasing_new(&wording->labels);
  const bool is_denied = expr_is_false(expr_all(p->system->exprs, conjuncts));
  const char *subject = atom_text(&s, (Atom){predicate, predicate->parameters}, is_denied);
  if (is_denied)
    publish(wording, &s, subject, NULL);
  else
    publish(wording, &s, arena_printf(p->scratch, "whenever %s", subject),
            notation_conjunction(&s.notation, conjuncts));
}

/* Says only the invariants that the needed goals depend on, since no others had the final check. An
 * invariant that serves as a premise is left for say_rank or say_conjecture. */
static void say_invariants(Wording *wording) {
  const Prover *p = wording->prover;
  const Clauses checked = proof_clauses(p);
  Memo leaned_on = {0};
  EACH (clause, checked)
    EACH (atom, clause->body) memo_put(p->scratch, &leaned_on, KEY(atom->predicate), atom);
  EACH (predicate, p->proved.predicates) {
    if (!memo_get(&leaned_on, KEY(*predicate))) continue;
    const RoleKind kind = system_role(p->system, *predicate)->kind;
    if (kind != ROLE_AWAITED && kind != ROLE_PAIRED) say_invariant(wording, *predicate);
  }
}

/* Says that a call ends if it meets the invariant of `awaited`, which recursive calls preserve. */
static void say_rank(Wording *wording, Rank rank) {
  const Prover *p = wording->prover;
  const ExprList premises = proof_invariant(p, rank.awaited);
  if (expr_is_false(expr_all(p->system->exprs, premises))) return;
  Phrasing s = phrasing_new(&wording->labels);
  Notation *n = &s.notation;
  const char *call = general_call_text(&s, rank.function);
  const char *ends =
      s.continuation ? arena_printf(s.arena, "ends or calls %s", s.continuation) : "ends";
  phrase_origins(&s);
  name_context(&s, rank.function, rank.function->calls->general);
  const char *premise = premises.count ? notation_conjunction(n, premises) : "";
  const char *measure = notation_integer(n, rank.measure.items[0]);
  if (rank.measure.count > 1)
    measure = arena_printf(p->scratch, "%s, or else %s,", measure,
                           notation_integer(n, rank.measure.items[1]));
  publish(wording, &s,
          arena_printf(p->scratch, "%s %s%s%s, as %s falls towards 0 at each recursive call", call,
                       ends, premises.count ? " if " : "", premise, measure),
          NULL);
}

static void say_conjecture(Wording *wording, const Relation *conjecture) {
  const Prover *p = wording->prover;
  const ExprList premises = proof_invariant(p, conjecture->predicate);
  if (expr_is_false(expr_all(p->system->exprs, premises))) return;
  Phrasing s = phrasing_new(&wording->labels);
  const Form *both = relation_form(s.forms, conjecture, conjecture->general);
  const char *first = phrase_call(&s, both->parts[0]);
  const char *second = phrase_call(&s, both->parts[1]);
  const char *claim =
      strcmp(first, second) == 0
          ? arena_printf(s.arena, "every result of %s on one side is one on the other", first)
          : arena_printf(s.arena, "every result of %s is one of %s", first, second);
  publish(wording, &s, claim,
          premises.count
              ? arena_printf(s.arena, "if %s", notation_conjunction(&s.notation, premises))
              : NULL);
}

static const char *skeleton_text(Phrasing *s, const Relation *result) {
  const Form *form = phrase_form(s, result, result->general);
  if (form->kind == FORM_INTEGER) return "an integer";
  if (form->kind == FORM_OPAQUE) return "some value";
  if (form_is_function(form)) return "a function";
  FormList opaque = {0};
  find_opaque(s->arena, form, &opaque);
  /* A bare name would be read as an integer, so only the value's kind is given. */
  if (form->has_member || opaque.count)
    return notation_kind((ValueKind)form_kind(s->forms, form)->constant.small);
  return phrase_operand(s, form, "r");
}

/* Lists the kinds of result that the function has, for a proof that needed no invariant. */
static void say_skeletons(Wording *wording, const Function *function) {
  /* A function that takes a continuation has the continuation's results, which are unknown. */
  wording->has_left_out |= function->calls->skeleton->has_continuation;
  if (function->calls->skeleton->has_continuation) return;
  Phrasing s = phrasing_new(&wording->labels);
  const char *call = general_call_text(&s, function), *skeletons = NULL;
  Texts said = {0};
  EACH (result, function->results) {
    if ((*result)->skeleton->kind == FORM_STUCK) continue;
    const char *skeleton = skeleton_text(&s, *result);
    if (sentences_add_once(s.arena, &said, skeleton))
      skeletons = skeletons ? arena_printf(s.arena, "%s or %s", skeletons, skeleton) : skeleton;
  }
  publish(wording, &s,
          skeletons ? arena_printf(s.arena, "%s can only give %s", call, skeletons)
                    : arena_printf(s.arena, "%s has no result", call),
          NULL);
}

/* Names the recursive functions, as the invariants about sizes cannot be put plainly. */
static void say_sizes(Wording *wording) {
  Arena *arena = wording->prover->scratch;
  const char *names = NULL;
  Memo said = {0};
  EACH (function, wording->prover->system->machine->round.functions) {
    const Code *code = (*function)->calls->skeleton->parts[0]->code;
    while (code && !code_label(code)) code = code->outer;
    const char *name = code ? label_of_code(&wording->labels, code) : NULL;
    if (name && memo_visit(arena, &said, KEY(code)))
      names =
          arena_printf(arena, "%s`%s`", names ? arena_printf(arena, "%s and ", names) : "", name);
  }
  add_sentence(wording, arena_printf(arena,
                                     "it follows the calls of %s, and counts the closures nested "
                                     "in their arguments and results",
                                     names ? names : "the recursive functions"));
}

Texts proof_sentences(const Prover *prover, Arena *arena) {
  const Round *round = &prover->system->machine->round;
  Wording wording = {prover, arena, .labels = labels_find(prover->scratch, prover->system)};
  if (prover->system->machine->strategy.keeps_sizes) say_sizes(&wording);
  EACH (conjecture, round->conjectures) say_conjecture(&wording, conjecture->calls);
  say_invariants(&wording);
  EACH (rank, prover->ranks) say_rank(&wording, *rank);
  if (round->reused_call && round->conjectures.count == 0)
    add_sentence(&wording, "a call that both sides make has the same results on both");
  if (wording.sentences.count == 0 && !wording.has_left_out)
    EACH (function, round->functions) say_skeletons(&wording, *function);
  if (wording.has_left_out)
    add_sentence(&wording, "the proof uses facts that cannot be put plainly, so are left out here");
  if (wording.sentences.count == 0)
    add_sentence(&wording,
                 round->matched_sides ? "the two sides unfold alike" : "no invariant is needed");
  return wording.sentences;
}
