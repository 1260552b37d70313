"""--coq, through coqc, `rocq compile`, or the command in COQC.

The library is compiled once, and most files then load it in place of their own copy. MATRYOSHKA_CASES is the number of
planted witnesses. Setting it also brings in the case files that take long, as `make soak` does."""
import concurrent.futures
import functools
import os
import pathlib
import re
import shlex
import shutil
import subprocess
import tempfile

from support import CASES, EXAMPLES, HOSTILE_NAME, HOSTILE_TEXT, PAPER, ROOT, SLOW_CASES, TestCase, run

COQC = os.environ.get("COQC") or ("coqc" if shutil.which("coqc") else "rocq compile")
PLANTED = int(os.environ.get("MATRYOSHKA_CASES", 400))
LONG_CASES = {*SLOW_CASES, *(ROOT / f"tests/cases/{name}.mq" for name in ("as-printed", "given-tables", "side-conditions"))}
CLOSED = "Closed under the global context"
FAMILIES = PAPER + """
val factorial(n) = if n = 0 then 1 else n * factorial(n - 1);
val Ft(n) = {(n, factorial(n))};
val Ht(n) = if n = 0 then {({}, Ft(0))} else Ht(n - 1) union {(Ft(n - 1), Ft(n))};
val Mt(n) = if n = 0 then {} else Mt(n - 1) union {(Mt(n - 1), Ft(n - 1))};
"""

