"""Reads a proof's sentence as docs/how-to/induction.md says to, and tries it on runs."""
import itertools
import re

from interpreter import Closure, Endless, Stuck, free_names, load, parse, run

SCOPE = re.compile("in the search for a (counterexample|witness), ")
VACANT = re.compile("the two sides unfold alike|no invariant is needed|a call that both sides make .*|it follows the calls of .*|the proof uses facts that cannot .*")
CONTINUATION, MARK = re.compile(r"(?:` calls|never calls|or calls|without calling) ([^\s,]+)"), 424242
INTEGERS = {1: range(-4, 8), 2: range(-2, 4), 3: range(-1, 3)}


class Refuted(AssertionError):
    pass


def split(text, separator):
    """At each separator that is outside quotes and parentheses."""
    parts, depth, is_quoted, start = [], 0, False, 0
    for i, character in enumerate(text):
        is_quoted ^= character == "`"
        depth += (character == "(") - (character == ")")
        if not depth and not is_quoted and text.startswith(separator, i):
            parts.append(text[start:i])
            start = i + len(separator)
    return parts + [text[start:]]


def quoted(text):
    return parse(text.strip("`"))


def holds(formula, letters):
    return run(formula, letters)[0]


def same(a, b, assumed=()):
    if not isinstance(a, Closure) or not isinstance(b, Closure):
        return a == b
    return a is b or (a, b) in assumed or a.term == b.term and all(
        same(a.environment[name], b.environment[name], (*assumed, (a, b))) for name in free_names(a.term))


