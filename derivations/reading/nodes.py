"""The syntax tree."""

from collections.abc import Iterator
from typing import Any

from lark import Tree

from derivations.reading.tokens import Span, Token


class Node(Tree):
    """`data` names a rule of the grammar. Each child is a Node or a Token, as that rule lays down."""

    children: list[Any]

    def tokens(self) -> Iterator[Token]:
        """From left to right."""
        waiting: list[Node | Token] = [self]
        while waiting:
            if isinstance(part := waiting.pop(), Token):
                yield part
            else:
                waiting += reversed(part.children)

    @property
    def first(self) -> Token:
        return next(self.tokens())

    @property
    def span(self) -> Span:
        return Span(self.first.start, max(token.end for token in self.tokens()))
