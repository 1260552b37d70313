"""--keep-going and --check: where reading goes on after an error, and what depends on that error."""
import json
import os
import random
import re

from support import HOPELESS, PROGRAM, TestCase, run


class KeepGoing(TestCase):
    def objects(self, text, *options):
        result = run("--keep-going", "--json", *options, self.write("main.mq", text))
        objects = [json.loads(line) for line in result.stdout.splitlines()]
        errors = [each for each in objects if "column" in each]
        self.assertEqual(result.returncode == 2, bool(errors), result.stderr)
        for error in errors:
            self.assertEqual([*error], ["format", "file", "line", "column", "error"])
            self.assertIn(f"{error['file']}:{error['line']}:{error['column']}: error: ", result.stderr)
        return objects

    def outline(self, text):
        """Such as "1! 2 3?": line 1 has an error, line 2 is answered, and line 3 is in doubt."""
        return " ".join(str(each["line"]) + ("" if "column" not in each else "?" if "may be part of" in each["error"] else "!")
                        for each in self.objects(text))

    def assert_outlines(self, *cases):
        for text, outline in cases:
            with self.subTest(text=text):
                self.assertEqual(self.outline(text), outline)

    def messages(self, text):
        return [each.get("error") or each.get("verdict", "result") for each in self.objects(text)]


