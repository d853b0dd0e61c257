"""Restates assertions about bit vectors as assertions about integers, where a solver finds sums far easier.

A word of w bits becomes an integer from 0 to 2^w - 1, and a sum still wraps round. An operation with no rule here
becomes a number that may be anything. So each solution of the original is a solution of the restatement: if the
restatement has none, the original has none. The reverse does not hold.
"""

COMPARISONS = {"bvule": "<=", "bvult": "<", "bvuge": ">=", "bvugt": ">"}
CONNECTIVES = {"and", "or", "not", "=>", "="}
# A sum that can wrap round at most this often gets one case for each count.
MAX_WRAP_CASES = 16


def number(value):
    return str(value) if value >= 0 else f"(- {-value})"


class Restatement:
    def __init__(self, assertions, is_linear):
        """With `is_linear`, a product or quotient of two unknowns may be almost anything."""
        self.is_linear = is_linear
        self.has_products = False
        self.lines = []
        self.functions = {}
        self.restated = {}
        for assertion in assertions:
            self.require(self.value(assertion))

    def text(self):
        logic = "QF_UFLIA" if self.is_linear else "QF_UFNIA"
        return "\n".join([f"(set-logic {logic})", *self.lines, "(check-sat)"])

    def require(self, condition):
        self.lines.append(f"(assert {condition})")

    def value(self, x):
        return self.restate(x)[0]

    def restate(self, x):
        """The term's name in the restatement, and the most that it can be."""
        if x not in self.restated:
            text, most = self.expression(x) if x.width else (self.condition(x), 1)
            self.restated[x] = self.define(text, "Int" if x.width else "Bool"), most
        return self.restated[x]

    def define(self, text, sort="Int"):
        if text[0] != "(":
            return text
        name = f"t{len(self.lines)}"
        self.lines.append(f"(define-fun {name} () {sort} {text})")
        return name

    def apply(self, key, args=(), sort="Int"):
        """An unknown function: all that is known is that the same `key` and arguments give the same result."""
        if key not in self.functions:
            self.functions[key] = f"f{len(self.functions)}"
            self.lines.append(f"(declare-fun {self.functions[key]} ({' '.join('Int' for _ in args)}) {sort})")
        return self.define(f"({self.functions[key]} {' '.join(args)})", sort) if args else self.functions[key]

    def bounded(self, text, most):
        self.require(f"(and (<= 0 {text}) (<= {text} {most}))")
        return text, most

    def condition(self, x):
        if x.op in ("true", "false"):
            return x.op
        if x.op in CONNECTIVES or x.op in COMPARISONS or x.op == "ite":
            return f"({COMPARISONS.get(x.op, x.op)} {' '.join(map(self.value, x.args))})"
        if x.op == "bit":
            return self.apply(("bit", x.args[0].width), [self.value(arg) for arg in x.args], "Bool")
        return self.apply(x, sort="Bool")

    def expression(self, x):
        top = 2**x.width - 1
        match x.op, x.args:
            case "constant", (value,):
                return str(value), value
            case "apply", (name, *args):
                return self.bounded(self.apply(name, [self.value(arg) for arg in args]), top)
            case "ite", (condition, a, b):
                most = max(self.restate(a)[1], self.restate(b)[1])
                return f"(ite {self.value(condition)} {self.value(a)} {self.value(b)})", most
            case "concat", parts:
                lows = [sum(part.width for part in parts[index + 1 :]) for index in range(len(parts))]
                text, _, most = self.weighted([(2**low, part) for low, part in zip(lows, parts)])
                return text, most
            case "extract", (word, low):
                above = self.divide(*self.restate(word), 2 ** (low + x.width))[0]
                shifted, most = self.divide(*self.restate(word), 2**low)
                return self.bounded(self.define(f"(- {shifted} (* {top + 1} {above}))"), min(most, top))
            case "bvnot", (word,):
                return f"(- {top} {self.value(word)})", top
            case "bvadd", parts:
                return self.wrap(*self.weighted([weight_and_term(part) for part in parts]), x.width)
            case "scale", _:
                return self.wrap(*self.weighted([weight_and_term(x)]), x.width)
            case "product", (a, b):
                return self.product(a, b)
            case "quotient", (a, b):
                return self.quotient(a, b)
            case "unknown" | "bvand" | "bvor" | "bvxor" | "bvshl" | "bvlshr" | "bvashr", _:
                return self.bounded(self.apply(x), top)
        raise NotImplementedError(x.op)

    def weighted(self, parts):
        """A sum of (weight, term), with the least and the most that it can be."""
        text = " ".join(f"(* {number(weight)} {self.value(part)})" for weight, part in parts)
        extremes = [weight * self.restate(part)[1] for weight, part in parts]
        return self.define(f"(+ 0 {text})"), sum(min(e, 0) for e in extremes), sum(max(e, 0) for e in extremes)

    def wrap(self, text, least, most, width):
        """The remainder by 2^width."""
        size = 2**width
        first, last = least // size, most // size
        if first == last == 0:
            return text, most
        if last - first > MAX_WRAP_CASES:
            wraps = self.apply(("wraps", width), [text])
            return self.bounded(self.define(f"(- {text} (* {size} {wraps}))"), size - 1)
        cases = f"(- {text} {number(last * size)})"
        for wraps in reversed(range(first, last)):
            cases = f"(ite (< {text} {number((wraps + 1) * size)}) (- {text} {number(wraps * size)}) {cases})"
        return cases, size - 1

    def divide(self, text, most, divisor):
        """By a positive constant, rounded down."""
        if divisor == 1:
            return text, most
        if most < divisor:
            return "0", 0
        result = self.apply(("divide", divisor), [text])
        self.bounded(f"(- {text} (* {divisor} {result}))", divisor - 1)
        # This follows, but saves the solver a search: most quotients are the empty high bits of an amount.
        self.require(f"(= (< {text} {divisor}) (<= {result} 0))")
        return self.bounded(result, most // divisor)

    def product(self, a, b):
        self.has_products = True
        (x, most_x), (y, most_y) = self.restate(a), self.restate(b)
        if not self.is_linear:
            return self.wrap(self.define(f"(* {x} {y})"), 0, most_x * most_y, a.width)
        result = self.apply(("product", a.width), [x, y])
        self.require(f"(=> (or (= {x} 0) (= {y} 0)) (= {result} 0))")
        return self.bounded(result, min(most_x * most_y, 2**a.width - 1))

    def quotient(self, a, b):
        """As in the EVM, a division by zero gives zero."""
        (x, most), y = self.restate(a), self.value(b)
        if b.op == "constant" and b.args[0] > 0:
            return self.divide(x, most, b.args[0])
        self.has_products = True
        result = self.apply("quotient of two words", [x, y])
        if not self.is_linear:
            rest = f"(- {x} (* {y} {result}))"
            self.require(f"(ite (= {y} 0) (= {result} 0) (and (<= 0 {rest}) (< {rest} {y})))")
        return self.bounded(result, most)


def weight_and_term(x):
    """A weight of 2^width - 1 has the same remainder as one of -1, and keeps the sum small."""
    if x.op != "scale":
        return 1, x
    weight, scaled = x.args
    return (weight - 2**x.width if weight > 2 ** (x.width - 1) else weight), scaled
