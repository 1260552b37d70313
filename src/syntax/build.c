/* The grammar's actions: they make the nodes, remove the sugar, and keep each dialect to its own.
 */
#include "base/limits.h"
#include "syntax/parser_state.h"
#include <string.h>

void require_trait(Parser *parser, Span span, Trait trait, const char *what) {
  if (dialect_has(parser->dialect, trait)) return;
  Dialect first = 0;
  while (!dialect_has(first, trait)) first++;
  complain(parser->complaint, span, "%s needs `lang %s`", what, dialect_name(first));
}

Int build_number(Parser *parser, Span span) {
  if (span.end - span.start > LIMIT_NUMERAL_DIGITS)
    complain(parser->complaint, span, "this number is longer than the limit of %d digits",
             LIMIT_NUMERAL_DIGITS);
  Int number = {0};
  int_parse(parser->arena, span_text(parser->arena, span), &number);
  return number;
}

size_t build_count(Parser *parser, Span span, Int number, long most) {
  if (int_compare(number, int_small(most)) > 0)
    complain(parser->complaint, span, "this is above the limit of %ld", most);
  return (size_t)number.small;
}

static uint32_t height_above(Parser *parser, Span span, uint32_t a, uint32_t b) {
  if (MAX(a, b) >= LIMIT_NESTING) refuse_nesting(parser, span);
  return MAX(a, b) + 1;
}

#define HEIGHT(node) ((node) ? (node)->height : 0)

/* ---- Terms ---- */

Term *build_term(Parser *parser, Span span, Term node) {
  if (node.kind == TERM_TYPE_LAMBDA || node.kind == TERM_TYPE_APPLY)
    require_trait(parser, span, HAS_THUNKS, "type abstraction or application");
  if (node.kind == TERM_PAIR)
    require_trait(parser, span, HAS_STORE, "arguments are written `f x y`, and a pair");
  if (node.kind == TERM_READ) require_trait(parser, span, HAS_STORE, "`!`");
  if (node.kind == TERM_WRITE) require_trait(parser, span, HAS_STORE, "assignment");
  if (node.type && !dialect_has(parser->dialect, HAS_ANNOTATIONS))
    complain(parser->complaint, node.type->span,
             "an annotation needs `lang systemf` or `lang refs`");
  if (node.kind == TERM_TYPE_LAMBDA && strcmp(node.name, "int") == 0)
    complain(parser->complaint, span, "`int` cannot be a type variable");
  node.span = span;
  Term *term = term_make(parser->arena, node);
  if (term->height > LIMIT_NESTING) refuse_nesting(parser, span);
  return term;
}

Term *build_with_places(Parser *parser, Span span, Term node) {
  const size_t count = node.kind == TERM_IF ? 3 : 1;
  Span *places = NEW_ARRAY(parser->arena, Span, count);
  for (size_t i = node.kind == TERM_IF; i < count; i++) places[i] = node.part[i]->span;
  node.places = places;
  return build_term(parser, span, node);
}

const Term *build_integer(Parser *parser, Span span, long number) {
  return build_term(parser, span, (Term){TERM_INTEGER, .number = int_small(number)});
}

const Term *build_lambdas(Parser *parser, Span span, Words parameters, const Term *body) {
  for (size_t i = parameters.count; i-- > 0;) {
    const Span from = {span.source, i ? parameters.items[i].span.start : span.start, span.end};
    const Term lambda = {TERM_LAMBDA, .name = parameters.items[i].text, .part = {body}};
    body = (i + 1 == parameters.count ? build_with_places : build_term)(parser, from, lambda);
  }
  return body;
}

const Term *build_function(Parser *parser, Span span, Token name, Words parameters,
                           const Term *body) {
  Term *term = CLONE(parser->arena, build_lambdas(parser, span, parameters, body));
  term->label = name.text;
  return term;
}

void add_definition(Parser *parser, Token name, const Term *term) {
  Term *whole = CLONE(parser->arena, term);
  whole->label = name.text;
  whole->is_abbreviated = true;
  parser->statement.kind = STATEMENT_DEF;
  PUSH(parser->arena, parser->statement.defined, whole);
}

const Term *build_let(Parser *parser, Span span, const char *name, const Term *bound,
                      const Term *body) {
  const Term *rest =
      build_with_places(parser, span, (Term){TERM_LAMBDA, .name = name, .part = {body}});
  return build_term(parser, span, (Term){TERM_APPLY, .is_let = true, .part = {rest, bound}});
}

