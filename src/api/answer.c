/* The public functions that read an answer. */
#include "answer/answer.h"

#include <stdlib.h>

_Static_assert((int)MQ_TABLE == (int)VALUE_TABLE && (int)MQ_THUNK == (int)VALUE_THUNK,
               "the public kinds follow the internal ones");

const char *mq_encoding_name(MqEncoding encoding) {
  static const char *const names[] = {"auto", "unfold", "literal",  "open",
                                      "horn", "audit",  "construct"};
  return (size_t)encoding < G_N_ELEMENTS(names) ? names[encoding] : NULL;
}

const MqAnswer *mq_pending_answer(const MqProgress *progress) {
  return ((const Progress *)progress)->pending;
}

const char *mq_progress_activity(const MqProgress *progress) {
  return ((const Progress *)progress)->activity;
}

MqVerdict mq_verdict(const MqAnswer *answer) { return answer->verdict; }
const char *mq_reason(const MqAnswer *answer) { return answer->conclusion.reason; }
MqBounds mq_bounds(const MqAnswer *answer) { return answer->conclusion.bounds; }

size_t mq_line(const MqAnswer *answer) {
  return answer->certificate ? 0 : span_line(answer->query->statement.span);
}

bool mq_is_last(const MqAnswer *answer) { return !answer->conclusion.ordinal || answer->is_last; }

MqMore mq_more(const MqAnswer *answer) {
  static const MqMore names[] = {[MORE_UNKNOWN] = MQ_MORE_UNKNOWN,
                                 [MORE_EXIST] = MQ_MORE_EXIST,
                                 [MORE_NONE] = MQ_NO_MORE,
                                 [MORE_NONE_IN_BOUNDS] = MQ_NO_MORE_IN_BOUNDS};
  return answer->conclusion.ordinal && answer->is_last ? names[answer->conclusion.more]
                                                       : MQ_MORE_UNKNOWN;
}

bool mq_meets_expectation(const MqAnswer *answer) {
  const Query *query = answer->query;
  if (!query || !query->statement.has_expectation) return true;
  const MqVerdict expected = query->statement.expected;
  return answer->verdict == expected || (expected == MQ_BOUNDED_YES && answer->verdict == MQ_YES) ||
         (expected == MQ_BOUNDED_NO && answer->verdict == MQ_NO);
}

size_t mq_witness_count(const MqAnswer *answer) {
  if (!answer->conclusion.witness) return 0;
  const Query *query = answer->query;
  return separation_of(answer) == SEPARATION_NO_VALUE ? query->statement.binders.count
                                                      : query->unknowns.count;
}

const char *mq_witness_name(const MqAnswer *answer, size_t index) {
  return index < mq_witness_count(answer) ? answer->query->unknowns.items[index].name : NULL;
}

const MqValue *mq_witness_value(const MqAnswer *answer, size_t index) {
  return index < mq_witness_count(answer) ? answer->conclusion.witness->values[index] : NULL;
}

const char *mq_term_name(const MqAnswer *answer, size_t index) {
  const LawUnknown *unknown = answer_term(answer, index);
  return unknown ? unknown->heading : NULL;
}

const char *mq_term_text(const MqAnswer *answer, size_t index) {
  const LawUnknown *unknown = answer_term(answer, index);
  return unknown ? unknown->text : NULL;
}

const char *mq_context_runs(const MqAnswer *answer) {
  return answer_commentary(answer).context.runs;
}

MqValueKind mq_value_kind(const MqValue *value) { return (MqValueKind)value->kind; }

char *mq_value_digits(const MqValue *value) {
  if (value->kind != VALUE_INTEGER && value->kind != VALUE_ADDRESS) return NULL;
  const size_t size = int_bits(value->number) / 3 + 4;
  GString digits = {.str = malloc(size), .allocated_len = size};
  if (digits.str) int_print(&digits, value->number);
  return digits.str;
}

size_t mq_row_count(const MqValue *table) { return table->count; }
const MqValue *mq_row_input(const MqValue *table, size_t index) {
  return index < table->count ? table->rows[index]->left : NULL;
}
const MqValue *mq_row_output(const MqValue *table, size_t index) {
  return index < table->count ? table->rows[index]->right : NULL;
}

const MqValue *mq_value_part(const MqValue *pair_or_thunk, size_t index) {
  return index == 0 ? pair_or_thunk->left : index == 1 ? pair_or_thunk->right : NULL;
}
