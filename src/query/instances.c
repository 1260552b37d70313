/* Computes a family's instance, by evaluating its body on known arguments. */
#include "query/instances.h"

#include "base/limits.h"
#include "query/datum.h"
#include "query/predicates.h"
#include <limits.h>
#include <string.h>

enum { ROWS_A_STEP = 8, LONGEST_QUOTE = 30 };

/* ---- The instances so far ---- */

static guint hash_instance(const void *pointer) {
  const Instance *instance = pointer;
  uint64_t hash = hash_pointer(1, instance->family);
  for (size_t i = 0; i < instance->family->arity; i++)
    hash = hash_pointer(hash, instance->arguments[i]);
  return (guint)hash;
}

static gboolean same_instance(const void *left, const void *right) {
  const Instance *a = left, *b = right;
  return a->family == b->family &&
         memcmp(a->arguments, b->arguments, a->family->arity * sizeof *a->arguments) == 0;
}

static const Instance *find(const Instances *instances, const Instance *wanted) {
  return instances->computed ? g_hash_table_lookup(instances->computed, wanted) : NULL;
}

size_t instances_count(const Instances *instances) {
  return instances->computed ? g_hash_table_size(instances->computed) : 0;
}

/* An instance that another statement computed, or NULL. */
static const Instance *inherit(Instances *instances, const Instance *wanted) {
  const Instance *found = find(instances->kept, wanted);
  if (found && found->index < instances->kept_count) return found;
  found = instances->earlier ? find(instances->earlier, wanted) : NULL;
  if (found) PUSH(instances->values->arena, instances->borrowed, *found);
  return found;
}

static void record(Instances *instances, Instance instance) {
  Arena *arena = instances->values->arena;
  instance.index = instances_count(instances);
  instance.equal = NULL;
  instance.arguments =
      arena_copy(arena, instance.arguments, instance.family->arity, sizeof *instance.arguments);
  Instance *kept = CLONE(arena, &instance);
  if (!instances->computed)
    instances->computed = arena_hash_table(arena, hash_instance, same_instance);
  arena_hash_add(arena, instances->computed, kept);
  if (!kept->value || kept->value->kind != VALUE_TABLE) return;
  Instance *last = memo_get(&instances->by_table, KEY(kept->value));
  if (!last) memo_put(arena, &instances->by_table, KEY(kept->value), last = kept);
  while (last->family != kept->family && last->equal) last = (Instance *)last->equal;
  if (last->family != kept->family) last->equal = kept;
}

void instances_add(Instances *instances, Instance instance) {
  if (!find(instances, &instance)) record(instances, instance);
}

/* ---- Evaluation ---- */

typedef struct {
  Allowance *allowance;
  Values *values;
  Arena *digits; /* for one number at a time, on its way into `values` */
  uint64_t last_step;
  size_t last_byte;
  Instance current;
} Evaluator;

typedef const Value *const *Arguments;

static _Noreturn void refuse(const Evaluator *e, FixedLimit limit) {
  Arena *arena = e->allowance->scratch;
  const Instance *instance = &e->current;
  GString *text = arena_string(arena);
  for (size_t i = 0; i < instance->family->arity && text->len < LONGEST_QUOTE; i++) {
    const Value *argument = instance->arguments[i];
    const bool is_short = argument->kind == VALUE_INTEGER && !argument->number.big;
    g_string_append_printf(text, "%s%s", i ? ", " : "",
                           is_short ? int_text(arena, argument->number) : "…");
  }
  complain(e->allowance->complaint, e->allowance->use,
           "this does not end within the limit of %d %s; it had come to `%s(%s)`", limit.most,
           limit.unit, instance->family->name, text->str);
}

static _Noreturn void overspend(const Evaluator *e, FixedLimit limit) {
  e->allowance->instances->is_over_allowance = true;
  refuse(e, limit);
}

static void spend(Evaluator *e, size_t rows) {
  Arena *arena = e->allowance->scratch;
  arena->budget->steps += rows / ROWS_A_STEP;
  budget_tick(arena->budget);
  if (arena->budget->steps > e->last_step) overspend(e, (FixedLimit){LIMIT_FAMILY_STEPS, "steps"});
  if (arena->budget->memory_used > e->last_byte)
    overspend(e, (FixedLimit){LIMIT_FAMILY_MIB, "MiB"});
}

static const Value *evaluate(Evaluator *e, const Datum *datum, Arguments arguments);

/* NULL if some datum has no value. */
static const Value **evaluate_each(Evaluator *e, Data data, Arguments arguments) {
  const Value **values = NEW_ARRAY(e->allowance->scratch, const Value *, data.count);
  for (size_t i = 0; i < data.count; i++) {
    values[i] = evaluate(e, data.items[i], arguments);
    if (!values[i]) return NULL;
  }
  return values;
}

