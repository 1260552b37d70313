/* Makes a Coq module of an answer: its definitions, its witness, and a theorem for each claim that
 * the checker confirmed. See module.h. */
#include "coq/coq.h"

#include "base/buffer.h"
#include "certificate/certificate.h"
#include "coq/module.h"
#include "lower/bind.h"
#include "query/datum.h"
#include "syntax/parse.h"
#include <string.h>

typedef struct {
  const char *name, *statement;
  const char *opening;    /* the tactics that put the witness in place */
  const char *separators; /* the separators' numbers, with semicolons between */
  const char *tree;
} Theorem;

typedef struct {
  const Report *report;
  const char *name; /* of the module's first theorem */
  Module module;
  LIST(Theorem) theorems, lemmas;
  GString *out;
} Export;

/* ---- Comments ---- */

/* Inside a comment, Coq still reads the brackets of a comment and the quotes of a string. */
static void append_inert(Arena *arena, GString *out, const char *text) {
  for (const char *at = text; *at; at++) {
    if (*at == '"') string_append_c(arena, out, '"');
    string_append_c(arena, out, *at);
    if ((at[0] == '(' && at[1] == '*') || (at[0] == '*' && at[1] == ')'))
      string_append_c(arena, out, ' ');
  }
}

static void write_comment(Arena *arena, GString *out, Texts lines) {
  string_append(arena, out, "\n(* ");
  EACH (line, lines) {
    if (line != lines.items) string_append(arena, out, "\n   ");
    append_inert(arena, out, *line);
  }
  string_append(arena, out, " *)\n");
}

void write_coq_passage(Arena *arena, GString *out, Blocks blocks) {
  EACH (block, blocks) {
    budget_tick(arena->budget);
    if (block->kind != BLOCK_INCLUDED && block->lines.count)
      write_comment(arena, out, block->lines);
    write_coq_passage(arena, out, block->inner);
  }
}

static void write_heading(const Report *report, const char *obstacle) {
  Arena *arena = report->arena;
  Texts lines = {0};
  const char *file = report_file(report);
  PUSH(arena, lines,
       report->answer->certificate ? file
                                   : arena_printf(arena, "%s:%zu", file, mq_line(report->answer)));
  if (report->query) PUSH(arena, lines, report_query_text(report));
  const char *verdict = verdict_name(report->answer->verdict);
  if (obstacle) {
    PUSH(arena, lines, arena_printf(arena, "No theorem: %s.", obstacle));
  } else if (report->answer->verdict != MQ_RESULT) {
    PUSH(arena, lines, arena_printf(arena, "The answer is %s.", verdict));
    if (report->query->statement.law)
      PUSH(arena, lines,
           query_is_contextual(report->query)
               ? "The theorem is about the two programs that tell the terms apart."
               : "The theorem refutes the law for terms that call a table of their environment.");
  }
  write_comment(arena, report->out, lines);
}

static bool has_checked_members(const MqAnswer *answer) {
  return answer_members(answer).count && statement_shows_members(answer->query->statement.kind);
}

/* NULL if the answer has a theorem. */
static const char *why_no_theorem(const Report *report) {
  const MqAnswer *answer = report->answer;
  Arena *arena = report->arena;
  const char *verdict = verdict_name(answer->verdict), *reason = answer->conclusion.reason;
  const char *unconfirmed = answer_commentary(answer).unconfirmed;
  if (report->query && report->query->dialect != LANG_LAMBDA)
    return arena_printf(arena, "--coq is not supported in `lang %s`, only in `lang lambda`",
                        dialect_name(report->query->dialect));
  if (answer_has_certificate(answer) || has_checked_members(answer)) return NULL;
  if (answer->verdict == MQ_RESULT) return "the result makes no claim that the checker confirms";
  if (answer->verdict >= MQ_UNKNOWN)
    return arena_printf(arena, "the answer is %s%s%s", verdict, reason ? ": " : "",
                        reason ? reason : "");
  if (answer->verdict == MQ_BOUNDED_YES || answer->verdict == MQ_BOUNDED_NO)
    return arena_printf(arena, "the answer is %s, which speaks only of a search", verdict);
  if (report->query && report->query->nesting.claims.count)
    return arena_printf(arena,
                        "the answer is %s, but the checker cannot confirm a claim about all values",
                        verdict);
  return arena_printf(arena, "the answer is %s, but %s", verdict,
                      unconfirmed ? unconfirmed
                                  : "it rests on the solver, and the checker did not confirm it");
}

