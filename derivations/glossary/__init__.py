"""The glossary: each symbol's meaning, domain, dimension and LaTeX, stated once.

A few letters mean different things in different parts of the subject. Each meaning is a symbol of its own,
and no entry may use two that are spelled alike.
"""

from derivations.authoring.formulas import function, sequence, symbol

RATE = "1/time"

# Time
t = symbol("t", "time since the origin", "nonnegative", "time")
s = symbol("s", "an earlier time", "nonnegative", "time")
u = symbol("u", "a time within the period", "nonnegative", "time")
T = symbol("T", "length of the period", "positive", "time")
dt = symbol("dt", "length of a short interval", "positive", "time", r"\Delta t")

# Pure numbers and indices
x = symbol("x", "a real number", "real", "1")
j = symbol("j", "index of a band or risk set", "count", "1")
k = symbol("k", "a counter", "count", "1")
K = symbol("K", "number of bands or risk sets", "count", "1")

# The time to an event. A distribution's density is taken to be continuous.
h = function("h", "hazard", "nonnegative", RATE, smoothness=0)
H = function("H", "cumulative hazard", "nonnegative", "1", smoothness=1)
S = function("S", "survival probability", "positive probability", "1", smoothness=1)
F = function("F", "risk, or distribution function of the event time", "probability", "1", smoothness=1)
f = function("f", "density of the event time", "nonnegative", RATE, smoothness=0)

# Events and rates
lam = symbol("lambda", "constant rate", "positive", RATE)
D = symbol("D", "number of events", "count", "1")
Y = symbol("Y", "person-time at risk", "positive", "time")
E = symbol("E", "expected events for one person constantly at risk", "positive", "1")
R = symbol("R", "risk over the period", "probability", "1")
p = symbol("p", "a probability", "probability", "1")
mu = symbol("mu", "expected count", "positive", "1")
y = symbol("y", "observed count", "count", "1")
clicks = symbol(
    "N", "number of clicks, the short intervals that make up the time at risk", "positive count", "1"
)

# Risk sets
d = sequence("d", "events in a risk set", "count", "1")
n = sequence("n", "size of a risk set", "positive count", "1")

# Prevalence
N = symbol("N", "size of the population", "positive", "1")
P = symbol("P", "number of prevalent cases", "positive", "1")
I = symbol("I", "incidence rate", "positive", RATE)
exit_rate = symbol("I_exit", "rate of leaving the prevalence pool", "positive", RATE)
duration = symbol("D", "mean duration of the disease", "positive", "time", r"\bar{D}")

# A parametric family. Nothing is assumed of these functions: the family's own definitions give them.
family_h = function("h", "hazard", dimension=RATE)
family_H = function("H", "cumulative hazard", dimension="1")
family_S = function("S", "survival probability", dimension="1")
family_F = function("F", "risk, or distribution function of the event time", dimension="1")
family_f = function("f", "density of the event time", dimension=RATE)
quantile = symbol("t_p", "time at which the risk reaches p", "positive", "time")
mean = symbol("m", "mean time to the event", "positive", "time")
restricted_mean = function("m", "mean time free of the event, up to t", dimension="time")
rate = symbol("rate", "constant rate", "positive", RATE, r"\lambda")
shape = symbol("shape", "shape parameter", "positive", "1", r"\kappa")
scale = symbol("scale", "scale parameter", "positive", "time", r"\theta")
initial_hazard = symbol("a", "the part of the hazard that changes with age, at age 0", "positive", RATE)
growth = symbol("b", "rate at which the log hazard rises with age", "real", RATE)
background_hazard = symbol("c", "the part of the hazard that is the same at all ages", "nonnegative", RATE)
log_mean = symbol("mu", "mean of the log of the event time", "real", "log time")
log_sd = symbol("sigma", "standard deviation of the log of the event time", "positive", "1")
