/* Tokens, in ASCII and in the paper's signs. The text comes through feed_lexer in words.c, which
 * shows a letter as \1 bytes and a character that may only continue a name as \2 bytes. */
%option reentrant bison-bridge bison-locations extra-type="Parser *"
%option noyywrap nounput noinput noyyalloc noyyrealloc noyyfree never-interactive 8bit nodefault

%top{
#define YY_READ_BUF_SIZE (1 << 30)
#define YY_BUF_SIZE 1024
}

%{
#include "parser.h"

#define YY_DECL int scan_token(YYSTYPE *yylval_param, Span *yylloc_param, yyscan_t yyscanner)
#define YY_INPUT(buffer, result, room) result = (int)feed_lexer(yyextra, buffer, (size_t)(room))
#define YY_FATAL_ERROR(message) budget_stop(yyget_extra(yyscanner)->arena->budget, STOP_MEMORY)
#define YY_USER_ACTION                                                                    \
  *yylloc = (Span){yyextra->source, yyextra->scanned, yyextra->scanned + (uint32_t)yyleng}; \
  yyextra->scanned = yylloc->end;
%}

%x COMMENT

NAME    [A-Za-z_\1][A-Za-z0-9_'\1\2]*
OPEN    " "*("[["|"⟦")

%%

  /* Blanks and comments go in pieces, since flex holds the whole of a match in memory. */
[ \t\n\f\v\x1A]{1,16}          ;
"#"                            BEGIN(COMMENT);
<COMMENT>[^\n]{1,16}           ;
<COMMENT>\n                    BEGIN(INITIAL);

("E"|"ℰ"|"𝓔"){OPEN}|"⟦"        return MEANING;
("T"|"𝒯"|"𝓣"){OPEN}            return TYPE_MEANING;
"⟧"                            return CLOSE_MEANING;
{NAME}                         { yylval->token.text = word_text(yyextra, *yylloc);
                                 return word_token(yyextra, yylval->token.text); }
[0-9]+                         { yylval->number = build_number(yyextra, *yylloc); return NUMBER; }
[0-9]+([A-Za-z_]|"."[0-9])     refuse_character(yyextra, *yylloc);
"@"[0-9]+                      { Span digits = *yylloc; digits.start++;
                                 yylval->number = build_number(yyextra, digits); return ADDRESS; }
\"[^"\n]*\"                    { yylval->token.text = span_text(yyextra->arena,
                                   (Span){yylloc->source, yylloc->start + 1, yylloc->end - 1});
                                 return STRING; }

"\\"|"λ"|"𝜆"|"𝛌"|"𝝀"           return LAMBDA;
"/\\"|"Λ"|"𝛬"|"𝚲"              return TYPE_LAMBDA;
"|->"|"↦"|"⟼"                  return MAPS_TO;
"⇔"|"⟺"                        return IFF_SIGN;
".."                           return DOTS;
"|-"|"⊢"                       return TURNSTILE;
"=>"|"⇒"                       return YIELDS;
"⟹"                            return LONG_ARROW;
"->"|"→"|"⟶"                   return ARROW;
":="|"≔"                       return ASSIGN;
"<:"                           return SUBTYPE_OF;
"||"                           return EITHER;
"&&"                           return BOTH;
"!="|"≠"                       return UNEQUAL;
"<="|"≤"|"⩽"                   return AT_MOST;
">="|"≥"|"⩾"                   return AT_LEAST;
"=="                           refuse_character(yyextra, *yylloc);
"~="|"≃"                       return EQUIVALENT;
"~<"|"≲"                       return APPROXIMATES;
"≡"                            return DEFINED_AS;
"∃"                            return EXISTS;
"∀"                            return FORALL_SIGN;
"∈"                            return IN;
"∉"                            return NOT_IN;
"∅"                            return EMPTY;
"⊑"|"⊆"                        return SUB;
"∪"                            return UNION;
"\\/"|"⊔"                      return JOIN;
"¬"                            return NOT;
"∧"                            return WEDGE;
"∨"                            return OR;
"⊤"                            return TOP;
"∩"                            return '&';
"×"|"∗"|"·"|"⋅"                return '*';
"−"|"–"|"‐"|"‑"                return '-';
[-+*/%=<>(){}\[\],;:.&!]       return yytext[0];

.                              refuse_character(yyextra, *yylloc);
<<EOF>>                        { *yylloc = (Span){yyextra->source, yyextra->scanned, yyextra->scanned};
                                 return YYEOF; }

%%

/* Flex's memory is the arena's, so a complaint may jump out of the scanner. */
void *yyalloc(yy_size_t size, yyscan_t scanner) {
  size_t *block = arena_alloc(yyget_extra(scanner)->arena, size + sizeof(size_t), 1);
  *block = size;
  return block + 1;
}

void *yyrealloc(void *old, yy_size_t size, yyscan_t scanner) {
  void *grown = yyalloc(size, scanner);
  return old ? memcpy(grown, old, MIN(size, ((size_t *)old)[-1])) : grown;
}

void yyfree(void *block, yyscan_t scanner) {}

Statement parse_statement(Arena *arena, Complaint *complaint, const Source *source, uint32_t offset,
                          Dialect dialect) {
  Parser parser = {arena, complaint, source, dialect, .fed = offset, .scanned = offset,
                   .statement = {.dialect = dialect, .edition = EDITION_FIRST,
                                 .within = {MQ_UNBOUNDED, MQ_UNBOUNDED, MQ_UNBOUNDED}}};
  yylex_init_extra(&parser, &parser.scanner);
  yyparse(&parser);
  return parser.statement;
}
