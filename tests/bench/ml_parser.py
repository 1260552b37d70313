"""Reads the subset of OCaml that the `mochi` programs use, as terms of a small core.

A term is a name, a numeral, or a tuple that starts with its kind:
    ("fun", x, body)   ("app", f, a)   ("let", x, e, body)   ("rec", f, x, e, body)   ("if", test, a, b)
    ("op", sign, a, b)   ("pair", a, b)   ("fst", e)   ("snd", e)   ("try", e, handler)
    ("fail",)   ("raise",)   ("choose",)

Booleans and () are integers, tuples are nested pairs, and a list is (0, 0) or (1, (head, tail)). Unlike in OCaml,
integers are unbounded, operands run left to right, `=` compares only integers, a handler catches every exception,
and `Random.int` may give any integer.
"""
import itertools
import re

TOKEN = re.compile(r"\(\*|\*\)|\d+|[A-Za-z_][\w'.]*|\[\]|->|::|<>|<=|>=|==|&&|\|\||;;|\S")
KEYWORDS = set("let rec and in if then else fun function match with try begin end mod ref exception".split())
RESERVED_IN_QUERIES = set("or implies within expect sub union wrong from to not fst snd".split())
LEVELS = {",": 1, "||": 2, "&&": 3, **dict.fromkeys(["=", "==", "<>", "<", "<=", ">", ">="], 4),
          "::": 5, "+": 6, "-": 6, "*": 7, "/": 7, "mod": 7}
GROUPS_RIGHT = ",", "||", "&&", "::"
SIGNS = {"==": "=", "<>": "!=", "mod": "%"}
FAIL, RAISE, CHOOSE = ("fail",), ("raise",), ("choose",)


class Unsupported(Exception):
    pass


def scan(text):
    """Each token outside the comments, which nest, with its offset."""
    depth = 0
    for match in TOKEN.finditer(text):
        if match[0] == "(*":
            depth += 1
        elif match[0] == "*)" and depth:
            depth -= 1
        elif not depth:
            yield match[0], match.start()


def is_name(token):
    return bool(re.match(r"[A-Za-z_]", token)) and token not in KEYWORDS


def negative(term):
    return "op", "-", "0", term


def component(term, index, count):
    if count == 1:
        return term
    return ("fst", term) if index == 0 else component(("snd", term), index - 1, count - 1)


