/* An answer's values and derivation as JSON, which answers.js draws only as the reader opens them.
 * Everything is written once, and referred to by its place in a list:
 *
 *   values  {name?, brief?, text | pair | thunk | size, base?, rows}; a brief one is best in place
 *   groups  {title, label, values, folded?}; a folded one is of a lambda that a `rec` brought in
 *   lines   [rule, term, [name, value, ...], value, [before, after] | [], conditions, premises],
 *           where a condition is [input, output, table] for a row, or [smaller, larger]
 *   roots   the conclusions; `whole` has them again with no `rec` folded, or is empty
 *   words   the rules, terms and names of the lines */
#include "base/buffer.h"
#include "report/prose.h"
#include "report/report.h"

typedef struct {
  Report *report;
  Memo word_indices;
  LIST(const char *) words;
} Writer;

static void put(const Writer *writer, const char *text) {
  string_append(writer->report->arena, writer->report->out, text);
}

/* Starts a member of a list or object, after a comma unless it is the first. */
static void put_next(const Writer *writer, const char *text) {
  const GString *out = writer->report->out;
  const char last = out->str[out->len - 1];
  if (last != '[' && last != '{' && last != ':') put(writer, ",");
  put(writer, text);
}

static void put_index(const Writer *writer, size_t index) {
  put_next(writer, "");
  string_printf(writer->report->arena, writer->report->out, "%zu", index);
}

/* Writes a JSON string, with `<` escaped too, since `</script>` in it would end the element. */
static void put_string(const Writer *writer, const char *key, const char *text) {
  Arena *arena = writer->report->arena;
  put_next(writer, key);
  put(writer, "\"");
  while (*text) {
    const gunichar character = prose_next(&text);
    if (character == '"' || character == '\\' || character == '<')
      string_printf(arena, writer->report->out, "\\u%04x", character);
    else
      prose_append_character(arena, writer->report->out, character);
  }
  put(writer, "\"");
}

static void put_word(Writer *writer, const char *word) {
  size_t index = writer->words.count;
  if (!memo_get_index(&writer->word_indices, KEY(word), &index)) {
    memo_put_index(writer->report->arena, &writer->word_indices, KEY(word), index);
    PUSH(writer->report->arena, writer->words, word);
  }
  put_index(writer, index);
}

static void put_reference(const Writer *writer, const Value *value) {
  put_index(writer, names_of(&writer->report->names, value)->index);
}

static void put_parts(const Writer *writer, const char *opening, const Value *value) {
  put_next(writer, opening);
  put_reference(writer, value->left);
  if (value->right) put_reference(writer, value->right);
  put(writer, "]");
}

static void put_table(const Writer *writer, const Value *table, const Value *base) {
  put_next(writer, "\"size\":");
  put_index(writer, table->count);
  if (base) put_next(writer, "\"base\":");
  if (base) put_reference(writer, base);
  put_next(writer, "\"rows\":[");
  const ValueList own = value_rows_added(writer->report->arena, base, table);
  EACH (row, own) put_parts(writer, "[", *row);
  put(writer, "]");
}

static void put_value(const Writer *writer, const Value *value) {
  const Names *names = &writer->report->names;
  const Naming *naming = names_of(names, value);
  budget_tick(names->arena->budget);
  put_next(writer, "{");
  if (naming->name) put_string(writer, "\"name\":", naming->name);
  if (names_is_brief(names, value)) put_next(writer, "\"brief\":true");
  if (value->left)
    put_parts(writer, value->right ? "\"pair\":[" : "\"thunk\":[", value);
  else if (value->count)
    put_table(writer, value, naming->base);
  else
    put_string(writer, "\"text\":", names_define(names, value, 0));
  put(writer, "}");
}

static void put_group(const Writer *writer, const char *title, const char *label, ValueList values,
                      bool is_folded) {
  if (!values.count) return;
  put_next(writer, "{");
  put_string(writer, "\"title\":", title);
  put_string(writer, "\"label\":", label);
  if (is_folded) put_next(writer, "\"folded\":true");
  put_next(writer, "\"values\":[");
  EACH (value, values) put_reference(writer, *value);
  put(writer, "]}");
}

static void put_groups(const Writer *writer) {
  const Report *report = writer->report;
  const MqAnswer *answer = report->answer;
  for (size_t i = 0; i < mq_witness_count(answer); i++)
    put_group(writer, "Witness", report_unknown_name(report, i),
              (ValueList){.items = &answer->conclusion.witness->values[i], .count = 1}, false);
  put_group(writer, report->query->statement.kind == STATEMENT_ENUMERATE ? "Members" : "Values", "",
            answer_members(answer), false);
  if (answer_commentary(answer).why.count)
    put_group(writer, "Tables mentioned", "", report->names.named, false);
  EACH (each, report->lambdas)
    put_group(writer, "The tables of each lambda", report_lambda_label(report, each->lambda),
              each->tables, !outline_term(&report->outline, each->lambda));
}

static void put_condition(const Writer *writer, const Condition *condition) {
  const bool is_row = condition->kind == CONDITION_ROW_IN;
  put_next(writer, "[");
  put_reference(writer, is_row ? condition->left->left : condition->left);
  if (is_row) put_reference(writer, condition->left->right);
  put_reference(writer, condition->right);
  put(writer, "]");
}

static void put_line(Writer *writer, const Line *line) {
  budget_tick(writer->report->arena->budget);
  put_next(writer, "[");
  put_word(writer, line->rule);
  put_word(writer, report_term(writer->report, line));
  put_next(writer, "[");
  const Variables variables = report_variables(writer->report, line);
  EACH (variable, variables) {
    put_word(writer, variable->name);
    put_reference(writer, variable->value);
  }
  put(writer, "]");
  put_reference(writer, line->value);
  put_next(writer, "[");
  if (report_shows_stores(line)) {
    put_reference(writer, line->step->before);
    put_reference(writer, line->step->after);
  }
  put(writer, "],[");
  EACH (condition, line->conditions) put_condition(writer, condition);
  put(writer, "],[");
  EACH (premise, line->premises) put_index(writer, (*premise)->index);
  put(writer, "]]");
}

void write_html_data(Report *report) {
  Writer writer = {.report = report};
  put(&writer, "<script type=\"application/json\">{\"values\":[");
  EACH (value, report->names.all) put_value(&writer, *value);
  put(&writer, "],\"groups\":[");
  put_groups(&writer);
  put(&writer, "],\"lines\":[");
  EACH (line, report->outline.lines) put_line(&writer, *line);
  put(&writer, "],\"roots\":[");
  EACH (root, report->outline.roots) put_index(&writer, (*root)->index);
  put(&writer, "],\"whole\":[");
  EACH (root, report->outline.whole_roots) put_index(&writer, (*root)->index);
  put(&writer, "],\"words\":[");
  EACH (word, writer.words) put_string(&writer, "", *word);
  put(&writer, report->style.types ? "],\"types\":true}</script>\n" : "]}</script>\n");
}
