/* `horn` as a method. It has several approaches to a query, each with its own system of clauses. A
 * step gives one approach one try. After each has had a try, the level of effort goes up. */
#include "horn/lemmas.h"
#include "methods.h"

#include "base/buffer.h"

enum { FEW_SKELETONS = 4, MANY_SKELETONS = 12, MOST_STARTS = 2, HEAD_START = 2 };

typedef enum {
  APPROACH_CONJECTURE, /* guess that one compared recursion gives all that the other gives */
  APPROACH_LOCKSTEP,   /* the same, but call for call, in case the alignment was misguessed */
  APPROACH_PLAIN,      /* one predicate for each recursive call and result */
  APPROACH_SIZES,      /* index closure sets only by how many closures a member holds */
  APPROACH_RECURRENCE, /* unfold a call until it meets the goal's other calls */
  APPROACH_UNFOLD,     /* unfold both sides once, and match their calls */
  APPROACH_LEMMAS,     /* as APPROACH_PLAIN, after proving the earlier claims again */
  APPROACH_PAIRS,      /* as APPROACH_LEMMAS, with one predicate for two calls at once */
  APPROACH_DEEPER,     /* unfold both sides twice */
  APPROACH_PATIENT,    /* wait longer before deciding that skeletons grow */
  APPROACH_SIFTED,     /* as APPROACH_PAIRS, with only the earlier claims that can be proved */
  APPROACH_COUNT
} ApproachKind;

typedef enum {
  PHASE_UNBUILT,
  PHASE_PROVING,
  PHASE_SIMPLIFYING,
  PHASE_PROVED,
  PHASE_GIVEN_UP
} Phase;

typedef struct {
  Phase phase;
  Arena *arena;
  Prover prover;
  Ranking *ranking;
  ProofStatus *lemmas; /* how far each of the system's lemmas is proved */
  bool are_goals_proved;
} Approach;

typedef struct {
  const Problem *problem;
  Arena *arena; /* freed as soon as the method is finished */
  Arena *scratch;
  Forms *forms;
  Solvers solvers;
  bool is_aligned; /* APPROACH_CONJECTURE does not go call for call */
  Lemmas lemmas;
  bool are_lemmas_proved; /* each of the nearest lemmas is, so none is crowding out another */
  Approach approaches[APPROACH_COUNT];
  ApproachKind next;
  unsigned level, starts;
  const char *failure; /* the latest thing that went wrong, which may have cost the proof */
  Finding finding;
} Horn;

/* ---- Whether there can be a recursion ---- */

static size_t count_uses(Budget *budget, const Term *term, size_t slot) {
  budget_tick(budget);
  if (term->kind == TERM_VARIABLE) return term->slot == slot;
  size_t uses = 0;
  for (size_t i = 0; i < term->captures.count; i++)
    if (term->captures.items[i].slot == slot) uses += count_uses(budget, term->part[0], i + 1);
  for (size_t i = 0; i < 3 && term->part[i] && !term_binds(term) && uses < 2; i++)
    uses += count_uses(budget, term->part[i], slot);
  return uses;
}

/* Without `fix`, every run ends unless some lambda uses its parameter twice. */
static bool may_recurse(Budget *budget, const Term *term) {
  budget_tick(budget);
  if (term->kind == TERM_FIX) return true;
  for (size_t i = 0; i < 3 && term->part[i]; i++)
    if (may_recurse(budget, term->part[i])) return true;
  return term->kind == TERM_LAMBDA && term->part[0] && count_uses(budget, term->part[0], 0) > 1;
}

static void *start(const Problem *problem) {
  bool applies = problem->options->encoding == MQ_HORN;
  EACH (judgement, problem->query->judgements)
    applies = applies || may_recurse(problem->arena->budget, (*judgement)->term);
  if (!applies) return NULL;
  Horn *horn = NEW(problem->arena, Horn);
  horn->problem = problem;
  horn->lemmas.search = (LemmaSearch){problem->program, .index = problem->index};
  return horn;
}

/* ---- Approaches ---- */

