/* What the writers of text, JSON and pictures share: a Report, and the sentences of an answer. */
#pragma once

#include "answer/answer.h"
#include "lower/missing_part.h"
#include "report/names.h"
#include "views/outline.h"

/* The tables that one lambda of the source took. */
typedef struct {
  const Term *lambda;
  ValueList tables;
} LambdaTables;

/* What the formats share: the values to show, their names, and the derivation. */
typedef struct {
  const MqAnswer *answer;
  const Query *query;
  Arena *arena;
  MqStyle style;
  GString *out;
  Names names;
  NameBook *book; /* set only while names_shared.c names the tables of another format */
  const char *separator_name;
  bool anonymous;      /* do not name tables after their lambdas */
  bool in_users_terms; /* call tables by the program's `val`s, without defining those again */
  LIST(LambdaTables) lambdas; /* with style.tables */
  Outline outline;            /* with style.explain */
  Memo term_texts, slots_used;
  GString *scratch;
  Texts *remarks; /* while report_remarks gathers them */
} Report;

/* Adds a sentence, given as for printf, to those that follow an answer's first. */
#define REMARK(report, ...)                                                                        \
  PUSH((report)->arena, *(report)->remarks, arena_printf((report)->arena, __VA_ARGS__))

/* ---- report.c ---- */

/* Gathers and names what is to be shown. */
void report_prepare(Report *report, bool as_picture);
void report_gather_lambdas(Report *report);

/* names_shared.c: the step of report_prepare that gives the names. */
void report_name_tables(Report *report);

const char *report_query_text(const Report *report);
const char *report_file(const Report *report);
const char *report_lambda_label(const Report *report, const Term *lambda);

/* Whether the answer's sentence is a term, a type or a value, and not words. */
bool report_sentence_is_code(const Report *report);

/* As report_remarks, but with the optimised term between backticks, to be typeset as code. */
Texts report_typeset_remarks(Report *report);

/* Whether the statement asks for a value to be written out, as `typof` and `valof` do. */
bool report_spells_out(const Report *report);

/* A variable that the term on a line of the derivation uses, with its value there. */
typedef struct {
  const char *name;
  const Value *value;
} Variable;

typedef LIST(Variable) Variables;
Variables report_variables(Report *report, const Line *line);
const char *report_term(Report *report, const Line *line);
bool report_shows_stores(const Line *line);

/* The parts of a judgement `environment |- term => result`, with values by name. */
typedef struct {
  const char *environment, *term, *sign, *result;
} LineText;

LineText report_line(Report *report, const Line *line);

/* The left side of a side condition, `row in table` or `a sub b`. A row never goes by a name. */
const char *report_condition_left(const Report *report, const Condition *condition);

/* The name that a witness's index-th value goes by. */
const char *report_unknown_name(const Report *report, size_t index);

/* Whether the index-th unknown needs a line `x = ...`, as no named value has defined it already. */
bool report_needs_equation(const Report *report, size_t index);

/* ---- wording.c ---- */

/* An answer reads "headline: sentence". The headline is the verdict, or the kind of result. */
const char *report_headline(const Report *report);
const char *report_sentence(const Report *report);

/* As in "here is a witness", or "here is counterexample number 2". */
const char *report_here_is(const Report *report, const char *noun);

/* A bound on rows, as in "at most 3 rows". */
const char *report_rows(const Report *report, long most);

/* The bounds that a search finished, as in "with at most 3 rows". */
const char *report_bounds(const Report *report, const Conclusion *searched);

/* The side that holds a witness's separator, as a sentence. */
const char *report_separator(const Report *report);

/* Why a check failed; empty if that is not known. */
const char *report_why(const Report *report);

/* The part with no value that the witness, or the verdict of a `check`, depends on. */
MissingPart report_missing_part(const Report *report);

/* An address at which a store in the witness holds more than one value, or NULL. */
const Value *report_crowded_cell(const Report *report);

/* Further sentences: why a check failed, whether more witnesses exist, an unmet `expect`. */
Texts report_remarks(Report *report);

/* ---- evidence.c ---- */

/* What the answer rests on, in a word. */
const char *evidence_name(const MqAnswer *answer);

/* Adds remarks on what the answer rests on, unless its sentence has already said so. */
void report_evidence(const Report *report);

/* ---- families.c ---- */

/* The arguments behind a bounded verdict, as in "`n` from -9 to 9". */
const char *report_arguments_tried(const Report *report);

/* How a claim about families was proved, or what stood in the way. */
void report_families(const Report *report);

/* ---- inner.c ---- */

/* The sentence for a query with inner claims; NULL if the usual sentence serves. */
const char *report_inner_sentence(const Report *report);

/* What each inner claim rests on, or how the candidates were ruled out. */
void report_inner(const Report *report);

/* ---- laws.c ---- */

/* The two compared terms, with a counterexample's terms in them; empty if it has none. */
Texts report_sides(const Report *report);

/* The unknowns that a reader of a yes may have taken for terms. */
Texts report_values_named_like_terms(const Report *report);

/* The sentence for a law; NULL if the usual sentence serves. */
const char *report_law_sentence(const Report *report);

/* A counterexample's terms, its context, and whether the terms are equivalent all the same. */
void report_law(const Report *report);

/* ---- illustration.c ---- */

const char *illustration_headline(const Report *report);
const char *illustration_sentence(const Report *report);

/* Adds the branches and bodies that an illustration misses, or suggests one for a witness {}. */
void report_illustration(const Report *report);

/* ---- One file a format ---- */

void write_text(Report *report);
void write_witness(Report *report);
void write_json(Report *report);
void write_json_verdict(Report *report); /* without the values, and marked as incomplete */
void write_vals_shown(Report *report);
void write_html(Report *report);
void write_html_data(Report *report);
void write_dot(Report *report);
void write_graph(Report *report);
void write_latex(Report *report);
void write_latex_derivation(Report *report);

/* The Graphviz attributes that graphs of one answer and of a whole file share. */
#define DOT_STYLE                                                                                  \
  "  labelloc=t; fontname=\"Helvetica\";\n"                                                        \
  "  node [shape=plain, fontname=\"Helvetica\"];\n  edge [color=\"#999999\", arrowsize=0.7];\n"
