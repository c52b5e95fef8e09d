"""Each estimator, in both modes, against the catalogue entry that defines it.

The entries get counts that are tallied here, record by record, so the two routes share no arithmetic.
"""

import random
from decimal import Decimal
from fractions import Fraction as F

import pytest
import sympy as sp

import derivations
import numeric
from numeric import estimators

DIGITS = 25
Z = sp.sqrt(2) * sp.erfinv(sp.Rational(95, 100))
SEEDS = pytest.mark.parametrize("seed", range(3))


def entry(name, **values):
    """To so many digits that it can serve as another entry's input."""
    return F(str(derivations.get(name).evaluate(2 * DIGITS, **values)))


def root(variance):
    return F(variance and Decimal(str(numeric.evaluate(sp.sqrt(sp.Rational(variance), evaluate=False)))))


def holds(estimate, row, **expected):
    """`estimate(exact)` gives a table. Its exact cells match to DIGITS, and its floats nearly in full."""
    exact, fast = estimate(True), estimate(False)
    for column, value in expected.items():
        assert abs(F(exact.digits(column, DIGITS + 3)[row]) - value) <= abs(value) / 10**DIGITS, column
        assert fast[column][row] == pytest.approx(float(value), rel=1e-10), column


class Cohort:
    """Whole times with ties, two causes and late entry. Two people outlast every event."""

    def __init__(self, seed, late=False):
        draw = random.Random(seed)
        self.time = [draw.randint(1, 7) for _ in range(20)] + [9, 9]
        self.cause = [draw.choice([0, 1, 1, 2]) for _ in range(20)] + [0, 0]
        self.entry = [draw.randrange(time) * late for time in self.time[:20]] + [0, 0]
        self.event = [int(cause > 0) for cause in self.cause]
        records = list(zip(self.entry, self.time, self.cause, strict=True))
        self.steps = sorted({time for _, time, cause in records if cause})
        self.n = [sum(start < t <= end for start, end, _ in records) for t in self.steps]
        self.d = [sum(end == t and cause > 0 for _, end, cause in records) for t in self.steps]
        self.e = [sum(end == t and cause == 1 for _, end, cause in records) for t in self.steps]

    def table(self, exact, **options):
        return estimators.survival_table(self.time, self.event, self.entry, exact=exact, **options)


@SEEDS
@pytest.mark.parametrize("late", [False, True])
def test_survival_table(seed, late):
    cohort = Cohort(seed, late)
    for row in (0, len(cohort.steps) - 1):
        counts = {"d": cohort.d[: row + 1], "n": cohort.n[: row + 1]}
        H, V = (entry(f"nelson_aalen.{name}", **counts) for name in ("cumulative_hazard", "poisson_variance"))
        holds(
            cohort.table,
            row,
            survival=entry("kaplan_meier.survival", **counts),
            risk=entry("kaplan_meier.risk", **counts),
            survival_se=root(entry("kaplan_meier.greenwood", **counts)),
            cumulative_hazard=H,
            cumulative_hazard_se=root(V),
            cumulative_hazard_se_binomial=root(entry("nelson_aalen.binomial_variance", **counts)),
            cumulative_hazard_lower=entry("nelson_aalen.log_limit", H_hat=H, V=V, z=-Z),
            cumulative_hazard_upper=entry("nelson_aalen.log_limit", H_hat=H, V=V, z=Z),
            nelson_aalen_risk=entry("nelson_aalen.risk", **counts),
        )


@pytest.mark.parametrize("limits", ["plain", "log", "log-log"])
def test_confidence_limits(limits):
    cohort, name = Cohort(0), f"kaplan_meier.{limits.replace('-', '_')}_limit"
    S, V = (entry(f"kaplan_meier.{x}", d=cohort.d[:4], n=cohort.n[:4]) for x in ("survival", "greenwood"))
    lower, upper = (entry(name, S_hat=S, V=V, z=z) for z in (-Z, Z))
    holds(lambda exact: cohort.table(exact, limits=limits), 3, survival_lower=lower, survival_upper=upper)


@SEEDS
def test_median_and_restricted_mean(seed):
    cohort = Cohort(seed)
    widths = [end - start for start, end in zip([0, *cohort.steps], [*cohort.steps, 8], strict=True)]
    counts = {"d": cohort.d, "n": cohort.n, "w": widths, "K": len(widths)}
    holds(
        lambda exact: cohort.table(exact).summarize(8),
        0,
        median=entry("kaplan_meier.quantile", p="0.5", **counts),
        restricted_mean=entry("kaplan_meier.restricted_mean", **counts),
        restricted_mean_se=root(entry("kaplan_meier.restricted_mean_variance", **counts)),
    )


@SEEDS
def test_aalen_johansen(seed):
    cohort = Cohort(seed, late=True)
    counts = {"d": cohort.d, "n": cohort.n, "e": cohort.e, "K": len(cohort.steps)}
    holds(
        lambda exact: estimators.cumulative_incidence(cohort.time, cohort.cause, cohort.entry, exact=exact),
        len(cohort.steps) - 1,
        risk=entry("competing.aalen_johansen", **counts),
        risk_se=root(entry("competing.aalen_johansen_variance", **counts)),
    )


@SEEDS
def test_person_time(seed):
    cohort = Cohort(seed, late=True)
    spells = list(zip(cohort.entry, cohort.time, strict=True))
    sizes = [sum(start < t <= end for start, end in spells) for t in (3, 4, 5)]
    Y = entry("cohort.changing_group", N=sizes, width=[1, 1, 1])
    D = sum(d for t, d in zip(cohort.steps, cohort.d, strict=True) if 2 < t <= 5)
    records = (cohort.time, cohort.event, cohort.entry)
    holds(
        lambda exact: estimators.person_time(*records, bands=[0, 2, 5, 9], exact=exact),
        1,
        person_time=Y,
        rate=entry("rate.definition", D=D, Y=Y),
    )


