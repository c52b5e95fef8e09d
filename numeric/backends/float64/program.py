"""A form as a straight line of array operations."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from numeric.backends.float64.operations import Operation
from numeric.backends.float64.special import Array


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

    def is_costly(self, place: int, input_count: int) -> bool:
        """Whether the steps that depend on one input cost more than a table's look-up."""
        varying, cost = {place}, 0.0
        for slot, step in enumerate(self.steps, input_count):
            if isinstance(step, Step) and not varying.isdisjoint(step.args):
                varying.add(slot)
                cost += step.operation.cost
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
