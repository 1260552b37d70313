/* One JSON object an answer. docs/reference/json.md describes it; fields may be added, but never
 * changed. */
#include "base/buffer.h"
#include "report/json_values.h"
#include "report/report.h"
#include <string.h>

enum { FORMAT = 1 };

typedef struct {
  Report *report;
  const MqAnswer *answer;
  Arena *arena;
  json_t *object;
  JsonValues values;
} Writer;

static json_t *put(const Writer *writer, const char *key, json_t *child) {
  return json_set(writer->arena, writer->object, key, child);
}

/* A NULL text is left out. */
static void put_text(const Writer *writer, const char *key, const char *text) {
  if (text) json_set_text(writer->arena, writer->object, key, text);
}

static void set_place(Arena *arena, json_t *object, Span span) {
  json_set(arena, object, "line", json_index(span_line(span)));
  json_set(arena, object, "column", json_index(span_column(span)));
}

/* ---- Queries ---- */

static void set_bounds(Arena *arena, json_t *object, MqBounds bounds) {
  json_t *fields = json_set(arena, object, "bounds", json_object());
  json_set(arena, fields, "rows", json_integer(bounds.rows));
  if (bounds.depth != MQ_UNBOUNDED) json_set(arena, fields, "depth", json_integer(bounds.depth));
  if (bounds.width != MQ_UNBOUNDED) json_set(arena, fields, "width", json_integer(bounds.width));
}

static void put_bounds(const Writer *writer) {
  const Conclusion *conclusion = &writer->answer->conclusion;
  if (conclusion->encoding == MQ_AUTO) return;
  put_text(writer, "encoding", mq_encoding_name(conclusion->encoding));
  set_bounds(writer->arena, writer->object, conclusion->bounds);
  if (conclusion->kind == CONCLUDED_UNKNOWN || conclusion->kind == CONCLUDED_FAULT) return;
  json_t *limits = put(writer, "limited_by", json_array());
  if (conclusion->kind == CONCLUDED_NONE || conclusion->kind == CONCLUDED_WITNESS) return;
  if (conclusion->limits.rows) json_push(writer->arena, limits, json_string("rows"));
  const char *second = conclusion->encoding == MQ_LITERAL ? "width" : "depth";
  if (conclusion->limits.depth) json_push(writer->arena, limits, json_string(second));
}

static void put_verdict(const Writer *writer) {
  const MqAnswer *answer = writer->answer;
  put_text(writer, "verdict", verdict_name(answer->verdict));
  put(writer, "checked", json_boolean(mq_is_checked(answer)));
  put_text(writer, "unconfirmed", answer_commentary(answer).unconfirmed);
  put_bounds(writer);
  const MissingPart part = report_missing_part(writer->report);
  if (!part.reason) return;
  json_t *fields = put(writer, "no_value", json_object());
  json_set_text(writer->arena, fields, "part", span_one_line(writer->arena, part.span));
  json_set_text(writer->arena, fields, "reason", part.reason);
}

static void put_witness(Writer *writer) {
  const MqAnswer *answer = writer->answer;
  json_t *witness = put(writer, "witness", json_object());
  for (size_t i = 0; i < mq_witness_count(answer); i++) {
    const char *name = mq_witness_name(answer, i);
    json_set(writer->arena, name ? witness : writer->object, name ? name : "separator",
             json_value(&writer->values, answer->conclusion.witness->values[i]));
  }
  const Value *crowded = report_crowded_cell(writer->report);
  if (crowded) put(writer, "crowded_cell", json_value(&writer->values, crowded));
}

static void put_count(const Writer *writer) {
  static const char *const more[] = {[MORE_UNKNOWN] = "unknown",
                                     [MORE_EXIST] = "yes",
                                     [MORE_NONE] = "no",
                                     [MORE_NONE_IN_BOUNDS] = "bounded-no"};
  const MqAnswer *answer = writer->answer;
  if (answer->conclusion.ordinal) put(writer, "number", json_index(answer->conclusion.ordinal));
  if (answer->is_last && (answer->conclusion.ordinal || !answer->conclusion.witness))
    put_text(writer, "more", more[answer->conclusion.more]);
}

static void put_expectation(const Writer *writer) {
  const Statement *statement = &writer->report->query->statement;
  if (!statement->has_expectation) return;
  put_text(writer, "expected", verdict_name(statement->expected));
  put(writer, "as_expected", json_boolean(mq_meets_expectation(writer->answer)));
}

static void put_failures(const Writer *writer) {
  const Failures failures = writer->answer->conclusion.failures;
  json_t *entries = failures.count ? put(writer, "failures", json_array()) : NULL;
  EACH (failure, failures) {
    json_t *entry = json_push(writer->arena, entries, json_object());
    json_set_text(writer->arena, entry, "encoding", mq_encoding_name(failure->encoding));
    json_set_text(writer->arena, entry, "reason", failure->reason);
  }
}

