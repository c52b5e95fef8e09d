"""The numeric layer: certified digits, stable float64 and estimators, from sympy expressions and arrays."""

from numeric._lazy import lazy_exports

_HOMES = {
    "InputError": "errors",
    "DomainError": "errors",
    "PrecisionError": "errors",
    "evaluate": "certified",
    "Value": "certified",
    "Root": "root",
    "survival_table": "estimators",
    "assert_accurate": "reference",
}
__all__ = list(_HOMES)
__getattr__ = lazy_exports(__name__, _HOMES)
