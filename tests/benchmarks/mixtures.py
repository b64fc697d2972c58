"""The measured S(q) of many species, beside mixscatter's: python tests/benchmarks/mixtures.py

Exits with 1 if the two disagree for hard spheres, or if a target is missed.
"""

import math
import sys
import time
import tracemalloc

import numpy as np

import shs_symbolic as shs

ETA, Q = 0.2, np.linspace(0.1, 30, 1000)


def best(function, repeat=5):
    times = []
    for _ in range(repeat):
        start = time.process_time()
        function()
        times.append(time.process_time() - start)
    return min(times)


def megabytes(function):
    """The peak, less the result."""
    tracemalloc.start()
    size = function().nbytes
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return (peak - size) / 2**20


def species(count, tau):
    sizes = np.linspace(0.6, 1.4, count)
    weights = np.exp(-(((sizes - 1) / 0.1) ** 2) / 2)
    return shs.Mixture(sizes, weights / weights.sum(), tau=tau)


def peer(mixture):
    """mixscatter's S(q) of the same spheres without their stickiness, as a function; None if it is not installed."""
    try:
        import mixscatter
    except ImportError:
        return None
    theirs = mixscatter.Mixture(np.array(mixture.diameters, float) / 2, np.array(mixture.fractions, float))
    return lambda: mixscatter.measurable_structure_factor(
        mixscatter.PercusYevick(Q, theirs, ETA), mixscatter.SimpleSphere(Q, theirs, 1.0)
    )


def main():
    failures, times = [], {}

    def check(what, met):
        print(f"{what}: {'met' if met else 'MISSED'}")
        failures.extend([what] * (not met))

    first = best(lambda: shs.structure_factor([1], ETA, mixture=species(2, 0.2)), 1)
    print(f"first call, with imports and the derivation of the theory: {first:.2f} s")
    print(f"{'species':>8} {'ours, sticky':>14} {'memory':>10} {'mixscatter, hard':>18} {'memory':>10} {'ratio':>7}")
    for count in (10, 30, 100):
        sticky, theirs = species(count, 0.2), peer(species(count, "inf"))

        def ours(mixture=sticky, q=Q):
            return shs.structure_factor(q, ETA, mixture=mixture)

        times[count] = best(ours), theirs and best(theirs, 2 if count > 30 else 5)
        line = f"{count:8} {times[count][0]:12.3f} s {megabytes(ours):7.1f} MB"
        if theirs:
            line += f" {times[count][1]:16.3f} s {megabytes(theirs):7.1f} MB {times[count][1] / times[count][0]:6.1f}x"
            failures += ["agreement"] * (not np.allclose(ours(species(count, "inf")), theirs(), rtol=1e-6))
        print(line, flush=True)
    if times[30][1]:
        check("30 sticky species at least as fast as mixscatter's 30 hard ones", times[30][0] <= times[30][1])
    else:
        print("skipped: mixscatter is not installed")
    power = math.log(times[100][0] / times[30][0]) / math.log(100 / 30)
    check(f"time grows as the number of species to the power {power:.1f}, at most 3", power <= 3)
    few, many = (megabytes(lambda q=q: ours(species(30, 0.2), q)) for q in (Q, np.linspace(0.1, 30, 50_000)))
    check(f"memory beyond the output, {few:.1f} MB at 1000 q and {many:.1f} MB at 50,000", many < few + 1)
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
