#include "report/report.h"

#include "syntax/print.h"
#include <string.h>

enum { LONGEST_TERM = 72, LONGEST_LABEL = 40 };

const char *report_query_text(const Report *report) {
  return span_one_line(report->arena, report->query->statement.span);
}

const char *report_file(const Report *report) {
  const char *name = report->answer->certificate ? report->answer->certificate
                                                 : report->query->statement.span.source->name;
  GString *plain = arena_string(report->arena);
  text_append_plain(plain, name, strlen(name));
  return plain->str;
}

const char *report_lambda_label(const Report *report, const Term *lambda) {
  if (lambda->label) return lambda->label;
  return term_text(report->arena, lambda, (PrintStyle){LONGEST_LABEL, .use_labels = true});
}

/* ---- The table that each lambda took ---- */

typedef struct {
  Report *report;
  Memo visited, by_source, listed;
} Survey;

/* Each use of a `def` is a copy of its term; they count as one lambda. The parts of a `rec` share
 * a position, and differ in their labels. */
static void note_table(Survey *survey, const Term *lambda, const Value *table) {
  Report *report = survey->report;
  const Key key =
      KEY(lambda->span.source, .number = (size_t)lambda->span.start << 32 |
                                         g_str_hash(lambda->label ? lambda->label : ""));
  size_t index = report->lambdas.count;
  if (!memo_get_index(&survey->by_source, key, &index)) {
    memo_put_index(report->arena, &survey->by_source, key, index);
    PUSH(report->arena, report->lambdas, {.lambda = lambda});
  }
  if (memo_visit(report->arena, &survey->listed, KEY(table, .number = index)))
    PUSH(report->arena, report->lambdas.items[index].tables, table);
}

static void survey_step(Survey *survey, const Step *step, bool may_be_shared) {
  Arena *arena = survey->report->arena;
  budget_tick(arena->budget);
  if (may_be_shared && !memo_visit(arena, &survey->visited, KEY(step))) return;
  if (step->derivation->rule == RULE_LAMBDA)
    note_table(survey, step->term, step->derivation->value);
  for (size_t i = 0; i < step->derivation->count; i++)
    survey_step(survey, step->premises[i], term_binds(step->term));
}

void report_gather_lambdas(Report *report) {
  const Witness *witness = report->answer->witness;
  Survey survey = {.report = report};
  for (size_t i = 0; witness && i < report->query->judgements.count; i++)
    if (witness->steps[i]) survey_step(&survey, witness->steps[i], false);
  EACH (taken, report->lambdas) values_sort(taken->tables);
}

/* ---- Names ---- */

const char *report_unknown_name(const Report *report, size_t index) {
  const char *name = report->query->unknowns.items[index].name;
  return name ? name : report->separator_name;
}

bool report_needs_equation(const Report *report, size_t index) {
  const Value *value = report->answer->witness->values[index];
  return names_of(&report->names, value)->name != report_unknown_name(report, index);
}

static void add_line_values(Report *report, const Line *line) {
  const Step *step = line->step;
  names_add(&report->names, line->value);
  if (step->before) names_add(&report->names, step->before);
  if (step->after) names_add(&report->names, step->after);
  const size_t slots = slot_count(step->binder, line->judgement);
  const bool *used = term_slots_used(report->arena, step->term, slots);
  for (size_t i = 0; i < slots; i++)
    if (used[i]) names_add(&report->names, step->environment[i]);
}

static void name_after_lambdas(Report *report) {
  EACH (taken, report->lambdas) {
    EACH (table, taken->tables) {
      Naming *naming = report->style.tables ? names_add(&report->names, *table)
                                            : names_of(&report->names, *table);
      if (!naming) continue;
      naming->wants_name |= report->style.tables;
      if (!naming->stem) naming->stem = taken->lambda->label;
    }
  }
}

void report_prepare(Report *report, bool name_every_table) {
  const MqAnswer *answer = report->answer;
  Values *values = &answer->job->values;
  Names *names = &report->names;
  *names = names_make(report->arena, values, report->query, report->style.types);
  if (report->query->comparison.left) report->separator_name = names_unused(names, "separator");
  for (size_t i = 0; i < mq_witness_count(answer); i++) {
    const Value *value = answer->witness->values[i];
    Naming *naming = names_add(names, value);
    if (!naming->name && (value->count || value->left))
      naming->name = report_unknown_name(report, i);
  }
  EACH (member, answer->members) names_add(names, *member)->uses--;
  EACH (phrase, answer->why)
    if (phrase->value) names_add(names, phrase->value)->uses--;
  if (report->style.explain)
    report->outline = outline_make(values, report->query, answer->witness, report->style.types);
  EACH (line, report->outline.lines) add_line_values(report, *line);
  if (report->style.tables || (!report->anonymous && names->all.count > mq_witness_count(answer)))
    report_gather_lambdas(report);
  name_after_lambdas(report);
  if (!report->style.tables) report->lambdas.count = 0;
  names_assign(names, name_every_table);
}

LineText report_line(Report *report, const Line *line) {
  const Step *step = line->step;
  const Names *names = &report->names;
  GString *environment = arena_string(report->arena);
  const size_t slots = slot_count(step->binder, line->judgement);
  const bool *used = term_slots_used(report->arena, step->term, slots);
  for (size_t i = 0; i < slots; i++)
    if (used[i])
      g_string_append_printf(
          environment, "%s%s %s %s", environment->len ? ", " : "",
          slot_name(step->binder, line->judgement, i),
          report->style.types ? ":" : ":=", names_refer(names, step->environment[i]));
  LineText text = {environment->str, step->term->label, report->style.types ? ":" : "=>",
                   names_refer(names, line->value)};
  if (!text.term || !step->term->is_abbreviated || step->term->size == 1)
    text.term =
        term_text(report->arena, step->term, (PrintStyle){LONGEST_TERM, .use_labels = true});
  if (step->before && (step->before->count || step->after->count)) {
    text.term =
        arena_printf(report->arena, "%s from %s", text.term, names_refer(names, step->before));
    text.result =
        arena_printf(report->arena, "%s to %s", text.result, names_refer(names, step->after));
  }
  return text;
}
