/* Finds the values that an answer shows, and decides which of them go by a name, and by which. */
#include "report/names.h"

#include "base/buffer.h"
#include "query/value_names.h"
#include <string.h>

enum { WIDEST_IN_PLACE = 40, NAME_WIDTH = 3, WORD_BITS = 64 };

Names names_make(Arena *arena, Values *values, const Query *query, NamingStyle style) {
  Names names = {.arena = arena, .values = values, .query = query, .style = style};
  names.scratch = arena_string(arena);
  names.taken = arena_hash_table(arena, g_str_hash, g_str_equal);
  return names;
}

NameBook name_book_make(Arena *arena) {
  return (NameBook){arena, .taken = arena_hash_table(arena, g_str_hash, g_str_equal),
                    .counters = arena_hash_table(arena, g_str_hash, g_str_equal)};
}

Naming *names_of(const Names *names, const Value *value) {
  return memo_get(&names->namings, KEY(value));
}

/* ---- Finding the values ---- */

static Naming *find(Names *names, const Value *value);

static void find_parts(Names *names, const Value *value) {
  if (value->left) find(names, value->left)->is_part = true;
  if (value->right) find(names, value->right)->is_part = true;
}

/* Marks the row as seen, in a bit set: dolls repeat their rows so often that a memo is too slow. */
static bool is_new_row(Names *names, const Value *row) {
  while (names->rows_seen.count <= row->id / WORD_BITS) PUSH(names->arena, names->rows_seen, 0);
  uint64_t *word = &names->rows_seen.items[row->id / WORD_BITS];
  const uint64_t bit = (uint64_t)1 << row->id % WORD_BITS;
  const bool is_new = !(*word & bit);
  *word |= bit;
  return is_new;
}

static void open_value(Names *names, const Value *value, Naming *naming) {
  naming->is_open = true;
  find_parts(names, value);
  size_t read = 0;
  if (value->block) memo_get_index(&names->arrays_seen, KEY(value->rows), &read);
  if (value->block)
    memo_put_index(names->arena, &names->arrays_seen, KEY(value->rows), MAX(read, value->count));
  for (size_t i = read; i < value->count; i++)
    if (is_new_row(names, value->rows[i])) find_parts(names, value->rows[i]);
}

/* The program's name for the value, or NULL. `{}` and numbers get none, being as short as any. */
static const char *users_name(const Names *names, const Value *value) {
  const bool is_wanted = names->style.in_users_terms && (value->count || value->left);
  return is_wanted ? query_value_name(names->query, value) : NULL;
}

static Naming *find(Names *names, const Value *value) {
  budget_tick(names->arena->budget);
  Naming *naming = names_of(names, value);
  if (naming) return naming;
  memo_put(names->arena, &names->namings, KEY(value), naming = NEW(names->arena, Naming));
  PUSH(names->arena, names->all, value);
  naming->name = users_name(names, value);
  naming->is_users = naming->name != NULL;
  if (!naming->is_users || names->style.as_picture) open_value(names, value, naming);
  return naming;
}

Naming *names_mention(Names *names, const Value *value) {
  Naming *naming = find(names, value);
  naming->is_shown = true;
  return naming;
}

Naming *names_add(Names *names, const Value *value) {
  Naming *naming = names_mention(names, value);
  naming->uses++;
  return naming;
}

Naming *names_open(Names *names, const Value *value) {
  Naming *naming = names_mention(names, value);
  if (!naming->is_open) open_value(names, value, naming);
  return naming;
}

static void add_parts(Names *names, const Value *value) {
  if (value->left) names_add(names, value->left);
  if (value->right) names_add(names, value->right);
}

/* Counts the uses of each part, from the wholes down, and drops the values that have none. */
static void keep_shown(Names *names) {
  for (size_t i = names->all.count; i-- > 0;) {
    const Value *value = names->all.items[i];
    const Naming *naming = names_of(names, value);
    if (!naming->is_shown || !naming->is_open) continue;
    if (naming->base) names_mention(names, naming->base)->wants_name = true;
    add_parts(names, value);
    const ValueList own = value_rows_added(names->arena, naming->base, value);
    EACH (row, own) add_parts(names, *row);
  }
  size_t kept = 0;
  EACH (value, names->all)
    if (names_of(names, *value)->is_shown) names->all.items[kept++] = *value;
  names->all.count = kept;
}

