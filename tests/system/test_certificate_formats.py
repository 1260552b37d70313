"""Which format a certificate is written in, and what format 2 adds."""
import json
import random

from support import DOWN, PAPER, ROOT, TestCase, answers, run

STORED = ROOT / "tests/certificates"


def stored(name):
    return json.loads((STORED / f"{name}.json").read_text())


class Formats(TestCase):
    def certify(self, text):
        folder = self.folder / str(len(list(self.folder.iterdir())))
        self.succeed("--certificates", folder, "-e", text)
        paths = sorted(folder.iterdir())
        self.assertEqual(self.succeed("verify", *paths).count(": verified."), len(paths))
        return paths

    def assert_rejected(self, certificate, cause):
        result = run("verify", "-", input=json.dumps(certificate))
        self.assertRegex(result.stdout, "rejected: .*" + cause)
        self.assertEqual(result.returncode, 1)

    def test_the_lowest_format_is_written(self):
        for text, expected in ((PAPER + "check |- fact 100 - fact 100 => 0", 1), ("check E[[\\x. x + 0]] = E[[\\x. x]]", 1),
                               (DOWN + "check |- down 300 => 0", 2), ("check |- 2 * 3 => 7", 2),
                               ("lang refs exact; check E[[ref 1]] = E[[ref 2]]", 2), ("pred p(n) = n > 0; check p(1)", 2)):
            (path,) = self.certify(text)
            self.assertEqual(json.loads(path.read_text())["format"], expected, text)

    def test_a_deep_recursion_at_the_default_limits(self):
        (path,) = self.certify("def rec sum n = if n = 0 then 0 else n + sum (n - 1); check |- sum 10000 => 50005000")
        self.assertLess(path.stat().st_size, 20_000_000)

    def test_tables_that_extend_others_anywhere(self):
        """The rows that are added may sort among those of the base, and a lambda's premises must follow them."""
        choose, queries = random.Random(1), []
        for _ in range(30):
            inputs = choose.sample(range(16), 16)
            tables = ["{" + ", ".join(f"({n}, {n + 1})" for n in inputs[:size]) + "}" for size in choose.sample(range(4, 17), 5)]
            queries.append("check " + " and ".join(f"adds({table})" for table in tables))
        paths = self.certify("pred adds(t) = |- \\x. x + 1 => t;" + ";".join(queries))
        self.assertGreater(sum(path.read_text().count("extends") for path in paths), 30)

    def test_each_stored_file_keeps_its_verdict(self):
        found = {answer["file"][len(str(STORED)) + 1:-5]: answer["verdict"] for answer in answers("verify", *STORED.glob("*/*.json"))}
        self.assertEqual(found, {
            "format-1/lambda": "yes", "format-1/negation": "yes", "format-1/refs-exact": "yes", "format-1/refs-separator": "no",
            "format-1/separator": "no", "format-1/systemf": "yes",
            "format-2/extension": "yes", "format-2/false-claim": "no", "format-2/family": "yes", "format-2/stores": "no",
            "format-2/many-cases": "yes", "format-3/choices": "yes"})

    def test_format_1_has_none_of_the_additions(self):
        for name, cause in ("extension", "one field"), ("false-claim", "not the verdict recorded"), ("stores", "one entry for each unknown"):
            self.assert_rejected({**stored("format-2/" + name), "format": 1}, cause)
        self.assert_rejected({**stored("format-1/refs-separator"), "format": 2}, "one entry for each unknown")

    def test_a_true_claim_cannot_be_certified_as_false(self):
        self.assert_rejected({**stored("format-2/false-claim"), "query": "check |- 2 * 3 => 6"}, "checker refused")
        self.assert_rejected({**stored("format-2/false-claim"), "verdict": "yes"}, "checker refused")
        self.assert_rejected({**stored("format-2/false-claim"), "query": "exists int n with |- 2 * 3 => n"}, "not the verdict recorded")

    def test_bad_extensions(self):
        good = stored("format-2/extension")
        at, entry = next((i, value) for i, value in enumerate(good["values"]) if "extends" in value)
        rows = good["values"][entry["extends"]]["table"]
        for change, cause in (({"extends": at}, "cyclic"), ({"extends": -1}, "not an index"), ({"extends": rows[0]}, "does not add a row"),
                              ({"table": []}, "does not add a row"), ({"table": rows[:1]}, "repeats a row"), ({"table": 0}, "wrong type"),
                              ({"table": [entry["extends"]]}, "not a pair"), ({"note": 1}, "one field")):
            self.assert_rejected({**good, "values": [*good["values"][:at], {**entry, **change}, *good["values"][at + 1:]]}, cause)
