"""The glossary, continued: likelihoods, life tables, competing causes, frailty and measures of effect."""

from derivations.authoring.formulas import function, sequence, symbol
from derivations.glossary import RATE

# Likelihood
L = function("L", "likelihood of a rate", dimension="1", of="positive")
log_L = function("l", "log likelihood of a rate", dimension="1", latex=r"\ell", of="positive")
binomial_L = function("L", "likelihood of a probability", dimension="1", of="probability")
lam_hat = symbol("lambda_hat", "most likely rate", "positive", RATE)
p_hat = symbol("p_hat", "most likely probability", "probability", "1")
trials = symbol("N", "number of trials, each of which may end in an event", "positive count", "1")
cut_off = symbol("c", "fall in the log likelihood at the ends of the range", "positive", "1")
band_rate = sequence("lambda", "rate in a band", "positive", RATE)
band_events = sequence("D", "events in a band", "count", "1")
band_time = sequence("Y", "person-time in a band", "positive", "time")
fitted_mean = sequence("mu", "expected count under the model", "positive", "1")
multiplier = symbol("c", "factor by which every expected count is multiplied", "positive", "1")
model_log_L = symbol("l", "log likelihood of the model", "real", "1", r"\ell")

# Periodic tests
width = symbol("w", "width of the interval", "positive", "time")
w = sequence("w", "width of an interval", "positive", "time")
shrink = symbol("epsilon", "factor by which every interval is shortened", "positive", "1")
midpoint_rate = symbol("lambda_mid", "rate with each event placed mid-interval", "nonnegative", RATE)
statistic = symbol("G", "twice the log likelihood ratio", "nonnegative", "1")
standard_error = symbol("SE", "standard error of the rate", "positive", RATE, r"\mathrm{SE}")

# Mutations
age = symbol("a", "the father's age", "nonnegative", "time")
ages = sequence("a", "age of a father", "positive", "time")
mutations = sequence("y", "new mutations in a child", "count", "1")
mutation_rate = function("h", "mutation rate at an age", dimension=RATE)
lam_0 = symbol("lambda_0", "mutation rate at age 0", "positive", RATE)
slope = symbol("beta", "rise in the rate per unit of age", "real", "1/time^2")
log_slope = symbol("beta", "rise in the log of the rate per unit of age", "real", RATE)

# Life tables
starters = symbol("N", "number at risk at the start of the band", "positive count", "1")
remaining = symbol("N_next", "number at risk at the start of the next band", "count", "1")
lost = symbol("L", "number lost to follow-up in the band", "count", "1")
band_starters = sequence("N", "number at risk at the start of a band", "positive count", "1")
band_lost = sequence("L", "number lost to follow-up in a band", "count", "1")
q = symbol("q", "fraction of those at risk who leave during the band", "probability", "1")
death_risk = symbol("q", "risk of death in the band, for those who start it", "probability", "1")
m = symbol("m", "central death rate: deaths over person-time in the band", "nonnegative", RATE)
lived = symbol("a", "mean fraction of the band lived by those who die in it", "probability", "1")
surplus = sequence("c", "surplus of the effective number at risk, per unit of band width", "real", RATE)
S_actuarial = symbol("S_hat_act", "actuarial survival", "real", "1")
S_modified = symbol("S_hat_mod", "survival by the modified life table", "positive", "1")
H_modified = symbol("H_hat_mod", "cumulative rate of the modified life table", "nonnegative", "1")

# A closed population
at_risk = sequence("N", "number at risk in an interval", "count", "1")
A = sequence("A", "events at the end of an interval", "count", "1")
other_exits = sequence("C", "people who leave an interval by a competing cause", "count", "1")
interval_rate = sequence("I", "incidence rate in an interval", "nonnegative", RATE)
times = sequence("t", "time at which an interval ends", "nonnegative", "time")
open_rate = function("I", "incidence rate in the open population", "nonnegative", RATE, smoothness=0)

