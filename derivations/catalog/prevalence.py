"""Prevalence, incidence and duration"""

from derivations import chain, definition, premise, theorem
from derivations.catalog.sources import rothman_greenland
from derivations.glossary import I, N, P, dt, duration, exit_rate

section = rothman_greenland.at("Prevalence, Incidence, and Mean Duration")

steady_state = definition(
    "prevalence.steady_state",
    "In a stationary population without migration, as many enter the prevalence pool as leave it",
    I * (N - P) * dt == exit_rate * P * dt,
    is_premise=True,
    sources=[rothman_greenland.at("Prevalence")],
    synonyms=["stationary population", "equilibrium"],
)

mean_duration = definition(
    "prevalence.mean_duration",
    "In a stationary pool, the exit rate is one over the mean duration",
    exit_rate == 1 / duration,
    is_premise=True,
    sources=[rothman_greenland.at("Prevalence")],
)

odds = theorem(
    "prevalence.odds",
    "Prevalence odds equal incidence times mean duration",
    given=[steady_state, mean_duration],
    proof=chain(P / (N - P))
    .equals(I / exit_rate, using=steady_state, because="inflow balances outflow")
    .equals(I * duration, using=mean_duration, because="the exit rate is one over the mean duration"),
    sources=[section],
    note="This does not hold within an age group, which people enter and leave by ageing.",
)

proportion = theorem(
    "prevalence.proportion",
    "Prevalence follows from incidence and mean duration",
    given=[*odds.given, premise(P < N, "not everyone is a case")],
    proof=chain(P / N)
    .equals(
        (P / (N - P)) / (1 + P / (N - P)),
        because="a proportion is its odds over one plus its odds",
    )
    .equals(I * duration / (1 + I * duration), using=odds, because="the odds are incidence times duration"),
    sources=[section],
    synonyms=["point prevalence"],
)
