/* Turns the checker's steps into lines. Steps that are shared become one line. */
#include "views/outline.h"

typedef struct {
  Values *values;
  Dialect dialect;
  const Judgement *judgement;
  bool as_typing;
  Outline outline;
  Memo made;
} Outliner;

static Line *line_of(Outliner *outliner, const Step *step);

static void add_premise(const Outliner *outliner, Line *line, Line *premise) {
  premise->uses++;
  PUSH(outliner->values->arena, line->premises, premise);
}

static Line *finish(Outliner *outliner, Line line) {
  line.judgement = outliner->judgement;
  line.index = outliner->outline.lines.count;
  Line *kept = CLONE(outliner->values->arena, &line);
  PUSH(outliner->values->arena, outliner->outline.lines, kept);
  return kept;
}

static Line *infer(Outliner *outliner, const char *rule, const Step *step, const Value *value,
                   Line *first, Line *second) {
  Line line = {rule, step, .value = value};
  if (first) add_premise(outliner, &line, first);
  if (second) add_premise(outliner, &line, second);
  return finish(outliner, line);
}

/* ---- Figure 6: what Figure 2 does with ⊑ inside a rule is here a rule of its own ---- */

static Line *subsume(Outliner *outliner, Line *line, const Value *smaller) {
  return line->value == smaller ? line
                                : infer(outliner, "subsumption", line->step, smaller, line, NULL);
}

static Line *type_rows(Outliner *outliner, const Step *step, size_t from, size_t to) {
  Values *values = outliner->values;
  if (from == to) return infer(outliner, "top-intro", step, value_empty(values), NULL, NULL);
  if (from + 1 == to)
    return infer(outliner, "arrow-intro", step,
                 value_singleton(values, step->derivation->value->rows[from]),
                 line_of(outliner, step->premises[from]), NULL);
  Line *first = type_rows(outliner, step, from, (from + to) / 2);
  Line *second = type_rows(outliner, step, (from + to) / 2, to);
  return infer(outliner, "meet-intro", step, value_join(values, first->value, second->value), first,
               second);
}

static Line *type_application(Outliner *outliner, const Step *step) {
  const Value *row = step->derivation->row;
  Line *function = subsume(outliner, line_of(outliner, step->premises[0]),
                           value_singleton(outliner->values, row));
  Line *argument = subsume(outliner, line_of(outliner, step->premises[1]), row->left);
  return infer(outliner, "arrow-elim", step, row->right, function, argument);
}

/* ---- Figure 2 ---- */

static void add_conditions(const Outliner *outliner, Line *line) {
  Arena *arena = outliner->values->arena;
  const Step *step = line->step;
  const Derivation *node = step->derivation;
  if (node->rule == RULE_VARIABLE)
    PUSH(arena, line->conditions,
         {CONDITION_BELOW, node->value, step->environment[step->term->slot]});
  Row call;
  if (node->rule != RULE_APPLY || !row_split(outliner->dialect, node->row, &call)) return;
  PUSH(arena, line->conditions, {CONDITION_ROW_IN, node->row, node->premises[0]->value});
  PUSH(arena, line->conditions, {CONDITION_BELOW, call.input, node->premises[1]->value});
  PUSH(arena, line->conditions, {CONDITION_BELOW, node->value, call.output});
}

static Line *make_line(Outliner *outliner, const Step *step) {
  const Derivation *node = step->derivation;
  if (outliner->as_typing && node->rule == RULE_LAMBDA)
    return type_rows(outliner, step, 0, node->count);
  if (outliner->as_typing && node->rule == RULE_APPLY)
    return subsume(outliner, type_application(outliner, step), node->value);
  if (outliner->as_typing && node->rule == RULE_VARIABLE)
    return subsume(outliner,
                   infer(outliner, "var", step, step->environment[step->term->slot], NULL, NULL),
                   node->value);
  Line line = {rule_name(node->rule), step, .value = node->value};
  for (size_t i = 0; i < node->count; i++)
    add_premise(outliner, &line, line_of(outliner, step->premises[i]));
  add_conditions(outliner, &line);
  return finish(outliner, line);
}

static Line *line_of(Outliner *outliner, const Step *step) {
  budget_tick(outliner->values->arena->budget);
  Line *line = memo_get(&outliner->made, KEY(step));
  if (!line)
    memo_put(outliner->values->arena, &outliner->made, KEY(step), line = make_line(outliner, step));
  return line;
}

Outline outline_make(Values *values, const Query *query, const Witness *witness, bool as_typing) {
  Outliner outliner = {.values = values, .dialect = query->dialect, .as_typing = as_typing};
  for (size_t i = 0; witness && i < query->judgements.count; i++) {
    outliner.judgement = query->judgements.items[i];
    if (witness->steps[i])
      PUSH(values->arena, outliner.outline.roots, line_of(&outliner, witness->steps[i]));
  }
  return outliner.outline;
}
