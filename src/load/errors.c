/* A program's errors and warnings, and where they and its statements are in the text. They are
 * kept outside the arena, since an error may be that the arena is full. */
#include "load/program.h"

static void diagnostic_free(void *pointer) {
  Diagnostic *diagnostic = pointer;
  g_free((char *)diagnostic->error.file);
  g_free((char *)diagnostic->error.message);
  g_free((char *)diagnostic->error.report);
  g_free(diagnostic);
}

GPtrArray *diagnostics_new(void) { return g_ptr_array_new_with_free_func(diagnostic_free); }

Diagnostic *diagnostics_add(GPtrArray *list, const char *severity, Span span, const char *file,
                            const char *message) {
  GString *report = g_string_new("");
  if (span.source)
    span_report(report, span, severity, message);
  else
    g_string_printf(report, "%s: %s: %s\n", file, severity, message);
  Diagnostic *diagnostic = g_new(Diagnostic, 1);
  *diagnostic = (Diagnostic){.error = {.file = g_strdup(span.source ? span.source->name : file),
                                       .line = span.source ? span_line(span) : 0,
                                       .column = span.source ? span_column(span) : 0,
                                       .message = g_strdup(message),
                                       .report = g_string_free(report, FALSE)},
                             .span = span};
  g_ptr_array_add(list, diagnostic);
  return diagnostic;
}

static const MqError *error_at(const GPtrArray *list, size_t index) {
  const Diagnostic *diagnostic = index < list->len ? list->pdata[index] : NULL;
  return diagnostic ? &diagnostic->error : NULL;
}

const MqError *mq_error(const MqProgram *program, size_t index) {
  return error_at(program->errors, index);
}

const MqError *mq_warning(const MqProgram *program, size_t index) {
  return error_at(program->warnings, index);
}

static MqExtent extent_of(Span span) {
  if (!span.source) return (MqExtent){0};
  const Span end = {span.source, span.end, span.end};
  return (MqExtent){span_line(span), span_column(span), span_line(end), span_column(end)};
}

static const Diagnostic *diagnostic_of(const MqError *error) { return (const Diagnostic *)error; }

MqExtent mq_error_extent(const MqError *error) { return extent_of(diagnostic_of(error)->span); }

MqExtent mq_error_statement_extent(const MqError *error) {
  return extent_of(diagnostic_of(error)->statement);
}

size_t mq_error_place(const MqError *error) { return diagnostic_of(error)->place; }
size_t mq_error_expectations(const MqError *error) { return diagnostic_of(error)->expectations; }

MqExtent mq_statement_extent(const MqProgram *program, size_t index) {
  return extent_of(index < program->statements.count ? program_entry(program, index)->span
                                                     : (Span){0});
}

bool mq_statement_expects(const MqProgram *program, size_t index) {
  return index < program->statements.count && program_entry(program, index)->has_expectation;
}
