"""Unknown terms and contextual equivalence, as a user meets them. slow_laws.py has the random tests."""
import re

from support import TestCase, answers, run

PARALLEL = r"""def only k = \x. if x = k then 1 else 1 / 0;
check |- \g. if g (only 0) = 1 && g (only 1) = 1 && g (\x. 0) = 0 then 1 else 1 / 0 ~= \g. 1 / 0 at ((int -> int) -> int) -> int"""


def answer(query, *options):
    return answers(*options, "-e", query)[-1]


def verdicts(*queries):
    return [each["verdict"] for each in answers("-e", ";".join(queries))]


class UnknownTerms(TestCase):
    def test_a_counterexample_has_closed_terms_and_both_sides(self):
        found = answer("forall term e, term b(x): E[[let x = e in b(x)]] = E[[b(e)]]")
        self.assertEqual((found["verdict"], found["checked"], found["terms"]["e"], found["witness"]), ("no", True, "1 / 0", {}))
        self.assertEqual(found["separator_in"], "second")
        self.assertEqual(verdicts("check E[[{}]] = E[[{}]]".format(*found["sides"])), ["no"])

    def test_only_an_unknown_that_needs_its_table_keeps_it(self):
        found = answer("forall term e, term k(x): E[[k(e + e)]] = E[[k(let x = e in x + x)]]")
        self.assertEqual((found["terms"]["e"], list(found["witness"]), found["equivalent"]), ("e_table 0", ["e_table"], "yes"))

    def test_nothing_is_captured(self):
        self.assertEqual(verdicts(r"forall term e: E[[\e_table. e]] = E[[\e_table. e_table 0]]",
                                  r"forall term b(_): E[[\_. b(_ + 1)]] = E[[\y. b(y + 1)]]",
                                  r"forall term b(x, y): E[[\x y. b(y, x)]] = E[[\x y. b(x, y)]]",
                                  r"forall term e: E[[\e. e]] = E[[\x. x]]",
                                  r"def dead = let x = e in 1; forall term e: E[[dead]] = E[[1]]",
                                  r"def loop = 1 / 0; forall term b(x): E[[b(loop)]] = {}"),
                         ["no", "yes", "no", "yes", "no", "no"])

    def test_a_term_need_not_look_at_a_variable_that_is_wrong(self):
        self.assertEqual(verdicts(r"lang refs exact; forall term b(x): E[[\x. b(x)]] = E[[\x. let _ = x in b(x)]]"), ["no"])

    def test_a_yes_says_that_a_plain_e_was_a_value(self):
        query = "forall e1, e', edge: E[[let x = e1 in let y = e' in edge]] = E[[edge]]"
        self.assertEqual(answer(query)["over_values"], ["e1", "e'"])
        self.assertIn("`e1` ranged over values, not terms. For every term, write `term e1`.", self.succeed("-e", query))

    def test_the_prompt_goes_on_to_another_counterexample(self):
        shown = run("repl", input="forall term e: E[[e * 0]] = E[[0]];\n:next\n").stdout
        self.assertEqual(re.findall(r"Take `e` to be `(.*?)`|(number \d)", shown), [("1 / 0", ""), ("", "number 2"), ("e_table 0", "")])

    def test_no_word_is_reserved(self):
        self.assertEqual(verdicts("forall term, int at: term = term", r"check |- \at. at ~= \at. at at int -> int"), ["yes", "yes"])


