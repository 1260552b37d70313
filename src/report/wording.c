/* Each answer in words. Every format uses these, so that none can say more than another. */
#include "base/limits.h"
#include "report/report.h"
#include "solve/flaws.h"

static const char *plural(size_t count) { return count == 1 ? "" : "s"; }

static bool seeks_only_separator(const Query *query) {
  return (query->comparison.left || query->comparison.against) &&
         query->nesting.compared != COMPARED_AMONG_OTHERS;
}

static const char *sought(const Query *query) {
  if (query_is_contextual(query)) return "separating value, of those that programs can have,";
  if (!query->refutes && query->statement.binders.count) return "witness";
  if (seeks_only_separator(query)) return "separating value";
  if (query->refutes) return "counterexample";
  return query->unknowns.count ? "witness" : "derivation";
}

const char *report_rows(const Report *report, long most) {
  const Dialect dialect = report->query->dialect;
  const char *compound = !dialect_has_other_values(dialect) ? NULL
                         : dialect_has(dialect, HAS_THUNKS) ? "thunk"
                                                            : "pair";
  if (most == 0)
    return compound ? arena_printf(report->arena, "only empty tables and no %s", compound)
                    : "only empty tables";
  return arena_printf(report->arena, "at most %ld row%s%s", most, plural((size_t)most),
                      compound ? arena_printf(report->arena, " (a %s counts as one)", compound)
                               : "");
}

const char *report_bounds(const Report *report, const Conclusion *searched) {
  const MqBounds bounds = searched->bounds;
  const char *rows = report_rows(report, bounds.rows);
  if (searched->encoding == MQ_LITERAL && searched->limits.depth)
    return arena_printf(
        report->arena,
        "with %s in the whole derivation and at most %ld in a lambda's table%s (strict bounds)",
        rows, bounds.width,
        dialect_has(report->query->dialect, HAS_THUNKS) ? " or steps in a fix" : "");
  if (searched->encoding == MQ_LITERAL)
    return arena_printf(report->arena, "with %s in the whole derivation (strict bounds)", rows);
  const char *depth = arena_printf(report->arena, "calls nested at most %ld deep", bounds.depth);
  if (searched->limits.rows && searched->limits.depth)
    return arena_printf(report->arena, "with %s and %s", rows, depth);
  return arena_printf(report->arena, "with %s", searched->limits.rows ? rows : depth);
}

static const char *bounded_sentence(const Report *report) {
  const Conclusion *searched = &report->answer->conclusion;
  const Stop stop = searched->stopped_by;

  if (answer_families(report->answer).tried.count)
    return arena_printf(report->arena, "no %s with %s%s.", sought(report->query),
                        report_arguments_tried(report),
                        stop == STOP_TIME ? "; raise --timeout to try more" : "");
  const char *second = searched->encoding == MQ_LITERAL ? "`width`" : "`depth`";
  const char *raise = !searched->limits.depth ? "`rows`"
                      : searched->limits.rows ? arena_printf(report->arena, "`rows` or %s", second)
                                              : second;
  const char *ending = arena_printf(report->arena, "raise %s to search further", raise);
  if (stop == STOP_TIME || stop == STOP_MEMORY)
    ending = arena_printf(report->arena, "it ran %s there, so raise %s to reach a larger %s",
                          stop_reason(stop), stop == STOP_TIME ? "--timeout" : "--memory", raise);
  else if (!searched->limits.rows && (stop == STOP_STACK || searched->bounds.depth >= LIMIT_DEPTH))
    ending = "`depth` can go no higher";
  /* A larger depth cannot settle a run that never ends. More time helps only to find a proof. */
  const CutRun cut = searched->cut;
  if (cut.is_undecided && stop == STOP_TIME)
    ending =
        cut.retries
            ? "it ran out of time there"
            : "it ran out of time there, and a longer --timeout may decide the run that was cut";
  return arena_printf(report->arena, "no %s %s; %s.", sought(report->query),
                      report_bounds(report, searched), ending);
}

