"""Tables of any size: proofs that another solver confirms, and witnesses that a person can read."""
import re
import subprocess

from support import ROOT, TestCase, answers, value_of

ANY_SIZE = ROOT / "tests/cases/any-size.mq"


class Proofs(TestCase):
    def test_cvc5_confirms_each_one(self):
        files = ANY_SIZE, ROOT / "tests/cases/exact-systemf.mq", ROOT / "tests/cases/faults-refs.mq"
        found = answers("--emit-smt", self.folder, *files)
        proofs = [path for path in self.folder.iterdir() if re.search(r"(?s); Encoding: open.*:status unsat", path.read_text())]
        self.assertEqual(len(proofs), sum(answer["encoding"] == "open" and not answer["checked"] for answer in found))
        self.assertGreater(len(proofs), 20)
        for path in proofs:
            result = subprocess.run(["cvc5", "--tlimit=60000", path], capture_output=True, text=True)
            self.assertEqual(result.stdout.strip(), "unsat", path.read_text().splitlines()[0] + result.stderr)

    def test_an_induction_is_named_and_cvc5_confirms_its_steps(self):
        (answer,) = answers("--emit-smt", self.folder, "-e", "def Z = \\f. (\\x. x x) (\\x. f (\\v. x x v));"
                            "def A = \\x f. f (\\v. x x f v); check E[[Z]] sub E[[A A]]")
        self.assertEqual((answer["verdict"], answer["evidence"]), ("yes", "induction"))
        self.assertEqual(answer["invariants"], ["on the number of calls in a run of `Z`, matching its recursive calls with those of `A A`"])
        (path,) = self.folder.iterdir()
        self.assertEqual(subprocess.run(["cvc5", "--tlimit=60000", path], capture_output=True, text=True).stdout.strip(), "unsat")

    def test_picking_unfold_loses_no_exact_verdict(self):
        (answer,) = answers("--encoding", "unfold", "-e", "check E[[\\x. x + x]] = E[[\\x. 2 * x]]")
        self.assertEqual(answer["verdict"], "yes")

    def test_open_alone_gives_a_bound_on_depth_only(self):
        text = self.succeed("--encoding", "open", "-e", "def rec up n = up (n + 1); exists table t with |- t (up 0) => 1 within depth 8")
        self.assertIn("bounded-no: no witness with calls nested at most 8 deep", text)


class Witnesses(TestCase):
    def witness(self, query, *options):
        (answer,) = answers(*options, "-e", query)
        return value_of(answer, answer["witness"]["t"])

    def test_a_guess_loses_its_spare_rows_and_large_integers(self):
        table = self.witness("exists table t with size(t) >= 1 and ((1, 1) in t or (2, 2) in t) and |- t 1 => 1", "--encoding", "open")
        self.assertEqual(len(table), 1)
        table = self.witness("exists table t with t in E[[\\x. 0 * x]] and size(t) = 6", "--encoding", "open")
        self.assertLess(max(abs(number) for row in table for number in row), 20)

    def test_small_queries_keep_their_smallest_witness(self):
        self.assertEqual(len(self.witness("exists table t with |- t 0 + t 1 + t 0 => 3")), 2)

    def test_open_can_count(self):
        found = answers("--encoding", "open", "--count", 9, "-e", "exists table t with t sub {(1, 2), (3, 4)}")
        self.assertEqual((len({value_of(answer, answer["witness"]["t"]) for answer in found}), found[-1]["more"]), (4, "no"))

    def test_a_long_count_repeats_nothing_and_misses_nothing(self):
        found = answers("--count", 500, "-e", "exists int a, int b with 0 <= a and a < b and b <= 24")
        pairs = [(int(answer["witness"]["a"]["int"]), int(answer["witness"]["b"]["int"])) for answer in found]
        self.assertEqual((sorted(pairs), found[-1]["more"]), ([(a, b) for a in range(25) for b in range(a + 1, 25)], "no"))

    def test_stores_are_shown_with_addresses(self):
        for lang in "refs", "refs exact":
            text = self.succeed("-e", f"lang {lang}; exists table s, table e with size(s) = 2 and |- 1 from s => 1 to e")
            self.assertRegex(text, r"val s = \{\(@\d+, [^()]*\), \(@\d+, [^()]*\)\}")

    def test_a_table_that_nothing_looks_at_has_more_values(self):
        for query in "exists table t with 1 = 1", "exists t with |- t => {}":
            self.assertEqual([answer.get("more") for answer in answers("--count", 3, "-e", query)], [None, None, "yes"])
