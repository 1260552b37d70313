/* Loads text into a program, statement by statement, following its includes. */
#include "base/buffer.h"
#include "base/embedded.h"
#include "base/limits.h"
#include "diagnose/warnings.h"
#include "load/broken.h"
#include "load/confine.h"
#include "load/dry_run.h"
#include "lower/bind.h"
#include "syntax/parse.h"
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct File File;
struct File {
  const File *includer;
  const char *identity; /* its real path, to find cycles */
  size_t depth;
  const Source *source;
  Span include; /* the statement that led here, in the text that was asked for */
};

typedef struct {
  MqProgram *program;
  Complaint complaint;
  Arena scratch; /* emptied after each statement */
  size_t bytes, includes;
  const char *name, *text; /* what was asked for; `text` is NULL for a file */
  size_t length;
  Span reading, reading_outermost; /* a statement, and the `include` that led to it if any did */
  Stop stop;
} Loader;

/* The loading of one statement. */
typedef struct {
  Loader *loader;
  const File *file;
  uint32_t offset;
  bool is_first; /* nothing in the file has come before, but for remarks that lack their `#` */
  bool is_parsed;
  Statement statement;
  File included; /* has a source if the statement is an `include` */
} Step;

static void warn(const Loader *loader, Warning warning) {
  MqProgram *program = loader->program;
  if (!warning.message || program->warnings->len == LIMIT_WARNINGS) return;
  Diagnostic *added =
      diagnostics_add(program->warnings, "warning", warning.span, NULL, warning.message);
  added->statement = loader->reading_outermost;
  added->place = program->statements.count;
}

/* ---- Files ---- */

static void close_stream(void *stream) { fclose(stream); }

/* Stops soon after the limit on text is passed. Returns NULL, or why the stream cannot be read. */
static const char *read_stream(Arena *arena, FILE *stream, GString *contents) {
  if (!stream) return g_strerror(errno);
  if (stream != stdin) arena_defer(arena, close_stream, stream);
  char block[BUFSIZ];
  for (size_t count = 1; count > 0 && contents->len <= LIMIT_SOURCE_BYTES;) {
    count = fread(block, 1, sizeof block, stream);
    if (ferror(stream)) return g_strerror(errno);
    string_append_len(arena, contents, block, count);
  }
  return NULL;
}

/* Likewise for a path, and gives the file its identity. */
static const char *read_path(Loader *loader, const char *path, File *file, GString *contents) {
  MqProgram *program = loader->program;
  Arena *scratch = &loader->scratch;
  if (program->is_confined) {
    const Confined found = confined_open(scratch, program->directory, path);
    if (found.refusal) return found.refusal;
    file->identity = arena_printf(&program->arena, "%s", found.identity);
    return read_stream(scratch, fdopen(dup(found.descriptor), "rb"), contents);
  }
  char *real = realpath(path, NULL);
  if (real) arena_defer(&program->arena, free, real);
  file->identity = real;
  return read_stream(scratch, strcmp(path, "-") == 0 ? stdin : fopen(path, "rb"), contents);
}

static const Source *decode(Loader *loader, Span cause, const char *name, const char *bytes,
                            size_t length) {
  loader->bytes += length;
  if (loader->bytes > LIMIT_SOURCE_BYTES)
    complain(&loader->complaint, cause, "more than the limit of %d MiB of text",
             LIMIT_SOURCE_BYTES >> 20);
  const Source *source = source_decode(&loader->program->arena, name, bytes, length);
  if (!source) complain(&loader->complaint, cause, "%s is not valid UTF-16 or UTF-32", name);
  return source;
}

/* Gives the file its source. */
static void open_path(Loader *loader, File *file, Span cause, const char *path) {
  GString *contents = arena_string(&loader->scratch);
  const char *refusal = read_path(loader, path, file, contents);
  if (refusal) complain(&loader->complaint, cause, "cannot read %s: %s", path, refusal);
  for (const File *open = file->includer; open && file->identity; open = open->includer)
    if (open->identity && strcmp(open->identity, file->identity) == 0)
      complain(&loader->complaint, cause, "%s includes itself", path);
  const char *name = strcmp(path, "-") == 0 && !loader->program->is_confined ? "<stdin>" : path;
  file->source = decode(loader, cause, name, contents->str, contents->len);
}

static bool is_users_file(Loader *loader, const char *path) {
  const MqProgram *program = loader->program;
  if (program->is_confined)
    return !confined_open(&loader->scratch, program->directory, path).refusal;
  return g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_DIR);
}

/* A user's own file named "church" comes first, as programs may rely on one. */
static const char *built_in_text(Loader *loader, const char *name, const char *path) {
  if (strcmp(name, "prelude") == 0) return (const char *)embedded_prelude_mq;
  const bool is_church = strcmp(name, "church") == 0 && !is_users_file(loader, path);
  return is_church ? (const char *)embedded_church_mq : NULL;
}