/* ---- Types, values and formulas ---- */

const Type *build_type(Parser *parser, Span span, Type node) {
  if (node.kind == TYPE_NUMBER || node.kind == TYPE_MEET || node.kind == TYPE_CALL)
    require_trait(parser, span, HAS_INTERSECTIONS, "an intersection type");
  if (node.kind == TYPE_PRODUCT) require_trait(parser, span, HAS_STORE, "a product type");
  if (node.kind == TYPE_FORALL) require_trait(parser, span, HAS_THUNKS, "a `forall` type");
  if (node.kind == TYPE_FORALL && strcmp(node.name, "int") == 0)
    complain(parser->complaint, span, "`int` cannot be a type variable");
  node.span = span;
  node.height =
      height_above(parser, span, MAX(HEIGHT(node.left), HEIGHT(node.call)), HEIGHT(node.right));
  return CLONE(parser->arena, &node);
}

static void require_value(Parser *parser, const Datum *datum) {
  if (datum && datum->kind == DATUM_PAIR)
    require_trait(parser, datum->span, HAS_STORE, "a pair that is not a table's row");
}

const Datum *build_datum(Parser *parser, Span span, Datum node) {
  if (node.kind == DATUM_ADDRESS) require_trait(parser, span, HAS_STORE, "an address");
  if (node.kind == DATUM_THUNK) require_trait(parser, span, HAS_THUNKS, "a thunk");
  if (node.kind == DATUM_TYPE)
    require_trait(parser, span, HAS_INTERSECTIONS, "an intersection type");
  require_value(parser, node.left);
  require_value(parser, node.right);
  node.span = span;
  node.height = height_above(parser, span, HEIGHT(node.left), HEIGHT(node.right));
  EACH (row, node.rows) node.height = MAX(node.height, (*row)->height);
  if (node.condition) node.height = height_above(parser, span, node.height, node.condition->height);
  return CLONE(parser->arena, &node);
}

const Datum *build_braces(Parser *parser, Span span, Data entries) {
  Datum node = {DATUM_TABLE, .rows = entries};
  EACH (entry, entries) {
    if ((*entry)->kind != DATUM_PAIR) node.kind = DATUM_SET;
  }
  return build_datum(parser, span, node);
}

static bool is_built_in(const char *function) {
  return strcmp(function, "thunk") == 0 || strcmp(function, "size") == 0;
}

/* No arguments stand for `none`. */
const Datum *build_call(Parser *parser, Span span, Token function, Data arguments) {
  const Datum *only = arguments.count == 1 ? arguments.items[0] : NULL;
  if (strcmp(function.text, "thunk") == 0 && arguments.count <= 1)
    return build_datum(parser, span, (Datum){DATUM_THUNK, .left = only});
  if (arguments.count == 0) complain(parser->complaint, span, "only `thunk` takes `none`");
  if (is_built_in(function.text) && !only)
    complain(parser->complaint, span, "`%s` takes one argument", function.text);
  if (is_built_in(function.text))
    return build_datum(parser, span, (Datum){DATUM_SIZE, .left = only});
  uint32_t tallest = 0;
  EACH (argument, arguments) {
    require_value(parser, *argument);
    tallest = MAX(tallest, HEIGHT(*argument));
  }
  need_second_edition(parser);
  const Datum call = {DATUM_CALL, .height = height_above(parser, span, tallest, 0), .span = span,
                      .name = function.text, .rows = arguments};
  return CLONE(parser->arena, &call);
}

const Formula *build_formula(Parser *parser, Span span, Formula node) {
  if (node.kind == FORMULA_HAS_TYPE) require_trait(parser, span, HAS_THUNKS, "`T[[A]]`");
  if (node.kind == FORMULA_CONSISTENT)
    require_trait(parser, span, HAS_INTERSECTIONS, "`consistent`");
  if (node.kind != FORMULA_ROW_IN) require_value(parser, node.left);
  require_value(parser, node.right);
  node.span = span;
  node.height = height_above(parser, span, HEIGHT(node.first), HEIGHT(node.second));
  return CLONE(parser->arena, &node);
}

