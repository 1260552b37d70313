/* The tables and the derivation, for mathpartir. The derivation is cut into named pieces, so that
 * each fits a page and a shared part is shown once. */
#include "report/report.h"
#include <string.h>

enum { LEVELS_A_PIECE = 2, MOST_PREMISES_INLINE = 3, WIDEST_PIECE = 150, LONGEST_FORMULA = 4000 };

static const char *const signs[][2] = {
    {"λ", "\\lambda"},   {"Λ", "\\Lambda"},     {"∃", "\\exists"},     {"∀", "\\forall"},
    {"⊢", "\\vdash"},    {"⇒", "\\Rightarrow"}, {"⟹", "\\Rightarrow"}, {"∈", "\\in"},
    {"∉", "\\notin"},    {"⟦", "[\\!["},        {"⟧", "]\\!]"},        {"ℰ", "\\mathcal{E}"},
    {"∅", "\\emptyset"}, {"⊑", "\\sqsubseteq"}, {"⊆", "\\subseteq"},   {"∪", "\\cup"},
    {"∩", "\\cap"},      {"¬", "\\neg"},        {"∧", "\\wedge"},      {"∨", "\\vee"},
    {"≠", "\\neq"},      {"≤", "\\leq"},        {"≥", "\\geq"},        {"×", "\\times"},
    {"−", "-"},          {"→", "\\to"},         {"≡", "\\equiv"},      {"⊤", "\\top"},
    {"…", "\\ldots"},    {"Ω", "\\Omega"},      {"ω", "\\omega"},      {"α", "\\alpha"},
    {"β", "\\beta"},     {"γ", "\\gamma"},      {"δ", "\\delta"},      {"μ", "\\mu"},
    {"ρ", "\\rho"},      {"σ", "\\sigma"},      {"τ", "\\tau"},        {"φ", "\\varphi"},
    {"Γ", "\\Gamma"},    {"π", "\\pi"}};

static void write_wide_character(GString *out, const char *at) {
  const gunichar character = g_utf8_get_char(at);
  for (size_t i = 0; i < G_N_ELEMENTS(signs); i++) {
    if (g_utf8_get_char(signs[i][0]) != character) continue;
    g_string_append_printf(out, "\\ensuremath{%s}", signs[i][1]);
    return;
  }
  if (character >= U'₀' && character <= U'₉')
    g_string_append_printf(out, "\\ensuremath{{}_%u}", character - U'₀');
  else if (character >= 0xC0 && character <= 0xFF && g_unichar_isalpha(character))
    g_string_append_unichar(out, character);
  else if (g_unichar_isspace(character))
    g_string_append_c(out, ' ');
  else
    g_string_append_printf(out, "[U+%04X]", character);
}

/* Text mode. In code that we printed ourselves, a backslash is a lambda. */
static void write_escaped(GString *out, const char *text, bool is_ours) {
  for (const char *at = text; *at; at = g_utf8_next_char(at)) {
    if (is_ours && (*at == '\\' || g_str_has_prefix(at, "/\\") || g_str_has_prefix(at, "->"))) {
      g_string_append_printf(out, "\\ensuremath{%s}",
                             *at == '/'   ? "\\Lambda"
                             : *at == '-' ? "\\to"
                                          : "\\lambda");
      at += *at != '\\';
    } else if (*at & 0x80) {
      write_wide_character(out, at);
    } else if (strchr("\\{}$&#^_%~<>|\"`-", *at)) {
      g_string_append_printf(out, "\\symbol{%d}{}", *at);
    } else {
      g_string_append_c(out, g_ascii_iscntrl(*at) ? ' ' : *at);
    }
  }
}

static void write_wrapped(const Report *report, const char *before, const char *text,
                          const char *after, bool is_ours) {
  g_string_append(report->out, before);
  write_escaped(report->out, text, is_ours);
  g_string_append(report->out, after);
}

