/* The grammar of one statement. The actions are in build.c and the error messages in hints.c. */
%require "3.6"
%define api.pure full
%define api.location.type {Span}
%define parse.error custom
%define lr.type canonical-lr
%define lr.default-reduction consistent
%locations
%expect 0
%param {Parser *parser}

%code requires {
#include "syntax/parser_state.h"
}

%code provides {
int scan_token(YYSTYPE *value, Span *span, void *scanner);
int yylex(YYSTYPE *value, Span *span, Parser *parser);
}

%code {
#include "base/limits.h"

#define YYMAXDEPTH (8 * LIMIT_NESTING)
#define YYSTACK_USE_ALLOCA 1 /* so that a complaint may jump out of the parser */
#define YYLLOC_DEFAULT(whole, parts, count)                                          \
  ((whole) = (Span){parser->source,                                                  \
                    (count) ? YYRHSLOC(parts, 1).start : YYRHSLOC(parts, 0).end,     \
                    YYRHSLOC(parts, count).end})

#define TERM(span, ...) build_term(parser, span, (Term){__VA_ARGS__})
#define PLACES(span, ...) build_with_places(parser, span, (Term){__VA_ARGS__})
#define ARITHMETIC(span, operator, a, b) TERM(span, TERM_ARITHMETIC, operator, .part = {a, b})
#define TYPE(span, ...) build_type(parser, span, (Type){__VA_ARGS__})
#define DATUM(span, ...) build_datum(parser, span, (Datum){__VA_ARGS__})
#define SUM(span, operator, a, b) DATUM(span, DATUM_ARITHMETIC, operator, .left = a, .right = b)
#define FORMULA(span, ...) build_formula(parser, span, (Formula){__VA_ARGS__})
#define JUDGEMENT(span, ...) build_judgement(parser, span, (Judgement){__VA_ARGS__})
#define MEANING_OF(...) CLONE(parser->arena, (&(Judgement){__VA_ARGS__}))
#define COMPARISON(span, op, a, b, at) build_comparison(parser, span, op, (Comparand){a}, (Comparand){b}, at)
#define SECOND_EDITION need_second_edition(parser)
#define LAST_TOKEN parser->tokens.items[parser->tokens.count - 1]
#define STATEMENT parser->statement

/* Bison calls this only when its stack is full. */
static void yyerror(const Span *span, Parser *parser, const char *message) {
  refuse_nesting(parser, *span);
}
}

%union {
  Token token;
  Int number;
  Operator op;
  Words names;
  Clause clause;
  Clauses clauses;
  Binder binder;
  Binders binders;
  Bindings bindings;
  Data data;
  Terms terms;
  const Term *term;
  const Type *type;
  const Datum *datum;
  const Formula *formula;
  const Judgement *meaning;
}

%token YYEOF 0 "the end"
%token <token> NAME "a name" STRING "a path in double quotes"
%token <token> FORALL "`forall`" VALOF "`valof`" FUNCTIONAL "`functional`" CONSISTENT "`consistent`"
%token <token> IFF "`iff`" AT "`at`"
%token <token> UNKNOWN_TERM "an unknown term" AT_TYPE "`at` and a type" /* see tokens.c */
%token EQUIVALENT "`~=`" APPROXIMATES "`~<`"
%token <number> NUMBER "a number" ADDRESS "an address"
%token LANG "`lang`" INCLUDE "`include`" DEF "`def`" VAL "`val`" CHECK "`check`" EXISTS "`exists`"
%token SUBTYPE "`subtype`" OPTIMIZE "`optimize`" RUN "`run`" ENUMERATE "`enumerate`"
%token PRED "`pred`" MAPS_TO "`|->`" DOTS "`..`" IFF_SIGN "`⇔`"
%token WEDGE "`∧`" WEDGE_TYPE "`∧` and a type" /* see tokens.c */
%token TYPE_OF "`type`" TYPOF "`typof`" ILLUSTRATE "`illustrate`" FORALL_SIGN "`∀`"
%token IF "`if`" THEN "`then`" ELSE "`else`" LET "`let`" REC "`rec`" IN "`in`" NOT_IN "`∉`"
%token AND "`and`" OR "`or`" NOT "`not`" IMPLIES "`implies`" WITH "`with`" WITHIN "`within`"
%token EXPECT "`expect`" SUB "`sub`" UNION "`union`" JOIN "`⊔`"
%token LONG_ARROW "`⟹`" /* `=>` in a judgement, and `implies` after a formula */
%token FIX "`fix`" WRONG "`wrong`" NONE "`none`" FST "`fst`" SND "`snd`" REF "`ref`"
%token FROM "`from`" TO "`to`"
%token LAMBDA "`\\`" TYPE_LAMBDA "`/\\`" TURNSTILE "`|-`" YIELDS "`=>`" ARROW "`->`" ASSIGN "`:=`"
%token SUBTYPE_OF "`<:`" EITHER "`||`" BOTH "`&&`" UNEQUAL "`!=`" AT_MOST "`<=`" AT_LEAST "`>=`"
%token DEFINED_AS "`≡`" EMPTY "`∅`" TOP "`⊤`"
%token MEANING "`E[[`" TYPE_MEANING "`T[[`" CLOSE_MEANING "`⟧`"

