/* Escapes text for pdflatex, which knows few characters and limits the length of a line. */
#include "report/tex.h"

#include "base/buffer.h"
#include "syntax/source.h"
#include <string.h>

enum {
  LONGEST_WORD = 48,
  CHARACTERS_A_LINE = 200,
  FRAGMENTS_A_LINE = 20,
  LONGEST_SOURCE_LINE = 4000
};

enum { FIRST_MARK = 0x300 };

/* Each character in the first string is set in math mode as the second. */
static const char *const signs[][2] = {{"λ", "\\lambda"},
                                       {"Λ", "\\Lambda"},
                                       {"∃", "\\exists"},
                                       {"∀", "\\forall"},
                                       {"⊢", "\\vdash"},
                                       {"⇒", "\\Rightarrow"},
                                       {"⇔⟺", "\\Leftrightarrow"},
                                       {"↦⟼", "\\mapsto"},
                                       {"∈", "\\in"},
                                       {"∉", "\\notin"},
                                       {"⟦", "[\\!["},
                                       {"⟧", "]\\!]"},

                                       {"∅", "\\emptyset"},
                                       {"⊑", "\\sqsubseteq"},
                                       {"⊒", "\\sqsupseteq"},
                                       {"⊔", "\\sqcup"},
                                       {"⊆", "\\subseteq"},
                                       {"⊂", "\\subset"},
                                       {"∪", "\\cup"},
                                       {"∩", "\\cap"},
                                       {"¬", "\\neg"},
                                       {"∧", "\\wedge"},
                                       {"∨", "\\vee"},
                                       {"≠", "\\neq"},
                                       {"≤⩽", "\\leq"},
                                       {"≥⩾", "\\geq"},
                                       {"×", "\\times"},
                                       {"·⋅", "\\cdot"},
                                       {"∗", "*"},
                                       {"−‐‑", "-"},
                                       {"→⟶", "\\to"},
                                       {"≡", "\\equiv"},
                                       {"≔", ":="},
                                       {"⊤", "\\top"},
                                       {"⊥", "\\bot"},
                                       {"⊕", "\\oplus"},
                                       {"…", "\\ldots"},
                                       {"′", "'"},
                                       {"⟨", "\\langle"},
                                       {"⟩", "\\rangle"},
                                       {"∞", "\\infty"},
                                       {"⟹", "\\Longrightarrow"},
                                       {"⇓", "\\Downarrow"},
                                       {"⇑", "\\Uparrow"},
                                       {"↓", "\\downarrow"},
                                       {"↑", "\\uparrow"},
                                       {"←⟵", "\\leftarrow"},
                                       {"⇐⟸", "\\Leftarrow"},
                                       {"↔⟷", "\\leftrightarrow"},
                                       {"≃", "\\simeq"},
                                       {"≄", "\\not\\simeq"},
                                       {"≲", "\\lesssim"},
                                       {"≳", "\\gtrsim"},
                                       {"≈", "\\approx"},
                                       {"≅", "\\cong"},
                                       {"∼", "\\sim"},
                                       {"≢", "\\not\\equiv"},
                                       {"≜", "\\triangleq"},
                                       {"⊓", "\\sqcap"},
                                       {"⨆", "\\bigsqcup"},
                                       {"⋃", "\\bigcup"},
                                       {"⋂", "\\bigcap"},
                                       {"⋀", "\\bigwedge"},
                                       {"⋁", "\\bigvee"},
                                       {"⊎", "\\uplus"},
                                       {"⊇", "\\supseteq"},
                                       {"⊃", "\\supset"},
                                       {"⊈", "\\nsubseteq"},
                                       {"⋢", "\\not\\sqsubseteq"},
                                       {"⊏", "\\sqsubset"},
                                       {"⊬", "\\nvdash"},
                                       {"⊨", "\\models"},
                                       {"∄", "\\nexists"},
                                       {"∣", "\\mid"},
                                       {"∘", "\\circ"},
                                       {"∖", "\\setminus"},
                                       {"±", "\\pm"},
                                       {"÷", "\\div"},
                                       {"•∙", "\\bullet"},
                                       {"□◻", "\\square"},
                                       {"■∎", "\\blacksquare"},
                                       {"⋯", "\\cdots"},
                                       {"ϱ", "\\varrho"},
                                       {"ϕ", "\\phi"},
                                       {"ϵ", "\\epsilon"},
                                       {"ℓ", "\\ell"},
                                       {"α", "\\alpha"},
                                       {"β", "\\beta"},
                                       {"γ", "\\gamma"},
                                       {"δ", "\\delta"},
                                       {"ε", "\\varepsilon"},
                                       {"ζ", "\\zeta"},
                                       {"η", "\\eta"},
                                       {"θ", "\\theta"},
                                       {"ι", "\\iota"},
                                       {"κ", "\\kappa"},
                                       {"μ", "\\mu"},
                                       {"ν", "\\nu"},
                                       {"ξ", "\\xi"},
                                       {"π", "\\pi"},
                                       {"ρ", "\\rho"},
                                       {"σ", "\\sigma"},
                                       {"τ", "\\tau"},
                                       {"φ", "\\varphi"},
                                       {"χ", "\\chi"},
                                       {"ψ", "\\psi"},
                                       {"ω", "\\omega"},
                                       {"Γ", "\\Gamma"},
                                       {"Δ", "\\Delta"},
                                       {"Θ", "\\Theta"},
                                       {"Π", "\\Pi"},
                                       {"Σ", "\\Sigma"},
                                       {"Φ", "\\Phi"},
                                       {"Ψ", "\\Psi"},
                                       {"Ω", "\\Omega"}};

