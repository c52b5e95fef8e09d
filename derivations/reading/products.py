"""A row of factors: what a slash divides by, and how far a Σ, a lim, a d/dt or a bare log reaches."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp

from derivations.kernel import written
from derivations.reading import operators
from derivations.reading.errors import MAX_NESTING, TOO_DEEP
from derivations.reading.nodes import Node
from derivations.reading.tokens import Token

if TYPE_CHECKING:
    from derivations.reading.meaning import Builder


class Factor(NamedTuple):
    joint: str
    """TIMES, SLASH, or nothing for a factor that is only set beside the one before."""
    tree: Node


def _unsigned(tree: Node) -> tuple[Node, int]:
    minuses = 0
    while tree.data == "signed":
        minuses += tree.children[0].type == "MINUS"
        tree = tree.children[1]
    return tree, minuses


def _operator(tree: Node) -> Token | None:
    bare, _ = _unsigned(tree)
    return bare.children[0] if bare.data == "operation" else None


def _mentions(factors: Sequence[Factor], variables: set[sp.Symbol]) -> bool:
    tokens = (token for factor in factors for token in factor.tree.tokens())
    return any(token.type == "SYMBOL" and token.value in variables for token in tokens)


def _is_function(tree: Node) -> bool:
    return tree.first.type in ("FUNCTION", "BARE_FUNCTION", "SERIES", "INT", "LIM", "DERIVE")


class Products:
    def __init__(self, builder: "Builder") -> None:
        self.builder, self.context = builder, builder.context
        self._bound: dict[Token, sp.Symbol] = {}

    def left_open(self, term: Node) -> set[sp.Symbol]:
        """The variables of the sums and limits in `term` that have no brackets to end them."""
        bare, _ = _unsigned(term)
        trees = (
            [part for part in bare.children if isinstance(part, Node)] if bare.data == "product" else [bare]
        )
        return {self._bound[sign] for sign in map(_operator, trees) if sign in self._bound}

    def build(self, parts: Sequence[Node | Token]) -> sp.Expr:
        factors, joint = [], ""
        for part in parts:
            if isinstance(part, Node):
                factors.append(Factor(joint, part))
            joint = "" if isinstance(part, Node) else part.type
        nested = [factor for factor in factors if factor.joint == "SLASH" or _operator(factor.tree)]
        if len(nested) > MAX_NESTING:
            self.context.fail(nested[MAX_NESTING].tree.first, TOO_DEEP)
        return self._product(factors)

    def _product(self, factors: list[Factor]) -> sp.Expr:
        run: list[sp.Expr] = []
        place = 0
        while place < len(factors):
            joint = factors[place].joint
            value, end = self._operand(factors, place)
            if joint == "SLASH":
                if (after := _run_end(factors, end)) > end and self._reaches_far(
                    "/", "a division by", factors[place:after], 1, None
                ):
                    value, end = (
                        self._product([Factor("", factors[place].tree), *factors[place + 1 : after]]),
                        after,
                    )
                run = [written.divide(_multiplied(run), value)]
            elif place and not joint and self._is_mixed_number(factors[place - 1].tree, factors[place].tree):
                run[-1] = written.add(run[-1], value)
            else:
                run.append(value)
            place = end
        return _multiplied(run)

    def _reaches_far(
        self, sign: str, effect: str, factors: list[Factor], near: int, usual: int | None
    ) -> bool:
        """Whether `sign` applies to all of `factors`, and not only to the first `near` of them."""
        start = factors[0].tree.first
        short, long = (
            self.context.source(start, factor.tree.span) for factor in (factors[near - 1], factors[-1])
        )
        options = (f"{effect} {short}", f"{effect} all of {long}")
        return bool(self.context.choose(start, sign + long, options, usual))

    def _is_mixed_number(self, left: Node, right: Node) -> bool:
        if left.data != "number" or right.data != "stacked" or right.children[0].type != "FRAC":
            return False
        parts = [left, *(group.children[1] for group in right.children[1:])]
        if not all(
            isinstance(part, Node) and part.data == "number" and part.children[0].value.text.isdigit()
            for part in parts
        ):
            return False
        whole, top, bottom = (part.children[0].value for part in parts)
        options = (f"{whole.text} × {top.text}/{bottom.text}", f"{whole.text} + {top.text}/{bottom.text}")
        subject = f"{whole.text} beside a fraction"
        return top.value < bottom.value and bool(
            self.context.choose(whole.span, subject, options, None, "Add × or +.")
        )

    def _operand(self, factors: list[Factor], place: int) -> tuple[sp.Expr, int]:
        """The factor at `place` with all that it reaches over, and the place after that."""
        bare, minuses = _unsigned(factors[place].tree)
        if bare.data != "operation":
            return self.builder.value(factors[place].tree), place + 1
        sign, scripts, operand = bare.children
        rest = [Factor("", operand), *factors[place + 1 :]]
        reach = self._reach(sign, scripts, rest)
        self.builder.depth += 1
        if self.builder.depth > 2 * MAX_NESTING:
            self.context.fail(sign, TOO_DEEP)
        body = self._product(rest[:reach])
        self.builder.depth -= 1
        if sign.type == "BARE_FUNCTION":
            value = self.builder.applied(sign, scripts, [body])
        else:
            value = operators.BY_SIGN[sign.type](self.builder, sign, scripts, body)
        if sign.type in ("SERIES", "LIM"):
            self._bound[sign] = value.args[1][0] if sign.type == "SERIES" else value.args[1]
        return written.negate(value) if minuses % 2 else value, place + reach

    def _reach(self, sign: Token, scripts: Node, rest: list[Factor]) -> int:
        """How many of the factors `rest` the operator takes."""
        if len(rest) == 1:
            return 1
        if sign.type == "BARE_FUNCTION":
            return self._function_reach(sign, rest)
        if sign.type == "SERIES":
            return self._series_reach(sign, rest)
        following = (i for i in range(1, len(rest)) if rest[i].tree.first.type == sign.type)
        end = next(following, len(rest))
        if sign.type == "LIM" or end == 1 or _operator(rest[0].tree):
            return end
        variables = {self.builder.value(variable) for variable in scripts.children[1:]}
        if not _mentions(rest[1:end], variables):
            return end
        is_set_apart = rest[0].tree.data == "group" or any(factor.joint == "SLASH" for factor in rest[:end])
        return (
            end
            if self._reaches_far("d/d… ", "the derivative of", rest[:end], 1, None if is_set_apart else 1)
            else 1
        )

    def _function_reach(self, sign: Token, rest: list[Factor]) -> int:
        """log x log y is a product of logarithms, but log 2x and log p/q could be either."""
        end = _run_end(rest, 1)
        end = next((i for i in range(1, end) if _is_function(rest[i].tree)), end)
        is_ratio = end == 1 and rest[1].joint == "SLASH" and not _is_function(rest[1].tree)
        if end == 1 and not is_ratio:
            return 1
        usual = 0 if is_ratio and (rest[0].tree.data == "number" or sign.value == "sqrt") else None
        end += is_ratio
        return end if self._reaches_far(f"{sign.value} ", f"the {sign.value} of", rest[:end], 1, usual) else 1

    def _series_reach(self, sign: Token, rest: list[Factor]) -> int:
        """To the end of the term, or to another Σ that starts afresh, as in Σ d_j / Σ n_j."""
        kind, index = sign.value
        end = len(rest)
        for place in reversed(range(1, len(rest))):
            other = _operator(rest[place].tree)
            if (
                other
                and other.type == "SERIES"
                and (other.value[1] == index or not _mentions(rest[place:end], {index}))
            ):
                end = place
        used = end
        while used > 1 and not _mentions(rest[used - 1 : used], {index}):
            used -= 1
        if kind is sp.Sum or used == end or not _mentions(rest[:used], {index}):
            return end
        usual = None if rest[used].joint else 1
        return end if self._reaches_far("Π ", "a product of the terms", rest[:end], used, usual) else used


def _run_end(factors: list[Factor], place: int) -> int:
    """The end of the factors from `place` on that have no sign before them."""
    while place < len(factors) and not factors[place].joint:
        place += 1
    return place


def _multiplied(run: list[sp.Expr]) -> sp.Expr:
    if len(run) == 1:
        return run[0]
    # Multiplying them one at a time would take quadratic time.
    return sp.Mul._from_args((*written.multiply(run[0], run[1]).args, *run[2:]))
