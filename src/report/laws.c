/* The words for unknown terms, for contexts, and for contextual equivalence. */
#include "lower/quote.h"
#include "report/report.h"
#include <string.h>

/* ---- Unknown terms ---- */

Texts report_sides(const Report *report) {
  const Comparison *comparison = &report->query->comparison;
  Texts sides = {0};
  if (!answer_term(report->answer, 0) || !comparison->left || query_is_contextual(report->query))
    return sides;
  Scope scope = report->query->scope;
  scope.arena = report->arena;
  PUSH(report->arena, sides, term_quote(&scope, comparison->left->term));
  PUSH(report->arena, sides, term_quote(&scope, comparison->right->term));
  return sides;
}

static void add_terms(const Report *report) {
  const MqAnswer *answer = report->answer;
  GString *list = arena_string(report->arena);
  bool has_table = false;
  const LawUnknown *unknown = NULL;
  for (size_t i = 0; (unknown = answer_term(answer, i)); i++) {
    if (i) g_string_append(list, answer_term(answer, i + 1) ? ", " : " and ");
    g_string_append_printf(list, "`%s` to be `%s`", unknown->heading, unknown->text);
    has_table |= unknown->table != NULL;
  }
  if (list->len)
    REMARK(report, "Take %s%s.", list->str,
           has_table ? ", in an environment that has the tables shown" : "");
  const Texts sides = report_sides(report);
  if (sides.count)
    REMARK(report, "The two sides then read `%s` and `%s`.", sides.items[0], sides.items[1]);
}

/* A bound on rows, and an invariant, speak of the tables that unknown terms became. */
static void add_tables_of_terms(const Report *report) {
  const Law *law = report->query->statement.law;
  const Conclusion *conclusion = &report->answer->conclusion;
  if (!law || !concludes_absence(conclusion->kind)) return;
  bool has_term = false;
  EACH (unknown, law->unknowns) {
    bool is_named = false;
    EACH (invariant, conclusion->invariants)
      is_named |= unknown->table && strstr(*invariant, unknown->table);
    if (is_named) REMARK(report, "Here `%s` is written `%s`.", unknown->heading, unknown->text);
    has_term |= unknown->table != NULL;
  }
  if (has_term && conclusion->kind == CONCLUDED_NONE_WITHIN && conclusion->limits.rows)
    REMARK(report, "%s",
           "An unknown term counts as a table, with a row for each result that it gives.");
}

/* As the paper names terms: `e`, `e1`, `e'`. */
static bool is_named_like_term(const char *name) {
  if (*name++ != 'e') return false;
  while (*name == '\'' || *name == '_' ||
         g_unichar_type(g_utf8_get_char(name)) == G_UNICODE_OTHER_NUMBER || g_ascii_isdigit(*name))
    name = g_utf8_next_char(name);
  return *name == '\0';
}

Texts report_values_named_like_terms(const Report *report) {
  const Statement *statement = &report->query->statement;
  const MqVerdict verdict = report->answer->verdict;
  Texts names = {0};
  if (statement->kind != STATEMENT_FORALL || (verdict != MQ_YES && verdict != MQ_BOUNDED_YES))
    return names;
  EACH (binder, statement->binders)
    if (binder->sort == SORT_ANY && is_named_like_term(binder->name))
      PUSH(report->arena, names, binder->name);
  return names;
}

static void add_values_named_like_terms(const Report *report) {
  const Texts names = report_values_named_like_terms(report);
  const bool has_terms = dialect_has_unknown_terms(report->query->dialect);
  EACH (name, names)
    REMARK(report, "`%s` ranged over values, not terms.%s", *name,
           has_terms ? arena_printf(report->arena, " For every term, write `term %s`.", *name)
                     : "");
}

/* ---- Contextual equivalence ---- */

static const char *equivalence_proved(const Report *report, bool both_ways, bool at_type) {
  const char *program = at_type ? "program that uses them at this type" : "program";
  return both_ways ? arena_printf(report->arena, "no %s tells the two apart", program)
                   : arena_printf(report->arena,
                                  "every %s ends with the second term if it ends with the first",
                                  program);
}

