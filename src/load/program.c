/* A program's life, and its statements read again as queries. */
#include "load/program.h"

#include "base/limits.h"
#include "syntax/parse.h"
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

Scope program_scope(const MqProgram *program, size_t visible, Values *values,
                    Complaint *complaint) {
  Arena *arena = values->arena;
  const Instances instances = {.values = values,
                               .kept = &program->instances,
                               .kept_count = instances_count(&program->instances)};
  return (Scope){.arena = arena,
                 .complaint = complaint,
                 .definitions = &program->definitions,
                 .visible = visible,
                 .dialect = program->dialect,
                 .certificate_format = program->certificate_format,
                 .instances = CLONE(arena, &instances)};
}

static void set_up(void *state) {
  MqProgram *program = state;
  program->values = values_make(&program->arena, NULL);
  program->instances.values = &program->values;
  program->definitions = definitions_make(&program->arena);
}

MqProgram *mq_program_new(void) {
  MqProgram *program = calloc(1, sizeof *program);
  if (!program) return NULL;
  program->budget = budget_make(INFINITY, LIMIT_LOAD_MIB);
  program->arena.budget = &program->budget;
  program->statement_mebibytes = LIMIT_LOAD_MIB;
  program->statement_seconds = INFINITY;
  program->directory = -1;
  program->errors = diagnostics_new();
  program->warnings = diagnostics_new();
  if (budget_try(&program->budget, set_up, program) == STOP_NONE) return program;
  mq_program_free(program);
  return NULL;
}

void mq_program_free(MqProgram *program) {
  if (!program) return;
  g_ptr_array_free(program->errors, TRUE);
  g_ptr_array_free(program->warnings, TRUE);
  if (program->directory >= 0) close(program->directory);
  arena_free(&program->arena);
  free(program);
}

void mq_program_set_memory(MqProgram *program, size_t mebibytes) {
  program->statement_mebibytes = MIN(mebibytes, LIMIT_LOAD_MIB);
}

void mq_program_set_keep_going(MqProgram *program, bool keep_going) {
  program->keeps_going = keep_going;
}

void mq_program_set_pause(MqProgram *program, void (*pause)(void *context), void *context) {
  program->pause = pause;
  program->pause_context = context;
}

bool mq_program_confine(MqProgram *program, const char *directory) {
  if (program->directory >= 0) close(program->directory);
  program->is_confined = true;
  program->directory = directory ? open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
  return !directory || program->directory >= 0;
}

const Entry *program_entry(const MqProgram *program, size_t index) {
  return &program->entries.items[program->statements.items[index].entry];
}

const char *mq_program_lang(const MqProgram *program) { return dialect_name(program->dialect); }

size_t mq_statement_count(const MqProgram *program) { return program->statements.count; }

const char *mq_definition_name(const MqProgram *program, size_t index) {
  const DefinitionList all = program->definitions.all;
  EACH (unread, program->definitions.unread)
    index += (*unread)->index <= index && index < all.count;
  return index < all.count ? all.items[index]->name : NULL;
}

Scope program_scope_of(const MqProgram *program, size_t index, Values *values) {
  const Position position = program->statements.items[index];
  Complaint *complaint = NEW(values->arena, Complaint);
  complaint->budget = values->arena->budget;
  const Scope scope = program_scope(program, position.visible, values, complaint);
  scope.instances->kept_count = position.kept;
  return scope;
}

Query *program_heading(const MqProgram *program, size_t index, Values *values) {
  const Span span = program_entry(program, index)->span;
  const Scope scope = program_scope_of(program, index, values);
  const Statement statement =
      parse_statement(scope.arena, scope.complaint, span.source, span.start, program->dialect);
  const Query heading = {statement, statement.dialect, .scope = scope};
  return CLONE(scope.arena, &heading);
}

Query *program_resolve(const Query *heading) {
  return query_resolve(heading->scope, heading->statement);
}

Query *program_query(const MqProgram *program, size_t index, Arena *arena) {
  const Values values = values_make(arena, &program->values);
  return program_resolve(program_heading(program, index, CLONE(arena, &values)));
}
