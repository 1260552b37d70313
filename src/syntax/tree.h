/* Syntax trees. The parser builds them with names and without sugar; src/lower then expands
 * abbreviations and fills in the fields marked "resolved". */
#pragma once

#include "base/integer.h"
#include "matryoshka.h"
#include "syntax/dialect.h"
#include "syntax/source.h"

/* Which edition of the language a statement needs. Certificates record it in their format. */
typedef enum { EDITION_FIRST = 1, EDITION_SECOND } Edition;

typedef struct Datum Datum;
typedef struct Formula Formula;
typedef struct Definition Definition;
typedef struct Law Law; /* see lower/law.h */

typedef enum {
  TYPE_NAME, /* `int`, `top`, a type variable, or a value that stands for its type */
  TYPE_CALL, /* a family's instance, which stands for its type */
  TYPE_NUMBER,
  TYPE_ARROW,
  TYPE_MEET,
  TYPE_PRODUCT,
  TYPE_REF,
  TYPE_FORALL,
} TypeKind;

typedef struct Type Type;
struct Type {
  TypeKind kind;
  uint32_t height;
  Span span;
  const char *name;
  Int number;
  const Type *left, *right;
  const Datum *call;
};

extern const Type type_int;

bool type_is_named(const Type *type, const char *name);
bool type_mentions(const Type *type, const char *name); /* as a free variable */

typedef enum {
  TERM_INTEGER,
  TERM_VARIABLE,
  TERM_ARITHMETIC,
  TERM_LAMBDA,
  TERM_APPLY,
  TERM_IF,
  TERM_FIX,
  TERM_TYPE_LAMBDA,
  TERM_TYPE_APPLY,
  TERM_PAIR,
  TERM_FIRST,
  TERM_SECOND,
  TERM_REF,
  TERM_READ,
  TERM_WRITE,
} TermKind;

/* A switch on a kind has no `default`, so that the compiler finds it when a kind is added. Such
 * lists, used as `case STRICT_TERMS:`, keep it short. A strict term starts by evaluating part[0].
 */
// clang-format off
#define STRICT_TERMS TERM_ARITHMETIC: case TERM_APPLY: case TERM_IF: case TERM_TYPE_APPLY: \
  case TERM_PAIR: case TERM_FIRST: case TERM_SECOND: case STORE_TERMS
#define STORE_TERMS TERM_REF: case TERM_READ: case TERM_WRITE
#define IMMEDIATE_TERMS TERM_INTEGER: case TERM_VARIABLE: case TERM_LAMBDA: case TERM_FIX: \
  case TERM_TYPE_LAMBDA
#define UNRESOLVED_DATA DATUM_NAME: case DATUM_TYPE: case DATUM_SET: case DATUM_CALL: \
  case DATUM_IF: case DATUM_JOIN: case DATUM_FOREIGN
#define UNRESOLVED_FORMULAS FORMULA_NOT: case FORMULA_IMPLIES: case FORMULA_IFF: \
  case FORMULA_CALL: case FORMULA_DEFINED: case FORMULA_SAME_MEANING: case FORMULA_SUB_MEANING: \
  case FORMULA_FORALL: case FORMULA_EXISTS: case FORMULA_SAMPLED
#define RELATIONS FORMULA_COMPARE: case FORMULA_BELOW: case FORMULA_ROW_IN: \
  case FORMULA_FUNCTIONAL: case FORMULA_CONSISTENT: case FORMULA_HAS_TYPE: case FORMULA_FITS
#define ANSWERED_STATEMENTS STATEMENT_CHECK: case STATEMENT_EXISTS: case STATEMENT_FORALL: \
  case STATEMENT_SUBTYPE: case STATEMENT_OPTIMIZE: case STATEMENT_RUN: case STATEMENT_ENUMERATE: \
  case STATEMENT_TYPE: case STATEMENT_TYPOF: case STATEMENT_VALOF: case STATEMENT_ILLUSTRATE
// clang-format on

/* A resolved variable is a slot in the frame of the nearest lambda or `fix`. Slot 0 is that
 * binder's parameter, and slot i + 1 is its ith capture: a slot of the frame around it. */
typedef struct {
  const char *name;
  size_t slot;
} Capture;

typedef struct Term Term;
struct Term {
  TermKind kind;
  Operator op;
  bool is_let; /* an application written with `let` or `;` */
  bool is_use; /* `b M N`, written as the use `b(M, N)` of an unknown term */
  uint32_t height;
  size_t size;
  Span span;
  Int number;
  const char *name;    /* of a variable or parameter, or of the `rec` that an application is */
  const char *label;   /* the name that a `def` or `let` gave it */
  bool is_abbreviated; /* the term is a whole `def`, so its label can stand for it */
  const Type *type;
  const Term *part[3];
  const Span *places;     /* by part: where a branch or body was written; NULL if sugar made them */
  size_t slot;            /* resolved */
  LIST(Capture) captures; /* resolved */
};

