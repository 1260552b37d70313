"""The page of --html, in a browser."""
import math
import re

from browser import ENTER, TAB, Browser
from support import HOSTILE_NAME, HOSTILE_TEXT, PAPER, ROOT


class Page(Browser):
    def open(self, *arguments):
        self.succeed("--html", self.folder / "page.html", *arguments)
        self.call("/url", url=(self.folder / "page.html").as_uri())

    def test_verdicts_dolls_and_derivation(self):
        self.open(ROOT / "examples/factorial.mq")
        self.assertEqual(self.evaluate("document.querySelector('#counts').textContent"), "4 yes · 2 no")
        self.assertEqual(self.count("nav a"), 6)
        self.photograph("top")
        dolls = self.count(".doll")
        for name in "M3", "M2":
            self.click(f"//section[3]//details[not(@open)]/summary[starts-with(., '{name}')]")
        self.assertGreater(self.count(".doll"), dolls)
        self.assertGreater(self.count(".doll.lit"), 1)
        self.assertEqual(self.evaluate("new Set([...document.querySelectorAll('.lit')].map((doll) => doll.dataset.table)).size"), 1)
        self.photograph("dolls")
        self.click("//section[1]//summary[. = 'The derivation']")
        self.assertIn("⊢ fact 3 ⇒ 6", self.evaluate("document.querySelector('.tree').textContent"))
        self.click("//section[1]//button[. = 'H1']")
        self.assertEqual(self.count(".tree .values > .doll[open]"), 1)
        self.photograph("derivation")
        self.assertEqual(self.evaluate("performance.getEntriesByType('resource').length"), 0)

    def test_keyboard_and_dark_mode(self):
        self.open("-e", f"{PAPER} check |- fact 4 => 24")
        colours = "[getComputedStyle(document.body).backgroundColor, getComputedStyle(document.body).color]"
        light = self.evaluate(colours)
        self.emulate("dark")
        brightness = [sum(map(int, re.findall(r"\d+", colour))) for colour in light + self.evaluate(colours)]
        self.assertEqual([value > 384 for value in brightness], [True, False, False, True])
        for key in TAB, TAB, TAB, TAB, ENTER:
            self.press(key)
        self.assertGreater(self.count(".doll"), 5)
        self.press(TAB)
        self.assertGreater(self.count(".doll.lit"), 0)
        self.photograph("dark")

    def test_fact_100_draws_only_what_is_open(self):
        self.open("-e", f"{PAPER} check |- fact 100 => {math.factorial(100)}")
        self.click("//summary[starts-with(., 'M100')]")
        self.click("//summary[. = 'The derivation']")
        self.assertLess(self.count("*"), 5000)
        self.assertLess((self.folder / "page.html").stat().st_size, 500000)
        self.photograph("fact-100")

    def test_a_recursion_10000_deep_opens(self):
        self.open("-e", "def rec f n = if n = 0 then 0 else 1 + f (n - 1); check |- f 10000 => 10000")
        self.assertLess((self.folder / "page.html").stat().st_size, 20 << 20)
        self.click("//label[contains(., 'lambdas')]")
        self.click("//summary[starts-with(., 'H1')]")
        self.click("//summary[. = 'The derivation']")
        self.assertLess(self.count("*"), 10000)
        rows = self.count(".doll[open] > .rows > span:nth-child(3n + 2)")
        self.click("//div[@class = 'rows']/button[. = '9901 more…']")
        self.assertGreaterEqual(self.count(".doll[open] > .rows > span:nth-child(3n + 2)"), rows + 100)
        self.photograph("deep")

    def test_a_rec_folds_and_unfolds(self):
        self.open("-e", "def rec f n = if n then f (n - 1) else 7; check |- f 2 => 7")
        self.click("//summary[. = 'The derivation']")
        shown = "[[...document.querySelectorAll('.label')].map((label) => label.textContent), document.querySelector('.tree').textContent]"
        labels, tree = self.evaluate(shown)
        self.assertEqual((labels, "⊢ f ⇒ f2rec" in tree, "Z" in tree), (["f"], True, False))
        self.photograph("folded")
        for part in "lambdas", "steps":
            self.click(f"//label[contains(., '{part}')]")
        whole_labels, whole_tree = self.evaluate(shown)
        self.assertEqual(("M" in whole_labels, "rec" in whole_tree, "⊢ Z ⇒" in whole_tree), (True, False, True))
        self.photograph("unfolded")
        self.click("//label[contains(., 'steps')]")
        self.assertEqual(self.evaluate(shown)[1], tree)

    def test_the_tour_reads_as_a_handout(self):
        self.open(ROOT / "examples/tour.mq")
        self.assertEqual(self.evaluate("document.title"), "A tour of the declarative semantics")
        self.assertEqual(self.count("nav a.heading"), self.count("main > h2"))
        self.click("//section[pre[contains(., 'fact 2')]]//summary[. = 'The derivation']")
        self.click("//section[pre[contains(., 'fact 2')]]//button[. = 'Zt(2)']")
        text = self.evaluate("document.querySelector('main').innerText")
        self.assertRegex(text, r"(?s)def H ≡ λr. F;.*val Ht\(n\) =.*H ⇒ Ht\(1\).*val Mt\(n\) =")
        self.assertIn("(Ht(2), Ft(2)) ∈ Zt(2)", text)
        self.assertNotIn("Ht(2) ⊑ Ht(2)", text)
        self.assertEqual((self.count("main > ul > li"), self.count("main > ol > li")), (3, 2))
        self.assertNotIn("`", text)
        self.assertNotIn("\\", text)
        self.photograph("tour")

    def test_a_handout_of_questions_starts_with_its_title(self):
        self.open("--questions", self.write("week.mq", "# ==== Week 1 ====\ncheck 1 = 1 expect yes;\nrun 2;"))
        self.assertRegex(self.evaluate("document.body.innerText"), r"^Week 1\s+2 questions\s+check 1 = 1;")
        self.photograph("questions")

    def test_users_text_stays_text(self):
        self.open(self.write(HOSTILE_NAME, HOSTILE_TEXT))
        self.click("//summary[. = 'The derivation']")
        text = self.evaluate("document.body.innerText")
        self.assertIn(HOSTILE_NAME, text)
        self.assertIn("1 <script && script> 1 || 0", text)
        self.assertIn('</script><script>document.title = "owned"', text)
        self.assertEqual((self.evaluate("document.title"), self.count("script")), ("Matryoshka", 2))
