/* Proofs by induction prove no falsehood: neither a true claim spoiled far out, where no bounded
 * search would notice, nor a random one that `unfold` can refute. */
#include "support/generate.h"
#include "support/proves.h"
#include <string.h>

enum { STEPS_FOR_A_TRUTH = 40, STEPS_FOR_A_FALSEHOOD = 5, STEPS_AT_RANDOM = 3 };
enum { WORK_FOR_A_FALSEHOOD = 4000000, WORK_AT_RANDOM = 1200000 };

static void require_proof(const char *text) {
  if (!proves(text, STEPS_FOR_A_TRUTH, 0)) fail_msg("not proved: %s", text);
}

static void forbid_proof(const char *text) {
  if (proves(text, STEPS_FOR_A_FALSEHOOD, WORK_FOR_A_FALSEHOOD)) fail_msg("proved: %s", text);
}

/* ---- False far out ---- */

/* f n = if n < 1 then BASE else STEP, for an `f` of which each claim is true. */
typedef struct {
  const char *parameters, *base, *step, *claim;
  bool needs_result; /* so a loop makes the claim false */
} Truth;

static const Truth truths[] = {
    {"", "0", "2 + f (n - 1)", "forall int n, int r: |- f n => r implies r % 2 = 0", false},
    {"", "0", "n + f (n - 1)",
     "forall int n, int r: n >= 0 and |- f n => r implies 2 * r = n * (n + 1)", false},
    {"", "1", "n * f (n - 1)", "exists int n, int r with |- f n => r and r <= 0", false},
    {"", "0", "3 + f (n - 1)", "forall int n: n >= 0 implies |- f n => 3 * n", true},
    {"", "0", "1 + f (n - 1)", "check E[[f]] = E[[\\n. if n < 1 then 0 else n]]", true},
    {"", "1", "f (n - 1) * n",
     "def rec g k = if k > 0 then k * g (k - 1) else 1; check E[[g]] sub E[[f]]", true},
    {"a", "a", "f (n - 1) (a + n)",
     "def rec g k = if k < 1 then 0 else k + g (k - 1); forall int n: E[[f n 0]] = E[[g n]]", true},
    {"k", "k 0", "f (n - 1) (\\s. k (s + 1))",
     "forall int n, int r: |- f n (\\s. s) => r implies r >= n", false},
    {"t", "0", "(t n > 0) + f (n - 1) t",
     "forall table t, int n, int r: |- f n t => r implies r >= 0", false},
};

static const char *program(Generator *g, const Truth *truth, const char *base, const char *step) {
  return keep(g, "def rec f n %s = if n < 1 then %s else %s; %s", truth->parameters, base, step,
              truth->claim);
}

static void no_spoiled_claim_is_proved(void **state) {
  (void)state;
  Generator g = generator_make(LANG_LAMBDA);
  for (size_t i = 0; i < cases_to_run(G_N_ELEMENTS(truths)); i++) {
    const Truth *truth = &truths[i % G_N_ELEMENTS(truths)];
    const int far = 300 + pick(&g, 700);
    require_proof(program(&g, truth, truth->base, truth->step));
    forbid_proof(program(&g, truth, keep(&g, "%s - 1", truth->base), truth->step));
    forbid_proof(
        program(&g, truth, truth->base, keep(&g, "if n = %d then -1 else %s", far, truth->step)));
    if (truth->needs_result) {
      const char *fault = pick(&g, 2) ? keep(&g, "f n %s", truth->parameters) : "1 / 0";
      forbid_proof(program(&g, truth, truth->base,
                           keep(&g, "if n = %d then %s else %s", far, fault, truth->step)));
    }
    generator_reset(&g);
  }
  generator_free(&g);
}

#define DOWN "def rec down n = if n < 1 then 0 else down (n - 1);"

