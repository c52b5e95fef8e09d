"""One expression as a vectorised float64 function."""

from collections.abc import Callable, Sequence

import numpy as np
import sympy as sp

__all__ = ["compile_float64"]


def compile_float64(
    expr: sp.Expr, parameters: Sequence[sp.Symbol], conditions: Sequence[sp.Basic] = ()
) -> Callable[..., np.ndarray]:
    """`expr` as a function of positional arrays or scalars, which broadcast."""
    plain = sp.lambdify(list(parameters), expr, ["scipy", "numpy"], dummify=True)

    def function(*values: object) -> np.ndarray:
        arrays = np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in values))
        with np.errstate(all="ignore"):
            return np.asarray(plain(*arrays), dtype=float) + np.zeros(arrays[0].shape if arrays else ())

    return function