static void put_arguments(const Writer *writer, Tried tried) {
  Arena *arena = writer->arena;
  const Query *query = answer_families(writer->answer).query;
  json_t *fields = put(writer, "arguments", json_object());
  json_t *unknowns = json_set(arena, fields, "unknowns", json_array());
  for (size_t i = 0; i < query->unknowns.count; i++)
    if (query->to_pin[i]) json_push(arena, unknowns, json_string(query->unknowns.items[i].name));
  json_set(arena, fields, "reach", json_index(tried.reach));
  json_set(arena, fields, "tried", json_index(tried.count));
  json_set(arena, fields, "undecided", json_index(tried.undecided));
  if (tried.undecided) json_set_text(arena, fields, "first_undecided", tried.first_undecided);
  if (tried.limits.rows) json_set(arena, fields, "rows", json_integer(tried.bounds.rows));
  if (tried.limits.depth) json_set(arena, fields, "depth", json_integer(tried.bounds.depth));
}

static void put_families(const Writer *writer) {
  Arena *arena = writer->arena;
  const FamilyNote *note = writer->answer->conclusion.families;
  if (!note) return;
  if (note->tried.count) put_arguments(writer, note->tried);
  put_text(writer, "failed_step", note->failed_step);
  put_text(writer, "lemma_needed", note->lemma_needed);
  if (!note->is_proved) return;
  json_t *fields = put(writer, "induction", json_object());
  if (note->measure) json_set_text(arena, fields, "on", note->measure);
  json_t *lemmas = json_set(arena, fields, "lemmas", json_array());
  EACH (lemma, note->lemmas) json_push(arena, lemmas, json_index(span_line(*lemma)));
  json_set(arena, fields, "steps", json_index(note->steps));
}

static void put_inner(const Writer *writer) {
  const Nesting *nesting = &writer->report->query->nesting;
  const InnerNote note = answer_inner(writer->answer);
  if (!nesting->claims.count) return;
  put(writer, "refuted", json_index(note.refuted));
  json_t *entries = note.claims ? put(writer, "inner", json_array()) : NULL;
  for (size_t i = 0; entries && i < nesting->claims.count; i++) {
    Writer part = *writer;
    const MqAnswer claim = answer_make(writer->answer->job, note.claims[i].query, note.claims[i]);
    part.answer = &claim;
    part.object = json_push(writer->arena, entries, json_object());
    set_place(part.arena, part.object, nesting->claims.items[i].span);
    put(&part, "exact", json_boolean(part.answer->verdict == MQ_YES));
    put_text(&part, "evidence", evidence_name(part.answer));
    put_bounds(&part);
    put_families(&part);
  }
}

static void put_sentences(const Writer *writer, const char *key, Texts sentences) {
  json_t *texts = sentences.count ? put(writer, key, json_array()) : NULL;
  EACH (sentence, sentences) json_push(writer->arena, texts, json_string(*sentence));
}

static void put_cut_run(const Writer *writer, CutRun cut) {
  if (!cut.at) return;
  json_t *fields = put(writer, "cut", json_object());
  json_set_text(writer->arena, fields, "at", cut.at);
  json_set(writer->arena, fields, "depth", json_integer(cut.bounds.depth));
  if (cut.is_undecided && *cut.at) put_text(writer, "left_out", cut.at);
}

static void put_terms(const Writer *writer) {
  const MqAnswer *answer = writer->answer;
  const bool has_terms =
      answer_term(answer, 0) || (mq_context(answer) && query_is_contextual(answer->query));
  json_t *fields = has_terms ? put(writer, "terms", json_object()) : NULL;
  const LawUnknown *unknown = NULL;
  for (size_t i = 0; (unknown = answer_term(answer, i)); i++)
    json_set_text(writer->arena, fields, unknown->binder.name, unknown->text);
  put_sentences(writer, "sides", report_sides(writer->report));
  put_sentences(writer, "over_values", report_values_named_like_terms(writer->report));
}

static void put_comparison(const Writer *writer) {
  const Commentary commentary = answer_commentary(writer->answer);
  const Comparand *against = writer->report->query->comparison.against;
  const Separation separation = separation_of(writer->answer);
  if (separation == SEPARATION_IN_MEANING)
    put_text(writer, "separator_in", against ? "meaning" : "first");
  if (separation == SEPARATION_IN_OTHER)
    put_text(writer, "separator_in", !against ? "second" : against->set ? "set" : "type");
  if (commentary.equivalence == EQUIVALENCE_PROVED ||
      (commentary.optimised && writer->answer->verdict == MQ_YES))
    put_text(writer, "equivalent", "yes");
  else if (commentary.equivalence == EQUIVALENCE_UNKNOWN)
    put_text(writer, "equivalent", "unknown");
  if (!commentary.context.text) return;
  put_text(writer, "context", commentary.context.text);
  put(writer, "context_checked", json_boolean(!commentary.context.is_inductive));
  json_t *programs = put(writer, "programs", json_array());
  for (size_t i = 0; i < 2; i++)
    json_push(writer->arena, programs, json_string(commentary.context.programs[i]));
}

