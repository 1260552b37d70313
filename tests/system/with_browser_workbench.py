"""The workbench of `matryoshka serve`, in a browser."""
import base64
import json
import re

from browser import CONTROL, DOWN, ENTER, ESCAPE, RIGHT, SHIFT, TAB, Browser
from serving import Server, wait_until
from support import EXAMPLES, HOPELESS, HOSTILE_NAME, HOSTILE_TEXT, ROOT

VIEW = "document.querySelector('.CodeMirror').CodeMirror"
MIXED = f"""def twice f x = f (f x);
exists table t with t ∈ E⟦twice⟧ and ⊢ t (λx. x + 1) 0 ⇒ 2;

check ⊢ twice (λx. x + 1 0 ⇒ 2;

# Fermat's cubes.
{HOPELESS.replace(' with ', ' with' + chr(10) + '  ')};

run twice (λx. x * x) 3;
"""


class Workbench(Browser):
    def setUp(self):
        super().setUp()
        self.write("offered/week1.mq", "check 1 = 1;\n".encode("utf-16"))
        self.serve()
        self.resize(1280, 840)

    def serve(self, *arguments):
        self.server = Server("--timeout", 600, self.folder / "offered", *arguments)
        self.addCleanup(self.server.stop)

    def devtools(self, command, **parameters):
        return self.call("/goog/cdp/execute", cmd=command, params=parameters)

    def resize(self, width, height):
        self.devtools("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)

    def read(self, selector):
        return self.evaluate(f"[...document.querySelectorAll({json.dumps(selector)})].map((node) => node.textContent)")

    def text(self):
        return self.evaluate(f"window.CodeMirror ? {VIEW}.getValue() : document.querySelector('#text').value")

    def visit(self, fragment=""):
        self.call("/url", url=self.server.url + fragment)
        wait_until(lambda: self.count("optgroup[label=Examples]"))

    def enter(self, text):
        """Opens the text from a link, and leaves the focus in the editor."""
        self.visit("#text=" + base64.urlsafe_b64encode(text.encode()).decode())
        wait_until(lambda: self.text() == text)
        self.evaluate(f"(window.CodeMirror ? {VIEW} : document.querySelector('#text')).focus()")

    def reload(self):
        self.call("/refresh")
        wait_until(lambda: self.count("optgroup[label=Examples]"))

    def choose(self, title):
        before = self.text()
        self.click(f"//option[starts-with(., '{title}')]")
        wait_until(lambda: self.text() != before)

    def finished(self):
        """The summary, once nothing is running."""
        wait_until(lambda: self.count("#stop:disabled"), 120)
        return self.read("#status")[0]

    def answer(self, text):
        self.enter(text)
        self.press(CONTROL + ENTER)
        return self.finished()

    def act(self, label, card="last()"):
        self.click(f"(//button[. = '{label}'])[{card}]")
        self.finished()

    def focused(self):
        return self.evaluate("document.activeElement.id || document.activeElement.ariaLabel || document.activeElement.textContent")

    # ---- Answers ----

    def test_it_opens_on_the_dolls(self):
        self.visit()
        self.assertEqual(self.finished(), "2 yes · 1 no")
        self.assertGreater(self.count(".doll[open] .doll[open] .doll"), 0)
        self.photograph("workbench")
        self.emulate("dark")
        self.photograph("workbench-dark")
        self.resize(390, 1100)
        self.photograph("workbench-phone")
        self.click("//summary[. = 'The derivation']")
        self.assertIn("⊢ m m 2 ⇒ 2", self.read(".tree")[0])
        self.assertEqual(self.evaluate("performance.getEntriesByType('resource').filter((entry) => !entry.name.startsWith(location.href))"), [])

    def test_errors_progress_and_stopping(self):
        self.enter(MIXED)
        self.press(CONTROL + ENTER)
        wait_until(lambda: re.search(r"depth.*\(\d+\.\d s\)", "".join(self.read(".running .activity"))))
        self.assertEqual((self.read("#answers .verdict"), self.read("#status")), (["yes", "error", "running", "waiting"], ["1 of 3 answered"]))
        self.assertEqual((self.read(".underlined"), self.count(".remark.error"), self.count(".badge")), (["⇒"], 1, 3))
        for name, size in ("wide", (1280, 840)), ("narrow", (360, 1240)):
            self.resize(*size)
            for scheme in "dark", "light":
                self.emulate(scheme)
                self.assertTrue(self.evaluate("document.documentElement.scrollWidth <= document.documentElement.clientWidth"))
                self.photograph(f"workbench-{name}-{scheme}")
        self.press(ESCAPE)
        self.assertEqual(self.finished(), "1 error · 1 yes · 2 stopped")
        wait_until(lambda: not self.server.runners())
        self.click("//button[. = 'line 4']")
        self.assertEqual(self.evaluate(f"{VIEW}.getSelection()"), "⇒")

    def test_places_count_characters(self):
        self.assertEqual(self.answer("check |- 𝜆x. 𝜆y. oops => {}; run 1"), "1 error · 1 result")
        self.assertEqual(self.read(".underlined"), ["oops"])
        self.assertEqual(self.answer("lang systemf;\ntype 1 2;"), "1 ill-typed")
        self.assertEqual(self.count(".remark.error"), 1)

    def test_many_marks_are_drawn_together(self):
        self.enter("check (;\n" * 200)
        self.evaluate(f"{VIEW}.on('update', () => {{ window.layouts = (window.layouts ?? 0) + 1; }})")
        self.press(CONTROL + ENTER)
        self.assertEqual(self.finished(), "200 errors")
        self.assertIn(self.evaluate("window.layouts"), range(1, 100))

    def test_the_statement_at_the_cursor(self):
        self.enter("def a = 1;\ncheck |- a => 1;\ncheck |- a => 2 expect yes;\ncheck (;")
        self.press(DOWN, DOWN, SHIFT + ENTER)
        self.assertEqual((self.finished(), self.read(".query")), ("1 no · 1 failed", ["check |- a => 2 expect yes;"]))
        self.press(DOWN, SHIFT + ENTER)
        self.assertEqual((self.finished(), self.text().count("\n")), ("1 error", 3))

    def test_the_next_witness(self):
        self.answer("exists int n with n * n = 4")
        self.act("Next witness")
        self.assertEqual(sorted(self.read(".atom")), ["-2", "2"])
        self.photograph("workbench-next")
        self.answer("exists table t with t in E[[\\x. x]]")
        for _ in range(3):
            self.act("Next witness")
        self.assertEqual((len(set(self.read(".groups"))), self.count(".next")), (4, 1))

    def test_a_context_runs(self):
        self.answer("def plus0 x = x + 0; check E[[plus0]] = E[[\\x. x]]; def plus0 = 1;")
        self.act("Run the context")
        first, second = self.read(".runs .verdict")
        self.assertEqual((first, second), ("stuck", "integer"))
        self.photograph("workbench-context")
        self.answer("forall term e: ⊢ let x = e in 0 ≃ 0")
        self.act("Run the context")
        self.assertEqual([verdict == "integer" for verdict in self.read(".runs .verdict")], [False, True])
        self.assertRegex(self.read(".runs")[0], r"the divisor is 0, in 1 / 0\.")

    def test_downloads(self):
        self.devtools("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(self.folder))
        text = "def sq x = x * x;\nexists int n with |- sq n => 49;"
        self.answer(text)
        self.act("Next witness")

        def downloaded(label, name):
            self.act(label)
            return wait_until(lambda: (self.folder / name).exists() and (self.folder / name).read_text())
        downloaded("Certificate", "line2_2.json")
        self.assertIn(f"val n = {self.read('.atom')[-1]};", self.succeed("verify", self.folder / "line2_2.json"))
        self.assertRegex(downloaded("Coq", "line2_2.v"), r"(?s)Inductive.*<editor>:2.*Theorem.*Qed\.")
        self.assertRegex(downloaded("LaTeX", "line2_2.tex"), r"(?s)\\documentclass.*49.*\\end\{document\}\n$")
        self.assertEqual(downloaded("Save", "queries.mq"), text)

    def test_users_text_stays_text(self):
        self.write(f"offered/{HOSTILE_NAME}", HOSTILE_TEXT + 'include "<img src=x onerror=alert(1)>"; check `<img src=x>` <b>;')
        self.visit()
        self.choose("a<script>")
        self.press(CONTROL + ENTER)
        self.assertIn("error", self.finished())
        self.assertIn("<img src=x onerror=alert(1)>", self.read(".remark")[0])
        self.assertEqual((self.evaluate("document.title"), self.count("main img"), self.count("body script:not([type='application/json'])")), ("Matryoshka", 0, 0))

    # ---- Texts ----

    def test_the_menu(self):
        self.visit()
        self.assertEqual(self.read("[label=Examples] > option"), [path.name for path in EXAMPLES])
        self.choose("week1.mq")
        self.assertEqual(self.text(), "check 1 = 1;\n")
        self.choose("factorial.mq")
        self.press(CONTROL + ENTER)
        self.assertEqual(self.finished(), "4 yes · 2 no")
        self.choose("The tutorial")
        self.press(CONTROL + ENTER)
        self.assertNotRegex(self.finished(), "error|warning|failed")
        queries = "".join(re.findall(r"(?ms)^```mq\n(.*?)^```", (ROOT / "docs/learn/tutorial.md").read_text()))
        self.assertEqual(re.sub(r"#.*|\s", "", self.text()), re.sub(r"#.*|\s", "", queries))
        self.photograph("workbench-tutorial")

    def test_text_survives_a_reload_an_example_and_a_link(self):
        self.visit()
        self.choose("week1.mq")
        self.evaluate(f"{VIEW}.focus()")
        self.press(*"#λ", ENTER)
        mine = "#λ\ncheck 1 = 1;\n"
        self.reload()
        self.assertEqual(self.text(), mine)
        self.click("//option[. = 'week1.mq']")
        wait_until(lambda: self.text() == "check 1 = 1;\n")
        self.enter("run 𝜆x. x")
        self.press("#")
        self.reload()
        self.assertEqual(self.text(), "#run 𝜆x. x")
        self.choose("week1.mq, ")
        self.assertEqual(self.text(), mine)
        self.visit("#text=%%%")
        self.assertEqual(("damaged" in self.read("#notice")[0], self.text()), (True, mine))
        self.click("//button[. = 'Discard']")
        self.call("/alert/accept")
        self.assertEqual((self.text(), self.count("[label='Your texts'] > option")), ("#run 𝜆x. x", 2))

    def test_a_link_carries_the_text(self):
        text = "# ???>>>~~~ 𝜆\nrun 1"
        self.enter(text)
        self.devtools("Browser.grantPermissions", permissions=["clipboardReadWrite", "clipboardSanitizedWrite"])
        self.click("//button[. = 'Copy link']")
        link = self.call("/execute/async", script="navigator.clipboard.readText().then(arguments[0])", args=[])
        self.assertEqual(link, f"{self.server.url}#text={base64.urlsafe_b64encode(text.encode()).decode().rstrip('=')}")
        self.evaluate(f"{VIEW}.focus()")
        self.press("#")
        self.reload()
        self.assertEqual(self.text(), "#" + text)

    def test_a_file_can_be_opened(self):
        self.enter("run 1")
        (element,) = self.call("/element", using="css selector", value="#upload").values()
        self.call(f"/element/{element}/value", text=str(self.write("old.mq", "run 2 × 3".encode("cp1252"))))
        wait_until(lambda: self.text() == "run 2 × 3")
        self.choose("From a link")
        self.assertEqual(self.text(), "run 1")

    def test_text_that_cannot_be_stored_stays_in_the_menu(self):
        self.enter("run 1")
        self.evaluate("void (Storage.prototype.setItem = () => { throw new DOMException('full'); })")
        self.press("#")
        self.assertIn("cannot keep your text", self.read("#notice")[0])
        self.choose("demo.mq")
        self.choose("From a link")
        self.assertEqual(self.text(), "#run 1")

    def test_a_refusal_is_shown(self):
        self.serve("--queue", 1)
        self.server.start(HOPELESS)
        self.assertEqual(self.answer("run 1"), "1 error")
        self.assertIn("The server is busy", self.read("section.error")[0])
        self.assertEqual({entry["source"] for entry in self.call("/se/log", type="browser")}, {"network"})

    def test_two_tabs_do_not_overwrite_each_other(self):
        self.enter("run 1")
        first = self.call("/window", "GET")
        self.call("/window", handle=self.call("/window/new")["handle"])
        self.enter("run 1")
        self.press("a")
        self.call("/window", handle=first)
        self.evaluate(f"{VIEW}.focus()")
        self.press("b")
        self.choose("demo.mq")
        texts = set()
        for position in 1, 2:
            self.click(f"//optgroup[1]/option[{position}]")
            texts.add(self.text())
        self.assertEqual(texts, {"arun 1", "brun 1"})

    def test_a_lost_connection_loses_no_text(self):
        self.enter(f"run 1; {HOPELESS}")
        self.press(CONTROL + ENTER)
        wait_until(lambda: self.count(".result.badge, section.result"))
        self.server.process.kill()
        self.finished()
        self.assertIn("connection to the server was lost", self.read("section.error")[0])
        self.press(*"run", " ", "2", ";")
        self.serve("--port", self.server.address[1])
        self.reload()
        self.assertEqual(self.text(), f"run 2;run 1; {HOPELESS}")
        self.assertEqual({entry["source"] for entry in self.call("/se/log", type="browser")}, {"network"})

    # ---- The keyboard ----

    def type_signs(self):
        self.enter("")
        for spelling in "check ", "|-", "\\", "x. x ", "=>", "{}", " and", " 1 ", "~=", "~<", "\\/", " implies", "|->", " E[[":
            self.press(*spelling, *TAB * (not spelling.endswith(" ")))
        self.press(*"begin", TAB)
        self.assertEqual((self.text(), self.focused()), ("check ⊢λx. x ⇒∅ ∧ 1 ≃≲⊔ ⟹↦ E⟦begin⟧", "run"))
        self.press(SHIFT + TAB, SHIFT + TAB, RIGHT, ENTER)
        self.assertTrue(self.text().endswith("begin⊢⟧"))

    def test_signs_by_keyboard(self):
        self.type_signs()
        self.assertLessEqual(set("⊢λ⇒≃≲⊔⟹"), set("".join(self.read(".cm-sign"))))

    def test_the_keyboard_reaches_everything(self):
        self.visit()
        self.finished()
        stops = []
        while len(stops) < 100 and "LaTeX" not in stops:
            self.press(TAB)
            stops.append(self.focused())
            if stops[-1] == "show-help":
                self.press(ENTER)
                self.assertEqual(self.count("dialog[open]"), 1)
                self.photograph("workbench-help")
                self.press(ESCAPE)
        self.assertEqual(stops[:9], ["menu", "open", "save", "share", "show-help", "λ", "Queries", "run", "run-statement"])
        self.assertLessEqual({"M22 rows", "The derivation", "Next witness", "LaTeX"}, set(stops))

    def test_without_codemirror(self):
        """The browser is kept from the script that such a build leaves empty."""
        self.devtools("Network.enable")
        self.devtools("Network.setBlockedURLs", urls=["*/codemirror.js"])
        self.type_signs()
        self.assertEqual((self.answer("run 1;\ncheck |- oops => 1;"), self.count(".CodeMirror")), ("1 error · 1 result", 0))
        self.photograph("workbench-plain")
        self.click("//button[. = 'line 2']")
        self.press("2", SHIFT + ENTER)
        self.assertEqual(self.finished(), "1 no")
        self.reload()
        self.assertEqual(self.text(), "run 1;\ncheck |- 2 => 1;")