# Estimates from risk sets
i = symbol("i", "index of an earlier or later risk set", "count", "1")
S_KM = sequence("S_hat", "Kaplan-Meier survival after so many risk sets", dimension="1")
H_NA = symbol("H_hat_NA", "Nelson-Aalen cumulative hazard", "nonnegative", "1")
S_NA = symbol("S_hat_NA", "Nelson-Aalen survival", "positive", "1")
R_NA = symbol("R_hat_NA", "Nelson-Aalen risk", "probability", "1")
V = symbol("V", "estimated variance", "nonnegative", "1")
V_poisson = symbol("V_P", "Poisson variance of the cumulative hazard", "nonnegative", "1")
V_binomial = symbol("V_B", "binomial variance of the cumulative hazard", "nonnegative", "1")
V_mean = symbol("V", "estimated variance of the restricted mean", "nonnegative", "time^2")
mean_hat = symbol("m_hat", "estimated restricted mean", "nonnegative", "time")
S_hat = symbol("S_hat", "estimated survival", "positive probability", "1")
H_hat = symbol("H_hat", "estimated cumulative hazard", "positive", "1")
S_limit = symbol("S_limit", "confidence limit for survival", "probability", "1")
H_limit = symbol("H_limit", "confidence limit for the cumulative hazard", "positive", "1")
z = symbol("z", "normal deviate: negative for a lower limit, positive for an upper", "real", "1")
chance = sequence("p", "chance of the event for each member of a risk set", "probability", "1")
failing = symbol("q", "fraction of each risk set that has the event", "probability", "1")
sets = symbol("K", "number of risk sets", "positive count", "1")

# Competing causes
h_1 = function("h_1", "hazard of the cause of interest", "nonnegative", RATE, smoothness=0)
h_2 = function("h_2", "hazard of all other causes", "nonnegative", RATE, smoothness=0)
F_1 = function("F_1", "risk of the cause of interest", dimension="1")
F_2 = function("F_2", "risk of the other causes", dimension="1")
F_net = function("F_net", "risk of the cause of interest, were the others removed", dimension="1")
h_net = function("h_net", "hazard of the cause, were the others removed", "nonnegative", RATE, smoothness=0)
lam_1 = symbol("lambda_1", "constant rate of the cause of interest", "positive", RATE)
lam_2 = symbol("lambda_2", "constant rate of all other causes", "nonnegative", RATE)
own = sequence("e", "events of the cause of interest in a risk set", "count", "1")
F_AJ = sequence("F_hat", "Aalen-Johansen risk after so many risk sets", dimension="1")
E_1 = symbol("E_1", "cumulative hazard of the cause of interest", "positive", "1")
E_2 = symbol("E_2", "cumulative hazard of all other causes", "positive", "1")

# Frailty
frailty = symbol("z", "frailty: the factor by which a person's hazard is multiplied", "positive", "1")
theta = symbol("theta", "variance of the frailty", "positive", "1")
g = function("g", "density of the frailty at the origin", dimension="1", of="positive")
power = symbol("kappa", "a positive power", "positive", "1")
decay = symbol("b", "a positive rate of decay", "positive", "1")

# Measures of effect
R_0 = symbol("R_0", "risk among the unexposed", "positive probability", "1")
R_1 = symbol("R_1", "risk among the exposed", "positive probability", "1")
HR = symbol("HR", "hazard ratio", "positive", "1", r"\mathrm{HR}")
RR = symbol("RR", "risk ratio", "positive", "1", r"\mathrm{RR}")
OR = symbol("OR", "odds ratio", "positive", "1", r"\mathrm{OR}")
AF = symbol("AF", "attributable fraction among the exposed", "real", "1", r"\mathrm{AF}")
PAF = symbol("PAF", "attributable fraction in the population", "real", "1", r"\mathrm{PAF}")
exposed = symbol("p", "fraction of the population that is exposed", "probability", "1")
exposed_cases = symbol("p_c", "fraction of the cases that are exposed", "probability", "1")

# Exact limits
alpha = symbol("alpha", "one minus the confidence level", "positive probability", "1")
lam_lower = symbol("lambda_L", "lower confidence limit for the rate", "positive", RATE)
lam_upper = symbol("lambda_U", "upper confidence limit for the rate", "positive", RATE)
