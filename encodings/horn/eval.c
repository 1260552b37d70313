/* The rules of Figures 2, 9 and 11, without the store, as an evaluator over forms. Every real run
 * that ends is among a term's outcomes, but an outcome need not be a real run. */
#include "horn/stores.h"

enum { MOST_EVALUATIONS = 200000 };

void horn_yield(Machine *m, const Path *path, const Form *value, Outcomes *out) {
  if (path) PUSH(m->round.arena, *out, {path, value});
}

static void stick(Machine *m, const Path *path, Outcomes *out) {
  if (m->strategy.follows_negation) horn_yield(m, path, form_leaf(m->forms, FORM_STUCK), out);
}

/* Returns the path on which the form has that kind. On the other, the run is stuck or `wrong`. */
static const Path *require_kind(Machine *m, const Path *path, const Form *form, ValueKind kind,
                                Outcomes *out) {
  const Expr *fits = form_is(m->forms, form, kind);
  const Path *misfit = horn_deny(m, path, fits);
  if (dialect_has_wrong(m->dialect))
    horn_yield(m, misfit, form_leaf(m->forms, FORM_WRONG), out);
  else
    stick(m, misfit, out);
  return horn_assume(m, path, fits);
}

/* Returns the operand's proper values. Its stuck and `wrong` outcomes go straight to `out`. */
static Outcomes eval_operand(Machine *m, const Path *path, const Term *operand, Frame frame,
                             Outcomes *out) {
  Outcomes all = {0};
  horn_eval(m, path, operand, frame, &all);
  size_t usable = 0;
  EACH (each, all) {
    Outcome outcome = *each;
    if (continuation_is_misused(m, outcome.value)) continue;
    if (outcome.value->kind == FORM_STUCK) {
      stick(m, outcome.path, out);
      continue;
    }
    if (dialect_has_wrong(m->dialect)) {
      const Expr *is_wrong = form_is(m->forms, outcome.value, VALUE_WRONG);
      horn_yield(m, horn_assume(m, outcome.path, is_wrong), form_leaf(m->forms, FORM_WRONG), out);
      outcome.path = horn_deny(m, outcome.path, is_wrong);
    }
    if (outcome.path) all.items[usable++] = outcome;
  }
  all.count = usable;
  return all;
}

static void rule_arithmetic(Machine *m, const Path *path, Operator op, const Form *a, const Form *b,
                            Outcomes *out) {
  path = require_kind(m, require_kind(m, path, a, VALUE_INTEGER, out), b, VALUE_INTEGER, out);
  if (!path) return;
  const Expr *defined = expr_defined(m->exprs, op, form_number(b));
  stick(m, horn_deny(m, path, defined), out);
  const Expr *result = expr_arithmetic(m->exprs, op, form_number(a), form_number(b));
  horn_yield(m, horn_assume(m, path, defined), form_integer(m->forms, result), out);
}

/* That the table has the row which this call used. An integer argument matches only itself. */
static const Expr *row_used(Machine *m, const Form *table, const Form *argument,
                            const Form *output) {
  if (!m->tables.are_mentioned || !stores_leave_rows_plain(m->dialect) || !form_number(argument))
    return m->exprs->yes;
  return expr_implies(m->exprs, form_is(m->forms, argument, VALUE_INTEGER),
                      tables_row(&m->tables, table, form_number(argument), output));
}

/* Calls a table. Any row that matches may be used, and the run is stuck if none does. */
void horn_look_up(Machine *m, RunMode mode, const Path *path, const Form *table,
                  const Form *argument, Outcomes *out) {
  m->round.called_table = true;
  if (table->kind == FORM_OPAQUE || !stores_leave_rows_plain(m->dialect)) {
    const Form *output = form_any(m->forms, "output");
    /* A negated judgement already fails here by being stuck. But a loop is found only by following
     * it, so only an induction step leaves the other runs out. */
    if (mode == RUN_SOME || !m->step)
      horn_yield(m, horn_assume(m, path, row_used(m, table, argument, output)), output, out);
    stick(m, path, out);
    return;
  }
  const Path *unmatched = path;
  for (size_t i = 0; i < table->count; i++) {
    const Form *input = table->parts[i]->parts[0], *output = table->parts[i]->parts[1];
    horn_yield(m, horn_assume(m, path, form_may_describe(m->forms, input, argument)), output, out);
    unmatched = horn_deny(m, unmatched, form_surely_same(m->forms, input, argument));
  }
  stick(m, unmatched, out);
}