/* Ends a sentence about a witness. */
static const char *standing(const Report *report) {
  return report->answer->conclusion.unfinished.count ? "; part of that rests on an induction"
                                                     : ", checked";
}

/* As in " number 2"; empty outside a count. */
static const char *number_text(const Report *report) {
  const size_t ordinal = report->answer->conclusion.ordinal;
  return ordinal ? arena_printf(report->arena, " number %zu", ordinal) : "";
}

const char *report_here_is(const Report *report, const char *noun) {
  const char *number = number_text(report);
  return arena_printf(report->arena, "here is %s%s%s", *number ? "" : "a ", noun, number);
}

const char *report_separator(const Report *report) {
  const bool in_meaning = separation_of(report->answer) == SEPARATION_IN_MEANING;
  const char *number = number_text(report);
  const Comparison *comparison = &report->query->comparison;
  const char *name = report_unknown_name(report, comparison->separator);
  if (!comparison->against)
    return arena_printf(report->arena, "`%s`%s is in the %s meaning and not in the %s%s.", name,
                        number, in_meaning ? "first" : "second", in_meaning ? "second" : "first",
                        standing(report));
  const char *other = comparison->against->set ? "the set" : "the type";
  return arena_printf(report->arena, "`%s`%s is in %s and not in %s%s.", name, number,
                      in_meaning ? "the meaning" : other, in_meaning ? other : "the meaning",
                      standing(report));
}

static const char *no_value_sentence(const Report *report) {
  static const char cause[] = "a part of the comparison has no value.";
  if (mq_witness_count(report->answer) == 0) return cause;
  const char *noun = report->query->refutes ? "counterexample" : "witness";
  return arena_printf(report->arena, "%s%s: %s", report_here_is(report, noun), standing(report),
                      cause);
}

/* A certificate of a subtyping is checked by the order on values alone. */
static bool follows_figure_5(const Report *report) {
  return report->query->statement.kind == STATEMENT_SUBTYPE && !report->answer->certificate;
}

static const char *witness_sentence(const Report *report) {
  const Query *query = report->query;
  if (follows_figure_5(report)) return "by Figure 5.";
  if (query->unknowns.count == 0 && report->answer->conclusion.unfinished.count)
    return query->refutes ? "it is false, whatever the bounds."
                          : "it is true, whatever the bounds.";
  if (query->unknowns.count == 0 && !query->statement.law)
    return query->judgements.count ? "the checker confirmed it." : "it is true.";
  const Separation separation = separation_of(report->answer);
  if (separation == SEPARATION_NO_VALUE) return no_value_sentence(report);
  if (separation != SEPARATION_NOT_SOUGHT) return report_separator(report);
  return arena_printf(report->arena, "%s%s.", report_here_is(report, sought(query)),
                      standing(report));
}

static const char *exact_sentence(const Report *report) {
  const Query *query = report->query;
  if (follows_figure_5(report)) return "Figure 5 does not derive it.";
  if (query->unknowns.count == 0 ||
      (query->statement.kind == STATEMENT_CHECK && !seeks_only_separator(query)))
    return query->refutes ? "it is true, whatever the bounds."
                          : "it is false, whatever the bounds.";
  if (query->statement.kind == STATEMENT_OPTIMIZE)
    return "the two terms mean the same, whatever the bounds.";
  return arena_printf(report->arena, "there is no %s, whatever the bounds.", sought(query));
}

static const char *run_kind(const Run *run) {
  if (run->end != RUN_VALUE) return run->end == RUN_STUCK ? "stuck" : "out of steps";
  const TermKind kind = run->value->kind;
  if (kind == TERM_INTEGER) return "integer";
  return kind == TERM_PAIR ? "pair" : kind == TERM_VARIABLE ? "address" : "closure";
}

