"""From the hazard to survival: the exponential formula"""

from derivations import antiderivative, chain, derivative, exp, integral, log, premise, theorem
from derivations.catalog import hazard
from derivations.catalog.hazard import DISTRIBUTIONS
from derivations.catalog.sources import clayton_hills, hanley_notes
from derivations.glossary import S, h, t, u

all_start = premise(S(0) == 1, "everyone is free of the event at the origin")
any_distribution = [hazard.hazard, hazard.density, hazard.survival, all_start]

log_survival = theorem(
    "survival.log_survival",
    "The area under the hazard is minus the log of survival",
    given=any_distribution,
    proof=chain(integral(h(u), u, 0, t))
    .equals(
        integral(-derivative(S(u), u) / S(u), u, 0, t),
        using=hazard.relative_decline,
        because="the hazard is the relative rate at which survival falls",
    )
    .equals(
        log(S(0)) - log(S(t)), by=antiderivative(-log(S(u))), because="the integrand is the slope of -log S"
    )
    .equals(-log(S(t)), using=all_start, because="survival starts at 1"),
    examples=DISTRIBUTIONS,
    sources=[hanley_notes.at("5.1"), clayton_hills.at("5.4")],
)

exponential_formula = theorem(
    "survival.exponential_formula",
    "Survival is the exponential of minus the area under the hazard",
    given=any_distribution,
    proof=chain(S(t))
    .equals(exp(log(S(t))), because="survival is positive")
    .equals(
        exp(-integral(h(u), u, 0, t)),
        using=log_survival,
        because="log survival is minus the area under the hazard",
    ),
    examples=DISTRIBUTIONS,
    sources=[hanley_notes.at("5.1, 5.4"), clayton_hills.at("5.4, 5.5")],
    note="This needs continuous time and no competing risk.",
)
