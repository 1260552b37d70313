"""The join, the long arrow and the dot after a quantifier's unknowns."""
import itertools
import json
import os
import random

from support import TestCase, answers, run, value_of

POOL = {"0": 0, "1": 1, "{}": frozenset(), "{(0, 1)}": frozenset({(0, 1)}), "{(1, 1)}": frozenset({(1, 1)})}
SORTS = {"": (int, frozenset), "int ": (int,), "table ": (frozenset,)}
DEFINITIONS = "val J(x, y) = x ⊔ y; val D(n, x, y) = if n = 0 then x \\/ y else D(n - 1, y, x); pred is(x, y) = x = y ⊔ y;"


def both(kind, a, b):
    return isinstance(a, kind) and isinstance(b, kind)


def join(a, b):
    """None stands for no value."""
    return a | b if both(frozenset, a, b) else a if both(int, a, b) and a == b else None


OPERATIONS = (
    ("({} ⊔ {})", join), ("({} \\/ {})", join), ("J({}, {})", join),
    ("({} union {})", lambda a, b: a | b if both(frozenset, a, b) else None),
    ("({} * {})", lambda a, b: a * b if both(int, a, b) else None),
    ("{{({}, {})}}", lambda a, b: None if None in (a, b) else frozenset({(a, b)})),
)


def expression(rng, depth):
    """Its text, and its value as a function of the unknowns."""
    if depth == 0:
        leaf = rng.choice(["a", "b"] * 5 + [*POOL])
        return leaf, lambda unknowns: {**POOL, **unknowns}[leaf]
    form, operation = rng.choice(OPERATIONS if depth > 1 else OPERATIONS[:3])
    (first, left), (second, right) = expression(rng, depth - 1), expression(rng, rng.randrange(depth))
    return form.format(first, second), lambda unknowns: operation(left(unknowns), right(unknowns))


class Join(TestCase):
    def test_the_witnesses_are_those_of_brute_force(self):
        rng = random.Random(int(os.environ.get("MATRYOSHKA_SEED", 1)))
        in_pool = " and ".join("(" + " or ".join(f"{name} = {text}" for text in POOL) + ")" for name in "ab")
        found = 0
        for _ in range(25):
            text, value = expression(rng, rng.randint(1, 3))
            sorts = rng.choices([*SORTS], (4, 1, 1), k=2)
            claim, has_value = rng.choice(((f"r = {text}", True), (f"is(r, {text})", True), (f"r = 0 and not {text} ⊑ {text}", False)))
            query = f"{DEFINITIONS} ∃ {sorts[0]}a, {sorts[1]}b, r. {in_pool} and {claim}"
            pairs = itertools.product(*([v for v in POOL.values() if isinstance(v, SORTS[sort])] for sort in sorts))
            results = [(a, b, value({"a": a, "b": b})) for a, b in pairs]
            wanted = {(a, b, r if has_value else 0) for a, b, r in results if (r is not None) == has_value}
            listed = answers("--count", 30, "-e", query)
            self.assertEqual({tuple(value_of(answer, answer["witness"][name]) for name in "abr")
                              for answer in listed if answer["verdict"] == "yes"}, wanted, query)
            self.assertIn(listed[0]["verdict"], ("yes", "no", "bounded-no"), query)
            found += len(wanted)
        self.assertGreater(found, 100)

    def test_known_values_are_joined_in_a_statement_and_in_a_family(self):
        checks = []
        for (first, a), (second, b), (third, c) in itertools.product(POOL.items(), repeat=3):
            verdict = "yes" if join(a, b) == c else "no"
            checks += [f"check {first} ⊔ {second} = {third} expect {verdict};", f"check D(2, {first}, {second}) = {third} expect {verdict};"]
        self.succeed("-e", DEFINITIONS + "\n".join(checks))

    def test_the_values_of_other_calculi_have_no_join(self):
        for calculus, value in ("refs", "@0"), ("refs", "(1, 1)"), ("refs", "wrong"), ("systemf", "thunk(1)"):
            self.succeed("-e", f"lang {calculus}; {DEFINITIONS} check {value} ⊔ {value} = {value} or D(1, {value}, {value}) = {value} expect no;"
                               f"∃ v. v = {value} and v ⊔ v = v expect no; ∃ v. v ⊔ v = 2 expect yes")

    def test_a_long_chain_has_few_cases(self):
        for sort in SORTS:
            names = [f"v{i}" for i in range(30)]
            self.succeed("-e", f"∃ {', '.join(sort + name for name in names)}. {' ⊔ '.join(names)} = v0 expect yes")

    def test_a_family_of_joins_is_proved_by_induction(self):
        self.succeed("-e", "val T(n) = if n = 0 then {} else T(n - 1) ⊔ {(n, n)}; ∀ int n. n ≥ 0 ⟹ T(n) ∈ ℰ⟦λx. x⟧ expect yes")

    def test_every_format_says_why_the_first_part_of_proposition_3_4_fails(self):
        query = "∀ v₁, v₂. v₁ ⊑ v₁ ⊔ v₂ ∧ v₂ ⊑ v₁ ⊔ v₂ expect no"
        page = self.folder / "page.html"
        self.succeed("--html", page, "-e", query)
        for output in page.read_text(), *(self.succeed(*flags, "-e", query) for flags in ((), ("--json",), ("--latex",))):
            self.assertIn("only equal integers, or two tables, have a join", " ".join(output.split()))

    def test_a_certificate_is_of_format_2_and_verifies(self):
        for query in "exists v, w with v ⊔ w = 3", "exists v with |- \\x. x => v \\/ {(1, 1)}", "∃ v. v = 1", "check 1 = 1 ⟹ 2 = 2":
            self.succeed("--certificates", self.folder, "-e", query)
            path, = self.folder.iterdir()
            self.assertEqual(json.loads(path.read_text())["format"], 2, query)
            self.assertIn("verified", self.succeed("verify", path))
            path.unlink()