static File open_included(Loader *loader, const File *file, const Statement *statement) {
  MqProgram *program = loader->program;
  const Span span = statement->span;
  if (program->isolated) complain(&loader->complaint, span, "`include` is not allowed here");
  if (file->depth >= LIMIT_INCLUDE_DEPTH || ++loader->includes > LIMIT_INCLUDES)
    complain(&loader->complaint, span, "more than the limit of %d includes, or of %d nested ones",
             LIMIT_INCLUDES, LIMIT_INCLUDE_DEPTH);
  const char *from = file->identity || program->is_confined ? file->source->name : "";
  const char *slash = g_path_is_absolute(statement->name) ? NULL : strrchr(from, '/');
  const char *path = arena_printf(&loader->scratch, "%.*s%s", slash ? (int)(slash - from) + 1 : 0,
                                  from, statement->name);
  const char *text = built_in_text(loader, statement->name, path);
  const Definition *f = definitions_find(&program->definitions, "f", SIZE_MAX, true);
  if (text == (const char *)embedded_prelude_mq && f && !f->is_broken)
    warn(loader,
         (Warning){span,
                   "`f` is defined already, and the prelude's `M` and `Z` will take it for their "
                   "own; include the prelude first"});
  File included = {file, .depth = file->depth + 1, .include = loader->reading_outermost};
  if (text)
    included.source = decode(loader, span, statement->name, text, strlen(text));
  else
    open_path(loader, &included, span, strcmp(path, "-") == 0 ? "./-" : path);
  return included;
}

/* ---- Statements ---- */

static void set_lang(Loader *loader, const Statement *statement, bool first_in_file) {
  MqProgram *program = loader->program;
  if (!first_in_file)
    complain(&loader->complaint, statement->span, "`lang` must be the first statement");
  if (program->started && statement->dialect != program->dialect)
    complain(&loader->complaint, statement->span, "this is `lang %s`, but `lang %s` is in force",
             dialect_name(statement->dialect), dialect_name(program->dialect));
  program->dialect = statement->dialect;
}

static Definition *definition_new(Loader *loader, const Statement *statement, DefinitionKind kind,
                                  const char *name) {
  Arena *arena = &loader->program->arena;
  const Definition definition = {.name = arena_text(arena, name, strlen(name)),
                                 .span = statement->span,
                                 .kind = kind,
                                 .edition = statement->edition,
                                 .arity = statement->binders.count};
  return CLONE(arena, &definition);
}

static void define_terms(Loader *loader, const Statement *statement) {
  warn(loader, find_run_on(&loader->program->definitions, &loader->complaint, &loader->scratch,
                           statement->defined.items[0], loader->program->keeps_going));
  EACH (term, statement->defined) {
    Definition *definition = definition_new(loader, statement, DEFINITION_TERM, (*term)->label);
    definition->term = term_copy(&loader->program->arena, *term);
    definitions_add(&loader->program->definitions, definition);
  }
}

static DryRun dry_run_make(Loader *loader, const Statement *statement) {
  return (DryRun){loader->program, statement, &loader->complaint,
                  .arena = arena_child(&loader->scratch)};
}

/* Says where the statement can be read again, and lists it if it used a family. */
static Position note_position(MqProgram *program, const DryRun *run, size_t kept) {
  const Position position = {
      .visible = program->definitions.all.count, .entry = program->entries.count - 1, .kept = kept};
  if (run->families) PUSH(&program->arena, program->family_users, {position, run->families});
  return position;
}

/* A query that needs more time or memory than the user allows has no error in its text. Its answer
 * will say so, and this returns false. A `val` has no answer, so it must be computed here. */
static bool find_errors(MqProgram *program, DryRun *run) {
  Budget *budget = &program->budget;
  const bool is_val = run->statement->kind == STATEMENT_VAL;
  const Loan loan = {clock_seconds() + program->statement_seconds,
                     .memory_limit =
                         is_val ? budget->memory_limit
                                : budget->memory_used + (program->statement_mebibytes << 20)};
  const Stop stop = budget_lend(budget, loan, dry_run, run);
  if (stop == STOP_NONE) return true;
  const bool needs_more = stop == STOP_MEMORY && !budget->passed.unit;
  if (needs_more ? loan.memory_limit < budget->memory_limit : stop == STOP_TIME && !is_val)
    return false;
  /* If the earlier instances can never fit, the complaint that called for them stands. */
  budget_stop(budget, needs_more && run->needs_earlier ? STOP_INPUT : stop);
}

