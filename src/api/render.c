/* The public functions that render an answer, and what stands between answers. */
#include "base/buffer.h"
#include "base/embedded.h"
#include "base/limits.h"
#include "certificate/certificate.h"
#include "coq/coq.h"
#include "report/unanswered.h"
#include <math.h>

enum { LEAST_SECONDS = 10 };

typedef struct {
  Report report;
  MqFormat format;
  size_t number; /* for MQ_COQ */
} Rendering;

bool mq_has_format(const MqAnswer *answer, MqFormat format) {
  const Query *query = answer->query;
  if (format == MQ_TEXT || format == MQ_JSON || format == MQ_COQ) return true;
  if (format == MQ_CERTIFICATE) return answer_has_certificate(answer);
  return format == MQ_WITNESS ? answer->conclusion.witness != NULL
         : format == MQ_SMT   ? answer->conclusion.smt != NULL
                              : query != NULL;
}

static void render(void *state) {
  Rendering *rendering = state;
  Report *report = &rendering->report;
  switch (rendering->format) {
  case MQ_TEXT: write_text(report); break;
  case MQ_JSON: write_json(report); break;
  case MQ_HTML: write_html(report); break;
  case MQ_DOT: write_dot(report); break;
  case MQ_LATEX: write_latex(report); break;
  case MQ_WITNESS: write_witness(report); break;
  case MQ_CERTIFICATE: certificate_write(report->out, report->arena, report->answer); break;
  case MQ_SMT: string_append(report->arena, report->out, report->answer->conclusion.smt); break;
  case MQ_GRAPH: write_graph(report); break;
  case MQ_VALS: write_vals_shown(report); break;
  case MQ_COQ: write_coq(report, rendering->number); break;
  }
}

/* A search may end with its budget spent, so rendering gets a new one. */
static char *render_numbered(const MqAnswer *answer, MqFormat format, MqStyle style,
                             size_t number) {
  if (!mq_has_format(answer, format)) return NULL;
  Job *job = answer->job;
  const Query *query = answer->query;
  const StatementKind kind = query ? query->statement.kind : STATEMENT_END;
  style.types = query && dialect_has(query->dialect, HAS_INTERSECTIONS) &&
                kind != STATEMENT_VALOF && (style.types || kind == STATEMENT_TYPOF);
  const Budget spent = job->budget,
               fresh = budget_make(MAX(job->options.timeout, LEAST_SECONDS), job->options.memory);
  if (!budget_has_room(&fresh, 0)) return NULL;
  job->budget.deadline = fresh.deadline;
  job->budget.memory_limit = spent.memory_used + fresh.memory_limit;
  job->budget.system_limit = fresh.system_limit;
  job->budget.step_limit = 0;
  job->budget.cancelled = NULL;
  Arena arena = {.budget = &job->budget};
  /* JSON and a witness are read without the program, so they cannot use its names for tables. Nor
   * can `typof`, since the user's own name for a table would not say what its type is. */
  const bool in_users_terms = format != MQ_JSON && format != MQ_WITNESS && kind != STATEMENT_TYPOF;
  Rendering rendering = {.report = {.answer = answer,
                                    .query = query,
                                    .arena = &arena,
                                    .style = style,
                                    .out = g_string_new(""),
                                    .in_users_terms = in_users_terms},
                         .format = format,
                         .number = number};
  const Stop stop = budget_try(&job->budget, render, &rendering);
  arena_free(&arena);
  job->budget.deadline = spent.deadline;
  job->budget.memory_limit = MAX(spent.memory_limit, job->budget.memory_used);
  job->budget.step_limit = spent.step_limit;
  job->budget.cancelled = spent.cancelled;
  return g_string_free(rendering.report.out, stop != STOP_NONE);
}

char *mq_render(const MqAnswer *answer, MqFormat format, MqStyle style) {
  return render_numbered(answer, format, style, answer->job->index + 1);
}

char *mq_render_coq(const MqAnswer *answer, size_t number) {
  return render_numbered(answer, MQ_COQ, (MqStyle){0}, number);
}

/* ---- What is not an answer ---- */

typedef struct {
  MqFormat format;
  const MqProgram *program;
  size_t index;
  bool is_question;
  const MqError *error;
  Sheet sheet;
} Page;

static void write_block(const Page *page, Block *block) {
  const Sheet sheet = page->sheet;
  const Blocks alone = {block, 1, 1};
  if (page->format == MQ_COQ)
    write_coq_passage(sheet.arena, sheet.out, alone);
  else if (block->error && page->is_question)
    write_withheld_error(sheet, page->format, block->error);
  else if (block->error)
    write_error(sheet, page->format, block->error, block->lines);
  else if (page->format == MQ_HTML)
    write_html_passage(sheet.arena, sheet.out, alone);
  else if (page->format == MQ_LATEX)
    write_latex_passage(sheet.arena, sheet.out, alone);
}

static void render_passage(void *state) {
  const Page *page = state;
  const MqFormat format = page->format;
  const bool has_errors_alone = format == MQ_JSON && mq_error(page->program, 0);
  if (format != MQ_HTML && format != MQ_LATEX &&
      (page->is_question || (format != MQ_COQ && !has_errors_alone)))
    return;
  const Blocks blocks = passage_blocks(page->sheet.arena, page->program, page->index);
  EACH (block, blocks) write_block(page, block);
  if (page->is_question && page->index < mq_statement_count(page->program))
    write_question(page->sheet, format, program_entry(page->program, page->index));
}

static void render_error(void *state) {
  const Page *page = state;
  write_error(page->sheet, page->format, page->error, (Texts){0});
}

static char *render_page(Task *write, Page page) {
  if (page.program && page.index > mq_statement_count(page.program)) return NULL;
  Budget budget = budget_make(INFINITY, LIMIT_LOAD_MIB);
  if (!budget_has_room(&budget, 0)) return NULL;
  Arena arena = {.budget = &budget};
  page.sheet = (Sheet){&arena, g_string_new("")};
  const Stop stop = budget_try(&budget, write, &page);
  arena_free(&arena);
  return g_string_free(page.sheet.out, stop != STOP_NONE);
}

char *mq_render_passage(const MqProgram *program, size_t index, MqFormat format) {
  return render_page(render_passage, (Page){format, program, .index = index});
}

char *mq_render_question(const MqProgram *program, size_t index, MqFormat format) {
  return render_page(render_passage, (Page){format, program, index, .is_question = true});
}

char *mq_render_error(const MqError *error, MqFormat format) {
  return render_page(render_error, (Page){format, .error = error});
}

/* ---- Whole documents ---- */

/* The clusters stand in one column, in the order of the answers, which rankdir=LR would reverse. */
static const char graph_start[] =
    "digraph matryoshka {\n" DOT_STYLE
    "  pack=12; packmode=\"array_i1\"; style=rounded; pencolor=\"#cccccc\";\n";

const char *mq_document_start(MqFormat format) {
  if (format == MQ_GRAPH) return graph_start;
  if (format == MQ_COQ) return (const char *)embedded_library_v;
  if (format == MQ_HTML) return (const char *)embedded_page_html;
  return format == MQ_LATEX ? (const char *)embedded_preamble_tex : "";
}

const char *mq_document_end(MqFormat format) {
  return format == MQ_HTML    ? "</main>\n</body>\n</html>\n"
         : format == MQ_LATEX ? "\\end{document}\n"
         : format == MQ_GRAPH ? "}\n"
                              : "";
}
