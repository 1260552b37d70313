"""Random loops are optimised, and then often spoilt by one small change. Each proof is held against every run on small integers."""
import os
import random
import re

from interpreter import Closure, Endless, Machine, Stuck, parse
from support import TestCase, answers

INTEGERS = "a b k n p q s".split()
TURNS = ["s + X", "s - X + Y", "2 * s + X", "s + f (X)", "f (s + X)", "s + g (X)", "s + g 0 + X", r"f (\_. s + X)", "h (X) s", r"h (\_. X) (\_. s)"]
INVARIANT = ["a + b", "a * b", "a * a - b"]
VARYING = ["i", "i * k", "i * k + b", "i * 3"]
TESTS = ["p", "p < q", "p % 2 = 0"]
SLIPS = [(r"\+", "-"), ("-", "+"), (r"\*", "+"), (">=", ">"), ("<=", "<"), ("<(?!=)", "<="), (r"\b0\b", "1"), (r"\b1\b", "0"), (r"\b1\b", "2"), (r"\b2\b", "1"),
         (r"\ba\b", "b"), (r"\bk\b", "a"), (r"\bp\b", "q"), (r"\bf\b", "g"), (r"\bg\b", "f"), (r"\bn\b", "(n + (n = 3))")]


def loop(chance, start, way, turn, optimisations):
    """The text of a loop that takes i from `start`, up or down. `turn` is the next s."""
    step, is_done = {"up": ("+", "{} >= n"), "down": ("-", "{} <= 0")}[way]
    before, counters, first = "", {"i": f"i {step} STRIDE"}, {"i": start, "s": "s"}
    if "hoist" in optimisations:
        for name, expression in zip("tuv", INVARIANT):
            if expression in turn:
                before, turn = f"{before}let {name} = {expression} in ", turn.replace(expression, name)
    if "reduce" in optimisations and "i * k" in turn:
        turn, counters["j"], first["j"] = turn.replace("i * k", "j"), f"j {step} STRIDE * k", f"{start} * k"
    names = chance.sample(sorted(first), len(first))
    later = re.sub(r"\bj\b", f"(j {step} k)", re.sub(r"\bi\b", f"(i {step} 1)", turn))

    def call(stride, state):
        return "w " + " ".join(f"({counters.get(name, state).replace('STRIDE', stride)})" for name in names)

    body, entry = call("1", turn), "w " + " ".join(names)
    if "unroll" in optimisations:
        body = f"let s = {turn} in if {is_done.format(f'i {step} 1')} then s else {call('2', later)}"
    elif "peel" in optimisations:
        entry = f"if {is_done.format('i')} then s else let s = {turn} in {call('1', 's')}"
    entry = "".join(f"let {name} = {first[name]} in " for name in counters) + entry
    return f"({before}let rec w {' '.join(names)} = if {is_done.format('i')} then s else {body} in {entry})"


def random_rewrite(chance):
    """A loop, and a loop with the same meaning."""
    def turn():
        return chance.choice(TURNS).replace("X", f"({chance.choice(INVARIANT + VARYING)})").replace("Y", f"({chance.choice(INVARIANT)})")

    start, way = chance.choice([("0", "up"), ("1", "up"), ("n", "down")])
    optimisations = chance.sample(["hoist", "reduce", "unroll", "peel", "unswitch"], 2)
    first, second, test = turn(), turn(), chance.choice(TESTS)
    if "unswitch" not in optimisations:
        return loop(chance, start, way, first, []), loop(chance, start, way, first, optimisations)
    return (loop(chance, start, way, f"if {test} then {first} else {second}", []),
            f"if {test} then {loop(chance, start, way, first, optimisations)} else {loop(chance, start, way, second, optimisations)}")


def spoil(chance, text):
    slips = [(found.span(), instead) for pattern, instead in SLIPS for found in re.finditer(pattern, text)]
    (start, end), instead = chance.choice(slips)
    return text[:start] + instead + text[end:]


class Tables(Machine):
    """A machine in which f, g and h are tables. g has two rows for some inputs, and `choices` says which are taken."""

    def __init__(self, choices):
        super().__init__()
        self.choices, self.made = choices, 0

    def call(self, callee, argument):
        if not callable(callee):
            return super().call(callee, argument)
        number = self.call(argument, 0) if isinstance(argument, Closure) else argument
        if not isinstance(number, int):
            raise Stuck
        return callee(number)

    def choose(self):
        self.made += 1
        self.choices += [0] * (self.made > len(self.choices))
        return self.choices[self.made - 1]

    def environment(self):
        return {"f": lambda x: x * x % 101 + x, "g": lambda x: 7 - x + (x % 3 == 0 and self.choose()), "h": lambda x: lambda y: 5 * x - 3 * y}


def results(term, integers):
    """No table's output decides whether a loop ends, so if one run is endless then all are."""
    found, choices = set(), []
    while True:
        machine = Tables(choices)
        try:
            found.add(machine.evaluate(term, {**machine.environment(), **integers}))
        except Stuck:
            pass
        except Endless:
            return set()
        while choices and choices[-1]:
            choices.pop()
        if not choices:
            return found
        choices[-1] = 1


def counterexample(chance, sides):
    first, second = map(parse, sides)
    for _ in range(60):
        integers = {**{name: chance.randint(-2, 3) for name in INTEGERS}, "n": chance.randint(-1, 4)}
        if results(first, integers) != results(second, integers):
            return integers
    return None


class Rewrites(TestCase):
    def setUp(self):
        super().setUp()
        self.chance = random.Random(os.environ.get("MATRYOSHKA_SEED", "1"))
        self.rewrites = [random_rewrite(self.chance) for _ in range(int(os.environ.get("MATRYOSHKA_CASES", 40)))]

    def proved(self, rewrites, seconds):
        binders = ", ".join(["table f, table g, table h", *(f"int {name}" for name in INTEGERS)])
        text = "".join(f"forall {binders}: E[[{first}]] = E[[{second}]];\n" for first, second in rewrites)
        found = answers("--encoding", "horn", "--timeout", seconds, self.write("loops.mq", text))
        self.assertEqual(len(found), len(rewrites))
        return [sides for sides, answer in zip(rewrites, found) if answer["verdict"] == "yes"]

    def test_nearly_all_sound_ones_are_proved(self):
        for sides in self.rewrites:
            self.assertIsNone(counterexample(self.chance, sides), sides)
        self.assertGreaterEqual(len(self.proved(self.rewrites, seconds=10)), 0.9 * len(self.rewrites))

    def test_no_run_refutes_a_proof(self):
        spoilt = [(first, spoil(self.chance, second)) for first, second in self.rewrites]
        refuted = [sides for sides in spoilt if counterexample(self.chance, sides)]
        self.assertGreater(len(refuted), len(spoilt) / 2)
        self.assertEqual([sides for sides in self.proved(spoilt, seconds=0.7) if sides in refuted], [])

    def test_the_runs_take_each_row_of_a_table(self):
        hoisted = "let t = g 0 in " + loop(self.chance, "0", "up", "s + t", []), loop(self.chance, "0", "up", "s + g 0", [])
        self.assertIsNotNone(counterexample(self.chance, hoisted))
        self.assertEqual(self.proved([hoisted], seconds=2), [])
