import pytest
import sympy as sp

import derivations
from derivations import approximation, chain, exp, integral, number, symbol, theorem
from numeric import InputError

x, y = symbol("x"), symbol("y")


def test_nothing_cancels_or_moves():
    assert repr((x / y) / (x / y) + 0 * x - x) == "(x/y)/(x/y) + 0·x - x"


def test_a_value_is_not_captured_by_a_bound_variable():
    shifted = integral(x * y, x, 0, 1).at(y=x)
    assert sp.simplify(shifted.expr.doit() - x.expr / 2) == 0


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: x * 0.1, "not exact"),
        (lambda: x + "__import__('os')", "not a formula"),
        (lambda: number("one"), "not an exact number"),
        (lambda: symbol("z", domain="big"), "choose from real, positive"),
        (lambda: symbol("z", dimension="time**2"), "not a dimension"),
        (lambda: integral(x, 2 * x, 0, 1), "not a symbol"),
        (lambda: x.at(z=1), "has no name z"),
        (lambda: chain(x).equals(x, by="algebra"), "takes rules"),
        (lambda: theorem("a b", "", proof=chain(x).equals(x + 0)), "not an entry's name"),
        (lambda: theorem("a", "", proof=chain(x)), "at least one step"),
        (
            lambda: theorem("a", "", proof=chain(x).equals(symbol("x", domain="positive"))),
            "two different things",
        ),
        (lambda: theorem("a", "", proof=chain(x).equals(x + 0), given=[True]), "not a relation"),
    ],
)
def test_a_mistake_is_named(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake()


def test_an_approximations_proofs_must_be_about_it():
    unrelated = chain(x).less_than(x + 1)
    with pytest.raises(InputError, match="the direction must be about"):
        approximation(
            "a",
            "",
            exact=exp(x),
            approximate=1,
            variable=x,
            leading_error=-x,
            direction=unrelated,
            bound=unrelated,
            table_at=[],
        )


def test_an_entry_renders_in_jupyter():
    page = derivations.get("poisson.click_limit")._repr_markdown_()
    assert page.count("$$") == 8
    assert r"\binom{N}{y}" in page


def test_a_title_stays_text_in_jupyter():
    page = theorem("a", "<b>5$ & *more*", proof=chain(x).equals(x + 0))._repr_markdown_()
    assert "<b>" not in page
    assert "5$" not in page


def test_every_public_name_loads():
    assert all(hasattr(derivations, name) for name in derivations.__all__)


@pytest.mark.parametrize("fact", ["imaginary", "complex", "even", "rational", "negative", "extended_real"])
def test_a_sympy_assumption_is_never_dropped(fact):
    for value in (sp.Symbol("w", **{fact: True}), sp.Function("f", **{fact: True})(x.expr)):
        with pytest.raises(InputError, match="assumption"):
            chain(value)


@pytest.mark.parametrize(
    ("facts", "verdict"),
    [
        (["real"], "refuted"),
        (["positive"], "refuted"),
        (["integer"], "proved"),
        (["integer", "positive"], "proved"),
    ],
)
def test_a_sympy_assumption_becomes_a_domain(facts, verdict):
    n = sp.Symbol("n", **dict.fromkeys(facts, True))
    assert theorem("a", "", proof=chain(derivations.floor(n)).equals(n)).prove().verdict == verdict
