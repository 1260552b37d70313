/* Picks values for some unknowns, collects facts about them, and words those as a query. */
#include "support/plant.h"

#include <string.h>

enum { MOST_FACTS = 12, MOST_ROWS_SEARCHED = 4, MOST_DEPTH_SEARCHED = 16, NEIGHBOURS = 6 };

typedef struct {
  Plant *plant;
  Generator *g;
  const char *constants; /* the names of the `val`s */
  char names[MOST_UNKNOWNS + 1];
  const char *sorts[MOST_UNKNOWNS];
  const char *binders[MOST_UNKNOWNS]; /* as the statement has them */
  const char *ranges;                 /* what those say beyond the sorts, as conjuncts */
  char compared_at;                   /* the shape that a separator must fit, if any */
  bool first_edition;
  const Value *values[MOST_UNKNOWNS];
  size_t unknowns;
  const char *facts[MOST_FACTS];
  size_t fact_count;
  char theme; /* the shape of its integer terms: any, or wide with choices, or deep */
} Draft;

static bool one_in(Draft *d, int count) { return pick(d->g, count) == 0; }
static bool novelty(Draft *d, int count) { return !d->first_edition && one_in(d, count); }
static char letter_of(Draft *d, const char *letters) {
  return letters[pick(d->g, (int)strlen(letters))];
}

static const char *by_dialect(const Draft *d, const char *lambda, const char *system_f,
                              const char *refs) {
  return d->g->dialect == LANG_LAMBDA ? lambda : d->g->dialect == LANG_SYSTEMF ? system_f : refs;
}

/* ---- Values as text ---- */

/* With a draft, a part that is an unknown's value is sometimes written as that unknown. */
static const char *write_value(Generator *g, Draft *d, const Value *value) {
  if (!value) return "none";
  for (size_t i = 0; d && i < d->unknowns; i++)
    if (d->values[i] == value && value->kind != VALUE_PAIR && one_in(d, 3))
      return keep(g, "%c", d->names[i]);
  if (value->kind == VALUE_WRONG) return "wrong";
  if (value->kind == VALUE_THUNK) return keep(g, "thunk(%s)", write_value(g, d, value->left));
  if (value->kind == VALUE_PAIR) {
    const char *left = write_value(g, d, value->left);
    return keep(g, "(%s, %s)", left, write_value(g, d, value->right));
  }
  if (value->kind != VALUE_TABLE) {
    g_autofree char *digits = mq_value_digits(value);
    return keep(g, "%s%s", value->kind == VALUE_ADDRESS ? "@" : "", digits);
  }
  const char *rows = "";
  for (size_t i = 0; i < value->count; i++)
    rows = keep(g, "%s%s%s", rows, i ? ", " : "", write_value(g, d, value->rows[i]));
  return keep(g, "{%s}", rows);
}

const char *plant_value_text(Plant *plant, const Value *value) {
  return write_value(&plant->g, NULL, value);
}

static const Value *fresh_value(Draft *d, char shape) {
  return lab_value(d->plant->lab, shaped_value(d->g, shape));
}

/* A value that differs in one place: an integer, or one row fewer or more. */
static const Value *neighbour(Draft *d, const Value *value, char shape) {
  Values *values = &d->plant->lab->values;
  if (value->kind == VALUE_INTEGER)
    return value_integer(values, int_small(value->number.small + (one_in(d, 2) ? 1 : -1)));
  if (value->kind == VALUE_PAIR)
    return one_in(d, 2) ? value_pair(values, neighbour(d, value->left, 'a'), value->right)
                        : value_pair(values, value->left, neighbour(d, value->right, 'a'));
  if (value->kind == VALUE_THUNK && value->left)
    return value_thunk(values, one_in(d, 2) ? NULL : neighbour(d, value->left, 'a'));
  if (value->count == 0 || shape == 's') return fresh_value(d, shape);
  const Value **rows = arena_copy(values->arena, value->rows, value->count, sizeof *rows);
  const Value **chosen = &rows[pick(d->g, (int)value->count)], *old = *chosen;
  const int change = dialect_has_store(d->g->dialect) ? 0 : pick(d->g, 3);
  *chosen = change ? neighbour(d, old, 'a') : rows[value->count - 1];
  const Value *table = value_table(values, rows, value->count - (change == 0));
  return change == 2 ? value_join(values, table, value) : table;
}

/* ---- The unknowns ---- */