static void define_value(Loader *loader, const Statement *statement) {
  DryRun run = dry_run_make(loader, statement);
  find_errors(loader->program, &run);
  const Query *query = run.query;
  Instances *passing = query->scope.instances;
  Definition *definition = definition_new(loader, statement, DEFINITION_VALUE, statement->name);
  definition->value = statement_promote(&loader->program->instances, passing, run.value);
  note_position(loader->program, &run, passing->kept_count);
  EACH (used, query->scope.used) PUSH(&loader->program->arena, definition->uses, *used);
  definitions_add(&loader->program->definitions, definition);
}

/* A family or a `pred` keeps its tree, so it is read again into the program's own arena. */
static void define_with_parameters(Loader *loader, Span span) {
  MqProgram *program = loader->program;
  const Statement statement = parse_statement(&program->arena, &loader->complaint, span.source,
                                              span.start, program->dialect);
  Values values = values_make(&loader->scratch, &program->values);
  Scope scope = program_scope(program, program->definitions.all.count, &values, &loader->complaint);
  scope.arena = &program->arena;
  Definition *definition = definition_new(
      loader, &statement, statement.value ? DEFINITION_FAMILY : DEFINITION_FORMULA, statement.name);
  scope.statement = span;
  scope.defining = definition;
  scope_declare(&scope, statement.binders);
  definition->body = bind_datum(&scope, statement.value);
  definition->formula = bind_formula(&scope, statement.formula);
  definition->has_judgement = scope.judgements > 0;
  definition->compares = scope.compares;
  definition->reaches_recursion = scope.recursions > 0;
  definition->tests_recursion = scope.tests_recursion;
  definition->uses = scope.used;
  definitions_add(&program->definitions, definition);
}

static void add_statement(Loader *loader, const Statement *statement) {
  MqProgram *program = loader->program;
  DryRun run = dry_run_make(loader, statement);
  const bool is_checked = find_errors(program, &run);
  if (is_checked)
    statement_promote(&program->instances, run.query->scope.instances, NULL);
  else
    run.families = ~(FamilySet)0; /* the unfinished run might have used any family */
  Position position = note_position(program, &run, instances_count(&program->instances));
  position.lacks_earlier = run.needs_earlier && !is_checked;
  PUSH(&program->arena, program->statements, position);
}

static void set_reading(Loader *loader, const File *file, Span span) {
  loader->reading = span;
  loader->reading_outermost = file->includer ? file->include : span;
}

static void load_statement(void *state) {
  Step *step = state;
  Loader *loader = step->loader;
  MqProgram *program = loader->program;
  const File *file = step->file;
  const Statement *statement = &step->statement;
  step->statement = parse_statement(&loader->scratch, &loader->complaint, file->source,
                                    step->offset, program->dialect);
  step->is_parsed = true;
  if (statement->kind != STATEMENT_END) set_reading(loader, file, statement->span);
  PUSH(&program->arena, program->entries,
       {.span = loader->reading,
        .kind = statement->kind,
        .next = statement->next,
        .is_included = file->includer != NULL,
        .has_expectation = statement->has_expectation});
  if (statement->kind == STATEMENT_END) return;
  if (program->broken_lang.source)
    complain(&loader->complaint, statement->span, "an earlier `lang` has an error");
  if (statement->kind == STATEMENT_LANG) set_lang(loader, statement, step->is_first);
  program->started = true;
  warn(loader, find_pitfall(&program->definitions, &loader->scratch, statement));
  switch (statement->kind) {
  case STATEMENT_END:
  case STATEMENT_LANG: break;
  case STATEMENT_INCLUDE: step->included = open_included(loader, file, statement); break;
  case STATEMENT_DEF: define_terms(loader, statement); break;
  case STATEMENT_VAL:
  case STATEMENT_PRED:
    if (statement->binders.count)
      define_with_parameters(loader, statement->span);
    else
      define_value(loader, statement);
    break;
  case ANSWERED_STATEMENTS:
    if (!file->includer) add_statement(loader, statement);
  }
}

/* ---- Errors ---- */

/* How much the program holds, so that what fails to load can be taken out again. */
typedef struct {
  size_t definitions, statements, family_users, entries;
} Mark;

static Mark mark_of(const MqProgram *program) {
  return (Mark){program->definitions.all.count, program->statements.count,
                program->family_users.count, program->entries.count};
}

static void go_back_to(MqProgram *program, Mark mark) {
  definitions_truncate(&program->definitions, mark.definitions);
  program->statements.count = mark.statements;
  program->family_users.count = mark.family_users;
  program->entries.count = mark.entries;
}

