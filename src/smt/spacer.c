/* Hands Horn clauses to Spacer, and reads its model back as formulas.
 *
 * Spacer runs in a child process, because it can abort when it is stopped at the wrong moment. The
 * child writes its status, and then each invariant in postfix form, a line for each distinct term:
 *
 *   n DIGITS  a number        p I            the predicate's Ith parameter
 *   = I       term I is it    o KIND I...    one of Z3's operations, on earlier terms */
#include "smt/spacer.h"

#include "base/buffer.h"
#include "base/child.h"
#include <stdlib.h>
#include <string.h>
#include <z3.h>

typedef struct {
  Exprs *exprs;
  Arena *arena;
  Clauses clauses;
  SpacerOptions options;
  SpacerResult result;

  LIST(const Predicate *) predicates;
  const char *reply;

  /* In the child, which frees nothing. */
  uint64_t most_bytes;
  Z3_context context; /* not reference-counted: a term lasts as long as the context */
  Z3_sort integer;
  Z3_params params;
  Z3_solver solver;
  Memo terms, declarations, lines;
  size_t line_count;
} Spacer;

static _Noreturn void give_up(const Spacer *s) { budget_stop(s->arena->budget, STOP_SOLVER); }

/* With no error handler, Z3 reports through the error code, which its next call resets. */
static void require_success(const Spacer *s) {
  if (Z3_get_error_code(s->context) != Z3_OK) give_up(s);
}

static Z3_ast checked(const Spacer *s, Z3_ast term) {
  require_success(s);
  if (!term) give_up(s);
  return term;
}

/* ---- Clauses, for Z3 ---- */

static Z3_ast numeral(Spacer *s, Int n) {
  return checked(s, Z3_mk_numeral(s->context, int_text(s->arena, n), s->integer));
}

static Z3_ast make_sum(Spacer *s, const Expr *e, Z3_ast *parts) {
  unsigned count = 0;
  for (; count < e->count; count++) {
    if (int_is(e->weights[count], 1)) continue;
    const Z3_ast factors[] = {numeral(s, e->weights[count]), parts[count]};
    parts[count] = checked(s, Z3_mk_mul(s->context, 2, factors));
  }
  if (count == 0 || !int_is(e->constant, 0)) parts[count++] = numeral(s, e->constant);
  return count == 1 ? parts[0] : Z3_mk_add(s->context, count, parts);
}

static Z3_ast make_node(Spacer *s, const Expr *e, Z3_ast *parts) {
  Z3_context context = s->context;
  switch (e->kind) {
  case EXPR_TRUE: return Z3_mk_true(context);
  case EXPR_FALSE: return Z3_mk_false(context);
  case EXPR_UNKNOWN: return Z3_mk_fresh_const(context, "u", s->integer);
  case EXPR_NOT: return Z3_mk_not(context, parts[0]);
  case EXPR_AND: return Z3_mk_and(context, (unsigned)e->count, parts);
  case EXPR_OR: return Z3_mk_or(context, (unsigned)e->count, parts);
  case EXPR_AT_MOST: return Z3_mk_le(context, parts[0], numeral(s, e->constant));
  case EXPR_EQUAL: return Z3_mk_eq(context, parts[0], numeral(s, e->constant));
  case EXPR_SUM: return make_sum(s, e, parts);
  case EXPR_PRODUCT: return Z3_mk_mul(context, 2, parts);
  case EXPR_QUOTIENT: return Z3_mk_div(context, parts[0], parts[1]);
  case EXPR_REMAINDER: return Z3_mk_mod(context, parts[0], parts[1]);
  case EXPR_IF: return Z3_mk_ite(context, parts[0], parts[1], parts[2]);
  default: give_up(s);
  }
}

static Z3_ast translate(Spacer *s, const Expr *e) {
  budget_tick(s->arena->budget);
  Z3_ast term = memo_get(&s->terms, KEY(e));
  if (term) return term;
  Z3_ast *parts = NEW_ARRAY(s->arena, Z3_ast, e->count + 1);
  for (size_t i = 0; i < e->count; i++) parts[i] = translate(s, e->parts[i]);
  term = checked(s, make_node(s, e, parts));
  memo_put(s->arena, &s->terms, KEY(e), term);

  return term;
}

