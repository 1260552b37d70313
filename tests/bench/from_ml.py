"""Turns an OCaml program into the query: can its last definition, given integers, fail an assertion or raise?
Usage: from_ml.py FILE.ml

The query is in `lang refs exact`, where failure is `wrong`. That calculus has no handlers, and an unknown table that
stood for `Random` could give a non-integer there, and so a false failure. A program with either is put in
continuation-passing style in `lang lambda` instead, where failure answers 1.
"""
import itertools
import pathlib
import sys

from ml_parser import Parser, Unsupported

COMMON = {"fun": r"(\{}. {})", "app": "({} {})", "op": "({1} {0} {2})", "if": "(if {} then {} else {})",
          "let": "(let {} = {} in\n  {})", "rec": "(let rec {} {} = {} in\n  {})"}
REFS = {**COMMON, "pair": "({}, {})", "fst": "(fst {})", "snd": "(snd {})", "fail": "(0 0)", "raise": "(0 0)"}
# A table may have any number of outputs for one input, so each call of τchoice chooses afresh.
LAMBDA = {**COMMON, "pair": r"((\a b s. s a b) {} {})", "fst": r"({} (\a b. a))", "snd": r"({} (\a b. b))",
          "choose": "(τchoice 0 + 0)"}


def show(term, forms):
    return term if isinstance(term, str) else forms[term[0]].format(*(show(part, forms) for part in term[1:]))


def uses(term, *kinds):
    return not isinstance(term, str) and (term[0] in kinds or any(uses(part, *kinds) for part in term[1:]))


def call(function, *arguments):
    for argument in arguments:
        function = "app", function, argument
    return function


def is_plain(term):
    """Whether it gives one value, with no call and no failure."""
    if isinstance(term, str) or term[0] == "fun":
        return True
    return term[0] not in ("app", "fail", "raise", "try", "choose", "rec") and all(map(is_plain, term[1:]))


class Continuations:
    """A function takes its argument, a continuation and, if the program has a `try`, a handler."""

    def __init__(self, program):
        self.has_handlers = uses(program, "try")
        self.numbers = itertools.count()

    def fresh(self):
        return f"κ{next(self.numbers)}"

    def value(self, plain):
        if isinstance(plain, str):
            return plain
        if plain[0] != "fun":
            return plain[0], *map(self.value, plain[1:])
        onward, handler = self.fresh(), self.fresh()
        body = self.run(plain[2], onward, handler)
        return "fun", plain[1], ("fun", onward, ("fun", handler, body) if self.has_handlers else body)

    def then(self, term, handler, rest):
        """Runs the term. `rest` builds what follows from its value."""
        if is_plain(term):
            return rest(self.value(term))
        result, onward = self.fresh(), self.fresh()
        return "let", onward, ("fun", result, rest(result)), self.run(term, onward, handler)

    def run(self, term, onward, handler):
        def go_on(part):
            return self.run(part, onward, handler)

        def after_both(left, right, rest):
            return self.then(left, handler, lambda x: self.then(right, handler, lambda y: rest(x, y)))

        if is_plain(term):
            return call(onward, self.value(term))
        match term:
            case ("raise",) if self.has_handlers:
                return call(handler, "0")
            case ("fail" | "raise",):
                return "1"
            case ("choose",):
                return call(onward, term)
            case "try", body, recovery:
                inner = self.fresh()
                return "let", inner, ("fun", "_", go_on(recovery)), self.run(body, onward, inner)
            case "if", test, yes, no:
                return self.then(test, handler, lambda x: ("if", x, go_on(yes), go_on(no)))
            case "let", name, bound, body:
                return self.then(bound, handler, lambda x: ("let", name, x, go_on(body)))
            case "rec", name, parameter, bound, body:
                return "rec", name, *self.value(("fun", parameter, bound))[1:], go_on(body)
            case (("fst" | "snd") as kind, pair):
                return self.then(pair, handler, lambda x: call(onward, (kind, x)))
            case "app", function, argument:
                return after_both(function, argument, lambda f, x: call(f, x, onward, *[handler] * self.has_handlers))
            case *head, left, right:
                return after_both(left, right, lambda x, y: call(onward, (*head, x, y)))


def translate(text):
    """Raises Unsupported. A name that is not defined is left for the solver to refuse."""
    program, inputs = Parser(text).program()
    binders = ", ".join([f"int {name}" for name in inputs] + ["table τchoice"] * uses(program, "choose")) or "int τunused"
    if not uses(program, "try", "choose"):
        return f"lang refs exact;\ndef program = {show(program, REFS)};\nexists {binders} with |- program => wrong;\n"
    body = Continuations(program).run(program, "κdone", "κfail")
    program = "let", "κdone", ("fun", "_", "0"), ("let", "κfail", ("fun", "_", "1"), body)
    return f"def program = {show(program, LAMBDA)};\nexists {binders} with |- program => 1;\n"


def translate_file(path):
    sys.setrecursionlimit(20000)
    try:
        return translate(pathlib.Path(path).read_text(errors="replace"))
    except RecursionError:
        raise Unsupported("it nests too deeply") from None


def main(arguments):
    if len(arguments) != 1:
        print(__doc__, file=sys.stderr)
        return 2
    try:
        print(translate_file(arguments[0]), end="")
    except (Unsupported, OSError) as error:
        print(f"{arguments[0]}: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