static void rule_force(Machine *m, const Path *path, const Form *thunk, Outcomes *out) {
  path = require_kind(m, path, thunk, VALUE_THUNK, out);
  if (thunk->kind == FORM_THUNK) horn_yield(m, path, thunk->parts[0], out);
  if (thunk->kind == FORM_OPAQUE) horn_yield(m, path, form_any(m->forms, "content"), out);
  if (thunk->kind != FORM_THUNK) stick(m, path, out);
}

static void rule_project(Machine *m, const Path *path, const Form *pair, size_t side,
                         Outcomes *out) {
  path = require_kind(m, path, pair, VALUE_PAIR, out);
  if (path)
    horn_yield(m, path, pair->kind == FORM_PAIR ? pair->parts[side] : form_any(m->forms, "part"),
               out);
}

/* Evaluates `/\a. body`. Whether the body has no result depends on the derivation's environment,
 * unknown here, so thunk(none) is offered unless the body's syntax guarantees a result. */
static void rule_thunk(Machine *m, const Path *path, const Term *body, Frame frame, Outcomes *out) {
  Outcomes contents = {0};
  horn_eval(m, path, body, frame, &contents);
  EACH (content, contents) {
    if (continuation_is_misused(m, content->value)) continue;
    if (content->value->kind == FORM_STUCK)
      stick(m, content->path, out);
    else
      horn_yield(m, content->path, form_thunk(m->forms, content->value), out);
  }
  if (!term_always_has_result(body)) horn_yield(m, path, form_leaf(m->forms, FORM_NONE), out);
}

static const Expr *is_nonzero(Exprs *x, const Expr *n, size_t depth) {
  if (n->kind != EXPR_IF || depth == 0) return expr_compare(x, OP_UNEQUAL, n, numeral(x, 0));
  const Expr *test = n->parts[0], *then = is_nonzero(x, n->parts[1], depth - 1);
  const Expr *otherwise = is_nonzero(x, n->parts[2], depth - 1);
  if (expr_is_true(then)) return expr_or(x, test, otherwise);
  then = expr_and(x, test, then);
  return expr_or(x, then, expr_and(x, expr_not(x, test), otherwise));
}

/* Merges `other` into `then` if neither made a call, and they differ at most in an integer. */
static bool join(Machine *m, const Path *entry, const Expr *test, Outcome *then, Outcome other) {
  const bool are_integers = then->value->kind == FORM_INTEGER && other.value->kind == FORM_INTEGER;
  if (!are_integers && then->value != other.value) return false;
  const Expr *a = horn_conditions_since(m, then->path, entry);
  const Expr *b = a ? horn_conditions_since(m, other.path, entry) : NULL;
  const Path *either = b ? horn_assume(m, entry, expr_or(m->exprs, a, b)) : NULL;
  if (!either) return false;
  then->path = either;
  if (are_integers)
    then->value =
        form_integer(m->forms, expr_if(m->exprs, test, then->value->number, other.value->number));
  return true;
}

