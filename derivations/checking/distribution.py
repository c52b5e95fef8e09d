"""The glossary's meanings: h is an arbitrary continuous hazard, and H, S, F and f belong to it."""

from dataclasses import replace

import sympy as sp

from derivations import glossary
from derivations.checking.setting import Setting
from derivations.kernel import written
from derivations.kernel.statement import Citation, ForAll
from derivations.kernel.symbols import Declaration, DeclaredSymbol, Domain, arbitrary_function, declaration_of
from derivations.printing import plain


def _function(name: str) -> type:
    """With no dimension, and no range but the hazard's: the others' ranges follow from their definitions."""
    declared = replace(declaration_of(getattr(glossary, name).function), dimension=None)
    return arbitrary_function(name, declared if name == "h" else replace(declared, domain=Domain.REAL))


def as_time(name: str) -> sp.Symbol:
    """A time is 0 or more, so a derivative at 0 is taken from above."""
    return DeclaredSymbol(name, Declaration(domain=Domain.NONNEGATIVE))


FUNCTIONS = {name: _function(name) for name in "hHSFf"}
h, H, S, F, f = FUNCTIONS.values()
SYNONYMS = {"lambda": h, "mu": h, "Lambda": H}

_t, _u = as_time("t"), as_time("u")
_DEFINITIONS = tuple(
    ForAll(_t, sp.Eq(function(_t), value, evaluate=False), (sp.Ge(_t, 0, evaluate=False),))
    for function, value in {
        H: written.ranged(sp.Integral, h(_u), _u, sp.S.Zero, _t),
        S: sp.exp(-H(_t)),
        F: written.subtract(sp.S.One, S(_t)),
        f: written.derivative(F(_t), _t),
    }.items()
)
WORDS = "h is any continuous hazard, " + ", ".join(plain(fact.relation) for fact in _DEFINITIONS)


def with_distribution(setting: Setting) -> Setting:
    definitions = (*map(Citation, _DEFINITIONS), *setting.definitions)
    return replace(setting, given=(*_DEFINITIONS, *setting.given), definitions=definitions)


def is_mentioned(node: sp.Basic) -> bool:
    return bool(written.functions_in(node) & set(FUNCTIONS.values()))


def times_in(statement: sp.Basic) -> list[sp.Symbol]:
    """The free names that stand for times: in the functions' arguments, and at the ends of their integrals."""
    places = [call.args[0] for call in statement.atoms(*FUNCTIONS.values())]
    for node in sp.preorder_traversal(statement):
        if (parts := written.binding(node)) and is_mentioned(node):
            places += parts[2]
    terms = {term for place in places for term in sp.Add.make_args(place)}
    return sorted(terms & written.free_symbols(statement), key=str)