const Formula *build_judgement(Parser *parser, Span span, Judgement judgement) {
  require_value(parser, judgement.value);
  EACH (binding, judgement.written) require_value(parser, binding->value);
  const Judgement *kept = CLONE(parser->arena, &judgement);
  return build_formula(parser, span, (Formula){FORMULA_JUDGEMENT, .judgement = kept});
}

const Formula *build_row_in(Parser *parser, Span span, const Datum *row, const Datum *table) {
  if (row->kind != DATUM_PAIR && !dialect_has_store(parser->dialect))
    complain(parser->complaint, row->span,
             "expected a row `(v, w)` left of `in`; for a meaning, write `v in E[[e]]`");
  return build_formula(parser, span, (Formula){FORMULA_ROW_IN, .left = row, .right = table});
}

const Formula *build_pred_call(Parser *parser, const Datum *call) {
  if (call->kind != DATUM_CALL)
    complain(parser->complaint, call->span, "this is a value, but a formula is needed here");
  return build_formula(parser, call->span, (Formula){FORMULA_CALL, .left = call});
}

const Formula *build_membership(Parser *parser, Span span, const Datum *value,
                                const Judgement *meaning) {
  Judgement judgement = *meaning;
  judgement.value = value;
  return build_judgement(parser, span, judgement);
}

static void require_set(Parser *parser, const Datum *set) {
  if (set->kind != DATUM_SET && set->kind != DATUM_TABLE)
    complain(parser->complaint, set->span,
             "a meaning is compared with a set of values, `{v, ...}`; for one value, write `v in "
             "E[[e]]`");
  EACH (member, set->rows)
    if ((*member)->kind == DATUM_PAIR && !dialect_has_store(parser->dialect))
      complain(parser->complaint, (*member)->span,
               "these braces are a set of values, so a table in it needs its own: `{{(v, w)}}`");
}

static const Comparand *build_side(Parser *parser, Span span, Comparand side) {
  if (side.meaning)
    EACH (binding, side.meaning->written) require_value(parser, binding->value);
  if (side.set) require_set(parser, side.set);
  if (side.type) require_trait(parser, span, HAS_THUNKS, "`T[[A]]`");
  if (!side.meaning) need_second_edition(parser);
  return CLONE(parser->arena, &side);
}

static void require_simple(Parser *parser, const Type *type) {
  if (type_is_named(type, "int")) return;
  if (type->kind != TYPE_ARROW)
    complain(parser->complaint, type->span, "a type after `at` is built from `int` and `->`");
  require_simple(parser, type->left);
  require_simple(parser, type->right);
}

/* `op` is OP_EQUAL, OP_UNEQUAL, or OP_AT_MOST for inclusion. */
const Formula *build_comparison(Parser *parser, Span span, Operator op, Comparand first,
                                Comparand second, const Type *at) {
  if (at) {
    require_trait(parser, at->span, HAS_INTERSECTIONS, "comparing `at` a type");
    require_simple(parser, at);
    need_second_edition(parser);
  }
  Formula node = {op == OP_AT_MOST ? FORMULA_SUB_MEANING : FORMULA_SAME_MEANING, .type = at,
                  .is_of_unequal = op == OP_UNEQUAL};
  node.sides[0] = build_side(parser, span, first);
  node.sides[1] = build_side(parser, span, second);
  const Formula *comparison = build_formula(parser, span, node);
  if (op != OP_UNEQUAL) return comparison;
  need_second_edition(parser);
  return build_formula(parser, span, (Formula){FORMULA_NOT, .first = comparison});
}

const Formula *build_quantifier(Parser *parser, Span span, FormulaKind kind, Binders binders,
                                const Formula *body) {
  need_second_edition(parser);
  const Formula node = {kind, .first = body, .binders = CLONE(parser->arena, &binders)};
  return build_formula(parser, span, node);
}

/* ---- The words of statements ---- */

Binder build_binder(Parser *parser, const Token *sort, Token name) {
  Binder binder = {.name = name.text, .sort = SORT_ANY, .span = name.span};
  if (!sort) return binder;
  if (strcmp(sort->text, "term") == 0) return build_unknown_term(parser, *sort, name);
  if (strcmp(sort->text, "table") != 0 && strcmp(sort->text, "int") != 0)
    refuse_binder(parser, *sort, name);
  binder.sort = sort->text[0] == 't' ? SORT_TABLE : SORT_INTEGER;
  return binder;
}

