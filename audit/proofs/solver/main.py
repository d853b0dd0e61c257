"""Answers a query of Halmos. Usage: main.py QUERY_FILE, with the Python of Halmos's venv.

Sums of 256-bit words are too hard for a solver that works bit by bit. So the query is first restated over integers,
which can only show that it has no solution. A counterexample always comes from the query itself.
"""

import os
import signal
import subprocess
import sys

from integers import Restatement
from query import read_assertions
from terms import term

FOLDER = os.path.dirname(sys.executable)
YICES = [f"{FOLDER}/yices-smt2", "--smt2-model-format", "--bvconst-in-decimal"]
Z3 = [f"{FOLDER}/z3", "-in"]
Z3_WITH_SIMPLEX = [*Z3, "smt.arith.solver=2"]

# Solvers and their seconds of CPU time. What takes one of them minutes often takes another no time.
FIRST_ATTEMPT = [(YICES, 0.4)]
LINEAR_ATTEMPTS = [(YICES, 0.3), (Z3_WITH_SIMPLEX, 3), (YICES, 10), (Z3, 10), (Z3_WITH_SIMPLEX, 30)]
NONLINEAR_ATTEMPTS = [([*Z3, f"smt.random_seed={seed}"], seconds) for seed, seconds in enumerate([2, 2, 2, 4, 4, 8, 16])]
BIT_SECONDS = 60

WORD = "(_ BitVec 256)"
# Halmos leaves these unknown at first, and would ask again for a counterexample that holds with the real ones.
OPERATIONS = {
    "f_evm_bvmul_256": "(bvmul x y)",
    "f_evm_bvudiv_256": "(ite (= y (_ bv0 256)) y (bvudiv x y))",
}


def solve(command, query, cpu_seconds):
    def limit():
        # By CPU time, so that a busy machine gives the same answers.
        signal.setitimer(signal.ITIMER_PROF, cpu_seconds)

    return subprocess.run(command, input=query, capture_output=True, text=True, preexec_fn=limit).stdout


def first_answer(attempts, query):
    for command, cpu_seconds in attempts:
        # An error is printed before the answer, and so never passes for one.
        answer = solve(command, query, cpu_seconds).strip()
        if answer in ("sat", "unsat"):
            return answer
    return "unknown"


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
    if first_answer(LINEAR_ATTEMPTS, linear.text()) == "unsat":
        return True
    # A search expects a solution, and these attempts are slow to find one.
    if not linear.has_products or os.environ.get("PROOF_GOAL") != "all":
        return False
    return first_answer(NONLINEAR_ATTEMPTS, Restatement(assertions, is_linear=False).text()) == "unsat"


def is_impossible_over_integers(query):
    try:
        assertions = read_assertions(query)
        whole = Restatement(assertions, is_linear=True)
        return first_answer(FIRST_ATTEMPT, whole.text()) == "unsat" or all(map(is_impossible, cases(assertions)))
    except NotImplementedError:
        return False


def solve_bit_by_bit(query):
    for name, body in OPERATIONS.items():
        declared = f"(declare-fun {name} ({WORD} {WORD}) {WORD})"
        query = query.replace(declared, f"(define-fun {name} ((x {WORD}) (y {WORD})) {WORD} {body})")
    return solve(YICES, query, BIT_SECONDS) or "unknown"


if __name__ == "__main__":
    sys.setrecursionlimit(20_000)
    with open(sys.argv[1], encoding="utf8") as file:
        text = file.read()
    print("unsat" if is_impossible_over_integers(text) else solve_bit_by_bit(text))
