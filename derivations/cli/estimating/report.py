"""One run of an estimator, with everything that a format may show."""

from dataclasses import dataclass, field
from inspect import signature
from typing import Any

from derivations.cli.estimating.columns import Data
from derivations.cli.estimating.methods import SURVIVAL_VIEWS, Method
from numeric.errors import InputError
from numeric.estimators.result import Estimate


@dataclass
class Report:
    method: Method
    data: Data
    settings: dict[str, Any]
    estimate: Estimate
    parts: dict[str, Estimate]  # The rows, then any summary and quantiles.
    conventions: list[str]
    warnings: list[str] = field(default_factory=list)


def build_report(method: Method, data: Data, settings: dict[str, Any]) -> Report:
    views = {
        key: settings.pop(key) for key in SURVIVAL_VIEWS if key in settings and method.name == "survival"
    }
    arguments = {
        method.event_parameter if key == "event" else key: value for key, value in data.values.items()
    }
    if settings.pop("uncensored", False):
        arguments["event"] = True
    if "entry" in arguments and "entry" not in signature(method.function).parameters:
        raise InputError(f"--method {method.name} takes no late entry: --method person-time does")
    estimate = method.function(**arguments, **settings)
    parts = {"rows": estimate, "summary": estimate.summary}
    if method.name == "survival":
        parts["summary"] = estimate.summarize(views.get("horizon"))
        if "at" in views or "all_times" in views:
            parts["rows"] = estimate.at(views.get("at"))
        if "quantiles" in views:
            parts["quantiles"] = estimate.quantiles(views["quantiles"])
    mode = "Exact: fractions, and correctly rounded digits." if estimate.exact else "Arithmetic is float64."
    conventions = [*data.conventions, *parts["rows"].conventions, mode]
    return Report(
        method, data, settings, estimate, {k: v for k, v in parts.items() if v is not None}, conventions
    )