const char *report_headline(const Report *report) {
  const MqAnswer *answer = report->answer;
  if (answer->verdict != MQ_RESULT) return verdict_name(answer->verdict);
  const size_t members = answer_members(answer).count;
  switch (report->query->statement.kind) {
  case STATEMENT_RUN: return run_kind(&answer->run.run);
  case STATEMENT_ENUMERATE:
    return arena_printf(report->arena, "%zu member%s", members, plural(members));
  case STATEMENT_ILLUSTRATE: return illustration_headline(report);
  case STATEMENT_VALOF: return "value";
  case STATEMENT_TYPE:
  case STATEMENT_TYPOF: return "type";
  case STATEMENT_CHECK:
  case STATEMENT_EXISTS:
  case STATEMENT_FORALL:
  case STATEMENT_SUBTYPE:
  case STATEMENT_OPTIMIZE:
  case DECLARATIONS: break;
  }
  g_assert_not_reached();
}

static const char *result_sentence(const Report *report) {
  const ValueList members = answer_members(report->answer);
  const MqAnswer *answer = report->answer;
  if (answer_illustration(answer)) return illustration_sentence(report);
  if (report->query->statement.kind == STATEMENT_ENUMERATE) {
    if (answer->conclusion.more == MORE_NONE)
      return members.count                 ? "each is checked, and there are no more."
             : report->query->statement.at ? "none fits the type."
                                           : "the meaning is empty.";
    if (answer->conclusion.reason)
      return arena_printf(report->arena, "%s; the meaning may have more.",
                          answer->conclusion.reason);
    return answer->conclusion.limits.depth ? "each is checked; smaller ones may need deeper calls."
                                           : "the smallest, each checked.";
  }
  if (members.count) return names_refer(&report->names, members.items[0]);
  if (answer->kind == RESULT_TYPE) return answer->type;
  const Run *run = &answer->run.run;
  if (run->end == RUN_VALUE) return answer->run.text;
  const char *place =
      arena_printf(report->arena, "in `%s` at %s", answer->run.text,
                   span_place(report->arena, run->at->span, report->query->statement.span.source));
  if (run->end == RUN_STUCK) return arena_printf(report->arena, "%s, %s.", run->why, place);
  const bool at_limit = run->steps == answer->job->options.steps;
  return arena_printf(report->arena, "%s after %zu step%s, %s.",
                      at_limit ? "still running" : run->why, run->steps, plural(run->steps), place);
}

const char *report_sentence(const Report *report) {
  const MqAnswer *answer = report->answer;
  const char *nested = report_inner_sentence(report);
  const char *special = nested ? nested : report_law_sentence(report);
  if (special) return special;
  switch (answer->verdict) {
  case MQ_YES:
  case MQ_NO: return answer->conclusion.witness ? witness_sentence(report) : exact_sentence(report);
  case MQ_BOUNDED_YES:
  case MQ_BOUNDED_NO: return bounded_sentence(report);
  case MQ_RESULT: return result_sentence(report);
  case MQ_ILL_TYPED: return answer->type;
  case MQ_FAULT:
    return arena_printf(report->arena, "%s. This is a bug in Matryoshka.",
                        answer->conclusion.reason);
  case MQ_UNKNOWN:
  case MQ_REJECTED: break;
  }
  return arena_printf(report->arena, "%s.", answer->conclusion.reason);
}

static const char *more_sentence(const Report *report) {
  const Stop stop = report->answer->conclusion.stopped_by;
  const char *ending = stop == STOP_NONE ? ""
                       : stop == STOP_CANCELLED
                           ? "; the search was cancelled"
                           : arena_printf(report->arena, "; the search ran %s", stop_reason(stop));
  switch (report->answer->conclusion.more) {
  case MORE_EXIST: return "More exist.";
  case MORE_NONE: return "No more exist, whatever the bounds.";
  case MORE_NONE_IN_BOUNDS:
    return arena_printf(report->arena, "No more exist %s%s.",
                        report_bounds(report, &report->answer->conclusion), ending);
  case MORE_UNKNOWN: break;
  }
  return arena_printf(report->arena, "Whether more exist is unknown%s.", ending);
}