static Z3_func_decl declare(Spacer *s, const Predicate *predicate) {
  Z3_func_decl declaration = memo_get(&s->declarations, KEY(predicate));
  if (declaration) return declaration;
  const size_t arity = predicate->parameters.count;
  Z3_sort *domain = NEW_ARRAY(s->arena, Z3_sort, arity + 1);
  for (size_t i = 0; i < arity; i++) domain[i] = s->integer;
  Z3_sort boolean = Z3_mk_bool_sort(s->context);
  require_success(s);
  declaration = Z3_mk_fresh_func_decl(s->context, "p", (unsigned)arity, domain, boolean);
  require_success(s);
  memo_put(s->arena, &s->declarations, KEY(predicate), declaration);
  return declaration;
}

static Z3_ast translate_atom(Spacer *s, Atom atom) {
  if (!atom.predicate) return translate(s, s->exprs->no);
  Z3_ast *arguments = NEW_ARRAY(s->arena, Z3_ast, atom.arguments.count + 1);
  for (size_t i = 0; i < atom.arguments.count; i++)
    arguments[i] = translate(s, atom.arguments.items[i]);
  Z3_func_decl declaration = declare(s, atom.predicate);
  return checked(s, Z3_mk_app(s->context, declaration, (unsigned)atom.arguments.count, arguments));
}

static Z3_ast translate_clause(Spacer *s, const Clause *clause) {
  Memo seen = {0};
  ExprList unknowns = {0};
  LIST(Z3_ast) premises = {0};
  PUSH(s->arena, premises, translate(s, clause->constraint));
  collect_unknowns(s->arena, clause->constraint, &seen, &unknowns);
  EACH (argument, clause->head.arguments) collect_unknowns(s->arena, *argument, &seen, &unknowns);
  EACH (atom, clause->body) {
    PUSH(s->arena, premises, translate_atom(s, *atom));
    EACH (argument, atom->arguments) collect_unknowns(s->arena, *argument, &seen, &unknowns);
  }
  Z3_ast body = checked(s, Z3_mk_and(s->context, (unsigned)premises.count, premises.items));
  Z3_ast rule = checked(s, Z3_mk_implies(s->context, body, translate_atom(s, clause->head)));
  if (unknowns.count == 0) return rule;
  LIST(Z3_app) bound = {0};
  EACH (unknown, unknowns) PUSH(s->arena, bound, Z3_to_app(s->context, translate(s, *unknown)));
  return checked(
      s, Z3_mk_forall_const(s->context, 0, (unsigned)bound.count, bound.items, 0, NULL, rule));
}

/* ---- Invariants, as the child writes them ---- */

static size_t write_term(Spacer *s, GString *out, const Predicate *predicate, Z3_ast term) {
  budget_tick(s->arena->budget);
  Z3_context context = s->context;
  size_t line = 0, parameter = 0;
  if (memo_get_index(&s->lines, KEY(term, predicate), &line)) return line;
  while (parameter < predicate->parameters.count &&
         translate(s, predicate->parameters.items[parameter]) != term)
    parameter++;
  const Z3_ast_kind kind = Z3_get_ast_kind(context, term);
  if (parameter < predicate->parameters.count) {
    string_printf(s->arena, out, "p %zu\n", parameter);
  } else if (kind == Z3_NUMERAL_AST) {
    string_printf(s->arena, out, "n %s\n", Z3_get_numeral_string(context, term));
  } else if (kind == Z3_APP_AST) {
    Z3_app app = Z3_to_app(context, term);
    LIST(size_t) parts = {0};
    for (unsigned i = 0; i < Z3_get_app_num_args(context, app); i++)
      PUSH(s->arena, parts,
           write_term(s, out, predicate, checked(s, Z3_get_app_arg(context, app, i))));
    string_printf(s->arena, out, "o %u",
                  (unsigned)Z3_get_decl_kind(context, Z3_get_app_decl(context, app)));
    EACH (part, parts) string_printf(s->arena, out, " %zu", *part);
    string_append_c(s->arena, out, '\n');
  } else {
    give_up(s);
  }
  memo_put_index(s->arena, &s->lines, KEY(term, predicate), s->line_count);
  return s->line_count++;
}

static void write_model(Spacer *s, GString *out) {
  Z3_model model = Z3_solver_get_model(s->context, s->solver);
  require_success(s);
  Z3_model_inc_ref(s->context, model);
  EACH (predicate, s->predicates) {
    Z3_ast atom = translate_atom(s, (Atom){*predicate, (*predicate)->parameters}), value = NULL;
    if (!Z3_model_eval(s->context, model, atom, false, &value)) give_up(s);
    /* A predicate that the model leaves out was never derived. */
    if (value == atom) value = translate(s, s->exprs->no);
    string_printf(s->arena, out, "= %zu\n", write_term(s, out, *predicate, checked(s, value)));
  }
}

/* ---- Invariants, as the parent reads them ---- */

