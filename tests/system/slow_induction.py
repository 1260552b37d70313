"""Another solver confirms the checks that each kind of proof by induction ends with."""
import subprocess

from support import ROOT, TestCase, answers


class Proofs(TestCase):
    def test_an_accumulator_of_products(self):
        """It is in no case file, as Z3 4.13 does not return from `open`'s formula for it."""
        (answer,) = answers("--encoding", "horn", "--timeout", 60, "-e",
                            "def rec pow b n = if n = 0 then 1 else b * pow b (n - 1);"
                            "def rec powering b n a = if n = 0 then a else powering b (n - 1) (a * b);"
                            r"check E[[pow]] = E[[\b n. powering b n 1]]")
        self.assertEqual(answer["verdict"], "yes")

    def test_cvc5_confirms_each_one(self):
        claims = 0
        for name in "textbook", "textbook-systemf", "rows":
            lines = (ROOT / f"tests/cases/induction-{name}.mq").read_text().splitlines()
            (self.folder / f"{name}.mq").write_text("\n".join(line for line in lines if "expect no" not in line))
            claims += sum("expect yes" in line for line in lines)
        answers("--encoding", "horn", "--timeout", 60, "--emit-smt", self.folder, *self.folder.glob("*.mq"))
        proofs = [*self.folder.glob("*.smt2")]
        self.assertEqual(len(proofs), claims)
        for path in proofs:
            result = subprocess.run(["cvc5", "--tlimit=60000", path], capture_output=True, text=True)
            self.assertEqual(result.stdout.strip(), "unsat", path.read_text().splitlines()[0] + result.stderr)