@pytest.mark.parametrize(("D", "Y"), [(1, "0.5"), (7, 500), (230, "8100.25")])
def test_rates_and_their_likelihood(D, Y):
    drops = {
        "supported": entry("likelihood.cut_off"),
        "likelihood": entry("likelihood.interval_cut_off", alpha="0.05"),
    }
    limits = {}
    for side in ("lower", "upper"):
        limits[f"exact_{side}"] = entry(f"exact_limits.{side}", D=D, Y=Y, alpha="0.05")
        for name, c in drops.items():
            limits[f"{name}_{side}"] = entry(f"likelihood.supported_{side}", D=D, Y=Y, c=c)
    holds(
        lambda exact: estimators.rates(D, Y, exact=exact),
        0,
        rate=entry("rate.definition", D=D, Y=Y),
        rate_se=entry("likelihood.standard_error", D=D, Y=Y),
        **limits,
    )
    holds(
        lambda exact: estimators.rate_likelihood(D, Y, ["0.04"], exact=exact),
        0,
        log_likelihood=entry("likelihood.log_likelihood", D=D, Y=Y, lambda_="0.04"),
        log_likelihood_ratio=entry("likelihood.log_ratio", D=D, Y=Y, lambda_="0.04"),
    )


def test_life_tables():
    counts = {"N": [12, 9, 6], "D": [2, 1, 3], "L": [1, 2, 1]}
    last = {"N": 6, "D": 3, "L": 1, "w": 3}
    expected = {
        "at_risk": entry("lifetable.next_band", N=9, D=1, L=2),
        "survival": entry("lifetable.actuarial_survival", **counts),
        "survival_se": root(entry("lifetable.actuarial_variance", **counts)),
        "person_time": entry("lifetable.person_time", **last),
        "rate": entry("lifetable.band_rate", **last),
        "cumulative_hazard": entry("lifetable.modified_cumulative_rate", **counts),
        "modified_survival": entry("lifetable.modified_survival", **counts),
    }
    bands, times = (
        {"start": [0, 2, 4], "end": [2, 4, 7]},
        [1, 1, "1+", 3, "2+", "3+", 4, 5, 6, "6+", "8+", "9+"],
    )
    holds(
        lambda exact: estimators.life_table_from_counts(*counts.values(), **bands, exact=exact), 2, **expected
    )
    holds(lambda exact: estimators.life_table(times, bands=[0, 2, 4, 7], exact=exact), 2, **expected)


def test_risk_between_two_ages():
    rate, bands = ["0.002", "0.01", "0.035"], {"start": [40, 50, 65], "end": [50, 65, 80]}
    used = {"rate": rate, "width": [3, 15, 6]}
    holds(
        lambda exact: estimators.risk_from_rates(rate=rate, **bands, from_age=47, to_age=71, exact=exact),
        2,
        band_risk=entry("bands.band_risk", j=3, **used),
        cumulative_hazard=entry("bands.cumulative_hazard", **used),
        survival=entry("bands.survival", **used),
        risk=entry("bands.risk", **used),
        product_survival=entry("bands.linear_product", **used),
    )


def test_standardization():
    events, years, standard = [3, 11, 40], [900, 700, 350], [50, 35, 15]
    rates = list(map(F, events, years))
    holds(
        lambda exact: estimators.standardize(standard, events=events, person_time=years, exact=exact),
        0,
        standardized_rate=entry("standardization.rate", I=rates, T=standard),
        crude_rate=entry("standardization.crude_rate", I=rates, T=years),
    )


def test_interval_censored_fit():
    n, d, w = [200, 150, 90], [9, 4, 11], [1, 1, 3]
    best = entry("interval.estimate", n=n, d=d, w=w)
    statistic = entry("interval.ratio_statistic", n=n, d=d, w=w, lambda_hat=best)

    def fit(exact):
        return estimators.interval_censored([0, 1, 2], [1, 2, 5], n, d, exact=exact)

    holds(fit, 2, rate=entry("interval.separate_rate", D=11, N=90, w=3))
    holds(
        lambda exact: fit(exact).summary,
        0,
        rate=best,
        rate_se=entry("interval.standard_error", d=d, w=w, lambda_hat=best),
        midpoint_rate=entry("interval.midpoint_rate", n=n, d=d, w=w),
        log_likelihood=entry("interval.log_likelihood", n=n, d=d, w=w, lambda_=best),
        statistic=statistic,
        p_value=entry("interval.chi_square", G=statistic, K=3),
    )


@pytest.mark.parametrize(("row", "model"), [(1, "additive"), (2, "multiplicative")])
def test_rate_models_maximise_the_entrys_likelihood(row, model):
    counts, ages = [5, 9, 21, 30], [2, 3, 5, 6]

    def fit(exact):
        return estimators.rate_models(counts, ages, accumulated=True, exact=exact)

    def height(intercept, slope):
        means = [entry(f"mutation.{model}_mean", lambda_0=intercept, beta=slope, a=age) for age in ages]
        return entry("mutation.log_likelihood", y=counts, mu=means)

    intercept, slope = (F(fit(True).digits(name, 30)[row]) for name in ("intercept", "slope"))
    top, step = height(intercept, slope), F(1, 10**15)
    holds(fit, row, intercept=intercept, slope=slope, log_likelihood=top)
    for across, along in ((1, 0), (-1, 0), (0, 1), (0, -1)):
        assert height(intercept + across * step, slope + along * step) < top