class Recovery(KeepGoing):
    def test_an_unclosed_bracket_costs_one_statement(self):
        self.assert_outlines(
            ("check |- (\\x. x 1 => 1;\ncheck 1 = 1;", "1! 2"),
            ("check 1 in E[[1;\nexists int n with n = 1;", "1! 2"),
            ("check 1 in E[[1];check 1 = 1;", "1! 1"),
            ("val t = {(1, 2);\nrun 1;\nval u = {(1, 2)\nrun 2;", "1! 2 3! 4"),
            ("check (1 = 1;\ncheck 2 = 2;\ncheck 3 = 3);\ncheck 4 = 4;", "1! 2 3! 4"),
            ("check (1 = 1; chekc 2 = 2; check 3 = 3;", "1! 1! 1"),
            ("check 1 = 1;\ncheck (2 =", "1 2!"),
            ("check 1 = 1;\n;; check (2 = # the end\n\n", "1 2!"))

    def test_a_missing_semicolon_costs_the_statement_before_it(self):
        statements = ["def a = 1", "val b = 1", "pred p(x) = x = 1", "check 1 = 1", "check 1 = 1 expect yes", "run 1",
                      "exists int n with n = 1", "forall int n: n = n", "∀ int n. n = n", "typof 1", "valof 1", "subtype 1 <: 1",
                      "enumerate 1 1", "illustrate E[[1]]", "optimize 1 1", "check 1 = 1 within rows 1"]
        pairs = [(first, second) for first in statements for second in statements[3:]]
        objects = self.objects("".join(f"{first}\n{second};\n" for first, second in pairs))
        self.assertEqual([(each["line"], "column" in each) for each in objects],
                         [(line, line % 2 == 1) for line in range(1, 2 * len(pairs) + 1)])
        self.assertEqual({each["error"] for each in objects[::2]}, {"a `;` is missing after this statement"})
        self.assert_outlines(("check 1 = 1 check 2 = 2;", "1! 1"), ("check 1 = 1 # hidden;\ncheck 2 = 2;", "1! 2"),
                             ("  check 1 = 1\n  check 2 = 2\n  check 3 = 3", "1! 2! 3"),
                             ('include "prelude";\ndef a = 1\npred p(x) = x > 0;\ncheck p(1);', "2! 4"),
                             ("check 1 = 1 expect yes:\nexists int n with n = 1;", "1! 2"))

    def test_an_error_lies_in_the_statement_that_it_costs(self):
        self.assertEqual(self.messages("lang refs;\ndef f r = (r := 1;\ncheck 1 = 1;"),
                         ["expected `)` or `;` or `,`, but found the end of the statement", "yes"])
        self.assertEqual([(each["line"], each["error"]) for each in self.objects("def a = 1 def b = 2;\nrun b;")],
                         [(2, "at 1:11, a `;` is missing before `def`, so `b` is not defined")])

    def test_the_tail_of_a_broken_statement_is_not_answered(self):
        self.assert_outlines(
            ("check 1 = = 1 and\nexists int n with n = 1;\nrun 1;", "1! 3"),
            ("forall x in 1..oops:\nexists int y with y = 1;\nrun 1;", "1! 3"),
            ("forall x y z:\n  exists int y with y = 1;\nrun 1;", "1! 3"),
            ("forall int x\nexists int y with y = 1;\nrun 1;", "1! 2? 3"),
            ("forall int x; exists int y with y = 1;\nrun 1;", "1! 1? 2"),
            ("check 1 = 2 implys\nexists int y with y = 1;\nrun 1;", "1! 2? 3"),
            ("froall x:\nforall int y: y = y;\nrun 1;", "1! 2? 3"),
            ("check $ =\nvalof(1 -> 2);\nrun 1;", "1! 2? 3"),
            ("def f run = $ +\nrun 3;\nrun 1;", "1! 2? 3"),
            ("def run x = x;\ndef f = $ +\n  run 3;\ncheck 1 = 1;", "2! 4"),
            ("lang systemf;\nrun $ \\x: forall a. a. x;\nrun 1;", "2! 3"))

    def test_a_semicolon_that_is_sequencing_ends_nothing(self):
        self.assert_outlines(
            ("lang refs;\nrun (ref $; 2;\n  3);\nrun 4;", "2! 4"),
            ("lang refs;\nrun (ref 1; 2;\n  3;\nrun 4;", "3! 4"),
            ("lang refs;\nrun let run = \\x. x in ($; run 1; 2);\nrun 4;", "2! 3"),
            ("lang refs;\nrun let run = \\x. x in ($;\nrun 1;\n2);\ncheck 1 = 1;", "2! 3? 5"),
            ("lang refs;\nrun let run = \\x. x in 0; run 1; 2);\ncheck 1 = 1;", "2 2 2! 3"),
            ("lang refs;\nrun let run = $ in 0; run 1; 2);\ncheck 1 = 1;", "2! 3"),
            ("lang refs;\nrun (oops; run 1; 2);\nrun 4;", "2! 2? 3"),
            ("lang refs;\nrun (1; 2;\nchekc 1 = 1;\nrun 4;", "2! 3! 4"),
            ("run (1; 2; 3);\nrun 4;", "1! 2"))

    def test_foreign_comments_prose_and_strings(self):
        self.assert_outlines(
            ("// check 1 = 2;\nexists int n with n = 1;", "1! 2"),
            ("run 1; -- we check it; run 2;\nrun 3;", "1 1! 2"),
            ("(* not this:\ncheck 1 = 2;\n*)\nrun 1;", "1! 4"),
            ("(* unclosed\nexists int n with n = 1;\n(* closed *) run 1;", "1! 2 3! 3"),
            ("/* check 1 = 1 and\nexists int n with n = 1;\nrun 1;", "1! 3"),
            ("run 1 (* not this:\nrun 2;\n*);\nrun 3;", "1! 2? 4"),
            ("run (* 2 3);\nrun 4;", "1! 2"),
            ("Exercise 3.\nexists int n with n = 1;", "1! 2"),
            ("for all x:\nexists int n with n = 1;\ncheck 1 = 1; and\nexists int n with n = 1;", "1! 2? 3 3! 4?"),
            ("Now we check that it is so.\ncheck 1 = 1;", "1! 2"),
            ('include "a.mq;\nrun 1;', "1! 2"),
            ('include "a; run 1;.mq";\nrun 2;', "1! 2"),
            ('include "a.mq; run 1; include "b.mq";\nrun 2;', "1! 1? 1? 2"))

    def test_bad_bytes(self):
        self.assert_outlines((b"run 1;\nrun \xff\x00\x01 2;\nrun 3;", "1 2! 3"), (b"\x00\x1b[0m\nrun 3;", "1! 2"),
                             (b"run 1;\n\x81run 2;\nrun 3;\n\xe2\x82", "1 2! 3 4!"),
                             ("run (;\r\nrun 2;".encode("utf-16"), "1! 2"))

    def test_a_limit_costs_one_statement(self):
        self.assert_outlines(("run " + "(" * 100000 + ";\nrun 2;", "1! 2"), ("run " + "x" * 2000 + ";\nrun 2;", "1! 2"),
                             ("val f(n) = f(n + 1);\nval v = f(0);\ncheck v = 1;\nrun 2;", "2! 3! 4"))

    def test_too_many_errors_end_the_file_aloud(self):
        result = run("--keep-going", self.write("many.mq", "run 1;\n" + "check oops expect yes;\n" * 1500))
        self.assertEqual(result.stderr.count(": error: "), 1001)
        self.assertIn("many.mq:1002:1: error: too many errors, so the rest of this file is not read", result.stderr)
        self.assertTrue(result.stderr.endswith("\n0 of 1500 expectations met\n"))

    def test_so_does_too_much_looking_ahead(self):
        self.assertEqual(self.messages("lang refs; def run = 1; check 1 = 1; check (" + "$; run " * 20000),
                         ["yes", "too many errors, so the rest of this file is not read"])


