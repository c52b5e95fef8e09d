"""Another tool's float64 results, measured against the true values."""

import math
import statistics
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from flint import arb

from numeric.backends.ball.working import Working
from numeric.errors import DomainError, InputError, PrecisionError
from numeric.formula import Formula
from numeric.reference.grids import Point
from numeric.reference.truth import truth_at
from numeric.reference.vectors import spell
from numeric.value import nearest_float, rounded

VERSION = 1
ALL_DIGITS = 53 * math.log10(2)


@dataclass(frozen=True)
class Result:
    """What a tool gave at a point, and where that was found."""

    point: Point
    value: float
    place: str = ""


@dataclass(frozen=True)
class Tolerance:
    """A result passes within `ulp`·(1 + κ) ulp, or within `ulp` ulp when it is not `conditioned`."""

    ulp: float = 64
    conditioned: bool = True

    def __post_init__(self) -> None:
        if not 0 <= self.ulp < math.inf:
            raise InputError(f"the tolerance must be a finite number of ulp, at least 0, not {self.ulp}")

    @classmethod
    def of(cls, tolerance: float, max_ulp: float | None) -> "Tolerance":
        return cls(tolerance) if max_ulp is None else cls(max_ulp, conditioned=False)

    def __str__(self) -> str:
        return f"{self.ulp:g}(1 + κ) ulp" if self.conditioned else f"{self.ulp:g} ulp"

    def allowed(self, kappa: float) -> float:
        return self.ulp * (1 + kappa) if self.conditioned and math.isfinite(kappa) else self.ulp


@dataclass(frozen=True)
class Grade:
    result: Result
    expected: str
    ulp: float
    digits: float
    kappa: float
    excess: float
    """The error as a multiple of the error allowed."""

    def as_json(self) -> dict[str, Any]:
        return {
            "inputs": {name: repr(x) for name, x in self.result.point.items()},
            "result": repr(self.result.value),
            "expected": self.expected,
            "ulp_error": _for_json(self.ulp),
            "correct_digits": round(self.digits, 1),
            "kappa": _for_json(self.kappa),
            "passed": self.excess <= 1,
            "place": self.result.place,
        }


@dataclass
class Report:
    formula: Formula
    tolerance: Tolerance
    grades: list[Grade] = field(default_factory=list)
    ungraded: list[str] = field(default_factory=list)
    """The points whose true value could not be certified, each with the reason."""

    def extend(self, results: Iterable[Result], optional: bool = False) -> None:
        """Grade more results. An `optional` one is dropped if the formula has no certified value there."""
        for result in results:
            try:
                self.grades.append(_grade(self.formula, result, self.tolerance))
            except (DomainError, PrecisionError) as error:
                if optional:
                    continue
                message = f"{result.place or spell(result.point)}: {error}"
                if isinstance(error, DomainError):
                    raise DomainError(message) from None
                self.ungraded.append(message)

    @property
    def failures(self) -> int:
        return sum(grade.excess > 1 for grade in self.grades)

    @property
    def verdict(self) -> str:
        return "failed" if self.failures else "undecided" if self.ungraded else "passed"

    def worst(self, count: int) -> list[Grade]:
        return sorted(self.grades, key=lambda grade: -grade.excess)[:count]

    def summary(self) -> list[str]:
        total = len(self.grades)
        lines = [
            f"{self.formula.domain.owner}: {total - self.failures} of {total} points within {self.tolerance}"
        ]
        if self.grades:
            ulps, digits = [grade.ulp for grade in self.grades], [grade.digits for grade in self.grades]
            lines.append(
                f"error in ulp: median {_brief(statistics.median_low(ulps))}, largest {_brief(max(ulps))}"
            )
            lines.append(
                f"correct digits: median {statistics.median_low(digits):.1f}, fewest {min(digits):.1f}"
            )
        return lines + [f"not graded: {reason}" for reason in self.ungraded[:5]]

    def table(self, count: int) -> list[list[str]]:
        """A header, and the worst points."""
        rows = [["point", "result", "true value", "ulp", "digits", "κ"]]
        for grade in self.worst(count):
            kappa = "" if math.isnan(grade.kappa) else f"{grade.kappa:.3g}"
            measures = _brief(grade.ulp), f"{grade.digits:.1f}", kappa
            rows.append([spell(grade.result.point), repr(grade.result.value), grade.expected, *measures])
        return rows

    def as_json(self, count: int) -> dict[str, Any]:
        ulps = [grade.ulp for grade in self.grades] or [math.nan]
        return {
            "version": VERSION,
            "name": self.formula.name,
            "verdict": self.verdict,
            "tolerance": {"ulp": self.tolerance.ulp, "times_one_plus_kappa": self.tolerance.conditioned},
            "points": len(self.grades),
            "failures": self.failures,
            "median_ulp_error": _for_json(statistics.median_low(ulps)),
            "max_ulp_error": _for_json(max(ulps)),
            "min_correct_digits": min((round(grade.digits, 1) for grade in self.grades), default=None),
            "worst": [grade.as_json() for grade in self.worst(count)],
            "rows": [grade.as_json() for grade in self.grades],
            "ungraded": self.ungraded,
        }


def _grade(formula: Formula, result: Result, tolerance: Tolerance) -> Grade:
    truth = truth_at(formula, result.point)
    with Working(160):
        if math.isfinite(result.value) and truth.ball.is_finite():
            error = abs(arb(result.value) - truth.ball)
            # Past the largest float the spacing stays that of the last binade.
            ulp = nearest_float((error / math.ulp(min(abs(truth.nearest), sys.float_info.max))).mid())
            relative = nearest_float((error / abs(truth.ball).max(sys.float_info.min)).mid())
        else:
            ulp = relative = 0.0 if result.value == truth.nearest else math.inf
        expected = rounded(truth.ball, 17) or truth.ball.str(17, radius=False)
    digits = min(max(-math.log10(relative), 0.0), ALL_DIGITS) + 0.0 if relative else ALL_DIGITS
    # The nearest float always passes: nothing better can be returned.
    excess = ulp / max(tolerance.allowed(truth.kappa), 0.5) if math.isfinite(ulp) else math.inf
    return Grade(
        result,
        expected,
        ulp,
        digits,
        truth.kappa,
        min(excess, 1) if result.value == truth.nearest else excess,
    )


def _brief(ulp: float) -> str:
    return f"{round(ulp, 2):.3g}"


def _for_json(x: float) -> float | str | None:
    return None if math.isnan(x) else "inf" if math.isinf(x) else float(f"{x:.4g}")
