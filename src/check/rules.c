/* One function a rule, to be read beside Figures 2, 9 and 11. Each is given a step whose term,
 * environment and first store are known, and says whether the derivation's node is justified. */
#include "check/checker.h"

static bool check_step(Checker *checker, Step *step);

static const Value *result(const Step *step) { return step->derivation->value; }

static bool require(Checker *checker, const Step *step, bool holds, const char *otherwise) {
  if (holds) return true;
  const char *rule = rule_name(step->derivation->rule);
  return checker_refuse(checker, step->term->span,
                        arena_printf(checker->values->arena, "rule %s: %s", rule, otherwise));
}

static bool concludes(Checker *checker, const Step *step, const Value *value) {
  return require(checker, step, result(step) == value, "the result is not the one that it gives");
}

static bool concludes_below(Checker *checker, const Step *step, const Value *bound) {
  return require(checker, step, value_below(checker->values, result(step), bound),
                 "the result is not below the value that it comes from");
}

/* Checks the index-th premise against the term, threading the store. NULL if it is refused. */
static const Value *premise(Checker *checker, Step *step, size_t index, const Term *term) {
  const Step start = {step->derivation->premises[index], term, step->binder, step->environment,
                      .before = step->after};
  Step *inner = CLONE(checker->values->arena, &start);
  if (!check_step(checker, inner)) return NULL;
  step->premises[index] = inner;
  step->after = inner->after;
  return result(inner);
}

/* The paper's `v := E[[e]]`: a premise whose result is not `wrong`. */
static const Value *operand(Checker *checker, Step *step, size_t index) {
  const Value *value = premise(checker, step, index, step->term->part[index]);
  const bool usable =
      value && require(checker, step, value->kind != VALUE_WRONG, "an operand is wrong");
  return usable ? value : NULL;
}

static const Value *operand_of_kind(Checker *checker, Step *step, size_t index, ValueKind kind) {
  const Value *value = operand(checker, step, index);
  const bool usable =
      value && require(checker, step, value->kind == kind, "an operand is of another kind");
  return usable ? value : NULL;
}

/* The body of a lambda or `fix` with its parameter bound. Shared derivations are checked once. */
static const Step *body(Checker *checker, const Step *step, size_t index, const Value *parameter,
                        const Value *store) {
  Arena *arena = checker->values->arena;
  const Term *binder = step->term;
  const size_t count = binder->captures.count;
  const Value **slots = NEW_ARRAY(arena, const Value *, count + 2);
  slots[0] = parameter;
  for (size_t i = 0; i < count; i++)
    slots[i + 1] = step->environment[binder->captures.items[i].slot];
  slots[count + 1] = store;
  Environment environment = tuple_intern(arena, &checker->environments, slots, count + 2);
  const Derivation *derivation = step->derivation->premises[index];
  const Key key = KEY(derivation, binder, environment);
  Step *inner = memo_get(&checker->bodies, key);
  if (!inner) {
    inner = NEW(arena, Step);
    *inner = (Step){derivation, binder->part[0], binder, environment, .before = store};
    if (!check_step(checker, inner)) return NULL;
    memo_put(arena, &checker->bodies, key, inner);
  }
  return step->premises[index] = inner;
}

/* ---- Stores ---- */

static bool has_address(const Value *store, const Value *address) {
  for (size_t i = 0; i < store->count; i++)
    if (store->rows[i]->left == address) return true;
  return false;
}

/* The order of `refs exact`: the same addresses, and each value below one stored there. */
static bool store_below(Values *values, const Value *a, const Value *b) {
  for (size_t i = 0; i < a->count; i++) {
    budget_tick(values->arena->budget);
    bool found = false;
    for (size_t j = 0; j < b->count && !found; j++)
      found = a->rows[i]->left == b->rows[j]->left &&
              value_below(values, a->rows[i]->right, b->rows[j]->right);
    if (!found) return false;
  }
  for (size_t j = 0; j < b->count; j++)
    if (!has_address(a, b->rows[j]->left)) return false;
  return true;
}

static bool store_starts_call(const Checker *checker, const Value *given, const Value *current) {
  return checker->dialect == LANG_REFS_EXACT ? store_below(checker->values, given, current)
                                             : value_below(checker->values, given, current);
}

