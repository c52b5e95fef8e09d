"""The exponential and the logarithm near 0"""

from derivations import chain, exp, log, monotone, premise, theorem
from derivations.catalog.sources import clayton_hills, hanley_long, rothman_greenland
from derivations.glossary import x

exp_above_tangent = theorem(
    "series.exp_above_tangent",
    "The exponential lies strictly above its tangent at 0",
    given=[premise(x != 0, "the point is not where they touch")],
    proof=chain(exp(x)).greater_than(
        1 + x, by=monotone(x, 0), because="they agree at 0, and draw apart from it"
    ),
    sources=[rothman_greenland.at("Exponential Formula"), hanley_long.at("footnote 21")],
)

log_below_tangent = theorem(
    "series.log_below_tangent",
    "The logarithm never rises above its tangent at 1",
    given=[premise(x > 0, "the logarithm exists")],
    proof=chain(log(x)).at_most(x - 1, by=monotone(x, 1), because="they agree at 1, and draw apart from it"),
    sources=[clayton_hills.at("5.3")],
)