static const Expr *fold(Spacer *s, Operator op, ExprList parts) {
  const Expr *whole = parts.items[0];
  for (size_t i = 1; i < parts.count; i++)
    whole = expr_arithmetic(s->exprs, op, whole, parts.items[i]);
  return whole;
}

static const Expr *choose(Exprs *x, const Expr *test, const Expr *then, const Expr *otherwise) {
  if (!expr_is_boolean(then)) return expr_if(x, test, then, otherwise);
  return expr_or(x, expr_and(x, test, then), expr_and(x, expr_not(x, test), otherwise));
}

static const Expr *read_operation(Spacer *s, Z3_decl_kind kind, ExprList parts) {
  Exprs *x = s->exprs;
  if (kind == Z3_OP_TRUE || kind == Z3_OP_FALSE) return expr_bool(x, kind == Z3_OP_TRUE);
  if (parts.count == 0) give_up(s);
  const Expr *a = parts.items[0], *b = parts.items[parts.count - 1];
  switch (kind) {
  case Z3_OP_AND: return expr_all(x, parts);
  case Z3_OP_OR: return expr_any(x, parts);
  case Z3_OP_NOT: return expr_not(x, a);
  case Z3_OP_IMPLIES: return expr_implies(x, a, b);
  case Z3_OP_ITE: return choose(x, a, parts.items[1], b);
  case Z3_OP_IFF:
  case Z3_OP_EQ:
    return expr_is_boolean(a) ? choose(x, a, b, expr_not(x, b)) : expr_compare(x, OP_EQUAL, a, b);
  case Z3_OP_LE: return expr_compare(x, OP_AT_MOST, a, b);
  case Z3_OP_GE: return expr_compare(x, OP_AT_LEAST, a, b);
  case Z3_OP_LT: return expr_compare(x, OP_LESS, a, b);
  case Z3_OP_GT: return expr_compare(x, OP_GREATER, a, b);
  case Z3_OP_ADD: return fold(s, OP_ADD, parts);
  case Z3_OP_SUB: return fold(s, OP_SUBTRACT, parts);
  case Z3_OP_MUL: return fold(s, OP_MULTIPLY, parts);
  case Z3_OP_IDIV: return fold(s, OP_DIVIDE, parts);
  case Z3_OP_MOD: return fold(s, OP_MODULO, parts);
  case Z3_OP_UMINUS: return expr_arithmetic(x, OP_SUBTRACT, expr_number(x, int_small(0)), a);
  default: give_up(s);
  }
}

static const Expr *item_at(const Spacer *s, ExprList list, const char **cursor) {
  char *end = NULL;
  const size_t index = strtoul(*cursor, &end, 10);
  if (end == *cursor || index >= list.count) give_up(s);
  *cursor = end;
  return list.items[index];
}

static const Expr *read_term(Spacer *s, const char *line, const Predicate *predicate,
                             ExprList earlier) {
  const char *cursor = line + 2;
  if (*line == 'p') return item_at(s, predicate->parameters, &cursor);
  if (*line == 'n') {
    Int n = {0};
    if (!int_parse(s->arena, arena_text(s->arena, cursor, strcspn(cursor, "\n")), &n)) give_up(s);
    return expr_number(s->exprs, int_copy(s->exprs->arena, n));
  }
  char *end = NULL;
  const Z3_decl_kind kind = (Z3_decl_kind)strtoul(cursor, &end, 10);
  ExprList parts = {0};
  for (cursor = end; *cursor == ' ';) PUSH(s->arena, parts, item_at(s, earlier, &cursor));
  return read_operation(s, kind, parts);
}

static void read_reply(void *object) {
  Spacer *s = object;
  const SpacerStatus status = (SpacerStatus)strtoul(s->reply, NULL, 10);
  ExprList terms = {0};
  const char *line = s->reply;
  for (size_t done = 0; status == SPACER_SOLVED && done < s->predicates.count;) {
    budget_tick(s->arena->budget);
    line = strchr(line, '\n') + 1;
    const char *cursor = line + 2;
    if (*line == '=')
      memo_put(s->arena, &s->result.invariants, KEY(s->predicates.items[done++]),
               item_at(s, terms, &cursor));
    else
      PUSH(s->arena, terms, read_term(s, line, s->predicates.items[done], terms));
  }
  s->result.status = status;
}

/* ---- Running it ---- */

static void set_flag(Spacer *s, const char *name, bool value) {
  Z3_params_set_bool(s->context, s->params, Z3_mk_string_symbol(s->context, name), value);
}