void tex_put(Sheet tex, const char *latex) { string_append(tex.arena, tex.out, latex); }

static void put_sign(Sheet tex, const char *math) {
  string_printf(tex.arena, tex.out, "\\ensuremath{%s}", math);
}

/* Whether the font has this non-ASCII character, so that LaTeX can be given it as it is. */
static bool is_in_font(gunichar character) {
  return (character >= 0xC0 && character <= 0xFF && g_unichar_isalpha(character)) ||
         g_utf8_strchr("‘’“”–—§", -1, character);
}

static bool is_between(gunichar character, gunichar first, gunichar last) {
  return character >= first && character <= last;
}

/* What sets this variant of a plain character, such as 𝕍 or ₁, in math mode; or NULL. */
static const char *variant_macro(gunichar character, gunichar plain) {
  const bool is_capital = is_between(plain, 'A', 'Z');
  if (is_capital && (is_between(character, U'𝔸', U'𝕐') || g_utf8_strchr("ℂℍℕℙℚℝℤ", -1, character)))
    return "\\mathbb";
  if (is_capital && (is_between(character, U'𝒜', U'𝓩') || g_utf8_strchr("ℬℰℱℋℐℒℳℛ", -1, character)))
    return "\\mathcal";
  if (is_between(character, U'₀', U'ₜ') || g_utf8_strchr("ᵢⱼᵣᵤᵥ", -1, character)) return "{}_";
  if (is_between(character, U'⁰', U'ⁿ') || g_utf8_strchr("¹²³ᵏᵐ", -1, character)) return "{}^";
  return is_between(character, U'𝐀', U'𝟿') || character == U'ℎ' || character == U'µ' ? "" : NULL;
}

static const char *math_of(Arena *arena, gunichar character) {
  for (size_t i = 0; i < G_N_ELEMENTS(signs); i++)
    if (g_utf8_strchr(signs[i][0], -1, character)) return signs[i][1];
  if (character < 0x80) return arena_printf(arena, "%c", (int)character);
  gunichar plain = 0;
  g_unichar_fully_decompose(character, TRUE, &plain, 1);
  const char *macro = plain == character ? NULL : variant_macro(character, plain);
  const char *inner = macro ? math_of(arena, plain) : NULL;
  return inner ? arena_printf(arena, *macro == '\\' ? "%s{%s}" : "%s%s", macro, inner) : NULL;
}

/* Writes a letter under a combining accent, as in the paper's ē. False if LaTeX has no such pair.
 */
static bool put_accented(Sheet tex, gunichar letter, gunichar mark) {
  static const char accents[] = "`'^~= u.\" rHv"; /* from U+0300 on */
  if (!is_between(mark, FIRST_MARK, FIRST_MARK + sizeof accents - 2) || letter >= 0x80 ||
      !g_ascii_isalpha(letter) || accents[mark - FIRST_MARK] == ' ')
    return false;
  string_printf(tex.arena, tex.out, "\\%c{%c}", accents[mark - FIRST_MARK], (int)letter);
  return true;
}

