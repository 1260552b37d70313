/* The paper's results, on random values and terms. Each test also counts its non-trivial cases. */
#include "support/generate.h"
#include "syntax/parse.h"
#include "syntax/print.h"
#include "views/outline.h"
#include "views/views.h"
#include <string.h>

/* Returns whether the case was non-trivial. */
typedef bool Property(Generator *g);

static void for_random_cases(Dialect dialect, Property *property, size_t usually,
                             size_t least_percent) {
  Generator g = generator_make(dialect);
  const size_t cases = cases_to_run(usually);
  size_t interesting = 0;
  for (size_t i = 0; i < cases; i++) {
    generator_reset(&g);
    interesting += property(&g);
  }
  generator_free(&g);
  print_message("%zu of %zu cases were non-trivial\n", interesting, cases);
  assert_true(interesting * 100 >= cases * least_percent);
}

#define PROPERTY(name, dialect, cases, least_percent)                                              \
  static bool name##_holds(Generator *g);                                                          \
  static void name(void **state) {                                                                 \
    for_random_cases(dialect, name##_holds, cases, least_percent);                                 \
  }                                                                                                \
  static bool name##_holds(Generator *g)

static Reply ask_small(const char *query, Inspector *inspect, void *context) {
  MqOptions options = mq_default_options();
  options.bounds = (MqBounds){2, 200, MQ_UNBOUNDED};
  options.timeout = 2;
  options.steps = 100000;
  return ask_with(options, query, inspect, context);
}

/* Often a subset or superset of the last, so that chains are common. */
static const Value *related_value(Generator *g, Lab *lab, const Value *other) {
  const Value *value =
      lab_value(lab, pick(g, 5) ? random_table(g, 1 + pick(g, 2)) : random_value(g, 0));
  const Value *joined = other && pick(g, 3) ? value_join(&lab->values, value, other) : NULL;
  return joined ? joined : value;
}

PROPERTY(proposition_2_1_partial_order, LANG_LAMBDA, 500, 12) {
  Lab *lab = lab_open(" ");
  const Value *a = related_value(g, lab, NULL), *b = related_value(g, lab, a),
              *c = related_value(g, lab, b);
  const bool chain = value_below(&lab->values, a, b) && value_below(&lab->values, b, c);
  assert_true(value_below(&lab->values, a, a));
  assert_true(!chain || value_below(&lab->values, a, c));
  assert_true(a == b || !value_below(&lab->values, a, b) || !value_below(&lab->values, b, a));
  lab_close(lab);
  return chain && a != b && b != c;
}

PROPERTY(proposition_3_4_join, LANG_LAMBDA, 500, 10) {
  Lab *lab = lab_open(" ");
  Values *values = &lab->values;
  const Value *a = related_value(g, lab, NULL), *b = related_value(g, lab, NULL),
              *join = value_join(values, a, b);
  const Value *c = related_value(g, lab, join);
  const bool bounded = value_below(values, a, c) && value_below(values, b, c);
  assert_true(!join || (value_below(values, a, join) && value_below(values, b, join)));
  assert_true(!bounded || (join && value_below(values, join, c)));
  for (size_t i = 0; join && i < join->count; i++)
    assert_true(value_has_row(a, join->rows[i]) || value_has_row(b, join->rows[i]));
  lab_close(lab);
  return bounded && join != a && join != b;
}

static const Type *parse_type(Lab *lab, const char *text) {
  const char *statement = arena_printf(&lab->arena, "subtype %s <: top", text);
  const Source *source = source_decode(&lab->arena, "type", statement, strlen(statement));
  return parse_statement(&lab->arena, &(Complaint){.budget = &lab->budget}, source, 0, LANG_LAMBDA)
      .types[0];
}

/* The inverse of typof, for types with no names but `top`. */
static const Value *valof(Values *values, Memo *memo, const Type *type) {
  budget_tick(values->arena->budget);
  if (type->kind == TYPE_NUMBER) return value_integer(values, type->number);
  if (type->kind == TYPE_NAME) return value_empty(values);
  const Value *value = memo_get(memo, KEY(type));
  if (value) return value;
  const Value *left = valof(values, memo, type->left), *right = valof(values, memo, type->right);
  value = type->kind == TYPE_MEET ? value_join(values, left, right)
                                  : value_singleton(values, value_pair(values, left, right));
  memo_put(values->arena, memo, KEY(type), value);
  return value;
}

PROPERTY(proposition_2_4_subtyping_inverts_the_order, LANG_LAMBDA, 500, 20) {
  Lab *lab = lab_open(" ");
  Arena *arena = &lab->arena;
  Memo memo = {0};
  const char *text = random_intersection_type(g, 2), *other = random_intersection_type(g, 2);
  const Type *b = parse_type(lab, text),
             *a = parse_type(lab, pick(g, 2) ? other : keep(g, "%s & %s", other, text));
  const bool subtype = is_subtype(arena, &memo, a, b),
             non_trivial = subtype && b->kind == TYPE_MEET;
  assert_int_equal(subtype, value_below(&lab->values, valof(&lab->values, &memo, b),
                                        valof(&lab->values, &memo, a)));
  const Value *v = related_value(g, lab, NULL), *w = related_value(g, lab, v);
  assert_int_equal(value_below(&lab->values, v, w),
                   is_subtype(arena, &memo, typof(arena, &memo, w), typof(arena, &memo, v)));
  for (size_t i = 0; i < w->count; i++)
    assert_true(is_subtype(arena, &memo, typof(arena, &memo, w), typof(arena, &memo, w->rows[i])));
  lab_close(lab);
  return non_trivial;
}

PROPERTY(proposition_2_5_isomorphism, LANG_LAMBDA, 500, 30) {
  Lab *lab = lab_open(" ");
  Memo memo = {0};
  const Value *v = lab_value(lab, random_table(g, 3));
  assert_ptr_equal(valof(&lab->values, &memo, typof(&lab->arena, &memo, v)), v);
  const Type *a = parse_type(lab, random_intersection_type(g, 3));
  const Type *again = typof(&lab->arena, &memo, valof(&lab->values, &memo, a));
  assert_true(is_subtype(&lab->arena, &memo, a, again) && is_subtype(&lab->arena, &memo, again, a));
  const bool non_trivial = v->count > 0 && a->kind == TYPE_MEET;
  lab_close(lab);
  return non_trivial;
}

PROPERTY(proposition_2_3_subsumption, LANG_LAMBDA, 200, 15) {
  const char *term =
                 pick(g, 4) ? random_term(g, 3, "r") : keep(g, "\\x. r %s", random_term(g, 1, "x")),
             *table = random_table(g, 2), *more = random_table(g, 1);
  const char *premise = keep(g, "r := %s |- %s => v and w sub v", table, term);
  const Reply reply = ask_small(
      keep(g, "forall v, w: %s implies r := %s union %s |- %s => w", premise, table, more, term),
      NULL, NULL);
  if (reply.verdict == MQ_NO) fail_msg("%s", reply.text);
  return says_yes(reply.verdict) &&
         ask_small(keep(g, "exists v, w with %s and w != v", premise), NULL, NULL).verdict ==
             MQ_YES;
}

/* ---- Theorem 2.6: Figure 6, checked on types alone ---- */

typedef struct {
  Arena *arena;
  Memo memo;
  size_t lines, refused;
} Typing;

static const Type *type_of(Typing *t, const Value *value) {
  return typof(t->arena, &t->memo, value);
}

static bool is_same(Typing *t, const Type *a, const Type *b) {
  return is_subtype(t->arena, &t->memo, a, b) && is_subtype(t->arena, &t->memo, b, a);
}

static const Type *compound(Typing *t, TypeKind kind, const Type *left, const Type *right) {
  const Type node = {kind, .left = left, .right = right};
  return CLONE(t->arena, &node);
}

static bool follows_figure_6(Typing *t, const Line *line) {
  const Term *e = line->step->term;
  const Line *const *above = (const Line *const *)line->premises.items;
  const Type *type = type_of(t, line->value);
  const Type *a = line->premises.count > 0 ? type_of(t, above[0]->value) : NULL,
             *b = line->premises.count > 1 ? type_of(t, above[1]->value) : NULL;
  if (!strcmp(line->rule, "int"))
    return e->kind == TERM_INTEGER && int_compare(type->number, e->number) == 0;
  if (!strcmp(line->rule, "var"))
    return e->kind == TERM_VARIABLE &&
           is_same(t, type, type_of(t, line->step->environment[e->slot]));
  if (!strcmp(line->rule, "top-intro")) return e->kind == TERM_LAMBDA && type_is_named(type, "top");
  if (!a) return false;
  const Term *first = above[0]->step->term;
  if (!strcmp(line->rule, "subsumption"))
    return first == e && is_subtype(t->arena, &t->memo, a, type);
  if (!strcmp(line->rule, "arrow-intro"))
    return first == e->part[0] &&
           is_same(t, type, compound(t, TYPE_ARROW, type_of(t, above[0]->step->environment[0]), a));
  if (!b) return false;
  const Term *second = above[1]->step->term;
  if (!strcmp(line->rule, "meet-intro"))
    return e->kind == TERM_LAMBDA && first == e && second == e &&
           is_same(t, type, compound(t, TYPE_MEET, a, b));
  if (first != e->part[0]) return false;
  if (!strcmp(line->rule, "arrow-elim"))
    return second == e->part[1] && is_same(t, a, compound(t, TYPE_ARROW, b, type));
  if (!strcmp(line->rule, "arith"))
    return second == e->part[1] &&
           int_compare(type->number, int_apply(t->arena, e->op, a->number, b->number)) == 0;
  return e->kind == TERM_IF && second == e->part[int_is(a->number, 0) ? 2 : 1] &&
         is_same(t, type, b);
}

static void check_typing(const MqAnswer *answer, void *context) {
  Typing *t = context;
  t->arena = &answer->job->arena;
  const Outline outline = outline_make(&answer->job->values, answer->query,
                                       answer->conclusion.witness, true, OUTLINE_WHOLE);
  t->lines = outline.lines.count;
  EACH (line, outline.lines) t->refused += !follows_figure_6(t, *line);
}

PROPERTY(theorem_2_6_members_have_typings, LANG_LAMBDA, 300, 15) {
  const char *table = random_table(g, 2), *term = random_live_term(g, "r");
  Typing typing = {0};
  const Reply reply = ask_small(
      keep(g, "exists v with r := %s |- %s => v and v != {}", table, term), check_typing, &typing);
  if (typing.refused) fail_msg("%s", reply.text);
  return typing.lines > 4;
}

/* Grows a typing downwards by Figure 6's rules, in the context x : X. */
typedef struct {
  const char *term, *type;
} Typed;

static Typed random_typing(Generator *g, int depth, const char *x_type) {
  const int n = pick(g, 3);
  if (depth == 0)
    return pick(g, 2) ? (Typed){"x", x_type} : (Typed){keep(g, "%d + 1", n), keep(g, "%d", n + 1)};
  const Typed a = random_typing(g, depth - 1, x_type);
  const char *other = random_intersection_type(g, 2);
  const Typed b = random_typing(g, depth - 1, pick(g, 2) ? a.type : other),
              c = random_typing(g, depth - 1, a.type);
  switch (pick(g, 5)) {
  case 0: return (Typed){keep(g, "\\x. %s", c.term), keep(g, "(%s -> %s)", a.type, c.type)};
  case 1: return (Typed){keep(g, "(\\x. %s) (%s)", c.term, a.term), c.type};
  case 2:
    return (Typed){keep(g, "if %d then %s else %s", n, n ? a.term : b.term, n ? b.term : a.term),
                   a.type};
  case 3:
    return (Typed){keep(g, "\\y. %s", a.term),
                   keep(g, "((%d -> %s) & (%s -> %s) & top)", n, a.type, other, a.type)};
  default:
    return (Typed){keep(g, "\\y. (\\f. f) (\\z. %s)", a.term),
                   keep(g, "(%s -> %s)", other, pick(g, 2) ? "top" : keep(g, "0 -> %s", a.type))};
  }
}

PROPERTY(theorem_2_6_typings_give_members, LANG_LAMBDA, 300, 50) {
  const char *x_type = random_intersection_type(g, 2);
  const Typed typed = random_typing(g, pick(g, 4), x_type);
  const Reply reply = ask("check x : %s |- %s : %s", x_type, typed.term, typed.type);
  if (reply.verdict != MQ_YES) fail_msg("%s", reply.text);
  return strstr(typed.term, "\\") != NULL;
}

/* ---- The solver and ordinary evaluation ---- */

/* Returns whether it ran to an integer, in more than two steps. */
static bool agrees_with_run(Generator *g, const char *term) {
  const char *lang = dialect_name(g->dialect);
  Lab *lab = lab_open("lang %s; run %s", lang, term);
  const Run run = run_big_step(&lab->arena, lab->query->subject, 2000);
  Reduction reduction = reduction_start(&lab->arena, lab->query->subject);
  for (size_t i = 0; run.end != RUN_OUT_OF_STEPS && reduction_step(&reduction);)
    assert_true(i++ <= 2 * run.steps);
  assert_true(run.end == RUN_OUT_OF_STEPS ||
              term_is_value(reduction.term) == (run.end == RUN_VALUE));
  const bool is_integer = run.end == RUN_VALUE && run.value->kind == TERM_INTEGER;
  if (is_integer) assert_int_equal(int_compare(reduction.term->number, run.value->number), 0);
  const char *n = is_integer ? int_text(&lab->arena, run.value->number) : NULL;
  const Reply others = ask_small(
      keep(g, "lang %s; exists int m with |- %s => m and m != %s", lang, term, n ? n : "{}"), NULL,
      NULL);
  if (run.end != RUN_OUT_OF_STEPS && others.verdict == MQ_YES) fail_msg("%s", others.text);
  const Reply itself = n ? ask("lang %s; check |- %s => %s", lang, term, n) : others;
  if (n && itself.verdict != MQ_YES) fail_msg("%s", itself.text);
  lab_close(lab);
  return is_integer && run.steps > 2 && others.verdict == MQ_NO;
}

PROPERTY(theorems_1_and_2_the_solver_agrees_with_run, LANG_LAMBDA, 1000, 8) {
  return agrees_with_run(g, random_live_term(g, ""));
}

static const char *well_typed_program(Generator *g) {
  const char *term = random_typed_program(g, 1 + pick(g, 3));
  const Reply type = ask("lang %s; type %s", dialect_name(g->dialect), term);
  if (!strstr(type.text, "type: int\n")) fail_msg("%s", type.text);
  return term;
}

PROPERTY(theorem_4_well_typed_programs_cannot_go_wrong, LANG_SYSTEMF, 300, 80) {
  const Reply reply =
      ask_small(keep(g, "lang systemf; exists v with |- %s => v and not v in T[[int]]",
                     well_typed_program(g)),
                NULL, NULL);
  if (reply.verdict == MQ_YES) fail_msg("%s", reply.text);
  return says_no(reply.verdict);
}

PROPERTY(system_f_agrees_with_run, LANG_SYSTEMF, 300, 40) {
  return agrees_with_run(g, well_typed_program(g));
}
PROPERTY(refs_exact_agrees_with_run, LANG_REFS_EXACT, 500, 50) {
  return agrees_with_run(g, well_typed_program(g));
}

static bool means_the_same(Generator *g, const char *before, const char *after) {
  const Reply reply = ask_small(keep(g, "check E[[%s]] = E[[%s]]", before, after), NULL, NULL);
  if (reply.verdict == MQ_NO) fail_msg("%s", reply.text);
  return says_yes(reply.verdict) &&
         ask_small(keep(g, "exists v with v in E[[%s]] and v != {}", before), NULL, NULL).verdict ==
             MQ_YES;
}

PROPERTY(corollary_3_10_reduction_keeps_the_meaning, LANG_LAMBDA, 500, 15) {
  const char *term = random_live_term(g, "");
  Lab *lab = lab_open("run %s", term);
  Reduction reduction = reduction_start(&lab->arena, lab->query->subject);
  int steps = 0;
  for (const int most = 1 + pick(g, 4); steps < most && reduction_step(&reduction);) steps++;
  const bool non_trivial =
      steps > 0 && means_the_same(g, term, term_text(&lab->arena, reduction.term, (PrintStyle){0}));
  lab_close(lab);
  return non_trivial;
}

PROPERTY(lemma_4_1_the_optimiser_keeps_the_meaning, LANG_LAMBDA, 400, 10) {
  const char *term = keep(g, "\\y. %s", random_term(g, 4, "y"));
  Lab *lab = lab_open("run %s", term);
  const Term *before = lab->query->subject->term,
             *after = optimize(&lab->arena, before, 1 + pick(g, 3));
  const bool non_trivial = after && after->size != before->size &&
                           means_the_same(g, term, term_text(&lab->arena, after, (PrintStyle){0}));
  lab_close(lab);
  return non_trivial;
}

static void faulty_optimisations_are_caught(void **state) {
  static const char *const faults[][3] = {
      {"\\f. (\\x. x + x) (f 0)", "\\f. f 0 + f 0", "\\f. let x = f 0 in x + x"},
      {"\\f. (\\x. 1) (f 0)", "\\f. 1", "\\f. let x = f 0 in 1"},
      {"\\y. (\\x. \\y. x 0) (\\z. y)", "\\y. \\y. y", "\\y. \\y'. y"}};
  for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
    const Reply faulty = ask("check E[[%s]] = E[[%s]]", faults[i][0], faults[i][1]);
    assert_int_equal(faulty.verdict, MQ_NO);
    assert_non_null(strstr(faulty.text, "checked.\n    val "));
    assert_true(
        says_yes(ask("check E[[%s]] = E[[%s]] within rows 3", faults[i][0], faults[i][2]).verdict));
  }
  assert_non_null(strstr(ask("optimize 2 %s", faults[2][0]).text, "Optimised: \\y. \\y'. y\n"));
  assert_non_null(strstr(ask("optimize 2 %s within rows 2", faults[0][0]).text,
                         "Optimised: \\f. (\\x. x + x) (f 0)\n"));
}

int main(int argc, char **argv) {
  if (argc > 1) cmocka_set_test_filter(argv[1]);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(proposition_2_1_partial_order),
      cmocka_unit_test(proposition_2_3_subsumption),
      cmocka_unit_test(proposition_2_4_subtyping_inverts_the_order),
      cmocka_unit_test(proposition_2_5_isomorphism),
      cmocka_unit_test(theorem_2_6_members_have_typings),
      cmocka_unit_test(theorem_2_6_typings_give_members),
      cmocka_unit_test(proposition_3_4_join),
      cmocka_unit_test(theorems_1_and_2_the_solver_agrees_with_run),
      cmocka_unit_test(corollary_3_10_reduction_keeps_the_meaning),
      cmocka_unit_test(lemma_4_1_the_optimiser_keeps_the_meaning),
      cmocka_unit_test(faulty_optimisations_are_caught),
      cmocka_unit_test(theorem_4_well_typed_programs_cannot_go_wrong),
      cmocka_unit_test(system_f_agrees_with_run),
      cmocka_unit_test(refs_exact_agrees_with_run)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