const char *report_law_sentence(const Report *report) {
  const Law *law = report->query->statement.law;
  const MqAnswer *answer = report->answer;
  if (!law) return NULL;
  if (answer->verdict == MQ_YES && !law->is_contextual)
    return "it holds of every term, whatever the bounds.";
  if (answer->verdict == MQ_YES)
    return arena_printf(report->arena, "%s, whatever the bounds.",
                        equivalence_proved(report, law->comparison->kind == FORMULA_SAME_MEANING,
                                           law->comparison->type != NULL));
  if (answer->verdict != MQ_NO || !law->is_contextual) return NULL;
  return answer_commentary(answer).context.is_inductive
             ? "a program tells the two apart; that it never ends with one rests on an induction."
             : "a program tells the two apart, checked.";
}

/* A failed search for a context proves nothing, so the sentence says only that none was found. */
static const char *context_sentence(const Report *report) {
  const MqAnswer *answer = report->answer;
  const ContextNote note = answer_commentary(answer).context;
  const char *const *results = note.results;
  if (!note.text)
    return note.is_inconsistent
               ? "No context was found; the separator holds a table that is inconsistent."
               : "No context was found that tells the two apart.";
  if (results[0] && results[1])
    return arena_printf(
        report->arena,
        "The context `%s` gives %s for the first term and %s for the second, checked.", note.text,
        results[0], results[1]);
  return arena_printf(report->arena,
                      "The context `%s` gives %s for the %s term and not for the %s%s.", note.text,
                      results[0] ? results[0] : results[1], results[0] ? "first" : "second",
                      results[0] ? "second" : "first",
                      note.is_inductive ? "; the last part rests on an induction" : ", checked");
}

static void add_programs(const Report *report, const ContextNote *note) {
  for (size_t i = 0; i < 2; i++)
    REMARK(report, "`run %s` %s.", note->programs[i],
           note->results[i] ? arena_printf(report->arena, "gives %s", note->results[i])
                            : "has no result");
}

static const char *why_no_program(const Report *report, const Witness *witness) {
  Memo seen = {0};
  ValueList parts = {0};
  if (holds_inconsistent_table(report->arena, witness->values[report->query->comparison.separator]))
    return "It holds an inconsistent table, which no program has.";
  for (size_t i = 0; i < report->query->unknowns.count; i++)
    value_collect(report->arena, witness->values[i], &seen, &parts);
  EACH (part, parts)
    if ((*part)->kind == VALUE_PAIR && ((*part)->left->count || (*part)->right->count))
      return "The search for a program is bounded, and there may be none: a consistent table can "
             "be "
             "parallel, with no call that it makes first, or can split one result over several "
             "rows.";
  return "The search for a program is bounded, so there may still be one.";
}

static void add_undecided(const Report *report) {
  const Witness *witness = report->answer->conclusion.witness;
  if (witness) {
    REMARK(report, "%s", report_separator(report));
    REMARK(report, "%s", why_no_program(report, witness));
  }
  if (answer_commentary(report->answer).is_ill_typed)
    REMARK(report, "%s",
           "The terms were not shown to keep to the types given, so less was assumed of them.");
}

static void add_all_the_same(const Report *report, EquivalenceNote note) {
  const Comparison *comparison = &report->query->comparison;
  const char *sign = comparison->both_ways ? "~=" : "~<";
  const char *query =
      arena_printf(report->arena, "|- a %s b%s", sign, comparison->at ? " at TYPE" : "");
  if (note == EQUIVALENCE_PROVED)
    REMARK(report, "%s all the same: %s. To ask only that, write `%s`.",
           comparison->both_ways ? "The terms are contextually equivalent"
                                 : "The first term is contextually below the second",
           equivalence_proved(report, comparison->both_ways, comparison->at != NULL), query);
  else
    REMARK(report, "Whether any program tells them apart was not settled; `%s` asks that.", query);
}

void report_law(const Report *report) {
  const Commentary commentary = answer_commentary(report->answer);
  add_terms(report);
  add_tables_of_terms(report);
  add_values_named_like_terms(report);
  if (query_is_contextual(report->query) && commentary.context.text)
    add_programs(report, &commentary.context);
  else if (query_is_contextual(report->query))
    add_undecided(report);
  else if (commentary.context.was_sought)
    REMARK(report, "%s", context_sentence(report));
  if (commentary.equivalence != EQUIVALENCE_NOT_ASKED)
    add_all_the_same(report, commentary.equivalence);
}
