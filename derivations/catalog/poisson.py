"""Clicks, and the Poisson distribution as their limit"""

from derivations import (
    binomial,
    chain,
    exp,
    factorial,
    induction,
    induction_hypothesis,
    lhopital,
    limit,
    limit_laws,
    log,
    oo,
    theorem,
)
from derivations.catalog.sources import clayton_hills, hanley_notes
from derivations.glossary import D, T, Y, dt, k, lam, mu, y
from derivations.glossary import clicks as N


def probability(count, mean):
    return exp(-mean) * mean**count / factorial(count)


def click_binomial(count):
    """The chance of `count` events in N clicks that share the expected count equally."""
    return binomial(N, count) * (mu / N) ** count * (1 - mu / N) ** (N - count)


click_survival = theorem(
    "poisson.click_survival",
    "The chance of surviving every click tends to the exponential formula as the clicks shorten",
    proof=chain(limit((1 - lam * dt) ** (T / dt), dt, 0, "+"))
    .equals(
        exp(T * limit(log(1 - lam * dt) / dt, dt, 0, "+")),
        by=limit_laws,
        because="take logs; the exponential is continuous",
    )
    .equals(
        exp(T * limit(-lam / (1 - lam * dt), dt, 0, "+")),
        by=lhopital,
        because="the quotient is of the form 0/0",
    )
    .equals(exp(-lam * T), by=limit_laws, because="the new quotient is continuous at 0"),
    sources=[clayton_hills.at("5.4")],
    note="The period holds T/Δt clicks.",
)

next_term = mu / (k + 1) * ((N - k) / (N - mu))
click_limit = theorem(
    "poisson.click_limit",
    "The binomial count over ever shorter clicks tends to the Poisson",
    proof=chain(limit(click_binomial(y), N, oo)).equals(
        probability(y, mu),
        by=induction(
            on=y,
            start=0,
            counter=k,
            base=chain(limit(click_binomial(0), N, oo))
            .equals(limit((1 - mu / N) ** N, N, oo), because="no click has an event")
            .equals(exp(-mu), by=limit_laws, because="the chance of surviving every click"),
            step=chain(limit(click_binomial(k + 1), N, oo))
            .equals(limit(next_term * click_binomial(k), N, oo), because="the ratio of successive terms")
            .equals(
                mu / (k + 1) * probability(k, mu),
                using=induction_hypothesis,
                by=limit_laws,
                because="the ratio tends to a constant, and the last term to its Poisson limit",
            )
            .equals(probability(k + 1, mu), because="collect the factors"),
        ),
        because="induction on the count",
    ),
    sources=[hanley_notes.at("5.3")],
    synonyms=["law of rare events", "Poisson limit of the binomial"],
)

click_log_likelihood = theorem(
    "poisson.click_log_likelihood",
    "The log likelihood over ever shorter clicks tends to that of a constant rate",
    proof=chain(limit(D * log(lam * dt) + (Y / dt - D) * log(1 - lam * dt) - D * log(dt), dt, 0, "+"))
    .equals(
        limit(D * log(lam) + (Y - D * dt) * (log(1 - lam * dt) / dt), dt, 0, "+"),
        because="the terms in the log of the click length cancel",
    )
    .equals(
        D * log(lam) + Y * limit(log(1 - lam * dt) / dt, dt, 0, "+"),
        by=limit_laws,
        because="the clicks with events take up a vanishing time",
    )
    .equals(D * log(lam) - lam * Y, by=[lhopital, limit_laws], because="the quotient is of the form 0/0"),
    sources=[clayton_hills.at("5.3")],
    note="The person-time holds Y/Δt clicks. The last term on the left does not depend on the rate.",
)