class Sentence:
    """`runs` are those of the search: for each, the query's integers and the calls made."""

    def __init__(self, text, program, runs):
        self.text, self.runs = text, runs
        self.definitions, self.functions = load(program)
        self.is_scoped = bool(SCOPE.match(text))
        self.places, self.captures, self.origins, self.parts = {}, {}, [], []
        for part in split(self.with_probes(SCOPE.sub("", text)), ", "):
            if part.startswith("where "):
                for note in split(part[len("where "):], " and "):
                    self.read_note(note)
            else:
                self.parts.append(part)

    def with_probes(self, text):
        """Makes each continuation a function that marks its argument, so that calling it last reads as giving that."""
        self.continuations = CONTINUATION.findall(text)
        self.definitions.update({name: Closure(parse(rf"\x. (x, {MARK})"), {}) for name in self.continuations})
        text = re.sub(r"calls \S+ on (an integer|`.*?`|\(.*?\)|[^\s,]+)", lambda found: f"gives ({found[1].strip('`').replace('an integer', '_')}, {MARK})", text)
        return re.sub(r" (or calls|without calling) [^\s,]+", "", text)

    def read_note(self, note):
        if found := re.fullmatch(r"`(.*)` is the function at 1:(\d+)", note):
            self.places[found[1]] = int(found[2])
        elif found := re.fullmatch(r"the (\S+) of `(\S+)` is (.*)", note):
            self.require(self.captures.setdefault((found[2], found[1]), quoted(found[3])) == quoted(found[3]), "two notes disagree")
        elif found := re.fullmatch(r"(\S+) came (through|from) (`.*`)(?: giving (.*))?", note):
            self.origins.append((found[1], quoted(found[3]), parse(found[4] or found[1]) if found[2] == "from" else None))
        else:
            self.require(note.endswith(" is any value"), f"cannot read {note!r}")

    def require(self, condition, why):
        if not condition:
            raise Refuted(f"{self.text}: {why}")

    def function(self, name):
        """The lambda that a name means, unless it is a `def` or a letter."""
        if name in self.definitions:
            return None
        found = {term for label, columns, term in self.functions if (self.places[name] in columns if name in self.places else label == name)}
        self.require(len(found) == 1 or not found and name not in self.places, f"{name} is not one function")
        return found.pop() if found else None

    def held(self, name):
        """What each variable of that function stands for, other than the function itself."""
        term = self.function(name)
        own = {label for label, _, each in self.functions if each == term}
        return {variable: self.captures.get((name, variable), ("name", name if variable in own else variable)) for variable in free_names(term)}

    # ---- Calls made up to fit the sentence ----

    def names_in(self, names):
        found = set()
        while names:
            name = names.pop()
            found.add(name)
            if self.function(name):
                names |= set().union(*map(free_names, self.held(name).values())) - found
        return found

    def instances(self, terms):
        """Environments in which the letters are small integers."""
        names = self.names_in(set().union(*map(free_names, terms))) - {*self.definitions}
        letters = sorted(name for name in names if not self.function(name))
        for values in itertools.product(INTEGERS.get(len(letters), range(-1, 2)), repeat=len(letters)):
            environment = {**self.definitions, **dict(zip(letters, values))}
            local = {name: Closure(self.function(name), {}) for name in names - {*letters}}
            environment.update(local)
            for name, closure in local.items():
                closure.environment.update({variable: run(term, environment)[0] for variable, term in self.held(name).items()})
            yield environment

    # ---- Calls of real runs that the sentence fits ----

    def fits(self, pattern, value, letters):
        kind = pattern[0]
        if kind == "name":
            name = pattern[1]
            if name in self.definitions or name in letters:
                return same(letters.get(name, self.definitions.get(name)), value)
            if name != "_":
                letters[name] = value
            return not self.function(name) or isinstance(value, Closure) and value.term == self.function(name) and all(
                self.fits(term, value.environment[variable], letters) for variable, term in self.held(name).items())
        if kind == "pair":
            return isinstance(value, tuple) and all(self.fits(part, each, letters) for part, each in zip(pattern[1:], value))
        if kind == "apply":
            return isinstance(value, Closure) and value.partial is not None and self.fits_call(pattern, value.partial, letters)
        if kind == "lambda":
            return isinstance(value, Closure) and self.fits_code(pattern, value.term, value.environment, {}, letters)
        return run(pattern, letters)[0] == value

    def fits_code(self, pattern, term, environment, parameters, letters):
        if term[0] == "name":
            if term[1] in parameters:
                return pattern == ("name", parameters[term[1]])
            return not free_names(pattern) & {*parameters.values()} and self.fits(pattern, environment[term[1]], letters)
        if term[0] != pattern[0] or term[0] in ("number", "let"):
            return term == pattern
        if term[0] == "lambda":
            return self.fits_code(pattern[2], term[2], environment, {**parameters, term[1]: pattern[1]}, letters)
        return all(self.fits_code(a, b, environment, parameters, letters) for a, b in zip(pattern[1:], term[1:]))

    def fits_call(self, pattern, call, letters):
        return self.fits(pattern[1], call.callee, letters) and self.fits(pattern[2], call.argument, letters)

    def fits_result(self, pattern, result, letters):
        return pattern is None or (result is Stuck if pattern is Stuck else result not in (Stuck, Endless) and self.fits(pattern, result, letters))

    def traced(self, origins, calls, letters):
        """The letters again, for each way that the closures could have come by the calls noted."""
        if not origins:
            yield letters
            return
        _, pattern, result = origins[0]
        for call in calls:
            more = dict(letters)
            if self.fits_call(pattern, call, more) and self.fits_result(result, call.result, more):
                yield from self.traced(origins[1:], calls, more)

    def occasions(self, pattern):
        """Each call that the sentence is about, with its letters and the other calls of its run."""
        if self.is_scoped:
            for integers, calls in self.runs:
                for call in calls:
                    letters = {name + "₀" + primes: value for name, value in integers.items() for primes in ("", "'")}
                    if self.fits_call(pattern, call, letters):
                        yield call, letters, calls
            return
        for environment in self.instances([pattern]):
            _, calls = run(pattern, environment)
            yield [call for call in calls if call.caller is None][-1], environment, calls

    def events(self, text):
        """For each time that it happens, the ways to read the letters."""
        found = re.fullmatch(r"(`.*?`) (?:is called|(gets stuck|goes wrong)|gives (.*))", text)
        self.require(found, f"cannot read {text!r}")
        result = Stuck if found[2] else found[3] and quoted(found[3])
        self.require(self.is_scoped or result, "any call can be made")
        for call, letters, calls in self.occasions(quoted(found[1])):
            if self.fits_result(result, call.result, letters) and (readings := list(self.traced(self.origins, calls, letters))):
                yield readings

    # ---- What it claims. Each gives the number of cases tried. ----

    def try_invariant(self, subject, formula):
        tried, formula = 0, parse(formula, is_formula=True)
        for events in itertools.product(*(self.events(each) for each in split(subject, " and "))):
            readings = [dict(itertools.chain(*(letters.items() for letters in each))) for each in itertools.product(*events)]
            if any(isinstance(value := events[0][0].get(name), int) and events[-1][0].get(name, value) != value for name in readings[0]):
                continue
            self.require(free_names(formula) <= {*readings[0]}, "a letter is not introduced")
            verdicts = [holds(formula, letters) for letters in readings]
            self.require(any(verdicts), f"false at {({name: readings[0][name] for name in free_names(formula)})}")
            tried += 1 in verdicts
        return tried

    def try_denial(self, event):
        self.require(not any(self.events(event)), "it happens")
        return 1

    def try_ending(self, call, premise, measures):
        pattern, measures = quoted(call), [parse(each) for each in measures.rstrip(",").split(", or else ")]
        tried = 0
        for call, letters, calls in self.occasions(pattern):
            readings = list(self.traced(self.origins, calls, letters))
            if not readings or not all(holds(parse(premise or "1", is_formula=True), each) for each in readings):
                continue
            tried += 1
            self.require(call.result is not Endless, f"it does not end at {[value for value in letters.values() if isinstance(value, int)]}")
            for inner in calls if not self.origins else []:
                after = {name: value for name, value in letters.items() if "₀" in name}
                if inner.caller is call and self.fits_call(pattern, inner, after):
                    old, new = ([run(measure, each)[0] for measure in measures] for each in (letters, after))
                    self.require(new < old and next(a for a, b in zip(old, new) if a != b) >= 0, f"the measure goes from {old} to {new}")
        return tried

    def try_inclusion(self, first, second, premise):
        tried, premise = 0, parse(premise or "1", is_formula=True)
        for environment in self.instances([quoted(first), quoted(second), premise]):
            result = run(quoted(first), environment)[0] if holds(premise, environment) else None
            if isinstance(result, int):
                tried += 1
                self.require(run(quoted(second), environment)[0] == result, f"{result} is not")
        return tried

    def try_shapes(self, call, shapes):
        types = {"an integer": int, "a function": Closure, "a pair": tuple}
        results = [call.result for call, _, _ in self.occasions(quoted(call)) if call.result not in (Stuck, Endless)]
        for result in results:
            self.require(any(isinstance(result, types[shape]) if shape in types else self.fits(parse(shape), result, {})
                             for shape in split(shapes, " or ")), f"it gives {result}")
        return len(results)

    def check(self):
        """Raises Refuted if the sentence is false, cannot be read, or repeats itself."""
        said = ", ".join(self.parts)
        if VACANT.fullmatch(said) or self.is_scoped and self.continuations:
            return 0
        if said.startswith("whenever "):
            conjuncts = split(self.parts[1], " and ")
            self.require(len({*conjuncts}) == len(conjuncts) or " implies " in self.parts[1], "it repeats itself")
            return self.try_invariant(self.parts[0][len("whenever "):], self.parts[1])
        if found := re.fullmatch(r"(`.*`) ends(?: if (.*?))?, as (.*) falls towards 0 at each recursive call", said):
            return self.try_ending(*found.groups())
        if found := re.fullmatch(r"every result of (`.*`) is one of (`.*`)(?:, if (.*))?", said):
            return self.try_inclusion(*found.groups())
        if found := re.fullmatch(r"(`.*?`) can only give (.*)", said):
            return self.try_shapes(*found.groups())
        if found := re.fullmatch(r"it never happens that (.*)", said):
            return self.try_invariant(found[1], "0") + 1
        if found := re.fullmatch(r"(`.*?`) never gives an integer", said):
            return self.try_shapes(found[1], "a function or a pair")
        self.require(re.search("never|has no result", said), "cannot read it")
        return self.try_denial(said.replace("never ", "").replace("has no result", "gives _"))
