"""entry.numpy beside scipy.stats and plain numpy: time, peak memory and scaling.

Run `python tests/benchmarks/bench_float64.py [WORD ...]`; the words pick entries by name. Times are the best
CPU time of several interleaved runs. It exits 1 if a target is missed.
"""

import sys
import time
import tracemalloc

import numpy as np
import sympy as sp
from scipy import stats

import derivations

SIZE = 10**6
REPEATS = 9
FAMILIES = {
    "exponential": ({"rate": 0.02}, stats.expon(scale=50)),
    "weibull": ({"shape": 1.7, "scale": 60}, stats.weibull_min(1.7, scale=60)),
    "gompertz": ({"a": 5e-5, "b": 0.09}, stats.gompertz(5e-5 / 0.09, scale=1 / 0.09)),
    "loglogistic": ({"shape": 3.2, "scale": 50}, stats.fisk(3.2, scale=50)),
    "lognormal": ({"mu": 3.7, "sigma": 0.8}, stats.lognorm(0.8, scale=np.exp(3.7))),
    "gamma": ({"shape": 2.5, "rate": 0.08}, stats.gamma(2.5, scale=1 / 0.08)),
}
METHODS = {"survival": "sf", "risk": "cdf", "log_survival": "logsf", "density": "pdf", "quantile": "ppf"}
THREE_TIMES = ("weibull.survival", "weibull.risk", "gompertz.survival", "gompertz.risk")


def best_times(*calls, repeats=REPEATS):
    best = [np.inf] * len(calls)
    for _ in range(repeats):
        for index, call in enumerate(calls):
            start = time.process_time()
            call()
            best[index] = min(best[index], time.process_time() - start)
    return best


def peak_bytes(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def compare(name):
    """Prints one row, and returns whether it meets its targets."""
    family, quantity = name.split(".")
    parameters, distribution = FAMILIES[family]
    entry, peer = derivations.get(name), getattr(distribution, METHODS[quantity])
    variable, top = ("p", 1) if quantity == "quantile" else ("t", 100)
    many = np.random.default_rng(0).uniform(0, top, 10 * SIZE)
    points = many[:SIZE]

    def ours(values=points):
        return entry.numpy(**{variable: values}, **parameters)

    np.testing.assert_allclose(ours(), peer(points), rtol=1e-7, atol=1e-12)
    calls = [ours, lambda: peer(points)]
    if name in THREE_TIMES:
        formula = entry.formula
        plain = sp.lambdify(formula.parameters, formula.expr, "numpy")
        calls.append(lambda: plain(*({variable: points, **parameters}[key] for key in formula.names)))
    own, scipy, *bare = best_times(*calls)
    small, large = best_times(ours, lambda: ours(many), repeats=3)
    arrays = peak_bytes(ours) / points.nbytes
    met = scipy / own >= (3 if name in THREE_TIMES else 1) and arrays <= 4 and large / small < 20
    plain_ratio = f"{scipy / bare[0]:.1f}" if bare else ""
    print(
        f"{name:26}{own * 1e3:8.1f}{scipy * 1e3:10.1f}{scipy / own:7.1f}{plain_ratio:>13}"
        f"{arrays:8.1f}{large / small:12.1f}{'' if met else '  missed'}"
    )
    return met


def main(words):
    names = [f"{family}.{quantity}" for family in FAMILIES for quantity in METHODS]
    print("10^6 points                     ms  scipy ms  ratio  plain ratio  arrays  10x points")
    results = [compare(name) for name in names if not words or any(word in name for word in words)]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
