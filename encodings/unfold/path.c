/* Extends paths, narrowing the ranges of the forms that they compare. */
#include "unfold/path.h"

#include <assert.h>

/* Forgetting a fact only leaves more to Z3, so each look-up is kept short. */
enum { MOST_RANGES = 32, LITERALS_RECALLED = 32, MOST_CONJUNCTS_SPLIT = 8 };

typedef struct Hole Hole;
struct Hole {
  const Hole *next;
  Int value;
};

struct Range {
  const Expr *form;
  bool has_low, has_high;
  Int low, high;
  const Hole *holes;
  size_t since; /* the length of the first path that it summarises */
};

static bool is_pinned(const Range *range) {
  return range && range->has_low && range->has_high && int_compare(range->low, range->high) == 0;
}

static const Range *range_of(const Path *path, const Expr *form) {
  for (size_t i = 0; i < path->range_count; i++)
    if (path->ranges[i]->form == form) return path->ranges[i];
  return NULL;
}

static bool allows(const Range *range, Int value) {
  if ((range->has_low && int_compare(value, range->low) < 0) ||
      (range->has_high && int_compare(value, range->high) > 0))
    return false;
  for (const Hole *hole = range->holes; hole; hole = hole->next)
    if (int_compare(hole->value, value) == 0) return false;
  return true;
}

static bool is_empty(const Range *range) {
  return range->has_low && range->has_high && int_compare(range->low, range->high) > 0;
}

/* Applies the comparison to the range. False if it tells nothing new. */
static bool narrow(Arena *arena, Range *range, const Expr *comparison, bool holds) {
  const Int bound = comparison->constant, one = int_small(1);
  if (comparison->kind == EXPR_EQUAL && holds) {
    const bool possible = allows(range, bound);
    if (possible && is_pinned(range)) return false;
    *range = (Range){range->form, true,
                     true,        possible ? bound : int_add(arena, bound, one),
                     bound,       .since = range->since};
  } else if (comparison->kind == EXPR_EQUAL) {
    if (!allows(range, bound)) return false;
    const Hole hole = {range->holes, bound};
    range->holes = CLONE(arena, &hole);
  } else if (holds) {
    if (range->has_high && int_compare(range->high, bound) <= 0) return false;
    range->has_high = true;
    range->high = bound;
  } else {
    if (range->has_low && int_compare(range->low, bound) > 0) return false;
    range->has_low = true;
    range->low = int_add(arena, bound, one);
  }
  while (range->has_low && !is_empty(range) && !allows(range, range->low))
    range->low = int_add(arena, range->low, one);
  while (range->has_high && !is_empty(range) && !allows(range, range->high))
    range->high = int_apply(arena, OP_SUBTRACT, range->high, one);
  return true;
}

static Path *extend(Pool *pool, const Path *path, const Expr *literal) {
  Path *longer = CLONE(pool->arena, path);
  longer->parent = path;
  longer->literal = literal;
  longer->length++;
  longer->learned = NULL;
  return longer;
}

static const Path *assume_comparison(Pool *pool, const Path *path, const Expr *literal) {
  const Expr *comparison = literal->kind == EXPR_NOT ? literal->parts[0] : literal;
  const Range *old = range_of(path, comparison->parts[0]);
  Range range = old ? *old : (Range){comparison->parts[0], .since = path->length + 1};
  if (!narrow(pool->arena, &range, comparison, comparison == literal)) return path;
  if (is_empty(&range)) return NULL;
  Path *longer = extend(pool, path, literal);
  const Range **ranges = NEW_ARRAY(pool->arena, const Range *, path->range_count + 1);
  ranges[0] = longer->learned = CLONE(pool->arena, &range);
  longer->ranges = ranges;
  longer->range_count = 1;
  for (size_t i = 0; i < path->range_count && longer->range_count < MOST_RANGES; i++)
    if (path->ranges[i] != old) ranges[longer->range_count++] = path->ranges[i];
  if (is_pinned(&range)) {
    longer->last_pin = longer;
    longer->pins++;
  }
  return longer;
}

static bool is_comparison(const Expr *e) {
  if (e->kind == EXPR_NOT) e = e->parts[0];
  return e->kind == EXPR_AT_MOST || e->kind == EXPR_EQUAL;
}

static bool are_opposite(const Expr *a, const Expr *b) {
  return (a->kind == EXPR_NOT && a->parts[0] == b) || (b->kind == EXPR_NOT && b->parts[0] == a);
}

