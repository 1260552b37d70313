/* The symbolic evaluator that turns a query into Horn clauses. README.md says why it is sound.
 *
 * It works in rounds. A round evaluates the goal, and then the body of each recursive function met,
 * using what earlier rounds learned: which lambdas recurse, which skeletons grow, and which results
 * there are. The clauses of the first round that learns nothing new are the answer. */
#pragma once

#include "horn/tables.h"
#include "query/query.h"

/* A path lists the events of one symbolic run, newest first: what the run assumed, and what it
 * called. Paths share their beginnings, and NULL is the path that no run can take. */
typedef enum {
  PATH_START,
  PATH_CONDITION,
  PATH_ATOM,
  PATH_CALL,  /* `call`, a pair of a function and its argument, is known to give `result` */
  PATH_REUSE, /* a later call took the result of the PATH_CALL event `reused` */
} PathKind;

typedef struct Path Path;
struct Path {
  PathKind kind;
  const Path *before;
  const Expr *condition;
  Atom atom;
  const Form *call, *result;
  bool is_summarised; /* `call` is recursive, and was not inlined */
  const Path *reused;
};

typedef LIST(const Path *) Paths;

typedef struct {
  const Path *path;
  const Form *value;
} Outcome;

typedef LIST(Outcome) Outcomes;

/* A slot of a lambda's frame, or the lambda's result, watched for skeletons that keep growing. */
typedef struct {
  const char *name;
  bool grows;          /* if so, a placeholder or a closure set replaces each closure here */
  FormList seen;       /* the different skeletons that have been here */
  ClosureSet *by_size; /* the point's only closure set, if Strategy.keeps_sizes */
} WideningPoint;

/* A predicate that says which forms of one skeleton occur. It constrains a *vector* of integers:
 * first those of a context, such as the call that a result is of, and then the form's own. */
typedef struct Relation Relation;
struct Relation {
  const Form *skeleton;
  ExprList general; /* the vector, with an unknown wherever it has not always been one number, and
                       the same unknown at two positions that have always been equal */
  const Predicate *predicate; /* its parameters are the unknowns of `general` */
  LIST(ClosureSet *) sets;    /* one for each hole in the skeleton */
};

typedef LIST(Relation *) Relations;

/* The closures that have filled one hole of the holder's skeleton, indexed by the holder's vector.
 * With no holder: all the closures that have been at one widening point, indexed by their sizes. */
struct ClosureSet {
  const WideningPoint *point;
  const Relation *holder;
  Relations members;
};

/* All the calls of a recursive lambda that have one skeleton. They are summarised, not inlined. */
typedef struct {
  Relation *calls;   /* pairs of a callee and an argument, in the context of the query's integers */
  Relations results; /* one for each skeleton of result, in the context of the call's vector */
  size_t round;      /* the latest round in which the function was called */
  size_t index;      /* its position among that round's functions */
} Function;

typedef struct {
  const Function *caller; /* NULL for the goal */
  const Function *callee;
  Clause clause; /* says when the call is made; the head is an atom of `callee->calls` */
  bool must_end; /* the goal counts on this call's having a result */
} CallSite;

/* An inlined call that has not yet returned. */
typedef struct Activation Activation;
struct Activation {
  const Activation *caller;
  const Form *call;
  bool is_unfolded; /* the call is recursive, and was inlined all the same */
};

/* How many calls of one recursive lambda are inlined, to keep it in step with the other side. */
typedef struct {
  const Code *code; /* NULL if the two sides go call for call */
  size_t lead;      /* before the first conjecture, as when the other side has peeled a turn */
  size_t stride;    /* in each induction step, as when the other side is unrolled */
} Alignment;

typedef struct {
  bool follows_negation; /* run negated judgements; without this, they are taken to be true */
  size_t unfoldings;     /* how deep the goal inlines recursive calls, to match the two sides */
  bool conjectures;      /* guess that a recursive call has the results of one on the other side */
  Alignment alignment;   /* of the calls that conjectures pair */
  bool keeps_sizes;      /* a closure set's index is just how many closures its member holds */
  size_t most_skeletons; /* that a widening point may see before it counts as growing */
} Strategy;

typedef enum {
  RUN_SOME, /* the term is in a judgement that holds, so some run gives the result */
  RUN_EVERY /* it is in a negated one, so its runs must also be shown to end */
} RunMode;

/* The values of a term's variables, and which side of the goal the term is on. */
typedef struct {
  const Form *const *slots;
  RunMode mode;
} Frame;

