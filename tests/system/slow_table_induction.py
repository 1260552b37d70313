"""Proofs about recursions through unknown tables, and free theorems: another solver confirms each."""
import re
import subprocess

from support import ROOT, TestCase, answers

CASES = sorted(ROOT.glob("tests/cases/induction-tables*.mq"))


def steps(script):
    """One script for each case of an induction, as cvc5 may not finish a large one's together."""
    head, last = re.fullmatch(r"(?s)(.*)\(assert (.*)\)\s+\(check-sat\)\s*", script).groups()
    if last.startswith("$"):
        last = re.search(rf"\(define-fun \{last} \(\) Bool (.*)\)", head)[1]
    if "by induction" not in script.splitlines()[1] or not last.startswith("(or "):
        return [script]
    cases, depth = [""], 0
    for token in re.findall(r"[()]|[^\s()]+", last[len("(or "):-1]):
        cases[-1] += f" {token}"
        depth += (token == "(") - (token == ")")
        cases += [""] * (depth == 0)
    return [f"{head}(assert {case})\n(check-sat)\n" for case in cases[:-1]]


def cvc5_answer(script):
    """Each way of instantiating finishes some steps that the other does not."""
    for seconds in 5, 60:
        for patterns in "trust", "strict":
            command = ["cvc5", "--lang=smt2", f"--user-pat={patterns}", f"--tlimit={seconds}000"]
            if answer := subprocess.run(command, input=script, capture_output=True, text=True).stdout.strip():
                return answer
    return None


class Proofs(TestCase):
    def test_cvc5_confirms_each_one(self):
        found = answers("--encoding", "open", "--emit-smt", self.folder, *map(self.true_claims, CASES))
        self.assertEqual({answer["verdict"] for answer in found}, {"yes"})
        scripts = [path.read_text() for path in self.folder.glob("*.smt2")]
        self.assertEqual(len(scripts), len(found))
        self.assertGreater(sum(answer["evidence"] == "induction" for answer in found), 20)
        for script in scripts:
            for step in steps(script):
                self.assertEqual(cvc5_answer(step), "unsat", script.splitlines()[0])

    def true_claims(self, case):
        path = self.folder / case.name
        path.write_text(re.sub(r".*expect no;", "", case.read_text()))
        return path