class Spellings(TestCase):
    def test_the_long_arrow_ends_a_term_or_else_implies(self):
        self.succeed("-e", """check ⊢ 1 ⟹ 1 ⟹ ⊢ 2 ⟹ 3 expect no; check ⊢ 1 ⟹ 2 ⟹ ⊢ 2 ⟹ 3 expect yes;
                              check ⊢ 1 : 2 ⟹ 1 = 2 expect yes; check 1 = 2 ⟹ 1 = 2 ⟹ 1 = 2 expect yes""")

    def test_a_dot_follows_the_unknowns_of_any_quantifier(self):
        self.succeed("-e", """∀ int n. ∃ m. m = n + 1 expect yes; forall n in 0..3. exists int m. m > n expect yes;
                              ∃ int n. ∀ m in 0..3. m < n expect yes; ∀ t at int → int. t ⊑ t expect yes;
                              ∀ int n. n > 0 ⟹ exists m. m = n expect yes""")

    def test_exists_is_still_a_name_in_a_term(self):
        self.succeed("-e", "check |- (\\exists x. (exists x (\\y. y)) 1) (\\a b. b) 0 => 1 expect yes;"
                           "check |- (\\exists y. exists y) (\\a. a) 2 => 2 expect yes")

    def test_a_slip_gets_advice(self):
        for query, advice in (("check 1 = 1 \\/ 2 = 2", "joined by `or`"), ("check 1 = 1 \\/ |- 1 => 1", "joined by `or`"),
                              ("run 1 ⊔ 1", "the join of two values"), ("∀ v. v ⊑ v, v ⊑ v", "joined by `and`"),
                              ("val v = 0 ⊔ 1", "joins different integers")):
            result = run("-e", query)
            self.assertEqual(result.returncode, 2, query)
            self.assertRegex(result.stderr, r":1:\d+: error: .*" + advice)