const Path *path_assume(Pool *pool, const Path *path, const Expr *condition) {
  if (!path) return NULL;
  budget_tick(pool->arena->budget);
  if (is_comparison(condition)) condition = path_simplify(pool, path, condition);
  if (expr_is_true(condition) || expr_is_false(condition))
    return expr_is_true(condition) ? path : NULL;
  if (is_comparison(condition)) return assume_comparison(pool, path, condition);
  const Path *earlier = path;
  for (size_t i = 0; i < LITERALS_RECALLED && earlier->parent; i++, earlier = earlier->parent) {
    if (earlier->literal == condition) return path;
    if (are_opposite(earlier->literal, condition)) return NULL;
  }
  if (condition->kind != EXPR_AND || condition->count > MOST_CONJUNCTS_SPLIT)
    return extend(pool, path, condition);
  /* A nested conjunction may be large and shared, so only its own comparisons are looked at. */
  for (size_t i = 0; i < condition->count && path; i++)
    path = condition->parts[i]->kind == EXPR_AND ? extend(pool, path, condition->parts[i])
                                                 : path_assume(pool, path, condition->parts[i]);
  return path;
}

/* From the latest to the earliest. A pin stands for the comparisons that led up to it. */
static ExprList literals(Pool *pool, const Path *path, const Path *ancestor) {
  Exprs *x = pool->exprs;
  ExprList found = {0};
  const Range *pin = NULL;
  for (; path != ancestor; path = path->parent) {
    assert(path->length > ancestor->length);
    const Range *range = path->learned;
    if (is_pinned(range)) {
      pin = range;
      PUSH(pool->arena, found, expr_compare(x, OP_EQUAL, pin->form, expr_number(x, pin->low)));
    } else if (!range || !pin || range->form != pin->form || path->length < pin->since) {
      PUSH(pool->arena, found, path->literal);
    }
  }
  return found;
}

const Expr *path_guard(Pool *pool, const Path *path, const Path *ancestor) {
  return expr_all(pool->exprs, literals(pool, path, ancestor));
}

const Path *path_graft(Pool *pool, const Path *onto, const Path *path, const Path *ancestor) {
  if (onto == ancestor) return path;
  const ExprList found = literals(pool, path, ancestor);
  for (size_t i = found.count; i-- > 0;) onto = path_assume(pool, onto, found.items[i]);
  return onto;
}

const Path *path_union(Pool *pool, Paths paths, const Path *ancestor) {
  assert(paths.count > 0);
  if (paths.count == 1) return paths.items[0];
  ExprList guards = {0};
  EACH (path, paths) PUSH(pool->arena, guards, path_guard(pool, *path, ancestor));
  const Expr *any = expr_any(pool->exprs, guards);
  return expr_is_true(any) ? ancestor : extend(pool, ancestor, any);
}

size_t path_span(Pool *pool, const Path *path, const Expr *form, size_t most, Int *low) {
  const Range *range = range_of(path, form);
  if (!range || !range->has_low || !range->has_high) return 0;
  const Int gap = int_apply(pool->arena, OP_SUBTRACT, range->high, range->low);
  *low = range->low;
  return int_compare(gap, int_small((long)most)) < 0 ? (size_t)gap.small + 1 : 0;
}

static const Expr *substitute(Pool *pool, const Path *pins, const Expr *e) {
  const Range *range = expr_is_boolean(e) ? NULL : range_of(pins, e);
  if (range && is_pinned(range)) return expr_number(pool->exprs, range->low);
  if (e->count == 0) return e;
  /* By far the commonest case, `n - 3`, needs no memo. */
  if (e->count == 1 && e->parts[0]->count == 0)
    return expr_rebuild(pool->exprs, e, (const Expr *[]){substitute(pool, pins, e->parts[0])});
  budget_tick(pool->arena->budget);
  const Expr *done = memo_get(&pool->substitutions, KEY(pins, e));
  if (done) return done;
  const Expr **parts = NEW_ARRAY(pool->arena, const Expr *, e->count);
  for (size_t i = 0; i < e->count; i++) parts[i] = substitute(pool, pins, e->parts[i]);
  done = expr_rebuild(pool->exprs, e, parts);
  memo_put(pool->arena, &pool->substitutions, KEY(pins, e), done);
  return done;
}

const Expr *path_simplify(Pool *pool, const Path *path, const Expr *integer) {
  return path->last_pin ? substitute(pool, path->last_pin, integer) : integer;
}

const Sym *path_simplify_sym(Pool *pool, const Path *path, const Sym *value) {
  if (value->kind != SYM_INTEGER || value->is_ground || !path->last_pin) return value;
  return sym_integer(pool, path_simplify(pool, path, value->number));
}
