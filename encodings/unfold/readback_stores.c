/* Reads stores back: what the rest of a run wants of each cell, and so the table at each call. */
#include "unfold/readback.h"

const Value *stored_value(Readback *r, const Sym *content, const Value *need) {
  if (!content->has_closure) return known_value(r, content);
  const Value *held = memo_get(&r->stored, KEY(content));
  if (!held) held = least_describing(r, content);
  const Value *larger = need ? value_join(r->values, held, need) : held;
  r->stored_grew |= larger != held;
  memo_put(scratch_of(r), &r->stored, KEY(content), larger);
  return larger;
}

static const Value *wanted(const Want *wants, const Sym *key, const Sym *content) {
  for (; wants; wants = wants->next)
    if (wants->key == key && wants->content == content) return wants->need;
  return NULL;
}

const Want *wants_without(Readback *r, const Want *wants, const Sym *key, const Sym *content) {
  const Want *kept = NULL;
  for (; wants; wants = wants->next) {
    const Want copy = {kept, wants->key, wants->content, wants->need};
    if (wants->key != key || (content && wants->content != content))
      kept = CLONE(scratch_of(r), &copy);
  }
  return kept;
}

const Want *wants_with(Readback *r, const Want *wants, const Sym *key, const Sym *content,
                       const Value *need) {
  const Value *earlier = wanted(wants, key, content);
  if (earlier) need = value_join(r->values, earlier, need);
  const Want added = {earlier ? wants_without(r, wants, key, content) : wants, key, content, need};
  return CLONE(scratch_of(r), &added);
}

const Value *content_needed(Readback *r, const Want *wants, const Sym *key, const Sym *content) {
  const Value *need = wanted(wants, key, content);
  return stores_as_printed(r->machine) ? stored_value(r, content, need)
         : need                        ? need
                                       : least_describing(r, content);
}

const Value *store_table(Readback *r, const Store *store, const Want *wants) {
  if (!store) return NULL;
  ValueList rows = {0};
  for (const Cell *cell = store->cells; cell < store->cells + store->count; cell++)
    if (!cell->optional || wanted(wants, cell->key, cell->content))
      PUSH(scratch_of(r), rows,
           value_pair(r->values, known_value(r, cell->key),
                      content_needed(r, wants, cell->key, cell->content)));
  return value_table(r->values, rows.items, rows.count);
}

/* Whether the run showed that the pattern describes the result. */
static bool was_described(Readback *r, const Sym *pattern, const Sym *result) {
  Machine *m = r->machine;
  budget_tick(scratch_of(r)->budget);
  if (!result->has_closure) return expr_is_true(sym_below(m->pool, pattern, result));
  if (result->kind != SYM_CLOSURE)
    return pattern->kind == result->kind && was_described(r, pattern->left, result->left) &&
           (!result->right || was_described(r, pattern->right, result->right));
  if (pattern->kind != SYM_TABLE) return false;
  const Members rows = sym_rows(m->pool, pattern);
  EACH (row, rows)
    if (!memo_get(&m->proofs, KEY(result, row->sym))) return false;
  return true;
}

static bool is_listed_as(Readback *r, const Cell *cell, const Sym *row) {
  return cell->key == row->left &&
         (cell->given ? cell->content == row->right : was_described(r, row->right, cell->content));
}

const Want *readback_wants(Readback *r, const Sym *table, const Store *store) {
  const Want *wants = NULL;
  const Members rows = table ? sym_rows(r->machine->pool, table) : (Members){0};
  EACH (row, rows) {
    const Cell *cell = store->cells, *end = cell + store->count;
    while (cell < end && !is_listed_as(r, cell, row->sym)) cell++;
    if (cell < end)
      wants = wants_with(r, wants, cell->key, cell->content,
                         readback_establish(r, row->sym->right, cell->content));
  }
  return wants;
}
