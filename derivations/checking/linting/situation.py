"""All that bears on the verdict of one link."""

from dataclasses import dataclass

from derivations.checking.linting.bindings import Bindings
from derivations.checking.linting.calculations import Manner
from derivations.checking.linting.proofs import Prover
from derivations.checking.setting import Setting
from derivations.reading.manuscripts import Formula, Link


@dataclass(frozen=True)
class Situation:
    link: Link
    formula: Formula
    setting: Setting
    manner: Manner
    bindings: Bindings
    quantities: frozenset[str]
    """The glossary's letters that the manuscript uses in the glossary's sense."""
    prover: Prover
