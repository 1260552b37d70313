/* One answer of the page in page.html: its words as HTML, and its values and derivation as JSON,
 * which the page's script draws only as the reader opens them. */
#include "report/json_tree.h"
#include "report/markup.h"
#include "report/report.h"

static json_t *index_of(const Report *report, const Value *value) {
  return json_index(names_of(&report->names, value)->index);
}

static void put_value(const Report *report, json_t *values, const Value *value) {
  const Naming *naming = names_of(&report->names, value);
  json_t *entry = json_add(values, json_object());
  if (naming->name) json_put(entry, "name", json_string(naming->name));
  if (value->left) {
    json_t *parts = json_put(entry, value->right ? "pair" : "thunk", json_array());
    json_add(parts, index_of(report, value->left));
    if (value->right) json_add(parts, index_of(report, value->right));
  } else if (value->count == 0) {
    json_put(entry, "text", json_string(names_define(&report->names, value, 0)));
  } else {
    json_put(entry, "size", json_index(value->count));
    if (naming->base) json_put(entry, "base", index_of(report, naming->base));
    const ValueList own = names_own_rows(&report->names, value);
    json_t *rows = json_put(entry, "rows", json_array());
    EACH (row, own)
      json_add(rows,
               json_pack("[oo]", index_of(report, (*row)->left), index_of(report, (*row)->right)));
  }
}

static json_t *put_group(json_t *groups, const char *title, const char *label) {
  return json_put(json_add(groups, json_pack("{ssss}", "title", title, "label", label)), "values",
                  json_array());
}

static void put_groups(const Report *report, json_t *groups) {
  const MqAnswer *answer = report->answer;
  for (size_t i = 0; i < mq_witness_count(answer); i++)
    json_add(put_group(groups, "Witness", report_unknown_name(report, i)),
             index_of(report, answer->witness->values[i]));
  json_t *members = answer->members.count ? put_group(groups, "Values", "") : NULL;
  EACH (member, answer->members) json_add(members, index_of(report, *member));
  json_t *mentioned = answer->why.count && report->names.named.count
                          ? put_group(groups, "Tables mentioned", "")
                          : NULL;
  if (mentioned)
    EACH (value, report->names.named) json_add(mentioned, index_of(report, *value));
  EACH (taken, report->lambdas) {
    json_t *tables =
        put_group(groups, "The tables of each lambda", report_lambda_label(report, taken->lambda));
    EACH (table, taken->tables) json_add(tables, index_of(report, *table));
  }
}

static void write_data(Report *report) {
  json_t *data = json_owned(report->arena, json_object());
  json_t *values = json_put(data, "values", json_array()),
         *lines = json_put(data, "lines", json_array());
  EACH (value, report->names.all) put_value(report, values, *value);
  put_groups(report, json_put(data, "groups", json_array()));
  EACH (line, report->outline.lines) {
    const LineText text = report_line(report, *line);
    json_t *entry = json_add(lines, json_pack("[sssss]", (*line)->rule, text.environment, text.term,
                                              text.sign, text.result));
    json_t *premises = json_add(entry, json_array());
    EACH (premise, (*line)->premises) json_add(premises, json_index((*premise)->index));
  }
  json_t *roots = json_put(data, "roots", json_array());
  EACH (root, report->outline.roots) json_add(roots, json_index((*root)->index));
  GString *text = arena_string(report->arena);
  json_append_to(text, data);
  /* A `<` can only be inside a string, where it could otherwise end the script. */
  g_string_append(report->out, "<script type=\"application/json\">");
  for (const char *at = text->str; *at; at++)
    g_string_append_len(report->out, *at == '<' ? "\\u003c" : at, *at == '<' ? 6 : 1);
  g_string_append(report->out, "</script>\n");
}

void write_html(Report *report) {
  const MqAnswer *answer = report->answer;
  Arena *arena = report->arena;
  report->style.tables = report->style.explain = true;
  report_prepare(report, true);
  g_string_append_printf(
      report->out,
      "<section class=\"%s%s\">\n<p class=\"where\">%s:%zu</p>\n<h2>%s</h2>\n<p><b "
      "class=\"verdict\">%s</b> %s</p>\n",
      verdict_name(answer->verdict), mq_meets_expectation(answer) ? "" : " failed",
      markup_escape(arena, report_file(report)), mq_line(answer),
      markup_escape(arena, report_query_text(report)), report_headline(report),
      markup_escape(arena, report_sentence(report)));
  const Remarks remarks = report_remarks(report);
  EACH (remark, remarks)
    g_string_append_printf(report->out, "<p>%s</p>\n", markup_escape(arena, *remark));
  EACH (step, answer->trace)
    g_string_append_printf(report->out, "<p class=\"step\">%s</p>\n", markup_escape(arena, *step));
  write_data(report);
  g_string_append(report->out, "</section>\n");
}