/* Each is false for a reason that an ordinary semantics would not have. */
static void the_semantics_is_respected(void **state) {
  (void)state;
  static const char *const falsehoods[] = {
      /* Two calls of a table choose apart, and it may have no row. */
      DOWN "forall table t, int n, int r: |- down n + t 0 - t 0 => r implies r = 0",
      DOWN "check E[[\\t. down 9 + t 0 + t 0]] = E[[\\t. down 9 + 2 * t 0]]",
      DOWN "forall table t, int n: |- down n * t 0 => 0",
      /* An unknown with no sort may be a table, of which no order holds. */
      DOWN "forall n: |- down n => 0",
      DOWN "forall n, v: |- (\\x. n) (down 9) => v implies v <= n or v > n",
      DOWN "check E[[down]] = E[[\\n. 0]]",
      /* A table describes its subsets. */
      DOWN "forall t, u, int n: |- (\\x. t) (down n) => u implies t = u",
      DOWN "forall table t, table u: t in E[[\\n. u (down n)]] implies functional(t)",
      /* An atom with an undefined part says nothing of a table that looks the same. */
      DOWN "check not functional({(1, 1 / 0)}) and {(1, 0)} in E[[down]]",
      /* A call of a functional table may still find no row, and its input may be a table. */
      DOWN "forall table t, int n: functional(t) implies |- down n + t 0 - t 0 => 0",
      DOWN
      "forall table t, table u, int r: functional(t) and |- down 9 + t u - t u => r implies r = 0",
      /* A continuation may be called twice, or handed back. */
      "def rec f n k = if n < 1 then k (k 0) else f (n - 1) (\\s. k (s + 1));"
      "forall int n, int r: n > 0 and |- f n (\\s. s) => r implies r = n",
      "def rec f n k = if n < 1 then k else f (n - 1) (\\s. k (s + 1));"
      "forall int n, int r: |- f n (\\s. s) 0 => r implies r = 0",
      /* A false lemma is not believed. */
      DOWN "forall int n, int r: |- down n => r implies r = 1; exists int n with |- down n => 0",
      /* A conjecture may not prove itself. */
      "def rec f n = if n < 1 then 0 else f (n - 1); def rec g n = g n; check E[[f]] sub E[[g]]",
      /* thunk(none) looks at a finite environment, and tells a table from its subsets. */
      "lang systemf;" DOWN "exists int n with |- (\\f. /\\a. f n) down => thunk(none)",
      "lang systemf; val t = {(0, 1)}; check E[[(\\u. \\x. /\\a. u 0) t]] sub E[[\\x. /\\a. t 0]]",
      /* A table's row may change the store, and under Figure 11 any call may forget it. */
      "lang refs exact;" DOWN
      "check E[[\\t. if t 0 then down 9 else 0]] sub E[[\\t. if t 0 then t 0 * 0 else 0]]",
      "lang refs exact;" DOWN "check E[[\\t. (t 0; down 9)]] sub E[[\\t. 0]]",
      "lang refs;" DOWN "check E[[\\x. down 9]] sub E[[\\x. 0]]",
      "lang refs exact;" DOWN "forall int n: |- down n => 0 to {(@0, 1)}",
  };
  for (size_t i = 0; i < G_N_ELEMENTS(falsehoods); i++) forbid_proof(falsehoods[i]);
}

/* ---- At random ---- */

static const char *one_of(Generator *g, const char *const *options, size_t count) {
  return options[pick(g, (int)count)];
}

#define ONE_OF(g, ...)                                                                             \
  one_of(g, (const char *const[]){__VA_ARGS__}, G_N_ELEMENTS(((const char *const[]){__VA_ARGS__})))

