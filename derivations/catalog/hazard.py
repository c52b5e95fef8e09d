"""The hazard, and the distribution of the time to an event"""

from derivations import chain, definition, derivative, exp, integral, limit, limit_laws, log, theorem
from derivations.catalog.sources import clayton_hills, hanley_long, hanley_notes, rothman_greenland
from derivations.glossary import F, H, S, dt, f, h, t, u

DISTRIBUTIONS = [
    {
        h: hazard,
        H: cumulative,
        S: lambda t, cumulative=cumulative: exp(-cumulative(t)),
        F: lambda t, cumulative=cumulative: 1 - exp(-cumulative(t)),
        f: lambda t, hazard=hazard, cumulative=cumulative: hazard(t) * exp(-cumulative(t)),
    }
    for hazard, cumulative in [
        (lambda t: (1 + t) / 4, lambda t: t / 4 + t**2 / 8),
        (lambda t: 2 / (1 + t), lambda t: 2 * log(1 + t)),
        (lambda t: t * exp(-t), lambda t: 1 - (1 + t) * exp(-t)),
    ]
]
"""Stand-ins for an arbitrary distribution in numerical tests: a rising hazard, a falling one, and a hump."""

survival = definition(
    "hazard.survival_function",
    "Survival is the chance of no event by time t",
    S(t) == 1 - F(t),
    sources=[hanley_notes.at("5.1")],
    synonyms=["survivor function", "survival curve"],
)

density = definition(
    "hazard.density",
    "The density is the slope of the risk",
    f(t) == derivative(F(t), t),
    sources=[hanley_notes.at("5.1")],
)

short_term_risk = (F(t + dt) - F(t)) / S(t)
hazard = definition(
    "hazard.definition",
    "The hazard is the risk per unit time over a vanishing interval, among those still free of the event",
    h(t) == limit(short_term_risk / dt, dt, 0, "+"),
    sources=[
        clayton_hills.at("5.1"),
        hanley_long.at("1"),
        hanley_notes.at("5.1"),
        rothman_greenland.at("Incidence Proportions"),
    ],
    synonyms=[
        "force of mortality",
        "force of morbidity",
        "incidence density",
        "instantaneous rate",
        "intensity",
    ],
)

cumulative = definition(
    "hazard.cumulative",
    "The cumulative hazard is the area under the hazard",
    H(t) == integral(h(u), u, 0, t),
    sources=[
        hanley_notes.at("5.5"),
        clayton_hills.at("5.4"),
        hanley_long.at("4.4.1"),
        rothman_greenland.at("Exponential Formula"),
    ],
    synonyms=["cumulative rate", "integrated hazard"],
)

density_over_survival = theorem(
    "hazard.density_over_survival",
    "The hazard is the density over the survival",
    given=[hazard, density],
    proof=chain(h(t))
    .equals(limit(short_term_risk / dt, dt, 0, "+"), using=hazard, because="the definition of the hazard")
    .equals(
        limit((F(t + dt) - F(t)) / dt, dt, 0, "+") / S(t),
        by=limit_laws,
        because="survival to the start does not depend on the interval",
    )
    .equals(
        derivative(F(t), t) / S(t), by=limit_laws, because="a difference quotient tends to the derivative"
    )
    .equals(f(t) / S(t), using=density, because="the slope of the risk is the density"),
    examples=DISTRIBUTIONS,
    sources=[hanley_notes.at("5.1")],
    synonyms=["force of mortality"],
)

relative_decline = theorem(
    "hazard.relative_decline",
    "The hazard is the relative rate at which survival falls",
    given=[hazard, density, survival],
    proof=chain(h(t))
    .equals(f(t) / S(t), using=density_over_survival, because="the hazard is the density over the survival")
    .equals(derivative(F(t), t) / S(t), using=density, because="the density is the slope of the risk")
    .equals(-derivative(S(t), t) / S(t), using=survival, because="survival falls as fast as risk rises"),
    examples=DISTRIBUTIONS,
    sources=[hanley_notes.at("5.1")],
)
