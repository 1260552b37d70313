"""An invariant must be true as it is printed, so its sentence says all that it depends on."""
from support import TestCase, answers


def invariants(text):
    return answers("--encoding", "horn", "--timeout", 60, "-e", text)[-1]["invariants"]


class Sentences(TestCase):
    def test_two_ways_to_one_result_are_told_apart(self):
        said = invariants("def rec g n = if n = 0 then t 0 else if n < 2 then 1 else 1 + g (n - 1) * 0;"
                          "exists table t, int n with n > 0 and |- g n => 7")
        self.assertCountEqual(said, ["whenever `g n` gives r by its own work, where t is a table, r != 7",
                                     "whenever `g n` gives r by passing on a value, where t is a table, n <= 0"])

    def test_what_is_known_of_an_argument_is_said(self):
        self.assertEqual(invariants("def rec z x n = if n < 1 then x + 0 else z x (n - 1); exists table t, int n, v with |- z t n => v"),
                         ["`z x n` has no result, where x is a table"])
        self.assertEqual(invariants("def rec look t n = if n < 1 then t 0 else look t (n - 1); exists int n with s := {(0, 1)} |- look s n => 2"),
                         ["whenever `look {(0, 1)} n` gives r, r != 2"])

    def test_what_a_function_captures_is_said(self):
        said = invariants(r"def loop u = let rec f n = if n < 1 then u 0 else f (n - 1) in f;"
                          r"exists int n with |- loop (\z. 1) n - loop (\z. 2) n => 0")
        self.assertCountEqual(said, [rf"whenever `f n` gives r, where the u of `f` is `(\z. {k})`, r = {k}" for k in (1, 2)])

    def test_a_quotient_keeps_its_parentheses(self):
        said = invariants("def rec f a b n = if n < 1 then 2 * ((a / 2) * (b / 2)) else f a b (n - 1);"
                          "forall int a, int b, int n, int r: |- f a b n => r implies r = 2 * ((a / 2) * (b / 2))")
        self.assertEqual(said, ["whenever `f a b n` gives r, r = 2 * (a / 2 * (b / 2))"])
