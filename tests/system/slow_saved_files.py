"""Certificates, SMT-LIB and DOT, each read back by the program that it is for."""
import concurrent.futures
import json
import re
import subprocess
import xml.etree.ElementTree

from support import CASES, EXAMPLES, HOSTILE_NAME, HOSTILE_TEXT, PAPER, ROOT, TestCase, answers, run


class Certificates(TestCase):
    def certify(self, query):
        self.succeed("--certificates", self.folder / "made", "-e", query)
        (path,) = (self.folder / "made").iterdir()
        return path.read_text()

    def assert_rejected(self, text, cause):
        result = run("verify", self.write("edited.json", text if isinstance(text, str) else json.dumps(text)))
        self.assertEqual(result.returncode, 1, result.stdout)
        self.assertRegex(result.stdout, "rejected: .*" + cause)

    def test_every_witness_verifies_without_z3(self):
        found = [answer for answer in answers("--certificates", self.folder, "--timeout", 40, *CASES, *EXAMPLES) if answer.get("checked") and "result" not in answer]
        verified = answers("verify", *self.folder.iterdir())
        self.assertGreater(len(found), 150)
        programs = "forall int result: |- {} => result implies |- {} => result"
        for answer in found:
            if re.search("~[=<]", answer["query"]):
                answer["query"] = next(claim for order in (1, -1) if (claim := programs.format(*answer["programs"][::order])) in
                                       {each["query"] for each in verified})
        self.assertEqual(sorted((a["query"], a["verdict"]) for a in verified), sorted((a["query"], a["verdict"]) for a in found))
        self.assertEqual({answer["stats"]["z3_calls"] for answer in verified}, {0})

    def test_verify_shows_the_whole_claim(self):
        certificate = self.certify("def unused = 0; val a = 1; val b = a + 1; def d = \\x. x + b; exists int n with |- d n => 5")
        shown = self.succeed("verify", "-", input=certificate)
        self.assertRegex(shown, r"(?s)val a = 1;\s+val b = a \+ 1;\s+def d = .*exists int n with \|- d n => 5;.*val n = 3;")
        self.assertNotIn("unused", shown)

    def test_damage_is_refused_with_its_cause(self):
        text = self.certify(PAPER + "exists int n with |- fact n => 6")
        good = json.loads(text)
        last = len(good["derivation"]) - 1
        for length in range(0, len(text) - 2, 997):
            self.assert_rejected(text[:length], "(truncated|not valid JSON)")
        self.assert_rejected({**good, "format": 4}, "newer")
        self.assert_rejected(text.replace("=> 6", "=> 7"), "checker refused")
        self.assert_rejected(text.replace('{"int": "2"}', '{"int": "5"}'), "checker refused")
        self.assert_rejected(text.replace("n * r", "n + r"), "checker refused")
        self.assert_rejected({**good, "verdict": "no"}, "verdict")
        self.assert_rejected({**good, "judgements": ["refuted"]}, "does not hold")
        self.assert_rejected({**good, "witness": []}, "one entry")
        self.assert_rejected({**good, "note": 1}, "unknown field")
        self.assert_rejected({**good, "values": [{"table": [0]}]}, "cyclic")
        self.assert_rejected({**good, "values": good["values"] + [{"wrong": True}]}, "not a value of")
        self.assert_rejected({**good, "derivation": good["derivation"][:-1] + [{**good["derivation"][-1], "premises": [last, last]}]}, "cyclic")
        self.assert_rejected({**good, "definitions": ['include "/etc/passwd"']}, "not allowed")
        self.assert_rejected("[" * 100000, "not valid JSON")

    def test_the_checker_needs_neither_z3_nor_the_encodings(self):
        for path in (path for layer in ("base", "syntax", "value", "query", "check") for path in (ROOT / "src" / layer).glob("*.[chyl]")):
            self.assertIsNone(re.search(r'#include [<"](z3|smt/|pool/|unfold/|literal/|encoding|solve/)', path.read_text()), path)


def solve(job):
    solver, path = job
    limit = {"z3": "-T:3", "cvc5": "--tlimit=3000"}[solver]
    result = subprocess.run([solver, limit, path], capture_output=True, text=True)
    # A proof over families has several steps. If they do not all get one answer, the first that is not "unsat" counts.
    lines = result.stdout.splitlines()
    return next((line for line in lines if line != "unsat"), result.stderr.strip() if result.returncode or not lines else "unsat")


class SmtLib(TestCase):
    def test_z3_and_cvc5_agree_with_our_status(self):
        self.succeed("--emit-smt", self.folder, *EXAMPLES, ROOT / "tests/cases/search.mq", self.write("hostile/" + HOSTILE_NAME, HOSTILE_TEXT))
        self.succeed("--emit-smt", self.folder / "literal", "--encoding", "literal", "--rows", 2, "-e",
                     "exists t with |- \\f. f f => {(t, 1)}; check |- (\\x. x) 1 => 2")
        jobs = [(solver, path) for path in self.folder.rglob("*.smt2") if ":status unknown" not in path.read_text() for solver in ("z3", "cvc5")]
        with concurrent.futures.ThreadPoolExecutor(2) as threads:
            results = list(threads.map(solve, jobs))
        statuses = [re.search(r":status (\w+)", path.read_text())[1] for _, path in jobs]
        for job, status, result in zip(jobs, statuses, results):
            self.assertRegex(result, f"^({status}|unknown|timeout|cvc5 interrupted by timeout.*)$", job)
        self.assertGreater(sum(a == b for a, b in zip(statuses, results)), max(150, 0.9 * len(jobs)))

    def test_the_samples_beside_the_encodings_are_current(self):
        samples = sorted(ROOT.glob("encodings/*/*.smt2"))
        self.assertGreaterEqual(len(samples), 3)
        for sample in samples:
            query, encoding = re.match(r"; (.*)\n; Encoding: (\w+)", sample.read_text()).groups()
            self.succeed("--emit-smt", self.folder / sample.name, "--encoding", encoding, "-e", query)
            self.assertEqual(next((self.folder / sample.name).iterdir()).read_text(), sample.read_text())


class Pictures(TestCase):
    def drawn_text(self, *arguments):
        svg = subprocess.run(["dot", "-Tsvg"], input=self.succeed("--dot", *arguments), capture_output=True, text=True)
        self.assertEqual((svg.returncode, svg.stderr), (0, ""))
        return [node.text for picture in svg.stdout.split("<?xml")[1:] for node in xml.etree.ElementTree.fromstring("<?xml" + picture).iter()
                if node.tag.endswith("text")]

    def test_graphviz_draws_every_example(self):
        self.assertLessEqual({"M3", "F4", "all of M2, and", "24"}, set(self.drawn_text("--tables", *EXAMPLES)))

    def test_users_text_stays_text(self):
        path = self.write(HOSTILE_NAME, HOSTILE_TEXT + "check |- \\N. \\G. \\n. \\l. N => {};")
        drawn = self.drawn_text(path)
        self.assertIn("t'_₁", drawn)
        self.assertIn("check |- \\N. \\G. \\n. \\l. N => {}", drawn)
        self.assertTrue(any("1 <script && script> 1 ||" in text for text in drawn))
        self.assertEqual(answers("--certificates", self.folder / "out", path)[0]["file"], str(path))
        self.assertTrue(all(re.fullmatch(r"[\w-]+\.json", saved.name) for saved in (self.folder / "out").iterdir()))
