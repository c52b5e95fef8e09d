"""The compiled function: each point takes the cheapest route whose error is known to be small enough."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

import numpy as np
import sympy as sp

from numeric.backends.float64 import survey
from numeric.backends.float64.audit import Audit
from numeric.backends.float64.canonical import canonical, margins, signed_symbols
from numeric.backends.float64.lowering import lower
from numeric.backends.float64.operations import DOUBLE
from numeric.backends.float64.pointwise import Pointwise
from numeric.backends.float64.program import Program
from numeric.backends.float64.rewrites import forms
from numeric.backends.float64.series import at_points
from numeric.backends.float64.special import WIDE, Array

# Blocks keep every temporary in the cache. An audit holds several arrays for each step.
_FAST_BLOCK = 2**14
_AUDIT_BLOCK = 2**12
_SPECIAL = (sp.erf, sp.erfc, sp.erfinv, sp.erfcinv, sp.uppergamma, sp.lowergamma, sp.expint, sp.Ei, sp.LambertW)


class Float64Function:
    def __init__(self, expr: sp.Expr, parameters: Sequence[sp.Symbol], conditions: Sequence[sp.Basic]) -> None:
        self._expr, self._parameters = expr, tuple(parameters)
        self._symbols = signed_symbols(parameters, conditions)
        self._margins = margins(conditions, dict(zip(parameters, self._symbols, strict=True)))
        self._allowance = 64 if expr.has(*_SPECIAL) else 8
        self._pointwise = Pointwise(expr, self._parameters, conditions)
        self._programs = cache(self._lower)

    def __call__(self, *values: Any) -> Any:
        if len(values) != len(self._parameters):
            raise TypeError(f"expected {len(self._parameters)} arguments, got {len(values)}")
        arrays = [_as_array(value) for value in values]
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
        result = np.empty(shape)
        if result.size:
            inputs = [_spread(array, shape) for array in arrays]
            programs = self._programs(tuple(array.ndim > 0 for array in inputs))
            with np.errstate(all="ignore"):
                self._fill(programs, inputs, result.reshape(-1))
        return result[()]

    @cached_property
    def _forms(self) -> list[sp.Expr]:
        try:
            plain = canonical(self._expr, dict(zip(self._parameters, self._symbols, strict=True)))
        except NotImplementedError:
            return []
        return list(forms(plain))

    def _lower(self, varies: tuple[bool, ...]) -> list[Program]:
        varying = [symbol for symbol, chosen in zip(self._symbols, varies, strict=True) if chosen]
        try:
            programs = {form: lower(form, self._symbols, varying, self._margins) for form in self._forms}
        except NotImplementedError:
            return []
        return [replace(program, plain=form == self._forms[-1]) for form, program in programs.items()]

    def _fill(self, programs: Sequence[Program], inputs: Sequence[Array], result: Array) -> None:
        for index in self._fill_fast(programs, inputs, result):
            points = [np.asarray(value.flat[index], DOUBLE) if value.ndim else value for value in inputs]
            result[index] = self._carefully(programs, points, index.size)

    def _fill_fast(self, programs: Sequence[Program], inputs: Sequence[Array], result: Array) -> Iterator[Any]:
        """Fills in what a survey can vouch for, and yields the indices of the rest in blocks."""
        varying = [place for place, value in enumerate(inputs) if value.ndim]
        done = np.zeros(result.size, bool)
        if len(varying) == 1 and result.size > _AUDIT_BLOCK and programs:
            (place,) = varying
            self._run_surveyed(programs, list(inputs), place, result, done)
        pending = np.flatnonzero(np.logical_not(done, out=done))
        return iter(np.split(pending, range(_AUDIT_BLOCK, pending.size, _AUDIT_BLOCK)) if pending.size else [])

    def _run_surveyed(
        self, programs: Sequence[Program], inputs: list[Array], place: int, result: Array, done: Any
    ) -> None:
        values = inputs[place].reshape(-1)
        inputs[place] = points = survey.sample(values)
        audit, gaps = self._best_survey(programs, inputs, points)
        if not (ranges := survey.as_ranges(points, gaps)):
            return
        program = audit.program
        for start in range(0, values.size, _FAST_BLOCK):
            block = slice(start, start + _FAST_BLOCK)
            inputs[place] = np.asarray(values[block], DOUBLE)
            result[block] = value = program.run(inputs, DOUBLE, audit.values)[program.output]
            done[block] = survey.inside(inputs[place], ranges) & (value == value)

    def _best_survey(self, programs: Sequence[Program], inputs: Sequence[Array], points: Array) -> Any:
        best, true = None, None
        for program in programs:
            audit = Audit(program, inputs, DOUBLE)
            gaps = survey.trusted_gaps(audit, points, self._allowance)
            fast = np.broadcast_to(audit.value, points.shape)
            if (survey.flat_gaps(fast, fast) & ~gaps).sum() > 16:
                true = self._carefully(programs, inputs, points.size, exactly=False) if true is None else true
                gaps |= survey.flat_gaps(fast, true) & survey.smooth_gaps(audit, points)
            if best is None or gaps.sum() > best[1].sum():
                best = audit, gaps
            if gaps.sum() > 0.75 * gaps.size:
                break
        return best

    def _carefully(
        self, programs: Sequence[Program], inputs: Sequence[Array], size: int, exactly: bool = True
    ) -> Array:
        """Each form under audit, in float64 and then in wide floats, and at last ball arithmetic."""
        result = np.full(size, np.nan)
        pending = np.flatnonzero(~sum((np.isnan(value) for value in inputs), np.zeros(size, bool)))
        for thorough, dtype in ((False, DOUBLE), (True, WIDE)):
            for program in programs:
                if not pending.size:
                    return result
                audit = Audit(program, at_points(inputs, pending), dtype, thorough)
                passed = np.broadcast_to(audit.within(self._allowance), pending.shape)
                result[pending] = np.where(passed, np.asarray(audit.unclamped, DOUBLE), np.nan)
                if program.plain:
                    passed = passed | audit.undefined
                pending = pending[~passed]
        if pending.size and exactly:
            rows = np.stack([np.broadcast_to(value, size)[pending] for value in inputs or [np.zeros(())]], axis=1)
            distinct, which = np.unique(rows, axis=0, return_inverse=True)
            found = [self._pointwise(*row[: len(inputs)]) for row in distinct.tolist()]
            result[pending] = np.array(found)[which.reshape(-1)]
        return result


def _as_array(value: Any) -> Array:
    """Long arrays of numbers keep their type, and become float64 a block at a time."""
    array = np.asarray(value)
    return array if array.dtype.kind in "biuf" else np.asarray(value, DOUBLE)


def _spread(array: Array, shape: tuple[int, ...]) -> Array:
    """A scalar if every element is the same one in memory, and otherwise a view of the full shape."""
    if array.size == 1 or not any(array.strides):
        return np.asarray(array.flat[0], DOUBLE)
    return np.broadcast_to(array, shape)
