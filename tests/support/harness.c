/* Asking the solver, working on a loaded text, and the settings of the random tests. */
#include "support/harness.h"

#include "query/datum.h"
#include "syntax/parse.h"
#include <stdlib.h>
#include <string.h>

typedef struct {
  Reply reply;
  Inspector *inspect;
  void *context;
} Listening;

static void record(const MqAnswer *answer, void *context) {
  Listening *listening = context;
  char *text = mq_render(answer, MQ_TEXT, (MqStyle){0});
  g_strlcpy(listening->reply.text, text ? text : "", sizeof listening->reply.text);
  free(text);
  listening->reply.verdict = mq_verdict(answer);
  listening->reply.answers++;
  if (listening->inspect) listening->inspect(answer, listening->context);
}

static MqProgram *load(const char *text) {
  MqProgram *program = mq_program_new();
  const MqError *error = mq_load_text(program, "test", text, strlen(text));
  if (error) fail_msg("%s\n%s", text, error->report);
  return program;
}

Reply ask_with(MqOptions options, const char *text, Inspector *inspect, void *context) {
  MqProgram *program = load(text);
  Listening listening = {.inspect = inspect, .context = context};
  assert_true(mq_solve(program, mq_statement_count(program) - 1, &options,
                       &(MqListener){record, NULL, &listening}));
  mq_program_free(program);
  if (listening.reply.verdict == MQ_FAULT) fail_msg("%s\n%s", text, listening.reply.text);
  return listening.reply;
}

#define FORMATTED(text, format)                                                                    \
  va_list arguments;                                                                               \
  va_start(arguments, format);                                                                     \
  (text) = g_strdup_vprintf(format, arguments);                                                    \
  va_end(arguments)

Reply ask(const char *format, ...) {
  g_autofree char *text = NULL;
  FORMATTED(text, format);
  return ask_with(mq_default_options(), text, NULL, NULL);
}

static Query *last_query(Lab *lab) {
  const size_t last = mq_statement_count(lab->program) - 1;
  return program_resolve(program_heading(lab->program, last, &lab->values));
}

Lab *lab_open(const char *format, ...) {
  g_autofree char *text = NULL;
  FORMATTED(text, format);
  Lab *lab = g_new0(Lab, 1);
  lab->program = load(text);
  lab->budget = budget_make(600, 1024);
  lab->arena.budget = &lab->budget;
  lab->values = values_make(&lab->arena, &lab->program->values);
  if (mq_statement_count(lab->program)) lab->query = last_query(lab);
  return lab;
}

Query *lab_add(Lab *lab, const char *statement) {
  const MqError *error = mq_load_text(lab->program, "test", statement, strlen(statement));
  if (error) fail_msg("%s\n%s", statement, error->report);
  return last_query(lab);
}

const Value *lab_value(Lab *lab, const char *text) {
  const char *statement = arena_printf(&lab->arena, "val v = %s", text);
  const Source *source = source_decode(&lab->arena, "value", statement, strlen(statement));
  Complaint complaint = {.budget = &lab->budget};
  return datum_value(
      &lab->values,
      parse_statement(&lab->arena, &complaint, source, 0, lab->program->dialect).value, NULL);
}

void lab_close(Lab *lab) {
  arena_free(&lab->arena);
  mq_program_free(lab->program);
  g_free(lab);
}

size_t setting(const char *name, size_t usually) {
  const char *text = getenv(name);
  return text ? strtoul(text, NULL, 10) : usually;
}

size_t cases_to_run(size_t usually) { return setting("MATRYOSHKA_CASES", usually); }
GRand *seeded_random(void) { return g_rand_new_with_seed((guint32)setting("MATRYOSHKA_SEED", 1)); }