static bool holds(Evaluator *e, const Formula *formula, Arguments arguments) {
  const Formula *first = formula->first, *second = formula->second;
  spend(e, 0);
  switch (formula->kind) {
  case FORMULA_NOT: return !holds(e, first, arguments);
  case FORMULA_AND: return holds(e, first, arguments) && holds(e, second, arguments);
  case FORMULA_OR: return holds(e, first, arguments) || holds(e, second, arguments);
  case FORMULA_IMPLIES: return !holds(e, first, arguments) || holds(e, second, arguments);
  case FORMULA_IFF: return holds(e, first, arguments) == holds(e, second, arguments);
  case FORMULA_CALL: {
    const Value **passed = evaluate_each(e, formula->left->rows, arguments);
    return passed && holds(e, formula->left->callee->formula, passed);
  }
  case RELATIONS: {
    const Value *a = evaluate(e, formula->left, arguments);
    const Value *b = formula->right ? evaluate(e, formula->right, arguments) : NULL;
    const bool reads_rows = formula->kind != FORMULA_COMPARE && formula->kind != FORMULA_ROW_IN;
    const bool shares_rows = formula->kind == FORMULA_BELOW && a && b && a->rows == b->rows;
    if (a && reads_rows && !shares_rows) spend(e, ROWS_A_STEP * (a->count + (b ? b->count : 0)));
    const bool truth = atom_holds(e->values, e->digits, formula, a, b);
    arena_free(e->digits);
    return truth;
  }
  case FORMULA_JUDGEMENT:
  case FORMULA_SAME_MEANING:
  case FORMULA_SUB_MEANING:
  case FORMULA_DEFINED:
  case FORMULA_FORALL:
  case FORMULA_EXISTS:
  case FORMULA_SAMPLED: break;
  }
  g_assert_not_reached();
}

static const Value *instantiate(Evaluator *e, const Definition *family, Arguments arguments) {
  Allowance *allowance = e->allowance;
  Instance instance = {.family = family, .arguments = arguments};
  const Instance *known = find(allowance->instances, &instance);
  if (known) return known->value;
  allowance->instances->families |= (FamilySet)1 << family->index % (CHAR_BIT * sizeof(FamilySet));
  known = inherit(allowance->instances, &instance);
  if (known) {
    instance.value = known->value;
  } else {
    const Instance caller = e->current;
    e->current = instance;
    if (allowance->depth-- == 0) overspend(e, (FixedLimit){LIMIT_FAMILY_DEPTH, "nested instances"});
    instance.value = evaluate(e, family->body, arguments);
    allowance->depth++;
    e->current = caller;
  }
  record(allowance->instances, instance);
  return instance.value;
}

/* A table that gains a last row shares the rest, which is what keeps Mt(n) linear in n. */
static const Value *unite(Evaluator *e, const Value *a, const Value *b) {
  if (!a || !b || a->kind != VALUE_TABLE || b->kind != VALUE_TABLE) return NULL;
  const Value *whole = value_join(e->values, a, b);
  if (whole->rows != a->rows && whole->rows != b->rows) spend(e, whole->count);
  return whole;
}

static const Value *evaluate(Evaluator *e, const Datum *datum, Arguments arguments) {
  spend(e, 0);
  if (datum->kind == DATUM_UNKNOWN) return arguments[datum->unknown];
  if (datum->kind == DATUM_IF)
    return evaluate(e, holds(e, datum->condition, arguments) ? datum->left : datum->right,
                    arguments);
  if (datum->kind == DATUM_CALL || datum->kind == DATUM_TABLE) {
    const Value **parts = evaluate_each(e, datum->rows, arguments);
    if (!parts) return NULL;
    return datum->callee ? instantiate(e, datum->callee, parts)
                         : value_table(e->values, parts, datum->rows.count);
  }
  const Value *left = datum->left ? evaluate(e, datum->left, arguments) : NULL;
  const Value *right = datum->right ? evaluate(e, datum->right, arguments) : NULL;
  if (datum->kind == DATUM_JOIN && left && left->kind == VALUE_INTEGER)
    return left == right ? left : NULL;
  if (datum->kind == DATUM_UNION || datum->kind == DATUM_JOIN) return unite(e, left, right);
  const Value *value = datum_combine(e->values, e->digits, datum, left, right);
  arena_free(e->digits);
  return value;
}

Allowance allowance_make(Instances *instances, Arena *scratch, Complaint *complaint) {
  return (Allowance){.instances = instances,
                     .scratch = scratch,
                     .complaint = complaint,
                     .steps = LIMIT_FAMILY_STEPS,
                     .bytes = (size_t)LIMIT_FAMILY_MIB << 20,
                     .depth = LIMIT_FAMILY_DEPTH};
}

static void instantiate_current(void *state) {
  Evaluator *e = state;
  const Value *value = instantiate(e, e->current.family, e->current.arguments);
  e->current.value = value;
}

const Value *instance_value(Allowance *allowance, const Definition *family, Arguments arguments) {
  Budget *budget = allowance->scratch->budget;
  Evaluator e = {.allowance = allowance,
                 .values = allowance->instances->values,
                 .digits = arena_child(allowance->scratch),
                 .last_step = budget->steps + allowance->steps,
                 .last_byte = budget->memory_used + allowance->bytes,
                 .current = {.family = family, .arguments = arguments}};
  budget->passed = (FixedLimit){0};
  const Stop stop = budget_try(budget, instantiate_current, &e);
  if (budget->passed.unit) refuse(&e, budget->passed);
  if (stop != STOP_NONE) budget_stop(budget, stop);
  allowance->steps = (size_t)(e.last_step - MIN(budget->steps, e.last_step));
  allowance->bytes = e.last_byte - MIN(budget->memory_used, e.last_byte);
  allowance->instances->last_asked = e.current;
  return e.current.value;
}
