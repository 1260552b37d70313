"""With references, a witness has one value a cell and the shapes that the terms use, or says that it has not."""
from support import TestCase, answers

CROWDED = "holds more than one value in the cell"
TWO_READS = r"check E[[\r. !r + !r]] = E[[\r. let x = !r in x + x]]"

# A program can tell each of these pairs apart.
UNSOUND = (
    ("r", "(r := 1; r := 2)", "r := 1"),
    ("r", "(r := !r + 1; r := !r * 2)", "r := !r * 2 + 1"),
    ("r s", "(r := 1; s := 2; !r)", "(r := 1; s := 2; 1)"),
    ("r s", "(r := 1; s := 2; 0)", "(s := 2; r := 1; 0)"),
    ("r s", "let x = !r in (s := 5; x + !r)", "let x = !r in (s := 5; x + x)"),
    ("r s", "(r := 1; !s)", "let x = !s in (r := 1; x)"),
    ("r s", "!r - !s", "!s - !r"),
    ("r f", "(r := 1; f 0; !r)", "(r := 1; f 0; 1)"),
    ("r f", "(r := 1; f 0; r := 2)", "(f 0; r := 2)"),
    ("r f", "!r + (f 0; !r)", "let x = !r in x + (f 0; x)"),
)


def plain(answer, reference):
    """A JSON value as an int, "@0", "wrong", a tuple, or a list of rows."""
    (kind, content), = reference.items()
    if kind == "table":
        return [tuple(plain(answer, half) for half in row) for row in answer["tables"][content]]
    if kind == "pair":
        return tuple(plain(answer, half) for half in answer["pairs"][content])
    return int(content) if kind == "int" else f"@{content}" if kind == "address" else kind


class Stores(TestCase):
    def answer(self, query):
        """The answer, whose certificate must pass too."""
        folder = self.folder / str(len(list(self.folder.iterdir())))
        answer, = answers("--certificates", folder, "-e", query)
        self.succeed("verify", *folder.iterdir())
        return answer

    def assert_lifelike(self, store, addresses, query):
        self.assertEqual(len(dict(store)), len(store), query)
        for address in addresses:
            self.assertIn(dict(store).get(address), range(-20, 21), query)

    def test_a_separator_passes_addresses_of_cells_that_hold_one_small_integer(self):
        for calculus in "refs exact", "refs":
            for parameters, first, second in UNSOUND:
                query = rf"lang {calculus}; check E[[\{parameters}. {first}]] = E[[\{parameters}. {second}]]"
                answer = self.answer(query)
                self.assertNotIn("crowded_cell", answer, query)
                self.assertEqual([plain(answer, store) for store in answer["witness"].values()], [[], []], query)
                value, addresses = plain(answer, answer["separator"]), []
                for parameter in parameters.split():
                    ((argument, before), (value, after)), = value
                    addresses += [argument] * (parameter != "f")
                    self.assert_lifelike(before, addresses, query)
                    self.assert_lifelike(after, addresses, query)

    def test_an_unknown_that_is_read_is_the_address_of_a_cell(self):
        query = "lang refs exact; forall r, s: E[[let x = !r in (s := 5; x + !r)]] = E[[let x = !r in (s := 5; x + x)]]"
        answer = self.answer(query)
        witness = {name: plain(answer, value) for name, value in answer["witness"].items()}
        self.assertEqual((witness["r"], witness["s"], witness["after"]), ("@0", "@0", [("@0", 5)]))
        self.assert_lifelike(witness["before"], ["@0"], query)

    def test_an_address_is_passed_even_if_it_can_have_no_cell(self):
        answer = self.answer(r"lang refs exact; check E[[\r. (!r; 0)]] = E[[\r. 0]]")
        self.assertEqual(plain(answer, answer["separator"]), [(("@0", []), (0, []))])

    def test_a_cell_that_needs_two_values_has_two_digits(self):
        for claim in TWO_READS, r"check E[[\r. !r = !r]] = E[[\r. (!r + 0; 1)]]", r"check E[[\r. (r := !r; 0)]] = E[[\r. (!r; 0)]]":
            answer = self.answer("lang refs exact;" + claim)
            ((address, before), _), = plain(answer, answer["separator"])
            self.assertEqual([(cell, content in range(10)) for cell, content in before], [(address, True)] * 2, claim)
            self.assertEqual(plain(answer, answer["crowded_cell"]), address, claim)

    def test_every_format_says_that_a_cell_holds_two_values(self):
        page = self.folder / "page.html"
        for claim, is_crowded in ((TWO_READS, True), ("exists table s with |- !r from s => 1 and |- !r from s => 2", True),
                                  ("exists table s with |- !r from s => 1", False)):
            query = "lang refs exact; val r = @0;" + claim
            for output in self.succeed("--latex", "-e", query), self.succeed("--html", page, "-e", query), page.read_text():
                self.assertEqual(CROWDED in " ".join(output.split()), is_crowded, claim)

    def test_a_bound_on_rows_still_holds(self):
        answer = self.answer("lang refs exact; exists r, table s with |- (r := 1; 0) from s => 0 within rows 0")
        self.assertEqual(plain(answer, answer["witness"]["s"]), [])
