/* The public functions that render an answer. */
#include "base/embedded.h"
#include "report/certificate.h"
#include "report/report.h"

enum { LEAST_SECONDS = 10 };

typedef struct {
  Report report;
  MqFormat format;
} Rendering;

bool mq_has_format(const MqAnswer *answer, MqFormat format) {
  const Query *query = answer->job->query;
  if (format == MQ_TEXT || format == MQ_JSON) return true;
  if (format == MQ_CERTIFICATE)
    return answer->witness && query->statement.kind != STATEMENT_OPTIMIZE;
  return format == MQ_WITNESS ? answer->witness != NULL
         : format == MQ_SMT   ? answer->smt != NULL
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
  case MQ_SMT: g_string_append(report->out, report->answer->smt); break;
  default: break;
  }
}

/* A search may end with its budget spent, so rendering gets a new one. */
char *mq_render(const MqAnswer *answer, MqFormat format, MqStyle style) {
  if (!mq_has_format(answer, format)) return NULL;
  Job *job = answer->job;
  const Query *query = job->query;
  const StatementKind kind = query ? query->statement.kind : STATEMENT_END;
  style.types = query && query->dialect == LANG_LAMBDA && kind != STATEMENT_VALOF &&
                (style.types || kind == STATEMENT_TYPOF);
  const Budget spent = job->budget,
               fresh = budget_make(MAX(job->options.timeout, LEAST_SECONDS), job->options.memory);
  job->budget.deadline = fresh.deadline;
  job->budget.memory_limit = spent.memory_used + fresh.memory_limit;
  job->budget.cancelled = NULL;
  Arena arena = {.budget = &job->budget};
  Rendering rendering = {{answer, query, &arena, style, .out = g_string_new("")}, format};
  const Stop stop = budget_try(&job->budget, render, &rendering);
  arena_free(&arena);
  job->budget.deadline = spent.deadline;
  job->budget.memory_limit = MAX(spent.memory_limit, job->budget.memory_used);
  job->budget.cancelled = spent.cancelled;
  return g_string_free(rendering.report.out, stop != STOP_NONE);
}

const char *mq_document_start(MqFormat format) {
  if (format == MQ_HTML) return (const char *)embedded_page_html;
  return format == MQ_LATEX ? (const char *)embedded_preamble_tex : "";
}

const char *mq_document_end(MqFormat format) {
  return format == MQ_HTML    ? "</main>\n</body>\n</html>\n"
         : format == MQ_LATEX ? "\\end{document}\n"
                              : "";
}