/* Whether `(f(x))` is a value or a formula shows only after the parentheses. */
%precedence INSIDE_PARENTHESES
%precedence ')'

%type <token> word name
%type <names> names parameters formals
%type <terms> arguments
%type <op> relation contextually additive multiplicative
%type <clause> clause
%type <clauses> clauses
%type <binder> binder unknown
%type <binders> binders
%type <bindings> environment extensions assignments typings
%type <data> values entries
%type <term> term either both comparison sum product signed application operand sequence
%type <type> type type_product type_operand annotation judged_type judged_product at term_at
%type <datum> value value_union value_sum value_product value_signed value_operand
%type <datum> call entry from to
%type <meaning> meaning
%type <formula> formula implication disjunction conjunction negation atom
%type <formula> open_implication open_disjunction open_conjunction open_negation
%type <formula> membership non_membership meanings

%%

input
  : blanks YYEOF             { STATEMENT.kind = STATEMENT_END; YYACCEPT; }
  | blanks statement YYEOF   { STATEMENT.span = @2; STATEMENT.next = parser->scanned; YYACCEPT; }
  | blanks statement ';'     { STATEMENT.span = @2; STATEMENT.next = @3.end; YYACCEPT; }
  ;

blanks : %empty | blanks ';' { parser->tokens.count = 0; } ;

statement
  : LANG NAME                { set_dialect(parser, @2, $2.text, NULL); }
  | LANG NAME NAME           { set_dialect(parser, @2, $2.text, $3.text); }
  | INCLUDE STRING           { STATEMENT.kind = STATEMENT_INCLUDE; STATEMENT.name = $2.text; }
  | DEF name parameters is term
      { add_definition(parser, $2, build_function(parser, @$, $2, $3, $5)); }
  | DEF REC clauses          { add_recursive_definitions(parser, @$, $3); }
  | VAL name is value        { set_header(parser, STATEMENT_VAL, $2, (Words){0}); STATEMENT.value = $4; }
  | VAL name '(' formals ')' is value
      { set_header(parser, STATEMENT_VAL, $2, $4); STATEMENT.value = $7; }
  | PRED name '(' formals ')' is formula
      { set_header(parser, STATEMENT_PRED, $2, $4); STATEMENT.formula = $7; }
  | query within expect
  | RUN term                 { STATEMENT.kind = STATEMENT_RUN; STATEMENT.term = $2; }
  | TYPE_OF term             { STATEMENT.kind = STATEMENT_TYPE; STATEMENT.term = $2; }
  | TYPOF value              { STATEMENT.kind = STATEMENT_TYPOF; STATEMENT.value = $2; }
  | VALOF type
      { STATEMENT.kind = STATEMENT_VALOF; STATEMENT.value = DATUM(@2, DATUM_TYPE, .type = $2); }
  | ENUMERATE NUMBER term
      { STATEMENT.kind = STATEMENT_ENUMERATE; STATEMENT.term = $3;
        STATEMENT.count = build_count(parser, @2, $2, INT32_MAX); }
  | ENUMERATE NUMBER meaning at
      { set_subject(parser, STATEMENT_ENUMERATE, $3, $4);
        STATEMENT.count = build_count(parser, @2, $2, INT32_MAX); }
  | ILLUSTRATE meaning at    { set_subject(parser, STATEMENT_ILLUSTRATE, $2, $3); }
  ;

