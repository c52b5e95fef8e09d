"""The verdict on one link, from its readings, its sentence and the definitions before it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import permutations

import sympy as sp
from sympy.core.function import AppliedUndef

from derivations.checking import distribution
from derivations.checking.linting import cues, slips
from derivations.checking.linting.approximations import MOST_NAMES, Approximation, in_words, named_limits
from derivations.checking.linting.bindings import Binding, Bindings, defined_name, resolved
from derivations.checking.linting.calculations import EXACT, Manner, judge_calculation
from derivations.checking.linting.identities import Failure, names_in
from derivations.checking.linting.meanings import Meaning, meaning_of
from derivations.checking.linting.proofs import Prover
from derivations.checking.linting.report import Finding, skipped
from derivations.checking.linting.sides import Reading, Value
from derivations.checking.linting.trials import HOLDING, Trials
from derivations.checking.setting import Setting
from derivations.kernel import written
from derivations.kernel.verdict import Verdict
from derivations.reading import Number, Span
from derivations.reading.manuscripts import Formula, Link

DEFINITION = skipped("a definition")
EQUATION = skipped("an equation, a model or a premise")
_CONDITION = skipped("a condition")
_UNCERTIFIED = skipped("it seems to fail, but that is not certified")
_INCREMENT = re.compile(r"[Δδ]\w*|d[s-z]|epsilon")


@dataclass
class Judge:
    link: Link
    formula: Formula
    readings: list[Reading]
    setting: Setting
    manner: Manner
    bindings: Bindings
    quantities: frozenset[str]
    prover: Prover

    def finding(self) -> Finding:
        found = self._of(self.readings[0])
        if found.verdict is not Verdict.REFUTED:
            return found
        for other in self.readings[1:]:
            if self._holds(other) or (
                not other.names and self._calculated(other).verdict is not Verdict.REFUTED
            ):
                agrees = not other.names and self._holds(other)
                return Finding(Verdict.AGREES if agrees else None, "in another reading of its notation")
        if self.link.relation == ":=":
            return DEFINITION
        if cues.is_denied(self.link):
            return skipped("it is false, but the sentence does not assert it")
        return skipped(self.link.doubt) if self.link.doubt else found

    def _of(self, reading: Reading) -> Finding:
        if not reading.names:
            return self._of_calculation(reading)
        if meant := meaning_of(reading.claim, self.quantities):
            return self._of_glossary(reading, *meant)
        if self._is_definition(reading):
            return self._of_definition(reading)
        found = self._of_formula(reading)
        if found is EQUATION or found is _CONDITION:
            found = self._with_definitions(reading) or found
        return found if found.verdict is not Verdict.REFUTED else self._excuse(reading) or found

    # Calculations

    def _calculated(self, reading: Reading) -> Finding:
        return judge_calculation(reading, self.manner)

    def _of_calculation(self, reading: Reading) -> Finding:
        if reading.is_series:
            return skipped("an ellipsis leaves terms out")
        found = self._calculated(reading)
        if found is EXACT:
            claim = sp.Eq(*reading.claim.args, evaluate=False) if reading.sign == "≈" else reading.claim
            proved = Prover(1).prove(claim, Setting())
            return (
                proved if proved.verdict else EXACT if isinstance(claim, sp.Eq) else Finding(Verdict.AGREES)
            )
        left, right = reading.left, reading.right
        is_bare = left.printed and right.printed and not (left.inputs or right.inputs or left.whole.times)
        if found.verdict is Verdict.REFUTED and is_bare and self.link.place == 0:
            return skipped("two bare numbers, as in a code or a contradiction")
        return found

    # Definitions, and their later use

    def _is_definition(self, reading: Reading) -> bool:
        if reading.sign not in ("=", "≈"):
            return False
        left, right = reading.left, reading.right
        is_name = left.loose.is_Symbol or isinstance(left.loose, AppliedUndef)
        head = left.loose if left.loose.is_Symbol else left.loose.func
        return bool(is_name and left.names and head not in right.names)

    def _of_definition(self, reading: Reading) -> Finding:
        """A number for a name that has a formula, but no number yet, is a use of the formula."""
        defined = defined_name(reading.left)
        if not defined or reading.right.names or cues.is_premise(self.link) or not cues.concludes(self.link):
            return DEFINITION
        earlier = [
            each
            for each in self.bindings.history.get(defined[0], [])
            if each.formula.section == self.formula.section
        ]
        if any(not each.value.names for each in earlier):
            return DEFINITION
        found = self._with_definitions(reading) or DEFINITION
        return found if found.verdict is not Verdict.REFUTED else self._excuse(reading) or found

    def _with_definitions(self, reading: Reading) -> Finding | None:
        for with_numbers in (False, True):
            filled, used = resolved(reading, self.bindings.sure(self.formula, with_numbers=with_numbers))
            if not used or (filled.names and not (filled.left.names and filled.right.names)):
                continue
            if any(each.formula is self.formula and each.value is reading.right for each in used):
                continue
            found = self._of_formula(filled) if filled.names else self._of_calculation(filled)
            if found.verdict is Verdict.REFUTED and self._is_mistakable(filled, reading, used):
                return skipped("it does not follow from the definitions before it, which may not apply")
            if found.verdict:
                given = f"with {', '.join(map(str, used))}"
                return found._replace(reason=f"{found.reason}, {given}" if found.reason else given)
        return None

    def _is_mistakable(self, filled: Reading, reading: Reading, used: list[Binding]) -> bool:
        """Whether it is a new premise, or rests on a value that the words have given since."""
        if (
            cues.is_premise(self.link)
            or reading.sign not in ("=", "≈")
            or re.match(r"\W*(for|when|if|at|with)\b", self.link.after)
        ):
            return True
        words = f"{self.bindings.words_since(used)} {self.link.after}"
        sure = self.bindings.sure(self.formula)
        for text in re.findall(r"(?<![\w.])\d+(?:,\d{3})*(?:\.\d+)?", words)[-12:]:
            number = Number(text, Decimal(text.replace(",", "")), Span(0, 0))
            name = sp.Dummy()
            for each in used:
                other = replace(each, value=Value(name, {name: number}))
                if each.argument is None and self._holds(resolved(reading, sure | {each.name: other})[0]):
                    return True
        return False

    def _excuse(self, reading: Reading) -> Finding | None:
        """Something that the text has said, or that is usually meant, under which a false formula holds."""
        for filled, used in self.bindings.alternatives(reading):
            if self._holds(filled):
                return skipped(f"it holds with {', '.join(map(str, used))}")
        symbols = [name for name in reading.names if isinstance(name, sp.Symbol)]
        for first, second in permutations(symbols, 2):
            if first.name.replace("q", "p", 1) == second.name:
                other = Binding(first, Value(written.subtract(sp.S.One, second)), None, self.formula)
                if self._holds(resolved(reading, {first: other})[0]):
                    return skipped(f"it holds if {first} = 1 - {second}")
        return None

    def _holds(self, reading: Reading) -> bool:
        if not reading.names:
            return self._calculated(reading).verdict is Verdict.AGREES
        trials = Trials(reading.claim, self.setting)
        if reading.sign == "≈":
            return self._approximated(reading, trials).verdict is not Verdict.REFUTED and _same_names(
                trials.concrete
            )
        return bool(trials.survey()[0]) or self._holds_as_rounded(reading, trials)

    def _holds_as_rounded(self, reading: Reading, trials: Trials) -> bool:
        """As x/3 = 0.33x does."""
        if not (reading.left.inputs or reading.right.inputs) or reading.sign != "=":
            return False
        verdicts = []
        for point in trials.points[:3]:
            left, right = (
                replace(
                    side,
                    loose=written.substitute(written.substitute(side.loose, trials.formulas), point),
                    printed=None,
                )
                for side in (reading.left, reading.right)
            )
            verdicts.append(self._calculated(Reading(left, "=", right)).verdict)
        return Verdict.REFUTED not in verdicts and Verdict.AGREES in verdicts

    # Formulas

    def _of_formula(self, reading: Reading) -> Finding:
        left, right = reading.left.names, reading.right.names
        otherwise = EQUATION if reading.sign in ("=", "≈") else _CONDITION
        is_nested = left <= right or right <= left
        if reading.sign == "!=" or not (is_nested or left & right):
            return otherwise
        trials = Trials(reading.claim, self.setting)
        if reading.sign == "≈":
            return self._approximated(reading, trials)
        if (
            otherwise is _CONDITION
            and (left != right or not reading.names.isdisjoint(trials.formulas))
            and not trials.given
        ):
            return otherwise
        held, failed, unknown = trials.survey()
        if held and not failed and (not unknown or trials.given):
            return self.prover.prove(reading.claim, self.setting)
        if held and not (failed and trials.is_declared and left == right):
            return (
                otherwise
                if otherwise is _CONDITION
                else skipped("it holds for some ranges of its names: declare them")
            )
        if not failed:
            return skipped("its sides could not be evaluated")
        if cues.is_premise(self.link) or cues.may_not_be_numbers(self.link) or not is_nested:
            return otherwise
        if self._holds_as_rounded(reading, trials):
            return skipped("it holds at the points tried, as its numbers are rounded")
        if (
            otherwise is _CONDITION
            and not held
            and any(trials.at(point) in HOLDING for point in trials.scattered())
        ):
            return otherwise
        failure = Failure(trials, failed)
        may_be_unit = cues.sets_a_unit(self.formula.nearby)
        if not (held or failure.is_meant_as_identity(in_chain=self.link.place > 0, may_be_unit=may_be_unit)):
            return otherwise
        if reading.sign == "=" and self._is_loosely_equal(reading, trials):
            return skipped("it holds as an approximation")
        return self._refuted(failure)

    def _is_loosely_equal(self, reading: Reading, trials: Trials) -> bool:
        if not (
            cues.speaks_of_a_limit(self.link) or any(_INCREMENT.fullmatch(name.name) for name in trials.names)
        ):
            return False
        approximation = Approximation(trials, is_fitted=False)
        limits = ({name: point} for name in trials.names for point in (sp.S.Zero, sp.oo))
        return not trials.claim.has(sp.Integral, sp.Derivative, sp.Limit) and any(
            map(approximation.holds_in, limits)
        )

    def _refuted(self, failure: Failure) -> Finding:
        words = failure.counterexample()
        return Finding(Verdict.REFUTED, words) if words else _UNCERTIFIED

    def _approximated(self, reading: Reading, trials: Trials) -> Finding:
        named = named_limits(self.link, trials.names)
        is_constant = not all(map(written.free_symbols, trials.concrete.args))
        vanishing = names_in(trials.concrete.args[0]) ^ names_in(trials.concrete.args[1])
        if (
            not vanishing <= set().union(*(about for about, _ in named))
            or not 0 < len(trials.names) <= MOST_NAMES
        ):
            return EQUATION
        if (
            written.functions_in(trials.claim) - set(self._meant_names)
            or trials.concrete.has(sp.Integral, sp.Sum, sp.Product)
            or not trials.points
        ):
            return skipped("≈ is not judged for arbitrary functions, sums or integrals")
        is_fitted = any(
            isinstance(number, sp.Rational) and (number.q > 1 or abs(number) > 24)
            for number in trials.claim.atoms(sp.Number)
        )
        approximation = Approximation(trials, is_fitted and not reading.is_series)
        limits = [
            limit
            for limit in approximation.limits()
            if not named or any(limit.get(name) == point for about, point in named for name in about)
        ]
        outcomes = []
        for limit in limits:
            if holds := approximation.holds_in(limit):
                if named and trials.concrete == trials.claim:
                    return self.prover.prove_in_limit(trials.claim, self.setting, limit)
                return skipped(f"it seems to hold as {in_words(limit)}")
            outcomes.append(holds)
        if cues.is_premise(self.link) or is_constant and not self.link.before:
            return EQUATION
        failing = [limit for limit, holds in zip(limits, outcomes, strict=True) if holds is False]
        simple = [limit for limit in failing if len(limit) == 1 and set(limit.values()) <= {0, sp.oo}]
        if not simple or not all(map(approximation.surely_fails_in, simple)):
            return _UNCERTIFIED
        return Finding(
            Verdict.REFUTED,
            f"it does not hold as {in_words(simple[0])}" if named else "it holds in no limit of its names",
        )

    # The glossary

    @cached_property
    def _meant_names(self) -> dict:
        meant = meaning_of(self.readings[0].claim, self.quantities)
        return meant[1].quantities if meant else {}

    def _of_glossary(self, reading: Reading, claim: sp.Basic, meaning: Meaning) -> Finding:
        otherwise = DEFINITION if self._is_definition(reading) else EQUATION
        trials = Trials(claim, self.setting, meaning.formulas())
        trials.points = [point for point in trials.points if all(value > 0 for value in point.values())][:4]
        if reading.sign == "≈":
            found = self._approximated(reading, trials)
            meant = ", ".join(Failure(trials, []).formulas_in_words())
            return found._replace(reason=f"with {meant}, {found.reason}") if found.verdict else found
        if reading.sign != "=":
            return _CONDITION
        held, failed, _ = trials.survey()
        if held and meaning.exposure is None and not failed:
            general = meaning.in_glossary(claim)
            times = [sp.Ge(time, 0, evaluate=False) for time in distribution.times_in(list(general.args))]
            found = self.prover.prove(
                general, distribution.with_distribution(self.setting.assuming(times), list(general.args))
            )
            return found._replace(reason=found.reason or "for any continuous distribution")
        if held or not failed or cues.is_premise(self.link):
            return otherwise
        failure = Failure(trials, failed)
        edits = [slips.sign, slips.complement]
        if meaning.exposure is None:
            if any(
                Trials(claim, self.setting, meaning.formulas(rate, sp.S.Zero)).survey()[0]
                for rate in (sp.S.One, sp.S.Half)
            ):
                return skipped("it holds for a constant hazard")
            edits += [slips.other_name(list(meaning.quantities)), slips.digit]
        if not failure.is_mended_by(*edits, sides=(1,) if meaning.exposure is not None else (1, 0)):
            return otherwise
        return self._excuse_by_functions(reading) or self._refuted(failure)

    def _excuse_by_functions(self, reading: Reading) -> Finding | None:
        return None


def _same_names(claim: sp.Basic) -> bool:
    return names_in(claim.args[0]) == names_in(claim.args[1])
