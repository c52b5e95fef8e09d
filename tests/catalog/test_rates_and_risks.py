"""The entries on rates, risks, chains, mortality and prevalence: their coverage, and their values."""

import math

import pytest
from scipy import integrate, stats

import derivations

COVERAGE = {
    "rate and person-time": "rate.definition rate.person_time",
    "person-time as an area": "rate.person_time_by_steps rate.person_time_from_mean_size rate.from_mean_size",
    "the curve of deaths": "rate.events_in_span rate.age_specific",
    "the hazard": "hazard.definition",
    "short-interval incidence density": "rate.short_interval rate.centred_interval",
    "expected events": "rate.expected_events",
    "units and range of a rate": "rate.change_of_unit rate.unit_free_area rate.unbounded",
    "totals of a flow": "area.total_flow",
    "absolute rates": "rate.absolute rate.from_absolute",
    "rates per distance": "rate.per_distance rate.per_kilometre",
    "rate and mean time": "cohort.rate_from_mean_time cohort.stationary_rate",
    "case fatality": "cohort.case_fatality_risk cohort.case_fatality_rate",
    "changing groups": "cohort.changing_group cohort.final_size_bias",
    "force of vitality": "rate.force_of_vitality",
    "risk and survival proportions": "risk.definition risk.survival_proportion",
    "odds": "risk.odds risk.rare_odds",
    "risk, rate and odds": "risk.below_rate_times_time risk.rate_times_time_below_odds risk.one_leaver",
    "S and F": "hazard.survival_function hazard.density",
    "f and h": "hazard.density_over_survival hazard.relative_decline",
    "cumulative hazard": "hazard.cumulative",
    "the exponential formula": "survival.log_survival survival.exponential_formula survival.converse",
    "risk over a span": "risk.exponential_formula risk.from_cumulative_hazard",
    "a constant rate": "exponential.survival exponential.log_survival survival.expected_deaths",
    "surviving every click": "poisson.click_survival",
    "bands": "bands.cumulative_hazard bands.band_risk bands.survival bands.risk bands.piecewise_linear",
    "adjoining spans": "hazard.additive survival.conditional survival.between_readings",
    "midpoint sums": "area.midpoint_limit",
    "shape of the cumulative hazard": "hazard.chord_slope hazard.rising_is_convex hazard.falling_is_concave",
    "the exponential series": "series.exp_minus_series",
    "small numbers": "series.log_complement series.exp_minus series.exp_plus",
    "rate times time": "risk.rare_event",
    "its overstatement": "risk.overstatement_rule risk.overstatement_second_order",
    "sums of risks": "bands.sum_of_risks bands.sum_overstates_risk bands.sum_of_risks_bound",
    "the product method": "bands.product bands.product_understates_survival bands.product_bound",
    "the threshold": "risk.above_threshold risk.threshold_converse",
    "proportional hazards": "survival.proportional_log survival.proportional_hazards",
    "risk difference": "risk.difference risk.number_needed_to_treat",
    "a balance under a penalty": "survival.decay survival.decay_at_mean_rate",
    "replacements are Poisson": "chain.no_replacement chain.replacements",
    "sums of Poisson counts": "counts.additivity counts.additivity_of_many",
    "risk from the chain": "chain.no_replacement chain.at_least_one",
    "people used": "chain.people_used",
    "generations": "chain.generation_finishes counts.tail chain.all_generations",
    "mean service": "chain.first_service",
    "matching risk curves": "risk.matching_time",
    "the Poisson limit": "poisson.click_limit poisson.click_error poisson.clicks series.compound_limit",
    "Gompertz": "mortality.geometric mortality.log_linear mortality.doubling_time",
    "Edmonds": "edmonds.hazard edmonds.cumulative_hazard edmonds.survival edmonds.risk",
    "bases of logs": "mortality.natural_log mortality.binary_log mortality.yearly_ratio",
    "smallpox": "mortality.geometric_decline",
    "prevalence": "prevalence.definition prevalence.odds_definition",
    "the steady state": "prevalence.steady_state prevalence.mean_duration",
    "prevalence from incidence": "prevalence.odds prevalence.proportion illness_death.equation",
    "low prevalence": "prevalence.rare_disease",
    "sick-time": "cohort.sick_time",
    "standardized rates": "standardization.rate",
    "standardized risks": "standardization.risk",
    "incidence time": "cohort.incidence_time cohort.censoring",
}

MOTOR_VEHICLES = {
    "rate": ["4.7e-5", "35.9e-5", "20.1e-5", "18.4e-5", "21.7e-5"],
    "width": [15, 10, 20, 20, 20],
    "K": 5,
}
BREAST_CANCER = {"rate": ["90/180000", "168/210000", "215/195000", "227/165000"], "width": [5] * 4, "K": 4}
EDMONDS = {"h_min": 1 / 160, "c_1": 0.6760830, "c_2": 1.0299117, "c_3": 1.0796923}


def value(name, **values):
    return float(derivations.get(name).evaluate(digits=20, **values).mpf)