query
  : CHECK formula               { STATEMENT.kind = STATEMENT_CHECK; STATEMENT.formula = $2; }
  | EXISTS binders with formula
      { STATEMENT.kind = STATEMENT_EXISTS; STATEMENT.binders = $2; STATEMENT.formula = $4; }
  | forall binders colon formula
      { STATEMENT.kind = STATEMENT_FORALL; STATEMENT.binders = $2; STATEMENT.formula = $4; }
  | SUBTYPE type SUBTYPE_OF type
      { STATEMENT.kind = STATEMENT_SUBTYPE; STATEMENT.types[0] = $2; STATEMENT.types[1] = $4; }
  | OPTIMIZE NUMBER term
      { STATEMENT.kind = STATEMENT_OPTIMIZE; STATEMENT.term = $3;
        STATEMENT.count = build_count(parser, @2, $2, INT32_MAX); }
  ;

is : '=' | DEFINED_AS ;
forall : FORALL | FORALL_SIGN ;
close : ']' ']' | CLOSE_MEANING ;
and : AND | WEDGE ;
iff : IFF | IFF_SIGN ;
implies : IMPLIES | LONG_ARROW { SECOND_EDITION; } ;
yields : YIELDS | LONG_ARROW ;
/* The tokens' later readers must not take a quantifier's dot for a lambda's. */
with : WITH | '.' { SECOND_EDITION; LAST_TOKEN.kind = WITH; } ;
colon : ':' | '.' { SECOND_EDITION; LAST_TOKEN.kind = ':'; } ;
word : NAME | IFF | AT ;
name : word | FORALL | VALOF | FUNCTIONAL | CONSISTENT ;

parameters : %empty { $$ = (Words){0}; } | names ;
names
  : name         { $$ = (Words){0}; PUSH(parser->arena, $$, $1); }
  | names name   { $$ = $1; PUSH(parser->arena, $$, $2); }
  ;
formals
  : name              { $$ = (Words){0}; PUSH(parser->arena, $$, $1); }
  | formals ',' name  { $$ = $1; PUSH(parser->arena, $$, $3); }
  ;

clauses
  : clause              { $$ = (Clauses){0}; add_clause(parser, &$$, $1); }
  | clauses AND clause  { $$ = $1; add_clause(parser, &$$, $3); }
  ;
clause : name parameters is term { $$ = build_clause(parser, @$, $1, $2, $4, @4); } ;

binders
  : binder              { $$ = (Binders){0}; PUSH(parser->arena, $$, $1); }
  | binders ',' binder  { $$ = $1; PUSH(parser->arena, $$, $3); }
  ;
binder
  : unknown
  | unknown IN value DOTS value  { $$ = build_range(parser, $1, $3, $5); }
  | name AT type                 { $$ = build_typed(parser, build_binder(parser, NULL, $1), $3); }
  | name NAME '(' formals ')'    { $$ = build_with_parameters(parser, build_binder(parser, &$1, $2), $4); }
  | name NAME '(' formals ')' AT
      { complain(parser->complaint, @6, "only an unknown term with no parameters can have a type"); }
  | name NAME AT type            { $$ = build_typed(parser, build_binder(parser, &$1, $2), $4); }
  ;
unknown
  : name        { $$ = build_binder(parser, NULL, $1); }
  | name name   { $$ = build_binder(parser, &$1, $2); }
  ;

within : %empty | WITHIN bounds ;
bounds : bound | bounds ',' bound ;
bound : NAME NUMBER { set_bound(parser, $1, @2, $2); } ;

expect
  : %empty
  | EXPECT NAME            { set_expectation(parser, @2, $2.text, NULL); }
  | EXPECT NAME NAME       { set_expectation(parser, @2, $2.text, $3.text); }
  | EXPECT NAME '-' NAME   { set_expectation(parser, @2, $2.text, $4.text); }
  ;

/* ---- Terms, from loosest to tightest ---- */