class Dependence(KeepGoing):
    def test_an_older_definition_never_stands_in(self):
        olds = {"def x = 1": ["run x", "def y = x;\nrun y", "check |- x => 1", "check 1 in E[[x]]"],
                "val x = 1": ["check x = 1", "run x", "check |- 1 : x", "val y(n) = x;\ncheck y(1) = 1", "forall n in 0..x: n = n",
                              "val y = x;\ncheck y = 1", "forall int n: exists int m with m = n + x"],
                "val x(n) = 1": ["check x(1) = 1", "pred y(n) = x(n) = 1;\ncheck y(1)"],
                "pred x(n) = n = 1": ["check x(1)", "pred y(n) = not x(n);\ncheck y(1)"]}
        broken = ["def x = (", "def x n = $", "val x = oops", "val x(n) = (", "pred x(n) = oops", "def rec w n = ( and x n = 1",
                  "def w n = 1 and x n = 1", "dfe x = 2", "Def x n = 2", "defx = 2", "x = 2", "x n := 2", "let x = 2", "let rec x n = 2",
                  "$def x = 2", "def $x = 2", "1. val x = 2", "def x", "d$ef x = 2", "de]f x n = 2", "dfe x run = 2", "w n = 1\nx n = 2"]
        for damage in broken:
            text = "".join(f"{old};\n{damage};\n{use};\n" for old, uses in olds.items() for use in uses)
            with self.subTest(damage=damage):
                messages = self.messages(text)
                self.assertFalse({"yes", "no", "result"} & {*messages})
                self.assertEqual(sum("this depends on `x`" in each for each in messages), sum(map(len, olds.values())))

    def test_a_swallowed_definition_is_not_passed_over(self):
        self.assertEqual(self.messages("def x = 1;\n  def w = 3\n  def x = 2;\ncheck |- x => 1;")[1:], ["no"])
        self.assertIn("this depends on `x`", self.messages("def x = 1; def w = 3 def x = 2; check |- x => 1;")[-1])

    def test_only_what_uses_the_name_is_lost(self):
        self.assert_outlines(
            ("def x = 1;\ndef y = x;\nrun x;\ndef x = (;\nrun y;\nrun \\x. x;\nexists int x with x = 1;\nrun x;\ndef x = 2;\nrun x;",
             "3 4! 5 6 7 8! 10"),
            ("def x = (;\ndef y = x;\ndef x = 2;\nrun y;", "1! 4!"),
            ('include "prelude";\ndef twice f = (;\nrun twice I 1;\nrun I 1;', "2! 3! 4"),
            ("val t = {};\nchekc t = {};\ncheck t = {};", "2! 3"))
        self.assertNotIn("gone", run("--keep-going", "-e", "val gone = (; exists t with t = {}").stdout)

    def test_an_included_file_recovers_too(self):
        self.write("library.mq", "def a = 1;\ndef b = (;\ncheck ( expect yes;\ndef c = 3;")
        text = 'def b = 0;\ninclude "library.mq";\nrun a + c;\nrun b;\ncheck 1 = 1 expect yes;'
        self.assertEqual([(os.path.basename(each["file"]), each["line"], "error" in each) for each in self.objects(text)],
                         [("library.mq", 2, True), ("library.mq", 3, True), ("main.mq", 3, False), ("main.mq", 4, True), ("main.mq", 5, False)])
        self.assertTrue(run("--keep-going", self.folder / "main.mq").stderr.endswith("\n1 of 1 expectations met\n"))

    def test_a_failed_include_may_have_defined_anything(self):
        self.write("refs.mq", "lang refs;\ndef z = 1;")
        self.write("nested.mq", 'include "missing.mq";')
        for line in ('include "missing.mq"', "include missing", 'include "open', 'inclde "a.mq"', 'import "a.mq"', 'inc$lude "a.mq"', 'include "main.mq"',
                     'include "refs.mq"', 'include "nested.mq"', 'include "."'):
            with self.subTest(line=line):
                messages = self.messages(f"def a = 1; val v = 1; run a;\n{line};\ndef b = a; def c = z; def z = 1; def d = 4;\n"
                                         "run a; run b; run c; check v = 1; run unbound; run d; check 1 = 1;")
                self.assertEqual([messages[0], *messages[-2:]], ["result", "result", "yes"])
                self.assertEqual([each.startswith("this depends on the statement at ") for each in messages[2:-2]], [True] * 5)

    def test_everything_depends_on_the_calculus(self):
        for line in "lang ref;", "lang;", "lnag refs;", "langrefs;", "lang refs exat;", "def a = 1; lang refs;", "\0lang systemf;":
            with self.subTest(line=line):
                self.assertEqual([each[:30] for each in self.messages(f"{line}\ncheck 1 = 1;\nrun (ref 1; 2);")[1:]],
                                 ["this depends on the `lang` at "] * 2)
        self.assert_outlines(("lang refs\nrun !(ref 1);", "1! 2"), ("// mine\nlang refs;\nrun !(ref 1);", "1! 3"),
                             ("run 1;\nlang lambda;\nrun 2;", "1 2! 3"))

    def test_a_broken_claim_is_no_lemma(self):
        text = ("val total(n) = if n = 0 then 0 else total(n - 1) + n;\nval totals(n) = if n = 0 then 0 else totals(n - 1) + total(n);\n"
                "forall int n: n >= 0 implies total(n) >= 0%s\nforall int n: n >= 0 implies totals(n) >= 0 within depth 5;")
        self.assertEqual([self.messages(text % end)[-1] for end in (";", " expect yse;", "")], ["yes", "bounded-yes", "bounded-yes"])