static void rule_if(Machine *m, Outcome test, const Term *term, Frame frame, Outcomes *out) {
  enum { DEEPEST_TEST = 6 };
  const Path *entry = require_kind(m, test.path, test.value, VALUE_INTEGER, out);
  if (!entry) return;
  const Expr *holds = is_nonzero(m->exprs, form_number(test.value), DEEPEST_TEST);
  Outcomes then = {0}, otherwise = {0};
  horn_eval(m, horn_assume(m, entry, holds), term->part[1], frame, &then);
  horn_eval(m, horn_deny(m, entry, holds), term->part[2], frame, &otherwise);
  EACH (outcome, then) {
    EACH (other, otherwise) {
      budget_tick(m->arena->budget);
      if (!other->path || !join(m, entry, holds, outcome, *other)) continue;
      other->path = NULL;
      break;
    }
    horn_yield(m, outcome->path, outcome->value, out);
  }
  EACH (other, otherwise) horn_yield(m, other->path, other->value, out);
}

/* Finishes evaluating a strict term whose first operand had the outcome `a`. */
static void act(Machine *m, const Term *term, Frame frame, Outcome a, Outcomes *out) {
  const bool is_binary = term->kind != TERM_IF && term->part[1];
  const Outcomes lasts =
      is_binary ? eval_operand(m, a.path, term->part[1], frame, out) : (Outcomes){&a, 1, 1};
  EACH (b, lasts) {
    switch (term->kind) {
    case TERM_ARITHMETIC: rule_arithmetic(m, b->path, term->op, a.value, b->value, out); break;
    case TERM_APPLY:
      horn_call(m, frame.mode, require_kind(m, b->path, a.value, VALUE_TABLE, out), a.value,
                b->value, out);
      break;
    case TERM_IF: rule_if(m, a, term, frame, out); break;
    case TERM_TYPE_APPLY: rule_force(m, a.path, a.value, out); break;
    case TERM_PAIR: horn_yield(m, b->path, form_pair(m->forms, a.value, b->value), out); break;
    case TERM_FIRST:
    case TERM_SECOND: rule_project(m, a.path, a.value, term->kind == TERM_SECOND, out); break;
    case STORE_TERMS:
    case IMMEDIATE_TERMS: g_assert_not_reached();
    }
  }
}

static void eval_node(Machine *m, const Path *path, const Term *term, Frame frame, Outcomes *out) {
  Forms *f = m->forms;
  switch (term->kind) {
  case TERM_INTEGER:
    horn_yield(m, path, form_integer(f, expr_number(m->exprs, term->number)), out);
    break;
  case TERM_VARIABLE: horn_yield(m, path, frame.slots[term->slot], out); break;
  case TERM_FIX:
  case TERM_LAMBDA:
    /* One closure can stand for a `fix` only if its iterates grow, as those of a lambda do. */
    if (term->kind == TERM_FIX && term->part[0]->kind != TERM_LAMBDA) horn_decline(m);
    horn_yield(m, path, form_closure(f, code_of(f, term), frame.slots, term), out);
    break;
  case TERM_TYPE_LAMBDA: rule_thunk(m, path, term->part[0], frame, out); break;
  case TERM_ARITHMETIC:
  case TERM_APPLY:
  case TERM_IF:
  case TERM_TYPE_APPLY:
  case TERM_PAIR:
  case TERM_FIRST:
  case TERM_SECOND: {
    const Outcomes firsts = eval_operand(m, path, term->part[0], frame, out);
    EACH (a, firsts) act(m, term, frame, *a, out);
    break;
  }
  case STORE_TERMS: horn_decline(m);
  }
}

void horn_eval(Machine *m, const Path *path, const Term *term, Frame frame, Outcomes *out) {
  budget_tick(m->arena->budget);
  if (!path || m->round.is_abandoned) return;
  if (++m->round.evaluations > MOST_EVALUATIONS) horn_decline(m);
  const size_t first = out->count;
  eval_node(m, path, term, frame, out);
  if (!term->is_abbreviated || out->count != first + 1 || out->items[first].path != path) return;
  const Form *value = form_unroll(m->forms, out->items[first].value);
  if (value->kind != FORM_CLOSURE || value->integers) return;
  const Term *known = memo_get(&m->names, KEY(value));
  if (!known || known->size < term->size) memo_put(m->arena, &m->names, KEY(value), term);
}
