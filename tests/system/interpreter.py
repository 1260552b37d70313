"""A plain interpreter for terms on one line, which records each call. It shares nothing with the product."""
import operator
import re
import sys

sys.setrecursionlimit(20000)
DEEPEST, MOST_CALLS = 150, 20000
TOKEN = re.compile(r"\d+|[^\W\d][\w']*|<=|>=|!=|=>|\S")
KEYWORDS = {"if", "then", "else", "let", "rec", "in", "and", "or", "implies", "def"}
LEVELS = [["implies"], ["or"], ["and"], ["=", "!=", "<", "<=", ">", ">="], ["+", "-"], ["*", "/", "%"]]
OPERATORS = {"implies": lambda a, b: not a or b, "or": lambda a, b: a or b, "and": lambda a, b: a and b,
             "=": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
             "+": operator.add, "-": operator.sub, "*": operator.mul,
             "/": lambda a, b: (a - a % abs(b)) // b, "%": lambda a, b: a % abs(b)}


class Stuck(Exception):
    pass


class Endless(Exception):
    pass


class Parser:
    """Terms are tuples. `functions` lists the lambdas as (name or None, the columns that locate it, term)."""

    def __init__(self, text, is_formula=False):
        self.tokens = [(token.group(), token.start() + 1) for token in TOKEN.finditer(text)] + [("", 0)]
        self.levels = LEVELS if is_formula else LEVELS[3:]
        self.at, self.functions = 0, []

    def peek(self):
        return self.tokens[self.at][0]

    def take(self, expected=None):
        assert expected in (None, self.peek()), f"{expected} expected at {self.tokens[self.at]}"
        self.at += 1
        return self.tokens[self.at - 1][0]

    def accept(self, word):
        return self.peek() == word and self.take()

    def function(self, name, end, columns):
        parameters = []
        while not self.accept(end):
            parameters.append(self.take())
        columns = {*columns, self.tokens[self.at][1]} if name and parameters else columns
        term = self.term()
        for parameter in reversed(parameters):
            term = ("lambda", parameter, term)
        if term[0] == "lambda":
            self.functions.append((name, columns, term))
        return term

    def bindings(self):
        start = self.tokens[self.at - 1][1]
        is_recursive, bound = self.accept("rec"), []
        while not bound or self.accept("and"):
            columns = {start, self.tokens[self.at][1]}
            name = self.take()
            bound.append((name, self.function(name, "=", columns)))
        return bool(is_recursive), tuple(bound)

    def term(self, level=0):
        if self.accept("\\"):
            return self.function(None, ".", {self.tokens[self.at - 1][1]})
        if self.accept("let"):
            return ("let", self.bindings(), self.take("in") and self.term())
        if self.accept("if"):
            return ("if", self.term(), self.take("then") and self.term(), self.take("else") and self.term())
        if level == len(self.levels):
            return ("-", ("number", 0), self.term(level)) if self.accept("-") else self.application()
        term = self.term(level + 1)
        while self.peek() in self.levels[level]:
            term = (self.take(), term, self.term(level + 1))
        return term

    def application(self):
        term = self.operand()
        while re.match(r"[\w(]", self.peek()) and self.peek() not in KEYWORDS:
            term = ("apply", term, self.operand())
        return term

    def operand(self):
        word = self.take()
        if word != "(":
            assert re.match(r"\w", word), f"unexpected {word!r}"
            return ("number", int(word)) if word.isdecimal() else ("name", word)
        term = self.term()
        if self.accept(","):
            term = ("pair", term, self.term())
        return self.take(")") and term


def parse(text, is_formula=False):
    parser = Parser(text, is_formula)
    term = parser.term()
    parser.take("")
    return term


def free_names(term):
    if term[0] in ("name", "number"):
        return {term[1]} if term[0] == "name" else set()
    if term[0] == "lambda":
        return free_names(term[2]) - {term[1]}
    if term[0] == "let":
        is_recursive, bound = term[1]
        names, inside = {name for name, _ in bound}, set().union(*(free_names(each) for _, each in bound))
        return (inside - names if is_recursive else inside) | (free_names(term[2]) - names)
    return set().union(*map(free_names, term[1:]))


class Closure:
    def __init__(self, term, environment):
        self.term, self.environment = term, environment
        self.partial = None  # the call that made it, if it is a curried function's inner lambda


class Call:
    def __init__(self, callee, argument, caller):
        self.callee, self.argument, self.caller = callee, argument, caller
        self.depth = caller.depth + 1 if caller else 0
        self.result = None  # or the exception's class, if it has none


class Machine:
    def __init__(self):
        self.calls, self.current = [], None

    def bind(self, bindings, environment):
        is_recursive, bound = bindings
        inner = dict(environment)
        inner.update({name: self.evaluate(term, inner if is_recursive else environment) for name, term in bound})
        return inner

    def call(self, callee, argument):
        if callee in ("fst", "snd") and isinstance(argument, tuple):
            return argument[callee == "snd"]
        if not isinstance(callee, Closure):
            raise Stuck
        call = self.current = Call(callee, argument, self.current)
        self.calls.append(call)
        try:
            if call.depth > DEEPEST or len(self.calls) > MOST_CALLS:
                raise Endless
            _, parameter, body = callee.term
            call.result = self.evaluate(body, {**callee.environment, parameter: argument})
        except (Stuck, Endless) as failure:
            call.result = type(failure)
            raise
        self.current = call.caller
        if body[0] == "lambda":
            call.result.partial = call
        return call.result

    def integer(self, term, environment):
        value = self.evaluate(term, environment)
        if not isinstance(value, int):
            raise Stuck
        return value

    def evaluate(self, term, environment):
        kind = term[0]
        if kind in ("number", "name"):
            return term[1] if kind == "number" else environment[term[1]]
        if kind == "lambda":
            return Closure(term, environment)
        if kind == "let":
            return self.evaluate(term[2], self.bind(term[1], environment))
        if kind == "if":
            return self.evaluate(term[2 if self.integer(term[1], environment) else 3], environment)
        if kind in ("apply", "pair"):
            both = self.evaluate(term[1], environment), self.evaluate(term[2], environment)
            return self.call(*both) if kind == "apply" else both
        a, b = self.integer(term[1], environment), self.integer(term[2], environment)
        if kind in "/%" and b == 0:
            raise Stuck
        return int(OPERATORS[kind](a, b))


def run(term, environment):
    """The result, or Stuck or Endless; and the calls made."""
    machine = Machine()
    try:
        return machine.evaluate(term, environment), machine.calls
    except (Stuck, Endless) as failure:
        return type(failure), machine.calls


def load(text):
    """The environment that a text's opening `def`s make, and the text's functions."""
    parser, environment = Parser(text), {"fst": "fst", "snd": "snd"}
    if parser.accept("lang"):
        while parser.take() != ";":
            pass
    while parser.accept("def"):
        environment = Machine().bind(parser.bindings(), environment)
        parser.take(";")
    while parser.peek():
        if parser.take() == "|" and parser.accept("-"):
            parser.term()
    return environment, parser.functions
