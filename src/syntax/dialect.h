/* The calculi, each a row of traits. Code asks for the trait that it depends on, and names a
 * calculus only where it serves that one alone. The order of the enum means nothing. */
#pragma once

#include <stdbool.h>

typedef enum { LANG_LAMBDA, LANG_SYSTEMF, LANG_REFS, LANG_REFS_EXACT, DIALECT_COUNT } Dialect;

typedef enum {
  HAS_INTERSECTIONS = 1 << 0, /* a value is also an intersection type */
  HAS_ANNOTATIONS = 1 << 1,   /* terms may carry types, which `type` checks */
  HAS_WRONG = 1 << 2,
  HAS_THUNKS = 1 << 3,       /* with type abstraction, `fix` and T[[A]]: Figures 9 and 10 */
  HAS_STORE = 1 << 4,        /* with addresses and pairs: Figure 11 */
  HAS_LOSSY_STORES = 1 << 5, /* as printed: a call may forget cells, and contents match exactly */
  HAS_EXACT_STORES = 1 << 6, /* as repaired: addresses match exactly, and contents by ⊑ */
} Trait;

static const struct {
  const char *name;
  Trait traits;
} calculi[DIALECT_COUNT] = {
    [LANG_LAMBDA] = {"lambda", HAS_INTERSECTIONS},
    [LANG_SYSTEMF] = {"systemf", HAS_ANNOTATIONS | HAS_WRONG | HAS_THUNKS},
    [LANG_REFS] = {"refs", HAS_ANNOTATIONS | HAS_WRONG | HAS_STORE | HAS_LOSSY_STORES},
    [LANG_REFS_EXACT] = {"refs exact", HAS_ANNOTATIONS | HAS_WRONG | HAS_STORE | HAS_EXACT_STORES},
};

static inline const char *dialect_name(Dialect dialect) { return calculi[dialect].name; }

/* Whether the calculus has any of these traits. */
static inline bool dialect_has(Dialect dialect, Trait traits) {
  return calculi[dialect].traits & traits;
}

static inline bool dialect_has_wrong(Dialect dialect) { return dialect_has(dialect, HAS_WRONG); }
static inline bool dialect_has_store(Dialect dialect) { return dialect_has(dialect, HAS_STORE); }

/* Under `thunk(none)` and Figure 11 a larger table can take a result away, so no table can stand
 * for an unknown term. */
static inline bool dialect_has_unknown_terms(Dialect dialect) {
  return !dialect_has(dialect, HAS_THUNKS | HAS_LOSSY_STORES);
}

/* Whether some values are neither integers nor tables. */
static inline bool dialect_has_other_values(Dialect dialect) {
  return dialect_has(dialect, HAS_WRONG | HAS_THUNKS | HAS_STORE);
}