static bool store_ends_run(const Checker *checker, const Value *given, const Value *final) {
  return checker->dialect == LANG_REFS_EXACT ? store_below(checker->values, given, final)
                                             : given == final;
}

static const Value *store_with(Values *values, const Value *store, const Value *address,
                               const Value *value) {
  ValueList cells = {0};
  PUSH(values->arena, cells, value_pair(values, address, value));
  for (size_t i = 0; i < store->count; i++)
    if (store->rows[i]->left != address) PUSH(values->arena, cells, store->rows[i]);
  return value_table(values, cells.items, cells.count);
}

/* A row is (input, output), or with references ((input, before), (output, after)). */
typedef struct {
  const Value *input, *before, *output, *after;
} Call;

static bool is_with_store(const Value *value) {
  return value->kind == VALUE_PAIR && value->right->kind == VALUE_TABLE;
}

static bool read_row(Checker *checker, const Step *step, const Value *row, Call *call) {
  *call = (Call){row->left, NULL, row->right, NULL};
  if (!dialect_has_store(checker->dialect)) return true;
  if (!require(checker, step, is_with_store(row->left) && is_with_store(row->right),
               "a row is not of the form ((argument, store), (result, store))"))
    return false;
  *call = (Call){row->left->left, row->left->right, row->right->left, row->right->right};
  return true;
}

/* ---- Figure 2 ---- */

static bool rule_integer(Checker *checker, Step *step) {
  return concludes(checker, step, value_integer(checker->values, step->term->number));
}

static bool rule_arithmetic(Checker *checker, Step *step) {
  const Operator op = step->term->op;
  const Value *a = operand_of_kind(checker, step, 0, VALUE_INTEGER);
  const Value *b = a ? operand_of_kind(checker, step, 1, VALUE_INTEGER) : NULL;
  if (!b || !require(checker, step, !operator_divides(op) || !int_is(b->number, 0), "zero divisor"))
    return false;
  const Int number = int_apply(checker->values->arena, op, a->number, b->number);
  return concludes(checker, step, value_integer(checker->values, number));
}

static bool rule_variable(Checker *checker, Step *step) {
  return concludes_below(checker, step, step->environment[step->term->slot]);
}

static bool rule_lambda(Checker *checker, Step *step) {
  const Value *table = result(step);
  if (!require(checker, step, table->kind == VALUE_TABLE && table->count == step->derivation->count,
               "the result is not a table with one premise a row"))
    return false;
  for (size_t i = 0; i < table->count; i++) {
    Call call;
    if (!read_row(checker, step, table->rows[i], &call)) return false;
    const Step *inner = body(checker, step, i, call.input, call.before);
    if (!inner ||
        !require(checker, step, result(inner) == call.output, "the body gives another output") ||
        !require(checker, step, !call.after || store_ends_run(checker, call.after, inner->after),
                 "the body leaves another store"))
      return false;
  }
  return true;
}

static bool rule_apply(Checker *checker, Step *step) {
  const Value *row = step->derivation->row;
  const Value *table = operand_of_kind(checker, step, 0, VALUE_TABLE);
  const Value *argument = table ? operand(checker, step, 1) : NULL;
  Call call;
  if (!argument ||
      !require(checker, step, row && value_has_row(table, row), "the table lacks the row") ||
      !read_row(checker, step, row, &call) ||
      !require(checker, step, value_below(checker->values, call.input, argument),
               "the row's input is not below the argument") ||
      !require(checker, step, !call.before || store_starts_call(checker, call.before, step->after),
               "the row's store does not match the current one"))
    return false;
  step->after = call.after;
  return concludes_below(checker, step, call.output);
}

static bool rule_if(Checker *checker, Step *step) {
  const bool takes_then = step->derivation->rule == RULE_THEN;
  const Value *test = operand_of_kind(checker, step, 0, VALUE_INTEGER);
  return test &&
         require(checker, step, takes_then != int_is(test->number, 0),
                 "the test goes the other way") &&
         concludes(checker, step, premise(checker, step, 1, step->term->part[takes_then ? 1 : 2]));
}

/* ---- Errors, in Figures 9 and 11 ---- */

/* How many operands a term evaluates before it acts, and the kind that the first must have. */
typedef struct {
  size_t operands;
  bool is_fussy;
  ValueKind kind;
} Strictness;

