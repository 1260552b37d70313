/* The tables as a graph for Graphviz: a box for each, and an arrow to each table that a row holds.
 */
#include "report/markup.h"
#include "report/report.h"

enum { LONGEST_CELL = 40, LONGEST_TITLE = 110 };

/* Graphviz reads a backslash as an escape even in these labels. */
static const char *label(const Report *report, const char *text, size_t width) {
  GString *escaped =
      g_string_append(arena_string(report->arena),
                      markup_escape(report->arena, text_clip(report->arena, text, width)));
  g_string_replace(escaped, "\\", "\\\\", 0);
  return escaped->str;
}

static const char *cell(const Report *report, const Value *value) {
  return label(report, names_refer(&report->names, value), LONGEST_CELL);
}

static void write_edges(const Report *report, const char *from, const Value *to,
                        const char *style) {
  if (!to) return;
  const Naming *naming = names_of(&report->names, to);
  if (naming->name) {
    g_string_append_printf(report->out, "  %s -> v%zu:name%s;\n", from, naming->index, style);
    return;
  }
  write_edges(report, from, to->left, style);
  write_edges(report, from, to->right, style);
}

static const char *shade(const Naming *naming) {
  static const char *const shades[] = {"#f4c7c3", "#fde3a7", "#c6e5c3",
                                       "#c3d9f4", "#e1cdf0", "#bfe6e3"};
  return naming->stem ? shades[g_str_hash(naming->stem) % G_N_ELEMENTS(shades)] : "#e4e4e4";
}

static void write_node(const Report *report, const Value *value) {
  GString *out = report->out;
  const Naming *naming = names_of(&report->names, value);
  const ValueList rows = names_own_rows(&report->names, value);
  g_string_append_printf(
      out,
      "  v%zu [label=<<table border=\"0\" cellborder=\"1\" cellspacing=\"0\" cellpadding=\"4\" "
      "color=\"#888888\">\n"
      "    <tr><td colspan=\"2\" port=\"name\" bgcolor=\"%s\"><b>%s</b></td></tr>\n",
      naming->index, shade(naming), cell(report, value));
  if (naming->base)
    g_string_append_printf(out, "    <tr><td colspan=\"2\"><i>all of %s, and</i></td></tr>\n",
                           cell(report, naming->base));
  if (!value->count)
    g_string_append_printf(out, "    <tr><td colspan=\"2\">%s</td></tr>\n",
                           label(report, names_define(&report->names, value, 0), LONGEST_TITLE));
  for (size_t i = 0; i < rows.count; i++)
    g_string_append_printf(out, "    <tr><td>%s</td><td port=\"r%zu\">%s</td></tr>\n",
                           cell(report, rows.items[i]->left), i,
                           cell(report, rows.items[i]->right));
  g_string_append(out, "  </table>>];\n");
  for (size_t i = 0; i < rows.count; i++) {
    const char *from = arena_printf(report->arena, "v%zu:r%zu", naming->index, i);
    write_edges(report, from, rows.items[i]->left, " [color=\"#b3261e\"]");
    write_edges(report, from, rows.items[i]->right, "");
  }
  const char *whole = arena_printf(report->arena, "v%zu", naming->index);
  write_edges(report, whole, value->left, "");
  write_edges(report, whole, value->right, "");
}

void write_dot(Report *report) {
  report->style.explain = report->style.types = false;
  report->style.tables |= mq_witness_count(report->answer) == 0;
  report_prepare(report, true);
  GString *title = g_string_append(arena_string(report->arena), report_headline(report));
  for (size_t i = 0; i < mq_witness_count(report->answer); i++) {
    const Value *value = report->answer->witness->values[i];
    if (report_needs_equation(report, i))
      g_string_append_printf(title, ", %s = %s", report_unknown_name(report, i),
                             names_refer(&report->names, value));
  }
  if (!report->answer->witness) g_string_append_printf(title, ": %s", report_sentence(report));
  g_string_append_printf(
      report->out,
      "digraph matryoshka {\n  label=<%s<br/><b>%s</b>>;\n  labelloc=t; rankdir=LR; "
      "fontname=\"Helvetica\";\n"
      "  node [shape=plain, fontname=\"Helvetica\"];\n  edge [color=\"#999999\", arrowsize=0.7];\n",
      label(report, report_query_text(report), LONGEST_TITLE),
      label(report, title->str, (size_t)4 * LONGEST_TITLE));
  EACH (value, report->names.named) write_node(report, *value);
  g_string_append(report->out, "}\n");
}
