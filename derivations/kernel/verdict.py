"""The six verdicts, and the exit code that each gives."""

from collections.abc import Iterable
from enum import StrEnum


class Verdict(StrEnum):
    PROVED = "proved"
    AGREES = "agrees"
    REFUTED = "refuted"
    CONDITIONAL = "conditional"
    SUPPORTED = "supported"
    UNDECIDED = "undecided"


def exit_code(verdicts: Iterable[Verdict | None]) -> int:
    """1 if anything is refuted, else 3 if anything is open, else 0. A definition has no verdict."""
    seen = set(verdicts)
    if Verdict.REFUTED in seen:
        return 1
    return 0 if seen <= {Verdict.PROVED, Verdict.AGREES, None} else 3