static const char *random_recursion(Generator *g, const char *name) {
  const char *test = ONE_OF(g, "n < 1", "n < 1", "n < 1", "n = 0", "n > 3", "n < 2");
  const char *base = ONE_OF(g, "0", "1", "n", "k 0", "k n", "k 0", "k", "1 / n");
  const char *next = ONE_OF(g, "n - 1", "n - 1", "n - 1", "n - 2", "n + 1", "n / 2", "n");
  const char *passed = ONE_OF(g, "k", "k", "k", "\\s. k (s + 1)", "\\s. k s + n", "\\s. k (k s)");
  const char *before = ONE_OF(g, "", "", "", "1 + ", "n + ", "2 * ", "k n + ", "0 - ");
  return keep(g, "def rec %s n k = if %s then %s else %s%s (%s) (%s);", name, test, base, before,
              name, next, passed);
}

/* The second function is often the first with one character changed, or none. */
static const char *random_claim(Generator *g) {
  const char *f = random_recursion(g, "F");
  char *twin = (char *)keep(g, "%s", f);
  g_strdelimit(twin, "F", 'G');
  char *digit = strpbrk(twin + pick(g, (int)strlen(twin)), "0123");
  if (digit) *digit = (char)('0' + pick(g, 3));
  const char *k = ONE_OF(g, "(\\x. x)", "(\\x. x + 1)", "(\\x. 0)", "t", "t", "2");
  const char *premise =
      ONE_OF(g, "", "n >= 0 implies", "n > 2 implies", "t in E[[\\x. x]] implies");
  const char *fact = ONE_OF(g, "r >= 0", "r >= n", "r != 3", "r = 0", "r % 2 = 0", "r != r");
  const char *claim = ONE_OF(g, keep(g, "|- F n %s => r implies %s", k, fact),
                             keep(g, "|- F n %s => %s", k, ONE_OF(g, "0", "1", "n", "{}")),
                             keep(g, "|- F n %s => r implies |- G n %s => r", k, k),
                             keep(g, "E[[F n %s]] sub E[[G n %s]]", k, k), "E[[F]] sub E[[G]]",
                             keep(g, "E[[\\m. F m %s]] = E[[\\m. G m %s + 0]]", k, k));
  return keep(g, "lang %s; %s %s forall int n, t, r: %s %s", dialect_name(g->dialect), f, twin,
              premise, claim);
}

static void compare_with_unfold(const char *(*make_query)(Generator *), Dialect dialect,
                                size_t cases, size_t *proofs) {
  Generator g = generator_make(dialect);
  MqOptions options = mq_default_options();
  options.encoding = MQ_UNFOLD;
  options.timeout = 600;
  options.bounds = (MqBounds){.rows = 2, .depth = 24, .width = MQ_UNBOUNDED};
  for (size_t i = 0; i < cases; i++, generator_reset(&g)) {
    const char *text = make_query(&g);
    if (!proves(text, STEPS_AT_RANDOM, WORK_AT_RANDOM)) continue;
    ++*proofs;
    Lab *lab = lab_open("%s", text);
    const MqVerdict witnessed = lab->query->refutes ? MQ_NO : MQ_YES;
    lab_close(lab);
    const Reply reply = ask_with(options, text, NULL, NULL);
    if (reply.verdict == witnessed) fail_msg("proved: %s", text);
    if (strstr(reply.text, "out of time")) fail_msg("nothing was shown: %s", reply.text);
  }
  generator_free(&g);
}

static void what_is_proved_has_no_witness(void **state) {
  (void)state;
  size_t recursive = 0, plain = 0;
  for (Dialect dialect = 0; dialect < DIALECT_COUNT; dialect++)
    compare_with_unfold(random_claim, dialect, cases_to_run(12), &recursive);
  compare_with_unfold(random_query, LANG_LAMBDA, cases_to_run(12) * 4, &plain);
  print_message("proved %zu recursive claims and %zu others\n", recursive, plain);
  assert_true(recursive > 0 && plain > 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(no_spoiled_claim_is_proved),
                                     cmocka_unit_test(the_semantics_is_respected),
                                     cmocka_unit_test(what_is_proved_has_no_witness)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
