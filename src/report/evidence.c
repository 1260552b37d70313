/* What an answer rests on. docs/reference/verdicts.md says what you trust in each case. */
#include "report/report.h"
#include <string.h>

enum { LONGEST_INVARIANT = 200, MOST_INVARIANTS = 4 };

static const char *evidence_of_absence(Reachability known) {
  if (known.verdict == MQ_UNKNOWN) return "none";
  return known.is_inductive ? "induction" : "unsatisfiable";
}

const char *evidence_name(const MqAnswer *answer) {
  if (mq_is_checked(answer) || answer->verdict == MQ_REJECTED) return "checker";
  if (answer->verdict == MQ_UNKNOWN || answer->verdict == MQ_FAULT) return "none";
  if (answer->verdict == MQ_NO && query_is_contextual(answer->query))
    return answer_commentary(answer).context.is_inductive ? "induction" : "checker";
  if (answer_illustration(answer)) return evidence_of_absence(answer_illustration(answer)->member);
  if (answer->verdict == MQ_RESULT || answer->verdict == MQ_ILL_TYPED)
    return answer->query->statement.kind == STATEMENT_ENUMERATE ? "checker" : "computation";
  return conclusion_is_inductive(&answer->conclusion) ? "induction" : "unsatisfiable";
}

static void add_invariants(const Report *report) {
  const Texts invariants = report->answer->conclusion.invariants;
  size_t shown = 0;
  EACH (invariant, invariants) {
    if (!report->style.explain &&
        (shown == MOST_INVARIANTS || strlen(*invariant) > LONGEST_INVARIANT))
      continue;
    REMARK(report, "%s %s.", shown++ ? "And" : "Proved by induction:", *invariant);
  }
  if (shown < invariants.count)
    REMARK(report, "%s",
           shown ? "--explain shows the other invariants."
                 : "Proved by induction; --explain shows the invariants.");
}

/* The runs that a witness needs to fail, and that the checker could not finish. */
static void add_unfinished(const Report *report) {
  const Conclusion *conclusion = &report->answer->conclusion;
  if (!conclusion->unfinished.count) return;
  EACH (run, conclusion->unfinished) REMARK(report, "%s.", *run);
  add_invariants(report);
  const bool has_rest = !conclusion->inner && report->query->goal->kind != FORMULA_JUDGEMENT;
  REMARK(report, "That rests on the `horn` encoding and Z3, which checked each step.%s",
         has_rest ? " The checker confirmed the rest." : "");
}

/* What a bounded verdict left out on the side that had to fail. */
static void add_cut_run(const Report *report) {
  const CutRun cut = report->answer->conclusion.cut;
  if (!cut.at) return;
  const char *sought = report->query->refutes ? "counterexample" : "witness";
  if (!*cut.at)
    REMARK(report,
           "A run that had to fail was cut. If it never ends, the true answer may be the opposite "
           "one.");
  else if (cut.is_undecided)
    REMARK(report,
           "The claim was not decided at %s: a %s there needs a run to fail, and that "
           "run was cut.",
           cut.at, sought);
  else
    REMARK(report,
           "A %s needs a run to fail, and such runs were cut, as at %s under depth %ld. "
           "That leaves out any whose run is too deep, or never ends.",
           sought, cut.at, cut.bounds.depth);
}

void report_evidence(const Report *report) {
  const Conclusion *conclusion = &report->answer->conclusion;
  const Commentary commentary = answer_commentary(report->answer);

  if (query_is_contextual(report->query) && commentary.context.text) return;
  add_unfinished(report);
  report_inner(report);
  if (answer_inner(report->answer).claims) return;
  EACH (failure, conclusion->failures)
    REMARK(report, "The `%s` encoding could not do its part: %s.",
           mq_encoding_name(failure->encoding), failure->reason);
  add_cut_run(report);
  report_families(report);
  if (conclusion->witness || report->answer->verdict >= MQ_UNKNOWN || conclusion->families) return;
  add_invariants(report);
  const char *solver = conclusion->encoding == MQ_HORN ? " and Z3, which checked each step"
                       : conclusion->z3_calls          ? " and Z3"
                                                       : "";
  const char *basis = commentary.disproof
                          ? "The checker confirmed it."
                          : arena_printf(report->arena, "This rests on the `%s` encoding%s.",
                                         mq_encoding_name(conclusion->encoding), solver);
  if (commentary.unconfirmed)
    REMARK(report, "%s It is unconfirmed: %s.", basis, commentary.unconfirmed);
  else
    REMARK(report, "%s", basis);
}
