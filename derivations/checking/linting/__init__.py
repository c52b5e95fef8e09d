"""Checking every claim of a manuscript. docs/linting.md describes it."""

from derivations.checking.linting.report import Claim, Report
from derivations.checking.linting.running import lint

__all__ = ["Claim", "Report", "lint"]