class Parser:
    """A pattern is a name, or a list of patterns for a tuple. The names that it invents start with τ."""

    def __init__(self, text):
        self.text = text
        self.tokens = [("", len(text)), *reversed([*scan(text)])]
        self.numbers = itertools.count()

    # ---- Tokens ----

    def peek(self):
        return self.tokens[-1][0]

    def advance(self):
        return self.tokens.pop()[0]

    def take(self, *options):
        return self.advance() if self.peek() in options else None

    def need(self, *options):
        return self.take(*options) or self.refuse()

    def refuse(self, what=None):
        token, offset = self.tokens[-1]
        line = self.text.count("\n", 0, offset) + 1
        raise Unsupported(f"line {line}: cannot read {what or (f'`{token}`' if token else 'the end of the text')}")

    def name(self):
        if not is_name(self.peek()):
            self.refuse()
        name = self.advance()
        return name.replace(".", "_") + "_" * (name in RESERVED_IN_QUERIES)

    # ---- What the core lacks ----

    def fresh(self):
        return f"τ{next(self.numbers)}"

    def bind(self, pattern, term, body):
        if isinstance(pattern, str):
            return "let", pattern, term, body
        whole = self.fresh()
        for index, part in enumerate(pattern):
            body = self.bind(part, component(whole, index, len(pattern)), body)
        return "let", whole, term, body

    def function(self, patterns, body):
        for pattern in reversed(patterns):
            if isinstance(pattern, str):
                body = "fun", pattern, body
            else:
                whole = self.fresh()
                body = "fun", whole, self.bind(pattern, whole, body)
        return body

    def recursive(self, group, body):
        """Several functions become one, which takes the number of the one that is wanted."""
        if len(group) == 1:
            name, (_, parameter, term) = group[0]
            return "rec", name, parameter, term, body
        whole, which = self.fresh(), self.fresh()

        def with_names(term):
            for index, (name, _) in enumerate(group):
                term = "let", name, ("app", whole, str(index)), term
            return term

        chosen = "0"
        for index, (_, (_, parameter, term)) in enumerate(group):
            argument = self.fresh()
            function = "fun", argument, with_names(("let", parameter, argument, term))
            chosen = "if", ("op", "=", which, str(index)), function, chosen
        return "rec", whole, which, chosen, with_names(body)

    def divide(self, sign, left, right):
        """OCaml rounds towards zero, and raises on a zero divisor."""
        x, y = self.fresh(), self.fresh()
        result = "if", ("op", "<", x, "0"), negative(("op", sign, negative(x), y)), ("op", sign, x, y)
        return "let", x, left, ("let", y, right, ("if", y, result, RAISE))

    def operate(self, operator, left, right):
        sign = SIGNS.get(operator, operator)
        if sign in ("/", "%"):
            return self.divide(sign, left, right)
        special = {",": ("pair", left, right), "::": ("pair", "1", ("pair", left, right)),
                   "&&": ("if", left, right, "0"), "||": ("if", left, "1", right)}
        return special.get(sign, ("op", sign, left, right))

    # ---- Patterns and definitions ----

    def skip_type(self):
        while True:
            if self.take("("):
                self.skip_type()
                self.need(")")
            else:
                self.name()
            while self.take("list"):
                pass
            if not self.take("->", "*"):
                return

    def pattern(self):
        if not self.take("("):
            return self.name()
        if self.take(")"):
            return "_"
        parts = [self.pattern()]
        while self.take(","):
            parts.append(self.pattern())
        if self.take(":"):
            self.skip_type()
        self.need(")")
        return parts if len(parts) > 1 else parts[0]

    def patterns_until(self, end):
        patterns = [self.pattern()]
        while not self.take(end):
            if self.take(":"):
                self.skip_type()
            else:
                patterns.append(self.pattern())
        return patterns

    def definitions(self):
        """What follows `let`: a function that puts it around a body, its last name, and that one's parameters."""
        is_recursive, group = self.take("rec"), []
        while not group or (is_recursive and self.take("and")):
            head, *parameters = self.patterns_until("=")
            term = self.function(parameters, self.sequence())
            if is_recursive and not (isinstance(head, str) and term[0] == "fun"):
                self.refuse("a `let rec` of something that is not a function")
            group.append((head, term))
        if is_recursive:
            return lambda body: self.recursive(group, body), head, parameters
        return lambda body: self.bind(head, term, body), head, parameters

    def list_cases(self, subject):
        whole, cases = self.fresh(), {}
        self.take("|")
        while not cases or (len(cases) < 2 and self.take("|")):
            if self.peek() == "[]" and "empty" not in cases:
                self.advance()
                self.need("->")
                cases["empty"] = self.sequence()
            elif "more" not in cases:
                head = self.pattern()
                self.need("::")
                tail = self.pattern()
                self.need("->")
                cases["more"] = self.bind([head, tail], ("snd", whole), self.sequence())
            else:
                self.refuse()
        return "let", whole, subject, ("if", ("fst", whole), cases.get("more", FAIL), cases.get("empty", FAIL))

    # ---- Terms, from loosest to tightest ----

    def sequence(self):
        first = self.expression()
        if self.take(";") and self.peek() not in (")", "end", "in", ""):
            return "let", "_", first, self.sequence()
        return first

    def sequence_until(self, end):
        term = self.sequence()
        self.need(end)
        return term

    def expression(self, level=1):
        term = self.opened() or self.application()
        while LEVELS.get(self.peek(), 0) >= level:
            operator = self.advance()
            term = self.operate(operator, term, self.expression(LEVELS[operator] + (operator not in GROUPS_RIGHT)))
        return term

    def opened(self):
        """A term that starts with a keyword and extends as far as it can, or None."""
        if self.take("let"):
            around, _, _ = self.definitions()
            self.need("in")
            return around(self.sequence())
        if self.take("fun"):
            return self.function(self.patterns_until("->"), self.sequence())
        if self.take("function"):
            argument = self.fresh()
            return "fun", argument, self.list_cases(argument)
        if self.take("match"):
            return self.list_cases(self.sequence_until("with"))
        if self.take("try"):
            body = self.sequence_until("with")
            self.name()
            self.need("->")
            return "try", body, self.sequence()
        if self.take("if"):
            return "if", self.sequence_until("then"), self.expression(), self.expression() if self.take("else") else "0"
        return None

    def application(self):
        if self.take("-"):
            return negative(self.opened() or self.application())
        term = self.built_in() or self.atom()
        while self.peek() in ("(", "begin", "[]") or self.peek().isdigit() or is_name(self.peek()):
            term = "app", term, self.atom()
        return term

    def built_in(self):
        name = self.take("not", "fst", "snd", "assert", "raise", "read_int", "Random.int", "Random.bool")
        if not name:
            return None
        argument = self.atom()
        return {"not": ("op", "=", argument, "0"), "fst": ("fst", argument), "snd": ("snd", argument),
                "assert": ("if", argument, "0", FAIL), "raise": RAISE, "read_int": CHOOSE, "Random.int": CHOOSE,
                "Random.bool": ("op", ">", CHOOSE, "0")}[name]

    def atom(self):
        constants = {"[]": ("pair", "0", "0"), "true": "1", "false": "0"}
        if self.peek() in constants:
            return constants[self.advance()]
        if opening := self.take("(", "begin"):
            closing = ")" if opening == "(" else "end"
            return "0" if self.take(closing) else self.sequence_until(closing)
        return self.advance() if self.peek().isdigit() else self.name()

    def program(self):
        """The last definition applied to an input for each of its written parameters, and the inputs' names."""
        definitions = []
        while self.peek() or not definitions:
            if self.take("exception"):
                self.name()
            elif not self.take(";;"):
                self.need("let")
                definitions.append(self.definitions())
        _, term, parameters = definitions[-1]
        if not isinstance(term, str) or term == "_":
            term = "0"
        inputs = [f"τinput{index}" for index in range(len(parameters))]
        for name in inputs:
            term = "app", term, name
        for around, _, _ in reversed(definitions):
            term = around(term)
        return term, inputs
