"""The glossary's meanings: h, H, S, F and f describe one arbitrary distribution, as the catalogue defines it."""

from dataclasses import replace

import sympy as sp

from derivations import glossary
from derivations.catalog import hazard, survival
from derivations.checking.setting import Setting
from derivations.kernel import written
from derivations.kernel.statement import Hypothesis

FUNCTIONS = {name: getattr(glossary, name).function for name in ("h", "H", "S", "F", "f")}
SYNONYMS = {"lambda": FUNCTIONS["h"], "mu": FUNCTIONS["h"], "Lambda": FUNCTIONS["H"]}
WORDS = "h is any continuous hazard, with cumulative hazard H, survival S, risk F and density f"


def with_distribution(setting: Setting, sides: list[sp.Expr]) -> Setting:
    """Every function unfolds to the risk F, so that what is left is algebra and calculus."""
    formula = survival.exponential_formula
    (theorem,) = formula.parts.values()
    definitions = (hazard.cumulative, hazard.density_over_survival, hazard.density, hazard.survival)
    given = (*formula.hypotheses, hazard.cumulative.at().source, *setting.given)
    cited = (*(entry.at() for entry in definitions), *setting.definitions)
    setting = replace(setting, given=given, definitions=cited, examples=theorem.examples)
    return setting.assuming([everyone_fails()] if runs_for_ever(sides) else [])


def runs_for_ever(sides: list[sp.Expr]) -> bool:
    integrals = [node for side in sides for node in side.atoms(sp.Integral) if _is_about_it(node)]
    return any(node.args[1][2] is sp.oo for node in integrals)


def everyone_fails() -> Hypothesis:
    """Textbooks take this for granted when they integrate over all time."""
    time = sp.Symbol("t")
    return sp.Eq(written.limit(FUNCTIONS["S"](time), time, sp.oo), 0, evaluate=False)


def times_in(sides: list[sp.Expr]) -> list[sp.Symbol]:
    """The free names that stand for times: arguments of the functions, their terms, and ends of their integrals."""
    places = [call.args[0] for side in sides for call in side.atoms(*FUNCTIONS.values())]
    for node in (node for side in sides for node in sp.preorder_traversal(side)):
        if (parts := written.binding(node)) and _is_about_it(node):
            places += parts[2]
    free = frozenset().union(*map(written.free_symbols, sides))
    return sorted({term for place in places for term in sp.Add.make_args(place)} & free, key=str)


def _is_about_it(node: sp.Basic) -> bool:
    return bool(written.functions_in(node) & set(FUNCTIONS.values()))