static System *build(Horn *horn, Queries lemmas, Strategy strategy) {
  const Problem *problem = horn->problem;
  strategy.follows_negation = query_has_negation(problem->query);
  EACH (lemma, lemmas) strategy.follows_negation |= query_has_negation(*lemma);
  return system_build(horn->approaches[horn->next].arena, horn->forms, problem->query, lemmas,
                      strategy);
}

static Prover prover_for(Horn *horn, System *system) {
  return (Prover){system, &horn->solvers, horn->scratch, horn->level, .failure = &horn->failure};
}

static bool may_sift_lemmas(const Horn *horn) {
  return horn->lemmas.candidates.count > 0 && !horn->are_lemmas_proved;
}

/* NULL if the approach has nothing to add to the plain one. */
static System *system_for(Horn *horn, ApproachKind kind) {
  const System *plain = horn->approaches[APPROACH_PLAIN].prover.system;
  const Queries none = {0};
  Strategy strategy = {.most_skeletons = FEW_SKELETONS};
  const Query *query = horn->problem->query;
  const bool has_two_sides = query->judgements.count > 1 && query_has_negation(query);
  switch (kind) {
  case APPROACH_CONJECTURE: {
    strategy.conjectures = true;
    System *system = has_two_sides ? build(horn, none, strategy) : NULL;
    if (!system || system->machine->round.conjectures.count == 0) return NULL;
    if (system->machine->round.is_out_of_step)
      strategy.alignment = alignment_guess(system, horn->scratch);
    horn->is_aligned = strategy.alignment.code != NULL;
    return horn->is_aligned ? build(horn, none, strategy) : system;
  }
  case APPROACH_LOCKSTEP:
    strategy.conjectures = true;
    return horn->is_aligned ? build(horn, none, strategy) : NULL;
  case APPROACH_UNFOLD:
  case APPROACH_DEEPER:
    strategy.unfoldings = kind == APPROACH_UNFOLD ? 1 : 2;
    return has_two_sides ? build(horn, none, strategy) : NULL;
  case APPROACH_SIZES: {
    strategy.keeps_sizes = true;
    System *system = !plain || plain->machine->has_sets ? build(horn, none, strategy) : NULL;
    return system && system->machine->has_sets ? system : NULL;
  }
  case APPROACH_RECURRENCE: {
    if (!plain || plain->machine->has_sets) return NULL;
    System *system = build(horn, none, strategy);
    system_unfold_goals(system);
    return system_pair_repeats(system) ? system : NULL;
  }
  case APPROACH_PATIENT:
    strategy.most_skeletons = MANY_SKELETONS;
    return plain && plain->machine->has_sets ? build(horn, none, strategy) : NULL;
  case APPROACH_LEMMAS:
  case APPROACH_PAIRS: {
    if (!plain || plain->machine->round.functions.count == 0) return NULL;
    const Queries lemmas = lemmas_nearest(&horn->lemmas, plain, horn->scratch);
    if (kind == APPROACH_LEMMAS && lemmas.count == 0) return NULL;
    System *system = build(horn, lemmas, strategy);
    return kind == APPROACH_LEMMAS || system_pair_calls(system) ? system : NULL;
  }
  case APPROACH_SIFTED: {
    if (!may_sift_lemmas(horn)) return NULL;
    const Queries lemmas = lemmas_provable(&horn->lemmas, plain, prover_for(horn, NULL));
    System *system = build(horn, lemmas, strategy);
    system_pair_calls(system);
    return system;
  }
  case APPROACH_PLAIN:
  case APPROACH_COUNT: break;
  }
  return build(horn, none, strategy);
}

/* A query that calls tables but has no recursion is left to the other methods, if any run. */
static bool is_ours(const Horn *horn, const System *system) {
  const Machine *m = system->machine;
  return horn->problem->options->encoding == MQ_HORN || m->has_recursion || !m->round.called_table;
}