static char *error_message(const Loader *loader, Stop stop) {
  const FixedLimit passed = loader->program->budget.passed;
  if (stop == STOP_INPUT) return g_strdup(loader->complaint.message);
  if (passed.unit)
    return g_strdup_printf("this passes the limit of %d %s", passed.most, passed.unit);
  if (stop == STOP_CANCELLED) return g_strdup("cancelled, so nothing was loaded");
  if (stop == STOP_TIME) return g_strdup("out of time while this was computed; raise the timeout");
  return g_strconcat("too large to read: ", stop_reason(stop), NULL);
}

static Span error_span(const Loader *loader, Stop stop) {
  return stop == STOP_INPUT ? loader->complaint.span : loader->reading;
}

/* Returns the offset at which to read on. */
static uint32_t keep_going(const Step *step, Stop stop) {
  Loader *loader = step->loader;
  MqProgram *program = loader->program;
  const Span fault = error_span(loader, stop);
  arena_free(&loader->scratch);
  char *message = error_message(loader, stop);
  arena_defer(&loader->scratch, g_free, message);
  const Failure failure = {{step->file->source, step->offset, program->dialect, step->is_parsed,
                            .read_to = step->is_parsed ? step->statement.next : fault.start,
                            .defined = program->definitions.by_name},
                           fault,
                           message,
                           loader->complaint.unfinished,
                           step->file->include};
  program->budget.passed = (FixedLimit){0};
  loader->complaint.unfinished = false;
  return broken_record(program, &loader->scratch, failure);
}

/* ---- Loading ---- */

static void load_source(Loader *loader, const File *file) {
  MqProgram *program = loader->program;
  for (uint32_t offset = 0;;) {
    arena_free(&loader->scratch);
    set_reading(loader, file, (Span){file->source, offset, offset});
    if (program->pause) program->pause(program->pause_context);
    budget_poll(&program->budget);
    const Mark mark = mark_of(program);
    Step step = {loader, file, offset, .is_first = offset == 0 || !program->started};
    const Stop stop = budget_try(&program->budget, load_statement, &step);
    if (stop == STOP_NONE) {
      if (step.statement.kind == STATEMENT_END) return;
      if (step.included.source) load_source(loader, &step.included);
      offset = step.statement.next;
      continue;
    }
    const bool is_stuck = stop == STOP_CANCELLED || offset == file->source->length;
    if (!program->keeps_going || is_stuck) budget_stop(&program->budget, stop);
    go_back_to(program, mark);
    offset = keep_going(&step, stop);
  }
}

static void load_request(void *state) {
  Loader *loader = state;
  File file = {0};
  if (loader->text)
    file.source = decode(loader, (Span){0}, loader->name, loader->text, loader->length);
  else
    open_path(loader, &file, (Span){0}, loader->name);
  load_source(loader, &file);
}

static void try_load(void *state) {
  Loader *loader = state;
  loader->stop = budget_try(&loader->program->budget, load_request, loader);
}

static void add_failed_load(void *state) {
  MqProgram *program = state;
  PUSH(&program->arena, program->entries,
       {.error = program->errors->pdata[program->errors->len - 1]});
}

static void record_failed_load(const Loader *loader) {
  MqProgram *program = loader->program;
  char *message = error_message(loader, loader->stop);
  Diagnostic *error = diagnostics_add(program->errors, "error", error_span(loader, loader->stop),
                                      loader->name, message);
  g_free(message);
  error->error.unfinished = loader->complaint.unfinished;
  error->statement = loader->reading_outermost;
  error->place = program->statements.count;
  if (program->keeps_going) budget_try(&program->budget, add_failed_load, program);
}

static const MqError *load(MqProgram *program, const char *name, const char *text, size_t length) {
  const MqProgram before = *program;
  Loader loader = {program,
                   .complaint = {.budget = &program->budget},
                   .name = name,
                   .scratch = {.budget = &program->budget},
                   .text = text,
                   .length = length,
                   .stop = STOP_MEMORY};
  g_ptr_array_set_size(program->errors, (int)program->lasting_errors);
  g_ptr_array_set_size(program->warnings, 0);
  program->budget.passed = (FixedLimit){0};
  budget_supervise(&program->budget, try_load, &loader);
  arena_free(&loader.scratch);
  if (loader.stop != STOP_NONE) {
    go_back_to(program, mark_of(&before));
    g_ptr_array_set_size(program->errors, (int)program->lasting_errors);
    g_ptr_array_set_size(program->warnings, 0);
    program->dialect = before.dialect;
    program->started = before.started;
    program->broken_lang = before.broken_lang;
    record_failed_load(&loader);
  }
  if (program->keeps_going) program->lasting_errors = program->errors->len;
  return mq_error(program, before.lasting_errors);
}

const MqError *mq_load_file(MqProgram *program, const char *path) {
  return load(program, path, NULL, 0);
}

const MqError *mq_load_text(MqProgram *program, const char *name, const char *text, size_t length) {
  return load(program, name, text ? text : "", length);
}
