"""The benchmark's translator from OCaml, and its runner, on small programs of our own."""
import subprocess
import sys

from support import PROGRAM, ROOT, TestCase, answers

COUNT = "let rec count n = if n <= 0 then 0 else 1 + count (n - 1)\n"
SAFE = COUNT + "let main n = assert (count n >= n)"
UNSAFE = COUNT + "let main n = assert (count n <> 4)"

# Each fails on just this input, or on none.
PROGRAMS = (
    (SAFE, None), (UNSAFE, 4),
    ("(* a (* nested *) comment *) let main (sub : int) = if sub > 2 && not (sub > 3) || false then assert false", 3),
    ("let main n = assert (n / 2 <> -3 || n mod 2 <> -1)", -7),
    ("let main n = 1 / (n - 5); ()", 5),
    ("let swap (a, b) = (b, a) let main n = let (x, y) = swap (n, 2) in assert (x * 3 <> y)", 6),
    ("let rec total = function [] -> 0 | x :: rest -> x + total rest let main n = assert (total (n :: 2 :: []) <> 9)", 7),
    ("let rec even n = if n = 0 then true else odd (n - 1) and odd n = if n = 0 then false else even (n - 1)\n"
     "let main n = if n > 1 && n < 4 then assert (even n)", 3),
    ("exception Stop let main n = try (if n > 0 then raise Stop) with Stop -> assert (n <> 8)", 8),
    ("exception Stop let main n = try (if n > 0 then raise Stop) with Stop -> assert (n > 0)", None),
    ("let main n = if Random.bool () && not (Random.bool ()) then assert (n <> 2)", 2),
    ("let main n = let r = Random.int 0 in assert (r + n - r = n)", None),
)


def script(name, *arguments):
    return subprocess.run([sys.executable, "-B", ROOT / "tests/bench" / name, *arguments], capture_output=True, text=True)


class Mochi(TestCase):
    def test_a_translation_fails_on_the_inputs_that_its_program_does(self):
        for text, failing in PROGRAMS:
            query = script("from_ml.py", self.write("program.ml", text)).stdout
            (answer,) = answers("--timeout", 60, "-e", query)
            found = int(answer["witness"]["τinput0"]["int"]) if "witness" in answer else None
            self.assertEqual((answer["verdict"], found), ("no" if failing is None else "yes", failing), text)

    def test_other_syntax_is_refused_with_its_line(self):
        for text, message in (("let main n =\n  ref n", "line 2: cannot read `ref`"), ("", "the end of the text"), ("let main n = (n", "the end of the text"),
                              ("let rec x = 1", "not a function"), ("let x = " + "(" * 30000, "too deeply")):
            result = script("from_ml.py", self.write("program.ml", text))
            self.assertEqual((result.returncode, message in result.stderr), (2, True), result.stderr[-300:])

    def test_the_runner_counts_answers_and_notices_a_contradiction(self):
        for name, text in ("mochi/good", "let main n = assert (n = n)"), ("mochi/odd", "type t"), ("unsafe/bad", UNSAFE):
            self.write(f"caml/lia/{name}.ml", text)
        result = script("mochi.py", PROGRAM, self.folder)
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertRegex(result.stdout, r"(?s)proved \| 2 \| 1 \|.*input \| 1 \| 1 \|.*`odd`: not translated")
        self.write("caml/lia/mochi/misfiled.ml", UNSAFE)
        result = script("mochi.py", PROGRAM, self.folder, "misfiled")
        self.assertEqual((result.returncode, "contradicts" in result.stdout), (1, True))
        self.assertEqual(script("mochi.py", PROGRAM, self.folder / "elsewhere").returncode, 2)