Binder build_range(Parser *parser, Binder binder, const Datum *low, const Datum *high) {
  if (binder.sort == SORT_TABLE || binder.parameters)
    complain(parser->complaint, binder.span, "a range holds integers, not %s",
             binder.parameters ? "terms" : "tables");
  require_value(parser, low);
  require_value(parser, high);
  need_second_edition(parser);
  return (Binder){
      .name = binder.name, .sort = SORT_INTEGER, .span = binder.span, .low = low, .high = high};
}

Binder build_typed(Parser *parser, Binder binder, const Type *at) {
  require_trait(parser, at->span, HAS_INTERSECTIONS, "an unknown `at` a type");
  require_simple(parser, at);
  need_second_edition(parser);
  binder.at = at;
  if (binder.parameters) return binder;
  const Sort sort = at->kind == TYPE_ARROW ? SORT_TABLE : SORT_INTEGER;
  if (binder.sort != SORT_ANY && binder.sort != sort)
    complain(parser->complaint, at->span, "no %s fits this type",
             binder.sort == SORT_TABLE ? "table" : "integer");
  binder.sort = sort;
  binder.at = sort == SORT_TABLE ? at : NULL;
  return binder;
}

void set_header(Parser *parser, StatementKind kind, Token name, Words parameters) {
  parser->statement.kind = kind;
  parser->statement.name = name.text;
  if (parameters.count == 0) return;
  if (is_built_in(name.text) || !token_is_word(name))
    complain(parser->complaint, name.span, "`%s(...)` has a meaning already; choose another name",
             name.text);
  EACH (parameter, parameters)
    PUSH(parser->arena, parser->statement.binders, build_binder(parser, NULL, *parameter));
  need_second_edition(parser);
}

static const char *phrase(Parser *parser, const char *first, const char *second) {
  return second ? arena_printf(parser->arena, "%s %s", first, second) : first;
}

void set_subject(Parser *parser, StatementKind kind, const Judgement *meaning, const Type *at) {
  EACH (binding, meaning->written) require_value(parser, binding->value);
  if (at && dialect_has(parser->dialect, HAS_INTERSECTIONS)) require_simple(parser, at);
  need_second_edition(parser);
  parser->statement.kind = kind;
  parser->statement.term = meaning->term;
  parser->statement.environment = meaning->written;
  parser->statement.at = at;
}

void set_dialect(Parser *parser, Span span, const char *first, const char *second) {
  parser->statement.kind = STATEMENT_LANG;
  for (Dialect dialect = 0; dialect < DIALECT_COUNT; dialect++) {
    parser->statement.dialect = dialect;
    if (strcmp(phrase(parser, first, second), dialect_name(dialect)) == 0) return;
  }
  complain(parser->complaint, span,
           "expected `lambda`, `systemf`, `refs` or `refs exact`, then `;`");
}

void set_bound(Parser *parser, Token name, Span span, Int number) {
  MqBounds *within = &parser->statement.within;
  const bool is_rows = strcmp(name.text, "rows") == 0, is_depth = strcmp(name.text, "depth") == 0;
  if (!is_rows && !is_depth && strcmp(name.text, "width") != 0)
    complain(parser->complaint, name.span, "expected `rows`, `depth` or `width`");
  long *bound = is_rows ? &within->rows : is_depth ? &within->depth : &within->width;
  if (*bound != MQ_UNBOUNDED) complain(parser->complaint, name.span, "this bound is given twice");
  *bound = (long)build_count(parser, span, number, INT32_MAX);
}

void set_expectation(Parser *parser, Span span, const char *first, const char *second) {
  static const char *const phrases[] = {[MQ_YES] = "yes",
                                        [MQ_NO] = "no",
                                        [MQ_BOUNDED_YES] = "bounded yes",
                                        [MQ_BOUNDED_NO] = "bounded no"};
  parser->statement.has_expectation = true;
  for (MqVerdict verdict = MQ_YES; verdict <= MQ_BOUNDED_NO; verdict++) {
    parser->statement.expected = verdict;
    if (strcmp(phrase(parser, first, second), phrases[verdict]) == 0) return;
  }
  if (second && is_statement_word(second))
    complain(parser->complaint, span, "a `;` is missing after `%s`", first);
  complain(parser->complaint, span, "expected `yes`, `no`, `bounded yes` or `bounded no`");
}
