"""Large witnesses that are built and then checked, and large tables that are given."""
from support import PAPER, ROOT, TestCase, answers, run, value_of

ITERATE = "def rec iterate n f x = if n = 0 then x else iterate (n - 1) f (f x);"


class Construction(TestCase):
    def tables(self, query, *options):
        return [value_of(answer, answer["witness"]["t"]) for answer in answers("--timeout", 60, *options, "-e", PAPER + ITERATE + query)]

    def test_padding_is_what_the_term_gives(self):
        (table,) = self.tables("exists table t with t in E[[\\x. x * x]] and size(t) = 200 and not |- t 5 => 25", "--encoding", "construct")
        self.assertEqual(table, {(n, n * n) for n in range(201) if n != 5})

    def test_integers_are_distinct_and_small(self):
        (table,) = self.tables("exists table t with |- iterate 100 t 0 => 1 and not |- iterate 99 t 0 => 1", "--encoding", "construct")
        self.assertEqual((len(dict(table)), max(map(max, table))), (100, 102))

    def test_a_small_witness_still_wins(self):
        (table,) = self.tables("exists table t with |- iterate 50 t 0 => 0")
        self.assertEqual(table, {(0, 0)})

    def test_it_never_says_no(self):
        queries = ("exists table t with (t, 1) in t", "exists table t with size(t) < 0", "exists int n with n < n",
                   "exists table t with |- t 0 => 1 and not |- t 0 => 1", "check E[[\\x. x]] = E[[\\y. y]]")
        found = answers("--encoding", "construct", "-e", ";".join(queries))
        self.assertEqual([(answer["verdict"], answer["reason"]) for answer in found], [("unknown", "no witness could be constructed")] * 5)

    def test_a_count_gets_several_large_witnesses(self):
        tables = self.tables("exists table t with t in E[[\\x. x + 1]] and size(t) = 100", "--count", 4, "--timeout", 20)
        self.assertEqual((len(set(tables)), {len(table) for table in tables}), (4, {100}))

    def test_its_certificates_verify(self):
        self.succeed("--certificates", self.folder, "--encoding", "construct", "--timeout", 60, ROOT / "tests/cases/side-conditions.mq")
        self.assertEqual(run("verify", *self.folder.iterdir()).stdout.count("checked"), 13)


class GivenTables(TestCase):
    def test_they_take_little_memory_and_the_checker_confirms_each(self):
        found = answers("--memory", 200, "--timeout", 60, ROOT / "tests/cases/given-tables.mq")
        self.assertEqual({(answer["as_expected"], answer["checked"]) for answer in found}, {(True, True)})

    def test_a_row_that_was_left_out_is_not_blamed(self):
        (answer,) = answers("-e", "check A := {({(0, 5)}, 0), ({(1, 5)}, 0), ({}, 1)}, T := {(1, 1)} |- "
                                  "let g = \\y. 1 / 0 in g (A (\\z. if z then T z else g 1)) => 7")
        self.assertRegex(answer["why"], "^the term is stuck in `1 / 0`")

    def test_a_loop_through_every_row_is_solved_once(self):
        rows = ", ".join(f"({{(0, {n})}}, {n + 1})" for n in range(12))
        (answer,) = answers("--encoding", "unfold", "--memory", 100, "-e", f"check B := {{{rows}}}, either := {{(0, 0), (0, 1)}} |- "
                            "let rec f x = if either 0 then 0 else f (B (\\z. f 1)) in f 0 => 20")
        self.assertEqual((answer["verdict"], answer["checked"]), ("no", True))
