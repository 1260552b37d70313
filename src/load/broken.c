/* What a broken statement leaves behind: its error, its entry, and its broken definitions. */
#include "load/broken.h"

#include "base/limits.h"
#include <string.h>

#define END_OF_TEXT "the end of the text"

static const char *without_calculus(Arena *arena, const MqProgram *program, const Source *home) {
  return arena_printf(arena, "this depends on the `lang` at %s, which has an error",
                      span_place(arena, program->broken_lang, home));
}

static void define_broken(MqProgram *program, const char *name, Span span) {
  definitions_add_broken(&program->definitions, name, span, value_empty(&program->values));
}

/* The parser may notice a slip only in the next statement, and a hint may point at an earlier one.
 * Each error is to lie in the statement that it costs. */
static void bring_home(Arena *scratch, Failure *failure, Skipped skipped) {
  const Span span = skipped.span, fault = failure->fault;
  if (fault.source != span.source || fault.start < span.start) {
    failure->fault = span;
    if (fault.source && fault.start < fault.end)
      failure->message = arena_printf(scratch, "at %s, %s", span_place(scratch, fault, span.source),
                                      failure->message);
    return;
  }
  const bool is_beyond = fault.start >= skipped.next && fault.start != span.end;
  if (!is_beyond && (failure->damage.is_parsed || skipped.next != span.end)) return;
  Complaint own;
  const bool lacks_semicolon =
      recovery_parse(scratch, span, failure->damage.dialect, &(Statement){0}, &own);
  if (!is_beyond && !lacks_semicolon) return;
  GString *message =
      g_string_append(arena_string(scratch),
                      lacks_semicolon ? "a `;` is missing after this statement" : own.message);
  if (own.unfinished && g_str_has_suffix(message->str, END_OF_TEXT))
    g_string_append(g_string_truncate(message, message->len - strlen(END_OF_TEXT)),
                    "the end of the statement");
  failure->fault = lacks_semicolon ? (Span){span.source, span.end, span.end} : own.span;
  failure->message = message->str;
  failure->unfinished = false;
}

/* Whether the calculus that the rest of the file is written in is still known. It is if the `lang`
 * lacks only its `;`, or is out of place but names the calculus in force. */
static bool keeps_calculus(MqProgram *program, Arena *scratch, Span span) {
  Statement statement;
  if (!recovery_parse(scratch, span, program->dialect, &statement, &(Complaint){0}) ||
      statement.kind != STATEMENT_LANG)
    return false;
  if (!program->started) program->dialect = statement.dialect;
  return program->dialect == statement.dialect;
}

/* Returns whether the rest of the file can be read. */
static bool record(MqProgram *program, Arena *scratch, const Failure *failure, Skipped skipped) {
  const bool is_included = failure->include.source != NULL;
  Diagnostic *error =
      diagnostics_add(program->errors, "error", failure->fault, NULL, failure->message);
  error->error.unfinished = failure->unfinished;
  error->statement = is_included ? failure->include : skipped.span;
  error->place = program->statements.count;
  error->expectations = is_included ? 0 : skipped.expectations;
  PUSH(&program->arena, program->entries,
       {.span = skipped.span, .next = skipped.next, .is_included = is_included, .error = error});
  EACH (name, skipped.names) define_broken(program, *name, skipped.span);
  const bool loses_calculus = skipped.may_set_lang && !program->broken_lang.source &&
                              !keeps_calculus(program, scratch, skipped.span);
  const bool loses_file = loses_calculus && is_included;
  if (skipped.may_include || loses_file || failure->damage.is_last)
    define_broken(program, NULL, error->statement);
  if (loses_calculus && !is_included) program->broken_lang = skipped.span;
  program->started |= !skipped.is_remark;
  return !loses_file;
}

uint32_t broken_record(MqProgram *program, Arena *scratch, Failure failure) {
  const Source *source = failure.damage.source;
  failure.damage.is_last = program->errors->len >= LIMIT_ERRORS;
  const SkippedList all = recovery_skip(scratch, failure.damage);
  EACH (skipped, all) {
    const bool is_cut_off = failure.damage.is_last || (size_t)(skipped - all.items) == LIMIT_ERRORS;
    const char *instead =
        is_cut_off
            ? arena_printf(scratch,
                           "more than the limit of %d errors, so the rest of this file is not read",
                           LIMIT_ERRORS)
        : program->broken_lang.source ? without_calculus(scratch, program, source)
        : skipped > all.items
            ? arena_printf(
                  scratch,
                  "this was not read, as it may be part of the statement at %s, which has an error",
                  span_place(scratch, all.items[0].span, source))
            : NULL;
    if (instead)
      failure = (Failure){failure.damage, skipped->span, instead, .include = failure.include};
    else
      bring_home(scratch, &failure, *skipped);
    failure.damage.is_last = is_cut_off;
    if (!record(program, scratch, &failure, *skipped)) return (uint32_t)source->length;
  }
  return all.items[all.count - 1].next;
}