const char *report_why(const Report *report) {
  GString *why = arena_string(report->arena);
  EACH (phrase, answer_commentary(report->answer).why) {
    g_string_append(why, phrase->text);
    if (phrase->value) g_string_append(why, names_refer(&report->names, phrase->value));
  }
  return why->str;
}

MissingPart report_missing_part(const Report *report) {
  const MqAnswer *answer = report->answer;
  const Statement *statement = &report->query->statement;
  const Witness *witness = answer->conclusion.witness;
  const bool is_check = statement->kind == STATEMENT_CHECK;
  const bool has_values =
      is_check ? answer->verdict == MQ_YES || answer->verdict == MQ_NO : witness != NULL;
  if (!statement->formula || !has_values) return (MissingPart){0};
  return missing_part(report->arena, report->query, witness ? witness->values : NULL,
                      is_check ? answer->verdict == MQ_YES : statement->kind == STATEMENT_EXISTS);
}

static void add_missing_part(const Report *report) {
  enum { LONGEST_QUOTE = 60 };
  Arena *arena = report->arena;
  const MissingPart part = report_missing_part(report);
  if (part.reason)
    REMARK(report, "`%s` has no value%s, as %s. An atom with such a part is false.",
           text_clip(arena, span_one_line(arena, part.span), LONGEST_QUOTE),
           report->query->statement.binders.count ? " here" : "", part.reason);
}

const Value *report_crowded_cell(const Report *report) {
  const Witness *witness = report->answer->conclusion.witness;
  if (!witness || !dialect_has_store(report->query->dialect)) return NULL;
  const ValueList cells =
      crowded_cells(report->arena, witness->values, mq_witness_count(report->answer));
  return cells.count ? cells.items[0] : NULL;
}

static void add_crowded_cell(const Report *report) {
  const Value *address = report_crowded_cell(report);
  if (address)
    REMARK(report,
           "A store here holds more than one value in the cell `@%s`, and a read may give any of "
           "them; the semantics allows such a store, but no program makes one.",
           int_text(report->arena, address->number));
}

/* The note is about this separator, and not the whole meanings. */
static void add_stores(const Report *report, StoresNote note) {
  if (note.kind == STORES_NOT_SHOWN) return;
  REMARK(report, "%s, checked.%s",
         note.in_rows ? "The other term has the same calls and results, but with other final stores"
                      : "The other term gives the same value from the same store, but with another "
                        "final store",
         note.kind == STORES_DIFFER_IN_PRIVATE
             ? " The stores differ only in new cells that the result does not mention: this "
               "semantics sees private cells. The meanings may differ in other ways too."
             : "");
}

Texts report_remarks(Report *report) {
  const Commentary commentary = answer_commentary(report->answer);
  const MqAnswer *answer = report->answer;
  const Statement *statement = &report->query->statement;
  report->remarks = NEW(report->arena, Texts);
  if (commentary.why.count && statement->kind != STATEMENT_SUBTYPE)
    REMARK(report, "Why: %s.", report_why(report));
  add_missing_part(report);
  add_crowded_cell(report);
  report_evidence(report);
  report_illustration(report);
  report_law(report);
  add_stores(report, commentary.stores);
  if (commentary.optimised && answer->verdict == MQ_YES)
    REMARK(report, "%s", "So they are contextually equivalent, as Theorem 4.2 says.");
  if (commentary.optimised) REMARK(report, "Optimised: %s", commentary.optimised);
  if (answer->conclusion.ordinal && answer->is_last) REMARK(report, "%s", more_sentence(report));
  if (!mq_meets_expectation(answer))
    REMARK(report, "FAILED: expected %s.", verdict_name(statement->expected));
  return *report->remarks;
}