term
  : LAMBDA names '.' term          { $$ = build_lambdas(parser, @$, $2, $4); }
  | LAMBDA name ':' type '.' term
      { $$ = PLACES(@$, TERM_LAMBDA, .name = $2.text, .type = $4, .part = {$6}); }
  | TYPE_LAMBDA word '.' term      { $$ = PLACES(@$, TERM_TYPE_LAMBDA, .name = $2.text, .part = {$4}); }
  | FIX name annotation '.' term   { $$ = TERM(@$, TERM_FIX, .name = $2.text, .type = $3, .part = {$5}); }
  | IF term THEN term ELSE term    { $$ = PLACES(@$, TERM_IF, .part = {$2, $4, $6}); }
  | LET name parameters is term IN term
      { $$ = build_let(parser, @$, $2.text, build_function(parser, @5, $2, $3, $5), $7); }
  | LET REC clauses IN term        { $$ = build_let_rec(parser, @$, $3, $5); }
  | either ASSIGN term             { $$ = TERM(@$, TERM_WRITE, .part = {$1, $3}); }
  | either
  ;

annotation : %empty { $$ = NULL; } | ':' type { $$ = $2; } ;

either
  : either EITHER both  { $$ = PLACES(@$, TERM_IF, .part = {$1, build_integer(parser, @2, 1), $3}); }
  | both
  ;
both
  : both BOTH comparison { $$ = PLACES(@$, TERM_IF, .part = {$1, $3, build_integer(parser, @2, 0)}); }
  | comparison
  ;
comparison : sum relation sum { $$ = ARITHMETIC(@$, $2, $1, $3); } | sum ;
sum : sum additive product { $$ = ARITHMETIC(@$, $2, $1, $3); } | product ;
product : product multiplicative signed { $$ = ARITHMETIC(@$, $2, $1, $3); } | signed ;
signed
  : '-' signed  { $$ = ARITHMETIC(@$, OP_SUBTRACT, build_integer(parser, @1, 0), $2); }
  | application
  ;
application
  : application operand       { $$ = TERM(@$, TERM_APPLY, .part = {$1, $2}); }
  | application '[' type ']'  { $$ = TERM(@$, TERM_TYPE_APPLY, .type = $3, .part = {$1}); }
  | FST operand               { $$ = TERM(@$, TERM_FIRST, .part = {$2}); }
  | SND operand               { $$ = TERM(@$, TERM_SECOND, .part = {$2}); }
  | REF operand               { $$ = TERM(@$, TERM_REF, .part = {$2}); }
  | operand
  ;
operand
  : NUMBER                 { $$ = TERM(@$, TERM_INTEGER, .number = $1); }
  | name                   { $$ = TERM(@$, TERM_VARIABLE, .name = $1.text); }
  | UNKNOWN_TERM '(' arguments ')'  { $$ = build_use(parser, @$, $1, $3); }
  | '!' operand            { $$ = TERM(@$, TERM_READ, .part = {$2}); }
  | '(' sequence ')'       { $$ = $2; }
  | '(' term ',' term ')'  { $$ = TERM(@$, TERM_PAIR, .part = {$2, $4}); }
  ;
arguments
  : term                { $$ = (Terms){0}; PUSH(parser->arena, $$, $1); }
  | arguments ',' term  { $$ = $1; PUSH(parser->arena, $$, $3); }
  ;
sequence
  : term ';' { require_trait(parser, @2, HAS_STORE, "a `)` is missing, or else `;` in a term"); }
    sequence { $$ = build_let(parser, @$, "_", $1, $4); }
  | term
  ;

relation
  : '=' { $$ = OP_EQUAL; } | UNEQUAL { $$ = OP_UNEQUAL; }
  | '<' { $$ = OP_LESS; } | AT_MOST { $$ = OP_AT_MOST; }
  | '>' { $$ = OP_GREATER; } | AT_LEAST { $$ = OP_AT_LEAST; }
  ;
additive : '+' { $$ = OP_ADD; } | '-' { $$ = OP_SUBTRACT; } ;
multiplicative : '*' { $$ = OP_MULTIPLY; } | '/' { $$ = OP_DIVIDE; } | '%' { $$ = OP_MODULO; } ;

/* ---- Types ---- */

