"""Terms over bit vectors. Each function builds a term that equals the one it is asked for, in a simpler form."""

from functools import cache, reduce


class Term:
    """`width` is in bits, and 0 for a truth value. Equal terms are one object."""

    def __init__(self, op, width, args):
        self.op, self.width, self.args = op, width, args


@cache
def term(op, width, *args):
    return Term(op, width, args)


TRUE = term("true", 0)
FALSE = term("false", 0)


def constant(value, width):
    return term("constant", width, value % 2**width)


def is_constant(x, value):
    return x.op == "constant" and x.args[0] == value


def choose(condition, a, b):
    if condition is TRUE or a is b:
        return a
    return b if condition is FALSE else term("ite", a.width, condition, a, b)


def every(conditions):
    rest = [condition for condition in conditions if condition is not TRUE]
    if FALSE in rest:
        return FALSE
    return term("and", 0, *rest) if len(rest) > 1 else (rest or [TRUE])[0]


def concat(parts):
    flat = [piece for part in parts for piece in (part.args if part.op == "concat" else [part])]
    return flat[0] if len(flat) == 1 else term("concat", sum(part.width for part in flat), *flat)


def pieces(x):
    """Each part of a concatenation with the position of its lowest bit, from the highest part down."""
    low = x.width
    for part in x.args:
        low -= part.width
        yield part, low


@cache
def extract(x, low, width):
    if width == x.width:
        return x
    if x.op == "constant":
        return constant(x.args[0] >> low, width)
    if x.op == "extract":
        return extract(x.args[0], x.args[1] + low, width)
    if x.op == "ite":
        return choose(x.args[0], extract(x.args[1], low, width), extract(x.args[2], low, width))
    if x.op == "concat":
        spans = [(part, at, max(low, at), min(low + width, at + part.width)) for part, at in pieces(x)]
        return concat([extract(part, start - at, end - start) for part, at, start, end in spans if start < end])
    return term("extract", width, x, low)


def is_choice_of_constants(x):
    return x.op == "ite" and x.args[1].op == x.args[2].op == "constant"


def complement(x):
    if x.op == "constant":
        return constant(~x.args[0], x.width)
    if x.op == "bvnot":
        return x.args[0]
    if is_choice_of_constants(x):
        return choose(x.args[0], complement(x.args[1]), complement(x.args[2]))
    if x.op == "bvor":
        return reduce(bitwise_and, map(complement, x.args))
    if x.op == "bvand":
        return term("bvor", x.width, *map(complement, x.args))
    return term("bvnot", x.width, x)


def bitwise_and(a, b):
    if a.op == b.op == "constant":
        return constant(a.args[0] & b.args[0], a.width)
    for x, other in (a, b), (b, a):
        if is_constant(x, 0):
            return x
        if is_choice_of_constants(x):
            return choose(x.args[0], bitwise_and(x.args[1], other), bitwise_and(x.args[2], other))
    return term("bvand", a.width, a, b)


@cache
def equal(a, b):
    if a is b:
        return TRUE
    if a.op == b.op == "constant":
        return FALSE
    for x, other in (a, b), (b, a):
        if x.op == "concat":
            return every(equal(part, extract(other, low, part.width)) for part, low in pieces(x))
        if x.op == "bvor" and is_constant(other, 0):
            return every(equal(part, other) for part in x.args)
        if x.op == "bvand" and len(x.args) == 2 and is_constant(other, 0):
            for word, mask in x.args, x.args[::-1]:
                if is_one_bit(mask):
                    return term("not", 0, bit(word, mask.args[1]))
    return term("=", 0, a, b)


def is_one_bit(x):
    """Whether it is `1 << index`."""
    return x.op == "bvshl" and is_constant(x.args[0], 1)


@cache
def bit(word, index):
    """Whether `word & (1 << index)` is not zero."""
    if word.op == "ite":
        return choose(word.args[0], bit(word.args[1], index), bit(word.args[2], index))
    if word.op == "bvor":
        return term("or", 0, *(bit(part, index) for part in word.args))
    if is_one_bit(word):
        return every([equal(word.args[1], index), term("bvult", 0, index, constant(word.width, word.width))])
    return term("bit", 0, word, index)


@cache
def select(array, key):
    """The width of an array is that of its values."""
    if array.op == "store":
        earlier, stored_key, value = array.args
        return choose(equal(key, stored_key), value, select(earlier, key))
    if array.op != "array":
        raise NotImplementedError(f"an array made by {array.op}")
    words = [extract(key, low, min(256, key.width - low)) for low in range(0, key.width, 256)]
    return term("apply", array.width, array.args[0], *words)


def product(a, b):
    for x, other in (a, b), (b, a):
        if is_choice_of_constants(x):
            return choose(x.args[0], product(x.args[1], other), product(x.args[2], other))
        if is_constant(x, 0):
            return x
        if is_constant(x, 1):
            return other
        if x.op == "constant":
            return term("scale", x.width, x.args[0], other)
    return term("product", a.width, a, b)
