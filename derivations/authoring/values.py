"""An entry's formula, made ready for the values that it is given."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import sympy as sp

from derivations.authoring.entry import Entry
from derivations.kernel import written
from derivations.kernel.statement import in_domain
from derivations.kernel.symbols import declaration_of
from numeric.errors import InputError
from numeric.formula import Formula


class Numbers:
    def __init__(self, entry: Entry) -> None:
        self.entry = entry

    @cached_property
    def formula(self) -> Formula:
        entry = self.entry
        expr = entry.statement.rhs
        if not isinstance(entry.statement, sp.Eq | written.Approximately) or written.functions_in(expr):
            raise InputError(f"{entry.name} has no formula")
        parameters = sorted(written.free_symbols(expr), key=lambda symbol: symbol.name)
        stated = entry.hypotheses if entry.evaluated_where is None else entry.evaluated_where
        declared = [c for s in parameters for c in in_domain(s, declaration_of(s).domain)]
        conditions = [
            c
            for c in (*declared, *stated)
            if isinstance(c, sp.Rel)
            and written.free_symbols(c) <= set(parameters)
            and not written.functions_in(c)
        ]
        return Formula(
            expr,
            parameters,
            conditions,
            [s for s in parameters if declaration_of(s).domain.is_integer],
            entry.name,
        )

    def prepare(self, values: Mapping[str, Any]) -> tuple[Formula, dict[str, Any]]:
        return self.formula, dict(values)
