/* One JSON object an answer. docs/json.md describes it; fields may be added, but never changed. */
#include "report/json_tree.h"
#include "report/report.h"
#include <string.h>

enum { FORMAT = 1 };

typedef struct {
  Arena *arena;
  json_t *tables, *pairs, *thunks;
  Memo references, rows;
} Lists;

static json_t *reference(Lists *lists, const Value *value);

/* Each is built once and shared, since Matryoshka tables repeat their rows. */
static json_t *halves(Lists *lists, const Value *pair) {
  json_t *both = memo_get(&lists->rows, KEY(pair));
  if (both) return both;
  json_t *left = reference(lists, pair->left);
  both = json_owned(lists->arena, json_pack("[OO]", left, reference(lists, pair->right)));
  memo_put(lists->arena, &lists->rows, KEY(pair), both);
  return both;
}

static json_t *list_in(json_t *list, const char *kind, json_t *entry) {
  json_array_append(list, entry);
  return json_pack("{so}", kind, json_index(json_array_size(list) - 1));
}

static json_t *make_reference(Lists *lists, const Value *value) {
  switch (value->kind) {
  case VALUE_INTEGER: return json_pack("{ss}", "int", int_text(lists->arena, value->number));
  case VALUE_ADDRESS: return json_pack("{ss}", "address", int_text(lists->arena, value->number));
  case VALUE_WRONG: return json_pack("{sb}", "wrong", true);
  case VALUE_PAIR: return list_in(lists->pairs, "pair", halves(lists, value));
  case VALUE_THUNK:
    return list_in(lists->thunks, "thunk",
                   value->left ? reference(lists, value->left) : json_null());
  default: {
    json_t *rows = json_owned(lists->arena, json_array());
    arena_charge(lists->arena, value->count * 64);
    for (size_t i = 0; i < value->count; i++)
      json_array_append(rows, halves(lists, value->rows[i]));
    return list_in(lists->tables, "table", rows);
  }
  }
}

static json_t *reference(Lists *lists, const Value *value) {
  budget_tick(lists->arena->budget);
  json_t *made = memo_get(&lists->references, KEY(value));
  if (!made)
    memo_put(lists->arena, &lists->references, KEY(value),
             made = json_owned(lists->arena, make_reference(lists, value)));
  return made;
}

static void put_bounds(json_t *object, MqBounds bounds) {
  json_t *fields = json_put(object, "bounds", json_pack("{sI}", "rows", (json_int_t)bounds.rows));
  if (bounds.depth != MQ_UNBOUNDED) json_put(fields, "depth", json_integer(bounds.depth));
  if (bounds.width != MQ_UNBOUNDED) json_put(fields, "width", json_integer(bounds.width));
}

static void put_witness(json_t *object, const Report *report, Lists *lists) {
  const MqAnswer *answer = report->answer;
  json_t *witness = json_put(object, "witness", json_object());
  for (size_t i = 0; i < mq_witness_count(answer); i++) {
    const char *name = mq_witness_name(answer, i);
    json_object_set(name ? witness : object, name ? name : "separator",
                    reference(lists, answer->witness->values[i]));
  }
  if (!answer->ordinal) return;
  json_put(object, "number", json_index(answer->ordinal));
  static const char *const more[] = {"unknown", "yes", "no", "bounded-no"};
  if (answer->is_last) json_put(object, "more", json_string(more[answer->more]));
}

static void put_verdict(json_t *object, Report *report, Lists *lists) {
  const MqAnswer *answer = report->answer;
  json_put(object, "verdict", json_string(verdict_name(answer->verdict)));
  json_put(object, "checked", json_boolean(answer->witness != NULL));
  if (answer->encoding != MQ_AUTO) {
    json_put(object, "encoding",
             json_string(answer->encoding == MQ_LITERAL ? "literal" : "unfold"));
    put_bounds(object, answer->bounds);
  }
  if (answer->witness) put_witness(object, report, lists);
  if (answer->text) json_put(object, "result", json_string(answer->text));
  if (answer->why.count) json_put(object, "why", json_string(report_why(report)));
  if (!report->query->statement.has_expectation) return;
  json_put(object, "expected", json_string(verdict_name(report->query->statement.expected)));
  json_put(object, "as_expected", json_boolean(mq_meets_expectation(answer)));
}

static void put_run(json_t *object, const Report *report) {
  const MqAnswer *answer = report->answer;
  const Run *run = &answer->run;
  const char *kind = run->end == RUN_OUT_OF_STEPS ? "out_of_steps" : report_headline(report);
  json_t *result = json_put(
      object, "result", json_pack("{ss}", strcmp(kind, "integer") ? kind : "int", answer->text));
  if (run->end != RUN_VALUE) {
    json_put(result, "reason", json_string(run->why));
    json_put(result, "line", json_index(span_line(run->at->span)));
    json_put(result, "column", json_index(span_column(run->at->span)));
  }
  json_put(object, "steps", json_index(run->steps));
  json_t *trace = answer->trace.count ? json_put(object, "trace", json_array()) : NULL;
  EACH (step, answer->trace) json_add(trace, json_string(*step));
}