/* That the second of two calls has each result of the first, wherever the relation holds of them.
 * Each pair of which the goal assumes that is an *origin*, with conjectures of its own, so that an
 * invariant need not list the ways in which a loop can be entered. */
typedef struct {
  const Relation *calls;
  size_t origin;
} Conjecture;

typedef LIST(Conjecture) Conjectures;

enum { MOST_ORIGINS = 16 };

/* A conjecture's induction step, and what it has seen of the next turn of the same two loops. */
typedef struct {
  const Form *calls; /* the pair that the step is about */
  size_t origin;
  bool keeps_step; /* on some path, the two loops seem to advance together */
} InductionStep;

/* What one round of evaluation makes and notices. */
typedef struct {
  Arena *arena;
  LIST(Function *) functions;
  LIST(CallSite) sites;
  Conjectures conjectures; /* those that the round assumed */
  FormList origins;        /* the pairs of calls of which the goal itself assumed one */
  Clauses rules;
  size_t evaluations;
  bool has_learned;
  bool is_abandoned;   /* the machine has started over, so the rest of the round is skipped */
  bool called_table;   /* with references, such a call may have changed the store */
  bool matched_sides;  /* a call or closure of one judgement was matched with another's */
  bool is_out_of_step; /* some conjecture pairs two loops whose counters move apart */
  bool reused_call;    /* a call in a negated judgement took the result of a known call */
} Round;

typedef struct {
  Arena *arena;
  Forms *forms;
  Exprs *exprs;
  Dialect dialect;
  Strategy strategy;
  bool may_match; /* closures with the same results are sure to have the same tables */

  Memo recursive; /* the set of each Code that has been seen to recurse */
  Memo points;
  LIST(WideningPoint *) all_points;
  bool has_recursion, has_sets, forgoes_continuations;
  Tables tables;
  Memo functions;                      /* the Function for each skeleton of call */
  Relations conjectures[MOST_ORIGINS]; /* by origin, from all rounds */
  Memo names;                          /* closure -> the largest `def` that it is the value of */

  Round round;
  size_t rounds;
  const Function *current; /* the function whose body is being run; NULL for the goal */
  Atom entry;              /* the atom that says that `current` was called */
  ExprList context;        /* the unknowns of horn_context, as `current` names them */
  const Activation *activation;
  InductionStep *step; /* the one being run, or NULL */
  bool may_conjecture;
} Machine;

static inline _Noreturn void horn_decline(const Machine *m) {
  budget_stop(m->arena->budget, STOP_DECLINED);
}

static inline bool horn_recurses(const Machine *m, const Code *code) {
  return memo_get(&m->recursive, KEY(code)) != NULL;
}

/* ---- path.c ---- */

const Path *horn_start(Machine *m);

/* Each returns a longer path; or NULL if `path` is NULL, or plainly contradicts what is added. */
const Path *horn_extend(Machine *m, const Path *path, Path event);
const Path *horn_assume(Machine *m, const Path *path, const Expr *condition);
const Path *horn_deny(Machine *m, const Path *path, const Expr *condition);

/* What the path has assumed since `entry`, or NULL if it has done more than assume. */
const Expr *horn_conditions_since(Machine *m, const Path *path, const Path *entry);

/* The clause whose body is the path. */
Clause horn_clause(Machine *m, const Path *path, Atom head);

/* ---- eval.c ---- */

/* Appends an outcome, unless the path is NULL. */
void horn_yield(Machine *m, const Path *path, const Form *value, Outcomes *out);
void horn_eval(Machine *m, const Path *path, const Term *term, Frame frame, Outcomes *out);
void horn_look_up(Machine *m, RunMode mode, const Path *path, const Form *table,
                  const Form *argument, Outcomes *out);

/* ---- calls.c ---- */

/* Calls a closure, a closure set or a table. */
void horn_call(Machine *m, RunMode mode, const Path *path, const Form *callee, const Form *argument,
               Outcomes *out);

/* Runs a closure's body, whether or not it is recursive. */
void horn_enter(Machine *m, RunMode mode, const Path *path, const Form *call, Outcomes *out);

/* ---- continuations.c ---- */

void continuations_give_up(Machine *m);

/* Whether an operand is a jump. Such a call is not a tail call, so continuations are given up. */
bool continuation_is_misused(Machine *m, const Form *operand);

