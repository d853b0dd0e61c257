"""Answers a query of Halmos. Usage: main.py QUERY_FILE, with the Python of Halmos's venv.

Sums of 256-bit words are too hard for a solver that works bit by bit. So the query is first restated over integers,
which can only show that it has no solution. A counterexample always comes from the query itself.

self_test.py tests the restatement. Its split into cases and its naming of arrays are tested only by the planted faults.
"""

import os
import sys

from guess import Guess
from integers import Restatement
from programs import YICES, first_answer, solve, z3, z3_with_simplex
from query import read_assertions
from terms import term

# Solvers and their seconds. What takes minutes with one solver or seed often takes no time with the next.
FIRST_ATTEMPT = [(YICES, 0.3)]
LINEAR_ATTEMPTS = [
    (YICES, 0.15),
    *((z3_with_simplex(seed), seconds) for seed, seconds in enumerate([0.6, 0.6, 1, 1, 2, 2, 4, 8])),
    (YICES, 10),
    (z3(0), 10),
]
NONLINEAR_ATTEMPTS = [(z3(seed), seconds) for seed, seconds in enumerate([1, 1, 1, 2, 2, 2, 4, 4, 8, 16])]
GUESS_ATTEMPTS = [(z3(seed), seconds) for seed, seconds in enumerate([1, 1, 2, 4])]
CHECK_GUESS_SECONDS = 10
BIT_SECONDS = 60

# A search for an example or a planted fault expects a solution, so it spends little time on showing there is none.
IS_SEARCH = os.environ.get("PROOF_GOAL", "all") != "all"

WORD = "(_ BitVec 256)"
# Halmos leaves these unknown at first, and would ask again for a counterexample that holds with the real ones.
OPERATIONS = {
    "f_evm_bvmul_256": "(bvmul x y)",
    "f_evm_bvudiv_256": "(ite (= y (_ bv0 256)) y (bvudiv x y))",
}


def answer(query):
    try:
        assertions = read_assertions(query)
        whole = Restatement(assertions, is_linear=True)
    except NotImplementedError:
        return solve_bit_by_bit(query, BIT_SECONDS)
    if first_answer(FIRST_ATTEMPT, whole.text()) == "unsat":
        return "unsat"
    open_case = next((case for case in cases(assertions) if not is_impossible(case)), None)
    if open_case is None:
        return "unsat"
    return guess_counterexample(query, open_case) or solve_bit_by_bit(query, BIT_SECONDS)


def cases(assertions):
    """The last assertion says that some claim fails. One query for each claim is often far easier than one for all."""
    *path, last = assertions
    if last.op != "not":
        return [assertions]
    return [[*path, term("not", 0, claim)] for claim in conjuncts(last.args[0])]


def conjuncts(condition):
    return [part for arg in condition.args for part in conjuncts(arg)] if condition.op == "and" else [condition]


def is_impossible(assertions):
    linear = Restatement(assertions, is_linear=True)
    if first_answer(LINEAR_ATTEMPTS[:4] if IS_SEARCH else LINEAR_ATTEMPTS, linear.text()) == "unsat":
        return True
    if IS_SEARCH or not linear.has_products:
        return False
    return first_answer(NONLINEAR_ATTEMPTS, Restatement(assertions, is_linear=False).text()) == "unsat"


def guess_counterexample(query, assertions):
    """Only a division makes the solver of bits slow to find one by itself."""
    if "f_evm_bvudiv" not in query:
        return None
    restatement = Restatement(assertions, is_linear=False)
    guess = Guess(restatement)
    for command, cpu_seconds in GUESS_ATTEMPTS:
        solution = solve(command, restatement.text() + guess.question(), cpu_seconds)
        if solution.startswith("sat"):
            narrowed = query.replace("(check-sat)", f"{guess.assertions(solution)}\n(check-sat)")
            checked = solve_bit_by_bit(narrowed, CHECK_GUESS_SECONDS)
            return checked if checked.startswith("sat") else None
    return None


def solve_bit_by_bit(query, cpu_seconds):
    for name, body in OPERATIONS.items():
        declared = f"(declare-fun {name} ({WORD} {WORD}) {WORD})"
        query = query.replace(declared, f"(define-fun {name} ((x {WORD}) (y {WORD})) {WORD} {body})")
    return solve(YICES, query, cpu_seconds) or "unknown"


if __name__ == "__main__":
    sys.setrecursionlimit(20_000)
    with open(sys.argv[1], encoding="utf8") as file:
        print(answer(file.read()))