typedef LIST(const Term *) Terms;

static inline bool term_binds(const Term *term) {
  return term->kind == TERM_LAMBDA || term->kind == TERM_FIX;
}

/* A branch or a body is a place, which a run may not come to. */
static inline bool term_has_place(const Term *term, size_t part) {
  return term->places && term->places[part].source;
}

/* Whether the term's form alone gives it a result, in every environment. */
static inline bool term_always_has_result(const Term *term) {
  switch (term->kind) {
  case IMMEDIATE_TERMS: return true;
  case STRICT_TERMS: break;
  }
  return false;
}

/* For a copy whose parts will change, so that its `def`'s name no longer stands for it. */
static inline void term_forget_label(Term *copy) {
  copy->label = NULL;
  copy->is_abbreviated = false;
}

/* Copies the node into the arena, measuring its height and size. */
Term *term_make(Arena *arena, Term node);

/* Copies an unresolved term whole, so that it can outlive the arena that it was parsed in. */
const Term *term_copy(Arena *arena, const Term *term);

/* Gives this span to the outer parts of a term that have none, as derivations and errors need. */
const Term *term_placed(Arena *arena, const Term *term, Span span);

/* Whether both were written at one place, as a `def` and its copies were. Either may be NULL. */
bool term_same_origin(const Term *a, const Term *b);

/* Whether two resolved terms differ at most in the names of their variables. */
bool term_same_shape(const Term *a, const Term *b);

/* A datum is a value as written, which may hold names and arithmetic. */
typedef enum {
  DATUM_INTEGER,
  DATUM_ADDRESS,
  DATUM_WRONG,
  DATUM_THUNK, /* of `left`, or of none */
  DATUM_PAIR,
  DATUM_TABLE,
  DATUM_ARITHMETIC,
  DATUM_SIZE,
  DATUM_UNION,
  DATUM_NAME,    /* only before resolution */
  DATUM_TYPE,    /* only before resolution: the value of an intersection type */
  DATUM_SET,     /* only before resolution: braces around `rows` that are not all rows */
  DATUM_CALL,    /* only before resolution: of a family or a `pred`, on the arguments in `rows` */
  DATUM_IF,      /* only before resolution: `left` if the condition holds, else `right` */
  DATUM_JOIN,    /* only before resolution: `left` ⊔ `right` */
  DATUM_FOREIGN, /* only before resolution: `known` belongs to other Values, and must be copied */
  DATUM_KNOWN,   /* resolved */
  DATUM_UNKNOWN, /* resolved */
  DATUM_CHOICE,  /* resolved: an `if` that has a value only if the branch taken is of its `sort` */
} DatumKind;

typedef enum { SORT_ANY, SORT_INTEGER, SORT_TABLE } Sort;

typedef LIST(const Datum *) Data;
struct Datum {
  DatumKind kind;
  Operator op;
  uint32_t height;
  Sort sort; /* of a choice: integer or table */
  Span span;
  Int number;
  const char *name;
  const Type *type;
  const Datum *left, *right;
  Data rows;
  const Formula *condition;
  const Formula *holds, *fails; /* of a choice: its condition and the negation, as goals */
  const Definition *callee;
  const MqValue *known;
  size_t unknown;
  size_t size;      /* resolved: its nodes, with a shared one counted each time; 0 for a name */
  bool has_unknown; /* resolved */
  bool has_cases;   /* holds a call, an `if`, a join or a foreign value; false once resolved */
};

typedef struct {
  const char *name;
  const Datum *value;
} Binding;

typedef LIST(Binding) Bindings;

typedef struct {
  Bindings written; /* the environment left of the turnstile */
  const Term *term;
  const Datum *value;
  const Datum *from, *to; /* stores; NULL for the empty one and for any */
  Bindings frame;         /* resolved: what the term's free variables stand for, by slot */
  size_t index;           /* resolved: its place among the query's judgements */
} Judgement;

typedef struct {
  const char *name; /* NULL for the value that separates two meanings */
  Sort sort;
  Span span;
  const Datum *low, *high; /* of a range, as written; the goal holds it to them */
  const Type *at;          /* a function type that the value must fit, or a term's type; or NULL */
  const Texts *parameters; /* of an unknown term; NULL for an unknown value */
} Binder;

typedef LIST(Binder) Binders;

