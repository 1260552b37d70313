"""Handouts for a class: questions alone, errors in their places, titles, and long derivations."""
import html

from support import HOPELESS, HOSTILE_NAME, TestCase, run

SHEET = r"""lang lambda;
# ==== Sheet one ====
# Which hold?
def inc x = x + 1;
check |- inc 41 => 42 expect yes; # a hint
exists int n with n * 3 = 3702 # expect nothing here
  within rows 1
  expect # the secret
  bounded yes
;
run inc 776;
# The end.
"""
BROKEN = "# One.\nrun 1;\n# Two.\ncheck (1 < 2 expect bounded no;\ndef a = 1;\ncheck 1 = 1 expct yes;\n# Three.\nrun 3;\nrun <b>\\end{document}"


class HandoutCase(TestCase):
    def handouts(self, *arguments):
        """The run, the page's body and the document's body."""
        result = run("--latex", "--html", self.folder / "page.html", *arguments)
        return result, (self.folder / "page.html").read_text().split("<main>")[1], result.stdout.split("\\begin{document}")[1]


class Questions(HandoutCase):
    def test_nothing_is_given_away(self):
        result, page, document = self.handouts("--questions", "-e", SHEET + HOPELESS + " expect no")
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        for text in html.unescape(page), document:
            self.assertRegex(text, r"(?s)Sheet one.*Which hold\?.*def inc.* 42; \\?# a hint.*3702.*rows 1;.*run inc 776;.*The end\..*c\*c\*c;")
            self.assertNotRegex(text.replace("expect nothing here", ""), "expect|yes|secret|1234|777|verdict|<script")
        self.assertEqual(self.succeed("--questions", "--html", self.folder / "page.html", "-e", SHEET), "")

    def test_nor_by_an_error(self):
        result, page, document = self.handouts("--questions", "--keep-going", "-e", BROKEN)
        self.assertEqual((result.returncode, result.stderr.count(": error: ")), (2, 3))
        for text in page, document:
            self.assertRegex(text, r"(?s)run 1;.*:4:\d+: \S*this statement has an error.*def a.*:6:\d+: \S*this.*run 3;")
            self.assertNotRegex(text, "exp|yes|bounded")


class Errors(HandoutCase):
    def test_each_stands_in_its_place(self):
        self.write("library.mq", "def b = (;")
        _, page, document = self.handouts("--keep-going", "--jobs", 2, self.write(HOSTILE_NAME, BROKEN + ';\ninclude "library.mq";'), "missing.mq")
        for text in html.unescape(page), document:
            self.assertRegex(text, r"(?s)One\..*run 1;.*Two\..*check \(1.*error.*:4:14: .*def a = 1;.*expct.*error.*Three\..*run 3;"
                                   r".*error.*include.*def b = \(;.*library\.mq:1:10: .*cannot read missing\.mq")
        self.assertNotRegex(page, "<b>|<script>")
        self.assertEqual(document.count("\\end{document}"), 1)


class Layout(HandoutCase):
    def test_the_title_comes_first(self):
        _, page, document = self.handouts("-e", SHEET)
        self.assertRegex(page, r'(?s)^\s*<h1>Sheet one</h1>\s*<p class="file">.*lang lambda')
        self.assertRegex(document, r"\\handouttitle{Sheet one}\n\\filename")

    def test_a_long_derivation_must_be_asked_for(self):
        query = "def rec f n = if n = 0 then 0 else f (n - 1); check |- f %d => 0"
        self.assertIn("\\inferrule", self.handouts("-e", query % 2)[2])
        self.assertIn("\\inferrule", self.handouts("--explain", "-e", query % 20)[2])
        document = self.handouts("-e", query % 20)[2]
        self.assertRegex(document, r"\\leftout{\d\d\d}")
        self.assertNotRegex(document, "inferrule|tableline")