static void write_code(const Report *report, const char *text) {
  write_wrapped(report, "\\code{", text_clip(report->arena, text, 200), "}", true);
}

typedef LIST(const Line *) Pieces;

typedef struct {
  Report *report;
  Pieces pieces;
  size_t *numbers; /* by line: its piece, from 1 */
} Typesetter;

static size_t piece_number(Typesetter *typesetter, const Line *line) {
  size_t *number = &typesetter->numbers[line->index];
  if (*number == 0) {
    PUSH(typesetter->report->arena, typesetter->pieces, line);
    *number = typesetter->pieces.count;
  }
  return *number;
}

static size_t width_of(Report *report, const Line *line) {
  const LineText text = report_line(report, line);
  return strlen(text.environment) + strlen(text.term) + strlen(text.result) + strlen(line->rule) +
         10;
}

static void write_inference(Typesetter *typesetter, const Line *line, size_t level) {
  Report *report = typesetter->report;
  GString *out = report->out;
  size_t width = 0;
  EACH (premise, line->premises) width += width_of(report, *premise);
  g_string_append_printf(out, "\\inferrule*[right=%s]{", line->rule);
  EACH (each, line->premises) {
    const Line *premise = *each;
    if (each != line->premises.items) g_string_append(out, " \\\\ ");
    const bool fits = line->premises.count <= MOST_PREMISES_INLINE && width * level <= WIDEST_PIECE;
    if (fits && (premise->premises.count == 0 || (level < LEVELS_A_PIECE && premise->uses == 1)))
      write_inference(typesetter, premise, level + 1);
    else
      g_string_append_printf(out, "\\mathcal{D}_{%zu}", piece_number(typesetter, premise));
  }
  const LineText text = report_line(report, line);
  g_string_append(out, line->premises.count ? "}{" : " }{");
  write_code(report, text.environment);
  g_string_append(out, " \\vdash ");
  write_code(report, text.term);
  g_string_append(out, report->style.types ? " : " : " \\Rightarrow ");
  write_code(report, text.result);
  g_string_append(out, "}");
}

static void write_equation(const Report *report, const char *name, const char *value) {
  write_wrapped(report, "\\tableline{", name, "}{", false);
  write_wrapped(report, "", value, "}\n", true);
}

void write_latex(Report *report) {
  const MqAnswer *answer = report->answer;
  report->style.explain = true;
  report_prepare(report, false);
  write_wrapped(report, "\\query{",
                text_clip(report->arena, report_query_text(report), LONGEST_FORMULA), "}\n", false);
  write_wrapped(report, "\\verdict{", report_headline(report), "}{", false);
  write_wrapped(report, "", report_sentence(report), "}\n", false);
  const Remarks remarks = report_remarks(report);
  EACH (remark, remarks) write_wrapped(report, "", *remark, "\\par\n", false);
  EACH (value, report->names.named)
    write_equation(report, names_of(&report->names, *value)->name,
                   names_define(&report->names, *value, 0));
  for (size_t i = 0; i < mq_witness_count(answer); i++)
    if (report_needs_equation(report, i))
      write_equation(report, report_unknown_name(report, i),
                     names_refer(&report->names, answer->witness->values[i]));
  if (report->query->statement.kind == STATEMENT_ENUMERATE)
    EACH (member, answer->members)
      write_wrapped(report, "\\code{", names_define(&report->names, *member, 0), "}\\par\n", true);
  Typesetter typesetter = {
      report, .numbers = NEW_ARRAY(report->arena, size_t, report->outline.lines.count)};
  EACH (root, report->outline.roots) piece_number(&typesetter, *root);
  for (size_t i = 0; i < typesetter.pieces.count; i++) {
    g_string_append_printf(report->out, "\\piece{%zu}{", i + 1);
    write_inference(&typesetter, typesetter.pieces.items[i], 1);
    g_string_append(report->out, "}\n");
  }
  g_string_append_c(report->out, '\n');
}
