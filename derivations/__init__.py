"""The symbolic layer: statements about rates, risks and survival, with checked proofs."""

from numeric._lazy import lazy_exports

_EXPORTS = {
    "catalog": "entries errata get",
    "checking": "check",
    "kernel.verdict": "Verdict",
    "authoring.entry": "Entry",
    "authoring.sources": "Source",
    "authoring.kinds": "definition theorem approximation relative_error erratum",
    "authoring.family": "family",
    "authoring.premises": "premise for_all whole",
    "authoring.formulas": """symbol function sequence number pi oo exp log sqrt sin cos minimum maximum floor
        factorial binomial lambert_w gamma lowergamma uppergamma erf erfc erfinv piecewise
        integral summation product limit derivative root""",
    "authoring.proofs": """chain antiderivative by_parts substitution split_at linearity telescoping
        limit_laws lhopital squeeze unique_root induction induction_hypothesis monotone termwise cases
        exponential_series logarithmic_series binomial_theorem euler_integral beta_integral""",
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names.split()}
__all__ = list(_HOMES)
__getattr__ = lazy_exports(__name__, _HOMES)
