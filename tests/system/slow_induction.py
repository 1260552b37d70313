"""Another solver confirms the checks that each kind of proof by induction ends with."""
import subprocess

from support import ROOT, TestCase, answers


class Proofs(TestCase):
    def test_cvc5_confirms_each_one(self):
        files = [ROOT / f"tests/cases/induction-{name}.mq" for name in ("textbook", "textbook-systemf", "rows")]
        found = answers("--timeout", 60, "--emit-smt", self.folder, *files)
        proofs = [path for path in self.folder.iterdir() if "; Encoding: horn" in path.read_text()]
        self.assertEqual(len(proofs), sum(answer["verdict"] == "yes" and answer["encoding"] == "horn" for answer in found))
        self.assertGreater(len(proofs), 25)
        for path in proofs:
            result = subprocess.run(["cvc5", "--tlimit=60000", path], capture_output=True, text=True)
            self.assertEqual(result.stdout.strip(), "unsat", path.read_text().splitlines()[0] + result.stderr)