/* ---- The claims ---- */

static const Formula *judgement_of(Arena *arena, Judgement judgement, const Value *value) {
  judgement.value = datum_known(arena, value, (Span){0});
  const Formula atom = {FORMULA_JUDGEMENT, .judgement = CLONE(arena, &judgement)};
  return CLONE(arena, &atom);
}

static void add_theorem(Export *export, const char *suffix, const Formula *ground) {
  Module *module = &export->module;
  const char *name =
      coq_name(module, arena_printf(module->arena, "%s_%s", export->name, suffix), true);
  const Twin claim = coq_claim(module, ground, NULL);
  PUSH(module->arena, export->theorems, {name, claim.shown->str, "", "", claim.tree->str});
}

/* What the binders ask of their unknowns, beyond a sort; NULL if nothing. */
static const Formula *binder_conditions(Scope *scope) {
  Arena *arena = scope->arena;
  const Formula *all = NULL;
  const Binders binders = bind_ranges(scope);
  EACH (binder, binders) {
    const Datum *unknown = scope_value(scope, binder->name, binder->span);
    const Formula fits = {FORMULA_FITS, .left = unknown, .type = binder->at};
    if (binder->at) all = formula_connect(arena, FORMULA_AND, all, CLONE(arena, &fits));
    if (!binder->low) continue;
    all = formula_connect(arena, FORMULA_AND, all,
                          formula_compare(arena, binder->low, OP_AT_MOST, unknown));
    all = formula_connect(arena, FORMULA_AND, all,
                          formula_compare(arena, unknown, OP_AT_MOST, binder->high));
  }
  return all;
}

/* The statement's formula, inside its quantifier. */
static const Formula *body_of(Module *module) {
  const Statement *statement = &module->query->statement;
  Scope *scope = coq_scope(module, module->query->scope.visible, statement->binders);
  if (statement->kind == STATEMENT_SUBTYPE) {
    /* Proposition 2.4. */
    Formula below = {FORMULA_BELOW, .left = bind_type(scope, statement->types[1])};
    below.right = bind_type(scope, statement->types[0]);
    return CLONE(module->arena, &below);
  }
  const Formula *conditions = binder_conditions(scope);
  return formula_connect(module->arena,
                         statement->kind == STATEMENT_FORALL ? FORMULA_IMPLIES : FORMULA_AND,
                         conditions, bind_formula(scope, statement->formula));
}

/* The binders of a quantifier, and their witnesses as arguments. */
typedef struct {
  Unknown *unknowns;
  Constant **constants;
  GString *binders, *witnesses;
} Quantified;

static Quantified quantify(Module *module, const char *between) {
  static const char *const sorts[] = {
      [SORT_ANY] = "value", [SORT_INTEGER] = "integer", [SORT_TABLE] = "table"};
  Arena *arena = module->arena;
  const Binders binders = module->query->statement.binders;
  const Quantified q = {NEW_ARRAY(arena, Unknown, binders.count),
                        NEW_ARRAY(arena, Constant *, binders.count), arena_string(arena),
                        arena_string(arena)};
  coq_nest(module, binders.count);
  for (size_t i = 0; i < binders.count; i++) {
    const Sort sort = binders.items[i].sort;
    const char *name = coq_local_name(module, binders.items[i].name, true);
    q.constants[i] = coq_constant(module, &module->tables, name);
    q.unknowns[i] = (Unknown){sort == SORT_TABLE ? arena_printf(arena, "Table %s", name) : name,
                              arena_printf(arena, " (T.PNamed %zu)", q.constants[i]->number)};
    string_printf(arena, q.binders, " (%s : %s)", name, sorts[sort]);
    string_append(arena, q.witnesses, i ? between : "");
    string_append(arena, q.witnesses,
                  sort == SORT_ANY
                      ? name
                      : arena_printf(arena, "(T.%s %s)",
                                     sort == SORT_TABLE ? "as_table" : "as_integer", name));
  }
  return q;
}

