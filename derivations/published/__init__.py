"""Printed numbers as data, and their audit. docs/auditing.md describes the claims files."""

from derivations.published.auditing import Audit, Finding, audit

__all__ = ["Audit", "Finding", "audit"]
