"""The two solvers that Halmos installs."""

import os
import signal
import subprocess
import sys

FOLDER = os.path.dirname(sys.executable)
YICES = [f"{FOLDER}/yices-smt2", "--smt2-model-format", "--bvconst-in-decimal"]


def z3(seed, *options):
    return [f"{FOLDER}/z3", "-in", f"smt.random_seed={seed}", *options]


def z3_with_simplex(seed):
    return z3(seed, "smt.arith.solver=2")


def solve(command, query, cpu_seconds):
    """What the solver printed: nothing, if it ran out of time. The time is CPU time, so a busy machine is no worse."""

    def limit():
        signal.setitimer(signal.ITIMER_PROF, cpu_seconds)

    finished = subprocess.run(command, input=query, capture_output=True, text=True, preexec_fn=limit, check=False)
    return finished.stdout if finished.returncode >= 0 else ""


def first_answer(attempts, query):
    """Tries each (solver, seconds) in turn. An error is printed before the answer, and so never passes for one."""
    for command, cpu_seconds in attempts:
        answer = solve(command, query, cpu_seconds).strip()
        if answer in ("sat", "unsat"):
            return answer
    return "unknown"
