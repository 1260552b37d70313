#include "report/names.h"

#include <string.h>

enum { WIDEST_IN_PLACE = 40, NAME_WIDTH = 3, LINE_WIDTH = 100 };

Names names_make(Arena *arena, Values *values, const Query *query, bool as_types) {
  Names names = {arena, values, query, as_types,
                 .taken = arena_hash_table(arena, g_str_hash, g_str_equal)};
  names.counters = arena_hash_table(arena, g_str_hash, g_str_equal);
  return names;
}

Naming *names_of(const Names *names, const Value *value) {
  return memo_get(&names->namings, KEY(value));
}

/* A Matryoshka table is the one inside its last row, and that row. */
static const Value *base_of(const Names *names, const Value *table) {
  if (table->count < 2) return NULL;
  const Value *inner = table->rows[table->count - 1]->left;
  if (inner->kind == VALUE_PAIR) return NULL;
  return inner->count * 2 >= table->count && value_below(names->values, inner, table) ? inner
                                                                                      : NULL;
}

static void add_parts(Names *names, const Value *value) {
  if (value->left) names_add(names, value->left)->is_part = true;
  if (value->right) names_add(names, value->right)->is_part = true;
}

ValueList names_own_rows(const Names *names, const Value *table) {
  const Naming *naming = names_of(names, table);
  const Value *base = naming ? naming->base : NULL;
  size_t matched = base && base->rows == table->rows ? base->count : 0;
  ValueList own = {0};
  for (size_t i = matched; i < table->count; i++) {
    const bool inherited = base && matched < base->count && base->rows[matched] == table->rows[i];
    matched += inherited;
    if (!inherited) PUSH(names->arena, own, table->rows[i]);
  }
  return own;
}

Naming *names_add(Names *names, const Value *value) {
  budget_tick(names->arena->budget);
  Naming *naming = names_of(names, value);
  if (!naming) {
    memo_put(names->arena, &names->namings, KEY(value), naming = NEW(names->arena, Naming));
    naming->base = base_of(names, value);
    if (naming->base) names_add(names, naming->base);
    add_parts(names, value);
    const ValueList own = names_own_rows(names, value);
    EACH (row, own) add_parts(names, *row);
    PUSH(names->arena, names->all, value);
  }
  naming->uses++;
  return naming;
}

const char *names_unused(Names *names, const char *name) {
  const Scope *scope = &names->query->scope;
  while (g_hash_table_contains(names->taken, name) || scope_unknown(scope, name) ||
         definitions_find(scope->definitions, name, SIZE_MAX, false))
    name = arena_printf(names->arena, "%s'", name);
  arena_hash_add(names->arena, names->taken, name);
  return name;
}

/* As in the paper, where F3 is {(3, 6)}: the input of a table's only row, if it is a small number.
 */
static bool has_natural_number(const Value *value) {
  const Value *input = value->count == 1 ? value->rows[0]->left : NULL;
  return input && input->kind == VALUE_INTEGER && int_sign(input->number) >= 0 &&
         int_bits(input->number) < 16;
}

static const char *next_name(Names *names, const char *stem, const Value *value) {
  size_t *counter = g_hash_table_lookup(names->counters, stem);
  if (!counter)
    g_hash_table_insert(names->counters, (char *)stem, counter = NEW(names->arena, size_t));
  const char *gap = g_ascii_isdigit(stem[strlen(stem) - 1]) ? "_" : "";
  const char *name =
      value && has_natural_number(value)
          ? arena_printf(names->arena, "%s%s%ld", stem, gap, value->rows[0]->left->number.small)
          : NULL;
  while (!name || g_hash_table_contains(names->taken, name))
    name = arena_printf(names->arena, "%s%s%zu", stem, gap, ++*counter);
  return names_unused(names, name);
}

static size_t width_in_place(const Names *names, const Value *value) {
  const Naming *naming = value ? names_of(names, value) : NULL;
  return !naming ? 0 : naming->name ? NAME_WIDTH : naming->width;
}

static size_t measure(const Names *names, const Value *value) {
  size_t width = 2 + int_bits(value->number) / 3 + width_in_place(names, value->left) +
                 width_in_place(names, value->right);
  for (size_t i = 0; i < value->count && width <= WIDEST_IN_PLACE; i++)
    width += 4 + width_in_place(names, value->rows[i]->left) +
             width_in_place(names, value->rows[i]->right);
  return width;
}