static void set_number(Spacer *s, const char *name, unsigned value) {
  Z3_params_set_uint(s->context, s->params, Z3_mk_string_symbol(s->context, name), value);
}

static void start_params(Spacer *s) {
  if (s->params) Z3_params_dec_ref(s->context, s->params);
  s->params = Z3_mk_params(s->context);
  require_success(s);
  Z3_params_inc_ref(s->context, s->params);
}

/* Z3's rewritings of the clauses are off: they put quantifiers in the model, and are where its
 * known wrong models come from (Z3Prover/z3 issues 1241 and 1304). */
static void make_solver(Spacer *s) {
  Z3_context context = s->context;
  start_params(s);
  set_flag(s, "xform.slice", false);
  set_flag(s, "xform.inline_linear", false);
  set_flag(s, "xform.inline_eager", false);
  set_flag(s, "xform.subsumption_checker", false);
  set_flag(s, "xform.compress_unbound", false);
  set_flag(s, "spacer.use_euf_gen", s->options.variant % 2 == 1);
  set_number(s, "spacer.order_children", s->options.variant / 2 % 2);
  set_number(s, "spacer.random_seed", s->options.variant / 4);
  Z3_tactic horn = Z3_mk_tactic(context, "horn");
  require_success(s);
  Z3_tactic_inc_ref(context, horn);
  Z3_tactic tuned = Z3_tactic_using_params(context, horn, s->params);
  require_success(s);
  Z3_tactic_inc_ref(context, tuned);
  s->solver = Z3_mk_solver_from_tactic(context, tuned);
  require_success(s);
  Z3_solver_inc_ref(context, s->solver);
  start_params(s);
  set_flag(s, "ctrl_c", false); /* signals belong to the program that embeds us */
  set_number(s, "rlimit", s->options.effort);
  Z3_solver_set_params(context, s->solver, s->params);
  require_success(s);
}

static bool ran_out_of_effort(const Spacer *s) {
  const Z3_error_code code = Z3_get_error_code(s->context);
  const char *why = code == Z3_OK ? Z3_solver_get_reason_unknown(s->context, s->solver)
                                  : Z3_get_error_msg(s->context, code);
  return strstr(why, "resource") || strstr(why, "cancel");
}

static void run(void *object, GString *out) {
  Spacer *s = object;
  Z3_config config = Z3_mk_config();
  if (!config) give_up(s);
  s->context = Z3_mk_context(config);
  Z3_del_config(config);
  if (!s->context) give_up(s);
  Z3_set_error_handler(s->context, NULL);
  s->integer = Z3_mk_int_sort(s->context);
  require_success(s);
  make_solver(s);
  EACH (clause, s->clauses) {
    Z3_solver_assert(s->context, s->solver, translate_clause(s, clause));
    require_success(s);
  }
  const Z3_lbool answer = Z3_solver_check(s->context, s->solver);
  const SpacerStatus status = answer == Z3_L_TRUE    ? SPACER_SOLVED
                              : answer == Z3_L_FALSE ? SPACER_REFUTED
                              : ran_out_of_effort(s) ? SPACER_SPENT
                                                     : SPACER_FAILED;
  string_printf(s->arena, out, "%d\n", (int)status);
  if (status == SPACER_SOLVED) write_model(s, out);
}

/* Z3's own memory limit is one for the whole process, so we watch its count instead. */
static bool uses_too_much(void *object) {
  return Z3_get_estimated_alloc_size() > ((const Spacer *)object)->most_bytes;
}

static void note_predicate(Spacer *s, Memo *seen, const Predicate *predicate) {
  if (predicate && memo_visit(s->arena, seen, KEY(predicate)))
    PUSH(s->arena, s->predicates, predicate);
}

SpacerResult spacer_solve(Exprs *x, Arena *arena, Clauses clauses, SpacerOptions options) {
  Budget *budget = arena->budget;
  Spacer s = {.exprs = x,
              .arena = arena,
              .clauses = clauses,
              .options = options,
              .result.status = SPACER_FAILED,
              .most_bytes =
                  Z3_get_estimated_alloc_size() + (budget->memory_limit - budget->memory_used) / 4};
  Memo seen = {0};
  EACH (clause, clauses) {
    EACH (atom, clause->body) note_predicate(&s, &seen, atom->predicate);
    note_predicate(&s, &seen, clause->head.predicate);
  }
  s.reply = child_run(arena, run, uses_too_much, &s);
  const Stop stop = s.reply ? budget_try(budget, read_reply, &s) : STOP_NONE;
  if (stop != STOP_NONE && stop != STOP_SOLVER) budget_stop(budget, stop);
  return s.result;
}
