"""Test vectors for float64 tools, and the grading of those tools against them."""

from numeric.reference.assertion import assert_accurate

__all__ = ["assert_accurate"]
