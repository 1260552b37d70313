"""--latex, through pdflatex."""
from support import EXAMPLES, HOSTILE_NAME, HOSTILE_TEXT, TestCase


class Latex(TestCase):
    def typeset(self, *arguments):
        self.write("paper.tex", self.succeed("--latex", *arguments))
        return self.shell("pdflatex -halt-on-error -interaction=nonstopmode paper.tex > log || { tail -30 log; false; }; pdftotext paper.pdf -",
                          cwd=self.folder)

    def test_every_example_typesets(self):
        text = self.typeset("--tables", *EXAMPLES)
        self.assertIn("M1 union {(M1, F1)}", text)
        self.assertIn("apply", text.lower())

    def test_types_typeset(self):
        self.assertIn("subsumption", self.typeset("--view", "types", "-e", "check |- \\x. x x : (top -> 1) -> 1").lower())

    def test_users_text_stays_text(self):
        text = self.typeset(self.write(HOSTILE_NAME, HOSTILE_TEXT + "check |- \\input. \\end. 7 % 2 => {} and 名 := 1 |- 名 => 1"))
        self.assertIn("<script && script> 1 || 0", " ".join(text.split()))
        self.assertIn("\\input. \\end. 7 % 2", text)