typedef enum {
  FORMULA_AND,
  FORMULA_OR,
  FORMULA_JUDGEMENT,
  FORMULA_COMPARE,
  FORMULA_BELOW,
  FORMULA_ROW_IN,
  FORMULA_FUNCTIONAL,
  FORMULA_CONSISTENT,
  FORMULA_HAS_TYPE,
  FORMULA_FITS, /* `left` fits `type`, which is built from `int` and `->` */
  /* The rest occur only before resolution. */
  FORMULA_NOT,
  FORMULA_IMPLIES,
  FORMULA_IFF,
  FORMULA_CALL,    /* `left` is the call of a `pred` */
  FORMULA_DEFINED, /* `left` has a value */
  FORMULA_SAME_MEANING,
  FORMULA_SUB_MEANING,
  FORMULA_FORALL, /* of `first`; see query/nesting.h */
  FORMULA_EXISTS,
  FORMULA_SAMPLED, /* `first`, with its comparisons read only at the values in `left` */
} FormulaKind;

/* One side of a comparison: E[[e]], {v, ...} or T[[A]]. */
typedef struct {
  const Judgement *meaning; /* with no value */
  const Datum *set;
  const Type *type;
} Comparand;

struct Formula {
  FormulaKind kind;
  Operator op;
  bool negated; /* resolved: only atoms are negated */
  uint32_t height;
  Span span;
  const Formula *first, *second;
  const Datum *left, *right;
  const Judgement *judgement;
  const Comparand *sides[2];
  const Type *type;   /* also what a comparison is `at` */
  bool is_of_unequal; /* the `=` under the `not` that `!=` becomes: it holds if a part has no value
                       */
  bool is_contextual; /* the comparison was written `|- a ~= b` or `|- a ~< b` */
  bool is_split;      /* the formula lists the cases of a range */
  const Binders *binders; /* of a quantifier */
};

typedef LIST(const Formula *) Formulas;

static inline bool formula_compares(const Formula *formula) {
  return formula->kind == FORMULA_SAME_MEANING || formula->kind == FORMULA_SUB_MEANING;
}

static inline bool formula_is_connective(const Formula *formula) {
  return formula->kind == FORMULA_AND || formula->kind == FORMULA_OR;
}

static inline bool formula_quantifies(const Formula *formula) {
  return formula->kind == FORMULA_FORALL || formula->kind == FORMULA_EXISTS;
}

/* The values that an atom needs: its operands, a call's arguments, the values, stores and
 * environments of its judgement or meanings, and the members of its set. */
Data atom_parts(Arena *arena, const Formula *atom);

/* If either operand is NULL, the result is the other. */
const Formula *formula_connect(Arena *arena, FormulaKind kind, const Formula *a, const Formula *b);
const Formula *formula_not(Arena *arena, const Formula *formula);
const Formula *formula_compare(Arena *arena, const Datum *a, Operator op, const Datum *b);

typedef enum {
  STATEMENT_END, /* there are no more */
  STATEMENT_LANG,
  STATEMENT_INCLUDE,
  STATEMENT_DEF,
  STATEMENT_VAL, /* with binders, a family */
  STATEMENT_PRED,
  STATEMENT_CHECK,
  STATEMENT_EXISTS,
  STATEMENT_FORALL,
  STATEMENT_SUBTYPE,
  STATEMENT_OPTIMIZE,
  STATEMENT_RUN,
  STATEMENT_ENUMERATE,
  STATEMENT_TYPE,
  STATEMENT_TYPOF,
  STATEMENT_VALOF,
  STATEMENT_ILLUSTRATE,
} StatementKind;

/* The statements that get no answer. */
#define DECLARATIONS                                                                               \
  STATEMENT_END:                                                                                   \
  case STATEMENT_LANG:                                                                             \
  case STATEMENT_INCLUDE:                                                                          \
  case STATEMENT_DEF:                                                                              \
  case STATEMENT_VAL:                                                                              \
  case STATEMENT_PRED

static inline bool statement_shows_members(StatementKind kind) {
  return kind == STATEMENT_ENUMERATE || kind == STATEMENT_ILLUSTRATE;
}

typedef struct {
  StatementKind kind;
  Span span;
  uint32_t next; /* where the next statement may start */
  Dialect dialect;
  Edition edition;
  const char *name; /* what is defined, or the path included */
  size_t count;     /* of `enumerate` and `optimize` */
  const Term *term;
  Bindings environment; /* of the meaning that `enumerate` or `illustrate` shows... */
  const Type *at;       /* ...and the type that its members must fit, or NULL */
  Terms defined;        /* by a `def`, each labelled with its name */
  const Datum *value;
  const Type *types[2];
  Binders binders; /* a query's unknowns, or the parameters of a family or a `pred` */
  const Formula *formula;
  MqBounds within;
  bool has_expectation;
  MqVerdict expected;
  bool is_instance; /* values have taken the place of unknowns that the user wrote */
  const Law *law;   /* what this statement was lowered from, or NULL */
} Statement;

/* The frame of a binder, or with `binder` NULL that of the judgement's own term. */
size_t slot_count(const Term *binder, const Judgement *judgement);
const char *slot_name(const Term *binder, const Judgement *judgement, size_t slot);

/* Which slots of its frame a resolved term mentions. */
const bool *term_slots_used(Arena *arena, const Term *term, size_t slots);