/* The definitions of the names that "why" or a type uses. */
static void put_names(json_t *object, const Report *report) {
  json_t *names = report->names.named.count ? json_put(object, "names", json_object()) : NULL;
  EACH (value, report->names.named)
    json_put(names, names_of(&report->names, *value)->name,
             json_string(names_define(&report->names, *value, 0)));
}

static void put_result(json_t *object, const Report *report, Lists *lists) {
  const MqAnswer *answer = report->answer;
  const StatementKind kind = report->query->statement.kind;
  if (kind == STATEMENT_RUN) {
    put_run(object, report);
  } else if (kind == STATEMENT_VALOF) {
    json_object_set(object, "result", reference(lists, answer->members.items[0]));
  } else if (kind == STATEMENT_ENUMERATE) {
    json_t *members = json_put(object, "result", json_array());
    EACH (member, answer->members) json_array_append(members, reference(lists, *member));
    json_put(object, "checked", json_true());
    json_put(object, "exhausted", json_boolean(answer->more == MORE_NONE));
  } else {
    json_put(object, "result", json_string(report_sentence(report)));
  }
}

static void put_lambdas(json_t *object, const Report *report, Lists *lists) {
  json_t *lambdas = json_put(object, "lambdas", json_array());
  EACH (taken, report->lambdas) {
    const Span span = taken->lambda->span;
    json_t *entry = json_add(
        lambdas, json_pack("{sssoso}", "label", report_lambda_label(report, taken->lambda), "line",
                           json_index(span_line(span)), "column", json_index(span_column(span))));
    json_t *tables = json_put(entry, "tables", json_array());
    EACH (table, taken->tables) json_array_append(tables, reference(lists, *table));
  }
}

static void put_answer(json_t *object, Report *report) {
  const MqAnswer *answer = report->answer;
  Arena *arena = report->arena;
  Lists lists = {arena, json_owned(arena, json_array()), json_owned(arena, json_array()),
                 .thunks = json_owned(arena, json_array())};
  const bool uses_names = answer->why.count || report->query->statement.kind == STATEMENT_TYPOF ||
                          (report->style.types && answer->witness);
  report->style.explain = false;
  if (uses_names) report_prepare(report, false);
  if (!uses_names && report->style.tables) report_gather_lambdas(report);
  if (!answer->certificate) json_put(object, "line", json_index(mq_line(answer)));
  json_put(object, "query", json_string(report_query_text(report)));
  if (answer->certificate) {
    json_put(object, "lang", json_string(dialect_name(report->query->dialect)));
    json_put(object, "definitions", json_definitions(arena, report->query));
  }
  if (answer->verdict == MQ_RESULT) put_result(object, report, &lists);
  if (answer->verdict == MQ_ILL_TYPED) json_put(object, "error", json_string(answer->text));
  if (answer->verdict != MQ_RESULT && answer->verdict != MQ_ILL_TYPED)
    put_verdict(object, report, &lists);
  if (report->style.tables && answer->witness) put_lambdas(object, report, &lists);
  json_t *types =
      report->style.types && answer->witness ? json_put(object, "types", json_object()) : NULL;
  for (size_t i = 0; types && i < mq_witness_count(answer); i++)
    json_put(types, report_unknown_name(report, i),
             json_string(names_define(&report->names, answer->witness->values[i], 0)));
  put_names(object, report);
  if (answer->witness || answer->members.count || answer->more == MORE_NONE)
    json_object_set(object, "tables", lists.tables);
  if (json_array_size(lists.pairs)) json_object_set(object, "pairs", lists.pairs);
  if (json_array_size(lists.thunks)) json_object_set(object, "thunks", lists.thunks);
}

void write_json(Report *report) {
  const MqAnswer *answer = report->answer;
  char *file = g_utf8_make_valid(
      answer->certificate ? answer->certificate : report->query->statement.span.source->name, -1);
  arena_defer(report->arena, g_free, file);
  json_t *object = json_owned(report->arena, json_pack("{siss}", "format", FORMAT, "file", file));
  if (report->query)
    put_answer(object, report);
  else
    json_put(object, "verdict", json_string(verdict_name(answer->verdict)));
  if (answer->reason && answer->verdict != MQ_ILL_TYPED)
    json_put(object, "reason", json_string(answer->reason));
  json_put(
      object, "stats",
      json_pack("{sosf}", "z3_calls", json_index(answer->z3_calls), "seconds", answer->seconds));
  json_append_to(report->out, object);
  g_string_append_c(report->out, '\n');
}
