"""Checking a statement that came without a proof. docs/checking.md describes it."""

from derivations.checking.limited import check
from derivations.checking.result import Result

__all__ = ["Result", "check"]
