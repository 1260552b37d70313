"""Witnesses that need a run never to end, and what a bounded verdict says of runs that were cut."""
from support import TestCase, answers, run, value_of

DEFINITIONS = """def rec fact n = if n = 0 then 1 else n * fact (n - 1);
def rec safe n = if n <= 0 then 1 else safe (n - 1);
def rec up n = up (n + 1);
def rec collatz n = if n = 1 then 1 else collatz (if n % 2 = 0 then n / 2 else 3 * n + 1);
"""


def answer(query, *options):
    return answers("--timeout", "120", *options, "-e", DEFINITIONS + query)[-1]


class Endless(TestCase):
    def text(self, query, *options):
        return self.succeed("--timeout", "120", *options, "-e", DEFINITIONS + query)

    def test_the_answer_says_which_run_has_no_result_and_why(self):
        found = answer("check E[[fact]] = E[[\\n. if n < 0 then 7 else fact n]]")
        self.assertEqual((found["verdict"], found["checked"], found["evidence"]), ("no", False, "induction"))
        self.assertEqual(value_of(found, found["separator"]), {(-1, 7)})
        self.assertEqual(found["unfinished"], ["`fact` has no result on -1"])
        self.assertTrue(found["invariants"])
        self.assertEqual((found["context"], found["context_checked"]), ("\\e. e (-1)", False))

    def test_it_is_never_called_checked_and_has_no_certificate_or_theorem(self):
        query = "forall int n: |- if n = 70001 then up 0 else 1 => 1"
        text = self.text(query, "--certificates", self.folder)
        self.assertIn("no: here is a counterexample; part of that rests on an induction.\n    val n = 70001;", text)
        self.assertEqual(list(self.folder.iterdir()), [])
        self.assertIn("the checker did not confirm it", run("--coq", "-e", DEFINITIONS + query).stdout)

    def test_a_run_that_can_be_finished_is_checked(self):
        for query in "check not |- safe 20000 => 0", "def rec spin n = if n = 40 then spin 0 else spin (n + 1); check not |- spin 0 => 0":
            found = answer(query)
            self.assertEqual((found["verdict"], found["checked"]), ("yes", True), query)

    def test_a_large_witness_may_need_such_a_run(self):
        found = answer("exists table t with t in E[[\\x. x + 1]] and size(t) = 40 and not t in E[[\\x. up x]]")
        self.assertEqual((found["verdict"], found["evidence"]), ("yes", "induction"))
        self.assertEqual(len(value_of(found, found["witness"]["t"])), 40)

    def test_a_count_lists_each_such_witness(self):
        found = answers("--timeout", "120", "--count", "2", "-e", DEFINITIONS + "exists n in -1..0, k in 0..1 with not |- fact n => 1")
        self.assertEqual(sorted((each["witness"]["n"]["int"], each["witness"]["k"]["int"]) for each in found), [("-1", "0"), ("-1", "1")])
        self.assertEqual(found[-1]["more"], "unknown")

    def test_a_claim_and_its_negation_agree(self):
        self.assertEqual([answer(f"check {sign} |- fact (-1) => 1")["verdict"] for sign in ("", "not")], ["no", "yes"])

    def test_the_outer_part_of_an_inner_claim_says_what_it_rests_on(self):
        found = answer("exists int n with not |- if n = 3 then up 0 else 1 => 1 and forall int k: k + n > k")
        self.assertEqual((found["verdict"], found["witness"]["n"]["int"], found["evidence"]), ("yes", "3", "induction"))
        self.assertIn("where n = 3, has no result", found["unfinished"][0])

    def test_the_saved_formula_is_the_proof(self):
        self.text("check not |- up 0 => 1", "--emit-smt", self.folder)
        self.assertEqual([self.shell(f"z3 '{path}'").split() for path in self.folder.iterdir()], [["unsat"]])


class Bounded(TestCase):
    def test_a_given_depth_holds_and_the_verdict_says_where_a_run_was_cut(self):
        query = "forall int n: |- fact n > 0 => 1 within depth 20"
        found = answer(query)
        self.assertEqual((found["verdict"], found["limited_by"], found["left_out"]), ("bounded-yes", ["depth"], "n = -1"))
        self.assertIn("not decided at n = -1: a counterexample there needs a run to fail", self.succeed("-e", DEFINITIONS + query))

    def test_so_do_a_count_and_a_claim_about_a_family(self):
        last = answer("exists n in -1..1 with not |- fact n => 1 or n = 1 within depth 20", "--count", "6")
        self.assertEqual((last["more"], last["left_out"]), ("bounded-no", "n = -1"))
        found = answer("val F(n) = if n <= 0 then 0 else F(n - 1) - 1; forall n in 0..9, int m: m >= 0 implies x := F(m) |- fact x => 1 within depth 8", "--timeout", "20")
        self.assertEqual((found["verdict"], found["left_out"]), ("bounded-yes", "m = 1"))

    def test_no_cut_is_mentioned_on_the_side_that_had_to_succeed(self):
        found = answer("exists int n with n > 0 and |- collatz n => 0 within depth 6", "--encoding", "unfold")
        self.assertEqual(found["verdict"], "bounded-no")
        self.assertNotIn("cut", found)

    def test_an_exact_verdict_is_limited_by_nothing(self):
        for query in "exists int n with |- n + n => 1", "exists int n with |- n + n => 2", "check |- up 0 => 1":
            self.assertEqual(answer(query)["limited_by"], [], query)

    def test_no_rows_are_called_empty_tables(self):
        text = self.succeed("--encoding", "literal", "-e", "exists table t with size(t) = 1 within rows 0")
        self.assertIn("no witness with only empty tables", text)
