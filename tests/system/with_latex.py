"""--latex, through pdflatex."""
from support import EXAMPLES, HOSTILE_NAME, HOSTILE_TEXT, ROOT, TestCase, run


class Latex(TestCase):
    def typeset(self, *arguments):
        self.write("paper.tex", self.succeed("--latex", *arguments))
        return self.compile()

    def compile(self):
        return self.shell("pdflatex -halt-on-error -interaction=nonstopmode paper.tex > log || { tail -30 log; false; }; pdftotext paper.pdf -",
                          cwd=self.folder)

    def test_every_example_typesets(self):
        text = self.typeset("--tables", "--explain", *EXAMPLES)
        self.assertIn("M1 union {(M1, F1)}", text)
        self.assertIn("apply", text.lower())

    def test_the_tour_reads_as_a_handout(self):
        text = " ".join(self.typeset(ROOT / "examples/tour.mq").split())
        self.assertRegex(text, r"A tour of .* def H .* val Ht\(n\) = .* The paper invites .* val Mt\(n\) = .* \(Ht\(2\), Ft\(2\)\) ∈ Zt\(2\)")
        self.assertNotRegex(text, r"`|\[U\+")
        self.assertNotIn("Overfull", (self.folder / "log").read_text())

    def test_long_things_stay_on_the_page(self):
        text = self.typeset("--explain", "-e", f"def rec f n = if n = 0 then {'9' * 600} else f (n - 1); exists int m with |- f 40 => m; # {'word ' * 2000}")
        self.assertGreaterEqual(text.count("9"), 1200)
        self.assertNotIn("Overfull \\hbox", (self.folder / "log").read_text())

    def test_lists_and_emphasis_typeset(self):
        deep = "".join(f"# {'   ' * depth}1. *level* {depth}:\n" for depth in range(1, 7))
        text = " ".join(self.typeset(self.write("a.mq", f"# ---- A **bold** `x` ----\n# 7. [level] 0:\n{deep}\n# - {'*one* `two` ' * 8000}")).split())
        self.assertRegex(text, r"A bold x 7\. \[level\] 0: 1\. level 1: 1\. level 2: 1\. level 3: .* 6: . one two one two")

    def test_a_folded_step_says_that_it_is_one(self):
        text = " ".join(self.typeset("-e", "check |- let rec a n = b n and b n = n in a 1 => 1").split())
        self.assertRegex(text.lower(), r"let-rec .* not rules of the paper")

    def test_the_papers_signs_typeset(self):
        signs = "𝔼 ℕ 𝕋 𝕍 𝕎 𝕏 ℤ ℰ 𝒢 𝒪 ℛ 𝒯 𝒱 ē e\u0304 ⇓ ⇑ ↑ ← → ⟶ ⇒ ⟹ ↦ ≃ ≲ ≈ ≅ ≡ ⊔ ⊑ ⊆ ⊎ ⊕ ⋀ ⊤ ∣ ⟨ ⟩ ⟦ ⟧ ϱ ρ η μ ν π ω Γ Λ □ ■ • … 𝜆𝑥 vᵢ tₙ₊₁ x² é á ö í"
        text = self.typeset("-e", f"# ==== {signs} ====\n# {signs} `{signs}`\nrun 1; # {signs}")
        self.assertNotIn("[U+", text)
        self.assertEqual([text.count(sign) for sign in "⇓≃⊔"], [4, 4, 4])

    def test_questions_and_errors_typeset(self):
        path = self.write(HOSTILE_NAME, HOSTILE_TEXT + "check 1 = 1 expect yes;\nrun \\end{document} $ ^ \0 ~;\nrun 7;")
        for options in [], ["--questions"]:
            self.write("paper.tex", run("--latex", "--keep-going", *options, path).stdout)
            self.assertRegex(" ".join(self.compile().split()), r"check 1 = 1.* error: .*run 7;")

    def test_types_typeset(self):
        self.assertIn("subsumption", self.typeset("--view", "types", "-e", "check |- \\x. x x : (top -> 1) -> 1").lower())

    def test_users_text_stays_text(self):
        text = self.typeset(self.write(HOSTILE_NAME, HOSTILE_TEXT + "check |- \\input. \\end. 7 % 2 => {} and 名 := 1 |- 名 => 1"))
        self.assertIn("<script && script> 1 || 0", " ".join(text.split()))
        self.assertIn("\\input. \\end. 7 % 2", text)
