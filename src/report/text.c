/* The answer for a person at a terminal. Values are written as `val`s, to be pasted back. */
#include "base/buffer.h"
#include "report/prose.h"
#include "report/report.h"
#include <string.h>

enum { LONGEST_QUERY = 400, DEEPEST_INDENT = 100 };

static const char *const bold = "1", *const faint = "2";

static void paint(const Report *report, const char *colour, const char *text) {
  if (report->style.colour) string_printf(report->arena, report->out, "\033[%sm", colour);
  prose_append_plain(report->arena, report->out, text);
  if (report->style.colour) string_append(report->arena, report->out, "\033[0m");
}

static const char *colour_of(MqVerdict verdict) {
  static const char *const colours[] = {"1;32", "1;31", "32",   "31",  "1;33",
                                        "1;36", "1;31", "1;31", "1;35"};
  return colours[verdict];
}

static void write_val(const Report *report, const char *name, const Value *value, bool by_name) {
  const bool as_type = report->style.types;
  const size_t indent =
      strlen(as_type ? "    val  = valof(" : "    val  = ") + (size_t)g_utf8_strlen(name, -1);
  string_printf(report->arena, report->out,
                as_type ? "    val %s = valof(%s);\n" : "    val %s = %s;\n", name,
                by_name ? names_refer(&report->names, value)
                        : names_define(&report->names, value, MIN(indent, 40)));
}

static void write_vals(Report *report) {
  EACH (value, report->names.named)
    write_val(report, names_of(&report->names, *value)->name, *value, false);
  for (size_t i = 0; i < mq_witness_count(report->answer); i++) {
    const Value *value = report->answer->conclusion.witness->values[i];
    const char *name = report_unknown_name(report, i);
    if (report_needs_equation(report, i)) write_val(report, name, value, true);
  }
}

static void write_lambdas(const Report *report) {
  if (report->lambdas.count)
    string_printf(report->arena, report->out, "  The %s of each lambda:\n",
                  report->style.types ? "types" : "tables");
  EACH (each, report->lambdas) {
    const Span span = each->lambda->span;
    string_append(report->arena, report->out, "    ");
    paint(report, bold, report_lambda_label(report, each->lambda));
    paint(report, faint,
          arena_printf(report->arena, " (%s)",
                       span_place(report->arena, span, report->query->statement.span.source)));
    EACH (table, each->tables)
      string_printf(report->arena, report->out, "%s %s", table == each->tables.items ? ":" : ",",
                    names_refer(&report->names, *table));
    string_append_c(report->arena, report->out, '\n');
  }
}

typedef struct {
  size_t *numbers; /* by line: what a shared one was numbered when first shown */
  size_t count;
} Shared;

static void write_indent(const Report *report, size_t depth) {
  string_printf(report->arena, report->out, "    %*s", (int)MIN(2 * depth, DEEPEST_INDENT), "");
}

/* As a formula that `check` accepts. */
static void write_conditions(const Report *report, const Line *line, size_t depth) {
  if (!line->conditions.count) return;
  write_indent(report, depth);
  EACH (condition, line->conditions)
    string_printf(report->arena, report->out, "%s%s %s %s",
                  condition == line->conditions.items ? "" : " and ",
                  report_condition_left(report, condition),
                  condition->kind == CONDITION_ROW_IN ? "in" : "sub",
                  names_refer(&report->names, condition->right));
  string_append_c(report->arena, report->out, '\n');
}

static void write_line(Report *report, const Line *line, size_t depth, Shared *shared) {
  budget_tick(report->arena->budget);
  const LineText text = report_line(report, line);
  write_indent(report, depth);
  string_printf(report->arena, report->out, "%s%s|- %s %s %s", text.environment,
                *text.environment ? " " : "", text.term, text.sign, text.result);
  size_t *number = &shared->numbers[line->index];
  const bool repeated = *number != 0;
  if (!repeated && line->uses > 1 && line->premises.count) *number = ++shared->count;
  paint(report, faint,
        repeated  ? arena_printf(report->arena, "   as at #%zu", *number)
        : *number ? arena_printf(report->arena, "   [%s] #%zu", line->rule, *number)
                  : arena_printf(report->arena, "   [%s]", line->rule));
  string_append_c(report->arena, report->out, '\n');
  if (repeated || !line->premises.count) return;
  write_conditions(report, line, depth + 1);
  EACH (premise, line->premises) write_line(report, *premise, depth + 1, shared);
}

