/* Sets the methods to work on a question, and passes on their witnesses. */
#include "methods.h"
#include "solve/search.h"

/* A new method is a line here. The order settles ties, and which one leads. */
static const Method *const methods[] = {&producer_method,  &pool_method,   &points_method,
                                        &construct_method, &open_method,   &slice_method,
                                        &horn_method,      &literal_method};

const Method *method_at(size_t index) {
  return index < G_N_ELEMENTS(methods) ? methods[index] : NULL;
}

/* Beside `unfold`, `open` may still make a verdict exact. */
static bool is_wanted(MqEncoding asked, const Method *method) {
  return asked == MQ_AUTO || asked == MQ_AUDIT || asked == method->encoding ||
         (asked == MQ_UNFOLD && method == &open_method);
}

static MqBounds asked_bounds(const Question *question) {
  const MqBounds own = question->query->statement.within, general = question->options->bounds;
  return (MqBounds){own.rows >= 0 ? own.rows : MAX(general.rows, MQ_UNBOUNDED),
                    own.depth >= 0 ? own.depth : MAX(general.depth, MQ_UNBOUNDED),
                    own.width >= 0 ? own.width : MAX(general.width, MQ_UNBOUNDED)};
}

static Search search_make(const Question *question) {
  Arena *arena = question->values->arena;
  Search search = {.question = question, .problem = NEW(arena, Problem)};
  if (question->only) PUSH(arena, search.attempts, {.method = question->only});
  for (size_t i = 0; method_at(i) && !question->only; i++)
    if (is_wanted(question->options->encoding, methods[i]))
      PUSH(arena, search.attempts, {.method = methods[i]});
  *search.problem =
      (Problem){.query = question->query,
                .values = question->values,
                .arena = arena,
                .smt = question->smt,
                .options = question->options,
                .program = question->program,
                .index = question->index,
                .asked = asked_bounds(question),
                .counting = question->query->unknowns.count && question->options->count > 1,
                .only = search.attempts.count == 1 ? search.attempts.items[0].method : NULL};
  return search;
}

/* A count looks for one witness more than it shows, which is how it knows that more exist. */
Conclusion solve(const Question *question) {
  Search search = search_make(question);
  const Problem *problem = search.problem;
  const Knowledge *known = &problem->known;
  const Observer observer = question->observer;
  Arena *scratch = arena_child(problem->arena);
  while (!known->is_final && (problem->counting || !known->found.count)) {
    const size_t earlier = known->found.count;
    Conclusion previous = conclude_witness(problem, known->latest, earlier);
    if (!search_take_turn(&search, scratch)) break;
    if (!earlier || known->found.count == earlier) continue;
    previous.more = MORE_EXIST;
    if (earlier == question->options->count) return previous;
    if (observer.on_witness) observer.on_witness(&previous, observer.context);
  }
  return conclude(problem);
}