type
  : forall word '.' type     { $$ = TYPE(@$, TYPE_FORALL, .name = $2.text, .left = $4); }
  | type_product ARROW type  { $$ = TYPE(@$, TYPE_ARROW, .left = $1, .right = $3); }
  | type_product
  ;
type_product
  : type_product '*' type_operand  { $$ = TYPE(@$, TYPE_PRODUCT, .left = $1, .right = $3); }
  | type_product meet type_operand { $$ = TYPE(@$, TYPE_MEET, .left = $1, .right = $3); }
  | type_operand
  ;
type_operand
  : word              { $$ = TYPE(@$, TYPE_NAME, .name = $1.text); }
  | word '(' values ')'  { $$ = TYPE(@$, TYPE_CALL, .call = build_call(parser, @$, $1, $3)); SECOND_EDITION; }
  | TOP               { $$ = TYPE(@$, TYPE_NAME, .name = "top"); }
  | NUMBER            { $$ = TYPE(@$, TYPE_NUMBER, .number = $1); }
  | '-' NUMBER        { $$ = TYPE(@$, TYPE_NUMBER, .number = int_negate(parser->arena, $2)); }
  | REF type_operand  { $$ = TYPE(@$, TYPE_REF, .left = $2); }
  | '(' type ')'      { $$ = $2; }
  ;

meet : sure_meet | WEDGE { SECOND_EDITION; } ;
sure_meet : '&' | WEDGE_TYPE { SECOND_EDITION; } ;

/* A type that ends a formula, where any other `∧` is "and". */
judged_type
  : forall word '.' judged_type        { $$ = TYPE(@$, TYPE_FORALL, .name = $2.text, .left = $4); }
  | judged_product ARROW judged_type   { $$ = TYPE(@$, TYPE_ARROW, .left = $1, .right = $3); }
  | judged_product
  ;
judged_product
  : judged_product '*' type_operand        { $$ = TYPE(@$, TYPE_PRODUCT, .left = $1, .right = $3); }
  | judged_product sure_meet type_operand  { $$ = TYPE(@$, TYPE_MEET, .left = $1, .right = $3); }
  | type_operand
  ;

/* ---- Values ---- */

value
  : IF formula THEN value ELSE value
      { $$ = DATUM(@$, DATUM_IF, .condition = $2, .left = $4, .right = $6); SECOND_EDITION; }
  | value_union
  ;
value_union
  : value_union UNION value_sum  { $$ = DATUM(@$, DATUM_UNION, .left = $1, .right = $3); }
  | value_union JOIN value_sum
      { $$ = DATUM(@$, DATUM_JOIN, .left = $1, .right = $3); SECOND_EDITION; }
  | value_sum
  ;
value_sum : value_sum additive value_product { $$ = SUM(@$, $2, $1, $3); } | value_product ;
value_product : value_product multiplicative value_signed { $$ = SUM(@$, $2, $1, $3); } | value_signed ;
value_signed
  : '-' value_signed  { $$ = SUM(@$, OP_SUBTRACT, DATUM(@1, DATUM_INTEGER), $2); }
  | value_operand
  ;
value_operand
  : NUMBER               { $$ = DATUM(@$, DATUM_INTEGER, .number = $1); }
  | ADDRESS              { $$ = DATUM(@$, DATUM_ADDRESS, .number = $1); }
  | WRONG                { $$ = DATUM(@$, DATUM_WRONG); }
  | name                 { $$ = DATUM(@$, DATUM_NAME, .name = $1.text); }
  | call %prec INSIDE_PARENTHESES
  | word '(' NONE ')'    { $$ = build_call(parser, @$, $1, (Data){0}); }
  | VALOF '(' type ')'   { $$ = DATUM(@$, DATUM_TYPE, .type = $3); }
  | empty                { $$ = DATUM(@$, DATUM_TABLE); }
  | '{' entries '}'      { $$ = build_braces(parser, @$, $2); }
  | '(' value ')'        { $$ = $2; }
  | '(' value ',' value ')'  { $$ = DATUM(@$, DATUM_PAIR, .left = $2, .right = $4); }
  ;
call
  : word '(' values ')'  { $$ = build_call(parser, @$, $1, $3); }
  | '(' call ')'         { $$ = $2; }
  ;