static Phase set_up(Horn *horn, Approach *approach) {
  if (!approach->arena) approach->arena = arena_child(horn->arena);
  arena_free(approach->arena);
  approach->prover.system = NULL;
  System *system = system_for(horn, horn->next);
  if (!system || !is_ours(horn, system)) return PHASE_GIVEN_UP;
  approach->prover = prover_for(horn, system);
  approach->lemmas = NEW_ARRAY(system->arena, ProofStatus, system->lemmas.count);
  for (size_t i = 0; i < system->lemmas.count; i++) approach->lemmas[i] = PROOF_NOT_YET;
  approach->ranking = ranking_new(system);
  EACH (goal, system->goals) PUSH(system->arena, approach->prover.needed, *goal);
  return PHASE_PROVING;
}

static Phase prove(Horn *horn, Approach *approach) {
  Prover *prover = &approach->prover;
  const System *system = prover->system;
  size_t proved = 0;
  for (size_t i = 0; i < system->lemmas.count; i++) {
    if (approach->lemmas[i] == PROOF_NOT_YET)
      approach->lemmas[i] = prover_prove(prover, system->lemmas.items[i].goals);
    proved += approach->lemmas[i] == PROOF_FOUND;
  }
  if (horn->next != APPROACH_SIFTED && proved > 0 && proved == system->lemmas.count)
    horn->are_lemmas_proved = true;
  ProofStatus status =
      approach->are_goals_proved ? PROOF_FOUND : prover_prove(prover, system->goals);
  approach->are_goals_proved = status == PROOF_FOUND;
  if (status == PROOF_FOUND) status = ranking_prove(approach->ranking, prover);
  if (status == PROOF_FOUND) return PHASE_SIMPLIFYING;
  if (status == PROOF_IMPOSSIBLE) return PHASE_GIVEN_UP;
  /* At the next level more claims may be proved, and the system must then take them in. */
  return horn->next == APPROACH_SIFTED ? PHASE_UNBUILT : PHASE_PROVING;
}

/* The lemmas' invariants are mixed with the query's own, so all that were proved are named. A lemma
 * whose goal negates a judgement also says that some runs end, and that part is never proved. */
static void name_lemmas(const Horn *horn, const Approach *approach, Texts *sentences) {
  Arena *arena = horn->problem->arena;
  for (size_t i = 0; i < approach->prover.system->lemmas.count; i++) {
    if (approach->lemmas[i] != PROOF_FOUND) continue;
    const Query *claim = approach->prover.system->lemmas.items[i].claim;
    const char *lemma = span_one_line(arena, claim->statement.span);
    PUSH(arena, *sentences,
         query_has_negation(claim)
             ? arena_printf(
                   arena,
                   "it first proved that the lemma `%s` can fail only by a run that does not end",
                   lemma)
             : arena_printf(arena, "it first proved the lemma `%s`", lemma));
  }
}

static void conclude(Horn *horn, Approach *approach) {
  const Problem *problem = horn->problem;
  const char *checks = proof_audit(&approach->prover, horn->scratch);
  if (!checks) return;
  Finding finding = {FOUND_NONE, .invariants = proof_sentences(&approach->prover, problem->arena)};
  name_lemmas(horn, approach, &finding.invariants);
  if (problem->options->keep_smt) {
    GString *script =
        script_begin(problem, "horn; unsatisfiable if no check of the proof by induction fails");
    string_append(problem->arena, script, checks);
    finding.smt = script->str;
  }
  horn->finding = finding;
}

static void advance(void *state) {
  Horn *horn = state;
  Approach *approach = &horn->approaches[horn->next];
  if (approach->phase == PHASE_UNBUILT) approach->phase = set_up(horn, approach);
  approach->prover.scratch = horn->scratch;
  approach->prover.level = horn->level;
  if (approach->phase == PHASE_PROVING) approach->phase = prove(horn, approach);
  if (approach->phase == PHASE_SIMPLIFYING) {
    /* If simplifying keeps running out of time, the proof is reported unsimplified. */
    if (horn->starts > MOST_STARTS) approach->phase = PHASE_PROVED;
    proof_simplify(&approach->prover);
    approach->phase = PHASE_PROVED;
  }
  if (approach->phase == PHASE_PROVED) conclude(horn, approach);
}

/* ---- Taking turns ---- */

