"""All the benchmarks, each beside its baseline in one run: python tests/benchmarks/run.py

Exits with 1 if two sides disagree, or if a target is missed.
"""

import json
import os
import pickle
import platform
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import baselines
import mpmath as mp
import numpy as np

import shs_symbolic as shs

_CHILD = """
import pickle, resource, sys, time
import numpy as np, shs_symbolic as shs
shs.{name}
{setup}
before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
start = time.perf_counter(); result = {call}; seconds = time.perf_counter() - start
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
pickle.dump((seconds, before, peak, {answer}), sys.stdout.buffer)
"""
_MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10  # in the units of ru_maxrss
_LISTS = "[[str(c) for c in b.all_coeffs()[::-1]] for b in result.values()]"

failures = []


def call(text, answer="result", setup="", repeat=3):
    """(seconds, MB before, peak MB, answer) of one call in a new process, imports aside. The best of a few."""
    script = _CHILD.format(name=text[4:].partition("(")[0], setup=setup, call=text, answer=answer)
    runs = [
        pickle.loads(subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout)
        for _ in range(repeat)
    ]
    seconds, before, peak, value = min(runs, key=lambda run: run[0])
    return seconds, before / _MEGABYTE, peak / _MEGABYTE, value


def command(*arguments):
    """(seconds, peak MB, output) of a whole command in a new process."""
    start = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, "-m", "shs_symbolic", *arguments], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    agree(f"shs {arguments[0]} succeeds", status == 0)
    return time.perf_counter() - start, usage.ru_maxrss / _MEGABYTE, output


def agree(what, same):
    if not same:
        failures.append(what)
        print(f"FAILED: {what}")


def report(what, ours, theirs, target=None):
    verdict = "" if target is None else f"  (target {target}x: {'met' if theirs / ours >= target else 'MISSED'})"
    print(f"{what:64} {ours:8.3f} s {theirs:8.3f} s {theirs / ours:7.1f}x{verdict}", flush=True)
    if "MISSED" in verdict:
        failures.append(what)


def memory(what, megabytes, limit):
    print(f"{what:64} {megabytes:8.0f} MB  (limit {limit} MB)")
    agree(f"memory of {what}", megabytes < limit)


def against_sympy():
    theirs, b5 = baselines.plain_sympy_b5()
    seconds, peak, output = min(command("tables", "--exact", "--format", "json") for _ in range(3))
    (row,) = [row for row in json.loads(output)["II"] if row["route"] == "mu-A"]
    agree("b5 of mu-A", [Fraction(cell) for cell in list(row.values())[1:]] == b5)
    report("shs tables, whole process / plain SymPy, b5 of mu-A", seconds, theirs, 2)
    memory("shs tables", peak, 300)
    for route in ("mu-A", "zs"):
        report(
            f"Z0 to Z10 of {route} / the same",
            call(f"shs.stickiness_coefficients(10, '{route}')", "None")[0],
            theirs,
            1,
        )
    report("shs verify, whole process / the same", command("verify")[0], theirs)
    with tempfile.TemporaryDirectory() as folder:
        seconds, peak, _ = command("reproduce", "--out", folder)
    report("shs reproduce, whole process / the same", seconds, theirs)
    memory("shs reproduce", peak, 500)


def against_pari():
    derived = "shs.virial_coefficient(2, 'mu-B')"
    runs = {
        order: call(f"shs.virial_coefficients({order}, 'mu-A')", _LISTS, derived) for order in (10, 25, 50, 75, 100)
    }
    for order, (seconds, _, _, answer) in runs.items():
        print(f"  b2 to b{order}, theory already derived: {seconds:.4f} s for {len(str(answer)) / 1000:.0f} kB of text")
    memory("b2 to b100", runs[100][2], 1000)
    if (peer := baselines.pari_virial(50)) is None:
        print("skipped: PARI/GP (gp) is not installed")
        return
    agree("b2 to b50 of mu-A", [list(map(Fraction, b)) for b in runs[50][3]] == peer[1])
    report(
        "b2 to b50 of mu-A, first call / PARI/GP", call("shs.virial_coefficients(50, 'mu-A')", "None")[0], peer[0], 20
    )
    report("b2 to b50 of mu-A, theory already derived / PARI/GP", runs[50][0], peer[0], 20)
    report(
        "b2 to b100 of mu-A, first call / PARI/GP to b50",
        call("shs.virial_coefficients(100, 'mu-A')", "None")[0],
        peer[0],
        1,
    )


def against_quadrature():
    theirs, value = baselines.nested_quadrature(50)
    state, derived = (
        "shs.compressibility_factor('0.3', tau='0.15', digits=50)",
        "shs.compressibility_factor(0.1, tau=1)",
    )
    seconds, _, _, answer = call(state, setup=derived)
    with mp.workdps(60):
        agree("Z of mu-A to 50 digits", abs(answer / value - 1) < 1e-49)
    report("Z of mu-A to 50 digits, theory already derived / nested quad", seconds, theirs, 10)
    report("Z of mu-A to 50 digits, first call / the same", call(state)[0], theirs)
    sweep = "shs.compressibility_factor(np.linspace(0, 0.5, {0} + 1), tau=0.15)"
    seconds, _, _, answer = call(sweep.format(10_000), "result[6000]", derived)
    agree("the float Z of mu-A", abs(answer / value - 1) < 1e-12)
    report("10,000 float states of mu-A / that one state", seconds, theirs, 1)
    longer, before, peak, _ = call(sweep.format(100_000), "None", derived, repeat=1)
    print(f"  ten times the states: {longer / seconds:.1f} times the time, and {peak - before:.0f} MB more memory")


def against_sasmodels():
    setup = "q = np.linspace(0.01, 50, {}); shs.structure_factor([1], 0.1, tau=1)"
    ours, _, _, answer = call("shs.structure_factor(q, 0.2, tau=0.2)", setup=setup.format(10**6), repeat=5)
    longer, before, peak, _ = call("shs.structure_factor(q, 0.2, tau=0.2)", "None", setup.format(10**7))
    print(f"  S(q) at ten million points: {longer / ours:.1f} times the time of one million")
    memory("S(q) at ten million points, beyond input and output", max(0, peak - before - 8e7 / 2**20), 20)
    mapped = shs.from_sasmodels(volfraction=0.2, stickiness=0.2, perturb=0, radius_effective=0.5)
    q = np.linspace(0.01, 50, 10**6)
    peer = baselines.sasmodels_structure_factor(
        q, volfraction=float(mapped.eta), stickiness=0.2, perturb=0, radius_effective=0.5
    )
    if peer is None:
        print("skipped: sasmodels is not installed")
        return
    agree("S(q)", np.allclose(answer, peer[1], rtol=1e-7))
    report("S(q) at a million points / sasmodels", ours, peer[0], 1)


if __name__ == "__main__":
    print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores")
    print(f"{'':64} {'ours':>10} {'baseline':>10} {'ratio':>8}")
    for benchmark in (against_sympy, against_pari, against_quadrature, against_sasmodels):
        benchmark()
    sys.exit(bool(failures))