static void declare(Draft *d, char name, const Value *value) {
  const char *sort = value->kind == VALUE_INTEGER ? "int "
                     : value->kind == VALUE_TABLE ? "table "
                                                  : "";
  d->sorts[d->unknowns] = one_in(d, shape_of_variable(name) == 'a' ? 2 : 8) ? "" : sort;
  d->binders[d->unknowns] = keep(d->g, "%s%c", d->sorts[d->unknowns], name);
  if (value->kind == VALUE_INTEGER && novelty(d, 6)) {
    const long low = value->number.small - pick(d->g, 3),
               high = value->number.small + pick(d->g, 3);
    d->binders[d->unknowns] = keep(d->g, "%c in %ld..%ld", name, low, high);
    d->ranges = keep(d->g, "%s%c >= %ld and %c <= %ld and ", d->ranges, name, low, name, high);
  }
  d->values[d->unknowns] = value;
  d->names[d->unknowns++] = name;
}

/* The statement up to its formula. */
static const char *opening(Draft *d, bool refutes) {
  if (d->unknowns == 0) return "check";
  const char *text = refutes ? "forall" : "exists";
  for (size_t i = 0; i < d->unknowns; i++)
    text = keep(d->g, "%s%s %s", text, i ? "," : "", d->binders[i]);
  return keep(d->g, "%s%s", text, refutes ? ":" : " with");
}

/* Unknowns come twice, to be picked more often, and the latest once more. */
static const char *scope(Draft *d) {
  return keep(d->g, "%s%s%s%s", d->constants, d->names, d->names,
              d->names + (d->unknowns ? d->unknowns - 1 : 0));
}

/* ---- The oracle ---- */

static const Query *parse(Draft *d, const char *formula) {
  const char *text = d->unknowns ? "exists" : "check";
  for (size_t i = 0; i < d->unknowns; i++)
    text = keep(d->g, "%s %s%c%s", text, d->sorts[i], d->names[i],
                i + 1 < d->unknowns ? "," : " with");
  return lab_add(d->plant->lab, keep(d->g, "%s %s", text, formula));
}

static Verity verity(Draft *d, const char *formula) {
  return oracle_truth(&d->plant->lab->values, parse(d, formula), d->values);
}

/* `start` is a judgement up to its arrow. */
static Sample sample(Draft *d, const char *start) {
  Lab *lab = d->plant->lab;
  ValueList arguments = {0};
  for (const char *shape = by_dialect(d, "iiifi", "iikfi", "iirfi"); *shape; shape++)
    PUSH(&lab->arena, arguments, fresh_value(d, *shape));
  for (size_t i = 0; i < d->unknowns; i++) PUSH(&lab->arena, arguments, d->values[i]);
  return oracle_sample(&lab->values, parse(d, keep(d->g, "%s => 0", start)), d->values, arguments,
                       d->g->random);
}

/* ---- Atoms, which may be true or false ---- */

static const char *start_store(Draft *d) {
  if (!dialect_has_store(d->g->dialect) || one_in(d, 3)) return "";
  return keep(d->g, " from %s", strchr(d->names, 's') ? "s" : shaped_value(d->g, 's'));
}

static char subject_shape(Draft *d) {
  if (d->theme != 'i') return 'i';
  return letter_of(d, by_dialect(d, "iiiiifffhc", "iiiffkkkkh", "iiiiiffrrp"));
}

static bool mentions(const char *term, const char *names) {
  for (const char *at = term; (at = strpbrk(at, names)); at++)
    if ((at == term || !g_ascii_isalpha(at[-1])) && !g_ascii_isalpha(at[1])) return true;
  return false;
}

/* Most terms should look at an unknown, and the latest above all: it may be a producer's. */
static const char *subject(Draft *d, char shape, int depth) {
  if (shape == 'i') shape = d->theme;
  const char *wanted = d->names + (d->unknowns && one_in(d, 2) ? d->unknowns - 1 : 0);
  for (int tries = d->unknowns ? 6 : 0;; tries--) {
    const char *term = shaped_term(d->g, shape, depth, scope(d));
    if (tries == 0 || mentions(term, wanted)) return term;
  }
}

/* Sometimes hides the constant `q` behind a table that has unknowns in its rows. */
static const char *environment(Draft *d, const char *term) {
  if (!mentions(term, "q") || !one_in(d, 3)) return "";
  return keep(d->g, "q := %s ", write_value(d->g, d, fresh_value(d, 'q')));
}

