"""Files as people save them, slips as people make them, and input far beyond real use."""
import resource
import subprocess
import sys

from support import PROGRAM, ROOT, TestCase, answers, complaints, run

# A small parent, since a child's peak starts from that of the process that forked it.
PEAK_MEMORY = """import resource, subprocess, sys
subprocess.run(sys.argv[1:])
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024))"""

CLEAN = """# café
def f' = \\x. x - 1;
check |- f' 3 => 2 expect yes;
exists table t with t in E[[f']] and (1, 0) in t expect yes;
"""


class SavedFiles(TestCase):
    def summary(self, contents):
        found = answers(self.write("file.mq", contents))
        return [(answer["line"], answer["verdict"], answer["tables"]) for answer in found]

    def test_each_form_gives_the_same_answers(self):
        expected = self.summary(CLEAN)
        self.assertEqual(len(expected), 2)
        pasted = CLEAN.replace("\\x. x - 1", "𝜆𝑥. 𝑥 − 1").replace("f' 3 =>", "f’ 3 ⟹").replace("in E[[f']]", "∈ ℰ⟦f′⟧").replace("|-", "∅ ⊢")
        forms = {name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1")}
        forms.update(crlf=CLEAN.replace("\n", "\r\n"), cr=CLEAN.replace("\n", "\r"), no_break=CLEAN.replace(" ", "\u00a0"),
                     no_final_newline=CLEAN.rstrip(";\n"), pasted=pasted, tabs=CLEAN.replace(" ", "\t"))
        for name, contents in forms.items():
            self.assertEqual(self.summary(contents), expected, name)


class Errors(TestCase):
    def test_the_line_and_a_caret_counted_in_characters(self):
        result = run(self.write("a.mq", "# λ\ncheck ∅ ⊢ λx. x + ⇒ 1;"))
        self.assertEqual((result.returncode, result.stdout), (2, ""))
        self.assertEqual(result.stderr, f"{self.folder}/a.mq:2:19: error: expected a term, but found `⇒`\n"
                         f"check ∅ ⊢ λx. x + ⇒ 1;\n{' ' * 18}^\n")

    def test_slips_are_named(self):
        for text, message in (
                ("check |- 1 -> 1", "1:12: error: a judgement is written `|- e => v`"),
                ("check |- fun x -> x => {}", "1:10: error: a function is written `\\x. e`, not with `fun`"),
                ("check |- \\x -> x => {}", "with `.`, not `->`"),
                ("check |- 1 == 1 => 1", "equality is written `=`"),
                ("check 1 = 1\ncheck 2 = 2", "2:1: error: a `;` is missing before `check`"),
                ("def a = 1\ndef b = 2;", "2:1: error: a `;` is missing before `def`"),
                ("def a = 1\ncheck |- a => 1", "2:1: error: a `;` is missing before `check`"),
                ("def a = 1 def b = 2; check |- b => 2", "a `;` is missing before `def`"),
                ("check 1 = 1 expect yes\ncheck 1 = 1", "a `;` is missing"),
                ("run 1\nrun 2", "a `;` is missing before `run`"),
                ("Check 1 = 1", "write `check`, not `Check`"),
                ("check |- If 1 then 2 else 3 => 2", "write `if`, not `If`"),
                ("check 1 = 1 AND 2 = 2", "write `and`, not `AND`"),
                ("chek 1 = 1", "did you mean `check`?"),
                ("def fact = 1; check |- fcat => 1", "unbound name `fcat`; did you mean `fact`?"),
                ("def F = r 1; check |- F => 1", "1:23: error: unbound name `r`, free in `F` at 1:9"),
                ("def f x = f x; check |- f => {}", "use `def rec`"),
                ("def f = 1; check f = 1", "`f` is a term"),
                ("check |- 1 + \\x. x => 1", "needs parentheses"),
                ("check |- f \\x. x => 1", "needs parentheses"),
                ("check 1 < 2 < 3", "do not chain"),
                ("check |- (1 => 1", "expected `)`"),
                ("check |- 1.5 => 1", "whole number"),
                ("check |- (1, 2) => 1", "a pair needs `lang refs`"),
                ("check |- 1 => wrong", "keyword of `lang"),
                ("check 1 = 1; lang refs", "must be the first statement"),
                ("check 1 = 1 iff E[[1]] = E[[1]]", "must be a conjunct"),
                ("exists t, t with t = t", "bound twice"),
                ("exists t: t = t", "expected `with`"),
                ("val v = 1 / 0", "has no value"),
                ("subtype 1 & 2 <: top", "only function types"),
                ("check 1 = 1 within row 3", "expected `rows`, `depth` or `width`"),
                ("include “a.mq”", "curly"),
                ("\033[32mrun 1\033[0m", "colour code"),
                ('include "nowhere.mq"', "1:1: error: cannot read nowhere.mq"),
                (f'lang refs; include "{ROOT}/examples/polymorphism.mq"', "`lang refs` is in force")):
            result = run("-e", text)
            self.assertEqual(result.returncode, 2, text)
            self.assertIn(message, result.stderr, text)

    def test_near_misses_get_our_spelling(self):
        comments = "comments start with `#`"
        for text, message in (
                ("run \\xy. x", "several need spaces: `\\x y.`"), ("run \\xyz. xz(yz)", "`\\x y z.`"),
                ("run \\x. xx", "needs spaces: `x x`"), ('include "prelude"; run SKK', "`S K K`"),
                ("run \\list. lsit", "did you mean `list`?"), ("run succ 1", '`include "prelude";` defines it'),
                *((text, comments) for text in ("-- c", "--c", "(* c *)", "// c", "/* c */", "{- c -}", "% c", "run 1 (* c *)",
                                                "check 1 = 1 -- fine", "check 1 = 1 -- it's fine?", "check 1 = 1 // fine")),
                *((f"exists {text} n = 1", "expected `with` after the unknowns") for text in ("n where", "int n where", "n such that", "n:")),
                *((text, "expected `:` after the unknowns") for text in ("forall v, v sub v", "forall v with v sub v")),
                ("forall n : int. n = n", "`int n`"), ("forall n in 0 to 3: n = n", "LOW..HIGH"), ("forall n in [0, 3]: n = n", "LOW..HIGH"),
                ("forall x: exists y: x = y", "expected `with`"),
                *((text, "inequality is written `!=`") for text in ("check 1 <> 2", "check 1 /= 2", "run 1 <> 2", "run 1 /= 2")),
                ("check 3 mod 2 = 1", "is written `%`"), ("run 3 mod 2", "is written `%`"), ("run 2 ^ 3", "no power operator"),
                ("let x = 1", "`def f x = e;`"), ('import "a"', '`include "path";`'), ("x = 1", "`def x = ...`"),
                ("|- 1 => 1", "`check FORMULA;`"), ("check f 1 = 2", "write `|- f 1 => 2`"), ("check |- f 1 = 2;", "write `|- f 1 => 2`"),
                ("check f (f 1) + 1 = 2 expect yes", "write `|- f (f 1) + 1 => 2`"), ("check (\\x. x) 1 = 1", "write `|- (\\x. x) 1 => 1`"),
                ("def f x = x; check f(1) = 2", "write a judgement"),
                ("run let f n = if n then f (n - 1) else 0 in f 1", "needs `let rec f`"), ("def rec f = 1", "`rec` defines functions"),
                ("val t", "expected `(` or `=`, but"), ("val t(n)", "expected `=`, but"), ("val f = \\x. x", "named by `def`"),
                ("def f(x, y) = x", "need no parentheses"), ("pred p x = x = 1", "`pred NAME(x, ...) = FORMULA`"),
                ("def a = 1\npred p(x) = x sub x", "2:1: error: a `;` is missing before `pred`"),
                ("check {1 -> 2} = {}", "`v |-> w`"), ("check {1, 2} = {}", "`v |-> w`"), ("check 1 = 1 <=> 1 = 1", "`iff`"),
                ("check 1 = 1 /\\ 1 = 1", "joined by `and`"), ("run 1 and 2", "`&&`"), ("run if 1 then 2 elif 3 then 4 else 5", "`else if`")):
            result = run("-e", text)
            self.assertEqual(result.returncode, 2, text)
            self.assertIn(message, result.stderr, text)

    def test_a_definition_that_runs_on_loads_with_a_warning(self):
        for text, message in (("def a = 1 run a;", "1:11: warning: a `;` is missing before `run`"),
                              ("def a = 1 def b = 2;", "1:11: warning: a `;` is missing before `def`"),
                              ("def a = 1 -- the first\n;", "1:11: warning: `--` is two minus signs; comments start with `#`")):
            result = run("-e", text + "run 5")
            self.assertEqual((result.returncode, result.stderr.count("warning")), (0, 1), text)
            self.assertIn(message, result.stderr)
            self.assertIn("integer: 5", result.stdout)
        for text in "def a run = f run", "def run = 1; def a = f run", "def a = type + 1", "def a x = 1 -- x", "def a = f\npred 3":
            self.succeed("-e", text)

    def test_one_letter_is_no_misspelling_of_another(self):
        self.assertIn("unbound name `q`\n", run("-e", "run \\n. q").stderr)


class Limits(TestCase):
    def run_capped(self, text):
        return run(self.write("large.mq", text), preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30)))

    def test_past_a_limit_the_refusal_is_short_and_located(self):
        doubling = "def a0 = 1;" + "".join(f"def a{n + 1} = a{n} + a{n};" for n in range(40)) + "check |- a40 => 0"
        self.write("self.mq", 'include "other.mq";')
        self.write("other.mq", 'include "self.mq";')
        for n in range(70):
            self.write(f"deep{n}.mq", f'include "deep{n + 1}.mq";')
        for text, message in ((f"check |- {'(' * 2000000}1{')' * 2000000} => 1", "nests deeper"), (doubling, "larger than the limit"),
                              ("check |- 1" + "+1" * 100000 + " => 1", "nests deeper"), ("check " + "¬" * 1000000 + "1 = 1", "nests deeper"),
                              ("check 1 = " + "9" * 2000000, "digits"), ("def " + "a" * 5000000 + " = 1", "longer than"),
                              ('include "self.mq"', "includes itself"), ('include "deep0.mq"', "includes"), ('include "/dev/zero"', "MiB")):
            result = self.run_capped(text)
            self.assertEqual(result.returncode, 2, message)
            self.assertRegex(result.stderr, r"^\S+:\d+:\d+: error: .*" + message)
            self.assertLess(len(result.stderr), 700)

    def test_below_the_limits_large_input_is_answered(self):
        doubling = "val a0 = {};" + "".join(f"val a{n + 1} = {{(a{n}, a{n})}};" for n in range(40))
        rows = ", ".join(f"({n}, {n + 1})" for n in range(50000))
        for text in (doubling + "exists t with t in E[[a40]] and t != {}", f"val t = {{{rows}}}; check |- \\x. t x => t and functional(t)",
                     "".join(f"def d{n} = \\x. x + {n};" for n in range(200000)) + "check |- d199999 1 => 200000", "check |- 0" + "+1" * 9000 + " => 9000",
                     f"check |- {'(' * 5000}1{')' * 5000} => 1", "#" * 5000000 + "\ncheck 1 < " + "9" * 500000):
            result = self.run_capped(text + " expect yes")
            self.assertEqual((result.returncode, complaints(result)), (0, ""), text[:50])
            self.assertLess(len(result.stdout), 5000)

    def test_a_long_file_takes_little_more_memory_than_its_text(self):
        size = (32 << 20) - 100
        for filler, line in (("\n" * size, size + 1), ("#" * size + "\n", 2)):
            path = self.write("long.mq", filler + "run 1")
            measured = subprocess.run([sys.executable, "-c", PEAK_MEMORY, PROGRAM, path], capture_output=True, text=True)
            answer, peak = measured.stdout.strip().rsplit("\n", 1)
            self.assertIn(f"long.mq:{line}: run 1", answer)
            self.assertLess(int(peak), 110 << 20)

    def test_an_inner_claim_over_a_family_keeps_one_z3_context(self):
        text = ("val sum(n) = if n = 0 then 0 else n + sum(n - 1);"
                "forall k in 0..300: exists int n with n >= 0 and sum(n) <= k and k < sum(n + 1)")
        measured = subprocess.run([sys.executable, "-c", PEAK_MEMORY, PROGRAM, "--timeout", "60", "-e", text], capture_output=True, text=True)
        answer, peak = measured.stdout.strip().rsplit("\n", 1)
        self.assertIn("  yes: ", answer)
        self.assertLess(int(peak), 110 << 20)

    def test_a_run_deeper_than_the_limit_is_unknown(self):
        down = "def rec down n = if n = 0 then 0 else 1 + down (n - 1);"
        (answer,) = answers("--timeout", 100, "--encoding", "unfold", "-e", down + "check |- down 1000000 => 1000000 within depth 3000000")
        self.assertEqual(answer["verdict"], "unknown")
        self.assertIn("steps", answer["reason"])
        self.assertIn("out_of_steps", answers("-e", down + "run down 100000000")[0]["result"])
