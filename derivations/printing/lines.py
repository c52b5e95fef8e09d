"""Long LaTeX formulas broken into lines. Widths are in digits: one unit is half an em, 5 pt in 10 pt type."""

import re
from collections.abc import Iterator
from itertools import pairwise

_TOKEN = re.compile(
    r"\\(?:begin|end)\{\w+\}|\\(?:left|right)(?![A-Za-z])(?:\\[A-Za-z]+|\\?.)|\\[A-Za-z]+|\\?.", re.S
)
_RELATIONS = {"=", "<", ">", r"\le", r"\ge", r"\ne", r"\approx", r"\to"}
_SIGNS = {"+", "-"}
_TIMES = {r"\times", r"\cdot"}
_SCRIPT_SIZE = 0.75
_WIDTHS = {
    **dict.fromkeys(_RELATIONS, 2.7),
    **dict.fromkeys(_SIGNS | _TIMES, 2.45),
    **dict.fromkeys("()[]|!'.,ijl", 0.8),
    **dict.fromkeys("mwMW", 1.9),
    **dict.fromkeys((r"\sum", r"\prod"), 3.3),
    **dict.fromkeys((r"\log", r"\exp", r"\lim", r"\min", r"\max", r"\sin", r"\cos", r"\tan"), 3.5),
    **dict.fromkeys((r"\mathrm", r"\text", r"\operatorname", r"\hat", r"\bar", r"\tilde", " "), 0.0),
    r"\int": 1.8,
    r"\infty": 2.0,
    r"\sqrt": 2.0,
    r"\,": 0.35,
}


def estimated_width(formula: str) -> float:
    """About how wide the LaTeX `formula` is in a display."""
    return _width(iter(_TOKEN.findall(formula)))


def _width(tokens: Iterator[str]) -> float:
    """The width up to the end of the current group. Of several rows, the widest."""
    rows, script = [0.0], 0.0
    for token in tokens:
        if token == "}" or token.startswith(r"\end"):
            break
        if token == "\\\\":
            rows.append(0.0)
        elif token in "^_":  # A superscript stands above the subscript before it.
            width = _SCRIPT_SIZE * _token_width(next(tokens, " "), tokens)
            rows[-1] += max(width - script, 0)
            script = width
        else:
            rows[-1] += _token_width(token, tokens)
            script = 0.0
    return max(rows)


def _token_width(token: str, tokens: Iterator[str]) -> float:
    if token == "{":
        return _width(tokens)
    if token.startswith(r"\begin"):
        return 4 + _width(tokens)
    if token in (r"\frac", r"\binom"):
        parts = [_token_width(next(tokens, " "), tokens) for _ in range(2)]
        return max(parts) + (0.5 if token == r"\frac" else 3)
    return _WIDTHS.get(token, 1.55 if token.isupper() or len(token) > 4 else 1.05)


def break_lines(formula: str, width: float = 65) -> list[str]:
    """The output of `latex` as lines no wider than `width`, where that can be done.

    Each line after the first starts with its operator, and each is complete LaTeX for one row of an `align`.
    Relations break first, then sums, then products, then the inside of brackets. A fraction is never split.
    """
    if estimated_width(formula) <= width:
        return [formula]
    lines: list[str] = []
    for piece in _pieces(_TOKEN.findall(formula), width):
        if lines and estimated_width(f"{lines[-1]} {piece}") <= width:
            lines[-1] += " " + piece
        else:
            starts_with_operator = _TOKEN.findall(piece)[0] in _RELATIONS | _SIGNS | _TIMES
            lines.append(piece if starts_with_operator or not lines else rf"\times {piece}")
    return lines


def _pieces(tokens: list[str], width: float) -> list[str]:
    """Runs of tokens between which a line may break."""
    if estimated_width(text := "".join(tokens).strip()) <= width - 3:
        return [text]
    outer = list(_outermost(tokens))
    for cuts in (
        _operator_cuts(tokens, outer, _RELATIONS),
        _operator_cuts(tokens, outer, _SIGNS),
        _factor_cuts(tokens, outer),
    ):
        if cuts:
            runs = zip([0, *cuts], [*cuts, len(tokens)], strict=True)
            return [piece for start, end in runs for piece in _pieces(tokens[start:end], width)]
    return _inside_brackets(tokens, outer, width) or [text]


def _opens(token: str) -> bool:
    return token in ("{", "(", r"\lvert", r"\lfloor", r"\lceil") or token.startswith((r"\left", r"\begin"))


def _closes(token: str) -> bool:
    return token in ("}", ")", r"\rvert", r"\rfloor", r"\rceil") or token.startswith((r"\right", r"\end"))


def _outermost(tokens: list[str]) -> Iterator[int]:
    """The places of the tokens outside all brackets, with the outermost brackets themselves."""
    depth = 0
    for place, token in enumerate(tokens):
        depth -= _closes(token)
        if depth == 0:
            yield place
        depth += _opens(token)


def _operator_cuts(tokens: list[str], outer: list[int], operators: set[str]) -> list[int]:
    # The printer puts a space on both sides of a binary operator, and none after a minus sign.
    return [at for at in outer if at > 1 and tokens[at] in operators and tokens[at + 1 : at + 2] == [" "]]


def _factor_cuts(tokens: list[str], outer: list[int]) -> list[int]:
    """Before a times sign, and on either side of a bracket that is a factor."""
    ends = [at for at in outer if tokens[at] in (")", r"\right)") and tokens[at + 1 : at + 2] == [" "]]
    after_brackets = [at + 2 for at in ends if tokens[at + 2 : at + 3] not in ([], [r"\,"])]
    before_brackets = [
        at for at in outer if tokens[at] in ("(", r"\left(") and tokens[at - 2 : at] == [r"\,", " "]
    ]
    return sorted({*_operator_cuts(tokens, outer, _TIMES), *after_brackets, *before_brackets})


def _inside_brackets(tokens: list[str], outer: list[int], width: float) -> list[str]:
    """Pieces of the widest bracket, whose \\left and \\right become fixed sizes that may span lines."""
    pairs = [pair for pair in pairwise(outer) if tokens[pair[0]] in ("(", r"\left(")]
    if not pairs:
        return []
    start, end = max(pairs, key=lambda pair: pair[1] - pair[0])
    opening, closing = ("(", ")") if tokens[start] == "(" else (r"\biggl(", r"\biggr)")
    before, after = "".join(tokens[:start]) + opening, closing + "".join(tokens[end + 1 :])
    pieces = _pieces(tokens[start + 1 : end], width - max(map(estimated_width, (before, after))))
    pieces[0] = before.lstrip() + pieces[0]
    pieces[-1] += after.rstrip()
    return pieces
