/* Walks a witness's values, tracking the role of each part, to list the parts or to change them. */
#include "solve/occurrences.h"
#include "query/datum.h"
#include "query/query.h"

enum { USES = 2 * (ROLE_ADDRESS + 1) };

static const Value dropped = {0};

static size_t part_count(const Value *whole) {
  return whole->right ? 2 : whole->left ? 1 : whole->count;
}

static size_t use_of(Occurrence part) { return 2 * (size_t)part.role + part.is_given; }

/* The index-th row or half of `whole`. `owner` tells one unknown's occurrences from another's. */
static Occurrence part_of(Dialect dialect, const Binder *owner, Occurrence whole, size_t index) {
  const Value *outer = whole.value;
  const Value *value = outer->count ? outer->rows[index] : index ? outer->right : outer->left;
  Role role = ROLE_VALUE;
  if (outer->count && whole.role == ROLE_STORE) role = ROLE_CELL;
  if (outer->count && whole.role != ROLE_STORE)
    role =
        dialect_has_store(dialect) && row_split(dialect, value, &(Row){0}) ? ROLE_CALL : ROLE_ROW;
  if (whole.role == ROLE_CALL) role = ROLE_WITH_STORE;
  if (whole.role == ROLE_WITH_STORE && index == 1) role = ROLE_STORE;
  if (whole.role == ROLE_CELL && index == 0) role = ROLE_ADDRESS;
  const bool is_input = index == 0 && (whole.role == ROLE_ROW || whole.role == ROLE_CALL);
  return (Occurrence){value, role, KEY(outer, owner, .number = index * USES + use_of(whole)),
                      whole.is_given != is_input};
}

static Key root_key(const Query *query, size_t index) {
  return KEY(NULL, &query->unknowns.items[index]);
}

static Occurrence root_of(Budget *budget, const Query *query, const Value *const *values,
                          size_t index) {
  Occurrence root = {values[index], ROLE_VALUE, .key = root_key(query, index)};
  for (size_t i = 0; i < query->judgements.count && dialect_has_store(query->dialect); i++) {
    const Judgement *judgement = query->judgements.items[i];
    budget_tick(budget);
    if (datum_is_unknown(judgement->from, index) || datum_is_unknown(judgement->to, index))
      root.role = ROLE_STORE;
  }
  return root;
}

/* ---- Listing ---- */

typedef struct {
  Arena *arena;
  Dialect dialect;
  Memo seen;
  Occurrences parts;
} Survey;

static void survey_inside(Survey *survey, const Binder *owner, Occurrence whole) {
  budget_tick(survey->arena->budget);
  const size_t count = part_count(whole.value);
  if (!count ||
      !memo_visit(survey->arena, &survey->seen, KEY(whole.value, owner, .number = use_of(whole))))
    return;
  for (size_t i = 0; i < count; i++) {
    const Occurrence part = part_of(survey->dialect, owner, whole, i);
    survey_inside(survey, owner, part);
    PUSH(survey->arena, survey->parts, part);
  }
}

Occurrences occurrences_of(Arena *arena, const Query *query, const Value *const *values) {
  Survey survey = {arena, .dialect = query->dialect};
  for (size_t i = 0; i < query->unknowns.count; i++) {
    const Occurrence root = root_of(arena->budget, query, values, i);
    survey_inside(&survey, &query->unknowns.items[i], root);
    if (query->unknowns.items[i].sort != SORT_TABLE) PUSH(arena, survey.parts, root);
  }
  return survey.parts;
}

/* ---- Changing ---- */

void edit_at(Edit *edit, Occurrence part, const Value *to) {
  memo_put(edit->arena, &edit->at, part.key, to);
}

void edit_unknown(Edit *edit, const Query *query, size_t index, const Value *to) {
  memo_put(edit->arena, &edit->at, root_key(query, index), to);
}

void edit_everywhere(Edit *edit, const Value *from, const Value *to) {
  memo_put(edit->arena, &edit->everywhere, KEY(from), to ? to : &dropped);
}

static const Value *rewrite(Edit *edit, Dialect dialect, const Binder *owner, Occurrence part) {
  budget_tick(edit->arena->budget);
  const Value *value = part.value, *to = memo_get(&edit->at, part.key);
  if (!to) to = memo_get(&edit->everywhere, KEY(value));
  /* A pair that is dropped as a row may also be a value, and stays as that. */
  const bool is_row = part.role == ROLE_ROW || part.role == ROLE_CALL || part.role == ROLE_CELL;
  if (to && (to != &dropped || is_row)) return to;
  if (!part_count(value)) return value;
  const Key key = KEY(value, owner, .number = owner ? use_of(part) : part.role);
  if ((to = memo_get(&edit->done, key))) return to;
  const Value **parts = NEW_ARRAY(edit->arena, const Value *, part_count(value));
  size_t kept = 0;
  for (size_t i = 0; i < part_count(value); i++) {
    parts[kept] = rewrite(edit, dialect, owner, part_of(dialect, owner, part, i));
    kept += parts[kept] != &dropped;
  }
  to = value->kind == VALUE_TABLE  ? value_table(edit->values, parts, kept)
       : value->kind == VALUE_PAIR ? value_pair(edit->values, parts[0], parts[1])
                                   : value_thunk(edit->values, parts[0]);
  memo_put(edit->arena, &edit->done, key, to);
  return to;
}

const Value **edit_unknowns(Edit *edit, const Query *query, const Value *const *values) {
  const Value **changed = NEW_ARRAY(edit->arena, const Value *, query->unknowns.count);
  for (size_t i = 0; i < query->unknowns.count; i++)
    changed[i] = edit->at.table ? rewrite(edit, query->dialect, &query->unknowns.items[i],
                                          root_of(edit->arena->budget, query, values, i))
                                : edit_value(edit, values[i]);
  return changed;
}

const Value *edit_value(Edit *edit, const Value *value) {
  return rewrite(edit, LANG_LAMBDA, NULL, (Occurrence){.value = value});
}
