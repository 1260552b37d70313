"""Random laws and equivalences, judged by `run`. A law that is proved must survive random terms in
the place of its unknowns, a proved equivalence must survive random typed programs, and each no must
be replayed. Terms are text, and every variable has a name of its own, so nothing is captured."""
import collections
import itertools
import os
import random
import re

from support import TestCase, answers

CASES = int(os.environ.get("MATRYOSHKA_CASES", 60))
SEED = int(os.environ.get("MATRYOSHKA_SEED", 1))
TRIALS, BATCH = 20, 50
INT = "int"
UNARY = (INT, INT)
TYPES = [INT, UNARY, (INT, UNARY), (UNARY, INT), ((INT, UNARY), INT), (UNARY, UNARY), ((UNARY, INT), INT)]


def type_text(t):
    return t if t == INT else f"({type_text(t[0])} -> {type_text(t[1])})"


class Generator:
    """A scope is a list of (text, type). An unknown term is in it as a function that makes a use."""

    def __init__(self, rng):
        self.rng, self.names = rng, (f"v{i}" for i in itertools.count())

    def call(self, head, t, wanted, scope, size):
        while t != wanted:
            head, t = f"({head} {self.term(t[0], scope, size // 2)})", t[1]
        return head

    def term(self, t, scope, size):
        rng = self.rng

        def gives(own):
            return own == t or own != INT and gives(own[1])

        heads = [(head, own) for head, own in scope if gives(own) and (size > 0 or own == t and not callable(head))]
        form = rng.random()
        if form < 0.03:
            return "(1 / 0)"
        if heads and (form < 0.5 or size <= 0 and form < 0.8):
            head, own = rng.choice(heads)
            return self.call(head(scope, size // 2) if callable(head) else head, own, t, scope, size)
        if size > 0 and form < 0.62:
            name, own = next(self.names), rng.choice([INT, INT, UNARY])
            return f"(let {name} = {self.term(own, scope, size // 2)} in {self.term(t, scope + [(name, own)], size // 2)})"
        if size > 0 and form < 0.72:
            return f"(if {self.term(INT, scope, size // 3)} then {self.term(t, scope, size // 2)} else {self.term(t, scope, size // 2)})"
        if t != INT:
            name = next(self.names)
            return f"(\\{name}. {self.term(t[1], scope + [(name, t[0])], size - 1)})"
        if size <= 0:
            return str(rng.randint(0, 2))
        return f"({self.term(INT, scope, size // 2)} {rng.choice('++-=<')} {self.term(INT, scope, size // 2)})"

    def rewrite(self, t, scope):
        """Two terms that a compiler might exchange, rightly or not."""
        x, y, own = next(self.names), next(self.names), self.rng.choice([INT, INT, UNARY])
        e, d, c = self.term(own, scope, 2), self.term(own, scope, 2), self.term(INT, scope, 1)
        a, b = self.term(t, scope, 2), self.term(t, scope, 1)
        one, two = self.term(t, scope + [(x, own)] * 3, 3), self.term(t, scope + [(x, own), (y, own)] * 2, 4)

        def put(term, name, other):
            return re.sub(rf"\b{name}\b", lambda _: other, term)

        rules = [(f"let {x} = {e} in {one}", put(one, x, e)),
                 (f"let {x} = {e} in {one}", f"let _ = {e} in {put(one, x, e)}"),
                 (f"let {x} = {e} in let {y} = {e} in {two}", f"let {x} = {e} in {put(two, y, x)}"),
                 (f"let {x} = {e} in let {y} = {d} in {two}", f"let {y} = {d} in let {x} = {e} in {two}"),
                 (f"if {c} then (let {x} = {e} in {one}) else {a}", f"let {x} = {e} in if {c} then {one} else {a}"),
                 (f"if {c} then (if {c} then {a} else {b}) else {b}", f"if {c} then {a} else {b}"),
                 (f"if {c} then {a} else {a}", a), (f"let {x} = {e} in {a}", a), (a, b)]
        if t == INT:
            rules += [(f"{a} + {a}", f"2 * {a}"), (f"{a} + 0", a), (f"{a} - {a}", "0")]
        else:
            body = self.term(t[1], scope + [(x, own), (y, t[0])], 3)
            rules += [(f"\\{x}. {a} {x}", a), (f"let _ = {a} in \\{x}. {a} {x}", a),
                      (f"\\{y}. let {x} = {e} in {body}", f"let {x} = {e} in \\{y}. {body}")] * 2
        return [f"({side})" for side in self.rng.sample(self.rng.choice(rules), 2)]

    def pair(self, t, scope):
        """A rewrite, perhaps under lambdas, or inside a function that is passed to a parameter."""
        if t == INT or self.rng.random() < 0.25:
            callees = [(head, own) for head, own in scope if own == (UNARY, INT) and t == INT]
            if callees and self.rng.random() < 0.5:
                return [f"({callees[0][0]} {side})" for side in self.pair(UNARY, scope)]
            return self.rewrite(t, scope)
        name = next(self.names)
        return [f"(\\{name}. {side})" for side in self.pair(t[1], scope + [(name, t[0])] * 2)]

    def any_term(self, scope, size):
        """Untyped, and it may loop."""
        if self.rng.random() < 0.08:
            return "((\\w. w w) (\\w. w w))"
        return self.term(self.rng.choice(TYPES[:4] + [INT] * 3), [(name, self.rng.choice(TYPES[:4])) for name in scope] * 2, size)

    def program(self, t):
        """A function that uses its argument at the type."""
        if self.rng.random() < 0.2:
            return f"(\\hole. {self.term(INT, [('hole', t)] * 3, 6)})"
        call = "hole"
        while t != INT and self.rng.random() < 0.9:
            call, t = f"({call} {self.term(t[0], [], self.rng.randint(1, 5))})", t[1]
        return f"(\\hole. {call})" if t == INT else f"(\\hole. let _ = {call} in 0)"


def instantiate(text, terms):
    """Uses are written `b(M)` with no space, and a parameter is `p`."""
    while use := re.search(r"\bb\(", text):
        end, depth = use.end(), 1
        while depth:
            depth += {"(": 1, ")": -1}.get(text[end], 0)
            end += 1
        argument = text[use.end() - 1:end]
        text = text[:use.start()] + re.sub(r"\bp\b", lambda _: argument, terms["b"]) + text[end:]
    return re.sub(r"\b[eg]\b", lambda name: terms[name.group()], text)


def differ(query, first, second):
    is_one_way = "~<" in query or " sub " in query
    return first != second and not (is_one_way and first is None)


class Random(TestCase):
    def results(self, programs):
        """An integer as text, "closure", or None. No term here takes many steps unless it loops."""
        runs = answers("--steps", 20000, self.write("runs.mq", "".join(f"run {program};\n" for program in programs)))
        self.assertEqual(len(runs), len(programs))
        return [each["result"].get("int", "closure" if "closure" in each["result"] else None) for each in runs]

    def prove(self, draw):
        """Draws (query, a function that makes two programs) until CASES queries are proved."""
        generator, counts, exposed = Generator(random.Random(SEED)), collections.Counter(), 0
        while counts["yes"] < CASES:
            self.assertLess(sum(counts.values()), 6 * CASES + BATCH, f"too few are proved: {counts}")
            cases = [draw(generator) for _ in range(BATCH)]
            found = answers("--timeout", 5, self.write("laws.mq", "".join(query + ";\n" for query, _ in cases)))
            self.assertEqual(len(found), len(cases))
            judged = [(query, each, programs) for (query, programs), each in zip(cases, found) if each["verdict"] in ("yes", "no")]
            counts.update(each["verdict"] for each in found)
            self.assertNotIn("fault", counts)
            trials = [programs() for _, _, programs in judged for _ in range(TRIALS)]
            results = iter(self.results([program for both in trials for program in both]))
            for i, (query, each, _) in enumerate(judged):
                failed = [both for both in trials[i * TRIALS:(i + 1) * TRIALS] if differ(query, next(results), next(results))]
                self.assertFalse(failed and each["verdict"] == "yes", f"{query}\n{failed}")
                exposed += bool(failed)
            replayed = [(query, each["programs"]) for query, each, _ in judged if each["verdict"] == "no" and ("~" in query or "programs" in each)]
            results = iter(self.results([program for _, both in replayed for program in both]))
            for query, both in replayed:
                pair = next(results), next(results)
                self.assertTrue(differ(query, *pair) and ("~" not in query or None in pair), f"{query}\n{both}")
        print(f"\n{self._testMethodName}: {dict(counts)}; the random trials alone exposed {exposed} of the noes")
        self.assertGreater(exposed, counts["no"] // 3)

    def test_laws_hold_of_random_terms(self):
        def draw(generator):
            rng = generator.rng

            def use(scope, size):
                return f"b({generator.term(rng.choice([INT, UNARY]), scope, size)})"

            t = rng.choice(TYPES[:3] + [INT] * 2)
            sides = generator.pair(t, [("e", INT), ("g", UNARY), (use, INT), (use, UNARY)])
            claim = rng.choice(["E[[{}]] = E[[{}]]", "E[[{}]] sub E[[{}]]", "|- {} ~= {}", "|- {} ~< {}"]).format(*sides)

            def programs():
                terms = {"e": generator.any_term([], 2), "g": generator.any_term([], 3), "b": f"({generator.any_term(['p'], 3)})"}
                program = generator.program(rng.choice([t, t, rng.choice(TYPES)]))
                return [f"{program} {instantiate(side, terms)}" for side in sides]

            return f"forall term e, term g, term b(p): {claim}", programs

        self.prove(draw)

    def test_no_typed_program_tells_equivalent_terms_apart(self):
        def draw(generator):
            rng = generator.rng
            t, own = rng.choice(TYPES[1:]), rng.choice([None, None, UNARY, (INT, UNARY)])
            sides = generator.pair(t, [("e", own)] * 2 if own else [])
            start = f"forall term e at {type_text(own)}:" if own else "check"
            at = f" at {type_text(t)}" if own or rng.random() < 0.75 else ""

            def programs():
                terms, program = {"e": own and generator.term(own, [], 4)}, generator.program(t if at else rng.choice([t, *TYPES]))
                return [f"{program} {instantiate(side, terms)}" for side in sides]

            return f"{start} |- {sides[0]} {rng.choice(['~=', '~=', '~<'])} {sides[1]}{at}", programs

        self.prove(draw)
