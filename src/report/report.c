/* Gathers what every format shows of an answer: its values and their names, the table that each
 * lambda took, and the lines of the derivation. */
#include "report/report.h"

#include "base/buffer.h"
#include "query/value_names.h"
#include "report/prose.h"
#include "syntax/print.h"
#include <string.h>

enum { LONGEST_TERM = 72, LONGEST_LABEL = 40, INSTANCES_ALWAYS_TRIED = 32 };

const char *report_query_text(const Report *report) {
  return span_one_line(report->arena, report->query->statement.span);
}

const char *report_file(const Report *report) {
  const char *name = report->answer->certificate ? report->answer->certificate
                                                 : report->query->statement.span.source->name;
  GString *plain = arena_string(report->arena);
  prose_append_plain(report->arena, plain, name);
  return plain->str;
}

const char *report_lambda_label(const Report *report, const Term *lambda) {
  if (lambda->label) return lambda->label;
  const Term *shown = outline_term(&report->outline, lambda);
  return term_text(report->arena, shown ? shown : lambda,
                   (PrintStyle){LONGEST_LABEL, .use_labels = true});
}

bool report_spells_out(const Report *report) {
  const StatementKind kind = report->query->statement.kind;
  return kind == STATEMENT_TYPOF || kind == STATEMENT_VALOF;
}

bool report_sentence_is_code(const Report *report) {
  const StatementKind kind = report->query->statement.kind;
  if (report->answer->verdict != MQ_RESULT || statement_shows_members(kind)) return false;
  return kind != STATEMENT_RUN || report->answer->run.run.end == RUN_VALUE;
}

Texts report_typeset_remarks(Report *report) {
  const Texts remarks = report_remarks(report);
  const char *term = answer_commentary(report->answer).optimised;
  EACH (remark, remarks)
    if (term && g_str_has_suffix(*remark, term))
      *remark = arena_printf(report->arena, "%.*s`%s`", (int)(strlen(*remark) - strlen(term)),
                             *remark, term);
  return remarks;
}

/* ---- The table that each lambda took ---- */

typedef struct {
  Report *report;
  Memo visited, by_source, listed;
} Survey;

/* Lambdas are told apart by position and label: each use of a `def` copies its term but is the same
 * lambda, and the lambdas of one `rec` share a position. */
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
  const Witness *witness = report->answer->conclusion.witness;
  Survey survey = {.report = report};
  for (size_t i = 0; witness && i < report->query->judgements.count; i++)
    if (witness->steps[i]) survey_step(&survey, witness->steps[i], false);
  EACH (each, report->lambdas) values_sort(each->tables);
}

/* ---- Names ---- */

const char *report_unknown_name(const Report *report, size_t index) {
  const char *name = report->query->unknowns.items[index].name;
  return name ? name : report->separator_name;
}

bool report_needs_equation(const Report *report, size_t index) {
  const Value *value = report->answer->conclusion.witness->values[index];
  return names_of(&report->names, value)->name != report_unknown_name(report, index);
}

static void add_line_values(Report *report, const Line *line) {
  Names *names = &report->names;
  const Step *step = line->step;
  names_add(names, line->value);
  if (step->before) names_add(names, step->before);
  if (step->after) names_add(names, step->after);
  const Variables variables = report_variables(report, line);
  EACH (variable, variables) names_add(names, variable->value);
  EACH (condition, line->conditions) {
    const bool is_row = condition->kind == CONDITION_ROW_IN;
    names_mention(names, is_row ? condition->left->left : condition->left)->is_part = true;
    if (is_row) names_mention(names, condition->left->right)->is_part = true;
    names_mention(names, condition->right)->is_part = true;
  }
}

static void add_witness(Report *report) {
  for (size_t i = 0; i < mq_witness_count(report->answer); i++) {
    const Value *value = report->answer->conclusion.witness->values[i];
    Naming *naming = names_add(&report->names, value);
    if (!naming->name && (value->count || value->left))
      naming->name = report_unknown_name(report, i);
  }
}

