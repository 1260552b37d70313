/* Figure 11's own rules, as printed and repaired: stores, and the terms that use them. */

#include "pool/growth.h"
#include "unfold/machine.h"

static const Store *make_store(Machine *m, Cells cells, size_t fresh) {
  const Cell *shared = tuple_intern(m->arena, &m->cell_lists, cells.items,
                                    cells.count * (sizeof(Cell) / sizeof(void *)));
  const Key key = KEY(shared, .number = fresh);
  Store *store = memo_get(&m->stores, key);
  if (store) return store;
  store = NEW(m->arena, Store);
  *store = (Store){shared, cells.count, ++m->pool->next_id, fresh, true};
  EACH (cell, cells)
    store->is_ground &=
        expr_is_true(cell->guard) && cell->key->is_ground && cell->content->is_ground;
  memo_put(m->arena, &m->stores, key, store);
  return store;
}

static Cells copy_cells(Machine *m, const Store *store) {
  return (Cells){arena_copy(m->arena, store->cells, store->count, sizeof(Cell)), store->count,
                 store->count};
}

/* When a value has smaller ones. Figure 11 matches stored values exactly, so such a value cannot
 * stand for those below it once it is written to the store or read from it. */
static const Expr *has_smaller(Machine *m, const Sym *value) {
  budget_tick(m->arena->budget);
  if (sym_is_flat(value) || (value->known && value->kind == SYM_TABLE && value->known->count == 0))
    return m->exprs->no;
  if (value->kind != SYM_PAIR && value->kind != SYM_EITHER) return m->exprs->yes;
  const Expr *any = memo_get(&m->stores, KEY(NULL, value));
  if (any) return any;
  any = value->kind == SYM_PAIR ? has_smaller(m, value->left) : m->exprs->no;
  if (value->kind == SYM_PAIR) any = expr_or(m->exprs, any, has_smaller(m, value->right));
  EACH (option, value->members)
    any = expr_or(m->exprs, any, expr_and(m->exprs, option->guard, has_smaller(m, option->sym)));
  memo_put(m->arena, &m->stores, KEY(NULL, value), any);
  return any;
}

static const Path *admit(Machine *m, const Path *path, const Sym *content) {
  if (!path || !stores_as_printed(m)) return path;
  const Expr *doubtful = has_smaller(m, content);
  if (expr_is_false(doubtful) || machine_doubt(m)) return path;
  return path_assume(m->pool, path, expr_not(m->exprs, doubtful));
}

State store_enter(Machine *m, State state, const Sym *table, size_t fresh) {
  if (!table) return state;
  Cells cells = {0};
  const Members rows = sym_rows(m->pool, table);
  EACH (row, rows)
    PUSH(m->arena, cells,
         {row->guard, row->sym->left, row->sym->right,
          .given = stores_as_printed(m) && !sym_is_flat(row->sym->right)});
  state.store = make_store(m, cells, fresh);
  return state;
}

const Store *store_for_call(Machine *m, const Store *store) {
  if (!store || !stores_as_printed(m)) return store;
  const Cells cells = copy_cells(m, store);
  EACH (cell, cells) cell->optional = true;
  return make_store(m, cells, store->fresh);
}

Truth store_matches(Machine *m, const Sym *table, const Store *store, size_t depth) {
  Truth all = truth_of(m->exprs->yes);
  if (!table) return all;
  if (sym_is_growing(m->pool, table)) unfold_grow_store(m, table, store);
  const Members rows = sym_rows(m->pool, table);
  Truth *listed = NEW_ARRAY(m->arena, Truth, store->count);
  for (size_t i = 0; i < store->count; i++) listed[i] = truth_of(m->exprs->no);
  EACH (row, rows) {
    Truth stored = truth_of(m->exprs->no);
    for (size_t i = 0; i < store->count; i++) {
      const Cell *cell = &store->cells[i];
      const Truth same_key = truth_of(sym_equal(m->pool, row->sym->left, cell->key));
      if (expr_is_false(same_key.may)) continue;
      const Truth fits =
          truth_and(m, same_key,
                    cell->given ? truth_of(sym_equal(m->pool, row->sym->right, cell->content))
                                : unfold_describes(m, row->sym->right, cell->content, depth));
      stored = truth_or(m, stored, truth_and(m, truth_of(cell->guard), fits));
      listed[i] = truth_or(
          m, listed[i], truth_and(m, truth_of(row->guard), stores_as_printed(m) ? fits : same_key));
    }
    all = truth_and(m, all, truth_implies(m, row->guard, stored));
  }
  for (size_t i = 0; i < store->count; i++)
    if (!store->cells[i].optional)
      all = truth_and(m, all, truth_implies(m, store->cells[i].guard, listed[i]));
  return all;
}

