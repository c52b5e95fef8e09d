"""Assumptions and declarations: "a>0, 0<q<1, n integer, a, b positive, h function, d sequence, ID name"."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp

from derivations.kernel import written
from derivations.kernel.symbols import Declaration, DeclaredSymbol, Domain, arbitrary_function
from derivations.printing import plain
from derivations.printing.names import Spelling
from derivations.reading.calculus import MAX_ORDER
from derivations.reading.context import Meaning
from derivations.reading.errors import ReadingError
from derivations.reading.functions import relation
from derivations.reading.statements import Names, context_for, outline, read_expression, read_name

_SIGNS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}
_SMOOTHNESS = {"continuous": 0, "differentiable": 1, "smooth": MAX_ORDER}
_VALUES = {"positive": Domain.POSITIVE, "nonnegative": Domain.NONNEGATIVE, "probability": Domain.PROBABILITY}
_FUNCTIONS = {"function", "sequence", *_SMOOTHNESS}
_KINDS = {*_SIGNS, *_FUNCTIONS, "integer", "real", "probability", "name"}
_SYNONYMS = {
    **{kind + "s": kind for kind in _KINDS},
    **dict.fromkeys(("whole", "int", "ℤ", "Z"), "integer"),
    **dict.fromkeys(("natural", "ℕ", "N"), "integer nonnegative"),
    **dict.fromkeys(("number", "numbers", "ℝ", "R"), "real"),
    **dict.fromkeys(("variable", "variables", "constant", "constants", "symbol", "symbols"), "name"),
    "probabilities": "probability",
}
_ITEM_END = re.compile(
    r"[][(){}]|\\[,;]|(?<=[0-9]),(?=[0-9]{3}\b)|(?P<end>[,;\n]|\\text\{ *and *\}|\band\b|&+|\\q?quad\b|\Z)"
)
_MEMBERSHIP = re.compile(r"\sin\b|∈|\\in\b")
_INTERVAL = re.compile(r"\s*(?P<left>[([])(?P<lower>[^,]+),(?P<upper>[^,]+)(?P<right>[])])\s*")
_HELP = 'write assumptions such as "a>0, 0<p<1, n integer, h function"'


@dataclass(frozen=True)
class Assumptions:
    relations: tuple[sp.Rel, ...]
    integers: tuple[sp.Symbol, ...]
    names: dict[str, Meaning]
    """The names given, and all that are declared or mentioned here. Pass it to `read_statement`."""

    @property
    def read_as(self) -> str:
        conditions = [plain(condition, as_typed=True) for condition in self.relations]
        return ", ".join([*conditions, *(f"{plain(symbol)} integer" for symbol in self.integers)])


@dataclass(frozen=True)
class _Piece:
    """Part of the text, and where it starts."""

    text: str
    start: int

    def part(self, start: int, end: int | None = None) -> "_Piece":
        text = self.text[start:end]
        return _Piece(text.strip(), self.start + start + len(text) - len(text.lstrip()))


class _Chain(NamedTuple):
    sides: list[_Piece]
    signs: tuple[str, ...]
    subject: int = 0
    """The side that a name listed before it may take: the b of "a, b > 0"."""

    def about(self, name: _Piece) -> "_Chain":
        return self._replace(sides=[*self.sides[: self.subject], name, *self.sides[self.subject + 1 :]])


def read_assumptions(text: str, names: Names = None) -> Assumptions:
    reader = _Reader(text, dict(context_for(text, names, None).known))
    reader.read()
    return Assumptions(
        tuple(dict.fromkeys(reader.relations)), tuple(dict.fromkeys(reader.integers)), reader.known
    )


class _Reader:
    def __init__(self, text: str, known: dict[str, Meaning]) -> None:
        self.text, self.known = text, known
        self.relations: list[sp.Rel] = []
        self.integers: list[sp.Symbol] = []

    def read(self) -> None:
        """Declarations come first, since they settle how the rest is read."""
        kinds: dict[str, set[str]] = {}
        chains: list[_Chain] = []
        waiting: list[_Piece] = []  # the a of "a, b positive" and of "a, b > 0"
        for item in self._items():
            subject, words = _declaration(item)
            if words:
                for piece in (*waiting, subject):
                    with self._at(piece):
                        kinds.setdefault(_declared_name(piece.text), set()).update(words)
            elif not (chain := self._chain(item)).signs:
                waiting.append(item)
                continue
            elif waiting and len(chain.signs) > 1 and not chain.subject:
                break
            else:
                chains += [*map(chain.about, waiting), chain]
            waiting = []
        if waiting:
            raise ReadingError(self.text, waiting[0].start, f"nothing is said of {waiting[0].text}: {_HELP}")
        for name, words in kinds.items():
            self._declare(name, words)
        for chain in chains:
            self._note_variables(chain.sides)
        for chain in chains:
            self._relate(chain)

    @contextmanager
    def _at(self, piece: _Piece) -> Iterator[None]:
        try:
            yield
        except ReadingError as error:
            raise ReadingError(self.text, piece.start + error.position, error.reason, error.choices) from None

    def _items(self) -> Iterator[_Piece]:
        whole, start, depth = _Piece(self.text, 0), 0, 0
        for found in _ITEM_END.finditer(self.text):
            depth += (found[0] in ("(", "[", "{")) - (found[0] in (")", "]", "}"))
            if found["end"] is not None and (depth <= 0 or not found[0]):
                if (item := whole.part(start, found.start())).text:
                    yield item
                start = found.end()

    def _chain(self, item: _Piece) -> _Chain:
        if member := _MEMBERSHIP.search(item.text):
            where = item.part(member.end())
            if not (ends := _INTERVAL.fullmatch(where.text)):
                raise ReadingError(
                    self.text, where.start, "give an interval such as (0, 1], or one of ℝ, ℤ and ℕ"
                )
            lower, upper = (where.part(*ends.span(end)) for end in ("lower", "upper"))
            signs = "<" + "=" * (ends["left"] == "["), "<" + "=" * (ends["right"] == "]")
            return _Chain([lower, item.part(0, member.start()), upper], signs, subject=1)
        with self._at(item):
            shapes = outline(item.text.replace("!=", "≠ "))
        if len(shapes) != 1 or not {"=", "<", "<=", ">", ">=", "!="}.issuperset(shapes[0].relations):
            raise ReadingError(self.text, item.start, f"this is no assumption: {_HELP}")
        return _Chain([item.part(*span) for span in shapes[0].sides], shapes[0].relations)

    def _declare(self, name: str, words: set[str]) -> None:
        if words & _FUNCTIONS:
            self.known[name] = self._function(name, words)
            return
        if "name" in words:
            self.known[name] = DeclaredSymbol(name, Declaration())
        elif not isinstance(self.known.get(name), sp.Symbol):
            self.known[name] = sp.Symbol(name)
        symbol = self.known[name]
        self.integers += [symbol] * ("integer" in words)
        self.relations += [
            relation(sign, symbol, sp.S.Zero) for word, sign in _SIGNS.items() if word in words
        ]
        self.relations += Domain.PROBABILITY.bounds(symbol) if "probability" in words else []

    def _function(self, name: str, words: set[str]) -> Meaning:
        if unread := words - {*_FUNCTIONS, *_VALUES, "real", "integer"}:
            raise ReadingError(self.text, 0, f"{name} is a function, so it cannot be declared {min(unread)}")
        domain = next((domain for word, domain in _VALUES.items() if word in words), Domain.REAL)
        if "integer" in words:
            domain = {Domain.REAL: Domain.INTEGER, Domain.POSITIVE: Domain.POSITIVE_COUNT}.get(
                domain, Domain.COUNT
            )
        smoothness = max((order for word, order in _SMOOTHNESS.items() if word in words), default=None)
        argument = Domain.INTEGER if "sequence" in words else Domain.REAL
        return arbitrary_function(name, Declaration(domain=domain, argument=argument, smoothness=smoothness))

    def _note_variables(self, sides: list[_Piece]) -> None:
        """A side that is one letter is a variable. So is the pi of 0<pi<1, but not that of 0<x<pi."""
        names = []
        for side in sides:
            with suppress(ReadingError):
                names.append(read_name(side.text))
        has_others = sum(bool(re.search(r"[^\W\d]", side.text)) for side in sides) > 1
        for name in names:
            is_variable = not has_others if name in ("e", "pi") else len(name) == 1
            if is_variable:
                self.known.setdefault(name, sp.Symbol(name))

    def _relate(self, chain: _Chain) -> None:
        sides = []
        for piece in chain.sides:
            with self._at(piece):
                sides.append(read_expression(piece.text, self.known))
            for named in (*written.free_symbols(sides[-1]), *written.functions_in(sides[-1])):
                self.known.setdefault(named.name, named)
        for sign, left, right in zip(chain.signs, sides, sides[1:], strict=False):
            is_vacuous = (sign == "<" and (left is -sp.oo or right is sp.oo)) or (
                sign == ">" and (left is sp.oo or right is -sp.oo)
            )
            self.relations += [] if is_vacuous else [relation(sign, left, right)]


def _declaration(item: _Piece) -> tuple[_Piece, set[str]]:
    """The subject of "n is a positive integer", "integer n" or "n in Z", and what is said of it."""
    if member := _MEMBERSHIP.search(item.text):
        where = re.sub(r"\\mathbb|[{} $]", "", item.text[member.end() :])
        return item.part(0, member.start()), set(_SYNONYMS[where].split()) if where in tuple(
            "RZNℝℤℕ"
        ) else set()
    words = list(re.finditer(r"\\text\{|[^\s:{}]+", item.text))
    kinds = [_kinds(word[0]) for word in words]
    subject = [word for word, kind in zip(words, kinds, strict=True) if not kind and word[0] != r"\text{"]
    while len(subject) > 1 and subject[-1][0] in ("is", "are", "a", "an"):
        subject.pop()
    if not subject or re.search("[<>=≤≥≠]", item.text):
        return item, set()
    end = subject[-1].end()
    end += len(item.text[end:]) - len(item.text[end:].lstrip("})"))
    return item.part(subject[0].start(), end), set().union(*kinds)


def _kinds(word: str) -> set[str]:
    word = word.lower().replace("non-", "non")
    return {word} if word in _KINDS else set(_SYNONYMS.get(word, "").split())


def _declared_name(text: str) -> str:
    """Y^1 is declared as the label Y^{(1)}, and h(t) as h."""
    if label := re.fullmatch(r"(.+)\^\{?\(?(\w+)\)?\}?", text):
        return str(Spelling.of(read_name(label[1]))._replace(above=label[2]))
    return read_name(re.sub(r"\(\w\)$", "", text))