/* ---- The order in which the reader meets the values ---- */

void names_show_next(Names *names, ValueList values) { PUSH(names->arena, names->groups, values); }

typedef struct {
  const Names *names;
  Memo met;
  ValueList values;
} Order;

static void meet(Order *order, const Value *value);

static void meet_parts(Order *order, const Value *value) {
  const Naming *naming = names_of(order->names, value);
  if (!naming->is_open) return;
  meet(order, naming->base);
  meet(order, value->left);
  meet(order, value->right);
  const ValueList own = value_rows_added(order->names->arena, naming->base, value);
  EACH (row, own) {
    meet(order, (*row)->left);
    meet(order, (*row)->right);
  }
}

/* Text defines a table's parts before the table, but a picture shows the table first. */
static void meet(Order *order, const Value *value) {
  Arena *arena = order->names->arena;
  budget_tick(arena->budget);
  if (!value || !memo_visit(arena, &order->met, KEY(value))) return;
  if (!order->names->style.as_picture) meet_parts(order, value);
  PUSH(arena, order->values, value);
}

static ValueList in_order_shown(const Names *names) {
  Order order = {.names = names};
  EACH (group, names->groups) {
    size_t next = order.values.count;
    EACH (value, *group) meet(&order, *value);
    while (names->style.as_picture && next < order.values.count)
      meet_parts(&order, order.values.items[next++]);
  }
  EACH (value, names->all)
    if (memo_visit(names->arena, &order.met, KEY(*value))) PUSH(names->arena, order.values, *value);
  return order.values;
}

/* ---- Choosing the names ---- */

static bool is_defined(const Names *names, const char *name) {
  const Scope *scope = &names->query->scope;
  return scope_unknown(scope, name) || definitions_find(scope->definitions, name, SIZE_MAX, false);
}

const char *names_unused(Names *names, const char *name) {
  while (g_hash_table_contains(names->taken, name) || is_defined(names, name))
    name = arena_printf(names->arena, "%s'", name);
  arena_hash_add(names->arena, names->taken, name);
  return name;
}

/* Whether the program has this name with subscripts: a reader would take our t1 for its t₁. */
static bool looks_like_users(const Names *names, const char *name) {
  if (!names->style.in_users_terms) return false;
  GString *lowered = g_string_truncate(names->scratch, 0);
  string_reserve(names->arena, lowered, strlen(name) * strlen("₀"));
  for (const char *at = name; *at; at++)
    if (g_ascii_isdigit(*at))
      g_string_append_unichar(lowered, U'₀' + (gunichar)(*at - '0'));
    else
      g_string_append_c(lowered, *at);
  return is_defined(names, lowered->str);
}

/* Whether the table is one row with a small input, which then numbers it: F3 is {(3, 6)}. */
static bool has_natural_number(const Value *value) {
  const Value *input = value->count == 1 ? value->rows[0]->left : NULL;
  return input && input->kind == VALUE_INTEGER && int_sign(input->number) >= 0 &&
         int_bits(input->number) < 16;
}

static const char *next_name(Names *names, NameBook *book, const char *stem, const Value *value) {
  size_t *last = g_hash_table_lookup(book->counters, stem);
  if (!last) g_hash_table_insert(book->counters, (char *)stem, last = NEW(book->arena, size_t));
  const char *gap = g_ascii_isdigit(stem[strlen(stem) - 1]) ? "_" : "";
  const char *name =
      value && has_natural_number(value)
          ? arena_printf(book->arena, "%s%s%ld", stem, gap, value->rows[0]->left->number.small)
          : NULL;
  while (!name || g_hash_table_contains(book->taken, name) || looks_like_users(names, name))
    name = arena_printf(book->arena, "%s%s%zu", stem, gap, ++*last);
  arena_hash_add(book->arena, book->taken, name);
  return arena_printf(book->arena, "%s", names_unused(names, name));
}

