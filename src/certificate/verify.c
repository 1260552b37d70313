/* Reads a certificate, trusting nothing in it. An index may point only backwards, so there is no
 * way to write a cycle. */
#include "base/limits.h"
#include "certificate/certificate.h"
#include "load/program.h"
#include "json/tree.h"
#include <string.h>

typedef struct {
  Job *job;
  Arena *arena;
  Complaint *complaint;
  const json_t *root;
  long long format;
  const MqProgram *program;
  const Query *query;
  const Query *shown; /* the claim, or the negation of one that is recorded as false */
  ValueList values;
  LIST(const Derivation *) nodes;
} Reader;

#define REFUSE(reader, ...) complain((reader)->complaint, (Span){0}, __VA_ARGS__)

static const json_t *field(const Reader *reader, const json_t *object, const char *key,
                           json_type type) {
  const json_t *value = json_object_get(object, key);
  if (!value || json_typeof(value) != type)
    REFUSE(reader, "the field \"%s\" is missing or of the wrong type", key);
  return value;
}

static size_t index_below(const Reader *reader, const json_t *index, size_t count,
                          const char *what) {
  if (!json_is_integer(index) || json_integer_value(index) < 0)
    REFUSE(reader, "a reference to a %s is not an index", what);
  if ((size_t)json_integer_value(index) >= count)
    REFUSE(reader,
           "%s %lld is used before it is defined, so the certificate is cyclic or incomplete", what,
           (long long)json_integer_value(index));
  return (size_t)json_integer_value(index);
}

static const Value *value_at(const Reader *reader, const json_t *index) {
  return reader->values.items[index_below(reader, index, reader->values.count, "value")];
}

/* In `lambda` and `systemf` a pair is only ever a row. */
static const Value *proper_value_at(const Reader *reader, const json_t *index) {
  const Value *value = value_at(reader, index);
  if (value->kind == VALUE_PAIR && !dialect_has_store(reader->query->dialect))
    REFUSE(reader, "a row stands where a value should");
  return value;
}

static const Derivation *node_at(const Reader *reader, const json_t *index) {
  return reader->nodes.items[index_below(reader, index, reader->nodes.count, "node")];
}

/* ---- The claim ---- */

static void free_program(void *program) { mq_program_free(program); }

static void load(const Reader *reader, MqProgram *program, const json_t *text, size_t statements) {
  if (!json_is_string(text)) REFUSE(reader, "a definition is not a string");
  const MqError *error =
      mq_load_text(program, "certificate", json_string_value(text), json_string_length(text));
  budget_poll(reader->arena->budget);
  if (error && program->budget.stop != STOP_INPUT) budget_stop(reader->arena->budget, STOP_MEMORY);
  if (error) REFUSE(reader, "its claim does not read: %s", error->message);
  if (mq_statement_count(program) != statements)
    REFUSE(reader, "it must hold definitions and then exactly one query");
}

static void read_claim(Reader *reader) {
  MqProgram *program = mq_program_new();
  if (!program) budget_stop(reader->arena->budget, STOP_MEMORY);
  arena_defer(reader->arena, free_program, program);
  const char *lang = json_string_value(field(reader, reader->root, "lang", JSON_STRING));
  while (strcmp(lang, dialect_name(program->dialect)) != 0)
    if (++program->dialect == DIALECT_COUNT) REFUSE(reader, "its \"lang\" is not a known calculus");
  reader->program = program;
  program->isolated = program->started = true;
  mq_program_set_memory(program, reader->job->options.memory);
  program->budget.deadline = reader->arena->budget->deadline;
  program->budget.cancelled = reader->arena->budget->cancelled;
  program->certificate_format = (int)reader->format;
  const json_t *definitions = field(reader, reader->root, "definitions", JSON_ARRAY);
  for (size_t i = 0; i < json_array_size(definitions); i++)
    load(reader, program, json_array_get(definitions, i), 0);
  load(reader, program, field(reader, reader->root, "query", JSON_STRING), 1);
  reader->job->values = values_make(reader->arena, &program->values);
  const Query *query = reader->query =
      program_resolve(program_heading(program, 0, &reader->job->values));
  if (!query->goal || query_is_contextual(query))
    REFUSE(reader, "its statement is not one that has a witness");
  const char *verdict = verdict_name(verdict_of(query, CONCLUDED_WITNESS));
  const char *recorded = json_string_value(field(reader, reader->root, "verdict", JSON_STRING));
  const bool disproves = reader->format > 1 && query->unknowns.count == 0 &&
                         strcmp(recorded, verdict_name(verdict_of(query, CONCLUDED_NONE))) == 0;
  reader->shown = disproves ? query_negate(reader->arena, query) : query;
  if (!disproves && strcmp(recorded, verdict) != 0)
    REFUSE(reader, "a witness of this query shows \"%s\", which is not the verdict recorded",
           verdict);
}