static Strictness strictness(TermKind kind) {
  switch (kind) {
  case TERM_ARITHMETIC: return (Strictness){2, true, VALUE_INTEGER};
  case TERM_APPLY: return (Strictness){2, true, VALUE_TABLE};
  case TERM_WRITE: return (Strictness){2, true, VALUE_ADDRESS};
  case TERM_IF: return (Strictness){1, true, VALUE_INTEGER};
  case TERM_TYPE_APPLY: return (Strictness){1, true, VALUE_THUNK};
  case TERM_FIRST:
  case TERM_SECOND: return (Strictness){1, true, VALUE_PAIR};
  case TERM_READ: return (Strictness){1, true, VALUE_ADDRESS};
  case TERM_PAIR: return (Strictness){.operands = 2};
  case TERM_REF: return (Strictness){.operands = 1};
  default: return (Strictness){0};
  }
}

static bool rule_wrong(Checker *checker, Step *step) {
  const Strictness strict = strictness(step->term->kind);
  const size_t count = step->derivation->count;
  if (!require(checker, step,
               dialect_has_wrong(checker->dialect) && count >= 1 && count <= strict.operands,
               "it does not fit the term") ||
      (count == 2 && !operand(checker, step, 0)))
    return false;
  const Value *last = premise(checker, step, count - 1, step->term->part[count - 1]);
  if (!last) return false;
  const bool misfit = (strict.is_fussy && result(step->premises[0])->kind != strict.kind) ||
                      (step->term->kind == TERM_ARITHMETIC && last->kind != VALUE_INTEGER);
  return require(checker, step, last->kind == VALUE_WRONG || (count == strict.operands && misfit),
                 "nothing goes wrong") &&
         concludes(checker, step, value_wrong(checker->values));
}

/* ---- Figure 9 ---- */

static bool rule_fix_start(Checker *checker, Step *step) {
  return concludes(checker, step, value_empty(checker->values));
}

static bool rule_fix_step(Checker *checker, Step *step) {
  const Value *previous = premise(checker, step, 0, step->term);
  if (!previous || !require(checker, step, previous->kind != VALUE_WRONG, "the iterate is wrong"))
    return false;
  const Step *inner = body(checker, step, 1, previous, NULL);
  return inner && concludes(checker, step, result(inner));
}

static bool rule_thunk(Checker *checker, Step *step) {
  const Value *content = premise(checker, step, 0, step->term->part[0]);
  return content && concludes(checker, step, value_thunk(checker->values, content));
}

static size_t slots_used(const Term *term) {
  size_t slots = term->kind == TERM_VARIABLE ? term->slot + 1 : 0;
  EACH (capture, term->captures) slots = MAX(slots, capture->slot + 1);
  for (size_t i = 0; i < 3 && term->part[i] && !term_binds(term); i++) {
    const size_t inside = slots_used(term->part[i]);
    slots = MAX(slots, inside);
  }
  return slots;
}

static bool rule_thunk_none(Checker *checker, Step *step) {
  const Claim any_result = {step->term->part[0], step->environment,
                            .slots = slots_used(step->term)};
  return concludes(checker, step, value_thunk(checker->values, NULL)) &&
         require(checker, step, check_refutation(checker, &any_result),
                 "the body may have a result");
}

static bool rule_force(Checker *checker, Step *step) {
  const Value *thunk = operand_of_kind(checker, step, 0, VALUE_THUNK);
  return thunk && require(checker, step, thunk->left != NULL, "the thunk is empty") &&
         concludes_below(checker, step, thunk->left);
}

/* ---- Figure 11 ---- */

static bool rule_pair(Checker *checker, Step *step) {
  const Value *left = operand(checker, step, 0);
  const Value *right = left ? operand(checker, step, 1) : NULL;
  return right && concludes(checker, step, value_pair(checker->values, left, right));
}

static bool rule_project(Checker *checker, Step *step) {
  const Value *pair = operand_of_kind(checker, step, 0, VALUE_PAIR);
  return pair &&
         concludes(checker, step, step->term->kind == TERM_FIRST ? pair->left : pair->right);
}

static bool rule_ref(Checker *checker, Step *step) {
  const Value *content = operand(checker, step, 0), *address = result(step);
  if (!content ||
      !require(checker, step, address->kind == VALUE_ADDRESS && !has_address(step->after, address),
               "the result is not an unused address"))
    return false;
  step->after = store_with(checker->values, step->after, address, content);
  return true;
}