/* With closure sets, the later approaches are costly, so they sit out the first levels. */
static bool must_wait(const Horn *horn) {
  const Approach *plain = &horn->approaches[APPROACH_PLAIN];
  return horn->next >= APPROACH_PAIRS && horn->level < HEAD_START &&
         plain->phase == PHASE_PROVING && plain->prover.system->machine->has_sets;
}

/* Moves to the next approach that is due. False if none is left, or every level has been tried. */
static bool move_on(Horn *horn) {
  horn->starts = 0;
  for (size_t tried = 0; tried < APPROACH_COUNT; tried++) {
    horn->next = (horn->next + 1) % APPROACH_COUNT;
    horn->level += horn->next == 0;
    if (horn->approaches[horn->next].phase != PHASE_GIVEN_UP && !must_wait(horn))
      return horn->level <= HIGHEST_LEVEL;
  }
  return false;
}

static Finding finish(Horn *horn) {
  arena_free(horn->arena);
  return (Finding){.kind = FOUND_FINISHED, .failure = horn->failure};
}

/* Frees the approach's system, unless it is the plain one, which the other approaches consult. */
static void give_up(Horn *horn, Approach *approach) {
  approach->phase = PHASE_GIVEN_UP;
  if (horn->next != APPROACH_PLAIN && approach->arena) arena_free(approach->arena);
}

static Finding step(void *state, Arena *scratch) {
  Horn *horn = state;
  horn->scratch = scratch;
  if (!horn->arena) horn->arena = arena_child(horn->problem->arena);
  if (!horn->solvers.smt) {
    horn->solvers.smt = smt_new(horn->arena);
    horn->solvers.arena = arena_child(horn->arena);
  }
  solvers_release(&horn->solvers);
  if (!horn->forms) horn->forms = forms_new(horn->arena);
  const bool is_stalled =
      horn->starts >= MOST_STARTS && horn->approaches[horn->next].phase == PHASE_PROVING;
  if (is_stalled && !move_on(horn)) return finish(horn);
  for (bool has_worked = false; !has_worked;) {
    Approach *approach = &horn->approaches[horn->next];
    horn->starts++;
    const Stop stop = budget_try(scratch->budget, advance, horn);
    if (stop == STOP_TIME || stop == STOP_CANCELLED) budget_stop(scratch->budget, stop);
    if (horn->finding.kind == FOUND_NONE) return horn->finding;
    if (stop == STOP_STACK || stop == STOP_MEMORY) horn->failure = stop_reason(stop);
    if (stop == STOP_MEMORY) return finish(horn);
    has_worked = approach->prover.system != NULL;
    if (stop != STOP_NONE || approach->phase == PHASE_GIVEN_UP) give_up(horn, approach);
    if (!move_on(horn)) return finish(horn);
  }
  return (Finding){.kind = FOUND_NOTHING, .failure = horn->failure};
}

/* A query that asks for the result `wrong` is usually a claim of safety, and hopes for a proof. */
static bool asks_for_wrong(const Query *query) {
  EACH (judgement, query->judgements) {
    const Datum *result = (*judgement)->value;
    if (result->kind == DATUM_WRONG || (result->known && result->known->kind == VALUE_WRONG))
      return true;
  }
  return false;
}

static Share share(const Problem *problem) {
  const Knowledge *known = &problem->known;
  /* A proof helps only once a run was cut, and not once the user's own `depth` is settled. */
  if (!known->held_back.depth || known->latest.witness ||
      (problem_is_settled(problem) && problem->asked.depth != MQ_UNBOUNDED))
    return share_at(problem, pace_never);
  Share wanted = share_at(problem, known->held_back.rows ? pace_after_large_witnesses
                                                         : pace_after_easy_witnesses);
  if (problem->query->refutes)
    wanted.pace = (Pace){work_before_claim_proof, wanted.pace.weight, work_of_first_guesses};
  if (asks_for_wrong(problem->query) && !known->held_back.rows) wanted.pace = pace_for_safety;
  wanted.is_extra |= known->lead_has_ended && bounds_are_given(problem->asked);
  return wanted;
}

const Method horn_method = {MQ_HORN, share, start, .step = step};