/* ---- Values and derivations ---- */

static Int read_number(const Reader *reader, const json_t *text) {
  Int number = {0};
  if (!json_is_string(text) || !int_parse(reader->arena, json_string_value(text), &number))
    REFUSE(reader, "a number is not a string of digits");
  return number;
}

static const Value *read_table(const Reader *reader, const json_t *indices) {
  const size_t count = json_array_size(indices);
  const Value **rows = NEW_ARRAY(reader->arena, const Value *, count);
  for (size_t i = 0; i < count; i++) {
    rows[i] = value_at(reader, json_array_get(indices, i));
    if (rows[i]->kind != VALUE_PAIR) REFUSE(reader, "a table's row is not a pair");
  }
  const Value *table = value_table(&reader->job->values, rows, count);
  if (table->count != count) REFUSE(reader, "a table repeats a row");
  return table;
}

static const Value *read_extension(const Reader *reader, const json_t *entry) {
  const Value *base = value_at(reader, json_object_get(entry, "extends"));
  const Value *more = read_table(reader, field(reader, entry, "table", JSON_ARRAY));
  if (base->kind != VALUE_TABLE || more->count == 0)
    REFUSE(reader, "value %zu does not add a row to a table", reader->values.count);
  const Value *table = value_extend(&reader->job->values, base, more);
  if (table->count != base->count + more->count) REFUSE(reader, "a table repeats a row");
  return table;
}

static const Value *read_value(const Reader *reader, const json_t *entry) {
  Values *values = &reader->job->values;
  const Dialect dialect = reader->query->dialect;
  const json_t *part = NULL;
  budget_tick(reader->arena->budget);
  if (reader->format >= 2 && json_object_size(entry) == 2 && json_object_get(entry, "extends"))
    return read_extension(reader, entry);
  if (json_object_size(entry) != 1)
    REFUSE(reader, "value %zu is not an object with one field", reader->values.count);
  if ((part = json_object_get(entry, "int")))
    return value_integer(values, read_number(reader, part));
  if (json_is_array(part = json_object_get(entry, "table"))) return read_table(reader, part);
  if (json_array_size(part = json_object_get(entry, "pair")) == 2) {
    const Value *left = proper_value_at(reader, json_array_get(part, 0));
    return value_pair(values, left, proper_value_at(reader, json_array_get(part, 1)));
  }
  if (dialect_has_wrong(dialect) && json_is_true(json_object_get(entry, "wrong")))
    return value_wrong(values);
  if (dialect_has(dialect, HAS_THUNKS) && (part = json_object_get(entry, "thunk")))
    return value_thunk(values, json_is_null(part) ? NULL : proper_value_at(reader, part));
  if (dialect_has_store(dialect) && (part = json_object_get(entry, "address")) &&
      int_sign(read_number(reader, part)) >= 0)
    return value_address(values, read_number(reader, part));
  REFUSE(reader, "value %zu is not a value of `lang %s`", reader->values.count,
         dialect_name(dialect));
}

/* For each row of a table, in the file's order, its index in the sorted table. The file lists a
 * base's rows before the added ones. read_value has already checked these entries. */
static const size_t *row_positions(const Reader *reader, const json_t *index) {
  const json_t *entries = json_object_get(reader->root, "values");
  const Value *table = value_at(reader, index);
  size_t *positions = NEW_ARRAY(reader->arena, size_t, table->count);
  for (size_t left = table->count; left > 0;) {
    const json_t *entry = json_array_get(entries, (size_t)json_integer_value(index));
    const json_t *rows = json_object_get(entry, "table");
    for (size_t i = json_array_size(rows); i-- > 0;)
      positions[--left] = value_find_row(table, value_at(reader, json_array_get(rows, i)));
    index = json_object_get(entry, "extends");
  }
  return positions;
}

static const Derivation *read_node(const Reader *reader, const json_t *entry) {
  budget_tick(reader->arena->budget);
  const char *rule = json_string_value(field(reader, entry, "rule", JSON_STRING));
  const json_t *value = field(reader, entry, "value", JSON_INTEGER),
               *row = json_object_get(entry, "row");
  const json_t *indices = field(reader, entry, "premises", JSON_ARRAY);
  if (json_object_size(entry) != (row ? 4U : 3U))
    REFUSE(reader, "node %zu has an unknown field", reader->nodes.count);
  Derivation node = {.value = proper_value_at(reader, value),
                     .row = row ? value_at(reader, row) : NULL,
                     .count = json_array_size(indices)};
  while (strcmp(rule, rule_name(node.rule)) != 0)
    if (++node.rule == RULE_COUNT)
      REFUSE(reader, "node %zu names no known rule", reader->nodes.count);
  const bool by_row = node.rule == RULE_LAMBDA && node.count == node.value->count;
  const size_t *positions = by_row ? row_positions(reader, value) : NULL;
  const Derivation **premises = NEW_ARRAY(reader->arena, const Derivation *, node.count);
  for (size_t i = 0; i < node.count; i++)
    premises[by_row ? positions[i] : i] = node_at(reader, json_array_get(indices, i));
  node.premises = premises;
  return CLONE(reader->arena, &node);
}

