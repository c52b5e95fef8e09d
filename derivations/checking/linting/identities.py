"""Formulas with free names. Most that fail are no errors: they define, suppose, or wait to be solved."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

import sympy as sp

from derivations.checking.linting import slips
from derivations.checking.linting.calculations import sides_in_words
from derivations.checking.linting.trials import FAILING, HOLDING, OPERATORS, Trials
from derivations.checking.search.shapes import evaluated
from derivations.checking.setting import Setting
from derivations.kernel import written
from derivations.kernel.trials.counterexamples import certified
from derivations.kernel.trials.estimates import Point
from derivations.kernel.trials.models import Model
from derivations.kernel.trials.points import Style
from derivations.printing import plain
from numeric.errors import InputError, PrecisionError


def names_in(side: sp.Basic) -> frozenset[sp.Basic]:
    return written.free_symbols(side) | written.functions_in(side)


class Failure:
    """A claim that fails at `points` and holds at none that was tried."""

    def __init__(self, trials: Trials, points: list[Point]) -> None:
        self.trials, self.points, self.claim = trials, points, trials.claim
        self.left, self.right = map(names_in, self.claim.args)
        self.repair: sp.Basic | None = None

    def is_meant_as_identity(self, *, in_chain: bool, may_be_unit: bool) -> bool:
        """`in_chain` says that it goes on from an earlier side. With `may_be_unit`, a name may have been set to 1."""
        if not isinstance(self.claim, sp.Eq):
            return self.left == self.right and not written.functions_in(self.claim)
        if self.left == self.right:
            return self._with_the_same_names(in_chain)
        if not (self.left and self.right):
            return not written.functions_in(self.claim) and self._is_constant()
        if not (self.left < self.right or self.right < self.left):
            return False
        missing = [name for name in self.left ^ self.right if isinstance(name, sp.Symbol) and not may_be_unit]
        return self.is_mended_by(slips.sign, slips.digit, slips.factor(missing))

    def _with_the_same_names(self, in_chain: bool) -> bool:
        is_concrete = not written.functions_in(self.claim)
        if self.claim.lhs.is_Symbol or (self._is_linear() and not in_chain and not self._has_constant_gap()):
            return False
        bound = [parts[1] for node in self.claim.atoms(*OPERATORS) if (parts := written.binding(node))]
        edits = [slips.sign, slips.complement, slips.digit, slips.operation]
        edits += [
            slips.factor([*dict.fromkeys([*self.trials.names, *bound])]),
            slips.other_name(self.trials.names),
        ]
        if is_concrete and self.claim.has(*OPERATORS):
            closed = tuple(place for place, side in enumerate(self.claim.args) if not side.has(*OPERATORS))
            return self.is_mended_by(*edits, sides=closed) or True
        return self.is_mended_by(*edits, may_be_trivial=in_chain) or (is_concrete and self._has_no_solution())

    def is_mended_by(
        self, *edits: slips.Edit, sides: tuple[int, ...] = (1, 0), may_be_trivial: bool = False
    ) -> bool:
        candidates = chain.from_iterable(slips.changed(self.claim, edit, sides) for edit in edits)
        for candidate in candidates:
            if written.free_symbols(candidate) <= written.free_symbols(self.claim) and self._holds(candidate):
                is_trivial = self._is_trivial(candidate)
                if may_be_trivial or not is_trivial:
                    self.repair = None if is_trivial else slips.tidied(candidate)
                    return True
        return False

    def _holds(self, candidate: sp.Basic) -> bool:
        if self.trials.at(self.points[0], candidate) not in HOLDING:
            return False
        outcomes = [self.trials.at(point, candidate) for point in self.points[1:4]]
        is_zero = self.trials.at(self.points[0], sp.Eq(candidate.rhs, 0, evaluate=False)) in HOLDING
        return not (is_zero or set(outcomes) & set(FAILING)) and bool(set(outcomes) & set(HOLDING))

    def _is_trivial(self, candidate: sp.Basic) -> bool:
        """Whether the change only makes one side a copy of the other. Then nothing was being worked out."""
        if self.claim.has(*OPERATORS):
            return candidate.lhs == candidate.rhs
        cancels = any(_leaves(evaluated(side)) < _leaves(side) for side in self.claim.args)
        return evaluated(candidate.lhs) == evaluated(candidate.rhs) and not cancels

    def _is_linear(self) -> bool:
        gap = written.subtract(*self.claim.args)
        if gap.has(*OPERATORS) or written.functions_in(gap):
            return False
        return all(
            not sp.diff(evaluated(side), name).free_symbols for side in self.claim.args for name in self.left
        )

    def _has_constant_gap(self) -> bool:
        return self._is_steady(written.subtract(*self.claim.args))

    def _is_constant(self) -> bool:
        """Whether the side with names has one value, so that there is nothing to solve for."""
        return self._is_steady(self.claim.lhs if self.left else self.claim.rhs)

    def _is_steady(self, expr: sp.Expr) -> bool:
        steady = sp.Eq(expr, written.substitute(expr, self.points[0]), evaluate=False)
        return len(self.points) > 2 and all(
            self.trials.at(point, steady) in HOLDING for point in self.points[1:]
        )

    def _has_no_solution(self) -> bool:
        """Whether one side is the larger wherever the names are positive."""
        less = sp.Lt(*self.claim.args, evaluate=False)
        positive = (point for point in self.points if all(value > 0 for value in point.values()))
        outcomes = [self.trials.at(point, less) for point in chain(positive, self.trials.scattered())]
        return (
            sorted(sum(outcome is kind for outcome in outcomes) for kind in (HOLDING[0], FAILING[0]))[0] == 0
        )

    def counterexample(self) -> str | None:
        """In words, if one is certified."""
        for point in self.points[:3]:
            theorem = Setting().theorem(self.trials.concrete)
            found = certified(theorem, self.trials.concrete, Model({}, point, Style.GENERIC))
            if found and not found.is_undefined:
                with suppress(InputError, PrecisionError):
                    place = ", ".join(self._values(point))
                    hint = f"; perhaps {plain(self.repair, as_typed=True)}" if self.repair is not None else ""
                    return f"at {place} {sides_in_words(found.left, found.right)}{hint}"
        return None

    def _values(self, point: Point) -> Iterator[str]:
        yield from (f"{plain(name)} = {plain(value, as_typed=True)}" for name, value in point.items())
        yield from self.formulas_in_words()

    def formulas_in_words(self) -> Iterator[str]:
        for name, value in self.trials.formulas.items():
            if name in self.left | self.right:
                head, body = (name(value[0]), value[1]) if isinstance(value, tuple) else (name, value)
                yield f"{plain(head)} = {plain(body)}"


def _leaves(node: sp.Basic) -> int:
    return sum(part.is_Symbol for part in sp.preorder_traversal(node))
