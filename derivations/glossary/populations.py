"""Symbols for person-time, bands, one-person chains, laws of mortality and prevalence."""

from derivations.authoring.formulas import function, sequence, symbol
from derivations.glossary import RATE

# People and their time at risk
i = symbol("i", "index of a person, or of an earlier band", "count", "1")
people = symbol("n", "number of people followed", "positive count", "1")
time_at_risk = sequence("t", "a person's time at risk", "nonnegative", "time")
incidence = symbol("I", "incidence rate", "nonnegative", RATE)
size = function("N", "number at risk", "positive", "1", smoothness=0)
mean_size = symbol("N_bar", "mean number at risk", "positive", "1")
event_curve = function("g", "expected events per unit time", "nonnegative", RATE, smoothness=0)
initial_size = symbol("N_0", "number at risk at the start", "positive", "1")
A = symbol("A", "number who have the event in the period", "count", "1")
odds = symbol("O", "odds", "nonnegative", "1")
cases = symbol("C", "number of cases", "positive count", "1")

# The hazard over a span of time
smooth_h = function("h", "hazard", "nonnegative", RATE, smoothness=2)
mean_rate = symbol("h_bar", "mean of the hazard over the span", "nonnegative", RATE)
earlier_H = symbol("H_s", "cumulative hazard at the earlier time", "nonnegative", "1")
later_H = symbol("H_t", "cumulative hazard at the later time", "nonnegative", "1")

# Bands and strata
band_rate = sequence("rate", "rate in a band", "nonnegative", RATE, r"\lambda")
width = sequence("width", "length of a band", "positive", "time", "w")
band_risk = sequence("R", "risk in a band, for those who start it", "probability", "1")
band_size = sequence("N", "number of people in a band", "nonnegative", "1")

# Age in years, for laws whose constants are ratios per year
age = symbol("t", "age, in years", "nonnegative", "1")
earlier_age = symbol("u", "an earlier age, in years", "nonnegative", "1")
yearly_ratio = symbol("c", "ratio of the hazard to that of a year before", "positive", "1")
force = function("h", "force of mortality, per year", dimension="1")
