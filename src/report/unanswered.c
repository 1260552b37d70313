/* Writes an error or a question in each format that has a place for one. */
#include "report/unanswered.h"

#include "base/buffer.h"
#include "report/tex.h"
#include "json/tree.h"

enum { JSON_FORMAT = 1 };

static void put_html(Sheet page, const char *open, const char *text, const char *close) {
  string_append(page.arena, page.out, open);
  prose_append_escaped(page.arena, page.out, text);
  string_append(page.arena, page.out, close);
}

static void open_section(Sheet page, const char *class, const char *file, size_t line,
                         Texts lines) {
  string_printf(page.arena, page.out, "<section class=\"%s\">\n", class);
  if (line)
    put_html(page, "<p class=\"where\"><span>", file,
             arena_printf(page.arena, ":</span>%zu</p>\n", line));
  EACH (each, lines)
    put_html(page, each == lines.items ? "<pre class=\"query\"><code>" : "\n", *each,
             each == &lines.items[lines.count - 1] ? "</code></pre>\n" : "");
}

/* A message keeps its backticks, since what they quote is often only a `,` or a `;`. */
static void write_html_error(Sheet page, const MqError *error, const char *place, Texts lines) {
  open_section(page, "error", error->file, error->line, lines);
  put_html(page, "<p><b class=\"verdict\">error</b> ", place, "");
  put_html(page, "", error->message, "</p>\n</section>\n");
}

static void write_latex_error(Sheet tex, const MqError *error, const char *place, Texts lines) {
  if (lines.count) tex_lines(tex, "\\query{", lines);
  tex_wrap(tex, "\\verdict{\\textcolor{no}{error}}{", place, TEX_WORDS, "");
  tex_wrap(tex, "\\code{", error->message, TEX_SOURCE, "}}\n\\answered\n\n");
}

static void write_json_error(Sheet sheet, const MqError *error) {
  Arena *arena = sheet.arena;
  json_t *object = json_owned(arena, json_object());
  json_set(arena, object, "format", json_integer(JSON_FORMAT));
  json_set_text(arena, object, "file", error->file);
  json_set(arena, object, "line", json_index(error->line));
  json_set(arena, object, "column", json_index(error->column));
  json_set_text(arena, object, "error", error->message);
  json_write(arena, sheet.out, object);
  string_append_c(arena, sheet.out, '\n');
}

void write_error(Sheet sheet, MqFormat format, const MqError *error, Texts lines) {
  const char *place = error->line ? arena_printf(sheet.arena, "%s:%zu:%zu: ", error->file,
                                                 error->line, error->column)
                                  : arena_printf(sheet.arena, "%s: ", error->file);
  if (format == MQ_TEXT) string_append(sheet.arena, sheet.out, error->report);
  if (format == MQ_JSON) write_json_error(sheet, error);
  if (format == MQ_HTML) write_html_error(sheet, error, place, lines);
  if (format == MQ_LATEX) write_latex_error(sheet, error, place, lines);
}

void write_withheld_error(Sheet sheet, MqFormat format, const MqError *error) {
  MqError withheld = *error;
  if (error->line) withheld.message = "this statement has an error, so it is left out";
  write_error(sheet, format, &withheld, (Texts){0});
}

void write_question(Sheet sheet, MqFormat format, const Entry *entry) {
  const Texts lines = question_lines(sheet.arena, entry);
  if (format == MQ_HTML) {
    open_section(sheet, "question", entry->span.source->name, span_line(entry->span), lines);
    string_append(sheet.arena, sheet.out, "</section>\n");
  }
  if (format == MQ_LATEX) {
    tex_lines(sheet, "\\query{", lines);
    tex_put(sheet, "\\answered\n\n");
  }
}