static void put_query_answer(Writer *writer) {
  const Commentary commentary = answer_commentary(writer->answer);
  const MqAnswer *answer = writer->answer;
  put_verdict(writer);
  if (answer->conclusion.witness) put_witness(writer);
  put_count(writer);
  put_failures(writer);
  put_families(writer);
  put_inner(writer);
  put_cut_run(writer, answer->conclusion.cut);
  put_sentences(writer, "unfinished", answer->conclusion.unfinished);
  put_terms(writer);
  put_comparison(writer);
  if (commentary.stores.kind != STORES_NOT_SHOWN)
    put_text(writer, "stores", commentary.stores.kind == STORES_DIFFER ? "differ" : "private");
  put_sentences(writer, "invariants", answer->conclusion.invariants);
  put_text(writer, "result", commentary.optimised);
  if (commentary.why.count) put_text(writer, "why", report_why(writer->report));
  put_expectation(writer);
}

/* ---- Other statements ---- */

static void put_run(const Writer *writer) {
  const MqAnswer *answer = writer->answer;
  Arena *arena = writer->arena;
  const Run *run = &answer->run.run;
  const char *kind =
      run->end == RUN_OUT_OF_STEPS ? "out_of_steps" : report_headline(writer->report);
  json_t *result = put(writer, "result", json_object());
  json_set_text(arena, result, strcmp(kind, "integer") ? kind : "int", answer->run.text);
  if (run->end != RUN_VALUE) {
    json_set_text(arena, result, "reason", run->why);
    set_place(arena, result, run->at->span);
  }
  put(writer, "steps", json_index(run->steps));
  json_t *trace = answer_trace(answer).count ? put(writer, "trace", json_array()) : NULL;
  EACH (step, answer_trace(answer)) json_push(arena, trace, json_string(*step));
}

static void set_reachability(Arena *arena, json_t *fields, Reachability known) {
  json_set_text(arena, fields, "verdict", verdict_name(known.verdict));
  if (known.is_at_type) json_set(arena, fields, "at_type", json_true());
  if (known.verdict == MQ_UNKNOWN) {
    json_set_text(arena, fields, "reason", known.reason);
    return;
  }
  json_set_text(arena, fields, "encoding", mq_encoding_name(known.encoding));
  if (known.verdict == MQ_BOUNDED_NO) set_bounds(arena, fields, known.bounds);
}

static void put_illustration(Writer *writer) {
  const MqAnswer *answer = writer->answer;
  Arena *arena = writer->arena;
  const ValueList members = answer_members(answer);
  put(writer, "result", members.count ? json_value(&writer->values, *members.items) : json_null());
  put(writer, "checked", json_boolean(members.count));
  if (!members.count)
    set_reachability(arena, put(writer, "member", json_object()),
                     answer_illustration(answer)->member);
  json_t *unreached = put(writer, "unreached", json_array());
  EACH (place, answer_illustration(answer)->places) {
    if (place->is_needed) continue;
    json_t *entry = json_push(arena, unreached, json_object());
    if (place->span.source != writer->report->query->statement.span.source)
      json_set_text(arena, entry, "file", place->span.source->name);
    set_place(arena, entry, place->span);
    set_reachability(arena, entry, place->need);
  }
}

static void put_result(Writer *writer) {
  const MqAnswer *answer = writer->answer;
  const StatementKind kind = writer->report->query->statement.kind;
  if (kind == STATEMENT_RUN) {
    put_run(writer);
  } else if (kind == STATEMENT_ILLUSTRATE) {
    put_illustration(writer);
  } else if (kind == STATEMENT_VALOF) {
    put(writer, "result", json_value(&writer->values, answer_members(answer).items[0]));
  } else if (kind == STATEMENT_ENUMERATE) {
    json_t *members = put(writer, "result", json_array());
    EACH (member, answer_members(answer))
      json_push(writer->arena, members, json_value(&writer->values, *member));
    put(writer, "checked", json_true());
    put(writer, "exhausted", json_boolean(answer->conclusion.more == MORE_NONE));
  } else {
    put_text(writer, "result", report_sentence(writer->report));
  }
}

/* ---- What the options add ---- */