static void write_heading(const Report *report) {
  Arena *arena = report->arena;
  const Query *query = report->query;
  if (!report->answer->certificate) {
    paint(report, faint,
          arena_printf(arena, "%s:%zu: ", report_file(report), mq_line(report->answer)));
    paint(report, bold, text_clip(arena, report_query_text(report), LONGEST_QUERY));
    return;
  }
  paint(report, faint, arena_printf(arena, "%s: ", report_file(report)));
  string_printf(arena, report->out, "verified. The claim, in lang %s:\n",
                dialect_name(query->dialect));
  const DefinitionList needed = definitions_needed(arena, query->scope.used);
  EACH (definition, needed) {
    paint(report, faint, arena_printf(arena, "    %s;", span_one_line(arena, (*definition)->span)));
    string_append_c(arena, report->out, '\n');
  }
  paint(report, bold, arena_printf(arena, "    %s;", report_query_text(report)));
}

static void write_trace(const Report *report) {
  const MqAnswer *answer = report->answer;
  EACH (step, answer_trace(answer))
    string_printf(report->arena, report->out, "    %s %s\n",
                  step == answer_trace(answer).items ? "  " : "->", *step);
  if (answer_trace(answer).count && !answer->run.trace_is_whole)
    string_append(report->arena, report->out, "    -> … (the trace stops here)\n");
}

void write_text(Report *report) {
  Arena *arena = report->arena;
  const MqAnswer *answer = report->answer;
  GString *out = report->out;
  if (!report->query) {
    paint(report, faint, arena_printf(arena, "%s: ", report_file(report)));
    paint(report, colour_of(answer->verdict),
          arena_printf(arena, "%s: %s", verdict_name(answer->verdict), answer->conclusion.reason));
    string_append_c(arena, out, '\n');
    return;
  }
  report_prepare(report, false);
  write_heading(report);
  string_append_c(arena, out, '\n');
  write_trace(report);
  string_append(arena, out, "  ");
  paint(report, colour_of(answer->verdict), report_headline(report));
  string_printf(arena, out, ": %s\n", report_sentence(report));
  write_vals(report);
  if (statement_shows_members(report->query->statement.kind))
    EACH (member, answer_members(answer))
      string_printf(arena, out, "    %s\n", names_define(&report->names, *member, 4));
  write_lambdas(report);
  if (report->outline.roots.count) string_append(arena, out, "  The derivation:\n");
  Shared shared = {NEW_ARRAY(arena, size_t, report->outline.lines.count), 0};
  EACH (root, report->outline.roots) write_line(report, *root, 0, &shared);
  if (report->outline.is_folded)
    string_append(arena, out,
                  "  Each `rec` step abbreviates several of the paper's; --tables shows them.\n");
  const Texts remarks = report_remarks(report);
  EACH (remark, remarks) {
    string_append(arena, out, "  ");
    prose_append_plain(arena, out, *remark);
    string_append_c(arena, out, '\n');
  }
}

/* With no derivation to take names from, equal witnesses print alike. A law's witness is the one
 * with tables, which a count finds again. */
void write_witness(Report *report) {
  if (!query_is_contextual(report->query)) report->answer = answer_certified(report->answer);
  report->query = report->answer->query;
  report->style = (MqStyle){0};
  report->anonymous = true;
  write_vals_shown(report);
}

void write_vals_shown(Report *report) {
  report_prepare(report, false);
  write_vals(report);
  if (answer_illustration(report->answer))
    EACH (member, answer_members(report->answer)) write_val(report, "illustration", *member, false);
}
