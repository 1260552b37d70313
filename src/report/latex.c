/* The parts of the document that preamble.tex starts: an answer's words and tables, and a file's
 * comments and definitions. */
#include "base/buffer.h"
#include "report/passage.h"
#include "report/report.h"
#include "report/tex.h"

/* The rules that fill a page or so. */
enum { MOST_RULES_UNASKED = 60 };

static void put_list(Sheet tex, const Block *list) {
  const bool is_numbered = list->kind == BLOCK_NUMBERS;
  tex_put(tex, is_numbered ? "\\begin{enumerate}\\tight" : "\\begin{itemize}\\tight");
  if (is_numbered && list->first != 1)
    string_printf(tex.arena, tex.out, "\\startat{%zu}", list->first);
  tex_put(tex, "\n");
  write_latex_passage(tex.arena, tex.out, list->inner);
  tex_put(tex, is_numbered ? "\\end{enumerate}\n" : "\\end{itemize}\n");
}

void write_latex_passage(Arena *arena, GString *out, Blocks blocks) {
  const Sheet tex = {arena, out};
  EACH (block, blocks) {
    const char *first = block->lines.count ? block->lines.items[0] : NULL;
    switch (block->kind) {
    case BLOCK_FILE: tex_wrap(tex, "\\filename{", first, TEX_SOURCE, "}\n"); break;
    case BLOCK_TITLE: tex_comment(tex, "\\handouttitle{", first, "}\n"); break;
    case BLOCK_HEADING: tex_comment(tex, "\\heading{", first, "}\n"); break;
    case BLOCK_PARAGRAPH: tex_comment(tex, "\\prose{", first, "}\n"); break;
    case BLOCK_BULLETS:
    case BLOCK_NUMBERS: put_list(tex, block); break;
    case BLOCK_ITEM:
      tex_comment(tex, "\\item{", first, "}\n");
      write_latex_passage(arena, out, block->inner);
      break;
    case BLOCK_DISPLAY:
    case BLOCK_CODE: tex_lines(tex, "\\source{", block->lines); break;
    case BLOCK_INCLUDED: tex_lines(tex, "\\included{", block->lines); break;
    }
  }
}

static const char *tone_of(MqVerdict verdict) {
  if (verdict == MQ_YES || verdict == MQ_BOUNDED_YES) return "yes";
  return verdict == MQ_RESULT ? "result" : verdict == MQ_UNKNOWN ? "unknown" : "no";
}

static void put_verdict(Sheet tex, Report *report) {
  string_printf(tex.arena, tex.out, "\\verdict{\\textcolor{%s}", tone_of(report->answer->verdict));
  tex_wrap(tex, "{", report_headline(report), TEX_WORDS, "}}");
  if (report_sentence_is_code(report))
    tex_wrap(tex, "{\\code{", report_sentence(report), TEX_PRINTED, "}}\n");
  else
    tex_prose(tex, "{", report_sentence(report), TEX_PRINTED, "}\n");
}

static void put_equation(Sheet tex, const char *name, const char *value) {
  tex_wrap(tex, "\\tableline{", name, TEX_SOURCE, "}");
  tex_wrap(tex, "{", value, TEX_PRINTED, "}\n");
}

static void put_values(Sheet tex, const Report *report) {
  const MqAnswer *answer = report->answer;
  const Names *names = &report->names;
  EACH (value, names->named)
    put_equation(tex, names_of(names, *value)->name, names_define(names, *value, 0));
  for (size_t i = 0; i < mq_witness_count(answer); i++)
    if (report_needs_equation(report, i))
      put_equation(tex, report_unknown_name(report, i),
                   names_refer(names, answer->conclusion.witness->values[i]));
  if (statement_shows_members(report->query->statement.kind))
    EACH (member, answer_members(answer))
      tex_wrap(tex, "\\remark{\\code{", names_define(names, *member, 0), TEX_PRINTED, "}}\n");
}

static void put_lambdas(Sheet tex, const Report *report) {
  EACH (each, report->lambdas) {
    tex_wrap(tex, "\\remark{\\code{", report_lambda_label(report, each->lambda), TEX_PRINTED,
             "} took");
    EACH (table, each->tables)
      tex_wrap(tex, table == each->tables.items ? " \\code{" : ",\n\\code{",
               names_refer(&report->names, *table), TEX_PRINTED, "}");
    tex_put(tex, ".}\n");
  }
}

static size_t count_rules(const Report *report) {
  const MqAnswer *answer = report->answer;
  return outline_make(&answer->job->values, report->query, answer->conclusion.witness,
                      report->style.types, report->style.tables ? OUTLINE_WHOLE : OUTLINE_FOLDED)
      .lines.count;
}

void write_latex(Report *report) {
  const Statement *statement = &report->query->statement;
  const Sheet tex = {report->arena, report->out};
  const size_t rules = report->style.explain ? 0 : count_rules(report);
  report->style.explain = rules <= MOST_RULES_UNASKED;
  report_prepare(report, false);
  tex_lines(tex, "\\query{", statement_lines(tex.arena, statement->span, statement->next));
  const Texts trace = answer_trace(report->answer);
  EACH (step, trace)
    tex_wrap(tex, step == trace.items ? "\\remark{\\code{" : "\\remark{$\\to$ \\code{", *step,
             TEX_PRINTED, "}}\n");
  put_verdict(tex, report);
  put_values(tex, report);
  const Texts remarks = report_typeset_remarks(report);
  EACH (remark, remarks) tex_prose(tex, "\\remark{", *remark, TEX_PRINTED, "}\n");
  put_lambdas(tex, report);
  write_latex_derivation(report);
  if (!report->style.explain) string_printf(tex.arena, tex.out, "\\leftout{%zu}\n", rules);
  tex_put(tex, "\\answered\n\n");
}