static void put_lambdas(Writer *writer) {
  Arena *arena = writer->arena;
  json_t *lambdas = put(writer, "lambdas", json_array());
  EACH (each, writer->report->lambdas) {
    json_t *entry = json_push(arena, lambdas, json_object());
    json_set_text(arena, entry, "label", report_lambda_label(writer->report, each->lambda));
    set_place(arena, entry, each->lambda->span);
    json_t *tables = json_set(arena, entry, "tables", json_array());
    EACH (table, each->tables) json_push(arena, tables, json_value(&writer->values, *table));
  }
}

static void put_types(const Writer *writer) {
  const Report *report = writer->report;
  json_t *types = put(writer, "types", json_object());
  for (size_t i = 0; i < mq_witness_count(writer->answer); i++)
    json_set_text(writer->arena, types, report_unknown_name(report, i),
                  names_define(&report->names, writer->answer->conclusion.witness->values[i], 0));
}

/* The definitions of the names that "why" or a type uses. */
static void put_names(const Writer *writer) {
  const Names *names = &writer->report->names;
  json_t *texts = names->named.count ? put(writer, "names", json_object()) : NULL;
  EACH (value, names->named)
    json_set_text(writer->arena, texts, names_of(names, *value)->name,
                  names_define(names, *value, 0));
}

/* ---- The object ---- */

static void put_answer(Writer *writer) {
  Arena *arena = writer->arena;
  Report *report = writer->report;
  const MqAnswer *answer = writer->answer;
  const bool uses_names = answer_commentary(answer).why.count ||
                          report->query->statement.kind == STATEMENT_TYPOF ||
                          (report->style.types && answer->conclusion.witness);
  report->style.explain = false;
  if (uses_names) report_prepare(report, false);
  if (!uses_names && report->style.tables) report_gather_lambdas(report);
  const JsonValues *values = &writer->values;
  writer->values =
      (JsonValues){arena, json_owned(arena, json_array()), json_owned(arena, json_array()),
                   .thunks = json_owned(arena, json_array())};
  if (answer->certificate) {
    put_text(writer, "lang", dialect_name(report->query->dialect));
    put(writer, "definitions", json_definitions(arena, report->query));
  }
  if (answer->verdict == MQ_RESULT)
    put_result(writer);
  else if (answer->verdict == MQ_ILL_TYPED)
    put_text(writer, "error", answer->type);
  else
    put_query_answer(writer);
  if (report->style.tables && answer->conclusion.witness) put_lambdas(writer);
  if (report->style.types && answer->conclusion.witness) put_types(writer);
  put_names(writer);
  if (answer->conclusion.witness || answer_members(answer).count ||
      answer->conclusion.more == MORE_NONE)
    put(writer, "tables", json_incref(values->tables));
  if (json_array_size(values->pairs)) put(writer, "pairs", json_incref(values->pairs));
  if (json_array_size(values->thunks)) put(writer, "thunks", json_incref(values->thunks));
}

static Writer start_object(Report *report) {
  const MqAnswer *answer = report->answer;
  const Writer writer = {.report = report,
                         .answer = answer,
                         .arena = report->arena,
                         .object = json_owned(report->arena, json_object())};
  put(&writer, "format", json_integer(FORMAT));
  put_text(&writer, "file",
           answer->certificate ? answer->certificate : report->query->statement.span.source->name);
  if (!answer->certificate) put(&writer, "line", json_index(mq_line(answer)));
  if (report->query)
    put_text(&writer, "query", report_query_text(report));
  else
    put_text(&writer, "verdict", verdict_name(answer->verdict));
  return writer;
}

static void finish_object(const Writer *writer) {
  const MqAnswer *answer = writer->answer;
  put_text(writer, "evidence", evidence_name(answer));
  if (answer->verdict != MQ_ILL_TYPED) put_text(writer, "reason", answer->conclusion.reason);
  json_t *stats = put(writer, "stats", json_object());
  json_set(writer->arena, stats, "z3_calls", json_index(answer->conclusion.z3_calls));
  json_set(writer->arena, stats, "seconds", json_real(answer->seconds));
  json_write(writer->arena, writer->report->out, writer->object);
  string_append_c(writer->arena, writer->report->out, '\n');
}

void write_json(Report *report) {
  Writer writer = start_object(report);
  if (report->query) put_answer(&writer);
  finish_object(&writer);
}

void write_json_verdict(Report *report) {
  const MqVerdict verdict = report->answer->verdict;
  const Writer writer = start_object(report);
  if (report->query && verdict != MQ_RESULT && verdict != MQ_ILL_TYPED) {
    put_verdict(&writer);
    put_count(&writer);
    put_expectation(&writer);
  }
  put(&writer, "incomplete", json_true());
  finish_object(&writer);
}