values
  : value             { $$ = (Data){0}; PUSH(parser->arena, $$, $1); }
  | values ',' value  { $$ = $1; PUSH(parser->arena, $$, $3); }
  ;
empty : EMPTY | '{' '}' ;
entries
  : entry              { $$ = (Data){0}; PUSH(parser->arena, $$, $1); }
  | entries ',' entry  { $$ = $1; PUSH(parser->arena, $$, $3); }
  ;
entry
  : value                { if ($1->span.start != @1.start) SECOND_EDITION; /* as in {((1, 2))} */ }
  | value MAPS_TO value  { $$ = DATUM(@$, DATUM_PAIR, .left = $1, .right = $3); SECOND_EDITION; }
  ;

/* ---- Formulas ---- */

formula
  : implication iff implication
      { $$ = FORMULA(@$, FORMULA_IFF, .first = $1, .second = $3); SECOND_EDITION; }
  | implication iff open_implication  { $$ = FORMULA(@$, FORMULA_IFF, .first = $1, .second = $3); }
  | implication
  | open_implication
  ;
implication
  : disjunction implies implication  { $$ = FORMULA(@$, FORMULA_IMPLIES, .first = $1, .second = $3); }
  | disjunction
  ;
disjunction
  : disjunction OR conjunction  { $$ = FORMULA(@$, FORMULA_OR, .first = $1, .second = $3); }
  | conjunction
  ;
conjunction
  : conjunction and negation  { $$ = FORMULA(@$, FORMULA_AND, .first = $1, .second = $3); }
  | negation
  ;
negation : NOT negation { $$ = FORMULA(@$, FORMULA_NOT, .first = $2); } | atom ;

/* Formulas that end in a quantifier or an equivalence, which reaches as far right as it can. */
open_implication
  : disjunction implies open_implication
      { $$ = FORMULA(@$, FORMULA_IMPLIES, .first = $1, .second = $3); }
  | open_disjunction
  ;
open_disjunction
  : disjunction OR open_conjunction  { $$ = FORMULA(@$, FORMULA_OR, .first = $1, .second = $3); }
  | open_conjunction
  ;
open_conjunction
  : conjunction and open_negation  { $$ = FORMULA(@$, FORMULA_AND, .first = $1, .second = $3); }
  | open_negation
  ;
open_negation
  : NOT open_negation            { $$ = FORMULA(@$, FORMULA_NOT, .first = $2); }
  | forall binders colon formula { $$ = build_quantifier(parser, @$, FORMULA_FORALL, $2, $4); }
  | EXISTS binders with formula  { $$ = build_quantifier(parser, @$, FORMULA_EXISTS, $2, $4); }
  | environment TURNSTILE term contextually term term_at
      { if (!$1.count) @$.start = @2.start;
        $$ = build_equivalence(parser, @$, $1, $3, $4, $5, $6); }
  ;
contextually : EQUIVALENT { $$ = OP_EQUAL; } | APPROXIMATES { $$ = OP_AT_MOST; } ;
term_at : %empty { $$ = NULL; } | AT_TYPE judged_type { $$ = $2; } ;

atom
  : environment TURNSTILE term from yields value to
      { if (!$1.count) @$.start = @2.start;
        $$ = JUDGEMENT(@$, $1, $3, $6, $4, $7); }
  | environment TURNSTILE term ':' judged_type
      { if (!$1.count) @$.start = @2.start;
        $$ = JUDGEMENT(@$, $1, $3, DATUM(@5, DATUM_TYPE, .type = $5)); }
  | membership
  | non_membership        { $$ = FORMULA(@$, FORMULA_NOT, .first = $1); }
  | value relation value  { $$ = FORMULA(@$, FORMULA_COMPARE, $2, .left = $1, .right = $3); }
  | value SUB value       { $$ = FORMULA(@$, FORMULA_BELOW, .left = $1, .right = $3); }
  | meanings
  | call %prec INSIDE_PARENTHESES  { $$ = build_pred_call(parser, $1); }
  | FUNCTIONAL '(' value ')'  { $$ = FORMULA(@$, FORMULA_FUNCTIONAL, .left = $3); }
  | CONSISTENT '(' value ',' value ')'
      { $$ = FORMULA(@$, FORMULA_CONSISTENT, .left = $3, .right = $5); }
  | '(' formula ')'       { $$ = $2; }
  ;