/* Computes the claim's family instances at the witness's values. An instance that exceeds a limit
 * rejects the certificate, so that it is never mistaken for one with no value. */
static void pin_claim(Reader *reader, const json_t *unknowns) {
  Job *job = reader->job;
  const Query *query = reader->query;
  const Value **values = NEW_ARRAY(reader->arena, const Value *, query->unknowns.count);
  for (size_t i = 0; i < query->unknowns.count; i++)
    if (query->to_pin[i]) values[i] = proper_value_at(reader, json_array_get(unknowns, i));
  Scope scope = program_heading(reader->program, 0, &job->values)->scope;
  scope.complaint = reader->complaint;
  scope.pins.values = values;
  reader->shown = reader->query = query_resolve(scope, query->statement);
}

static Witness read_witness(Reader *reader) {
  const json_t *values = field(reader, reader->root, "values", JSON_ARRAY),
               *nodes = field(reader, reader->root, "derivation", JSON_ARRAY);
  for (size_t i = 0; i < json_array_size(values); i++)
    PUSH(reader->arena, reader->values, read_value(reader, json_array_get(values, i)));
  for (size_t i = 0; i < json_array_size(nodes); i++)
    PUSH(reader->arena, reader->nodes, read_node(reader, json_array_get(nodes, i)));
  const json_t *unknowns = field(reader, reader->root, "witness", JSON_ARRAY),
               *judgements = field(reader, reader->root, "judgements", JSON_ARRAY);
  if (reader->query->to_pin) pin_claim(reader, unknowns);
  const Query *query = reader->query;
  if (json_array_size(unknowns) != query->unknowns.count ||
      json_array_size(judgements) != query->judgements.count)
    REFUSE(reader, "it does not have one entry for each unknown and each judgement of its query");
  Witness witness = witness_make(reader->arena, query);
  for (size_t i = 0; i < query->unknowns.count; i++)
    witness.values[i] = proper_value_at(reader, json_array_get(unknowns, i));
  for (size_t i = 0; i < query->judgements.count; i++) {
    const json_t *entry = json_array_get(judgements, i);
    witness.refuted[i] = json_is_string(entry) && strcmp(json_string_value(entry), "refuted") == 0;
    if (!witness.refuted[i] && !json_is_null(entry))
      witness.derivations[i] = node_at(reader, entry);
  }
  return witness;
}

MqAnswer certificate_verify(Job *job, Complaint *complaint, const char *json, size_t length) {
  enum { FIELDS = 9 };
  Reader reader = {job, &job->arena, .complaint = complaint};
  if (length > LIMIT_CERTIFICATE_BYTES)
    REFUSE(&reader, "it is larger than the limit of %d MiB", LIMIT_CERTIFICATE_BYTES >> 20);
  reader.root = json_parse(reader.arena, complaint, json, length);
  reader.format = json_integer_value(field(&reader, reader.root, "format", JSON_INTEGER));
  if (reader.format < 1 || reader.format > CERTIFICATE_LATEST_FORMAT)
    REFUSE(&reader, "its format, %lld, is %s this version of Matryoshka reads (1 to %d)",
           reader.format, reader.format < 1 ? "not one that" : "newer than",
           CERTIFICATE_LATEST_FORMAT);
  read_claim(&reader);
  Witness witness = read_witness(&reader);
  if (json_object_size(reader.root) != FIELDS) REFUSE(&reader, "it has an unknown field");
  Checker checker = {&job->values, .dialect = reader.query->dialect};
  if (!check_witness(&checker, reader.shown, &witness) || checker.refusal)
    REFUSE(&reader, "the checker refused it: %s, in `%s`", checker.refusal,
           text_clip(reader.arena, span_one_line(reader.arena, checker.refused_at), 60));
  const Witness *checked = CLONE(reader.arena, &witness);
  if (reader.shown == reader.query)
    return answer_make(job, reader.query,
                       (Conclusion){CONCLUDED_WITNESS, .query = reader.query, .witness = checked});
  MqAnswer answer = answer_make(job, reader.query, (Conclusion){.kind = CONCLUDED_NONE});
  answer.commentary.disproof = checked;
  return answer;
}