static const char *judgement(Draft *d) {
  const char shape = subject_shape(d), *term = subject(d, shape, 1 + one_in(d, 3));
  const char *given = environment(d, term);
  const char *start = keep(d->g, "%s|- %s%s", given, term, start_store(d));
  Sample result = sample(d, start);
  if (!result.value && !one_in(d, 4)) return judgement(d);
  if (!result.value)
    result.value = fresh_value(d, shape);
  else if (one_in(d, 3))
    result.value = neighbour(d, result.value, shape);
  const char *claim = keep(d->g, "%s => %s", start, write_value(d->g, d, result.value));
  if (!result.store || one_in(d, 2)) return claim;
  if (one_in(d, 4)) result.store = fresh_value(d, 's');
  return keep(d->g, "%s to %s", claim, write_value(d->g, d, result.store));
}

/* An unknown, its value, or something close to that. */
static const char *operand_like(Draft *d, size_t unknown) {
  const Value *value = d->values[unknown];
  const size_t other = (size_t)pick(d->g, (int)d->unknowns);
  if (other != unknown && d->values[other]->kind == value->kind && one_in(d, 2))
    return keep(d->g, "%c", d->names[other]);
  if (!one_in(d, 3)) value = neighbour(d, value, shape_of_variable(d->names[unknown]));
  return write_value(d->g, one_in(d, 2) && value != d->values[unknown] ? d : NULL, value);
}

static const char *relation(Draft *d) {
  Generator *g = d->g;
  const size_t unknown = (size_t)pick(g, (int)d->unknowns);
  const char name = d->names[unknown];
  const Value *value = d->values[unknown];
  const char *other = operand_like(d, unknown), *sign = operator_sign(OP_EQUAL + pick(g, 6));
  if (value->kind == VALUE_INTEGER && !one_in(d, 6)) return keep(g, "%c %s %s", name, sign, other);
  switch (pick(g, value->kind == VALUE_TABLE ? 12 : 4)) {
  case 0: return keep(g, "%c sub %s", name, other);
  case 1: return keep(g, "%s sub %c", other, name);
  case 2: return keep(g, "%c != %s", name, other);
  case 3:
    if (g->dialect == LANG_LAMBDA) return keep(g, "consistent(%c, %s)", name, other);
    if (g->dialect != LANG_SYSTEMF) return keep(g, "%c = %s", name, other);
    return keep(g, "%c in T[[%s]]", name,
                value->kind == VALUE_THUNK ? "forall a. int" : "int -> int");
  case 4: return keep(g, "functional(%c)", name);
  case 5: return keep(g, "size(%c) = %zu", name, value->count);
  case 6: return keep(g, "size(%c) %s %d", name, sign, pick(g, 4));
  case 7: return keep(g, "size(%c union %s) %s %d", name, other, sign, 1 + pick(g, 3));
  case 8: return keep(g, "%c union %s = %s", name, other, operand_like(d, unknown));
  case 9: return keep(g, "functional(%s union %c)", other, name);
  default:
    if (one_in(d, 3)) value = neighbour(d, value, 'f');
    if (value->count == 0) return keep(g, "(%c, 1) in %c", letter_of(d, d->names), name);
    return keep(g, "%s in %c", write_value(g, d, value->rows[pick(g, (int)value->count)]), name);
  }
}

/* ---- Facts, which are true ---- */

static const char *negation(Draft *d, const char *formula) {
  return keep(d->g, "not (%s)", formula);
}

static void add_fact(Draft *d, const char *fact) {
  if (d->fact_count < MOST_FACTS) d->facts[d->fact_count++] = fact;
}

static const char *true_literal(Draft *d, const char *(*atom)(Draft *)) {
  for (;;) {
    const char *text = atom(d);
    const Verity truth = verity(d, text);
    if (truth != UNSURE) return truth == IS_TRUE ? text : negation(d, text);
  }
}

/* Sometimes hides the literal beside a false one, where a solver cannot assume it. */
static void add_literal(Draft *d, const char *(*atom)(Draft *)) {
  const char *fact = true_literal(d, atom);
  if (one_in(d, 8)) {
    const char *other = true_literal(d, d->unknowns && one_in(d, 2) ? relation : judgement);
    fact = novelty(d, 4)  ? keep(d->g, "(%s iff %s)", fact, other)
           : one_in(d, 2) ? keep(d->g, "(%s or not (%s))", fact, other)
                          : keep(d->g, "(%s implies %s)", other, fact);
  }
  add_fact(d, fact);
}