/* A picture would title a member with its name, and a `val` that merely equals it would mislead. */
static void add_members(Report *report) {
  const bool is_list = statement_shows_members(report->query->statement.kind);
  EACH (member, answer_members(report->answer)) {
    Naming *naming = names_open(&report->names, *member);
    if (!report_spells_out(report) && !(is_list && report->names.style.as_picture)) continue;
    naming->name = NULL;
    naming->is_users = false;
  }
}

static void name_after_lambdas(Report *report) {
  EACH (each, report->lambdas) {
    EACH (table, each->tables) {
      Naming *naming = report->style.tables ? names_add(&report->names, *table)
                                            : names_of(&report->names, *table);
      if (!naming) continue;
      naming->wants_name |= report->style.tables;
      if (!naming->stem) naming->stem = each->lambda->label;
    }
  }
}

/* Computes the families' instances, so that a table can be called Mt(3) though the query never says
 * so. A recursion n calls deep has about n rows, so the largest table says how far to go. */
static void try_families(const Report *report) {
  const MqAnswer *answer = report->answer;
  if (!answer->conclusion.witness && !answer_members(answer).count &&
      !answer_commentary(answer).why.count)
    return;
  size_t last = INSTANCES_ALWAYS_TRIED;
  for (size_t i = 0; i < mq_witness_count(answer); i++)
    last = MAX(last, mq_witness_value(answer, i)->count + 1);
  EACH (each, report->lambdas)
    EACH (table, each->tables) last = MAX(last, (*table)->count + 1);
  query_try_families(report->query, last);
}

/* Appends the values on a line and then those of its premises, as a reader meets them. */
static void list_line_values(Report *report, const Line *line, ValueList *values, bool *is_listed) {
  budget_tick(report->arena->budget);
  if (is_listed[line->index]) return;
  is_listed[line->index] = true;
  const Variables variables = report_variables(report, line);
  EACH (variable, variables) PUSH(report->arena, *values, variable->value);
  PUSH(report->arena, *values, line->step->before);
  PUSH(report->arena, *values, line->value);
  PUSH(report->arena, *values, line->step->after);
  EACH (premise, line->premises) list_line_values(report, *premise, values, is_listed);
}

/* Says in what order values appear, to number them so. In text only a list of members sets one. */
static void order_names(Report *report) {
  const MqAnswer *answer = report->answer;
  Names *names = &report->names;
  const bool as_picture = names->style.as_picture;
  if (as_picture && answer->conclusion.witness)
    names_show_next(
        names, (ValueList){.items = answer->conclusion.witness->values, mq_witness_count(answer)});
  if (as_picture || answer_members(answer).count > 1)
    names_show_next(names, answer_members(answer));
  if (!as_picture) return;
  EACH (each, report->lambdas)
    if (outline_term(&report->outline, each->lambda)) names_show_next(names, each->tables);
  ValueList values = {0};
  bool *is_listed = NEW_ARRAY(report->arena, bool, report->outline.lines.count);
  EACH (root, report->outline.roots) list_line_values(report, *root, &values, is_listed);
  names_show_next(names, values);
}

/* Drops a condition like `(1, 2) in {(1, 2)}`, which says nothing. Row conditions come first. */
static void drop_plain_rows(const Report *report) {
  EACH (each, report->outline.lines) {
    Line *line = *each;
    if (!line->conditions.count || line->conditions.items->kind != CONDITION_ROW_IN ||
        !names_is_brief(&report->names, line->conditions.items->right))
      continue;
    line->conditions.items++;
    line->conditions.count--;
  }
}

/* Text unfolds a `rec`'s steps only if it shows the tables that they use. HTML offers both. */
static Folding folding_of(const Report *report, bool as_picture) {
  return as_picture ? OUTLINE_BOTH : report->style.tables ? OUTLINE_WHOLE : OUTLINE_FOLDED;
}