/* Overwrites in place where it can, so that a loop comes back to the same store. */
static void put(Machine *m, const Redex *redex, Rule rule, const Path *path, const Sym *address) {
  const Store *store = redex->b.store;
  path = admit(m, path, redex->b.value);
  if (!path) return;
  const Cell written = {m->exprs->yes, address, path_simplify_sym(m->pool, path, redex->b.value),
                        false, false};
  Cells cells = {0};
  bool placed = false;
  for (size_t i = 0; i < store->count; i++) {
    Cell cell = store->cells[i];
    cell.guard =
        expr_and(m->exprs, cell.guard, expr_not(m->exprs, sym_equal(m->pool, cell.key, address)));
    const bool replaced = expr_is_false(cell.guard);
    if (!replaced || !placed) PUSH(m->arena, cells, replaced ? written : cell);
    placed |= replaced;
  }
  if (!placed) PUSH(m->arena, cells, written);
  Trace trace = redex_trace(redex, rule, address);
  trace.store = make_store(m, cells, MAX(store->fresh, address->fresh));
  machine_yield(m, path, &trace);
}

static void allocate_at(Machine *m, const Redex *redex, Int number) {
  const Sym *address = sym_address(m->pool, expr_number(m->exprs, number));
  const Store *store = redex->b.store;
  const Expr *taken = m->exprs->no;
  for (size_t i = 0; i < store->count && !expr_is_true(taken); i++)
    if (!store->cells[i].optional)
      taken = expr_or(m->exprs, taken,
                      expr_and(m->exprs, store->cells[i].guard,
                               sym_equal(m->pool, store->cells[i].key, address)));
  put(m, redex, RULE_REF, path_assume(m->pool, redex->b.path, expr_not(m->exprs, taken)), address);
}

/* Any address that is not in use: one that has been seen, or one new one for all the rest. */
void unfold_ref(Machine *m, const Redex *redex) {
  const size_t first = m->stack.count;
  for (size_t i = redex->b.store->fresh + 1; i-- > 0;)
    allocate_at(m, redex, int_add(m->arena, m->pool->first_fresh, int_small((long)i)));
  EACH (address, m->pool->addresses) allocate_at(m, redex, *address);
  m->counts.choices += m->stack.count - first > 1;
}

void unfold_read(Machine *m, const Redex *redex, const Sym *address) {
  const Store *store = redex->b.store;
  const size_t first = m->stack.count;
  for (size_t i = 0; i < store->count; i++) {
    const Cell *cell = &store->cells[i];
    const Expr *is_here = expr_and(m->exprs, cell->guard, sym_equal(m->pool, cell->key, address));
    if (expr_is_false(is_here)) continue;
    Trace trace = redex_trace(redex, RULE_READ, cell->content);
    if (cell->optional) {
      const Cells cells = copy_cells(m, store);
      cells.items[i].optional = false;
      trace.store = make_store(m, cells, store->fresh);
    }
    machine_yield(m, admit(m, path_assume(m->pool, redex->b.path, is_here), cell->content), &trace);
  }
  m->counts.choices += m->stack.count - first > 1;
  if (m->stack.count == first) m->stuck = (Stuck){STUCK_NO_CELL, redex->term, .first = address};
}

void unfold_write(Machine *m, const Redex *redex, const Sym *address) {
  put(m, redex, RULE_WRITE, redex->b.path, address);
}

void plan_addresses(Pool *pool, ValueList mentioned, size_t spare) {
  const Int one = int_small(1);
  EACH (part, mentioned) {
    if ((*part)->kind != VALUE_ADDRESS) continue;
    PUSH(pool->arena, pool->addresses, (*part)->number);
    if (int_compare((*part)->number, pool->first_fresh) >= 0)
      pool->first_fresh = int_add(pool->arena, (*part)->number, one);
  }
  for (size_t i = 0; i < spare; i++) {
    PUSH(pool->arena, pool->addresses, pool->first_fresh);
    pool->first_fresh = int_add(pool->arena, pool->first_fresh, one);
  }
  pool->has_address_plan = true;
}
