"""A form as a straight line of array operations."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from numeric.backends.float64.operations import DOUBLE, ITERATIVE_COST, NARROW, Operation
from numeric.backends.float64.special import WIDE, Array


@dataclass(frozen=True)
class Step:
    operation: Operation
    args: tuple[int, ...]


@dataclass(frozen=True)
class Constant:
    value: Any
    #: Whether it is a float64, and so held without rounding.
    exact: bool


@dataclass(frozen=True)
class Program:
    """Slots hold the inputs and then each step's result, in order."""

    steps: tuple[Step | Constant, ...]
    output: int
    #: Whether its form is defined wherever the expression is, so that a step with no value means none.
    plain: bool = False

    @cached_property
    def is_iterative(self) -> bool:
        return any(isinstance(step, Step) and step.operation.cost >= ITERATIVE_COST for step in self.steps)

    def is_costly(self, place: int, input_count: int) -> bool:
        """Whether the steps that depend on one input cost more than a table's look-up."""
        varying, cost = {place}, 0.0
        for slot, step in enumerate(self.steps, input_count):
            if isinstance(step, Step) and not varying.isdisjoint(step.args):
                varying.add(slot)
                cost += (
                    2 if step.operation.precision and step.operation is not NARROW else step.operation.cost
                )
        return cost >= 2

    def run(self, inputs: Sequence[Array], dtype: Any, known: Sequence[Array] = ()) -> list[Array]:
        """Every slot. Those that are scalars in `known`, an earlier run with the same scalars, are reused."""
        slots = list(inputs)
        for step in self.steps:
            if known and known[len(slots)].ndim == 0:
                slots.append(known[len(slots)])
            elif isinstance(step, Constant):
                slots.append(dtype(step.value))
            else:
                slots.append(step.operation(dtype, *[slots[arg] for arg in step.args]))
        return slots


def attempts(programs: Sequence[Program]) -> list[tuple[Any, Program]]:
    """Each program in float64 and in wide floats, the quickest first."""
    return sorted(product((DOUBLE, WIDE), programs), key=lambda attempt: attempt[1].is_iterative)


def at_points(inputs: Sequence[Array], index: Any) -> list[Array]:
    """Each array at `index`. Scalars stay scalars, so that what depends only on them is computed once."""
    return [value[index] if value.ndim else value for value in inputs]


def flattened(inputs: Sequence[Array], shape: tuple[int, ...]) -> list[Array]:
    return [np.broadcast_to(value, shape).ravel() if value.ndim else value for value in inputs]