static bool rule_read(Checker *checker, Step *step) {
  const Value *address = operand_of_kind(checker, step, 0, VALUE_ADDRESS);
  if (!address) return false;
  bool found = false;
  for (size_t i = 0; i < step->after->count && !found; i++) {
    const Value *cell = step->after->rows[i];
    found = cell->left == address && (checker->dialect == LANG_REFS_EXACT
                                          ? value_below(checker->values, result(step), cell->right)
                                          : result(step) == cell->right);
  }
  return require(checker, step, found, "the store does not hold the result at that address");
}

static bool rule_write(Checker *checker, Step *step) {
  const Value *address = operand_of_kind(checker, step, 0, VALUE_ADDRESS);
  const Value *content = address ? operand(checker, step, 1) : NULL;
  if (!content) return false;
  step->after = store_with(checker->values, step->after, address, content);
  return concludes(checker, step, address);
}

/* ---- Dispatch ---- */

enum { ANY = -1 }; /* the rule itself tests it */

typedef struct {
  int term_kind, premises;
  bool (*holds)(Checker *, Step *);
} Schema;

static const Schema schemas[RULE_COUNT] = {
    [RULE_INTEGER] = {TERM_INTEGER, 0, rule_integer},
    [RULE_ARITHMETIC] = {TERM_ARITHMETIC, 2, rule_arithmetic},
    [RULE_VARIABLE] = {TERM_VARIABLE, 0, rule_variable},
    [RULE_LAMBDA] = {TERM_LAMBDA, ANY, rule_lambda},
    [RULE_APPLY] = {TERM_APPLY, 2, rule_apply},
    [RULE_THEN] = {TERM_IF, 2, rule_if},
    [RULE_ELSE] = {TERM_IF, 2, rule_if},
    [RULE_WRONG] = {ANY, ANY, rule_wrong},
    [RULE_FIX_START] = {TERM_FIX, 0, rule_fix_start},
    [RULE_FIX_STEP] = {TERM_FIX, 2, rule_fix_step},
    [RULE_THUNK] = {TERM_TYPE_LAMBDA, 1, rule_thunk},
    [RULE_THUNK_NONE] = {TERM_TYPE_LAMBDA, 0, rule_thunk_none},
    [RULE_FORCE] = {TERM_TYPE_APPLY, 1, rule_force},
    [RULE_PAIR] = {TERM_PAIR, 2, rule_pair},
    [RULE_FIRST] = {TERM_FIRST, 1, rule_project},
    [RULE_SECOND] = {TERM_SECOND, 1, rule_project},
    [RULE_REF] = {TERM_REF, 1, rule_ref},
    [RULE_READ] = {TERM_READ, 1, rule_read},
    [RULE_WRITE] = {TERM_WRITE, 2, rule_write},
};

static bool check_step(Checker *checker, Step *step) {
  Arena *arena = checker->values->arena;
  budget_tick(arena->budget);
  const Derivation *node = step->derivation;
  const Schema schema = schemas[node->rule];
  step->after = step->before;
  if (node->count) step->premises = NEW_ARRAY(arena, const Step *, node->count);
  return require(checker, step,
                 schema.term_kind == ANY || schema.term_kind == (int)step->term->kind,
                 "it does not fit the term") &&
         require(checker, step, schema.premises == ANY || (size_t)schema.premises == node->count,
                 "it has the wrong number of premises") &&
         require(checker, step, !node->row || node->rule == RULE_APPLY, "it takes no row") &&
         schema.holds(checker, step);
}

const Step *check_derivation(Checker *checker, const Claim *claim, const Derivation *derivation) {
  Step *root = NEW(checker->values->arena, Step);
  *root = (Step){derivation, claim->term, NULL, claim->environment, .before = claim->from};
  const bool proved =
      check_step(checker, root) &&
      require(checker, root, !claim->value || result(root) == claim->value,
              "it proves another value than the one claimed") &&
      require(checker, root, !claim->to || store_ends_run(checker, claim->to, root->after),
              "it leaves another store than the one claimed");
  return proved ? root : NULL;
}

bool checker_refuse(Checker *checker, Span span, const char *why) {
  if (!checker->refusal) {
    checker->refusal = why;
    checker->refused_at = span;
  }
  return false;
}