class Equivalence(TestCase):
    def test_each_no_is_replayed_by_run(self):
        definitions = r"def rec down n = if n = 0 then 0 else down (n - 1); def k = 1; def one = k; def k = 2;"
        for query in (r"check |- \x. x + 0 ~= \x. x", "check |- one ~= k", r"check |- 1 ~< \x. x",
                      r"check |- down ~= \n. n * 0 at int -> int", "forall table f, int n: n > 3 implies |- f n ≃ f 4",
                      r"forall term e at int -> int: |- e (\x. x) ~= 1 / 0", "forall term e: |- 1 ≲ let x = e in 1",
                      "check |- down 5000 ~= 1 / 0"):
            with self.subTest(query):
                found = answer(definitions + query)
                runs = answers("--steps", 100000, "-e", definitions + "".join(f"run {each};" for each in found["programs"]))
                ends = ["int" in each["result"] or "closure" in each["result"] for each in runs]
                self.assertEqual((found["verdict"], sorted(ends)), ("no", [False, True]))
                self.assertTrue(ends[0] or not re.search("~<|≲", query))
                self.assertEqual(set(found["terms"]), set(re.findall(r"(?:term|table|int) (\w)[,: ]", query.split("|-")[0])))

    def test_values_that_no_program_has_are_left_out(self):
        self.assertEqual(set(verdicts(r"check |- \k. k (\f. f 0 + f 0) ~= \k. k (\f. let x = f 0 in x + x)",
                                      r"check |- \f g. g (f 0) (f 0) ~= \f g. let x = f 0 in g x x",
                                      r"forall table f: |- \x. f x ~= f",
                                      r"check |- let y = 1 in \f. f y + f y ~= \f. 2 * f 1")), {"yes"})

    def test_a_repeated_call_is_shared_only_where_it_means_the_same(self):
        self.assertEqual(verdicts(r"check |- \f x. f x + (let x = 0 in f x) ~= \f x. 2 * f x"), ["no"])

    def test_a_result_that_does_not_fit_counts_as_none(self):
        self.assertEqual(verdicts("check |- 5 ~= 1 / 0 at int -> int", r"check |- \x y. y ~= \x. 1 / 0 at int -> int"), ["yes", "yes"])

    def test_a_type_proves_nothing_of_terms_that_pass_what_does_not_fit(self):
        self.assertEqual(verdicts(r"check |- \f. f (\x. x) ~= \f. 1 / 0 at (int -> int) -> int",
                                  r"forall term e at int -> int: |- \x. e x ~= \x. e (x + 0)"), ["unknown", "no"])

    def test_the_parallel_example_is_unknown_and_says_why(self):
        result = run("--certificates", self.folder, "-e", PARALLEL)
        self.assertRegex(result.stdout, r"(?s)unknown: a value separates the meanings, but no program.*val separator.*parallel")
        found = answer(PARALLEL)
        self.assertEqual((result.returncode, found["checked"], found["separator_in"], list(self.folder.iterdir())), (3, False, "first", []))

    def test_a_consistent_separator_rules_out_a_bounded_yes(self):
        loops = "def rec again f n = if n < 1 then 0 else f 0 n + again f (n - 1); def rec shared g n = if n < 1 then 0 else g n + shared g (n - 1);"
        split = r"check |- \f n. let _ = f 0 in again f n ~= \f n. shared (f 0) n at (int -> int -> int) -> int -> int within rows 6, depth 8"
        inconsistent = r"check |- \g. let rec f n = if n <= 0 then 0 else g 0 + f (n - 1) in f ~= \g n. if n <= 0 then 0 else n * g 0 within rows 6, depth 8"
        self.assertEqual(verdicts(loops + split, inconsistent), ["unknown", "bounded-yes"])

    def test_unequal_meanings_say_whether_they_are_equivalent(self):
        split = r"check E[[\f. let g = f 0 in g 1 + g 2]] = E[[\f. f 0 1 + f 0 2]] at (int -> int -> int) -> int"
        parallel = re.sub(r"\|- (.*) ~= (.*) at", r"E[[\1]] = E[[\2]] at", PARALLEL)
        self.assertEqual([answer(query).get("equivalent") for query in (split, parallel, "check E[[1]] = E[[2]]", "optimize 1 1 + 2")],
                         ["yes", "unknown", None, "yes"])