SHEET = [  # each statement, the name that it defines, and those that it uses
    ("def inc x = x + 1", "inc", ""), ("val t = {(1, 2)}", "t", ""), ("check |- inc => t expect yes", "", "inc t"),
    ("def inc x = (x + 2)", "inc", ""), ("def both x =\n  inc (inc x)", "both", "inc"), ("run both 1", "", "both"),
    ("val row(n) = {(n, n + 2)}", "row", ""), ("pred fits(u) = u in E[[inc]]", "fits", "inc"),
    ("check fits(row(3)) expect yes", "", "fits row"), ("exists int n with n * 2 = 6 expect yes", "", ""),
    ("forall m in 0..1:\n  exists int k with k = m + 1\n  expect yes", "", ""), ("val t = {(2, 4), (3, 5)}", "t", ""),
    ("check (1, 2) in t and\nnot 1 = 2 expect no", "", "t"), ("check E[[(\\x. x) 1]] = E[[1]]", "", ""), ("run 7 * (2 + 4)", "", "")]


class Damage(KeepGoing):
    def damaged(self, chance, text):
        """Each of these makes an error, and leaves the statement's first two words alone or misspells the first."""
        places = [match.start() for match in re.finditer(r"\s", text)][1:] + [len(text)]
        place = chance.choice(places)
        closers = [match.start() for match in re.finditer(r"[)\]}]", text)]
        gone = chance.choice(closers or [None])
        yield text
        yield text[:place] + chance.choice([" $", " (", " )", " ]]", ' "', " \0", " then", " (*", " E[["]) + text[place:] + ";"
        yield text[1] + text[0] + text[2:] + ";"
        if closers:
            yield text[:gone] + text[gone + 1:] + ";"

    def test_each_statement_in_turn(self):
        chance = random.Random(int(os.environ.get("SEED", 1)))
        for lang in "lambda", "refs":
            sheet = SHEET if lang == "lambda" else [
                ("def bump r = (r := !r + 1;\n  !r)", "bump", ""), ("run (let r = ref 1 in (bump r; bump r))", "", "bump"),
                ("check 1 = 1 expect yes", "", ""), ("run (1; 2;\n  3)", "", ""), ("exists int n with n = 2", "", "")]
            starts = [2 + sum(text.count("\n") + 1 for text, _, _ in sheet[:i]) for i in range(len(sheet) + 1)]
            texts = [text + ";" for text, _, _ in sheet]
            whole = {each["line"]: {**each, "stats": 0} for each in self.objects("\n".join([f"lang {lang};", *texts]))}
            for index, (text, _, _) in enumerate(sheet):
                lost, names = set(), set()
                for i, (_, name, uses) in enumerate(sheet):
                    if i == index or names & {*uses.split()}:
                        lost.add(i)
                    names = names | {name} if i in lost else names - {name}
                for damaged in self.damaged(chance, text):
                    if index == len(sheet) - 1 and not damaged.endswith(";"):
                        continue
                    with self.subTest(damaged=damaged):
                        objects = self.objects("\n".join([f"lang {lang};", *texts[:index], damaged, *texts[index + 1:]]))
                        self.assertEqual({each["line"]: {**each, "stats": 0} for each in objects if "error" not in each},
                                         {line: each for line, each in whole.items() if starts.index(line) not in lost})
                        reported = {max(i for i, start in enumerate(starts) if start <= each["line"]) for each in objects if "error" in each}
                        self.assertEqual(reported, {i for i in lost if i == index or not sheet[i][0].startswith("def")})


