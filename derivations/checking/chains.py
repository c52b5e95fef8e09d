"""Deciding a chain, link by link, in this process."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf

import sympy as sp

from derivations.checking import clock
from derivations.checking.approximations import decide_approximation
from derivations.checking.arithmetic import decide_arithmetic
from derivations.checking.relations import OUT_OF_TIME, decide
from derivations.checking.result import Result
from derivations.checking.search.shapes import SYMPY_FAILURES
from derivations.checking.setting import Setting
from derivations.kernel import written
from derivations.kernel.verdict import Verdict
from derivations.reading import Approach, Chain
from numeric.backends.ball import enclose
from numeric.errors import InputError, PrecisionError

_LARGEST_EXPONENT = 10**3000
_WORST_FIRST = (
    Verdict.REFUTED,
    Verdict.UNDECIDED,
    Verdict.SUPPORTED,
    Verdict.CONDITIONAL,
    Verdict.AGREES,
    Verdict.PROVED,
)


def decide_chain(
    chain: Chain,
    setting: Setting,
    approaches: Sequence[Approach] = (),
    *,
    seconds: float = inf,
    rounded_inputs: bool = False,
    refute_only: bool = False,
) -> Result:
    """The result of the worst link, and of each in `.links` if there are several.

    `seconds` is shared out by alarms, which cannot stop everything: a hard limit is left to the caller.
    With `refute_only`, a few points are tried, and no proof is sought unless one of them fails.
    """

    def of_link(place: int) -> Result:
        link = chain.links[place]
        if _is_too_large(link):
            return Result(Verdict.UNDECIDED, reason="it holds a number that is too large to compute with")
        try:
            if result := decide_arithmetic(chain, place, setting, rounded_inputs=rounded_inputs):
                return result
            if chain.relations[place] == "≈":
                return decide_approximation(link, setting, approaches)
            return decide(link, setting, refute_only=refute_only)
        except SYMPY_FAILURES as error:
            return Result(Verdict.UNDECIDED, reason=f"the check broke off: {error!r:.200}")

    def each_link() -> None:
        for place in range(count):
            results[place] = clock.share(min(0.97, 2 / (count - place + 1)), of_link, place) or OUT_OF_TIME

    count = len(chain.relations)
    results = [OUT_OF_TIME] * count
    clock.within(seconds, each_link)
    links = tuple(
        replace(result, read_as=_link(chain, place).read_as) for place, result in enumerate(results)
    )
    return links[0] if count == 1 else replace(_summary(links), read_as=chain.read_as)


def _is_too_large(link: sp.Basic) -> bool:
    """Whether some exponent or factorial is of a number with thousands of digits, as in 9^9^9^9."""
    for node in sp.postorder_traversal(link):
        if isinstance(node, sp.Pow | sp.exp | sp.factorial | sp.gamma) and not written.free_symbols(
            node.args[-1]
        ):
            with suppress(InputError, PrecisionError):
                if abs(enclose(node.args[-1], {}, effort=0)) > _LARGEST_EXPONENT:
                    return True
    return False


def _link(chain: Chain, place: int) -> Chain:
    return replace(chain, sides=chain.sides[place : place + 2], relations=chain.relations[place : place + 1])


def _summary(links: tuple[Result, ...]) -> Result:
    place, worst = min(enumerate(links, start=1), key=lambda pair: _WORST_FIRST.index(pair[1].verdict))
    steps = tuple(line for link in links for line in link.steps)
    notes = tuple(note for link in links for note in link.notes)
    summary = replace(worst, links=links, steps=steps, notes=notes)
    if worst.verdict is Verdict.CONDITIONAL:
        summary = replace(
            summary, conditions=tuple(dict.fromkeys(c for link in links for c in link.conditions))
        )
    elif worst.verdict is Verdict.REFUTED:  # they would mend this link alone
        mended = (f"this link is proved if {' and '.join(worst.conditions)}",) if worst.conditions else ()
        summary = replace(summary, conditions=(), suggestions=(*mended, *worst.suggestions))
    if worst.verdict in (Verdict.PROVED, Verdict.AGREES):
        return replace(summary, reason="; ".join(dict.fromkeys(link.reason for link in links if link.reason)))
    return replace(summary, link=place)
