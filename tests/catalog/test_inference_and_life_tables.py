"""Likelihood, life tables and what lies beyond the sources: which entries exist, and the values they give."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import integrate, optimize, stats

import derivations
from numeric import estimators

ROWS = {
    46: "likelihood.binomial likelihood.binomial_maximum likelihood.click_estimate",
    47: "poisson.click_log_likelihood",
    48: "likelihood.rate_maximum likelihood.unique_maximum likelihood.poisson_form",
    49: "likelihood.log_ratio likelihood.supported_range likelihood.cut_off",
    50: "likelihood.supported_lower likelihood.supported_upper",
    51: "likelihood.log_likelihood likelihood.band_maximum",
    52: "exponential.survival exponential.risk exponential.density exponential.mean",
    53: "interval.memoryless interval.memoryless_risk",
    54: "interval.likelihood interval.log_likelihood interval.score interval.maximum",
    55: "interval.frequent_tests interval.even_spacing interval.estimate_limit",
    56: "interval.separate_rate interval.separate_maximum interval.ratio_statistic interval.chi_square",
    57: "mutation.constant_rate mutation.additive_rate mutation.multiplicative_rate mutation.log_likelihood",
    58: """mutation.constant_mean mutation.constant_maximum mutation.additive_mean
        mutation.multiplicative_mean""",
    59: "lifetable.person_time lifetable.mid_band lifetable.band_rate lifetable.modified_survival",
    60: "product_limit.closed_population product_limit.telescoping product_limit.risk",
    61: "kaplan_meier.survival kaplan_meier.flat_between_events kaplan_meier.no_censoring",
    62: "lifetable.actuarial_survival lifetable.narrow_bands",
    63: "product_limit.interval_rate product_limit.from_rates",
    64: "product_limit.exponential_risk product_limit.exponential_understates nelson_aalen.near_kaplan_meier",
    65: "nelson_aalen.cumulative_hazard nelson_aalen.narrow_bands",
    66: "nelson_aalen.survival nelson_aalen.no_poisson_event",
    67: "nelson_aalen.near_kaplan_meier nelson_aalen.gap nelson_aalen.above_kaplan_meier",
    68: """nelson_aalen.poisson_variance nelson_aalen.binomial_variance nelson_aalen.variances_agree
        nelson_aalen.survival_limit""",
    69: "kaplan_meier.greenwood kaplan_meier.delta_method kaplan_meier.greenwood_no_censoring",
    70: "product_limit.area product_limit.person_time product_limit.mean_event_time",
    71: """product_limit.other_exits product_limit.with_other_exits competing.removal
        competing.censoring_others""",
    72: "product_limit.equal_rates product_limit.from_open_population",
}
"""The entries for each numbered relationship of the sources."""

IUD = {"K": 9, "d": [1] * 9, "n": [18, 15, 13, 12, 8, 7, 6, 5, 3]}
UGANDA = {"K": 3, "n": [2319, 2229, 980], "d": [19, 14, 12], "w": ["0.5", "0.5", "1"]}
UGANDA_RATE = "0.013890061138994631810"
CERVIX = {"K": 3, "N": [110, 100, 86], "D": [5, 7, 7], "L": [5, 7, 7]}
NINE_PEOPLE = {"K": 5, "n": [9, 8, 6, 5, 4], "d": [1, 2, 1, 1, 0], "w": [2, 2, 4, 6, 5]}


def value(name, **values):
    return float(derivations.get(name).evaluate(digits=20, **values).mpf)


def close(expected, rel=1e-12):
    return pytest.approx(float(expected), rel=rel, abs=0)


def test_every_relationship_has_its_entries():
    assert list(ROWS) == list(range(46, 73))
    assert {name for names in ROWS.values() for name in names.split()} <= {
        entry.name for entry in derivations.entries()
    }


@pytest.mark.parametrize(
    ("name", "values", "printed"),
    [
        ("likelihood.log_likelihood", {"D": 7, "Y": 500, "lambda": "0.01"}, "-37.236"),
        ("likelihood.supported_lower", {"D": 7, "Y": "0.5", "c": "1.353"}, "7.0"),
        ("likelihood.supported_upper", {"D": 7, "Y": "0.5", "c": "1.353"}, "24.6"),
        ("lifetable.person_time", {"N": 110, "D": 5, "L": 5, "w": 1}, "105"),
        ("lifetable.band_rate", {"N": 100, "D": 7, "L": 7, "w": 1}, "0.0753"),
        ("lifetable.modified_cumulative_rate", CERVIX, "0.2115"),
        ("lifetable.modified_survival", CERVIX, "0.8094"),
    ],
)
def test_clayton_and_hills_numbers(name, values, printed):
    assert f"{value(name, **values):.{len(printed.partition('.')[2])}f}" == printed


@pytest.mark.parametrize(
    ("name", "values", "expected"),
    [
        ("kaplan_meier.survival", IUD, Fraction(1309, 5265)),
        ("nelson_aalen.cumulative_hazard", IUD, 1.2503357753357753358),
        ("nelson_aalen.risk", IUD, 0.71359138823498186074),
        ("nelson_aalen.poisson_variance", IUD, 0.48509228045752689492**2),
        ("kaplan_meier.quantile", {**IUD, "p": "0.5", "w": [10, 9, 11, 6, 23, 16, 18, 4, 10]}, 93),
        ("kaplan_meier.restricted_mean", NINE_PEOPLE, Fraction(2 + 4 + 4 + 8 + 14 + 4 * 19, 9)),
        ("interval.estimate", UGANDA, UGANDA_RATE),
        ("interval.log_likelihood", {**UGANDA, "lambda": UGANDA_RATE}, -260.32019717147945897),
        (
            "interval.standard_error",
            {"K": 3, "d": UGANDA["d"], "w": UGANDA["w"], "lambda_hat": UGANDA_RATE},
            0.0020706155516611950526,
        ),
        ("interval.midpoint_rate", UGANDA, 45 / 3239.75),
        ("interval.separate_rate", {"N": 2319, "D": 19, "w": "0.5"}, 0.016453870676581188337),
        ("interval.ratio_statistic", {**UGANDA, "lambda_hat": UGANDA_RATE}, 0.83243065719074365834),
        ("interval.chi_square", {"K": 3, "G": "0.83243065719074365834"}, 0.65953823775075444944),
    ],
)
def test_worked_examples(name, values, expected):
    assert value(name, **values) == close(expected)


@pytest.mark.parametrize("events", [1, 7, 300])
def test_the_supported_range_is_where_bisection_finds_it(events):
    def excess(mean):
        return stats.poisson.logpmf(events, mean) - stats.poisson.logpmf(events, events) + 1.353

    for end, bracket in (("lower", (1e-6, events)), ("upper", (events, 10 * events + 10))):
        expected = optimize.brentq(excess, *bracket)
        assert value(f"likelihood.supported_{end}", D=events, Y=1, c="1.353") == close(expected, 1e-10)


def test_the_interval_cut_off_is_half_a_chi_square_point():
    assert value("likelihood.interval_cut_off", alpha="0.05") == close(stats.chi2.ppf(0.95, 1) / 2)


@pytest.mark.parametrize("events", [0, 1, 7, 120])
def test_exact_limits_are_chi_square_points(events):
    given = {"D": events, "Y": 500, "alpha": "0.05"}
    assert value("exact_limits.upper", **given) == close(stats.chi2.ppf(0.975, 2 * events + 2) / 1000)
    assert value("exact_limits.lower_tail", D=events, mu=9) == close(stats.poisson.cdf(events, 9))
    if events:
        assert value("exact_limits.lower", **given) == close(stats.chi2.ppf(0.025, 2 * events) / 1000)


def test_competing_risk_solves_the_forward_equations():
    def flow(_, state):
        return [-0.05 * state[0], 0.02 * state[0]]

    solved = integrate.solve_ivp(flow, (0, 30), [1, 0], rtol=1e-11, atol=1e-13).y[1, -1]
    assert value("competing.constant_rates", lambda_1="0.02", lambda_2="0.03", t=30) == close(solved, 1e-9)


def test_frailty_survival_is_an_average_over_people():
    average = stats.gamma(2.5, scale=0.4).expect(lambda z: np.exp(-1.5 * z))
    assert value("frailty.survival", theta="0.4", E="1.5") == close(average, 1e-8)


def test_measures_of_effect_agree_with_a_table_of_counts():
    # 60 cases among 200 exposed, and 80 among 800 unexposed, where 100 would occur without exposure.
    assert value("effect.risk_ratio_from_odds_ratio", OR=Fraction(60 * 720, 140 * 80), R_0="0.1") == close(3)
    assert value("effect.levin", p="0.2", RR=3) == close(40 / 140)
    assert value("effect.miettinen", p_c=Fraction(60, 140), RR=3) == close(40 / 140)
    assert value("effect.hazard_ratio", R_0="0.1", R_1="0.271") == close(3)


def test_q_and_m_convert_as_in_a_cohort():
    # Of 1000 who start a five-year band, 100 die, after 2 years on average: 4700 person-years.
    assert value("lifetable.q_from_m", m=Fraction(100, 4700), a="0.4", w=5) == close(0.1)
    assert value("lifetable.m_from_q", q="0.1", a="0.4", w=5) == close(100 / 4700)


def test_the_multiplicative_mean_is_the_area_under_its_rate():
    area = mpmath.quad(lambda age: 0.5 * mpmath.exp(age / 25), [0, 30])
    assert value("mutation.multiplicative_mean", lambda_0="0.5", beta="0.04", a=30) == close(area)


class TestTheEstimatorsComputeWhatTheEntriesDefine:
    time, cause = (1, 2, 2, 2, 3, 4, 4, 6, 7, 9), (1, 1, 2, 0, 0, 2, 1, 1, 0, 0)

    @pytest.fixture
    def risk_sets(self):
        return {"K": 4, "n": [10, 9, 5, 3], "d": [1, 2, 2, 1]}

    @pytest.fixture
    def table(self):
        return estimators.survival_table(self.time, [cause > 0 for cause in self.cause])

    def test_curves_and_variances(self, table, risk_sets):
        assert value("kaplan_meier.survival", **risk_sets) == close(table.survival[-1])
        assert value("kaplan_meier.greenwood", **risk_sets) == close(table.survival_se[-1] ** 2)
        assert value("nelson_aalen.poisson_variance", **risk_sets) == close(
            table.cumulative_hazard_se[-1] ** 2
        )

    @pytest.mark.parametrize("scale", ["plain", "log", "log-log"])
    def test_limits(self, scale):
        table = estimators.survival_table(self.time, [cause > 0 for cause in self.cause], limits=scale)
        given = {"S_hat": table.survival[1], "V": table.survival_se[1] ** 2, "z": stats.norm.ppf(0.025)}
        assert value(f"kaplan_meier.{scale.replace('-', '_')}_limit", **given) == close(
            table.survival_lower[1]
        )

    def test_restricted_mean(self, table):
        steps = {"K": 5, "n": [10, 9, 5, 3, 1], "d": [1, 2, 2, 1, 0], "w": [1, 1, 2, 2, 2]}
        found = table.restricted_mean(8)
        assert value("kaplan_meier.restricted_mean", **steps) == close(found.restricted_mean[0])
        assert value("kaplan_meier.restricted_mean_variance", **steps) == close(
            found.restricted_mean_se[0] ** 2
        )

    def test_aalen_johansen(self, risk_sets):
        found = estimators.cumulative_incidence(self.time, self.cause, at=[8])
        given = {**risk_sets, "e": [1, 1, 1, 1]}
        assert value("competing.aalen_johansen", **given) == close(found.risk[0])
        assert value("competing.aalen_johansen_variance", **given) == close(found.risk_se[0] ** 2)

    def test_actuarial_table(self):
        found = estimators.life_table_from_counts(CERVIX["N"], CERVIX["D"], CERVIX["L"])
        assert value("lifetable.actuarial_survival", **CERVIX) == close(found.survival[-1])
        assert value("lifetable.actuarial_variance", **CERVIX) == close(found.survival_se[-1] ** 2)