# Each of these queries has a checked answer.
EVERY_FORM = r"""
def omega = (\x. x x) (\x. x x);
def rec climb n = climb (n + 1);
def rec square n = square (n * n);
def rec even n = if n = 0 then 1 else odd (n - 1) and odd n = if n = 0 then 0 else even (n - 1);
val coin = {(0, 0), (0, 1)};
val both = coin union {(1, 1 + 1)};
val sum(a, b) = a + b;
val never(n) = never(n + 1);
val parity(n) = if n = 0 then 0 else if parity(n - 1) = 0 then 1 else 0;
pred gives(t, a, b) = f := t |- f a => b;
pred isAdder(t) = E[[t]] sub E[[\x. x + 1]];

check |- -7 / 2 => -4 and |- -7 % 2 => 1 and |- 7 / (-2) => -3 and |- -7 / (-2) => 4 and |- -7 % (-2) => 1;
check not |- 1 / 0 => 0 and not |- 1 % 0 => 1 and |- if -5 then 1 else 2 => 1 and not |- if \x. x then 1 else 1 => 1;
check |- (1 < 2) + (2 <= 2) + (2 > 2) + (3 >= 2) + (1 != 1) + (1 = 1) - (2 - 1 - 1) => 4;
check {(1, {(2, 3), (4, 5)}), (1, {(4, 5), (2, 3), (2, 3)})} = {(1, {(2, 3), (4, 5)})} and size({(1, 2), (1, 2)}) = 1;
check {({(0, 0)}, 1)} sub {({(0, 0), (1, 1)}, 1)};
check {} + 1 = {} + 1 or size(3) = 0 or 1 / 0 != 1 or {} < 1 or functional(3) or (1, 2) in 3;
check functional(coin) or consistent(coin, coin) or consistent(1, {}) or not consistent(1, 1);
check (size(both) = 3 iff (1, 2) in both) and (1 = 2 implies 2 = 3 implies 3 = 4) and ((1 = 2 implies 1 = 1) implies 1 = 1);
check |- omega => 1;
check |- climb 0 => 1 or |- square 2 => 1 or |- even 10 => 1;
check |- let rec f x = if coin 0 then 1 else 1 + f x in f 0 => 30;
check |- let rec f x = if coin 0 then f x else 1 in f 0 => 2;
check |- \x. if x then climb 0 else 1 => {(1, 0), (0, 2)};
check |- \x. let rec f y = if coin y then 0 else f y in f x => {(0, 0), (1, 0)};
check x := 1, x := 2 |- x => 2 and not x := 1 / 0 |- 1 => 1;
val halts(n) = {(1 / n, 0), (never(n), 0)};
check (1 = 2 implies never(0) = 0) and not halts(0) = {};
check parity(7) = 1 and sum(1, sum(2, 3)) = 6 and not gives(coin, 1 / 0, 0) and gives(both, 3 - 2, 2);
exists n in 1..5, m in n + 1..2 * n, v, table t with t = {(n, v), (m + 1, if n > 2 then {} else 1), (0, 0)} and (4, 7) in t;
exists int n with n > 3 and parity(n) = 1;
exists int n with |- n * n => 2037035976334486086268445688409378161051468393665936250636140449354381299763336706183397376 and n < 0;
forall n in 0..9, table t: gives(t, n, n) implies n < 9;
forall table t: functional(t) implies isAdder(t);
check E[[\x. x]] = E[[\x. x + 0]];
check E[[\f. f 0]] sub E[[\f. f 1]] at (int -> int) -> int;
check E[[coin 0]] = {0};
check {0, 1 + 1} sub E[[coin 0]];
check E[[1]] = {};
check E[[1]] = {1, 1 / 0};
exists int n with E[[1]] != {2 / n};
forall int n: E[[x]] ∅(x := n + 1) = E[[n + n]];
subtype (0 -> 1) & (1 -> 2) <: 1 -> 2;
subtype top <: 1 -> 2;
check E[[1]] != E[[2]] and E[[\x. x]] != {} and not E[[\x. x]] sub E[[\x. 0]];
check E[[\x. 1]] != E[[\x. 2]];
exists int n with E[[n]] != {0} and n < 2;
exists t at (int -> int) -> int, n at int with size(t) = 2 and n = 1;
forall t at int -> int: size(t) < 2;
enumerate 3 E[[\x. y]] ∅(y := 1 + 1) at int -> int;
illustrate E[[\f x. if x then f x else 0]];
check |- \x. x : (1 -> 1) & (coin -> top);
val joined(a, b) = a ⊔ b ⊔ a;
check joined(1, 1) = 1 and joined(coin, {(2, 2)}) = coin union {(2, 2)} ⊔ {} and not 0 ⊔ 1 = 0 and not 0 ⊔ {} = 0 and not {} ⊔ 0 = 0;
∀ v₁, v₂. v₁ ⊑ v₁ ⊔ v₂ ∧ v₂ ⊑ v₁ ⊔ v₂;
∃ v, w. v ≠ w ∧ (v = v ⟹ ⊢ λx. x ⟹ v ⊔ w);

def body = x + later;
def later = 1;
check |- (\x. body) 2 => 3 and |- (\x later. body) 2 5 => 7;
def first = later;
def later = 2;
val old = {(1, coin)};
val coin = 3;
check |- first + later + coin => 6 and |- old 1 0 => 1;
"""

# The library's theorems, stated afresh so that none can be weakened unnoticed.
CONSISTENCY = r"""
Import Consistency.
Theorem conjecture :
  forall (ρ σ : environment) e v w, (forall x a b, ρ x = Some a -> σ x = Some b -> consistent a b) ->
  ρ ⊢ e ⇒ v -> σ ⊢ e ⇒ w -> consistent v w.
Proof. exact consistent_results. Qed.
Theorem typed_values :
  forall T v, fits v T -> coherent v.
Proof. exact fits_coherent. Qed.
Theorem in_a_program :
  forall a b f (n : Z), (forall ρ v, coherent_environment ρ -> coherent v -> ρ ⊢ a ⇒ v -> ρ ⊢ b ⇒ v) ->
  ∅ ⊢ f @ (λ "x", a) ⇒ n -> ∅ ⊢ f @ (λ "x", b) ⇒ n.
Proof. intros a b f n R. apply (programs_keep_results a b); [exact R|repeat constructor]. Qed.
Theorem some_closed_value_is_not_coherent :
  exists v, ∅ ⊢ λ "x", 0 ⇒ v /\ ~ coherent v.
Proof.
  exists (Table [Table [0 ↦ 0; 0 ↦ 1] ↦ 0]). split; [|now rewrite <- is_coherent_spec].
  constructor. intros a b [[= <- <-]|[]]. constructor.
Qed.
"""