/* Calls the placeholder, which ends the run with a jump. */
void continuation_jump(Machine *m, const Path *path, const Form *argument, Outcomes *out);

/* Finishes a summarised call: if its outcome is a jump, calls `continuation`, the function that the
 * placeholder replaced. With NULL the placeholder was the caller's, so the jump is passed on. */
void continuation_resume(Machine *m, RunMode mode, const Form *continuation, Outcome outcome,
                         Outcomes *out);

/* ---- matching.c ---- */

/* Yields the results of known calls that match. Returns the path on which none does, or NULL. */
const Path *horn_match(Machine *m, const Path *path, const Form *call, bool is_summarised,
                       Outcomes *out);

/* Appends goals that hold wherever the conjecture's induction step fails. */
void horn_test_conjecture(Machine *m, Conjecture conjecture, Clauses *goals);

/* ---- functions.c ---- */

void horn_add_rule(Machine *m, Clause rule);

/* Abandons the round and forgets all Functions, after a change in how calls are summarised. */
void horn_start_over(Machine *m);

/* Yields an outcome for each result of the call's Function, assuming that result's predicate. */
void horn_summarise(Machine *m, RunMode mode, const Path *path, const Form *call, Outcomes *out);

/* Calls a FORM_MEMBER, by calling each closure that its set may hold at its index. */
void horn_call_members(Machine *m, RunMode mode, const Path *path, const Form *call, Outcomes *out);

/* Runs the function's body, and adds a rule for the result of each path through it. */
void horn_define(Machine *m, Function *function);

/* Gives a function that never returns a result predicate, so that a sentence can deny it. */
void horn_suppose_result(Machine *m, Function *function);

/* ---- relation.c ---- */

/* A relation's vector, split into the context and the form's own integers. */
typedef struct {
  ExprList context, own;
} VectorParts;

VectorParts relation_parts(const Relation *relation, ExprList vector);

/* Finds the skeleton's relation in the list, or adds it. */
Relation *relation_for(Machine *m, Relations *list, const Form *skeleton);

/* The relation's atom for the vector. The relation is first generalised to fit, if need be. */
Atom relation_admit(Machine *m, Relation *relation, ExprList vector);

/* The whole vector that an atom with these arguments is about; the inverse of relation_admit. */
ExprList relation_vector(Arena *arena, const Relation *relation, ExprList arguments);

/* The form that a vector stands for. */
const Form *relation_form(Forms *f, const Relation *relation, ExprList vector);

/* relation_form in two parts: the set members that fill the holes, and the form with those in. */
FormList relation_plugs(Forms *f, const Relation *relation, ExprList vector);
const Form *relation_fill(Forms *f, const Relation *relation, ExprList vector, FormList plugs);

/* An arbitrary form of the relation in this context, on a path that assumes the relation of it. */
Outcome relation_choose(Machine *m, const Path *path, const Relation *relation, ExprList context);

/* ---- inclusion.c ---- */

/* What is known of a value that one form stands for and another does not. */
typedef struct {
  size_t arguments; /* how many arguments were applied to reach this value */
  const Type *type; /* a type that the value fits, or NULL */
} Separator;

/* Appends the paths on which `a` may stand for such a separating value, and `b` may not. */
void horn_escapes(Machine *m, const Path *path, const Form *a, const Form *b, Separator separator,
                  Paths *out);

/* ---- data.c ---- */

/* Translates a query's values to forms, and its atoms other than judgements to formulas. What
 * cannot be expressed becomes a fresh unknown, so a real witness always satisfies the result. */
typedef struct {
  Forms *forms;
  Tables *tables;
  Arena *arena;
  FormList unknowns;
  Memo sizes;        /* opaque form -> its number of rows, if the query has asked */
  const Expr *facts; /* what holds of the fresh unknowns so far */
} Reading;

Reading reading_start(Tables *tables, Arena *arena, const Query *query);

/* Conjoins to `defined` the condition under which the datum has a value. */
const Form *read_datum(Reading *reading, const Datum *datum, const Expr **defined);

/* Translates a formula, which must hold no judgement. */
const Expr *read_formula(Reading *reading, const Formula *formula);

/* ---- goal.c ---- */

typedef LIST(size_t) Indices;

/* The query's integer unknowns that go along with every call, so that invariants can use them. */
Indices horn_context(const Machine *m, Arena *arena, const Query *query);

/* The query's goal as clauses: if none of their bodies can hold, the query has no witness. */
Clauses horn_goal(Machine *m, const Query *query, size_t context_size);
