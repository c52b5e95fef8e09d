"""Risk, and the approximations to it"""

from derivations import approximation, chain, derivative, exp, monotone, relative_error
from derivations.catalog import series
from derivations.catalog.sources import clayton_hills, hanley_long, hanley_short, morabia
from derivations.glossary import E

overstatement = relative_error(1 - exp(-E), E)
rare_event = approximation(
    "risk.rare_event",
    "A small risk is about the expected number of events, rate times time",
    exact=1 - exp(-E),
    approximate=E,
    variable=E,
    direction=chain(1 - exp(-E)).less_than(
        E, using=series.exp_above_tangent.at(x=-E), because="the exponential lies above its tangent"
    ),
    leading_error=E / 2,
    bound=chain(overstatement).less_than(
        E / 2 + E**2 / 12, by=monotone(E, 0), because="they agree at 0, and the bound rises faster"
    ),
    growth=chain(derivative(overstatement, E))
    .equals(exp(-E) * (exp(E) - 1 - E) / (1 - exp(-E)) ** 2, because="the quotient rule")
    .greater_than(
        0, using=series.exp_above_tangent.at(x=E), because="the exponential lies above its tangent"
    ),
    table_at=["0.02", "0.05", "0.1", "0.2", "0.3", "0.5", "1"],
    sources=[
        hanley_long.at("4.1, 4.3"),
        hanley_short.at("2.4, 4"),
        clayton_hills.at("5.4"),
        morabia.at("2.4.3"),
    ],
    synonyms=["rare disease assumption", "rate times time"],
)
