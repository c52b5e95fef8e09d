"""Grade scipy.stats against certified values, at the places where float64 code tends to go wrong."""

import math
import sys

from scipy import stats

import derivations
from numeric import assert_accurate

DISTRIBUTIONS = {
    "exponential": lambda rate: stats.expon(scale=1 / rate),
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "gompertz": lambda a, b: stats.gompertz(a / b, scale=1 / b),
    "loglogistic": lambda shape, scale: stats.fisk(shape, scale=scale),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=math.exp(mu)),
    "gamma": lambda shape, rate: stats.gamma(shape, scale=1 / rate),
}
# Ordinary parameters, inside what scipy accepts. Only t is left to range over the hard places.
PARAMETERS = {"rate": 0.5, "shape": 3, "scale": 2, "a": 5e-5, "b": 0.09, "mu": 1, "sigma": 0.5}
METHODS = {"survival": "sf", "risk": "cdf", "log_survival": "logsf", "density": "pdf"}


def grade(family, quantity):
    entry = derivations.get(f"{family}.{quantity}")
    fixed = {name: PARAMETERS[name] for name in entry.formula.names if name != "t"}
    method = getattr(DISTRIBUTIONS[family](**fixed), METHODS[quantity])
    try:
        report = assert_accurate(lambda t, **_: method(t), entry, **fixed)
    except AssertionError as failure:
        return str(failure).splitlines()[0]
    return report.summary()[0]


for family in sys.argv[1:] or DISTRIBUTIONS:
    for quantity in METHODS:
        print(grade(family, quantity))