void report_prepare(Report *report, bool as_picture) {
  const MqAnswer *answer = report->answer;
  Values *values = &answer->job->values;
  Names *names = &report->names;
  const MqStyle style = report->style;
  *names = names_make(report->arena, values, report->query,
                      (NamingStyle){.as_types = style.types,
                                    .in_users_terms = report->in_users_terms,
                                    .as_picture = as_picture});
  if (report->query->comparison.left) report->separator_name = names_unused(names, "separator");
  const bool shows_lambdas = style.tables || style.explain;
  if (shows_lambdas) report_gather_lambdas(report);
  if (report->in_users_terms) try_families(report);
  add_witness(report);
  add_members(report);
  EACH (phrase, answer_commentary(answer).why)
    if (phrase->value) names_mention(names, phrase->value);
  if (style.explain)
    report->outline = outline_make(values, report->query, answer->conclusion.witness, style.types,
                                   folding_of(report, as_picture));
  EACH (line, report->outline.lines) add_line_values(report, *line);
  if (!shows_lambdas && !report->anonymous && names->all.count > mq_witness_count(answer))
    report_gather_lambdas(report);
  name_after_lambdas(report);
  if (!style.tables) report->lambdas.count = 0;
  order_names(report);
  report_name_tables(report);
  drop_plain_rows(report);
}

/* ---- The lines of a derivation. Many lines share a term, so what is found of each is kept ---- */

Variables report_variables(Report *report, const Line *line) {
  Arena *arena = report->arena;
  const Step *step = line->step;
  const size_t slots = slot_count(step->binder, line->judgement);
  const Key key = KEY(step->term, .number = slots);
  const bool *used = memo_get(&report->slots_used, key);
  if (!used)
    memo_put(arena, &report->slots_used, key, used = term_slots_used(arena, step->term, slots));
  Variables variables = {0};
  for (size_t i = 0; i < slots; i++)
    if (used[i])
      PUSH(arena, variables, {slot_name(step->binder, line->judgement, i), step->environment[i]});
  return variables;
}

const char *report_term(Report *report, const Line *line) {
  const Term *term = line->term;
  if (term->label && term->is_abbreviated && term->size > 1) return term->label;
  const char *text = memo_get(&report->term_texts, KEY(term));
  if (!text)
    memo_put(report->arena, &report->term_texts, KEY(term),
             text = term_text(report->arena, term, (PrintStyle){LONGEST_TERM, .use_labels = true}));
  return text;
}

bool report_shows_stores(const Line *line) {
  return line->step->before && (line->step->before->count || line->step->after->count);
}

LineText report_line(Report *report, const Line *line) {
  Arena *arena = report->arena;
  const Names *names = &report->names;
  if (!report->scratch) report->scratch = arena_string(arena);
  GString *environment = g_string_truncate(report->scratch, 0);
  const Variables variables = report_variables(report, line);
  EACH (variable, variables)
    string_printf(arena, environment, "%s%s %s %s", environment->len ? ", " : "", variable->name,
                  report->style.types ? ":" : ":=", names_refer(names, variable->value));
  LineText text = {.environment = arena_text(arena, environment->str, environment->len),
                   .term = report_term(report, line),
                   .sign = report->style.types ? ":" : "=>",
                   .result = names_refer(names, line->value)};
  if (!report_shows_stores(line)) return text;
  text.term = arena_printf(arena, "%s from %s", text.term, names_refer(names, line->step->before));
  text.result = arena_printf(arena, "%s to %s", text.result, names_refer(names, line->step->after));
  return text;
}

const char *report_condition_left(const Report *report, const Condition *condition) {
  return condition->kind == CONDITION_ROW_IN ? names_define(&report->names, condition->left, 0)
                                             : names_refer(&report->names, condition->left);
}
