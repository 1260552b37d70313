/* What a broken statement leaves behind: its error, its entry, and its broken definitions. */
#include "load/broken.h"

#include "base/limits.h"
#include <string.h>

#define END_OF_TEXT "the end of the text"

/* The steps that a program may spend on finding the ends of broken statements. */
enum { RECOVERY_STEPS = 50000000, RECOVERY_STEPS_A_BYTE = 100 };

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
    define_broken(program, NULL, skipped.span);
  if (loses_calculus && !is_included) program->broken_lang = skipped.span;
  program->started |= !skipped.is_remark;
  return !loses_file;
}

typedef struct {
  Arena *arena;
  Damage damage;
  SkippedList skipped;
} Skipping;

static void skip(void *state) {
  Skipping *skipping = state;
  skipping->skipped = recovery_skip(skipping->arena, skipping->damage);
}

/* Looking ahead can take quadratic time. Past either limit, the rest of the file is skipped. */
static SkippedList skip_within_limits(MqProgram *program, Arena *scratch, Damage *damage) {
  Budget *budget = &program->budget;
  const uint64_t start = budget->steps,
                 most = RECOVERY_STEPS + (uint64_t)RECOVERY_STEPS_A_BYTE * damage->source->length;
  if (program->errors->len < LIMIT_ERRORS && program->recovery_steps < most) {
    Skipping skipping = {scratch, .damage = *damage};
    const Stop stop =
        budget_lend(budget, (Loan){.steps = most - program->recovery_steps}, skip, &skipping);
    program->recovery_steps += budget->steps - start;
    if (stop == STOP_NONE) return skipping.skipped;
    if (stop != STOP_TIME) budget_stop(budget, stop);
  }
  damage->is_last = true;
  return recovery_skip(scratch, *damage);
}

/* Why the index-th stretch is skipped, or NULL if that is for the failure itself. */
static const char *other_reason(const MqProgram *program, Arena *scratch, const Damage *damage,
                                SkippedList all, size_t index) {
  if (damage->is_last) return "too many errors, so the rest of this file is not read";
  if (program->broken_lang.source)
    return arena_printf(scratch, "this depends on the `lang` at %s, which has an error",
                        span_place(scratch, program->broken_lang, damage->source));
  if (index == 0) return NULL;
  return arena_printf(
      scratch, "this was not read, as it may be part of the statement at %s, which has an error",
      span_place(scratch, all.items[0].span, damage->source));
}

uint32_t broken_record(MqProgram *program, Arena *scratch, Failure failure) {
  Damage *damage = &failure.damage;
  const SkippedList all = skip_within_limits(program, scratch, damage);
  for (size_t i = 0; i < all.count; i++) {
    damage->is_last |= i == LIMIT_ERRORS;
    const char *reason = other_reason(program, scratch, damage, all, i);
    if (reason)
      failure = (Failure){*damage, all.items[i].span, reason, .include = failure.include};
    else
      bring_home(scratch, &failure, all.items[i]);
    if (!record(program, scratch, &failure, all.items[i])) return (uint32_t)damage->source->length;
  }
  return all.items[all.count - 1].next;
}