static void put_wide(Sheet tex, gunichar character) {
  const char *math = math_of(tex.arena, character);
  gunichar letter = 0, mark = 0;
  if (math)
    put_sign(tex, math);
  else if (is_in_font(character))
    prose_append_character(tex.arena, tex.out, character);
  else if (g_unichar_isspace(character))
    tex_put(tex, " ");
  else if (!g_unichar_decompose(character, &letter, &mark) || !put_accented(tex, letter, mark))
    string_printf(tex.arena, tex.out, "[U+%04X]", character);
}

static void put_character(Sheet tex, gunichar character, TexKind kind) {
  if (character >= 0x80)
    put_wide(tex, character);
  else if (character == '\'' && kind != TEX_WORDS)
    tex_put(tex, "\\textquotesingle{}");
  else if (strchr("{}$&#_%", (int)character))
    string_printf(tex.arena, tex.out, "\\%c", (int)character);
  else if (strchr("\\^~<>|\"`-", (int)character))
    string_printf(tex.arena, tex.out, "\\symbol{%u}{}", character);
  else
    string_append_c(tex.arena, tex.out, (char)character);
}

/* Writes the paper's sign for a leading `\`, `->` or the like. Returns the bytes read, or 0. */
static size_t put_printed_sign(Sheet tex, const char *at) {
  static const char *const spellings[][2] = {{"\\", "\\lambda"},
                                             {"/\\", "\\Lambda"},
                                             {"|->", "\\mapsto"},
                                             {"->", "\\to"},
                                             {"{}", "\\emptyset"}};
  for (size_t i = 0; i < G_N_ELEMENTS(spellings); i++) {
    if (strncmp(at, spellings[i][0], strlen(spellings[i][0])) != 0) continue;
    put_sign(tex, spellings[i][1]);
    return strlen(spellings[i][0]);
  }
  return 0;
}

void tex_wrap(Sheet tex, const char *before, const char *text, TexKind kind, const char *after) {
  tex_put(tex, before);
  size_t word = 0;
  for (size_t count = 1; *text; count++) {
    const size_t taken = kind == TEX_PRINTED ? put_printed_sign(tex, text) : 0;
    text += taken;
    if (taken) continue;
    const gunichar character = prose_next(&text);
    const char *after_next = text;
    if (*text && put_accented(tex, character, prose_next(&after_next)))
      text = after_next;
    else if (character == ' ' && word == 0 && kind == TEX_SOURCE)
      tex_put(tex, "\\hphantom{x}");
    else
      put_character(tex, character, kind);
    word = character == ' ' ? 0 : word + 1;
    if (word > LONGEST_WORD && word % 8 == 0) tex_put(tex, "\\allowbreak{}");
    if (count % CHARACTERS_A_LINE == 0) tex_put(tex, "%\n{}");
  }
  tex_put(tex, after);
}

void tex_lines(Sheet tex, const char *opening, Texts lines) {
  tex_put(tex, opening);
  EACH (line, lines)
    tex_wrap(tex, line == lines.items ? "\\sourceline{" : "%\n  \\sourceline{",
             text_clip(tex.arena, *line, LONGEST_SOURCE_LINE), TEX_SOURCE, "}");
  tex_put(tex, "}\n");
}

static void put_fragments(Sheet tex, const char *before, Fragments fragments, TexKind code,
                          const char *after) {
  tex_put(tex, before);
  EACH (part, fragments) {
    /* tex_wrap breaks only a long fragment, but many short ones could also overfill a line. */
    if (part != fragments.items && (part - fragments.items) % FRAGMENTS_A_LINE == 0)
      tex_put(tex, "%\n{}");
    if (part->is_strong) tex_put(tex, "\\textbf{");
    if (part->is_emphasised) tex_put(tex, "\\emph{");
    if (part->is_code)
      tex_wrap(tex, "\\code{", part->text, code, "}");
    else
      tex_wrap(tex, "", part->text, TEX_WORDS, "");
    if (part->is_emphasised) tex_put(tex, "}");
    if (part->is_strong) tex_put(tex, "}");
  }
  tex_put(tex, after);
}

void tex_prose(Sheet tex, const char *before, const char *text, TexKind code, const char *after) {
  put_fragments(tex, before, prose_split(tex.arena, text), code, after);
}

void tex_comment(Sheet tex, const char *before, const char *text, const char *after) {
  put_fragments(tex, before, prose_split_comment(tex.arena, text), TEX_SOURCE, after);
}