membership
  : value IN meaning                  { $$ = build_membership(parser, @$, $1, $3); }
  | value IN value                    { $$ = build_row_in(parser, @$, $1, $3); }
  | value IN TYPE_MEANING type close  { $$ = FORMULA(@$, FORMULA_HAS_TYPE, .left = $1, .type = $4); }
  ;
non_membership
  : value NOT_IN meaning                  { $$ = build_membership(parser, @$, $1, $3); }
  | value NOT_IN value                    { $$ = build_row_in(parser, @$, $1, $3); }
  | value NOT_IN TYPE_MEANING type close  { $$ = FORMULA(@$, FORMULA_HAS_TYPE, .left = $1, .type = $4); }
  ;
meanings
  : meaning '=' meaning at      { $$ = COMPARISON(@$, OP_EQUAL, .meaning = $1, .meaning = $3, $4); }
  | meaning UNEQUAL meaning at  { $$ = COMPARISON(@$, OP_UNEQUAL, .meaning = $1, .meaning = $3, $4); }
  | meaning SUB meaning at      { $$ = COMPARISON(@$, OP_AT_MOST, .meaning = $1, .meaning = $3, $4); }
  | meaning '=' value at        { $$ = COMPARISON(@$, OP_EQUAL, .meaning = $1, .set = $3, $4); }
  | meaning UNEQUAL value at    { $$ = COMPARISON(@$, OP_UNEQUAL, .meaning = $1, .set = $3, $4); }
  | meaning SUB value at        { $$ = COMPARISON(@$, OP_AT_MOST, .meaning = $1, .set = $3, $4); }
  | value SUB meaning at        { $$ = COMPARISON(@$, OP_AT_MOST, .set = $1, .meaning = $3, $4); }
  | value relation meaning at
      { if ($2 != OP_EQUAL && $2 != OP_UNEQUAL)
          complain(parser->complaint, @2, "meanings are compared by `=`, `!=` or `sub`");
        $$ = COMPARISON(@$, $2, .set = $1, .meaning = $3, $4); }
  | meaning SUB TYPE_MEANING type close
      { $$ = COMPARISON(@$, OP_AT_MOST, .meaning = $1, .type = $4, NULL); }
  ;
meaning
  : MEANING term close                   { $$ = MEANING_OF(.term = $2); }
  | MEANING term close empty extensions  { $$ = MEANING_OF(.written = $5, .term = $2); }
  ;
at : %empty { $$ = NULL; } | AT judged_type { $$ = $2; } ;

from : %empty { $$ = NULL; } | FROM value { $$ = $2; } ;
to : %empty { $$ = NULL; } | TO value { $$ = $2; } ;

environment : %empty { $$ = (Bindings){0}; } | empty extensions { $$ = $2; } | assignments | typings ;
extensions
  : %empty { $$ = (Bindings){0}; }
  | extensions '(' name ASSIGN value ')'
      { $$ = $1; PUSH(parser->arena, $$, {$3.text, $5}); SECOND_EDITION; }
  ;
assignments
  : name ASSIGN value                  { $$ = (Bindings){0}; PUSH(parser->arena, $$, {$1.text, $3}); }
  | assignments ',' name ASSIGN value  { $$ = $1; PUSH(parser->arena, $$, {$3.text, $5}); }
  ;
typings
  : name ':' type
      { $$ = (Bindings){0}; PUSH(parser->arena, $$, {$1.text, DATUM(@3, DATUM_TYPE, .type = $3)}); }
  | typings ',' name ':' type
      { $$ = $1; PUSH(parser->arena, $$, {$3.text, DATUM(@5, DATUM_TYPE, .type = $5)}); }
  ;

%%

static int yyreport_syntax_error(const yypcontext_t *context, Parser *parser) {
  yysymbol_kind_t kinds[YYNTOKENS];
  const char *expected[YYNTOKENS];
  const int count = yypcontext_expected_tokens(context, kinds, YYNTOKENS);
  for (int i = 0; i < count; i++) expected[i] = yysymbol_name(kinds[i]);
  refuse_token(parser, expected, count > 0 ? (size_t)count : 0);
}