AWKWARD_NAMES = """fun match Type Set Prop Definition Theorem Eval as at by end fix for is of return using where mod _ __ t₀ Ω α' Z S O I T nil cons
pair list true false Some None eq_refl value table term integer family rows size arguments argument claim names Table Int If Plus Less False
Arrow choose recursive functional query_1 v1 t1 n1 separator context é ß ж 名 한 א ก ᚠ 𐐀 xₙ x² ª µ""".split()


def theorems(text):
    return re.findall(r"^Theorem (\S+) :$", text, re.MULTILINE)


def statement(text, name):
    return " ".join(re.search(rf"^Theorem {name} :\n(.*?)\.\nProof", text, re.MULTILINE | re.DOTALL)[1].split())


def in_parallel(function, items):
    with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(function, items))


@functools.cache
def library():
    """Its text, and a folder that holds it compiled."""
    text = run("--coq", "-e", "").stdout
    text = text[:text.index("Open Scope value_scope.\n")] + "Open Scope value_scope.\n"
    folder = tempfile.TemporaryDirectory()
    pathlib.Path(folder.name, "Library.v").write_text(text)
    subprocess.run([*shlex.split(COQC), "Library.v"], cwd=folder.name, check=True)
    return text, folder


def coqc(text, whole=False):
    if not whole:
        own, folder = library()
        assert text.startswith(own)
        settings = re.findall(r"^(?:Set Warnings |Require |Import List|Local Open).*\n", own, re.MULTILINE)
        text = "".join(settings).replace("Import List", "Require Import Library.\nImport List", 1) + text[len(own):]
    with tempfile.TemporaryDirectory() as place:
        pathlib.Path(place, "Answers.v").write_text(text)
        return subprocess.run([*shlex.split(COQC), "-noglob", *([] if whole else ["-Q", folder.name, ""]), "Answers.v"],
                              cwd=place, capture_output=True, text=True, timeout=3000)


class CoqTest(TestCase):
    def accept(self, text, whole=False):
        """Coq accepts the file without a warning, and its theorems between them assume nothing."""
        uses = "".join(f"let _ := {name} in " for name in theorems(text))
        result = coqc(f"{text}\nDefinition all_of_them := {uses} Datatypes.tt.\nPrint Assumptions all_of_them.\n", whole)
        self.assertTrue((result.returncode, result.stderr, result.stdout.strip()) == (0, "", CLOSED), result.stderr[-5000:] + result.stdout)
        return text


class WholeFiles(CoqTest):
    def test_the_examples_make_one_file_that_stands_alone(self):
        result = run("--coq", "--jobs", 2, *EXAMPLES)
        self.assertEqual(result.returncode, 0)
        self.assertGreater(len(theorems(self.accept(result.stdout, whole=True))), 40)
        self.assertNotRegex(result.stdout, r"Axiom|Admitted|admit|Parameter|Unset ")

    def test_the_manual_uses_a_theorem(self):
        manual = (ROOT / "docs/how-to/coq.md").read_text()
        query, = re.findall(r"--coq -e '(.*?)'", manual, re.DOTALL)
        shown, client = re.findall(r"```coq\n(.*?)```", manual, re.DOTALL)
        text = self.succeed("--coq", "-e", query)
        self.assertEqual([line for line in shown.splitlines() if line not in text], [])
        self.write("Answers.v", text)
        self.write("Client.v", client)
        self.shell(f"{COQC} Answers.v && {COQC} Client.v", cwd=self.folder)