@pytest.mark.parametrize("relationship", COVERAGE)
def test_each_relationship_has_its_entries(relationship):
    names = COVERAGE[relationship].split()
    assert [derivations.get(name).name for name in names] == names


@pytest.mark.parametrize(
    ("name", "values", "printed"),
    [
        ("rate.definition", {"D": 30, "Y": "261.9"}, "0.1145"),
        ("rate.per_kilometre", {"I_mile": "1.6"}, "1"),
        ("cohort.stationary_rate", {"m": 25}, "0.04"),
        ("cohort.sick_time", {"C": 2142, "D": 7}, "14994"),
        ("cohort.case_fatality_rate", {"R": "990/2142", "D": 7}, "0.066"),
        ("cohort.changing_group", {"N": [0, 300, 900, 1000], "width": ["1/4"] * 4, "K": 4}, "550"),
        ("hazard.chord_slope", {"H_s": "0.28", "H_t": "0.48", "s": 20, "t": 60}, "0.005"),
        ("risk.from_cumulative_hazard", {"E": "3.22"}, "0.96"),
        ("risk.percent_overstatement", {"E": 1}, "58"),
        ("risk.matching_time", {"rate_1": "0.011", "t_1": 20, "rate_2": "0.0975"}, "2.26"),
        ("bands.cumulative_hazard", MOTOR_VEHICLES, "0.016335"),
        ("bands.risk", BREAST_CANCER, "0.01871"),
        ("bands.summed_risks", BREAST_CANCER, "0.01884"),
        ("bands.linear_product", MOTOR_VEHICLES, "0.984"),
        ("chain.people_used", {"mu": "1.17"}, "2.17"),
        ("chain.first_service", {"lambda": "1.17", "T": 1}, "0.589"),
        ("mortality.ratio_from_common_log", {"g": "0.0128"}, "1.0299117"),
        ("mortality.doubling_time", {"c": "1.0796923"}, "9"),
        ("mortality.yearly_ratio", {"d": "0.00021", "n": "365.25"}, "1.08"),
    ],
)
def test_it_gives_the_figure_of_a_worked_example(name, values, printed):
    assert f"{value(name, **values):.{len(printed.partition('.')[2])}f}" == printed


@pytest.mark.parametrize("generation", [0, 1, 4])
def test_generations_follow_the_poisson_distribution(generation):
    poisson, values = stats.poisson(1.17), {"mu": "1.17", "y": generation}
    assert value("chain.generation_finishes", **values) == pytest.approx(poisson.pmf(generation))
    assert value("counts.tail", **values) == pytest.approx(poisson.sf(generation))


@pytest.mark.parametrize("count", [0, 2, 7])
def test_the_click_error_is_that_of_a_long_binomial(count):
    clicks = 10**6
    ratio = stats.binom.pmf(count, clicks, 2.5 / clicks) / stats.poisson.pmf(count, 2.5)
    assert value("poisson.click_error", y=count, mu="2.5") == pytest.approx(clicks * (ratio - 1), rel=1e-4)


def test_a_stepped_hazard_is_evaluated_within_a_band():
    by_age_30 = 4.7e-5 * 15 + 35.9e-5 * 10 + 20.1e-5 * 5
    assert value("bands.survival_at", t=30, **MOTOR_VEHICLES) == pytest.approx(
        math.exp(-by_age_30), rel=1e-12
    )


def edmonds_force(age):
    lowest, infancy, manhood, old_age = EDMONDS.values()
    if age < 8:
        return lowest * infancy ** (age - 8)
    if age < 12:
        return lowest
    return lowest * manhood ** (age - 12) if age < 55 else edmonds_force(55 - 1e-13) * old_age ** (age - 55)


@pytest.mark.parametrize("age", [3, 10, 40, 55, 80])
def test_edmonds_law_agrees_with_quadrature(age):
    area = integrate.quad(edmonds_force, 0, age, points=[knot for knot in (8, 12, 55) if knot < age] or None)[
        0
    ]
    assert value("edmonds.hazard", t=age, **EDMONDS) == pytest.approx(edmonds_force(age))
    assert value("edmonds.cumulative_hazard", t=age, **EDMONDS) == pytest.approx(area)
    assert value("edmonds.survival", t=age, **EDMONDS) == pytest.approx(math.exp(-area))
    assert value("edmonds.risk", t=age, **EDMONDS) == pytest.approx(-math.expm1(-area))


@pytest.mark.parametrize("excess", [0, 0.005, 0.08])
def test_prevalence_by_age_agrees_with_a_solver(excess):
    def flows(age, state):
        well, ill = state
        death = 1e-4 * math.exp(0.08 * age)
        return [-(0.01 + death) * well, 0.01 * well - (death + excess) * ill]

    well, ill = integrate.solve_ivp(flows, (0, 60), [1, 0], rtol=1e-10, atol=1e-12).y[:, -1]
    assert value("illness_death.constant_rates", I=0.01, delta=excess, t=60) == pytest.approx(
        ill / (well + ill)
    )


def test_a_standardized_rate_is_a_weighted_mean():
    assert value("standardization.rate", I=["0.001", "0.004"], T=[3000, 1000], K=2) == pytest.approx(7 / 4000)