/* A new unknown that is a result of a term over the earlier ones. */
static void add_producer(Draft *d) {
  const char name = letter_of(d, by_dialect(d, "uuuubbmh", "uuubbmll", "uubbme"));
  if (strchr(d->names, name)) return;
  const char *term = subject(d, shape_of_variable(name), 1 + one_in(d, 3));
  const char *start = keep(d->g, "|- %s%s", term, start_store(d));
  const Value *value = sample(d, start).value;
  if (!value) return;
  declare(d, name, value);
  const char *fact = keep(d->g, "%s => %c", start, name);
  if (verity(d, fact) == IS_TRUE) add_fact(d, fact);
}

/* The fewer witnesses there are, the likelier a solver that loses one is to deny them all. */
static void add_pins(Draft *d, size_t count) {
  for (size_t i = 0; i < count; i++) {
    const char name = d->names[i], *value = write_value(d->g, NULL, d->values[i]);
    const int way = pick(d->g, 8);
    if (way < 2)
      add_fact(d, keep(d->g, "%c = %s", name, value));
    else if (way == 2)
      add_fact(d, keep(d->g, "(%c = %s or %c != %c)", name, value, name, name));
    else if (way < 5 && d->values[i]->kind != VALUE_INTEGER)
      add_fact(d, way == 3 ? keep(d->g, "%c sub %s", name, value)
                           : keep(d->g, "%s sub %c", value, name));
    else if (way < 5)
      add_fact(d, keep(d->g, "%c >= %s - %d and %c <= %s + %d", name, value, way - 3, name, value,
                       pick(d->g, 3)));
  }
}

static const char *conjunction(Draft *d, size_t count) {
  const char *text = count ? d->facts[0] : "0 = 0";
  for (size_t i = 1; i < count; i++) text = keep(d->g, "%s and %s", text, d->facts[i]);
  return text;
}

static void shuffle_facts(Draft *d) {
  for (size_t i = d->fact_count; i > 1; i--) {
    const char **chosen = &d->facts[pick(d->g, (int)i)], *last = d->facts[i - 1];
    d->facts[i - 1] = *chosen;
    *chosen = last;
  }
}

/* ---- Statements. Each sets the plant's goal. ---- */

static const char *search_statement(Draft *d) {
  for (int count = one_in(d, 3) ? 2 : d->fact_count && one_in(d, 4) ? 0 : 1; count > 0; count--)
    add_literal(d, judgement);
  /* A near miss turns the last fact round, or asks for it both ways. */
  const char **last = &d->facts[d->fact_count - 1];
  if (one_in(d, d->theme == 'o' ? 3 : 20))
    add_fact(d, negation(d, *last));
  else if (one_in(d, 7))
    *last = negation(d, *last);
  shuffle_facts(d);
  const char *formula = conjunction(d, d->fact_count);
  d->plant->goal = parse(d, keep(d->g, "%s%s", d->ranges, formula));
  d->plant->refutes = d->unknowns && one_in(d, 4);
  if (!d->plant->refutes) return keep(d->g, "%s %s", opening(d, false), formula);
  return keep(d->g, "%s %s implies not (%s)", opening(d, true), conjunction(d, d->fact_count - 1),
              d->facts[d->fact_count - 1]);
}

static void declare_separator(Draft *d, const Value *value) {
  d->sorts[d->unknowns] = "";
  d->values[d->unknowns] = value;
  d->names[d->unknowns++] = 'z';
}

/* Looks for a separator `z`, with the stores that go with it, and gives the formula that says so.
 */
static const char *separation(Draft *d, Twins twins, bool both_ways) {
  const char *formula = NULL;
  declare_separator(d, fresh_value(d, 'i'));
  for (int tries = 0; tries < 6; tries++) {
    const char *from = start_store(d);
    const char *first = keep(d->g, "|- %s%s", twins.first, from);
    const char *second = keep(d->g, "|- %s%s", twins.second, from);
    const Sample result = sample(d, both_ways && tries % 2 ? second : first);
    const char *end =
        result.store ? keep(d->g, " to %s", write_value(d->g, NULL, result.store)) : "";
    if (result.value) d->values[d->unknowns - 1] = result.value;
    first = keep(d->g, "%s => z%s", first, end);
    second = keep(d->g, "%s => z%s", second, end);
    formula = keep(d->g, "%s and not %s", first, second);
    if (both_ways) formula = keep(d->g, "(%s or %s and not %s)", formula, second, first);
    if (verity(d, formula) == IS_TRUE) break;
  }
  return formula;
}

