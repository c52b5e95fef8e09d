"""The stages of reading, in their order: names, calculus, roles, syntax, meaning."""

from collections.abc import Iterator
from contextlib import contextmanager

import sympy as sp

from derivations.reading import layout
from derivations.reading.calculus import Calculus
from derivations.reading.context import Context
from derivations.reading.errors import MAX_NESTING, TOO_DEEP
from derivations.reading.meaning import Builder
from derivations.reading.nodes import Node
from derivations.reading.roles import Roles
from derivations.reading.spelling import Speller
from derivations.reading.syntax import parse
from derivations.reading.tokens import Span, Token


@contextmanager
def within_limits(context: Context) -> Iterator[None]:
    """Nesting without brackets, as in a row of accents, shows only as it is followed."""
    try:
        yield
    except RecursionError:
        context.fail(Span(0, 0), TOO_DEEP)


def trees_of(sides: list[list[Token]], spans: list[Span], context: Context) -> list[Node]:
    """One syntax tree a side. Each stage sees all sides, so that a name means the same on each."""
    speller, calculus = Speller(_together(sides), context), Calculus(context)
    sides = [calculus.rewrite(speller.spell(side)) for side in sides]
    roles = Roles(_together(sides), calculus.dependent, context)
    return [parse(roles.assign(side), span, context) for side, span in zip(sides, spans, strict=True)]


def _together(sides: list[list[Token]]) -> list[Token]:
    return [token for side in sides for token in (*side, Token("RELATION", "=", 0, 0))]


def expression_of(tree: Node, builder: Builder) -> sp.Expr:
    expr = builder.value(tree)
    level = [expr]
    for _ in range(MAX_NESTING + 1):
        # The two nodes of a quotient are one level.
        level = [
            arg.base if arg.is_Pow and arg.exp is sp.S.NegativeOne else arg
            for node in level
            for arg in node.args
        ]
    if level:
        builder.context.fail(tree.first, TOO_DEEP)
    return expr


def name_of(context: Context) -> str:
    tokens = layout.bracketed(context)
    with within_limits(context):
        spelled = Speller(tokens, context).spell(tokens)
    if len(spelled) != 1 or spelled[0].type != "NAME" or spelled[0].inside or spelled[0].before:
        context.fail(Span(0, 0), "one name is expected")
    return str(spelled[0].value)
