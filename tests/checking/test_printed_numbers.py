from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from numeric.errors import DomainError, InputError
from numeric.printed import Match, Printed, compare

x, y = sp.symbols("x y")


@pytest.mark.parametrize(
    ("expr", "text", "match", "corrected"),
    [
        (sp.Rational(1, 4), "0.250", Match.EXACT, "0.250"),
        (sp.Rational(2, 3), "2/3", Match.EXACT, "0.666666667"),
        (sp.Rational(2, 3), "3/4", Match.WRONG, "0.666666667"),
        (sp.log(6) - sp.log(2) - sp.log(3), "0.0", Match.EXACT, "0.0"),
        (sp.Rational(1, 8), "0.12", Match.NEAREST, "0.13"),
        (sp.Rational(1, 8), "0.13", Match.NEAREST, "0.13"),
        (sp.Rational(5, 9), "0.555", Match.TRUNCATED, "0.556"),
        (sp.Rational(-5, 9), "−0.555", Match.TRUNCATED, "-0.556"),
        (sp.Rational(5, 9), "0.557", Match.WRONG, "0.556"),
        (sp.Rational(3, 5), "0.5", Match.WRONG, "0.6"),
        (sp.Rational(9, 100), "0.0", Match.WRONG, "0.1"),
        (1 - sp.exp(-sp.Rational(22, 100)), "19.7%", Match.NEAREST, "19.7%"),
        (sp.exp(-20), "2.06×10^-9", Match.NEAREST, "2.06e-9"),
        (sp.exp(10), "22,026", Match.NEAREST, "22026"),
        (1 - sp.exp(-(10**9)), "1", Match.NEAREST, "1"),
    ],
)
def test_how_a_number_was_rounded(expr, text, match, corrected):
    found = compare(expr, Printed.of(text))
    assert (found.match, found.corrected) == (match, corrected)


@given(st.integers(-(10**6), 10**6), st.integers(1, 999), st.integers(1, 5))
def test_agrees_with_decimal_rounding(top, bottom, places):
    value, unit = Decimal(top) / bottom, Decimal(1).scaleb(-places)
    nearest, cut = value.quantize(unit, ROUND_HALF_UP), value.quantize(unit, ROUND_DOWN)

    def match(number):
        return compare(sp.Rational(top, bottom), Printed.of(number)).match

    assert match(nearest) in (Match.EXACT, Match.NEAREST)
    assert match(cut) is not Match.WRONG or not cut
    assert match(nearest + 2 * unit) is match(nearest - 2 * unit) is Match.WRONG


def test_rounded_inputs_are_exhibited():
    found = compare(152 / (x * 10), Printed.of("177.7"), rounded={x: Printed.of("0.086")})
    witness = Decimal(found.inputs["x"])
    assert found.match is Match.ROUNDED_INPUTS
    assert (round(witness, 3), round(152 / (witness * 10), 1)) == (Decimal("0.086"), Decimal("177.7"))


@pytest.mark.parametrize(
    ("expr", "text", "match"),
    [
        (x + y, "3.59", Match.WRONG),
        (x + y, "3.68", Match.ROUNDED_INPUTS),
        (x + y, "3.680", Match.ROUNDED_INPUTS),
        (x + y, "3.679", Match.WRONG),
        (y * (1 - y), "0.2495", Match.WRONG),  # one ball over the whole interval holds it
        (y * (1 - y), "0.2493", Match.ROUNDED_INPUTS),
        (10**6 * (x - sp.Rational(322, 100)) ** 2, "9.0", Match.ROUNDED_INPUTS),
    ],
)
def test_wrong_only_if_no_inputs_give_it(expr, text, match):
    rounded = {x: Printed.of("3.22"), y: Printed.of("0.47")}
    assert compare(expr, Printed.of(text), rounded=rounded).match is match


@pytest.mark.parametrize(
    ("value", "text", "approximately", "is_right"),
    [
        ("0.54", "0", False, False),
        ("0.54", "1", False, False),
        ("0.9999", "1", False, True),
        ("2414.6", "2415", False, True),
        ("2414.6", "2414", False, False),
        ("2414.6", "2400", False, False),
        ("2414.6", "2400", True, True),
        ("3.14", "3", True, True),
    ],
)
def test_a_bare_whole_number(value, text, approximately, is_right):
    printed = Printed.of(text).as_claimed(approximately=approximately)
    assert (compare(sp.Rational(value), printed).match is not Match.WRONG) == is_right


def test_bad_input():
    for text in ("", "nan", "1.2.3", "1/0", "1e99999999"):
        with pytest.raises(InputError):
            Printed.of(text)
    with pytest.raises(DomainError):
        compare(sp.log(x), Printed.of("1"), {x: -1})