/* A claim about meanings, and what a separator `z` must satisfy to refute it. */
typedef struct {
  const char *claim, *refutation;
} Dispute;

static Dispute between_terms(Draft *d) {
  const char shape = (char)(d->unknowns && one_in(d, 2) ? 'f' : subject_shape(d));
  /* An unknown on one side alone may be treated as a producer's. */
  const char *others =
      one_in(d, 2) ? scope(d) : keep(d->g, "%s%.1s", d->constants, d->unknowns > 1 ? d->names : "");
  const int depth = pick(d->g, 2);
  Twins twins = shaped_twins(d->g, shape, subject(d, shape, depth + one_in(d, 4)), others);
  if (one_in(d, 4)) twins = (Twins){twins.second, twins.first};
  const bool both_ways = one_in(d, 3);
  if (d->g->dialect == LANG_LAMBDA && shape != 'c' && novelty(d, 4)) d->compared_at = shape;
  const char *at = !d->compared_at ? ""
                   : shape == 'i'  ? " at int"
                   : shape == 'f'  ? " at int -> int"
                                   : " at (int -> int) -> int";
  return (Dispute){
      keep(d->g, "E[[%s]] %s E[[%s]]%s", twins.first, both_ways ? "=" : "sub", twins.second, at),
      separation(d, twins, both_ways)};
}

/* The set has some of the term's results, and perhaps all. */
static Dispute against_a_set(Draft *d) {
  const char *term = subject(d, 'i', 1), *members = "",
             *refutation = keep(d->g, "|- %s => z", term);
  const Value *result = NULL;
  for (int count = 1 + pick(d->g, 3);; count--) {
    result = sample(d, keep(d->g, "|- %s", term)).value;
    if (!result || result->kind != VALUE_INTEGER || (count && one_in(d, 2)))
      result = fresh_value(d, 'i');
    if (count == 0) break;
    const char *member = write_value(d->g, NULL, result);
    members = keep(d->g, "%s%s%s", members, *members ? ", " : "", member);
    refutation = keep(d->g, "%s and z != %s", refutation, member);
  }
  declare_separator(d, result);
  return (Dispute){keep(d->g, "E[[%s]] sub {%s}", term, members), refutation};
}

static const char *comparison_statement(Draft *d) {
  shuffle_facts(d);
  const char *premise = conjunction(d, d->fact_count), *start = opening(d, true);
  const bool has_store = dialect_has_store(d->g->dialect);
  const Dispute dispute = !has_store && novelty(d, 10) ? against_a_set(d) : between_terms(d);
  d->plant->goal = parse(d, keep(d->g, "%s%s and %s", d->ranges, premise, dispute.refutation));
  d->plant->refutes = true;
  d->plant->shows_unknowns = !has_store;
  if (d->fact_count == 0) return keep(d->g, "%s %s", start, dispute.claim);
  return keep(d->g, "%s %s implies %s", start, premise, dispute.claim);
}

/* ---- Witnesses ---- */

/* Whether a value fits the simple type of shape i, f or h. */
static bool fits(Arena *arena, const Value *value, char shape) {
  if (shape == 'i') return value->kind == VALUE_INTEGER;
  for (size_t i = 0; i < value->count; i++)
    if (!fits(arena, value->rows[i]->left, shape == 'h' ? 'f' : 'i') ||
        !fits(arena, value->rows[i]->right, 'i'))
      return false;
  return value->kind == VALUE_TABLE && values_are_consistent(arena, &(Memo){0}, value, value);
}

static void consider(Draft *d, KnownWitness known) {
  Plant *plant = d->plant;
  Values *values = &plant->lab->values;
  for (size_t i = 0; i < d->unknowns; i++)
    if (*d->sorts[i] && known.values[i]->kind != d->values[i]->kind) return;
  if (d->compared_at && !fits(values->arena, known.values[d->unknowns - 1], d->compared_at)) return;
  EACH (old, plant->witnesses)
    if (memcmp(old->values, known.values, sizeof known.values) == 0) return;
  if (oracle_truth(values, plant->goal, known.values) != IS_TRUE) return;
  known.depth = oracle_depth(values, plant->goal, known.values);
  /* A separator's stores count too, and are not among the goal's unknowns. */
  known.rows = plant->shows_unknowns
                   ? (long)value_distinct_rows(values->arena, known.values, d->unknowns)
                   : INT_MAX;
  PUSH(values->arena, plant->witnesses, known);
}