/* The witness is defined last, so that no parameter of the same name can hide it. */
static void define_witness(Export *export, Constant *const *constants, Theorem *theorem) {
  Module *module = &export->module;
  const MqAnswer *answer = export->report->answer;
  const size_t written = module->query->statement.binders.count;
  for (size_t i = 0; i < written; i++)
    coq_define_value(module, constants[i], answer->conclusion.witness->values[i]);
  GString *numbers = arena_string(module->arena);
  for (size_t i = written;
       i < module->query->unknowns.count && separation_of(answer) != SEPARATION_NO_VALUE; i++) {
    Constant *separator =
        coq_constant(module, &module->tables, coq_name(module, "separator", false));
    coq_define_value(module, separator, answer->conclusion.witness->values[i]);
    string_printf(module->arena, numbers, "%s%zu", i > written ? "; " : "", separator->number);
  }
  theorem->separators = numbers->str;
}

static const Term *context_of(Module *module, const char *text) {
  const char *statement = arena_printf(module->arena, "def context = %s", text);
  const Source *source = source_decode(module->arena, "context", statement, strlen(statement));
  return parse_statement(module->arena, module->query->scope.complaint, source, 0, LANG_LAMBDA)
      .defined.items[0];
}

/* The context gives an integer for one term and not the other. Free variables are integers. */
static const Formula *context_claim(Module *module, const MqAnswer *answer) {
  Arena *arena = module->arena;
  const Comparison *comparison = &module->query->comparison;
  const Term *context = context_of(module, answer_commentary(answer).context.text);
  const size_t giving = answer_commentary(answer).context.results[0] ? 0 : 1;
  Int result = {0};
  int_parse(arena, answer_commentary(answer).context.results[giving], &result);
  const Formula *sides[2];
  for (size_t i = 0; i < 2; i++) {
    const Judgement *meaning = i ? comparison->right : comparison->left;
    Judgement applied = {
        .term = term_make(arena, (Term){TERM_APPLY, .part = {context, meaning->term}})};
    EACH (variable, meaning->frame) {
      const Value *value =
          datum_value(module->values, variable->value, answer->conclusion.witness->values);
      PUSH(arena, applied.frame, {variable->name, datum_known(arena, value, (Span){0})});
    }
    sides[i] = judgement_of(arena, applied, value_integer(module->values, result));
    if (i != giving) sides[i] = formula_not(arena, sides[i]);
  }
  return formula_connect(arena, FORMULA_AND, sides[0], sides[1]);
}

static void add_lemmas(Export *export) {
  Module *module = &export->module;
  for (size_t i = 0; i < module->computed.count; i++) {
    const Twin claim = coq_as_written(module, i);
    const Constant *val = memo_get(&module->by_definition, KEY(module->computed.items[i]));
    const char *name =
        coq_name(module, arena_printf(module->arena, "%s_as_written", val->name), false);
    PUSH(module->arena, export->lemmas, {name, claim.shown->str, "", "", claim.tree->str});
  }
}

static void add_verdict(Export *export) {
  Module *module = &export->module;
  Arena *arena = module->arena;
  const MqAnswer *answer = export->report->answer;
  const StatementKind kind = module->query->statement.kind;
  const bool is_quantified = module->query->statement.binders.count > 0;
  const Quantified q = quantify(module, kind == STATEMENT_FORALL ? " " : ", ");
  const Formula *body = body_of(module);
  if (answer->verdict == MQ_NO && !is_quantified) body = formula_not(arena, body);
  const Twin claim = coq_claim(module, body, q.unknowns);
  Theorem theorem = {export->name, claim.shown->str, "", "", claim.tree->str};
  if (is_quantified && kind == STATEMENT_FORALL) {
    theorem.statement = arena_printf(arena, "~ forall%s,\n  %s", q.binders->str, theorem.statement);
    theorem.opening = arena_printf(arena, "intro claim. generalize (claim %s). ", q.witnesses->str);
    theorem.tree = arena_printf(arena, " (T.Not%s)", theorem.tree);
  } else if (is_quantified) {
    theorem.statement = arena_printf(arena, "exists%s,\n  %s", q.binders->str, theorem.statement);
    theorem.opening = arena_printf(arena, "exists %s. ", q.witnesses->str);
  }
  add_lemmas(export);
  define_witness(export, q.constants, &theorem);
  PUSH(arena, export->theorems, theorem);
  if (answer_commentary(answer).context.text && !answer_commentary(answer).context.is_inductive)
    add_theorem(export, "context", context_claim(module, answer));
}