class Certificates(TestCase):
    def certificate(self, query):
        self.succeed("--certificates", self.folder, "-e", query)
        (path,) = self.folder.glob("*.json")
        return path

    def test_a_laws_counterexample_verifies(self):
        path = self.certificate("def dead = let x = e in 1; forall term e: E[[dead]] = E[[1]]")
        self.assertIn("forall term e: E[[dead]] = E[[1]];\n  no:", self.succeed("verify", path))

    def test_the_programs_of_a_no_verify(self):
        self.assertIn("no: here is a counterexample", self.succeed("verify", self.certificate("def result = 7; check |- 8 ~= result")))

    def test_a_separator_does_not_refute_an_equivalence(self):
        path = self.certificate(r"check E[[\f. f 0 + f 0]] = E[[\f. 2 * f 0]]")
        path.write_text(path.read_text().replace("E[[", "|- ", 1).replace("]] = E[[", " ~= ").replace("2 * f 0]]", "2 * f 0"))
        self.assertIn("rejected: its statement is not one that has a witness", run("verify", path).stdout)


class Errors(TestCase):
    def test_each_is_located(self):
        for marked, words in (("exists ^term e with |- e => 1", "only by the `forall` that starts"),
                              ("forall int n: exists ^term e with |- e => n", "only by the `forall` that starts"),
                              ("forall term b(x): ^exists int n with not |- b(n) => 0", "inner claim"),
                              ("forall term a, term b: ^E[[a]] = E[[b]] implies E[[b]] = E[[a]]", "inner claim"),
                              ("lang systemf; forall ^term e: 1 = 1", "needs `lang lambda` or `lang refs exact`"),
                              ("lang refs; forall ^term e: 1 = 1", "needs `lang lambda` or `lang refs exact`"),
                              ("forall term b(x): |- ^b(1, 2) => 1", "has 1 parameter, not 2"),
                              ("forall term b(x, y): |- ^b 1 2 => 1", "has 2 parameters"),
                              (r"forall term b(x): |- \b. ^b(1) => {}", "hides the unknown term"),
                              ("forall term b(x), term ^b(y): 1 = 1", "bound twice"),
                              ("forall term b(x, ^x): 1 = 1", "bound twice"),
                              ("forall table ^b(x): 1 = 1", "only an unknown term has parameters"),
                              ("forall term b(x) ^at int: |- b(1) ~= 1", "no parameters can have a type"),
                              ("forall term e at ^int: E[[e]] = E[[e]]", "only for `~=`"),
                              ("forall term e: x := ^e |- x => 1", "is a term, but a value is needed"),
                              ("forall term b(x): ^b(1) = 2", "is a term, but a value is needed"),
                              ("check not ^|- 1 ~= 2", "whole body of a `check`"),
                              ("exists int n with ^|- n ~= 2", "whole body of a `check`"),
                              ("pred p(n) = ^|- n ~= 2", "whole body of a `check`"),
                              ("check 1 ^~= 2", "stand between terms"),
                              ("check |- 1 ^=~ 2", "is written `~=`"),
                              ("check |- (1 + 1 ^~= 2", "expected `)`"),
                              ("check x := ^1 |- x ~= 1", "no environment"),
                              ("check |- 1 ~= 1 ^at bool", "built from `int`"),
                              ("lang refs exact; check ^|- 1 ~= 1", "needs `lang lambda`"),
                              ("forall table t: ^size(t) > 0 implies |- t ~= t", "about integers"),
                              ("forall term e: |- ^e => 1 implies |- e ~= 1", "about integers"),
                              ("val t = {(1, 2)}; check |- ^t 1 ~= 2", "not an integer")):
            with self.subTest(marked):
                result = run("-e", marked.replace("^", ""))
                self.assertEqual(result.returncode, 2)
                self.assertRegex(result.stderr, rf":1:{marked.index('^') + 1}: error: .*{re.escape(words)}")