/* The planted values, unless this is a near miss, and whichever of their neighbours do as well. */
static void gather_witnesses(Draft *d) {
  for (int tries = 0; tries <= (d->unknowns ? NEIGHBOURS : 0); tries++) {
    KnownWitness known = {0};
    memcpy(known.values, d->values, sizeof known.values);
    const int changed = tries ? pick(d->g, (int)d->unknowns) : 0;
    if (tries)
      known.values[changed] =
          neighbour(d, d->values[changed], shape_of_variable(d->names[changed]));
    consider(d, known);
  }
}

/* Mostly the least bounds that cover the first witness. Below those, only exactness is at stake. */
static const char *bounds(Draft *d) {
  long rows = pick(d->g, 3), depth = 1 + pick(d->g, 12);
  if (d->plant->witnesses.count) {
    const KnownWitness *first = d->plant->witnesses.items;
    if (first->rows <= MOST_ROWS_SEARCHED && !one_in(d, 6)) rows = first->rows;
    if (first->depth <= MOST_DEPTH_SEARCHED) depth = MAX(first->depth, 1);
    if (one_in(d, d->theme == 'd' ? 2 : 6)) depth = 1 + pick(d->g, (int)depth);
  }
  return keep(d->g, "within rows %ld, depth %ld, width 2", rows, depth);
}

Plant plant_make(guint32 seed, guint32 index, bool first_edition) {
  static const Dialect dialects[] = {LANG_LAMBDA, LANG_SYSTEMF, LANG_LAMBDA, LANG_REFS_EXACT,
                                     LANG_LAMBDA, LANG_SYSTEMF, LANG_LAMBDA, LANG_REFS};
  Plant plant = {.g = generator_make(dialects[index % G_N_ELEMENTS(dialects)]),
                 .shows_unknowns = true};
  Generator *g = &plant.g;
  g_rand_set_seed_array(g->random, (guint32[]){seed, index}, 2);
  Draft draft = {.plant = &plant,
                 .g = g,
                 .constants = "",
                 .ranges = "",
                 .first_edition = first_edition},
        *d = &draft;
  d->theme = letter_of(d, by_dialect(d, "iiiiiiood", "iiiiiiiod", "iiiiiiiid"));
  const char *head = keep(g, "lang %s;", dialect_name(g->dialect));
  for (const char *name = by_dialect(d, "qh", "qhj", "qr"); *name; name++) {
    if (!(d->theme == 'o' && *name == 'q') && !one_in(d, *name == 'h' ? 5 : 3)) continue;
    const char *value = shaped_value(g, (char)(*name == 'q' ? 'q' : shape_of_variable(*name)));
    head = keep(g, "%s val %c = %s;", head, *name, value);
    d->constants = keep(g, "%s%c", d->constants, *name);
  }
  plant.lab = lab_open("%s", head);

  if (d->theme != 'i') declare(d, 'n', fresh_value(d, d->theme == 'd' ? 'd' : 'i'));
  for (char count = letter_of(d, d->theme != 'i' ? "001" : "0111112222"); count > '0'; count--) {
    const char name = letter_of(d, by_dialect(d, "nnnnmttttwvc", "nnntttwvk", "nnnttves"));
    if (!strchr(d->names, name)) declare(d, name, fresh_value(d, shape_of_variable(name)));
  }
  const size_t chosen = d->unknowns;
  const bool compares = one_in(d, 5), is_bare = one_in(d, compares || d->theme == 'o' ? 2 : 6);
  for (char count = letter_of(d, compares ? "011" : "0000011112"); count > '0'; count--)
    add_producer(d);
  if (!is_bare) add_pins(d, one_in(d, 4) ? d->unknowns : chosen);
  for (char count = letter_of(d, "000112"); count > '0' && d->unknowns && !is_bare; count--)
    add_literal(d, relation);
  const char *statement = compares ? comparison_statement(d) : search_statement(d);

  gather_witnesses(d);
  plant.count = d->unknowns && plant.shows_unknowns && one_in(d, 8) ? 2 + (size_t)pick(g, 3) : 1;
  plant.pool_only = one_in(d, 8);
  plant.text = keep(g, "%s %s %s", head, statement, bounds(d));
  return plant;
}

void plant_free(Plant *plant) {
  lab_close(plant->lab);
  generator_free(&plant->g);
}
