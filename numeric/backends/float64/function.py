"""The compiled function: each point takes the cheapest route whose error is known to be small enough."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import product
from typing import Any

import numpy as np
import sympy as sp

from numeric.backends.float64.audit import Audit
from numeric.backends.float64.canonical import canonical, margins, signed_symbols
from numeric.backends.float64.lowering import lower
from numeric.backends.float64.operations import DOUBLE
from numeric.backends.float64.pointwise import certified_at_each
from numeric.backends.float64.program import Program
from numeric.backends.float64.rewrites import forms
from numeric.backends.float64.series import at_points
from numeric.backends.float64.special import WIDE, Array
from numeric.backends.float64.survey import SAMPLE_SIZE, Survey, Unchecked, sample
from numeric.backends.float64.table import NODE_SHARE, Table
from numeric.certified import Evaluator

#: Writes its values for a block of the one varying input, and nan where it has none.
Shortcut = Callable[[Array, Array], None]

# Blocks keep every temporary in the cache. An audit holds several arrays for each step.
_FAST_BLOCK = 2**15
_AUDIT_BLOCK = 2**12
_SURVEY_FROM = 8 * SAMPLE_SIZE
_TABLE_FROM = 2**18
_SPECIAL = (
    sp.erf,
    sp.erfc,
    sp.erfinv,
    sp.erfcinv,
    sp.uppergamma,
    sp.lowergamma,
    sp.expint,
    sp.Ei,
    sp.LambertW,
)


class Float64Function:
    def __init__(
        self, expr: sp.Expr, parameters: Sequence[sp.Symbol], conditions: Sequence[sp.Basic]
    ) -> None:
        self.allowance = 64 if expr.has(*_SPECIAL) else 8
        self._expr, self._conditions = expr, conditions
        self._symbols = dict(zip(parameters, signed_symbols(parameters, conditions), strict=True))
        self._programs = cache(self._lower)

    def __call__(self, *values: Any) -> Any:
        if len(values) != len(self._symbols):
            raise TypeError(f"expected {len(self._symbols)} arguments, got {len(values)}")
        arrays = [_as_array(value) for value in values]
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
        if 0 in shape:
            return np.empty(shape)
        inputs = [_spread(array, shape) for array in arrays]
        with np.errstate(all="ignore"):
            result = self._evaluate(inputs)
        if result.size != np.prod(shape):
            return np.full(shape, result[0])
        return result.reshape(shape)[()]

    @cached_property
    def forms(self) -> list[sp.Expr]:
        return list(forms(canonical(self._expr, self._symbols)))

    @cached_property
    def _evaluator(self) -> Evaluator:
        return Evaluator(self._expr, tuple(self._symbols), self._conditions)

    def _lower(self, varies: tuple[bool, ...]) -> list[Program]:
        """A program for each distinct form, or none if some function has no float64 operation."""
        symbols, known = list(self._symbols.values()), margins(self._conditions, self._symbols)
        varying = [symbol for symbol, chosen in zip(symbols, varies, strict=True) if chosen]
        try:
            programs = {form: lower(form, symbols, varying, known) for form in self.forms}
        except NotImplementedError:
            return []
        return [replace(program, plain=form == self.forms[-1]) for form, program in programs.items()]

    def _evaluate(self, inputs: Sequence[Array]) -> Array:
        programs = self._programs(tuple(value.ndim > 0 for value in inputs))
        varying = [place for place, value in enumerate(inputs) if value.ndim]
        size = inputs[varying[0]].size if varying else 1
        result, shortcuts = np.empty(size), []
        if len(varying) == 1 and size >= _SURVEY_FROM:
            values = inputs[varying[0]].reshape(-1)
            inputs = [values if value.ndim else value for value in inputs]
            shortcuts = self._shortcuts(programs, inputs, varying[0])
        if shortcuts:
            pending = _run_shortcuts(shortcuts, values, result)
        else:
            pending = np.arange(size)
        for index in _blocks(pending, _AUDIT_BLOCK):
            points = [np.asarray(value.flat[index], DOUBLE) if value.ndim else value for value in inputs]
            found, unsettled = self._audited(programs, points, index.size)
            if unsettled.size:
                found[unsettled] = certified_at_each(self._evaluator, at_points(points, unsettled))
            result[index] = found
        return result

    def _shortcuts(self, programs: Sequence[Program], inputs: Sequence[Array], place: int) -> list[Shortcut]:
        """Surveys one route after another, until few points are left that need an audit of their own."""
        size, points = inputs[place].size, sample(inputs[place])
        if points.size < 2 or not programs:
            return []
        inputs = [points if value.ndim else value for value in inputs]

        def careful(index: Any) -> Array:
            return self._audited(programs, at_points(inputs, index), index.size)[0]

        tabulate = size >= _TABLE_FROM and programs[0].is_costly(place, len(inputs))
        shortcuts: list[Shortcut] = []
        sources = []
        open_gaps = np.ones(points.size - 1, bool)
        for dtype, program in product((DOUBLE, WIDE), programs):
            survey = Survey(program, dtype, inputs, place, careful)
            gaps = survey.trusted_gaps(self.allowance)
            if not (gaps & open_gaps).any():
                continue
            shortcuts.append(Unchecked(survey, gaps))
            if tabulate:
                gaps = survey.trusted_gaps(NODE_SHARE * self.allowance)
                sources.append((survey, gaps))
            open_gaps &= ~gaps
            if open_gaps.mean() < max(1 / 64, _SURVEY_FROM / 2 / size):
                break
        if sources and (table := Table(sources, self.allowance)).useful:
            shortcuts.insert(0, table)
        return shortcuts

    def _audited(self, programs: Sequence[Program], inputs: Sequence[Array], size: int) -> tuple[Array, Any]:
        """Each form under audit, in float64 and then in wide floats. Returns the values and who has none yet."""
        result = np.full(size, np.nan)
        pending = np.flatnonzero(~sum(map(np.isnan, inputs), np.zeros(size, bool)))
        for (dtype, thorough), program in product(((DOUBLE, False), (WIDE, True)), programs):
            if not pending.size:
                break
            audit = Audit(program, at_points(inputs, pending), dtype, thorough)
            passed = np.broadcast_to(audit.within(self.allowance), pending.shape)
            result[pending] = np.where(passed, np.asarray(audit.unclamped, DOUBLE), np.nan)
            pending = pending[~(passed | audit.undefined) if program.plain and not passed.all() else ~passed]
        return result, pending


def _run_shortcuts(shortcuts: Sequence[Shortcut], values: Array, result: Array) -> Any:
    """Passes on to each shortcut what the one before has left. Returns the indices that none could serve."""
    first, *others = shortcuts
    size = min(max(values.size // 24, _AUDIT_BLOCK), _FAST_BLOCK)
    for block, out in zip(_blocks(values, size), _blocks(result, size), strict=True):
        first(np.asarray(block, DOUBLE), out)
    pending = np.flatnonzero(np.isnan(result))
    for shortcut in others:
        for index in _blocks(pending, size):
            out = np.empty(index.size)
            shortcut(np.asarray(values[index], DOUBLE), out)
            result[index] = out
        pending = pending[np.isnan(result[pending])]
    return pending


def _blocks(array: Any, size: int) -> Iterator[Any]:
    return (array[start : start + size] for start in range(0, array.size, size))


def _as_array(value: Any) -> Array:
    """Arrays of numbers keep their type, and become float64 a block at a time."""
    array = np.asarray(value)
    return array if array.dtype.kind in "biuf" else np.asarray(value, DOUBLE)


def _spread(array: Array, shape: tuple[int, ...]) -> Array:
    """A scalar if every element is the same one in memory, and otherwise a view of the full shape."""
    if array.size == 1 or not any(array.strides):
        return np.asarray(array.flat[0], DOUBLE)
    return np.broadcast_to(array, shape)
