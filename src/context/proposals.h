/* What the sources of contexts share: building terms, and offering them for trial. */
#pragma once

#include "syntax/make.h"
#include "value/value.h"

typedef struct ContextSearch ContextSearch;

/* context.c: tries a closed term, and returns true if the search is over. It then frees the arena
 * that the term was built in. */
bool context_offer(ContextSearch *search, const Term *context);

/* Whether both terms gave an integer in the context that was offered last. */
bool context_gave_both_an_integer(const ContextSearch *search);

/* Each returns true if context_offer did. Terms are built in `scratch`, and the rest in the values'
 * arena. */
bool offer_from_separator(ContextSearch *search, Values *values, Arena *scratch,
                          const Value *separator);

bool offer_counting(ContextSearch *search, Arena *scratch, const Type *type, size_t dolls);

typedef LIST(Int) Numbers;
bool offer_at_random(ContextSearch *search, Arena *scratch, const Type *type, Numbers numbers);

/* guess_type.c. What is not known to be a function is `int`. The first is NULL if the type would
 * hold itself. */
const Type *type_of_both(Arena *arena, const Term *a, const Term *b);
const Type *type_of_separator(Arena *arena, const Value *separator);

/* if subject = number then matched else otherwise */
static inline const Term *make_test(Arena *arena, const Term *subject, Int number,
                                    const Term *matched, const Term *otherwise) {
  const Term *test = make_arithmetic(arena, subject, OP_EQUAL, make_number(arena, number));
  return term_make(arena, (Term){TERM_IF, .part = {test, matched, otherwise}});
}

/* The name of a variable with `depth` others around it, so that none hides another. */
static inline const char *variable_name(Arena *arena, bool is_function, size_t depth) {
  const char letter = (is_function ? "fgh" : "xyz")[depth % 3];
  return depth < 3 ? arena_text(arena, &letter, 1)
                   : arena_printf(arena, "%c%zu", letter, depth / 3);
}
