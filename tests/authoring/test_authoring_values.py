"""Values with units, lists and functions."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from derivations import definition, for_all, get, product
from derivations.glossary import K, d, j, n, p
from numeric import InputError

RISK, AREA = get("exponential.risk"), get("exponential.cumulative_hazard")
DAYS = {"day": 1, "week": 7, "month": Fraction(1461, 48), "year": Fraction(1461, 4), "hour": Fraction(1, 24)}


@pytest.mark.parametrize(
    ("rate", "t", "expected"),
    [
        ("0.0975/month", "1year", "1.17"),
        ("11 per 1000 person-years", "20 years", "0.22"),
        ("11/1000 person-years", "1/2 year", "0.0055"),
        ("4.7 per 100,000 person-years", "15 yr", "0.000705"),
        ("11 deaths per thousand py", "2 decades", "0.22"),
        ("5% per quarter", "6 Months", "0.1"),
        ("0.011 yr^-1", "7305 days", "0.22"),
        ("2 per person-century", "1e3 years", "20"),
        ("1/day", "0", "0"),
        ("5%", "2", "0.1"),
    ],
)
def test_units_convert_exactly(rate, t, expected):
    assert Fraction(str(AREA.evaluate(rate=rate, t=t))) == Fraction(expected)


@given(st.integers(1, 999), st.sampled_from(list(DAYS)), st.integers(1, 999), st.sampled_from(list(DAYS)))
def test_any_two_units_match(count, per, length, unit):
    value = AREA.evaluate(40, rate=f"{count} per {per}", t=f"{length} {unit}s")
    assert abs(Fraction(str(value)) / (count * length * Fraction(DAYS[unit]) / DAYS[per]) - 1) < 1e-38


def test_units_work_on_all_three_backends():
    values, expected = {"rate": "0.0975/month", "t": "1year"}, -math.expm1(-1.17)
    for result in (RISK.evaluate(**values), RISK.mpmath(**values), RISK.numpy(**values)):
        assert float(result) == pytest.approx(expected, rel=1e-15)


def test_a_result_says_what_unit_it_is_in():
    mean = get("exponential.mean").evaluate(3, rate="5%/month")
    assert (str(mean), mean.note) == ("20.0", "time in months")


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"rate": "0.1/month", "t": "12"}, "rate has units but t"),
        ({"rate": 0.1, "t": "1 year"}, "t has units but rate"),
        ({"rate": "11 per 1000", "t": "1 year"}, "t has units but rate"),
        ({"rate": "1 year", "t": "1 year"}, "rate needs 1/time"),
        ({"rate": "1/fortnite", "t": "1 year"}, "'fortnite' is not a known unit"),
        ({"rate": "1 per 0 years", "t": "1 year"}, "divided by 0"),
        ({"rate": "9**9**9/year", "t": "1 year"}, "not a number"),
        ({"rate": "1,5/year", "t": "1 year"}, "not a number"),
        ({"rate": "1/year", "t": "-1 year"}, "needs t >= 0"),
        ({"rate": "1"}, "needs a value for t"),
        ({"rates": "1", "t": "1"}, "no parameter rates"),
    ],
)
def test_a_bad_value_is_refused(values, message):
    with pytest.raises(InputError, match=message):
        RISK.evaluate(**values)


def test_a_log_time_cannot_be_matched_with_a_unit():
    with pytest.raises(InputError, match="t has units but mu"):
        get("lognormal.survival").evaluate(t="5 years", mu="1", sigma="1")


def test_one_minus_exp_of_a_tiny_number_is_right_on_all_three_backends():
    assert str(RISK.evaluate(rate="1", t="1e-60")) == "1." + "0" * 49 + "e-60"
    assert abs(RISK.mpmath(rate="1", t="1e-60") * 10**60 - 1) < mpmath.mpf("1e-15")
    assert RISK.numpy(rate=1, t=np.array([1e-60]))[0] == 1e-60


PRODUCT_LIMIT = definition(
    "trial", "", p == product(1 - d[j] / n[j], j, 1, K), given=[for_all(j, d[j] <= n[j], [j <= K])]
)


def test_sequences_are_given_as_lists():
    assert str(PRODUCT_LIMIT.evaluate(5, d=[1, 2, 1, 1], n=[9, 8, 6, 5])) == "0.44444"
    assert str(PRODUCT_LIMIT.evaluate(5, d=[1, 2, 1, 1], n=[9, 8, 6, 5], K=2)) == "0.66667"


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"d": [1], "n": [9, 8]}, "d has 1, n has 2|n has 2, d has 1"),
        ({"d": [1], "n": [9], "K": 2}, "needs [dn]_2"),
        ({"d": [1, 9], "n": [9, 8]}, "d_2 <= n_2"),
        ({"d": [0.5], "n": [9]}, "d_1 must be a whole number"),
        ({"d": 1, "n": [9]}, "give a list"),
        ({"d": [1]}, "needs a list for n"),
    ],
)
def test_bad_lists_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        PRODUCT_LIMIT.evaluate(**values)


def test_an_arbitrary_function_is_given_as_a_function():
    value = get("survival.exponential_formula").evaluate(h=lambda t: t / 50, t=10)
    assert float(value) == pytest.approx(math.exp(-1), rel=1e-15)
