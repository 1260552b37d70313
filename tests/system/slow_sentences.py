"""Each sentence of a proof is read back as it is printed, and tried on real runs of the terms."""
import os
import random

from interpreter import Endless, Stuck, load, parse, run
from reader import Refuted, Sentence
from support import TestCase, answers

CHURCH = (r"def zero s z = z; def succ n s z = s (n s z); def unchurch n = n (\k. k + 1) 0;"
          "def rec church k = if k <= 0 then zero else succ (church (k - 1));")
LISTS = (r"def nil e m = e; def cons h t e m = m h t; def rec fold f z l = l z (\h t. f h (fold f z t));"
         "def rec range a b = if a > b then nil else cons a (range (a + 1) b);")
AP = "def rec ap f n = if n <= 0 then f 0 else ap f (n - 1);"
FACT = "def rec fact n = if n = 0 then 1 else n * fact (n - 1);"
ONWARD = r"def rec onward n k = if n < 1 then k 0 else onward (n - 1) (\s. k (s + n));"
LOCAL = "(let rec q n = if n < 1 then {} else q (n - 1) in q n)"
LONG = "(\\x. x + x + x + x + x + x + x + x + x + x + x + x + x + x + x + x + x + {})"

# Definitions, a premise about n, a term, and what is true of its result r: a formula, or the result that always comes.
CLAIMS = [
    (CHURCH, "n >= 0", "unchurch (church n)", "n"),
    (CHURCH, "n >= 2", "unchurch (church n)", "r >= 2"),
    (LISTS, "n >= 0", r"fold (\h s. s + 1) 0 (range 1 n)", "r >= 0"),
    (ONWARD, "n = n", r"onward n (\s. s)", "r >= n"),
    (ONWARD, "n > 2", r"onward n (\s. s + 1)", "r > 3"),
    (FACT, "n >= 0", "fact n > 0", "1"),
    (FACT, "n = n", "fact n", "r != 100"),
    ("def rec up n = if n = 5 then 0 else up (n + 1);", "n <= 5", "up n", "0"),
    ("def rec gcd a b = if b = 0 then a else gcd b (a % b);", "n >= 0", "gcd 6 n > 0", "1"),
    ("def rec ack m n = if m = 0 then n + 1 else if n = 0 then ack (m - 1) 1 else ack (m - 1) (ack m (n - 1));", "n >= 0", "ack 2 n > n", "1"),
    ("def rec even n = if n = 0 then 1 else odd (n - 1) and odd n = if n = 0 then 0 else even (n - 1);", "n >= 0", "even n >= 0", "1"),
    ("lang refs exact; def rec fibs n = if n < 1 then (0, 1) else let p = fibs (n - 1) in (snd p, fst p + snd p);", "n = n", "snd (fibs n)", "r > 0"),
    (r"lang refs exact; def rec both n = if n < 1 then (0, \x. x) else let p = both (n - 1) in (fst p + 1, \x. snd p x + 1);",
     "n >= 0", "snd (both n) 0", "r >= 0"),
    # One name for two things.
    (AP, "n = n", r"let f = (\x. 1) in ap f n + (let f = (\x. 2) in ap f n)", "r = 3"),
    (AP + r"def f x = 1;", "n = n", r"let f = (\x. 2) in ap f n", "r = 2"),
    (AP + r"def f x = 1; def g n = ap f n; def f x = 2;", "n = n", "g n", "r = 1"),
    ("def rec f n = if n < 1 then 1 else f (n - 1); def g n = f n; def rec f n = if n < 1 then 2 else f (n - 1);", "n = n", "g n + f n", "r = 3"),
    ("def go = let rec go a n = if n < 1 then a else go (a + 1) (n - 1) in go 0;", "n >= 0", "go n", "r = n"),
    ("", "n = n", f"{LOCAL.format(1)} + {LOCAL.format(2)}", "r = 3"),
    (AP, "n = n", f"ap {LONG.format(1)} n + ap {LONG.format(2)} n", "r = 3"),
    (AP, "n = n", r"(\x. ap (\y. x + y) n) n", "r = n"),
    (AP, "n = n", r"(\y. ap (\n. y + n) n) n", "r = n"),
    ("def rec a n = if n < 1 then 0 else 1 + a (n - 1); def z = a; def rec go f a = if a < 1 then f 2 else go f (a - 1);", "n = n", "go z n", "r = 2"),
    ("def loop u = let rec f n = if n < 1 then u 0 else f (n - 1) in f;", "n = n", r"loop (\z. 1) n - loop (\z. 2) n", "r = -1"),
    ("def rec twice f g n = if n < 1 then f 0 - g 0 else twice f g (n - 1); def add a = let h x = x + a in h;",
     "n = n", "twice (add n) (add (2 * n)) n", "r = -n"),
]