class Answers(CoqTest):
    @classmethod
    def setUpClass(cls):
        cls.addClassCleanup(library()[1].cleanup)

    def export(self, *arguments):
        return self.accept(self.succeed("--coq", *arguments))

    def refuse(self, text, old, new):
        start = len(library()[0])
        self.assertIn(old, text[start:])
        result = coqc(text[:start] + re.sub(re.escape(old), new, text[start:]))
        self.assertRegex(result.stderr, "Unable to unify|is expected to have type")

    def test_each_checked_answer_of_the_case_files_has_a_theorem(self):
        paths = {*CASES, *SLOW_CASES} - (set() if "MATRYOSHKA_CASES" in os.environ else LONG_CASES)

        def check(path):
            saved = self.folder / path.stem
            text = self.accept(run("--coq", "--certificates", saved, path, timeout=3000).stdout)
            self.assertEqual(len([name for name in theorems(text) if re.fullmatch(r"query_\d+", name)]), len([*saved.iterdir()]), path)

        in_parallel(check, [path for path in sorted(paths) if not re.search(r"^lang (systemf|refs)", path.read_text(), re.MULTILINE)])

    def test_every_form_of_query(self):
        text = self.export("-e", EVERY_FORM)
        self.assertEqual(re.findall(r".*\n.*No theorem.*", text), [])
        self.assertIn("Lemma both_as_written", text)

    def test_the_conjecture_about_consistency_and_its_corollaries(self):
        self.accept(library()[0] + CONSISTENCY)

    def test_a_theorem_reads_like_its_query(self):
        text = self.export("-e", FAMILIES + r"""
            exists n in 0..9, table t with |- fact n => 24 and not (n, n + 1) in t;
            forall v: |- \x. x => v implies v = {};
            check |- H => Ht(2) and 1 = 2;
            check E[[\f. f 0]] = E[[\f. f 1]] at (int -> int) -> int;
            enumerate 2 fact;""")
        self.assertEqual(statement(text, "query_1"), 'exists (n : integer) (t : table), 0 <= n /\\ n <= 9 /\\ '
                         '∅⟨"n" := n⟩ ⊢ fact @ "n" ⇒ 24 /\\ ~ (let? v1 := n + 1 in has_row (Table t) n v1)')
        self.assertEqual(statement(text, "query_2"), '~ forall (v : value), ∅ ⊢ λ "x", "x" ⇒ v -> v ≡ Table []')
        self.assertEqual(statement(text, "query_3"), "~ ((let? v1 := Ht⟪2⟫ in ∅ ⊢ H ⇒ v1) /\\ 1 ≡ 2)")
        self.assertEqual(statement(text, "query_4"), "~ (forall v1 : value, fits v1 (Arrow (Arrow Integers Integers) Integers) -> "
                         '(∅ ⊢ λ "f", "f" @ 0 ⇒ v1 <-> ∅ ⊢ λ "f", "f" @ 1 ⇒ v1))')
        self.assertRegex(statement(text, "query_4_context"), r'∅ ⊢ context @ \(λ "f", "f" @ 0\) ⇒ (\S+) /\\ ~ ∅ ⊢ context @ .* ⇒ \1$')
        self.assertEqual(statement(text, "query_5_member_2"), "∅ ⊢ fact ⇒ Table [0 ↦ 1]")

    def test_a_changed_output_is_refused(self):
        text = self.export("-e", PAPER + "exists table t with t in E[[fact]] and |- t 5 => 120 and size(t) = 1")
        self.refuse(text, "5 ↦ 120", "5 ↦ 121")
        # Here the proof's own copy changes too, so it is Figure 2 that refuses.
        self.refuse(text, "120", "121")
        self.refuse(self.export("-e", r"check not |- \x. x + 1 => {(40, 77)}"), "77", "41")

    def test_the_dolls_of_100_factorial(self):
        text = self.export("--timeout", 120, "-e", FAMILIES + """
            check f := Ht(100) |- M => Mt(101) and not f := Ht(100) |- M => Mt(102);
            exists table h, table m with h in E[[H]] and f := h |- M => m and x := m |- x x 100 => factorial(100)""")
        self.assertEqual(theorems(text), ["query_1", "query_2"])
        self.assertLess(len(text) - len(library()[0]), 100_000)

    def test_names_and_comments_stay_text(self):
        names = [name for name in AWKWARD_NAMES if run("-e", f"def {name} = 1; check |- 1 + {name} => 2").returncode == 0]
        self.assertGreater(len(names), 70)
        each = "".join(f"val {name} = {{(1, 2)}} union {{}}; def f = {name} 1; def {name} = 3; check |- {name} => 3;"
                       f"val {name} = {{(1, 2)}}; val F({name}) = if {name} < 1 then {{}} else F({name} - 1); pred P(x) = x = {name};"
                       f"exists table {name} with P({name}) and size({name}) + 1 > 1 and F(1) sub {name};\n" for name in names)
        odd = self.write('(*"' + HOSTILE_NAME, f'# - *) an item\n#   - (* another\n# *) Axiom bad : False. (* " (*) \x01\n{HOSTILE_TEXT}\ncheck |- 1 => 1 # *)\n; # (')
        text = self.export("-e", each, odd)
        self.assertEqual(len(theorems(text)), 2 * len(names) + 2)
        for kept in "t₀", "Ω", "Z", "fun'":
            self.assertIn(f"Definition {kept} : term", text)

    def test_several_witnesses_files_and_certificates_share_a_file(self):
        query = "exists n in 1..2 with |- n => n"
        text = self.export("--count", 3, "--certificates", self.folder, "-e", query, "-e", "check |- 1 => 2")
        self.assertEqual(theorems(text), ["query_1_1", "query_1_2", "query_2"])
        result = run("verify", "--coq", *sorted(self.folder.glob("*.json")), self.write("bad", "{}"))
        self.assertEqual((result.returncode, theorems(self.accept(result.stdout))), (1, ["query_1", "query_2", "query_3"]))

    def test_every_released_certificate(self):
        self.assertGreater(len(theorems(self.export("verify", *sorted(ROOT.glob("tests/certificates/**/*.json"))))), 5)

    def test_the_largest_input_that_gets_a_theorem(self):
        def queries(depth, bits):
            rows = ", ".join(f"({i}, {i + 1})" for i in range(depth))
            return (f"check |- {'1 + (' * depth}1{')' * depth} => {depth + 1}; check {' and '.join(['1 = 1'] * depth)};"
                    f"check {'{(0, ' * (depth // 2)}0{')}' * (depth // 2)} != 1; exists int n with (n, 1) in {{{rows}, (n, n)}};"
                    f"val power(n) = if n = 0 then 1 else 2 * power(n - 1); exists int n with n = 0 - power({bits})")
        self.assertEqual(len(theorems(self.export("-e", queries(990, 9000)))), 5)
        self.assertEqual(self.export("-e", queries(1010, 1)).count("No theorem: it nests"), 4)

    def test_planted_witnesses(self):
        planter = os.environ.get("MATRYOSHKA_PLANTER", ROOT / "build/tests/unit/test_planted")
        printed = subprocess.run([planter, "--print"], env={**os.environ, "MATRYOSHKA_CASES": str(4 * PLANTED + 100)},
                                 capture_output=True, text=True, check=True).stdout
        queries = [query.splitlines()[-1].split(" within ")[0] for query in printed.strip().split("\n\n")
                   if "# witness" in query and "lang lambda" in query]

        def check(batch):
            text = self.accept(run("--coq", "--timeout", 2, *(word for query in batch for word in ("-e", query))).stdout)
            self.assertNotIn("is fault", text)
            return sum("_context" not in name for name in theorems(text))

        for negated in True, False:
            # The solver may miss a few in the time, so there are some to spare.
            chosen = [query for query in queries if bool(re.search(r"\bnot\b", query)) == negated][:PLANTED * 11 // 20]
            proved = sum(in_parallel(check, [chosen[i:i + 110] for i in range(0, len(chosen), 110)]))
            print(f"{proved} planted witnesses {'with' if negated else 'without'} a negation")
            self.assertGreaterEqual(proved, PLANTED // 2)