class Reporting(KeepGoing):
    TEXT = "check 1 = 1 expect yes;\ncheck (2 expect yes;\ncheck 3 = 3 expect no;\ndef a = 1 def b = 2;\nrun 4;\ncheck 5 = expect no"

    def test_errors_stand_between_the_answers(self):
        path = self.write("a.mq", self.TEXT)
        both = self.shell(f"'{PROGRAM}' --keep-going --jobs 3 {path} 2>&1 || true")
        self.assertEqual(re.findall(r"a\.mq:(\d):(?:\d+: (\w+))?", both),
                         [("4", "warning"), ("1", ""), ("2", "error"), ("3", ""), ("5", ""), ("6", "error")])
        self.assertTrue(both.endswith("\n1 of 4 expectations met\n"))

    def test_check_reports_the_same_and_answers_nothing(self):
        path = self.write("a.mq", f"{self.TEXT};\n{HOPELESS};")
        result = run("--check", path)
        self.assertEqual((result.returncode, result.stdout), (2, ""))
        self.assertEqual(re.findall(r"a\.mq:(\d):\d+: (\w+)", result.stderr), [("4", "warning"), ("2", "error"), ("6", "error")])
        self.assertNotIn("expectations", result.stderr)
        self.assertEqual([json.loads(line)["line"] for line in run("--check", "--json", path).stdout.splitlines()], [2, 6])
        self.assertEqual(self.succeed("--check", "-e", "check 1 = 2 expect yes"), "")

    def test_a_file_that_cannot_be_read_is_an_error_with_no_line(self):
        result = run("--keep-going", "--json", self.folder / "missing.mq", "-e", "check 1 = 1 expect yes")
        self.assertEqual([(each["format"], each["line"]) for each in map(json.loads, result.stdout.splitlines())], [(1, 0), (1, 1)])
        self.assertEqual(result.returncode, 2)
        self.assertTrue(result.stderr.endswith("\n1 of 1 expectations met, not counting 1 input that did not load\n"))

    def test_the_count_of_expectations(self):
        for arguments, line in ((["-e", "check 1 = 1"], ""), (["-e", "check 1 = 1 expect yes; run 1"], "1 of 1"),
                                (["-e", "check 1 = 1 expect no", "-e", "check 1 = 2 expect bounded no"], "1 of 2"),
                                (["--count", 3, "-e", "exists int n with n > 0 expect yes"], "1 of 1"),
                                (["--timeout", 0.2, "-e", f"{HOPELESS} expect no"], "0 of 1")):
            self.assertEqual(run(*arguments).stderr, line and f"{line} expectations met\n")

    def test_shards_add_up(self):
        results = [run("--keep-going", "--json", "--shard", f"{k}/2", self.write("a.mq", self.TEXT)) for k in (1, 2)]
        self.assertEqual(sorted(json.loads(line)["line"] for each in results for line in each.stdout.splitlines()), [1, 2, 3, 5, 6])
        self.assertEqual([(each.returncode, each.stderr.splitlines()[-1][:6]) for each in results], [(2, "1 of 3"), (2, "0 of 1")])

    def test_options_that_do_not_go_together(self):
        for options in (["--questions"], ["--questions", "--json"], ["--check", "--latex"], ["--check", "--html", self.folder / "a.html"],
                        ["--questions", "--latex", "--certificates", self.folder], ["repl", "--keep-going"], ["verify", "--check"]):
            result = run(*options, "-e", "run 1")
            self.assertEqual((result.returncode, result.stdout), (2, ""), options)
            self.assertRegex(result.stderr, "^matryoshka: error: --")