/* The dolls inside a lambda's table are smaller tables of the same lambda. */
static void pass_stems_inwards(const Names *names) {
  for (size_t i = names->all.count; i-- > 0;) {
    const Naming *naming = names_of(names, names->all.items[i]);
    Naming *inner = naming->base ? names_of(names, naming->base) : NULL;
    if (inner && !inner->stem) inner->stem = naming->stem;
  }
}

void names_assign(Names *names, bool name_every_table) {
  values_sort(names->all);
  pass_stems_inwards(names);
  for (size_t i = 0; i < names->all.count; i++) {
    const Value *value = names->all.items[i];
    Naming *naming = names_of(names, value);
    naming->index = i;
    naming->width = measure(names, value);
    const bool is_wide = naming->width > WIDEST_IN_PLACE;
    const bool deserves = value->count
                              ? name_every_table || naming->wants_name || naming->uses > 1 ||
                                    (is_wide && naming->is_part)
                              : value->left && is_wide && (naming->uses > 1 || naming->is_part);
    const char *stem = naming->stem      ? naming->stem
                       : names->as_types ? "T"
                       : value->count    ? "t"
                                         : "p";
    if (!naming->name && deserves)
      naming->name = next_name(names, stem, naming->stem ? value : NULL);
    if (naming->name) PUSH(names->arena, names->named, value);
  }
}

/* ---- Printing ---- */

typedef struct {
  const Names *names;
  GString *out;
} Writer;

static void write_definition(Writer writer, const Value *value, size_t indent);

/* As a type, an arrow or a meet needs parentheses left of an arrow. */
static void write_part(Writer writer, const Value *value, bool tightly) {
  const Naming *naming = names_of(writer.names, value);
  if (naming && naming->name) {
    g_string_append(writer.out, naming->name);
    return;
  }
  const bool wrap = writer.names->as_types && tightly && value->count;
  if (wrap) g_string_append_c(writer.out, '(');
  write_definition(writer, value, 0);
  if (wrap) g_string_append_c(writer.out, ')');
}

static void write_pair(Writer writer, const Value *pair, bool alone) {
  const bool as_types = writer.names->as_types, wrap = !as_types || !alone;
  if (wrap) g_string_append_c(writer.out, '(');
  write_part(writer, pair->left, true);
  g_string_append(writer.out, as_types ? " -> " : ", ");
  write_part(writer, pair->right, false);
  if (wrap) g_string_append_c(writer.out, ')');
}

static void write_rows(Writer writer, const Value *table, size_t indent) {
  GString *out = writer.out;
  const bool as_types = writer.names->as_types;
  const Naming *naming = names_of(writer.names, table);
  if (naming && naming->base) {
    write_part(writer, naming->base, true);
    g_string_append(out, as_types ? " & " : " union ");
  }
  if (!as_types) g_string_append_c(out, '{');
  size_t line_start = 0, written = 0;
  const ValueList own = names_own_rows(writer.names, table);
  EACH (row, own) {
    if (written++) g_string_append(out, as_types ? " & " : ", ");
    const size_t row_start = out->len;
    write_pair(writer, *row, table->count == 1);
    if (!indent || written == 1 || indent + out->len - line_start <= LINE_WIDTH) continue;
    out->str[row_start - 1] = '\n';
    g_string_insert(out, (gssize)row_start,
                    arena_printf(writer.names->arena, "%*s", (int)indent + !as_types, ""));
    line_start = row_start + indent;
  }
  if (!as_types) g_string_append_c(out, '}');
}

static void write_definition(Writer writer, const Value *value, size_t indent) {
  GString *out = writer.out;
  budget_tick(writer.names->arena->budget);
  switch (value->kind) {
  case VALUE_ADDRESS: int_print(g_string_append_c(out, '@'), value->number); break;
  case VALUE_INTEGER: int_print(out, value->number); break;
  case VALUE_WRONG: g_string_append(out, "wrong"); break;
  case VALUE_PAIR: write_pair(writer, value, false); break;
  case VALUE_THUNK:
    g_string_append(out, value->left ? "thunk(" : "thunk(none");
    if (value->left) write_part(writer, value->left, false);
    g_string_append_c(out, ')');
    break;
  case VALUE_TABLE:
    if (value->count == 0 && writer.names->as_types)
      g_string_append(out, "top");
    else
      write_rows(writer, value, indent);
  }
}

const char *names_refer(const Names *names, const Value *value) {
  const Naming *naming = names_of(names, value);
  return naming && naming->name ? naming->name : names_define(names, value, 0);
}

const char *names_define(const Names *names, const Value *value, size_t indent) {
  const Writer writer = {names, arena_string(names->arena)};
  write_definition(writer, value, indent);
  arena_charge(names->arena, writer.out->allocated_len);
  return writer.out->str;
}
