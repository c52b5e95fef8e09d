"""From data to numbers. Each estimator is written once and runs in float64 or, with `exact=True`, exactly."""

from numeric._lazy import lazy_exports

_HOMES = {
    "survival_table": "survival",
    "cumulative_incidence": "competing",
    "person_time": "splitting",
    "rates": "poisson",
    "rate_likelihood": "poisson",
    "life_table": "actuarial",
    "life_table_from_counts": "actuarial",
    "risk_from_rates": "schedules",
    "standardize": "schedules",
    "interval_censored": "interval",
    "rate_models": "regression",
    "Estimate": "result",
    "DataWarning": "inputs",
}
__all__ = list(_HOMES)
__getattr__ = lazy_exports(__name__, _HOMES)
