"""Random queries with families, `if` values, named formulas and ranges, against a direct reading of the manual."""
import itertools
import os
import random

from support import TestCase, answers

DEFINITIONS = """
val steps(n) = if n <= 0 then {} else if not n > 0 then 7 else steps(n - 1) union {n |-> n};
val pick(a, b) = if a < b then a else 6 / b;
val first(a, b) = a;
pred below(a, b) = not a >= b;
pred doubles(a, b) = |- a + a => b;
"""


# A value is an int, a frozenset of rows, or None if it has none.
def on_integers(operation):
    return lambda *values: operation(*values) if all(isinstance(value, int) for value in values) else None


def on_tables(operation):
    return lambda *values: operation(*values) if all(isinstance(value, frozenset) for value in values) else None


def strictly(operation):
    return lambda *values: None if None in values else operation(*values)


divide = on_integers(lambda a, b: (a - a % abs(b)) // b if b else None)
less = on_integers(lambda a, b: a < b)

# Each form is its text, with `v` for a value and `f` for a formula in braces, and its meaning.
VALUES = [
    ("({v} + {v})", on_integers(lambda a, b: a + b)),
    ("({v} / {v})", divide),
    ("size({v})", on_tables(len)),
    ("({v} union {v})", on_tables(lambda a, b: a | b)),
    ("{{{v} |-> {v}}}", strictly(lambda a, b: frozenset({(a, b)}))),
    ("(if {f} then {v} else {v})", lambda condition, a, b: a if condition else b),
    ("steps({v})", strictly(lambda n: frozenset((k, k) for k in range(1, n + 1)) if isinstance(n, int) else 7)),
    ("pick({v}, {v})", strictly(lambda a, b: a if less(a, b) else divide(6, b))),
    ("first({v}, {v})", strictly(lambda a, b: a)),
]
CONDITIONS = [
    ("{v} = {v}", strictly(lambda a, b: a == b)),
    ("{v} != {v}", strictly(lambda a, b: a != b)),
    ("{v} < {v}", less),
    ("below({v}, {v})", strictly(lambda a, b: not on_integers(lambda x, y: x >= y)(a, b))),
    ("(not {f})", lambda a: not a),
    ("({f} and {f})", lambda a, b: a and b),
    ("({f} or {f})", lambda a, b: a or b),
    ("({f} implies {f})", lambda a, b: not a or b),
    ("({f} iff {f})", lambda a, b: bool(a) == bool(b)),
]
JUDGEMENTS = [
    ("doubles({v}, {v})", on_integers(lambda a, b: a + a == b)),
    ("x := {v} |- 1 => {v}", strictly(lambda a, b: b == 1)),
]
LEAVES = [("k", lambda k, n: k), ("n", lambda k, n: n)] * 2 + [(str(c), lambda k, n, c=c: c) for c in range(3)]


def generate(chance, sort, depth, may_judge=False):
    """Text, and its meaning as a function of k and n."""
    if sort == "v" and (depth <= 0 or chance.random() < 0.4):
        return chance.choice(LEAVES)
    forms = VALUES if sort == "v" else CONDITIONS[:4 if depth <= 0 else None] + JUDGEMENTS * may_judge
    pattern, meaning = chance.choice(forms)
    pieces = pattern.replace("{v}", "\0v\0").replace("{f}", "\0f\0").replace("{{", "{").replace("}}", "}").split("\0")
    parts = [generate(chance, hole, depth - 1, may_judge and hole == "f") for hole in pieces[1::2]]
    pieces[1::2] = [text for text, _ in parts]
    return "".join(pieces), lambda k, n: meaning(*(part(k, n) for _, part in parts))


class Lowering(TestCase):
    def test_each_query_means_what_the_manual_says(self):
        chance = random.Random(int(os.environ.get("MATRYOSHKA_SEED", 1)))
        points = [(k, n) for k, n in itertools.product(range(-1, 3), range(4)) if n <= k + 1]
        queries = []
        for _ in range(int(os.environ.get("MATRYOSHKA_CASES", 120))):
            text, meaning = generate(chance, "f", 3, may_judge=True)
            truths = " or ".join(f"k = {k} and n = {n}" for k, n in points if meaning(k, n)) or "0 = 1"
            queries.append(f"forall k in -1..2, n in 0..k + 1: {text} iff {truths};")
        found = answers(self.write("random.mq", DEFINITIONS + "\n".join(queries)))
        self.assertEqual(len(found), len(queries))
        for answer in found:
            self.assertEqual(answer["verdict"], "yes", answer)
