"""Users' text as LaTeX that prints that text, with plain pdflatex and no packages."""

import unicodedata

# fmt: off
_TEXT = {
    "&": r"\&", "%": r"\%", "$": r"\$", "#": r"\#", "_": r"\_", "{": r"\{", "}": r"\}",
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
    # After \\ or \item, a bare bracket or star would be read as an argument.
    "[": "{[}", "]": "{]}", "*": "{*}",
    "–": "--", "—": "---", "‐": "-", "‑": "-", "‒": "--", "‘": "`", "’": "'", "“": "``", "”": "''",
    "„": ",,", "‚": ",", "…": r"\dots{}", "\xa0": "~", "\u2009": r"\,", "\u202f": r"\,",
    "ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "ø": r"\o{}", "Ø": r"\O{}",
    "ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}", "¡": r"\textexclamdown{}", "¿": r"\textquestiondown{}",
    "§": r"\S{}", "¶": r"\P{}", "†": r"\dag{}", "‡": r"\ddag{}", "£": r"\pounds{}", "€": r"\texteuro{}",
    "©": r"\copyright{}", "®": r"\textregistered{}", "™": r"\texttrademark{}", "•": r"\textbullet{}",
    "°": r"\textdegree{}", "‰": r"\textperthousand{}", "⁄": "/",
}
_MATH = {
    "−": "-", "±": r"\pm", "∓": r"\mp", "×": r"\times", "÷": r"\div", "·": r"\cdot", "⋅": r"\cdot",
    "≈": r"\approx", "≠": r"\neq", "≤": r"\leq", "≥": r"\geq", "≡": r"\equiv", "∼": r"\sim",
    "≃": r"\simeq", "∝": r"\propto", "≪": r"\ll", "≫": r"\gg", "«": r"\ll", "»": r"\gg", "∞": r"\infty",
    "→": r"\rightarrow", "←": r"\leftarrow", "↔": r"\leftrightarrow", "⇒": r"\Rightarrow",
    "⇔": r"\Leftrightarrow", "↑": r"\uparrow", "↓": r"\downarrow", "∈": r"\in", "∉": r"\notin",
    "⊂": r"\subset", "∪": r"\cup", "∩": r"\cap", "∑": r"\sum", "∏": r"\prod", "∫": r"\int", "√": r"\surd",
    "∂": r"\partial", "∆": r"\Delta", "∀": r"\forall", "∃": r"\exists", "¬": r"\neg", "′": "{}'",
    "″": "{}''", "ℓ": r"\ell", "ς": r"\varsigma", "ο": "o",
}
_ACCENTS = {
    "\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u",
    "\u0307": ".", "\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0323": "d",
    "\u0326": "c", "\u0327": "c", "\u0331": "b",
    "\u0328": "c",  # The default font encoding has no ogonek, and the cedilla is nearest.
}
# fmt: on
_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi "
    "pi rho sigma tau upsilon varphi chi psi omega "
    "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_MATH |= {
    c: "\\" + name for c, name in zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", _GREEK.split(), strict=True)
}
_TEXT |= dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True))
_TEXT |= {character: rf"\ensuremath{{{command}}}" for character, command in _MATH.items()}
_SCRIPTS = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}


def escape_latex(text: str) -> str:
    """One line of LaTeX, in ASCII. A character that the standard fonts lack shows as its code: [U+4E2D]."""
    pieces: list[str] = []
    for character in unicodedata.normalize("NFC", text):
        _append(pieces, character)
    return "".join(pieces)


def _append(pieces: list[str], character: str) -> None:
    last = pieces[-1] if pieces else ""
    if character in _TEXT:
        pieces.append(_TEXT[character])
    elif character.isspace():
        pieces.append(" ")
    elif unicodedata.category(character) in ("Cc", "Cf"):
        return
    elif character.isascii():
        ligature = character in "-'" and last.endswith(character)
        pieces.append("{}" * ligature + character)
    elif character in _ACCENTS:
        dotless = last in ("i", "j") and _ACCENTS[character] not in "bcd"
        pieces[-1:] = ["\\" + _ACCENTS[character] + "{" + "\\" * dotless + last + "}"]
    elif (parts := unicodedata.normalize("NFKD", character)) != character:
        script = _SCRIPTS.get(unicodedata.decomposition(character).split(" ")[0])
        if script:
            pieces.append(f"{script}{{{escape_latex(parts)}}}")
        else:
            for part in parts:
                _append(pieces, part)
    else:
        pieces.append(f"{{[}}U+{ord(character):04X}{{]}}")
