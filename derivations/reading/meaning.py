"""A syntax tree as a written expression: nothing is cancelled, reordered or computed."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

import sympy as sp
from lark import Tree

from derivations.kernel import written
from derivations.reading import functions, operators
from derivations.reading.context import Context
from derivations.reading.errors import MAX_NESTING, TOO_DEEP
from derivations.reading.products import Products, first_token
from derivations.reading.tokens import Number, Token
from derivations.reading.vocabulary import CLAIMS

_LARGEST_PLAIN_EXPONENT = 1000
_FENCES = {"|": sp.Abs, "⌊": sp.floor, "⌈": sp.ceiling}


def exact(value: Decimal) -> sp.Expr:
    """A decimal as a rational. One as far from 1 as 1e999999999 keeps its power of ten unexpanded."""
    sign, digits, exponent = value.as_tuple()
    if abs(int(exponent)) <= max(_LARGEST_PLAIN_EXPONENT, len(digits)):
        return sp.Rational(*value.as_integer_ratio())
    scale = written.power(sp.Integer(10), sp.Integer(exponent))
    return scale if digits == (1,) else written.multiply(exact(Decimal((sign, digits, 0))), scale)


def relation(sign: str, left: sp.Expr, right: sp.Expr) -> sp.Basic:
    if sign == "≈":
        return written.Approximately(left, right)
    # Relational.__new__ would ask whether each side is real, and so compute it.
    return sp.Basic.__new__(sp.Rel.ValidRelationOperator["==" if sign == "=" else sign], left, right)


def connected(kind: type, conditions: Sequence[sp.Basic]) -> sp.Basic:
    """An And or an Or in the author's order."""
    if len(conditions) == 1:
        return conditions[0]
    node = sp.Basic.__new__(kind, *conditions)
    node._argset = frozenset(conditions)
    return node


