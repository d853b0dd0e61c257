"""Tests the restatement on random formulas whose values z3 has worked out. Usage: self_test.py COUNT

A true formula must never be called impossible: that would prove a false claim.
"""

import random
import sys

import z3 as smt

from integers import Restatement
from programs import YICES, first_answer, z3
from query import read_assertions

WORD = smt.BitVecSort(256)
VARIABLES = [smt.BitVec(name, 256) for name in "abcd"]
STORAGE = smt.Array("storage", smt.BitVecSort(512), WORD)
MUL, DIV = (smt.Function(f"f_evm_{name}_256", WORD, WORD, WORD) for name in ("bvmul", "bvudiv"))
X, Y = smt.Var(0, WORD), smt.Var(1, WORD)
MEANINGS = [(MUL, X * Y), (DIV, smt.If(Y == 0, Y, smt.UDiv(X, Y)))]
WIDTHS = [8, 80, 96, 128, 255]


def any_value():
    edge = 2 ** random.choice([0, 1, *WIDTHS, 256]) + random.choice([-1, 0, 1])
    return smt.BitVecVal(random.choice([edge, random.getrandbits(random.choice([*WIDTHS, 256]))]), 256)


def any_condition(depth):
    a, b, c = (any_word(depth) for _ in range(3))
    bitmap = smt.If(smt.ULT(a, c), a | (1 << (c & 255)), a)
    return random.choice([a == b, smt.ULE(a, b), smt.ULT(a, b), a < b, a | b == 0, bitmap & (1 << (b & 255)) == 0])


def any_word(depth):
    if depth == 0:
        return random.choice([*VARIABLES, any_value()])
    a, b, c = (any_word(depth - 1) for _ in range(3))
    width = random.choice(WIDTHS)
    low = random.choice([0, 256 - width, random.randrange(256 - width)])
    flag = smt.If(any_condition(depth - 1), smt.BitVecVal(1, 256), 0)
    written = smt.Store(smt.Store(STORAGE, smt.Concat(a, c), b), smt.Concat(b, c), a)
    return random.choice(
        [
            *(a + b, a - b - c, a * any_value(), MUL(a, b), MUL(a, flag), DIV(a, b), DIV(a, any_value())),
            *(~a, a & b, a & flag, a | flag, a ^ b, a << (b & 255)),
            smt.If(any_condition(depth - 1), a, b),
            smt.ZeroExt(256 - width, smt.Extract(low + width - 1, low, a + b)),
            smt.Concat(smt.Extract(255, width, a), smt.Extract(low + width - 1, low, b)),
            smt.Select(written, smt.Concat(a, c)),
        ]
    )


def is_called_impossible(assertions, is_linear):
    solver = smt.Solver()
    solver.add([smt.simplify(assertion) for assertion in assertions])
    try:
        restated = Restatement(read_assertions(solver.to_smt2()), is_linear)
    except NotImplementedError:
        return False
    return first_answer([(YICES if is_linear else z3(0), 0.5)], restated.text()) == "unsat"


def main(count):
    random.seed(1)
    refused = 0
    for index in range(count):
        word = any_word(random.choice([1, 2]))
        values = [(variable, any_value()) for variable in VARIABLES]
        result = smt.simplify(smt.substitute(smt.substitute_funs(word, *MEANINGS), *values))
        given = [variable == value for variable, value in values]
        is_linear = index % 4 != 0
        if is_called_impossible([*given, word == result], is_linear):
            sys.exit(f"A true formula was called impossible: {word} == {result}, given {given}")
        refused += is_called_impossible([*given, word != result], is_linear)
    # A restatement that allowed everything would pass the test above.
    if refused < count / 2:
        sys.exit(f"Only {refused} of {count} false formulas were called impossible")
    print(f"none of {count} true formulas was called impossible, and {refused} of {count} false ones were")


if __name__ == "__main__":
    main(int(sys.argv[1]))
