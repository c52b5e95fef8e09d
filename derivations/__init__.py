"""The symbolic layer: statements about rates, risks and survival, with checked proofs."""

from numeric._lazy import lazy_exports

_HOMES = {
    "entries": "catalog",
    "get": "catalog",
    "check": "checking",
}
__all__ = list(_HOMES)
__getattr__ = lazy_exports(__name__, _HOMES)