static void add_members(Export *export) {
  Arena *arena = export->module.arena;
  const ValueList members = answer_members(export->report->answer);
  const Query *query = export->module.query;
  const Judgement meaning = {query->statement.environment, .term = query->statement.term};
  const Formula written = {FORMULA_JUDGEMENT, .judgement = &meaning};
  const Judgement *subject =
      bind_formula(coq_scope(&export->module, query->scope.visible, (Binders){0}), &written)
          ->judgement;
  for (size_t i = 0; i < members.count; i++) {
    const Formula *claim = judgement_of(arena, *subject, members.items[i]);
    const Formula fits = {FORMULA_FITS, .left = claim->judgement->value,
                          .type = query->statement.at};
    if (fits.type) claim = formula_connect(arena, FORMULA_AND, claim, CLONE(arena, &fits));
    add_theorem(export, arena_printf(arena, "member_%zu", i + 1), claim);
  }
  add_lemmas(export);
}

/* ---- The module ---- */

/* The constants at `number` and below in a trie, whose branches go by the lowest bit first. */
static void write_trie(Export *export, Constants constants, size_t low_bits, size_t top_bit) {
  Arena *arena = export->module.arena;
  const size_t number = top_bit + low_bits;
  if (number > constants.count) {
    string_append(arena, export->out, " T.Leaf");
    return;
  }
  string_append(arena, export->out, " (T.Node");
  write_trie(export, constants, low_bits, 2 * top_bit);
  string_printf(arena, export->out, "\n  [%s]", constants.items[number - 1]->tree);
  write_trie(export, constants, low_bits + top_bit, 2 * top_bit);
  string_append_c(arena, export->out, ')');
}

static void write_theorem(Export *export, const char *word, const Theorem *theorem) {
  string_printf(export->module.arena, export->out,
                "\n%s %s :\n  %s.\nProof.\n  %srun_tree names_are_faithful (T.separators [%s])\n   "
                "%s.\nQed.\n",
                word, theorem->name, theorem->statement, theorem->opening, theorem->separators,
                theorem->tree);
}

static void write_module(void *state) {
  Export *export = state;
  Module *module = &export->module;
  Arena *arena = module->arena;
  coq_reserve_names(module);
  coq_name(module, export->name, true);
  if (answer_has_certificate(export->report->answer))
    add_verdict(export);
  else
    add_members(export);
  const char *title = arena_printf(arena, "Q%s", export->name + 1);
  string_printf(arena, export->out,
                "Module %s.\n%s\n(* The same definitions as trees, for the proof alone. *)\n%s"
                "Local Definition names := T.Definitions",
                title, module->definitions->str, module->trees->str);
  write_trie(export, module->tables, 0, 1);
  write_trie(export, module->families, 0, 1);
  string_append(
      arena, export->out,
      ".\nLocal Lemma names_are_faithful : T.faithful names.\nProof. check_names. Qed.\n");
  EACH (lemma, export->lemmas) write_theorem(export, "Lemma", lemma);
  EACH (theorem, export->theorems) write_theorem(export, "Theorem", theorem);
  string_printf(arena, export->out, "End %s.\n", title);
  EACH (theorem, export->theorems)
    string_printf(arena, export->out, "Notation %s := %s.%s.\n", theorem->name, title,
                  theorem->name);
}

void write_coq(Report *report, size_t number) {
  Arena *arena = report->arena;
  const char *obstacle = why_no_theorem(report);
  if (obstacle) {
    write_heading(report, obstacle);
    return;
  }
  const size_t ordinal = report->answer->conclusion.ordinal;
  Report certified = *report;
  certified.answer = answer_certified(report->answer);
  certified.query = certified.answer->query;
  Export export = {.report = &certified,
                   .name = ordinal ? arena_printf(arena, "query_%zu_%zu", number, ordinal)
                                   : arena_printf(arena, "query_%zu", number),
                   .module = {.arena = arena,
                              .query = certified.query,
                              .values = &report->answer->job->values,
                              .definitions = arena_string(arena),
                              .trees = arena_string(arena),
                              .taken = arena_hash_table(arena, g_str_hash, g_str_equal),
                              .locals = arena_hash_table(arena, g_str_hash, g_str_equal),
                              .terms = arena_hash_table(arena, g_str_hash, g_str_equal),
                              .counters = arena_hash_table(arena, g_str_hash, g_str_equal)},
                   .out = arena_string(arena)};
  const Stop stop = budget_try(arena->budget, write_module, &export);
  if (stop != STOP_NONE && stop != STOP_DECLINED) budget_stop(arena->budget, stop);
  write_heading(report, export.module.obstacle);
  if (stop == STOP_NONE) string_append(arena, report->out, export.out->str);
}