static size_t width_in_place(const Names *names, const Value *value) {
  const Naming *naming = value ? names_of(names, value) : NULL;
  return !naming ? 0 : naming->name || naming->is_numbered ? NAME_WIDTH : naming->width;
}

static size_t measure(const Names *names, const Value *value) {
  size_t width = 2 + int_bits(value->number) / 3 + width_in_place(names, value->left) +
                 width_in_place(names, value->right);
  for (size_t i = 0; i < value->count && width <= WIDEST_IN_PLACE; i++)
    width += 4 + width_in_place(names, value->rows[i]->left) +
             width_in_place(names, value->rows[i]->right);
  return width;
}

static void rename_inner_doll(const Names *names, const Value *table) {
  const Value *doll = table->count ? table->rows[table->count - 1]->left : NULL;
  Naming *inner = doll ? names_of(names, doll) : NULL;
  const char *name =
      inner && inner->is_users ? query_sibling_name(names->query, doll, table) : NULL;
  if (name) inner->name = name;
}

/* Names each inner doll after the table that holds it, as they belong to one lambda or family. */
static void pass_names_inwards(const Names *names) {
  for (size_t i = names->all.count; i-- > 0;) {
    const Naming *naming = names_of(names, names->all.items[i]);
    Naming *inner = naming->base ? names_of(names, naming->base) : NULL;
    if (inner && !inner->stem) inner->stem = naming->stem;
    if (naming->is_users) rename_inner_doll(names, names->all.items[i]);
  }
}

static bool deserves_name(const Names *names, const Value *value, const Naming *naming) {
  const bool is_wide = naming->width > WIDEST_IN_PLACE;
  if (!value->count) return value->left && is_wide && (naming->uses > 1 || naming->is_part);
  return names->style.as_picture || naming->wants_name || naming->uses > 1 ||
         (is_wide && naming->is_part);
}

/* Where the program numbers its own tables like t₁, ours take another letter. */
static const char *plain_stem(const Names *names, const Value *value) {
  if (names->style.as_types) return "T";
  return !value->count ? "p" : looks_like_users(names, "t1") ? "u" : "t";
}

bool names_choose(Names *names) {
  values_sort(names->all);
  names_find_bases(names);
  keep_shown(names);
  pass_names_inwards(names);
  bool needs_numbers = false;
  for (size_t i = 0; i < names->all.count; i++) {
    const Value *value = names->all.items[i];
    Naming *naming = names_of(names, value);
    naming->index = i;
    naming->width = measure(names, value);
    naming->is_numbered = !naming->name && deserves_name(names, value, naming);
    needs_numbers |= naming->is_numbered;
  }
  return needs_numbers;
}

static void number(Names *names, NameBook *book, const Value *value, Naming *naming) {
  naming->name = memo_get(&book->by_value, KEY(value));
  if (naming->name) return;
  naming->name = naming->stem ? next_name(names, book, naming->stem, value)
                              : next_name(names, book, plain_stem(names, value), NULL);
  memo_put(book->arena, &book->by_value, KEY(value), naming->name);
}

void names_number(Names *names, NameBook *book) {
  EACH (value, names->all) {
    Naming *naming = names_of(names, *value);
    if (naming->is_numbered && naming->stem) number(names, book, *value, naming);
  }
  if (book->takes_only_stems) return;
  const ValueList shown = in_order_shown(names);
  EACH (value, shown) {
    Naming *naming = names_of(names, *value);
    if (naming->is_numbered && !naming->stem) number(names, book, *value, naming);
    if (naming->name && (!naming->is_users || names->style.as_picture))
      PUSH(names->arena, names->named, *value);
  }
}

bool names_is_brief(const Names *names, const Value *value) {
  const Naming *naming = names_of(names, value);
  if (value->count != 1 || names->style.as_types) return false;
  return !naming->name || (names->style.as_picture && naming->is_numbered && !naming->stem);
}