class Builder:
    """`replacements` stand in for some of the printed numbers."""

    def __init__(self, context: Context, replacements: Mapping[Number, sp.Expr] | None = None) -> None:
        self.context = context
        self.replacements = replacements or {}
        self.numbers: set[Number] = set()
        self.products = Products(self)
        self.depth = 0

    def value(self, tree: Tree) -> sp.Expr:
        built = self.build(tree)
        if not isinstance(built, sp.Expr):
            self.context.fail(first_token(tree), "a value is expected here, not a condition or a list")
        return built

    def condition(self, tree: Tree) -> sp.Basic:
        built = self.build(tree)
        if not isinstance(built, sp.Rel | sp.And | sp.Or) and built is not sp.true:
            self.context.fail(first_token(tree), "a condition, such as t < 2, is expected here")
        return built

    def build(self, tree: Tree) -> object:
        if self.depth > 2 * MAX_NESTING:
            self.context.fail(first_token(tree), TOO_DEEP)
        self.depth += 1
        built = getattr(self, f"_{tree.data}")(*tree.children)
        self.depth -= 1
        return built

    def scripts(self, tree: Tree, *allowed: str) -> dict[str, Tree]:
        found = dict(zip((mark.type for mark in tree.children[::2]), tree.children[1::2], strict=True))
        for kind, group in found.items():
            if kind not in allowed:
                self.context.fail(first_token(group), "this script is not read")
        return found

    def _number(self, token: Token) -> sp.Expr:
        if token.type == "NUMBER":
            self.numbers.add(token.value)
        return (
            self.replacements[token.value] if token.value in self.replacements else exact(token.value.value)
        )

    def _name(self, token: Token) -> sp.Basic:
        return {"INFINITY": sp.oo, "TRUE": sp.true}.get(token.type, token.value)

    def _group(self, opening: Token, *items: Tree) -> object:
        if len(items) > 1 or not isinstance(items[0], Tree):
            return None
        if opening.value in _FENCES:
            return written.apply(_FENCES[opening.value], self.value(items[0]))
        return self.build(items[0])

    def _approach(self, *parts: object) -> None:
        return None

    def _disjunction(self, *parts: Tree) -> sp.Basic:
        return connected(sp.Or, [self.condition(part) for part in parts])

    def _conjunction(self, *parts: Tree) -> sp.Basic:
        return connected(sp.And, [self.condition(part) for part in parts])

    def _comparison(self, *parts: Tree | Token) -> sp.Basic:
        sides = [self.value(side) for side in parts[::2]]
        for sign in parts[1::2]:
            if sign.value not in CLAIMS or sign.value == "≈":
                self.context.fail(sign, f"{self.context.source(sign)} is not read inside a formula")
        return connected(
            sp.And, [relation(sign.value, *sides[i : i + 2]) for i, sign in enumerate(parts[1::2])]
        )

    def _sum(self, *parts: Tree | Token) -> sp.Expr:
        terms: list[sp.Expr] = []
        ended: set[sp.Symbol] = set()
        for sign, tree in zip((None, *parts[1::2]), parts[::2], strict=True):
            term = self.value(tree)
            if stray := ended and ended & written.free_symbols(term):
                name = min(symbol.name for symbol in stray)
                self.context.fail(
                    first_token(tree), f"{name} is used past the end of its sum or limit. Add brackets."
                )
            ended |= self.products.left_open(tree)
            terms.append(written.negate(term) if sign and sign.type == "MINUS" else term)
        # Adding them one at a time would take quadratic time.
        return sp.Add._from_args((*sp.Add.make_args(terms[0]), *terms[1:]))

    def _signed(self, sign: Token, operand: Tree) -> sp.Expr:
        return written.negate(self.value(operand)) if sign.type == "MINUS" else self.value(operand)

    def _product(self, *parts: Tree | Token) -> sp.Expr:
        return self.products.build(parts)

    def _operation(self, *parts: Tree | Token) -> sp.Expr:
        return self.products.build([Tree("operation", list(parts))])

    def _power(self, base: Tree, exponent: Tree) -> sp.Expr:
        if base.data == "call" and self.context.is_latex and base.children[0].value in ("log", "ln"):
            options = ("a power of the logarithm", "the logarithm of a power")
            if self.context.choose(base.children[0], "log(…)^…", options, 0):
                *head, group = base.children
                return self._call(*head, Tree("group", [group.children[0], Tree("power", [group, exponent])]))
        return functions.raised(self.value(base), self.value(exponent))

    def _superscript(self, base: Tree, mark: Token, exponent: Tree) -> sp.Expr:
        if base.data == "superscript":
            self.context.fail(mark, "a second superscript needs braces")
        return self._power(base, exponent)

    def _factorial(self, operand: Tree, mark: Token) -> sp.Expr:
        return written.apply(sp.factorial, self.value(operand))

    def _stacked(self, command: Token, top: Tree, bottom: Tree) -> sp.Expr:
        parts = self.value(top), self.value(bottom)
        return written.divide(*parts) if command.type == "FRAC" else written.apply(sp.binomial, *parts)

    def _radical(self, command: Token, scripts: Tree, group: Tree) -> sp.Expr:
        return functions.sqrt(self.value(group), *map(self.value, self.scripts(scripts, "SUP").values()))

    def _cases(self, opening: Token, *cases: Tree) -> sp.Expr:
        rows = [case.children for case in cases]
        return written.piecewise(
            *((self.value(row[0]), self.condition(row[1]) if row[1:] else sp.true) for row in rows)
        )

    def _integral(self, sign: Token, scripts: Tree, *parts: Tree | Token) -> sp.Expr:
        *body, _, variable = parts
        return operators.integral(self, sign, scripts, self.value(body[0]) if body else sp.S.One, variable)

    def _evaluated(self, operand: Tree, bar: Token, scripts: Tree) -> sp.Expr:
        return operators.evaluated_at(self, bar, self.value(operand), scripts)

    def _call(self, name: Token, scripts: Tree, group: Tree) -> sp.Basic:
        opening, *items = group.children
        if name.value in functions.BINDERS or name.value == "Piecewise":
            return operators.sympy_call(self, name, scripts, items)
        return self.applied(
            name,
            scripts,
            [(self.condition if name.value in ("And", "Or") else self.value)(item) for item in items],
        )

    def applied(self, name: Token, scripts: Tree, arguments: list[sp.Expr]) -> sp.Basic:
        """A function of its arguments, with the base of log_2 and the power of log^2."""
        takes_subscript = name.value in ("log", "LambertW")
        found = {
            kind: self.value(group)
            for kind, group in self.scripts(scripts, "SUP", *["SUB"] * takes_subscript).items()
        }
        arguments += [found["SUB"]] if "SUB" in found else []
        if name.value in ("And", "Or"):
            return connected(getattr(sp, name.value), arguments)
        if name.type in ("CALLED", "INDEXED"):
            function = functions.Function(name.value, 1, 1 if name.type == "CALLED" else 3)
        elif name.value in functions.CONDITIONS:
            function = functions.Function(
                lambda *sides: relation(functions.CONDITIONS[name.value].rel_op, *sides), 2, 2
            )
        else:
            function = functions.FUNCTIONS[name.value]
        if not function.least <= len(arguments) <= function.most:
            wanted = (
                function.least
                if function.least == function.most
                else f"{function.least} or {'more' if function.most > 2 else 2}"
            )
            self.context.fail(
                name,
                f"{self.context.source(name)} takes {wanted} argument{'s' * (function.most > 1)}, not {len(arguments)}",
            )
        result = function.build(*arguments)
        if "SUP" not in found:
            return result
        if found["SUP"] == -1:
            self.context.fail(name, "an inverse function is not read. For a reciprocal, write 1/…")
        return written.power(result, found["SUP"])