def random_claim(chance):
    """A claim about a recursion that passes or returns closures, true for small n. None if the dice give none."""
    pick = lambda *options: chance.choice(options)
    test, smaller = pick("n < 1", "n < 1", "n = 0", "n < 2"), pick("n - 1", "n - 1", "n - 2", "n / 2")
    start = pick(r"(\x. x)", r"(\x. x + 1)", r"(\x. 0)", r"(\x. x + n)", r"(let k = \x. 2 in k)")
    if pick(True, True, False):
        passed = pick("k", r"\s. k (s + 1)", r"\s. k s + n", r"\s. k (s + n)", r"if n = 3 then k else \s. k s + 1", r"\s. n")
        body = f"f n k = if {test} then {pick('k 0', 'k n', '1')} else {pick('', '', '1 + ', 'k n + ', '2 * ')}f ({smaller}) ({passed})"
        term = f"f {pick('n', 'n', '(n + 1)')} {start}"
    else:
        wrap = pick(r"\s. g s + 1", r"\s. g (s + n)", r"if n = 2 then g else \s. g (s + 2)")
        body = f"f n = if {test} then {start} else let g = f ({smaller}) in {wrap}"
        term = f"f n {pick('0', '1', 'n')}"
    definitions, premise = f"def rec {body};", pick("n = n", "n >= 0", "n >= 0", "n > 2")
    results = [(n, result) for n, result, _ in runs_of(definitions, premise, term)]
    true = [fact for fact in ("r >= 0", "r > 0", "r >= n", "r = n", "r != 1", "r <= n + 1", "r % 2 = 0")
            if all(result in (Stuck, Endless) or run(parse(fact), {"n": n, "r": result})[0] for n, result in results)]
    if not true:
        return None
    fact = pick(*true)
    if pick(True, False) and all(isinstance(result, int) for _, result in results):
        return definitions, premise, f"({fact.replace('r', f'({term})')})", "1"
    return definitions, premise, term, fact


def runs_of(definitions, premise, term):
    environment, _ = load(definitions)
    return [(n, *run(parse(term), {**environment, "n": n})) for n in range(-3, 7) if run(parse(premise), {"n": n})[0]]


def program_of(definitions, premise, term, fact):
    if "r" in fact:
        return f"{definitions} forall int n, int r: {premise} and |- {term} => r implies {fact}"
    return f"{definitions} forall int n: {premise} implies |- {term} => {fact}"


def cases_tried(claim, sentence):
    runs = [({"n": n}, calls) for n, _, calls in runs_of(*claim[:3])]
    return Sentence(sentence, program_of(*claim), runs).check()


def said(program, seconds=120):
    return answers("--encoding", "horn", "--timeout", seconds, "-e", program)[-1].get("invariants", [])


class AgainstRuns(TestCase):
    def test_chosen_claims(self):
        for claim in CLAIMS:
            with self.subTest(program_of(*claim)):
                sentences = said(program_of(*claim))
                tried = sum(cases_tried(claim, sentence) for sentence in sentences)
                self.assertTrue(tried or "counts the closures" in sentences[0])

    def test_two_recursions(self):
        total = "def rec total n = if n < 1 then 0 else n + total (n - 1); def rec gather n a = if n < 1 then a else gather (n - 1) (a + n);"
        for program in (FACT + "def rec product k = if k != 0 then product (k - 1) * k else 1; check E[[fact]] = E[[product]]",
                        total + "forall int n: E[[total n]] = E[[gather n 0]]",
                        total + ONWARD + r"forall int n: E[[total n]] = E[[onward n (\s. s)]]",
                        "def rec plain k i s = if i <= 0 then s else plain k (i - 1) (s + i * k);"
                        "def rec reduced k i j s = if i <= 0 then s else reduced k (i - 1) (j - k) (s + j);"
                        "forall int k, int n: E[[plain k n 0]] = E[[reduced k n (n * k) 0]]",
                        FACT + "forall int n: n >= 0 implies |- fact (n + 1) = (n + 1) * fact n => 1"):
            self.assertGreater(min(Sentence(sentence, program, []).check() for sentence in said(program)), 0)

    def test_random_claims(self):
        chance, tried = random.Random(os.environ.get("MATRYOSHKA_SEED", "1")), 0
        for claim in filter(None, (random_claim(chance) for _ in range(int(os.environ.get("MATRYOSHKA_CASES", 50))))):
            with self.subTest(program_of(*claim)):
                tried += sum(cases_tried(claim, sentence) for sentence in said(program_of(*claim), seconds=1))
        self.assertGreater(tried, 0)

    def test_the_reader_notices_a_falsehood(self):
        scope = "in the search for a counterexample, "
        for claim, sentence in [
                (0, "whenever `church k` gives `zero`, k = 0"),
                (0, scope + "whenever `church k` gives `zero`, k = 0 and k = 0"),
                (0, scope + "whenever `church k` gives `succ g`, where g came from `church k'`, k = k' + 2"),
                (3, scope + "whenever `onward n k` gives r, r = n₀"),
                (3, scope + r"whenever `onward n' (\s. k (s + n))` is called, where k came through `onward n k`, n > 1"),
                (3, "whenever `onward n k` calls k on r, r > n"),
                (5, "`fact n` ends, as n falls towards 0 at each recursive call"),
                (5, "`fact n` ends if n >= 0, as 9 - n falls towards 0 at each recursive call"),
                (5, "`fact n` has no result"),
                (13, "whenever `ap f n` gives r, r = 1")]:
            with self.subTest(sentence), self.assertRaises(Refuted):
                cases_tried(CLAIMS[claim], sentence)
